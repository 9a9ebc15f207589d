"""`assign`, and its problem sets under nbgrader's own commands.

A template finds its expected answers by one method, and its model answers use another.
"""

import csv
import json
import re
import subprocess
import sys

import nbformat
import pytest

from expricing_lite import cli
from tests.handins import LAST_YEAR, SEED, files_of, nbgrader

# For each set: the points that tests give, and the points in all.
POINTS = {"ps1": (30, 50), "ps2": (30, 50), "ps3": (28, 50), "ps4": (38, 60)}


@pytest.fixture(autouse=True)
def draw_each_seed_once(monkeypatch):
    monkeypatch.setattr(cli, "course_files", files_of)


def model(name, seed=SEED):
    return nbformat.reads(files_of(seed)[f"source/{name}/{name}.ipynb"].decode(), 4)


def assign(folder, seed=SEED):
    return cli.main(["assign", str(folder), "--seed", str(seed)])


def answers(notebook):
    return {cell.id: cell.source for cell in notebook.cells if cell.metadata.nbgrader.solution}


def test_the_same_seed_gives_the_same_files_in_another_process(tmp_path):
    code = "from expricing_lite.cli import main; main()"
    subprocess.run([sys.executable, "-c", code, "assign", tmp_path, f"--seed={SEED}"], check=True)
    written = (path for path in tmp_path.rglob("*") if path.is_file())
    assert {p.relative_to(tmp_path).as_posix(): p.read_bytes() for p in written} == files_of(SEED)


def test_an_instructors_files_are_kept_and_a_short_seed_is_called_out(tmp_path, capsys):
    (tmp_path / "nbgrader_config.py").write_text("mine", encoding="utf-8")
    assert assign(tmp_path) == 0
    assert "by trial" not in capsys.readouterr().out
    (tmp_path / "source/ps2/ps2.ipynb").unlink()
    assert assign(tmp_path, LAST_YEAR) == 0
    said = capsys.readouterr().out
    assert "by trial" in said
    assert "ps1.ipynb: kept, though it is NOT what this seed gives" in said
    assert (tmp_path / "nbgrader_config.py").read_text(encoding="utf-8") == "mine"
    for name, seed in [("source/ps1/ps1.ipynb", SEED), ("source/ps2/ps2.ipynb", LAST_YEAR)]:
        assert (tmp_path / name).read_bytes() == files_of(seed)[name]


def test_without_nbgrader_it_says_what_to_install(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "nbgrader", None)
    assert assign(tmp_path / "course") == 1
    assert "[grading]" in capsys.readouterr().err
    assert not (tmp_path / "course").exists()


@pytest.mark.parametrize("name", POINTS)
def test_a_set_states_the_points_that_it_gives(name):
    notebook = model(name)
    nbformat.validate(notebook)
    given, stated, problem = {}, {}, None
    for cell in notebook.cells:
        if heading := re.match(r"## (\d)\. .* \((\d+) points\)", cell.source):
            problem = heading[1]
            stated[problem], given[problem] = int(heading[2]), 0
        if cell.metadata.nbgrader.grade:
            given[problem] += cell.metadata.nbgrader.points
            assert ("Rubric" if cell.cell_type == "markdown" else "HIDDEN TESTS") in cell.source
    table = re.findall(r"\| (\d)\. .* \| (\d+) \|", notebook.cells[0].source)
    assert given == stated == {problem: int(points) for problem, points in table}
    assert f"**{POINTS[name][1]}**" in notebook.cells[0].source
    assert sum(given.values()) == POINTS[name][1]


def passes(name, test, change=("", "")):
    """Whether one test passes the model answers, with a piece of them changed."""
    scope, cells = {}, [cell for cell in model(name).cells if cell.cell_type == "code"]
    assert any(change[0] in cell.source for cell in cells if cell.metadata.nbgrader.solution)
    for cell in cells:
        if cell.id == test:
            try:
                exec(cell.source, scope)
            except AssertionError:
                return False
            return True
        if not cell.metadata.nbgrader.grade:
            exec(cell.source.replace(*change), scope)


@pytest.mark.parametrize(
    ("name", "test", "right", "wrong"),
    [
        ("ps1", "p1b", "came[:seats]", "came[: seats + 1]"),
        ("ps1", "p1c", "(values >= lowest))", "(values >= lowest)[::-1])"),
        ("ps1", "p1d", "reversed(buyers)", "buyers"),
        ("ps1", "p2-open", "if i % ", "if 0 % "),
        ("ps1", "p2-open", "excess -= plan[i]", "excess -= plan[i] * (choices[i] >= 0)"),
        ("ps1", "p2-closed", "excess.max() >=", "excess.max() >"),
        ("ps1", "p2-closed", "excess.max() >=", "excess[0] >="),
        ("ps1", "p2-closed", "utility.max() > 0", "utility.max() >= 0"),
        ("ps1", "p2-closed", "utility.argmax()", "2 - utility[::-1].argmax()"),
        ("ps2", "p1b-short", "(0, (0,) * ", "(0, (0,) + (0,) * "),
        ("ps2", "p3a", "low = math.ceil", "low = math.floor"),
        ("ps2", "p4a", "excess >= ", "excess > "),
        ("ps2", "p4b", "raises=True", "raises=False"),
        ("ps2", "p4b", "np.minimum(refused, price + after_sale)", "price + after_sale"),
        ("ps3", "p1c", "law[4 * stock :]", "law[4 * stock + 1 :]"),
        (
            "ps3",
            "p2-any",
            "hypergeom.pmf(dealt, n, above, n // parts)",
            "binom.pmf(dealt, n // parts, above / n)",
        ),
        ("ps3", "p4a", "many + rank)", "many + rank - 1)"),
        ("ps4", "p1", "safe[over] = 0", "pass"),
        ("ps4", "p3b", ".min(axis=0) @", ".mean(axis=0) @"),
    ],
)
def test_a_plausible_slip_loses_its_marks(name, test, right, wrong):
    assert passes(name, test)
    assert not passes(name, test, (right, wrong))


