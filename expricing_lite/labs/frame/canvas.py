"""A new figure for each setting: a row of panels, in the course's style."""

import io
import math
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

import matplotlib
import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..style import RC
from .symbols import for_picture
from .ticks import tidy_ticks
from .verdict import Verdict

# In hundredths of an inch. Fixed margins are twice as quick as matplotlib's layout, and hold still.
WIDTH, HEIGHT = 1200, 480
_LEFT, _RIGHT, _TOP, _BOTTOM, _LEGEND_ROW = 92, 24, 36, 62, 23


@contextmanager
def course_style() -> Iterator[None]:
    """The course's matplotlib settings, in place of the user's own for a while."""
    interactive = matplotlib.is_interactive()
    try:
        with matplotlib.style.context(["default", RC]):
            yield
            interactive = matplotlib.is_interactive()
    finally:
        # A notebook's first pyplot call switches this on. Undoing that would hide later plots.
        matplotlib.interactive(interactive)


class Canvas:
    """A figure, and the work of drawing on it, which can be done a little at a time."""

    def __init__(
        self, widths: Sequence[float], steps: Callable[[list[Axes]], Generator[float, None, Any]]
    ) -> None:
        self.edges = column_edges(widths)
        with course_style():
            self.figure = Figure((WIDTH / 100, HEIGHT / 100), dpi=100)
            self.axes = [self.figure.add_axes(_box(*column)) for column in pairwise(self.edges)]
        self.verdict, self.share_done, self.done = Verdict(), 0.0, False
        self._steps = steps(self.axes)

    @course_style()
    def work(self, seconds: float = math.inf) -> None:
        """Go on to the end, or to the first pause after that many seconds."""
        deadline = time.monotonic() + seconds
        while not self.done:
            try:
                self.share_done = next(self._steps)
            except StopIteration as end:
                self.verdict, self.done = end.value, True
            if time.monotonic() >= deadline:
                break
        self._lay_out()

    @course_style()
    def picture(self, kind: str, dpi: float = 100) -> bytes:
        """The drawing as a file of that kind, such as "svg" or "png"."""
        undated = {"Date": None} if kind == "svg" else None
        self.figure.savefig(file := io.BytesIO(), format=kind, dpi=dpi, metadata=undated)
        return file.getvalue()

    def save(self, path: Path | str) -> None:
        """Write the drawing at slide resolution, in the format that the suffix names."""
        Path(path).write_bytes(self.picture(Path(path).suffix[1:].lower() or "png", dpi=160))

    def _lay_out(self) -> None:
        """Labelled artists get a legend under their panel, unless the lab made one itself."""
        rows = 0
        for ax, (left, right) in zip(self.axes, pairwise(self.edges), strict=True):
            if entries := legend_entries(ax):
                columns = max(1, (right - left) // (52 + 9 * max(map(len, entries))))
                rows = max(rows, math.ceil(len(entries) / columns))
                legend_below(ax, entries, columns)
        for ax, (left, right) in zip(self.axes, pairwise(self.edges), strict=True):
            ax.set_position(_box(left, right, rows))
            if (legend := ax.get_legend()) is not None and legend.get_gid() == "below":
                place = (left + right) / 2 / WIDTH, (rows * _LEGEND_ROW + 3) / HEIGHT
                legend.set_bbox_to_anchor(place, self.figure.transFigure)
            tidy(ax, x_ticks=4 if right - left < 500 else 6)


def column_edges(widths: Sequence[float]) -> list[int]:
    """Where each panel's column begins, and last where the figure ends."""
    return [round(WIDTH * edge / sum(widths)) for edge in accumulate(widths, initial=0)]


def legend_entries(ax: Axes) -> dict[str, Any]:
    """Each label once, and none if the panel has a legend of its own making."""
    if (legend := ax.get_legend()) is not None and legend.get_gid() != "below":
        return {}
    handles, labels = ax.get_legend_handles_labels()
    return dict(zip(labels, handles, strict=True))


def legend_below(ax: Axes, entries: dict[str, Any], columns: int) -> None:
    under: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.45, -0.22)}
    ax.legend(entries.values(), entries.keys(), ncols=columns, **under).set_gid("below")


def tidy(ax: Axes, x_ticks: int) -> None:
    """Thin the ticks, and set λ_init and e^x as formulas, except in text with parse_math=False."""
    ax.autoscale_view()
    tidy_ticks(ax.xaxis, most=x_ticks)
    tidy_ticks(ax.yaxis, most=5)
    legend = ax.get_legend()
    in_legend = legend.get_texts() if legend else []
    for text in ax.title, ax.xaxis.label, ax.yaxis.label, *ax.texts, *in_legend:
        if text.get_parse_math() and "$" not in text.get_text():
            text.set_text(for_picture(text.get_text()))


def _box(left: float, right: float, legend_rows: int = 0) -> tuple[float, float, float, float]:
    bottom = _BOTTOM + legend_rows * _LEGEND_ROW
    width, height = right - left - _LEFT - _RIGHT, HEIGHT - _TOP - bottom
    return (left + _LEFT) / WIDTH, bottom / HEIGHT, width / WIDTH, height / HEIGHT
