"""Lesson 09's labs show what its text says, from the settings at which it shows them."""

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.instances.corruptions import raise_early_bids
from tools.showings import shown

each_seed = pytest.mark.parametrize("seed", range(3))


def bids(words="", **more):
    return shown("09", "raised-bids").at(words, **more)


def stop(words="", **more):
    return shown("09", "forced-stop").at(words, **more)


def price_during(data, first, last):
    """The first resource's median price in that share of the sale, in dual prices."""
    when = data.sale.requests / data.sale.n
    return np.median(data.sale.prices[(first < when) & (when < last), 0]) / data.dual_prices[0]


def test_the_lab_agrees_with_whole_runs_on_the_raised_requests():
    data, market = bids(budget=1000, height=1.5), ep.instances.stories.airline(1000, 2)
    lp = ep.configuration_lp(market)
    live = raise_early_bids(market.sample(1), lp.prices, 0.3, 0.5)
    fixed = ep.policies.rivals.fixed_prices(live, 1000, lp.prices)
    moving = ep.exponential_pricing(live, 1000, ep.exact_estimates(market, 0.1), 0.1)
    assert data.fixed[0][-1] == pytest.approx(fixed.value / lp.value)
    assert data.exponential[0][-1] == pytest.approx(moving.value / lp.value)


@each_seed
def test_fixed_prices_win_only_without_the_adversary(seed):
    clean, attacked = bids("No adversary", seed=seed), bids(seed=seed)
    assert clean.fixed[0][-1] > clean.exponential[0][-1]
    assert attacked.holds
    assert attacked.fixed[0][36] == attacked.fixed[0][-1] < attacked.exponential[0][-1] - 0.2
    assert attacked.exponential[0][-1] > clean.exponential[0][-1] - 0.01
    assert 1.01 < price_during(attacked, 0.02, 0.3) < 1.15


@each_seed
def test_higher_bids_hold_the_price_up_and_help_both_sellers(seed):
    data = bids("Higher bids", seed=seed)
    assert data.sale.prices[0, 0] > 10 * data.dual_prices[0]
    assert price_during(data, 0.02, 0.3) == pytest.approx(2, rel=0.03)
    assert price_during(data, 0.32, 1) < 1.15
    fixed, moving = (raised[-1] - clean[-1] for raised, clean in (data.fixed, data.exponential))
    assert fixed > moving > 0


@pytest.mark.parametrize("name", ["Force a stop", "Stop on a small budget"])
def test_the_stop_is_forced_and_paid_for(name):
    data = stop(name)
    assert data.sale.stopped_at < data.sale.n / 20
    assert data.paid[32] >= 10 / 0.3
    assert data.holds == (name == "Force a stop")


def test_multiplying_the_bids_adds_to_the_excess_until_the_run_stops():
    peaks = [stop(power=power).sale.excess.max() for power in (4, 8, 12, 16)]
    peaks.append(stop("At a power of 20").sale.excess.max())
    rate = 8 * np.log(40_000 / 0.3) / (0.3 * 5000)
    assert np.diff(peaks) == pytest.approx(np.log(10_000) / rate, abs=2)
    assert 0.9 * 750 < peaks[-1] < 750
    # The price on the line is 4L·(V/n)·(n/ε)⁴, about 10^21.3 dual prices.
    assert stop("at 24").stops == [24, 28, 32, 36]


def test_the_lab_brackets_exercise_1():
    assert stop("set ε = 0.05 and B = 60,000").stops == [32, 36]
