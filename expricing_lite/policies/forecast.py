"""What `tuned_pricing` expects of the rest of the season: starting prices, and a plan.

One sample's dual prices are jumpy, and exactly zero wherever that sample happened to leave a
unit unsold. So values are blurred, and some stock is kept for buyers that the sample lacks.
"""

from typing import NamedTuple

import numpy as np

from .._checks import Floats, Ints
from ..model import Requests
from .scales import on_clocks, scales, stretch
from .smoothed_dual import smoothed_dual

BLUR = 0.15  # a sample's value stands for values about this share above and below it
RESERVE = 0.4  # at a typical price, RESERVE · √(sales left) are kept back
_FADE = 3  # the reserve falls by e for every 3 standard deviations of stock that nobody wants
_TRUST = 30  # requests seen by the time that half of a change in values is believed
_LASTING = 0.5  # how much of that change is expected to last, since late buyers are other people
_OUTLYING = 0.1  # the share of values, at each end, that may not sway their level
_VOLUME_PRIOR = 2  # as if this many seasons had already come at the sample's pace


class _Bids(NamedTuple):
    """The best option of each request that has one."""

    request: Ints
    worth: Floats  # ln(value ÷ cost at typical prices)
    consumption: Floats

    def first(self, requests: int) -> "_Bids":
        end = np.searchsorted(self.request, requests)
        return _Bids(self.request[:end], self.worth[:end], self.consumption[:end])


class Forecaster:
    """Forecasts from a sample and, if it may `adapt`, from the part of `live` that has come.

    Inside, a resource is counted in typical sales and money in typical values.
    """

    def __init__(self, sample: Requests, live: Requests, budgets: Floats, adapt: bool) -> None:
        self.units = scales(sample, budgets)
        self._sample, self._adapt = sample, adapt
        self._timed, self._stretch = on_clocks(sample, live), stretch(sample, live)
        self._live_bids, self._sample_bids = self._bids(live), self._bids(sample)
        typical = self.units.price * self.units.size
        self._money = float(typical.mean())
        self._values = sample.values / self._money
        self._consumption = sample.consumption / self.units.size
        self._prices = self._typical = typical / self._money

    def __call__(self, live_seen: int, sample_seen: int, left: Floats) -> tuple[Floats, Floats]:
        """Prices that would just sell what is `left`, and what the sample's rest buys at them."""
        fits = (self._sample.consumption[sample_seen:] <= left).all(axis=2)
        values, consumption = self._values[sample_seen:] * fits, self._consumption[sample_seen:]
        rise, volume = np.zeros(len(left)), self._stretch
        if self._adapt:
            rise = _rise(self._live_bids.first(live_seen), self._sample_bids.first(sample_seen))
            rise *= _LASTING
            bulk = np.einsum("ikj->ik", consumption)
            values *= np.exp(np.einsum("ikj,j->ik", consumption, rise) / np.where(bulk, bulk, 1))
        if self._adapt and self._timed:
            prior = _VOLUME_PRIOR * self._sample.n
            volume = (live_seen + prior) / (sample_seen + prior)

        # A resource that has run out keeps a sliver, so that its price stays finite.
        stock = np.clip(left / self.units.size, 0.3, 1e12)
        wanted = volume * np.einsum("ik,ikj->j", values > 0, consumption)
        unwanted = np.maximum(stock - wanted, 0) / np.sqrt(wanted + 1)
        kept = RESERVE * np.sqrt(stock) * np.exp(-np.minimum(unwanted / _FADE, 20))
        to_come = self._sample_bids.worth[self._sample_bids.request >= sample_seen]
        reserve = kept * self._typical * np.exp(rise + (to_come.mean() if len(to_come) else 0))

        self._prices, bought = smoothed_dual(
            values, consumption, stock / volume, reserve / volume, self._prices, BLUR
        )
        return self._money * self._prices / self.units.size, bought * (volume * self.units.size)

    def _bids(self, requests: Requests) -> _Bids:
        best = np.arange(requests.n), requests.values.argmax(axis=1)
        values, consumption = requests.values[best], requests.consumption[best]
        cost = consumption @ self.units.price
        index = np.flatnonzero((values > 0) & (cost > 0))
        worth = np.log(values[index]) - np.log(cost[index])
        return _Bids(index, worth, consumption[index] / self.units.size)


def _rise(live: _Bids, sample: _Bids) -> Floats:
    """For each resource, ln(how many times dearer the live season has been than the sample).

    A resource with few bids takes the rise of the whole market; a market with few, no rise.
    """
    seen = min(len(live.worth), len(sample.worth))
    if seen == 0:
        return np.zeros(live.consumption.shape[1])
    ends = np.quantile(np.concatenate([live.worth, sample.worth]), [_OUTLYING, 1 - _OUTLYING])

    def level(bids: _Bids) -> Floats:
        worth, weight = bids.worth.clip(*ends), np.einsum("ij->j", bids.consumption)
        own = (worth - worth.mean()) @ bids.consumption / (weight + _TRUST)
        return worth.mean() * seen / (seen + _TRUST) + own

    return level(live) - level(sample)
