/* Usage: direct NAME FILE. Prints one library's MB/s in each direction and its size, from plain calls
 * that share nothing with the shims. The file must be under 256 KiB. */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <blosc.h>
#include <bzlib.h>
#include <isa-l.h>
#include <libbz3.h>
#include <liblzf/lzf.h>
#include <lzlib.h>
#include <lzo/lzo1x.h>
#include <malloc.h>
#include <snappy-c.h>
#include <ucl/ucl.h>
#include <zlib.h>
#include <zopfli/zopfli.h>

enum { ROOM = 1 << 19 };

static _Alignas(16) uint8_t text[ROOM], coded[ROOM], decoded[ROOM], work[1 << 20];
static size_t length, size;

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec + now.tv_nsec / 1e9;
}

/* Warms up, then repeats for a tenth of a second. */
#define TIME(...)                                               \
    do {                                                        \
        double start = 0, calls = -1;                           \
        do {                                                    \
            __VA_ARGS__;                                        \
            if (++calls == 0) start = seconds();                \
        } while (calls == 0 || seconds() < start + 0.1);        \
        printf("%f ", calls * length / 1e6 / (seconds() - start)); \
    } while (0)
#define POINT(stream, from, bytes, to) \
    (stream.next_in = from, stream.avail_in = bytes, stream.next_out = to, stream.avail_out = ROOM)
#define IS(name) (strcmp(argv[1], name) == 0)

static void time_inflate(void) {
    z_stream z = {0};
    inflateInit2(&z, -15);
    TIME(inflateReset(&z); POINT(z, coded, size, decoded); inflate(&z, Z_FINISH));
}

int main(int argc, char **argv) {
    length = fread(text, 1, ROOM / 2, fopen(argv[argc - 1], "rb"));
    /* Freed memory stays mapped, as it does in a worker. */
    mallopt(M_MMAP_THRESHOLD, 32 << 20), mallopt(M_TRIM_THRESHOLD, 256 << 20);
    size_t wide;
    unsigned narrow;
    if (IS("lzo")) {
        TIME(lzo1x_1_compress(text, length, coded, &size, work));
        TIME(wide = ROOM; lzo1x_decompress_safe(coded, size, decoded, &wide, NULL));
    } else if (IS("lzf")) {
        TIME(size = lzf_compress(text, length, coded, ROOM));
        TIME(lzf_decompress(coded, size, decoded, ROOM));
    } else if (IS("ucl")) {
        TIME(ucl_nrv2b_99_compress(text, length, coded, &narrow, NULL, 7, NULL, NULL); size = narrow);
        TIME(narrow = ROOM; ucl_nrv2b_decompress_safe_8(coded, size, decoded, &narrow, NULL));
    } else if (IS("lzlib")) {
        struct LZ_Encoder *e = LZ_compress_open(ROOM / 2, 36, INT64_MAX);
        struct LZ_Decoder *d = LZ_decompress_open();
        TIME(LZ_compress_write(e, text, length); LZ_compress_finish(e);
             for (size = 0; !LZ_compress_finished(e);) size += LZ_compress_read(e, coded + size, ROOM - size);
             LZ_compress_restart_member(e, INT64_MAX));
        TIME(LZ_decompress_reset(d); LZ_decompress_write(d, coded, size); LZ_decompress_finish(d);
             for (wide = 0; !LZ_decompress_finished(d);) wide += LZ_decompress_read(d, decoded + wide, ROOM - wide));
    } else if (IS("bzip3")) {
        struct bz3_state *state = bz3_new(length);
        TIME(size = bz3_encode_block(state, memcpy(coded, text, length), length));
        TIME(bz3_decode_block(state, memcpy(decoded, coded, size),
#ifdef BZ3_ERR_DATA_SIZE_TOO_SMALL
                              ROOM,
#endif
                              size, length));
    } else if (IS("blosc")) {
        blosc_init();
        TIME(size = blosc_compress(5, BLOSC_SHUFFLE, 8, length, text, coded, length + BLOSC_MAX_OVERHEAD));
        TIME(blosc_decompress(coded, decoded, ROOM));
    } else if (IS("isal")) {
        static struct isal_zstream z;
        static struct inflate_state back;
        TIME(isal_deflate_stateless_init(&z); POINT(z, text, length, coded); z.end_of_stream = 1;
             z.level = 2, z.level_buf = work, z.level_buf_size = ISAL_DEF_LVL2_DEFAULT;
             isal_deflate_stateless(&z); size = z.total_out);
        TIME(isal_inflate_init(&back); POINT(back, coded, size, decoded); isal_inflate_stateless(&back));
    } else if (IS("zopfli")) {
        ZopfliOptions options;
        ZopfliInitOptions(&options);
        TIME(uint8_t *out = NULL; size = 0; ZopfliCompress(&options, ZOPFLI_FORMAT_DEFLATE, text, length, &out, &size);
             memcpy(coded, out, size); free(out));
        time_inflate();
    } else if (IS("zlib")) {
        z_stream z = {0};
        deflateInit2(&z, 6, Z_DEFLATED, -15, 8, Z_DEFAULT_STRATEGY);
        TIME(deflateReset(&z); POINT(z, text, length, coded); deflate(&z, Z_FINISH); size = z.total_out);
        time_inflate();
    } else if (IS("libbz2")) {
        TIME(narrow = ROOM; BZ2_bzBuffToBuffCompress((char *)coded, &narrow, (char *)text, length, 9, 0, 0); size = narrow);
        TIME(narrow = ROOM; BZ2_bzBuffToBuffDecompress((char *)decoded, &narrow, (char *)coded, size, 0, 0));
    } else if (IS("libsnappy")) {
        TIME(size = ROOM; snappy_compress((char *)text, length, (char *)coded, &size));
        TIME(wide = ROOM; snappy_uncompress((char *)coded, size, (char *)decoded, &wide));
    }
    printf("%zu\n", size);
    return memcmp(text, decoded, length) != 0;
}
