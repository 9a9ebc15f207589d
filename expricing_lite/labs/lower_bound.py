"""Lesson 10: prices on the hard instance, one lane, the binomial tails, and the common item."""

import math

import numpy as np
from matplotlib.axes import Axes

from .._support.checks import as_generator
from ..instances.hard import bundles, gap_distribution, hard_instance, lower_bound_values
from ..plot import Line, draw_prices, mark_stop
from ..policies.exponential import exponential_pricing
from ..theory import lower_bound as theory
from . import marks, style
from .frame import Choice, Slider, Steps, Verdict, lab, remember

ROOTS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 30, 50, 100)
BIT_COUNTS = (1, 2, 3, 4, 6, 9, 16, 25, 64, 256, 1024, 4096)
ALL_ITEMS, TWO_ITEMS = "all 2^z", "only 00…0 and 11…1"
VALUES_WITH = {ALL_ITEMS: remember(lower_bound_values), TWO_ITEMS: remember(theory.pooled_values)}

# The small instance of the pictures has three lanes of four seats.
ITEMS = [f"{item:03b}" for item in range(8)]
ITEM_AXIS = "item (bit 1 is written last)"
TYPES = [kind + lane for lane in "₁₂₃" for kind in "AB"]


def percent(share: float) -> str:
    return np.format_float_positional(100 * share, 2, fractional=False, trim="-") + "%"


@lab(
    name="prices-on-the-hard-instance",
    widths=(1.35, 1),
    presets={
        "Inside Corollary 2.4": {"eps": 0.1, "budget": 58_800},
        "ε too small": {"eps": 0.01, "budget": 19_200},
    },
)
def main(
    prices: Axes,
    losses: Axes,
    eps: float = marks.eps_slider(0.2, (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5)),
    budget: int = Slider("B", 19_200, (48, 300, 1200, 4800, 19_200, 58_800), reach=(20, 100_000)),
    m: int = Slider("m", 8, (2, 4, 8, 16), strict=True),
    seed: int = 0,
) -> Verdict:
    """Exponential Pricing on the hard instance: the price of the bundle that each buyer wants,
    beside her value; and its loss in this sale, beside the least expected loss of any seller."""
    bits = m.bit_length() - 1
    early = round(math.sqrt(budget / bits))
    budget = bits * early**2
    live, best = hard_instance(bits, budget).sample(seed), lower_bound_values(bits, budget)
    run = exponential_pricing(live, budget, theory.even_estimates(bits, budget, eps), eps)
    lost = theory.share_lost(run.value, live, bits, budget)

    asked = np.einsum("ij,ij->i", run.prices, live.consumption[:, 0])[: run.handled]
    looks = {"color": style.ALGORITHM, "lw": 1 if budget < 200 else 2, "gid": "play-pin"}
    line = Line("price", np.arange(len(asked)), asked, looks | {"label": "_price"})
    draw_prices(prices, live.n, [line], limits=(0.5, 100))
    if run.stopped_at is not None:
        mark_stop(prices, live.n, run.handled, style.BOUND)
    ends = np.cumsum([0, bits * early, 2 * budget, budget])
    groups = [2, 1, 3, 4], ends[[0, 1, 1, 2]], ends[[1, 2, 2, 3]]
    prices.hlines(*groups, style.SAMPLE, lw=7, label="values: a few 2s, then 1s and 3s, then 4s")
    prices.set(title="The price of the buyer's bundle", yticks=[1, 2, 3, 4, 10, 30, 100])

    roots = np.array([1, 2, 5, 20, 400])
    budgets, least = bits * roots**2, [VALUES_WITH[ALL_ITEMS](1, r**2).share_lost for r in roots]
    losses.plot(budgets, least, color=style.BENCHMARK, label="the best online seller")
    losses.plot(
        budgets, theory.PROVEN_SHARE / roots, color=style.BOUND, label="Theorem C.1's floor"
    )
    losses.plot(budget, best.share_lost, "o", color=style.BENCHMARK, ms=12, gid="pin")
    losses.plot(
        budget, lost, "o", color=style.ALGORITHM, ms=12, gid="pin", label="Exponential Pricing"
    )
    losses.set(xscale="log", yscale="log", xlim=(12, 150_000), ylim=(1e-6, 2))
    losses.set(title="The loss", xlabel="budget B", ylabel="share of Opt lost")

    return Verdict(
        True,
        f"Theorem C.1 needs B/log₂ m to be a square, so we take B = {budget:,}, the nearest.",
        f"Every online seller loses at least {percent(theory.PROVEN_SHARE * best.eps)} of Opt, "
        "in expectation.",
        f"The best online seller loses {percent(best.share_lost)} on average; "
        f"this sale lost {percent(lost)}.",
        budget=budget,
        lost=lost,
        least=best.share_lost,
        asked=asked,
    )


