"""A story's draw, what may befall it, its hindsight and its plan. The LPs go by counts of types."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from .._support.arrays import Floats, Ints, check_unit_consumption
from ..algorithm import constants, repaired
from ..estimates import opt_rank
from ..instances.stories import STORIES
from ..lp import fast
from ..model import Instance, Requests
from ..policies._digest import digest
from ..policies._stretches import Stretch, sell_in_stretches, with_absent
from ..progress import report
from ._sale import Sale, marks_of, record, stride_of, thinned
from .frame import remember

Story = str | Callable[[int, int], Instance]

# Each event strikes the first resource, in this part of the sale.
DURING = 0.45, 0.65
EVENTS = {
    "none": "",
    "a rush": "bids × 4",
    "a lull": "buyers ÷ 3",
    "a wrong plan": "plan halved",
}
_OPENING = 30_000  # requests, at most, in a close-up


@dataclass(frozen=True)
class _Market:
    """Equal by content, so that a student's edited market is never mistaken for the old one."""

    instance: Instance = field(compare=False)
    contents: bytes  # hashed


@dataclass(frozen=True, eq=False)
class Draw:
    instance: Instance
    types: Requests  # with the empty menu; after an event, all again with other bids
    live: Ints  # each request's type


@dataclass(frozen=True)
class Plan:
    """Definition 2.2's estimates, kept small: request i is to use `usage[rows[i]]`."""

    opt: float
    usage: Floats
    rows: Ints
    dual_prices: Floats | None = None  # of the LP that made it

    def __call__(self, span: slice) -> Floats:
        return self.usage.take(self.rows[span], axis=0)


def season(story: Story, budget: int, m: int, seed: int, event: str = "none") -> Draw:
    instance = _story(story, budget, m) if isinstance(story, str) else story(budget, m)
    if not isinstance(instance, Instance):
        kind = type(instance).__name__
        raise ValueError(f"story(budget, m) returned a {kind}; make it return an Instance")
    types = instance.types
    check_unit_consumption(types.consumption)
    contents = hashlib.sha1(repr((types.resources, types.consumption.shape)).encode())
    for array in types.values, types.consumption, instance.probabilities, instance.budgets:
        contents.update(array.tobytes())
    contents.update(instance.repeats.tobytes())
    buyers = "none" if event == "a wrong plan" else event
    return _season(_Market(instance, contents.digest()), seed, buyers)


@remember
def _story(name: str, budget: int, m: int) -> Instance:
    return STORIES[name](budget, m)


@remember
def _season(market: _Market, seed: int, event: str) -> Draw:
    instance = market.instance
    types, live = with_absent(instance.types), instance.sample_types(2 * seed + 1)
    if event != "none":
        # A buyer who is struck becomes a copy of her type, with other bids for the first resource.
        factor = np.where(types.consumption[:, :, 0] > 0, 4 if event == "a rush" else 0, 1)
        struck = live[_during(instance.n)]
        struck += types.n * (event == "a rush" or np.arange(len(struck)) % 3 > 0)
        values = np.vstack([types.values, types.values * factor])
        types = Requests(values, np.vstack([types.consumption] * 2), resources=types.resources)
    short = np.int16 if types.n < 2**15 else np.int64  # a draw is kept, and new memory is slow
    return Draw(instance, types, live.astype(short))


@remember
def best_value(drawn: Draw) -> Floats:
    """What the hindsight LP has earned by each mark."""
    report()
    # Bin by bin, since an array as long as the sale is slow to come by. The first bin is empty.
    types, bins = drawn.types, np.split(drawn.live, marks_of(len(drawn.live))[:-1])
    counts = sum((np.bincount(live, minlength=types.n) for live in bins), np.zeros(types.n, int))
    values, _, _ = _solve(types, counts, drawn.instance.budgets)
    return np.cumsum([values.take(live).sum() for live in bins])


def exact_plan(instance: Instance, eps: float) -> Plan:
    """`exact_estimates`."""
    expected = instance.repeats @ instance.probabilities
    values, usage, duals = _solve(instance.types, expected, (1 - eps) * instance.budgets)
    phases = np.repeat(np.arange(len(instance.repeats)), instance.repeats)
    return Plan(float(expected @ values), instance.probabilities @ usage, phases, duals)


def learned_plan(instance: Instance, eps: float, seed: int) -> Plan:
    """`learn_estimates`, from the sample that goes with `season`'s draw at this seed."""
    types, sample = with_absent(instance.types), instance.sample_types(2 * seed)
    counts, best = np.bincount(sample, minlength=types.n), types.values.max(axis=1)
    dearest_first = np.argsort(-best)
    place = np.searchsorted(counts[dearest_first].cumsum(), opt_rank(eps))
    opt = float(best[dearest_first[place]]) if place < types.n else 0.0
    _, usage, duals = _solve(types, counts, (1 - eps) * instance.budgets)
    return Plan(opt, usage, sample, duals)


def halved(plan: Plan) -> Plan:
    """The plan of the event "a wrong plan"."""
    wrong, rows = plan.usage.copy(), plan.rows.copy()
    wrong[:, 0] /= 2
    rows[_during(len(rows))] += len(wrong)
    return Plan(plan.opt, np.vstack([plan.usage, wrong]), rows, plan.dual_prices)


def sell(drawn: Draw, plan: Plan, eps: float, close_up: int | None = None) -> Sale:
    """Algorithm 1 on that draw."""
    n, budgets = drawn.instance.n, drawn.instance.budgets
    rule = constants(n, budgets, plan.opt, eps)
    sale = drawn.types, drawn.live, budgets, (plan.usage, plan.rows), repaired(rule, n, budgets)
    opening = digest(*sale, marks=np.array([0, min(n, _OPENING)]), stride=1)
    whole = digest(*sale, marks=marks_of(n), stride=stride_of(n))
    return thinned(whole, opening.prices, n, rule, drawn.types.resources, close_up)


def sell_watched(
    drawn: Draw,
    plan: Callable[[slice], Floats],
    opt: float,
    eps: float,
    watch: Callable[[Stretch], None],
    close_up: int | None = None,
) -> Sale:
    """The same, more slowly. `watch` sees each stretch, and can add up a lemma's two sides."""
    n, budgets = drawn.instance.n, drawn.instance.budgets
    rule = constants(n, budgets, opt, eps)

    def watched() -> Iterator[Stretch]:
        for stretch in sell_in_stretches(drawn.types, drawn.live, budgets, plan, rule):
            watch(stretch)
            yield stretch

    return record(watched(), n, rule, drawn.types.resources, close_up)


def _during(n: int) -> slice:
    return slice(*(round(share * n) for share in DURING))


def _solve(
    types: Requests, counts: Floats | Ints, budgets: Floats
) -> tuple[Floats, Floats, Floats]:
    """The LP's value and consumption for one request of each type, and its dual prices."""
    seen = counts > 0
    shares = np.zeros_like(types.values)
    problem = types.values[seen], types.consumption[seen], counts[seen].astype(float)
    shares[seen], prices, _ = fast.solve(*problem, budgets)
    return (shares * types.values).sum(axis=1), fast.usage(shares, types.consumption), prices
