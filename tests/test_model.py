import subprocess
import sys

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.instances.stories import airline
from expricing_lite.theory import Table

TWO = ep.Requests([[1], [2]], [[[1]], [[1]]])
PLAN = ep.Estimates(1, [[0.5], [0.5]])


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: ep.Requests([[np.nan]], [[[1]]]), r"values\[0, 0\] is NaN"),
        (lambda: ep.Requests([[1]], [[[1, -1]]]), r"consumption\[0, 0, 1\] is negative"),
        (lambda: ep.Requests([[1, 2]], [[[1]]]), "values has shape .* same n and k"),
        (lambda: ep.Requests([1], [[[1]]]), r"values has shape \(1,\); give it shape \(n, k\)"),
        (lambda: ep.Requests([[1], [1, 2]], [[[1]]]), "values must be a rectangular"),
        (lambda: ep.Requests([["a"]], [[[1]]]), "values must be a rectangular"),
        (lambda: ep.Requests([[1], [1]], [[[1]], [[1]]], [2, 1]), "times must ascend"),
        (lambda: ep.Requests([[1]], [[[1]]], [1, 2]), "times has 2 entries"),
        (lambda: ep.Instance(TWO, [[0.6, 0.6]], 1), r"probabilities\[0\] sums to 1.2"),
        (lambda: ep.Instance(TWO, [[1]], 1), "probabilities has 1 columns"),
        (lambda: ep.Instance(TWO, [[1, 0]], 1, repeats=[1.5]), "repeats must be"),
        (lambda: ep.hindsight(TWO, [1, 1]), "budgets has 2 entries"),
        (lambda: ep.hindsight(TWO, [np.inf]), r"budgets\[0\] is NaN or infinite"),
        (lambda: ep.hindsight([[1]], 1), "requests is of type list"),
        (lambda: ep.Estimates(-1, [[1]]), "opt is -1"),
        (lambda: ep.Estimates(1, [[1]], beta=0.5), "beta is 0.5"),
        (lambda: ep.learn_estimates(TWO, 1, 0.1, parts=3), "parts is 3, but there are only 2"),
        (lambda: ep.learn_estimates(TWO, 1, 0.1, parts=1.5), "parts is 1.5"),
        (lambda: ep.exponential_pricing(TWO, 1, PLAN, 0), "eps is 0"),
        (lambda: ep.exponential_pricing(TWO, 1, PLAN, 0.51), "eps is 0.51"),
        (lambda: ep.exponential_pricing(TWO, 1, PLAN, np.nan), "eps is nan"),
        (lambda: ep.exponential_pricing(TWO[:1], 1, PLAN, 0.1), "estimates cover 2 requests"),
        (lambda: ep.exponential_pricing(ep.Requests([[1]], [[[2]]]), 1, PLAN, 0.1), "rescale"),
        (lambda: ep.Run.from_choices(TWO, [0, 1]), "choices must be"),
        (lambda: airline(10**9, 4), "memory limit of 200,000,000"),
        (lambda: airline(10, 10**6), "memory limit"),
        (lambda: ep.Requests([[1]], np.broadcast_to(1.0, (10**9, 1, 9))), "memory limit"),
    ],
)
def test_bad_arguments_are_named(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt()


def test_sampling_follows_each_rows_probabilities():
    instance = ep.Instance(TWO, [[0.5, 0.2], [0, 1]], 1, repeats=[40_000, 100])
    sample = instance.sample(0)
    values = sample.values[:, 0].astype(int)
    assert np.bincount(values[:40_000]) / 40_000 == pytest.approx([0.3, 0.5, 0.2], abs=0.01)
    assert (values[40_000:] == 2).all()
    assert not sample.consumption[values == 0].any()
    assert (instance.sample(0).values == sample.values).all()
    assert (instance.sample(1).values != sample.values).any()


def test_results_print_as_short_tables():
    story = airline(100, 16)
    live, estimates = story.sample(), ep.exact_estimates(story, 0.1)
    run = ep.exponential_pricing(live, 100, estimates, 0.1)
    for result in (story, live, estimates, run, ep.hindsight(live, 100)):
        assert len(repr(result)) < 400
        assert result._repr_html_().startswith("<table>")


def test_table_cells_stay_text():
    html = Table(["<b>"], [["$a_b$"]])._repr_html_()
    assert "&lt;b&gt;" in html
    assert "<span>$</span>a_b<span>$</span>" in html


def test_importing_the_package_loads_no_heavy_library():
    code = "import sys, expricing_lite as ep; ep.read_log, ep.hindsight; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "expricing_lite.model" in loaded
    heavy = {"matplotlib", "ipywidgets", "cvxpy", "pandas", "narwhals", "chardet"}
    assert not heavy & set(loaded)


@pytest.mark.parametrize("repeats", [[1, 0, 1], [3, 700, 5000]])
def test_types_are_drawn_by_inverting_each_rows_distribution(repeats):
    rows = np.array([[0.25, 0, 0.25, 0.5], [0, 0, 0.001, 0.6], [0.1, 0.2, 0.3, 0]])
    instance = ep.Instance(
        ep.Requests(np.ones((4, 1)), np.ones((4, 1, 1))), rows, 1, repeats=repeats
    )
    uniforms = np.random.default_rng(5).random(instance.n)
    expected = (np.repeat(rows.cumsum(axis=1), repeats, axis=0) <= uniforms[:, None]).sum(axis=1)
    assert instance.sample_types(5).tolist() == expected.tolist()
