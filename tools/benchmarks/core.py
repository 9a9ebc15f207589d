"""The package's fast paths, each beside the plain way."""

import resource
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np

import expricing_lite as ep
from expricing_lite.estimates import estimate_opt, random_partition
from expricing_lite.instances.adversaries import arrive, green_bids, green_optimum
from expricing_lite.instances.hotel import hotel
from expricing_lite.instances.stories import airline
from expricing_lite.labs import tour
from expricing_lite.labs.frame.memory import RESULTS
from expricing_lite.simulate import trials
from expricing_lite.theory import Table

from . import plain
from .measure import against, continuous, median, once, shown

EPS = 0.1


def _pipeline(n):
    sample, live = continuous(n, seed=1), continuous(n)
    run = ep.exponential_pricing(live, n / 8, ep.learn_estimates(sample, n / 8, EPS), EPS)
    return run.value / ep.hindsight(live, n / 8).value


def _cost_of_pipeline(n):
    seconds, _ = median(partial(_pipeline, n))
    resident = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    tracemalloc.start()
    _pipeline(n)
    return seconds, tracemalloc.get_traced_memory()[1], resident


def scale():
    """Draw, learn, price and solve for hindsight. Each size has a process to itself."""
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        small, large = pool.map(_cost_of_pipeline, (10**5, 10**6))
    times, arrays, residents = zip(small, large, strict=True)
    unit = 1 if sys.platform == "darwin" else 1024
    verdict = "under 1 GB: " + ("met" if residents[1] * unit < 1e9 else "MISSED")
    rows = [
        ("time", *map(shown, times), against(times[1] / times[0], most=12)),
        (
            "peak arrays",
            *(f"{x / 1e6:.0f} MB" for x in arrays),
            against(arrays[1] / arrays[0], most=12),
        ),
        ("peak process", *(f"{x * unit / 1e6:.0f} MB" for x in residents), verdict),
    ]
    return Table(("whole pipeline", "n = 10⁵", "n = 10⁶", ""), rows)


def _hindsight_row(name, requests, budget, least):
    ours, solution = median(lambda: ep.hindsight(requests, budget))
    modelled, (value, _, _) = once(lambda: plain.in_cvxpy(requests, budget))
    alone, vertex = plain.in_highs(requests, budget)
    difference = np.nanmax(np.abs(np.array([value, vertex]) / solution.value - 1))
    times = shown(ours), shown(modelled), shown(alone) + (" (cut off)" if np.isnan(vertex) else "")
    return name, *times, f"{difference:.0e}", against(min(modelled, alone) / ours, least)


def _parts_row(parts=256, budget=5000):
    sample = airline(budget, 4).sample()
    partition, share = random_partition(sample.n, parts), (1 - EPS) * budget / parts
    pieces = [sample[partition == part] for part in range(parts)]
    ours, _ = median(lambda: ep.learn_estimates(sample, budget, EPS, parts), 3)
    modelled, _ = once(lambda: [plain.in_cvxpy(piece, share) for piece in pieces])
    alone = sum(plain.in_highs(piece, share)[0] for piece in pieces)
    times = map(shown, (ours, modelled, alone))
    return f"D = {parts}, n = {sample.n:,}", *times, "", against(min(modelled, alone) / ours, 0.5)


def lp():
    plain.in_cvxpy(continuous(10), 1)  # its first call loads the solver
    uses = continuous(20_000).consumption
    cases = [
        ("continuous, n = 10⁵, m = 4", continuous(10**5), 12_500, 100),
        ("1,200 types, n = 20,000", airline(2500, 4).sample(), 2500, 0.5),
        ("all tied at the margin, n = 20,000", ep.Requests(uses.sum(axis=2), uses), 2500, 0.5),
        ("m = 64, dense, n = 10,000", continuous(10_000, 64), 1250, 0.5),
        ("m = 64, airline, n = 12,800", airline(100, 64).sample(), 100, 0.5),
        ("hotel, B = 120", hotel()[1], 120, 0.5),
    ]
    rows = [*(_hindsight_row(*case) for case in cases), _parts_row()]
    return Table(("LP", "ours", "cvxpy", "HiGHS", "difference", "against the better"), rows)


def loop():
    requests, budget = continuous(10**5), 12_500
    estimates = ep.learn_estimates(continuous(10**5, seed=1), budget, EPS)
    ours, run = median(lambda: ep.exponential_pricing(requests, budget, estimates, EPS))
    theirs, same = median(lambda: plain.numpy_pricing(requests, budget, estimates, EPS), 3)
    assert np.array_equal(run.choices, same.choices)
    row = "n = 10⁵, m = 4", shown(ours), shown(theirs), against(theirs / ours, 40)
    return Table(("Algorithm 1", "ours", "NumPy loop", ""), [row])


def rule(budget=60_000):
    """A rule of one's own against the built-in one, on a sale that neither stops."""
    story = airline(budget, 4)
    sell = partial(ep.exponential_pricing, story.sample(1), budget, ep.exact_estimates(story, EPS))
    built_in, run = median(partial(sell, EPS))
    own = partial(sell, EPS, rule=lambda x: max(1 + x / 3, 0) ** 3)
    (first, _), (later, other) = once(own), median(own)
    assert run.handled == other.handled == story.n
    times = map(shown, (built_in, later, first))
    row = f"n = {story.n:,}", *times, against(later / built_in, most=2)
    return Table(("price rule", "built in", "a cubic", "its first call", ""), [row])


def theorem(budget=60_000):
    """The main lab's numbers inside Theorem 2.3's hypothesis: draws, plan, sale and hindsight."""

    def ours():
        RESULTS.clear()
        return tour.main.data(eps=EPS, budget=budget, m=4, plan="one sample").share

    def plainly():
        story = airline(budget, 4)
        sample, live = story.sample(0), story.sample(1)
        _, planned, _ = plain.in_cvxpy(sample, (1 - EPS) * budget)
        plan = np.einsum("ik,ikj->ij", planned, sample.consumption).clip(0)
        estimates = ep.Estimates(estimate_opt(sample, EPS), plan)
        run = plain.numpy_pricing(live, budget, estimates, EPS)
        return run.value / plain.in_cvxpy(live, budget)[0]

    (fast, share), (slow, same) = median(ours), once(plainly)
    assert abs(share - same) < 1e-3
    row = "B = 60,000, n = 480,000", shown(fast), shown(slow), against(slow / fast, 50)
    return Table(("inside the theorem", "ours", "cvxpy and NumPy", ""), [row])


def slots(budget=30_000):
    requests, opt = arrive(green_bids(budget)).requests, green_optimum(budget)
    price = partial(ep.byzantine_pricing, requests, budget, opt, EPS)
    times = {f"T = 1e{p}": median(partial(price, slots=10**p), 15)[0] for p in (6, 9, 12, 18, 30)}
    return Table(("Algorithm 2", *times), [(f"n = {requests.n:,}", *map(shown, times.values()))])


def cores():
    rows = []
    for budget, count in ((50, 400), (20_000, 16)):
        story = airline(budget, 4)
        estimates = ep.exact_estimates(story, EPS)

        def trial(seed, story=story, estimates=estimates):
            return ep.exponential_pricing(story.sample(seed), story.budgets, estimates, EPS).value

        runs = [median(partial(trials, trial, count, workers=w), 5) for w in (1, 2, None)]
        assert runs[0][1] == runs[1][1] == runs[2][1]
        times = [seconds for seconds, _ in runs]
        rows.append((f"{count} of n = {story.n:,}", *map(shown, times)))
    return Table(("trials", "one thread", "two", "left to choose"), rows)
