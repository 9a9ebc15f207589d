"""Appendix A: three tail bounds, the exact tails that they bound, and the paper's uses of them."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.stats import binom, hypergeom

from .._support.arrays import Floats
from ..algorithm import log_term
from . import Inequality

_MOST_COINS = 10**9  # with more, SciPy before 1.17 loses digits in a binomial tail


def _decay(top: Floats, bottom: Floats | float) -> Floats:
    """exp(−top/bottom). A bottom of 0 means a sum that cannot move."""
    with np.errstate(over="ignore"):
        return np.exp(-top / np.maximum(bottom, np.finfo(float).tiny))


def hoeffding(t: ArrayLike, squared_ranges: float) -> Floats:
    """Theorem A.1's bound on one tail; `squared_ranges` is Σ(b − a)²."""
    return _decay(2 * np.square(t), squared_ranges)


def bernstein(t: ArrayLike, variance: float, largest: float = 1.0) -> Floats:
    """Theorem A.2's bound on one tail; no term is further than `largest` from its mean."""
    return _decay(np.square(t) / 2, variance + largest * np.asarray(t) / 3)


def without_replacement(t: ArrayLike, expected: float, largest: float = 1.0) -> Floats:
    """Theorem A.3's bound on both tails; `expected` is vμ and the entries lie in [0, `largest`]."""
    return 2 * _decay(np.square(t), largest * (4 * expected + np.asarray(t)))


def binomial_tail(t: ArrayLike, count: int, chance: float) -> Floats:
    """Pr[S − E S ≥ t] for a sum S of `count` independent coins."""
    if count > _MOST_COINS:
        raise ValueError(f"count is {count:,}; use at most {_MOST_COINS:,} coins")
    # Rounding error must not push a threshold that is a whole number to the next one.
    return binom.sf(np.ceil(count * chance + np.asarray(t) - 1e-6) - 1, count, chance)


def sample_distribution(size: int, ones: int, drawn: int, how: str) -> Floats:
    """The chances of 0, 1, …, `drawn` ones among `drawn` entries of a 0/1 list.

    `how` is "subset", "with replacement", or "stretch": consecutive entries of the sorted list,
    from a uniformly random start, wrapping round at the end.
    """
    if max(ones, drawn) > size:
        raise ValueError(f"ones and drawn are {ones} and {drawn}; keep both at most size = {size}")
    counts = np.arange(drawn + 1)
    if how == "subset":
        return np.exp(hypergeom.logpmf(counts, size, ones, drawn))  # far quicker than its pmf
    if how == "with replacement":
        return binom.pmf(counts, drawn, ones / size)
    if how != "stretch":
        raise ValueError(f"how is {how!r}; choose 'subset', 'with replacement' or 'stretch'")
    before = np.append(0, np.tile(np.arange(size) < ones, 2).cumsum())
    return np.bincount(before[drawn : drawn + size] - before[:size], minlength=drawn + 1) / size


def both_tails(t: ArrayLike, distribution: Floats) -> Floats:
    """Pr[|S − E S| ≥ t], where `distribution` lists the chances of S = 0, 1, 2, …."""
    counts = np.arange(len(distribution))
    distances = np.abs(counts - counts @ distribution)
    return (distances >= np.asarray(t)[..., None] - 1e-7) @ distribution


def margin(tail: Callable[[float], Floats], risk: float) -> float:
    """The deviation at which a falling `tail`, exact or a bound, passes `risk`."""
    if not 0 < risk < 1:
        raise ValueError(f"risk is {risk}; use a probability strictly between 0 and 1")
    if tail(0) <= risk:
        return 0.0
    high = 1.0
    while tail(high) > risk:
        high *= 2
    return brentq(lambda t: float(tail(t)) - risk, 0, high, xtol=1e-6)


def hoeffding_on_coins(t: float, count: int, chance: float) -> Inequality:
    """Theorem A.1 for both tails of a binomial."""
    exact = binomial_tail(t, count, chance) + binomial_tail(t, count, 1 - chance)
    return Inequality(min(float(exact), 1.0), 2 * float(hoeffding(t, count)))


def bernstein_on_coins(t: float, count: int, chance: float) -> Inequality:
    """Theorem A.2 for the upper tail of a binomial, with M = 1."""
    exact = float(binomial_tail(t, count, chance))
    return Inequality(exact, float(bernstein(t, count * chance * (1 - chance))))


def subset_of_list(t: float, size: int, ones: int, drawn: int) -> Inequality:
    """Theorem A.3 for a 0/1 list, whose subset sum is hypergeometric."""
    exact = float(both_tails(t, sample_distribution(size, ones, drawn, "subset")))
    return Inequality(exact, float(without_replacement(t, drawn * ones / size)))


def uses(n: int, m: int, eps: float, parts: int) -> dict[str, Inequality]:
    """For three steps of Section 3: the bound at the stated size, and the risk allowed to it."""
    log = log_term(n, m, eps)
    average, follow = 10 * log / eps**2, 8 * math.log(m / eps) / eps**2  # values of B/D
    bounds = {
        "Claim 3.4": (without_replacement(eps * average, average), eps / (m * parts)),
        "Claim 3.5": (bernstein(eps * follow / 2, (1 - 2 * eps) * follow), eps / m),
        "Lemma 3.6": (2 * hoeffding(math.sqrt(4 * log / parts), 1 / parts), eps / (n * m)),
    }
    return {name: Inequality(float(bound), risk) for name, (bound, risk) in bounds.items()}
