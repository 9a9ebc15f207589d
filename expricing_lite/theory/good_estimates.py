"""Definition 2.2, and the budget that Theorem 2.3 asks for on top of it."""

from dataclasses import dataclass

import numpy as np
import scipy  # scipy.stats then loads on first use, and the first picture need not wait for it

from .._support.arrays import Floats, as_floats
from .._support.checks import as_eps, as_number
from .._support.table import Summarised, Table, number
from ..algorithm import log_term
from ..estimates import Estimates
from ..model import Instance
from . import Inequality


def budget_needed(n: int, m: int, eps: float, beta: float = 1.0) -> float:
    """Theorem 2.3's smallest budget, max(32L, 44)/ε²."""
    return max(32 * log_term(n, m, as_eps(eps), beta), 44) / eps**2


def prefix_tolerance(n: int, budgets: Floats, eps: float, beta: float = 1.0) -> Floats:
    """How far a prefix of the plan may be from its target, ε²B/(16L), for each resource."""
    return eps**2 * budgets / (16 * log_term(n, len(budgets), eps, beta))


def chance_of_many_above(instance: Instance, threshold: float, most: float) -> float:
    """The exact probability that over `most` requests have a value above `threshold`."""
    if most >= instance.n:
        return 0.0
    high = instance.types.values.max(axis=1) > threshold
    chances, row_of = np.unique(np.minimum(instance.probabilities @ high, 1), return_inverse=True)
    counts = np.arange(int(most + 1e-9) + 1)
    distribution = np.ones(1)
    for chance, repeats in zip(chances, np.bincount(row_of, instance.repeats), strict=True):
        in_these_rows = scipy.stats.binom.pmf(counts, repeats, chance)
        distribution = np.convolve(distribution, in_these_rows)[: len(counts)]
    return max(0.0, 1 - float(distribution.sum()))


@dataclass(frozen=True, repr=False)
class Goodness(Summarised):
    """The four conditions of Definition 2.2. `prefixes` is that of the worst resource."""

    entries: Inequality
    prefixes: Inequality
    below_opt: Inequality
    few_high_values: Inequality

    @property
    def conditions(self) -> dict[str, Inequality]:
        return {
            "largest entry of the plan ≤ 1": self.entries,
            "worst prefix error ≤ ε²B/(16L)": self.prefixes,
            "estimate of Opt ≤ Opt": self.below_opt,
            "P(over 10/ε high values) ≤ ε": self.few_high_values,
        }

    @property
    def holds(self) -> bool:
        return all(self.conditions.values())

    def _summary(self) -> Table:
        rows = []
        for name, sides in self.conditions.items():
            figures = (number(round(x, 9) + 0.0) for x in (sides.left, sides.right, sides.margin))
            rows.append((name, *figures, "holds" if sides.holds else "FAILS"))
        return Table(("Definition 2.2", "left", "right", "margin", ""), rows)


def check_estimates(
    estimates: Estimates, instance: Instance, target: Floats, opt: float, eps: float
) -> Goodness:
    """Check `estimates` against an LP solution's consumption `target` (n, m) and against `opt`.

    A value is high if it is strictly above β times the estimate. The paper counts ties too, but
    Claim 3.8 controls only the strict count, and Lemma 2.5 needs no more.
    """
    eps, target = as_eps(eps), as_floats("target", target, "n, m")
    shape = (instance.n, instance.m)
    if not estimates.consumption.shape == target.shape == shape:
        raise ValueError(f"estimates and target must both have the instance's shape, {shape}")
    errors = np.abs((estimates.consumption - target).cumsum(axis=0)).max(axis=0)
    allowed = prefix_tolerance(instance.n, instance.budgets, eps, estimates.beta)
    worst = int(np.argmin(allowed - errors))
    crowded = chance_of_many_above(instance, estimates.beta * estimates.opt, 10 / eps)
    return Goodness(
        entries=Inequality(float(estimates.consumption.max()), 1.0),
        prefixes=Inequality(float(errors[worst]), float(allowed[worst])),
        below_opt=Inequality(estimates.opt, as_number("opt", opt, least=0)),
        few_high_values=Inequality(crowded, eps),
    )
