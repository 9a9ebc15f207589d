"""The one binomial sum that several lessons need."""

import numpy as np
import scipy  # scipy.stats then loads on first use, and a first picture need not wait for it
from numpy.typing import ArrayLike

from .arrays import Floats


def expected_sales(n: int, chance: ArrayLike, budget: ArrayLike) -> Floats:
    """E[min(N, B)] for N ~ Binomial(n, chance) and a whole B. Arrays are broadcast."""
    chance, budget = np.asarray(chance), np.asarray(budget)
    while_stocks_last = n * chance * scipy.stats.binom.cdf(budget - 1, max(n - 1, 0), chance)
    return while_stocks_last + budget * scipy.stats.binom.sf(budget, n, chance)
