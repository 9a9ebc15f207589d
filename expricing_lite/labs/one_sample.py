"""Lesson 07: the estimate of Opt, what a wrong one costs, and one sample against the truth."""

import math

import numpy as np
from matplotlib.axes import Axes

from .._support.arrays import Floats
from .._support.table import number
from ..algorithm import constants
from ..estimates import (
    Estimates,
    estimate_opt,
    exact_estimates,
    learn_by_type,
    opt_rank,
    random_partition,
)
from ..instances.kiosk import Kiosk
from ..instances.stories import STORIES
from ..market import Run
from ..model import Instance, Requests
from ..plot import Level
from ..policies.exponential import exponential_pricing
from ..theory import good_estimates, partitioning
from ..theory import one_sample as theory
from . import marks, style
from .frame import Choice, Slider, Verdict, Working, lab, remember
from .marks import rough
from .sale import Draw, draw_from, draw_sale, marks_of, sale_of, sell

RANKS = (1, 2, 3, 5, 10, 15, 20, 30, 40, 50, 60, 70, 80, 90, 100, 120, 150, 200, 300, 400, 500)
POWERS = tuple(range(-30, 31, 2))
SAMPLES = ("faithful", "values ÷ 1,000", "back to front", "demand ÷ 10")


@remember
def odds(shape: str, n: int, budget: float, eps: float) -> tuple[Instance, float, float, Floats]:
    """The market, Opt, the lowest good estimate, and each rank's chances of missing either way."""
    market = theory.bidders(shape, n, budget)
    opt, safe = theory.exact_opt(market), theory.lowest_safe_estimate(market, eps)
    too_high = [theory.chance_estimate_above(market, rank, opt) for rank in RANKS]
    too_low = [theory.chance_estimate_below(market, rank, safe) for rank in RANKS]
    return market, opt, safe, np.array([too_high, too_low])


@lab(
    name="order-statistic",
    presets={
        "Ties": {"shape": "whole numbers", "rank": 30, "eps": 0.1, "budget": 2},
        "Take the maximum": {"shape": "heavy tail", "rank": 1, "eps": 0.02, "budget": 2},
        "Too deep": {"shape": "heavy tail", "rank": 150, "eps": 0.1, "budget": 2},
        "Nothing fits": {"budget": 0.5},
    },
)
def estimate(
    counts: Axes,
    chances: Axes,
    shape: str = Choice("values", "heavy tail", tuple(theory.SHAPES)),
    rank: int = Slider("rank", 30, RANKS),
    eps: float = marks.eps_slider(0.1, (0.02, 0.03, 0.05, 0.1, 0.2)),
    budget: float = Slider("B", 2.0, (0.5, 1, 2, 5, 20, 100)),
    n: int = Slider("n", 1000, (20, 50, 200, 1000, 10_000)),
    seed: int = 0,
) -> Verdict:
    """There are n buyers of one unit each. The estimate is the value at which the sample's count
    reaches the chosen rank. The second panel gives the exact chance of each way to fail.
    """
    market, opt, safe, misses = odds(shape, n, budget, eps)
    upper, lower = theory.threshold(market, 1 / eps), theory.threshold(market, 6 / eps)
    bids = np.sort(market.sample(seed).values[:, 0])[::-1]
    guess = float(bids[rank - 1]) if rank <= n else 0.0
    failure = theory.chance_outside(market, rank, safe, opt)

    levels, expected = theory.expected_above(market)
    seen = np.append(0, np.unique(bids))
    above = n - np.searchsorted(bids[::-1], seen, side="right")
    left, right = 0.5, {"heavy tail": 1e6, "jackpot": 1e11}.get(shape, 1e3)
    for x, y, color, name in (
        (levels, expected, style.PLAN, "expected"),
        (seen, above, style.SAMPLE, "in the sample"),
    ):
        counts.step(x.clip(left), y.clip(0.1), where="post", color=color, label=name)
    between = max(lower, left), max(upper, left)
    counts.axvspan(*between, color=style.BOUND, alpha=0.2, label="from η₂ to η₁")
    counts.axvline(max(opt, 1.05 * left), color=style.BENCHMARK, ls="--", label="Opt")
    marks.here(counts, np.clip(guess, 1.05 * left, right), rank, "estimate")
    counts.set(xscale="log", yscale="log", xlim=(left, right), ylim=(0.5, 2e4), ylabel="requests")
    counts.set(title="Requests above a value", xlabel="value t (0 is at the edge)")

    too_high, too_low = misses.clip(min=1e-6)
    chances.plot(RANKS, too_high, "^-", color=style.SECOND, ms=5, label="above Opt")
    chances.plot(RANKS, too_low, "v-", color=style.RIVAL, ms=5, label="too many are high")
    chances.axhline(2 * eps, color=style.BOUND, ls="--", label="2ε")
    chances.axvline(rank, color=style.ALGORITHM, label="chosen rank")
    chances.set(xscale="log", yscale="log", xlim=(0.8, 620), ylim=(5e-7, 2), xlabel="rank")
    chances.set(title="The chance of a bad estimate", ylabel="chance, down to 10⁻⁶")

    holds = eps <= 0.1 and budget >= 2 and rank == opt_rank(eps)
    chance = rough(failure) if failure >= 1e-6 else "under 10⁻⁶"
    return Verdict(
        holds,
        f"Claim 3.8 needs ε ≤ 0.1, B ≥ 2 and rank ⌈3/ε⌉ = {opt_rank(eps)}; "
        f"here ε = {eps:g}, B = {budget:g}, rank {rank}.",
        f"A bad estimate has chance at most {2 * eps:g}." if holds else "It promises nothing here.",
        f"The estimate is {rough(guess)}, and Opt is {rough(opt)}. A bad one has chance {chance}.",
        estimate=guess,
        lower=lower,
        upper=upper,
        opt=opt,
        failure=failure,
    )


