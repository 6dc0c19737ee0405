"""A Brotli stream, from the package brotli, which cannot reset a context. The shim adds nothing."""

import brotli

__version__: str = f"brotli {brotli.__version__}"


def compress(data: bytes, level: int = 11) -> bytes:
    return brotli.compress(data, quality=level)


def decompress(data: bytes) -> bytes:
    return brotli.decompress(data)
