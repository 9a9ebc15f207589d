"""What a drawing tells the page, so that **Play** and **Pin** need no kernel.

`times` ascend from 0 to 1, and stand for the same moments in every panel of a lab.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

_STEPS, _GHOST_POINTS = 200, 160
_DIGITS = np.frombuffer(b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/", "S1")


class Track(NamedTuple):
    kind: str
    times: Any
    x: Any
    y: Any = ()
    color: str = ""
    label: str = ""


_TRACKS: WeakKeyDictionary[Axes, list[Track]] = WeakKeyDictionary()


def tracks(ax: Axes) -> list[Track]:
    return _TRACKS.setdefault(ax, [])


def sweep(ax: Axes, times: ArrayLike, x: ArrayLike) -> None:
    """A cursor stands at `x` at those times, and veils what lies between it and the last `x`.

    Play moves the first cursor of a lab at an even speed.
    """
    tracks(ax).append(Track("sweep", times, x))


def dot(
    ax: Axes, times: ArrayLike, x: ArrayLike | None, y: ArrayLike, color: str, label: str = ""
) -> None:
    """A dot is at (x, y) at those times, or rides the cursor. A label has its y read out."""
    tracks(ax).append(Track("dot", times, x, y, color, label))


def ghost(ax: Axes, x: ArrayLike, y: ArrayLike, color: str) -> None:
    """A line that Pin keeps in this panel, in data coordinates, while the settings change."""
    tracks(ax).append(Track("ghost", (), x, y, color))


def describe(axes: Sequence[Axes]) -> list[dict[str, Any]]:
    """For motion.js: each panel that has tracks, with places as shares of the panel."""
    sweeps = [track for ax in axes for track in tracks(ax) if track.kind == "sweep"]
    clock = np.linspace(0, 1, _STEPS + 1)
    if sweeps:
        _, times, x, *_ = sweeps[0]
        clock = np.interp(x[0] + clock * (x[-1] - x[0]), x, times)
    return [_panel(place, ax, clock) for place, ax in enumerate(axes) if tracks(ax)]


@np.errstate(all="ignore")
def _panel(place: int, ax: Axes, clock: np.ndarray) -> dict[str, Any]:
    logs = [axis.get_scale() == "log" for axis in (ax.xaxis, ax.yaxis)]
    limits = ax.get_xlim(), ax.get_ylim()
    ends = [np.log10(pair) if log else pair for pair, log in zip(limits, logs, strict=True)]

    def shares(values: Any, axis: int) -> np.ndarray:
        low, high = ends[axis]
        return ((np.log10(values) if logs[axis] else np.asarray(values)) - low) / (high - low)

    panel: dict[str, Any] = {"place": place, "box": np.round(ax.get_position().bounds, 4).tolist()}
    panel |= {"logs": logs, "ends": np.array(ends).tolist(), "dots": [], "ghosts": []}
    for kind, times, x, y, color, label in tracks(ax):
        if kind == "sweep":
            panel["sweep"] = [list(times), shares(x, 0).round(4).tolist()]
            continue
        if kind == "dot":
            kept = np.interp(clock, times, np.arange(len(times))).round().astype(int)
        else:
            kept = np.linspace(0, len(y) - 1, min(len(y), _GHOST_POINTS)).astype(int)
        across = None if x is None else _packed(shares(x, 0)[kept])
        panel[f"{kind}s"].append([across, _packed(shares(y, 1)[kept]), color, label])
    return panel


def _packed(shares: np.ndarray) -> str:
    """Two base-64 digits for each share from −1/2 to 3/2, since the site holds thousands."""
    codes = np.fmax(1 + (shares.clip(-0.5, 1.5) + 0.5) * 2047, 0).round().astype(int)  # NaN is 0
    return _DIGITS[np.column_stack(np.divmod(codes, 64))].tobytes().decode()
