"""The cost of one offer: beside a bare NumPy loop, and early against late in a sale."""

from time import process_time

import numpy as np

import expricing_lite as ep
from expricing_lite.theory import Table

from . import plain
from .measure import continuous

EPS = 0.1


def _offer_costs(seller, requests):
    """Seconds of CPU time for each offer, in each tenth of the sale."""
    menus, clock = list(zip(requests.values, requests.consumption, strict=True)), []
    for i, menu in enumerate(menus):
        if i % (requests.n // 10) == 0:
            clock.append(process_time())
        seller.offer(*menu)
    return np.diff([*clock, process_time()]) / (requests.n // 10)


def seller(n=20_000, rounds=5):
    """The tuned seller makes a single plan here, so that no offer pays for planning."""
    requests, sample, budgets = continuous(n), continuous(n, seed=1), np.full(4, n / 8)
    estimates = ep.learn_estimates(sample, budgets, EPS)
    ratios = {"Seller": [], "TunedSeller": []}
    for _ in range(rounds):
        began = process_time()
        choices = plain.bare_loop(requests, budgets, estimates.opt, estimates.consumption, EPS)
        bare = (process_time() - began) / n
        paper = ep.Seller(budgets, estimates, EPS)
        for online in paper, ep.TunedSeller(budgets, sample, n, plans=1):
            costs = _offer_costs(online, requests)
            row = 1e6 * costs.mean(), costs.mean() / bare, costs[-1] / costs[0]
            ratios[type(online).__name__].append(row)
        assert not paper.stopped
        assert np.array_equal(paper.run().choices, choices)
    medians = {name: np.median(rows, axis=0) for name, rows in ratios.items()}
    return Table(
        (f"an offer, n = {n:,}, m = 4", "time", "÷ the bare loop", "last tenth ÷ first"),
        [(name, f"{a:.1f} µs", f"{b:.2f}×", f"{c:.2f}×") for name, (a, b, c) in medians.items()],
    )
