"""120 made-up markets: twelve shapes of demand, each with ten kinds of sample.

They are split like a chessboard, so each half has every shape and every kind of sample, and no
pairing is in both. Constants are chosen on `TUNING`, and figures are reported on `HELD_OUT`.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

import expricing_lite as ep
from expricing_lite._support.arrays import Floats
from expricing_lite.instances.stories import STORIES

# shape(rng, clock) gives the values and consumption of requests at those moments of the season.
Shape = Callable[[Generator, Floats], tuple[Floats, Floats]]


def _one_option(values: Floats, consumption: Floats) -> tuple[Floats, Floats]:
    return values[:, None], consumption[:, None]


def steady(rng: Generator, clock: Floats) -> tuple[Floats, Floats]:
    """Every request takes some of each of five resources, and nothing changes."""
    uses = rng.uniform(0, 1, (len(clock), 5))
    return _one_option(uses.mean(axis=1) + 0.5 * rng.random(len(clock)), uses)


def heavy_values(rng: Generator, clock: Floats) -> tuple[Floats, Floats]:
    """Pareto bids of infinite variance, on one of three resources."""
    return _one_option(1 + rng.pareto(1.6, len(clock)), np.eye(3)[rng.integers(3, size=len(clock))])


def loans(rng: Generator, clock: Floats) -> tuple[Floats, Floats]:
    """One budget, sizes with a long tail, and returns that differ little."""
    size = rng.lognormal(0, 0.9, len(clock))
    return _one_option(size * rng.uniform(0.08, 0.16, len(clock)), size[:, None])


def ties(rng: Generator, clock: Floats) -> tuple[Floats, Floats]:
    """Three fares on each of two resources."""
    fare = rng.choice([1.0, 2, 5], len(clock), p=[0.6, 0.3, 0.1])
    return _one_option(fare, np.eye(2)[rng.integers(2, size=len(clock))])


def many(rng: Generator, clock: Floats) -> tuple[Floats, Floats]:
    """Bundles of about four resources out of thirty."""
    uses = 1.0 * (rng.random((len(clock), 30)) < 0.1)
    uses[np.arange(len(clock)), rng.integers(30, size=len(clock))] = 1
    return _one_option(uses.sum(axis=1) * rng.lognormal(0, 0.5, len(clock)), uses)


def falling(rng: Generator, clock: Floats) -> tuple[Floats, Floats]:
    """Bids halve over the season."""
    uses = rng.uniform(0.2, 1, (len(clock), 2))
    return _one_option(uses.sum(axis=1) * rng.lognormal(-0.7 * clock, 0.4), uses)


def cycles(rng: Generator, clock: Floats) -> tuple[Floats, Floats]:
    """Ad auctions over three days, dearer at one time of day."""
    return _one_option(
        rng.lognormal(0.4 * np.sin(6 * np.pi * clock), 0.8),
        rng.lognormal(0, 0.4, (len(clock), 1)),
    )


def hub(rng: Generator, clock: Floats) -> tuple[Floats, Floats]:
    """Trips of one leg or two through a hub. A fare five times as high comes late."""
    origin = rng.integers(4, size=len(clock))
    goal = (origin + rng.integers(1, 4, len(clock))) % 4
    legs = np.hstack([np.eye(4)[origin, 1:], np.eye(4)[goal, 1:]])
    dear = rng.random(len(clock)) < 1.2 * clock - 0.4
    return _one_option(legs @ [3, 5, 8, 3, 5, 8] * np.where(dear, 5.0, 1), legs)


def stays(rng: Generator, clock: Floats) -> tuple[Floats, Floats]:
    """Stays of one to four nights out of twelve. Early nights are booked early."""
    first = np.floor(9 * (clock + (1 - clock) * rng.random(len(clock))) ** 2)[:, None]
    nights = np.arange(12)
    rooms = 1.0 * ((first <= nights) & (nights < first + rng.integers(1, 5, first.shape)))
    return _one_option(rooms.sum(axis=1) * rng.lognormal(0.3 * clock, 0.35), rooms)


def _story(name: str, m: int) -> Shape:
    story = STORIES[name](1, m)
    cumulative = story.probabilities.cumsum(axis=1)

    def shape(rng: Generator, clock: Floats) -> tuple[Floats, Floats]:
        rows = cumulative[(clock * len(cumulative)).astype(int)]
        drawn = (rows < rng.random((len(clock), 1)) * rows[:, -1:]).sum(axis=1)
        return story.types.values[drawn], story.types.consumption[drawn]

    return shape


SHAPES: dict[str, Shape] = {
    shape.__name__.replace("_", " "): shape
    for shape in (steady, heavy_values, loans, ties, many, falling, cycles, hub, stays)
} | {name: _story(name, m) for name, m in (("airline", 3), ("ads", 5), ("auction", 6))}


class Sample(NamedTuple):
    """How a sample differs from the live season."""

    seasons: float = 1  # the length of its period
    density: float = 1  # its requests a season, over the live season's
    level: float = 1  # a factor on its values
    phase: float = 0  # how far into a season it starts
    lopsided: bool = False  # it favours the first resources, or small requests if there is one
    backwards: bool = False


SAMPLES = {
    "alike": Sample(),
    "longer": Sample(seasons=3),
    "shorter": Sample(seasons=0.5),
    "thinned": Sample(density=0.25),
    "busier": Sample(density=2),
    "stale, low": Sample(level=0.6),
    "stale, high": Sample(level=1.5),
    "shifted": Sample(phase=0.25),
    "lopsided": Sample(lopsided=True),
    "backwards": Sample(backwards=True),
}


class Market(NamedTuple):
    shape: str
    sample: str
    n: int
    supply: float  # each budget, as a share of the demand to be expected
    timed: bool

    def __str__(self) -> str:
        return f"{self.shape}; {self.sample}; n = {self.n}; supply {self.supply:.0%}"

    @property
    def budgets(self) -> Floats:
        values, uses = SHAPES[self.shape](np.random.default_rng(0), np.arange(2000) / 2000)
        wanted = uses[np.arange(2000), values.argmax(axis=1)].mean(axis=0)
        return np.ceil(self.supply * self.n * wanted)

    def draw(self, seed: int) -> tuple[ep.Requests, ep.Requests]:
        """A pair (sample, live), as `compare` takes it."""
        rng = np.random.default_rng([seed, *str(self).encode()])
        kind = SAMPLES[self.sample]
        return self._log(rng, kind, start=-kind.seasons), self._log(rng, Sample(), start=0)

    def _log(self, rng: Generator, kind: Sample, start: float) -> ep.Requests:
        n = rng.poisson(self.n * kind.seasons * kind.density * (2 if kind.lopsided else 1))
        times = np.sort(rng.uniform(0, kind.seasons, n))
        clock = (kind.phase + (-times if kind.backwards else times)) % 1
        values, uses = SHAPES[self.shape](rng, clock)
        log = ep.Requests(kind.level * values, uses, start + times if self.timed else None)
        if not kind.lopsided:
            return log
        lean = uses[:, 0] @ np.linspace(-1, 1, log.m)
        return log[rng.random(n) < np.where(lean < np.median(lean), 0.75, 0.25)]


def _half(parity: int) -> list[Market]:
    rng, markets = np.random.default_rng(0), []
    for row, shape in enumerate(SHAPES):
        for column, sample in enumerate(SAMPLES):
            n, supply = rng.choice([250, 500, 1000]), rng.choice([0.1, 0.3, 0.5, 0.8])
            market = Market(shape, sample, int(n), float(supply), bool(rng.integers(2)))
            if (row + column) % 2 == parity:
                markets.append(market)
    return markets


TUNING, HELD_OUT = _half(0), _half(1)
