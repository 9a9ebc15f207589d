"""The `expricing-lite` command: put the lessons in a folder, and open them in JupyterLab."""

import argparse
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

FIRST_LESSON = "00_tour.ipynb"


def copy_lessons(target: Path, solutions: bool = False) -> tuple[int, int]:
    """Write the lessons that `target` lacks. Returns how many were written, and how many kept."""
    package = Path(__file__).parent
    # A wheel carries the lessons inside the package; a checkout keeps them beside it.
    source = package / "lessons" if (package / "lessons").is_dir() else package.parent / "notebooks"
    lessons = [*source.glob("*.ipynb"), *(source.glob("solutions/*.ipynb") if solutions else ())]
    if not lessons:
        raise FileNotFoundError(f"no lessons in {source}; reinstall expricing-lite")
    written = sum(_write_new(target / path.relative_to(source), path) for path in lessons)
    return written, len(lessons) - written


def _write_new(copy: Path, original: Path) -> bool:
    copy.parent.mkdir(parents=True, exist_ok=True)
    try:
        file = copy.open("xb")
    except FileExistsError:
        return False
    try:
        with file:
            file.write(original.read_bytes())
    except BaseException:
        copy.unlink()  # half a lesson would pass for the student's own, and never be mended
        raise
    return True


def jupyter_command(folder: Path, options: Sequence[str]) -> list[str]:
    """JupyterLab on localhost, with its token left on, opening the first lesson."""
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    return [
        *(sys.executable, "-m", "jupyterlab", "--ServerApp.ip=localhost"),
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}",
        "--ContentsManager.pre_save_hook=expricing_lite.saving.before_save",
        # An upload is one message. Past the default 10 MB it would vanish without a word.
        f"--ServerApp.tornado_settings={{'websocket_max_message_size': {2**28}}}",
        *(["--allow-root"] if as_root else []),
        *options,
    ]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="expricing-lite", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    copy = commands.add_parser("copy", help="write the lessons to DIR, keeping any file there")
    copy.add_argument("folder", metavar="DIR", type=Path)
    lab = commands.add_parser("lab", help="copy what is missing to DIR and start JupyterLab")
    lab.add_argument(
        "folder", metavar="DIR", type=Path, nargs="?", default=Path("expricing-lessons"),
        help="by default expricing-lessons, in the current folder",
    )  # fmt: skip
    lab.add_argument("--port", type=int, help="the port to try first")
    lab.add_argument("--no-browser", action="store_true", help="only print the address")
    for command in (copy, lab):
        command.add_argument("--solutions", action="store_true", help="add the worked solutions")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    chosen = _parser().parse_args(arguments)
    folder = chosen.folder.expanduser()
    try:
        written, kept = copy_lessons(folder, chosen.solutions)
    except OSError as error:
        print(f"expricing-lite: cannot put the lessons in {folder}: {error}", file=sys.stderr)
        return 1
    print(f"{folder}: wrote {written} notebooks, and left {kept} as they were.", flush=True)
    if chosen.command == "copy":
        return 0
    options = [f"--port={chosen.port}"] if chosen.port is not None else []
    command = jupyter_command(folder, options + (["--no-browser"] if chosen.no_browser else []))
    if os.name == "posix":
        os.execv(command[0], command)  # so that Ctrl-C and other signals reach JupyterLab itself
    return subprocess.call(command)
