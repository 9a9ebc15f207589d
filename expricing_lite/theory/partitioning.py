"""Theorem 3.1: a plan learned from one sample that is cut into D parts.

A `partition` gives each request's part, counted from 0. The markets are `Counted`, so a part is
described by how many requests of each type it holds.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._support.arrays import Floats, Ints
from .._support.blas import one_blas_thread
from ..algorithm import log_term
from ..instances.counted import Counted
from ..model import Instance
from ..simulate import Interval, mean_interval, seeds

PAIRS, PLANS = 2000, 4000  # `limit` measures so many pairs of parts, and draws so many plans


def parts_needed(n: int, m: int, eps: float) -> int:
    """Theorem 3.1's number of parts, D = 1024L³/ε⁴, rounded up."""
    return math.ceil(1024 * log_term(n, m, eps) ** 3 / eps**4)


def part_budget_needed(n: int, m: int, eps: float) -> float:
    """Lemma 3.3's smallest budget for one part, b = 10L/ε²."""
    return 10 * log_term(n, m, eps) / eps**2


def budget_needed(n: int, m: int, eps: float) -> float:
    """Theorem 3.1's smallest budget, 10DL/ε²."""
    return part_budget_needed(n, m, eps) * parts_needed(n, m, eps)


def band(n: int, m: int, eps: float, parts: int) -> float:
    """Lemma 3.6's error as a share of the budget, ε_D = √(4L/D)."""
    return math.sqrt(4 * log_term(n, m, eps) / parts)


def tolerance(n: int, m: int, eps: float) -> float:
    """Definition 2.2's error as a share of the budget, ε²/(16L)."""
    return eps**2 / (16 * log_term(n, m, eps))


def theorem_size(m: int, eps: float, requests_per_unit: int = 4) -> tuple[int, int]:
    """The least D and b that meet Theorem 3.1 when n is that multiple of B = D·b."""
    size = 1, 1
    while True:
        n = requests_per_unit * math.prod(size)
        needed = parts_needed(n, m, eps), math.ceil(part_budget_needed(n, m, eps))
        if needed == size:
            return size
        size = needed


def contiguous_partition(n: int, parts: int) -> Ints:
    """Consecutive blocks of requests, with no shuffle."""
    return np.arange(n) * parts // n


def tally(partition: Ints, kind_of: Ints, kinds: int) -> tuple[Ints, Ints]:
    """How many requests of each kind each part holds, (D, kinds), and each request's cell there."""
    cells, parts = partition * kinds + kind_of, int(partition.max()) + 1
    return np.bincount(cells, minlength=parts * kinds).reshape(parts, kinds), cells


def periods(instance: Instance, partition: Ints) -> tuple[Ints, Ints]:
    """The tally of requests by their row of probabilities."""
    rows = len(instance.repeats)
    return tally(partition, np.arange(rows).repeat(instance.repeats), rows)


def draw_counts(sizes: Ints, chances: Floats, samples: int, seed: int) -> Ints:
    """Fresh samples of parts with `sizes[d, r]` requests of row r: counts (samples, D, rows, K)."""
    generator = np.random.default_rng([seed, 1])  # the partition may have had the same seed
    with_nobody = np.pad(chances, [(0, 0), (0, 1)])  # NumPy gives the last type what is left
    counts = generator.multinomial(sizes, with_nobody, (samples, *sizes.shape))
    return counts[..., :-1]


def served(market: Counted, counts: Ints, eps: float) -> Floats:
    """The share that its part's sample LP gives a request of each type; `counts` are (…, D, K)."""
    budgets = (1 - eps) * market.instance.budgets / counts.shape[-2]
    return market.solve(counts.astype(float), budgets) / counts.clip(min=1)


@dataclass(frozen=True, eq=False)
class Plan:
    """Request i is to use `usage[rows[i]]`. Call it for the (n, m) array, or for a slice of it."""

    usage: Floats
    rows: Ints

    def __call__(self, span: slice = slice(None)) -> Floats:
        return self.usage.take(self.rows[span], axis=0)

    def prefixes(self, resource: int = 0) -> Floats:
        return self.usage[:, resource].take(self.rows).cumsum()

    def error(self, other: "Plan") -> float:
        """The largest difference between the two, over all prefixes and resources."""
        resources = range(self.usage.shape[1])
        return float(max(abs(self.prefixes(j) - other.prefixes(j)).max() for j in resources))


def learn_plan(market: Counted, types: Ints, partition: Ints, eps: float) -> Plan:
    """Lemma 3.6's plan, from the sample with these `types`."""
    uses = market.instance.types.consumption[:, 0]
    counts, cells = tally(partition, types, len(uses) + 1)  # the last kind is "nobody came"
    usage = np.zeros((*counts.shape, uses.shape[1]))
    usage[:, :-1] = served(market, counts[None, :, :-1], eps)[0, :, :, None] * uses
    return Plan(usage.reshape(-1, uses.shape[1]), cells)


