/* One Blosc chunk, which has 16 bytes of header and an index of its blocks. The shim adds nothing.
 * It uses the library's global context, since the calls that end in _ctx make a new one each time. */

#include <blosc.h>

#include "shim.h"

static const char *const COMPRESSORS[] = {"blosclz", "lz4", "lz4hc", "snappy", "zlib", "zstd", NULL};
static const char *const SHUFFLES[] = {"none", "byte", "bit", NULL}; /* in the library's order */

struct state {
    int level, shuffle, typesize;
};

const char *harness_version(void) { return named_version("Blosc", blosc_get_version_string()); }
uint64_t harness_max_input(void) { return BLOSC_MAX_BUFFERSIZE; }
size_t harness_bound(size_t in_bytes) { return in_bytes + BLOSC_MAX_OVERHEAD; }

void *harness_open(const char *params, const uint8_t *dictionary, size_t dictionary_bytes) {
    struct state state = {.level = 5, .shuffle = BLOSC_SHUFFLE, .typesize = 8};
    int compressor = 0, threads = 1;
    struct param known[] = {
        {"compressor", &compressor, .words = COMPRESSORS},
        {"level", &state.level, 0, 9},
        {"shuffle", &state.shuffle, .words = SHUFFLES},
        {"typesize", &state.typesize, 1, BLOSC_MAX_TYPESIZE},
        {"threads", &threads, 1, BLOSC_MAX_THREADS},
        {0},
    };
    if (!read_params(params, known)) return NULL;
    blosc_init();
    if (blosc_set_compressor(COMPRESSORS[compressor]) < 0 || blosc_set_nthreads(threads) < 0) return NULL;
    return new_state(&state, sizeof state);
}

void harness_close(void *state) {
    blosc_destroy();
    free(state);
}

int64_t harness_compress(void *opaque, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    struct state *state = opaque;
    /* With no more room than this, the library stores an input that would grow. */
    size_t room = harness_bound(in_bytes);
    int written = blosc_compress(state->level, state->shuffle, state->typesize, in_bytes, in, out, room);
    return written > 0 ? written : -1;
}

int64_t harness_decompress(void *state, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    return blosc_decompress(in, out, capacity < BLOSC_MAX_BUFFERSIZE ? capacity : BLOSC_MAX_BUFFERSIZE);
}
