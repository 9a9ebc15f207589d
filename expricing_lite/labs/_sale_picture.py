"""The one picture of a sale: its prices, and its excess beside the stopping line."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon, Rectangle
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation

from .._support.arrays import Floats
from .._support.table import number
from . import style
from ._marks import progress_axis, stroke, tag
from ._sale import Sale
from .frame import motion
from .frame.ticks import log_locator, tick_text

# Along the price panel come the close-up, a gap, the rest of the sale to 1, and the second scale.
_START, _GAP, _END = -0.02, 0.03, 1.17
_ABOVE, _BELOW = 4, 2  # the most decades shown beyond λ_init and the usual prices


def place(sale: Sale, times: Floats | float) -> Floats:
    """Where on the price panel those shares of the sale stand."""
    turn, split = _turn(sale), _split(sale)
    rest = split + _GAP + (1 - split - _GAP) * np.subtract(times, turn) / max(1 - turn, 1e-9)
    return np.where(np.less_equal(times, turn), split * np.divide(times, turn), rest)


def draw_prices(
    ax: Axes,
    sale: Sale,
    duals: Floats | None = None,
    *,
    limits: tuple[float, float] | None = None,
    heading: str = "",
) -> None:
    """The opening in close-up, and then the rest. A second scale reads a price as an excess."""
    low, high = limits or price_limits(sale, duals)
    ax.set(yscale="log", ylim=(low, high), xlim=(_START, _END), yticks=[])
    _price_scale(ax, low, high)
    heading = heading or f"Prices: × {_factor(sale.rate)} for each unit ahead"
    tag(ax, 0.42, 1.06, heading, size=14, transform=ax.transAxes, bbox=None)
    _time_axis(ax, sale)
    times, prices = price_paths(sale)
    x, paths = place(sale, times), prices.clip(low / 2, high * 2)
    if not _thrashes(sale):
        _band(ax, sale)
    gap, thrashing = len(sale.opening), _thrashes(sale)
    for j, path in enumerate(paths.T):
        colour = sale.colour(j)
        looks: dict[str, Any] = {"color": colour, "zorder": 2 if j else 3, "lw": 1.3 if j else 2.2}
        stroke(ax, x[:gap], path[:gap], alpha=0.22 if thrashing and j else 1, **looks)
        stroke(ax, x[gap:], path[gap:], alpha=0.22 if _tangled(sale) and j else 1, **looks)
        motion.dot(ax, times, None, prices[:, j], colour, sale.names[j])
    motion.ghost(ax, x, paths[:, 0], sale.colour(0))
    if duals is not None:
        for j, dual in enumerate(duals):
            stroke(ax, (0, 1), (dual, dual), color=sale.colour(j), ls=":", lw=1.3, zorder=1)
        stroke(ax, [], [], color=style.BENCHMARK, ls=":", lw=1.3, label="the plan's dual prices")
    _name_lines(ax, sale, x, paths)
    _excess_scale(ax, sale)


def overlay(
    ax: Axes, sale: Sale, other: Sale, colour: str, label: str, *, behind: bool = False
) -> None:
    """On the price panel of `sale`, the front resource's price under another seller."""
    (times, prices), (low, high) = price_paths(other), ax.get_ylim()
    x, path = place(sale, times), prices[:, 0].clip(low * 1.05, high * 2)
    width, zorder = (5, 2.5) if behind else (1.8, 3.5)  # behind, it must show where the two agree
    for part in np.split(np.arange(len(x)), [np.searchsorted(times, _turn(sale))]):
        stroke(ax, x[part], path[part], color=colour, lw=width, zorder=zorder, label=label)
    motion.dot(ax, times, None, prices[:, 0], colour, label)
    motion.ghost(ax, x, path, colour)


def price_paths(sale: Sale) -> tuple[Floats, Floats]:
    """The moments that the picture shows, and the prices then."""
    later = sale.middles > _turn(sale)
    times = np.append(sale.opening / sale.n, sale.middles[later])
    return times, np.vstack([sale.opening_prices, sale.prices[later]])


def price_limits(sale: Sale, duals: Floats | None = None) -> tuple[float, float]:
    """Room for the search and the lines, in half decades so that the axis seldom moves."""
    usual = np.append(sale.prices[0] if duals is None else duals, sale.rule.start)
    usual = np.log10(usual[usual > 1e-200] if (usual > 1e-200).any() else [1])
    drawn = np.append(sale.prices, sale.opening_prices[:, 0])
    drawn = np.log10(drawn.clip(10 ** (usual.min() - _BELOW), 10 ** min(usual.max() + _ABOVE, 290)))
    low, high = np.nanmin(np.append(drawn, usual)), np.nanmax(np.append(drawn, usual))
    low, high = np.floor(2 * low - 0.2) / 2, np.ceil(2 * high + 0.15 * (high - low)) / 2
    return 10**low, 10 ** max(high, low + 1)


