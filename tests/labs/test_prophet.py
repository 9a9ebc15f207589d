"""Lesson 14's labs show what its text says, from the settings at which it shows them."""

import numpy as np
import pytest

from tools.showings import shown


def units(words="", **more):
    return shown("14", "many-units").at(words, **more)


def test_the_value_stays_above_the_floor_and_a_half_is_nearly_tight():
    item, prices = shown("14", "one-item-one-price"), np.linspace(0, 1.2, 241)
    assert (item.at().values >= np.minimum(prices, 1 - prices)).all()
    assert item.at("Nearly tight").values.max() == pytest.approx(1 / 1.9)


def test_raises_leave_only_the_first_buyers_value_unless_the_price_is_high():
    item = shown("14", "one-item-one-price", 1)
    assert item.at("Given away").value == pytest.approx(1)
    assert item.at().value == pytest.approx(0.05 / (1 - 0.95**10))
    assert item.at("Robbed by raises").value == pytest.approx(1 / 8, abs=0.001)
    assert item.at("raise the price to 0.5").value > 0.5


def test_four_times_the_units_halve_both_shortfalls():
    seen = [units(words) for words in ("", "to 64", "to 256")]
    assert [round(1 - data.best, 3) for data in seen] == [0.065, 0.033, 0.017]
    assert [(1 - data.sample) / (1 - data.best) for data in seen] == pytest.approx(
        [2] * 3, abs=0.05
    )


def test_one_sample_gains_slowly_on_rare_long_shots():
    few, many = units("With p = 0.01"), units("With p = 0.01", budget=256)
    assert 1 < (1 - few.sample) / (1 - many.sample) < 2


@pytest.mark.parametrize("budget", [1, 16, 256])
@pytest.mark.parametrize("chance", [0.01, 0.75])
def test_the_shares_respect_the_cited_guarantees(budget, chance):
    data = units(budget=budget, chance=chance)
    assert data.best >= max(data.floor, data.sample) and data.sample >= 0.5 - 1e-12
