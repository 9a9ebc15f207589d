"""Lesson 05: the proof as a waterfall, the ratio against B, and a budget that is too large."""

from itertools import product

import numpy as np
from matplotlib.axes import Axes

from ..estimates import exact_estimates
from ..instances.stories import STORIES
from ..plot import Level, Line, draw_prices
from ..policies.exponential import exponential_pricing
from ..rules import Rule, as_rule, exponential
from ..simulate import Interval, mean_interval, seeds
from ..theory.good_estimates import budget_needed
from ..theory.guarantee import (
    Shadow,
    guarantee,
    sharper_ratio,
    stated_ratio,
    sure_buyers,
    two_flights,
)
from . import marks, style
from .frame import Choice, Slider, Verdict, Working, lab, remember
from .sale import Draw, draw_from, draw_sale, sell

TERMS = ("LP(B)", "shrink", "stop", "loss", "luck", "choice", "Alg")
EPSILONS = (0.025, 0.05, 0.1, 0.2, 0.4)
BUDGETS = (25, 80, 250, 800, 2500, 8000, 25_000, 80_000, 250_000)


def theorem_verdict(eps: float, needed: float, budget: int, seen: str, **more: object) -> Verdict:
    promise = f"It promises a share 1 − 9ε = {stated_ratio(eps):.2f} of Opt, in expectation."
    promise = promise if stated_ratio(eps) > 0 else marks.NO_SHARE_PROMISED
    return marks.budget_verdict("Corollary 2.4", needed, budget, promise, seen, **more)


def share_text(share: float, sign: str = "+") -> str:
    if abs(share) >= 1000:
        return "+huge" if share > 0 else "−huge"
    digits = ".3f" if abs(share) < 10 else ".0f"
    return "0" if abs(share) < 5e-4 else format(share, sign + digits).replace("-", "−")


@remember
def story_draw(story: str, budget: int, m: int, seed: int) -> Draw:
    return draw_from(STORIES[story](budget, m), seed)


@lab(
    widths=(1.3, 1),
    presets={
        "Inside the theorem": {"eps": 0.1, "budget": 60_000},
        "Every term shows": {"eps": 0.1, "budget": 2000},
        "Break Claim 2.6": {"eps": 0.1, "budget": 200},
        "Stop early": {"eps": 0.02, "budget": 50},
    },
)
def waterfall(
    prices: Axes,
    steps: Axes,
    eps: float = marks.eps_slider(0.1),
    budget: int = Slider("B", 60_000, marks.BUDGETS, reach=(1, 250_000)),
    m: int = marks.m_slider(4),
    story: str = Choice("story", "airline", tuple(STORIES)),
    rule: Rule | str = marks.rule_choice(),
    seed: int = 0,
) -> Verdict:
    """One sale's prices, with the LP's dual prices dotted, and the steps from the LP's value down
    to the algorithm's. Thin bars show what the proof allows, for the paper's rule and a large B."""
    draw = story_draw(story, budget, m, seed)
    shadow, totals = Shadow(draw.instance, eps), []
    plan = shadow.estimates
    sale = sell(
        draw,
        plan.opt,
        plan.planned,
        eps,
        rule,
        lambda s: totals.append(shadow.totals(s, draw.live)),
    )
    book = shadow.settle(totals, draw.live)

    draw_sale(prices, sale, duals=plan.prices)
    prices.set_title("The prices")

    seen = np.array([-book.shrink, -book.stop, -book.loss, book.luck, book.choice]) / book.ceiling
    allowed = (
        -np.array([eps * book.ceiling, eps * plan.opt, book.loss_allowed, 0, 0]) / book.ceiling
    )
    share, needed = book.value / book.ceiling, budget_needed(sale.n, m, eps)
    papers_rule = as_rule(rule) is exponential
    floor = max(1 + allowed.sum(), 0) if papers_rule and budget >= needed else 0
    levels, rows = 1 + np.append(0, seen[:-1].cumsum()), np.arange(len(TERMS))
    starts, ends, bounds = np.clip(
        [[0, *levels, 0], [*levels, share, share], [0, *(levels + allowed), floor]], -0.05, 1.12
    )
    colours = [style.SECOND if change > 0 else style.ALGORITHM for change in seen]
    steps.hlines(rows - 0.1, starts, ends, [style.BENCHMARK, *colours, style.ALGORITHM], lw=15)
    steps.hlines(rows + 0.27, starts, bounds, style.BOUND, lw=5)
    steps.vlines(ends[:-1], rows[:-1] - 0.1, rows[1:] - 0.1, color=style.PLAN, lw=1)
    least = share_text(floor, "") if floor else "none"
    for x, colour, column in (
        (1.55, style.ALGORITHM, ["seen", *map(share_text, seen), share_text(share, "")]),
        (
            2.0,
            style.BOUND,
            ["allowed" if papers_rule else "for e^x", *map(share_text, allowed), least],
        ),
    ):
        for row, words in enumerate(column):
            steps.text(x, row, words, color=colour, ha="right", va="center", size=12)
    steps.set_yticks(rows, TERMS)
    steps.set(xlim=(-0.05, 2), ylim=(6.6, -0.6), xticks=[0, 0.5, 1], xlabel="share of LP(B)")
    steps.set_title("Where the value goes")

    claim = "within" if book.revenue_loss else "over"
    words = f"{share:.3f} of LP(B). The loss is {claim} Claim 2.6's bound; {sale.outcome}."
    if not papers_rule:
        return marks.other_rule_verdict("Corollary 2.4", words, ledger=book, share=share)
    return theorem_verdict(eps, needed, budget, words, ledger=book, share=share)


