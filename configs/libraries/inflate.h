/* zlib's decoder of raw deflate, for the shims of zlib and Zopfli. */

#define ZLIB_CONST
#include <zlib.h>

#include "shim.h"

/* A negative size of window asks for no header and no checksum. */
enum { RAW_DEFLATE = -15 };

static int64_t inflate_all(z_stream *stream, const uint8_t *in, size_t in_bytes, uint8_t *out, size_t capacity) {
    inflateReset(stream);
    stream->next_in = in, stream->avail_in = in_bytes;
    stream->next_out = out, stream->avail_out = capacity32(capacity);
    return inflate(stream, Z_FINISH) == Z_STREAM_END ? stream->next_out - out : -1;
}
