"""The picture of a `Comparison`, and the one call that gives it together with the table."""

from collections.abc import Mapping

from matplotlib.axes import Axes

from .._support.names import Budgets
from ..policies import compare as comparing
from ..policies.compare import Comparison, Policy, Source
from ..policies.ladder import LADDER
from ..policies.lineup import PAPER, TUNED
from . import style
from .frame import Lab

MOST_ROWS, LONGEST_NAME, WIDEST_GAP = 14, 24, 0.1


def compare(
    policies: Mapping[str, Policy],
    source: Source,
    budgets: Budgets | None = None,
    *,
    draws: int = 20,
    seed: int = 0,
) -> Comparison:
    """`ep.compare`, with a picture. As a cell's last line, the result prints as the table."""
    result = comparing.compare(policies, source, budgets, draws=draws, seed=seed)
    picture_of(result).show()
    return result


def picture_of(result: Comparison) -> Lab:
    def comparison(shares: Axes, gaps: Axes) -> None:
        """First panel: each policy's share of the hindsight LP. Second: how far it is behind the
        best on the same draws. Whiskers are 95% intervals; a single season has none."""
        draw_comparison(shares, gaps, result)

    return Lab(comparison)


def colour_of(policy: str) -> str:
    if policy in (PAPER, next(iter(LADDER))):
        return style.ALGORITHM
    return style.COURSE if policy in (TUNED, *LADDER) else style.RIVAL


def draw_comparison(shares: Axes, gaps: Axes, result: Comparison) -> None:
    best = result.best
    gaps.axvline(0, color=style.PLAN, lw=1)
    for row, name in enumerate(draw_shares(shares, result)):
        gaps.axhline(row, color=style.PLAN, lw=0.5, alpha=0.3)
        gap = result.mean(best) - result.mean(name)
        if gap > WIDEST_GAP:
            gaps.plot(1.02 * WIDEST_GAP, row, ">", color=colour_of(name), markersize=9)
            gaps.text(1.05 * WIDEST_GAP, row, f"{gap:.2f}", va="center", size=12)
            continue
        gaps.plot(gap, row, "*" if name == best else "o", color=colour_of(name), markersize=11)
        if result.draws > 1 and name != best:
            gaps.plot(result.lead(best, name)[1:], [row, row], "|-", color=style.BENCHMARK, lw=1.5)
    gaps.set(xlim=(-0.015, 1.2 * WIDEST_GAP), xticks=[0, 0.05, 0.1], ylim=shares.get_ylim())
    gaps.set(yticks=[], xlabel="gap in share of hindsight", title="Behind the best (★)")


def draw_shares(ax: Axes, result: Comparison, marked: str | None = None) -> list[str]:
    """A bar for each policy, or for the best if there are too many. Returns their names."""
    kept = sorted(result.shares, key=result.mean, reverse=True)[:MOST_ROWS]
    names = [name for name in result.shares if name in kept]
    for row, name in enumerate(names):
        label, mean = " ".join(str(name).split()), result.mean(name)
        label = label if len(label) <= LONGEST_NAME else label[: LONGEST_NAME - 1] + "…"
        alpha = 0.55 if marked in (None, name) else 0.18
        ax.barh(row, mean, 0.8, color=colour_of(name), alpha=alpha)
        ax.text(0.015, row, label, va="center", size=12, parse_math=False)
        ax.text(1.03, row, f"{mean:.3f}", va="center", size=12)
        if result.draws > 1:
            ax.plot(result.interval(name)[1:], [row, row], "|-", color=style.BENCHMARK, lw=1.5)
    basis = "One season" if result.draws == 1 else f"Mean of {result.draws} draws"
    cut = f": best {len(names)} of {len(result.shares)}" if len(kept) < len(result.shares) else ""
    ax.set(xlim=(0, 1.16), xticks=[0, 0.5, 1], ylim=(len(names) - 0.4, -0.6), yticks=[])
    ax.set(xlabel="share of hindsight", title=basis + cut)
    return names
