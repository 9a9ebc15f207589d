"""Markets whose sample LP has a closed form in the number of requests of each type.

A solver takes milliseconds a part. These rules solve every part of hundreds of samples at once.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import block_diag

from .._support.arrays import Floats, as_floats
from .._support.checks import as_count
from ..model import Instance, Requests

NEARLY_ONE = 1 - 1e-4  # so near that one unit of stock outweighs thousands of the seesaw's orders


@dataclass(frozen=True, eq=False)
class Counted:
    """An instance with one option a type, and a rule that solves its parts' LPs.

    `solve(counts, budgets)` takes the counts (samples, D, K) and one part's budgets (m,).
    It returns how many requests of each type are served, in the shape of `counts`.
    """

    instance: Instance
    solve: Callable[[Floats, Floats], Floats]


def _in_order(counts: Floats, seats: float) -> Floats:
    return np.clip(seats - (counts.cumsum(axis=-1) - counts), 0, counts)


def seats(
    values: ArrayLike, probabilities: ArrayLike, budget: float, repeats: ArrayLike | None = None
) -> Counted:
    """One resource, of which each buyer wants one unit. The LP serves the highest `values`."""
    worth = as_floats("values", values, "K")
    if (np.diff(worth) >= 0).any():
        raise ValueError("values must fall strictly; list the highest first and merge equal ones")
    types = Requests(worth[:, None], np.ones((len(worth), 1, 1)))
    instance = Instance(types, probabilities, budget, repeats=repeats)
    return Counted(instance, lambda counts, budgets: _in_order(counts, budgets[0]))


def rush(budget: int) -> Counted:
    """4B buyers worth 10, 4 or 1. Nearly all the 10s come in the last quarter."""
    budget = as_count("budget", budget)
    return seats([10, 4, 1], [[0.02, 0.08, 0.9], [0.8, 0.15, 0.05]], budget, [3 * budget, budget])


def seesaw(budget: int) -> Counted:
    """A bakery with flour and sugar for 4B requests. The LP's plan swings on the toss of one coin.

    For seven hours, three requests in four order a cake. It is worth 1 and takes a unit of each,
    less a pinch of sugar in the four before noon and a pinch of flour in the three after. In the
    eighth hour, every request is for a bag of flour or of sugar, and is worth 5.
    """
    budget = as_count("budget", budget, least=2)
    uses = np.array([[1, 0], [0, 1], [1, NEARLY_ONE], [NEARLY_ONE, 1]])
    types = Requests([[5], [5], [1], [1]], uses[:, None], resources=["flour", "sugar"])
    chances = [[0, 0, 0.75, 0], [0, 0, 0, 0.75], [0.5, 0.5, 0, 0]]
    repeats = [2 * budget, 2 * budget - budget // 2, budget // 2]
    return Counted(Instance(types, chances, budget, repeats=repeats), _tip_seesaw)


def flour_only(budget: int) -> Counted:
    """The same hours with one resource: no bags of sugar, and one kind of cake."""
    hours = seesaw(budget).instance.repeats
    market = seats([5, 1], [[0, 0.75], [0, 0.75], [0.5, 0]], budget, hours)
    market.instance.types.resources = ["flour"]
    return market


def _tip_seesaw(counts: Floats, budgets: Floats) -> Floats:
    c, morning, afternoon = NEARLY_ONE, counts[..., 2], counts[..., 3]
    bags = [np.minimum(counts[..., j], budgets[j]) for j in (0, 1)]
    flour, sugar = budgets[0] - bags[0], budgets[1] - bags[1]
    # A further morning cake raises the total until flour becomes what limits the afternoon's.
    turning = np.maximum(flour - c * afternoon, (flour - c * sugar) / (1 - c**2))
    early = np.clip(turning, 0, np.minimum(morning, np.minimum(flour, sugar / c)))
    late = np.clip(np.minimum((flour - early) / c, sugar - c * early), 0, afternoon)
    return np.stack([*bags, early, late], axis=-1)


def tied(budget: int, copy_first: bool) -> Counted:
    """4B possible buyers, all worth 1, so that any way of using up the seats is optimal.

    A part prefers its morning buyers if an even number came to it, and else its afternoon ones.
    With `copy_first` every part takes the first part's preference, as a warm start might.
    """

    def solve(counts: Floats, budgets: Floats) -> Floats:
        deciding = counts[:, :1] if copy_first else counts
        even = deciding.sum(axis=-1, keepdims=True) % 2 == 0
        late_first = _in_order(counts[..., ::-1], budgets[0])[..., ::-1]
        return np.where(even, _in_order(counts, budgets[0]), late_first)

    budget = as_count("budget", budget)
    types = Requests([[1], [1]], np.ones((2, 1, 1)))
    return Counted(Instance(types, 0.75 * np.eye(2), budget, repeats=[2 * budget] * 2), solve)


def side_by_side(markets: Sequence[Counted]) -> Counted:
    """Markets of the same hours, with resources of their own. A request goes to one at random."""
    each = [market.instance for market in markets]
    uses = block_diag(*(one.types.consumption[:, 0] for one in each))[:, None]
    names = [
        f"{name} {shop + 1}" if shop else name
        for shop, one in enumerate(each)
        for name in one.types.resources or ["seats"]
    ]
    instance = Instance(
        Requests(np.vstack([one.types.values for one in each]), uses, resources=names),
        np.hstack([one.probabilities for one in each]) / len(each),
        np.hstack([one.budgets for one in each]),
        repeats=each[0].repeats * len(each),
    )
    kinds, resources = np.cumsum([(one.types.n, one.m) for one in each], axis=0).T

    def solve(counts: Floats, budgets: Floats) -> Floats:
        own = zip(markets, np.split(counts, kinds, -1), np.split(budgets, resources), strict=False)
        return np.concatenate([market.solve(*problem) for market, *problem in own], axis=-1)

    return Counted(instance, solve)