@remember
def kiosk_draw(budget: int, seed: int) -> tuple[Kiosk, Requests, float]:
    """The kiosk, its live requests, and their value in hindsight."""
    kiosk = Kiosk(budget)
    live = kiosk.instance.sample(2 * seed + 1)
    return kiosk, live, float(np.sort(live.values[:, 0])[-budget:].sum())


def misjudged(power: int, beta: str, budget: int, eps: float, seed: int) -> tuple[Estimates, Run]:
    """A sale under the exact plan, and an estimate that is Opt times that power of ten."""
    kiosk, live, _ = kiosk_draw(budget, seed)
    slack = 1.0 if beta == "1" else max(10.0**-power, 1)
    told = Estimates(kiosk.opt * 10.0**power, kiosk.estimates(eps).consumption, slack)
    return told, exponential_pricing(live, budget, told, eps)


@remember
def misjudged_value(power: int, beta: str, budget: int, eps: float, seed: int) -> float:
    return misjudged(power, beta, budget, eps, seed)[1].value


@lab(
    name="wrong-opt",
    widths=(1.5, 1, 1),
    presets={
        "Inside the theorem": {"power": -2, "beta": "1", "budget": 50_000},
        "Make it fail": {"power": -30, "beta": "1"},
        "Rescue it with β": {"power": -30, "beta": "the shortfall"},
    },
)
def wrong_opt(
    prices: Axes,
    excess: Axes,
    value: Axes,
    power: int = Slider("log₁₀ (estimate / Opt)", -10, POWERS),
    beta: str = Choice("β", "1", ("1", "the shortfall")),
    budget: int = Slider("B", 5000, (1000, 2000, 5000, 10_000, 20_000, 50_000)),
    eps: float = marks.eps_slider(0.1, (0.05, 0.1, 0.2, 0.3)),
    seed: int = 0,
) -> Working[Verdict]:
    """The kiosk with an exact plan, and an estimate of Opt that is wrong by many powers of ten.
    The third panel sells to the same buyers under each error.
    """
    kiosk, _, best = kiosk_draw(budget, seed)
    shares = []
    for other in POWERS:
        shares.append(misjudged_value(other, beta, budget, eps, seed) / best)
        yield len(shares) / len(POWERS)
    told, run = misjudged(power, beta, budget, eps, seed)
    printed = constants(kiosk.n, kiosk.instance.budgets, told.opt, eps, told.beta)
    sale, dual = sale_of(run, printed), exact_estimates(kiosk.instance, eps).prices[0]
    settled = theory.settled_excess(printed, dual)

    own = [sale.line(0, "", color=style.ALGORITHM, label="_price")]
    draw_sale(prices, sale, own, levels=[Level("dual price", dual, style.BENCHMARK, ":")])
    prices.set_title("The price")

    excess.plot(sale.marks, sale.excess[:, 0] / budget, color=style.ALGORITHM, gid="pin")
    excess.axhline(settled / budget, color=style.BENCHMARK, ls=":", label="predicted")
    excess.axhline(eps / 2, color=style.BOUND, label="stop")
    excess.set(xlim=(-0.02 * kiosk.n, kiosk.n), ylim=(-eps, eps), xticks=[0, kiosk.n])
    excess.set_yticks([-eps / 2, 0, eps / 2], ["−ε/2", "0", "ε/2"])
    excess.set(title="The excess", xlabel="request", ylabel="share of B")

    learned = estimate_opt(kiosk.instance.sample(2 * seed), eps) / kiosk.opt
    value.plot(POWERS, shares, ".-", color=style.ALGORITHM)
    marks.here(value, power, run.value / best)
    value.axvline(math.log10(learned), color=style.SAMPLE, ls="--", label="one sample's estimate")
    value.set(xlim=(-33, 33), ylim=(0, 1.05), title="The value", ylabel="share of hindsight")
    value.set_xlabel("log₁₀ (estimate / Opt)")

    crowded = good_estimates.chance_of_many_above(kiosk.instance, told.beta * told.opt, 10 / eps)
    fault = "is above Opt" if power > 0 else "leaves too many requests high" * (crowded > eps)
    needed, sold = good_estimates.budget_needed(kiosk.n, 1, eps, told.beta), run.consumption.sum()
    return Verdict(
        not fault and budget >= needed,
        marks.needs_budget("Besides good estimates, Theorem 2.3", needed, budget),
        f"This estimate {fault or 'is good, as Definition 2.2 asks'}.",
        f"It sold {sold:,.0f} units for {run.value / best:.3f} of hindsight, and {sale.outcome}.",
        sale=sale,
        sold=sold,
        settled=settled,
        share=run.value / best,
    )