def shade(ax: Axes, sale: Sale, first: float, last: float, label: str) -> None:
    """Mark that part of the sale on the price panel."""
    left, right = place(sale, np.array([first, last])).tolist()
    along = ax.get_xaxis_transform()
    span = Rectangle((left, 0), right - left, 1, transform=along, color=style.EVENT, zorder=0)
    ax.add_artist(span)
    tag(ax, (left + right) / 2, 0.95, label, transform=along, bbox=None, **style.VERBATIM)


def draw_excess(ax: Axes, sale: Sale) -> None:
    """Sales less plan. If the stopping line is too far to share a scale, the axis is broken."""
    progress_axis(ax, "Excess: sales − plan", "", plays=True)
    line = float(sale.rule.slack.min())
    depth = round_up(max(-np.nanmin(sale.excess), np.nanmax(sale.excess), 1))
    top = min(line, 0.8 * depth) if line > 2 * depth else line
    top = max(top, min(line, 1.5 * np.nanmax(sale.excess)))

    def height(units: Any) -> Any:  # the axis itself holds still, which spares repainting it
        return (units + depth) / (top + depth)

    ax.set(ylim=(-0.04, 1.16), yticks=[])
    stroke(ax, (0, 1), [height(0)] * 2, color=style.PLAN, lw=1)
    for units, words in (0, "plan"), (-depth, _signed(-depth)):
        if units == 0 or height(0) > 0.08:
            tag(ax, 0, height(units), f"{words}╶", ha="right", bbox=None)
    if line < np.inf:
        stroke(ax, (0, 1), (1, 1), color=style.BOUND)
        tag(ax, 0.5, 1.07, f"stop at {_signed(line)}", style.BOUND, bbox=None)
    if top < line < np.inf:
        tag(ax, 0, 0.9, "≈", size=20, bbox={"color": "white", "pad": 0})
    for j, path in enumerate(height(sale.excess.T).clip(max=1.1)):
        alpha = 0.22 if j and _thrashes(sale) else 1
        stroke(ax, sale.times, path, color=sale.colour(j), lw=1.3, alpha=alpha, zorder=3 - (j > 0))
    if sale.stopped_at is not None:
        ax.plot((sale.stopped_at + 1) / sale.n, 1, "X", color=style.BOUND, ms=13, clip_on=False)


def round_up(x: float) -> float:
    decade = 10.0 ** np.floor(np.log10(x))
    return float(min(step * decade for step in (1, 1.5, 2, 3, 5, 10) if step * decade >= x))


def _split(sale: Sale) -> float:
    """The close-up's share of the panel. Where prices thrash, only it can show their path."""
    return 0.5 if _thrashes(sale) else 0.24


def _turn(sale: Sale) -> float:
    """The share of the sale at which the close-up ends."""
    return float(sale.opening[-1] + 1) / sale.n


def _thrashes(sale: Sale) -> bool:
    """Whether one sale moves a price by more than a half."""
    return sale.rate > 0.4


def _tangled(sale: Sale) -> bool:
    """Whether even the means cross and recross, so that only the one in front can be followed."""
    return sale.rate > 3 or (_thrashes(sale) and sale.m > 4)


def _factor(rate: float) -> str:
    if rate > 9:
        return f"10^{rate / np.log(10):.0f}"
    return number(1 + float(f"{np.expm1(rate):.2g}")) if rate < 2 else f"{np.exp(rate):,.0f}"


def _signed(units: float) -> str:
    return ("+" if units > 0 else "−" if units < 0 else "") + number(abs(float(f"{units:.4g}")))


def _price_scale(ax: Axes, low: float, high: float) -> None:
    """Tags stand for the ticks, so that a new range of prices does not repaint the panel."""
    for price in log_locator(low, high).tick_values(low, high):
        if low / 1.001 < price < high * 1.001:
            tag(ax, _START, price, f"{tick_text(price, 'log')}╶", ha="right", bbox=None)
    beside = ax.transAxes + ScaledTranslation(-0.74, 0, ax.figure.dpi_scale_trans)
    tag(ax, 0, 0.5, "price", size=13, rotation=90, transform=beside, bbox=None)


