/* FILE LEVEL BLOCK_BYTES: prints the MB/s of the system's libzstd in each direction, as the median of
 * three passes after one that warms up. */

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* Declared here, so that the library's headers are not needed. */
void *ZSTD_createCCtx(void), *ZSTD_createDCtx(void);
size_t ZSTD_compressCCtx(void *, void *, size_t, const void *, size_t, int);
size_t ZSTD_decompressDCtx(void *, void *, size_t, const void *, size_t);

enum { ROOM = 16 << 20, PASSES = 4 };

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec + now.tv_nsec / 1e9;
}

static int ascending(const void *a, const void *b) { return *(double *)a > *(double *)b ? 1 : -1; }

int main(int argc, char **argv) {
    static char text[ROOM], stream[ROOM], decoded[ROOM];
    static size_t ends[ROOM / 1024];
    if (argc != 4) return 2;
    size_t length = fread(text, 1, ROOM, fopen(argv[1], "rb")), block = atol(argv[3]);
    int level = atoi(argv[2]);
    void *compressor = ZSTD_createCCtx(), *decoder = ZSTD_createDCtx();
    for (int decoding = 0; decoding < 2; decoding++) {
        double times[PASSES];
        for (int pass = 0; pass < PASSES; pass++) {
            double start = seconds();
            for (size_t at = 0, n = 0; at < length; at += block, n++) {
                size_t bytes = length - at < block ? length - at : block, from = ends[n];
                if (decoding) ZSTD_decompressDCtx(decoder, decoded + at, ROOM - at, stream + from, ends[n + 1] - from);
                else ends[n + 1] = from + ZSTD_compressCCtx(compressor, stream + from, ROOM - from, text + at, bytes, level);
            }
            times[pass] = seconds() - start;
        }
        qsort(times + 1, PASSES - 1, sizeof *times, ascending);
        printf("%f\n", length / 1e6 / times[PASSES / 2]);
    }
}
