"""A long sale for a lab: draw the requests, sell to them, keep a little of it, and draw that."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._support.arrays import Floats, Ints, check_unit_consumption
from ..algorithm import Constants, constants
from ..lp import solve_by_type
from ..market import Run
from ..model import Instance, Requests
from ..plot import MOST_POINTS, Level, Line, draw_prices, limits_for, mark_stop, reach_line
from ..policies.stretches import Stretch, sell_in_stretches, with_absent
from ..rules import Rule, evaluate
from . import style

BINS = 120
KEPT = 12_000  # so many requests, evenly spread, have their prices kept


def marks_of(n: int) -> Ints:
    """The numbers of requests, from 0 to n, after which a sale's totals are kept."""
    return np.unique(np.arange(BINS + 1) * n // BINS)


def binned(series: Floats, span: slice, n: int) -> Floats:
    """For each mark, the sum of the series since the mark before. It covers the requests `span`."""
    cuts = marks_of(n).clip(span.start, span.stop) - span.start
    filled = np.flatnonzero(np.diff(cuts))
    sums = np.zeros((len(cuts), *series.shape[1:]))
    sums[filled + 1] = np.add.reduceat(series[: cuts[-1]], cuts[filled])
    return sums


@dataclass(frozen=True, eq=False)
class Draw:
    """The live requests of a market: the i-th is `types[live[i]]`."""

    instance: Instance
    types: Requests
    live: Ints

    @cached_property
    def best(self) -> Floats:
        """What the hindsight LP has earned by each mark."""
        counts = np.bincount(self.live, minlength=self.types.n)
        shares = solve_by_type(self.types, counts, self.instance.budgets).allocation
        values = (shares * self.types.values).sum(axis=1)
        bins = np.split(self.live, marks_of(len(self.live))[:-1])  # the first is empty
        return np.cumsum([values.take(live).sum() for live in bins])


def draw_from(instance: Instance, seed: int) -> Draw:
    """The requests of `instance.sample(2 * seed + 1)`. The even seeds are left for samples."""
    check_unit_consumption(instance.types.consumption)
    types, live = with_absent(instance.types), instance.sample_types(2 * seed + 1)
    return Draw(instance, types, live.astype(np.min_scalar_type(2 * types.n)))


@dataclass(frozen=True, eq=False)
class Sale:
    """What a picture needs of a run. Arrays have a column for each resource."""

    n: int
    names: Sequence[str]
    stopped_at: int | None
    requests: Ints  # those whose prices are kept, up to a stop
    prices: Floats
    opening: Floats  # the prices of each request of the first stretch
    marks: Ints  # `marks_of(n)`; a stop cuts them short, and is the last
    value: Floats  # earned by each mark
    sold: Floats
    excess: Floats
    constants: Constants | None = None
    rule: Rule | str = "exponential"

    @property
    def outcome(self) -> str:
        if self.stopped_at is None:
            return "never stopped"
        return f"stopped at request {self.stopped_at + 1:,} of {self.n:,}"

    def price_at(self, excess: float, j: int = 0) -> float:
        if self.constants is None:
            raise ValueError("this sale was recorded without its constants")
        start, rate, _ = self.constants
        return float(start) * float(evaluate(self.rule, rate[j] * excess))

    @property
    def furthest(self) -> int:
        """The resource that stopped the sale, or else the first."""
        slack = 0 if self.constants is None else self.constants.slack
        return 0 if self.stopped_at is None else int((self.excess[-1] - slack).argmax())

    def stopping_line(self) -> Level:
        slack = np.inf if self.constants is None else self.constants.slack[self.furthest]
        return Level("stopping line", self.price_at(slack, self.furthest), style.BOUND, "-")

    def line(self, j: int = 0, name: str | None = None, first: int = 0, **looks: Any) -> Line:
        """Resource j's price, for Play and Pin: through the sale, or its `first` requests."""
        name = self.names[j] if name is None else name
        looks = {"color": style.numbered(j), "gid": "play-pin"} | looks
        if not first:
            return Line(name, self.requests, self.prices[:, j], looks)
        step = math.ceil(first / (MOST_POINTS // max(len(self.names), 2)))  # so as not to be binned
        requests = np.arange(0, min(first, len(self.opening)), step)
        return Line("", requests, self.opening[requests, j], looks | {"gid": None, "lw": 1.5})


def sell(
    draw: Draw,
    opt: float,
    plan: Callable[[slice], Floats],
    eps: float,
    rule: Rule | str = "exponential",
    watch: Callable[[Stretch], object] | None = None,
) -> Sale:
    """Algorithm 1 on that draw. `watch` sees each stretch, and can add up a lemma's two sides."""
    n, budgets = len(draw.live), draw.instance.budgets
    printed = constants(n, budgets, opt, eps)
    stretches = sell_in_stretches(draw.types, draw.live, budgets, plan, printed, rule)
    return replace(_record(stretches, n, watch), constants=printed, rule=rule)


def sale_of(run: Run, constants: Constants | None = None, rule: Rule | str = "exponential") -> Sale:
    """The same of a finished run. With its `constants`, a stop is drawn up to its line."""
    if run.plan is None:  # such a policy may sell on after a break
        run = replace(run, stopped_at=None)
    return replace(_record([Stretch(0, run)], len(run.values)), constants=constants, rule=rule)


def _record(
    stretches: Iterable[Stretch], n: int, watch: Callable[[Stretch], object] | None = None
) -> Sale:
    marks, step, kept, values, sold, excess = marks_of(n), max(1, n // KEPT), [], [], [], []
    for stretch in stretches:
        (first, run), span = stretch, stretch.span
        if watch:
            watch(stretch)
        if first == 0:
            opening = run.prices[: run.handled]
        kept.append(run.prices[-first % step : run.handled : step].copy())
        values.append(binned(run.values, span, n))
        sold.append(binned(run.consumption, span, n))
        rows = marks.clip(first, span.stop) - first
        planned = 0 if run.plan is None else np.diff(run.plan[rows], axis=0, prepend=run.plan[:1])
        excess.append(sold[-1] - planned)
    marks = np.unique(marks.clip(max=span.stop))
    totals = (np.sum(bins, axis=0).cumsum(axis=0)[: len(marks)] for bins in (values, sold, excess))
    names = run.resources or [f"item {j + 1}" for j in range(run.prices.shape[1])]
    stopped_at = None if run.stopped_at is None else span.stop - 1
    requests = np.arange(0, span.stop, step)
    return Sale(n, names, stopped_at, requests, np.concatenate(kept), opening, marks, *totals)


def draw_sale(
    ax: Axes,
    sale: Sale,
    lines: Sequence[Line] | None = None,
    *,
    duals: Floats | None = None,
    levels: Sequence[Level] = (),
    limits: tuple[float, float] | None = None,
    stopping_line: bool = False,
) -> None:
    """Each resource's price, or these `lines`. A sale that stops always has its stopping line."""
    m, stopped = len(sale.names), sale.stopped_at is not None
    lines = lines or [sale.line(j, lw=2 if m < 5 else 1.5) for j in range(m)]
    levels = [*levels, *_dotted(duals)]
    if sale.constants is not None and (stopped or stopping_line):
        levels.append(sale.stopping_line())
    for line, drawn in zip(lines, draw_prices(ax, sale.n, lines, levels, limits), strict=True):
        if (
            stopped
            and sale.constants
            and np.array_equal(line.prices, sale.prices[:, sale.furthest])
        ):
            reach_line(ax, drawn, sale.marks[-1], sale.stopping_line())
    if stopped:
        mark_stop(ax, sale.n, sale.marks[-1], style.BOUND)


def draw_opening(
    ax: Axes, sale: Sale, limits: tuple[float, float] | None = None, duals: Floats | None = None
) -> None:
    """A close-up of the search, until the prices have found their level. `limits` may widen."""
    early = sale.opening[: max(sale.n // 4, 40)]
    step = max(1, len(early) // 1000)
    above = early[::step] > np.median(early[len(early) // 2 :: step], axis=0)
    search = step * np.median((above != above[0]).argmax(axis=0))
    sizes = (size * 10**power for power in range(1, 6) for size in (1, 2, 4))
    first = min(next(size for size in sizes if size >= max(1.5 * search, 40)), sale.n)
    lines = [sale.line(j, first=first) for j in range(len(sale.names))]
    ends = [*limits_for([line.prices for line in lines], ()), *(limits or ())]
    drawn = draw_prices(ax, first, lines, _dotted(duals), (min(ends), max(ends)))
    if sale.constants and sale.stopped_at is not None and sale.stopped_at < first:
        reach_line(ax, drawn[sale.furthest], sale.marks[-1], sale.stopping_line())


def _dotted(duals: Floats | None) -> list[Level]:
    prices = enumerate(() if duals is None else duals)
    return [Level("", price, style.numbered(j), ":") for j, price in prices if price > 0]


def shade(ax: Axes, first: float, last: float, label: str = "") -> None:
    """Mark the requests from `first` to `last`."""
    ax.axvspan(first, last, color=style.EVENT, zorder=0)
    top: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "ha": "center", "va": "top"}
    ax.text((first + last) / 2, 0.99, label, size=12, parse_math=False, **top)
