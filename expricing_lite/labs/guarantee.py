"""Lesson 05: the proof as a waterfall, the ratio against B, and a budget that is too large."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from .._support.arrays import Floats
from ..estimates import Estimates
from ..instances.stories import STORIES
from ..market import Run
from ..policies._stretches import Stretch, with_absent
from ..policies.exponential import exponential_pricing
from ..progress import track
from ..simulate import Interval
from ..theory import guarantee as theory
from ..theory.good_estimates import budget_needed
from . import _season as seasons
from . import style
from ._marks import NO_SHARE_PROMISED, m_slider
from ._sale import Sale
from ._sale_picture import draw_prices
from .frame import Choice, Lab, Slider, Verdict, needs_budget, remember

_TERMS = ("LP(B)", "shrink", "stop", "loss", "luck", "choice", "Alg")
_LOWEST, _HIGHEST = -0.05, 1.15  # the waterfall's bars are cut off here


def promise(eps: float, holds: bool) -> str:
    """What a ratio of 1 − 9ε amounts to at this setting."""
    ratio = theory.stated_ratio(eps)
    if ratio <= 0:
        return NO_SHARE_PROMISED
    outcome = "is promised, in expectation" if holds else "is not promised at this B"
    return f"The proof's ratio 1 − 9ε = {ratio:.2f} {outcome}."


@dataclass(frozen=True)
class Account:
    eps: float
    budget: int
    needed: float
    ledger: theory.Ledger
    sale: Sale
    dual_prices: Floats


def _keep_account(story: str, eps: float, budget: int, m: int, seed: int) -> Account:
    drawn, bills = _draw_buyers(story, budget, m, seed), []
    shadow = theory.Shadow(drawn.instance, eps)

    def bill(stretch: Stretch) -> None:
        bills.append(shadow.bill(stretch.run, drawn.live, stretch.first))

    sale = seasons.sell_watched(drawn, shadow.planned, shadow.objective, eps, bill)
    needed, ledger = budget_needed(sale.n, m, eps), shadow.settle(bills, drawn.live)
    return Account(eps, budget, needed, ledger, sale, shadow.dual_prices)


@remember
def _draw_buyers(story: str, budget: int, m: int, seed: int) -> seasons.Draw:
    market = STORIES[story](budget, m)
    return seasons.Draw(market, with_absent(market.types), market.sample_types(seed))


def _short(change: float, sign: str = "+") -> str:
    if abs(change) < 5e-4:
        return "0"
    digits = ".3f" if abs(change) < 10 else ".0f" if abs(change) < 1e4 else ".0e"
    return format(change, sign + digits).replace("e+0", "e").replace("e+", "e").replace("-", "−")


def _cascade(ax: Axes, changes: Floats, colour: str, title: str) -> None:
    """From the top: a bar of length 1, a floating bar for each change, and what is left."""
    levels, rows = 1 + np.append(0, changes.cumsum()), np.arange(len(_TERMS))
    starts = np.clip([0, *levels[:-1], 0], _LOWEST, _HIGHEST)
    ends = np.clip([*levels, levels[-1]], _LOWEST, _HIGHEST)
    colours = [style.BENCHMARK, *(style.SECOND if c > 0 else colour for c in changes), colour]
    ax.hlines(rows, starts, ends, colours, lw=18)
    ax.vlines(ends[:-1], rows[:-1] - 0.3, rows[1:] + 0.3, color=style.PLAN, lw=1)
    for row, label in enumerate(["1", *map(_short, changes), _short(max(levels[-1], 0), "")]):
        ax.text(1.75, row, label, ha="right", va="center", size=12)
    ax.set_yticks(rows, _TERMS)
    ax.set(xlim=(_LOWEST, 1.75), ylim=(6.6, -0.6), xticks=[0, 1], xlabel="÷ LP(B)", title=title)


def _draw_account(axes: Sequence[Axes], account: Account) -> None:
    prices, measured, allowed = axes
    draw_prices(prices, account.sale, account.dual_prices)
    book, eps = account.ledger, account.eps
    happened = [-book.shrink, -book.stop, -book.loss, book.luck, book.choice]
    _cascade(measured, np.array(happened) / book.ceiling, style.ALGORITHM, "On this draw")
    objective = book.ceiling - book.shrink
    bounds = [-eps * book.ceiling, -eps * objective, -book.loss_allowed, 0, 0]
    _cascade(allowed, np.array(bounds) / book.ceiling, style.BOUND, "The proof allows")


def _judge_account(account: Account) -> Verdict:
    book, holds = account.ledger, account.budget >= account.needed
    claim = "within" if book.revenue_loss.holds else "OVER"
    return Verdict(
        holds,
        needs_budget("Theorem 2.3", account.needed, account.budget),
        promise(account.eps, holds),
        f"{book.value / book.ceiling:.3f} of LP(B). Loss {claim} Claim 2.6's bound; "
        f"{'stopped early' if book.stopped else 'never stopped'}.",
    )


_SMALL = (50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000)
waterfall = Lab(
    name="waterfall",
    caption="One sale's prices, and the steps from the LP's value down to the algorithm's: what "
    "each term of the proof cost on this draw, and the most that the proof lets it cost. "
    "Bars are cut off at the frame.",
    compute=_keep_account,
    draw=_draw_account,
    panels=3,
    widths=(1.6, 1, 1),
    controls=[
        Slider("eps", "ε", 0.1, (0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3)),
        Slider("budget", "B", 60_000, (*_SMALL, 60_000, 120_000, 250_000)),
        m_slider(4, (1, 2, 3, 4, 6)),
        Choice("story", "story", "airline", tuple(STORIES)),
    ],
    verdict=_judge_account,
    presets={
        "Inside the theorem": {"eps": 0.1, "budget": 60_000},
        "Every term shows": {"eps": 0.1, "budget": 2000},
        "Break Claim 2.6": {"eps": 0.1, "budget": 200},
        "Stop early": {"eps": 0.02, "budget": 50},
    },
    random=True,
)


_EPSILONS = (0.025, 0.05, 0.1, 0.2, 0.4)
_BUDGETS = (25, 80, 250, 800, 2500, 8000, 25_000, 80_000, 250_000)


@dataclass(frozen=True)
class Ratios:
    eps: float
    budget: int
    table: list[list[Interval]]  # a row for each of the slider's budgets, a column for each ε
    row: list[Interval]  # at this budget
    here: Interval


@remember
def _ratio(budget: int, eps: float) -> Interval:
    draws = min(30, max(3, 50_000 // budget))  # a long horizon averages out its own noise
    return theory.simulated_ratios(theory.two_flights(budget), [eps], draws)[0]


def _look_up_ratios(eps: float, budget: int) -> Ratios:
    *table, row = ([_ratio(b, each) for each in _EPSILONS] for b in track((*_BUDGETS, budget)))
    return Ratios(eps, budget, table, row, _ratio(budget, eps))


def _needed(budget: float, eps: float) -> float:
    return budget_needed(round(4 * budget), 2, eps)


def _draw_ratios(axes: Sequence[Axes], ratios: Ratios) -> None:
    by_budget, by_eps = axes
    for column, (eps, marker) in enumerate(zip(_EPSILONS, "os^vD", strict=True)):
        mean, low, high = np.array([row[column] for row in ratios.table]).T
        colour, width = style.numbered(column), 3.5 if eps == ratios.eps else 1
        by_budget.plot(_BUDGETS, mean, marker + "-", c=colour, lw=width, ms=4, label=f"ε = {eps}")
        if eps == ratios.eps:
            by_budget.fill_between(_BUDGETS, low, high, color=colour, alpha=0.25, linewidth=0)
    budgets = np.geomspace(20, 3e6, 400)
    proven = budgets[[b >= _needed(b, ratios.eps) for b in budgets]]
    by_budget.axvspan(proven[0], proven[-1], color=style.PROVEN, zorder=0)
    floor = max(theory.stated_ratio(ratios.eps), 0)
    by_budget.plot(proven[[0, -1]], [floor, floor], "--", color=style.BOUND, label="1 − 9ε, or 0")
    by_budget.set(xscale="log", xlim=(20, 3e6), xlabel="budget B", title="Ratio against B")

    style.plot_intervals(by_eps, _EPSILONS, ratios.row, style.ALGORITHM, "the chosen B")
    grid = np.geomspace(0.02, 0.5, 200)
    stated = np.maximum([theory.stated_ratio(eps) for eps in grid], 0)
    sharper = np.maximum([theory.sharper_ratio(eps) for eps in grid], 0)
    by_eps.plot(grid, stated, "--", color=style.BOUND, label="1 − 9ε, or 0")
    by_eps.plot(grid, sharper, ":", color=style.COURSE, label="our sharper floor")
    least = min((eps for eps in grid if ratios.budget >= _needed(ratios.budget, eps)), default=0.5)
    by_eps.axvspan(least, 0.5, color=style.PROVEN, zorder=0, label="hypothesis met")
    by_eps.set(xscale="log", xlim=(0.02, 0.5), xlabel="ε", title="Ratio against ε")
    by_eps.set_xticks(_EPSILONS, [str(eps) for eps in _EPSILONS])
    for ax, place in ((by_budget, ratios.budget), (by_eps, ratios.eps)):
        ax.plot(place, ratios.here.mean, "o", color=style.BENCHMARK, mfc="none", markersize=11)
        ax.set(ylim=(-0.03, 1.05), ylabel="mean value / LP(B)")


def _judge_ratios(ratios: Ratios) -> Verdict:
    needed = _needed(ratios.budget, ratios.eps)
    return Verdict(
        ratios.budget >= needed,
        needs_budget("Theorem 2.3", needed, ratios.budget),
        promise(ratios.eps, ratios.budget >= needed),
        f"The mean share of LP(B) is {ratios.here}.",
    )


ratio = Lab(
    name="ratio-against-budget",
    caption="Mean value as a share of LP(B), with 95% intervals, on two flights with n = 4B. "
    "The ring marks the chosen B and ε; the proof applies only in the shaded part.",
    compute=_look_up_ratios,
    draw=_draw_ratios,
    panels=2,
    controls=[
        Slider("eps", "ε", 0.1, _EPSILONS),
        Slider("budget", "B", 80_000, _BUDGETS),
    ],
    verdict=_judge_ratios,
    presets={
        "Inside the theorem": {"eps": 0.05, "budget": 250_000},
        "Make it fail": {"eps": 0.025, "budget": 25},
    },
)


@dataclass(frozen=True)
class Glut:
    n: int
    eps: float
    budget: int
    opt: float
    objective: float
    printed: Run
    repaired: Run


def _oversupply(n: int, eps: float, budget: int) -> Glut:
    instance = theory.sure_buyers(n, budget)
    # The LP spreads its (1 − ε)B units evenly, or serves everyone if it can.
    objective = min(n, (1 - eps) * budget)
    estimates = Estimates(objective, np.full((n, 1), objective / n))
    printed, repaired = (
        exponential_pricing(instance.sample(), budget, estimates, eps, as_printed)
        for as_printed in (True, False)
    )
    return Glut(n, eps, budget, min(n, budget), objective, printed, repaired)


def _draw_glut(axes: Sequence[Axes], glut: Glut) -> None:
    prices, value = axes
    places, posted = style.envelope(glut.printed.prices[:, 0])
    prices.plot(places / glut.n, posted.clip(0.2, 150), color=style.RIVAL, label="as printed")
    prices.axhline(1, color=style.BENCHMARK, ls="--", lw=1.5, label="every buyer's value")
    prices.set(yscale="log", ylim=(0.2, 150), xlim=(0, 1), title="The price must fall to 1")
    prices.set(xlabel="share of requests seen", ylabel="price (axis clipped)")

    shares = [glut.printed.value / glut.opt, glut.repaired.value / glut.opt]
    value.bar([0, 1], shares, 0.6, color=[style.RIVAL, style.ALGORITHM])
    for place, share in enumerate(shares):
        value.text(place, 1.06, f"{share:.3f}", ha="center")
    floor = max(theory.guarantee(0, glut.objective, glut.opt, glut.eps).left / glut.opt, 0)
    value.axhline(floor, color=style.BOUND, ls="--", label="(1 − ε)·Obj(x) − 7ε·Opt, or 0")
    value.set_xticks([0, 1], ["as printed", "free if B ≥ n"])
    value.set(xlim=(-0.6, 1.6), ylim=(-0.03, 1.18), title="Value", ylabel="share of Opt")


def _judge_glut(glut: Glut) -> Verdict:
    needed = budget_needed(glut.n, 1, glut.eps)
    floor = theory.guarantee(glut.printed.value, glut.objective, glut.opt, glut.eps).left
    return Verdict(
        needed <= glut.budget <= glut.n,
        f"The printed algorithm needs {np.ceil(needed):,.0f} ≤ B and B ≤ n = {glut.n:,}; "
        f"here B = {glut.budget:,}.",
        f"Its bound comes to {floor:,.0f}." if floor > 0 else "Its bound promises nothing here.",
        f"As printed, the algorithm earns {glut.printed.value:,.0f}; "
        f"with the repair, {glut.repaired.value:,.0f}.",
    )


too_much_stock = Lab(
    name="too-much-stock",
    caption="One resource, and n buyers who each value a unit at 1. "
    "The larger the budget, the more slowly the printed price comes down.",
    compute=_oversupply,
    draw=_draw_glut,
    panels=2,
    controls=[
        Slider("budget", "B", 45_000, (200, 1000, 5000, 20_000, 45_000, 110_000, 1_000_000)),
        Slider("n", "n", 50_000, (200, 500, 1000, 2000, 5000, 20_000, 50_000)),
        Slider("eps", "ε", 0.1, (0.02, 0.05, 0.1, 0.2)),
    ],
    verdict=_judge_glut,
    presets={
        "Make it fail": {"n": 200, "eps": 0.05, "budget": 110_000},
        "Inside the theorem": {"n": 50_000, "eps": 0.1, "budget": 45_000},
    },
)
