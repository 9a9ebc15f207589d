import itertools
import math
from functools import partial

import numpy as np
import pytest

from expricing_lite.theory import concentration as theory


def test_the_three_formulas_by_hand():
    assert theory.hoeffding(2, 4) == pytest.approx(math.exp(-2))
    assert theory.bernstein(6, 5, largest=2) == pytest.approx(math.exp(-2))
    assert theory.without_replacement(4, 1, largest=2) == pytest.approx(2 / math.e)


def test_a_sum_that_cannot_move():
    assert theory.hoeffding([0, 5], 0).tolist() == [1, 0]
    assert theory.bernstein(0, 0) == 1


def test_binomial_tails_by_hand():
    assert 16 * theory.binomial_tail([0, 0.5, 1, 2, 3], 4, 0.5) == pytest.approx([11, 5, 5, 1, 0])
    assert theory.hoeffding_on_coins(2, 4, 0.5).left == pytest.approx(2 / 16)


def test_a_whole_threshold_is_not_lost_to_rounding():
    # 100 × 0.07 is a little over 7 in floating point.
    below = sum(math.comb(100, k) * 0.07**k * 0.93 ** (100 - k) for k in range(8))
    assert theory.binomial_tail(1, 100, 0.07) == pytest.approx(1 - below)


@pytest.mark.parametrize(
    ("how", "twelfths"),
    [("subset", [2, 8, 2]), ("with replacement", [3, 6, 3]), ("stretch", [3, 6, 3])],
)
def test_two_entries_of_four_by_hand(how, twelfths):
    assert 12 * theory.sample_distribution(4, 2, 2, how) == pytest.approx(twelfths)


def test_a_subset_against_enumeration():
    sums = np.array([sum(c) for c in itertools.combinations([1] * 4 + [0] * 6, 5)])
    for t in (0.5, 1, 2, 3):
        assert theory.subset_of_list(t, 10, 4, 5).left == pytest.approx((abs(sums - 2) >= t).mean())


@pytest.mark.parametrize(
    ("count", "chance"), list(itertools.product((1, 7, 300), (0, 0.02, 0.5, 1)))
)
def test_theorems_a1_and_a2_on_coins(count, chance):
    for t in np.linspace(0, count, 29):
        assert theory.hoeffding_on_coins(t, count, chance)
        assert theory.bernstein_on_coins(t, count, chance)


@pytest.mark.parametrize(("ones", "drawn"), list(itertools.product((0, 5, 100, 200), (1, 60, 200))))
def test_theorem_a3_and_the_comparison_behind_it(ones, drawn):
    assert all(theory.subset_of_list(t, 200, ones, drawn) for t in np.linspace(0, drawn, 13))
    subset, independent = (
        theory.sample_distribution(200, ones, drawn, how) for how in ("subset", "with replacement")
    )
    exponentials = np.exp(np.outer([-1, -0.1, 0.1, 1], np.arange(drawn + 1)))
    assert (exponentials @ subset <= exponentials @ independent * (1 + 1e-9)).all()


def test_a_margin_inverts_a_bound():
    tail = partial(theory.hoeffding, squared_ranges=100)
    assert theory.margin(tail, math.exp(-2)) == pytest.approx(10)


@pytest.mark.parametrize(("n", "m", "eps"), [(2, 1, 0.5), (1000, 4, 0.1), (10**9, 500, 0.001)])
def test_the_sizes_in_section_3_are_enough(n, m, eps):
    assert all(theory.uses(n, m, eps, parts=n).values())


def test_claim_3_5_needs_more_than_the_printed_constant():
    eps, m = 0.1, 4
    part_budget = 4 * math.log(m / eps) / eps**2
    assert theory.bernstein(eps * part_budget / 2, (1 - 2 * eps) * part_budget) > eps / m


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (theory.binomial_tail, (1, 10**10, 0.5), "at most 1,000,000,000"),
        (theory.sample_distribution, (4, 2, 5, "subset"), "at most size"),
        (theory.sample_distribution, (4, 2, 2, "urn"), "how is"),
        (theory.margin, (math.exp, 0), "risk"),
    ],
)
def test_bad_arguments(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)


def summed_tail(t, count, chance):
    """Add up the terms themselves, each found from its neighbour, over 14 deviations each way."""
    mean = round(count * chance)
    reach = int(14 * math.sqrt(mean * (1 - chance)))
    heads = np.arange(mean - reach, mean + reach, dtype=float)
    terms = np.cumprod((count - heads + 1) / heads * (chance / (1 - chance)))
    return terms[reach + t :].sum() / terms.sum()


@pytest.mark.parametrize(("count", "chance"), [(10**7, 0.5), (10**9, 0.5), (10**9, 0.07)])
def test_tails_keep_their_digits_with_very_many_coins(count, chance):
    deviations = [int(z * math.sqrt(count * chance * (1 - chance))) for z in (0, 1, 3, 8)]
    expected = [summed_tail(t, count, chance) for t in deviations]
    assert theory.binomial_tail(deviations, count, chance) == pytest.approx(expected, 1e-6, 0)
