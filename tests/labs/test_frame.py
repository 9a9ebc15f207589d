import base64
import dataclasses
import io
import threading

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib import style as styles
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from expricing_lite import progress
from expricing_lite.labs import style, tour
from expricing_lite.labs.frame import Lab, Slider, Verdict, motion, page, remember, symbols
from expricing_lite.labs.frame.canvas import Canvas
from expricing_lite.labs.frame.memory import Store, size_of
from expricing_lite.labs.frame.session import Session
from expricing_lite.labs.frame.stamps import stamp_text
from expricing_lite.labs.frame.strokes import Stroke
from expricing_lite.labs.frame.tags import Tag
from expricing_lite.labs.frame.worker import Job, in_turn
from tests.labs.test_sweep import layout_faults


def draw_line(axes, height):
    axes[0].plot([0, height], label="$a_b$ \\nonsense")
    axes[0].set(xlabel="x", ylabel="y")


LINE = Lab(
    "line",
    "A line.",
    lambda x: x,
    draw_line,
    controls=[Slider("x", "x", 1, (1, 2, 3, 4))],
    verdict=lambda x: Verdict(x > 1, "<b>", "", f"x = {x}"),
)


def session_of(compute=LINE.compute, on_rest=None):
    return Session(dataclasses.replace(LINE, compute=compute), on_rest)


def ask(session, **question):
    return session.answer({"scale": 1} | question)


def settled(session, x, **question):
    """Ask as the page does, until the work is over."""
    while "progress" in (answer := ask(session, want=[x - 1], **question)):
        pass
    return answer


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)))


def test_a_frame_has_its_picture_a_verdict_that_stays_text_and_alt_text():
    (frame,) = settled(session_of(), 2, scale=1.525)["frames"]
    assert pixels(base64.b64decode(frame["src"].split(",")[1])).shape[:2] == (671, 1830)
    assert "✓ Hypothesis met.</b> &lt;b&gt;" in frame["verdict"]
    assert frame["alt"] == "A line. Shown at x = 2. x = 2"


def test_an_error_is_told_and_the_lab_recovers():
    session = session_of(lambda x: 1 / (x - 2))
    assert settled(session, 2)["error"].startswith("ZeroDivisionError")
    assert "x = 1.0" in settled(session, 3)["frames"][0]["verdict"]
    with pytest.raises(ZeroDivisionError):
        session.lab.show(x=2)


def endless_at_two(x):
    while x == 2:
        progress.report(0.5)
        threading.Event().wait(0.01)
    return x


def test_long_work_shows_progress_and_can_be_stopped():
    session = session_of(endless_at_two)
    while ask(session, want=[1])["progress"] != 0.5:
        pass
    ask(session, stop=True)
    in_turn(lambda: None)  # which would wait for ever behind work that went on


def test_a_newer_setting_replaces_work_in_hand():
    session = session_of(endless_at_two)
    assert ask(session, want=[1])["frames"] == []
    assert "x = 4" in settled(session, 4)["frames"][0]["verdict"]


def test_neighbours_are_drawn_once_and_a_slow_one_is_given_up():
    computed = []
    session = session_of(lambda x: computed.append(x) or endless_at_two(x))
    while (answer := ask(session, shown=[2], ahead=[[1], [3]]))["more"]:
        in_turn(lambda: None)
    assert [frame["state"] for frame in answer["frames"]] == [(3,)]
    settled(session, 4)
    assert computed == [2, 4]


@pytest.mark.parametrize("newcomer", ["a cell", "another lab"])
def test_work_on_neighbours_gives_way(newcomer):
    began, go_on, finished = threading.Event(), threading.Event(), []

    def compute(x):
        began.set()
        go_on.wait()
        progress.report()
        finished.append(x)

    session = session_of(compute)
    ask(session, shown=[0], ahead=[[1], [2]])
    began.wait()
    if newcomer == "a cell":
        Session.cell_starts()
        ask(session, shown=[0], ahead=[[1], [2]])
        Session.cell_ends()
    else:
        ask(session_of(), want=[0])
    go_on.set()
    in_turn(lambda: None)
    assert finished == []


