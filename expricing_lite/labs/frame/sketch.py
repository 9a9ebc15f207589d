"""A still picture from a few lines of matplotlib in a lesson, in the labs' style."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .canvas import course_style, legend_below, legend_entries, tidy
from .still import Still

_BESIDE, _WIDE = (540, 470), (1000, 400)
_DPI = 180  # enough for a 1080p slide


@contextmanager
def sketch(caption: str, panels: int = 1, *, wide: bool = False) -> Iterator[Any]:
    """Give the axes to draw on (an array, for several panels), and then show the picture.

    It fits beside text on a slide, unless it is `wide` or has several panels.
    """
    from matplotlib import pyplot  # so that plt.title and the like reach this figure

    width, height = _WIDE if wide or panels > 1 else _BESIDE
    with course_style():
        figure = pyplot.figure(figsize=(width / 100, height / 100), layout="constrained")
        try:
            yield figure.subplots(1, panels)
            for ax in figure.axes:
                if entries := legend_entries(ax):
                    legend_below(ax, entries, columns=2)
                tidy(ax, x_ticks=6)
            figure.savefig(png := io.BytesIO(), format="png", dpi=_DPI)
        finally:
            pyplot.close(figure)
    Still().put(png.getvalue(), caption, width=width)
