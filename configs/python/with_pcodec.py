"""The input as an array of numbers, from the package pcodec, which takes no context.

The shim adds one byte, which counts the bytes past the last whole number, and then those bytes.
"""

from importlib.metadata import version
from typing import Optional

import numpy
from pcodec import ChunkConfig, standalone

__version__: str = f"pcodec {version('pcodec')}"


def compress(data: bytes, dtype: str = "float64", level: int = 8) -> bytes:
    count, spare = divmod(len(data), numpy.dtype(dtype).itemsize)
    numbers: numpy.ndarray = numpy.frombuffer(data, dtype, count)
    stream: bytes = standalone.simple_compress(numbers, ChunkConfig(compression_level=level))
    return bytes([spare]) + data[len(data) - spare :] + stream


def decompress(data: bytes) -> bytes:
    start: int = 1 + data[0]
    numbers: Optional[numpy.ndarray] = standalone.simple_decompress(data[start:])
    return b"".join([b"" if numbers is None else numbers.data, data[1:start]])
