"""Algorithm 2, Exponential Pricing among outliers, with the paper's constants."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._support.arrays import Floats, check_unit_consumption
from .._support.checks import as_count, as_eps, as_number
from .._support.names import Budgets
from ..market import NULL, Market, Run
from ..model import Requests, budgets_for

# Slots are counted in floats. Any finer than this, and no clock could tell them apart.
_MOST_SLOTS = 2**1000


class Constants(NamedTuple):
    start: float  # λ_init, the price at the start of each half
    lead: float  # 8Λ/ε: an excess above it means a price above λ_init · (mβ/ε)⁸, and a break


def log_term(m: int, eps: float, beta: float = 1.0) -> float:
    """Λ = ln(mβ/ε)."""
    return math.log(m) + math.log(beta) - math.log(eps)


def constants(m: int, opt_estimate: float, eps: float, beta: float = 1.0) -> Constants:
    return Constants(eps**5 * opt_estimate / m**4, 8 * log_term(m, eps, beta) / eps)


def default_slots(n: int, budgets: ArrayLike, eps: float) -> int:
    """The least even T that is at least n²/ε (Lemma 4.2) and every B_j (for Lemma 2.7)."""
    # Read ε as the decimal that was typed, so that 9 / 0.3 is 30 and not a hair more.
    least = max(math.ceil(int(n) ** 2 / Fraction(str(eps))), math.ceil(np.max(budgets)))
    return least + least % 2


def first_in_slot(times: Floats, slots: int) -> NDArray[np.bool_]:
    """Which of these ascending times is the first in its slot ⌊time · T⌋."""
    count = float(min(slots, _MOST_SLOTS))
    # Past T = 2⁵³ two slot numbers can round to one float; the gap between the times still tells.
    opens = (np.diff(np.floor(times * count)) > 0) | (np.diff(times) * count >= 1)
    return np.append(True, opens)


def byzantine_pricing(
    requests: Requests,
    budgets: Budgets,
    opt_estimate: float,
    eps: float,
    beta: float = 1.0,
    slots: int | None = None,
    as_printed: bool = False,
) -> Run:
    """Post λ_init · exp(ε · (sold − planned)), with a plan of (1 − ε)B/T in each of T `slots`.

    `requests` has times in [0, 1); `budgets` and `eps` are as in `exponential_pricing`.
    `opt_estimate` should lie in [Opt/`beta`, Opt], for the green requests' Opt. A request's slot is
    ⌊time · T⌋, and only the first in a slot is shown prices. Once a price passes
    λ_init · (mβ/ε)⁸ the sale breaks off; at half time it starts afresh, break or no break.
    `stopped_at` is the first break. Unless `as_printed`, buyers see only options that still fit.

    >>> bids = ep.Requests([[9], [9], [9]], [[[1]]] * 3, times=[0.1, 0.2, 0.7])
    >>> ep.byzantine_pricing(bids, 3, opt_estimate=27, eps=0.5, slots=4).choices
    array([ 0, -1,  0])
    """
    limits, eps = budgets_for(requests, budgets), as_eps(eps)
    opt_estimate = as_number("opt_estimate", opt_estimate, least=0)
    start, lead = constants(requests.m, opt_estimate, eps, as_number("beta", beta, least=1))
    check_unit_consumption(requests.consumption)
    times = _as_clock(requests.times)
    slots = default_slots(requests.n, limits, eps) if slots is None else _as_slots(slots)

    heard = first_in_slot(times, slots)
    count = float(min(slots, _MOST_SLOTS))
    slot = np.floor(times[heard] * count)
    middle = int(np.searchsorted(slot, count / 2))
    pace = (1 - eps) * limits / count
    market = Market(requests if heard.all() else requests[heard], limits, not as_printed)
    # An empty slot only lowers the prices, so it cannot cause a break and need not be visited.
    for first, elapsed in ((0, slot[:middle]), (middle, slot[middle:] - count / 2)):
        planned = np.outer(elapsed, pace)
        # The market stops on reaching its line, and a break needs the line to be passed.
        break_line = planned + (pace + lead)
        np.nextafter(break_line, np.inf, out=break_line)
        market.sell(start, eps, planned, break_line, first=first, slack=0)
        del planned, break_line  # a small hub has no room for both halves' plans
    return market.run() if heard.all() else _among_all(market.run(), requests, heard)


def _among_all(run: Run, requests: Requests, heard: NDArray[np.bool_]) -> Run:
    """Put back the requests that came second in a slot: they saw no price and took nothing."""
    choices, prices = np.full(requests.n, NULL), np.full((requests.n, requests.m), np.nan)
    choices[heard], prices[heard] = run.choices, run.prices
    stop = None if run.stopped_at is None else int(np.flatnonzero(heard)[run.stopped_at])
    return Run.from_choices(requests, choices, prices, stop)


def _as_clock(times: Floats | None) -> Floats:
    if times is None:
        raise ValueError("requests has no times; give Requests an arrival time in [0, 1) for each")
    if times[0] < 0 or times[-1] >= 1:
        raise ValueError(
            f"times run from {times[0]:g} to {times[-1]:g}, but must lie in [0, 1); subtract the "
            "opening time and divide by the length of the sale, which ends after the last request"
        )
    return times


def _as_slots(slots: object) -> int:
    count = as_count("slots", slots, least=2)
    if count % 2:
        raise ValueError(f"slots is {count}; use an even number, so that there is a half time")
    return count
