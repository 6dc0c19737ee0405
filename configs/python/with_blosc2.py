"""One Blosc2 chunk, which has 32 bytes of header. The package makes a context in every call, and the
shim adds nothing."""

import blosc2

__version__: str = f"blosc2 {blosc2.__version__}, C-Blosc2 {blosc2.blosclib_version.split()[0]}"


def compress(data: bytes, compressor: str = "zstd", level: int = 5, typesize: int = 8, threads: int = 1) -> bytes:
    if len(data) > blosc2.MAX_BUFFERSIZE:
        raise ValueError(f"a Blosc2 chunk holds at most {blosc2.MAX_BUFFERSIZE} bytes")
    codec: blosc2.Codec = blosc2.Codec[compressor.upper()]
    return blosc2.compress2(data, codec=codec, clevel=level, typesize=typesize, nthreads=threads)


def decompress(data: bytes, threads: int = 1) -> bytes:
    return blosc2.decompress2(data, nthreads=threads)
