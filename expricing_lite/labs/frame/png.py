"""Pixels as a PNG, quickly. Pillow's writer tries filters on each row, which doubles the time."""

import struct
import zlib

import numpy as np
from PIL import Image

_WHITE = 0xFFFFFFFF
_RGBA, _PALETTE = 6, 3  # PNG's colour types


def exact_png(rgba: np.ndarray) -> bytes:
    return _png(rgba.shape, rgba, _RGBA)


def small_png(rgba: np.ndarray) -> bytes:
    """In 256 colours: a third of the bytes to pack, send and unpack. It would band a heat map."""
    pixels = rgba.view(np.uint32).ravel()
    inked = np.flatnonzero(pixels != _WHITE)  # the paper stays pure white, and costs no time
    if not len(inked):
        return exact_png(rgba)
    ink = Image.frombytes("RGB", (len(inked), 1), pixels[inked].tobytes(), "raw", "RGBX")
    reduced = ink.quantize(255, Image.Quantize.FASTOCTREE)
    places = np.zeros(len(pixels), np.uint8)
    places[inked] = np.asarray(reduced)[0] + 1
    palette = bytes([255, 255, 255, *(reduced.getpalette() or ())])
    return _png(rgba.shape, places, _PALETTE, b"PLTE" + palette)


def _png(shape: tuple[int, ...], pixels: np.ndarray, colour_type: int, *palette: bytes) -> bytes:
    height, width, _ = shape
    rows = np.pad(pixels.reshape(height, -1), [(0, 0), (1, 0)])  # a leading 0 means no filter
    header = struct.pack(">IIBBBBB", width, height, 8, colour_type, 0, 0, 0)
    chunks = b"IHDR" + header, *palette, b"IDAT" + zlib.compress(rows.data, 1), b"IEND"
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
