"""The tour's lab is Algorithm 1, and shows what lesson 00 says it does."""

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.instances.stories import STORIES
from expricing_lite.labs import tour
from expricing_lite.policies import stretches
from tools.showings import shown

SEEDS = pytest.mark.parametrize("seed", range(3))


def airline(which=1):
    return shown("00", "exponential-pricing", which)


@pytest.mark.parametrize("plan", ["one sample", "known distributions"])
@pytest.mark.parametrize(
    ("story", "eps", "budget", "m", "rule"),
    [
        ("ads", 0.2, 2000, 3, "exponential"),
        ("airline", 0.1, 500, 1, "quadratic"),
        ("auction", 0.3, 1000, 2, "capped"),
        ("ads", 0.05, 20, 4, "exponential"),
    ],
)
def test_the_labs_sale_is_algorithm_1(story, eps, budget, m, rule, plan, monkeypatch):
    monkeypatch.setattr(stretches, "LENGTH", 777)
    data = tour.main.data(story=story, eps=eps, budget=budget, m=m, plan=plan, rule=rule, seed=3)
    instance, sale = STORIES[story](budget, m), data.sale
    if plan == "one sample":
        estimates = ep.learn_estimates(instance.sample(6), budget, eps)
    else:
        estimates = ep.exact_estimates(instance, eps)
    live = instance.sample(7)
    run = ep.exponential_pricing(live, budget, estimates, eps, rule=rule)
    assert data.share == pytest.approx(run.value / ep.hindsight(live, budget).value, rel=1e-6)
    assert (sale.stopped_at, sale.marks[-1]) == (run.stopped_at, run.handled)
    assert sale.excess == pytest.approx(run.excess[sale.marks], abs=1e-5)
    assert sale.prices == pytest.approx(run.prices[sale.requests], rel=1e-5)


def test_the_course_opens_inside_corollary_2_4_and_leaves_it_in_one_move():
    for opening in airline(0).at(), airline().at():
        assert opening.holds
        assert opening.hypothesis.startswith("Corollary 2.4")
        assert "0.10" in opening.promise
    assert not airline().at(budget=40_000).holds
    assert "promises nothing here" in airline().at(eps=0.2).promise
    assert airline().at("A rush").hypothesis.startswith("Theorem 5.1")


@pytest.mark.parametrize(
    ("changes", "holds"),
    [
        ({"event": "a lull"}, False),
        ({"event": "a wrong plan"}, False),
        ({"plan": "one sample"}, None),
        ({"rule": "quadratic"}, False),
        ({"rule": lambda x: 2.0**x, "event": "a rush"}, False),
    ],
)
def test_a_large_budget_alone_earns_no_promise(changes, holds):
    verdict = tour.main.data(**changes)
    assert verdict.holds is holds
    assert "promises nothing" in verdict.promise


def prices_between(sale, first, last):
    return np.median(
        sale.prices[round(first * len(sale.prices)) : round(last * len(sale.prices))], 0
    )


@SEEDS
def test_each_price_settles_at_its_dual_price(seed):
    three, eight = airline().at(seed=seed), airline().at("$m = 8$", seed=seed)
    for data in three, eight:
        assert prices_between(data.sale, 0.1, 1) == pytest.approx(data.dual_prices, rel=0.05)
        assert data.holds
    assert three.share == pytest.approx(0.93, abs=0.005)
    learned = airline().at("A plan from one sample", seed=seed)
    assert learned.share == pytest.approx(three.share, abs=0.01)


@SEEDS
def test_an_event_moves_its_own_price_and_then_passes(seed):
    factors = {}
    for words in "A rush", "a lull", "a wrong plan":
        sale = airline().at(words, seed=seed).sale
        before, during, after = (prices_between(sale, a, a + 0.1) for a in (0.3, 0.52, 0.85))
        assert after == pytest.approx(before, rel=0.1)
        factors[words] = during / before
    assert factors["A rush"][0] > 4
    assert factors["A rush"][2] < 0.9
    assert factors["a lull"][0] < 0.8 < 1.2 < factors["a wrong plan"][0]


@SEEDS
def test_small_budgets(seed):
    small = airline().at("$B = 100$", seed=seed)
    assert small.share < 2 / 3
    assert small.sale.price_at(1) / small.sale.price_at(0) > 2000
    for words in "Make it fail", r"$B = 20$ and $\varepsilon = 0.05$":
        sale = airline().at(words, seed=seed).sale
        assert sale.stopped_at is not None
        assert sale.sold[-1].sum() == 1


def test_a_sale_that_stops_is_seen_to_reach_its_line():
    canvas = tour.main.canvas(budget=20, eps=0.05)
    ax, sale = canvas.axes[1], canvas.verdict.sale
    line = sale.constants.start * (160 * 2 / 0.05) ** 4  # λ_init · e^(4L)
    assert ax.get_ylim()[1] > line
    ends = [drawn.get_xydata()[-1] for drawn in ax.lines if len(drawn.get_xydata()) == 2]
    assert pytest.approx([sale.n, line]) in ends
    assert pytest.approx([sale.stopped_at + 1, line]) in ends


@SEEDS
def test_the_share_rises_and_then_falls_with_eps(seed):
    shares = [airline(2).at(words, seed=seed).share for words in ("", "to 0.1", "to 0.02")]
    assert shares == pytest.approx([0.61, 0.87, 0.75], abs=0.015)


@SEEDS
def test_the_cubic_rule_earns_more_on_the_small_airline(seed):
    small = {"budget": 1000, "eps": 0.2, "plan": "one sample", "seed": seed}
    cubic = tour.main.data(**small, rule=lambda x: max(1 + x / 3, 0) ** 3)
    assert cubic.share > tour.main.data(**small).share


def test_only_scarce_rooms_let_prices_beat_first_come():
    hotel = shown("00", "hotel")
    shares = [hotel.at(eps=eps).share for eps in tour.hotel_rooms.controls["eps"].values]
    assert max(shares) == hotel.at(r"$\varepsilon = 0.02$").share < hotel.at().first_come
    assert hotel.at().share < hotel.at().first_come - 0.05
    scarce = hotel.at("Scarce rooms")
    assert scarce.first_come < scarce.share < 0.8


def test_an_edited_market_is_sold_afresh():
    bids = [[1.0], [3.0]]

    def mine(budget, m):
        types = ep.Requests(bids, np.ones((2, 1, m)))
        return ep.Instance(types, [[0.5, 0.5]], budget, repeats=[4 * budget])

    # The plan turns some of the high bidders away, so its dual price is their bid.
    assert tour.main.data(story=mine, budget=500, m=1).dual_prices == pytest.approx([3])
    bids[1] = [7.0]
    assert tour.main.data(story=mine, budget=500, m=1).dual_prices == pytest.approx([7])
    with pytest.raises(ValueError, match="returned a list; make it return an Instance"):
        tour.main.data(story=lambda budget, m: bids)


@pytest.mark.parametrize("types", [200, 2**15 + 1])
def test_a_rush_may_have_more_types_than_a_short_integer_counts(types):
    def crowd(budget, m):
        bids = np.append(np.zeros(types - 1), 5)[:, None]
        menus = ep.Requests(bids, np.ones((types, 1, m)))
        return ep.Instance(menus, bids.T / 5, budget, repeats=[20])

    # Only the last type comes. All twenty are served, and four of them bid four times as much.
    assert tour.main.data(story=crowd, budget=20, m=1, event="a rush").sale.value[-1] == 160
