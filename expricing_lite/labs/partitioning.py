"""Lesson 06: a plan from D parts of one sample, its distance from its target, and its value."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from .._support.arrays import Ints
from .._support.table import number
from ..estimates import random_partition
from ..instances.counted import Counted, flour_only, rush, seesaw, side_by_side, tied
from ..theory import partitioning as theory
from . import marks, style
from .frame import Choice, Slider, Verdict, Working, lab, remember
from .marks import rough
from .sale import Draw, draw_from, draw_sale, marks_of, sell, shade

MARKETS: dict[str, Callable[[int], Counted]] = {
    "seesaw": seesaw,
    "rush": rush,
    "ties, own rule": partial(tied, copy_first=False),
    "ties, copied rule": partial(tied, copy_first=True),
}
PARTS = tuple(2**power for power in range(11))
CUTS = ("random", "contiguous")
limit = remember(theory.limit)


def cut_up(n: int, parts: int, cut: str, seed: int) -> Ints:
    if cut == "random":
        return random_partition(n, parts, seed)
    return theory.contiguous_partition(n, parts)


@remember
def shops(market: str, budget: int, m: int, seed: int) -> tuple[Counted, Ints, Draw]:
    """Enough shops to have m resources, one sample of their requests, and the live ones."""
    bakeries = [seesaw(budget)] * (m // 2) + [flour_only(budget)] * (m % 2)
    counted = side_by_side(bakeries if market == "seesaw" else [rush(budget)] * m)
    sample = counted.instance.sample_types(2 * seed)
    return counted, sample, draw_from(counted.instance, seed)


@lab(
    name="prices-under-a-learned-plan",
    widths=(1.3, 1),
    presets={
        "One part": {"parts": 1},
        "Many parts": {"parts": 256},
        "Parts too small": {"parts": 16_384},
    },
)
def main(
    prices: Axes,
    totals: Axes,
    eps: float = marks.eps_slider(0.1, (0.02, 0.05, 0.1, 0.2, 0.3)),
    budget: int = Slider("B", 20_000, (20, 100, 256, 1000, 2000, 5000, 20_000, 40_000, 100_000)),
    m: int = marks.m_slider(2),
    parts: int = Slider("D", 1, (1, 4, 16, 64, 256, 1024, 4096, 16_384)),
    market: str = Choice("market", "seesaw", ("seesaw", "rush")),
    seed: int = 0,
) -> Working[Verdict]:
    """The same buyers, priced under the plan learned from D parts of one sample, and under its
    target. Beside the first resource's price are its running totals, in the band of Lemma 3.6.
    """
    counted, sample, live = shops(market, budget, m, seed)
    n, opt = counted.instance.n, theory.best_shares(counted)[1]
    parts = min(parts, n)
    partition = random_partition(n, parts, seed)
    plan = theory.learn_plan(counted, sample, partition, eps)
    target = theory.target(counted, partition, eps, seed)
    yield 0.4
    error, width = plan.error(target) / budget, theory.band(n, m, eps, parts)
    yield 0.6
    learned, ideal = (sell(live, opt, each, eps) for each in (plan, target))

    lines = [
        learned.line(0, "plan", color=style.SAMPLE, lw=3.5),
        ideal.line(0, "target", color=style.BENCHMARK, lw=1.5),
    ]
    draw_sale(prices, learned, lines)
    if market == "seesaw":
        shade(prices, 7 / 8 * n, n, "bags")
    prices.set_title(f"The price of {learned.names[0]}, under plan and target")

    x = marks_of(n)
    planned, due = (np.append(0, each.prefixes())[x] / budget for each in (plan, target))
    totals.fill_between(x, due - width, due + width, color=style.PROVEN, label="Lemma 3.6")
    totals.plot(x, planned, color=style.SAMPLE, lw=3.5, gid="play-pin", label="plan")
    totals.plot(x, due, color=style.BENCHMARK, lw=1.5, gid="play", label="target")
    totals.set(xlim=(0, n), ylim=(-0.02, 1), xlabel="request", ylabel="share of B")
    totals.set_title(f"Planned {learned.names[0]} so far")

    earned, earned_ideally = (sale.value[-1] / live.best[-1] for sale in (learned, ideal))
    return Verdict(
        True,
        f"Lemma 3.6 takes any number of parts; here D = {parts:,}.",
        f"With probability {1 - eps:g} the error is at most {width:.2f}·B. Theorem 3.1 makes "
        f"that small with D = {rough(theory.parts_needed(n, m, eps))}.",
        f"The plan errs by {error:.3f}·B. It earns {earned:.2f} of hindsight, "
        f"and the target {earned_ideally:.2f}.",
        error=error,
        band=width,
        planned=planned,
        due=due,
        earned=earned,
        earned_ideally=earned_ideally,
        learned=learned,
        ideal=ideal,
    )


@remember
def hundred_samples(market: str, seed: int) -> tuple[Counted, Ints]:
    counted = MARKETS[market](2048)
    drawn = [counted.instance.sample_types(100 * seed + sample) for sample in range(100)]
    return counted, np.array(drawn, dtype=np.uint8)


@lab(
    name="plans-in-the-band",
    presets={
        "One part": {"market": "seesaw", "parts": 1},
        "Many parts": {"market": "seesaw", "parts": 256},
        "Ties, own rule": {"market": "ties, own rule", "parts": 1024},
        "Make it fail": {"market": "ties, copied rule", "parts": 1024},
    },
)
def band(
    paths: Axes,
    worst: Axes,
    parts: int = Slider("D", 256, PARTS),
    market: str = Choice("market", "seesaw", tuple(MARKETS)),
    cut: str = Choice("parts", "random", CUTS),
    seed: int = 0,
) -> Verdict:
    """The plans of many samples around their target, for one partition, with the band of
    Lemma 3.6. B = 2,048 and ε = 0.1.
    """
    counted, samples = hundred_samples(market, seed)
    n, m, budget, eps = counted.instance.n, counted.instance.m, 2048, 0.1
    partition, width = cut_up(n, parts, cut, seed), theory.band(n, m, eps, parts)
    target = theory.target(counted, partition, eps, seed)
    plans = [theory.learn_plan(counted, sample, partition, eps) for sample in samples]
    errors = np.sort([plan.error(target) / budget for plan in plans])

    x = np.linspace(0, n - 1, 65).astype(int)
    due = target.prefixes()[x] / budget
    drawn = np.transpose([plan.prefixes()[x] / budget for plan in plans[:20]])
    paths.fill_between(x, due - width, due + width, color=style.PROVEN, label="Lemma 3.6")
    paths.plot(x, drawn, color=style.SAMPLE, lw=1, alpha=0.7)[0].set_label("one sample's plan")
    paths.plot(x, due, color=style.BENCHMARK, label="target")
    paths.set(xlim=(0, n), ylim=(-0.05, 1), xlabel="request", ylabel="planned so far, share of B")
    paths.set_title("20 samples, one partition")

    worst.axhspan(1e-3, width, color=style.PROVEN)
    worst.axhline(width, ls="--", color=style.BOUND, label="ε_D = √(4L/D)")
    worst.plot(range(1, 101), errors.clip(1e-3), "o", ms=4, color=style.SAMPLE, gid="pin")
    worst.set(yscale="log", xlim=(0, 101), ylim=(1e-3, 10), ylabel="error, share of B")
    worst.set(title="100 plans, each at its worst prefix", xlabel="samples, best to worst")

    apart, outside = market != "ties, copied rule" or parts == 1, int((errors > width).sum())
    return Verdict(
        apart,
        "Lemma 3.6 takes any partition, if each part is solved on its own."
        + ("" if apart else " Here they all copy part 1."),
        f"Then at most {eps:.0%} of plans err by over {width:.2f}·B.",
        f"The worst error averages {errors.mean():.3f}·B. Outside the band: {outside} of 100.",
        errors=errors,
        outside=outside,
    )


@lab(
    name="two-margins",
    presets={
        "Inside the theorem": {"parts": 4, "budget": 65_536, "cut": "random"},
        "The follower fails": {"parts": 1024, "budget": 2048, "cut": "random"},
        "Fail: tiny parts": {"parts": 1024, "budget": 256, "cut": "random"},
        "Fail: contiguous": {"parts": 8, "budget": 131_072, "cut": "contiguous"},
    },
)
def margins(
    shuffle: Axes,
    sample: Axes,
    values: Axes,
    parts: int = Slider("D", 32, PARTS),
    budget: int = Slider("B", 16_384, (256, 1024, 2048, 4096, 16_384, 65_536, 131_072)),
    eps: float = marks.eps_slider(0.1, (0.02, 0.05, 0.1, 0.15, 0.2)),
    cut: str = Choice("parts", "random", CUTS),
    seed: int = 0,
) -> Verdict:
    """Each part of the seesaw follows the solution x̃: its expected demand, its demand in some
    samples, and the three values that the proof compares. A cross is over its limit.
    """
    n = 4 * budget
    found = theory.follow(seesaw(budget), cut_up(n, parts, cut, seed), eps, seed=seed)

    for ax, demands, most, name, color in (
        (shuffle, found.expected[None], 1 - 2 * eps, "1 − 2ε", style.SECOND),
        (sample, found.demands[: max(1, 256 // parts)], 1 - eps, "1 − ε", style.SAMPLE),
    ):
        demands = demands[:, :256]
        part, over = 1 + np.indices(demands.shape)[1], demands > most + 1e-12
        ax.axhline(most, ls="--", color=style.BOUND, label=name)
        ax.plot(part[~over], demands[~over], "o", ms=9 if parts < 32 else 4, color=color)
        ax.plot(part[over], demands[over].clip(max=1.5), "x", ms=7, mew=2, color=style.BOUND)
        ax.set(ylim=(-0.03, 1.55), ylabel="demand ÷ b, up to 1.5", xticks=sorted({1, part.max()}))
        ax.set_xlabel("part" if parts <= 256 else "the first 256 parts")
    shuffle.set_title("Claim 3.4: expected")
    sample.set_title("Claim 3.5: in samples")

    heights = [1 - 3 * eps, found.follower.mean, found.merged.mean]
    colors = [style.PLAN, style.SAMPLE, style.ALGORITHM]
    values.bar(range(3), heights, 0.6, color=colors, tick_label=["x̃", "follower", "$x^P$"])
    values.axhline(1 - 4 * eps, ls="--", color=style.BOUND, label="1 − 4ε")
    values.set(ylim=(0, 1), ylabel="value ÷ LP(B)", title="Lemma 3.3: value")

    needed = math.ceil(theory.part_budget_needed(n, 2, eps))
    uneven = int((found.expected > 1 - 2 * eps + 1e-12).sum())
    return Verdict(
        cut == "random" and budget / parts >= needed,
        f"Lemma 3.3 needs random parts and b = B/D ≥ {needed:,}; "
        f"here they are {cut} and b = {number(budget / parts)}.",
        f"Then x^P is worth at least {1 - 4 * eps:.2g} of Opt, for {1 - eps:.0%} of partitions.",
        f"Parts that expect too much: {uneven:,} of {parts:,}. The follower earns "
        f"{found.follower.mean:.2f}, and x^P {found.merged.mean:.2f}.",
        uneven=uneven,
        **found._asdict(),
    )


@lab(
    name="the-theorem-at-full-size",
    presets={
        "Spend the slack": {"fewer": 100, "smaller": 1000},
        "Make it fail": {"fewer": 10_000, "market": "seesaw"},
    },
)
def full_size(
    paths: Axes,
    value: Axes,
    fewer: int = Slider("divide D by", 1, tuple(10**power for power in range(9))),
    smaller: int = Slider("divide b by", 1, tuple(10**power for power in range(5)), strict=True),
    eps: float = marks.eps_slider(0.1, (0.05, 0.1, 0.2)),
    market: str = Choice("market", "seesaw", ("seesaw", "rush")),
    seed: int = 0,
) -> Verdict:
    """Theorem 3.1 at its own size and below, in the normal limit: the errors of 30 plans against
    the tolerance, and the value of their target.
    """
    make = MARKETS[market]
    most_parts, most_budget = theory.theorem_size(make(2).instance.m, eps)
    parts, part_budget = most_parts // fewer, max(2, most_budget // smaller)
    found = limit(make, part_budget, eps, 32, seed)
    within = float((found.worst_errors(parts) <= 1).mean())

    errors = np.pad(found.errors(parts)[:30, :, 0], [(0, 0), (1, 0)]).clip(-99, 99)
    paths.axhspan(-1, 1, color=style.PROVEN, label="within the tolerance")
    paths.plot(np.append(0, found.times), errors.T, color=style.SAMPLE, lw=1, alpha=0.7)
    paths.set(xlim=(0, 1), ylim=(-2.5, 2.5), title="Plan less target")
    paths.set(xlabel="share of the requests", ylabel="error, in tolerances")

    sizes = [max(2, most_budget // 10**power) for power in range(5)]
    worth = [limit(make, size, eps, 1, seed).value for size in sizes]
    marks.plot_intervals(value, sizes, worth, style.ALGORITHM)
    marks.here(value, part_budget, found.value.mean, "here")
    value.axhline(1 - 4 * eps, ls="--", color=style.BOUND, label="1 − 4ε")
    value.set(xscale="log", xlim=(1, 4e5), ylim=(0, 1.05), title="The target's value")
    value.set(xlabel="a part's budget b", ylabel="value ÷ LP(B)")

    return Verdict(
        fewer == smaller == 1,
        f"Theorem 3.1 needs D = {rough(most_parts)} and b = {most_budget:,}; here "
        f"D = {rough(parts)} and b = {part_budget:,}, so B = {rough(parts * part_budget)}.",
        f"Then, with probability {1 - 2 * eps:g}, the plan is within the tolerance of a target "
        f"worth {1 - 4 * eps:.2g} of Opt.",
        f"{within:.0%} of plans keep the tolerance at 32 prefixes. "
        f"The target is worth {found.value.mean:.2f}.",
        within=within,
        value=found.value,
    )
