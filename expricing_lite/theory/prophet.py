"""Lesson 14: prophet inequalities for one resource, computed exactly."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.stats import betabinom, binom

Buyers = Sequence[Mapping[float, float]]  # for each buyer, her values and their probabilities


def prophet_value(buyers: Buyers) -> float:
    """The expected highest value."""
    levels = sorted({value for buyer in buyers for value in buyer})
    at_most = np.prod(
        [[sum(p for v, p in buyer.items() if v <= top) for top in levels] for buyer in buyers], 0
    )
    return float(np.diff(at_most, prepend=0) @ levels)


def sale_at(buyers: Buyers, price: float, raised: bool = False) -> tuple[float, float]:
    """The expected value and revenue from one item at a fixed price.

    If `raised`, an adversary lifts a low value to just above the price wherever that hurts.
    """
    value = revenue = 0.0
    for buyer in reversed(buyers):
        if raised and price < value:
            value = revenue = price
        value = sum(p * (v if v > price else value) for v, p in buyer.items())
        revenue = sum(p * (price if v > price else revenue) for v, p in buyer.items())
    return value, revenue


class LongShots(NamedTuple):
    """Expected values when B buyers worth 1 precede B who are worth 1/p with probability p."""

    prophet: float
    online: float  # the best seller who knows the distributions
    one_sample: float  # the price is the B-th highest of one sample, with ties broken at random


def long_shots(budget: int, chance: float) -> LongShots:
    counts = np.arange(budget + 1)
    # The value of selling that many units to the sure buyers, and keeping the rest.
    kept = np.append(0, binom.sf(counts[:-1], budget, chance).cumsum()) / chance
    worth = counts + kept[::-1]
    # If the price is the sure buyers' r-th highest sample, each beats it with a Beta chance.
    ranks = counts[:0:-1, None]
    by_sample = betabinom.pmf(counts, budget, ranks, budget + 1 - ranks) @ worth
    # If every long shot came off in the sample, the lowest of them is the price.
    by_sample = np.append(by_sample, budget * budget / (budget + 1))
    sampled = float(binom.pmf(counts, budget, chance) @ by_sample)
    return LongShots(budget * (2 - chance), float(worth.max()), sampled)
