"""Theorems 3.7 and 1.1."""

import math

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.instances.stories import auction
from expricing_lite.theory import good_estimates
from expricing_lite.theory import one_sample as theory


def test_the_ratios_by_hand():
    assert theory.assembled_ratio(0.05) == pytest.approx(0.8 * (0.95 * 0.8 - 0.35))
    assert theory.assembled_ratio(0.5) == 0
    assert theory.guarantee(21, opt=100, eps=0.05)
    assert not theory.guarantee(19, opt=100, eps=0.05)


def test_the_proof_gives_at_least_the_stated_ratio():
    for eps in np.linspace(0.001, 0.5, 200):
        assert theory.stated_ratio(eps) <= theory.assembled_ratio(eps)


@pytest.mark.parametrize(("m", "eps"), [(1, 0.06), (3, 0.00625), (100, 0.5)])
def test_the_smallest_market_has_as_many_requests_as_units(m, eps):
    size = theory.smallest_market(m, eps)
    log = math.log(size.n * m / eps)
    assert size.n == pytest.approx(size.budget)
    assert size.budget == pytest.approx(10_240 * log**4 / eps**6)
    assert size.parts == pytest.approx(1024 * log**3 / eps**4)
    assert size.budget > good_estimates.budget_needed(int(size.n), m, eps)


def test_a_factor_of_n_over_eps_is_an_eighth_of_eps_b():
    low, high = (ep.Estimates(opt, [[0]]) for opt in (1, 10_000))
    gap = theory.settled_excess(1000, 800, low, 0.1, 3) - theory.settled_excess(
        1000, 800, high, 0.1, 3
    )
    assert gap == pytest.approx(10)
    with pytest.raises(ValueError, match="above 0"):
        theory.settled_excess(1000, 800, ep.Estimates(0, [[0]]), 0.1, 3)


@pytest.mark.parametrize(
    ("value", "lie", "sides"), [(5, 1, (0, 2)), (5, 9, (2, 2)), (2, 9, (-1, 0))]
)
def test_a_lie_by_hand(value, lie, sides):
    live = ep.Requests([[value], [1], [1]], np.ones((3, 1, 1)))
    opening_at_three = ep.Estimates(9 / (4 * math.log(6)), np.full((3, 1), 0.5))
    result = theory.truthfulness(live, 2, opening_at_three, 0.5, 0, [lie])
    assert (result.left, result.right) == pytest.approx(sides)


def test_no_lie_pays_in_an_auction():
    sale, generator = auction(200, 3), np.random.default_rng(0)
    live, estimates = sale.sample(1), ep.learn_estimates(sale.sample(0), 200, 0.3)
    lies = [
        theory.truthfulness(live, 200, estimates, 0.3, buyer, generator.uniform(0, 60, live.k))
        for buyer in range(0, live.n, 16)
    ]
    assert all(lies)
    assert any(lie.margin > 0 for lie in lies)
    with pytest.raises(ValueError, match="index below"):
        theory.truthfulness(live, 200, estimates, 0.3, live.n, [1, 1, 1])
    with pytest.raises(ValueError, match="one an option"):
        theory.truthfulness(live, 200, estimates, 0.3, 0, [1])


def test_a_misleading_sample_cannot_make_the_printed_algorithm_oversell():
    sale = auction(100, 3)
    live = sale.sample(1)
    rich = ep.Requests(live.values * 1e60, live.consumption)
    # The whole plan is spent before the rich arrive, which is the worst case of Step 1.
    sample = ep.Requests(live.values * (np.arange(live.n) < 400)[:, None], live.consumption)
    mixed = ep.Requests(np.vstack([live.values[:400], rich.values[400:]]), live.consumption)
    estimates = ep.learn_estimates(sample, 100, 0.4, parts=2)
    run = ep.exponential_pricing(mixed, 100, estimates, 0.4, as_printed=True)
    assert run.stopped_at is not None
    assert 60 < run.consumption.sum(axis=0).max() <= 81
