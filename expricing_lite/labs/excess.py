"""Lesson 04: try to stop the sale, count how often it stops, and put a rule to both lemmas."""

import itertools
import math
from typing import Any

import numpy as np
import scipy
from matplotlib.axes import Axes

from .._support.arrays import Floats
from ..instances.kiosk import Kiosk
from ..plot import Level
from ..policies.exponential import exponential_pricing
from ..policies.stretches import Stretch
from ..rules import Rule, as_rule, exponential
from ..simulate import frequency_interval
from ..theory.excess import Ladder, budget_used
from ..theory.no_regret import two_tricks
from . import marks, style
from .frame import Choice, Slider, Verdict, Working, lab
from .sale import draw_from, draw_sale, sell

PLANS = {"exact": 1.0, "half the target": 0.5, "empty": 0.0}


@lab(
    name="excess-allocation",
    widths=(1.6, 1),
    presets={
        "Many low bids": {"burst": 3000, "height": 3},
        "A few high bids": {"burst": 40, "height": 30},
        "Many high bids": {"burst": 3000, "height": 30},
    },
)
def fire(
    prices: Axes,
    ceiling: Axes,
    eps: float = marks.eps_slider(0.25),
    budget: int = marks.budget_slider(8000, (20, 50, 200, 500, 1000, 2000, 8000, 20_000, 100_000)),
    m: int = marks.m_slider(1),
    burst: int = Slider("bids in burst", 3000, (0, 10, 20, 40, 100, 300, 600, 1000, 1500, 3000)),
    height: int = Slider("log₁₀ bid", 4, (2, 3, 4, 5, 6, *range(8, 32, 2))),
    shrink: int = Slider("log₁₀ underestimate", 0, range(0, 32, 2)),
    plan: str = Choice("plan", "exact", tuple(PLANS)),
    rule: Rule | str = marks.rule_choice(),
    seed: int = 0,
) -> Verdict:
    """A sale with a burst of bids for item 1 at half time: the prices, and the excess around the
    burst against the stopping line and the ceiling that the proof gives."""
    kiosk = Kiosk(budget, burst, 10.0**height, m=m)
    draw, (value, paces) = draw_from(kiosk.instance, seed), kiosk.solution(eps)
    threshold, line, half = value / 10.0**shrink, eps * budget / 2, kiosk.instance.repeats[0]
    pieces = [np.zeros(1, np.float32)]

    def planned(span: slice) -> Floats:
        period = np.digitize(np.arange(span.start, span.stop), [half, half + burst])
        return (PLANS[plan] * paces).take(period, axis=0)

    def follow(stretch: Stretch) -> None:
        by_item = stretch.run.excess[1 : stretch.run.handled + 1].T
        pieces.append(by_item.astype(np.float32, order="C").max(axis=0))

    sale = sell(draw, threshold, planned, eps, rule, follow)
    excess = np.concatenate(pieces)  # of the item that is furthest ahead
    high = int((draw.types.values[:, 0] > threshold)[draw.live].sum())
    heights = {"threshold W": threshold, "n · W": kiosk.n * threshold}
    levels = [Level(name, price, style.SAMPLE) for name, price in heights.items()]
    lines = [sale.line(j, name="" if j and m > 3 else None) for j in range(m)]  # room for levels
    draw_sale(prices, sale, lines, levels=levels, stopping_line=True)
    prices.set_title("Prices")

    stopped, margin, most = sale.stopped_at is not None, 30 + burst // 3, line / 2 + 2 + high
    first = max(half - margin, 0) if len(excess) > half else 0
    near = excess[first : None if stopped else half + burst + 2 * margin].astype(float)
    at, path = style.envelope(near)
    ceiling.plot(first + at, path, color=style.ALGORITHM, label="excess", gid="pin")
    ceiling.axhline(line, color=style.BOUND, label="stopping line")
    ceiling.axhline(most, ls="--", color=style.COURSE, label=f"ceiling, {most:,.0f}")
    ceiling.axvspan(half, half + burst, color=style.EVENT, zorder=0, label="burst")
    ceiling.set_title("Up to the stop" if stopped else "Around the burst")
    ceiling.set(xlim=(first, first + 1.1 * len(near)), xlabel="request")
    ceiling.set(ylabel="largest excess", ylim=(min(near.min(), 0) - line / 20, 1.15 * line + 1))
    ceiling.set_xticks(ends := [first, first + len(near) - 1], [f"{end:,}" for end in ends])

    peak, needed = float(excess.max()), budget_used(eps)
    seen = f"The excess peaks at {peak:,.0f}, with the line at {line:,g}; the sale {sale.outcome}."
    found: dict[str, Any] = {"peak": peak, "line": line, "ceiling": most, "high": high}
    found["stopped"] = stopped
    if as_rule(rule) is not exponential:
        return marks.other_rule_verdict("Lemma 2.5", seen, **found)
    holds = budget >= needed and high <= 10 / eps
    needs = f"The proof needs B ≥ {math.ceil(needed):,} and at most {10 / eps:,.0f} high requests"
    promise = "Such a sale never stops, whatever the plan." if holds else "It promises nothing."
    return Verdict(holds, f"{needs}; here {budget:,} and {high:,}.", promise, seen, **found)


