"""Self-checks for lesson 07."""

import math
from typing import Any

import numpy as np

from ..algorithm import constants
from ..instances.kiosk import Kiosk
from ..model import Instance, Requests
from ..theory.one_sample import threshold
from . import Wrong, as_numbers, call, drawn, matches, self_check


@self_check
def units_lost(answer: Any) -> str:
    units, kiosk = as_numbers(answer), Kiosk(20_000)
    rate = float(constants(kiosk.n, kiosk.instance.budgets, 1, 0.1).rate[0])
    right = math.log(1e10) / rate
    mistakes = (
        (10 / rate, "the price is e, not 10, to the power δX. Check the base of your logarithm."),
        (-right, "give the number of units lost, as a positive number."),
        (right / 1000, "that is a share of εB/2. Give a number of units."),
    )
    if not math.isclose(units, right, rel_tol=0.03):
        known = (text for value, text in mistakes if math.isclose(units, value, rel_tol=0.03))
        side = "many" if units > right else "few"
        raise Wrong(next(known, f"too {side}. What does one unit of excess do to the price?"))
    return "Ten powers of ten cost about 2% of the stock. Now compare with the lab."


_MARKETS = (
    ([1, 2, 5], [0.7, 0.2, 0.1], 100, 20, "the bids of exactly t are not above t"),
    ([1, 2, 5], [0.5, 0.25, 0.25], 40, 10, "an expected count of exactly c is allowed"),
    ([3], [1], 1000, 60, "every bid is the same"),
    ([9, 4, 6], [0.05, 0.6, 0.35], 200, 30, "the bids are not in order"),
    ([2, 7], [0.5, 0.5], 20, 60, "there are fewer than c buyers, and t need not be a bid"),
)


@self_check
def threshold_with_ties(function: Any) -> str:
    generator = np.random.default_rng(0)
    markets: list[Any] = list(_MARKETS)
    for kinds, scale, share in drawn(60, (1, 6), (1, 9), (1, 17)):
        # Sixteenths add up exactly, so that a count of exactly c is no matter of rounding.
        odds = (1 + generator.multinomial(16 - kinds, np.ones(kinds) / kinds)) / 16
        listed = generator.choice(40, kinds, replace=False) / 4
        point = "only bids strictly above t count, and that exactly c of them are allowed"
        markets.append((listed.tolist(), odds.tolist(), 16 * scale, share * scale, point))
    for listed, odds, n, count, point in markets:
        bids, chances = np.array(listed, dtype=float), np.array(odds, dtype=float)
        types = Requests(bids[:, None], np.ones((len(bids), 1, 1)))
        right = threshold(Instance(types, [chances], 1, repeats=[n]), count)
        given = as_numbers(call(function, bids, chances, n, count))
        if not matches(given, right):
            raise Wrong(
                f"for bids {listed}, chances {odds}, n = {n} and c = {count} you gave {given:g}. "
                f"Note that {point}."
            )
    return f"It is right on {len(markets)} markets, with ties, exact counts and too few buyers."


@self_check
def herd(answer: Any) -> str:
    low, high, chance = as_numbers(answer, (3,))
    if not 0 <= low < high or not 0 <= chance <= 1:
        raise Wrong("give (low, high, chance), with 0 ≤ low < high and a chance from 0 to 1.")
    eps, budget = 0.1, 10
    opt = budget * (chance * high + (1 - chance) * low)
    # After a bust the estimate is `low`, and a boom makes every request high.
    failure = (1 - chance) * (chance > eps) + chance * (high > opt)
    if failure <= 2 * eps:
        raise Wrong(
            f"the estimate is bad with probability {failure:.2f}, which the claim allows. "
            "After a bust in the sample, how often are over 10/ε live requests high?"
        )
    if failure < 0.85 - 1e-9:
        raise Wrong(f"{failure:.2f} breaks the claim, but is not 0.85. How rare may a boom be?")
    return f"The estimate is bad with probability {failure:.2f}, where the claim allows 0.2."
