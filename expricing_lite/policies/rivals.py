"""The policies that Exponential Pricing is compared with.

Each `step` is free of units. Its default won the search in `tools/benchmarks/steps.py`.
"""

import math

import numpy as np

from .._support.arrays import Floats, Ints, as_floats
from .._support.checks import as_eps, as_generator, as_number, check_kind
from .._support.names import Budgets, labelled
from ..lp import configuration_lp, hindsight
from ..lp.ties import group_identical
from ..market import Market, Run, Update
from ..model import Instance, Requests, budgets_for, matched_sample
from ..plan import carry_plan
from ._scales import checked, open_market, scales

FLOOR = 0.01  # of a typical price: a multiplicative rule could never lift a price of zero
_NUDGE = 1e-8  # the share by which a sale ahead of plan moves a price that is meant to hold still


def fixed_prices(requests: Requests, budgets: Budgets, prices: Budgets) -> Run:
    """Post the same prices to everyone, while stocks last."""
    limits = budgets_for(requests, budgets)
    given = labelled("prices", prices, requests.resources, requests.m)
    posted = as_floats("prices", np.full(requests.m, given) if np.isscalar(given) else given, "m")
    if len(posted) != requests.m:
        raise ValueError(f"prices has {len(posted)} entries; give {requests.m}, one a resource")
    market, no_plan = open_market(requests, limits), np.zeros((requests.n, requests.m))
    market.sell(posted, 0, no_plan, no_plan)
    return market.run()


def first_come_first_served(requests: Requests, budgets: Budgets) -> Run:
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
    known = matched_sample(types, requests)
    shrunk = (1 - (0 if eps == 0 else as_eps(eps))) * instance.budgets
    shares = configuration_lp(instance, budgets=shrunk).allocation
    odds = np.vstack([shares, np.zeros(types.k)])[_type_of(known, types)].cumsum(axis=1)
    # A stream of its own: `instance.sample(seed)` draws the types from this seed's first one.
    coins = as_generator(seed).spawn(1)[0].random((requests.n, 1))
    drawn = (odds <= coins).sum(axis=1)
    only_drawn = requests.values * (drawn[:, None] == np.arange(types.k))
    served = first_come_first_served(Requests(only_drawn, known.consumption), instance.budgets)
    return Run.from_choices(requests, served.choices)


def fixed_dual_prices(requests: Requests, budgets: Budgets, sample: Requests) -> Run:
    """Post the dual prices of the sample's hindsight LP, and never move them.

    Revenue management calls them static bid prices. A bid that ties with its price is served
    while sales are behind the LP's.
    """
    limits, sample = checked(requests, budgets, sample)
    prices, plan = sample_solution(requests, limits, sample)
    market = open_market(requests, limits)
    _hold(market, prices, plan, scales(sample, limits).size)
    return market.run()


def learn_then_price(
    requests: Requests, budgets: Budgets, eps: float = 0.05, doubling: bool = True
) -> Run:
    """Watch a share ε of the horizon, then post the dual prices of what was seen.

    Agrawal, Wang and Ye, arXiv:0911.2974, for requests in random order. Having seen a share s,
    it solves their LP on budgets (1 − h)·s·B. With `doubling` it does so at s = ε, 2ε, 4ε, …
    with h = ε/√s; otherwise once, with h = ε. The clock is `times` if they all lie in [0, 1),
    and else the position. A bid that ties with its price is served while sales are behind an
    even pace.
    """
    limits, eps = budgets_for(requests, budgets), as_eps(eps)
    clock = requests.times
    if clock is None or clock[0] < 0 or clock[-1] >= 1:
        clock = np.arange(requests.n) / requests.n
    shares = eps * 2.0 ** np.arange(math.ceil(-math.log2(eps)) if doubling else 1)
    cuts = [*np.searchsorted(clock, shares), requests.n]
    market = open_market(requests, limits)
    for share, first, end in zip(shares, cuts, cuts[1:], strict=False):
        margin = eps / math.sqrt(share) if doubling else eps
        prices, size = np.zeros(requests.m), np.ones(requests.m)
        if first:
            prices = hindsight(requests[:first], (1 - margin) * share * limits).prices
            size = scales(requests[:first], limits).size
        pace = (limits - market.used) / max(requests.n - first, 1)
        _hold(market, prices, np.outer(np.arange(end - first + 1), pace), size, first)
    return market.run()


