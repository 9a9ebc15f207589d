"""This course's practical variant of Exponential Pricing. It has no proof."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from .._checks import as_count, as_number
from ..market import Run
from ..model import Requests
from ..plan import cumulative, sample_seen
from ..progress import report
from .forecast import Forecaster
from .scales import checked_budgets, open_market

STEP = 0.3


def tuned_pricing(
    requests: Requests,
    budgets: ArrayLike,
    sample: Requests,
    *,
    step: float = STEP,
    plans: int = 24,
    adapt: bool = True,
) -> Run:
    """The paper's price rule with this course's constants. Nothing is proved about it.

    `plans` times in the season it forecasts starting prices and a plan from the rest of the
    sample. In between it posts start · exp(δ · (sold − planned)), with δ = step / √(budget left).
    With `adapt`, the forecast follows the level and the volume of the requests seen so far.
    """
    limits = checked_budgets(requests, budgets, sample)
    step, plans = as_number("step", step, least=0), as_count("plans", plans)
    seen = sample_seen(sample.n, sample.times, requests)
    firsts = np.searchsorted(seen[:-1], np.arange(plans) * sample.n / plans)
    market, forecast = open_market(requests, limits), Forecaster(sample, requests, limits, adapt)
    for first, end in pairwise(np.union1d(firsts, requests.n)):
        report()
        left = market.limits - market.used
        start, expected = forecast(first, seen[first], left)
        plan = cumulative(expected)[seen[first : end + 1] - seen[first]]
        market.sell(start, forecast.units.rate(step, left), plan[:-1], plan[1:], first=first)
    return market.run()
