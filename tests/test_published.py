"""The LPs against optima that others have published."""

import pytest

import expricing_lite as ep
from expricing_lite.simulate import mean_interval, trials
from tools.published import airline_instance, knapsacks, published_rows


def test_configuration_lp_gives_the_deterministic_airline_bound():
    for row in published_rows("airline"):
        value = ep.configuration_lp(airline_instance(row["instance"])).value
        assert value == pytest.approx(float(row["ub_dlp"]), abs=0.51), row["instance"]


def test_mean_hindsight_gives_the_randomised_airline_bound():
    row = published_rows("airline")[0]
    instance = airline_instance(row["instance"])
    ours = mean_interval(
        trials(lambda seed: ep.hindsight(instance.sample(seed), instance.budgets).value, 500)
    )
    tolerance = ours.high - ours.mean + float(row["ub_rlp_ci95"])
    assert ours.mean == pytest.approx(float(row["ub_rlp"]), abs=tolerance)


def test_integer_hindsight_gives_petersens_optima():
    for requests, budgets, optimum in knapsacks("mknap1.txt"):
        assert ep.hindsight(requests, budgets, integer=True).value == pytest.approx(optimum)


def test_hindsight_gives_chu_and_beasleys_lp_optima():
    for row in published_rows("knapsack"):
        requests, budgets, _ = knapsacks(row["file"])[int(row["index"])]
        value = ep.hindsight(requests, budgets).value
        assert value == pytest.approx(float(row["lp_optimum"]), rel=1e-9)
