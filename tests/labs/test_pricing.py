"""The labs of lesson 02 show what the lesson says they do."""

import numpy as np
import pytest

from expricing_lite.exercises.pricing import late_excesses
from tools.showings import shown

SEEDS = pytest.mark.parametrize("seed", range(3))


def test_the_ferry():
    ferry = shown("02", "one-request-at-a-time")
    start = ferry.at()
    assert start.prices[:5].tolist() == [[4, 4], [8, 2], [4, 4], [2, 2], [4, 4]]
    assert start.run.prices == pytest.approx(start.prices[:-1])
    assert start.run.choices[:4].tolist() == [0, 1, -1, 2]
    assert "takes evening" in ferry.at("request 2").seen
    assert ferry.at("Start too high").prices[:6, 0].tolist() == [64, 32, 16, 8, 4, 8]
    fixed = ferry.at("Fail: prices never move")
    assert fixed.seen == "Request 6 sees 4 and 4, and takes morning. The sale stops for good."


@SEEDS
def test_the_whole_sale(seed):
    def at(words=""):
        return shown("02", "exponential-pricing", 1).at(words, seed=seed)

    def over_duals(data):
        middle = len(data.sale.prices) // 2
        return np.median(data.sale.prices[middle : middle + 1000], axis=0) / data.dual_prices

    usual, small, loose, wide = map(at, ("", "$B = 1{,}000$", r"$\varepsilon = 0.3$", "$m = 8$"))
    steps = [np.exp(data.sale.constants.rate[0]) for data in (usual, small, loose, wide)]
    assert steps == pytest.approx([1.02, 2.7, 1.01, 1.02], rel=0.005)
    assert [usual.share, small.share, loose.share] == pytest.approx([0.92, 0.8, 0.75], abs=0.012)
    assert over_duals(usual) == pytest.approx(1, abs=0.1)
    assert over_duals(wide) == pytest.approx(1, abs=0.1)
    moves = abs(np.log(over_duals(at("A rush"))))
    assert moves[0] > moves[1:].max() >= moves[1:].min() > 0.04
    linear = at("The linear rule")
    assert linear.share > usual.share - 0.04
    assert not linear.holds
    assert at("the capped rule, with a plan from one sample,").sale.stopped_at is not None


@pytest.mark.parametrize(
    ("name", "words", "holds", "stops", "low", "high"),
    [
        ("start-and-rate", "The paper's", True, False, 0.95, 1),
        ("start-and-rate", "down to $10^{-6}$", False, False, 0.95, 1.05),
        ("start-and-rate", "Sluggish", False, False, 0, 0.78),
        ("start-and-rate", "Jumpy", False, False, 0, 0.78),
        ("start-and-rate", "Fail: far too cheap", False, True, 0, 0.2),
        ("even-pacing", "Steady demand", True, False, 0.95, 1),
        ("even-pacing", "", False, False, 0, 0.7),
        ("even-pacing", "Make it fail", False, False, 0, 0.5),
        ("renormalised-prices", "The right sum", False, False, 1, 1.1),
        ("renormalised-prices", "above", False, False, 0, 0.67),
        ("renormalised-prices", "below", False, True, 0, 0.67),
        ("renormalised-prices", "Too high", False, False, 0, 0.4),
        ("renormalised-prices", "A generous cap", False, False, 0.98, 1),
        ("renormalised-prices", "Fail: a low cap", False, True, 0, 0.2),
    ],
)
@SEEDS
def test_one_change_at_a_time(name, words, holds, stops, low, high, seed):
    data = shown("02", name).at(words, seed=seed)
    assert (data.holds, data.sale.stopped_at is not None) == (holds, stops)
    assert low < data.changed < high
    assert 0.98 < data.paper < 1


@SEEDS
def test_the_late_excesses_answer_the_vote_and_the_first_exercise(seed):
    lab = shown("02", "start-and-rate")
    assert lab.at("down to $10^{-6}$", seed=seed).late_excess == pytest.approx(252, abs=2)
    assert lab.at("The paper's", seed=seed).late_excess == pytest.approx(-40, abs=2)
    assert lab.at("Sluggish", seed=seed).late_excess < -2000
    assert abs(lab.at("Jumpy", seed=seed).late_excess) < 2
    asked = [link.words for link in lab.links if " with " in link.words]
    assert late_excesses([lab.at(one, seed=seed).late_excess for one in asked]).status == "correct"
