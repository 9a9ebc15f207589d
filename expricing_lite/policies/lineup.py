"""Every policy of the course that can run on one sample, in the form that `compare` takes."""

import zlib

from .._support.arrays import Floats
from ..market import Run
from ..model import Instance, Requests
from . import rivals
from .compare import Policy
from .ladder import paper_pricing
from .tuned import tuned_pricing

PAPER, TUNED = "Algorithm 1, ε = 0.1", "tuned (no proof)"
WATCHED = 0.0125  # the ε of learn-then-price that won the search in `tools/benchmarks/steps.py`


def lineup(instance: Instance | None = None) -> dict[str, Policy]:
    """The policies by name. LP rounding joins them if there is an `instance` for it to know."""
    policies: dict[str, Policy] = {
        "first come, first served": lambda live, b, _: rivals.first_come_first_served(live, b),
        "learn, then price": lambda live, b, _: rivals.learn_then_price(live, b, WATCHED),
        "fixed dual prices": rivals.fixed_dual_prices,
        "Hedge prices": rivals.hedge_prices,
        "descent, even pace": rivals.even_dual_descent,
        "descent, sample's pace": rivals.sample_dual_descent,
        PAPER: paper_pricing,
        TUNED: tuned_pricing,
    }
    if instance is not None:

        def rounding(live: Requests, budgets: Floats, _: Requests) -> Run:
            known = Instance(
                instance.types, instance.probabilities, budgets, repeats=instance.repeats
            )
            # Fresh coins for each draw, so that the draws stay independent. The values' last bits
            # vary between machines, so they are dropped.
            seed = zlib.crc32(live.values.astype("<f4").tobytes())
            return rivals.lp_rounding(live, known, seed=seed)

        policies["LP rounding"] = rounding
    return policies
