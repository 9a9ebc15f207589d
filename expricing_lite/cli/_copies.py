"""Makes a student's copy of the lessons, and brings it up to date without losing her work."""

import os
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from .._support.files import write_whole
from ._versions import Fingerprint, comes_from, fingerprint, is_unedited, recorded_versions


def shipped_lessons(solutions: bool) -> dict[str, Path]:
    """Each notebook of this release, under its name in a copy."""
    package = Path(__file__).parents[1]
    # A wheel carries the lessons inside the package; a checkout keeps them beside it.
    source = package / "lessons" if (package / "lessons").is_dir() else package.parent / "notebooks"
    patterns = ["*.ipynb", "solutions/*.ipynb"] if solutions else ["*.ipynb"]
    lessons = [path for pattern in patterns for path in sorted(source.glob(pattern))]
    if not lessons:
        raise FileNotFoundError(f"no lessons in {source}; reinstall expricing-lite")
    return {path.relative_to(source).as_posix(): path for path in lessons}


def copy_lessons(target: Path, solutions: bool = False) -> tuple[int, int]:
    """Write the lessons that `target` lacks. Returns how many were written, and how many kept."""
    lessons = shipped_lessons(solutions)
    missing = [name for name in lessons if not os.path.lexists(target / name)]
    for name in missing:
        write_whole(target / name, lessons[name].read_bytes())
    return len(missing), len(lessons) - len(missing)


@dataclass(frozen=True)
class Step:
    """What an update does about one lesson. With no `destination`, it does nothing."""

    report: str
    destination: Path | None = None
    content: bytes = b""
    replacing: bytes | None = None

    def take(self) -> None:
        if self.destination is not None:
            write_whole(self.destination, self.content, self.replacing)


def plan_update(target: Path, solutions: bool = False) -> dict[str, Step]:
    """A step for each lesson, and for each solution if asked or if the copy already has some."""
    lessons, versions = shipped_lessons(solutions=True), recorded_versions()
    if not solutions and not any("/" in name and (target / name).exists() for name in lessons):
        lessons = shipped_lessons(solutions=False)
    return {
        name: _step(target / name, path.read_bytes(), versions.get(name, []))
        for name, path in lessons.items()
    }


def _step(copy: Path, new: bytes, versions: list[Fingerprint]) -> Step:
    if not os.path.lexists(copy):
        return Step("added", copy, new)
    present = fingerprint(new)

    def is_old_and_unedited(cells: Fingerprint) -> bool:
        return any(is_unedited(cells, version) for version in versions)

    saved, cells = _read(copy)
    if is_unedited(cells, present):
        return Step("up to date")
    if is_old_and_unedited(cells):
        return Step("replaced by the new version", copy, new, saved)
    if comes_from(cells, present, versions):
        return Step("edited, so kept; there is no newer version")

    for number in count(1):
        path = copy.with_suffix(f".new{number if number > 1 else ''}.ipynb")
        saved, cells = _read(path)
        if is_unedited(cells, present) or comes_from(cells, present, versions):
            return Step(f"edited, so kept; the new version is already in {path.name}")
        if is_old_and_unedited(cells) or not os.path.lexists(path):
            break
    return Step(f"edited, so kept; put the new version in {path.name}", path, new, saved or None)


def _read(path: Path) -> tuple[bytes, Fingerprint]:
    try:
        saved = path.read_bytes()
    except OSError:  # what cannot be read is left alone, like an edited lesson
        saved = b""
    return saved, fingerprint(saved)
