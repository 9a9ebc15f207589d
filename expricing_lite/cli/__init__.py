"""The `expricing-lite` command: copy, open and print lessons; write, check and mark the sets."""

import argparse
import io
import os
import shlex
import subprocess
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from .._support.files import write_whole
from ..coursework.course import course_files
from ._copies import copy_lessons, plan_update

FIRST_LESSON = "00_tour.ipynb"
_GUESSABLE = 10**15  # a seed below this might be found by trying them all against a handout


def _path(text: str) -> Path:
    return Path(os.path.expanduser(text))  # noqa: PTH111, as Path's own raises on "~draft"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="expricing-lite", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    copy = commands.add_parser("copy", help="write the lessons to DIR, keeping any file there")
    copy.add_argument("folder", metavar="DIR", type=_path)
    update = "replace old lessons that are not edited, and put new versions beside those that are"
    copy.add_argument("--update", action="store_true", help=update)
    lab = commands.add_parser("lab", help="copy what is missing to DIR and start JupyterLab")
    here = "by default %(default)s, in the current folder"
    lab.add_argument(
        "folder", metavar="DIR", type=_path, nargs="?", default="expricing-lessons", help=here
    )
    lab.add_argument("--port", type=int, help="the port to try first")
    lab.add_argument("--no-browser", action="store_true", help="only print the address")
    for command in (copy, lab):
        command.add_argument("--solutions", action="store_true", help="add the worked solutions")
    assign = commands.add_parser("assign", help="write an nbgrader course of problem sets to DIR")
    assign.add_argument("folder", metavar="DIR", type=_path)
    assign.add_argument(
        "--seed", metavar="N", type=int, required=True, help="a long secret number, new each year"
    )
    mark = commands.add_parser("mark", help="mark a download, and write COURSE/marks/SET.csv")
    mark.add_argument("course", metavar="COURSE", type=_path, help="the folder that assign wrote")
    mark.add_argument("set", metavar="SET", help="ps1, for instance")
    mark.add_argument("download", metavar="FROM", type=_path, help="a folder or zip of the work")
    check = commands.add_parser("check", help="check a problem set before you hand it in")
    pdf = commands.add_parser("pdf", help="print a lesson or a problem set, with every symbol")
    for command in (check, pdf):
        command.add_argument("notebook", metavar="NOTEBOOK", type=_path)
    pdf.add_argument("--to", metavar="FILE", type=_path, help="by default, beside the notebook")
    pdf.add_argument("--notes", action="store_true", help="add the lecturer's notes")
    return parser


def _copy(folder: Path, solutions: bool) -> None:
    written, kept = copy_lessons(folder, solutions)
    print(f"{folder}: wrote {written} notebooks, and left {kept} as they were.", flush=True)
    steps = plan_update(folder).items()
    if old := sum(bool(step.destination) and (folder / name).exists() for name, step in steps):
        quoted = shlex.quote(str(folder)) if os.name == "posix" else f'"{folder}"'
        print(
            f"This copy is out of date, in {old} of its notebooks. To update it and keep your "
            f"edits, run:\n    expricing-lite copy {quoted} --update",
            flush=True,
        )


def _update(folder: Path, solutions: bool) -> None:
    steps = plan_update(folder, solutions)
    for name, step in steps.items():
        step.take()
        print(f"{name}: {step.report}", flush=True)
    if any(step.replacing for step in steps.values()):
        print("If a replaced notebook is open in Jupyter, choose File > Reload Notebook from Disk.")


def _assign(folder: Path, seed: int) -> None:
    import_module("nbgrader")  # the course is of no use without it
    for name, content in course_files(seed).items():
        path = folder / name
        if not os.path.lexists(path):
            write_whole(path, content)
            print(f"{name}: written")
        elif path.is_file() and path.read_bytes() == content:
            print(f"{name}: already there")
        else:
            print(f"{name}: kept, though it is NOT what this seed gives; use a new folder for that")
    if abs(seed) < _GUESSABLE:
        print(
            "A student could find so short a seed by trial, and with it every answer. For real "
            'marks, take one from: python -c "import secrets; print(secrets.randbits(128))"'
        )
    print(f"Next, in {folder}, run: nbgrader generate_assignment ps1")


def _lab(folder: Path, port: int | None, no_browser: bool) -> int:
    """JupyterLab on localhost, with its token left on, opening the first lesson."""
    command = [
        *(sys.executable, "-m", "jupyterlab", "--ServerApp.ip=localhost", "--allow-root"),
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}",
        "--ContentsManager.pre_save_hook=expricing_lite.saving.before_save",
        # An upload is one message. Past the default 10 MB it would vanish without a word.
        f"--ServerApp.tornado_settings={{'websocket_max_message_size': {2**28}}}",
        *([f"--port={port}"] if port is not None else []),
        *(["--no-browser"] if no_browser else []),
    ]
    if os.name == "posix":
        os.execv(command[0], command)  # so that Ctrl-C and other signals reach JupyterLab itself
    return subprocess.call(command)


def _run(chosen: argparse.Namespace) -> int:
    """A command's own module is imported only when it is used, since some need an extra."""
    match chosen.command:
        case "copy":
            (_update if chosen.update else _copy)(chosen.folder, chosen.solutions)
        case "lab":
            _copy(chosen.folder, chosen.solutions)
            return _lab(chosen.folder, chosen.port, chosen.no_browser)
        case "assign":
            _assign(chosen.folder, chosen.seed)
        case "mark":
            from ..coursework.mark import mark

            return 0 if mark(chosen.course, chosen.set, chosen.download) else 1
        case "check":
            from ..coursework.check import check

            return 0 if check(chosen.notebook) else 1
        case "pdf":
            from ._pdf import write_pdf

            write_pdf(chosen.notebook, chosen.to, chosen.notes)
    return 0


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a name may not fit the terminal's encoding
            stream.reconfigure(errors="backslashreplace")
    chosen = _parser().parse_args(arguments)
    try:
        return _run(chosen)
    except KeyboardInterrupt:
        print("expricing-lite: interrupted; run it again to go on", file=sys.stderr)
        return 130
    except ModuleNotFoundError as error:
        extra = "pdf" if chosen.command == "pdf" else "grading"
        fault = f'{error}. It comes with an extra. In a clone, run: pip install ".[{extra}]"'
    except (OSError, ValueError) as error:
        what = "problem sets" if chosen.command == "assign" else "lessons"
        writing = "folder" in chosen and isinstance(error, OSError)
        fault = f"cannot put the {what} in {chosen.folder}: {error}" if writing else str(error)
    print(f"expricing-lite: {fault}", file=sys.stderr)
    return 1
