/* LZF, which has no parameters and no context. The shim adds nothing. Its hash table is whatever lay on
 * the stack, so a stream can differ by a few bytes with the calls before it. */

#include <liblzf/lzf.h>

#include "shim.h"

const char *harness_version(void) { return file_version(lzf_compress); }
uint64_t harness_max_input(void) { return UINT32_MAX; }
size_t harness_bound(size_t in_bytes) { return in_bytes + in_bytes / 16 + 16; }

/* To the library 0 is a failure, so an empty input never reaches it, and has an empty stream. */
int64_t harness_compress(void *state, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    if (in_bytes == 0) return 0;
    int64_t written = lzf_compress(in, in_bytes, out, capacity32(capacity));
    return written > 0 ? written : -1;
}

int64_t harness_decompress(void *state, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    if (in_bytes == 0) return 0;
    int64_t written = lzf_decompress(in, in_bytes, out, capacity32(capacity));
    return written > 0 ? written : -1;
}
