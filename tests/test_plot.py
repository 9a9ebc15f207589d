"""`run.plot()`, as a user sees it."""

import io
from dataclasses import replace
from itertools import combinations

import matplotlib.style
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import expricing_lite as ep
from expricing_lite.instances.stories import airline
from expricing_lite.policies.rivals import first_come_first_served


def sold(budget, m, eps=0.2, **options):
    market = airline(budget, m)
    estimates = ep.exact_estimates(market, eps)
    return ep.exponential_pricing(market.sample(1), budget, estimates, eps, **options)


def posting(prices):
    n, m = np.shape(prices)
    return ep.Run.from_choices(ep.Requests(np.ones((n, 1)), np.ones((n, 1, m))), [-1] * n, prices)


def small(run):
    ax = Figure((3, 2.2), layout="constrained").subplots()
    assert run.plot(ax) is ax
    FigureCanvasAgg(ax.figure).draw()
    return ax


def test_a_short_run_shows_every_price_on_a_figure_of_its_own():
    ax = posting([[4, 4], [8, 2], [4, 1]]).plot()
    pyplot.close(ax.figure)
    assert [line.get_ydata()[:3].tolist() for line in ax.lines] == [[4, 8, 4], [4, 2, 1]]
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_yscale()) == ("request", "price", "log")


def test_a_long_run_shows_its_start_and_its_medians_and_has_room_for_its_peak():
    prices = np.tile([2.0, 3, 700], 4000)[:, None]
    ax = small(posting(prices))
    first, *rest, _ = ax.lines[0].get_ydata()
    assert (first, set(rest), ax.get_ylabel()) == (2, {3}, "median price")
    assert ax.get_ylim()[1] > 700


@pytest.mark.parametrize(("budget", "m"), [(20, 1), (20, 8), (500, 3), (20_000, 8), (100, 40)])
def test_three_inches_hold_the_names_and_ticks_apart(budget, m):
    ax = small(sold(budget, m, 0.5))
    assert len(ax.texts) == m or m > 8
    texts = [*ax.texts, *ax.get_xticklabels()]
    boxes = [text.get_window_extent().padded(-1) for text in texts]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert all(ax.figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    assert min(text.get_fontsize() for text in texts) >= 7
    assert len(ax.get_xticks()) >= 2


def test_it_follows_the_users_style_and_leaves_it_alone():
    with matplotlib.style.context(["ggplot", {"lines.linewidth": 0.7, "xtick.labelsize": 6}]):
        before = dict(matplotlib.rcParams)
        ax = small(sold(100, 2))
        assert dict(matplotlib.rcParams) == before
    assert matplotlib.colors.same_color(ax.lines[0].get_color(), "#E24A33")
    assert (ax.lines[0].get_linewidth(), ax.texts[0].get_fontsize()) == (0.7, 6)


def test_names_stay_text():
    names = [r"$\oops$", "$5 to $9"]
    ax = small(replace(sold(100, 2), resources=names))
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(svg := io.StringIO(), format="svg")
    assert all(svg.getvalue().count(f"{name}</text>") == 1 for name in names)


def test_prices_of_zero_are_drawn_at_zero():
    free = first_come_first_served(airline(20, 2).sample(0), 20)
    for run in free, sold(20, 1, 0.5, rule="linear"):
        ax = small(run)
        assert np.nanmin(ax.lines[0].get_ydata()) == ax.get_ylim()[0] == 0


def test_prices_may_be_missing_or_beyond_any_scale():
    ax = small(posting([[1.0], [np.nan], [np.inf], [1e-320], [1e308], [2]]))
    assert np.isnan(ax.lines[0].get_ydata()[:6]).tolist() == [0, 1, 0, 0, 0, 0]
    with pytest.raises(ValueError, match="no prices"):
        posting([[np.nan]]).plot()


def test_a_sale_that_stops_is_seen_to_reach_its_line():
    # λ_init = 1 · 4L/4 = L = ln 8, and at the line δ · excess = 4L, so the price is 8⁴ times that.
    keen = ep.Requests(np.full((4, 1), 1e9), np.ones((4, 1, 1)))
    ax = small(ep.exponential_pricing(keen, 3, ep.Estimates(1, [[1], [0], [0], [0]]), 0.5))
    assert {"stopped at\nrequest 2", "stopping line"} <= {t.get_text().strip() for t in ax.texts}
    ends = [line.get_xydata()[-1] for line in ax.lines if len(line.get_xydata()) == 2]
    assert np.array(ends) == pytest.approx(np.array([[4, 4096 * np.log(8)], [2, 4096 * np.log(8)]]))
