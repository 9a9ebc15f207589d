"""A still picture from a few lines of matplotlib in a lesson, in the labs' style."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from .private_style import course_style
from .still import Still
from .symbols import for_page, for_speech
from .tags import typeset
from .ticks import tidy_ticks

_BESIDE, _WIDE = (540, 470), (1000, 400)
_DENSITY = 1.8  # pixels to a unit: enough for a 1080p slide


@contextmanager
def sketch(caption: str, panels: int = 1, *, wide: bool = False) -> Iterator[Any]:
    """Give the axes to draw on (an array, for several panels), and then show the picture.

    It fits beside text on a slide, unless it is `wide` or has several panels.
    """
    width, height = _WIDE if wide or panels > 1 else _BESIDE
    with course_style():
        figure = Figure((width / 100, height / 100), 100 * _DENSITY, layout="constrained")
        yield figure.subplots(1, panels)
        for ax in figure.axes:
            _finish(ax)
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
    # A drawing has few colours, and a palette makes the saved notebook a third of the size.
    picture, png = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB"), io.BytesIO()
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(png, "PNG")
    still = Still(caption, hint=False)
    still.put(png.getvalue(), for_speech(caption), "", for_page(caption), width)


def _finish(ax: Axes) -> None:
    tidy_ticks(ax.xaxis, most=6)
    tidy_ticks(ax.yaxis, most=5)
    handles, labels = ax.get_legend_handles_labels()
    if (legend := ax.get_legend()) is None and labels:
        entries = dict(zip(labels, handles, strict=True))
        below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.45, -0.22)}
        legend = ax.legend(entries.values(), entries.keys(), ncols=2, **below)
    texts = [ax.title, ax.xaxis.label, ax.yaxis.label, *ax.texts]
    for text in texts + (legend.texts if legend else []):
        if "$" in text.get_text():  # a lesson's own formula
            text.set_parse_math(True)
        else:
            typeset(text)