def hedge_prices(requests: Requests, budgets: Budgets, sample: Requests, step: float = 0.1) -> Run:
    """Exponential prices paced by the sample, then rescaled to a fixed sum, as Hedge's weights are.

    After Freund and Schapire (1997). The prices start at the sample's duals, and the sum is over
    a typical sale of each resource. A sliver of it lies on a resource that nobody wants, so that
    ties are settled by the plan even where the sum leaves a price no room to move.
    """
    limits, sample = checked(requests, budgets, sample)
    (prices, plan), units = sample_solution(requests, limits, sample), scales(sample, limits)
    start = np.maximum(prices, FLOOR * units.price) * units.size
    if prices.any():  # the floor may not add to the sum, which nothing could take off again
        start *= prices @ units.size / start.sum()
    rate = units.rate(as_number("step", step, least=0), limits) * units.size

    def in_sales(amounts: Floats) -> Floats:
        return np.insert(amounts / units.size, requests.m, 0, axis=-1)

    market = open_market(
        Requests(requests.values, in_sales(requests.consumption)), in_sales(limits)
    )
    start, plan = np.append(start, _NUDGE * start.sum()), in_sales(plan)
    market.sell(start, np.append(rate, 0), plan[:-1], plan[1:], update=Update.NORMALISED)
    return Run.from_choices(requests, market.choices, market.prices[:, :-1] / units.size)


def even_dual_descent(
    requests: Requests, budgets: Budgets, sample: Requests, step: float = 0.4
) -> Run:
    """Move each price by a step times (what was sold − B/n), and keep it at least zero.

    Dual mirror descent with the Euclidean reference function: Balseiro, Lu and Mirrokni,
    arXiv:2011.10124. It needs no sample; here one gives it its units and its starting prices.
    """
    limits, sample = checked(requests, budgets, sample)
    start, _ = sample_solution(requests, limits, sample)
    return _descend(requests, limits, sample, start, np.linspace(0, limits, requests.n + 1), step)


def sample_dual_descent(
    requests: Requests, budgets: Budgets, sample: Requests, step: float = 0.4
) -> Run:
    """The same descent, aiming at what the sample's hindsight LP had used by each moment.

    After Balseiro, Kumar, Mirrokni, Sivan and Wang, arXiv:2302.02006, who pace one budget.
    """
    limits, sample = checked(requests, budgets, sample)
    return _descend(requests, limits, sample, *sample_solution(requests, limits, sample), step)


def sample_solution(requests: Requests, budgets: Floats, sample: Requests) -> tuple[Floats, Floats]:
    """The dual prices of the sample's hindsight LP, and its cumulative plan for `requests`."""
    times_over = requests.n / sample.n
    best = hindsight(sample, budgets / times_over)
    return best.prices, times_over * carry_plan(best.consumption, sample.times, requests)


def _descend(
    requests: Requests, budgets: Floats, sample: Requests, start: Floats, plan: Floats, step: float
) -> Run:
    units = scales(sample, budgets)
    rate = units.price * units.rate(as_number("step", step, least=0), budgets)
    market = open_market(requests, budgets)
    market.sell(start, rate, plan[:-1], plan[1:], update=Update.ADDITIVE)
    return market.run()


def _hold(market: Market, prices: Floats, plan: Floats, size: Floats, first: int = 0) -> None:
    """Post prices that move just enough to settle ties in favour of the plan."""
    rounded = plan[:-1] + size / 2
    market.sell(prices, _NUDGE / size, rounded, rounded, first=first)


def _type_of(requests: Requests, types: Requests) -> Ints:
    """The type with each request's menu; one past the last type if there is none."""
    _, groups = group_identical(
        np.concatenate([types.values, requests.values]),
        np.concatenate([types.consumption, requests.consumption]),
    )
    type_of_group = np.full(groups.max() + 1, types.n)
    type_of_group[groups[: types.n]] = np.arange(types.n)
    return type_of_group[groups[types.n :]]