@lab(
    name="two-stage-game",
    widths=(1.4, 1, 1),
    presets={"Accept none": {"q": 0}, "Accept all": {"q": 10}},
)
def game(
    tents: Axes,
    pile: Axes,
    cost: Axes,
    q: int = Slider("q", 5, tuple(range(11))),
    flips: int = Steps("round", 1, range(1, 31)),
    bits: int = Slider("lanes", 1, tuple(range(1, 9))),
    answer: str = Choice("answer", "hidden", ("hidden", "shown")),
    seed: int = 0,
) -> Verdict:
    """A lane has 100 seats and 10 early buyers, of whom you accept q. Each round tosses all the
    coins anew, which moves the tent, and you lose the distance from q to hindsight's choice."""
    gaps = 100 - as_generator(seed).binomial(200, 0.5, (30, 8))[:flips, :bits]
    lost, regrets = abs(q - gaps.clip(0, 10)), theory.regrets(100)

    tents.axvspan(0, 10, color=style.PROVEN, label="possible q")
    tents.axvline(q, color=style.ALGORITHM, ls="--", lw=1.5, label="your q")
    for gap in gaps[-6:-1, 0]:
        tents.plot([gap - 30, gap, gap + 30], [-30, 0, -30], color=style.PLAN, lw=1, alpha=0.3)
    for gap, best in zip(gaps[-1], gaps[-1].clip(0, 10), strict=True):
        top, yours = -abs(best - gap), -abs(q - gap)
        tents.plot(
            [gap - 30, gap, gap + 30], [-30, 0, -30], color=style.BENCHMARK, lw=2 / bits**0.5
        )
        tents.plot([best, q, q], [top, top, yours], color=style.BOUND, lw=3, label="loss")
        marks.here(tents, best, top, "hindsight", style.BENCHMARK)
    tents.set(xlim=(-15, 20), ylim=(-29, 2), title="The coins move the peak")
    tents.set(xlabel="early buyers accepted", ylabel="value, below the peak")

    rounds, so_far = np.arange(1, flips + 1), np.append(0, lost.mean(axis=1).cumsum())
    pile.vlines(rounds, 0, so_far[:-1], style.BOUND, lw=5, alpha=0.3)
    pile.vlines(rounds, so_far[:-1], so_far[1:], style.BOUND, lw=5)
    pile.set(xlim=(0, 31), ylim=(0, 280), title="The losses pile up")
    pile.set(xlabel="round", ylabel="lost so far, per lane")

    if answer == "shown":
        cost.plot(regrets.sum(axis=1), color=style.BENCHMARK, label="in all")
        cost.plot(regrets[:, 0], "--", color=style.PLAN, label="q too high")
        cost.plot(regrets[:, 1], ":", color=style.RIVAL, label="q too low")
        marks.here(cost, q, regrets[q].sum())
    else:
        marks.tag(cost, 5, 4, "?", style.PLAN, size=40)
    cost.set(xlim=(-0.5, 10.5), ylim=(0, 8), title="On average")
    cost.set(xlabel="q", ylabel="a lane's expected loss")

    mean, expected = lost.sum() / flips, bits * regrets[q].sum()
    usually = (
        f"{expected:.1f} in expectation" if answer == "shown" else f"{mean:.1f} a round so far"
    )
    return Verdict(
        hypothesis="You fix q before the coins are tossed. Here N = 100.",
        promise="Every q loses at least 0.02√N = 0.2 in each lane, in expectation.",
        seen=f"You lose {lost[-1].sum()} in this round, and {usually}.",
        source="We prove below",
        gaps=gaps,
        lost=lost,
        expected=expected,
    )


@remember
def tail_curve() -> tuple[list[int], list[float]]:
    seats = sorted({round(count) for count in np.geomspace(1, 10_000, 500)})
    return seats, [theory.tail_chance(count) for count in seats]


