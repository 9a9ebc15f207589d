import math

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.market import Market, Update


def test_a_trace_worked_by_hand():
    # n = 4, m = 1, ε = 1/2: L = ln 8, so λ_init = Ôpt·ln 8 = 1, and at B = 24, δ = (2/3)·ln 8.
    # A unit of excess multiplies the price by 8^(2/3) = 4.
    requests = ep.Requests(
        [[3, 0], [1.5, 0], [2, 1.8], [5, 0]], [[[1], [0]], [[1], [0]], [[1], [0.5]], [[1], [0]]]
    )
    estimates = ep.Estimates(1 / math.log(8), [[0.5], [0.5], [1], [0]])
    run = ep.exponential_pricing(requests, 24, estimates, 0.5, as_printed=True)
    assert run.prices[:, 0] == pytest.approx([1, 2, 1, 0.5])
    assert run.choices.tolist() == [0, -1, 1, 0]
    assert (run.value, run.revenue, run.utility) == pytest.approx((9.8, 2, 7.8))
    assert run.stopped_at is None


def random_sale(seed):
    rng = np.random.default_rng(seed)
    n, k, m = rng.integers(20, 200), rng.integers(1, 4), rng.integers(1, 5)
    consumption = rng.random((n, k, m)) * (rng.random((n, k, m)) < 0.6)
    requests = ep.Requests(rng.lognormal(0, 2, (n, k)), consumption)
    estimates = ep.Estimates(rng.lognormal(), rng.random((n, m)) * 0.4, rng.uniform(1, 5))
    return requests, rng.uniform(0.05, 0.9, m) * n, estimates, rng.uniform(0.05, 0.5)


@pytest.mark.parametrize("seed", range(40))
def test_budgets_hold_and_every_choice_is_a_best_response_to_the_papers_price(seed):
    requests, budgets, estimates, eps = random_sale(seed)
    run = ep.exponential_pricing(requests, budgets, estimates, eps)
    n, _, m = requests.consumption.shape
    log = math.log(n * m * estimates.beta / eps)
    used, planned, stopped_at = np.zeros(m), np.zeros(m), None
    for i in range(n):
        exponent = 8 * log / (eps * budgets) * (used - planned)
        price = estimates.opt * 4 * log / (n * m) * np.exp(exponent)
        assert run.prices[i] == pytest.approx(price, rel=1e-8, abs=1e-300)
        fits = (used + requests.consumption[i] <= budgets).all(axis=1)
        utilities = np.where(fits, requests.values[i] - requests.consumption[i] @ price, -1)
        assert run.choices[i] == np.argmax([0, *utilities]) - 1
        used, planned = used + run.consumption[i], planned + estimates.consumption[i]
        if (used >= planned + eps * budgets / 2).any():
            stopped_at = i
            assert np.isnan(run.prices[i + 1 :]).all()
            assert (run.choices[i + 1 :] == -1).all()
            break
    assert run.stopped_at == stopped_at
    assert (run.consumption.sum(axis=0) <= budgets).all()


@pytest.mark.parametrize("seed", range(20))
def test_no_price_depends_on_the_present_or_a_later_request(seed):
    requests, budgets, estimates, eps = random_sale(seed)
    now = requests.n // 3
    values, consumption = requests.values.copy(), requests.consumption.copy()
    values[now:], consumption[now:] = 100 * values[now:], 1 - consumption[now:]
    first = ep.exponential_pricing(requests, budgets, estimates, eps)
    second = ep.exponential_pricing(ep.Requests(values, consumption), budgets, estimates, eps)
    np.testing.assert_array_equal(first.prices[: now + 1], second.prices[: now + 1])


def test_a_budget_above_n_is_free_unless_as_printed():
    instance = ep.Instance(ep.Requests([[1]], [[[1]]]), np.ones((200, 1)), 106_164)
    arguments = instance.sample(), instance.budgets, ep.exact_estimates(instance, 0.05), 0.05
    assert ep.exponential_pricing(*arguments).value == 200
    assert ep.exponential_pricing(*arguments, as_printed=True).value == 0


