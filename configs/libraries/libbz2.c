/* The original bzip2, whose stream is what its program writes. The shim adds nothing.
 * The library cannot reset a context, so it makes one in every call. */

#include <bzlib.h>

#include "shim.h"

const char *harness_version(void) { return named_version("bzip2", BZ2_bzlibVersion()); }
uint64_t harness_max_input(void) { return UINT32_MAX; }
size_t harness_bound(size_t in_bytes) { return in_bytes + in_bytes / 100 + 600; }

void *harness_open(const char *params, const uint8_t *dictionary, size_t dictionary_bytes) {
    int level = 9;
    return read_params(params, (struct param[]){{"level", &level, 1, 9}, {0}}) ? new_state(&level, sizeof level) : NULL;
}

void harness_close(void *level) { free(level); }

int64_t harness_compress(void *level, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    unsigned written = capacity32(capacity);
    int status = BZ2_bzBuffToBuffCompress((char *)out, &written, (char *)in, in_bytes, *(int *)level, 0, 0);
    return status == BZ_OK ? (int64_t)written : status;
}

int64_t harness_decompress(void *level, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    unsigned written = capacity32(capacity);
    int status = BZ2_bzBuffToBuffDecompress((char *)out, &written, (char *)in, in_bytes, 0, 0);
    return status == BZ_OK ? (int64_t)written : status;
}
