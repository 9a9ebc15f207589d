"""Words that are drawn once and then stamped: setting a label costs more than drawing a curve."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties

MARGIN = 4  # pixels, for glyphs that overhang their box


def stamp_text(renderer: RendererAgg) -> None:
    """From now on, this renderer puts level text at whole pixels, from a cache."""

    def draw_text(
        gc: Any, x: float, y: float, s: str, prop: FontProperties, angle: float, **how: Any
    ) -> None:
        if angle or not math.isfinite(x + y):
            return RendererAgg.draw_text(renderer, gc, x, y, s, prop, angle, **how)
        image, depth = _stamp(s, prop.copy(), how["ismath"], gc.get_rgb()[:3], renderer.dpi)
        renderer.draw_image(gc, round(x) - MARGIN, renderer.height - round(y) - depth, image)

    vars(renderer)["draw_text"] = draw_text


def stamps_text(renderer: object) -> bool:
    return "draw_text" in vars(renderer)


@lru_cache(maxsize=200)
def _stamp(
    words: str, font: FontProperties, ismath: bool, colour: Any, dpi: float
) -> tuple[np.ndarray, int]:
    """The words on a clear ground, from the bottom row up, and the rows under their baseline."""
    extent = RendererAgg(1, 1, dpi).get_text_width_height_descent(words, font, ismath)
    width, height, depth = (math.ceil(size) + MARGIN for size in extent)
    sheet = RendererAgg(width + MARGIN, height + MARGIN, dpi)
    pen = sheet.new_gc()
    pen.set_foreground(colour)
    sheet.draw_text(pen, MARGIN, sheet.height - depth, words, font, 0, ismath)
    return np.asarray(sheet.buffer_rgba())[::-1].copy(), depth
