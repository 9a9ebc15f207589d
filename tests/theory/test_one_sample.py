"""Claim 3.8, by hand and by listing every outcome of a small market; Theorems 3.7 and 1.1."""

import itertools
import math

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.algorithm import constants
from expricing_lite.estimates import estimate_opt, opt_rank
from expricing_lite.instances.stories import auction
from expricing_lite.theory import one_sample as theory
from expricing_lite.theory.good_estimates import chance_of_many_above


def market(bids, chances, budget=2, repeats=None):
    types = ep.Requests(np.array(bids)[:, None], np.ones((len(bids), 1, 1)))
    return ep.Instance(types, chances, budget, repeats=repeats)


def outcomes(bids, rows):
    """Every draw, sorted from the top, with its probability. An absent buyer bids 0."""
    menus = [[*zip(bids, row, strict=True), (0, 1 - sum(row))] for row in rows]
    for draw in itertools.product(*menus):
        values, chances = zip(*draw, strict=True)
        yield sorted(values, reverse=True), math.prod(chances)


@pytest.mark.parametrize(("count", "level"), [(0, 5), (9, 5), (10, 2), (29, 2), (30, 1), (100, 0)])
def test_a_threshold_steps_over_ties(count, level):
    # Of 100 buyers, 10 are expected above 2, 30 above 1 and all above 0.
    assert theory.threshold(market([5, 1, 2], [[0.1, 0.7, 0.2]], repeats=[100]), count) == level


@pytest.mark.parametrize("budget", [0.5, 1, 2, 2.5, 4, 9])
def test_opt_is_the_mean_of_the_best_bids(budget):
    bids, row = [1, 3, 10], [0.4, 0.3, 0.1]
    listed = sum(p * sum(top[: int(budget)]) for top, p in outcomes(bids, [row] * 4))
    assert theory.exact_opt(market(bids, [row], budget, [4])) == pytest.approx(listed)


@pytest.mark.parametrize("rank", [1, 2, 4, 5])
@pytest.mark.parametrize(("low", "high"), [(0, 0), (1, 3), (3, 3), (2, 10), (10, 1)])
def test_the_law_of_an_order_statistic_of_unlike_buyers(rank, low, high):
    bids, rows = [1, 3, 10], [[0.4, 0.3, 0.1], [0, 1, 0], [0.1, 0.1, 0.5], [0.5, 0, 0]]
    listed = sum(p for top, p in outcomes(bids, rows) if not low <= [*top, 0][rank - 1] <= high)
    assert theory.chance_outside(market(bids, rows), rank, low, high) == pytest.approx(listed)


def test_the_lowest_safe_estimate_counts_strictly():
    # 10/ε = 100. Of 1,000 buyers, about 200 bid over 1 and about 50 over 2.
    instance = market([1, 2, 5], [[0.8, 0.15, 0.05]], repeats=[1000])
    assert theory.lowest_safe_estimate(instance, 0.1) == 2
    assert theory.lowest_safe_estimate(theory.bidders("all equal", 100, 2), 0.1) == 0
    assert theory.lowest_safe_estimate(theory.bidders("all equal", 101, 2), 0.1) == 1


@pytest.mark.parametrize("shape", theory.SHAPES)
@pytest.mark.parametrize("n", [1, 20, 61, 5000])
@pytest.mark.parametrize("eps", [0.1, 0.07])
def test_every_step_and_the_claim_hold(shape, n, eps):
    instance = theory.bidders(shape, n, 2)
    opt = theory.exact_opt(instance)
    rank, upper, lower = opt_rank(eps), *(theory.threshold(instance, c / eps) for c in (1, 6))
    assert theory.chance_estimate_above(instance, rank, upper) <= math.exp(-6 / (5 * eps))
    assert theory.chance_estimate_below(instance, rank, lower) <= math.exp(-9 / (14 * eps))
    assert chance_of_many_above(instance, lower, 10 / eps) <= math.exp(-12 / (11 * eps))
    assert upper <= opt
    assert theory.claim(instance, opt, eps)


def test_the_law_is_that_of_the_packages_estimate():
    instance = theory.bidders("heavy tail", 200, 2)
    above = np.mean([estimate_opt(instance.sample(seed), 0.1) > 5.6 for seed in range(2000)])
    assert 0.3 < above < 0.7
    assert theory.chance_estimate_above(instance, 30, 5.6) == pytest.approx(above, abs=0.035)


def test_the_claim_fails_with_one_unit():
    instance = market([1], [[0.9]], budget=1, repeats=[40])
    # Opt is 1 − 0.1⁴⁰, which a float cannot tell from 1.
    assert not theory.claim(instance, math.nextafter(1, 0), 0.1)


def test_exact_opt_refuses_unlike_buyers():
    with pytest.raises(ValueError, match="identical buyers"):
        theory.exact_opt(market([1], [[0.5], [1]]))


def test_a_factor_of_n_over_eps_is_an_eighth_of_eps_b():
    low, high = (constants(1000, np.array([800]), opt, 0.1) for opt in (1, 10_000))
    assert theory.settled_excess(low, 3) - theory.settled_excess(high, 3) == pytest.approx(10)


def test_no_lie_pays_in_an_auction():
    sale, generator = auction(200, 3), np.random.default_rng(0)
    live, estimates = sale.sample(1), ep.learn_estimates(sale.sample(0), 200, 0.3)

    def utility(buyer, report):
        values = live.values.copy()
        values[buyer] = report
        run = ep.exponential_pricing(ep.Requests(values, live.consumption), 200, estimates, 0.3)
        if (choice := run.choices[buyer]) < 0:
            return 0
        return live.values[buyer, choice] - run.prices[buyer] @ run.consumption[buyer]

    gains = [
        utility(buyer, generator.uniform(0, 60, live.k)) - utility(buyer, live.values[buyer])
        for buyer in range(0, live.n, 16)
    ]
    assert min(gains) < max(gains) == 0


def test_a_misleading_sample_cannot_make_the_printed_algorithm_oversell():
    sale = auction(100, 3)
    live = sale.sample(1)
    high = ep.Requests(live.values * 1e60, live.consumption)
    # The whole plan is spent before the high requests arrive, which is the worst case.
    sample = ep.Requests(live.values * (np.arange(live.n) < 400)[:, None], live.consumption)
    mixed = ep.Requests(np.vstack([live.values[:400], high.values[400:]]), live.consumption)
    estimates = ep.learn_estimates(sample, 100, 0.4, parts=2)
    run = ep.exponential_pricing(mixed, 100, estimates, 0.4, as_printed=True)
    assert run.stopped_at is not None
    assert 60 < run.consumption.sum(axis=0).max() <= 81
