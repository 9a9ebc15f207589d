"""Lesson 09's labs show what the lesson says they do."""

import io

import numpy as np
import pytest
from PIL import Image, ImageColor

from expricing_lite.labs import style
from expricing_lite.labs.augmentations import forced_stop, raised_bids
from expricing_lite.labs.frame.canvas import Canvas


def preset(lab, name):
    return lab.data(**lab.presets[name])


def test_fixed_prices_win_only_without_the_adversary():
    clean, attacked = preset(raised_bids, "No adversary"), preset(raised_bids, "Inside the theorem")
    assert clean.fixed.value[-1] == pytest.approx(clean.fixed.clean_value)
    assert clean.fixed.value[-1] > clean.exponential.value[-1]
    assert raised_bids.verdict(attacked).holds
    assert attacked.fixed.value[-1] < attacked.exponential.value[-1] - 0.2
    assert attacked.exponential.value[-1] > attacked.exponential.clean_value - 0.01


def test_bids_just_over_the_fixed_price_show_on_top_of_its_line():
    canvas, attack = Canvas(raised_bids.widths), raised_bids.data()
    picture = np.asarray(Image.open(io.BytesIO(canvas.png(raised_bids.draw, attack))))
    (bids,) = (line for line in canvas.axes[0].lines if line.get_label() == "raised bids")
    (left, height), (right, _) = canvas.axes[0].transData.transform(bids.get_xydata()).astype(int)
    strip = picture[-height - 3 : -height + 2, left:right, :3].astype(int)
    dotted = (abs(strip - ImageColor.getrgb(style.BOUND)).max(axis=2) < 40).any(axis=0)
    assert dotted.mean() > 0.15  # dots cover 1/2.65 of a dotted line, less their soft edges


def test_higher_bids_help_both_sellers():
    attack = preset(raised_bids, "Higher bids")
    for outcome in (attack.fixed, attack.exponential):
        assert outcome.value[-1] > outcome.clean_value


@pytest.mark.parametrize("name", forced_stop.presets)
def test_the_stop_is_forced_and_paid_for(name):
    bursts = preset(forced_stop, name)
    run = bursts.runs[bursts.power]
    assert run.stopped_at is not None
    assert run.revenue >= 10 / bursts.eps
    assert forced_stop.verdict(bursts).holds == (name == "Force a stop")


def test_the_first_stop_comes_where_the_bids_pass_the_price_on_the_line():
    # At ε = 0.3 and n = 40,000 that price is 4L·(V/n)·(n/ε)⁴, about 10^21.3 dual prices.
    runs = forced_stop.data().runs
    assert [power for power, run in runs.items() if run.stopped_at is not None] == [24, 28, 32, 36]
