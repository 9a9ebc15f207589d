"""Self-checks for lesson 04."""

import math
from typing import Any

import numpy as np

from ..algorithm import constants, log_term
from ..instances.kiosk import Kiosk
from ..rules import RULES, evaluate
from ..theory.excess import Ladder
from ..theory.no_regret import two_tricks
from . import Wrong, as_numbers, call, drawn, matches, self_check


@self_check
def peak_share(answer: Any) -> str:
    guess, eps = as_numbers(answer), 0.25
    kiosk = Kiosk(8000, 3000, 1e16)
    start = constants(kiosk.n, kiosk.instance.budgets, kiosk.estimates(eps).opt, eps).start
    span = 4 * log_term(kiosk.n, 1, eps)
    share = math.log(kiosk.bid / start) / span
    if abs(guess - share) < 0.015:
        return "The burst buys until the price reaches its bid, and no further."
    if guess == 1:
        raise Wrong("there are enough bidders to reach the line, but can they afford to?")
    if guess > 1:
        raise Wrong("give a share of εB/2, between 0 and 1, not units or a percentage.")
    for slip, advice in (
        (math.log(kiosk.bid) / span, "the price starts from λ_init, not from 1."),
        (share / math.log(10), "δ and L use natural logarithms; you have mixed in base 10."),
        (share / 2, "the line is at εB/2, not at εB."),
    ):
        if abs(guess - slip) < 0.015:
            raise Wrong(advice)
    side = "above" if guess > share else "below"
    raise Wrong(f"at that excess the price is far {side} the bid.")


def _spend(
    n: int, threshold: float, start: float, rate: float, most: float = 1.0, whole: bool = False
) -> float:
    excess = 0.0
    for _ in range(n):
        affordable = min(threshold / start * math.exp(-rate * excess), most)
        excess += math.floor(affordable) if whole else affordable
    return excess


@self_check
def final_excess(function: Any) -> str:
    markets = [(20, 100.0, 1.0, math.log(2)), (1, 1.0, 4.0, 0.1), (500, 30.0, 2.5, 0.3)]
    markets += [(2, 3.0, 3.0, 0.5), *drawn(16, (1, 60), (0.2, 20.0), (0.2, 9.0), (0.05, 1.0))]
    for market in markets:
        n, threshold, start, _ = market
        guess = as_numbers(call(function, *market))
        if matches(guess, _spend(*market)):
            continue
        for slip, advice in (
            (_spend(*market, whole=True), "a buyer who cannot afford a unit can take a fraction."),
            (_spend(*market, most=math.inf), "no request may take more than one unit."),
            (
                _spend(n, threshold, start, 0),
                "your price never moves; it should follow the excess.",
            ),
            (_spend(n - 1, *market[1:]), "you have left out one buyer."),
        ):
            if matches(guess, slip):
                raise Wrong(advice)
        raise Wrong(
            f"with n = {n}, a threshold of {threshold:g} and a first price of {start:g} you give "
            f"{guess:.4g}. Each buyer sees the price set by the sales before her."
        )
    return f"Tried on {len(markets)} markets."


@self_check
def one_test_only(rule: Any) -> str:
    if not math.isclose(at_zero := as_numbers(call(rule, 0.0)), 1):
        raise Wrong(f"a rule has f(0) = 1, and yours has f(0) = {at_zero:g}.")
    try:
        x, zigzag, descent = two_tricks(0.1, rule)
        heights, steep = evaluate(rule, x), Ladder(100_000, 1, 0.25, rule=rule).steep_enough.holds
    except ValueError as error:
        raise Wrong(f"{error}.") from error
    if (falls := heights[1:] < heights[:-1] * (1 - 1e-9)).any():
        raise Wrong(f"a rule must never fall, and yours does at x = {x[:-1][falls][0]:g}.")
    gentle = not ((zigzag > 1) | (descent > 1)).any()
    if gentle and steep:
        raise Wrong("it passes both tests. Try changing it on one side of 0 only.")
    if not gentle and not steep:
        trick = "a zigzag" if (zigzag > 1).any() else "the walk down"
        raise Wrong(f"it fails both tests: {trick} beats it, and halfway up it is still too cheap.")
    for name in RULES:
        if np.allclose(heights, evaluate(name, x), atol=0):
            raise Wrong(f"that is the lab's {name} rule. Find one of your own.")
    passed, failed = ("2.7", "2.5") if gentle else ("2.5", "2.7")
    return f"It passes Lemma {passed}'s test, and fails Lemma {failed}'s."
