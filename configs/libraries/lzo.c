/* LZO1X, with the levels of lzop and the decoder that checks its bounds. The shim adds nothing. */

#include <lzo/lzo1x.h>

#include "shim.h"

struct state {
    int level;
    lzo_align_t work[LZO1X_999_MEM_COMPRESS / sizeof(lzo_align_t) + 1];
};

const char *harness_version(void) { return named_version("LZO", lzo_version_string()); }
uint64_t harness_max_input(void) { return LZO_UINT_MAX / 2; }
size_t harness_bound(size_t in_bytes) { return in_bytes + in_bytes / 16 + 64 + 3; }

void *harness_open(const char *params, const uint8_t *dictionary, size_t dictionary_bytes) {
    int level = 3;
    if (!read_params(params, (struct param[]){{"level", &level, 1, 9}, {0}})) return NULL;
    struct state *state = lzo_init() == LZO_E_OK ? malloc(sizeof *state) : NULL;
    if (state) state->level = level;
    return state;
}

void harness_close(void *state) { free(state); }

int64_t harness_compress(void *opaque, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    struct state *state = opaque;
    lzo_uint written;
    int status;
    if (state->level == 1) {
        status = lzo1x_1_15_compress(in, in_bytes, out, &written, state->work);
    } else if (state->level <= 6) {
        status = lzo1x_1_compress(in, in_bytes, out, &written, state->work);
    } else {
        status = lzo1x_999_compress_level(in, in_bytes, out, &written, state->work, NULL, 0, NULL, state->level);
    }
    return status == LZO_E_OK ? (int64_t)written : status;
}

int64_t harness_decompress(void *state, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    lzo_uint written = capacity;
    int status = lzo1x_decompress_safe(in, in_bytes, out, &written, NULL);
    return status == LZO_E_OK ? (int64_t)written : status;
}
