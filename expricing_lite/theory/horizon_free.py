"""Lesson 13: this course's proof of the remark after Corollary 2.4, a budget with no n in it."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Floats
from .._support.checks import as_count, as_eps


def needed_budget(eps: float, m: int) -> float:
    """The smallest budget that the proof covers, 8·ln(2m/ε²)/ε²."""
    eps = as_eps(eps)
    return 8 * (math.log(2 * as_count("m", m)) - 2 * math.log(eps)) / eps / eps


def proved_ratio(eps: float) -> float:
    """The share of LP(B) that is proved for `exact_estimates`. It is at least 1 − 5ε."""
    return (1 - eps) * (1 - 2 * eps) / (1 + 2 * eps)


def revenue_floor(excess: ArrayLike, start: float, rate: float) -> Floats:
    """Lemma 13.1: a resource cannot reach this excess without having earned this much."""
    return start * np.expm1(rate * np.asarray(excess, dtype=float)) / math.expm1(rate)
