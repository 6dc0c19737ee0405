/* Raw deflate from Intel's ISA-L, without the 18 bytes that igzip puts around it. The shim adds nothing.
 * The library picks its code by the processor, so sizes may differ between machines. */

#include <isa-l.h>

#include "shim.h"

#define TEXT(number) #number
#define DOTTED(major, minor, patch) TEXT(major) "." TEXT(minor) "." TEXT(patch)

static const uint32_t TABLE_BYTES[] = {
    ISAL_DEF_LVL0_DEFAULT, ISAL_DEF_LVL1_DEFAULT, ISAL_DEF_LVL2_DEFAULT, ISAL_DEF_LVL3_DEFAULT};

struct state {
    int level;
    struct isal_zstream encoder;
    struct inflate_state decoder;
    _Alignas(16) uint8_t tables[];
};

const char *harness_version(void) {
    return "ISA-L " DOTTED(ISAL_MAJOR_VERSION, ISAL_MINOR_VERSION, ISAL_PATCH_VERSION);
}
uint64_t harness_max_input(void) { return UINT32_MAX; }
size_t harness_bound(size_t in_bytes) { return in_bytes + in_bytes / 8 + 1024; }

void *harness_open(const char *params, const uint8_t *dictionary, size_t dictionary_bytes) {
    int level = 2;
    if (!read_params(params, (struct param[]){{"level", &level, 0, 3}, {0}})) return NULL;
    struct state *state = calloc(1, sizeof *state + TABLE_BYTES[level]);
    if (state) state->level = level;
    return state;
}

void harness_close(void *state) { free(state); }

int64_t harness_compress(void *opaque, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    struct state *state = opaque;
    struct isal_zstream *stream = &state->encoder;
    isal_deflate_stateless_init(stream);
    stream->level = state->level;
    stream->level_buf = state->tables, stream->level_buf_size = TABLE_BYTES[state->level];
    stream->next_in = (uint8_t *)in, stream->avail_in = in_bytes, stream->end_of_stream = 1;
    stream->next_out = out, stream->avail_out = capacity32(capacity);
    return isal_deflate_stateless(stream) == COMP_OK ? stream->next_out - out : -1;
}

int64_t harness_decompress(void *opaque, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    struct inflate_state *stream = &((struct state *)opaque)->decoder;
    isal_inflate_init(stream);
    stream->next_in = (uint8_t *)in, stream->avail_in = in_bytes;
    stream->next_out = out, stream->avail_out = capacity32(capacity);
    return isal_inflate_stateless(stream) == ISAL_DECOMP_OK ? stream->next_out - out : -1;
}
