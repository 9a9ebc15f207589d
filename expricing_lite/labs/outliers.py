"""Lesson 08: Algorithm 2 among outliers, its overspending, and what random arrival times do."""

import numpy as np
from matplotlib.axes import Axes

from .._support.arrays import Floats
from .._support.table import number
from ..instances.adversaries import (
    Arrivals,
    arrive,
    burst,
    flood,
    green_bids,
    green_optimum,
    poison,
)
from ..plot import Level, Line, draw_prices
from ..policies.byzantine import byzantine_pricing
from ..policies.rivals import learn_then_price
from ..theory import outliers as section4
from . import style
from .frame import Choice, Slider, Verdict, Working, lab, remember
from .marks import budget_slider, budget_verdict, eps_slider, here, m_slider, tag
from .sale import binned, draw_sale, marks_of, sale_of, shade

PAST_THE_CAP = "burst past the cap"
ATTACKS = {"poison": poison, "flood": flood, "burst": burst, PAST_THE_CAP: burst}
EPSILONS = (0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25)
BUDGETS = (50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000)
SLOTS = tuple(2**power for power in range(4, 17))
CLOCK = np.linspace(0, 1, 201)


def arrivals(attack: str, price: float, share: float, budget: int, m: int, seed: int) -> Arrivals:
    """The greens, and reds whose bids are multiples of `price`, as that share of the requests."""
    greens = green_bids(budget, m)
    count = round(greens.n * share / (1 - share))
    return arrive(greens, ATTACKS[attack](count, m, price) if count else None, seed)


@remember
def rival(
    attack: str, price: float, share: float, budget: int, m: int, seed: int
) -> tuple[Line, Floats]:
    """The price and the value of a seller who learns first. Her run is too large to keep."""
    requests = arrivals(attack, price, share, budget, m, seed).requests
    sale = sale_of(learn_then_price(requests, budget))
    return sale.line(0, "rival", color=style.RIVAL, lw=4, zorder=2.5), sale.value


