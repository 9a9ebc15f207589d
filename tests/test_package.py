"""The package as one meets it at a prompt: its imports, its completions and its help."""

import ast
import doctest
import inspect
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite._support.binomial import expected_sales
from expricing_lite._support.table import number

PACKAGE = Path(ep.__file__).parent


def loaded_by(program):
    program = f"import sys, expricing_lite as ep; {program}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", program], text=True).split())


def test_libraries_load_only_on_use():
    assert not loaded_by("dir(ep)") & {"numpy", "numba"}
    heavy = {"cvxpy", "highspy", "matplotlib", "pandas", "scipy.optimize", "scipy.stats"}
    sale = "ep.exponential_pricing(ep.Requests([[1]], [[[1]]]), 1, ep.Estimates(1, [[1]]), 0.5)"
    assert not loaded_by(sale) & heavy


@pytest.mark.parametrize("name", ["theory", "exercises", "instances", "policies"])
def test_completion_lists_a_packages_modules_and_no_more(name):
    files = (PACKAGE / name).glob("[a-z]*")
    assert dir(getattr(ep, name)) == sorted(file.stem for file in files)


def test_completion_on_the_package_lists_what_it_has():
    assert {"Seller", "hindsight", "labs", "rules", "theory"} <= set(dir(ep))
    assert all(getattr(ep, name).__doc__ for name in dir(ep))


def test_the_plumbing_imports_nothing_above_it():
    for file in (PACKAGE / "_support").glob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert getattr(node, "level", 0) < 2, file.name
                assert "expricing_lite" not in ast.unparse(node), file.name


@pytest.mark.parametrize("name", ep.__all__)
def test_help_has_a_readable_signature_and_an_example_that_runs(name):
    thing = getattr(ep, name)
    signature = str(inspect.signature(thing))
    assert "numpy" not in signature
    assert len(signature) < 50 + 50 * len(inspect.signature(thing).parameters)
    example = doctest.DocTestParser().get_doctest(thing.__doc__, {"ep": ep}, name, None, None)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried
    assert not failed


def test_numbers_are_shown_plainly():
    shown = [number(x) for x in (220.0, 999.96, 15_000.0, 0.00123456, -0.0, 2e12)]
    assert shown == ["220", "1,000", "15,000", "0.001235", "0", "2e+12"]


def test_expected_sales_by_hand():
    # Three fair coins show 0, 1, 2 or 3 heads in 1, 3, 3 and 1 ways of 8.
    assert 8 * expected_sales(3, 0.5, np.arange(5)) == pytest.approx([0, 7, 11, 12, 12])
    assert expected_sales(3, [0, 1], 2).tolist() == [0, 2]
    assert expected_sales(0, 0.5, 2) == 0
