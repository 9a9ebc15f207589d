"""A lab as its author and a script meet it. test_browser.py has it on a page."""

import base64
import pydoc
import subprocess
import sys

import matplotlib as mpl
import nbformat
import numpy as np
import pytest
from IPython.core.oinspect import getsource
from matplotlib import style as styles
from nbclient import NotebookClient

from expricing_lite import labs
from expricing_lite.labs import Choice, Slider, Verdict, lab, style
from expricing_lite.labs.frame import motion, page, remember, symbols
from expricing_lite.labs.frame.memory import RESULTS, size_of
from tests.labs.test_sweep import layout_faults, word_faults


@lab(presets={"Tall": {"height": 4}})
def line(
    ax,
    height=Slider("h", 1, (1, 2, 4)),
    beta=Slider("β", 1.0, (1, 2, 3)),
    shape=Choice("shape", "straight", ("straight",), takes_function=True),
    seed=0,
):
    """A line,
    from the origin.

    This paragraph is no part of the caption.
    """
    ax.plot([0, beta * height], label="λ_init")
    ax.set(xlabel="x", ylabel="y")
    return Verdict(height > 1, "<b>", "", f"It rises to {beta * height}.", top=beta * height)


def test_a_function_gives_its_lab_a_name_a_caption_and_numbers():
    assert (line.name, line.caption) == ("line", "A line, from the origin.")
    assert line.data(height=2, beta=3).top == 6


def test_a_frame_has_a_verdict_that_stays_text_and_alt_text():
    frame = page.frame_of(line, line.settings(height=2), line.canvas(height=2))
    assert "✓ Hypothesis met.</b> &lt;b&gt;" in frame["verdict"]
    assert frame["alt"] == (
        "A line, from the origin. Shown at h = 2; β = 1; shape = straight. It rises to 2."
    )


def test_help_lists_the_settings_and_two_question_marks_show_the_function():
    assert "height=1  (h: 1, 2, 4)" in pydoc.render_doc(line)
    assert "ax.plot([0, beta * height]" in getsource(line)


def test_tab_completion_finds_the_lessons_and_no_strays():
    assert {"tour", "lower_bound", "sketch", "all_labs"} <= set(dir(labs))
    assert not {"importlib", "import_module", "lazy_loader"} & set(dir(labs))


def test_a_lab_needs_a_panel():
    with pytest.raises(ValueError, match="one for each panel"):
        lab(lambda x=1: None)


def test_slow_work_pauses_where_it_yields():
    @lab
    def slow(ax):
        for step in range(4):
            yield step / 4
        return Verdict(seen="all")

    canvas = slow.begin({})
    canvas.work(0)
    canvas.work(0)
    assert (canvas.done, canvas.share_done) == (False, 0.25)
    assert slow.data().seen == "all"


def test_a_setting_that_the_lab_lacks_is_named():
    with pytest.raises(ValueError, match="no setting 'y'"):
        line.data(y=1)


@pytest.mark.parametrize(
    ("changes", "got"),
    [
        ({"height": 3.0}, 3),
        ({"height": np.int64(3)}, 3),
        ({"height": 2.0}, 2),
        ({"beta": 2.5}, 2.5),
    ],
)
def test_a_number_may_be_written_any_way_and_gets_a_notch_of_its_own(changes, got):
    settings = line.settings(**changes)
    assert (settings[min(changes)], type(settings[min(changes)])) == (got, type(got))
    wider = line.offering(settings)
    assert page.settings_at(wider, page.state_of(wider, settings)) == settings
    assert list(line.controls["height"].values) == [1, 2, 4]


@pytest.mark.parametrize(
    "changes",
    [
        {"beta": 7},
        {"beta": np.nan},
        {"beta": "2"},
        {"height": 2.5},
        {"height": len},
        {"shape": "x"},
    ],
)
def test_an_invalid_value_is_refused_by_name(changes):
    with pytest.raises(ValueError, match=f"^{min(changes)} is .*; choose one of"):
        line.settings(**changes)


def test_a_preset_moves_only_what_it_names():
    start = line.settings(shape=len, beta=3, seed=5)
    (preset,) = page.describe(line.offering(start), start)["presets"]
    assert preset["moves"] == [2, None, None, None]


def test_played_lines_reach_the_page_as_shares_of_their_panel():
    @lab
    def prices(ax):
        ax.plot((0, 1, 2), (1, 10, np.nan), gid="play", label="_price")
        ax.plot((1, 3), (10, 10), "o", gid="pin")
        ax.set(xlim=(0, 4), yscale="log", ylim=(1, 100))

    def shares(text):
        codes = np.frombuffer(base64.b64decode(text), ">u2")
        return np.where(codes, (codes - 1) / 32767 - 0.5, np.nan)

    (panel,) = motion.describe(prices.canvas().axes)
    assert (panel["span"], panel["ends"]) == ([0, 0.5], [[0, 4], [0, 2]])
    played, pinned = panel["lines"]
    assert (played["label"], played["pin"], pinned["dots"]) == ("price", False, True)
    np.testing.assert_allclose(shares(played["y"])[[0, 50, 200]], [0, 0.25, np.nan], atol=1e-4)
    np.testing.assert_allclose(shares(pinned["x"]), [0.25, 0.75], atol=1e-4)


