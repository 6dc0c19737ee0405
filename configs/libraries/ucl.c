/* UCL's three methods, with the decoders that check their bounds. The shim adds nothing.
 * The library takes no context, and allocates its tables in every call. */

#include <ucl/ucl.h>

#include "shim.h"

static const char *const METHODS[] = {"nrv2b", "nrv2d", "nrv2e", NULL};
static __typeof__(ucl_nrv2b_99_compress) *const COMPRESS[] = {
    ucl_nrv2b_99_compress, ucl_nrv2d_99_compress, ucl_nrv2e_99_compress};
static __typeof__(ucl_nrv2b_decompress_safe_8) *const DECOMPRESS[] = {
    ucl_nrv2b_decompress_safe_8, ucl_nrv2d_decompress_safe_8, ucl_nrv2e_decompress_safe_8};

struct state {
    int method, level;
};

const char *harness_version(void) { return named_version("UCL", ucl_version_string()); }
/* The encoder is not told the capacity, so the bound itself must fit in 32 bits. */
uint64_t harness_max_input(void) { return (UINT32_MAX - 256) / 9 * 8; }
size_t harness_bound(size_t in_bytes) { return in_bytes + in_bytes / 8 + 256; }

void *harness_open(const char *params, const uint8_t *dictionary, size_t dictionary_bytes) {
    struct state state = {.level = 7};
    struct param known[] = {{"method", &state.method, .words = METHODS}, {"level", &state.level, 1, 10}, {0}};
    return read_params(params, known) && ucl_init() == UCL_E_OK ? new_state(&state, sizeof state) : NULL;
}

void harness_close(void *state) { free(state); }

int64_t harness_compress(void *opaque, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    struct state *state = opaque;
    ucl_uint written;
    int status = COMPRESS[state->method](in, in_bytes, out, &written, NULL, state->level, NULL, NULL);
    return status == UCL_E_OK ? (int64_t)written : status;
}

int64_t harness_decompress(void *opaque, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    struct state *state = opaque;
    ucl_uint written = capacity32(capacity);
    int status = DECOMPRESS[state->method](in, in_bytes, out, &written, NULL);
    return status == UCL_E_OK ? (int64_t)written : status;
}
