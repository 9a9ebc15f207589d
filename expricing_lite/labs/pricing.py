"""Lesson 02: the price rule by hand, and Algorithm 1 beside a copy with one thing changed."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._support.table import number
from ..algorithm import constants
from ..estimates import Estimates, TabledEstimates, exact_estimates
from ..instances.rush import late_rush
from ..market import NULL, Market
from ..model import Requests
from ..plot import Level, draw_prices
from ..policies.exponential import exponential_pricing
from ..theory.good_estimates import prefix_tolerance
from ..theory.pricing import evenly_paced, renormalised, with_rate_times
from . import marks, style
from .frame import Choice, Slider, Steps, Verdict, lab, remember
from .sale import Sale, draw_sale, sale_of

OPTIONS = ("morning", "evening", "both")
MORNING = (7, 9, 3, 5, 10, 12, 11, 9, 12, 6, 6, 5)
EVENING = (5, 6, 1, 3, 3, 4, 5, 1, 4, 3, 7, 7)
BOTH = (0, 0, 7, 9, 0, 0, 0, 0, 15, 0, 14, 0)
PASSENGERS = Requests(np.column_stack([MORNING, EVENING, BOTH]), [[[1, 0], [0, 1], [1, 1]]] * 12)


@lab(
    name="one-request-at-a-time",
    presets={
        "From the start": {"request": 1, "start": 4, "factor": 4},
        "Start too high": {"request": 12, "start": 64, "factor": 4},
        "Fail: prices never move": {"request": 12, "start": 4, "factor": 1},
    },
)
def one_at_a_time(
    posted: Axes,
    menu: Axes,
    ahead: Axes,
    request: int = Steps("request", 1, range(1, 13)),
    start: float = Slider("λ_init", 4.0, (0.25, 1, 2, 4, 8, 16, 64)),
    factor: float = Slider("e^δ", 4.0, (1, 1.5, 2, 4, 9, 16)),
) -> Verdict:
    """Twelve ferry passengers: the two prices so far, the present buyer's menu with a tick on her
    choice, and each crossing's sales less its plan."""
    # With B = 10 and ε = 0.4, the plan totals (1 − ε)B, and the stopping line εB/2 is at 2.
    market, plan = Market(PASSENGERS, np.full(2, 10.0)), np.arange(13)[:, None] * [0.5, 0.5]
    # A hair above `start`, so that exp's rounding makes no zero utility positive.
    market.sell(start * (1 + 1e-12), math.log(factor), plan[:-1], plan[1:], slack=2)
    run = market.run(plan)
    now, prices = min(request, run.handled), start * factor**run.excess
    choice, stopped = run.choices[now - 1], run.stopped_at == now - 1

    for j, path in enumerate(prices[: now + (not stopped)].clip(0.2, 90).T):
        looks: dict[str, Any] = {"marker": "os"[j], "color": style.numbered(j), "ms": 10 - 4 * j}
        posted.plot(range(1, len(path) + 1), path, ":", mfc="white", **looks)
        posted.plot(range(1, now + 1), path[:now], label=OPTIONS[j], **looks)
        ahead.plot(run.excess[: now + 1, j].clip(-4), label=OPTIONS[j], **looks)
    posted.plot([], [], "o", color=style.PLAN, mfc="white", label="next price")
    posted.set(yscale="log", ylim=(0.15, 120), title="1. Post prices", ylabel="price (clipped)")
    posted.set_yticks([0.25, 1, 4, 16, 64])
    ahead.axhline(2, color=style.BOUND, label="stopping line")
    ahead.axhline(0, color=style.PLAN, lw=1, zorder=1)
    ahead.set(ylim=(-4.3, 2.5), title="3. Update the excess", ylabel="excess, down to −4")
    for ax in posted, ahead:
        ax.axvspan(now - 0.5, now + 0.5, color=style.PLAN, alpha=0.15, lw=0)
        ax.set(xlim=(-0.5, 13.6), xlabel="request", xticks=range(0, 13, 3))

    values, costs = PASSENGERS.values[now - 1], PASSENGERS.consumption[now - 1] @ prices[now - 1]
    (offered,) = values.nonzero()
    menu.bar(offered - 0.19, values[offered], 0.38, color=style.ALGORITHM, label="value")
    menu.bar(offered + 0.19, costs[offered].clip(max=17), 0.38, color=style.PLAN, label="cost")
    for option in offered:
        utility = number(round(values[option] - costs[option], 1)).replace("-", "−")
        tick, weight = ("✓ ", "bold") if option == choice else ("", "normal")
        menu.text(option, 18, tick + utility, ha="center", weight=weight)
    menu.text(1, 20.6, "utility = value − cost", ha="center")
    menu.set_xticks(range(3), OPTIONS)
    menu.set(title="2. The buyer chooses", ylabel="money (clipped)", yticks=[0, 5, 10, 15])
    menu.set(xlim=(-0.55, 2.55), ylim=(0, 23))

    before, after = (" and ".join(map(number, prices[i].round(4))) for i in (now - 1, now))
    taken = "nothing" if choice == NULL else OPTIONS[choice]
    ending = "The sale stops for good." if stopped else f"Next prices: {after}."
    return Verdict(
        None,
        "These constants are for mental arithmetic; Algorithm 1 sets its own from ε, B and n.",
        "Its rule is the same: price = λ_init · e^(δ · excess), until an excess reaches the line.",
        f"Request {now} sees {before}, and takes {taken}. {ending}",
        run=run,
        prices=prices,
    )


