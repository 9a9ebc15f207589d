"""Appendix C's hard instance, and its exact values.

Items are the 2^z strings of z bits. Bit ℓ defines a lane, whose buyers of type A want every item
with that bit set, and whose buyers of type B want all the others. By Claim C.4 each lane behaves
as a market of its own with N = B/z seats, so the values need no items at all.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._support.arrays import MAX_CELLS, Floats, Ints
from .._support.checks import as_count
from .._support.table import Summarised, Table, number
from ..model import Instance, Requests

# A lane's kinds of buyer: early (Group 1), low and high (Group 2), type B (Group 3).
VALUES = (2.0, 1.0, 3.0, 4.0)

_LARGEST_BUDGET = 10**300  # 7B must be a float
# Past this many seats the normal limit gives the loss to ten digits, and the values to sixteen.
_MOST_SEATS_SUMMED = 10**10


class Sizes(NamedTuple):
    bits: int  # z, the number of lanes
    seats: int  # N = B/z
    early: int  # √N, a lane's buyers in Group 1


def sizes(bits: int, budget: int) -> Sizes:
    """The instance's sizes, once B is known to be z times a perfect square."""
    bits, budget = as_count("bits", bits), as_count("budget", budget)
    for name, size in (("bits", bits), ("budget", budget)):
        if size > _LARGEST_BUDGET:
            raise ValueError(f"{name} is over 10^300, too large for floats; use a smaller one")
    early = math.isqrt(budget // bits)
    if bits * early**2 != budget:
        nearest = " or ".join(str(bits * root**2) for root in (early, early + 1) if root)
        raise ValueError(
            f"budget is {budget}, but with bits = {bits} it must be {bits} times a perfect square, "
            f"so that each lane has a whole number √(B/z) of early buyers; use {nearest}"
        )
    return Sizes(bits, early**2, early)


def bundles(bits: int) -> Floats:
    """(z, 2^z): row ℓ marks the items that lane ℓ's type A wants. Its type B wants the rest."""
    bits = as_count("bits", bits)
    _check_items(bits, rows=bits)
    return (np.arange(2**bits) >> np.arange(bits)[:, None] & 1).astype(float)


def hard_instance(bits: int, budget: int) -> Instance:
    """The instance with its items written out. Within a group, buyers come lane by lane.

    Type `kind * bits + lane` is the buyer of that lane whose value is `VALUES[kind]`.
    """
    bits, seats, early = sizes(bits, budget)
    _check_items(bits, rows=bits * (early + 3 * seats))
    on = bundles(bits)
    types = Requests(np.repeat(VALUES, bits)[:, None], np.vstack([on, on, on, 1 - on])[:, None])
    kinds_by_group = np.array([[1, 0, 0, 0], [0, 0.5, 0.5, 0], [0, 0, 0, 1]])
    repeats = np.repeat([early, 2 * seats, seats], bits)
    return Instance(types, np.kron(kinds_by_group, np.eye(bits)), budget, repeats=repeats)


def _check_items(bits: int, rows: int) -> None:
    if rows > MAX_CELLS >> bits:
        raise ValueError(
            f"writing out the 2^{bits} items would pass the memory limit of {MAX_CELLS:,} numbers; "
            "use fewer bits or a smaller budget, or call lower_bound_values, which needs no items"
        )


def gap_distribution(seats: int) -> tuple[Ints, Floats]:
    """The values of the gap G = N − Binomial(2N, 1/2), and their probabilities.

    Gaps beyond 8√N are left out: together they have probability under 10⁻²⁷.
    """
    seats = as_count("seats", seats)
    if seats > _MOST_SEATS_SUMMED:
        raise ValueError(f"seats is {seats:,}, too many to list; use at most 10^10")
    reach = min(seats, 8 * math.isqrt(seats) + 8)
    # Ratios of neighbouring terms stay accurate where factorials, or their logarithms, would not.
    steps = np.arange(reach)
    side = np.cumprod((seats - steps) / (seats + steps + 1))
    weights = np.concatenate([side[::-1], [1.0], side])
    return np.arange(-reach, reach + 1), weights / weights.sum()


def lane_shortfalls(seats: int, early: int) -> tuple[float, float]:
    """E[G⁺], the seats that the 3s leave empty, and how many of them early buyers could fill."""
    gaps, chances = gap_distribution(seats)
    return float((chances * gaps.clip(0)).sum()), float((chances * gaps.clip(0, early)).sum())


def _normal_shortfalls(early: int) -> tuple[float, float]:
    """The same two means when G/√N is normal with variance 1/2."""
    empty = 1 / (2 * math.sqrt(math.pi))
    return early * empty, early * (empty * (1 - 1 / math.e) + math.erfc(1) / 2)


@dataclass(frozen=True, repr=False)
class LowerBound(Summarised):
    """Expected values. `loss` is their difference, kept apart because it is so much smaller."""

    hindsight: float
    online: float
    loss: float
    eps: float

    @property
    def share_lost(self) -> float:
        return self.loss / self.hindsight

    def _summary(self) -> Table:
        rows = [
            ("ε = √(z/B)", number(self.eps)),
            ("hindsight", f"{self.hindsight:,.10g}"),
            ("best online", f"{self.online:,.10g}"),
            ("share lost", f"{number(self.share_lost)} = {self.share_lost / self.eps:.4f} ε"),
        ]
        return Table(("Lower bound", ""), rows)


def lower_bound_values(bits: int, budget: int) -> LowerBound:
    """The hindsight optimum and the best two-stage value, for m = 2^`bits` items of this `budget`.

    A lane that accepts q early buyers earns 7N − q − 2(G − q)⁺. Online, q = 0 is best. Hindsight
    gains 1 on that for each early buyer who can take a seat that would have gone to a 1.

    >>> values = ep.lower_bound_values(bits=1, budget=16)
    >>> values.online < values.hindsight
    True
    """
    bits, seats, early = sizes(bits, budget)
    summed = seats <= _MOST_SEATS_SUMMED
    empty, filled = lane_shortfalls(seats, early) if summed else _normal_shortfalls(early)
    online, loss = bits * (7 * seats - 2 * empty), bits * filled
    return LowerBound(online + loss, online, loss, 1 / early)
