"""What holds for all the self-checks: any form of a right answer passes, and nothing raises."""

import itertools
import math
import sys
import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import expricing_lite as ep
from expricing_lite import exercises
from tests.exercises.solutions import CHECKS, SOLUTIONS, STUBS, answer_from, model_answer

NOT_NUMBERS = {
    "one_test_only",
    "doubling_eps",
    "unmoved",
    "shut_out_the_greens",
    "dependent_values",
}
NUMERIC = sorted(CHECKS.keys() - NOT_NUMBERS - {"survives_a_stale_sample"})  # which is slow
# These ask for an exact answer or for whole units, and two significant figures give neither.
EXACT = {"highest_line", "rough_budget", "worst_case"}


def test_every_check_has_an_exercise_and_a_solution():
    assert CHECKS.keys() == SOLUTIONS.keys() == STUBS.keys()


@pytest.mark.parametrize("name", CHECKS)
def test_the_solution_passes_and_the_stub_waits(name):
    assert CHECKS[name](model_answer(name)).status == "correct"
    assert CHECKS[name](answer_from(STUBS[name][1])).status == "unanswered"
    assert CHECKS[name](...).status == "unanswered"


def recast(name, form):
    """The model answer, or what it returns, as an array passed through `form`."""
    answer = model_answer(name)
    if callable(answer):
        return lambda *arguments: form(np.array(answer(*arguments), dtype=float))
    return form(np.array(answer, dtype=float))


def nested(collection=list, number=float):
    def form(array):
        return collection(map(form, array)) if array.ndim else number(array.item())

    return form


def labelled(array):
    """With an index that does not count from 0."""
    kind = pd.DataFrame if array.ndim == 2 else pd.Series
    return kind(np.atleast_1d(array), index=np.arange(len(np.atleast_1d(array)))[::-1] + 5)


FORMS = {
    "tuples of Fractions": nested(tuple, Fraction),
    "generators of Decimals": nested(iter, lambda x: Decimal(str(x))),
    "lists of NumPy scalars": nested(list, np.float64),
    "single precision": lambda array: array.astype(np.float32),
    "an array, even of one": np.atleast_1d,
    "pandas": labelled,
}


@pytest.mark.parametrize("name", NUMERIC)
def test_any_form_passes(name):
    for label, form in FORMS.items():
        assert CHECKS[name](recast(name, form)).status == "correct", label


@pytest.mark.parametrize("name", sorted(set(NUMERIC) - EXACT))
def test_any_sensible_rounding_passes(name):
    for spec in (".2g", ".3g", ".4g", ".2f", ".3f", ".6f"):
        rounded = nested(number=lambda x, spec=spec: float(format(x, spec)))
        assert CHECKS[name](recast(name, rounded)).status == "correct", spec


@pytest.mark.parametrize("form", [tuple, set, frozenset, iter, np.array, pd.Series, pd.Index])
def test_names_pass_in_any_collection(form):
    assert CHECKS["unmoved"](form(model_answer("unmoved"))).status == "correct"


@pytest.mark.parametrize("name", ["doubling_eps", "dependent_values"])
@pytest.mark.parametrize("form", [pd.Series, dict.items, lambda answer: list(answer.items())])
def test_a_dict_passes_as_a_series_or_as_pairs(name, form):
    assert CHECKS[name](form(model_answer(name))).status == "correct"


def test_a_set_passes_unless_order_is_part_of_the_answer():
    def rows(array):
        return set(map(tuple, array))

    for name in ("pairwise", "wide_gaps"):
        assert CHECKS[name](recast(name, rows)).status == "correct"
    for name in ("rounding_losses", "excess_ranges"):
        assert CHECKS[name](recast(name, set)).status == "correct"
    assert "order matters" in CHECKS["three_losses"](recast("three_losses", set)).message
    assert CHECKS["threshold"](range(2, 3)).status == "correct"


@pytest.mark.parametrize(
    ("given", "right", "expected"),
    [
        (1200, 1234.5, True),
        (1234, 1234.5, True),
        (1235, 1234.5, True),
        (1000, 1234.5, False),
        (1201, 1234.5, False),
        (1240, 1234.5, False),
        (-10, -9.96, True),
        (0.01, 0.0123, True),
        (0.013, 0.0123, False),
        (0.3, 0.345, False),
        (0, 0, True),
        (0.01, 0, False),
    ],
)
def test_a_rounding_must_be_a_correct_one(given, right, expected):
    assert exercises.matches(given, right) is expected


class Awkward(Exception):
    def refuse(self, *_):
        raise Awkward

    __eq__ = __bool__ = __float__ = __repr__ = __str__ = __len__ = __iter__ = refuse


def junk():
    circular = []
    circular.append(circular)
    yield from (10**400, -(10**400), [10**400] * 3, Fraction(10**400), 1e308, -1e299, [1e299] * 3)
    yield from (math.nan, math.inf, 2 + 1j, np.array([29 + 1j]), Decimal("sNaN"), [None, None])
    yield from ("", "many", b"\xff", {}, {"a": 1}, {1: {2: 3}}, [], [[]], [[1], [1, 2]], {1, "a"})
    yield from (object(), Awkward(), [Awkward()], circular, np.empty((0, 3)), np.ones((2, 2, 2)))
    yield from (itertools.count(), itertools.repeat([0, 1]), range(10**30), pd.NA, pd.DataFrame())
    yield from ((1 / 0 for _ in "x"), (sys.exit() for _ in "x"), ep.Requests([[1]], [[[1, 1]]]))


def recurses(*arguments):
    return recurses(*arguments)


def raises_awkwardly(*_):
    raise Awkward


async def never_awaited(*_):
    return 1


def warns(*_):
    warnings.warn("look out", stacklevel=1)
    return np.log(np.zeros(1))


@pytest.mark.parametrize("name", CHECKS)
def test_no_answer_raises_or_warns(name, monkeypatch):
    monkeypatch.setattr(exercises, "_MOST_ENTRIES", 1000)
    answers = [*junk(), recurses, raises_awkwardly, warns, never_awaited]
    answers += [lambda: 1, lambda *_: sys.exit(1)]
    if callable(model_answer(name)):
        answers += [lambda *_, result=result: result for result in junk()]
    with warnings.catch_warnings(record=True, action="always") as caught:
        feedback = [CHECKS[name](answer) for answer in answers]
    assert not caught
    assert [i for i, one in enumerate(feedback) if not repr(one).startswith("✗")] == []


def test_an_endless_answer_is_cut_off():
    assert "ever end" in CHECKS["beats_linear_prices"](lambda _: itertools.repeat(-1)).message


@pytest.mark.parametrize("name", CHECKS)
def test_an_interrupt_gets_through(name):
    class Interrupts:
        def stop(self, *_):
            raise KeyboardInterrupt

        __call__ = __iter__ = stop
        __class__ = property(stop)

    with pytest.raises(KeyboardInterrupt):
        CHECKS[name](Interrupts())


@pytest.mark.parametrize("name", [name for name in NUMERIC if "def " in STUBS[name][1]])
def test_a_function_may_spoil_its_arguments(name):
    def spoiler(*arguments):
        result = model_answer(name)(*arguments)
        for argument in arguments:
            if isinstance(argument, np.ndarray):
                argument.fill(0)
            elif isinstance(argument, list):
                argument.clear()
        return result

    assert CHECKS[name](spoiler).status == "correct"


def test_a_missing_return_is_not_taken_for_a_stub():
    def eta(bids, chances, n, c):
        return model_answer("threshold_with_ties")(bids, chances, n, c) or None

    assert "returns nothing" in CHECKS["threshold_with_ties"](eta).message
