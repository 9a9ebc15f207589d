import math
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.policies.byzantine import constants, default_slots


def bids(values, times):
    return ep.Requests(np.reshape(values, (-1, 1)), np.ones((len(values), 1, 1)), times)


def slot_by_slot(requests, budgets, opt, eps, beta, slots, as_printed):
    """Algorithm 2 read literally: every slot is visited, and the break looks at the price."""
    m = requests.m
    occupant = {}
    for i, time in enumerate(requests.times):
        occupant.setdefault(math.floor(Fraction(time) * slots), i)
    start, pace = eps**5 * opt / m**4, (1 - eps) * budgets / slots
    choices, posted = np.full(requests.n, -1), np.full((requests.n, m), np.nan)
    used, breaks = np.zeros(m), {}
    for half in (0, 1):
        sold = np.zeros(m)
        for t in range(1, slots // 2 + 1):
            prices = start * np.exp(eps * (sold - (t - 1) * pace))
            i = occupant.get(half * slots // 2 + t - 1)
            if i is not None:
                posted[i], best = prices, 0
                for option, needs in enumerate(requests.consumption[i]):
                    utility = requests.values[i, option] - prices @ needs
                    if utility > best and (as_printed or (used + needs <= budgets).all()):
                        choices[i], best = option, utility
                if choices[i] >= 0:
                    sold += requests.consumption[i, choices[i]]
                    used += requests.consumption[i, choices[i]]
            if (start * np.exp(eps * (sold - t * pace)) > start * (m * beta / eps) ** 8).any():
                breaks[half] = i
                break
    return choices, posted, breaks, requests.n - len(occupant)


def random_case(seed):
    rng = np.random.default_rng(seed)
    n, k, m = rng.integers(1, 400), rng.integers(1, 4), rng.integers(1, 4)
    times = np.sort(rng.random(n))
    height = np.where(times < 0.5, *rng.choice([1, 1e12], 2))
    values = rng.lognormal(size=(n, k)) * height[:, None]
    consumption = rng.uniform(0.3, 1, (n, k, m)) * (rng.random((n, k, m)) < 0.85)
    budgets, eps = rng.uniform(0, 150, m), rng.choice([0.25, 0.4, 0.5])
    settings = rng.uniform(1, 100), eps, rng.choice([1, 1.5]), 2 * int(rng.integers(1, 400))
    return ep.Requests(values, consumption, times), budgets, *settings


def test_a_trace_by_hand():
    # λ_init = 32 / 2⁵ = 1 and the plan is 1/4 a slot, so a price is exp((sold − slots gone/4) / 2).
    requests = bids([2, 9, 1, 3, 2, 1], [0.05, 0.1, 0.15, 0.4, 0.65, 0.9])
    run = ep.byzantine_pricing(requests, 4, opt_estimate=32, eps=0.5, slots=8)
    exponents = [0, np.nan, 3 / 8, 1 / 8, -1 / 8, 1 / 8]
    np.testing.assert_allclose(run.prices[:, 0], np.exp(exponents))
    assert run.choices.tolist() == [0, -1, -1, 0, 0, -1]
    assert (run.value, run.stopped_at) == (7, None)


@pytest.mark.parametrize("as_printed", [False, True])
def test_it_agrees_with_a_visit_to_every_slot(as_printed):
    broken, conflicts = set(), 0
    for seed in range(80):
        case = random_case(seed)
        choices, prices, breaks, dropped = slot_by_slot(*case, as_printed)
        run = ep.byzantine_pricing(*case, as_printed)
        np.testing.assert_array_equal(run.choices, choices)
        np.testing.assert_allclose(run.prices, prices, rtol=1e-9)
        assert run.stopped_at == next(iter(breaks.values()), None)
        assert as_printed or (run.consumption.sum(axis=0) <= case[1] + 1e-9).all()
        broken.add(tuple(breaks))
        conflicts += dropped
    assert broken == {(), (0,), (1,), (0, 1)}
    assert conflicts > 0


def test_a_break_needs_the_line_to_be_passed():
    # With no budget there is no plan, and eleven units and a bit land exactly on 8Λ/ε = 11.09.
    sizes = [1] * 11 + [constants(1, 1, 0.5).lead - 11, 1e-9, 1]
    requests = ep.Requests(np.full((14, 1), 1e6), np.reshape(sizes, (14, 1, 1)), np.arange(14) / 32)
    run = ep.byzantine_pricing(requests, 0, 1, 0.5, as_printed=True)
    assert run.stopped_at == 12
    assert run.choices.tolist() == [0] * 13 + [-1]


def test_a_break_on_the_last_request_is_recorded():
    requests = bids([1e6] * 12, 0.5 + np.arange(12) / 1000)
    run = ep.byzantine_pricing(requests, 12, 1, 0.5, slots=10**6)
    assert (run.stopped_at, run.value) == (11, 12e6)


def test_half_time_resets_sales_and_the_clock_after_a_break():
    requests = bids([1e6] * 21, [*np.arange(20) / 1000, 0.5])
    run = ep.byzantine_pricing(requests, 14, 32, 0.5, slots=10**6)
    assert run.stopped_at == 11
    assert np.isnan(run.prices[12:20]).all()
    assert (run.prices[20, 0], run.choices[20]) == (1, 0)


def test_only_the_printed_algorithm_overspends():
    requests = bids([1e6] * 8, np.arange(8) / 8)
    sold = [
        ep.byzantine_pricing(requests, 3, 1, 0.5, as_printed=printed).consumption.sum()
        for printed in (False, True)
    ]
    assert sold == [3, 8]


@pytest.mark.parametrize("slots", [10**18, 10**30, 1e30, 10**400])
def test_any_number_of_slots_costs_the_same(slots):
    requests = bids([5, 5, 5, 5, 5], [0, 0.25, 0.25, np.nextafter(0.5, 0), 0.75])
    ep.byzantine_pricing(requests, 8, 32, 0.5)  # compiling is not what is measured
    tracemalloc.start()
    run = ep.byzantine_pricing(requests, 8, 32, 0.5, slots=slots)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    np.testing.assert_allclose(run.prices[:, 0], np.exp([0, 0, np.nan, 0, -0.5]))
    assert peak < 100_000


def test_neighbouring_floats_get_their_own_slots_when_there_are_enough():
    times = 0.75 + np.arange(200) * 2.0**-53
    run = ep.byzantine_pricing(bids(np.zeros(200), times), 1, 1, 0.5, slots=10**18)
    assert not np.isnan(run.prices).any()


def test_the_default_number_of_slots():
    assert default_slots(10, [5], 0.1) == 1000
    assert default_slots(3, [5], 0.3) == 30
    assert default_slots(3, [5], 0.2) == 46
    assert default_slots(3, [5, 100.5], 0.2) == 102
    assert default_slots(10**10, [5], 0.1) == 10**21
    requests = bids([1, 1, 1], [0, 0.99 / 46, 1.01 / 46])
    assert ep.byzantine_pricing(requests, 5, 1, 0.2).choices.tolist() == [0, -1, 0]


def test_no_price_depends_on_the_present_or_a_later_request():
    requests, *settings = random_case(0)
    cut = requests.n // 3
    values = requests.values * (np.arange(requests.n) < cut)[:, None]
    changed = ep.Requests(values, requests.consumption, requests.times)
    before, after = (ep.byzantine_pricing(r, *settings).prices for r in (requests, changed))
    np.testing.assert_array_equal(before[: cut + 1], after[: cut + 1])
    assert not np.array_equal(before, after, equal_nan=True)


def test_degenerate_markets():
    assert ep.byzantine_pricing(bids([3], [0.9]), 1, 3, 0.1).value == 3
    assert ep.byzantine_pricing(bids([3], [0.1]), 0, 3, 0.1).value == 0
    assert ep.byzantine_pricing(bids([0, 0], [0.1, 0.6]), 1, 0, 0.1).choices.tolist() == [-1, -1]


def test_huge_numbers_leave_prices_finite():
    requests = bids(np.full(3000, 1e300), np.arange(3000) / 3000)
    for budget, eps in [(1e300, 0.5), (3000, 0.5), (10, 1e-300)]:
        assert np.isfinite(ep.byzantine_pricing(requests, budget, 1e300, eps, 1e300).prices).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"requests": [1, 2]}, "pass a Requests"),
        ({"requests": bids([1], None)}, "no times"),
        ({"requests": bids([1], [1.0])}, r"\[0, 1\)"),
        ({"requests": bids([1], [-0.1])}, r"\[0, 1\)"),
        ({"requests": ep.Requests([[1]], [[[2]]], [0])}, "rescale"),
        ({"budgets": [1, 2]}, "budgets has 2"),
        ({"budgets": -1}, "negative"),
        ({"opt_estimate": -1}, "opt_estimate"),
        ({"opt_estimate": math.nan}, "opt_estimate"),
        ({"eps": 0}, "eps"),
        ({"eps": 0.6}, "eps"),
        ({"beta": 0.5}, "beta"),
        ({"slots": 0}, "slots"),
        ({"slots": 2.5}, "whole number"),
        ({"slots": math.inf}, "whole number"),
        ({"slots": 7}, "even"),
    ],
)
def test_bad_arguments_are_named(change, message):
    arguments = {"requests": bids([1], [0]), "budgets": 1, "opt_estimate": 1, "eps": 0.1}
    with pytest.raises(ValueError, match=message):
        ep.byzantine_pricing(**arguments | change)
