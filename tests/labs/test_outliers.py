"""Lesson 08's labs show what its text says, from the settings at which it shows them."""

import numpy as np
import pytest

from tools.showings import shown

each_seed = pytest.mark.parametrize("seed", range(3))


def main(words="", **more):
    return shown("08", "outliers").at(words, **more)


def overspending(words="", **more):
    return shown("08", "outliers-overspending").at(words, **more)


def conflicts(words="", **more):
    return shown("08", "outliers-conflicts").at(words, **more)


def drift(words="", **more):
    return shown("08", "outliers-drift").at(words, **more)


@pytest.mark.parametrize(
    ("lab", "inside"),
    [
        (main, "Inside the theorem"),
        (overspending, "Sure to fit"),
        (conflicts, "Inside the lemma"),
        (drift, "Inside the lemma"),
    ],
)
def test_the_hypothesis_holds_where_a_preset_says_so(lab, inside):
    assert lab(inside).holds and not lab("Make it fail").holds


@each_seed
def test_poison_fools_only_the_rival(seed):
    poisoned, clean = main(seed=seed), main("No reds", seed=seed)
    assert poisoned.value > 0.8 and poisoned.rival < 0.05 and clean.rival > 0.85
    few = main("raise the share of reds to 0.05", seed=seed)
    assert few.rival == pytest.approx(clean.rival / 2, abs=0.03)
    assert main("lowering ε to 0.05", seed=seed).value > clean.value + 0.1

    flooded = main("A flood", seed=seed)
    assert (flooded.rival, flooded.value) == pytest.approx((clean.rival, clean.value), abs=0.005)


@each_seed
def test_the_rival_wins_a_burst_and_a_flood_on_a_small_budget(seed):
    flooded, burst = main("Make it fail", seed=seed), main("a burst", seed=seed)
    assert flooded.value < min(flooded.rival, 0.65)
    assert burst.rival > 10 * burst.value > 10


@each_seed
def test_the_price_opens_by_falling_or_by_a_climb_that_m_and_beta_lengthen(seed):
    falling = main(seed=seed).opening
    assert falling[0] > 4 * falling[-1]
    links = ["A climb", "raising m to 4", "raising β to 10,000"]
    openings = [main(words, seed=seed).opening for words in links]
    usual, *longer = ((prices > 0.5).argmax() / len(prices) for prices in openings)
    assert min(longer) > 2 * usual > 0.2


@each_seed
def test_a_forced_break_lasts_until_the_restart(seed):
    data = main("Force a break", seed=seed)
    # The reds, a fifth of the 187,500 requests, come at time 0.2; the greens come evenly.
    assert (data.broke_at / 187_500, data.half) == pytest.approx((0.16, 0.6), abs=0.005)
    early, late, end = np.interp([0.18, 0.59, 1], np.linspace(0, 1, 121), data.earned[1])
    assert early == late < end - 0.4


@each_seed
def test_the_extra_units_of_exercise_1(seed):
    good = main("take no reds, m = 2, ε = 0.1 and B = 5,000", seed=seed)
    poor = main("test it at β = 100", seed=seed)
    assert poor.units - good.units == pytest.approx(2 * np.log(100) / 0.1, abs=3)
    assert poor.value > good.value
    small = [main("test it at β = 100", budget=500, beta=beta, seed=seed) for beta in (1, 100)]
    assert small[1].value < small[0].value


def test_the_rival_solves_its_lp_beside_bids_far_past_the_cap():
    assert main("Force a break", m=4).rival > 1


@each_seed
def test_as_printed_it_overspends_in_two_climbs(seed):
    data = overspending(seed=seed)
    assert data.printed[-1] > 1.5 and data.checked[-1] == 1
    tenths = np.diff(data.printed[::20])
    assert min(tenths[0], tenths[5]) > 1.5 * max(tenths[4], tenths[9])
    assert overspending("Sure to fit", seed=seed).printed[-1] < 1


def test_twice_the_requests_need_four_times_the_slots():
    assert conflicts().chance > 0.98
    assert sum(conflicts(seed=seed).unheard > 0 for seed in range(5)) >= 4
    assert conflicts("Raise T to 2,048").chance < 0.1 < conflicts(slots=1024).chance
    assert conflicts("Set n to 32 there").chance > conflicts(n=32, slots=4096).chance > 0.1
    assert conflicts("T must now reach 8,192").chance < 0.1


def test_the_danger_comes_late_and_later_on_a_larger_budget():
    chances, larger = drift().chances, drift("Raise B to 5,000").chances
    assert chances[:50].max() < 0.01 and chances[90:].min() > 0.1
    assert (larger > 0.01).argmax() > (chances > 0.01).argmax() + 30
    assert drift("Make it fail").chances[:50].max() > 0.1
    assert drift("Inside the lemma").averages[0].max() < 1.2  # the line is at 0.85/0.4


def test_the_simulated_drift_matches_the_exact_chance():
    draws = [drift(budget=50, seed=seed) for seed in range(12)]
    straight, _, second_half = (
        np.vstack(a) for a in zip(*(d.averages for d in draws), strict=True)
    )
    chances, line = draws[0].chances, 0.95 / 0.8
    assert (straight[:, 90] > line).mean() == pytest.approx(chances[90], abs=0.09)
    assert (second_half[:, 40] > line).mean() == pytest.approx(chances[40], abs=0.05)
