"""Self-checks for lesson 02."""

import math
from typing import Any

import numpy as np

from .._support.arrays import Floats, cumulative
from ..algorithm import constants
from ..instances.rush import late_rush
from ..lp import configuration_lp
from ..theory.pricing import resting_excess
from . import Wrong, as_numbers, call, drawn, matches, self_check

_MULTIPLIERS = ((1e-12, 1.0), (1e-6, 0.5), (1e6, 2.0))  # of λ_init and of δ


@self_check
def late_excesses(answer: Any) -> str:
    guesses, eps, market = as_numbers(answer, (3,)), 0.2, late_rush(12_000, rise=1)
    solution = configuration_lp(market, budgets=(1 - eps) * market.budgets)
    start, rates, _ = constants(market.n, market.budgets, solution.value, eps)
    for guess, (times_start, times_rate) in zip(guesses, _MULTIPLIERS, strict=True):
        excess = resting_excess(solution.prices[0], times_start * start, times_rate * rates[0])
        if math.isclose(guess, excess, rel_tol=0.05):
            continue
        if guess * excess < 0:
            advice = "Must sales run ahead or fall behind to bring this price to its level?"
        elif math.isclose(guess, excess * times_rate**2, rel_tol=0.05):
            advice = "Does a slower price need more excess to get there, or less?"
        else:
            advice = "The price ends at the same level as before. Solve the price rule for X."
        raise Wrong(f"check λ_init × {times_start:g} with δ × {times_rate:g}. {advice}")
    return "The price settles where demand puts it, and the excess absorbs the rest."


@self_check
def prices_from_a_log(function: Any) -> str:
    generator = np.random.default_rng(2)
    # The first log is on plan for two steps, so a price that looks ahead first shows at step 3.
    logs = [(np.array([[0.5], [0.5], [1], [0], [1], [1]]), np.full((6, 1), 0.5), 4.0, np.ones(1))]
    for n, m in [(5, 2), (9, 3), (1, 2), (3, 3), *drawn(7, (2, 30), (1, 4))]:
        sales, plan = generator.random((2, n, m))
        logs.append((sales, plan, generator.uniform(0.5, 9), generator.uniform(0.2, 1, m)))
    for sales, plan, start, rates in logs:
        guess = as_numbers(call(function, sales, plan, start, rates), sales.shape)
        prices = start * np.exp(rates * cumulative(sales - plan)[:-1])
        if not matches(guess, prices):
            step = list(map(matches, guess, prices)).index(False) + 1
            advice = _diagnose(guess, sales, plan, start, rates).format(step=step)
            raise Wrong(f"your price at step {step} {advice}")
    return f"Tried on {len(logs)} logs, with up to four resources."


def _diagnose(guess: Floats, sales: Floats, plan: Floats, start: float, rates: Floats) -> str:
    sold, planned = cumulative(sales), cumulative(plan)
    excess = (sold - planned)[:-1]
    exponents = {
        "already includes request {step}. It must be posted before she chooses.": rates
        * (sold - planned)[1:],
        "already includes what request {step} bought.": rates * (sold[1:] - planned[:-1]),
        "already includes the plan for request {step}.": rates * (sold[:-1] - planned[1:]),
        "moves the wrong way: a resource that is ahead of plan should get dearer.": -rates * excess,
        "ignores the plan.": rates * sold[:-1],
        "remembers only the last request.": rates * np.diff(excess, axis=0, prepend=0),
        "has forgotten a shortfall. The excess may be negative.": rates * excess.clip(0),
        "uses one rate for all the resources. Each has its own.": rates[0] * excess,
        "grows by 1 + δ a unit, which is only close to exp(δ).": np.log1p(rates) * excess,
    }
    for advice, exponent in exponents.items():
        if matches(guess, start * np.exp(exponent)):
            return advice
    return "is off. Work out the excess after the earlier requests, then apply the rule."


@self_check
def excess_ranges(function: Any) -> str:
    cases: list[Any] = [(1, 9, 3, 0.1), (2, 5, 40, 0.5), (10, 20, 0.01, 0.25), (3, 3, 3, 0.2)]
    cases += [(2, 5, start, 0.5) for start in (1.5, 2, 5, 6)]  # within a step of the values
    cases += drawn(12, (0.5, 4.0), (4.0, 8.0), (0.1, 12.0), (0.02, 0.5))
    for low, high, start, rate in cases:
        ends = call(function, low, high, start, rate)
        guess = as_numbers(sorted(ends) if isinstance(ends, set | frozenset) else ends, (2,))
        resting = np.array([resting_excess(value, start, rate) for value in (low, high)])
        padded = resting + np.array([-1, 1])
        bounds = np.array([min(padded[0], 0), max(padded[1], 0)])
        if matches(guess, bounds):
            continue
        if matches(guess, resting):
            advice = "One request can carry the excess past the level at which behaviour changes."
        elif not guess[0] <= 0 <= guess[1]:
            advice = "The excess starts at 0, so your range must hold 0."
        elif guess[0] <= bounds[0] and guess[1] >= bounds[1]:
            advice = "That is true, but a narrower range can be proved."
        else:
            advice = "At what excess does everybody buy, and at what excess does nobody?"
        raise Wrong(
            f"for values from {low} to {high}, λ_init = {start} and δ = {rate}, you give "
            f"{guess[0]:.4g} to {guess[1]:.4g}. {advice}"
        )
    return "Tried with a starting price among the values, above them and below them."