@lab(name="binomial-tails", presets={"The worst N": {"early": 1}, "A large N": {"early": 100}})
def tails(bars: Axes, curve: Axes, early: int = Slider("√N", 10, ROOTS)) -> Verdict:
    """The distribution of the gap G. The middle holds too few bars, and they are too short, to
    take much of the probability, however large N is."""
    seats, tail = early**2, theory.tail_chance(early**2)
    gaps, chances = gap_distribution(seats)
    outside, shown = theory.in_tail(gaps, seats), abs(gaps) <= 2.5 * early

    for which, colour, label in (
        (outside & shown, style.ALGORITHM, "the two tails"),
        (~outside, style.SAMPLE, "the middle"),
    ):
        places, heights = gaps[which] / early, chances[which] * early
        bars.vlines(places, 0, heights, colour, lw=min(20, 62 / early + 0.3), label=label)
    bars.set(xlim=(-2.5, 2.5), ylim=(0, 0.65), title=f"The gap G, for N = {seats:,}")
    bars.set(xlabel="G / √N", ylabel="probability × √N")

    curve.plot(*tail_curve(), color=style.BENCHMARK, lw=1.5, label="exact")
    curve.axhline(0.2, color=style.BOUND, label="Claim C.5")
    marks.here(curve, seats, tail, "this N")
    curve.set(xscale="log", xlim=(0.8, 13_000), ylim=(0, 0.5), title="One tail")
    curve.set(xlabel="seats N", ylabel="Pr[G ≥ 0.2√N]")

    needs = f"Claim C.5 holds for every whole number N; here N = {seats:,}."
    promise = "Each tail has probability at least 0.2."
    return Verdict(True, needs, promise, f"Each tail has probability {tail:.3f}.", tail=tail)


@lab(name="hard-instance")
def instance(wants: Axes, arrivals: Axes) -> None:
    """The hard instance with z = 3 bits and B = 12: the bundle of each type of buyer, and one
    draw of the 42 arrivals. Filled squares are of type A, and hollow ones of type B."""
    market = hard_instance(3, 12)
    kinds, lanes = np.divmod(market.sample_types(0), 3)
    order, values = np.arange(1, market.n + 1), market.sample(0).values[:, 0]

    for lane, bit in enumerate(bundles(3)):
        colour = style.numbered(lane)
        for type_b, fill in enumerate((colour, "white")):
            items, who = np.flatnonzero(bit != type_b), (lanes == lane) & ((kinds == 3) == type_b)
            wants.plot(items, [2 * lane + type_b] * 4, "s", color=colour, mfc=fill, ms=24, mew=2.5)
            label = "_" if type_b else f"lane {lane + 1}"
            arrivals.plot(
                order[who], values[who], "s", color=colour, mfc=fill, mew=1.5, label=label
            )
    wants.set_xticks(range(8), ITEMS)
    wants.set_yticks(range(6), TYPES, size=15)
    wants.set(xlim=(-0.6, 7.6), ylim=(5.6, -0.6), title="Who wants which items", xlabel=ITEM_AXIS)

    arrivals.vlines([6.5, 30.5], 0, 5.4, color=style.PLAN, lw=1)
    for group, middle in enumerate((1.5, 18.5, 36.5), start=1):
        marks.tag(arrivals, middle, 4.8, f"Group {group}")
    arrivals.set(xlim=(-4, 43), ylim=(0.5, 5.4), yticks=[1, 2, 3, 4], title="Who comes when")
    arrivals.set(xlabel="request", ylabel="value")


