"""Stock that expires: a resource sells only in its window, so find out how much of that is left.

A window runs from the first request that asks for a resource to the last. We slide the sample's
windows along the live ones until their ends meet, and that says how far into the sample we are.
"""

from typing import NamedTuple

import numpy as np
import scipy  # its ndimage loads on first use, and not before every lesson's first picture
from numpy.typing import NDArray
from scipy.special import expit, softmax

from ..._support.arrays import Floats, cumulative
from ...plan import read_between

Asks = NDArray[np.bool_]  # (requests, m): whether some option of a request uses a resource

VAGUE = 0.03  # a request of the sample might have come this share of the season sooner or later
_SILENCE = 10  # a resource is off sale during a silence whose chance would be about e^−10
_ENDS = 5  # an end of a window is as sharp as the gaps between this many asks
_SAY = np.array([[0.3], [1]])  # of openings and closings: the first to book is often far ahead
_DRIFT = 0.25  # without a clock, an end that was x requests ago may be off by this share of x
_SAME_CLOCK = 30  # the odds that clocks agree, if the position allows it
_UNCLOCKED = 0.02  # without a clock, the place is never surer than this share of the season
_SPARE = 0.06  # by the count alone, at least this share of a resource's asks is still to come
_FAR = 0.25  # an ask is astray if it comes this share of the season outside its window
_STRAY = 0.1  # the sample's timing is half believed if this share of the asks is astray


class Outlook(NamedTuple):
    later: Floats  # for each request of the sample, the chance that it is still to come
    asks: Floats  # for each resource, how many more will ask for it
    trust: float  # in the sample's timing


