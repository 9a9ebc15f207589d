"""Lesson 00: the main lab, and the hotel."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from matplotlib.axes import Axes

from .._support.arrays import Floats
from ..estimates import learn_estimates
from ..instances.hotel import SEASON_DAYS, hotel
from ..instances.stories import STORIES
from ..lp import hindsight
from ..policies.exponential import exponential_pricing
from ..policies.rivals import first_come_first_served
from ..theory.good_estimates import budget_needed
from . import _season as seasons
from . import style
from ._marks import (
    NO_SHARE_PROMISED,
    budget_slider,
    budget_verdict,
    eps_slider,
    exact,
    m_slider,
    measured,
    progress_axis,
    tag,
)
from ._sale import Sale
from ._sale_picture import draw_excess, draw_prices, shade
from .frame import Choice, Lab, Verdict, motion, remember


@dataclass(frozen=True)
class Outcome(Sale):
    """Here `value` is a share of hindsight's."""

    eps: float
    budget: float  # the smallest
    known: bool
    event: str
    dual_prices: Floats | None
    best_value: Floats

    @property
    def share(self) -> float:
        return float(self.value[-1])


def _sell(
    story: seasons.Story, eps: float, budget: int, m: int, plan: str, event: str, seed: int
) -> Outcome:
    drawn, known = seasons.season(story, budget, m, seed, event), plan == "known distributions"
    market = drawn.instance
    planned = seasons.exact_plan(market, eps) if known else seasons.learned_plan(market, eps, seed)
    sale = seasons.sell(drawn, seasons.halved(planned) if event == "a wrong plan" else planned, eps)
    best_value = seasons.best_value(drawn)
    smallest, best = float(market.budgets.min()), best_value[-1] or 1
    return Outcome(
        **vars(replace(sale, value=sale.value / best)),
        eps=eps,
        budget=smallest,
        known=known,
        event=event,
        dual_prices=planned.dual_prices,
        best_value=best_value / best,
    )


def draw_sale(axes: Sequence[Axes], sale: Outcome) -> None:
    prices, excess, value = axes
    draw_prices(prices, sale, sale.dual_prices)
    if sale.event != "none":
        shade(prices, sale, *seasons.DURING, f"{sale.names[0][:12]}: {seasons.EVENTS[sale.event]}")
    draw_excess(excess, sale)

    progress_axis(value, "Value", "share of hindsight", plays=True)
    value.set_ylim(0, 1.1)
    exact(value, sale.times, sale.best_value, "hindsight LP")
    measured(value, sale.times, sale.value, "Exponential Pricing")
    tag(value, 0.05, 1, f"{sale.share:.3f}", style.ALGORITHM, ha="left", size=17, weight="bold")
    motion.ghost(value, sale.times, sale.value, style.ALGORITHM)


def _judge_sale(sale: Outcome) -> Verdict:
    ratio = 1 - 9 * sale.eps
    statement, of = "Theorem 2.3", "Opt"
    if sale.event == "a rush":
        statement, of = "Theorem 5.1", "Opt without the rush"
    if ratio <= 0:
        promise = NO_SHARE_PROMISED
    else:
        promise = f"It promises at least 1 − 9ε = {ratio:.2f} of {of}, in expectation."
    seen = f"{sale.share:.3f} of hindsight, with δ = {sale.rate:.2g}; {sale.outcome}."
    needed = budget_needed(sale.n, sale.m, sale.eps)
    verdict = budget_verdict(statement, needed, sale.budget, promise, seen)
    misfit = sale.event in ("a lull", "a wrong plan")
    if not verdict.holds or (sale.known and not misfit):
        return verdict
    why = (
        "this plan does not fit the buyers" if misfit else "so small a sample does not ensure them"
    )
    needs = f"B is large enough, but {statement} needs good estimates; {why}."
    return Verdict(False if misfit else None, needs, "It promises nothing here.", seen)


