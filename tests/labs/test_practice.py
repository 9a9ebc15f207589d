"""What lesson 11 says of its labs, at the settings that it shows."""

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.instances.hotel import hotel
from expricing_lite.labs import scoreboard
from expricing_lite.labs.frame import Lab
from expricing_lite.policies.compare import Comparison
from expricing_lite.policies.lineup import PAPER, TUNED
from expricing_lite.theory.practice import standing
from tests.labs.test_sweep import layout_faults
from tools.showings import shown


def drawn(shares):
    return scoreboard.picture_of(Comparison(shares, np.ones(3))).canvas()


def test_the_picture_has_the_intervals_and_plain_names():
    shares = {"$a_b^$": np.array([0.5, 0.7, 0.9]), "<b>": np.array([0.49, 0.68, 0.87])}
    canvas = drawn(shares)
    assert canvas.picture("png")  # as mathtext, the first name would raise
    left, right = canvas.axes
    assert [text.get_text() for text in left.texts] == ["$a_b^$", "0.700", "<b>", "0.680"]
    # Student's t with two degrees of freedom is 4.303, and 4.303 / √3 = 2.484.
    assert left.lines[0].get_xdata() == pytest.approx([0.7 - 0.4968, 0.7 + 0.4968], abs=1e-3)
    assert right.lines[-1].get_xdata() == pytest.approx([-0.00484, 0.04484], abs=1e-4)


def test_many_long_names_still_fit():
    canvas = drawn({f"{i} is a policy with a long name": np.full(3, i / 20) for i in range(20)})
    assert not layout_faults(canvas)
    assert canvas.axes[0].get_title().endswith("best 14 of 20")


def test_one_call_shows_the_picture_and_returns_the_table(monkeypatch):
    pictured = []
    monkeypatch.setattr(Lab, "show", lambda lab: pictured.append(lab.canvas()))
    log = ep.Requests([[1], [3]], np.ones((2, 1, 1)))
    result = scoreboard.compare({"mine": lambda *_: [0, -1]}, (log, log), 1)
    assert [text.get_text() for text in pictured[0].axes[0].texts] == ["mine", "0.333"]
    assert result.mean("mine") == pytest.approx(1 / 3)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1])
def test_who_falls_for_raised_bids(seed):
    contest = shown("11", "contest")
    raised, clean = (contest.at(words, seed=seed).result for words in ("", "the clean world"))
    loss = {name: clean.mean(name) - raised.mean(name) for name in clean.shares}
    assert min(loss["fixed dual prices"], loss["Hedge prices"], loss["LP rounding"]) > 0.1
    assert max(loss["descent, even pace"], loss["descent, sample's pace"]) < 0.02
    assert min(raised.shares, key=raised.mean) == PAPER
    lost = contest.at("Make the variant lose", seed=seed).result
    assert standing(lost, TUNED) == ("behind", "descent, even pace")


@pytest.mark.slow
def test_who_does_not_notice_a_stale_sample():
    contest = shown("11", "contest")
    clean, low = (contest.at(x).result for x in ("the clean world", "the sample that is 30% low"))
    unmoved = {name for name in low.shares if abs(low.mean(name) - clean.mean(name)) < 0.005}
    assert unmoved == {"first come, first served", "learn, then price", "LP rounding", PAPER}


def test_the_hotel_picture_is_the_run():
    sample, live = hotel()
    run, summer = ep.tuned_pricing(live, 120, sample), shown("11", "hotel-prices").at()
    last_by_day_0 = np.flatnonzero(live.times <= 0)[-1]
    assert (summer.prices[330] == run.prices[last_by_day_0, :56]).all()
    assert (summer.rooms[-1] == run.consumption.sum(axis=0)[:56]).all()
    assert summer.source == "This course"


def test_the_papers_prices_are_a_switch_and_scarce_rooms_are_dear():
    words = "", "The paper's constants", "Scarce rooms"
    ours, papers, scarce = (shown("11", "hotel-prices").at(each).prices for each in words)
    assert np.mean((papers > 20) & (papers < 400)) < 0.05
    assert np.mean((ours > 20) & (ours < 400)) > 0.6
    assert np.nanmedian(scarce) > np.nanmedian(ours)


def test_the_price_settles_at_step_3_and_step_2_helps_the_airline_only():
    ladder = shown("11", "ladder")
    second, third = ladder.at("step 2"), ladder.at("step 3")
    assert np.mean(abs(np.log2(second.price)) < 1) < 0.05
    assert np.mean(abs(np.log2(third.price)) < 1) > 0.95
    assert abs(second.gains[2]) < 0.01 < min(second.gains[[1, 3]])
    assert np.nanargmax(third.gains) == 3
    assert ladder.at("The airline").gains[2] > 0.1


def test_doubt_pays_when_the_sample_is_wrong_and_costs_little_when_it_is_right():
    wrong, right, unforeseen = (
        [shown("11", "forecasts").at(words, seed=seed) for seed in range(5)]
        for words in ("", "The sample is right", "Nobody saw it coming")
    )
    for sale in wrong:
        assert sale.shares[1] - sale.shares[0] > 0.2
        assert sale.prices[0][-1] < 1  # step 6 ends by giving seats away
        assert sale.weights[-1, 0] < 0.01
    assert np.median([sale.shares[0] - sale.shares[1] for sale in right]) < 0.005
    assert all(sale.weights[-1].argmax() == 0 for sale in right)
    assert max(sale.shares.max() for sale in unforeseen) < min(sale.shares.min() for sale in right)


def test_sliding_finds_the_day_and_the_clock_sells_more():
    windows, seeds = shown("11", "windows"), range(5)
    for words, day in ("", 6), ("day 4", 4):
        by_position, slid = day == np.array([windows.at(words, seed=s).thought for s in seeds]).T
        assert by_position.mean() < 0.5 < slid.mean()
    for seed in seeds:
        hidden, read = windows.at(seed=seed), windows.at("Read the clock", seed=seed)
        assert hidden.shares[0] < hidden.shares[1] < read.shares[1]
        assert hidden.sold[1].sum() < read.sold[1].sum()