def _time_axis(ax: Axes, sale: Sale) -> None:
    along, turn, split = ax.get_xaxis_transform(), _turn(sale), _split(sale)
    ax.set_xticks([split / 2, (split + _GAP + 1) / 2], ["close-up:", "the rest:"])
    below: dict[str, Any] = {"transform": along, "bbox": None}
    tag(ax, split / 2, -0.15, f"first {sale.opening[-1] + 1:,}", **below)
    tag(ax, (split + _GAP + 1) / 2, -0.15, f"means, to request {sale.n:,}", **below)
    stroke(ax, [split + _GAP / 2] * 2, [0, 1], color=style.PLAN, lw=1, ls="--", transform=along)
    motion.sweep(ax, (0, turn, turn, 1), (0, split, split + _GAP, 1))
    if sale.stopped_at is not None:
        stop = float(place(sale, (sale.stopped_at + 1) / sale.n))
        stroke(ax, [stop] * 2, [0, 1], color=style.BOUND, transform=along)
        words = f" stopped at request {sale.stopped_at + 1:,} "
        tag(ax, stop, 0.06, words, style.BOUND, ha="left" if stop < 0.55 else "right", **below)


def _band(ax: Axes, sale: Sale) -> None:
    shown, (floor, ceiling) = (sale.middles > _turn(sale)) & (sale.band[0] >= 0), ax.get_ylim()
    x, (low, high) = place(sale, sale.middles[shown]), sale.band[:, shown].clip(floor, ceiling)
    if shown.any():
        outline = np.column_stack([np.append(x, x[::-1]), np.append(low, high[::-1])])
        ax.add_artist(Polygon(outline, color=sale.colour(0), alpha=0.15, linewidth=0))


def _name_lines(ax: Axes, sale: Sale, x: Floats, paths: Floats) -> None:
    """Each name has a place of its own along the axis, so that none covers another."""
    (low, high), first = np.log(ax.get_ylim()), _split(sale) + _GAP + 0.1
    places = [first, *np.linspace(0.96 if sale.m > 3 else 0.9, first + 0.14, sale.m - 1)[::-1]]
    for j, (name, at) in enumerate(zip(sale.names, places, strict=True)):
        share = (np.log(paths[np.abs(x - at).argmin(), j]) - low) / (high - low)
        if np.isfinite(share) and x[-1] > at - 0.05 and j < (1 if _tangled(sale) else 8):
            words = name[:12] if j == 0 or sale.m < 4 else str(j + 1)
            lowest = 0.05 if sale.stopped_at is None else 0.16  # above the words of the stop
            # In a crowd, a name beside its line would stand on another's.
            beside = 0 if sale.m > 3 and not _tangled(sale) else 0.06 if j else -0.075
            height = np.clip(share + beside, lowest, 0.85)
            looks = {"weight": "bold", "transform": ax.get_xaxis_transform()} | style.VERBATIM
            tag(ax, at, height, words, sale.colour(j), **looks)


def _excess_scale(ax: Axes, sale: Sale) -> None:
    """The price is λ_init · exp(δ · excess), so on a log axis the two are one curve."""
    start, rate = float(np.ravel(sale.rule.start)[0]), sale.rate
    if start <= 0 or rate <= 0:
        return
    ends = np.log(np.array(ax.get_ylim()) / start) / rate
    up, room = ax.transAxes, (ends[1] - ends[0]) * 0.06
    edge = (1.01 - _START) / (_END - _START)
    stroke(ax, [edge] * 2, [0, 1], color=style.BENCHMARK, lw=0.8, transform=up)
    for units in MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]).tick_values(*ends):
        if ends[0] + room < units < ends[1] - 2.5 * room:
            height = (units - ends[0]) / (ends[1] - ends[0])
            tag(ax, edge, height, f"╴{_signed(units)}", ha="left", transform=up, bbox=None)
    tag(ax, edge + 0.005, 1.06, "excess", ha="left", transform=up, bbox=None)
    if sale.rule.slack[0] < ends[1]:
        ax.hlines(start * np.exp(rate * sale.rule.slack[0]), 0, 1, style.BOUND)
    elif sale.rule.slack[0] < np.inf:
        tag(ax, edge, 0.95, " ↑ stop", style.BOUND, ha="left", transform=up, bbox=None)
    dot: dict[str, Any] = {"marker": "o", "ls": "", "ms": 6, "color": style.BENCHMARK, "zorder": 4}
    stroke(ax, [0], [start], label="λ_init, the price on plan", **dot)
