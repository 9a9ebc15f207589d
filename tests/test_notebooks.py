"""What the saved notebooks must be like. nbval checks that they still run and print the same."""

import copy
import json
import re
from itertools import pairwise, takewhile
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from expricing_lite.labs import all_labs
from expricing_lite.saving import WIDGET_VIEW
from tools import decks
from tools.reruns import changed_on_rerun
from tools.scripts.refresh_notebooks import clean

ROOT = Path(__file__).parents[1]
LESSONS = sorted((ROOT / "notebooks").glob("*.ipynb"))
EVERY = LESSONS + sorted((ROOT / "notebooks" / "solutions").glob("*.ipynb"))
PICTURED = [path for path in LESSONS if path.name[:2] in ["02", "03", "04", "05", "06", "07", "10"]]
ANSWER = re.compile(r"<details>\s*<summary>Answer</summary>.*</details>", re.S)
LECTURE_MINUTES = 75
STATEMENTS = {
    "01": "2.1",
    "02": "2.2",
    "03": "2.6 2.7",
    "04": "2.5",
    "05": "2.3 2.4",
    "06": "3.1 3.2 3.3 3.4 3.5 3.6",
    "07": "1.1 3.7 3.8",
    "08": "4.1 4.2 4.3 4.4 4.5 4.6",
    "09": "1.2 5.1",
    "10": "C.1 C.2 C.3 C.4 C.5",
    "12": "A.1 A.2 A.3",
    "13": "13.1 13.2 13.3",
}


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: str(path.relative_to(ROOT)))


def cells(path, kind):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def deck(path):
    return decks.slides_of(nbformat.read(path, 4).cells)


def prose(path):
    if path.suffix == ".md":
        return path.read_text(encoding="utf-8")
    return "\n\n".join(cell.source for cell in cells(path, "markdown"))


def printed(path):
    outputs = [output for cell in cells(path, "code") for output in cell.outputs]
    return "\n".join(out.get("text") or out.data.get("text/plain", "") for out in outputs)


@each(EVERY)
def test_a_notebook_is_saved_run_and_clean(path):
    notebook = nbformat.read(path, 4)
    cleaned = copy.deepcopy(notebook)
    clean(cleaned)
    assert cleaned == notebook, "run `make notebooks`"
    assert WIDGET_VIEW not in json.dumps(notebook)
    code = cells(path, "code")
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert not re.search(r"site-packages|/home/|/tmp/|/Users/|[A-Z]:\\|Warning", printed(path))
    assert str(ROOT) not in printed(path)
    for cell in code:
        assert all(o.output_type != "error" and o.get("name") != "stderr" for o in cell.outputs)
        pictures = [o for o in cell.outputs if "image/png" in o.get("data", {})]
        assert len(pictures) >= cell.source.count(".show(")
        assert all(picture.metadata["image/png"]["alt"] for picture in pictures)


def test_cleaning_folds_hidden_code_and_keeps_attachments():
    drawing = {"a.png": {"image/png": "AAAA"}}
    notebook = new_notebook(
        cells=[
            new_markdown_cell("![a](attachment:a.png)", attachments=drawing),
            new_code_cell("draw()", metadata={"tags": ["hide-input"]}),
            new_code_cell("1 + 1", metadata={"jupyter": {"source_hidden": True}}),
        ]
    )
    clean(notebook)
    assert notebook.cells[0].attachments == drawing
    folds = [cell.metadata.get("jupyter") for cell in notebook.cells]
    assert folds == [None, {"source_hidden": True}, None]


@each([*EVERY, ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("figures/*.md")])
def test_links_lead_somewhere(path):
    text = re.sub(r"\$\$.*?\$\$|\$.*?\$|`.*?`", "", prose(path), flags=re.S)
    for target in re.findall(r"\]\((?!https?:|attachment:)([^)#]+)", text):
        assert (path.parent / target).exists(), target
        if path.suffix == ".ipynb":  # a student's copy has the lessons and nothing else
            assert (path.parent / target).resolve() in LESSONS, target


@each(LESSONS[1:])
def test_a_lesson_has_its_statements_exercises_and_solutions(path):
    headings = " ".join(re.findall(r"^#+ .*", prose(path), flags=re.M))
    assert all(number in headings for number in STATEMENTS.get(path.name[:2], "").split())
    solutions = path.parent / "solutions" / path.name
    asked, worked = (re.findall(r"^#+ Exercise (\d+)", prose(p), re.M) for p in (path, solutions))
    assert len(asked) >= 3
    assert worked == asked
    assert printed(solutions).count("✓ Correct") >= printed(path).count("○ No answer yet") > 0
    assert "✓ Correct" not in printed(path)
    assert not re.search("○ No answer|✗ Not yet", printed(solutions))


@pytest.mark.slow
@each(LESSONS)
def test_any_cell_gives_the_same_output_when_it_is_run_again(path):
    assert changed_on_rerun(path) == []


def test_the_list_of_statements_has_all_32_and_each_has_its_heading():
    rows = re.findall(r"(?m)^\| \[(.+?)\]\((.+?)\)", prose(ROOT / "docs" / "statements.md"))
    assert len(dict(rows)) == 32
    for statement, target in rows:
        assert re.search(rf"(?m)^#+ {statement}:", prose(ROOT / "docs" / target)), statement


