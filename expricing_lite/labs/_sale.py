"""A run, thinned to what the picture of a sale needs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from .._support.arrays import Floats, Ints
from ..policies._digest import Digest
from ..policies._stretches import Stretch
from ..policies.exponential import Constants
from . import style

_BINS = 120  # points on each curve of the whole sale
_SAMPLED = 12_000  # requests whose prices are kept, evenly spread


@dataclass(frozen=True)
class Sale:
    """Arrays have a column for each resource, and NaN after a stop. The first is in front."""

    n: int
    names: Sequence[str]
    rule: Constants
    stopped_at: int | None
    opening: Ints  # some of the first requests: those of the close-up
    opening_prices: Floats
    times: Floats  # marks, as shares of the sale, with a bin between each two
    excess: Floats  # at each mark
    value: Floats  # earned by each mark
    middles: Floats  # of the bins for prices, which are wider in a short sale
    prices: Floats  # the geometric mean in each such bin
    band: Floats  # the lowest and the highest price of the front resource in each
    front_colour: str = field(default=style.numbered(0), kw_only=True)

    def colour(self, j: int) -> str:
        return style.numbered(j) if j else self.front_colour

    def first_price(self) -> Self:
        """The first resource's price alone, and unnamed."""
        prices, opening = self.prices[:, :1], self.opening_prices[:, :1]
        return replace(self, names=[""], prices=prices, opening_prices=opening)

    @property
    def m(self) -> int:
        return len(self.names)

    @property
    def rate(self) -> float:
        """δ of the resource in front."""
        return float(self.rule.rate[0])

    @property
    def outcome(self) -> str:
        if self.stopped_at is None:
            return "never stopped"
        return f"stopped at request {self.stopped_at + 1:,} of {self.n:,}"


def marks_of(n: int) -> Ints:
    """The numbers of requests seen at which `Sale.times` stand."""
    return np.unique(np.arange(_BINS + 1) * n // _BINS)


def stride_of(n: int) -> int:
    """One request in this many has its prices kept."""
    return max(1, n // _SAMPLED)


def binned(series: Floats, span: slice, n: int) -> Floats:
    """For each mark, the sum of the series since the mark before. It covers the requests `span`."""
    totals = np.append(0, series.cumsum())[marks_of(n).clip(span.start, span.stop) - span.start]
    return np.diff(totals, prepend=0)


def record(
    stretches: Iterable[Stretch],
    n: int,
    rule: Constants,
    names: Sequence[str] | None = None,
    close_up: int | None = None,
) -> Sale:
    """The close-up is of that many requests, or by default of the opening search."""
    marks, m, stride = marks_of(n), len(rule.rate), stride_of(n)
    excess, earned = np.full((len(marks), m), np.nan), np.zeros(len(marks))
    band, sampled = np.full((2, len(marks) - 1), np.nan), []
    for stretch in stretches:
        first, end, run = stretch.first, stretch.span.stop, stretch.run
        prices = run.prices[: stretch.handled]
        if first == 0:
            first_prices = prices
        sampled.append(prices[-first % stride :: stride].copy())

        # The stretch is cut at the marks, and each piece falls in one bin.
        starts = np.append(first, marks[(first < marks) & (marks < end)])
        bins, cuts = np.searchsorted(marks, starts, "right") - 1, starts - first
        sold = np.add.reduceat(run.consumption, cuts).cumsum(axis=0)
        excess[bins + 1] = sold - stretch.planned[np.append(cuts[1:], stretch.handled)]
        earned[bins + 1] += np.add.reduceat(run.values, cuts)
        front = prices[:, 0].copy()  # NumPy finds extremes far sooner in numbers that lie together
        band[0, bins] = np.fmin(band[0, bins], np.minimum.reduceat(front, cuts))
        band[1, bins] = np.fmax(band[1, bins], np.maximum.reduceat(front, cuts))
    excess[0], stopped_at = 0, None if run.stopped_at is None else end - 1
    whole = Digest(np.concatenate(sampled), excess, earned, band, stopped_at)
    return thinned(whole, first_prices, n, rule, names, close_up)


def thinned(
    whole: Digest,
    first_prices: Floats,
    n: int,
    rule: Constants,
    names: Sequence[str] | None,
    close_up: int | None,
) -> Sale:
    """From a digest at `marks_of(n)` and `stride_of(n)`, and each of the first requests' prices."""
    marks, (lowest, highest) = marks_of(n), whole.band
    length = min(close_up or _search(first_prices, n), len(first_prices))
    opening = np.unique(np.linspace(0, length - 1, 200).astype(np.int64))
    # A mean over few requests is mostly noise, so a short sale has fewer bins for its prices.
    joined = np.arange(0, len(marks) - 1, 1 if n > 100_000 else 3 if n > 5000 else 6)
    edges = np.append(marks[joined], n)
    return Sale(
        n=n,
        names=names or [f"resource {j + 1}" for j in range(len(rule.rate))],
        rule=rule,
        stopped_at=whole.stopped_at,
        opening=opening,
        opening_prices=first_prices[opening],
        times=marks / n,
        excess=whole.excess,
        value=whole.earned.cumsum(),
        middles=(edges[:-1] + edges[1:]) / (2 * n),
        prices=_geometric_means(whole.prices, -(-edges // stride_of(n))),
        band=np.array([np.fmin.reduceat(lowest, joined), np.fmax.reduceat(highest, joined)]),
    )


def _logs(prices: Floats) -> Floats:
    return np.log(prices.clip(1e-300, 1e300))


def _geometric_means(prices: Floats, edges: Ints) -> Floats:
    edges = edges.clip(max=len(prices))
    totals = np.vstack([np.zeros(prices.shape[1]), _logs(prices).cumsum(axis=0)])
    counts = np.diff(edges)[:, None]
    return np.exp(np.diff(totals[edges], axis=0) / np.where(counts > 0, counts, np.nan))


def _search(prices: Floats, n: int) -> int:
    """How many requests show the search and a little more. It ends at the price's usual level."""
    stride = max(1, len(prices) // 3000)
    logs = _logs(prices[: max(n // 4, 40) : stride])
    above = logs > np.median(logs[len(logs) // 2 :], axis=0)
    search = stride * int(np.median((above != above[0]).argmax(axis=0)))
    wanted = max(1.5 * search, 40)
    sizes = (step * 10**power for power in range(1, 6) for step in (1, 2, 4))
    return next(size for size in sizes if size >= wanted)
