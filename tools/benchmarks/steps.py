"""The searches that chose each rival's one parameter: `python -m tools.benchmarks.steps`.

Every value on a grid is scored by its mean share of hindsight. The first search gives equal weight
to three groups of the course's own markets, and the second uses the tuning half of the suite.
"""

from functools import partial

import numpy as np

import expricing_lite as ep
from expricing_lite.instances.corruptions import raise_early_bids, scale_values
from expricing_lite.instances.hotel import hotel
from expricing_lite.instances.stories import STORIES
from expricing_lite.policies import rivals
from expricing_lite.policies.ladder import paper_pricing
from expricing_lite.theory import Table

from .suite import TUNING

STEPS = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2, 6.4)


def learn_then_price(requests, budgets, _, eps):
    return rivals.learn_then_price(requests, budgets, eps)


GRIDS = [
    (rivals.hedge_prices, "step", STEPS),
    (rivals.even_dual_descent, "step", STEPS),
    (rivals.sample_dual_descent, "step", STEPS),
    (learn_then_price, "eps", (0.003, 0.006, 0.0125, 0.025, 0.05, 0.1)),
    (paper_pricing, "eps", (0.05, 0.1, 0.2, 0.4)),
]


def markets():
    """Four lists of (sample, live, budgets). The hotel's 2017 season is never sold."""
    clean, corrupted = [], []
    for story in STORIES.values():
        for budget in (30, 300):
            instance = story(budget, 4)
            for draw in range(3):
                sample, live = instance.sample(2 * draw), instance.sample(2 * draw + 1)
                raised = raise_early_bids(live, ep.hindsight(sample, budget).prices)
                clean.append((sample, live, budget))
                corrupted += [(sample, raised, budget), (scale_values(sample, 0.7), live, budget)]
    earlier, later = hotel()
    swapped = [(later, earlier, budget) for budget in (50, 80, 110, 140)]
    suite = [(*market.draw(seed), market.budgets) for market in TUNING for seed in range(2)]
    return clean, corrupted, swapped, suite


def search(policy, parameter, grid, groups):
    variants = {str(value): partial(policy, **{parameter: value}) for value in grid}
    results = [[ep.compare(variants, (s, live), b) for s, live, b in group] for group in groups]
    rows = []
    for name in variants:
        *own, suite = (np.mean([result.mean(name) for result in group]) for group in results)
        rows.append((name, *(f"{x:.4f}" for x in (*own, np.mean(own), suite))))
    columns = "stories", "corrupted", "hotel, swapped", "their mean", "suite"
    return Table((f"{policy.__name__}: {parameter}", *columns), rows)


if __name__ == "__main__":
    groups = markets()
    for entry in GRIDS:
        print(search(*entry, groups), end="\n\n", flush=True)