def test_a_lab_that_yields_shows_its_drafts_and_returns_its_last():
    go_on = threading.Event()

    def compute(x):
        yield x
        go_on.wait()
        yield 10 * x

    session = session_of(compute)
    while not (drafts := ask(session, want=[2])["frames"]):
        pass
    go_on.set()
    assert (drafts[0]["final"], drafts[0]["alt"][-5:]) == (False, "x = 3")
    (frame,) = settled(session, 3)["frames"]
    assert (frame["final"], frame["alt"][-6:]) == (True, "x = 30")
    assert session.lab.data(x=2) == 20


def test_saving_never_overwrites(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "line-1.png").write_bytes(b"mine")
    assert "line-2.png" in ask(session_of(), save=[0])["note"]
    assert (tmp_path / "line-1.png").read_bytes() == b"mine"
    assert (tmp_path / "line-2.png").read_bytes().startswith(b"\x89PNG")


def test_a_setting_that_the_lab_lacks_is_named():
    with pytest.raises(ValueError, match="no setting 'y'"):
        LINE.data(y=1)
    with pytest.raises(ValueError, match="x is 9; choose one of"):
        LINE.data(x=9)


@pytest.mark.parametrize("changes", [{"eps": 0.12}, {"eps": 0.01}, {"budget": 1234}, {"m": 7}])
def test_a_value_between_notches_gets_a_notch_of_its_own(changes):
    settings = tour.main.settings(**{"budget": 500} | changes)
    lab = tour.main.offering(settings)
    assert page.settings_at(lab, page.state_of(lab, settings)) == settings
    assert all(list(control.values) == sorted(control.values) for control in lab.controls[:3])
    sale = lab.data(**settings)
    assert (sale.eps, sale.budget, sale.m) == (settings["eps"], settings["budget"], settings["m"])


@pytest.mark.parametrize(
    "changes",
    [{"eps": 0.7}, {"eps": np.nan}, {"eps": "0.1"}, {"budget": -5}, {"m": 2.5}, {"plan": len}],
)
def test_an_invalid_value_is_refused_by_name(changes):
    with pytest.raises(ValueError, match=f"^{min(changes)} is .*; choose one of"):
        tour.main.settings(**changes)


def test_a_drawings_tracks_reach_the_page_as_shares_of_their_panel():
    def draw(axes, _):
        axes[0].set(xlim=(0, 4), yscale="log", ylim=(1, 100))
        motion.sweep(axes[0], (0, 1), (0, 2))
        motion.dot(axes[0], (0, 0.5, 1), None, (1, 10, np.nan), "red", "price")

    (panel,) = motion.describe(Lab("", "", dict, draw).canvas().axes)
    assert (panel["sweep"], panel["ends"]) == ([[0, 1], [0, 0.5]], [[0, 4], [0, 2]])
    ((_, heights, _, label),) = panel["dots"]
    # Shares 0 and 1/2 are the codes 1,024 = 16 · 64 and 2,048 = 32 · 64, and NaN is 0.
    assert (heights[:2], heights[200:202], heights[-2:], label) == ("QA", "gA", "AA", "price")


def test_one_views_question_does_not_end_anothers_work():
    computed, go_on = [], threading.Event()
    session = session_of(lambda x: computed.append(x) or (go_on.wait(), progress.report(), x)[-1])
    ask(session, want=[1], view="one")
    ask(session, want=[2], view="other")
    go_on.set()
    settled(session, 2, view="one")
    settled(session, 3, view="other")
    assert computed == [2, 3]


def test_a_state_stands_for_its_settings():
    settings = tour.main.settings(eps=0.03, budget=20, m=3, story="ads", plan="one sample", seed=7)
    assert page.state_of(tour.main, settings) == (1, 0, 2, 1, 0, 0, 7)
    assert page.settings_at(tour.main, [1, 0, 2, 1, 0, 0, 7]) == settings


def test_the_users_style_does_not_reach_a_lab():
    plain = Canvas(1).png(draw_line, 1)
    with styles.context(["dark_background", "ggplot", {"font.size": 30, "text.usetex": True}]):
        assert Canvas(1).png(draw_line, 1) == plain


