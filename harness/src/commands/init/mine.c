/*
 * A small codec to start from: a table guesses each byte from a hash of those before it.
 *
 * Stream: groups of a flag byte and up to eight items, low bit first. A set bit is a right guess, and
 * a clear one takes the next byte of the stream. It ends at a clear bit that has no byte.
 */

#include <stdlib.h>
#include <string.h>

#include "harness.h"

typedef struct {
    size_t mask;
    uint8_t guesses[];
} Table;

void *harness_open(const char *params, const uint8_t *dictionary, size_t dictionary_bytes) {
    const char *given = strstr(params, "hash_bits=");
    int bits = given ? atoi(given + strlen("hash_bits=")) : 16;
    if (bits < 8 || bits > 24 || dictionary || dictionary_bytes) return NULL;
    Table *table = malloc(sizeof *table + ((size_t)1 << bits));
    if (table) table->mask = ((size_t)1 << bits) - 1;
    return table;
}

void harness_close(void *state) { free(state); }

size_t harness_bound(size_t in_bytes) { return in_bytes + in_bytes / 8 + 1; }

int64_t harness_compress(void *state, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    Table *table = state;
    size_t mask = table->mask, hash = 0, flags = 0, written = 0;
    if (capacity < harness_bound(in_bytes)) return -1;
    memset(table->guesses, 0, mask + 1); /* Each block must decode alone. */
    for (size_t i = 0; i < in_bytes; i++) {
        if (i % 8 == 0) out[flags = written++] = 0;
        if (table->guesses[hash] == in[i]) {
            out[flags] |= 1 << i % 8;
        } else {
            out[written++] = table->guesses[hash] = in[i];
        }
        hash = (hash << 4 ^ in[i]) & mask;
    }
    return (int64_t)written;
}

int64_t harness_decompress(void *state, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    Table *table = state;
    size_t mask = table->mask, hash = 0, next = 0, written = 0;
    memset(table->guesses, 0, mask + 1);
    while (next < in_bytes) {
        unsigned flags = in[next++];
        for (int bit = 0; bit < 8; bit++) {
            if (!(flags >> bit & 1)) {
                if (next == in_bytes) break;
                table->guesses[hash] = in[next++];
            }
            if (written == capacity) return -1;
            uint8_t byte = out[written++] = table->guesses[hash];
            hash = (hash << 4 ^ byte) & mask;
        }
    }
    return (int64_t)written;
}
