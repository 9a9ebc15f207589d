"""Lesson 13's labs show what its text says, from the settings at which it shows them."""

import numpy as np
import pytest

from tools.showings import shown

each_seed = pytest.mark.parametrize("seed", range(3))


def kiosk(words="", **more):
    return shown("13", "cost-of-a-stop").at(words, **more)


def queue(words="", **more):
    return shown("13", "growing-horizon").at(words, **more)


@each_seed
def test_a_stop_is_dear_only_on_a_large_budget(seed):
    dear, cheap = kiosk(seed=seed), kiosk("A cheap stop", seed=seed)
    assert dear.holds and 10 < dear.revenue < 11.5 and dear.run.stopped_at < 2000
    assert not cheap.holds and cheap.revenue < 5 and cheap.run.stopped_at is not None


@each_seed
@pytest.mark.parametrize(("words", "bid"), [("Lower the bid to 1,000", 1000), ("Priced out", 300)])
def test_a_lower_bid_halts_where_the_price_meets_it(words, bid, seed):
    run = kiosk(words, seed=seed).run
    assert run.stopped_at is None
    assert np.max(run.prices) == pytest.approx(bid, rel=0.06)


def test_inside_our_theorem_the_two_nearly_agree():
    data = queue()
    assert data.holds and data.source == "This course"
    assert abs(data.shares["Algorithm 1"][8].mean - data.shares["no horizon"][8].mean) < 0.01


@each_seed
def test_algorithm_1_leads_in_light_demand_and_trails_in_heavy(seed):
    theirs, ours = queue("Lower B to 1,000", seed=seed).shares.values()
    assert theirs[2].mean > ours[2].mean
    assert theirs[32].high < ours[32].low


@each_seed
def test_only_the_gentle_price_stops_on_a_small_budget(seed):
    data = queue("Make it fail", seed=seed)
    assert not data.holds
    assert data.stops == {"Algorithm 1": 0, "no horizon": 4}
    assert data.shares["no horizon"][8].mean < 0.1
