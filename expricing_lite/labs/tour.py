"""Lesson 00: the main lab, the hotel, and the map of the paper."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Rectangle

from .._support.arrays import Floats
from ..estimates import exact_estimates, learn_by_type, learn_estimates
from ..instances.hotel import SEASON_DAYS, hotel
from ..instances.stories import STORIES
from ..lp import Solution, hindsight
from ..market import Run
from ..model import Instance, Requests
from ..policies.exponential import exponential_pricing
from ..policies.rivals import first_come_first_served
from ..rules import Rule, as_rule, exponential
from ..theory.good_estimates import budget_needed
from . import marks, style
from .frame import Choice, Verdict, lab, remember
from .sale import Draw, draw_from, draw_opening, draw_sale, marks_of, sell, shade

EXACT, SAMPLE = "known distributions", "one sample"
EVENTS = "none", "a rush", "a lull", "a wrong plan"


def during(n: int) -> slice:
    """An event strikes the first resource, in this part of the sale."""
    return slice(round(0.45 * n), round(0.65 * n))


def season(instance: Instance, event: str, seed: int) -> Draw:
    """A draw in which a buyer whom the event strikes has other bids for the first resource."""
    if not isinstance(instance, Instance):
        kind = type(instance).__name__
        raise ValueError(f"story(budget, m) returned a {kind}; make it return an Instance")
    draw = draw_from(instance, seed)
    if event not in ("a rush", "a lull"):
        return draw
    types, struck = draw.types, draw.live[during(instance.n)]
    struck[(event == "a rush") | (np.arange(len(struck)) % 3 > 0)] += types.n
    factor = np.where(types.consumption[:, :, 0] > 0, 4 if event == "a rush" else 0, 1)
    values, uses = np.vstack([types.values, types.values * factor]), [types.consumption] * 2
    return Draw(instance, Requests(values, np.vstack(uses), resources=types.resources), draw.live)


@remember
def story_season(story: str, budget: int, m: int, event: str, seed: int) -> Draw:
    return season(STORIES[story](budget, m), event, seed)


@lab(
    name="exponential-pricing",
    widths=(1, 2.3, 1.25),
    presets={
        "Inside the theorem": {"eps": 0.1, "budget": 60_000, "plan": EXACT, "event": "none"},
        "A rush": {"event": "a rush"},
        "From one sample": {"plan": SAMPLE},
        "Hotel-sized budget": {"eps": 0.1, "budget": 100},
        "Make it fail": {"eps": 0.05, "budget": 20},
    },
)
def main(
    search: Axes,
    prices: Axes,
    value: Axes,
    eps: float = marks.eps_slider(0.1),
    budget: int = marks.budget_slider(60_000),
    m: int = marks.m_slider(2),
    story: str | Callable[[int, int], Instance] = Choice(
        "story", "airline", tuple(STORIES), takes_function=True
    ),
    plan: str = Choice("plan from", EXACT, (SAMPLE, EXACT)),
    event: str = Choice("event", "none", EVENTS),
    rule: Rule | str = marks.rule_choice(),
    seed: int = 0,
) -> Verdict:
    """Exponential Pricing: each resource's price over the first requests and over the whole sale,
    with the plan's dual prices dotted, and the value earned against hindsight. An event strikes the
    first resource: bids × 4 in a rush, buyers ÷ 3 in a lull, or its plan halved."""
    if isinstance(story, str):
        draw = story_season(story, budget, m, event, seed)
    else:
        draw = season(story(budget, m), event, seed)
    market, n = draw.instance, draw.instance.n
    if plan == EXACT:
        estimates = exact_estimates(market, eps)
    else:
        estimates = learn_by_type(draw.types, market.sample_types(2 * seed), market.budgets, eps)

    def planned(span: slice) -> Floats:
        amounts = estimates.planned(span)
        if event == "a wrong plan":
            first, last = (max(end - span.start, 0) for end in (during(n).start, during(n).stop))
            amounts[first:last, 0] /= 2
        return amounts

    sale = sell(draw, estimates.opt, planned, eps, rule)
    best = draw.best[-1] or 1
    share = sale.value[-1] / best

    draw_sale(prices, sale, duals=estimates.prices)
    prices.set_title("The whole sale")
    if event != "none":
        shade(prices, during(n).start, during(n).stop, event)
    draw_opening(search, sale, prices.get_ylim(), estimates.prices)
    search.set_title("The search")

    times, earned = marks_of(n) / n, np.interp(marks_of(n), sale.marks, sale.value) / best
    value.plot(times, draw.best / best, color=style.BENCHMARK, label="_hindsight", gid="play")
    value.plot(times, earned, color=style.ALGORITHM, label="_earned", gid="play-pin")
    marks.tag(value, 0.04, 1.03, "hindsight: 1", ha="left")
    marks.tag(value, 0.04, 0.94, f"earned: {share:.3f}", style.ALGORITHM, ha="left", weight="bold")
    value.set(title="Value", xlabel="share of the sale", ylabel="share of hindsight")
    value.set(xlim=(0, 1), ylim=(0, 1.1), xticks=[0, 0.5, 1], yticks=[0, 0.5, 1])

    seen = f"{share:.3f} of hindsight; {sale.outcome}."
    numbers = {"share": share, "sale": sale, "dual_prices": estimates.prices}
    statement = "Corollary 2.4" if plan == EXACT else "Theorem 2.3"
    if as_rule(rule) is not exponential:
        return marks.other_rule_verdict(statement, seen, **numbers)
    if event in ("a lull", "a wrong plan"):
        needs = f"{statement} needs a plan that fits the buyers, and this one does not."
        return Verdict(False, needs, "It promises nothing here.", seen, **numbers)
    needed, smallest = budget_needed(n, market.m, eps), market.budgets.min()
    if plan == SAMPLE and smallest >= needed:
        needs = "Theorem 2.3 needs good estimates, which so small a sample does not ensure."
        return Verdict(None, needs, "It promises nothing here.", seen, **numbers)
    promise = f"It promises at least 1 − 9ε = {1 - 9 * eps:.2f} of Opt, in expectation."
    if event == "a rush":
        statement = "Theorem 5.1, on raised bids,"
        promise = promise.replace("Opt", "Opt without the rush")
    promise = promise if eps < 1 / 9 else marks.NO_SHARE_PROMISED
    return marks.budget_verdict(statement, needed, smallest, promise, seen, **numbers)


summers = remember(hotel)


@lab(
    name="hotel", presets={"Scarce rooms": {"budget": 60}, "Rooms for nearly all": {"budget": 180}}
)
def hotel_rooms(
    asked: Axes,
    sold: Axes,
    value: Axes,
    eps: float = marks.eps_slider(0.1, (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5)),
    budget: int = marks.budget_slider(120, tuple(range(30, 181, 15))),
) -> Verdict:
    """A real hotel's summer of 2017, sold with 2016 as the single sample.
    Data: Antonio, de Almeida and Nunes (2019)."""
    sample, live = summers()
    best, naive = hindsight(live, budget), first_come_first_served(live, budget)
    run = exponential_pricing(live, budget, learn_estimates(sample, budget, eps), eps)

    past, demand = (log.consumption.sum(axis=(0, 1)) for log in (sample, live))
    asked.plot(past, "--", color=style.SAMPLE, label="2016, the sample")
    asked.plot(demand, color=style.PLAN, label="2017, live")
    asked.axhline(budget, color=style.BOUND, label="budget B")
    sellers: list[tuple[str, Run | Solution, str, str]] = [
        ("hindsight LP", best, style.BENCHMARK, "-"),
        ("first come, first served", naive, style.RIVAL, "--"),
        ("Exponential Pricing", run, style.ALGORITHM, "-"),
    ]
    for place, (name, result, colour, dashes) in enumerate(sellers):
        sold.plot(result.consumption.sum(axis=0), dashes, color=colour, label=name)
        value.bar_label(value.bar(place, result.value / best.value, 0.6, color=colour), fmt="%.3f")
    for ax, title in (asked, "Rooms asked for"), (sold, "Rooms sold in 2017"):
        ax.set(title=title, xlabel="night", ylabel="rooms")
        ax.set(xlim=(0, SEASON_DAYS + 14), ylim=(0, 200))
    value.set_xticks(range(3), ["hindsight", "first\ncome", "Exp.\nPricing"])
    value.set(xlim=(-0.5, 2.5), ylim=(0, 1.1), title="Value", ylabel="share of hindsight")

    share, first_come = run.value / best.value, naive.value / best.value
    seen = f"Exponential Pricing gets {share:.3f} of hindsight, and first come {first_come:.3f}."
    needed = budget_needed(live.n, live.m, eps)
    numbers = {"share": share, "first_come": first_come}
    return marks.budget_verdict("Theorem 2.3", needed, budget, "", seen, **numbers)


class Statement(NamedTuple):
    name: str
    gist: str
    lesson: int
    column: float
    row: float
    needs: tuple[str, ...] = ()

    @property
    def number(self) -> str:
        return self.name.split()[1].rstrip(",")


MAIN_RESULT = [
    Statement("Theorem A.1", "Hoeffding", 12, 0, 0),
    Statement("Theorem A.3", "no replacement", 12, 0, 1),
    Statement("Theorem A.2", "Bernstein", 12, 0, 2),
    Statement("Claim 3.4", "parts are average", 6, 1, 1, ("A.3",)),
    Statement("Claim 3.5", "parts can follow", 6, 1, 2, ("A.2",)),
    Statement("Lemma 3.6", "prefixes concentrate", 6, 2, 0, ("A.1",)),
    Statement("Lemma 3.3", "parts keep the value", 6, 2, 1, ("3.4", "3.5")),
    Statement("Claim 3.2", "the merge is feasible", 6, 2, 2),
    Statement("Theorem 3.1", "a plan from a sample", 6, 3, 1, ("3.6", "3.3", "3.2")),
    Statement("Claim 3.8", "the size of Opt", 7, 1, 3, ("A.2",)),
    Statement("Lemma 2.7", "no regret to zero", 3, 0, 4),
    Statement("Definition 2.2", "good estimates", 2, 0, 5),
    Statement("Observation 2.1", "the LP bounds Opt", 1, 0, 6),
    Statement("Claim 2.6", "little revenue is lost", 3, 1, 4, ("2.7", "2.2")),
    Statement("Lemma 2.5", "it rarely stops", 4, 1, 5, ("2.2",)),
    Statement("Theorem 2.3", "the guarantee", 5, 2, 4.5, ("2.6", "2.5")),
    Statement("Thms 3.7, 1.1", "one sample is enough", 7, 4, 3, ("3.1", "3.8", "2.3")),
    Statement("Corollary 2.4", "known distributions", 5, 4, 6, ("2.3", "2.1")),
]

THE_REST = [
    Statement("Theorem A.3", "no replacement", 12, 0, 0),
    Statement("Corollary 4.6", "the same, for averages", 8, 1, 0, ("A.3",)),
    Statement("Lemma 4.5", "cost of random order", 8, 2, 0, ("4.6",)),
    Statement("Lemma 4.4", "a break pays", 8, 2, 1),
    Statement("Lemma 2.7", "no regret to zero", 3, 2, 2),
    Statement("Theorem 4.3", "Algorithm 2", 8, 3, 1, ("4.5", "4.4", "2.7")),
    Statement("Lemma 4.2", "time in slots", 8, 3, 0),
    Statement("Theorem 4.1", "outliers", 8, 4, 1, ("4.3", "4.2")),
    Statement("Theorem 2.3", "its proof, reused", 5, 2, 3),
    Statement("Theorem 5.1", "augmentations", 9, 3, 3, ("2.3",)),
    Statement("Theorem 1.2", "robustness", 9, 4, 3, ("4.1", "5.1")),
    Statement("Observation C.3", "a common item", 10, 0, 5),
    Statement("Observation C.2", "5B ≤ Opt ≤ 7B", 10, 1, 4),
    Statement("Claim C.4", "B/z of each type", 10, 1, 5, ("C.3",)),
    Statement("Claim C.5", "anti-concentration", 10, 1, 6),
    Statement("Theorem C.1", "the lower bound", 10, 2, 5, ("C.2", "C.4", "C.5")),
]


def draw_map(panel: Axes, statements: list[Statement]) -> None:
    panel.set_axis_off()
    ax = panel.inset_axes((0, 0, 1, 1), transform=panel.figure.transFigure)  # with no margins
    half_width, half_height = 0.42, 0.4
    ax.set(xlim=(-0.5, 4.5), ylim=(6.55, -0.55))
    ax.set_axis_off()
    by_number = {statement.number: statement for statement in statements}
    used = {number for statement in statements for number in statement.needs}
    for statement in statements:
        x, y = statement.column, statement.row
        edge, width = (style.PLAN, 1) if statement.number in used else (style.BOUND, 2.5)
        corner, size = (x - half_width, y - half_height), (2 * half_width, 2 * half_height)
        ax.add_patch(Rectangle(corner, *size, fc=style.PROVEN, ec=edge, lw=width))
        ax.text(x - 0.4, y - 0.07, statement.name, size=12, weight="bold")
        ax.text(x - 0.4, y + 0.27, statement.gist, size=12)
        lesson = f"{statement.lesson:02}"
        ax.text(x + 0.41, y - 0.07, lesson, size=12, ha="right", color=style.ALGORITHM)
        for source in map(by_number.__getitem__, statement.needs):
            dx, dy = (0, half_height) if source.column == x else (half_width, 0)
            ends = (source.column + dx, source.row + dy), (x - dx, y - dy)
            ax.add_patch(FancyArrowPatch(*ends, arrowstyle="-|>", mutation_scale=14, color="0.3"))


@lab(name="map-of-the-main-result")
def main_result(ax: Axes) -> None:
    """The main result. An arrow leads from a statement to one whose proof uses it; the number in a
    box's corner is its lesson."""
    draw_map(ax, MAIN_RESULT)


@lab(name="map-of-the-rest")
def the_rest(ax: Axes) -> None:
    """Robustness reuses the main proof's tools. The lower bound stands alone."""
    draw_map(ax, THE_REST)
