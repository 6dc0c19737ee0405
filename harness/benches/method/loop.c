/* Prints a library's MB/s in each direction on one small file, from the plainest loop. */

#include <stdio.h>
#include <time.h>

#include "harness.h"

enum { CALLS = 4000, ROOM = 8192 };

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec + now.tv_nsec / 1e9;
}

int main(int argc, char **argv) {
    static uint8_t text[ROOM], stream[ROOM], decoded[ROOM];
    size_t length = fread(text, 1, ROOM, fopen(argv[argc - 1], "rb")), size = 0;
    void *state = harness_open("hash_bits=12", NULL, 0);
    double start = seconds();
    for (int i = 0; i < CALLS; i++) size = harness_compress(state, text, length, stream, ROOM);
    double middle = seconds();
    for (int i = 0; i < CALLS; i++) harness_decompress(state, stream, size, decoded, ROOM);
    double megabytes = CALLS * length / 1e6;
    printf("%f %f\n", megabytes / (middle - start), megabytes / (seconds() - middle));
}