@lab(
    presets={
        "Four in every lane": {"on_1": 4, "on_2": 4, "on_3": 4},
        "Lane 3 borrows": {"on_1": 1, "on_2": 4, "on_3": 7},
        "Two lanes borrow": {"on_1": 6, "on_2": 0, "on_3": 6},
    }
)
def common_item(
    served: Axes,
    used: Axes,
    on_1: int = Slider("type A, lane 1", 6, tuple(range(8))),
    on_2: int = Slider("type A, lane 2", 2, tuple(range(8))),
    on_3: int = Slider("type A, lane 3", 4, tuple(range(8))),
) -> Verdict:
    """Choose how many buyers of type A (filled) each lane serves beside its four of type B
    (hatched). One item is always wanted by the more numerous type of every lane."""
    type_a = [on_1, on_2, on_3]
    loads = theory.loads(type_a, [4, 4, 4])
    common = sum(2**lane for lane in range(3) if type_a[lane] > 4)
    over = int(loads[:, common].sum()) - 12

    for lane, bit in enumerate(bundles(3)):
        colour, below = style.numbered(lane), loads[:lane].sum(axis=0)
        for type_b, (fill, hatch) in enumerate([(colour, ""), ("white", "//")]):
            count, items = 4 if type_b else type_a[lane], np.flatnonzero(bit != type_b)
            served.bar(2 * lane + type_b, count, ec=colour, fc=fill, hatch=hatch)
            used.bar(items, count, 0.7, below[items], ec=colour, fc=fill, hatch=hatch)
    served.axhline(4, color=style.BOUND, ls="--", label="a lane's seats, N = 4")
    served.set_xticks(range(6), TYPES, size=15)
    served.set(ylim=(0, 7.5), title="Buyers served", xlabel="type and lane", ylabel="buyers")

    used.axhline(12, color=style.BOUND, label="budget, B = 12")
    if over:
        used.plot(common, 13.2 + over, "v", color=style.BENCHMARK, ms=11, label="the common item")
    used.set_xticks(range(8), ITEMS)
    used.set(xlim=(-0.6, 7.6), ylim=(0, max(16, 14.7 + over)), xlabel=ITEM_AXIS, ylabel="copies")
    used.set_title("Copies needed, lane on top of lane")

    seen = f"Item {ITEMS[common]} is {over} over its budget, so as many of type B must be refused."
    return Verdict(
        hypothesis="Observation C.3 holds for any choice of one type in each lane.",
        promise=f"Item {ITEMS[common]} is wanted by the more numerous type of every lane.",
        seen=seen if over else "Everyone fits: no item is needed more than B = 12 times.",
        common=ITEMS[common],
        over=over,
    )


@lab(
    name="lower-bound",
    presets={
        "Many items": {"bits": 4096, "items": ALL_ITEMS},
        "Two items only": {"items": TWO_ITEMS},
        "Make it fail": {"bits": 4096, "items": TWO_ITEMS},
    },
)
def loss(
    by_eps: Axes,
    by_bits: Axes,
    bits: int = Slider("bits z", 4, BIT_COUNTS),
    early: int = Slider("√N", 10, ROOTS),
    items: str = Choice("items", ALL_ITEMS, (ALL_ITEMS, TWO_ITEMS)),
) -> Verdict:
    """The exact expected loss of the best online seller, beside the proven bound. The dot is the
    present size; B = z·N, so every setting is a valid instance."""
    budget, eps = bits * early**2, 1 / np.array(ROOTS)
    best = VALUES_WITH[items](bits, budget)

    shares = [VALUES_WITH[items](bits, bits * root**2).share_lost for root in ROOTS]
    by_eps.plot(eps, shares, ".-", color=style.BENCHMARK, label="best online, exact")
    by_eps.plot(eps, theory.PROVEN_SHARE * eps, color=style.BOUND, label="proven: 0.001ε_0")
    marks.here(by_eps, best.eps, best.share_lost)
    by_eps.set(xscale="log", yscale="log", xlim=(0.008, 1.25), ylim=(3e-6, 0.1))
    by_eps.set(title="The loss against ε_0", xlabel="ε_0 = √(z/B)", ylabel="share of Opt lost")

    for kept, colour in (ALL_ITEMS, style.BENCHMARK), (TWO_ITEMS, style.RIVAL):
        lost = [VALUES_WITH[kept](z, z * early**2).loss / (early * z**0.5) for z in BIT_COUNTS]
        by_bits.plot(BIT_COUNTS, lost, ".-", color=colour, label=f"items: {kept}")
    marks.here(by_bits, bits, best.loss / math.sqrt(budget))
    by_bits.set(xscale="log", yscale="log", xlim=(0.8, 5500), ylim=(0.1, 30))
    by_bits.set(title="What more items cost", xlabel="bits z", ylabel="value lost / √B")

    complete = items == ALL_ITEMS or bits == 1
    return Verdict(
        complete,
        f"Theorem C.1 needs all 2^z items; here m = {f'2^{bits}' if complete else 2}, "
        f"z = {bits:,}, B = {budget:,}, ε_0 = {best.eps:.3g}.",
        "Every online seller loses at least 0.001ε_0 of Opt." if complete else "It does not apply.",
        f"The best online seller loses {best.share_lost / best.eps:.4f}ε_0 of Opt.",
        best=best,
    )
