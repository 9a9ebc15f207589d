"""Self-checks for lesson 11."""

import math
import re
from functools import cache
from typing import Any

import numpy as np

from ..instances.stories import STORIES, airline
from ..market import Run
from ..model import Requests
from ..policies.compare import compare
from ..policies.lineup import PAPER, lineup
from ..policies.rivals import fixed_dual_prices
from ..theory.practice import CLEAN, LOW, world
from . import Wrong, as_list, as_numbers, call, drawn, matches, self_check

_BUDGET, _TARGET = 100, 0.92


@cache
def _drops() -> dict[str, float]:
    story = airline(_BUDGET, 4)
    clean, low = (compare(lineup(story), world(story, w), _BUDGET, draws=10) for w in (CLEAN, LOW))
    return {name: clean.mean(name) - low.mean(name) for name in clean.shares}


def _letters(name: str) -> str:
    return re.sub(r"\W", "", name.lower())


@self_check
def unmoved(answer: Any) -> str:
    names = as_list(answer, ordered=False)
    if not all(isinstance(name, str) for name in names):
        raise Wrong("give a list of names, spelt as in the lab.")
    drops = _drops()
    spelt = {_letters(name): name for name in drops}
    chosen = {spelt.get(_letters(name), name) for name in names}
    if unknown := chosen - drops.keys():
        raise Wrong(f"no policy is called {min(unknown)!r}. The names are {list(drops)}.")
    still = {name for name, drop in drops.items() if abs(drop) < 0.005}
    if extra := chosen - still:
        raise Wrong(f"{min(extra)!r} does move. Where do its first prices come from?")
    if still - chosen == {PAPER}:
        raise Wrong("one more. It reads the sample, but does it care what the values' scale is?")
    if still - chosen:
        raise Wrong("some are missing. Which policies never read the sample?")
    return "Three never read the sample. The fourth forgets its starting price in one sale."


@self_check
def survives_a_stale_sample(policy: Any) -> str:
    def mine(*arguments: Any) -> Any:
        answer = call(policy, *arguments)
        return as_numbers(answer.choices if isinstance(answer, Run) else answer, None)

    shares = []
    for name, story in STORIES.items():
        source = world(story(_BUDGET, 4), LOW)
        try:
            result = compare({"yours": mine, "fixed": fixed_dual_prices}, source, _BUDGET, draws=4)
        except ValueError as error:
            raise Wrong(f"{error}.") from error
        if result.mean("yours") < _TARGET:
            raise Wrong(
                f"on the {name} story it gets {result.mean('yours'):.3f}, and fixed dual prices "
                f"get {result.mean('fixed'):.3f}. Do your prices answer to sales, and how fast?"
            )
        _check_honest(mine, *source(0))
        shares.append(f"{result.mean('yours'):.2f}")
    return f"It gets {', '.join(shares)} on the three stories, and no look ahead was found."


def _check_honest(policy: Any, sample: Requests, live: Requests) -> None:
    """Look for a copy of the course's policies, and for choices that depend on later requests."""
    budgets = np.full(live.m, float(_BUDGET))
    honest = policy(live, budgets, sample)
    for name, ours in lineup().items():
        if isinstance(run := ours(live, budgets, sample), Run) and (run.choices == honest).all():
            raise Wrong(f"its choices are those of the course's own “{name}”. Set your own prices.")
    served, refused = np.flatnonzero(honest >= 0), np.flatnonzero(honest < 0)
    # Cutting just after a sale, or a refusal, shows up a policy that peeks only one step ahead.
    cuts = [(served[len(served) * i // 4] + 1, 9.0, 1) for i in (1, 2, 3) if served.size]
    cuts += [(refused[len(refused) * i // 3] + 1, 0.1, 1) for i in (1, 2) if refused.size]
    for cut, richer, smaller in [*cuts, (live.n // 2, 1, 0.1)]:
        values, consumption = live.values.copy(), live.consumption.copy()
        values[cut:] *= richer
        consumption[cut:] *= smaller
        changed = Requests(values, consumption, live.times, resources=live.resources)
        if not np.array_equal(policy(changed, budgets, sample)[:cut], honest[:cut]):
            raise Wrong(
                "an early choice changed when only later requests did. Use only the sample and "
                "the past, and fix the seed of any coins."
            )


@self_check
def best_rate(function: Any) -> str:
    budgets = [50, 8, 1000, 1e6, 3, *(budget for (budget,) in drawn(15, (3, 500)))]
    for budget in budgets:
        guess, best = as_numbers(call(function, budget)), 1 / math.sqrt(2 * budget)
        if not matches(guess, best, within=1e-3):
            if guess <= 0:
                raise Wrong("the rate must be positive.")
            larger = "one-off" if guess < best else "takings"
            raise Wrong(
                f"at B = {budget:g} you give {guess:.4g}, where the {larger} term is the larger. "
                "Could you trade some of it for the other?"
            )
    return f"Tried at {len(budgets)} budgets. At that rate the two terms are equal."
