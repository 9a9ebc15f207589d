"""The labs of lesson 07 show what the lesson says that they show."""

import pytest

import expricing_lite as ep
from expricing_lite.instances.stories import ads
from expricing_lite.labs import one_sample as labs
from tools.showings import shown

each_seed = pytest.mark.parametrize("seed", range(3))


@pytest.mark.parametrize("shape", ["heavy tail", "jackpot", "whole numbers", "all equal"])
def test_the_estimate_lies_between_the_thresholds(shape):
    for seed in range(5):
        found = shown("07", "order-statistic").at(shape=shape, seed=seed)
        assert found.holds
        assert found.lower <= found.estimate <= found.upper <= found.opt
        assert shape != "heavy tail" or found.estimate < found.opt / 100


def test_each_dropped_hypothesis_breaks_the_claim():
    lab = shown("07", "order-statistic")
    assert lab.at("Too deep").failure > 0.99
    assert lab.at("Nothing fits").failure > 0.99
    top, strict = lab.at("At rank 1"), lab.at("Take the maximum")
    assert top.failure == pytest.approx(0.09, abs=0.005)
    assert strict.failure == pytest.approx(top.failure, abs=1e-6)
    assert not strict.holds


def test_a_short_sample_gives_an_estimate_of_zero():
    assert labs.estimate.data(n=20).estimate == 0


@pytest.mark.parametrize("power", [-20, 0, 30])
def test_the_excess_settles_where_predicted(power):
    found = labs.wrong_opt.data(power=power)
    assert found.sale.excess[60:].mean() == pytest.approx(found.settled, abs=3)


@each_seed
def test_a_low_estimate_is_free_until_the_cliff_and_beta_removes_the_cliff(seed):
    lab = shown("07", "wrong-opt")
    true, low = lab.at(seed=seed), lab.at("Move the first slider to −10", seed=seed)
    assert 0.9 < true.share <= low.share
    assert low.settled > true.settled
    high = lab.at("An estimate that is $10^{30}$ times too large", seed=seed)
    assert 0.02 < true.share - high.share < 0.08
    fallen, rescued = lab.at("Make it fail", seed=seed), lab.at("Rescue it with β", seed=seed)
    assert fallen.sale.stopped_at is not None
    assert rescued.sale.stopped_at is None
    assert rescued.share > 0.9


def test_only_a_good_estimate_on_a_large_budget_is_inside_the_theorem():
    lab = shown("07", "wrong-opt")
    assert [power for power in (-10, -2, 0, 2) if lab.at(power=power).holds] == [-2, 0]
    assert not lab.at(budget=5000).holds


@each_seed
def test_the_opening_sale_loses_nothing_by_an_estimate_thousands_of_times_too_small(seed):
    lab = shown("07", "one-sample-pipeline")
    for words in "", "$m = 8$":
        found = lab.at(words, seed=seed)
        assert found.estimate < found.hindsight / 10_000
        assert found.shares["both"] == pytest.approx(found.shares["none"], abs=0.01)
        learned, known = (found.sales[name].prices[:, 0] for name in ("both", "none"))
        assert learned[0] < known[0] / 10_000
        late = slice(len(known) // 2, None)
        assert learned[late].mean() == pytest.approx(known[late].mean(), rel=0.05)


@each_seed
def test_the_gap_is_due_to_the_plan_and_not_to_opt_or_the_parts(seed):
    lab = shown("07", "one-sample-pipeline", 1)
    large, small = lab.at(seed=seed).shares, lab.at("Lower B to 3,000", seed=seed).shares
    assert max(large.values()) - min(large.values()) < 0.01
    assert small["Opt"] >= small["none"] > small["plan"] + 0.015
    in_parts = lab.at("64 parts at $B = 3{,}000$", seed=seed).shares
    assert in_parts["both"] == pytest.approx(small["both"], abs=0.01)


@each_seed
@pytest.mark.parametrize("budget", [3000, 60_000])
def test_quantities_matter_and_values_only_move_the_starting_price(budget, seed):
    lab = shown("07", "one-sample-pipeline")
    true, values, order, demand = (
        lab.at(words, budget=budget, seed=seed)
        for words in ("", "Wrong values", "Wrong order", "Make it fail")
    )
    starts = [found.sales["both"].prices[0, 0] for found in (true, values)]
    assert starts[1] == pytest.approx(starts[0] / 1000)
    assert values.shares["both"] == pytest.approx(true.shares["both"], abs=0.005)
    assert 0.02 < true.shares["both"] - order.shares["both"] < 0.08
    assert demand.shares["both"] < true.shares["both"] / 2


def test_wrong_values_keeps_the_showings_budget():
    assert "B = 60,000" in shown("07", "one-sample-pipeline").at("Wrong values").hypothesis


@pytest.mark.parametrize("parts", [1, 4])
def test_the_pipeline_is_the_packages_algorithm(parts):
    market = ads(1000, 3)
    live, estimates = market.sample(1), ep.learn_estimates(market.sample(0), 1000, 0.1, parts)
    share = (
        ep.exponential_pricing(live, 1000, estimates, 0.1).value / ep.hindsight(live, 1000).value
    )
    found = labs.pipeline.data(budget=1000, parts=parts)
    assert found.estimate == estimates.opt
    assert found.shares["both"] == pytest.approx(share, abs=0.002)
