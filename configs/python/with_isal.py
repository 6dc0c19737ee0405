"""Raw deflate, from the package isal, which makes a context in every call. The shim adds nothing."""

import isal
from isal import isal_zlib

__version__: str = f"isal {isal.__version__}, ISA-L {isal.ISAL_VERSION}"

RAW_DEFLATE: int = -15


def compress(data: bytes, level: int = 2) -> bytes:
    return isal_zlib.compress(data, level, RAW_DEFLATE)


def decompress(data: bytes) -> bytes:
    return isal_zlib.decompress(data, RAW_DEFLATE)
