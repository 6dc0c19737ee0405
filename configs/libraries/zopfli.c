/* Raw deflate from Zopfli, as `zopfli --deflate` writes it. The shim adds nothing. Zopfli takes no
 * context and has no decoder, so the time to decompress, and the limit, are those of zlib. */

#include <zopfli/zopfli.h>

#include "inflate.h"

struct state {
    ZopfliOptions options;
    z_stream decoder;
};

const char *harness_version(void) { return file_version(ZopfliCompress); }
/* The stream's length must fit in 32 bits too, and nothing tells Zopfli so. */
uint64_t harness_max_input(void) { return (UINT32_MAX - 1024) / 9 * 8; }
size_t harness_bound(size_t in_bytes) { return in_bytes + in_bytes / 8 + 1024; }

void harness_close(void *state) {
    inflateEnd(&((struct state *)state)->decoder);
    free(state);
}

void *harness_open(const char *params, const uint8_t *dictionary, size_t dictionary_bytes) {
    struct state *state = calloc(1, sizeof *state);
    if (!state) return NULL;
    ZopfliInitOptions(&state->options);
    struct param known[] = {{"iterations", &state->options.numiterations, 1, 10000}, {0}};
    if (read_params(params, known) && inflateInit2(&state->decoder, RAW_DEFLATE) == Z_OK) return state;
    harness_close(state);
    return NULL;
}

int64_t harness_compress(void *state, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    unsigned char *stream = NULL;
    size_t length = 0;
    ZopfliCompress(&((struct state *)state)->options, ZOPFLI_FORMAT_DEFLATE, in, in_bytes, &stream, &length);
    if (length <= capacity) memcpy(out, stream, length);
    free(stream);
    return length <= capacity ? (int64_t)length : -1;
}

int64_t harness_decompress(void *state, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    return inflate_all(&((struct state *)state)->decoder, in, in_bytes, out, capacity);
}
