/* What a shared library exports so that the harness can measure it. */

#ifndef HARNESS_H
#define HARNESS_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/*
 * Both return the bytes written, or a negative number on failure. Neither may write past `capacity`
 * or change its input, and each block must decode without any other. A decoder's `capacity` is
 * enough, and is not the length: a stream carries its own end.
 *
 * `in`, `out` and the dictionary are aligned as by `malloc`, which is to 16 bytes on a 64-bit system.
 * That holds for every block and record, and behind a filter.
 */
int64_t harness_compress(void *state, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity);
int64_t harness_decompress(void *state, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity);

/* The rest are optional. */

/*
 * Makes the `state` of many calls, outside the timer; NULL is a failure. Without it, `state` is NULL.
 * `params` is as in results.csv: "level=9;window=20". It and the dictionary, which is NULL if there is
 * none, stay valid until `harness_close`.
 */
void *harness_open(const char *params, const uint8_t *dictionary, size_t dictionary_bytes);
void harness_close(void *state);

/* The capacity that compression needs. Without it, that is four times the input and 4 KiB. */
size_t harness_bound(size_t in_bytes);

/* The longest input that it takes. It is never given more: such a job is `too-large`. */
uint64_t harness_max_input(void);

/* The `codec_version` in results. Without it, a checksum of the library stands in. */
const char *harness_version(void);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
