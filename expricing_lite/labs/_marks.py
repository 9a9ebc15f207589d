"""What many labs draw, ask or say alike."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from . import style
from .frame import Slider, Verdict, motion, needs_budget
from .frame.strokes import Stroke
from .frame.tags import Tag

EPSILONS = (0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5)
_SMALL = (20, 50, 100, 200, 500, 1000, 2000, 3000, 5000, 7000)
BUDGETS = (*_SMALL, 10_000, 20_000, 40_000, 60_000, 100_000)
NO_SHARE_PROMISED = "It promises nothing here: its share 1 − 9ε is positive only for ε < 1/9."


def eps_slider(default: float, values: tuple[float, ...] = EPSILONS) -> Slider:
    return Slider("eps", "ε", default, values, reach=(0.001, 0.5) if values is EPSILONS else None)


def budget_slider(default: int, values: tuple[int, ...] = BUDGETS) -> Slider:
    return Slider("budget", "B", default, values, reach=(1, 200_000) if values is BUDGETS else None)


def m_slider(default: int, values: tuple[int, ...] = (1, 2, 3, 4, 5, 6, 8)) -> Slider:
    return Slider("m", "m", default, values)


def titles(ax: Axes, title: str, xlabel: str = "", ylabel: str = "") -> None:
    ax.set(title=title, xlabel=xlabel, ylabel=ylabel)


def progress_axis(ax: Axes, title: str, ylabel: str, *, plays: bool = False) -> None:
    """Time runs along the panel, from 0 to 1. If it `plays`, the cursor crosses it."""
    ax.set(title=title, xlim=(0, 1), xlabel="share of the sale", ylabel=ylabel)
    ax.set_xticks([0, 0.5, 1])
    if plays:
        motion.sweep(ax, (0, 1), (0, 1))


def measured(ax: Axes, x: Any, y: Any, label: str | None = None, **looks: Any) -> None:
    """The side of an inequality that a run or a computation gave."""
    ax.plot(x, y, color=looks.pop("color", style.ALGORITHM), label=label, **looks)


def bound(ax: Axes, x: Any, y: Any, label: str | None = None, **looks: Any) -> None:
    """The side that is proved."""
    ax.plot(x, y, color=looks.pop("color", style.BOUND), label=label, **looks)


def exact(ax: Axes, x: Any, y: Any, label: str | None = None, **looks: Any) -> None:
    """Hindsight, an LP or an exact value."""
    ax.plot(x, y, color=looks.pop("color", style.BENCHMARK), label=label, **looks)


def stroke(ax: Axes, x: Any, y: Any, **looks: Any) -> None:
    """A line on a panel whose limits are set, for a fraction of the time that `ax.plot` takes."""
    line: Any = Line2D if "label" in looks else Stroke
    ax.add_artist(line(x, y, **{"transform": ax.transData} | looks))


def here(ax: Axes, x: Any, y: Any, label: str | None = None, color: str = style.ALGORITHM) -> None:
    """Where the present setting lies on a curve."""
    ax.plot(x, y, "o", color=color, ms=12, label=label, zorder=4)


def tag(
    ax: Axes, x: float, y: float, text: str, color: str = style.BENCHMARK, **looks: Any
) -> None:
    """Words on the thing that they name, which spares the eye a trip to the legend."""
    backing = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0}
    plain: dict[str, Any] = {
        "color": color,
        "size": 12,
        "ha": "center",
        "va": "center",
        "bbox": backing,
        "transform": ax.transData,
    }
    ax.add_artist(Tag(x, y, text, **plain | looks))


def stopping_line(ax: Axes, height: float = 1, label: str | None = "stopping line") -> None:
    ax.axhline(height, color=style.BOUND, label=label)


def budget_verdict(
    statement: str, needed: float, budget: float, promise: str, seen: str, source: str = "The paper"
) -> Verdict:
    """For a statement whose hypothesis is a large budget. `promise` is what it gives if so."""
    if budget < needed:
        promise = "It is silent on a budget this small: its proof needs the room."
    return Verdict(budget >= needed, needs_budget(statement, needed, budget), promise, seen, source)
