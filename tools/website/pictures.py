"""Makes a frame small, so that the main lab's whole grid fits on the site.

A frame is two layers. The margins hold the titles, ticks and legends. They cost as much as the
data and seldom change, so many frames share one file of them.
"""

import hashlib
import io
from functools import cache
from pathlib import Path
from uuid import uuid4

import numpy as np
from PIL import Image

from expricing_lite.labs.frame.canvas import Canvas

# Distances in RGB by which a colour may move: one that fills an area, and one on an edge.
_AREA_PIXELS, _AREA_ERROR, _EDGE_ERROR = 300, 10, 56
_CLEAR = 255  # the palette's last place


def store(png: bytes, panels: int | tuple[float, ...], scale: float, folder: Path) -> list[str]:
    """Write the two layers, named by what they show, and return their names: the upper first."""
    whole = Image.open(io.BytesIO(png)).convert("RGB")
    upper, lower = Image.new("RGB", whole.size, "white"), whole.copy()
    boxes = _data_boxes(panels, scale)
    for box in boxes:
        upper.paste(whole.crop(box), box)
        lower.paste("white", box)
    return [_write(upper, folder, boxes), _write(lower, folder, [(0, 0, *whole.size)])]


def write_whole(path: Path, content: bytes) -> None:
    """A build that is interrupted must not leave half a file in the cache."""
    draft = path.with_name(f"{uuid4().hex}.part")
    draft.write_bytes(content)
    draft.replace(path)


@cache
def _data_boxes(panels: int | tuple[float, ...], scale: float) -> list[tuple[int, int, int, int]]:
    canvas = Canvas(panels, scale)
    height = canvas.figure.bbox.height
    return [
        (int(box.x0) - 2, int(height - box.y1), int(right * scale), int(height - box.y0) + 2)
        for right, box in zip(canvas.edges[1:], (ax.bbox for ax in canvas.axes), strict=True)
    ]


def _write(layer: Image.Image, folder: Path, opaque: list[tuple[int, int, int, int]]) -> str:
    name = hashlib.sha256(layer.tobytes() + repr(opaque).encode()).hexdigest()[:14] + ".webp"
    if not (folder / name).exists():
        reduced = layer.quantize(palette=_palette(layer), dither=Image.Dither.NONE)
        shown = Image.new("P", layer.size, _CLEAR)
        shown.putpalette(bytes(reduced.getpalette() or ()).ljust(3 * 256, b"\xff"))
        for box in opaque:
            shown.paste(reduced.crop(box), box)
        shown.info["transparency"] = _CLEAR
        encoded = io.BytesIO()
        shown.convert("RGBA").save(encoded, "webp", lossless=True, method=2, quality=30)
        write_whole(folder / name, encoded.getvalue())
    return name


def _palette(layer: Image.Image) -> Image.Image:
    """The commonest colours that stand apart. A limit on their number would lose a small marker."""
    # Pillow's time goes with the most colours that it is told to expect.
    counted = layer.getcolors(2**15) or layer.getcolors(layer.width * layer.height) or ()
    found = sorted((entry for entry in counted if entry[0] >= 4), reverse=True)
    colours = np.array([colour for _, colour in found])
    allowed = np.array([_AREA_ERROR if n >= _AREA_PIXELS else _EDGE_ERROR for n, _ in found])
    chosen: list[int] = []
    while len(colours) and len(chosen) < 3 * _CLEAR:
        chosen += colours[0].tolist()
        apart = np.linalg.norm(colours - colours[0], axis=1) > allowed
        colours, allowed = colours[apart], allowed[apart]
    palette = Image.new("P", (1, 1))
    palette.putpalette(chosen)
    return palette
