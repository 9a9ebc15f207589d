"""Lists the cells whose output changes on a rerun: `python -m tools.reruns NOTEBOOK ...`."""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell


def changed_on_rerun(path):
    """After Run All, each cell is run again, the last first, so each follows all later ones."""
    notebook = nbformat.read(path, 4)
    first = {n: cell for n, cell in enumerate(notebook.cells) if cell.cell_type == "code"}
    again = {n: new_code_cell(first[n].source) for n in reversed(first)}
    notebook.cells += again.values()
    resources = {"metadata": {"path": Path(path).parent}}
    options = {"timeout": 300, "allow_errors": True, "coalesce_streams": True}
    NotebookClient(notebook, kernel_name="python3", resources=resources, **options).execute()
    return [n for n in first if _seen(first[n]) != _seen(again[n])]


def _seen(cell):
    """Its text, errors and pictures. A widget's name is new each time."""
    parts = [{**output, **output.get("data", {})} for output in cell.outputs]
    return [
        [part.get(key) for key in ("text", "ename", "text/plain", "image/png")] for part in parts
    ]


if __name__ == "__main__":
    for name in sys.argv[1:]:
        print(f"{name}: cells that change: {changed_on_rerun(name) or 'none'}")
