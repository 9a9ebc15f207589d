"""The integer program. HiGHS lets a budget slip by a millionth, so its answer is checked."""

import math
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np
from highspy import HighsStatus, HighsVarType
from numpy.typing import NDArray
from scipy import sparse

from .._support.arrays import Floats
from .highs import failure, is_optimal, loaded, scaled_program

_ROUNDING = 1e-14  # so that 0.1 + 0.1 + 0.1 fits in 0.3
_BITS, _DIGITS = 10, 6  # 60 bits in all, which is more than a float has


def solve(values: Floats, consumption: Floats, budgets: Floats) -> Floats:
    """The best 0/1 allocation that keeps within the budgets."""
    exact = (consumption % 1 == 0).all(axis=(0, 1)) & (budgets % 1 == 0) & (budgets < 2**53)
    limits = np.where(exact, budgets, budgets * (1 + _ROUNDING))
    values = values * (consumption <= limits).all(axis=2)
    shares = np.zeros_like(values)
    if not values.any():
        return shares
    program = scaled_program(values, consumption, np.ones(len(values)), limits)
    # HiGHS takes two totals within 10⁻⁶ for equal, so the values are counted in small units.
    cost = program.cost * min(1e6, 1e9 / -program.cost.min())
    use, m = consumption[program.columns], len(limits)

    chosen = _best(cost, program.matrix, program.limits)
    if _overspends(use[chosen], limits):
        digits, carries, room = _in_digits(use, limits)
        matrix = sparse.block_array([[digits, carries], [program.matrix[m:], None]], format="csc")
        chosen = _best(cost, matrix, np.append(room, program.limits[m:]))
    if _overspends(use[chosen], limits):
        raise failure("its answer overspends")
    shares[program.columns] = chosen
    return shares


def _best(cost: Floats, matrix: sparse.csc_array, limits: Floats) -> NDArray[np.bool_]:
    """Which options to take. Any further columns are whole numbers that cost nothing."""
    columns = matrix.shape[1]
    most = np.where(np.arange(columns) < len(cost), 1.0, len(cost))
    solver = loaded(
        np.pad(cost, (0, columns - len(cost))), matrix, limits, most, {"mip_rel_gap": 0}
    )
    whole = np.full(columns, HighsVarType.kInteger)
    if solver.changeColsIntegrality(columns, np.arange(columns), whole) == HighsStatus.kError:
        raise failure("it refused whole numbers")
    solver.HandleUserInterrupt = True
    with ThreadPoolExecutor(1) as pool:  # this thread stays free to hear Kernel ▸ Interrupt
        try:
            work = pool.submit(solver.run)
            while wait([work], timeout=0.1).not_done:  # Windows cannot interrupt an endless wait
                pass
        finally:
            solver.cancelSolve()
    if not is_optimal(solver):
        raise failure(solver.modelStatusToString(solver.getModelStatus()))
    return np.array(solver.getSolution().col_value[: len(cost)]) > 0.5


def _overspends(use: Floats, limits: Floats) -> bool:
    return any(math.fsum([*use[:, j], -limit]) > 0 for j, limit in enumerate(limits))


def _in_digits(use: Floats, limits: Floats) -> tuple[sparse.csc_array, sparse.csc_array, Floats]:
    """Each budget as a sum done by hand: a row for each digit, and a carry to the row above.

    Every entry is then a small whole number, and no tolerance can hide an excess of 1.
    """
    shift = _BITS * _DIGITS - np.frexp(limits)[1]
    whole = np.ldexp(np.vstack([use, limits]), shift).astype(np.int64)
    digits = (whole[:, :, None] >> _BITS * np.arange(_DIGITS)) % 2**_BITS
    rows = digits.reshape(len(whole), -1).T.astype(float)
    carry = np.eye(_DIGITS, _DIGITS - 1, -1) - 2**_BITS * np.eye(_DIGITS, _DIGITS - 1)
    carries = sparse.csc_array(sparse.block_diag([carry] * len(limits)))
    return sparse.csc_array(rows[:, :-1]), carries, rows[:, -1]
