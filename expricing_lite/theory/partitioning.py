"""Theorem 3.1 and its five steps: a plan learnt from one sample, cut into D parts."""

import math

from .._checks import as_count, as_eps
from ..policies.exponential import log_term


def _log(n: int, m: int, eps: float) -> float:
    return log_term(as_count("n", n), as_count("m", m), as_eps(eps))


def parts_needed(n: int, m: int, eps: float) -> int:
    """Theorem 3.1's number of parts, D = 1024L³/ε⁴, rounded up."""
    return math.ceil(1024 * _log(n, m, eps) ** 3 / eps**4)


def budget_needed(n: int, m: int, eps: float) -> float:
    """Theorem 3.1's smallest budget, 10DL/ε²."""
    return 10 * _log(n, m, eps) / eps**2 * parts_needed(n, m, eps)