@remember
def story_draw(story: str, budget: int, m: int, seed: int) -> Draw:
    return draw_from(STORIES[story](budget, m), seed)


@lab(
    name="one-sample-pipeline",
    widths=(1.35, 0.85, 1.2),
    presets={
        "A true sample": {"sample": "faithful"},
        "Wrong values": {"sample": "values ÷ 1,000"},
        "Wrong order": {"sample": "back to front"},
        "Make it fail": {"sample": "demand ÷ 10"},
    },
)
def pipeline(
    prices: Axes,
    plans: Axes,
    value: Axes,
    eps: float = marks.eps_slider(0.1, (0.02, 0.05, 0.1, 0.2, 0.3)),
    budget: int = Slider("B", 3000, (100, 300, 1000, 2000, 3000, 5000, 10_000, 30_000, 60_000)),
    m: int = marks.m_slider(3, (1, 2, 3, 4, 6, 8)),
    parts: int = Slider("D", 1, (1, 2, 4, 16, 64, 256)),
    story: str = Choice("story", "ads", tuple(STORIES)),
    sample: str = Choice("sample", "faithful", SAMPLES),
    seed: int = 0,
) -> Working[Verdict]:
    """The same live requests, sold four times: with neither estimate, one or both taken from a
    single sample, and the rest from the known distributions.
    """
    live = story_draw(story, budget, m, seed)
    market, types, n = live.instance, live.types, live.instance.n
    past = market.sample_types(2 * seed)
    if sample == "values ÷ 1,000":
        types = Requests(types.values / 1000, types.consumption)
    elif sample == "back to front":
        past = past[::-1]
    elif sample == "demand ÷ 10":
        past = np.where(np.arange(n) % 10 == 0, past, types.n - 1)  # the last type is nobody

    known, opt = exact_estimates(market, eps), learn_by_type(types, past, market.budgets, eps).opt
    partition, usage = random_partition(n, parts, seed), []
    for part in range(parts):
        own = past[partition == part]
        usage.append(learn_by_type(types, own, market.budgets / parts, eps).usage)
        yield part / parts
    plan = partitioning.Plan(np.vstack(usage), partition * types.n + past)
    sales = {
        "none": sell(live, known.opt, known.planned, eps),
        "Opt": sell(live, opt, known.planned, eps),
        "plan": sell(live, known.opt, plan, eps),
        "both": sell(live, opt, plan, eps),
    }
    shares = {name: float(sale.value[-1] / live.best[-1]) for name, sale in sales.items()}

    lines = [
        sales["both"].line(0, "sample", color=style.SAMPLE),
        sales["none"].line(0, "known", color=style.BENCHMARK, lw=1.5),
    ]
    draw_sale(prices, sales["both"], lines)
    prices.set_title("The first resource's price")

    x, truth = marks_of(n), partitioning.Plan(known.usage, known.rows)
    for each, color, width in (plan, style.SAMPLE, 3.5), (truth, style.BENCHMARK, 1.5):
        plans.plot(x, np.append(0, each.prefixes())[x] / budget, color=color, lw=width)
    plans.set(xlim=(0, n), ylim=(0, 1), xticks=[0, n], xlabel="request", ylabel="share of B")
    plans.set_title("Its plan so far")

    colors = [style.BENCHMARK, style.SECOND, style.SECOND, style.SAMPLE]
    value.bar_label(value.bar(list(shares), list(shares.values()), 0.7, color=colors), fmt="%.3f")
    value.set(ylim=(0, 1.1), xlabel="taken from the sample", ylabel="share of hindsight")
    value.set_title("The value")

    return Verdict(
        False,
        f"Theorem 3.7 needs a true sample, D = {rough(partitioning.parts_needed(n, m, eps))} and "
        f"B ≥ {rough(partitioning.budget_needed(n, m, eps))}; here D = {parts} and B = {budget:,}.",
        "It promises nothing here. At that size it promises 1 − 16ε of Opt, if ε < 1/16.",
        f"One sample earns {shares['both']:.3f}, known distributions {shares['none']:.3f}. "
        f"It estimates {number(opt)} for an Opt near {number(live.best[-1])}.",
        shares=shares,
        estimate=opt,
        hindsight=live.best[-1],
        sales=sales,
    )
