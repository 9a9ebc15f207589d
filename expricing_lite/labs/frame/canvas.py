"""One persistent figure that turns ordinary matplotlib calls into a PNG quickly.

Ticks, labels and legends cost far more to draw than data does. So the canvas keeps them as a
background, and repaints a panel's only when something in it has changed.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import Collection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ... import progress
from . import motion
from .png import exact_png, small_png
from .private_style import course_style
from .stamps import stamp_text
from .tags import typeset
from .ticks import default_ticks, tidy_ticks

Drawing = Callable[[Sequence[Axes], Any], None]

WIDTH, HEIGHT = 1200, 440
_LEFT, _RIGHT, _TOP, _BOTTOM = 92, 24, 34, 128  # margins in pixels; legends go in the bottom one
_LEGEND_TOP = 69


class Canvas:
    """A row of one to three panels. Labelled artists get a legend under their panel.

    `panels` is their number, or their relative widths. The layout is always WIDTH by HEIGHT, and
    `scale` is the number of pixels to each of its units.
    """

    def __init__(self, panels: int | Sequence[float], scale: float = 1) -> None:
        self.edges, self._scale = column_edges(panels), scale
        self._pixels = round(WIDTH * scale), round(HEIGHT * scale)
        self.nbytes = 2 * 4 * math.prod(self._pixels) + 2**21  # two copies in RGBA, and the axes
        with course_style():
            # A hair over, because Agg rounds down to whole pixels.
            self.figure = Figure((WIDTH / 100 + 1e-9, HEIGHT / 100 + 1e-9), 100 * scale)
            self.axes = [self.figure.add_axes(_box(*column)) for column in pairwise(self.edges)]
        for ax in self.axes:  # spares working out the panel's outline anew for each artist's clip
            vars(ax.patch)["get_transform"] = lambda ax=ax: ax.transAxes
        self._agg = FigureCanvasAgg(self.figure)
        self._background: Any = None
        self._looks: list[Hashable] = [None] * len(self.axes)

    def png(self, draw: Drawing, data: Any, *, small: bool = False) -> bytes:
        """If `small`, in 256 colours, unless the drawing holds an image."""
        stamp_text(renderer := self._agg.get_renderer())  # saving may have replaced it
        with course_style():
            for ax in self.axes:
                _reset(ax)
            draw(self.axes, data)
            for ax in self.axes:
                typeset(ax.title, ax.xaxis.label, ax.yaxis.label, *ax.texts)
            progress.report()
            self._paint_background()
            for ax in self.axes:
                progress.report()
                for artist in sorted(_data_artists(ax), key=Artist.get_zorder):
                    artist.draw(renderer)
        progress.report()
        encode = small_png if small and not any(ax.images for ax in self.axes) else exact_png
        return encode(np.asarray(self._agg.buffer_rgba()))

    def save(self, path: Path | str) -> None:
        """Write the last drawing at slide resolution, in the format that the suffix names."""
        undated = {"Date": None} if Path(path).suffix == ".svg" else None
        with course_style():
            self.figure.savefig(path, dpi=160, metadata=undated)

    def _paint_background(self) -> None:
        if self._background is not None:
            self._agg.restore_region(self._background)
        for panel, ax in enumerate(self.axes):
            tidy_ticks(ax.xaxis, most=4 if self.edges[panel + 1] - self.edges[panel] < 500 else 6)
            tidy_ticks(ax.yaxis, most=5)
            handles, labels = ax.get_legend_handles_labels()
            entries = dict(zip(labels, handles, strict=True))
            look = _look(ax, entries)
            if look != self._looks[panel]:
                self._background, self._looks[panel] = None, None
                self._paint_panel(panel, entries)
                self._looks[panel] = look
        if self._background is None:
            self._background = self._agg.copy_from_bbox(self.figure.bbox)

    def _paint_panel(self, panel: int, entries: dict[str, Artist]) -> None:
        ax, left = self.axes[panel], self.edges[panel]
        column = self.edges[panel + 1] - left
        if (old := ax.get_legend()) is not None:
            old.remove()
        if entries:
            entry_width = 52 + 9 * max(map(len, entries))
            legend = ax.legend(
                entries.values(),
                entries.keys(),
                ncols=max(1, min(len(entries), int(column // entry_width))),
                bbox_to_anchor=((left + column / 2) / WIDTH, _LEGEND_TOP / HEIGHT),
                bbox_transform=self.figure.transFigure,
                loc="upper center",
            )
            typeset(*legend.texts)
        renderer = self._agg.get_renderer()
        corner, width = (left * self._scale, 0), column * self._scale
        Rectangle(corner, width, self._pixels[1], color="white", linewidth=0).draw(renderer)
        shown = [artist for artist in _data_artists(ax) if artist.get_visible()]
        for artist in shown:
            artist.set_visible(False)
        ax.draw(renderer)
        for artist in shown:
            artist.set_visible(True)


def column_edges(panels: int | Sequence[float]) -> list[int]:
    """Where each panel's column begins, and last where the layout ends."""
    ends = np.cumsum([1] * panels if isinstance(panels, int) else panels)
    return [0, *(round(WIDTH * end / ends[-1]) for end in ends.tolist())]


def _box(left: float, right: float) -> tuple[float, float, float, float]:
    width, height = right - left - _LEFT - _RIGHT, HEIGHT - _TOP - _BOTTOM
    return (left + _LEFT) / WIDTH, _BOTTOM / HEIGHT, width / WIDTH, height / HEIGHT


def _data_artists(ax: Axes) -> list[Artist]:
    return [*ax.images, *ax.collections, *ax.patches, *ax.lines, *ax.texts, *ax.artists]


def _reset(ax: Axes) -> None:
    """What `ax.clear()` would do, without its rebuilding of every tick."""
    for artist in _data_artists(ax):
        artist.remove()
    ax.containers.clear()
    motion.tracks(ax).clear()
    ax.relim()
    ax.set_prop_cycle(None)
    ax.set_axis_on()
    ax.set_aspect("auto")
    for axis, set_scale in (ax.xaxis, ax.set_xscale), (ax.yaxis, ax.set_yscale):
        if axis.get_scale() == "linear":
            default_ticks(axis)
        else:
            set_scale("linear")
    ax.viewLim.bounds = 0, 0, 1, 1
    ax.set_autoscale_on(True)
    for text in ax.title, ax.xaxis.label, ax.yaxis.label:
        text.set_text("")


def _look(ax: Axes, entries: dict[str, Artist]) -> Hashable:
    """Everything that a panel's background depends on."""
    look: list[Any] = [ax.get_title(), ax.axison, ax.get_aspect()]
    for axis in (ax.xaxis, ax.yaxis):
        ticks = list(axis.get_majorticklocs())
        texts = axis.get_major_formatter().format_ticks(ticks)
        span = [axis.get_scale(), *axis.get_view_interval()] if ticks else []
        look += [axis.get_label_text(), *span, *ticks, *texts]
    for label, handle in entries.items():
        colour: Any = getattr(handle, "get_facecolor", getattr(handle, "get_color", str))
        # Of a collection's colours, the legend shows only the first.
        look += [label, str(colour()[:1] if isinstance(handle, Collection) else colour())]
    return tuple(look)
