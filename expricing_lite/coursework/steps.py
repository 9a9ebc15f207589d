"""Steps for nbgrader's commands. A course's nbgrader_config.py calls `configure` by this path."""

import builtins
import re
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_output
from nbgrader import preprocessors, utils
from nbgrader.api import Gradebook
from nbgrader.converters import Autograde, GenerateFeedback
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config

from ._scratch import furnish
from .cells import Handout
from .repair import repair

STOPPED = "The kernel died, hung or ran out of memory here, so this cell was left out."
UNREADABLE = "UnreadablePoints"
_GIVES_POINTS = "nbgrader reads a cell's value as its points"  # the project's test says so
_MOST_PRINTED = 10**6  # characters from one cell
_IMPORT = re.compile(r"^(?:from [\w.]+ )?import [\w., ]+$", re.MULTILINE)

Step = tuple[NotebookNode, dict[str, Any]]


def configure(config: Config) -> None:
    """Repair each notebook, run it with `ExecuteWhatRuns`, and keep the tests out of feedback."""
    sanitizing = Autograde.sanitize_preprocessors.default()
    grading = Autograde.autograde_preprocessors.default()
    config.Autograde.sanitize_preprocessors = [Repair, *sanitizing]
    config.Autograde.autograde_preprocessors = [
        ExecuteWhatRuns if step is preprocessors.Execute else step for step in grading
    ]
    config.GenerateFeedback.preprocessors = [*GenerateFeedback.preprocessors.default(), *HIDING]


class ClearTestOutput(preprocessors.NbGraderPreprocessor):
    """A traceback quotes the hidden test, and a student's print() may show its inputs."""

    def preprocess_cell(self, cell: NotebookNode, resources: dict[str, Any], index: int) -> Step:
        if _is_test(cell):
            errors = [output.ename for output in cell.outputs if output.output_type == "error"]
            cell.outputs = [new_output("stream", text=f"Failed with {e}.") for e in errors[:1]]
        elif re.search(r"HIDDEN TESTS|_mark\b", str(cell.get("outputs"))):  # as %history prints
            cell.outputs = [new_output("stream", text="This output quoted a hidden test.")]
        return cell, resources


HIDING = (preprocessors.ClearHiddenTests, preprocessors.ClearMarkScheme, ClearTestOutput)


def _is_test(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and utils.is_grade(cell) and utils.is_locked(cell)


class Repair(preprocessors.NbGraderPreprocessor):
    def preprocess(self, nb: NotebookNode, resources: dict[str, Any]) -> Step:
        course, job = CourseDirectory(config=self.config), resources["nbgrader"]
        folder = course.format_path(course.release_directory, ".", job["assignment"])
        path = Path(folder, f"{job['notebook']}.ipynb")
        if not path.exists():
            return nb, resources
        nb, notes = repair(nbformat.v4.writes(nb).encode(), Handout(path))
        for note in notes:
            self.log.warning("Repaired for %s: %s", job["student"], note)
        with Gradebook(job["db_url"]) as gradebook:
            stored = gradebook.find_notebook(job["notebook"], job["assignment"]).source_cells
            locked = {cell.name: cell.source for cell in stored if cell.locked}
        # nbgrader's checksums cover the hidden tests. Left to put them back itself, it would warn
        # that every such cell "has changed".
        for cell in filter(utils.is_locked, nb.cells):
            cell.source = locked[cell.metadata.nbgrader.grade_id]
        return nb, resources


class ExecuteWhatRuns(preprocessors.Execute):
    """A cell that kills the kernel costs only its own marks, and unreadable points count as 0."""

    def preprocess(self, nb: NotebookNode, resources: dict[str, Any]) -> Step:
        tests = list(filter(_is_test, nb.cells))
        given = (c for c in nb.cells if c.metadata.get("nbgrader", {}).get("grade_id") == "imports")
        imports = [line for cell in given for line in _IMPORT.findall(cell.source)]
        for cell in tests:
            cell.source = _with_its_own_names(cell.source, imports)
        refusal = f"raise RuntimeError({STOPPED!r})\n"
        while True:
            self.running: NotebookNode | None = None
            try:
                with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
                    self.place = furnish(Path(scratch), Path(resources["metadata"]["path"]))
                    super().preprocess(nb, resources)
                break
            except (DeadKernelError, CellTimeoutError):
                if self.running is None or self.running.source.startswith(refusal):
                    raise
                self.running.source = refusal + self.running.source
        for cell in tests:
            if _GIVES_POINTS in cell.source and not _has_readable_points(cell):
                said = "The points could not be read, so they count as 0."
                error = new_output("error", ename=UNREADABLE, evalue="", traceback=[said])
                cell.outputs.insert(0, error)
        return nb, resources

    def start_new_kernel(self, **_: Any) -> None:
        self.shutdown_kernel = "immediate"  # `furnish` takes away its own way of ending
        super().start_new_kernel(stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **self.place)

    def preprocess_cell(self, cell: NotebookNode, resources: dict[str, Any], index: int) -> Step:
        self.running, self.printed = cell, 0
        super().preprocess_cell(cell, resources, index)
        if any(out.get("ename", "").endswith("MemoryError") for out in cell.get("outputs", ())):
            raise DeadKernelError("it keeps its memory, and would fail the cells after it")
        return cell, resources

    def output(self, outs: list[NotebookNode], msg: dict[str, Any], *rest: Any) -> Any:
        self.printed += len(msg["content"].get("text", ""))
        if msg["msg_type"] == "stream" and self.printed > _MOST_PRINTED:
            return None  # a loop that prints for ever would fill the memory
        return super().output(outs, msg, *rest)


def _with_its_own_names(test: str, imports: list[str]) -> str:
    """A student may rebind `range` or `math`, and NumPy's `all` would pass any generator."""
    called = sorted(set(re.findall(r"\b(\w+)\(", test)).intersection(dir(builtins)))
    lines = [*imports, *(f"from builtins import {name}" for name in called)]
    return test.replace("def _mark():\n", "\n    ".join(["def _mark():", *lines]) + "\n")


def _has_readable_points(cell: NotebookNode) -> bool:
    """nbgrader gives full marks for a value that is missing, negative or not a plain number."""
    for output in cell.outputs:
        if output.output_type == "error":
            return True
        if output.output_type == "execute_result":
            try:
                return 0 <= float(output.data["text/plain"]) <= cell.metadata.nbgrader.points
            except (KeyError, ValueError):
                return False
    return False
