"""The program handed whole to HiGHS: exact, and quick while it is small."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import scipy

from .._support.arrays import Floats, Ints

if TYPE_CHECKING:
    from highspy import Highs

# From about this many columns on, the interior-point method overtakes the simplex method.
_INTERIOR_POINT_FROM = 3000
# Presolve can cut off a tight optimum.
_OPTIONS: dict[str, Any] = {"output_flag": False, "presolve": "off"}
_TIGHT = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}


class Program(NamedTuple):
    """One column for each option worth having. HiGHS's tolerances are absolute, hence the units."""

    columns: tuple[Ints, ...]
    cost: Floats
    matrix: scipy.sparse.csc_array
    limits: Floats
    value_unit: float
    resource_units: Floats


def scaled_program(
    values: Floats, consumption: Floats, weights: Floats, budgets: Floats
) -> Program:
    columns = np.nonzero(values)
    worth, use = values[columns], consumption[columns]
    value_unit = max(float(np.median(worth)), worth.max() * 1e-12)
    peaks = use.max(axis=0)
    units = np.where(budgets > 0, np.clip(budgets, peaks * 1e-9, peaks), peaks)
    units[units == 0] = 1
    column, resource = np.nonzero(use)
    # A menu with one option needs no row: the variable's own bound does the job.
    on_menu = np.flatnonzero(np.count_nonzero(values, axis=1)[columns[0]] > 1)
    menus, menu_row = np.unique(columns[0][on_menu], return_inverse=True)
    entries = np.concatenate([use[column, resource] / units[resource], np.ones(len(on_menu))])
    places = np.concatenate([resource, len(units) + menu_row]), np.concatenate([column, on_menu])
    limits = np.concatenate([budgets / units, weights[menus]])
    matrix = scipy.sparse.csc_array((entries, places), shape=(len(limits), len(worth)))
    return Program(columns, -worth / value_unit, matrix, limits, value_unit, units)


def solve(
    values: Floats, consumption: Floats, weights: Floats, budgets: Floats
) -> tuple[Floats, Floats]:
    """Return the share of each type that gets each option, and the dual prices."""
    shares = np.zeros_like(values)
    if not values.any():
        return shares, np.zeros_like(budgets)
    program = scaled_program(values, consumption, weights, budgets)
    most = weights[program.columns[0]]
    # Where values span many powers of ten, one method may fail and the other succeed.
    methods = ["simplex", "ipm"]
    for method in methods[::-1] if len(most) >= _INTERIOR_POINT_FROM else methods:
        solver = loaded(
            program.cost, program.matrix, program.limits, most, _TIGHT | {"solver": method}
        )
        solver.run()
        if is_optimal(solver):
            break
    else:
        raise failure(solver.modelStatusToString(solver.getModelStatus()))
    found = solver.getSolution()
    shares[program.columns] = np.clip(found.col_value / np.where(most > 0, most, 1), 0, 1)
    duals = np.maximum(np.negative(found.row_dual[: len(budgets)]), 0) + 0.0  # never −0
    return shares, duals * program.value_unit / program.resource_units


def loaded(
    cost: Floats,
    matrix: scipy.sparse.csc_array,
    limits: Floats,
    most: Floats,
    options: dict[str, Any],
) -> Highs:
    """Minimise ⟨cost, x⟩ with matrix · x ≤ limits and 0 ≤ x ≤ most.

    SciPy has the same solver, but takes six times as long on a small program and cannot be stopped.
    """
    from highspy import Highs, HighsStatus

    solver, (rows, columns) = Highs(), matrix.shape
    entries = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    statuses = [
        *(solver.setOptionValue(name, x) for name, x in (_OPTIONS | options).items()),
        solver.addRows(rows, np.full(rows, -np.inf), limits, 0, [], [], []),
        solver.addCols(columns, cost, np.zeros(columns), most, *entries),
    ]
    if HighsStatus.kError in statuses:
        raise failure("it refused the numbers")
    return solver


def is_optimal(solver: Highs) -> bool:
    return solver.getModelStatus().name == "kOptimal"


def failure(cause: str) -> ValueError:
    return ValueError(
        f"HiGHS could not solve this program ({cause}); values or consumption may span "
        "too many orders of magnitude, so cap the extremes"
    )
