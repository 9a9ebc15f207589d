import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.instances.stories import airline
from expricing_lite.policies.compare import Comparison, compare_by_draw
from expricing_lite.policies.ladder import paper_pricing

LOG = ep.Requests([[2], [3], [5]], np.ones((3, 1, 1)), resources=["seat"])
PAIR = LOG, LOG


def always(*choices):
    return lambda requests, budgets, sample: choices


def test_shares_of_one_season():
    result = ep.compare({"first": always(0, 0, -1), "last": always(-1, 0, 0)}, PAIR, 2)
    assert (result.mean("first"), result.mean("last"), result.best) == (5 / 8, 1, "last")
    assert repr(result).splitlines()[1].split() == ["first", "0.625", "0.375", "not", "known", "0%"]
    with pytest.raises(ValueError, match="one season gives no interval"):
        result.interval("first")
    with pytest.raises(ValueError, match="no policy is called 'other'"):
        result.mean("other")


def test_early_stops_and_the_stock_left_are_shown():
    log = ep.Requests(np.ones((4, 1)), [[[1, 2, 0]]] * 4)
    stops = iter([0, None, 1, 3])  # a stop at the last request is not early

    def timid(live, *_):
        return ep.Run.from_choices(live, [0, -1, -1, -1], stopped_at=next(stops))

    def resumes(live, *_):
        return ep.Run.from_choices(live, [0, -1, -1, 0], stopped_at=0)

    policies = {"timid": timid, "resumes": resumes}
    result = ep.compare(policies, lambda _: (log, log), [2, 20, 0], draws=4)
    assert result.handled["timid"].tolist() == [0.25, 1, 0.5, 1]
    assert result.left["timid"] == pytest.approx([(0.5 + 0.9) / 2] * 4)
    _, first, second = repr(result).splitlines()
    assert first.endswith("in 2 of 4, after 37.5% of requests  70%")
    assert second.split()[-2:] == ["never", "40%"]


def test_a_lead_is_taken_draw_by_draw():
    shares = {"a": np.array([0.5, 0.7, 0.9]), "b": np.array([0.49, 0.68, 0.87])}
    result, t = Comparison(shares, np.ones(3)), 4.3027  # Student's t, two degrees of freedom
    assert result.interval("a").high == pytest.approx(0.7 + t * 0.2 / 3**0.5, rel=1e-4)
    assert result.lead("a", "b").high == pytest.approx(0.02 + t * 0.01 / 3**0.5, rel=1e-4)


def test_policies_meet_the_same_draws_and_cannot_spoil_them():
    seen = []

    def vandal(requests, budgets, sample):
        seen.append((requests.values.sum(), budgets.sum(), sample.values.sum()))
        requests.values[:], budgets[:], sample.values[:] = 0, 0, 0
        return np.full(requests.n, -1)

    for seed in (0, 0, 1):
        ep.compare({"a": vandal, "b": vandal}, airline(5, 2), draws=2, seed=seed)
    assert seen[0::2] == seen[1::2]
    assert seen[0] != seen[2]
    assert seen[:4] == seen[4:8] != seen[8:]
    assert all(live != sample for live, _, sample in seen)


def test_a_runs_own_claim_of_value_is_not_believed():
    boast = ep.Run(np.array([0, -1, -1]), np.full(3, 99.0), np.zeros((3, 1)), np.zeros((3, 1)))
    assert ep.compare({"boast": lambda *_: boast}, PAIR, 2).mean("boast") == 2 / 8


def test_nothing_to_win_counts_as_all_of_it():
    assert ep.compare({"idle": always(-1, -1, -1)}, PAIR, 0).mean("idle") == 1


def test_an_error_names_its_policy():
    with pytest.raises(ZeroDivisionError) as caught:
        ep.compare({"mine": lambda *_: 1 / 0}, PAIR, 2)
    assert "'mine'" in caught.value.__notes__[0]


def test_names_are_text():
    html = ep.compare({"<b>": always(0, 0, -1), "$a_b$": always(0, 0, -1)}, PAIR, 2)._repr_html_()
    assert "&lt;b&gt;" in html
    assert "<span>$</span>a_b<span>$</span>" in html


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (({"greedy": always(0, 0, 0)}, PAIR, 2), "'greedy' overspends resource 'seat'.* index 2"),
        (({"short": always(0)}, PAIR, 2), "'short' must return a Run or its choices"),
        (({"none": lambda *_: None}, PAIR, 2), "'none' must return"),
        (({"called": 3}, PAIR, 2), "not a function"),
        (({}, PAIR, 2), "policies must be a dict"),
        (([ep.tuned_pricing], PAIR, 2), "policies must be a dict"),
        (({"a": ep.tuned_pricing}, PAIR), "budgets is missing"),
        (({"a": ep.tuned_pricing}, LOG, 2), "source gave a Requests"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        ep.compare(*arguments)


def test_bad_draws():
    with pytest.raises(ValueError, match="draws is 0"):
        ep.compare({"a": ep.tuned_pricing}, airline(5, 2), draws=0)


def test_results_come_draw_by_draw():
    story, policies = airline(20, 2), {"paper": paper_pricing}
    steps = list(compare_by_draw(policies, story, draws=3))
    assert [step.draws for step in steps] == [1, 2, 3]
    assert steps[1].mean("paper") == ep.compare(policies, story, draws=2).mean("paper")


def test_a_policy_whose_sample_is_too_small_is_named_and_the_rest_go_on():
    log = ep.Requests(np.ones((25, 1)), np.ones((25, 1, 1)))
    first_five = {"mine": lambda *_: [0] * 5 + [-1] * 20}
    result = ep.compare({"paper": paper_pricing} | first_five, (log, log), 10)
    assert (list(result.shares), result.mean("mine")) == (["mine"], pytest.approx(0.5))
    assert repr(result).splitlines()[-1].split()[:4] == ["paper", "could", "not", "run:"]
    with pytest.raises(ValueError, match=r"'paper' could not run.*30 requests"):
        result.mean("paper")
    with pytest.raises(ValueError, match="policy 'paper'"):
        ep.compare({"paper": paper_pricing}, (log, log), 10)