_EXACT, _SAMPLE = "known distributions", "one sample"
main = Lab(
    name="exponential-pricing",
    caption="Exponential Pricing: each resource's price, which the second scale reads as an "
    "excess; that excess against the stopping line; and value against hindsight.",
    compute=_sell,
    draw=draw_sale,
    panels=3,
    widths=(2.4, 1, 1),
    controls=[
        eps_slider(0.1),
        budget_slider(60_000),
        m_slider(2),
        Choice("story", "story", "airline", tuple(STORIES), takes_function=True),
        Choice("plan", "plan from", _EXACT, (_SAMPLE, _EXACT)),
        Choice("event", "event", "none", tuple(seasons.EVENTS)),
    ],
    verdict=_judge_sale,
    presets={
        "Inside the theorem": {"eps": 0.1, "budget": 60_000, "plan": _EXACT},
        "A rush": {"eps": 0.2, "budget": 20_000, "m": 3, "event": "a rush"},
        "From one sample": {"eps": 0.2, "budget": 5000, "m": 4, "plan": _SAMPLE},
        "Hotel-sized budget": {"eps": 0.1, "budget": 100, "m": 4, "plan": _SAMPLE},
        "Make it fail": {"eps": 0.05, "budget": 20, "m": 4, "plan": _SAMPLE},
    },
    random=True,
)


@dataclass(frozen=True)
class Summer:
    """The hotel's live season under three ways of selling, each as (rooms a night, share)."""

    eps: float
    budget: int
    needed: float
    demand: Floats
    sample_demand: Floats
    outcomes: dict[str, tuple[Floats, float]]


_hotel = remember(hotel)


@remember
def _hotel_brackets(budget: int) -> list[tuple[Floats, float]]:
    live = _hotel()[1]
    brackets = hindsight(live, budget), first_come_first_served(live, budget)
    return [(result.consumption.sum(axis=0), result.value) for result in brackets]


def sell_rooms(eps: float, budget: int) -> Summer:
    sample, live = _hotel()
    (best_rooms, best), (naive_rooms, naive) = _hotel_brackets(budget)
    run = exponential_pricing(live, budget, learn_estimates(sample, budget, eps), eps)
    outcomes = {
        "hindsight LP": (best_rooms, 1.0),
        "first come, first served": (naive_rooms, naive / best),
        "Exponential Pricing": (run.consumption.sum(axis=0), run.value / best),
    }
    demand, past = (log.consumption.sum(axis=(0, 1)) for log in (live, sample))
    return Summer(eps, budget, budget_needed(live.n, live.m, eps), demand, past, outcomes)


def draw_summer(axes: Sequence[Axes], summer: Summer) -> None:
    asked, sold, value = axes
    asked.plot(summer.sample_demand, "--", color=style.SAMPLE, label="2016, the sample")
    asked.plot(summer.demand, color=style.PLAN, label="2017, live")
    asked.axhline(summer.budget, color=style.BOUND, label="budget B")
    asked.set_title("Rooms asked for")
    looks = [(style.BENCHMARK, "-"), (style.RIVAL, "--"), (style.ALGORITHM, "-")]
    for place, (name, (rooms, share)) in enumerate(summer.outcomes.items()):
        colour, dashes = looks[place]
        sold.plot(rooms, dashes, color=colour, label=name)
        value.bar(place, share, 0.6, color=colour)
        value.text(place, share + 0.02, f"{share:.3f}", ha="center")
    sold.set_title("Rooms sold in 2017")
    for ax in (asked, sold):
        ax.set(xlim=(0, SEASON_DAYS + 14), ylim=(0, 200), xlabel="night", ylabel="rooms")
    value.set_xticks(range(3), ["hindsight", "first\ncome", "Exp.\nPricing"])
    value.set(xlim=(-0.5, 2.5), ylim=(0, 1.1), title="Value", ylabel="share of hindsight")


def _judge_summer(summer: Summer) -> Verdict:
    _, naive, priced = (share for _, share in summer.outcomes.values())
    seen = f"Exponential Pricing gets {priced:.3f} of hindsight, and first come {naive:.3f}."
    return budget_verdict("Theorem 2.3", summer.needed, summer.budget, "", seen)


hotel_rooms = Lab(
    name="hotel",
    caption="A real hotel's summer of 2017, sold with 2016 as the single sample. "
    "Data: Antonio, de Almeida and Nunes (2019).",
    compute=sell_rooms,
    draw=draw_summer,
    panels=3,
    controls=[
        eps_slider(0.1, (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5)),
        budget_slider(120, tuple(range(30, 181, 15))),
    ],
    verdict=_judge_summer,
    presets={"Scarce rooms": {"budget": 60}, "Rooms for nearly all": {"budget": 180}},
)
