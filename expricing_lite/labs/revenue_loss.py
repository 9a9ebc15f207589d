"""Lesson 03's main lab: Lemma 2.7 and Claim 2.6 on a real run, with an error in the plan."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.axes import Axes

from .._support.arrays import Floats
from ..algorithm import constants
from ..instances.kiosk import Kiosk, lag
from ..policies._stretches import Stretch
from ..theory import Inequality
from ..theory.good_estimates import budget_needed, prefix_tolerance
from . import _season as seasons
from . import style
from ._marks import bound, budget_slider, eps_slider, m_slider, measured, progress_axis
from ._sale import Sale, binned
from ._sale_picture import draw_prices, overlay, round_up
from .frame import Lab, Slider, Verdict, motion


@dataclass(frozen=True)
class _Accounts:
    """The first resource's sums, at each of the sale's marks, as shares of all that it is paid."""

    sale: Sale
    ideal: Sale
    eps: float
    budget: int
    error: float  # in tolerances
    regret: Floats  # at the ideal prices, as is the next
    regret_allowed: Floats
    loss: Floats
    allowance: Floats


def _sell(error: float, eps: float, budget: int, m: int, seed: int) -> _Accounts:
    kiosk = Kiosk(budget, m=m)
    drawn = seasons.season(lambda *_: kiosk.instance, budget, m, seed)
    n, budgets, (opt, (paces, *_)) = kiosk.n, kiosk.instance.budgets, kiosk.solution(eps)
    start, (rate, *_), _ = constants(n, budgets, opt, eps)
    swing, target = error * float(prefix_tolerance(n, budgets, eps)[0]), paces[0]

    def plan(span: slice) -> Floats:
        due = target * np.arange(span.start, min(span.stop, n) + 1)
        return np.column_stack(
            [np.diff(due - lag(due, swing)), np.tile(paces[1:], (len(due) - 1, 1))]
        )

    def ideal_over_posted(requests: np.ndarray) -> Floats:
        return np.exp(-rate * lag(target * requests, swing))

    sums = []

    def add_up(stretch: Stretch) -> None:
        span, run = stretch.span, stretch.run
        posted, sold = run.prices[: stretch.handled, 0], run.consumption[: stretch.handled, 0]
        ideal, step = posted * ideal_over_posted(np.arange(span.start, span.stop)), sold - target
        terms = -ideal * step, ideal * step.clip(0), -posted * step, posted * sold
        sums.append([binned(term, span, n) for term in terms])

    # Long enough for two swings of the plan, unless the prices thrash.
    close_up = min(round(m * 500 + 8 * swing / target, -2), n // 4) if rate < 0.4 else 40
    sale = seasons.sell_watched(drawn, plan, opt, eps, add_up, int(close_up))
    sale = replace(sale, names=[f"item {j + 1}" for j in range(m)])
    regret, takings, loss, paid = np.sum(sums, axis=0).cumsum(axis=1)
    within = (sale.middles[:, None] + np.linspace(-1, 1, 999) * sale.middles[0]) * n
    ideal = replace(
        sale,
        opening_prices=sale.opening_prices * ideal_over_posted(sale.opening)[:, None],
        prices=sale.prices * np.exp(np.log(ideal_over_posted(within)).mean(axis=1))[:, None],
    )
    lemma = regret, 2 * start / rate + 4 * rate * takings
    claim = loss, 3 * start / rate + 5 * eps * paid
    return _Accounts(sale, ideal, eps, budget, error, *np.array([*lemma, *claim]) / (paid[-1] or 1))


def _draw(axes: Sequence[Axes], books: _Accounts) -> None:
    prices, lemma, claim = axes
    draw_prices(prices, books.sale)
    overlay(prices, books.sale, books.ideal, style.SAMPLE, "ideal price of item 1", behind=True)
    panels = (
        (lemma, "Lemma 2.7", -1, books.regret, books.regret_allowed, "−regret", "floor"),
        (claim, "Claim 2.6", 1, books.loss, books.allowance, "loss", "allowance"),
    )
    times = books.sale.times
    for ax, title, sign, left, right, left_name, right_name in panels:
        progress_axis(ax, title, "÷ payments for item 1", plays=True)
        bound(ax, times, sign * right, right_name, ls="--")
        measured(ax, times, sign * left, left_name)
        motion.ghost(ax, times, sign * right, style.BOUND)
        motion.ghost(ax, times, sign * left, style.ALGORITHM)
        reach = sign * round_up(1.05 * max(left.max(), right.max()))
        ax.set(ylim=sorted([reach, -reach / 10]), yticks=[0, reach])


def _judge(books: _Accounts) -> Verdict:
    needed = budget_needed(books.sale.n, books.sale.m, books.eps)
    holds = books.budget >= needed and books.error <= 1
    claim = Inequality(float(books.loss[-1]), float(books.allowance[-1]))
    seen = f"The loss is {claim.left:.1%} of payments; the allowance is {claim.right:.0%}"
    return Verdict(
        holds,
        f"Claim 2.6 needs B ≥ {math.ceil(needed):,} and an error of 1 tolerance or less; "
        f"here {books.budget:,} and {books.error:g}, with δ = {books.sale.rate:.2g}.",
        "Loss ≤ 3λ_init/δ + 5ε · payments" + (", on every draw." if holds else " is not promised."),
        seen.replace("-", "−") + ("." if claim else ": it fails."),
    )


plan_error = Lab(
    name="loss-in-revenue",
    caption="A kiosk whose plan for item 1 stops and goes: the posted prices and the ideal one; "
    "Lemma 2.7 at the ideal price; and Claim 2.6 at the posted price.",
    compute=_sell,
    draw=_draw,
    panels=3,
    widths=(2.1, 1, 1),
    controls=[
        eps_slider(0.1, (0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.5)),
        budget_slider(50_000, (500, 1000, 2000, 5000, 20_000, 50_000, 100_000, 250_000)),
        m_slider(1),
        Slider("error", "error ÷ tolerance", 1, (0, 0.5, 1, 2, 4, 8, 16, 24, 32, 48, 64, 128)),
    ],
    verdict=_judge,
    presets={
        "Exact plan": {"error": 0},
        "Outside, yet true": {"error": 16},
        "Fail: large error": {"error": 64},
        "Fail: small budget": {"error": 0, "budget": 500},
    },
    random=True,
)
