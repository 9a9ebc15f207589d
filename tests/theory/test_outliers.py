import itertools
import math

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.instances import adversaries
from expricing_lite.instances.adversaries import Arrivals, arrive, green_bids, green_optimum
from expricing_lite.theory import outliers as theory


def test_the_constants_by_hand():
    assert theory.budget_needed(2, 0.1, beta=5) == pytest.approx(120_000 * math.log(100))
    assert theory.budget_to_fit(2, 0.1) == pytest.approx(2000 * math.log(20))
    assert theory.price_cap(2, 3, 0.1, beta=2) == pytest.approx(16 * 256 * 3 * 1000)
    assert theory.half_ceiling(100, 1, 0.25) == pytest.approx(38.5 + 32 * math.log(4))
    assert theory.stated_ratio(0.05) == pytest.approx(0.2)


@pytest.mark.parametrize(("greens", "reds", "slots"), [(1, 0, 3), (3, 2, 7), (4, 1, 5), (3, 2, 4)])
def test_the_chance_of_a_conflict_by_enumeration(greens, reds, slots):
    placements = list(itertools.product(range(slots), repeat=greens))
    clashes = sum(len({*places, *range(reds)}) < greens + reds for places in placements)
    both = theory.conflicts(greens, reds, slots)
    assert both.left == pytest.approx(clashes / len(placements))
    assert both.holds


def test_the_tail_of_an_average_by_enumeration():
    means = np.array([np.mean(hand) for hand in itertools.combinations([1] * 4 + [0] * 6, 5)])
    both = theory.average_tail(10, 4, 5, 0.2)
    assert both.left == pytest.approx(np.mean(abs(means - 0.4) > 0.199))
    assert both.right == pytest.approx(2 * math.exp(-1 / 9))


def test_corollary_4_6_on_a_grid():
    for ones, size, gap in itertools.product((10, 300, 900), (50, 500, 1000), (0.01, 0.1, 0.3)):
        assert theory.average_tail(1000, ones, size, gap).holds


def test_the_chance_of_danger():
    # At ε = 0.1 the line is 1.5 · B/T = 0.6: of two unseen cards, both must be ones.
    assert theory.danger_chance(4, 10, 2, 0.1) == pytest.approx(4 / 10 * 3 / 9)
    for budget, eps in itertools.product((2000, 20_000), (0.02, 0.05, 0.1, 0.25)):
        exact = theory.danger_chance(budget, 100 * budget, 25 * budget, eps)
        assert exact <= 2 * math.exp(-(eps**2) * budget / 25)


def test_the_account_of_a_half_by_hand():
    # λ_init = 1 and the pace is 0.4. A red buys in slot 1, and the green in slot 2 at e^0.12.
    requests = ep.Requests([[2], [3125]], np.ones((2, 1, 1)), [0.1, 0.3])
    first, second = theory.halves(Arrivals(requests, np.array([True, False])), 2, 3125, 0.2, 4)
    assert (first.value, first.benchmark) == pytest.approx((3127, 625))
    assert first.order_cost == pytest.approx(-0.4 - 0.2 * math.exp(0.12))
    assert first.regret == pytest.approx(-0.6 - 0.6 * math.exp(0.12))
    assert first.regret_allowed == pytest.approx(10 + 0.8 * 3127)
    assert (second.value, second.regret) == pytest.approx((0, 0.4 + 0.4 * math.exp(-0.08)))


@pytest.mark.parametrize("adversary", [adversaries.flood, adversaries.burst, adversaries.poison])
@pytest.mark.parametrize("price", [1, 1e12])
def test_the_steps_that_hold_on_every_run(adversary, price):
    budget, m, eps, slots = 1200, 2, 0.2, 60_000
    opt = green_optimum(budget, m)
    arrivals = arrive(green_bids(budget, m), adversary(1000, m, price), slots=slots)
    for half in theory.halves(arrivals, budget, opt, eps, slots):
        assert half.best_response.holds and half.no_regret.holds
    run = ep.byzantine_pricing(arrivals.requests, budget, opt, eps, slots=slots, as_printed=True)
    late = arrivals.requests.times >= 0.5
    most = max(run.consumption[half].sum(axis=0).max() for half in (late, ~late))
    assert most <= theory.half_ceiling(budget, m, eps) <= budget / 2
    assert (run.stopped_at is not None) == (price > 1)


def test_a_break_pays_even_when_buyers_bid_barely_more_than_the_price():
    eps, opt, size = 0.25, 1024, 0.4  # λ_init = 1
    values = 1.001 * size * np.exp(eps * size * np.arange(120))
    requests = ep.Requests(values[:, None], np.full((120, 1, 1), size), np.arange(120) / 1000)
    run = ep.byzantine_pricing(requests, 0, opt, eps, as_printed=True)
    both = theory.break_pays(run, opt, eps)
    assert run.stopped_at == 110  # 111 · 0.4 is the first multiple above 32 ln 4 = 44.36
    assert (both.left, both.right) == pytest.approx((32_768, values[108:111].sum()))
    assert both.holds
    with pytest.raises(ValueError, match="no break"):
        theory.break_pays(ep.byzantine_pricing(requests[:5], 9, opt, eps), opt, eps)
