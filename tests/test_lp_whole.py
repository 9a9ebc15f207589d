"""Whole-number hindsight keeps within its budgets exactly, in any units."""

import signal
import threading
from itertools import product

import numpy as np
import pytest

import expricing_lite as ep


def best(values, uses, budget):
    requests = ep.Requests(np.reshape(values, (-1, 1)), np.reshape(uses, (-1, 1, 1)))
    return ep.hindsight(requests, budget, integer=True).value


@pytest.mark.parametrize("unit", [1e-20, 1e-7, 1, 1e9, 1e30])
def test_a_hair_too_much_does_not_fit_and_the_full_budget_does(unit):
    assert best([1, 1], [5e6 * unit, (5e6 + 4) * unit], 1e7 * unit) == 1
    assert best([1, 1, 1], [0.1 * unit] * 3, 0.3 * unit) == 3


def test_extremes():
    assert best([1, 1], [2e15, 2e15 + 1], 4e15) == 1
    assert best([1, 1], [1e-12, 1], 0) == 0
    assert best([100] + [1] * 50, [1e12 - 7] + [1] * 50, 1e12) == 107
    assert best([1] * 200, 5e6 + np.arange(200) % 5, 2.5e8) == 49
    assert best([5e8, 5e8 + 1, 5e8], [1, 1, 1], 1) == 5e8 + 1


@pytest.mark.parametrize("size", [10**3, 10**7, 10**13])
def test_against_trying_everything_in_whole_numbers(size):
    generator, rows = np.random.default_rng(size), np.arange(5)
    picks = np.array(list(product(range(3), repeat=5)))  # option 0 is empty
    for _ in range(10):
        uses = size * generator.integers(0, 4, (5, 3, 2)) + generator.integers(0, 4, (5, 3, 2))
        values, budgets = generator.integers(1, 9, (5, 3)), size * generator.integers(2, 6, 2) + 3
        uses[:, 0] = values[:, 0] = 0
        fits = (uses[rows, picks].sum(axis=1) <= budgets).all(axis=1)
        found = ep.hindsight(ep.Requests(values, uses), budgets, integer=True)
        assert found.value == values[rows, picks].sum(axis=1)[fits].max()


@pytest.mark.timeout(60, method="thread")
def test_an_interrupt_stops_a_hard_program():
    rng = np.random.default_rng(0)
    uses = rng.random((150, 1, 8))
    requests = ep.Requests(uses.sum(axis=2), uses)
    ep.hindsight(requests[:3], 1, integer=True)  # so that the interrupt meets no import
    threads, interrupt = (
        threading.active_count(),
        threading.Timer(1, signal.raise_signal, [signal.SIGINT]),
    )
    interrupt.start()
    with pytest.raises(KeyboardInterrupt):
        ep.hindsight(requests, 30, integer=True)
    interrupt.join()
    assert threading.active_count() == threads
    assert best([3, 2, 2], [3, 2, 2], 4) == 4