def test_a_labs_style_does_not_reach_the_users_plot():
    drawing, go_on = threading.Event(), threading.Event()

    def draw(axes, _):
        drawing.set()
        go_on.wait()

    job = Job(lambda: Canvas(1).png(draw, None))
    drawing.wait()
    with mpl.rc_context({"lines.linewidth": 7}):
        ax = Figure().subplots()
        (line,) = ax.plot([0, 1])
    go_on.set()
    job.finish()
    assert (line.get_linewidth(), ax.spines["top"].get_visible()) == (7, True)


@pytest.mark.parametrize(
    ("typed", "html"),
    [
        ("2λ_init/δ", "2λ<sub>init</sub>/δ"),
        ("ε_D = 1, all 2^z", "ε<sub>D</sub> = 1, all 2<sup>z</sup>"),
        ("e^(s(S − 1)) < 10^−3.", "e<sup>s(S − 1)</sup> &lt; 10<sup>−3</sup>."),
        ("exact_estimates, a_long_name", "exact_estimates, a_long_name"),
    ],
)
def test_symbols_are_set_as_the_lessons_set_them(typed, html):
    assert symbols.for_page(typed) == html


def test_a_list_shows_a_power_as_a_power():
    assert Slider("m", "m", "2^z", ("2^z", "2^10 or a^b")).describe()["texts"] == [
        "2ᶻ",
        "2¹⁰ or a^b",
    ]


def test_a_pictures_symbols_are_typeset_but_a_users_words_are_not():
    def draw(axes, _):
        axes[0].text(0, 0, "λ_init costs $5")
        axes[0].text(0, 1, "λ_init", **style.VERBATIM)

    ours, theirs = Lab("", "", dict, draw).canvas().axes[0].texts
    assert (ours.get_text(), ours.get_parse_math()) == (r"$\mathdefault{λ_{init}}$ costs \$5", True)
    assert (theirs.get_text(), theirs.get_parse_math()) == ("λ_init", False)


def test_a_store_keeps_what_was_used_last_within_its_bytes():
    store = Store(100)
    for name in "abc":
        store.put(name, name, size=40)
        store.get("a")
    store.put("d", "d", size=101)
    assert [store.get(name) for name in "abcd"] == ["a", None, "c", None]
    assert store.used == 80


def test_a_view_weighs_as_much_as_its_array():
    assert 8e6 < size_of({"part": Verdict(None, np.zeros(10**6)[:1], "", "")}) < 8.01e6


def test_a_remembered_function_runs_once():
    calls = []
    double = remember(lambda x: calls.append(x) or 2 * x)
    assert [double(1), double(2), double(1)] == [2, 4, 2]
    assert calls == [1, 2]


def test_a_reused_background_gives_the_pixels_of_a_fresh_canvas():
    used = Canvas(3, 1.5)
    for changes in ({}, {"eps": 0.4}, {"m": 6}, {"story": "ads", "m": 2}):
        data = tour.main.data(**changes)
        assert used.png(tour.main.draw, data) == Canvas(3, 1.5).png(tour.main.draw, data)


@pytest.mark.parametrize("change", [{"eps": 0.15}, {"budget": 40_000}, {"m": 3}])
def test_a_step_of_a_slider_repaints_no_background_of_the_main_lab(change, monkeypatch):
    canvas, repainted = Canvas(3), []
    canvas.png(tour.main.draw, tour.main.data())
    monkeypatch.setattr(canvas, "_paint_panel", lambda panel, _: repainted.append(panel))
    canvas.png(tour.main.draw, tour.main.data(**change))
    assert repainted == []


def test_the_envelope_keeps_the_extremes():
    series = np.zeros(10_000)
    series[[1234, 7777]] = 5, -3
    places, thinned = style.envelope(series, bins=50)
    assert (len(places), thinned.max(), thinned.min()) == (100, 5, -3)


