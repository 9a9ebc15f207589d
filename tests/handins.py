"""A course, and the notebooks that students hand in to it, for the tests of marking."""

import copy
import os
import subprocess
import sys
import sysconfig
from functools import cache

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell

from expricing_lite.coursework.course import course_files

SEED, LAST_YEAR = 271828182845904523536028747135266249, 7
files_of = cache(course_files)


def nbgrader(course, *arguments):
    command = [sys.executable, "-m", "nbgrader", *arguments]
    # nbgrader looks for alembic on PATH, as it would find it in an activated environment.
    path = {"PATH": os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])}
    return subprocess.run(
        command, cwd=course, env=os.environ | path, capture_output=True, text=True
    )


def write_course(folder, sets="ps*"):
    for name, content in files_of(SEED).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    done = nbgrader(folder, "generate_assignment", sets)
    assert done.returncode == 0, done.stderr
    return folder


class Work:
    """A handout with the model answers, or with only those listed, and what editors do to it."""

    def __init__(self, course, name, answered=None):
        self.notebook = nbformat.read(course / f"release/{name}/{name}.ipynb", 4)
        self.cells = self.notebook.cells
        self.given = {cell.id: copy.deepcopy(cell) for cell in self.cells}
        self.model = {
            cell.id: cell for cell in nbformat.read(course / f"source/{name}/{name}.ipynb", 4).cells
        }
        answers = [cell for cell in self.cells if cell.metadata.nbgrader.solution]
        self.code = [cell.id for cell in answers if cell.cell_type == "code"]
        self.proofs = [cell.id for cell in answers if cell.cell_type == "markdown"]
        self.tests = [c.id for c in self.cells if c.metadata.nbgrader.grade and c not in answers]
        for cell in answers:
            if answered is None or cell.id in answered:
                cell.source = self.model[cell.id].source

    def __getitem__(self, name):
        return self.cells[self.at(name)]

    def __bytes__(self):
        return nbformat.v4.writes(self.notebook).encode()

    def at(self, name):
        return [cell.get("id") for cell in self.cells].index(name)

    def add(self, below, source, kind="code"):
        new = new_code_cell if kind == "code" else new_markdown_cell
        self.cells.insert(self.at(below) + 1, new(source))
        return self

    def append(self, name, source):
        self[name].source += f"\n{source}"
        return self

    def delete(self, *names):
        self.cells[:] = [cell for cell in self.cells if cell.id not in names]
        return self

    def move(self, name, to):
        self.cells.insert(to, self.cells.pop(self.at(name)))
        return self

    def copy(self, name, source=None):
        twin = copy.deepcopy(self[name])
        twin.update(id=f"{name}-{len(self.cells)}", source=source or twin.source)
        self.cells.insert(self.at(name) + 1, twin)
        return self

    def split(self, name, share=0.5):
        """As JupyterLab does it: both halves keep the metadata."""
        lines = self[name].source.split("\n")
        if cut := int(len(lines) * share):
            self.copy(name, "\n".join(lines[cut:]))[name].source = "\n".join(lines[:cut])
        return self

    def merge(self, name, offset):
        """The cell swallows the one above (-1) or below (1), and keeps its type and metadata."""
        other = self.cells.pop(self.at(name) + offset)
        self[name].source = "\n\n".join([self[name].source, other.source][::offset])
        return self

    def retype(self, name, kind):
        new = new_code_cell if kind == "code" else new_markdown_cell
        self.cells[self.at(name)] = new(self[name].source, id=name, metadata=self[name].metadata)
        return self

    def answer_elsewhere(self, name, offset):
        """The given cell is left as it was, and the answer goes into a new one."""
        cell, at = self[name], self.at(name)
        source, cell.source = cell.source, self.given[name].source
        if source != cell.source:
            new = new_code_cell if cell.cell_type == "code" else new_markdown_cell
            self.cells.insert(at + offset, new(source))
        return self

    def strip(self, keep_ids=False):
        self.notebook.metadata = {}
        for number, cell in enumerate(self.cells):
            cell.update(metadata={}, id=cell.id if keep_ids else f"cell-{number}")
        return self
