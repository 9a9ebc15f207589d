import itertools
import math

import numpy as np
import pytest

from expricing_lite.simulate import mean_interval
from expricing_lite.theory.prophet import long_shots, prophet_value, sale_at


def days(buyers):
    for draw in itertools.product(*(buyer.items() for buyer in buyers)):
        values, chances = zip(*draw, strict=True)
        yield values, math.prod(chances)


def first_above(buyers, price, lifted=()):
    total = 0
    for values, chance in days(buyers):
        bids = [max(v, price + 1e-9) if i in lifted else v for i, v in enumerate(values)]
        total += chance * next((bid for bid in bids if bid > price), 0)
    return total


@pytest.mark.parametrize("seed", range(10))
def test_one_item_agrees_with_a_list_of_all_days_and_all_raises(seed):
    rng = np.random.default_rng(seed)
    buyers = [
        dict(zip(rng.choice(12, 3, replace=False) ** 2, rng.dirichlet([1, 1, 1]), strict=True))
        for _ in range(3)
    ]
    opt = prophet_value(buyers)
    assert opt == pytest.approx(sum(chance * max(values) for values, chance in days(buyers)))
    subsets = [s for size in range(4) for s in itertools.combinations(range(3), size)]
    for price in (0, 9, opt / 2, opt):
        (value, revenue), (worst, _) = sale_at(buyers, price), sale_at(buyers, price, raised=True)
        assert value == pytest.approx(first_above(buyers, price))
        assert revenue == pytest.approx(price * sum(p for v, p in days(buyers) if max(v) > price))
        assert worst == pytest.approx(min(first_above(buyers, price, s) for s in subsets))
        assert worst >= min(price, opt - price)


def test_long_shots_worked_by_hand():
    assert long_shots(1, 0.1) == pytest.approx((1.9, 1, 0.95))
    assert long_shots(4, 0.25).online == pytest.approx(2 + 4 * (175 + 67) / 256)


@pytest.mark.parametrize(("budget", "chance"), [(2, 0.75), (5, 0.3)])
def test_long_shots_agree_with_a_simulation(budget, chance):
    rng, shape = np.random.default_rng(0), (2, 100_000, budget)
    values = np.concatenate([np.ones(shape), (rng.random(shape) < chance) / chance], axis=2)
    sample, live = values + 1e-9 * rng.random(values.shape)
    willing = live > np.sort(sample)[:, [budget]]
    earned = (live * willing * (willing.cumsum(axis=1) <= budget)).sum(axis=1)
    exact, best = long_shots(budget, chance), np.sort(live)[:, budget:].sum(axis=1)
    for value, draws in ((exact.one_sample, earned), (exact.prophet, best)):
        mean, low, high = mean_interval(draws)
        assert abs(value - mean) < high - low
