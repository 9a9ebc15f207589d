"""The lines that **Play** and **Pin** work on, which they do in the page, with no kernel.

A lab marks a line by its `gid`. With "play", the line spans the sale from its first x to its last,
and Play reads out its height under its label, less any leading underscore. With "pin", Pin keeps
it in pale while the settings change. With "play-pin" it has both, and is kept by share of the sale.
"""

import base64
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D

_POINTS = 201


def describe(axes: Sequence[Axes]) -> list[dict[str, Any]]:
    """For motion.js: each panel that has such lines, with places as shares of the panel."""
    panels = [_panel(ax) | {"place": place} for place, ax in enumerate(axes)]
    return [panel for panel in panels if panel["lines"]]


@np.errstate(all="ignore")
def _panel(ax: Axes) -> dict[str, Any]:
    marked = [line for line in ax.lines if line.get_gid() in ("play", "pin", "play-pin")]
    lines = [line for line in marked if len(np.asarray(line.get_xydata()))]
    played = [_shares(ax, line)[0] for line in lines if line.get_gid() != "pin"]
    span = [np.nanmin(np.hstack(played)), np.nanmax(np.hstack(played))] if played else None
    return {
        "box": np.round(ax.get_position().bounds, 4).tolist(),
        "scales": [ax.get_xscale(), ax.get_yscale()],
        "ends": [_ends(ax.xaxis).tolist(), _ends(ax.yaxis).tolist()],
        "span": span and np.round(span, 4).tolist(),
        "lines": [_line(ax, line, span) for line in lines],
    }


def _line(ax: Axes, line: Line2D, span: Any) -> dict[str, Any]:
    x, y = _shares(ax, line)
    about = {"color": to_hex(line.get_color()), "pin": line.get_gid() != "play"}
    if line.get_gid() == "pin":
        kept = np.linspace(0, len(x) - 1, min(len(x), _POINTS)).astype(int)
        dots = line.get_linestyle() == "None"
        return about | {"x": _packed(x[kept]), "y": _packed(y[kept]), "dots": dots}
    heights = np.interp(np.linspace(span[0], span[1], _POINTS), x, y, right=np.nan)
    label = str(line.get_label())
    unnamed = label.startswith("_child")  # matplotlib's own name for it
    return about | {"y": _packed(heights), "label": "" if unnamed else label.removeprefix("_")}


def _ends(axis: Axis) -> Any:
    return axis.get_transform().transform(axis.get_view_interval())


def _shares(ax: Axes, line: Line2D) -> Any:
    """Axis by axis, so that a missing height leaves its x as it is."""
    shares = []
    for axis, values in zip((ax.xaxis, ax.yaxis), np.transpose(line.get_xydata()), strict=True):
        low, high = _ends(axis)
        shares.append((axis.get_transform().transform(values) - low) / (high - low))
    return shares


def _packed(shares: Any) -> str:
    """Two bytes for each share from −1/2 to 3/2, and 0 for NaN, since the site holds thousands."""
    codes = np.fmax(1 + (shares.clip(-0.5, 1.5) + 0.5) * 32767, 0).round()
    return base64.b64encode(codes.astype(">u2").tobytes()).decode()
