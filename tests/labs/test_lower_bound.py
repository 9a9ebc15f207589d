"""Lesson 10's labs show what its text and speaker notes say."""

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.labs import lower_bound as labs
from expricing_lite.labs.frame import motion
from tools.showings import shown

MAIN = "prices-on-the-hard-instance"


def test_the_opening_lab_follows_the_root_of_log_m_over_b():
    lab = shown("10", MAIN)
    start, fewer, more = (lab.at(w).least for w in ("", "Lower B to 1,200", "then raise m to 16"))
    assert (fewer / start, more / fewer) == pytest.approx((4, 2), rel=0.05)


def test_the_least_loss_rises_with_a_lower_b_and_a_higher_m():
    lab = shown("10", MAIN, 1)
    assert lab.at().least < lab.at("lower B to 300").least < lab.at("also raise m to 16").least


@pytest.mark.parametrize("seed", range(3))
def test_the_loss_follows_eps_until_it_is_too_small(seed):
    lab = shown("10", MAIN, 1)
    words = "", "lower ε to 0.05", "at ε = 0.02", "ε too small"
    start, lower, best, small = (lab.at(each, seed=seed) for each in words)
    assert (start.lost, lower.lost) == pytest.approx((0.2, 0.05), rel=0.15)
    assert small.lost > max(best.lost, 0.03)
    assert min(start.lost, lower.lost, best.lost) > 50 * start.least
    assert np.mean(start.asked < 1) == 0
    assert np.mean(small.asked < 1) > 0.03

    early, later, last = np.split(start.asked, [240, 240 + 2 * 19_200])
    assert early.min() > 20
    assert (np.median(later), np.median(last)) == pytest.approx((3, 4), rel=0.03)


def test_the_preset_is_inside_corollary_2_4():
    sale = shown("10", MAIN, 1).at("Inside Corollary 2.4")
    assert sale.budget >= 32 * np.log(len(sale.asked) * 8 / 0.1) / 0.1**2
    assert sale.lost == pytest.approx(0.1, abs=0.01)


@pytest.mark.parametrize(("m", "budget"), [(2, 49), (4, 50), (8, 48), (16, 36)])
def test_the_main_lab_takes_the_nearest_size_and_loses_what_a_program_says(m, budget):
    sale, bits = labs.main.data(budget=48, m=m, eps=0.5, seed=1), m.bit_length() - 1
    assert sale.budget == budget
    requests = ep.instances.hard.hard_instance(bits, budget).sample(1)
    estimates = ep.theory.lower_bound.even_estimates(bits, budget, 0.5)
    earned = ep.exponential_pricing(requests, budget, estimates, 0.5).value
    best = ep.hindsight(requests, budget, integer=True).value
    assert sale.lost == pytest.approx(
        (best - earned) / ep.lower_bound_values(bits, budget).hindsight
    )


def test_play_reads_out_the_price_and_pin_keeps_two_dots():
    prices, losses = motion.describe(labs.main.canvas(budget=300).axes)
    assert [line["label"] for line in prices["lines"]] == ["price"]
    assert [line["dots"] for line in losses["lines"]] == [True, True]


def test_a_round_loses_what_sorting_the_buyers_says():
    play = labs.game.data(bits=8, flips=3)
    for gap, loss in zip(play.gaps[-1], play.lost[-1], strict=True):
        later = [3] * (100 - gap) + [1] * (100 + gap)
        assert loss == sum(sorted(later + [2] * 10)[-100:]) - 2 * 5 - sum(later[:95])


def test_the_game_hides_that_accepting_none_is_best():
    game = shown("10", "two-stage-game")
    assert "expectation" not in game.at("q = 3").seen
    assert "expectation" in game.at("show the answer").seen
    none, three, every = (game.at(w).expected for w in ("Accept none", "q = 3", "Accept all"))
    assert round(none, 1) == 2.6
    assert none < three < every


def test_the_tails_at_both_ends():
    tails = shown("10", "binomial-tails")
    assert tails.at("The worst N").tail == pytest.approx(0.25)
    assert tails.at("A large N").tail == pytest.approx(0.39, abs=0.005)


def test_no_other_lane_can_make_room_for_one_that_borrows():
    lab = shown("10", "common-item")
    words = "", "serving none of type A in the other lanes", *labs.common_item.presets
    found = [(lab.at(each).common, lab.at(each).over) for each in words]
    assert found == [("001", 2), ("001", 2), ("000", 0), ("100", 3), ("101", 4)]


def test_two_items_break_the_theorem():
    lab = shown("10", "lower-bound")
    start, whole, broken = lab.at(), lab.at("Many items"), lab.at("Make it fail")
    assert whole.best.loss / start.best.loss == pytest.approx(4096 / 4)
    assert broken.best.share_lost < 0.001 * whole.best.eps < whole.best.share_lost
    assert whole.holds
    assert not broken.holds


def test_the_settings_of_exercise_1():
    lab = shown("10", "lower-bound")
    few, many = lab.at("z = 1 and √N = 12"), lab.at("z = 16 and √N = 3")
    assert many.best.share_lost / few.best.share_lost == pytest.approx(4, rel=0.02)
