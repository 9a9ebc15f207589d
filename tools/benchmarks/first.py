"""The wait for the first picture in a new kernel, beside a bare matplotlib figure."""

import os
import tempfile
from statistics import median

import nbformat
from nbclient import NotebookClient

from expricing_lite.theory import Table

from .measure import shown

_BARE = "import matplotlib.pyplot as plt\nplt.plot([0, 1])\nplt.show()"
_MAIN_LAB = "from expricing_lite import labs\nlabs.tour.main.show()"


def _seconds(source, **environment):
    cells = "import time\nbegan = time.perf_counter()", source, "time.perf_counter() - began"
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    NotebookClient(notebook, kernel_name="python3").execute(env=os.environ | environment)
    return float(notebook.cells[-1].outputs[0].data["text/plain"])


def first():
    with tempfile.TemporaryDirectory() as empty:
        uncompiled = _seconds(_MAIN_LAB, NUMBA_CACHE_DIR=empty)
    rounds = [(_seconds(_BARE), _seconds(_MAIN_LAB)) for _ in range(5)]
    bare, usual = map(median, zip(*rounds, strict=True))
    waits = {"a bare figure": bare, "the main lab": usual, "with nothing compiled": uncompiled}
    rows = [(name, shown(wait), f"{wait / bare:.1f}×") for name, wait in waits.items()]
    return Table(("first picture", "wait", "ratio"), rows)
