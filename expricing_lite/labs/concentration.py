"""Lesson 12: the exponential trick, and three bounds beside exact tails."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from scipy.stats import binom

from .._support.table import number
from ..theory import concentration as tails
from . import style
from .frame import Choice, Slider, Verdict, lab, remember
from .marks import here

COUNTS = (1000, 2000, 5000, 10_000, 30_000, 100_000, 1_000_000)
RISK = 0.01
WAYS = {"a random subset": "subset", "one stretch": "stretch"}


@lab(presets={"Too flat": {"s": 0.1}, "Hoeffding's s": {"s": 0.8, "t": 8}, "Too steep": {"s": 2.0}})
def exponential_trick(
    cover: Axes,
    choice: Axes,
    s: float = Slider("steepness s", 0.3, tuple(tenths / 10 for tenths in range(1, 21))),
    t: int = Slider("deviation t", 8, range(2, 13)),
) -> Verdict:
    """Forty fair coins. The tail is the mean of a step, and any exponential that covers the step
    has a larger mean. The steepness s decides how much larger."""
    x, heads = np.linspace(-10, 15, 200), np.arange(41)
    chances = binom.pmf(heads, 40, 0.5)
    cover.vlines(heads - 20, 0, 4 * chances, style.SECOND, lw=8, label="where the sum falls")
    cover.plot([-10, t, t, 15], [0, 0, 1, 1], color=style.BENCHMARK, label="step at t")
    cover.plot(x, np.exp(s * (x - t)).clip(0, 4), color=style.ALGORITHM, label="exp(s(x − t))")
    cover.set(title="An exponential covers the step", xlim=(-10, 15), ylim=(-0.03, 2.5))
    cover.set(xlabel="deviation x from the mean", ylabel="height")

    every, exact = np.linspace(0, 2.5, 100), float(tails.binomial_tail(t, 40, 0.5))
    *means, mean = (chances @ np.exp(steep * (heads - 20 - t)) for steep in (*every, s))
    estimates = np.exp(40 * every**2 / 8 - every * t)
    choice.plot(every, means, color=style.ALGORITHM, label="mean of the exponential")
    choice.plot(every, estimates, color=style.BOUND, label="Hoeffding's estimate")
    choice.axhline(exact, color=style.BENCHMARK, label="exact tail")
    here(choice, s, mean)
    choice.set(title="Every s gives a bound", yscale="log", xlim=(0, 2.5), ylim=(3e-5, 30))
    choice.set(xlabel="steepness s", ylabel="bound on the tail")

    needs, bound = "The 40 fair coins are independent.", tails.hoeffding(t, 40)
    promise = f"Theorem A.1 takes s = 4t/N = {t / 10:g}, and bounds this tail by {bound:.2g}."
    seen = f"Your s gives {number(float(f'{mean:.2g}'))}; the exact tail is {exact:.4f}."
    return Verdict(True, needs, promise, seen, "Hoeffding 1963", mean=mean, exact=exact)


@remember
def margins(requests: int, expected: int, together: int) -> list[float]:
    """The least whole t whose exact tail is at most the risk, then Hoeffding's and Bernstein's."""
    groups, chance = requests // together, expected / requests
    exact = together * binom.isf(RISK, groups, chance) + 1 - expected
    hoeffding = tails.margin(partial(tails.hoeffding, squared_ranges=requests), RISK)
    bernstein = tails.margin(partial(tails.bernstein, variance=expected * (1 - chance)), RISK)
    return [exact, hoeffding, bernstein]


@lab(
    name="hoeffding-and-bernstein",
    presets={
        "Fair coins": {"requests": 1000, "expected": 500, "together": 1},
        "Rare buyers": {"requests": 1_000_000, "expected": 80, "together": 1},
        "Make it fail": {"together": 10},
    },
)
def coins(
    tail: Axes,
    room: Axes,
    requests: int = Slider("requests N", 10_000, COUNTS, strict=True),
    expected: int = Slider("mean sales E S", 80, (10, 20, 50, 80, 150, 300, 500)),
    together: int = Slider("group size", 1, (1, 2, 5, 10, 20), strict=True),
) -> Verdict:
    """N requests each buy one unit with the same chance. Both bounds beside the exact binomial
    tail, and the safety margin that each asks for as N grows."""
    t, chance = np.arange(151.0), expected / requests
    exact = tails.binomial_tail(t / together, requests // together, chance)
    curves = exact, tails.hoeffding(t, requests), tails.bernstein(t, expected * (1 - chance))
    table = np.array([margins(count, expected, together) for count in COUNTS])
    least, hoeffding, bernstein = now = table[COUNTS.index(requests)]

    looks = [("exact", style.BENCHMARK, "-"), ("Hoeffding, A.1", style.BOUND, "--")]
    for k, (name, colour, line) in enumerate([*looks, ("Bernstein, A.2", style.ALGORITHM, "-.")]):
        tail.plot(t, curves[k].clip(1e-10), line, color=colour, label=name)
        room.plot(COUNTS, table[:, k], line, color=colour, label=name)
        here(room, requests, now[k], color=colour)
    tail.set(title="The upper tail", yscale="log", xlim=(0, 150), ylim=(1e-9, 3))
    tail.set(xlabel="deviation t", ylabel="Pr[S − E S ≥ t]")
    room.set(title="The margin for a risk of 1%", xscale="log", yscale="log", ylim=(5, 2500))
    room.set(xlabel="requests N, with E S held fixed", ylabel="deviation t")

    how = f"groups of {together} share one coin" if together > 1 else "each request decides alone"
    needs = f"Theorems A.1 and A.2 need independent terms; here {how}."
    promise = "For independent terms, either margin keeps the risk to 1%."
    seen = f"The exact margin is {least:.0f}. Bernstein asks {bernstein:.0f}, "
    seen += f"and Hoeffding {hoeffding:,.0f}."
    source = "Hoeffding and Bernstein"
    return Verdict(together == 1, needs, promise, seen, source, tails=curves, margins=now)


@lab(
    name="without-replacement",
    presets={
        "A small sample": {"drawn": 50, "way": "a random subset"},
        "Nearly the whole list": {"drawn": 950, "way": "a random subset"},
        "Make it fail": {"drawn": 250, "way": "one stretch"},
    },
)
def urn(
    spread: Axes,
    tail: Axes,
    drawn: int = Slider("sample size v", 250, (50, 100, 250, 500, 750, 900, 950, 1000)),
    ones: int = Slider("ones in the list", 300, (50, 100, 200, 300, 500, 700, 900)),
    way: str = Choice("sample", "a random subset", tuple(WAYS)),
) -> Verdict:
    """A sample of v entries from a sorted list of 1,000 zeros and ones: the exact distribution of
    its sum, and its tails beside the bound of Theorem A.3."""
    mean, t = drawn * ones / 1000, np.arange(0, 150.5, 0.5)
    chances = tails.sample_distribution(1000, ones, drawn, WAYS[way])
    replaced = tails.sample_distribution(1000, ones, drawn, "with replacement")
    for each, name, colour, line in [
        (chances, "without replacement", style.BENCHMARK, "-"),
        (replaced, "with replacement", style.SECOND, "--"),
    ]:
        spread.step(np.arange(drawn + 1) - mean, each, line, where="mid", color=colour, label=name)
        tail.plot(t, tails.both_tails(t, each).clip(1e-10), line, color=colour)
    bound = partial(tails.without_replacement, expected=mean)
    tail.plot(t, bound(t), color=style.BOUND, label="Theorem A.3")
    spread.set(title="Ones in the sample", xlim=(-85, 85), ylim=(0, 0.2))
    spread.set(xlabel="deviation from the mean vμ", ylabel="probability (axis clipped)")
    tail.set(title="Both tails", yscale="log", xlim=(0, 150), ylim=(1e-9, 3))
    tail.set(xlabel="deviation t", ylabel="Pr[deviation of t or more]")

    margin, uniform = tails.margin(bound, RISK), WAYS[way] == "subset"
    risk, source = tails.both_tails(margin, chances), "Bernstein's bound, by Hoeffding's comparison"
    how = "so it is here" if uniform else "here only the stretch's start is random"
    needs = f"Theorem A.3 needs every subset of size v to be equally likely; {how}."
    promise = f"A random subset is {margin:.1f} or more from its mean with chance at most 0.01."
    exact = f"{risk:.6f}".rstrip("0") if risk >= 1e-6 else "under one in a million"
    seen = f"Where the bound is 0.01, the exact tail is {exact}."
    return Verdict(uniform, needs, promise, seen, source, risk=risk, chances=chances)
