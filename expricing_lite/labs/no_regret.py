"""Lesson 03: Claim 2.6 on a sale, and the game of Lemma 2.7 as areas, played, and at its worst."""

import math

import numpy as np
from matplotlib.axes import Axes

from .._support.arrays import Floats
from .._support.table import number
from ..algorithm import constants
from ..instances.kiosk import Kiosk, lag
from ..instances.steps import parse_steps
from ..policies.stretches import Stretch
from ..rules import Rule, as_rule, evaluate, exponential
from ..theory.good_estimates import budget_needed, prefix_tolerance
from ..theory.no_regret import Game, no_regret, play, worst_steps
from . import marks, style
from .frame import Choice, Slider, Steps, Text, Verdict, lab
from .sale import binned, draw_from, draw_sale, sell

WALKS = {
    "there and back": (1, 1, 1, -1, -1, -1),
    "only down": (-1, -1, -1, -1, -1, -1),
    "uneven": (1, 0.5, 1, -0.75, -1, -0.25),
}
STRATEGIES = {
    "round trip": "1x10 -1x10",
    "only down": "-1x60",
    "only up": "1x20",
    "zigzag": "(1 -1)x60",
    "zigzag high up": "1x10 (1 -1)x40 -1x40",
    "long strides": "(8 -8)x10",
}
RATES = (0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.49, 0.7, 1.0, 1.5, 2.0, 3.0)


def rounded(amount: float) -> str:
    return marks.rough(amount) if abs(amount) >= 1e9 else number(round(amount, 2)).replace("-", "−")


def game_verdict(games: list[Game], seen: str, **numbers: object) -> Verdict:
    rate, longest = games[0].rate, max(np.abs(game.steps).max() for game in games)
    if games[0].rule is not exponential:
        return marks.other_rule_verdict("Lemma 2.7", seen, game=games[-1], **numbers)
    holds = rate < 0.5 and longest <= 1
    needs = f"Lemma 2.7 needs δ < 1/2 and |r| ≤ 1; here δ = {rate:.3g} and |r| ≤ {longest:g}."
    promise = "Loss ≤ 2λ_init/δ + 4δ · takings" + ("." if holds else " is not promised.")
    return Verdict(holds, needs, promise, seen, "The paper", game=games[-1], **numbers)