def test_only_the_printed_algorithm_overspends():
    requests, plan = ep.Requests([[9]] * 5, [[[1]]] * 5), ep.Estimates(0, [[1]] * 5)
    assert ep.exponential_pricing(requests, 2, plan, 0.5).consumption.sum() == 2
    assert ep.exponential_pricing(requests, 2, plan, 0.5, as_printed=True).consumption.sum() == 5


def test_the_stop_can_fire_on_the_last_request():
    requests = ep.Requests([[0], [0], [9]], [[[1]]] * 3)
    assert ep.exponential_pricing(requests, 2, ep.Estimates(1, [[0]] * 3), 0.5).stopped_at == 2


def test_ties_go_to_null_and_then_to_the_lowest_index():
    requests = ep.Requests([[0, 0], [2, 2]], np.ones((2, 2, 1)))
    run = ep.exponential_pricing(requests, 5, ep.Estimates(1, [[1], [1]]), 0.5)
    assert run.choices.tolist() == [-1, 0]


def test_an_empty_budget_does_not_stop_the_sale_of_the_others():
    requests = ep.Requests([[9, 5]] * 3, [[[1, 0], [0, 1]]] * 3)
    run = ep.exponential_pricing(requests, [0, 3], ep.Estimates(1, [[0, 1]] * 3), 0.5)
    assert run.choices.tolist() == [1, 1, 1]


@pytest.mark.parametrize("opt", [0, 1e-300, 1e308])
@pytest.mark.parametrize("budget", [0, 1e-9, 3])
@pytest.mark.parametrize("eps", [1e-300, 0.5])
def test_extremes_give_no_overflow_or_nan(opt, budget, eps):
    requests = ep.Requests(np.full((50, 1), 1e300), np.tile([1.0, 0], (50, 1, 1)))
    estimates = ep.Estimates(opt, np.tile([0.5, 1], (50, 1)), beta=1e300)
    run = ep.exponential_pricing(requests, budget, estimates, eps)
    posted = run.prices if run.stopped_at is None else run.prices[: run.stopped_at + 1]
    assert np.isfinite(posted).all()
    assert np.isfinite([run.value, run.revenue, run.utility]).all()


@pytest.mark.parametrize(
    ("rule", "rate", "expected"),
    [
        (Update.NORMALISED, math.log(2), [[1, 1], [1.6, 0.4], [32 / 17, 2 / 17]]),
        (Update.ADDITIVE, 0.75, [[1, 1], [1.75, 0.25], [2.5, 0]]),
    ],
)
def test_the_other_price_rules_by_hand(rule, rate, expected):
    # Each sale puts the first resource one further ahead of plan, and the second one behind.
    market = Market(ep.Requests([[9]] * 3, [[[1, 0]]] * 3), np.array([9.0, 9.0]))
    plan = np.outer(range(4), [0.0, 1.0])
    market.sell(1, rate, plan[:-1], plan[1:], update=rule)
    assert market.run().prices == pytest.approx(np.array(expected))


def test_a_market_sells_to_the_types_that_were_drawn():
    # At a fixed price of 2, the type who bids 1 leaves, and the third 3 finds nothing left.
    types, no_plan = ep.Requests([[1], [3]], [[[1]], [[1]]]), np.zeros((4, 1))
    market = Market(types, np.array([2.0]), drawn=np.array([1, 0, 1, 1]))
    market.sell(2, 0, no_plan, no_plan)
    assert market.run().values.tolist() == [3, 0, 3, 0]


@pytest.mark.parametrize("stranger", [-1, 2])
def test_a_market_refuses_a_type_that_it_does_not_have(stranger):
    types = ep.Requests([[1], [3]], [[[1]], [[1]]])
    with pytest.raises(ValueError, match="from 0 to 1"):
        Market(types, np.array([2.0]), drawn=np.array([0, stranger]))
