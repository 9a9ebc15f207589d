"""Lesson 11: the policies side by side, the hotel's prices, and the steps to our variant."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb

from .._support.arrays import Floats
from ..instances.hotel import SEASON_DAYS, hotel
from ..instances.stories import STORIES
from ..lp import Solution, hindsight
from ..market import Run
from ..model import Requests
from ..policies.compare import Comparison, Pair, compare, compare_by_draw
from ..policies.ladder import EPS, LADDER, without_windows
from ..policies.lineup import PAPER, TUNED, lineup
from ..policies.tuned import PLANS, STEP, sell_by_forecast, tuned_pricing
from ..policies.tuned.forecast import Forecaster
from ..policies.tuned.windows import Windows
from ..simulate import seeds
from ..theory.good_estimates import budget_needed
from ..theory.practice import CLEAN, LOW, RAISED, WORLDS, fortnight, standing, world
from . import marks, style
from .frame import Choice, Slider, Verdict, Working, lab, remember
from .scoreboard import colour_of, draw_comparison, draw_shares

RESOURCES, DRAWS = 4, 10
RUNGS = list(LADDER)
TRENDS = {"rise": 1, "stay level": 0, "fall": -1}  # the change in ln(bid) over a season
summers = remember(hotel)


def unproved(n: int, m: int, budget: int, seen: str, **numbers: Any) -> Verdict:
    needed = budget_needed(n, m, EPS)
    needs = marks.needs_budget("The paper's Theorem 2.3", needed, budget)
    promise = "The variant and this race are ours. Nothing is proved about the variant, at any B."
    return Verdict(budget >= needed, needs, promise, seen, "This course", **numbers)


# Lists and no sliders: each new setting is ninety runs, too many to follow a drag.
@lab(
    presets={
        "A stale sample": {"setting": LOW},
        "Make the variant lose": {"story": "auction", "setting": RAISED},
    }
)
def contest(
    shares: Axes,
    gaps: Axes,
    story: str = Choice("story", "airline", tuple(STORIES)),
    setting: str = Choice("world", CLEAN, WORLDS),
    budget: int = Choice("B", 100, (10, 30, 100, 300, 1000)),
    seed: int = 0,
) -> Working[Verdict]:
    """First panel: each policy's share of the hindsight LP. Second: how far it is behind the best
    on the same draws. Whiskers are 95% intervals."""
    market = STORIES[story](budget, RESOURCES)
    source = world(market, setting)
    for result in compare_by_draw(lineup(market), source, budget, draws=DRAWS, seed=seed):
        if result.draws in (1, 4, DRAWS):  # a picture costs about as much as a draw
            shares.clear()
            gaps.clear()
            draw_comparison(shares, gaps, result)
        yield result.draws / DRAWS
    outcome, rival = standing(result, TUNED)
    seen = f"The variant gets {result.interval(TUNED)}, {outcome} “{rival}”."
    return unproved(market.n, RESOURCES, budget, seen, result=result)


@remember
def sell_summer(policy: str, budget: int) -> tuple[Any, Solution]:
    """A policy's run at the hotel, and the best in hindsight."""
    sample, live = summers()
    return lineup()[policy](live, np.full(live.m, float(budget)), sample), hindsight(live, budget)


@lab(
    name="hotel-prices",
    presets={
        "The paper's constants": {"policy": PAPER},
        "Scarce rooms": {"budget": 60, "policy": TUNED},
    },
)
def nights(
    every: Axes,
    one: Axes,
    night: int = Slider("night", 35, tuple(range(SEASON_DAYS))),
    budget: int = Choice("B", 120, (30, 60, 90, 120, 150, 180)),
    policy: str = Choice("policy", TUNED, tuple(lineup())),
) -> Verdict:
    """The price of each night of summer 2017 over the booking horizon, with 2016 as the sample.
    Data: Antonio, de Almeida and Nunes (2019)."""
    live, (run, best) = summers()[1], sell_summer(policy, budget)
    days, times = np.arange(-330, SEASON_DAYS), np.asarray(live.times)
    last = np.maximum(np.searchsorted(times, days, side="right") - 1, 0)  # each day's last request
    prices = run.prices[last, :SEASON_DAYS]
    rooms = run.consumption.cumsum(axis=0)[last, :SEASON_DAYS]

    names = "under 20", "20–100", "100–170", "170–240", "over 240", "sold out"
    colours = "#FFF3B0", "#A1DAB4", "#41B6C4", "#2C7FB8", "#253494", "#BBBBBB"
    bands = np.where(rooms >= budget, 5, np.digitize(prices, (20, 100, 170, 240)))
    pixels = np.array([to_rgb(colour) for colour in colours])[bands]
    pixels[np.isnan(prices) | (days[:, None] > np.arange(SEASON_DAYS))] = 1
    extent = days[0], days[-1] + 1, -0.5, SEASON_DAYS - 0.5
    image = pixels.transpose(1, 0, 2)
    every.imshow(image, origin="lower", aspect="auto", interpolation="nearest", extent=extent)
    for name, colour in zip(names, colours, strict=True):
        every.plot([], [], "s", color=colour, markersize=11, label=name)
    every.axhline(night, color=style.BOUND, lw=1.5)
    every.set(ylim=extent[2:], title="Every night's price", ylabel="night")

    posted = np.minimum(run.prices[times <= night, night], 500)
    one.plot(times[times <= night], posted, color=colour_of(policy), lw=1.5, label="posted price")
    dual = min(best.prices[night], 500)
    one.axhline(dual, ls="--", color=style.BENCHMARK, lw=1.5, label="dual price in hindsight")
    one.set(ylim=(-10, 510), title="The marked night", ylabel="price (axis clipped)")
    for ax in every, one:
        ax.set(xlim=extent[:2], xlabel="day of booking (the season opens on day 0)")
    seen = (
        f"“{policy}” gets {run.value / best.value:.3f} of hindsight, and sells "
        f"{rooms[-1, night]:.0f} of the {budget} rooms for night {night}."
    )
    return unproved(live.n, live.m, budget, seen, prices=prices, rooms=rooms)


