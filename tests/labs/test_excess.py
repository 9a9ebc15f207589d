"""What lesson 04 says that its labs will show, from each showing's own settings."""

import math

import pytest

import expricing_lite as ep
from expricing_lite.instances.kiosk import Kiosk
from expricing_lite.labs.excess import fire, two_tests
from expricing_lite.theory.excess import excess_ceiling
from expricing_lite.theory.good_estimates import budget_needed
from tools.showings import shown

each_seed = pytest.mark.parametrize("seed", range(3))


def test_the_lab_finds_the_peak_and_the_ceiling_of_a_whole_run():
    kiosk = Kiosk(8000, 300, 1e30, m=2)
    live, estimates = kiosk.instance.sample(1), kiosk.estimates(0.25)
    run = ep.exponential_pricing(live, 8000, estimates, 0.25)
    sides = excess_ceiling(live, run, estimates, 8000, 0.25)
    seen = fire.data(burst=300, height=30, m=2)
    assert (seen.peak, seen.ceiling) == pytest.approx((sides.left, sides.right))


@each_seed
def test_the_opening_burst_is_low_and_stalls_inside_the_lemma(seed):
    lab = shown("04", "excess-allocation")
    assert lab.start["budget"] >= budget_needed(35_000, 1, lab.start["eps"])
    opening, closer = lab.at(seed=seed), lab.at("Lower ε to 0.1", seed=seed)
    assert opening.holds and (opening.high, opening.line) == (0, 1000)
    assert opening.peak < opening.line / 4
    assert closer.peak < closer.ceiling < closer.line < opening.line


@each_seed
@pytest.mark.parametrize(
    ("words", "holds", "stops"),
    [
        ("", True, False),
        ("Many low bids", True, False),
        ("A few high bids", True, False),
        ("Many high bids", False, True),
        ("40 bids of 10³⁰ at B = 200", False, True),
        ("the same bids at ε = 0.05", False, True),
        ("an empty plan", True, False),
        ("an estimate that is 10¹⁴ times too low", False, False),
        ("10²⁰ times", False, True),
    ],
)
def test_what_stops_the_sale(words, holds, stops, seed):
    sale = shown("04", "excess-allocation", 1).at(words, seed=seed)
    assert (sale.holds, sale.stopped) == (holds, stops)
    assert sale.peak <= sale.ceiling


@each_seed
def test_where_a_burst_stalls(seed):
    def at(words):
        return shown("04", "excess-allocation", 1).at(words, seed=seed)

    assert at("the same with m = 4").peak < at("3,000 bids of 10¹⁶").peak < 125
    sales = map(at, ["test your answer in the lab", "with B = 20,000"])
    assert [sale.peak / sale.line for sale in sales] == pytest.approx([0.70, 0.65], abs=0.01)
    capped = at("the opening burst, with the capped rule")
    assert capped.stopped and capped.high == 0 and "nothing" in capped.promise


@each_seed
def test_how_often_the_sale_stops(seed):
    lab = shown("04", "excess-frequency")
    shares = lab.at(seed=seed).shares
    assert shares[0.03].mean > 0.9 and shares[0.05].mean > 0.5 > shares[0.07].mean
    assert shares[0.3].mean == 0
    reached = lab.at("The bound is reached", seed=seed)
    assert 0.3 in reached.inside and reached.shares[0.3].mean == 0.3


def test_a_large_burst_breaks_the_bound_everywhere():
    found = shown("04", "excess-frequency").at("Make it fail")
    assert not found.holds
    assert all(interval.low > eps for eps, interval in found.shares.items())


@pytest.mark.parametrize(
    ("words", "gentle", "steep"),
    [
        ("", True, True),
        ("Passes both", True, True),
        ("Too steep", False, True),
        ("Too flat", True, False),
        ("Fails both", False, False),
        ("The slow tail", False, False),
        ("it fails both tests", False, False),
    ],
)
def test_the_two_tests(words, gentle, steep):
    verdict = shown("04", "why-exponential").at(words)
    assert (verdict.gentle, verdict.steep) == (gentle, steep)


def test_the_exponential_at_twice_the_rate_passes_both():
    verdict = two_tests.data(rule=lambda x: math.exp(2 * x))
    assert verdict.gentle and verdict.steep
