"""48 made-up markets whose stock expires: each resource sells only in a window of its own.

The sample is another draw, so nobody knows how many will ask for a resource, or just when.
They are split into halves as the suite's other markets are.
"""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

import expricing_lite as ep
from expricing_lite._support.arrays import Floats

# season(rng, m, volume) gives times, values and consumption, with about `volume` asks a resource.
Season = Callable[[Generator, int, int], tuple[Floats, Floats, Floats]]


def _asked(rng: Generator, means: Floats, spread: float) -> Floats:
    """The resource of each request, if a resource's mean is off by up to the share `spread`."""
    counts = rng.poisson(means * rng.uniform(1 - spread, 1 + spread, len(means)))
    return np.repeat(np.arange(len(means)), counts)


def days(rng: Generator, m: int, volume: int) -> tuple[Floats, Floats, Floats]:
    """Each day is a resource, and its volume is anything from half to three halves of the mean."""
    day = _asked(rng, np.full(m, volume), 0.5)
    return day + rng.random(len(day)), rng.lognormal(0, 0.5, len(day)), np.eye(m)[day]


def trips(rng: Generator, m: int, volume: int) -> tuple[Floats, Floats, Floats]:
    """A fleet's hours on each day. Weekends are quiet, and a log starts on any day of the week."""
    weekday = (np.arange(m) + rng.integers(7)) % 7
    day = _asked(rng, volume * np.where(weekday < 5, 1.1, 0.75), 0.15)
    hour, length = rng.beta(2, 1.5, len(day)), rng.lognormal(-0.2, 0.6, len(day))
    fare = (0.3 + length) * rng.lognormal(0.3 * abs(hour - 0.5), 0.3)
    return day + hour, fare, np.eye(m)[day] * length[:, None]


def windows(rng: Generator, m: int, volume: int, rise: float = 0) -> tuple[Floats, Floats, Floats]:
    """Windows of 3% to 50% of the season, which overlap. Across one, ln(bid) grows by `rise`."""
    fixed = np.random.default_rng([m, volume])
    length, size, fare = np.geomspace(0.03, 0.5, m), *fixed.lognormal(0, 0.4, (2, m))
    opens = fixed.uniform(0, 1 - length)
    asked = _asked(rng, volume * size, 0.3)
    age = rng.random(len(asked))
    values = fare[asked] * rng.lognormal(rise * age, 0.5)
    return opens[asked] + age * length[asked], values, np.eye(m)[asked]


def nights(rng: Generator, m: int, volume: int, ahead: float = 1) -> tuple[Floats, Floats, Floats]:
    """A month of stays. Each month has its own rates, volume, first weekday and lead times."""
    weekend = (np.arange(m) + rng.integers(7)) % 7 >= 5
    busy, rate, lead = rng.lognormal(0, [0.15, 0.2, 0.4])
    first = _asked(rng, busy * volume / 2.5 * np.where(weekend, 1.3, 0.9), 0.3)
    end = first + rng.geometric(0.4, len(first))
    rooms = 1.0 * ((first[:, None] <= np.arange(m)) & (np.arange(m) < end[:, None]))
    booked = first - rng.gamma(0.7, ahead * lead * m, len(first))
    level = rate * np.exp(rng.normal(0, 0.2) * (first / m - 0.5))
    return booked, level * rooms.sum(axis=1) * rng.lognormal(0, 0.35, len(first)), rooms


SEASONS: dict[str, Season] = {
    "days": days,
    "trips": trips,
    "windows": windows,
    "flights": partial(windows, rise=0.8),
    "nights, booked early": nights,
    "nights, booked late": partial(nights, ahead=0.15),
}
SIZES = ((7, 100), (14, 150), (20, 40), (30, 80))  # resources, and the mean asks for one


class Market(NamedTuple):
    shape: str
    m: int
    volume: int
    supply: float  # each budget, as a share of the demand to be expected
    timed: bool

    def __str__(self) -> str:
        clock = "timed" if self.timed else "untimed"
        return f"{self.shape}; m = {self.m}; supply {self.supply:.0%}; {clock}"

    @property
    def budgets(self) -> Floats:
        rng = np.random.default_rng(0)
        demand = [self._log(rng).consumption.sum(axis=(0, 1)) for _ in range(20)]
        return np.ceil(self.supply * np.mean(demand, axis=0))

    def draw(self, seed: int) -> tuple[ep.Requests, ep.Requests]:
        """A pair (sample, live), as `compare` takes it."""
        rng = np.random.default_rng([seed, *str(self).encode()])
        return self._log(rng), self._log(rng)

    def _log(self, rng: Generator) -> ep.Requests:
        times, values, uses = SEASONS[self.shape](rng, self.m, self.volume)
        order = times.argsort()
        clock = times[order] if self.timed else None
        return ep.Requests(values[order, None], uses[order, None], clock)


def _half(parity: int) -> list[Market]:
    """Each half has every shape at every size, with another supply, and half of them timed."""
    supplies = (0.2, 0.4, 0.6, 0.8)
    return [
        Market(shape, *size, supplies[(row + column + 2 * parity) % 4], (column + parity) % 2 == 1)
        for (row, shape), (column, size) in product(enumerate(SEASONS), enumerate(SIZES))
    ]


TUNING, HELD_OUT = _half(0), _half(1)
