"""Price rules: price = λ_init · rule(x), where x = δ · excess.

The paper's rule is `exponential`. The others are this course's, to show what its lemmas need.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ._support.arrays import Floats
from ._support.compiled import compiled_afresh

Rule = Callable[[float], float]


def exponential(x: float) -> float:
    return np.exp(x)


def linear(x: float) -> float:
    return max(1 + x, 0)


def quadratic(x: float) -> float:
    return max(1 + x / 2, 0) ** 2


def slow_tail(x: float) -> float:
    return 1 + x if x >= 0 else 1 / (1 - x)


def steep(x: float) -> float:
    return np.exp(x * abs(x))


def capped(x: float) -> float:
    return min(np.exp(x), 50)


RULES: dict[str, Rule] = {
    "exponential": exponential,
    "linear": linear,
    "quadratic": quadratic,
    "slow tail": slow_tail,
    "steep": steep,
    "capped": capped,
}


def as_rule(rule: Rule | str) -> Rule:
    """A name in `RULES`, or a function. `as_rule(rule) is exponential` tells the paper's own."""
    if isinstance(rule, str) and rule in RULES:
        return RULES[rule]
    if not callable(rule):
        raise ValueError(f"rule is {rule!r}; give a function of one number or one of {list(RULES)}")
    return exponential if rule in (np.exp, math.exp) else rule


@np.errstate(all="ignore")
def evaluate(rule: Rule | str, x: ArrayLike) -> Floats:
    """rule(x) for each entry of x. A result may be infinite; one below 0 or NaN is refused."""
    rule, points = as_rule(rule), np.asarray(x, dtype=float)
    if rule is exponential:
        return np.exp(points)
    return np.array([_checked(rule, at) for at in points.ravel().tolist()]).reshape(points.shape)


def compiled_rule(rule: Rule) -> Rule:
    """The rule as it now stands, in machine code. It gives NaN where the rule would raise."""
    try:
        machine_code = compiled_afresh(rule)
    except Exception as error:  # numba's refusals share no narrower class
        evaluate(rule, [0, -1, 1])  # Python names a slip better than numba does
        lines = [
            line for line in str(error).splitlines() if line.strip() and "pipeline" not in line
        ]
        if getattr(rule, "__kwdefaults__", None):  # numba would blame x
            lines = ["it has keyword-only arguments, so take the * out of its signature."]
        raise ValueError(
            f"numba cannot compile this rule: {' '.join(lines[:2])}\nWrite it with arithmetic, "
            "`if`, and calls of math or NumPy on one number; or use ep.Seller, which takes any "
            "function"
        ) from None
    # numba's whole numbers are not Python's: it has 2 ** -1 = 0, and 2 ** 70 = 0.
    for x in -9.3, -2.6, -1.1, -0.4, 0.4, 1.1, 2.6, 9.3, 70.2:
        try:
            factor = float(evaluate(rule, x))
        except ValueError:  # the sale may never come here, and says so if it does
            continue
        if not math.isclose(factor, machine_code(x), rel_tol=1e-6, abs_tol=1e-9):
            raise ValueError(
                f"at x = {x:g} the rule gives {factor:g}, but {machine_code(x):g} once compiled; "
                "use no random numbers, and write whole numbers as floats, as in 2.0 ** k; or use "
                "ep.Seller"
            )
    return machine_code


def _checked(rule: Rule, x: float) -> float:
    try:
        try:
            factor = float(rule(x))
        except OverflowError:  # machine code goes on with inf, as 1 / (1 + math.exp(800)) needs
            factor = compiled_afresh(rule)(x)
    except Exception as error:
        raise ValueError(f"the rule fails at x = {x:g}, with {error!r}") from error
    if not factor >= 0:
        raise ValueError(
            f"the rule gives {factor:g} at x = {x:g}, but a price must be a number that is at "
            "least 0; if it is only too low, return max(…, 0)"
        )
    return factor
