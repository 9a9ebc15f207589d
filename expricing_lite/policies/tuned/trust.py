"""How far to believe each of three forecasts, by how well it has foretold the season so far.

The rest of the season may look like the rest of the sample, like all the requests seen, or like
the latest ones. Each forecast guesses every live request before it comes. Its odds then fall
exponentially in its squared errors, as an expert's do in Hedge.
"""

import numpy as np
from scipy.special import expit

from ..._support.arrays import Floats, cumulative

RECENT = 0.15  # the latest requests are this share of the season
_PARTS = 8  # the sample's pattern is its mean in each of this many parts
_CLEAR = 0.6  # a pattern is clear if chance explains less than the rest of it
_MIX = 0.3  # the weight of errors about what is asked for; those about its worth have weight 1
_SAMPLE_ODDS, _RECENT_ODDS = 1.5, -2  # ln(odds) against "like all", before any request


def shares(sample: Floats, live: Floats, n: int) -> Floats:
    """The shares of the three forecasts in a season of n. Row i uses i live requests only.

    A row of `sample` or `live` describes a request: its use of each resource, and then its worth.
    """
    bundle = max(np.count_nonzero(sample[:, :-1]) / len(sample), 1)
    weights = np.append(np.full(sample.shape[1] - 1, _MIX / bundle), 1)
    centre, spread = sample.mean(axis=0), np.sqrt(sample.var(axis=0) + 1e-3)
    sample, live = (sample - centre) / spread, (live - centre) / spread
    pattern, clarity = _pattern(sample)

    like_all = _errors(live, n)
    like_sample = _errors(live - pattern[np.arange(len(live)) * len(pattern) // n], n)
    like_latest = _errors(live[:, -1:], latest(n))[:, 0]
    trust = clarity * expit(_SAMPLE_ODDS + (like_all - like_sample) @ weights / 2)
    drift = expit(_RECENT_ODDS + (like_all[:, -1] - like_latest) / 2)
    drift[: latest(n)] = 0
    return np.column_stack([trust, (1 - trust) * (1 - drift), (1 - trust) * drift])


def latest(n: int) -> int:
    """How many requests count as the latest, in a season of n."""
    return 4 + int(RECENT * n)


def _pattern(sample: Floats) -> tuple[Floats, float]:
    """The mean of each part, less what chance explains, and from 0 to 1 how clear they are."""
    means = np.array([x.mean(axis=0) for x in np.array_split(sample, min(_PARTS, len(sample)))])
    between = (means**2).mean(axis=0)
    chance = (len(means) - 1) / len(sample) * np.maximum(sample.var(axis=0) - between, 0)
    mix, worth = (
        max(between[columns].sum() - chance[columns].sum(), 0) / (between[columns].sum() + 1e-9)
        for columns in (slice(-1), slice(-1, None))
    )
    real = np.append(np.full(len(between) - 1, mix), worth)
    return means * real, min(max(mix, worth) / _CLEAR, 1)


def _errors(series: Floats, memory: int) -> Floats:
    """Running squared errors, when each row is guessed by the mean of the `memory` before it."""
    totals, now = cumulative(series), np.arange(len(series))
    since = np.maximum(now - memory, 0)
    # Three imagined rows of zeros steady the first guesses.
    guesses = (totals[:-1] - totals[since]) / np.maximum(now - since, np.minimum(now + 3, memory))[
        :, None
    ]
    return cumulative((series - guesses) ** 2)
