"""A small codec to start from: a table guesses each byte from a hash of those before it.

Stream: the hash's width, then groups of a flag byte and up to eight items, low bit first. A set bit is
a right guess, and a clear one takes the next byte of the stream. It ends at a clear bit that has no byte.
"""


def compress(data: bytes, hash_bits: int = 16) -> bytes:
    guesses, mask, context = bytearray(1 << hash_bits), (1 << hash_bits) - 1, 0
    stream = bytearray([hash_bits])
    for start in range(0, len(data), 8):
        flags = len(stream)
        stream.append(0)
        for bit, byte in enumerate(data[start : start + 8]):
            if guesses[context] == byte:
                stream[flags] |= 1 << bit
            else:
                guesses[context] = byte
                stream.append(byte)
            context = (context << 4 ^ byte) & mask
    return bytes(stream)


def decompress(data: bytes) -> bytes:
    stream = iter(data)
    hash_bits = next(stream)
    guesses, mask, context = bytearray(1 << hash_bits), (1 << hash_bits) - 1, 0
    text = bytearray()
    for flags in stream:
        for bit in range(8):
            byte = guesses[context] if flags >> bit & 1 else next(stream, None)
            if byte is None:
                break
            guesses[context] = byte
            text.append(byte)
            context = (context << 4 ^ byte) & mask
    return bytes(text)
