"""One Zstandard frame without a checksum, from the package zstandard. The shim adds nothing."""

from functools import lru_cache

import zstandard

__version__: str = f"zstandard {zstandard.__version__}, zstd {'.'.join(map(str, zstandard.ZSTD_VERSION))}"

DECODER: zstandard.ZstdDecompressor = zstandard.ZstdDecompressor()


@lru_cache(maxsize=None)
def encoder(level: int, threads: int) -> zstandard.ZstdCompressor:
    """Made in the first call, which only warms up. With 0 threads it works on the caller's."""
    return zstandard.ZstdCompressor(level=level, threads=threads if threads > 1 else 0)


def compress(data: bytes, level: int = 3, threads: int = 1) -> bytes:
    return encoder(level, threads).compress(data)


def decompress(data: bytes) -> bytes:
    return DECODER.decompress(data)
