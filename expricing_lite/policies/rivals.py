"""The policies that Exponential Pricing is compared with."""

import numpy as np
from numpy.typing import ArrayLike

from .._checks import as_budgets
from ..market import Market, Run
from ..model import Requests


def fixed_prices(requests: Requests, budgets: ArrayLike, prices: ArrayLike) -> Run:
    """Post the same prices to everyone, while stocks last."""
    market = Market(requests, as_budgets(budgets, requests.m))
    no_plan = np.zeros((requests.n, requests.m))
    market.sell(prices, 0, no_plan, no_plan)
    return market.run()


def first_come_first_served(requests: Requests, budgets: ArrayLike) -> Run:
    """Give each request its best option that still fits."""
    return fixed_prices(requests, budgets, 0)