@lab(
    name="outliers",
    widths=(1, 2.3, 1.25),
    presets={
        "No reds": {"share": 0},
        "A climb": {"eps": 0.1, "budget": 2000, "m": 2, "share": 0},
        "Force a break": {"adversary": PAST_THE_CAP, "share": 0.2, "budget": 50_000},
        "Inside the theorem": {"eps": 0.2, "budget": 50_000, "m": 1, "beta": 1},
        "Make it fail": {"adversary": "flood", "share": 0.5, "eps": 0.1, "budget": 100},
    },
)
def main(
    opening: Axes,
    prices: Axes,
    value: Axes,
    eps: float = eps_slider(0.1, EPSILONS),
    budget: int = budget_slider(2000, (*BUDGETS, 50_000)),
    m: int = m_slider(2, (1, 2, 3, 4)),
    adversary: str = Choice("reds", "poison", tuple(ATTACKS)),
    share: float = Slider("share of reds", 0.2, (0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5)),
    beta: float = Slider("β", 1.0, (1, 3, 10, 100, 1000, 10_000)),
    seed: int = 0,
) -> Working[Verdict]:
    """Algorithm 2's price for resource 1 as the sale opens; the same through the sale, among some
    green and red bids, beside a rival that learns first; and the value that each earns."""
    opt = green_optimum(budget, m)
    cap = section4.price_cap(m, opt / beta, eps, beta)
    unit = cap if adversary == PAST_THE_CAP else 1.0
    rival_price, rival_value = rival(adversary, unit, share, budget, m, seed)
    yield 0.6
    requests, red = arrivals(adversary, unit, share, budget, m, seed)
    run = byzantine_pricing(requests, budget, opt / beta, eps, beta)
    sale, n, half = sale_of(run), requests.n, int(np.searchsorted(np.asarray(requests.times), 0.5))

    first, start = min(1000, n // 4), run.prices[0, 0]
    line = sale.line(0, first=first, color=style.ALGORITHM)
    draw_prices(opening, first, [line], limits=(min(start / 2, 0.05), max(2 * start, 100)))
    opening.set_title("The opening")

    lines = [sale.line(0, "Algorithm 2", color=style.ALGORITHM), rival_price]
    levels = [] if run.stopped_at is None else [Level("cap", cap, style.BOUND)]
    draw_sale(prices, sale, lines, levels=levels, limits=(0.05, 20 * max(5, requests.values.max())))
    some = np.random.default_rng(0).choice(n, min(n, 300), replace=False)
    for shown, mark, colour in (~red, ".", style.COURSE), (red, "x", style.BOUND):
        dots = some[shown[some]]
        prices.plot(dots, requests.values[dots, 0], mark, color=colour, ms=5, alpha=0.6)
    prices.axvline(half, color=style.PLAN, ls=":")
    tag(prices, half, 0.05, " restart", style.PLAN, ha="left", va="bottom", bbox=None)
    prices.set(title="The whole sale", ylabel="bid, and price")
    if run.stopped_at is not None:  # the last climb is too quick to show among the medians
        path = np.asarray(prices.lines[0].get_xydata())
        x, y = path[(path[:, 0] <= run.handled) & np.isfinite(path[:, 1])][-1]
        prices.plot([x, run.handled], [y, cap], "-X", color=style.ALGORITHM, ms=10, markevery=[1])
        shade(prices, run.handled, half if run.stopped_at < half else n, "break")

    greens = binned(run.values * ~red, slice(0, n), n).cumsum()
    earned = np.array([sale.value, greens, rival_value]) / opt
    looks = [("Algorithm 2", style.ALGORITHM, "-"), ("from greens", style.ALGORITHM, ":")]
    for curve, (name, colour, ls) in zip(
        earned, [*looks, ("rival", style.RIVAL, "-")], strict=True
    ):
        value.plot(marks_of(n) / n, curve.clip(max=3), ls, color=colour, label=name, gid="play")
    value.axhline(1, color=style.BENCHMARK, lw=1)
    value.set(title="Value", xlabel="share of the requests", ylabel="share of Opt")
    value.set(xlim=(0, 1), ylim=(0, 1.4))

    ours, theirs, units = earned[0, -1], earned[2, -1], sale.sold[-1, 0]
    said = [f"{x:.3f}" if x < 1000 else f"10^({np.log10(x):.0f})" for x in (ours, theirs)]
    seen = f"Algorithm 2 sells {units:,.0f} for {said[0]} × Opt. The rival gets {said[1]}."
    promise = f"It promises 1 − 16ε = {section4.stated_ratio(eps):.2f} of Opt."
    promise = promise if eps < 1 / 16 else "Its ratio 1 − 16ε says nothing until ε < 1/16."
    needed = section4.budget_needed(m, eps, beta)
    numbers = {"value": ours, "rival": theirs, "units": units, "earned": earned, "half": half / n}
    numbers |= {"opening": line.prices, "broke_at": run.stopped_at}
    return budget_verdict("Theorem 4.1", needed, budget, promise, seen, **numbers)


@remember
def sales_by_time(eps: float, budget: int, seed: int, as_printed: bool) -> Floats:
    """Of the more used of two resources, as a share of B, with no reds."""
    requests, opt = arrive(green_bids(budget, 2), seed=seed).requests, green_optimum(budget, 2)
    run = byzantine_pricing(requests, budget, opt, eps, as_printed=as_printed)
    sold = np.append(0, max(run.consumption.T, key=np.sum).cumsum())
    return sold[np.searchsorted(np.asarray(requests.times), CLOCK)] / budget


@lab(
    name="outliers-overspending",
    presets={
        "Sure to fit": {"eps": 0.1, "budget": 10_000},
        "Make it fail": {"eps": 0.05, "budget": 100},
    },
)
def overspending(
    in_time: Axes,
    by_budget: Axes,
    eps: float = eps_slider(0.1, EPSILONS),
    budget: int = budget_slider(200, BUDGETS),
    seed: int = 0,
) -> Verdict:
    """With no reds and m = 2: how much Algorithm 2 sells of its most-used resource, over time and
    against the size of the budget."""
    printed, checked = (
        sales_by_time(eps, budget, seed, as_printed) for as_printed in (True, False)
    )
    in_time.plot(CLOCK, checked, color=style.ALGORITHM, label="only what fits")
    in_time.plot(CLOCK, printed, "--", color=style.RIVAL, label="as printed")
    in_time.set(title="Sales at this B", xlabel="time", xlim=(0, 1))

    needed, sizes = section4.budget_to_fit(2, eps), np.geomspace(40, 30_000, 80)
    *ceilings, ceiling = (2 * section4.half_ceiling(b, 2, eps) / b for b in (*sizes, budget))
    finals = [sales_by_time(eps, size, seed, True)[-1] for size in BUDGETS]
    by_budget.axvspan(min(needed, 30_000), 30_000, color=style.PROVEN, label="B ≥ 20Λ/ε²")
    by_budget.plot(sizes, ceilings, color=style.BOUND, label="proven ceiling")
    by_budget.plot(BUDGETS, finals, "--", color=style.RIVAL)
    here(by_budget, budget, printed[-1], color=style.RIVAL)
    by_budget.set(title="Final sales, at each B", xlabel="B", xscale="log", xlim=(40, 30_000))
    for ax in in_time, by_budget:
        ax.axhline(1, color=style.BENCHMARK, lw=1, label="budget")
        ax.set(ylim=(0, 3.2), ylabel="units sold ÷ B")

    promise = f"Its argument limits sales to {ceiling:.2f} × B, whatever arrives."
    seen = f"As printed it sells {printed[-1]:.2f} × B; with a stock check, {checked[-1]:.2f} × B."
    numbers = {"printed": printed, "checked": checked}
    return budget_verdict("Staying within the budget", needed, budget, promise, seen, **numbers)


@lab(
    name="outliers-conflicts",
    presets={"Inside the lemma": {"n": 16, "slots": 4096}, "Make it fail": {"n": 32, "slots": 32}},
)
def conflicts(
    draw: Axes,
    chance: Axes,
    n: int = Slider("n", 16, (8, 12, 16, 24, 32, 48, 64)),
    slots: int = Slider("T", 32, SLOTS, strict=True),
    eps: float = eps_slider(0.1, (0.02, 0.05, 0.1, 0.25)),
    seed: int = 0,
) -> Verdict:
    """Arrival times rounded to T slots, with a quarter of the requests red, and the chance that
    some green has to share its slot."""
    reds = n // 4
    times = np.append((np.arange(reds) + 0.3) / reds, np.random.default_rng(seed).random(n - reds))
    together = np.floor(times * slots)[:, None] == np.floor(times * slots)
    place = (together & (times <= times[:, None])).sum(axis=1)
    dots = np.stack([times, place.clip(max=5)])
    if slots <= 128:  # more would be too narrow to draw
        draw.vlines(np.arange(slots + 1) / slots, 0, 6, color=style.PLAN, lw=0.4)
    draw.plot(*dots[:, reds:], "o", color=style.COURSE, label="green")
    draw.plot(*dots[:, :reds], "x", color=style.BOUND, ms=8, mew=2, label="red")
    draw.plot(*dots[:, together.sum(axis=1) > 1], "ko", ms=15, mfc="none", label="conflict")
    draw.set_yticks(range(1, 6), ["1", "2", "3", "4", "5+"])
    draw.set(title="One draw", xlabel="time", ylabel="place in its slot", ylim=(0.4, 5.6))

    sides = {count: section4.conflicts(n - reds, reds, count) for count in SLOTS}
    chance.plot(SLOTS, [s.right for s in sides.values()], color=style.BOUND, label="bound n²/T")
    chance.plot(SLOTS, [s.left for s in sides.values()], color=style.BENCHMARK, label="exact")
    chance.axhline(eps, color=style.PLAN, ls=":", label="ε")
    exact, most, unheard = sides[slots].left, min(sides[slots].right, 1), (place > 1).sum()
    here(chance, slots, exact, color=style.BENCHMARK)
    chance.set(title="Chance of some conflict", xlabel="slots T", ylabel="probability")
    chance.set(xscale="log", yscale="log", ylim=(2e-4, 2))

    needs = f"Lemma 4.2 needs T ≥ n²/ε = {n**2 / eps:,.0f}; here T = {slots:,}."
    promise = f"The chance of a conflict is at most {most:.3g}."
    seen = f"A conflict has chance {exact:.2g}. This draw leaves {unheard} unheard."
    return Verdict(slots >= n**2 / eps, needs, promise, seen, chance=exact, unheard=unheard)


@lab(
    name="outliers-drift",
    presets={
        "Inside the lemma": {"budget": 120_000, "eps": 0.15},
        "Make it fail": {"budget": 20, "eps": 0.05},
    },
)
def drift(
    straight: Axes,
    restarted: Axes,
    chance: Axes,
    budget: int = budget_slider(200, (20, 50, 100, 200, 500, 1000, 5000, 20_000, 120_000)),
    eps: float = eps_slider(0.05, (0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15)),
    seed: int = 0,
) -> Verdict:
    """The average of the cards not yet seen, in twenty random orders, when B of 100B cards use one
    unit; and its chance of passing the danger line."""
    times, danger = np.arange(100) / 100, section4.danger_level(eps)
    # The deck is dealt in 100 piles of B cards; these are the ones in each pile, in each order.
    ones = np.random.default_rng(seed).multivariate_hypergeometric([budget] * 100, budget, 20)
    averages = []
    for ax, pieces, colour in (straight, 1, style.RIVAL), (restarted, 2, style.ALGORITHM):
        for when, piles in zip(np.split(times, pieces), np.hsplit(ones, pieces), strict=True):
            dealt = piles.cumsum(axis=1) - piles
            averages.append((1 - dealt / budget) / (1 - (when - when[0])))
            ax.plot(when, averages[-1].T, color=colour, lw=1, alpha=0.7)
        ax.axhline(danger, color=style.BOUND, label="danger line")
        ax.set(ylim=(0.2, 2.3), ylabel="unseen average ÷ (B/T)")
    straight.set_title("Without the restart")
    restarted.set_title("With the restart")

    chances = section4.danger_chance(budget, 100 * budget, budget * np.arange(100, 0, -1), eps)
    chance.plot(times, np.tile(chances[:50], 2), color=style.ALGORITHM, label="with the restart")
    chance.plot(times, chances, "--", color=style.RIVAL, label="without")
    chance.set(title="Chance of danger", ylabel="exact probability", ylim=(-0.02, 0.7))
    for ax in straight, restarted, chance:
        ax.set(xlim=(0, 1), xlabel="time")

    exponent = number(eps**2 * budget / 25)
    promise = f"With the restart, Corollary 4.6 bounds the chance by 2e^(−{exponent})."
    worst, in_half = chances.max(), chances[:50].max()
    seen = f"The worst chance up to time 0.99 is {worst:.3f}; with the restart, {in_half:.3f}."
    needed, numbers = section4.budget_needed(1, eps), {"chances": chances, "averages": averages}
    return budget_verdict("Lemma 4.5", needed, budget, promise, seen, **numbers)
