/* One lzip member, with the levels of minilzip. The format has 26 bytes of header, checksum and sizes,
 * and the shim adds nothing. The library streams, so it has no limit. */

#include "shim.h"

#include <lzlib.h>

static const struct {
    int dictionary, longest_match;
} LEVELS[] = {{65535, 16},   {1 << 20, 5},  {3 << 19, 6},  {1 << 21, 8},   {3 << 20, 12},
              {1 << 22, 20}, {1 << 23, 36}, {1 << 24, 68}, {3 << 23, 132}, {1 << 25, 273}};
static const unsigned long long ONE_MEMBER = INT64_MAX;
/* The library counts the bytes of one read or write in an int. */
static int piece(size_t bytes) { return bytes < 1 << 30 ? (int)bytes : 1 << 30; }

/* Each side is made by its first call, which only warms up. Made in `harness_open`, the encoder's
 * tables would count in the decoder's memory. */
struct state {
    int level, dictionary;
    struct LZ_Encoder *encoder;
    struct LZ_Decoder *decoder;
};

const char *harness_version(void) { return named_version("lzlib", LZ_version()); }
size_t harness_bound(size_t in_bytes) { return in_bytes + in_bytes / 8 + 128; }

void *harness_open(const char *params, const uint8_t *dictionary, size_t dictionary_bytes) {
    struct state state = {.level = 6};
    struct param known[] = {{"level", &state.level, 0, 9}, {0}};
    return read_params(params, known) ? new_state(&state, sizeof state) : NULL;
}

void harness_close(void *opaque) {
    struct state *state = opaque;
    LZ_compress_close(state->encoder);
    LZ_decompress_close(state->decoder);
    free(state);
}

int64_t harness_compress(void *opaque, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    struct state *state = opaque;
    /* The dictionary is no larger than the input needs. Level 0 is known by its exact size. */
    int dictionary = LEVELS[state->level].dictionary;
    while (state->level > 0 && dictionary / 2 >= 1 << 17 && (size_t)dictionary / 2 >= in_bytes) dictionary /= 2;
    if (dictionary == state->dictionary) {
        LZ_compress_restart_member(state->encoder, ONE_MEMBER);
    } else {
        LZ_compress_close(state->encoder);
        state->encoder = LZ_compress_open(dictionary, LEVELS[state->level].longest_match, ONE_MEMBER);
        state->dictionary = dictionary;
    }
    size_t read = 0, written = 0;
    do {
        int taken = LZ_compress_write(state->encoder, in + read, piece(in_bytes - read));
        if (taken < 0 || written == capacity) return -1;
        if ((read += taken) == in_bytes) LZ_compress_finish(state->encoder);
        int given = LZ_compress_read(state->encoder, out + written, piece(capacity - written));
        if (given < 0) return -1;
        written += given;
    } while (!LZ_compress_finished(state->encoder));
    return written;
}

int64_t harness_decompress(void *opaque, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    struct state *state = opaque;
    if (!state->decoder) state->decoder = LZ_decompress_open();
    LZ_decompress_reset(state->decoder);
    size_t read = 0, written = 0;
    do {
        int taken = LZ_decompress_write(state->decoder, in + read, piece(in_bytes - read));
        if (taken < 0 || written == capacity) return -1;
        if ((read += taken) == in_bytes) LZ_decompress_finish(state->decoder);
        int given = LZ_decompress_read(state->decoder, out + written, piece(capacity - written));
        if (given < 0) return -1;
        written += given;
    } while (!LZ_decompress_finished(state->decoder));
    return written;
}
