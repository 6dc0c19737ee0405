/* bzip3's blocks. The shim adds 8 bytes before each, its two sizes, as the program does. It leaves out
 * the program's 9 bytes of header. An input of any length is cut into blocks, so there is no limit. */

#include <libbz3.h>

#include "shim.h"

enum { MIB = 1 << 20, SMALLEST_BLOCK = 65 << 10 };

struct sizes {
    int32_t coded, original;
};

struct state {
    int block_mib;
    int32_t room;
    struct bz3_state *coder;
    uint8_t *buffer; /* a block is coded in place, and may grow on the way in either direction */
};

/* The library clears tables as large as its block, so they are made no larger than the input needs.
 * That falls in the first call, which only warms up. */
static bool make_room(struct state *state, int32_t bytes) {
    if (state->coder && bytes <= state->room) return true;
    if (state->coder) bz3_free(state->coder);
    state->room = bytes > SMALLEST_BLOCK ? bytes : SMALLEST_BLOCK;
    state->buffer = realloc(state->buffer, bz3_bound(state->room));
    state->coder = state->buffer ? bz3_new(state->room) : NULL;
    return state->coder;
}

const char *harness_version(void) { return named_version("bzip3", bz3_version()); }
size_t harness_bound(size_t in_bytes) { return bz3_bound(in_bytes) + 64 * (in_bytes / MIB + 1); }

void *harness_open(const char *params, const uint8_t *dictionary, size_t dictionary_bytes) {
    struct state state = {.block_mib = 16};
    struct param known[] = {{"block_mib", &state.block_mib, 1, 511}, {0}};
    return read_params(params, known) ? new_state(&state, sizeof state) : NULL;
}

void harness_close(void *opaque) {
    struct state *state = opaque;
    if (state->coder) bz3_free(state->coder);
    free(state->buffer);
    free(state);
}

int64_t harness_compress(void *opaque, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    struct state *state = opaque;
    size_t block = (size_t)state->block_mib * MIB, written = 0;
    for (size_t read = 0; read < in_bytes; read += block) {
        struct sizes sizes = {.original = in_bytes - read < block ? in_bytes - read : block};
        if (!make_room(state, sizes.original)) return -1;
        uint8_t *body = memcpy(out + written + sizeof sizes, in + read, sizes.original);
        if ((sizes.coded = bz3_encode_block(state->coder, body, sizes.original)) < 0) return -1;
        memcpy(out + written, &sizes, sizeof sizes);
        written += sizeof sizes + sizes.coded;
    }
    return written;
}

int64_t harness_decompress(void *opaque, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    struct state *state = opaque;
    struct sizes sizes;
    size_t read = 0, written = 0;
    for (; read + sizeof sizes <= in_bytes; read += sizes.coded, written += sizes.original) {
        memcpy(&sizes, in + read, sizeof sizes);
        read += sizeof sizes;
        if ((size_t)sizes.original > capacity - written || !make_room(state, sizes.original)) return -1;
        if ((size_t)sizes.coded > in_bytes - read || (size_t)sizes.coded > bz3_bound(state->room)) return -1;
        memcpy(state->buffer, in + read, sizes.coded);
#ifdef BZ3_ERR_DATA_SIZE_TOO_SMALL /* later versions are told the buffer's size */
        if (bz3_decode_block(state->coder, state->buffer, bz3_bound(state->room), sizes.coded, sizes.original) < 0) return -1;
#else
        if (bz3_decode_block(state->coder, state->buffer, sizes.coded, sizes.original) < 0) return -1;
#endif
        memcpy(out + written, state->buffer, sizes.original);
    }
    return written;
}