def hand_out(course, names, seed=SEED):
    assert assign(course, seed) == 0
    done = nbgrader(course, "generate_assignment", names)
    assert done.returncode == 0, done.stderr


def hand_in(course, student, name, written):
    notebook = nbformat.read(course / "release" / name / f"{name}.ipynb", 4)
    for cell in notebook.cells:
        cell.source = written.get(cell.id, cell.source)
    folder = course / "submitted" / student / name
    folder.mkdir(parents=True)
    nbformat.write(notebook, folder / f"{name}.ipynb")


def marks(course):
    assert nbgrader(course, "export").returncode == 0
    with (course / "grades.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert all(float(row["max_score"]) == POINTS[row["assignment"]][1] for row in rows)
    return {(row["assignment"], row["student_id"]): float(row["score"]) for row in rows}


def check_nothing_leaks(handout, source):
    assert list(handout.parent.iterdir()) == [handout]
    text = "\n".join(cell.source for cell in nbformat.read(handout, 4).cells)
    assert not re.search(r"SOLUTION|HIDDEN|Rubric|Model answer|drawn\.|KEY|isclose", text)
    assert str(SEED) not in handout.read_text(encoding="utf-8")
    for cell in source.cells:
        # Expected answers and the seeds of hidden cases are the long numbers in the tests.
        hidden = cell.source.partition("BEGIN HIDDEN TESTS")[2]
        assert not [number for number in re.findall(r"[\d.]{8,}", hidden) if number in text]
    assert not any(cell.get("outputs") for cell in json.loads(handout.read_bytes())["cells"])


# Answer cells that one student gets right, and what they earn.
PARTLY = {
    "ps1": (["p1-answer"], 16),
    "ps2": (["p1b-answer", "p4a-answer"], 13),
    "ps3": (["p2-answer", "p4-answer"], 18),
    "ps4": (["p3b-answer"], 6),
}


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "other"), [(SEED, LAST_YEAR), (LAST_YEAR, SEED)], ids="ab")
def test_from_a_seed_to_a_table_of_marks(tmp_path, seed, other):
    hand_out(tmp_path, "ps*", seed)
    due = {}
    for name, (cells, earned) in PARTLY.items():
        check_nothing_leaks(tmp_path / "release" / name / f"{name}.ipynb", model(name, seed))
        right = answers(model(name, seed))
        students = {
            "model": (right, POINTS[name][0]),
            "untouched": ({}, 0),
            "partly": ({cell: right[cell] for cell in cells}, earned),
            "stale": (answers(model(name, other)), 0),
        }
        if seed != SEED:  # what these two show does not depend on the numbers
            del students["untouched"], students["partly"]
        for student, (written, points) in students.items():
            due[name, student] = points
            hand_in(tmp_path, student, name, written)
    done = nbgrader(tmp_path, "autograde", "ps*")
    assert done.returncode == 0, done.stderr
    assert "has changed" not in done.stderr
    assert marks(tmp_path) == due


@pytest.mark.slow
def test_a_hang_or_a_crash_stops_nobody_else_and_a_warning_costs_nothing(tmp_path):
    hand_out(tmp_path, "ps1")
    right = answers(model("ps1"))
    noisy = right["p2-answer"].replace("    # BEGIN SOLUTION", "    np.log(0)")
    hand_in(tmp_path, "a-crashes", "ps1", {**right, "p1-answer": "import os; os._exit(1)"})
    hand_in(tmp_path, "b-hangs", "ps1", {**right, "p1-answer": "while True: pass"})
    hand_in(tmp_path, "c-garbled", "ps1", {})
    (tmp_path / "submitted/c-garbled/ps1/ps1.ipynb").write_text("{", encoding="utf-8")
    hand_in(tmp_path, "d-warns", "ps1", {**right, "p2-answer": noisy})
    done = nbgrader(tmp_path, "autograde", "ps1", "--Execute.timeout=10")
    assert "for student 'c-garbled'" in done.stderr
    due = {"a-crashes": 14, "b-hangs": 14, "c-garbled": 0, "d-warns": 30}
    assert marks(tmp_path) == {("ps1", student): points for student, points in due.items()}


@pytest.mark.slow
def test_a_middling_seller_gets_some_of_the_projects_marks(tmp_path):
    hand_out(tmp_path, "ps4")
    # It keeps last season's first plan, and never learns the new fares.
    seller = answers(model("ps4"))["p4-answer"].replace("if self.handled <", "if False and 0 <")
    hand_in(tmp_path, "middling", "ps4", {"p4-answer": seller})
    assert nbgrader(tmp_path, "autograde", "ps4").returncode == 0
    marked = nbformat.read(tmp_path / "autograded/middling/ps4/ps4.ipynb", 4)
    table = next(cell for cell in marked.cells if cell.id == "p4").outputs[0].text
    yours, low, high = (
        float(re.search(rf"{name}.*?(0\.\d+)", table)[1]) for name in ("your", "fixed", "tuned")
    )
    assert low < yours < high
    due = 20 * (yours - low) / (high - low)
    assert marks(tmp_path) == {("ps4", "middling"): pytest.approx(due, abs=0.2)}
