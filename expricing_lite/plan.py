"""Carries a plan made on one sequence of requests over to another. Every policy does it here."""

import numpy as np

from ._checks import Floats, Ints
from .model import Requests


def cumulative(consumption: Floats) -> Floats:
    """Prefix sums, (n + 1, m): row i is the total of the first i requests."""
    totals = np.zeros((len(consumption) + 1, consumption.shape[1]))
    np.cumsum(consumption, axis=0, out=totals[1:])
    return totals


def carry_plan(consumption: Floats, times: Floats | None, live: Requests) -> Floats:
    """The cumulative plan for `live`, (live.n + 1, m), from a sample's planned `consumption`.

    Row i is what the sample had used by the moment of live's i-th request. That moment is read
    off the clock if both have times, and off the position in the sequence otherwise.
    """
    totals = cumulative(consumption)
    if times is not None and live.times is not None:
        return totals[sample_seen(len(consumption), times, live)]
    if len(consumption) == live.n:
        return totals
    positions = np.linspace(0, len(consumption), live.n + 1)
    return np.column_stack([np.interp(positions, np.arange(len(totals)), c) for c in totals.T])


def sample_seen(n: int, times: Floats | None, live: Requests) -> Ints:
    """How many of a sample's n requests had come once live's first 0, 1, …, live.n had."""
    if times is None or live.times is None:
        return np.arange(live.n + 1) * n // live.n
    times = times + _clock_offset(times, live.times)
    # Requests that share a time are paired off in order, which needs no look at later ones.
    rank = np.arange(1, live.n + 1) - np.searchsorted(live.times, live.times)
    earlier = np.searchsorted(times, live.times)
    through = np.searchsorted(times, live.times, side="right")
    return np.concatenate([[0], np.minimum(earlier + rank, through)])


def _clock_offset(sample: Floats, live: Floats) -> float:
    """Zero for logs on one clock. For last year's log, the shift that makes the two end together.

    Clocks count as different when both ends are displaced, the same way, by over a third of the
    longer span. The end of the live horizon is taken as known in advance, as n is in the paper.
    """
    at_start, at_end = live[0] - sample[0], live[-1] - sample[-1]
    third = max(live[-1] - live[0], sample[-1] - sample[0]) / 3
    apart = min(at_start, at_end) > third or max(at_start, at_end) < -third
    return float(at_end) if apart else 0.0
