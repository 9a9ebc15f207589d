"""`expricing-lite check`: a student's last look at a problem set. It needs no nbgrader."""

import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellTimeoutError, DeadKernelError

from .cells import Cell, Handout, read_notebook
from .course import TEMPLATES

SECONDS_A_CELL = 120
_STUB = ("YOUR ANSWER HERE", "# YOUR CODE HERE", "raise NotImplementedError()")


def check(path: Path) -> bool:
    """Print what is wrong with the saved notebook, and leave it as it is."""
    try:
        cells, _ = read_notebook(path.read_bytes())
    except ValueError as error:
        raise ValueError(f"cannot check {path}: {error}") from None
    lines = {line for cell in cells for line in cell.lines}
    sets = [Handout(template) for template in sorted(TEMPLATES.glob("*.ipynb"))]
    template = max(sets, key=lambda one: len(lines.intersection(one.heading.values())))
    if lines.isdisjoint(template.heading.values()):
        raise ValueError(f"{path} has none of the headings of a problem set")
    print(f"Running {path} from the top, as it was last saved...", flush=True)
    faults = dict.fromkeys([*_misplaced(cells, template, lines), *_errors(cells, template, path)])
    for fault in faults:
        print(f"- {fault}")
    if not faults:
        print("It runs, and every answer is in its place. Whether they are right is not checked.")
    return not faults


def _misplaced(cells: list[Cell], template: Handout, lines: set[str]) -> Iterator[str]:
    if not any(cell.label for cell in cells):
        yield "Your editor has dropped the cells' labels. Paste your answers into a fresh handout."
        return
    for label, given in template.cells.items():
        if template.heading[label] not in {"", *lines}:
            continue  # the lecturer has taken this problem out
        what = "answer cell" if label in template.answers else "given cell"
        where = f"{template.place(label).capitalize()}: the {what} {label}"
        copies = [cell for cell in cells if cell.label == label]
        if not copies:
            yield f"{where} is missing. Paste your answers into a fresh handout."
        elif len(copies) > 1:
            yield f"{where} was split or copied. Make it one cell again."
        elif copies[0].kind != given.kind:
            yield f"{where} must be a {given.kind} cell."
        elif label in template.answers:
            said = [line.strip() for line in copies[0].lines]
            below = cells[cells.index(copies[0]) + 1 :][:1]
            if set(said) <= set(_STUB) or _STUB[-1] in said:
                yield f"{where} is not answered, or still raises NotImplementedError."
            if label in template.written and any(
                c.lines and c.kind != "code" and not c.label for c in below
            ):
                yield f"{where} has writing below it. If that is part of the answer, move it in."


def _errors(cells: list[Cell], template: Handout, path: Path) -> Iterator[str]:
    code = [nbformat.v4.new_code_cell(cell.text if cell.kind == "code" else "") for cell in cells]
    client = NotebookClient(
        nbformat.v4.new_notebook(cells=code),
        kernel_name="python3",
        timeout=SECONDS_A_CELL,
        allow_errors=True,
        resources={"metadata": {"path": path.parent}},
    )
    place = "the opening"
    with client.setup_kernel(stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL):
        for number, cell in enumerate(cells):
            place = template.place(cell.label) if cell.label in template.cells else place
            where = f"{place.capitalize()}: cell {number + 1} of the notebook"
            try:
                outputs = client.execute_cell(code[number], number).outputs
            except (CellTimeoutError, DeadKernelError):
                yield f"{where} killed the kernel, or ran for more than {SECONDS_A_CELL} seconds."
                return
            for output in outputs:
                if output.output_type == "error":
                    said = re.sub(r"\s+", " ", output.evalue)[:200]
                    yield f"{where} fails with {output.ename}" + (f": {said}" if said else ".")