def test_the_sweep_notices_bad_text():
    def draw(axes, _):
        axes[0].text(0.5, 0.5, "one", size=8)
        axes[0].text(0.5, 0.5, "long " * 60)

    faults = " ".join(layout_faults(Lab("bad", "", dict, draw).canvas()))
    assert all(word in faults for word in ("tiny", "clipped", "overlaps", "no x label"))


def test_a_verdict_opens_on_what_was_seen_and_credits_its_source():
    html = Verdict(False, "Needs B ≥ 9.", "Silent.", "0.9 of Opt.", "Hajiaghayi <b>").html()
    assert symbols.words_of(html).splitlines() == [
        "Seen here. 0.9 of Opt.",
        "Outside the hypothesis. Needs B ≥ 9.",
        "Hajiaghayi <b>. Silent.",
    ]


def test_latex_gets_symbols_that_its_fonts_have():
    latex = symbols.latex_of(f"<div><b>A</b> {symbols.for_page('λ_init ≥ 5% & <é>')}</div>")
    assert latex == (
        r"\textbf{A} \ensuremath{λ}\textsubscript{init} \ensuremath{≥} 5\symbol{37} "
        "\\symbol{38} <é>\\par\n"
    )


@pytest.mark.parametrize("words", ["flight 1: gjy", r"$\lambda_{init}$"])
def test_stamped_words_stand_where_matplotlib_sets_them(words):
    def ink(stamped):
        canvas = FigureCanvasAgg(figure := Figure((3, 1), 150))
        figure.text(0.2, 0.4, words, size=14, color="red")
        if stamped:
            stamp_text(canvas.get_renderer())
        canvas.draw()
        dark = 255.0 - np.asarray(canvas.buffer_rgba())[:, :, 1]
        return dark.sum(), [(dark * place).sum() / dark.sum() for place in np.indices(dark.shape)]

    (plain, plain_centre), (stamped, centre) = ink(False), ink(True)
    assert stamped == pytest.approx(plain, rel=0.03)
    assert centre == pytest.approx(plain_centre, abs=1)


@pytest.mark.parametrize(
    "looks",
    [{}, {"ha": "right", "va": "top"}, {"rotation": 90}, {"bbox": {"color": "blue", "pad": 0}}],
)
def test_a_tag_that_has_moved_stands_where_matplotlib_sets_its_text(looks):
    def ink(draw):
        canvas = Canvas(1)
        canvas.png(draw, 0.2)
        dark = 255.0 - np.asarray(Image.open(io.BytesIO(canvas.png(draw, 0.6))))[:, :, 1]
        return dark.sum(), [(dark * place).sum() / dark.sum() for place in np.indices(dark.shape)]

    def text(axes, x):
        axes[0].set_axis_off()
        axes[0].text(x, 0.5, "λ_init:\ngjy", color="red", **looks)

    def tagged(axes, x):
        axes[0].set_axis_off()
        for place in x, np.nan:
            axes[0].add_artist(
                Tag(place, 0.5, "λ_init:\ngjy", axes[0].transData, color="red", **looks)
            )

    (plain, plain_centre), (stamped, centre) = ink(text), ink(tagged)
    assert stamped == pytest.approx(plain, rel=0.05)
    assert centre == pytest.approx(plain_centre, abs=1)


def test_a_saved_drawing_has_its_tags_as_words(tmp_path):
    tour.main.canvas(budget=1000, event="a rush").save(tmp_path / "sale.svg")
    assert "<!-- flight 1: bids × 4 -->" in (tmp_path / "sale.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("looks", [{}, {"ls": ":", "lw": 1.3}, {"ls": "--", "alpha": 0.2}])
@pytest.mark.parametrize("y", [(2, 30, 5, 8), (2, 1000, np.nan, 8), (0, 0, 3, 3)])
def test_a_stroke_paints_what_a_line_does(looks, y):
    def painted(kind):
        def draw(axes, _):
            axes[0].set(yscale="log", ylim=(1, 100), xlim=(0, 2.5))
            axes[0].add_artist(kind(range(4), y, transform=axes[0].transData, color="red", **looks))

        return Canvas(1).png(draw, None)

    assert painted(Stroke) == painted(Line2D)
