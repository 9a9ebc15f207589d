"""The labs of lesson 06 show what the lesson says that they show."""

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.instances.counted import seesaw
from expricing_lite.labs import partitioning as labs
from expricing_lite.labs.frame.motion import describe
from tools.showings import shown

each_seed = pytest.mark.parametrize("seed", range(3))


def main(words="", which=0, **more):
    return shown("06", "prices-under-a-learned-plan", which).at(words, **more)


def test_one_part_misses_either_way_and_earns_as_much_as_the_target():
    draws = [main(seed=seed) for seed in range(12)]
    assert draws[0].holds
    assert np.median([one.error for one in draws]) == pytest.approx(0.325, abs=0.02)
    assert 3 <= sum(one.planned[60] > one.due[60] for one in draws) <= 9
    assert min(min(one.earned, one.earned_ideally) for one in draws) > 0.9
    assert main("Another draw").error > 0.3
    for late in (one for one in draws if one.planned[60] == 0):
        morning = late.learned.prices[late.learned.requests < 40_000, 0]
        assert morning.min() == morning[0] > 10


@each_seed
def test_many_parts_close_the_gap_and_the_prices_agree_until_the_bags(seed):
    many = main("Many parts", seed=seed)
    assert many.error < 0.05
    for sale in many.learned, many.ideal:
        cakes = sale.prices[(sale.requests > 2000) & (sale.requests < 70_000), 0]
        assert np.quantile(cakes, [0.05, 0.95]) == pytest.approx(0.5, rel=0.15)


def test_parts_too_small_have_the_least_error_and_earn_least():
    names = "One part", "Many parts", "Parts too small"
    draws = [[main(name, 1, seed=seed) for name in names] for seed in range(5)]
    assert all(small.earned < min(one.earned, many.earned) - 0.1 for one, many, small in draws)
    assert sum(small.error < min(one.error, many.error) for one, many, small in draws) >= 4


@each_seed
def test_the_other_controls_bear_out_the_proof(seed):
    assert main("With one part and $B = 100{,}000$", 1, seed=seed).error > 0.3
    assert main("With $m = 1$ and one part", 1, seed=seed).error < 0.02
    assert main(market="rush", seed=seed).error < 0.02


def test_more_resources_widen_the_band_a_little():
    assert 1 < main("With $m = 8$", 1).band / main("", 1).band < 1.15


def test_the_main_lab_is_the_packages_algorithm():
    bakery = seesaw(256).instance
    plan = ep.learn_estimates(bakery.sample(0), 256, 0.1, parts=4).consumption
    estimates = ep.Estimates(ep.configuration_lp(bakery).value, plan)
    run = ep.exponential_pricing(bakery.sample(1), 256, estimates, 0.1)
    assert labs.main.data(budget=256, parts=4).learned.value[-1] == pytest.approx(run.value, abs=5)


def test_play_reads_out_both_prices():
    prices, _ = describe(labs.main.canvas().axes)
    assert [line["label"] for line in prices["lines"]] == ["plan", "target"]


@each_seed
def test_the_error_falls_like_the_root_of_the_parts_shuffled_or_not(seed):
    band = shown("06", "plans-in-the-band")
    words = "One part", "Many parts", "make the 256 parts contiguous"
    one, many, blocks = (band.at(each, seed=seed).errors.mean() for each in words)
    assert many == pytest.approx(0.02, abs=0.005)
    assert one / many == pytest.approx(16, rel=0.3)
    assert blocks < many


@each_seed
def test_only_the_copied_rule_leaves_the_band(seed):
    band = shown("06", "plans-in-the-band", 1)
    copied, own = band.at(seed=seed), band.at("Ties, own rule", seed=seed)
    assert (copied.holds, own.holds) == (False, True)
    assert copied.outside > 90
    assert own.outside == 0


@pytest.mark.parametrize(
    ("few", "many", "factor"),
    [("4", "64", 4), ("4 random", "64 random", 1), ("4 contiguous", "64 contiguous", 2.5)],
)
def test_the_factors_of_exercise_1(few, many, factor):
    band = shown("06", "plans-in-the-band", 1)
    assert band.at(few).errors.mean() / band.at(many).errors.mean() == pytest.approx(factor, 0.15)


@each_seed
@pytest.mark.parametrize(
    ("preset", "hypothesis", "follower", "low", "high"),
    [
        ("", True, True, 0.965, 0.975),
        ("The follower fails", False, False, 0.75, 1),
        ("Fail: tiny parts", False, False, 0, 0.4),
        ("Fail: contiguous", False, False, 0.585, 0.595),
    ],
)
def test_the_two_margins(preset, hypothesis, follower, low, high, seed):
    found = shown("06", "two-margins").at(preset, seed=seed)
    assert found.holds == hypothesis == (found.uneven == 0)
    assert (found.follower.mean >= 0.6) == follower
    assert low < found.merged.mean < high


@each_seed
def test_the_theorem_at_full_size_has_slack_but_not_without_end(seed):
    lab = shown("06", "the-theorem-at-full-size")
    full, spent, failed = (lab.at(w, seed=seed) for w in ("", "Spend the slack", "Make it fail"))
    assert (full.holds, spent.holds, failed.holds) == (True, False, False)
    assert full.within == 1
    assert spent.within > 0.9
    assert spent.value.low > 0.9
    assert failed.within < 0.5
