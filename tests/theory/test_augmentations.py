import math

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.instances.corruptions import scale_values, with_values
from expricing_lite.theory import augmentations as theory
from expricing_lite.theory.guarantee import Shadow, meets_hypothesis, two_flights

EPS = 0.2


@pytest.fixture(scope="module")
def shadow():
    instance = two_flights(12_000)
    assert meets_hypothesis(instance.n, instance.budgets, EPS)
    return Shadow(instance, EPS)


def test_the_price_at_a_lead_by_hand():
    # n = 2, m = 1 and ε = 1/2 give L = ln 4, so λ_init = 2 ln 4 times the estimate.
    estimates = ep.Estimates(3, np.zeros((2, 1)))
    prices = [theory.price_at_lead(lead, estimates, 0.5) for lead in (0, 0.5, 1)]
    assert prices == pytest.approx([6 * math.log(4) * factor for factor in (1, 16, 256)])


@pytest.mark.parametrize(("factor", "stops"), [(0.5, False), (2, True)])
def test_bids_force_a_stop_only_above_the_price_on_the_line(shadow, factor, stops):
    live, line = shadow.instance.sample(0), theory.price_at_lead(1, shadow.estimates, EPS)
    live = with_values(live, np.full(live.values.shape, factor * line))
    run = ep.exponential_pricing(live, 12_000, shadow.estimates, EPS)
    assert (run.stopped_at is not None) == stops
    if stops:
        paid = theory.stop_pays(run, shadow.estimates, EPS)
        assert paid.holds
        assert paid.left == pytest.approx(50 * shadow.objective)
    else:
        with pytest.raises(ValueError, match="never stopped"):
            theory.stop_pays(run, shadow.estimates, EPS)


@pytest.mark.parametrize("seed", range(4))
def test_the_steps_survive_arbitrary_raises(shadow, seed):
    generator = np.random.default_rng(seed).spawn(1)[0]

    def augment(requests):
        raises = generator.exponential(10.0**seed, requests.values.shape)
        return with_values(requests, requests.values + raises)

    book = shadow.ledger(seed, augment)
    assert book.best_response
    assert book.revenue_loss
    assert theory.guarantee(book.value, book.ceiling, EPS)


def test_lowered_values_break_the_comparison_and_the_floor(shadow):
    book = shadow.ledger(0, lambda requests: scale_values(requests, 0.1))
    assert not book.best_response
    sides = theory.guarantee(book.value / book.ceiling, 1, EPS)
    assert sides.left == pytest.approx(0.8 * 0.5 / 2)
    assert not sides