def target(market: Counted, partition: Ints, eps: float, seed: int = 0) -> Plan:
    """a*(x^P), the mean plan, from 4,000 fresh samples of one part, down to 8 of very many."""
    instance = market.instance
    sizes, cells = periods(instance, partition)
    samples = int(np.clip(50_000 // len(sizes), 8, 4000))
    came = draw_counts(sizes, instance.probabilities, samples, seed)
    sold = np.zeros(came.shape[1:])
    for some in np.array_split(came, 8):  # all at once would be too much for a hub with 1 GB
        sold += (some * served(market, some.sum(axis=2), eps)[:, :, None]).sum(axis=0)
    usage = sold / samples @ instance.types.consumption[:, 0] / sizes.clip(min=1)[..., None]
    return Plan(usage.reshape(-1, instance.m), cells)


def best_shares(market: Counted) -> tuple[Floats, float]:
    """The share of each type that the optimum of LP(B) serves, and its value, which bounds Opt."""
    instance = market.instance
    expected = instance.repeats @ instance.probabilities
    sold = market.solve(expected[None, None], instance.budgets)[0, 0]
    return sold / expected, float(sold @ instance.types.values[:, 0])


class Following(NamedTuple):
    """Demands are of a part's most wanted resource, ÷ b. Values are shares of LP(B)."""

    expected: Floats  # each part's expected demand: Claim 3.4
    demands: Floats  # (samples, D)
    follower: Interval  # the value of the followers: Claim 3.5
    merged: Interval  # Obj(x^P): Lemma 3.3


def follow(
    market: Counted, partition: Ints, eps: float, samples: int = 60, seed: int = 0
) -> Following:
    """The proof of Lemma 3.3, in which each part follows x̃ = (1 − 3ε)·(the optimum of LP(B))."""
    instance, (shares, best) = market.instance, best_shares(market)
    sizes, shares = periods(instance, partition)[0], (1 - 3 * eps) * shares
    uses = shares[:, None] * instance.types.consumption[:, 0] * len(sizes) / instance.budgets
    values = instance.types.values[:, 0] / best
    counts = draw_counts(sizes, instance.probabilities, samples, seed).sum(axis=2)
    demands = (counts @ uses).max(axis=-1)
    followed = (counts * shares) @ values * (demands <= 1 - eps + 1e-12)
    solved = (counts * served(market, counts, eps)) @ values
    expected = (sizes @ instance.probabilities @ uses).max(axis=-1)
    return Following(expected, demands, *(mean_interval(v.sum(axis=1)) for v in (followed, solved)))


@dataclass(frozen=True, eq=False)
class Limit:
    """What very many random parts of one size add up to. Errors are shares of the whole budget."""

    eps: float
    part_requests: int
    times: Floats  # the prefixes followed, as shares of the sale
    value: Interval  # Obj(x^P) ÷ LP(B)
    normal: Floats  # centred draws with the covariance of one layer ÷ b, (plans, times, m)

    def errors(self, parts: int) -> Floats:
        """Plan less target in independent samples, ÷ the tolerance of a market of so many parts."""
        allowed = tolerance(parts * self.part_requests, self.normal.shape[2], self.eps)
        return self.normal / math.sqrt(parts) / allowed

    def worst_errors(self, parts: int) -> Floats:
        return np.abs(self.errors(parts)).max(axis=(1, 2))

    def parts_enough(self) -> int:
        """The least D at which all but a share ε of the plans are within the tolerance."""
        parts = 1
        while (usual := np.quantile(self.worst_errors(parts), 1 - self.eps)) > 1:
            parts = math.ceil(1.001 * parts * usual**2)
        return parts


@one_blas_thread()
def limit(
    market: Callable[[int], Counted], part_budget: int, eps: float, times: int = 32, seed: int = 0
) -> Limit:
    """The plan of `market(D × part_budget)` for a D too large to list, at about so many `times`.

    One part is simulated, and the sum of D independent layers is replaced by its normal limit.
    """
    part = market(part_budget)
    instance, types = part.instance, part.instance.types
    # The stretch between two times lies in one row of probabilities, so its requests are alike.
    pieces = -(-times * instance.repeats // instance.n)
    lengths = np.repeat(instance.repeats / pieces, pieces) / instance.n
    generator = np.random.default_rng(seeds(seed, 1))
    sizes = generator.multinomial(instance.n, lengths, PAIRS)
    came = draw_counts(sizes, instance.probabilities.repeat(pieces, axis=0), 2, seed)
    sold = came * served(part, came.sum(axis=2, keepdims=True), eps)
    layers = (sold @ types.consumption[:, 0]).cumsum(axis=2) / instance.budgets

    # The two samples of a pair share their requests. Their difference leaves out the luck of the
    # partition, which moves the plan and the target alike.
    noise = (layers[0] - layers[1]).reshape(PAIRS, -1) / math.sqrt(2)
    # The symmetric root is unique, so the draws do not depend on the linear algebra library.
    variances, directions = np.linalg.eigh(noise.T @ noise / PAIRS)
    root = directions * np.sqrt(variances.clip(0)) @ directions.T
    normal = (generator.standard_normal((PLANS, len(root))) @ root).reshape(PLANS, -1, instance.m)
    values = sold.sum(axis=2).mean(axis=0) @ types.values[:, 0] / best_shares(part)[1]
    return Limit(eps, instance.n, lengths.cumsum(), mean_interval(values), normal)
