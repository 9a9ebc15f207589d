"""The policies that Exponential Pricing is compared with.

Each `step` is free of units. Its default won the search in `benchmarks/steps.py`.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._checks import (
    Floats,
    Ints,
    as_budgets,
    as_eps,
    as_floats,
    as_generator,
    as_number,
    check_kind,
)
from ..lp import configuration_lp, hindsight
from ..lp.ties import group_identical
from ..market import Market, Rule, Run
from ..model import Instance, Requests
from ..plan import carry_plan
from .scales import checked_budgets, open_market, scales, stretch

FLOOR = 0.01  # of a typical price: a multiplicative rule could never lift a price of zero


def fixed_prices(requests: Requests, budgets: ArrayLike, prices: ArrayLike) -> Run:
    """Post the same prices to everyone, while stocks last."""
    check_kind("requests", requests, Requests)
    posted = as_floats(
        "prices", np.full(requests.m, prices) if np.isscalar(prices) else prices, "m"
    )
    if len(posted) != requests.m:
        raise ValueError(f"prices has {len(posted)} entries; give {requests.m}, one a resource")
    market = open_market(requests, as_budgets(budgets, requests.m))
    _hold(market, posted, 0, requests.n)
    return market.run()


def first_come_first_served(requests: Requests, budgets: ArrayLike) -> Run:
    """Give each request its best option that still fits."""
    return fixed_prices(requests, budgets, 0)


def lp_rounding(requests: Requests, instance: Instance, eps: float = 0.0, seed: int = 0) -> Run:
    """Solve the configuration LP on budgets (1 − ε)B, and draw each request's option from it.

    The LP is that of the paper's Observation 2.1. This policy knows the distributions and posts no
    prices. A drawn option that no longer fits is refused, so ε may be 0. A request of no known
    type gets nothing.
    """
    check_kind("requests", requests, Requests)
    check_kind("instance", instance, Instance)
    types = instance.types
    if (requests.k, requests.m) != (types.k, types.m):
        raise ValueError(
            f"requests have (k, m) = {requests.k, requests.m}, but the instance's types have "
            f"{types.k, types.m}; draw the requests from this instance"
        )
    shrunk = (1 - (0 if eps == 0 else as_eps(eps))) * instance.budgets
    shares = configuration_lp(instance, budgets=shrunk).allocation
    odds = np.vstack([shares, np.zeros(types.k)])[_type_of(requests, types)].cumsum(axis=1)
    # A stream of its own: `instance.sample(seed)` draws the types from this seed's first one.
    coins = as_generator(seed).spawn(1)[0].random((requests.n, 1))
    drawn = (odds <= coins).sum(axis=1)
    only_drawn = requests.values * (drawn[:, None] == np.arange(types.k))
    served = first_come_first_served(Requests(only_drawn, requests.consumption), instance.budgets)
    return Run.from_choices(requests, served.choices)


def fixed_dual_prices(requests: Requests, budgets: ArrayLike, sample: Requests) -> Run:
    """Post the dual prices of the sample's hindsight LP, and never move them.

    Revenue management calls them static bid prices.
    """
    limits = checked_budgets(requests, budgets, sample)
    return fixed_prices(requests, limits, sample_solution(requests, limits, sample)[0])


def learn_then_price(
    requests: Requests, budgets: ArrayLike, eps: float = 0.05, doubling: bool = True
) -> Run:
    """Watch a share ε of the horizon, then post the dual prices of what was seen.

    Agrawal, Wang and Ye, arXiv:0911.2974, for requests in random order. Having seen a share s,
    it solves their LP on budgets (1 − h)·s·B. With `doubling` it does so at s = ε, 2ε, 4ε, …
    with h = ε/√s; otherwise once, with h = ε. The clock is `times` if they all lie in [0, 1),
    and else the position.
    """
    check_kind("requests", requests, Requests)
    limits, eps = as_budgets(budgets, requests.m), as_eps(eps)
    clock = requests.times
    if clock is None or clock[0] < 0 or clock[-1] >= 1:
        clock = np.arange(requests.n) / requests.n
    shares = eps * 2.0 ** np.arange(math.ceil(-math.log2(eps)) if doubling else 1)
    cuts = [*np.searchsorted(clock, shares), requests.n]
    market = open_market(requests, limits)
    for share, first, end in zip(shares, cuts, cuts[1:], strict=False):
        margin = eps / math.sqrt(share) if doubling else eps
        scaled = (1 - margin) * share * limits
        _hold(market, hindsight(requests[:first], scaled).prices if first else 0, first, end)
    return market.run()


def hedge_prices(
    requests: Requests, budgets: ArrayLike, sample: Requests, step: float = 0.1
) -> Run:
    """Exponential prices paced by the sample, then rescaled to a fixed sum, as Hedge's weights are.

    After Freund and Schapire (1997). The prices start at the sample's duals, and the sum is over
    a typical sale of each resource.
    """
    limits = checked_budgets(requests, budgets, sample)
    (prices, plan), units = sample_solution(requests, limits, sample), scales(sample, limits)
    start = np.maximum(prices, FLOOR * units.price) * units.size
    rate = units.rate(as_number("step", step, least=0), limits) * units.size
    in_sales, plan = Requests(requests.values, requests.consumption / units.size), plan / units.size
    market = open_market(in_sales, limits / units.size)
    market.sell(start, rate, plan[:-1], plan[1:], rule=Rule.NORMALISED)
    return Run.from_choices(requests, market.choices, market.prices / units.size)


def even_dual_descent(
    requests: Requests, budgets: ArrayLike, sample: Requests, step: float = 0.4
) -> Run:
    """Move each price by a step times (what was sold − B/n), and keep it at least zero.

    Dual mirror descent with the Euclidean reference function: Balseiro, Lu and Mirrokni,
    arXiv:2011.10124. It needs no sample; here one gives it its units and its starting prices.
    """
    limits = checked_budgets(requests, budgets, sample)
    start, _ = sample_solution(requests, limits, sample)
    return _descend(requests, limits, sample, start, np.linspace(0, limits, requests.n + 1), step)


def sample_dual_descent(
    requests: Requests, budgets: ArrayLike, sample: Requests, step: float = 0.4
) -> Run:
    """The same descent, aiming at what the sample's hindsight LP had used by each moment.

    After Balseiro, Kumar, Mirrokni, Sivan and Wang, arXiv:2302.02006, who pace one budget.
    """
    limits = checked_budgets(requests, budgets, sample)
    return _descend(requests, limits, sample, *sample_solution(requests, limits, sample), step)


def sample_solution(requests: Requests, budgets: Floats, sample: Requests) -> tuple[Floats, Floats]:
    """The dual prices of the sample's hindsight LP, and its cumulative plan for `requests`."""
    times_over = stretch(sample, requests)
    best = hindsight(sample, budgets / times_over)
    return best.prices, times_over * carry_plan(best.consumption, sample.times, requests)


def _descend(
    requests: Requests, budgets: Floats, sample: Requests, start: Floats, plan: Floats, step: float
) -> Run:
    units = scales(sample, budgets)
    rate = units.price * units.rate(as_number("step", step, least=0), budgets)
    market = open_market(requests, budgets)
    market.sell(start, rate, plan[:-1], plan[1:], rule=Rule.ADDITIVE)
    return market.run()


def _hold(market: Market, prices: ArrayLike, first: int, end: int) -> None:
    no_plan = np.zeros((end - first, market.requests.m))
    market.sell(prices, 0, no_plan, no_plan, first=first)


def _type_of(requests: Requests, types: Requests) -> Ints:
    """The type with each request's menu; one past the last type if there is none."""
    _, groups = group_identical(
        np.concatenate([types.values, requests.values]),
        np.concatenate([types.consumption, requests.consumption]),
    )
    type_of_group = np.full(groups.max() + 1, types.n)
    type_of_group[groups[: types.n]] = np.arange(types.n)
    return type_of_group[groups[types.n :]]
