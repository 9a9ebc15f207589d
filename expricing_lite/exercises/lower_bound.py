"""Self-checks for lesson 10."""

import itertools
import math
from typing import Any

import numpy as np

from ..instances.hard import gap_distribution, lower_bound_values
from ..theory.lower_bound import best_allocation
from . import Wrong, as_numbers, call, drawn, self_check


@self_check
def growth(answer: Any) -> str:
    factor = as_numbers(answer)
    few, many = (lower_bound_values(bits, 144).share_lost for bits in (1, 16))
    if abs(factor * few / many - 1) <= 0.1:
        return f"The share lost goes from {few:.4f} to {many:.4f}."
    if factor <= 1.1:
        raise Wrong("B is the same, but it is now split among 16 lanes that cannot share seats.")
    if factor > 100:
        raise Wrong("the loss depends on the number of lanes, and hardly on the number of items.")
    if abs(factor - 16) < 1:
        raise Wrong("there are 16 times as many lanes, but each is smaller and so loses less.")
    raise Wrong("find N in both cases, and compare z lanes that each lose a multiple of √N.")


def _earnings(seats: int, value: float) -> np.ndarray:
    """A lane's expected earnings from its buyers of type A, for q = 0, 1, …, √N."""
    gaps, chances = gap_distribution(seats)
    q = np.arange(math.isqrt(seats) + 1)
    return 3 * (seats - q) + value * q - 2 * (gaps - q[:, None]).clip(0) @ chances


@self_check
def best_q(function: Any) -> str:
    cases = list(itertools.product((100, 4, 25, 400), (2.0, 2.4, 1.5, 2.7, 2.99)))
    cases += [(root**2, value) for root, value in drawn(30, (1, 12), (1.9, 2.99))]
    for seats in (1, 9, 64):  # just either side of each value at which the best q changes
        steps = 2 - np.diff(_earnings(seats, 2))
        cases += [(seats, round(step + by, 4)) for step in steps.tolist() for by in (-1e-3, 1e-3)]
    for seats, value in cases:
        q, earnings = as_numbers(call(function, seats, value)), _earnings(seats, value)
        where = f"with N = {seats} and value {value:g}, you accept {q:g}"
        if q not in range(len(earnings)):
            raise Wrong(f"{where}; q must be a whole number from 0 to √N.")
        if earnings[int(q)] < earnings.max() - 1e-9:
            if q < earnings.argmax():
                raise Wrong(f"{where}, but one more is worth more than the buyer she displaces.")
            raise Wrong(
                f"{where}, but the last of them is worth less than the buyer she displaces."
            )
    return f"Your q is the best one in all {len(cases)} cases."


def _served(rule: Any, values: tuple[int, ...], seats: int) -> list[int]:
    served: list[int] = []
    for seen, value in enumerate(values, start=1):
        free = seats - len(served)
        if free and as_numbers(call(rule, value, free, len(values) - seen, default=False)):
            served.append(value)
    return served


@self_check
def one_at_a_time(rule: Any) -> str:
    orders = [
        order for seats in range(1, 5) for order in itertools.product((1, 3), repeat=2 * seats)
    ]
    generator, longer = np.random.default_rng(0), []
    for seats, share in drawn(40, (5, 30), (0.0, 1.0)):
        longer.append(tuple(np.where(generator.random(2 * seats) < share, 3, 1).tolist()))
    sales = {values: _served(rule, values, len(values) // 2) for values in orders + longer}
    if not any(sales.values()):
        call(rule, 3, 1, 0)  # returning nothing means no, unless the rule never says anything
    for values, served in sales.items():
        seats = len(values) // 2
        where = f"with N = {seats} and values {list(values)}"
        if len(served) < seats:
            raise Wrong(f"{where}, you leave a seat empty.")
        if served.count(3) < min(values.count(3), seats):
            raise Wrong(f"{where}, a 1 gets a seat that a 3 could have had.")
    return f"Your rule serves the best N buyers in all {len(orders)} sequences with N up to 4."


def _borrowing_pays(b_value: float) -> bool:
    """Whether, with two lanes of one seat, some outcome is best served by unequal lanes."""
    outcomes = itertools.product(range(3), repeat=2)
    return any(best_allocation(2, h, (0, 0), b_value).type_a != [1, 1] for h in outcomes)


@self_check
def threshold(answer: Any) -> str:
    value = as_numbers(answer)
    if not 0.01 < value < 100:
        raise Wrong(
            "look between 0 and 4: the claim holds at 4, and fails when Group 3 is worthless."
        )
    if _borrowing_pays(value + 0.002):
        raise Wrong(f"just above {value:g}, an integer program still lends a seat to another lane.")
    if not _borrowing_pays(value - 0.002):
        raise Wrong(f"the claim survives below {value:g}. What else does a lane lose with a seat?")
    return "Integer programs lend seats just below your value, and not just above it."
