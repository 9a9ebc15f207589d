"""Lesson 14: one item at one price, and what more units buy."""

import numpy as np
from matplotlib.axes import Axes

from ..theory.prophet import Buyers, long_shots, prophet_value, sale_at
from . import style
from .frame import Choice, Slider, Verdict, lab, remember
from .marks import here

MARKETS: dict[str, Buyers] = {
    "three buyers": [{1: 0.5, 3: 0.5}, {0: 0.5, 4: 0.5}, {0: 0.9, 20: 0.1}],
    "a long shot": [{1: 1}, {0: 0.9, 10: 0.1}],
    "rare buyers": [{0: 0.95, 10: 0.05}] * 10,
}
UNITS = (1, 2, 4, 8, 16, 32, 64, 128, 256)
long_shot_values = remember(long_shots)


@lab(
    name="one-item-one-price",
    presets={
        "Nearly tight": {"price": 0.5, "market": "a long shot", "adversary": "none"},
        "Given away": {"price": 0, "market": "rare buyers", "adversary": "none"},
        "Robbed by raises": {"price": 0, "market": "rare buyers", "adversary": "raises values"},
    },
)
def one_item(
    curve: Axes,
    split: Axes,
    price: float = Slider("price ÷ Opt", 0.5, tuple(step / 10 for step in range(13))),
    market: str = Choice("market", "three buyers", tuple(MARKETS)),
    adversary: str = Choice("adversary", "none", ("none", "raises values")),
) -> Verdict:
    """One item at a fixed price. The first panel shows the expected value at each price, above
    the proof's floor. The second splits the value into revenue and utility."""
    buyers, raised, prices = MARKETS[market], adversary != "none", np.linspace(0, 1.2, 241)
    opt = prophet_value(buyers)
    value, revenue = np.divide(sale_at(buyers, price * opt, raised), opt)
    values = np.array([sale_at(buyers, posted * opt, raised)[0] / opt for posted in prices])

    if raised:
        unraised = [sale_at(buyers, posted * opt)[0] / opt for posted in prices]
        curve.plot(prices, unraised, ":", color=style.PLAN, label="with no raises")
    curve.plot(prices, values, color=style.ALGORITHM, label="expected value")
    curve.plot([0, 0.5, 1], [0, 0.5, 0], color=style.BOUND, label="the proof's floor")
    here(curve, price, value)
    curve.set(title="Value against the price", xlabel="price ÷ Opt", xlim=(-0.03, 1.23))

    names, heights = ["revenue", "+ utility", "= value"], [revenue, value - revenue, value]
    colours = [style.SAMPLE, style.SECOND, style.ALGORITHM]
    bars = split.bar(names, heights, 0.6, bottom=[0, revenue, 0], color=colours)
    split.bar_label(bars, [f"{height:.2f}" for height in heights], padding=3)
    split.axhline(0.5, color=style.BENCHMARK, ls=":", label="half of Opt")
    split.set(title="At this price")
    for ax in curve, split:
        ax.set(ylim=(0, 1.15), ylabel="share of Opt")

    needs = "The floor takes any price. The prophet inequality posts 0.5 of Opt, where it peaks."
    promise = f"The proof promises {max(min(price, 1 - price), 0):.2f} of Opt."
    seen, source = f"The expected value is {value:.3f} of Opt.", "The classical prophet inequality"
    return Verdict(True, needs, promise, seen, source, value=value, revenue=revenue, values=values)


@lab(
    presets={
        "One item, at its worst": {"budget": 1, "chance": 0.01},
        "Many units": {"budget": 256, "chance": 0.5},
    }
)
def many_units(
    share: Axes,
    shortfall: Axes,
    budget: int = Slider("B", 16, UNITS, strict=True),
    chance: float = Slider("p", 0.5, (0.01, 0.03, 0.1, 0.25, 0.5, 0.75)),
) -> Verdict:
    """B units, for B sure buyers and then B long shots. The exact share of Opt, and its
    shortfall, for the best seller and for a price taken from one sample."""
    opt, online, sampled = np.transpose([long_shot_values(units, chance) for units in UNITS])
    curves = np.array([online / opt, sampled / opt, 1 - 1 / np.sqrt(np.add(UNITS, 3))])
    names = "best seller", "one sample", "1 − 1/√(B + 3)"
    for k, colour in enumerate([style.ALGORITHM, style.SAMPLE, style.BOUND]):
        line = ("o-", "s-", "--")[k]
        share.plot(UNITS, curves[k], line, color=colour, ms=5, label=names[k])
        shortfall.plot(UNITS, 1 - curves[k], line, color=colour, ms=5)
    share.set(title="The share", ylim=(0.4, 1.02), ylabel="share of Opt")
    shortfall.set(title="The shortfall", yscale="log", ylim=(0.003, 1), ylabel="1 − share")
    for ax in share, shortfall:
        ax.axvline(budget, color=style.PLAN, lw=1)
        ax.set(xscale="log", xlim=(0.8, 320), xlabel="units B")
        ax.set_xticks(UNITS[::2], [str(units) for units in UNITS[::2]])

    best, sample, floor = curves[:, UNITS.index(budget)]
    needs = "The buyers are independent, and each wants one unit."
    promise = f"A seller who knows the distributions can get {floor:.3f} of Opt."
    seen = f"The best seller falls short by {1 - best:.3f}, and one sample by {1 - sample:.3f}."
    return Verdict(True, needs, promise, seen, "Alaei 2014", best=best, sample=sample, floor=floor)