def test_a_labs_style_and_the_users_leave_each_other_alone():
    plain = line.canvas().picture("svg")
    with styles.context(["dark_background", "ggplot", {"font.size": 30, "text.usetex": True}]):
        theirs = dict(mpl.rcParams.find_all("^(?!backend)"))
        assert line.canvas().picture("svg") == plain
        assert dict(mpl.rcParams.find_all("^(?!backend)")) == theirs


@pytest.mark.slow
def test_pyplot_inside_a_sketch_draws_on_it_and_spoils_nothing():
    cells = [
        "from expricing_lite import labs\nimport matplotlib.pyplot as plt",
        "with labs.sketch('c') as ax:\n    plt.title('mine')\nprint(ax.get_title())",
        "before = dict(plt.rcParams)",
        "with labs.sketch('c') as ax, plt.style.context('ggplot'):\n    ax.plot([0, 1])",
        "assert dict(plt.rcParams) == before\nplt.plot([0, 1]);",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    NotebookClient(notebook, kernel_name="python3").execute()
    outputs = [cell.outputs for cell in notebook.cells]
    assert [sum("image/png" in o.get("data", ()) for o in each) for each in outputs] == [
        0,
        1,
        0,
        1,
        1,
    ]
    assert outputs[1][-1].text == "mine\n"


def test_a_script_that_saves_a_lab_imports_no_widgets_and_no_solver_that_it_does_not_need():
    script = """import sys
from expricing_lite import labs
labs.tour.main.data(budget=100)
print(*{"anywidget", "ipywidgets", "cvxpy", "pandas", "matplotlib.pyplot"} & set(sys.modules))"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert done.stdout.split() == []


def test_a_list_shows_a_power_as_a_power():
    assert Slider("m", "2^z", ("2^z", "2^10 or a^b")).describe()["texts"] == ["2ᶻ", "2¹⁰ or a^b"]


def test_a_pictures_symbols_are_typeset_but_a_users_words_are_not():
    @lab
    def words(ax):
        ax.text(0, 0, "λ_init is high")
        ax.text(0, 1, "λ_init costs $5 or $6", parse_math=False)

    ours, theirs = words.canvas().axes[0].texts
    assert ours.get_text() == r"$\mathdefault{λ_{init}}$ is high"
    assert theirs.get_text() == "λ_init costs $5 or $6"


def test_a_view_weighs_as_much_as_its_array():
    assert 8e6 < size_of({"part": Verdict(first=np.zeros(10**6)[:1])}) < 8.01e6


def test_what_is_remembered_is_weighed_with_its_arguments():
    class Draw:
        def __init__(self):
            self.types = np.zeros(10**6)

    length = remember(lambda draw: len(draw.types))
    for _ in range(20):
        length(Draw())
    assert 8e7 < RESULTS.currsize <= 96 * 2**20


def test_the_sweep_notices_bad_text():
    @lab
    def bad(ax):
        ax.text(0.5, 0.5, "one", size=8)
        ax.text(0.5, 0.5, "long " * 60)

    faults = " ".join(layout_faults(bad.canvas()))
    assert all(word in faults for word in ("tiny", "clipped", "overlaps", "no x label"))
    assert len(word_faults("2.2e+02, or 1 units, or nan; but 21 units and 0.1 units")) == 3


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


def test_a_verdict_opens_on_what_was_seen_and_credits_its_source():
    lines = Verdict(False, "Needs B ≥ 9.", "Silent.", "0.9 of Opt.", "Hajiaghayi <b>").lines()
    assert [f"{head}. {text}" for _, head, text in lines] == [
        "Seen here. 0.9 of Opt.",
        "Outside the hypothesis. Needs B ≥ 9.",
        "Hajiaghayi <b>. Silent.",
    ]


def test_latex_gets_symbols_that_its_fonts_have():
    assert symbols.for_latex("λ ≥ 5% & <é>\n") == (
        "\\ensuremath{λ} \\ensuremath{≥} 5\\symbol{37} \\symbol{38} <é>\\par\n"
    )


def test_a_remembered_function_runs_once():
    calls = []
    double = remember(lambda x: calls.append(x) or 2 * x)
    assert [double(1), double(2), double(1)] == [2, 4, 2]
    assert calls == [1, 2]


def test_the_envelope_keeps_the_extremes():
    series = np.zeros(10_000)
    series[[1234, 7777]] = 5, -3
    places, thinned = style.envelope(series, bins=50)
    assert (len(places), thinned.max(), thinned.min()) == (100, 5, -3)