@lab(
    name="loss-in-revenue",
    widths=(1.5, 1, 1.1),
    presets={
        "Inside the claim": {"error": 1},
        "Outside, yet true": {"error": 8},
        "Fail: large error": {"error": 64},
    },
)
def plan_error(
    prices: Axes,
    close_up: Axes,
    claim: Axes,
    eps: float = marks.eps_slider(0.1),
    budget: int = Slider("B", 60_000, marks.BUDGETS, reach=(1, 250_000)),
    m: int = marks.m_slider(2),
    error: float = Slider("error, in tolerances", 1.0, (0, 0.5, 1, 2, 4, 8, 16, 32, 64, 128)),
    rule: Rule | str = marks.rule_choice(),
    seed: int = 0,
) -> Verdict:
    """A sale whose plan for item 1 is off by so many tolerances: the prices, a close-up of item
    1's posted and ideal price, and its loss in revenue against what Claim 2.6 allows."""
    kiosk = Kiosk(budget, m=m)
    n, budgets, (opt, (paces, *_)) = kiosk.n, kiosk.instance.budgets, kiosk.solution(eps)
    start, (rate, *_), _ = constants(n, budgets, opt, eps)
    target, swing = paces[0], error * prefix_tolerance(n, budgets, eps)[0]
    sums, opening = [], []

    def plan(span: slice) -> Floats:
        due, rows = target * np.arange(span.start, span.stop + 1), span.stop - span.start
        return np.column_stack([np.diff(due - lag(due, swing)), np.full((rows, m - 1), target)])

    def add_up(stretch: Stretch) -> None:
        first, run = stretch
        posted = run.prices[: run.handled, 0].clip(max=1e100)  # so that the sums stay finite
        sold = run.consumption[: run.handled, 0]
        sums.append([binned(posted * units, stretch.span, n) for units in (target - sold, sold)])
        if first == 0:
            opening.extend([posted, sold])

    sale = sell(draw_from(kiosk.instance, seed), opt, plan, eps, rule, add_up)
    draw_sale(prices, sale)
    prices.set_title("Prices")

    posted, sold = opening
    length = min(len(posted), max(60 * m, round(8 * swing / target)))  # two swings of the plan
    shown = np.arange(len(posted) - length, len(posted), 1 + length // 400)
    ideal = start * evaluate(rule, rate * (np.append(0, sold.cumsum())[shown] - target * shown))
    both = np.clip([ideal, posted[shown]], 1e-30, 1e100)
    close_up.plot(shown, both[0], color=style.SAMPLE, lw=4, label="ideal")
    close_up.plot(shown, both[1], color=style.numbered(0), label="posted")
    close_up.set_yscale("log" if both.max() > 1000 else "linear")
    close_up.set_xticks(ends := [shown[0], shown[-1] + 1], [f"{end:,}" for end in ends])
    close_up.set(title="Item 1, close up", xlabel="request", ylabel="price", xmargin=0.1)

    loss, paid = np.sum(sums, axis=0).cumsum(axis=1)[:, : len(sale.marks)]
    allowance = 3 * start / rate + 5 * eps * paid
    claim.plot(sale.marks, allowance, "--", color=style.BOUND, label="allowance", gid="play-pin")
    claim.plot(sale.marks, loss, color=style.ALGORITHM, label="loss", gid="play-pin")
    if loss.max() > 20 * allowance[-1]:  # at a tiny budget it runs to dozens of digits
        claim.set_ylim(0, 20 * allowance[-1])
    claim.set(title="Item 1's loss in revenue", xlabel="request", ylabel="money", xlim=(0, 1.1 * n))

    percents = (100 * side[-1] / (paid[-1] or 1) for side in (loss, allowance))
    lost, allowed = (rounded(round(p, 1)) if p < 1e6 else "over 1,000,000" for p in percents)
    seen = f"The loss is {lost}% of the payments, and the allowance {allowed}%"
    seen += ": the inequality fails." if loss[-1] > allowance[-1] else "."
    found = {"loss": loss[-1], "allowance": allowance[-1], "paid": paid[-1], "sale": sale}
    if as_rule(rule) is not exponential:
        return marks.other_rule_verdict("Claim 2.6", seen, **found)
    needed = math.ceil(budget_needed(n, m, eps))
    holds = budget >= needed and error <= 1
    needs = f"Claim 2.6 needs B ≥ {needed:,} and an error ≤ 1; here {budget:,} and {error:g}."
    promise = "Loss ≤ 3λ_init/δ + 5ε · payments" + (", always." if holds else " is not promised.")
    return Verdict(holds, needs, promise, seen, **found)


def draw_walk(ax: Axes, game: Game, *parts: str) -> None:
    """The price curve, and any of a walk's "rectangles", "area" and "slivers"."""
    for at, step, price in zip(game.positions, game.steps, game.prices, strict=False):
        across = np.linspace(at, at + step, 12)
        curve = game.start * evaluate(game.rule, game.rate * across)
        if "area" in parts:
            ax.fill_between(across, curve, color="0.8", ec="white", label="area")
        if "rectangles" in parts and step > 0:
            ax.fill_between(across, price, color=style.SECOND, ec="white", label="takings")
        if "rectangles" in parts and step < 0:
            ax.fill_between(across, price, fc="none", ec="0.25", hatch="/", label="refunds")
        if "slivers" in parts:
            ax.fill_between(across, price, curve, color=style.SAMPLE, lw=0, label="slivers")
    span = np.linspace(min(game.positions.min(), 0) - 0.5, max(game.positions.max(), 3) + 0.3, 60)
    ax.plot(span, game.start * evaluate(game.rule, game.rate * span), color=style.BENCHMARK)
    ax.plot(game.positions[-1], game.prices[-1], "o", color=style.BENCHMARK, ms=10)
    ax.set(xlim=(span[0], span[-1]), ylim=(0, None), xlabel="position S", ylabel="price")


@lab(
    name="revenue-as-area",
    presets={
        "Back home": {"walk": "there and back", "rate": math.log(1.5), "taken": 6},
        "Gentle curve": {"walk": "there and back", "rate": 0.1, "taken": 6},
        "Only down": {"walk": "only down", "taken": 6},
    },
)
def areas(
    curve: Axes,
    sums: Axes,
    walk: str = Choice("walk", "there and back", tuple(WALKS)),
    rate: float = Slider("δ", math.log(1.5), (0.025, 0.05, 0.1, 0.2, 0.3, math.log(1.5), 0.45)),
    taken: int = Steps("steps taken", 3, range(1, 7)),
    rule: Rule | str = marks.rule_choice(),
) -> Verdict:
    """Each step earns or refunds a rectangle, which differs from the area under the price curve
    by a sliver. On a round trip the areas cancel and the slivers remain."""
    game = play(WALKS[walk][:taken], rate, 8, rule)
    draw_walk(curve, game, "rectangles", "slivers")
    curve.set_title("Each step is a rectangle")
    area, slivers, takings = game.areas.sum(), game.slivers.sum(), game.takings.sum()
    heights, colours = [area, slivers, -game.loss], [style.PLAN, style.SAMPLE, style.ALGORITHM]
    bars = sums.bar(["area", "slivers", "revenue"], heights, 0.6, color=colours)
    sums.bar_label(bars, [rounded(height) for height in heights], size=15)
    sums.axhline(0, color=style.BENCHMARK, lw=1)
    sums.use_sticky_edges = False
    sums.set(title="Area − slivers = revenue", ylabel="money", ymargin=0.15)
    seen = f"Takings {rounded(takings)}, refunds {rounded(takings + game.loss)}"
    return game_verdict([game], f"{seen}, slivers {rounded(slivers)}.")


@lab(
    name="play-the-adversary",
    presets={
        "Closest call": {"strategy": "only down", "rate": 0.49},
        "Fail: long steps": {"strategy": "long strides", "rate": 0.3},
        "Fail: steep prices": {"strategy": "only down", "rate": 2.0},
    },
)
def adversary(
    walks: Axes,
    scores: Axes,
    strategy: str = Choice("listed walk", "round trip", tuple(STRATEGIES)),
    rate: float = Slider("δ", 0.1, RATES),
    typed: str = Text("your walk", "", ("", "0", "-1x100", "0.5 -1x3 (1 -1)x20", "1x100 -1x200")),
    rule: Rule | str = marks.rule_choice(),
) -> Verdict:
    """A walk from the list, and beside it any that you type. The score is the seller's loss so
    far divided by Lemma 2.7's allowance, so a score above 1 breaks the inequality."""
    texts = {strategy: STRATEGIES[strategy]} | ({"your walk": typed} if typed.strip() else {})
    games, finals = [play(parse_steps(text), rate, rule=rule) for text in texts.values()], {}
    for name, game, colour in zip(texts, games, (style.ALGORITHM, style.RIVAL), strict=False):
        score = np.append(0, -game.revenues.cumsum() / game.allowance)
        walks.plot(*style.envelope(game.positions), color=colour, label=name)
        scores.plot(*style.envelope(score), color=colour)
        finals[name] = score[-1]
    scores.axhline(1, ls="--", color=style.BOUND, label="the lemma's limit")
    walks.set(title="The walk", xlabel="step", ylabel="position S")
    scores.set(title="Its score", xlabel="step", ylabel="loss ÷ allowance")
    seen = "; ".join(f"{name} scores {rounded(end)}" for name, end in finals.items()).capitalize()
    seen += "." if all(map(no_regret, games)) else ". The inequality fails."
    return game_verdict(games, seen, scores=finals)


@lab(
    name="worst-sequence",
    presets={
        "Too small": {"second": 0.75, "rate": 0.1},
        "Just enough": {"second": 1.1, "rate": 0.1},
        "The paper's 4": {"second": 4, "rate": 0.1},
        "Make it fail": {"second": 4, "rate": 1.8},
    },
)
def search(
    walk: Axes,
    forced: Axes,
    second: float = Slider("c₂", 0.75, (0, 0.25, 0.5, 0.75, 0.9, 1, 1.1, 1.25, 1.5, 2, 3, 4, 5)),
    rate: float = Slider("δ", 0.1, (0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.49, 1.0, 1.5, 1.8)),
    length: int = Slider("steps", 200, (10, 20, 50, 100, 200, 300, 500, 1000)),
    rule: Rule | str = marks.rule_choice(),
) -> Verdict:
    """Is the loss at most c₁ · λ_init/δ + c₂ · δ · takings? An exact search finds the worst walk
    of whole steps for this c₂, and the c₁ that the worst walk of each length forces."""
    steps, first = worst_steps(length, rate, second, rule)
    game = play(steps, rate, rule=rule)
    walk.plot(*style.envelope(game.positions), color=style.ALGORITHM)
    walk.set(title="The worst walk for this c₂", xlabel="step", ylabel="position S")
    shorter = np.unique(np.geomspace(1, length, 12).astype(int))[:-1]
    firsts = [*(worst_steps(each, rate, second, rule)[1] for each in shorter), first]
    forced.plot([*shorter, length], np.minimum(firsts, 1e6), "o-", color=style.ALGORITHM)
    forced.axhline(2, ls="--", color=style.BOUND, label="the paper's c₁ = 2")
    forced.set(title="The c₁ that it forces", xlabel="length of the walk", ylabel="c₁")
    forced.set(yscale="log", ylim=(0.8 * min(firsts[0], 0.1), np.clip(2 * first, 10, 3e5)))
    seen = f"With c₂ = {second:g}, the worst walk forces c₁ ≥ {rounded(first)}."
    return game_verdict([game], seen, first=first)
