"""One problem set in an nbgrader course: its folders, its tests and its marks."""

import logging
import warnings
from contextlib import closing
from pathlib import Path

import nbformat
from nbgrader.api import Gradebook, MissingEntry
from nbgrader.converters import Autograde, NbGraderException
from nbgrader.coursedir import CourseDirectory
from traitlets.config import PyFileConfigLoader

from .._support.files import write_whole
from . import steps
from ._scratch import SKIPPED
from .cells import Handout

_TROUBLE = {
    "CellTimeoutError": "a cell ran out of time",
    steps.STOPPED: "a cell killed the kernel, hung it or ran out of memory, and was left out",
    steps.UNREADABLE: "the project's points could not be read, and count as 0",
    SKIPPED: "it tries to install or remove a package, which was skipped",
    "ModuleNotFoundError": "it imports a module that is not installed here",
    "FileNotFoundError": "it reads a file that is not here",
    "StdinNotImplementedError": "it asks for input",
}


class ProblemSet:
    """The course is the current folder."""

    def __init__(self, name: str) -> None:
        course = Path.cwd()
        self.name, self.log = name, course / "marks" / f"{name}.log"
        self.config = PyFileConfigLoader("nbgrader_config.py", str(course)).load_config()
        self._feedback_shows_tests = "preprocessors" not in self.config.GenerateFeedback
        if "sanitize_preprocessors" not in self.config.Autograde:  # a course of an earlier release
            steps.configure(self.config)
        self.folders = CourseDirectory(config=self.config)
        sources = Path(self.folders.root, self.folders.source_directory).glob("*/*.ipynb")
        self.sources = {p.stem: Handout(p) for p in sorted(sources) if p.stem == p.parent.name}
        if name not in self.sources:
            raise ValueError(f"{course} has no set {name!r}; it has {', '.join(self.sources)}")
        try:
            self.handout = Handout(self._path(self.folders.release_directory, "."))
            with self.gradebook() as gradebook:
                cells = gradebook.find_notebook(name, name).source_cells
                self.checksums = "".join(sorted(cell.checksum for cell in cells)).encode()
        except (FileNotFoundError, MissingEntry):
            raise ValueError(
                f"{name} has not been handed out. In {course}, run: "
                f"nbgrader generate_assignment {name}"
            ) from None

    def gradebook(self) -> Gradebook:
        if self.folders.db_url.startswith("sqlite:///"):
            Path(self.folders.db_url.removeprefix("sqlite:///")).stat()  # never start an empty one
        return Gradebook(self.folders.db_url, self.folders.course_id)

    def _path(self, step: str, student: str) -> Path:
        return Path(self.folders.format_path(step, student, self.name), f"{self.name}.ipynb")

    def submitted(self, student: str) -> Path:
        return self._path(self.folders.submitted_directory, student)

    def autograded(self, student: str) -> Path:
        return self._path(self.folders.autograded_directory, student)

    def students_with_work(self) -> list[str]:
        folders = Path(self.folders.root, self.folders.submitted_directory).glob("*")
        return sorted(folder.name for folder in folders if self.submitted(folder.name).is_file())

    def autograde(self, student: str) -> list[str]:
        """Run one student's tests, and say what went wrong besides wrong answers."""
        folders = CourseDirectory(config=self.config)
        folders.assignment_id, folders.student_id = self.name, student
        logger = logging.Logger("nbgrader", logging.INFO)
        self.log.parent.mkdir(exist_ok=True)
        with (
            closing(logging.FileHandler(self.log, encoding="utf-8", errors="replace")) as handler,
            warnings.catch_warnings(action="ignore"),  # SQLAlchemy's, about nbgrader's own code
        ):
            logger.addHandler(handler)
            converter = Autograde(folders, config=self.config, log=logger)
            converter.force = True
            try:
                converter.start()
            except NbGraderException:
                raise ValueError(f"nbgrader could not run it; see marks/{self.log.name}") from None
        found: dict[str, str] = {}
        label = next(iter(self.handout.cells))
        as_run = self.autograded(student).read_bytes()
        notebook = nbformat.reads(as_run.decode(), 4)
        for cell in notebook.cells:
            label = cell.metadata.get("nbgrader", {}).get("grade_id", label)
            for output in cell.get("outputs", ()):
                said = [*map(output.get, ("ename", "evalue")), *output.get("text", "").splitlines()]
                for trouble in filter(None, map(_TROUBLE.get, said)):
                    found.setdefault(trouble, f"{trouble}, in {self.handout.place(label)}")
        if self._feedback_shows_tests:  # nbgrader makes the feedback from this copy
            for step in steps.HIDING:
                step().preprocess(notebook, {})
            write_whole(self.autograded(student), nbformat.writes(notebook).encode(), as_run)
        return list(found.values())
