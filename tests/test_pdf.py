"""`expricing-lite pdf` keeps what TeX drops, and what paper could not unfold or scroll to."""

from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from pypdf import PdfReader

from expricing_lite.cli import main
from tools.browser import find_chromium

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not find_chromium(), reason="needs Chromium")]
NOTES = {"slide_type": "notes"}
LESSON = Path(__file__).parents[1] / "notebooks/04_excess_allocation.ipynb"


def printed(notebook, target, *options):
    assert main(["pdf", str(notebook), "--to", str(target), *options]) == 0
    return "".join("".join(page.extract_text() for page in PdfReader(target).pages).split())


def test_symbols_folds_and_long_lines_are_printed(tmp_path, capsys):
    output = new_output("stream", text="error ≤ ε²B/(16L) ∎")
    cells = [
        new_markdown_cell("<details><summary>Hint</summary>\n\nfolded words\n\n</details>"),
        new_markdown_cell("$$" + "1 + " * 60 + r"\sqrt{987}$$"),
        new_code_cell("δ = " + "λ + " * 90 + "last", outputs=[output]),
    ]
    nbformat.write(new_notebook(cells=cells), tmp_path / "a.ipynb")
    text = printed(tmp_path / "a.ipynb", tmp_path / "a.pdf")
    for due in ("error≤ε²B/(16L)∎", "foldedwords", "987", "δ=" + "λ+" * 90 + "last"):
        assert due in text
    assert "sqrt" not in text
    assert main(["pdf", str(tmp_path / "a.ipynb")]) == 1
    assert "is there already" in capsys.readouterr().err


def test_a_handout_is_what_a_student_reads_with_the_answers_last(tmp_path):
    def fold(summary, text):
        return f"<details><summary>{summary}</summary>\n\n{text}\n\n</details>"

    drawn = [new_output("stream", text="picture")]
    cells = [
        new_code_cell("import plumbing", outputs=drawn, metadata={"tags": ["hide-input"]}),
        new_markdown_cell("### Vote: which?"),
        new_markdown_cell(fold("Speaker notes", "wait"), metadata={"slideshow": NOTES}),
        new_markdown_cell("Run All Cells", metadata={"tags": ["jupyter-only"]}),
        new_code_cell("early_step", outputs=drawn, metadata={"tags": ["slide-only"]}),
        new_markdown_cell("### Lab"),
        new_markdown_cell(fold("Answer", "Neither.")),
        new_markdown_cell(f"### Exercise\n\n{fold('Hint', 'Count.')}\n\nGo on."),
    ]
    nbformat.write(new_notebook(cells=cells), tmp_path / "a.ipynb")
    before, notes = "picture Vote: which?", "Speaker notes wait"
    after = """Lab Answer: see note 1, at the end. Exercise Hint: see note 2, at the end. Go on.
        Answers and hints Note 1 (Vote: which?) Neither. Note 2 (Exercise) Count."""
    for options, due in [([], before + after), (["--notes"], before + notes + after)]:
        text = printed(tmp_path / "a.ipynb", tmp_path / f"{len(options)}.pdf", *options)
        assert "".join(due.split()) in text


def test_a_lesson_is_printed_without_its_notes_or_advice_on_jupyter(tmp_path):
    text = printed(LESSON, tmp_path / "lesson.pdf")
    assert "Lemma2.5" in text
    assert not [said for said in ("Speakernotes", "pictureisstill", "importnumpy") if said in text]