EPS, BUDGET = 0.2, 12_000  # just inside Theorem 2.3
BUDGETS = np.full(2, float(BUDGET))


@remember
def two_flights(rise: float, seed: int) -> tuple[Requests, TabledEstimates, Sale]:
    """The travellers, their exact estimates, and Algorithm 1's sale to them."""
    market = late_rush(BUDGET, rise)
    live, exact = market.sample(seed), exact_estimates(market, EPS)
    printed = constants(live.n, BUDGETS, exact.opt, EPS)
    return live, exact, sale_of(exponential_pricing(live, BUDGET, exact, EPS), printed)


def versus(prices: Axes, exact: TabledEstimates, paper: Sale, other: Sale, name: str) -> Any:
    """Draw one flight's price under Algorithm 1 and the other seller. Returns most of a verdict."""
    j = other.furthest
    lines = [other.line(j, name, color=style.RIVAL, zorder=4)]
    lines += [paper.line(j, "Algorithm 1", color=style.ALGORITHM, lw=4)]
    draw_sale(prices, other, lines, levels=[Level("dual price", exact.prices[j], style.PLAN, ":")])
    prices.set_title(f"The price of flight {j + 1}")
    theirs, ours = (sale.value[-1] / exact.opt for sale in (paper, other))
    late = round(other.excess[len(other.marks) // 2 :, j].mean())
    ending = (
        f"late excess {late:,}".replace("-", "−") if other.stopped_at is None else other.outcome
    )
    return {
        "promise": f"Algorithm 1 stops with probability at most ε = {EPS}. No share is promised.",
        "seen": f"Algorithm 1: {theirs:.3f} of Obj(x); {name}: {ours:.3f}, {ending}.",
    } | {"paper": theirs, "changed": ours, "late_excess": late, "sale": other}


def draw_excesses(ax: Axes, paper: Sale, other: Sale) -> None:
    j, line = other.furthest, EPS * BUDGET / 2
    for sale, colour in (paper, style.ALGORITHM), (other, style.RIVAL):
        ax.plot(sale.marks / sale.n, sale.excess[:, j], color=colour, gid="pin")
    ax.axhline(line, color=style.BOUND)
    marks.tag(ax, 0.5, line, "stopping line", style.BOUND, va="bottom", bbox=None)
    low = min(1.03 * other.excess[:, j].min(), -line / 2)
    ax.set(xlim=(0, 1), ylim=(low, line + (line - low) / 10), xticks=[0, 0.5, 1])
    ax.set(title="Its excess", xlabel="share of the sale", ylabel="sold − planned")
    ax.yaxis.set_major_formatter(lambda seats, _: f"{seats:.0f}".replace("-", "−"))


STARTS = (1e-30, 1e-24, 1e-18, 1e-12, 1e-9, 1e-6, 1e-3, 1, 1e3, 1e6, 1e12, 1e24)


@lab(
    name="start-and-rate",
    widths=(1.1, 2, 1.3),
    presets={
        "The paper's": {"start": 1, "rate": 1},
        "Sluggish": {"start": 1, "rate": 0.01},
        "Jumpy": {"start": 1, "rate": 100},
        "Fail: far too cheap": {"start": 1e-30, "rate": 1},
    },
)
def two_constants(
    search: Axes,
    prices: Axes,
    excess: Axes,
    start: float = Slider("λ_init ×", 1e-6, STARTS),
    rate: float = Slider("δ ×", 1.0, (0.001, 0.01, 0.03, 0.1, 0.25, 0.5, 1, 2, 4, 10, 30, 100)),
    seed: int = 0,
) -> Verdict:
    """Algorithm 1 beside a copy with its two constants multiplied, in steady demand. The late
    excess is the mean over the second half."""
    live, exact, paper = two_flights(1, seed)
    run = with_rate_times(live, BUDGET, Estimates(start * exact.opt, exact.consumption), EPS, rate)
    printed = constants(live.n, BUDGETS, start * exact.opt, EPS)
    yours = sale_of(run, printed._replace(rate=rate * printed.rate))
    found = versus(prices, exact, paper, yours, "yours")
    draw_excesses(excess, paper, yours)
    sellers = (paper, style.ALGORITHM), (yours, style.RIVAL)
    lines = [sale.line(yours.furthest, first=4000, color=colour) for sale, colour in sellers]
    draw_prices(search, 4000, lines, limits=prices.get_ylim())
    search.set_title("The search")
    needs = f"The proof is for λ_init = {printed.start / start:.0f} and δ = {printed.rate[0]:.3f}."
    return Verdict(start == rate == 1, needs, **found)


@lab(
    name="even-pacing",
    widths=(2, 1),
    presets={
        "Steady demand": {"rise": 1},
        "A late rush": {"rise": 3},
        "Make it fail": {"rise": 20},
    },
)
def even_pacing(
    prices: Axes,
    sold: Axes,
    rise: float = Slider("late values ×", 3.0, (1, 1.1, 1.25, 1.5, 2, 3, 5, 10, 20)),
    seed: int = 0,
) -> Verdict:
    """Algorithm 1 on the LP's plan and on an even plan with the same total, when the last third of
    the travellers pay more."""
    live, exact, paper = two_flights(rise, seed)
    even = evenly_paced(exact)
    paced = sale_of(exponential_pricing(live, BUDGET, even, EPS), paper.constants)
    for sale, colour in (paper, style.ALGORITHM), (paced, style.RIVAL):
        sold.plot(sale.marks / sale.n, sale.sold[:, 0], color=colour, gid="pin")
    sold.set(title="Its seats sold", xlabel="share of the sale", ylabel="seats", ylim=(0, BUDGET))
    error = np.abs((even.consumption - exact.consumption)[:, 0].cumsum()).max()
    allowed = prefix_tolerance(live.n, BUDGETS, EPS)[0]
    needs = f"Definition 2.2 lets a plan be {allowed:.1f} seats off; the even one is {error:,.0f}."
    return Verdict(error <= allowed, needs, **versus(prices, exact, paper, paced, "even plan"))


TOTALS = (0.25, 0.5, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 2, 10, 1000)


@lab(
    name="renormalised-prices",
    widths=(2, 1),
    presets={
        "The right sum": {"total": 1, "rule": "exactly C"},
        "Too high": {"total": 1.25, "rule": "exactly C"},
        "A generous cap": {"total": 1000, "rule": "at most C"},
        "Fail: a low cap": {"total": 0.8, "rule": "at most C"},
    },
)
def hedge(
    prices: Axes,
    excess: Axes,
    total: float = Slider("C ÷ sum of dual prices", 1.25, TOTALS),
    rule: str = Choice("prices sum to", "exactly C", ("exactly C", "at most C")),
    seed: int = 0,
) -> Verdict:
    """Algorithm 1 beside a copy whose prices are rescaled to sum to C, or to at most C, in steady
    demand."""
    live, exact, paper = two_flights(1, seed)
    run = renormalised(live, BUDGET, exact, EPS, total * exact.prices.sum(), rule == "at most C")
    draw_excesses(excess, paper, other := sale_of(run))
    needs = "Theorem 2.3 covers Algorithm 1 at this budget, but not rescaled prices."
    return Verdict(False, needs, **versus(prices, exact, paper, other, "rescaled"))
