"""What `tuned_pricing` expects of the rest of the season: starting prices, and a plan.

The forecast is a crowd: the sample and the live requests so far, each weighted by how many of the
buyers to come it stands for. Its dual prices would be jumpy, and zero wherever a unit happened to
go unsold. So values are blurred, and some stock is kept for buyers that the crowd lacks.
"""

import numpy as np
from scipy.special import expit

from ..._support.arrays import Floats, cumulative
from ..._support.compiled import compiled
from ...model import Requests
from ...plan import read_between
from .._scales import scales
from . import trust
from .smoothed_dual import Crowd, smoothed_dual, soft_demand
from .windows import VAGUE, Windows

BLUR = 0.12  # a value stands for values about this share above and below it
RESERVE = 0.35  # at a typical price, RESERVE · √(sales left) are kept back
_FADE = 3  # the reserve falls by e for every 3 standard deviations of stock that nobody wants
_FEWEST = 50  # the sample's rest is never taken to be fewer requests than this
_LASTING = 0.6  # how much of a change in values is expected to last
_LASTING_IN_WINDOWS = 0.85  # more, as a window leaves little time to find out
_PATIENCE = 20  # bids seen by the time that half of that is believed
_UPPER = np.linspace(0.5, 0.95, 16)  # the quantiles whose mean is the level of the bids
_STEADY = 40  # a resource's demand counts as foretold exactly for this many imagined sales
_EXPIRING = 0.02  # stock expires if it is off sale for this share of the sample's season
_WIDE = 0.6  # margins are wide if the 60th and 90th centiles of worth are this far apart
_HASTE = 0.45  # with no margin and short windows, we count on this share fewer buyers
_TIMED = 0.5  # in windows, the sample's rest has this share of the crowd, if its timing is believed


