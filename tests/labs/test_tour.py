import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.instances.stories import STORIES
from expricing_lite.labs import _season, tour
from expricing_lite.policies import _stretches


@pytest.mark.parametrize("plan", ["one sample", "known distributions"])
@pytest.mark.parametrize(
    ("story", "eps", "budget", "m"),
    [
        ("ads", 0.2, 2000, 3),
        ("airline", 0.1, 500, 1),
        ("auction", 0.3, 1000, 2),
        ("ads", 0.05, 20, 4),
    ],
)
def test_the_labs_sale_is_algorithm_1(story, eps, budget, m, plan):
    sale = tour.main.data(story=story, eps=eps, budget=budget, m=m, plan=plan, seed=3)
    instance = STORIES[story](budget, m)
    if plan == "one sample":
        estimates = ep.learn_estimates(instance.sample(6), budget, eps)
    else:
        estimates = ep.exact_estimates(instance, eps)
    live = instance.sample(7)
    run, best = ep.exponential_pricing(live, budget, estimates, eps), ep.hindsight(live, budget)
    assert sale.share == pytest.approx(run.value / best.value, rel=1e-6)
    assert sale.stopped_at == run.stopped_at
    handled = live.n if run.stopped_at is None else run.stopped_at + 1
    excess = (run.consumption - estimates.consumption)[:handled].sum(axis=0)
    assert sale.excess[np.isfinite(sale.excess[:, 0])][-1] == pytest.approx(excess, abs=1e-5)
    assert sale.opening_prices == pytest.approx(run.prices[sale.opening], rel=1e-5)
    if run.stopped_at is None:
        last = run.prices[live.n - round(2 * (1 - sale.middles[-1]) * live.n) :]
        assert sale.band[:, -1] == pytest.approx([last[:, 0].min(), last[:, 0].max()], rel=1e-5)
        assert sale.prices[-1] == pytest.approx(np.exp(np.log(last).mean(axis=0)), rel=1e-5)


@pytest.mark.parametrize(("event", "eps", "budget"), [("a rush", 0.2, 4000), ("none", 0.05, 100)])
def test_a_watched_sale_gives_the_same_picture(event, eps, budget, monkeypatch):
    monkeypatch.setattr(_stretches, "_LENGTH", budget)
    drawn, seen = _season.season("auction", budget, 3, 0, event), []
    plan = _season.learned_plan(drawn.instance, eps, 0)
    quick = _season.sell(drawn, plan, eps, close_up=40)
    watched = _season.sell_watched(drawn, plan, plan.opt, eps, seen.append, close_up=40)
    assert watched.stopped_at == quick.stopped_at
    assert seen[-1].span.stop == (quick.stopped_at or quick.n - 1) + 1
    for field in "opening_prices", "excess", "value", "prices", "band":
        assert getattr(watched, field) == pytest.approx(getattr(quick, field), nan_ok=True)


def test_moving_eps_keeps_the_draw_and_its_hindsight(monkeypatch):
    tour.main.data()
    monkeypatch.setattr(ep.Instance, "sample_types", None)
    solved, solve = [], _season._solve
    monkeypatch.setattr(_season, "_solve", lambda *given: solved.append(1) or solve(*given))
    assert tour.main.data(eps=0.3).eps == 0.3
    assert len(solved) == 1  # the plan's LP alone


def test_the_course_opens_inside_the_theorem_and_leaves_it_in_one_move():
    assert tour.main.verdict(tour.main.data()).holds
    assert "0.10" in tour.main.verdict(tour.main.data()).promise
    assert not tour.main.verdict(tour.main.data(budget=40_000)).holds
    assert "promises nothing here" in tour.main.verdict(tour.main.data(eps=0.2)).promise


@pytest.mark.parametrize(
    ("changes", "holds"),
    [
        ({"event": "a lull"}, False),
        ({"event": "a wrong plan"}, False),
        ({"plan": "one sample"}, None),
    ],
)
def test_a_large_budget_alone_does_not_meet_the_hypothesis(changes, holds):
    verdict = tour.main.verdict(tour.main.data(**changes))
    assert verdict.holds is holds
    assert "good estimates" in verdict.hypothesis


def excess_between(sale, first, last):
    return sale.excess[(first < sale.times) & (sale.times < last)].mean(axis=0)


@pytest.mark.parametrize(("event", "way"), [("a rush", 1), ("a lull", -1), ("a wrong plan", 1)])
def test_an_event_moves_its_own_price_most_and_then_passes(event, way):
    sale = tour.main.data(eps=0.2, budget=20_000, m=3, event=event)
    before, during, after = (excess_between(sale, a, a + 0.1) for a in (0.3, 0.52, 0.85))
    factors = np.exp(way * sale.rate * (during - before))
    assert factors[0] == factors.max() > 1.2
    assert np.exp(sale.rate * (after - before)) == pytest.approx(1, abs=0.15)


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


def test_a_market_may_have_more_types_than_a_short_integer_counts():
    def crowd(budget, m):
        bids = np.append(np.zeros(2**15), 5)[:, None]
        return ep.Instance(
            ep.Requests(bids, np.ones((len(bids), 1, m))), bids.T / 5, budget, repeats=[9]
        )

    # Only the last type comes. With as much stock as buyers, all nine are served.
    assert tour.main.data(story=crowd, budget=9, m=1).share == pytest.approx(1)
