/* The original Snappy, which has no parameters and no context. Its raw format starts with the length,
 * in 32 bits at most. The shim adds nothing. */

#include <snappy-c.h>

#include "shim.h"

const char *harness_version(void) { return file_version(snappy_compress); }
uint64_t harness_max_input(void) { return UINT32_MAX; }
size_t harness_bound(size_t in_bytes) { return snappy_max_compressed_length(in_bytes); }

int64_t harness_compress(void *state, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    size_t written = capacity;
    return snappy_compress((const char *)in, in_bytes, (char *)out, &written) == SNAPPY_OK ? (int64_t)written : -1;
}

int64_t harness_decompress(void *state, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    size_t written = capacity;
    return snappy_uncompress((const char *)in, in_bytes, (char *)out, &written) == SNAPPY_OK ? (int64_t)written : -1;
}
