"""`expricing-lite pdf` keeps what TeX drops, and what paper could not unfold or scroll to."""

from collections import Counter
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from pypdf import PdfReader

from expricing_lite.cli import main
from tools.browser import find_chromium

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not find_chromium(), reason="needs Chromium")]
LESSON = Path(__file__).parents[1] / "notebooks/04_excess_allocation.ipynb"


def printed(notebook, target):
    assert main(["pdf", str(notebook), "--to", str(target)]) == 0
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


def test_a_lesson_keeps_every_symbol_of_its_code_and_output(tmp_path):
    code = [cell for cell in nbformat.read(LESSON, 4).cells if cell.cell_type == "code"]
    said = "".join(c.source + "".join(out.get("text", "") for out in c.outputs) for c in code)
    symbols = Counter(letter for letter in said if not letter.isascii() and not letter.isspace())
    assert symbols
    assert not symbols - Counter(printed(LESSON, tmp_path / "lesson.pdf"))
