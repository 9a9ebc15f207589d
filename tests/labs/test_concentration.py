"""Lesson 12's labs show what its text says, from the settings at which it shows them."""

import math

import numpy as np
import pytest

from tools.showings import shown


def coins(words=""):
    return shown("12", "hoeffding-and-bernstein").at(words)


def urn(words=""):
    return shown("12", "without-replacement").at(words)


def test_hoeffdings_steepness_beats_a_flat_and_a_steep_one():
    trick = shown("12", "exponential-trick")
    flat, chosen, steep = map(trick.at, ["Too flat", "Hoeffding's s", "Too steep"])
    direct = 2**-40 * math.exp(-0.8 * 28) * (1 + math.exp(0.8)) ** 40
    assert chosen.mean == pytest.approx(direct)
    assert chosen.exact < chosen.mean < math.exp(-3.2) < min(flat.mean, steep.mean)
    assert chosen.mean < min(trick.at(s=0.7).mean, trick.at(s=0.9).mean)


def test_the_exact_margin_is_the_first_whose_tail_is_under_the_risk():
    for data in coins(), coins("Make it fail"):
        assert data.margins[0] == np.argmax(data.tails[0] <= 0.01)


def test_only_hoeffdings_margin_grows_with_the_visitors():
    assert coins("Rare buyers").margins / coins().margins == pytest.approx([1, 10, 1], rel=0.05)


def test_with_fair_coins_hoeffding_wins_narrowly():
    exact, hoeffding, bernstein = coins("Fair coins").margins
    assert exact < hoeffding < bernstein < 1.1 * hoeffding


def test_groups_break_both_bounds():
    rare, fair = coins("Make it fail"), coins("1,000 fair coins in groups of ten")
    assert not rare.holds
    assert rare.tails[0][40] > 100 * rare.tails[2][40]
    assert fair.tails[0][40] > fair.tails[1][40]


def test_the_factor_of_exercise_1():
    factor = coins("test it with groups of 20").margins[0] / coins().margins[0]
    assert factor == pytest.approx(math.sqrt(20), rel=0.1)


def test_replacement_hardly_matters_to_a_small_sample_and_the_whole_list_is_not_random():
    chances = urn("A small sample").chances
    assert chances @ (np.arange(51) - 15) ** 2 == pytest.approx(50 * 0.3 * 0.7, rel=0.06)
    assert urn("Raise v to the whole list").chances[300] == pytest.approx(1)


def test_a_stretch_breaks_theorem_a3():
    subset, stretch = urn(), urn("Make it fail")
    assert subset.holds and subset.risk < 0.01
    assert not stretch.holds and stretch.risk > 0.5
    assert stretch.chances[0] > 0.4