@remember
def seasons(market: str, budget: int) -> dict[int, Pair]:
    """The draws on which the ladder is climbed, by their seeds. The hotel has only one."""
    if market == "hotel":
        return dict.fromkeys(seeds(0, 1), summers())
    source = world(STORIES[market](budget, RESOURCES), CLEAN)
    return {seed: source(seed) for seed in seeds(0, DRAWS)}


@remember
def climb(market: str, budget: int, step: str) -> tuple[Comparison, Floats, int]:
    """A step's scores, and in the first season one resource's price over its dual, and which."""
    pairs, runs = seasons(market, budget), list[Any]()

    def watched(*sale: Any) -> Run:
        runs.append(LADDER[step](*sale))
        return runs[-1]

    result = compare({step: watched}, pairs.__getitem__, budget, draws=len(pairs))
    live = next(iter(pairs.values()))[1]
    duals = hindsight(live, budget).prices
    scarce = np.flatnonzero(duals > 0)
    j = int(scarce[duals[scarce].argsort()[len(scarce) // 2]])  # a resource of middling price
    on_sale = np.flatnonzero(live.consumption[:, :, j].any(axis=1))[-1] + 1
    return result, runs[0].prices[:on_sale, j].clip(duals[j] / 100, duals[j] * 100) / duals[j], j


@lab(
    presets={"The paper's constants": {"rung": 0}, "The airline": {"market": "airline", "rung": 2}}
)
def ladder(
    shares: Axes,
    price: Axes,
    rung: int = Slider("step", 3, tuple(range(len(RUNGS)))),
    market: str = Choice("market", "hotel", ("hotel", *STORIES)),
    budget: int = Choice("B", 120, (30, 60, 90, 120, 150)),
) -> Working[Verdict]:
    """The share of hindsight at each step from the paper's constants (0) to this course's variant
    (8), which has no proof, and one resource's price through a season."""
    scores, prices = dict[str, Floats](), []
    for step in RUNGS:
        alone, posted, j = climb(market, budget, step)
        scores |= alone.shares
        prices.append(posted)
        yield len(prices) / len(RUNGS)
    result, step = Comparison(scores, alone.hindsight), RUNGS[rung]
    draw_shares(shares, result, marked=step)

    live = next(iter(seasons(market, budget).values()))[1]
    # The step before is drawn on step 0 too, empty, so that the legend holds still.
    before = prices[rung - 1] if rung else np.empty(0)
    price.plot(*style.envelope(before), color=style.PLAN, lw=1, alpha=0.5, label="the step before")
    price.plot(*style.envelope(prices[rung]), color=colour_of(step), lw=1.5, label="this step")
    price.axhline(1, ls="--", color=style.BENCHMARK, lw=1, label="dual price")
    price.set(yscale="log", ylim=(1 / 130, 130), ylabel="price, in dual prices (clipped)")
    price.set(xlim=(0, live.n), xlabel="requests seen")
    price.set_title(f"The price of {(live.resources or [])[j]}, in one season")

    seen = f"The paper's constants get {result.mean(step):.3f} of hindsight."
    gains = np.diff([result.mean(name) for name in RUNGS], prepend=np.nan)
    if rung:
        gain = result.lead(step, RUNGS[rung - 1]) if result.draws > 1 else gains[rung]
        seen = f"Step {rung} changes the share of hindsight by {gain:+.3f}.".replace("-", "−")
    return unproved(live.n, live.m, budget, seen, result=result, gains=gains, price=prices[rung])


@lab(
    name="forecasts",
    presets={
        "The sample is right": {"sample": "rise", "live": "rise"},
        "Nobody saw it coming": {"sample": "stay level", "live": "rise"},
    },
)
def doubt(
    prices: Axes,
    weights: Axes,
    sample: str = Choice("the sample's bids", "rise", tuple(TRENDS)),
    live: str = Choice("the live bids", "fall", tuple(TRENDS)),
    seed: int = 0,
) -> Verdict:
    """400 bids for 160 seats, with the prices of steps 6 and 7, and the weight that step 7 gives
    to each of its three forecasts as the season goes on."""
    n, seats = 400, np.array([160.0])
    rng, clock = np.random.default_rng(seed), np.linspace(-0.5, 0.5, n)[:, None]
    past, present = (
        Requests(100 * rng.lognormal(TRENDS[trend] * clock, 0.3), np.ones((n, 1, 1)))
        for trend in (sample, live)
    )
    forecasts = [Forecaster(past, seats, n, weigh=weigh) for weigh in (False, True)]
    runs = [sell_by_forecast(present, seats, forecast, STEP, PLANS) for forecast in forecasts]
    posted = [run.prices[run.consumption[:, 0].cumsum() < seats, 0] for run in runs]

    prices.plot(present.values, ".", color=style.PLAN, markersize=4, alpha=0.6, label="a bid")
    prices.plot(posted[0], "--", color=style.BENCHMARK, label="step 6: no doubt")
    prices.plot(posted[1], color=style.COURSE, label="step 7: doubt")
    prices.set(ylim=(0, 300), title="Prices, while seats last", ylabel="price (axis clipped)")
    trust = forecasts[1].shares()
    weights.plot(trust[:, 0], color=style.SAMPLE, label="like the sample's rest")
    weights.plot(trust[:, 1], color=style.PLAN, label="like all")
    weights.plot(trust[:, 2], color=style.SECOND, label="like the latest")
    weights.set(ylim=(-0.03, 1.03), title="The rest of the season will be…", ylabel="weight")
    for ax in prices, weights:
        ax.set(xlim=(0, n), xlabel="requests seen")
    shares = np.array([run.value for run in runs]) / hindsight(present, seats).value
    seen = f"Step 6 gets {shares[0]:.3f} of hindsight, and step 7 gets {shares[1]:.3f}."
    return unproved(n, 1, 160, seen, shares=shares, weights=trust, prices=posted)


@remember
def sell_fortnight(timed: bool, seed: int) -> tuple[Floats, Floats]:
    """What steps 7 and 8 sell on each day, and their shares of hindsight."""
    sample, live = fortnight(seed, timed)
    runs = without_windows(live, 60, sample), tuned_pricing(live, 60, sample)
    shares = np.array([run.value for run in runs]) / hindsight(live, 60).value
    return np.array([run.consumption.sum(axis=0) for run in runs]), shares


@lab(name="windows", presets={"Read the clock": {"clock": "read"}})
def slide(
    by_position: Axes,
    slid: Axes,
    sales: Axes,
    day: int = Slider("day", 6, tuple(range(1, 15))),
    clock: str = Choice("the logs' times", "hidden", ("hidden", "read")),
    seed: int = 0,
) -> Verdict:
    """Each day's window in the sample and in the live season: lined up by position, and then slid
    until their latest ends meet. Last, what steps 7 and 8 sell on each day."""
    # We look when 40 buyers of that day have come. The windows are drawn without a clock.
    past, live = (log.consumption[:, 0] > 0 for log in fortnight(seed))
    now, stretch = int(live[:, day - 1].argmax()) + 40, len(live) / len(past)
    place = Windows(past, None, len(live)).place(live[:now], None) @ np.arange(1, len(past) + 1)
    shift = now - float(place) * stretch
    lengths, so_far = past.sum(axis=0) * stretch, live[:now, :day].sum(axis=0)

    days, thought = np.arange(1, 15), []
    for ax, moved, title in (by_position, 0, "By position"), (slid, shift, "Slid"):
        ends = lengths.cumsum() + moved
        ax.barh(days + 0.2, -lengths, 0.4, ends, color=style.SAMPLE, label="sample")
        ax.barh(days[:day] - 0.2, -so_far, 0.4, so_far.cumsum(), color=style.SECOND, label="live")
        ax.axvline(now, color=style.BENCHMARK, lw=1.5, label="now")
        thought.append(np.searchsorted(ends[:-1], now) + 1)
        ax.set(xlim=(now - 650, now + 450), ylim=(day - 4.6, day + 3.6), xlabel="requests seen")
        ax.set_yticks(days[(day - 5 < days) & (days < day + 4)])
        ax.set(title=f"{title}: “it is day {thought[-1]}”", ylabel="day")

    sold, shares = sell_fortnight(clock == "read", seed)
    sales.bar(days - 0.2, sold[0], 0.4, color=style.RIVAL, label="step 7")
    sales.bar(days + 0.2, sold[1], 0.4, color=style.COURSE, label="step 8")
    sales.set(ylim=(0, 60), title="Sold, of 60 a day", xlabel="day", ylabel="units")
    sales.set_xticks([1, 7, 14])
    seen = f"Step 7 gets {shares[0]:.3f} of hindsight, and step 8 gets {shares[1]:.3f}."
    return unproved(len(live), 14, 60, seen, shares=shares, sold=sold, thought=thought)
