"""Lesson 09's labs show what the lesson says they do."""

import pytest

from expricing_lite.labs.augmentations import forced_stop, raised_bids


def preset(lab, name):
    return lab.data(**lab.presets[name])


def test_fixed_prices_win_only_without_the_adversary():
    clean, attacked = preset(raised_bids, "No adversary"), preset(raised_bids, "Inside the theorem")
    assert clean.fixed.value[-1] == pytest.approx(clean.fixed.clean_value)
    assert clean.fixed.value[-1] > clean.exponential.value[-1]
    assert raised_bids.verdict(attacked).holds
    assert attacked.fixed.value[-1] < attacked.exponential.value[-1] - 0.2
    assert attacked.exponential.value[-1] > attacked.exponential.clean_value - 0.01


def test_higher_bids_help_both_sellers():
    attack = preset(raised_bids, "Higher bids")
    for outcome in (attack.fixed, attack.exponential):
        assert outcome.value[-1] > outcome.clean_value


@pytest.mark.parametrize("name", forced_stop.presets)
def test_the_stop_is_forced_and_paid_for(name):
    bursts = preset(forced_stop, name)
    run = bursts.runs[bursts.power]
    assert run.stopped_at is not None
    assert run.revenue >= 10 / bursts.eps
    assert forced_stop.verdict(bursts).holds == (name == "Stop inside the theorem")
