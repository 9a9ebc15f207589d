"""What many labs ask, draw or say alike."""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
from matplotlib.axes import Axes

from .._support.table import number
from ..rules import RULES
from ..simulate import Interval, seeds
from . import style
from .frame import Choice, Slider, Verdict, Working
from .frame.ticks import tick_text

T = TypeVar("T")

EPSILONS = (0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5)
_SMALL = (20, 50, 100, 200, 500, 1000, 2000, 3000, 5000, 7000)
BUDGETS = (*_SMALL, 10_000, 20_000, 40_000, 60_000, 100_000)
NO_SHARE_PROMISED = "It promises nothing here: its share 1 − 9ε is positive only for ε < 1/9."


def eps_slider(default: float, values: Sequence[float] = EPSILONS) -> Slider:
    return Slider("ε", default, values, reach=(0.001, 0.5) if values is EPSILONS else None)


def budget_slider(default: int, values: Sequence[int] = BUDGETS) -> Slider:
    return Slider("B", default, values, reach=(1, 200_000) if values is BUDGETS else None)


def m_slider(default: int, values: Sequence[int] = (1, 2, 3, 4, 5, 6, 8)) -> Slider:
    return Slider("m", default, values)


def rule_choice() -> Choice:
    """Gives a name or the user's function; `rules.as_rule` takes either."""
    return Choice("price rule", "exponential", tuple(RULES), takes_function=True)


def repeated(trial: Callable[[int], T], count: int, seed: int = 0) -> Working[list[T]]:
    """`results = yield from repeated(...)` is `simulate.trials`, with a progress bar and Stop."""
    results = []
    for own_seed in seeds(seed, count):
        results.append(trial(own_seed))
        yield len(results) / count
    return results


def here(ax: Axes, x: Any, y: Any, label: str | None = None, color: str = style.ALGORITHM) -> None:
    """Where the present setting lies on a curve."""
    ax.plot(x, y, "o", color=color, ms=12, label=label, zorder=4)


def tag(
    ax: Axes, x: float, y: float, text: str, color: str = style.BENCHMARK, **looks: Any
) -> None:
    """Words on the thing that they name, which spares the eye a trip to the legend."""
    backing = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0}
    plain: dict[str, Any] = {"size": 12, "ha": "center", "va": "center", "bbox": backing}
    plain["zorder"] = 5  # above the lines
    ax.text(x, y, text, color=color, **plain | looks)


def plot_intervals(
    ax: Axes, x: Any, intervals: list[Interval], color: str, label: str | None = None
) -> None:
    """Simulated means, joined by a line, in the band of their 95% intervals."""
    mean, low, high = np.array(intervals).T
    ax.fill_between(x, low, high, color=color, alpha=0.25, linewidth=0)
    ax.plot(x, mean, "o-", color=color, markersize=4, label=label)


def rough(size: float) -> str:
    """Two significant figures, as 7.8·10¹¹."""
    return tick_text(float(f"{size:.1e}"), "log")


def needs_budget(statement: str, needed: float, budget: float) -> str:
    return f"{statement} needs B ≥ {number(math.ceil(needed))}; here B = {number(budget)}."


def budget_verdict(
    statement: str, needed: float, budget: float, promise: str, seen: str, **more: Any
) -> Verdict:
    """For a statement whose hypothesis is a large budget. `promise` is what it gives if so."""
    if budget < needed:
        promise = "It is silent on a budget this small: its proof needs the room."
    return Verdict(budget >= needed, needs_budget(statement, needed, budget), promise, seen, **more)


def other_rule_verdict(statement: str, seen: str, **numbers: Any) -> Verdict:
    """For a price that is not exponential, of which the paper proves nothing."""
    needs = f"{statement} is about the exponential price, and this is another rule."
    return Verdict(False, needs, "It promises nothing for this rule.", seen, **numbers)
