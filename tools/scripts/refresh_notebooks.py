"""Run notebooks top to bottom and save them clean: `refresh_notebooks.py [NOTEBOOK ...]`."""

import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from expricing_lite.saving import drop_lab_widgets

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
# What JupyterLab saves, less Python's version, so that saving a lesson again changes nothing here.
METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {
        "codemirror_mode": {"name": "ipython", "version": 3},
        "file_extension": ".py",
        "mimetype": "text/x-python",
        "name": "python",
        "nbconvert_exporter": "python",
        "pygments_lexer": "ipython3",
    },
}


def clean(notebook: nbformat.NotebookNode) -> None:
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        cell.metadata = {k: v for k, v in cell.metadata.items() if k in ("slideshow", "tags")}
        if cell.cell_type == "code" and "hide-input" in cell.metadata.get("tags", ()):
            cell.metadata["jupyter"] = {"source_hidden": True}
    drop_lab_widgets(notebook)


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    began = time.perf_counter()
    resources = {"metadata": {"path": path.parent}}
    NotebookClient(
        notebook, kernel_name="python3", timeout=300, resources=resources, coalesce_streams=True
    ).execute()
    clean(notebook)
    nbformat.write(notebook, path)
    print(f"{path.name}: {time.perf_counter() - began:.0f} s")


if __name__ == "__main__":
    every = sorted([*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("solutions/*.ipynb")])
    for path in [Path(name) for name in sys.argv[1:]] or every:
        refresh(path)
