"""Carries a plan made on one sequence of requests over to another."""

import numpy as np

from ._support.arrays import Floats, Ints, cumulative
from .model import Requests


def carry_plan(consumption: Floats, times: Floats | None, live: Requests) -> Floats:
    """The cumulative plan for `live`, (live.n + 1, m), from a sample's planned `consumption`.

    Row i is what the sample had used by the moment of live's i-th request. That moment is read
    off the clock if the two logs cover like periods, and off the position in the sequence if not.
    """
    totals = cumulative(consumption)
    if len(consumption) == live.n and (times is None or live.times is None):
        return totals
    return read_between(totals, sample_seen(len(consumption), times, live))


def read_between(totals: Floats, rows: Floats) -> Floats:
    """Rows of `totals` at fractional indices, by linear interpolation."""
    below = rows.astype(np.int64)
    low, high = totals[below], totals[np.minimum(below + 1, len(totals) - 1)]
    return low + (rows - below)[:, None] * (high - low)


def sample_seen(n: int, times: Floats | None, live: Requests) -> Floats:
    """How many of a sample's n requests had come once live's first 0, 1, …, live.n had."""
    if times is None or live.times is None or (times := on_clock(times, live.times)) is None:
        return np.linspace(0, n, live.n + 1)
    return np.append(0.0, _seen_by(times, live.times, np.arange(live.n)))


def plan_by_now(totals: Floats, sample: Floats, live: Floats) -> Floats:
    """The last row of `carry_plan`, from the live times so far and the sample's `on_clock`."""
    return totals[_seen_by(sample, live, np.array(len(live) - 1))]


def _seen_by(sample: Floats, live: Floats, rows: Ints) -> Ints:
    # Requests that share a time are paired off in order, which needs no look at later ones.
    rank = rows + 1 - np.searchsorted(live, live[rows])
    earlier = np.searchsorted(sample, live[rows])
    return np.minimum(earlier + rank, np.searchsorted(sample, live[rows], side="right"))


def on_clock(sample: Floats, live: Floats) -> Floats | None:
    """The sample's times on the live clock, or None if it covers a longer or a shorter period.

    Clocks count as different when both ends are displaced, the same way, by over a third of the
    longer span; the logs are then made to end together. The first and last live times are taken
    as known in advance, as n is in the paper.
    """
    opens, closes = live[0], live[-1]
    at_start, at_end = opens - sample[0], closes - sample[-1]
    third = max(closes - opens, sample[-1] - sample[0]) / 3
    if min(at_start, at_end) > third or max(at_start, at_end) < -third:
        sample = sample + at_end
    outside = np.mean((sample < opens) | (sample > closes))
    covered = min(sample[-1], closes) - max(sample[0], opens)
    return sample if outside <= 1 / 4 and covered > 3 / 4 * (closes - opens) else None