def flights_need(budget: int, eps: float) -> float:
    """Theorem 2.3's budget for `two_flights`."""
    return budget_needed(4 * budget, 2, eps)


@remember
def mean_share(budget: int, eps: float) -> Interval:
    draws = min(30, max(3, 50_000 // budget))  # a long horizon averages out its own noise
    books = map(Shadow(two_flights(budget), eps).ledger, seeds(0, draws))
    return mean_interval([book.value / book.ceiling for book in books])


@lab(
    name="ratio-against-budget",
    presets={
        "Inside the theorem": {"eps": 0.05, "budget": 250_000},
        "Make it fail": {"eps": 0.025, "budget": 25},
    },
)
def ratio(
    by_budget: Axes,
    by_eps: Axes,
    eps: float = Slider("ε", 0.1, EPSILONS),
    budget: int = Slider("B", 80_000, BUDGETS),
) -> Working[Verdict]:
    """Mean value as a share of LP(B), with 95% intervals, on two flights with n = 4B. The ring
    marks the chosen B and ε; at those, the proof applies only in the shaded part."""
    shares, grid = {}, list(product((*BUDGETS, budget), (*EPSILONS, eps)))
    for done, setting in enumerate(grid):
        shares[setting] = mean_share(*setting)
        yield done / len(grid)

    for place, each in enumerate(EPSILONS):
        row = [shares[b, each] for b in BUDGETS]
        marks.plot_intervals(by_budget, BUDGETS, row, style.numbered(place), f"ε = {each}")
    least = next(b for b in np.geomspace(20, 3e6, 400, dtype=int) if b >= flights_need(b, eps))
    by_budget.axvspan(least, 3e6, color=style.PROVEN, zorder=0, label="hypothesis met")
    by_budget.hlines(max(stated_ratio(eps), 0), least, 3e6, style.BOUND, "--", label="1 − 9ε, or 0")
    by_budget.set(xscale="log", xlim=(20, 3e6), xlabel="budget B", title="Against B")

    column, fine = [shares[budget, each] for each in EPSILONS], np.geomspace(0.02, 0.5, 200)
    marks.plot_intervals(by_eps, EPSILONS, column, style.ALGORITHM, "at the chosen B")
    stated, sharper = np.array([(stated_ratio(e), sharper_ratio(e)) for e in fine]).T.clip(0)
    by_eps.plot(fine, stated, "--", color=style.BOUND, label="1 − 9ε, or 0")
    by_eps.plot(fine, sharper, ":", color=style.COURSE, label="our sharper floor")
    least = next((e for e in fine if budget >= flights_need(budget, e)), 0.5)
    by_eps.axvspan(least, 0.5, color=style.PROVEN, zorder=0, label="hypothesis met")
    by_eps.set(xscale="log", xlim=(0.02, 0.5), xlabel="ε", title="Against ε")
    by_eps.set_xticks(EPSILONS, [str(each) for each in EPSILONS])

    share = shares[budget, eps]
    for ax, x in (by_budget, budget), (by_eps, eps):
        ax.plot(x, share.mean, "o", color=style.BENCHMARK, mfc="none", markersize=12)
        ax.set(ylim=(-0.03, 1.05), ylabel="share of LP(B)")
    seen = f"The mean share of LP(B) is {share}."
    return theorem_verdict(eps, flights_need(budget, eps), budget, seen, share=share)


@lab(
    presets={
        "Make it fail": {"n": 200, "eps": 0.05, "budget": 110_000},
        "Inside the theorem": {"n": 50_000, "eps": 0.1, "budget": 45_000},
    }
)
def too_much_stock(
    prices: Axes,
    value: Axes,
    budget: int = Slider("B", 45_000, (200, 1000, 5000, 20_000, 45_000, 110_000, 1_000_000)),
    n: int = Slider("n", 50_000, (200, 500, 1000, 2000, 5000, 20_000, 50_000)),
    eps: float = Slider("ε", 0.1, (0.02, 0.05, 0.1, 0.2)),
) -> Verdict:
    """One resource, and n buyers who each value a unit at 1. The larger the budget, the more
    slowly the printed algorithm's price comes down."""
    market, opt = sure_buyers(n, budget), min(n, budget)
    live, estimates = market.sample(), exact_estimates(market, eps)
    printed = exponential_pricing(live, budget, estimates, eps, as_printed=True)
    repaired = exponential_pricing(live, budget, estimates, eps)
    floor = guarantee(printed.value, estimates.opt, opt, eps).left

    posted = printed.prices[: printed.handled, 0]
    line = Line("as printed", np.arange(len(posted)), posted, {"color": style.RIVAL, "label": "_"})
    draw_prices(prices, n, [line], [Level("value", 1, style.BENCHMARK)], limits=(0.2, 150))
    prices.set_title("The price must fall to 1")

    shares = [printed.value / opt, repaired.value / opt]
    bars = value.bar(["as printed", "free if B ≥ n"], shares, 0.6, color=style.ALGORITHM)
    bars[0].set_color(style.RIVAL)
    for place, share in enumerate(shares):
        value.text(place, 1.06, f"{share:.3f}", ha="center")
    value.axhline(
        max(floor / opt, 0), color=style.BOUND, ls="--", label="Theorem 2.3's bound, or 0"
    )
    value.set(xlim=(-0.6, 1.6), ylim=(-0.03, 1.18), title="Value", ylabel="share of Opt")

    needed = budget_needed(n, 1, eps)
    return Verdict(
        needed <= budget <= n,
        f"The printed algorithm needs {np.ceil(needed):,.0f} ≤ B and B ≤ n = {n:,}; "
        f"here B = {budget:,}.",
        f"Its bound comes to {floor:,.0f}." if floor > 0 else "Its bound promises nothing here.",
        f"As printed, the algorithm earns {printed.value:,.0f}; "
        f"with the repair, {repaired.value:,.0f}.",
        printed=printed.value,
        repaired=repaired.value,
        floor=floor,
    )