def test_every_lab_is_in_a_lesson():
    outputs = [out for path in EVERY for cell in cells(path, "code") for out in cell.outputs]
    shown = {output.get("metadata", {}).get("lab") for output in outputs}
    code = "".join(cell.source for path in EVERY for cell in cells(path, "code"))
    unshown = [name for name, lab in all_labs().items() if lab.name not in shown]
    assert [name for name in unshown if f"{name}.picture(" not in code] == []


def dictionary_rows(text):
    tables = re.findall(r"^\| Here \| In the paper \| Meaning \|\n.*\n((?:\|.*\n?)+)", text, re.M)
    return {row for table in tables for row in table.splitlines()}


@each([path for path in LESSONS if path.name[:2] in STATEMENTS])
def test_a_lesson_with_proofs_leads_into_the_paper(path):
    (reading,) = re.findall(r"^## Now read the paper$(.*)^## Exercises$", prose(path), re.M | re.S)
    assert reading.count("<summary>Answer</summary>") in (2, 3)
    assert dictionary_rows(reading)


def test_the_lessons_share_one_dictionary():
    rows = dictionary_rows(prose(ROOT / "docs" / "dictionary.md"))
    assert rows == set().union(*(dictionary_rows(prose(path)) for path in LESSONS))
    assert len({row.split(" | ")[0] for row in rows}) == len(rows)


def test_every_citation_is_in_the_bibliography():
    keys = set(re.findall(r"^- \*\*(.+?)\*\*", prose(LESSONS[14]).split("## References")[1], re.M))
    cited = set(re.findall(r"\[([^][]+)\]\([^)]*#References\)", "".join(map(prose, EVERY))))
    assert cited
    assert {key for key in cited if re.search(r"\d{4}", key)} <= keys


@each(LESSONS)
def test_the_first_note_adds_up_both_routes(path):
    slides = deck(path)
    assert all(slide.minutes > 0 for slide in slides if slide.notes or slide.optional)
    full, short = decks.minutes(slides), decks.minutes(slides, short=True)
    first = next(slide.notes[0].source for slide in slides if slide.notes)
    assert f"The deck takes {full:g} min, and its short route {short:g} min" in first
    assert short < full


@each(LESSONS)
def test_notes_stay_in_the_section_of_their_slide(path):
    strayed, heading = [], None
    for cell in nbformat.read(path, 4).cells:
        kind = decks.slide_type(cell)
        if kind == "skip" and cell.cell_type == "markdown":
            heading = heading or re.search(r"^#+ .*", cell.source, re.M)
        elif kind == "notes" and heading:
            strayed.append(heading[0])
        elif kind != "skip":
            heading = None
    assert strayed == []


@each(LESSONS)
def test_every_vote_has_a_folded_answer_on_a_later_click(path):
    shown = [cell for slide in deck(path) for cell in slide.cells]
    votes = [place for place, cell in enumerate(shown) if "### Vote:" in cell.source]
    assert votes
    for vote, following in pairwise([*votes, len(shown)]):
        assert "<summary>Answer" not in shown[vote].source
        assert any(
            decks.slide_type(cell) == "fragment" and ANSWER.fullmatch(cell.source.strip())
            for cell in shown[vote + 1 : following]
        ), shown[vote].source


@each(LESSONS)
def test_a_labs_slide_has_a_title(path):
    with_labs = [s for s in deck(path) if any(".show(" in cell.source for cell in s.cells)]
    assert with_labs
    for first in (slide.cells[0] for slide in with_labs):
        assert first.cell_type == "markdown", first.source
        assert re.match("#+ ", first.source), first.source


@each(LESSONS)
def test_a_lesson_opens_on_a_picture(path):
    assert any(decks.pictures(slide.cells) for slide in deck(path)[:2])
    read = [cell for cell in nbformat.read(path, 4).cells if decks.slide_type(cell) != "notes"]
    assert decks.words(list(takewhile(lambda cell: not decks.pictures([cell]), read))) <= 150


@each(PICTURED)
def test_no_more_than_three_slides_pass_without_a_picture(path):
    assert decks.bare_runs(deck(path)) == []


def test_the_lecture_plans_add_up_from_the_notes():
    plans = prose(ROOT / "docs" / "teaching.md").split("## Plans")[1].split("\n## ")[0]
    rows = re.findall(r"^\|[^|]*\| \d+ \| ([^|]+) \| ([^|]+) \|", plans, re.M)
    assert len(rows) == plans.count("\n|") - 2  # all but the table's head
    slides = {path.name[:2]: deck(path) for path in LESSONS}

    def total(listed):
        routes = [re.fullmatch(r"(\d\d)( short)?", name) for name in listed.split(", ")]
        return sum(decks.minutes(slides[route[1]], short=bool(route[2])) for route in routes)

    assert rows == [(listed, f"{total(listed):g}") for listed, _ in rows]
    assert [listed for listed, _ in rows if total(listed) > LECTURE_MINUTES] == []


@each(LESSONS)
def test_a_lesson_starts_with_few_imports(path):
    first = next(
        c.source
        for c in cells(path, "code")
        if "import expricing_lite as" in c.source or "from expricing_lite" in c.source
    )
    assert len(re.findall(r"^(?:import|from) ", first, re.M)) <= 5