@lab(
    name="excess-frequency",
    presets={
        "No burst": {"burst": 0},
        "The bound is reached": {"burst": 100, "arrive": "all or none"},
        "Make it fail": {"burst": 500, "arrive": "independently"},
    },
)
def frequency(
    ax: Axes,
    burst: int = Slider("size of burst", 50, (0, 10, 20, 50, 100, 200, 500)),
    arrive: str = Choice("they come", "independently", ("independently", "all or none")),
    budget: int = Slider("B", 500, (50, 100, 200, 300, 500, 1000, 2000)),
    runs: int = Slider("runs", 40, (20, 40, 100, 200, 400)),
    seed: int = 0,
) -> Working[Verdict]:
    """How often a sale stops, at each ε. Each request of the burst comes, with an enormous bid,
    with probability 0.3; or all of them come, in exactly 30% of the runs."""
    epsilons, together = (0.002, 0.005, 0.03, 0.05, 0.07, 0.1, 0.3, 0.5), arrive == "all or none"
    kiosks = {chance: Kiosk(budget, burst, 1e35, chance) for chance in (0, 0.3, 1)}
    estimates = {eps: kiosks[0].estimates(eps) for eps in epsilons}
    chances = (int(run < 0.3 * runs) if together else 0.3 for run in itertools.count())

    def stops(own_seed: int) -> list[bool]:
        live = kiosks[next(chances)].instance.sample(own_seed)
        sales = (exponential_pricing(live, budget, estimates[eps], eps) for eps in epsilons)
        return [run.stopped_at is not None for run in sales]

    stopped = np.transpose((yield from marks.repeated(stops, runs, seed)))
    shares = dict(zip(epsilons, map(frequency_interval, stopped), strict=True))
    fine = np.union1d(np.geomspace(0.002, 0.5, 150), epsilons)
    many = 0.3 * (burst > 10 / fine) if together else scipy.stats.binom.sf(10 / fine, burst, 0.3)
    covered = (many <= fine) & [budget >= budget_used(eps) for eps in fine]
    ax.fill_between(fine, -1, 2, covered, color=style.PROVEN, label="the proof applies")
    ax.plot(fine, fine, "--", color=style.BOUND, label="the bound ε")
    marks.plot_intervals(ax, epsilons, [*shares.values()], style.ALGORITHM, "seen (95% interval)")
    ax.set(xscale="log", ylim=(-0.04, 1.05), xlabel="ε", ylabel="share of sales that stop")
    ax.set_xticks(epsilons, map(str, epsilons))

    inside = [eps for eps in epsilons if eps in fine[covered]]
    where = f"at ε = {' and '.join(map(str, inside))}" if inside else "at no ε that is simulated"
    needs = f"The proof needs B ≥ 44/ε² and few high requests. Both hold {where}."
    eps = min(inside, default=0.5)
    seen = f"At ε = {eps}, {round(shares[eps].mean * runs)} of {runs} sales stop."
    promise = "A stop has probability at most ε where the picture is shaded."
    return Verdict(bool(inside), needs, promise, seen, shares=shares, inside=inside)


@lab(
    name="why-exponential",
    presets={
        "Passes both": {"rule": "exponential"},
        "Too steep": {"rule": "steep"},
        "Too flat": {"rule": "capped"},
        "Fails both": {"rule": "linear"},
    },
)
def two_tests(
    gentle: Axes,
    steep: Axes,
    rule: Rule | str = marks.rule_choice(),
    rate: float = Slider("δ", 0.1, (0.05, 0.1, 0.2, 0.3, 0.4)),
    n: int = Slider("n", 100_000, (100, 1000, 10_000, 100_000, 1_000_000, 10_000_000)),
) -> Verdict:
    """Two tests of a price rule. For Lemma 2.7 neither trick may score above 1. For Lemma 2.5, at
    ε = 0.25 and m = β = 1, the price must exceed n · W from halfway to the stopping line."""
    x, zigzag, descent = two_tricks(rate, rule)
    gentle.plot(x, zigzag.clip(-1, 9), color=style.ALGORITHM, label="zigzag at x for ever")
    gentle.plot(x, descent.clip(max=9), color=style.RIVAL, label="walk down to x")
    gentle.axhline(1, ls="--", color=style.BOUND, label="the lemma's limit")
    gentle.set(xscale="asinh", xlim=(-1000, 100), ylim=(-0.1, 2), xlabel="x = δ · position")
    gentle.set_xticks([-1000, -10, 0, 10, 100], ["−1,000", "−10", "0", "10", "100"])
    passes_gentle = not ((zigzag > 1) | (descent > 1)).any()

    ladder, shares = Ladder(n, 1, 0.25, rule=rule), np.linspace(0, 1, 81)
    papers = Ladder(n, 1, 0.25).price_at(shares)
    steep.plot(shares, papers, color=style.PLAN, lw=1, label="the exponential")
    own = ladder.price_at(shares).clip(1e-30, 1e60)
    steep.plot(shares, own, "o-", markevery=20, color=style.ALGORITHM, label="this rule")
    steep.hlines(n, 0.5, 1, style.BOUND, "--", label="n · W, to be exceeded")
    steep.set(yscale="log", ylim=(papers[0] / 10, papers[-1] * 10), xlabel="excess")
    steep.set_xticks(shares[::20], ["0", "εB/8", "εB/4", "3εB/8", "εB/2"])
    passes_steep = ladder.steep_enough.holds

    said = {True: "passes", False: "fails"}
    gentle.set(title=f"Gentle enough? It {said[passes_gentle]}", ylabel="loss ÷ allowance")
    steep.set(title=f"Steep enough? It {said[passes_steep]}", ylabel="price ÷ W")
    seen = f"It {said[passes_gentle]} Lemma 2.7's test, and {said[passes_steep]} Lemma 2.5's."
    promise = "Both tests are ours, and cover the range drawn. The paper treats only e^x."
    return Verdict(None, "", promise, seen, "This course", gentle=passes_gentle, steep=passes_steep)
