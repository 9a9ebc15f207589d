"""The presets of lesson 10 do what their names and the prose say."""

from expricing_lite.labs import lower_bound as labs
from expricing_lite.labs import lower_bound_items as item_labs


def preset(lab, name):
    return lab.data(**lab.presets[name])


def test_borrowing_overdraws_the_common_item_though_the_total_is_unchanged():
    packings = [preset(item_labs.common_item, name) for name in item_labs.common_item.presets]
    assert [packing.on.sum() for packing in packings] == [12, 12, 12]
    assert [(packing.common, packing.overflow) for packing in packings] == [(0, 0), (4, 3), (5, 4)]


def test_a_play_loses_what_sorting_the_buyers_says():
    play = labs.game.data()
    for gap, loss in zip(play.gaps, play.losses, strict=True):
        later = [3] * (100 - gap) + [1] * (100 + gap)
        best = sum(sorted(later + [2] * 10)[-100:])
        assert loss == best - 2 * play.q - sum(later[: 100 - play.q])


def test_two_items_break_the_theorem():
    whole, broken = preset(labs.loss, "Many items"), preset(labs.loss, "Make it fail")
    assert broken.values.share_lost < 0.001 * whole.values.eps < whole.values.share_lost
    assert labs.loss.verdict(whole).holds
    assert not labs.loss.verdict(broken).holds


def test_pricing_inside_the_theorem_keeps_a_promise_that_says_something():
    sale = preset(labs.pricing, "Inside the theorem")
    assert labs.pricing.verdict(sale).holds
    assert "loses 0.10" in labs.pricing.verdict(sale).seen


def test_pricing_at_the_default_budget_loses_over_a_tenth_and_is_best_at_a_middling_eta():
    losses = [interval.mean for interval in preset(labs.pricing, "η too small").losses]
    assert 0.1 < min(losses) < min(losses[0], losses[-1])
