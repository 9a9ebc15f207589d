"""A price rule of one's own, in the compiled loop and in the Seller."""

import math
import sys
from decimal import Decimal
from functools import partial
from types import ModuleType

import numpy as np
import pytest
from scipy.integrate import quad

import expricing_lite as ep
from expricing_lite.instances.stories import airline
from expricing_lite.rules import RULES, as_rule, compiled_rule, evaluate, exponential

# n = 4, m = 1, ε = 1/2 and B = 3, so λ_init = 1 and δ = 16·ln 2. Nobody buys: x falls by 1 a step.
NOBODY = ep.Requests(np.zeros((4, 1)), np.ones((4, 1, 1)))
FALLING = ep.Estimates(1 / math.log(8), np.full((4, 1), 1 / (16 * math.log(2))))


def whole(rule, requests=NOBODY, budgets=3, estimates=FALLING):
    return ep.exponential_pricing(requests, budgets, estimates, 0.5, rule=rule)


def one_by_one(rule, requests=NOBODY, budgets=3, estimates=FALLING):
    seller = ep.Seller(budgets, estimates, 0.5, rule=rule)
    for menu in zip(requests.values, requests.consumption, strict=True):
        seller.offer(*menu)
    return seller.run()


def mirrored(x):
    if x >= 0:
        return 1 + x
    return 1 / mirrored(-x)


def test_the_listed_rules_by_hand():
    expected = {
        "exponential": [math.exp(-3), 1, math.exp(4)],
        "linear": [0, 1, 5],
        "quadratic": [0, 1, 9],
        "slow tail": [0.25, 1, 5],
        "steep": [math.exp(-9), 1, math.exp(16)],
        "capped": [math.exp(-3), 1, 50],
    }
    assert list(RULES) == list(expected)
    for name, factors in expected.items():
        assert evaluate(name, [-3, 0, 4]) == pytest.approx(factors)
    assert as_rule("exponential") is as_rule(np.exp) is as_rule(math.exp) is exponential


@pytest.mark.parametrize("sell", [whole, one_by_one])
@pytest.mark.parametrize(
    ("rule", "prices"),
    [
        (lambda x: max(1 + x / 3, 0) ** 3, [1, 8 / 27, 1 / 27, 0]),
        (lambda x: np.where(x < -1.5, 0.5, 2**x), [1, 0.5, 0.5, 0.5]),
        (lambda x: np.clip(2 + x, 0.5, 1.5), [1.5, 1, 0.5, 0.5]),
        (lambda x: np.clip(2 + x, 0.5, None), [2, 1, 0.5, 0.5]),
        (lambda x: np.clip(4 + x, None, 2.5), [2.5, 2.5, 2, 1]),
        (lambda x: ep.rules.linear(x / 4), [1, 3 / 4, 1 / 2, 1 / 4]),
        (lambda x: 2 / (1 + math.exp(-1000 * x)), [1, 0, 0, 0]),  # overflows on the way
        (mirrored, [1, 1 / 2, 1 / 3, 1 / 4]),
        (lambda x: 7, [7, 7, 7, 7]),
    ],
)
def test_prices_follow_the_rule(sell, rule, prices):
    assert sell(rule).prices[:, 0] == pytest.approx(prices)


@pytest.mark.parametrize("name", RULES)
def test_the_seller_and_the_compiled_loop_agree(name):
    story = airline(200, 3)
    sale = story.sample(1), [200, 200, story.n], ep.exact_estimates(story, 0.5)
    fast, slow = whole(name, *sale), one_by_one(name, *sale)
    assert fast.value > 0
    np.testing.assert_array_equal(fast.choices, slow.choices)
    np.testing.assert_allclose(fast.prices, slow.prices, rtol=1e-12, atol=1e-300)


@pytest.mark.parametrize(
    ("cell", "edit"),
    [
        ("rule = lambda x: 2", "rule = lambda x: 3"),
        ("K = 2\nrule = lambda x: K", "K = 3"),
        ("K = np.array([2.0])\nrule = lambda x: K[0]", "K[0] = 3"),
        ("K = 2\nrule = lambda x: sum([K for _ in range(1)])", "K = 3"),
        ("def rule(x, k=2): return k", "rule.__defaults__ = (3,)"),
        ("make = lambda k: lambda x: k\nrule = make(2)", "rule = make(3)"),
        ("f = lambda: 2\nrule = lambda x: f()", "f = lambda: 3"),
        ("K = 2\nf = lambda: K\nrule = lambda x: f()", "K = 3"),
        ("K = 2\nrule = (lambda f: lambda x: f())(lambda: K)", "K = 3"),
        ("mine.K = 2\nrule = lambda x: mine.K", "mine.K = 3"),
        ("mine.f = lambda: 2\nrule = lambda x: mine.f()", "mine.f = lambda: 3"),
    ],
)
def test_an_edited_rule_is_never_taken_for_the_old_one(cell, edit, monkeypatch):
    monkeypatch.setitem(sys.modules, "mine", mine := ModuleType("mine"))
    notebook = {"np": np, "mine": mine}
    exec(cell, notebook)
    assert whole(notebook["rule"]).prices[0] == pytest.approx([2])
    assert compiled_rule(notebook["rule"]) is compiled_rule(notebook["rule"])
    exec(edit, notebook)
    assert whole(notebook["rule"]).prices[0] == pytest.approx([3])


@pytest.mark.parametrize(
    "rule", [lambda x: 2 ** math.floor(x + 0.5), lambda x: 3 ** int(max(x, 0)) / 2 ** int(abs(x))]
)
def test_a_rule_that_machine_integers_would_change_is_refused(rule):
    with pytest.raises(ValueError, match=r"once compiled.*2\.0 \*\* k.*ep\.Seller"):
        whole(rule)
    assert whole(lambda x: 2.0 ** math.floor(x + 0.5)).prices[:, 0] == pytest.approx(
        [1, 1 / 2, 1 / 4, 1 / 8]
    )


def fussy(x):
    if x < -1.5:
        raise KeyError("too low")
    return 1


@pytest.mark.parametrize("sell", [whole, one_by_one])
@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        (lambda x: 1.5 + x, r"gives -0\.5 at x = -2"),
        (lambda x: np.sqrt(x), "gives nan at x = -1"),
        (lambda x: 1 / x, "fails at x = 0, with ZeroDivisionError"),
        (lambda x: min(50, math.sqrt(2.5 + x)), "fails at x = -.*(math domain|nonnegative)"),
        (lambda x: max(0.1, 1 + math.log(1.5 + x)), "fails at x = -.*(math domain|positive)"),
        (lambda x: max(0, (1.5 + x) ** 1.5), "fails at x = -.*TypeError"),
        (fussy, "fails at x = -2, with KeyError"),
        (lambda x: 1 if x == 0 else None, "fails at x = -1, with TypeError"),
        (lambda: 1, "takes 0 positional arguments"),
        ("cubic", "one of .*'linear'"),
    ],
)
def test_a_bad_rule_is_refused_with_its_cause(sell, rule, cause):
    with pytest.raises(ValueError, match=cause):
        sell(rule)


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        (lambda x: float(Decimal(2)), "Decimal"),
        (partial(max, 2), "partial"),
        (lambda x, *, k=2: k, "keyword-only"),
        (lambda x: quad(abs, 0, 2)[0], "cannot compile"),
    ],
)
def test_a_rule_that_cannot_be_compiled_is_sent_to_the_seller(rule, cause):
    with pytest.raises(ValueError, match=rf"(?s){cause}.*ep\.Seller"):
        whole(rule)
    assert one_by_one(rule).prices[:, 0] == pytest.approx([2] * 4)
