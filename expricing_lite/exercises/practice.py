"""Self-checks for lesson 11."""

import math
from functools import cache
from typing import Any

import numpy as np

from ..instances.corruptions import with_values
from ..instances.stories import STORIES, airline
from ..market import Run
from ..model import Requests
from ..policies.compare import compare
from ..policies.lineup import PAPER, lineup
from ..policies.rivals import fixed_dual_prices
from ..theory.practice import CLEAN, LOW, world
from . import Wrong, as_numbers, call, self_check

_BUDGET, _TARGET = 100, 0.92


@cache
def _drops() -> dict[str, float]:
    story = airline(_BUDGET, 4)
    clean, low = (compare(lineup(story), world(story, w), _BUDGET, draws=10) for w in (CLEAN, LOW))
    return {name: clean.mean(name) - low.mean(name) for name in clean.shares}


@self_check
def unmoved(answer: Any) -> str:
    if not isinstance(answer, list | tuple | set) or not all(isinstance(x, str) for x in answer):
        raise Wrong("give a list of names, spelt as in the lab.")
    drops = _drops()
    if unknown := set(answer) - drops.keys():
        raise Wrong(f"no policy is called {min(unknown)!r}. The names are {list(drops)}.")
    still = {name for name, drop in drops.items() if abs(drop) < 0.005}
    if extra := set(answer) - still:
        raise Wrong(f"{min(extra)!r} does move. Where do its first prices come from?")
    if still - set(answer) == {PAPER}:
        raise Wrong("one more. It reads the sample, but does it care what the values' scale is?")
    if still - set(answer):
        raise Wrong("some are missing. Which policies never read the sample?")
    return "Three never read the sample. The fourth forgets its starting price in one sale."


@self_check
def survives_a_stale_sample(policy: Any) -> str:
    def mine(*arguments: Any) -> Any:
        return call(policy, *arguments)

    shares = []
    for name, story in STORIES.items():
        source = world(story(_BUDGET, 4), LOW)
        try:
            result = compare({"yours": mine, "fixed": fixed_dual_prices}, source, _BUDGET, draws=4)
            _check_online(mine, *source(0))
        except ValueError as error:
            raise Wrong(f"{error}.") from error
        if result.mean("yours") < _TARGET:
            raise Wrong(
                f"on the {name} story it gets {result.mean('yours'):.3f}, and fixed dual prices "
                f"get {result.mean('fixed'):.3f}. Do your prices answer to sales, and how fast?"
            )
        shares.append(f"{result.mean('yours'):.2f}")
    return f"It gets {', '.join(shares)} on the three stories, and no look ahead was found."


def _check_online(policy: Any, sample: Requests, live: Requests) -> None:
    """Make the later requests far richer, and see whether an earlier choice changes."""

    def choices(requests: Requests) -> Any:
        answer = policy(requests, np.full(live.m, float(_BUDGET)), sample)
        return np.asarray(answer.choices if isinstance(answer, Run) else answer)

    honest = choices(live)
    for cut in (live.n // 4, live.n // 2):
        richer = with_values(live, live.values * np.where(np.arange(live.n) < cut, 1, 9)[:, None])
        if (choices(richer)[:cut] != honest[:cut]).any():
            raise Wrong(
                "an early choice changed when only later requests did. Use only the sample and "
                "the past, and fix the seed of any coins."
            )


@self_check
def best_rate(function: Any) -> str:
    for budget in (50, 8, 1000, 1e6):
        guess, best = as_numbers(call(function, budget)), 1 / math.sqrt(2 * budget)
        if not math.isclose(guess, best, rel_tol=1e-3):
            if guess <= 0:
                raise Wrong("the rate must be positive.")
            larger = "one-off" if guess < best else "takings"
            raise Wrong(
                f"at B = {budget:g} you give {guess:.4g}, where the {larger} term is the larger. "
                "Could you trade some of it for the other?"
            )
    return "Tried at four budgets. At that rate the two terms are equal."
