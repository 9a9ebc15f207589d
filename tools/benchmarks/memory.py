"""Peak memory of a kernel, against the 700 MB that a hub with 1 GB leaves it."""

from pathlib import Path

import nbformat
from nbclient import NotebookClient

from expricing_lite.labs import all_labs
from expricing_lite.theory import Table

ROOT = Path(__file__).parents[2]
_LIMIT = 700
# Linux's own high-water mark. `getrusage` would start from that of the process that began us.
_PEAK = """import re
print(int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024 / 1e6)"""
_EVERY_END = """from contextlib import suppress
from expricing_lite.labs import all_labs
from tools.sweep import extreme_settings
for name in {names!r}:
    lab = all_labs()[name]
    largest = {{key: c.values[-1] for key, c in lab.controls.items() if c.kind == "slider"}}
    lists = [{{key: v}} for key, c in lab.controls.items() if c.kind == "choice" for v in c.values]
    for changes in [*extreme_settings(lab), *(largest | choice for choice in lists)]:
        with suppress(ValueError):  # a steep rule's price may overflow, and the lab refuses it
            lab.canvas(**changes).picture("svg")"""
_MAIN_LAB = "from expricing_lite.labs import tour\ntour.main.show()"


def _printed(sources):
    """What each cell that prints a peak printed, in a new kernel."""
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    NotebookClient(
        notebook, kernel_name="python3", resources={"metadata": {"path": ROOT}}
    ).execute()
    return [float(cell.outputs[0].text) for cell in notebook.cells if cell.source == _PEAK]


def memory():
    """Each lesson is run, and then each of its labs is taken to its ends in the same kernel."""
    rows = []
    for path in sorted((ROOT / "notebooks").glob("*.ipynb")):
        code = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
        saved = path.read_text(encoding="utf-8")
        names = [name for name, lab in all_labs().items() if f'"lab": "{lab.name}"' in saved]
        peaks = _printed([*code, _PEAK, _EVERY_END.format(names=names), _PEAK])
        outcome = "met" if max(peaks) < _LIMIT else "MISSED"
        rows.append((path.stem, *(f"{peak:.0f} MB" for peak in peaks), outcome))
    once, often = _printed([_MAIN_LAB, _PEAK, *[_MAIN_LAB] * 30, _PEAK])
    table = Table(("lesson", "run", "then its labs' ends", f"under {_LIMIT} MB"), rows)
    return f"{table}\n\nThe main lab's cell: {once:.0f} MB once, {often:.0f} MB after 30 more runs"