class Windows:
    """The sample's windows, for a live season of n requests."""

    def __init__(self, asks: Asks, times: Floats | None, n: int) -> None:
        self._asks, self._times, self._n, self._past = asks, times, n, len(asks)
        self._totals = cumulative(asks.astype(float))
        # A resource with too few asks has no window: it closes at once, and has no say.
        self.ends, self._blur = np.zeros((2, asks.shape[1]), int), np.full((2, asks.shape[1]), 1e9)
        outside, inside, ticks = np.zeros((3, asks.shape[1]))
        for j in np.flatnonzero(self._totals[-1] >= _ENDS):
            rows = np.flatnonzero(asks[:, j])
            self.ends[:, j] = rows[0], rows[-1]
            spans = np.array([rows[_ENDS - 1] - rows[0], rows[-1] - rows[-_ENDS]]) / (_ENDS - 1)
            self._blur[:, j] = 2 + 1.5 * np.maximum(spans, np.ptp(rows) / len(rows))
            gaps, length = np.diff(rows) - 1, np.ptp(rows) + 1
            inside[j] = gaps[gaps > _SILENCE * self._past / len(rows)].sum()
            if (len(rows) - 1) * np.log(self._past / length) > _SILENCE:
                outside[j] = self._past - length
            # A clock must tick within a window, as dates do not where each day is a resource.
            ticks[j] = times is not None and len(np.unique(times[rows])) >= min(10, len(rows) / 2)
        demand = self._totals[-1] / max(self._totals[-1].sum(), 1)
        # The share of the season for which a resource is off sale.
        self.shut = float(demand @ (outside + inside)) / self._past
        # Windows that open again and again have no ends to go by.
        self._single = bool(1.5 * demand @ outside > demand @ inside)
        if demand @ ticks < 0.5:
            self._times = None
        self.timed = self._times is not None
        self._now: float | None = None  # the live time at the last look, if the clock was read
        self._place = 0.0  # how many of the sample's requests had come by then
        self._pace = 0.0  # live requests to come, for each of the sample's

    def look(self, asked: Asks, times: Floats | None) -> Outlook:
        """What is to come, after the live requests that `asked` these things at these times."""
        seen, past = len(asked), self._past
        times = times if self._clocks_match(times) else None
        place = self.place(asked, times)
        later, trust = place.cumsum(), self._trust(asked)
        self._place = float(np.searchsorted(later, 0.5)) + 1
        self._now = None if times is None or trust < 0.5 else times[-1]
        self._pace = (self._n - seen) / later.sum()

        # A window that has outlasted the sample's may last as long again.
        closed = self._replay(self._place, seen, times)[1]
        overdue = (asked & (np.arange(seen)[:, None] > closed + 1)).sum(axis=0)
        timed = np.maximum(self._pace * later @ self._asks, np.minimum(overdue, self._n - seen))
        # If the sample's timing is wrong, its totals may still be right: cross off what has come.
        total = self._totals[-1] * self._n / past
        rest = np.maximum(total - asked.sum(axis=0), _SPARE * (total + asked.sum(axis=0)) / 2)
        rest *= total.sum() * (1 - seen / self._n) / rest.sum()
        return Outlook(later, trust * timed + (1 - trust) * rest, trust)

    def place(self, asked: Asks, times: Floats | None) -> Floats:
        """For each request of the sample, the chance that the live season has come just as far."""
        seen, past, rows = len(asked), self._past, np.arange(self._past)
        vague = VAGUE * min(1, 4 * seen / self._n) * past + 0.5
        away = abs(rows + 0.5 - seen * past / self._n) / vague
        odds = -away - 2 * np.log1p(np.exp(-away))  # the logistic density, about our position
        if seen == 0:
            return softmax(odds)
        tried = np.linspace(0, past - 1, min(past, max(300, int(30 / (1 - self.shut)))))
        misfit = np.interp(rows, tried, self.misfit(tried + 1, asked, times))
        if times is None or self._times is None:
            return scipy.ndimage.gaussian_filter1d(softmax(odds - misfit), _UNCLOCKED * past)
        if self._times[0] <= times[-1] <= self._times[-1]:
            odds[int(_row_at(times[-1], self._times))] += np.log(_SAME_CLOCK * past)
        return softmax(odds - misfit / 2)  # halved, since neighbouring ends err together

    def misfit(self, places: Floats, asked: Asks, times: Floats | None) -> Floats:
        """How badly the windows' ends meet, if that many of the sample's requests have come."""
        seen = len(asked)
        ends = np.array([asked.argmax(axis=0), seen - 1 - asked[::-1].argmax(axis=0)])
        ends = np.where(asked.any(axis=0), ends, seen - 1)
        foretold = self._replay(places[:, None, None], seen, times)
        blur = self._blur * self._n / self._past
        if times is None:
            blur = blur + _DRIFT * (seen - 1 - np.maximum(ends, foretold))
        else:
            ends = _row_at(times[ends], times)
        # The logarithm keeps one wild end from outvoting the rest.
        return (_SAY * np.log1p(((ends - foretold) / blur) ** 2)).sum(axis=(1, 2))

    def due(self, asked: Floats, times: Floats | None) -> Floats:
        """The asks that were due by these times, since the last look. With no clock, `asked`."""
        if self._now is None or times is None or self._times is None:
            return asked
        rows = np.arange(self._past) + 1
        moments = np.interp(self._place, rows, self._times) + np.append(0, times - self._now)
        totals = read_between(self._totals, np.interp(moments, self._times, rows))
        return self._pace * (totals[1:] - totals[0])

    def _replay(self, place: Floats | float, seen: int, times: Floats | None) -> Floats:
        """The live rows on which the sample's ends fall, if we are at `place`. None is ahead."""
        if times is None or self._times is None:
            ago = (place - 1 - self.ends) * self._n / self._past
            return np.clip(seen - 1 - ago, 0, max(seen - 1, 0))
        now = np.interp(place - 1, np.arange(self._past), self._times)
        return _row_at(times[-1] - (now - self._times[self.ends]), times)

    def _clocks_match(self, times: Floats | None) -> bool:
        """Both logs have times, and as many requests took about as long: the units agree."""
        if times is None or self._times is None or len(times) < 2:
            return False
        usual = self._times[len(times) * (self._past - 1) // self._n] - self._times[0]
        return bool(usual / 5 < times[-1] - times[0] < usual * 5)

    def _trust(self, asked: Asks) -> float:
        """The timing is wrong if many asks have come far outside their windows in the sample."""
        position = np.arange(len(asked))[:, None] / self._n
        opens, closes = self.ends / self._past
        stray = (closes > 0) & ((position < opens - _FAR) | (position > closes + _FAR))
        share = (asked & stray).sum() / (asked.sum() + 10)
        return self._single * float(expit(8 * (1 - share / _STRAY)))


def _row_at(moments: Floats, times: Floats) -> Floats:
    """The row of a log at these moments. Requests that share a time share their middle row."""
    distinct, counts = np.unique(times, return_counts=True)
    return np.interp(moments, distinct, counts.cumsum() - (counts + 1) / 2)
