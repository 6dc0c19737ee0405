"""One LZ4 block, from the package lz4, which adds 4 bytes of length. It takes no context."""

import lz4
import lz4.block

__version__: str = f"lz4 {lz4.__version__}, LZ4 {lz4.library_version_string()}"


def compress(data: bytes, level: int = 1) -> bytes:
    if level == 1:
        return lz4.block.compress(data)
    return lz4.block.compress(data, mode="high_compression", compression=level)


def decompress(data: bytes) -> bytes:
    return lz4.block.decompress(data)
