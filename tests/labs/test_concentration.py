"""The presets of lesson 12 do what their names and the prose say."""

import math

import pytest

from expricing_lite.labs import concentration as labs
from expricing_lite.theory import concentration as theory


def preset(lab, name):
    return lab.data(**lab.presets[name])


def test_hoeffdings_steepness_beats_a_flat_and_a_steep_one():
    tilts = [preset(labs.exponential_trick, name) for name in labs.exponential_trick.presets]
    flat, chosen, steep = (tilt.markov(tilt.s) for tilt in tilts)
    direct = sum(math.comb(40, k) * math.exp(0.8 * (k - 28)) for k in range(41)) / 2**40
    assert chosen == pytest.approx(direct)
    assert tilts[1].exact < chosen < math.exp(-3.2) < min(flat, steep)


def test_neither_bound_is_always_better():
    fair, rare = preset(labs.coins, "Fair coins"), preset(labs.coins, "Rare buyers")
    assert fair.exact(40) < fair.hoeffding(40) < fair.bernstein(40)
    assert rare.exact(40) < rare.bernstein(40) < rare.hoeffding(40)


def test_groups_break_both_bounds():
    rare, fair = (
        preset(labs.coins, "Make it fail"),
        labs.coins.data(requests=1000, expected=500, together=10),
    )
    assert not labs.coins.verdict(rare).holds
    assert rare.exact(40) > rare.bernstein(40)
    assert fair.exact(40) > fair.hoeffding(40)


def test_a_stretch_breaks_theorem_a3():
    subset, stretch = labs.urn.data(), preset(labs.urn, "Make it fail")
    assert theory.both_tails(subset.t, subset.distribution) < 0.01
    assert theory.both_tails(stretch.t, stretch.distribution) > 0.5
    assert not labs.urn.verdict(stretch).holds
