/* Raw deflate from the system's zlib, without the 6 bytes of zlib's format or the 18 of gzip's. So it
 * compares with the built-in `deflate`, which is zlib-rs. The shim adds nothing. */

#include "inflate.h"

enum { DEFAULT_MEMORY_LEVEL = 8 };

struct state {
    z_stream encoder, decoder;
};

const char *harness_version(void) { return named_version("zlib", zlibVersion()); }
uint64_t harness_max_input(void) { return UINT32_MAX; }
size_t harness_bound(size_t in_bytes) { return compressBound(in_bytes); }

void harness_close(void *opaque) {
    struct state *state = opaque;
    deflateEnd(&state->encoder);
    inflateEnd(&state->decoder);
    free(state);
}

void *harness_open(const char *params, const uint8_t *dictionary, size_t dictionary_bytes) {
    int level = 6;
    if (!read_params(params, (struct param[]){{"level", &level, 0, 9}, {0}})) return NULL;
    struct state *state = calloc(1, sizeof *state);
    if (!state) return NULL;
    if (deflateInit2(&state->encoder, level, Z_DEFLATED, RAW_DEFLATE, DEFAULT_MEMORY_LEVEL, Z_DEFAULT_STRATEGY) == Z_OK &&
        inflateInit2(&state->decoder, RAW_DEFLATE) == Z_OK) return state;
    harness_close(state);
    return NULL;
}

int64_t harness_compress(void *state, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    z_stream *stream = &((struct state *)state)->encoder;
    deflateReset(stream);
    stream->next_in = in, stream->avail_in = in_bytes;
    stream->next_out = out, stream->avail_out = capacity32(capacity);
    return deflate(stream, Z_FINISH) == Z_STREAM_END ? stream->next_out - out : -1;
}

int64_t harness_decompress(void *state, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    return inflate_all(&((struct state *)state)->decoder, in, in_bytes, out, capacity);
}
