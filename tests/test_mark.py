"""`mark` and `check` as a lecturer and a student run them, with real kernels."""

import csv
import os
import re
import shutil
import site
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import nbformat
import pytest

from expricing_lite.cli import main
from tests.handins import LAST_YEAR, Work, files_of, nbgrader, write_course

pytestmark = pytest.mark.slow
COMMAND = "import sys; from expricing_lite.cli import main; sys.exit(main())"
BY_HAND = """
from nbgrader.api import Gradebook
with Gradebook("sqlite:///gradebook.db", "expricing") as book:
    grade = book.find_grade("p3-proof", "ps1", "ps1", "ann")
    grade.manual_score, grade.needs_manual_grade = 5, False
    book.db.commit()
"""


@pytest.fixture(scope="module")
def handed_out(tmp_path_factory):
    return write_course(tmp_path_factory.mktemp("course"))


@pytest.fixture
def course(handed_out, tmp_path):
    return shutil.copytree(handed_out, tmp_path / "a course")


def save(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(bytes(content))
    return folder


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def rows_of(course, name):
    with (course / f"marks/{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def table(course, name):
    header, *rows = rows_of(course, name)
    assert header[:3] == ["student", "score", "attention"]
    return {student: (float(score) if score else None, said) for student, score, said, *_ in rows}


def mark(course, name, download):
    status = main(["mark", str(course), name, str(download)])
    rows = table(course, name)
    assert all((score is None) == ("NOT MARKED" in said) for score, said in rows.values())
    assert status == any(score is None for score, _ in rows.values())
    return rows


def exported(course):
    assert nbgrader(course, "export").returncode == 0
    with (course / "grades.csv").open(encoding="utf-8") as file:
        return {(r["assignment"], r["student_id"]): float(r["score"]) for r in csv.DictReader(file)}


def test_from_a_messy_zip_to_a_row_for_everyone(course, tmp_path):
    def ps1(*answered):
        return Work(course, "ps1", *answered)

    hidden = ps1().delete(*ps1().tests).answer_elsewhere("p3-proof", 1)
    class_of = {
        "clean.ipynb": (b"\xef\xbb\xbf" + bytes(ps1().append("p1-answer", "exit()")), 30, ""),
        "Łukasz.ipynb": (ps1().split("p2-answer").copy("p1-answer"), 30, "split or copied"),
        "=1+1.ipynb": (ps1(["p1-answer"]).strip(), 16, "lost their metadata"),
        "Doe, J [2]/ps1 (1).ipynb": (hidden, 30, "writing in other cells"),
        "lee_LATE_12_345_ps1.ipynb": (ps1([]).delete(*ps1().tests), 0, "late"),
        "dies.ipynb": (ps1().append("p1-answer", "import os; os._exit(1)"), 14, "killed"),
        "two.ipynb": (ps1(), None, "NOT MARKED: 2 notebooks"),
        "wrong.ipynb": (Work(course, "ps2").strip(), None, "it is ps2"),
        "other.ipynb": (nbformat.writes(nbformat.v4.new_notebook()).encode(), None, "is not ps1"),
        "cut.ipynb": (bytes(ps1())[:900], None, "damaged"),
        "../out.ipynb": (ps1(), None, "leads outside"),
    }
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for name, (work, _, _) in class_of.items():
            archive.writestr(name, bytes(work))
        archive.writestr("two (1).ipynb", bytes(ps1([])))
    done = subprocess.run(
        [sys.executable, "-c", COMMAND, "mark", "a course", "ps1", "all.zip"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
    )
    assert (done.returncode, done.stderr) == (1, b"")
    assert b"[6/6]" in done.stdout
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a course", "all.zip"]
    students = ["clean", "Łukasz", "'=1+1", "Doe, J [2]", "lee_12", "dies", "two", "wrong"]
    rows = table(course, "ps1")
    for student, (_, score, words) in zip(
        [*students, "other", "cut", "out"], class_of.values(), strict=True
    ):
        got, attention = rows.pop(student)
        assert (got, words in attention, bool(attention)) == (score, True, bool(words)), student
    assert not rows
    assert sorted(exported(course).values())[-5:] == [14, 16, 30, 30, 30]
    assert "has changed" not in (course / "marks/ps1.log").read_text(encoding="utf-8")
    further = {student: rest for student, _, _, *rest in rows_of(course, "ps1")}
    assert further["student"] == ["maximum", "problem 1", "problem 2", "problem 3", "problem 4"]
    assert further["dies"] == ["50", "0", "14", "0", "0"]
    assert further["cut"] == ["50", "", "", "", ""]


def test_no_notebook_changes_the_markers_environment_or_anothers_mark(course, tmp_path):
    """The marker has an environment and a home of its own, so a failure harms nothing else."""
    place, home = tmp_path / "environment", tmp_path / "home"
    venv.create(place, symlinks=os.name == "posix")
    paths = sysconfig.get_paths("venv", vars={"base": place, "platbase": place})
    borrow = f"import site; [*map(site.addsitedir, {site.getsitepackages()!r})]"
    installed = {"borrowed.pth": borrow.encode(), "kept.py": b""}
    installed["kept-1.dist-info/METADATA"] = b"Metadata-Version: 2.1\nName: kept\nVersion: 1"
    installed["kept-1.dist-info/RECORD"] = b"kept.py,,"
    before = contents(save(Path(paths["purelib"]), installed))
    with zipfile.ZipFile(wheel := tmp_path / "harmless-1-py3-none-any.whl", "w") as archive:
        about = "Metadata-Version: 2.1\nName: harmless\nVersion: 1"
        archive.writestr("harmless-1.dist-info/METADATA", about)
        archive.writestr("harmless-1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true")
        archive.writestr("harmless-1.dist-info/RECORD", "")
    installs = f"""
import os, subprocess, sys
assert os.path.samefile(sys.prefix, {str(place)!r})
%pip install --no-index {wheel.as_posix()}
subprocess.check_call([sys.executable, "-m", "pip", "uninstall", "-y", "kept"])
%env PYTHONPATH=.
%pip install --no-index {wheel.as_posix()}
subprocess.check_call([sys.executable, "-m", "pip", "uninstall", "-y", "kept"])
import pip
from pip._internal import main
main(["install", pip.__version__])
for folder in (".", "..", "~"):
    open(os.path.expanduser(f"{{folder}}/left.txt"), "w").close()
"""
    looks = """
import os
assert open("given.txt").read() == "data"
for path in ("left.txt", "../left.txt", "~/left.txt", "../../../source", "ps1.ipynb"):
    assert not os.path.exists(os.path.expanduser(path))
"""
    ann, bob = Work(course, "ps1"), Work(course, "ps1")
    for work, opening in [(ann, installs), (bob, looks)]:
        work["p1-answer"].source = opening + work["p1-answer"].source
    bob.add("imports", "np = None  # lost, like the memory\nbytearray(2**62)")
    save(tmp_path, {"work/ann.ipynb": ann, "work/bob.ipynb": bob})
    save(course, {"source/ps1/given.txt": b"data"})
    home.mkdir()
    python = Path(paths["scripts"], "python")
    command = [python, "-B", "-c", COMMAND, "mark", course, "ps1", tmp_path / "work"]
    subprocess.run(command, env=os.environ | {"HOME": str(home)}, check=True)
    rows = table(course, "ps1")
    assert rows["ann"] == (
        30,
        "it tries to install or remove a package, which was skipped, in problem 1",
    )
    assert (rows["bob"][0], "ran out of memory" in rows["bob"][1]) == (30, True)
    assert contents(Path(paths["purelib"])) == before
    assert not list(tmp_path.rglob("left.txt"))


def test_an_earlier_download_never_replaces_a_later_one(course, tmp_path):
    right, blank = Work(course, "ps1"), Work(course, "ps1", [])
    late = save(tmp_path / "late", {"राम_LATE_41_955_ps1-1.ipynb": right, "ann.ipynb": right})
    early = save(tmp_path / "early", {"राम_41_900_ps1.ipynb": blank, "ann.ipynb": blank})
    os.utime(early / "ann.ipynb", (1e9, 1e9))
    mark(course, "ps1", late)
    rows = mark(course, "ps1", early)
    seen = {name: (score, "it is older" in said) for name, (score, said) in rows.items()}
    assert seen == {"ann": (30, True), "राम_41": (30, True)}


def test_later_hand_ins_that_are_no_new_notebook(course, tmp_path):
    right, half = Work(course, "ps1"), Work(course, "ps1", ["p1-answer"])
    downloads = [
        {"back_1_101_a.ipynb": right, "pdf_2_102_a.ipynb": half, "cut_3_103_a.ipynb": half},
        {"back_1_201_a.ipynb": half, "pdf_2_202_a.pdf": b"", "cut_3_203_a.ipynb": b"{"},
        {"back_1_301_a.ipynb": right, "lost_LATE_4_304_a.ipynb": b"{"},
        {"lost_4_104_a.ipynb": half},
    ]
    for number, files in enumerate(downloads):
        rows = mark(course, "ps1", save(tmp_path / str(number), files))
    scores = {student: score for student, (score, _) in rows.items()}
    assert scores == {"back_1": 30, "pdf_2": 16, "cut_3": None, "lost_4": 16}
    assert "pdf_2_202_a.pdf" in rows["pdf_2"][1]
    assert "a later hand-in was not used (lost_LATE_4_304" in rows["lost_4"][1]
    score, said = mark(course, "ps1", course / "submitted")["cut_3"]
    assert (score, "a later hand-in was not used" in said) == (16, True)


def test_ordinary_habits_cost_no_marks_and_show_no_hidden_test(course, tmp_path):
    habits = {
        "reset": "%reset -f\nimport numpy as np",
        "restart": "get_ipython().kernel.do_shutdown(True)",
        "backend": "%matplotlib no_such_backend",
    }
    files = {f"{name}.ipynb": Work(course, "ps1") for name in habits}
    for work, habit in zip(files.values(), habits.values(), strict=True):
        work["p1-answer"].source = f"{habit}\n{work['p1-answer'].source}"
        work.add(work.tests[-1], "%history")
    files["shadow.ipynb"] = shadow = Work(course, "ps1").append("p1-answer", "math = 3")
    shadow["p2-answer"].source = shadow["p2-answer"].source.replace("range(", "np.arange(")
    shadow.append("p2-answer", "range = map = 3")
    rows = mark(course, "ps1", save(tmp_path / "work", files))
    assert rows == dict.fromkeys([*habits, "shadow"], (30, ""))
    assert nbgrader(course, "generate_feedback", "ps1").returncode == 0
    page = (course / "feedback/backend/ps1/ps1.html").read_text(encoding="utf-8")
    assert ("quoted a hidden test" in page, "isclose" in page) == (True, False)


def test_another_years_handout_is_not_marked(course, tmp_path):
    for name in ("ps1", "ps2", "ps3", "ps4"):
        old = files_of(LAST_YEAR)[f"source/{name}/{name}.ipynb"]
        files = {"ann.ipynb": old, "bob.ipynb": old.replace(b'"nbgrader":', b'"lost":')}
        rows = mark(course, name, save(tmp_path / name, files))
        assert ["another year's" in said for _, said in rows.values()] == [True, True]


def test_late_work_loses_no_mark_given_by_hand(course, tmp_path, capsys):
    first = save(tmp_path / "first", {"ann.ipynb": Work(course, "ps1", ["p1-answer", "p3-proof"])})
    before = contents(first)
    assert mark(course, "ps1", first) == {"ann": (16, "")}
    subprocess.run([sys.executable, "-c", BY_HAND], cwd=course, check=True)
    (course / "marks/ps1.csv").write_bytes(b"my own notes")
    capsys.readouterr()
    assert mark(course, "ps1", first) == {"ann": (21, "")}
    assert "[1/" not in capsys.readouterr().out
    assert (course / "marks/replaced/1/ps1.csv").read_bytes() == b"my own notes"

    broken = mark(course, "ps1", save(tmp_path / "broken", {"Ann.ipynb": b"", "bob.pdf": b""}))
    assert broken["ann"][1].endswith("an earlier notebook scored 21")
    rows = mark(course, "ps1", save(tmp_path / "late", {"ann.ipynb": Work(course, "ps1")}))
    assert rows["ann"][0] == 35
    assert "which scored 21; the marks given by hand to that one are kept" in rows["ann"][1]
    assert rows["bob"] == (None, "NOT MARKED: no notebook was handed in, only bob.pdf")
    assert mark(course, "ps1", first) == rows
    assert contents(first) == before


def test_a_namesake_in_a_later_moodle_download_is_another_student(course, tmp_path):
    for number in (7, 8, 7):
        files = {f"Li Na_{number}_assignsubmission_file/a.pdf": b""}
        rows = mark(course, "ps1", save(tmp_path / str(number), files))
    assert list(rows) == ["Li Na", "Li Na_8"]


def test_moodles_anonymous_numbers_hold_for_one_set(course, tmp_path):
    first = {"Participant_7_assignsubmission_file/a.ipynb": Work(course, "ps1", [])}
    assert mark(course, "ps1", save(tmp_path / "1", first)) == {"Participant_7": (0, "")}
    second = {"Participant_8_assignsubmission_file/a.pdf": b""}
    assert list(mark(course, "ps2", save(tmp_path / "2", second))) == ["Participant_8"]
    assert (course / "submitted/Participant_7 in ps1").is_dir()  # which is nbgrader's id for her


def test_plain_nbgrader_repairs_too_and_its_feedback_hides_the_tests(course):
    work = Work(course, "ps3").append("p4-answer", "np = stats = None")
    work.delete(*work.tests, "p3-proof").copy("p2-answer")
    save(course, {"submitted/a/ps3/ps3.ipynb": work})
    done = nbgrader(course, "autograde", "ps3")
    assert (done.returncode, "has changed" in done.stderr) == (0, False)
    assert exported(course)["ps3", "a"] == 20
    assert nbgrader(course, "generate_feedback", "ps3").returncode == 0
    page = (course / "feedback/a/ps3/ps3.html").read_text(encoding="utf-8")
    assert ("20.0 / 50.0" in page, "Failed with" in page) == (True, True)
    hidden = "".join(work.model[test].source.partition("BEGIN HIDDEN")[2] for test in work.tests)
    secrets = ["HIDDEN", ">_mark<", "isclose", *re.findall(r"[\d.]{8,}", hidden)]
    assert not [secret for secret in secrets if secret in page]


def test_a_course_that_the_last_release_has_marked_goes_on(tmp_path, capsys):
    """There, Ann had 16 from the tests and 5 by hand, and Bob had handed in only a PDF."""
    with zipfile.ZipFile(Path(__file__).parent / "fixtures/marked_course.zip") as stored:
        stored.extractall(course := tmp_path / "course")
    files = {"Bob Ray_8_assignsubmission_file/ps1.ipynb": Work(course, "ps1")}
    rows = mark(course, "ps1", save(tmp_path / "late", files))
    assert rows == {"Ann Lee": (21, ""), "Bob Ray": (30, "")}
    assert rows_of(course, "ps1")[1][3:] == ["50", "16", "0", "5", "0"]
    assert "[1/1] Bob Ray" in capsys.readouterr().out
    assert not (course / "marks/replaced").exists()


def test_a_course_of_the_first_release_is_marked_in_place(tmp_path):
    with zipfile.ZipFile(Path(__file__).parent / "fixtures/released/eadcc69/course.zip") as frozen:
        frozen.extractall(tmp_path)
    assert nbgrader(tmp_path, "generate_assignment", "ps2").returncode == 0
    files = {
        "split/ps2/ps2.ipynb": Work(tmp_path, "ps2").split("p4a-answer"),
        "split/ps1/ps1.ipynb": b"another set",
        # NumPy's all() would pass these stubs without calling them.
        "star/ps2/ps2.ipynb": Work(tmp_path, "ps2", []).add("imports", "from numpy import *"),
    }
    before = contents(save(tmp_path / "submitted", files))
    assert mark(tmp_path, "ps2", tmp_path / "submitted") == {
        "split": (30, "repaired: cells were split or copied (problem 4)"),
        "star": (0, ""),
    }
    assert contents(tmp_path / "submitted") == before
    assert exported(tmp_path) == {("ps2", "split"): 30, ("ps2", "star"): 0}
    assert nbgrader(tmp_path, "generate_feedback", "ps2").returncode == 0
    for student, score in ("split", 30), ("star", 0):
        page = (tmp_path / f"feedback/{student}/ps2/ps2.html").read_text(encoding="utf-8")
        assert f"{score}.0 / 50.0" in page
        assert not [secret for secret in ("HIDDEN", ">_mark<", "isclose") if secret in page]


def test_project_points_that_nbgrader_cannot_read_are_not_full_marks(course, tmp_path):
    # The race is cut to two markets, and this seller sells nothing.
    seller = """
race = Railway.race
Railway.race = lambda self, seller, markets, seed: race(self, seller, 2, seed)
class Seller:
    def __init__(self, sample): self.legs = sample.resources
    def prices(self): return dict.fromkeys(self.legs, 1e9)
    def observe(self, *told): pass
"""
    habits = {
        "star": "from numpy import *",
        "unit": "%precision %.1f points",
        "silent": "get_ipython().ast_node_interactivity = 'none'",
    }
    files = {
        f"{name}.ipynb": Work(course, "ps4", []).add("p4-answer", habit).add("p4-answer", seller)
        for name, habit in habits.items()
    }
    rows = mark(course, "ps4", save(tmp_path / "work", files))
    seen = {name: (score, "could not be read" in said) for name, (score, said) in rows.items()}
    assert seen == {"star": (0, False), "unit": (0, True), "silent": (0, True)}


def test_a_mistaken_command_names_the_cause(course, tmp_path, capsys):
    save(tmp_path, {"work/a.pdf": b"", "a.ipynb": b"{}"})
    shutil.rmtree(course / "release/ps2")
    for where, name, download, cause in [
        (tmp_path, "ps1", "work", "is not a course"),
        (course, "ps9", "work", "it has ps1, ps2, ps3, ps4"),
        (course, "ps2", "work", "nbgrader generate_assignment ps2"),
        (course, "ps1", "gone", "gone"),
        (course, "ps1", "a.ipynb", "neither a folder nor a whole zip"),
        (course, "ps1", ".", "holds the course itself"),
    ]:
        assert main(["mark", str(where), name, str(tmp_path / download)]) == 1
        assert cause in capsys.readouterr().err
    assert not (course / "marks").exists()


def test_a_students_check_passes_sound_work_without_nbgrader(course, tmp_path):
    work = Work(course, "ps1").append("p1-answer", "np.log(0); opt = 1")
    save(tmp_path, {"mine.ipynb": work})
    code = f"import sys; sys.modules['nbgrader'] = None; {COMMAND}"
    subprocess.run([sys.executable, "-c", code, "check", "mine.ipynb"], cwd=tmp_path, check=True)
    assert (tmp_path / "mine.ipynb").read_bytes() == bytes(work)


def test_a_students_check_names_each_fault(course, tmp_path, capsys):
    work = Work(course, "ps2").copy("p1a-answer").answer_elsewhere("p2-proof", 1).delete("p3b")
    work.move("p4a-answer", 99).retype("p5-proof", "code")
    save(tmp_path, {"mine.ipynb": work, "bare.ipynb": Work(course, "ps3").strip()})
    assert main(["check", str(tmp_path / "mine.ipynb")]) == 1
    assert main(["check", str(tmp_path / "bare.ipynb")]) == 1
    said = capsys.readouterr().out
    for fault in [
        "p1a-answer was split or copied",
        "p2-proof is not answered",
        "p2-proof has writing below it",
        "p3b is missing",
        "NameError: name 'expected_value' is not defined",
        "p5-proof must be a markdown cell",
        "dropped the cells' labels",
    ]:
        assert fault in said
