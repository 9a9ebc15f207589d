"""A bare line. matplotlib's own takes longer to make and to prepare than to paint."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform, Transform

_DASHES = {"--": (3.7, 1.6), ":": (1, 1.65)}  # matplotlib's, in widths of the line


class Stroke(Artist):
    """Looks like a `Line2D` with these settings, but cannot stand in a legend."""

    def __init__(
        self,
        x: Any,
        y: Any,
        transform: Transform,
        *,
        color: str,
        lw: float = 2,
        ls: str = "-",
        alpha: float = 1,
        zorder: float = 2,
    ) -> None:
        super().__init__()
        self._points, self._looks = np.column_stack([x, y]), (color, lw, ls, alpha)
        self.zorder = zorder
        self.set_transform(transform)

    def draw(self, renderer: Any) -> None:
        if not self.get_visible():
            return
        (color, width, pattern, alpha), pen = self._looks, renderer.new_gc()
        pen.set_foreground(color)
        pen.set_alpha(alpha)
        pen.set_linewidth(width)
        pen.set_clip_rectangle(self.axes and self.axes.bbox)
        if pattern in _DASHES:
            pen.set_dashes(0, [width * length for length in _DASHES[pattern]])
        else:
            pen.set_capstyle("projecting")
        renderer.draw_path(
            pen, Path(self.get_transform().transform(self._points)), IdentityTransform()
        )
        pen.restore()
