import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.exercises import outliers as checks


def assert_feedback(feedback, diagnosis):
    assert feedback.status == ("wrong" if diagnosis else "correct")
    assert diagnosis in feedback.message


@pytest.mark.parametrize(
    ("answer", "diagnosis"),
    [(92, ""), (46, "one climb"), (0, "cheaper"), (1000, "logarithm"), (20, "natural")],
)
def test_extra_units(answer, diagnosis):
    assert_feedback(checks.extra_units(answer), diagnosis)


def stepping(reset_sales=True, reset_clock=True, own_sale=0, own_plan=0, margin=1, scale=1):
    def price(sales, slot, slots, budget, eps):
        late = slot >= slots / 2
        sold = sum(s < slot + own_sale for s in sales)
        sold -= sum(s < slots / 2 for s in sales) if late and reset_sales else 0
        gone = (slot % (slots // 2) if reset_clock else slot) + own_plan
        return scale * np.exp(eps * (sold - gone * (1 - margin * eps) * budget / slots))

    return price


@pytest.mark.parametrize(
    ("slip", "diagnosis"),
    [
        ({}, ""),
        ({"own_sale": 1}, "includes the sale"),
        ({"own_plan": 1}, "slots that are over"),
        ({"reset_sales": False}, "first half still count"),
        ({"reset_clock": False}, "clock restarts"),
        ({"reset_sales": False, "reset_clock": False}, "ignores the restart"),
        ({"margin": 0}, "no margin"),
        ({"scale": 2}, "slot 2 of 8"),
    ],
)
def test_price_in_slot(slip, diagnosis):
    assert_feedback(checks.price_in_slot(stepping(**slip)), diagnosis)


def rush(starts, count=200, bid=1e9, gap=1e-7):
    times = np.add.outer(starts, gap * np.arange(count)).ravel()
    return ep.Requests(np.full((len(times), 1), bid), np.ones((len(times), 1, 1)), times)


@pytest.mark.parametrize(
    ("reds", "diagnosis"),
    [
        (rush([0, 0.5]), ""),
        (rush([0]), "greens buy in the second"),
        (rush([0.2, 0.7]), "sooner"),
        (rush([0, 0.5], gap=0), "share a time"),
        (rush([0, 0.5], bid=100), "recovers"),
        (rush([0, 0.5], count=300), "at most 500"),
        (rush([0, 1]), "[0, 1)"),
        ([1, 2], "ep.Requests"),
    ],
)
def test_shut_out_the_greens(reds, diagnosis):
    assert_feedback(checks.shut_out_the_greens(reds), diagnosis)


def test_an_unanswered_exercise_says_so():
    assert checks.extra_units(None).status == "unanswered"
    assert checks.price_in_slot(lambda *_: None).status == "unanswered"
    assert checks.shut_out_the_greens(None).status == "unanswered"
