"""The one binomial sum that several lessons need."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import binom

from .._support.arrays import Floats


def expected_sales(n: int, chance: ArrayLike, budget: ArrayLike) -> Floats:
    """E[min(N, B)] for N ~ Binomial(n, chance) and a whole B. Arrays are broadcast."""
    chance, budget = np.asarray(chance), np.asarray(budget)
    while_stocks_last = n * chance * binom.cdf(budget - 1, max(n - 1, 0), chance)
    return while_stocks_last + budget * binom.sf(budget, n, chance)