class Forecaster:
    """Forecasts a season of n requests from a sample, and from those that it has been shown.

    With `follow`, the sample is corrected for the season's level. With `weigh`, it shares its say
    with the live requests. With `expire`, it minds the resources' windows, if they have any.
    Inside, a resource is counted in typical sales, and money in typical values; arrays hold the
    sample's requests and then the live ones.
    """

    def __init__(
        self,
        sample: Requests,
        budgets: Floats,
        n: int,
        *,
        follow: bool = True,
        weigh: bool = True,
        expire: bool = True,
    ) -> None:
        self.units = scales(sample, budgets)
        self._past, self._n, self._follow, self._weigh = sample.n, n, follow, weigh
        typical = self.units.price * self.units.size
        self._money = float(typical.mean())
        self._relative = self._typical = typical / self._money

        rows, self._known = sample.n + n, 0
        self._values, self._uses = np.zeros((rows, 1)), np.zeros((rows, 1, sample.m))
        self._asks, self._times = np.zeros((rows, sample.m), bool), np.full(rows, np.nan)
        self._store(sample.values, sample.consumption, None)
        self._read_bids()
        bidders = np.flatnonzero(self._bids)
        self._ranked = bidders[self._worth[bidders].argsort()]
        windows = Windows(self._asks[: sample.n], sample.times, n) if expire else None
        self.windows = windows if windows and windows.shut > _EXPIRING else None
        self._margin = 1.0  # less where stock expires and the best bids are little above the rest
        if self.windows and len(bidders):
            spread = np.ptp(np.quantile(self._worth[bidders], [0.6, 0.9]))
            self._margin = float(np.clip(spread / _WIDE, 1 / 6, 1))

    def __call__(self, end: int, left: Floats) -> Floats:
        """Prices that would just sell what is `left`. Their plan runs until request `end`."""
        self._read_bids()
        known, first = slice(self._known), self._known - self._past
        if self.windows:
            to_come, so_far = self._in_windows(self.windows)
        else:
            timed, alike, lately = self.shares()[-1]
            to_come, so_far, even = self._weights(first, timed, alike, lately)
        values, uses, left = self._values[known].copy(), self._uses[known], left / self.units.size
        rise = self._rise(so_far, first) if self._follow else 0.0
        values[: self._past] *= np.exp(rise)
        _withdraw(values, uses, left)
        crowd, bids = Crowd(values, uses, to_come, BLUR * self._margin), to_come * self._bids
        worth = bids @ self._worth + rise * bids[: self._past].sum()
        level = np.exp(worth / (bids.sum() or 1))
        guess, surge = level * self._relative, np.ones(len(left))
        if self._follow and first and not self.windows:
            surge = self._surge(crowd, so_far, guess)

        # A resource that has run out keeps a sliver, so that its price stays finite.
        stock = np.clip(left, 0.3, 1e12)
        wanted = surge * np.tensordot(to_come[:, None] * (values > 0), uses)
        unwanted = np.maximum(stock - wanted, 0) / np.sqrt(wanted + 1)
        kept = RESERVE * np.sqrt(stock) * np.exp(-np.minimum(unwanted / _FADE, 20))
        if self.windows:  # what is kept back in a short window has little time to sell
            kept *= 1 - 0.8 * self.windows.shut
        reserve = kept * level * self._typical
        prices, chances = smoothed_dual(crowd, stock / surge, reserve / surge, guess)
        self._relative, self._planned_at = prices / level, self._known
        if self.windows:  # the plan is what one ask should buy
            self._asked = np.zeros(len(left))
            bought = np.tensordot(to_come[:, None] * chances, uses)
            plan = bought / (to_come @ self._asks[known] + 1e-9)
        else:
            plan = surge * self._pace(first, end, chances, timed, even)
        self._plan = plan * self.units.size
        return self._money * prices / self.units.size

    def see(self, values: Floats, consumption: Floats, times: Floats | None) -> Floats:
        """Take in the next requests. Returns, after each, the sales planned since the forecast."""
        new = self._store(values, consumption, times)
        if not self.windows:
            return self._plan[new.start - self._planned_at + 1 : new.stop - self._planned_at + 1]
        asked = self._asked + self._asks[new].cumsum(axis=0)
        self._asked = asked[-1]
        return self._plan * self.windows.due(asked, times)

    def shares(self) -> Floats:
        """The weights of the three forecasts, after 0, 1, … requests, up to the last plan."""
        if not self._weigh:
            return np.tile([1.0, 0, 0], (len(self._bids) - self._past + 1, 1))
        traits = np.column_stack([self._bundles, self._tamed_worth()]) * self._bids[:, None]
        return trust.shares(traits[: self._past], traits[self._past :], self._n)

    def _store(self, values: Floats, consumption: Floats, times: Floats | None) -> slice:
        count, k = values.shape
        if (more := k - self._values.shape[1]) > 0:
            self._values = np.pad(self._values, ((0, 0), (0, more)))
            self._uses = np.pad(self._uses, ((0, 0), (0, more), (0, 0)))
        new = slice(self._known, self._known + count)
        self._values[new, :k] = values / self._money
        self._uses[new, :k] = consumption / self.units.size
        self._asks[new] = ((values > 0)[..., None] & (consumption > 0)).any(axis=1)
        if times is not None:
            self._times[new] = times
        self._known += count
        return new

    def _read_bids(self) -> None:
        """A request's bid is its best option. Its worth is ln(value ÷ cost at typical prices)."""
        best = np.arange(self._known), self._values[: self._known].argmax(axis=1)
        self._bundles = self._uses[best]
        values, cost = self._values[best], self._bundles @ self._typical
        self._bids = (values > 0) & (cost > 0)
        self._worth = np.log(np.where(self._bids, values, 1) / np.where(self._bids, cost, 1))

    def _in_windows(self, windows: Windows) -> tuple[Floats, Floats]:
        """Weights for the crowd to come, and for the sample as the season so far."""
        past, seen, known = self._past, self._known - self._past, self._asks[: self._known]
        times = self._times[past : self._known]
        later, asks, believed = windows.look(known[past:], None if np.isnan(times).any() else times)
        # Every request seen may come again, as far as its resources are still to be asked for.
        again = np.log((asks + 1e-6) / (known.sum(axis=0) + 1e-6))
        to_come = np.exp(known @ again / np.maximum(known.sum(axis=1), 1))
        timed = believed * _TIMED
        to_come *= 1 - timed
        to_come[:past] += timed * (self._n - seen) * later / later.sum()
        to_come[to_come < 1e-3 * to_come.max()] = 0
        # A unit that expires loses its whole price, and one sold too soon only the margin.
        to_come *= 1 - _HASTE * windows.shut * (1 - self._margin)
        sooner = np.maximum(1 - later, 1e-9)
        return to_come, seen * (believed * sooner / sooner.sum() + (1 - believed) / past)

    def _weights(
        self, seen: int, timed: float, alike: float, lately: float
    ) -> tuple[Floats, Floats, Floats]:
        """Weights for the crowd to come, for the sample as the season so far, and for even pace."""
        past = self._past
        position, now = (np.arange(past) + 0.5) / past, seen / self._n
        vague = VAGUE * min(1, 4 * now) + 0.5 / past
        sooner = expit((now - position) / vague)
        later = expit((position - min(now, 1 - _FEWEST / past)) / vague)

        even = np.full(past + seen, alike / (past + seen))
        even[max(past, len(even) - trust.latest(self._n)) :] += lately / trust.latest(self._n)
        to_come = even.copy()
        to_come[:past] += timed * later / later.sum()
        to_come[to_come < 1e-3 * to_come.max()] = 0  # too light to be worth the time
        so_far = timed * sooner / sooner.sum() + (1 - timed) / past
        return to_come * (self._n - seen) / to_come.sum(), so_far * seen, even

    def _pace(self, first: int, end: int, chances: Floats, believed: float, even: Floats) -> Floats:
        """A blend of what the same stretch of the sample buys, and of an even pace."""
        stretch = self._n / self._past
        rows = np.arange(first, end + 1) * self._past / self._n
        same = slice(int(rows[0]), int(np.ceil(rows[-1])))
        bought = cumulative(np.einsum("ik,ikj->ij", chances[same], self._uses[same]))
        timed = read_between(bought, rows - same.start) * stretch * believed
        pace = np.tensordot(even[:, None] * chances, self._uses[: len(even)])
        return timed - timed[0] + np.outer(np.arange(end - first + 1), pace)

    def _rise(self, so_far: Floats, seen: int) -> float:
        """ln(how many times dearer the rest of the season should be than the sample)."""
        come = slice(self._past, self._past + seen)
        live, ranks = np.sort(self._worth[come][self._bids[come]]), so_far[self._ranked].cumsum()
        if not len(live) or not len(ranks):
            return 0.0
        foretold = self._worth[self._ranked[np.searchsorted(ranks, _UPPER * ranks[-1])]]
        gap = live[(_UPPER * len(live)).astype(int)].mean() - foretold.mean()
        lasting = _LASTING_IN_WINDOWS if self.windows else _LASTING
        return lasting * gap * len(live) / (len(live) + _PATIENCE)

    def _surge(self, crowd: Crowd, so_far: Floats, prices: Floats) -> Floats:
        """How many times the sample's demand for each resource the season has shown, at `prices`.

        It is damped by the share of the crowd that is live already.
        """
        values, uses, to_come, _ = crowd
        sample, live = slice(self._past), slice(self._past, None)
        ones = np.ones(len(values[live]))
        foretold = soft_demand(values[sample], uses[sample], so_far, BLUR, prices, False)[1]
        shown = soft_demand(values[live], uses[live], ones, BLUR, prices, False)[1]
        return ((shown + _STEADY) / (foretold + _STEADY)) ** (to_come[sample].sum() / to_come.sum())

    def _tamed_worth(self) -> Floats:
        """Worth about the sample's mean, cut off at half and twice the sample's usual range."""
        usual = self._worth[self._ranked] if len(self._ranked) else np.zeros(1)
        low, high = np.quantile(usual, [0.02, 0.98])
        return self._worth.clip(low - np.log(2), high + np.log(2)) - usual.mean()


@compiled
def _withdraw(values: Floats, consumption: Floats, left: Floats) -> None:
    """Make worthless each option that no longer fits."""
    n, k, m = consumption.shape
    for i in range(n):
        for option in range(k):
            fits = True
            for j in range(m):
                fits &= consumption[i, option, j] <= left[j]
            values[i, option] *= fits
