"""Pixels as a PNG file."""

import struct
import zlib

import numpy as np

from pykin.arrays import Ints


def png_file(pixels: Ints) -> bytes:
    """A PNG file of (rows, columns, 4) values of red, green, blue and opacity, from the top row down."""

    def chunk(kind: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    height, width, _ = pixels.shape
    bits, with_opacity, no_filter = 8, 6, b"\0"
    header = struct.pack(">IIBBBBB", width, height, bits, with_opacity, 0, 0, 0)
    rows = b"".join(no_filter + row.tobytes() for row in pixels.astype(np.uint8))
    chunks = chunk(b"IHDR", header), chunk(b"IDAT", zlib.compress(rows)), chunk(b"IEND", b"")
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunks)
