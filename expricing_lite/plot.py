"""The picture of a sale: prices against requests, each named at its end, in the user's style."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import TextToPath
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from ._support.arrays import Floats, Ints
from ._support.table import number
from .market import Run

MOST_POINTS = 600  # on all the lines together; beyond that, each point is the median of a bin
_HIGHEST = 1e100  # a log axis overflows not far above
_ROW = 1.3  # a name's height, in font sizes
_NAMES_SHARE = 0.45  # of the width, at most


class Line(NamedTuple):
    """The `prices` that these `requests` saw. `looks` are keywords for `ax.plot`."""

    name: str
    requests: Ints | Floats
    prices: Floats
    looks: Mapping[str, Any] = {}


class Level(NamedTuple):
    """A price to compare with, drawn across the sale."""

    name: str
    price: float
    color: str
    linestyle: str = "--"


def plot_run(run: Run, ax: Axes | None = None) -> Axes:
    """What `Run.plot` draws."""
    if not np.isfinite(run.prices).any():
        raise ValueError("this run has no prices to plot, since its policy posted none")
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    n, m = run.prices.shape
    posted = np.flatnonzero(~np.isnan(run.prices).all(axis=1))[-1] + 1
    names = run.resources or [f"resource {j + 1}" for j in range(m)]
    lines = [Line(str(names[j]), np.arange(posted), run.prices[:posted, j]) for j in range(m)]
    ink, levels = matplotlib.rcParams["text.color"], []
    if run.stop_prices is not None:
        ahead = (run.excess[run.handled] - run.slack).argmax()
        levels = [Level("stopping line", run.stop_prices[ahead], ink)]
    drawn = draw_prices(ax, n, lines, levels)
    if levels:
        reach_line(ax, drawn[ahead], run.handled, levels[0])
    if run.stopped_at is not None and posted <= run.handled:  # Algorithm 2 sells on after a break
        mark_stop(ax, n, run.handled, ink)
    low, high = ax.get_ylim()
    if ax.get_yscale() == "log" and high < 1000 * low:  # too few powers of ten to read it by
        ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 60 * low else (1, 3)))
        ax.yaxis.set_major_formatter(lambda price, _: number(price))
        ax.yaxis.set_minor_locator(NullLocator())
    return ax


def draw_prices(
    ax: Axes,
    n: int,
    lines: Sequence[Line],
    levels: Sequence[Level] = (),
    limits: tuple[float, float] | None = None,
) -> list[Line2D]:
    """Lines over n requests. A price beyond the `limits` is drawn along the edge."""
    binned = sum(len(line.prices) for line in lines) > MOST_POINTS
    bins, rows = int(np.clip(n / (50 * len(lines)), 24, 120)), 4 if len(lines) <= 3 else 2
    paths = [_medians(line, bins)[:rows] if binned else line[1:3] for line in lines]
    series = [prices for _, *shown in paths for prices in shown]
    low, high = limits or limits_for(series, [level.price for level in levels])
    ax.set(yscale="log" if low > 0 else "linear", ylim=(low, high), xlabel="request")
    ax.set_ylabel("median price" if binned else "price")
    ends, before = [], len(ax.lines)
    for line, (x, y, *band) in zip(lines, paths, strict=True):
        y = y.clip(low, high)
        looks = {
            "label": f"_{line.name}",
            "clip_on": False,
            "zorder": 3,
            **line.looks,
        }
        # The underscore keeps it out of a legend. The last, empty point gives the sale's length.
        (drawn,) = ax.plot(np.append(x, n), np.append(y, np.nan), **looks)
        if band:
            pale: dict[str, Any] = {"color": drawn.get_color(), "alpha": 0.1, "linewidth": 0}
            ax.fill_between(x, *np.clip(band, low, high), **pale)
        ends += [(line.name, last, drawn.get_color()) for last in y[~np.isnan(y)][-1:]]
    for name, price, color, dashes in levels:
        height = np.clip(price, low, high)
        ax.plot([0, n], [height, height], color=color, linestyle=dashes, linewidth=1.3)
        ends.append((name, height, color))
    _name_ends(ax, n, [(" " + " ".join(name.split()), *rest) for name, *rest in ends if name])
    return list(ax.lines)[before : before + len(lines)]


def reach_line(ax: Axes, price: Line2D, handled: int, stop: Level) -> None:
    """No request sees the price that the last one set, so its step to the line is drawn here."""
    (x, y), height = np.asarray(price.get_xydata())[-2], np.clip(stop.price, *ax.get_ylim())
    ax.plot([x, handled], [y, height], color=price.get_color())
    ax.plot(handled, height, "X", color=stop.color, markersize=10, clip_on=False, zorder=4)


def mark_stop(ax: Axes, n: int, handled: int, color: str) -> None:
    """Grey out the part of the sale that came after the stop."""
    ax.axvspan(handled, n, color=color, alpha=0.08, linewidth=0)
    side, shift = ("left", 6) if handled < 0.7 * n else ("right", -6)
    where: dict[str, Any] = {"xycoords": ax.get_xaxis_transform(), "textcoords": "offset points"}
    words = f"stopped at\nrequest {handled:,}"
    ax.annotate(words, (handled, 0), (shift, 4), ha=side, color=color, size=_font_size(), **where)


def _medians(line: Line, bins: int) -> tuple[Floats, Floats, Floats, Floats]:
    """Each bin's middle request, and its median, lowest and highest price. The start is kept."""
    count = len(line.prices)
    edges = np.unique(np.append(1, np.arange(bins + 1) * count // bins))
    parts = [np.sort(part) for part in np.split(line.prices, edges[1:-1])]
    median, lowest, highest = np.array([part[[len(part) // 2, 0, -1]] for part in parts]).T
    middles = np.append((edges[:-2] + edges[1:-1]) // 2, count - 1)  # the last ends the line
    return line.requests[middles].astype(float), median, lowest, highest


def limits_for(paths: Sequence[Floats], levels: Sequence[float]) -> tuple[float, float]:
    """Limits in thirds of a decade, so that they seldom move. From 0, the axis is linear."""
    prices = np.concatenate(paths)
    prices = np.append(prices[np.isfinite(prices)], levels).clip(max=_HIGHEST)
    positive = prices[prices > 1 / _HIGHEST]
    if not len(positive):
        return 0, 1
    marked = np.array([np.median(positive), *levels, *(path[0] for path in paths)])
    usual, high = marked[marked > 1 / _HIGHEST].min(), positive.max()
    if prices.min() == 0 and high < 100 * usual:
        return 0, 1.1 * high
    # A price that falls for ever must not flatten the rest.
    ends = np.log10([max(positive.min(), usual / max(1000, high / usual)), high])
    room = 0.04 * np.ptp(ends) + 0.02
    return 10 ** (np.floor(3 * (ends[0] - room)) / 3), 10 ** (np.ceil(3 * (ends[1] + room)) / 3)


def _name_ends(ax: Axes, n: int, ends: Sequence[tuple[Any, ...]]) -> None:
    """Make room to the right of request n, and write each name there, clear of the others."""
    width, height = np.array(ax.bbox.size) * 72 / ax.figure.dpi
    usual, room = _font_size(), _NAMES_SHARE * width
    longest = max((1.1 * _width(name) + 0.2 for name, _, _ in ends), default=0.7)  # a margin
    size = np.clip(min(height / (_ROW * len(ends) + 1), room / (longest + 0.1)), 0.7 * usual, usual)
    kept, rows = width - min(longest * size, room), max(1, int(height / (_ROW * size)))
    ax.set_xlim(-0.015 * n, n * width / kept)
    most = int(np.clip(kept // ((_width(f"{n:,}") + 1) * usual), 1, 5))
    locator = MaxNLocator(most, integer=True, steps=[1, 2, 2.5, 4, 5, 10])
    ticks = [tick for tick in locator.tick_values(0, n) if tick <= n]
    ax.set_xticks(ticks, [f"{tick:,.0f}" for tick in ticks])

    ends = sorted(ends, key=lambda end: end[1])
    ends = [ends[i] for i in np.linspace(0, len(ends) - 1, min(rows, len(ends))).astype(int)]
    scale = ax.yaxis.get_transform()
    bottom, top = scale.transform(np.array(ax.get_ylim()))
    wanted = scale.transform(np.array([price for _, price, _ in ends]))
    places = _apart(wanted, _ROW * size / height * (top - bottom), bottom, top)
    for (name, _, color), y in zip(ends, scale.inverted().transform(places), strict=True):
        if (share := room / (1.1 * size * _width(name))) < 1:
            name = f"{name[: max(int(share * len(name)) - 5, 2)]}…{name[-3:]}"
        ax.text(n, y, name, color=color, size=size, va="center", parse_math=False, usetex=False)


def _font_size() -> float:
    return FontProperties(size=matplotlib.rcParams["xtick.labelsize"]).get_size_in_points()


def _width(text: str) -> float:
    """In font sizes."""
    return TextToPath().get_text_width_height_descent(text, FontProperties(size=1), False)[0]


def _apart(wanted: Floats, gap: float, low: float, high: float) -> Floats:
    """Places near the ascending `wanted`, at least `gap` apart, between `low` and `high`."""
    steps = gap * np.arange(len(wanted))
    pushed_up = np.maximum.accumulate(wanted - steps)
    pushed_down = np.minimum.accumulate((wanted - steps)[::-1])[::-1]
    middle = (pushed_up + pushed_down) / 2
    return steps + middle.clip(low + gap / 2, high + gap / 2 - gap * len(wanted))
