"""Finds each student's files in a folder or a zip. Nothing is unpacked, so no path can escape."""

import io
import os
import re
import time
import unicodedata
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO

MB = 10**6
LARGEST_NOTEBOOK, LARGEST_TOTAL, MOST_FILES = 50 * MB, 1000 * MB, 20_000

# As in Canvas's lib/content_zipper.rb, and Moodle's mod/assign/classes/downloader.php.
# Canvas keeps the combining marks of a name, which \w would leave out.
_CANVAS = re.compile(
    r"(?:(?P<name>[-\w\x80-\U0010ffff]*?)_)??(?P<late>(?:LATE|late)_)?"
    r"(?P<number>\d+|anon_[A-Za-z0-9]+)_(?:(?P<upload>\d+)_.+|text\.html|link\.html)"
)
_MOODLE = re.compile(r"(?P<name>.+?)(?:_(?P<number>\d+))?_assignsubmission_.*")
# A folder that is nobody's, as late_work is, and bob_submission and Late Lawson are not.
_FILLER = r"([\W\d_]|work|ps|all|new|final|files?)*"
_BATCH = re.compile(
    rf"(?i).*submissions.*|{_FILLER}((late|(re)?submi(ssion|tted)|extensions?){_FILLER})+"
)
_CLUTTER = re.compile(r"\..*[^.].*|__MACOSX|__pycache__|Thumbs\.db|desktop\.ini")
_WORK = re.compile(r"\.(ipynb(\.json|\.txt)?|pdf|py|html|docx?|zip)$", re.IGNORECASE)
_COPY = r"( ?\(\d+\)|-Copy\d+| copy( \d+)?)?"


@dataclass(frozen=True)
class File:
    """A folder is listed as a file with no name, so that an empty one still gets its row."""

    parts: tuple[str, ...]
    size: int
    open: Callable[[], IO[bytes]]
    escapes: bool = False
    date: float = 0
    path: Path | None = None

    @property
    def is_notebook(self) -> bool:
        return bool(re.search(r"\.ipynb(\.json|\.txt)?$", self.parts[-1], re.IGNORECASE))

    def read(self) -> bytes:
        if self.escapes:
            raise ValueError("its path leads outside the download")
        if self.size > LARGEST_NOTEBOOK:
            raise ValueError(f"it is larger than {LARGEST_NOTEBOOK // MB} MB")
        try:
            with self.open() as file:
                return file.read(LARGEST_NOTEBOOK)
        except Exception as error:  # each way of compressing has its own errors
            raise ValueError(f"it cannot be read: {error}") from error


@dataclass
class HandIn:
    """`number` is Moodle's, which tells namesakes apart but changes with each assignment."""

    name: str
    number: str = ""
    upload: int = 0  # Canvas's number for the latest of the notebooks
    files: list[File] = field(default_factory=list)
    notes: set[str] = field(default_factory=set)


@contextmanager
def hand_ins(download: Path, problem_set: str, known: list[str]) -> Iterator[list[HandIn]]:
    if download.is_dir():
        yield _by_student(_walk(download), download.name, problem_set, known)
        return
    try:
        archive = zipfile.ZipFile(download)
    except zipfile.BadZipFile:
        raise ValueError(f"{download} is neither a folder nor a whole zip") from None
    with archive:
        yield _by_student(_members(archive), download.stem, problem_set, known)


def _walk(folder: Path) -> Iterator[File]:
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not _CLUTTER.fullmatch(name))
        yield File((*Path(parent).relative_to(folder).parts, ""), 0, io.BytesIO)
        links = [name for name in folders if Path(parent, name).is_symlink()]
        for path in (Path(parent, name) for name in sorted(names + links)):
            escapes = not Path(os.path.realpath(path)).is_relative_to(folder.resolve())
            size, date = (path.stat().st_size, path.stat().st_mtime) if path.is_file() else (0, 0)
            parts = path.relative_to(folder).parts
            yield File(parts, size, partial(io.FileIO, path), escapes, date, path)


def _members(archive: zipfile.ZipFile) -> Iterator[File]:
    for member in archive.infolist():
        name = member.filename.replace("\\", "/")
        if not member.flag_bits & 0x800:  # macOS writes UTF-8 without saying so
            with suppress(UnicodeError):
                name = name.encode("cp437").decode()
        parts = tuple(part for part in name.split("/") if part not in ("", ".", ".."))
        escapes = bool(re.search(r"^/|^\w:|(^|/)\.\./", name))
        if name.endswith("/"):
            yield File(("",) if escapes else (*parts, ""), 0, io.BytesIO)
        elif parts:
            date = time.mktime((*member.date_time, 0, 0, -1))
            yield File(parts, member.file_size, partial(archive.open, member), escapes, date)


def _by_student(
    found: Iterator[File], title: str, problem_set: str, known: list[str]
) -> list[HandIn]:
    files = list(islice(found, MOST_FILES + 1))
    size = sum(file.size for file in files if file.is_notebook and file.size <= LARGEST_NOTEBOOK)
    if len(files) > MOST_FILES or size > LARGEST_TOTAL:
        raise ValueError(
            f"the download has more than {MOST_FILES:,} files or {LARGEST_TOTAL // MB:,} MB of "
            "notebooks; mark it in parts"
        )
    files = [file for file in files if not any(map(_CLUTTER.fullmatch, file.parts))]
    nameless = re.compile(rf"{re.escape(problem_set)}{_COPY}(\.ipynb)?", re.IGNORECASE)
    while _is_wrapped(files, (title.lower(), problem_set.lower()), nameless, known):
        files = [replace(file, parts=file.parts[1:] or file.parts) for file in files]
    students: dict[tuple[str, str], HandIn] = {}
    for file in files:
        while file.parts[1:] and _is_batch(file.parts[0]):
            file = replace(file, parts=file.parts[1:])
        if file.parts[0] and (owner := _owner(file, nameless, known)):
            student = students.setdefault((owner.name.casefold(), owner.number), owner)
            student.files += [file] if file.parts[-1] else []
            student.notes |= owner.notes
            student.upload = max(student.upload, owner.upload * file.is_notebook)
    everyone = list(students.values())
    _check_new_folders(everyone, problem_set, known)
    return everyone


def _check_new_folders(everyone: list[HandIn], problem_set: str, known: list[str]) -> None:
    """A new folder with a notebook that is named after another student may be nobody's."""
    enrolled = {student.casefold() for student in known}
    students = (enrolled | {hand_in.name.casefold() for hand_in in everyone}) - {problem_set}
    for hand_in in everyone:
        if (own := hand_in.name.casefold()) in enrolled:
            continue
        for top, *inside in (file.parts for file in hand_in.files if file.is_notebook):
            named = _WORK.sub("", inside[0]).casefold() if inside else own
            if top == hand_in.name and named != own and named in students:
                raise _whose(top, inside[0], problem_set)


def _is_batch(folder: str) -> bool:
    return bool(_BATCH.fullmatch(folder)) and not _MOODLE.fullmatch(folder)


def _is_wrapped(
    files: list[File], titles: tuple[str, str], nameless: re.Pattern[str], known: list[str]
) -> bool:
    """Whether one folder holds the whole class, rather than the work of one student."""
    files = [file for file in files if file.parts[0] and not file.escapes]
    if len({file.parts[0] for file in files}) != 1 or any(len(file.parts) == 1 for file in files):
        return False
    top, inside = files[0].parts[0], {file.parts[1] for file in files if file.is_notebook}
    students = {student.casefold() for student in known}
    if _is_batch(top):
        return True
    if top.casefold() in students or _MOODLE.fullmatch(top) or any(map(nameless.fullmatch, inside)):
        return False
    if (
        top.lower() in titles
        or len(inside) > 2
        or sum(not _WORK.search(name) for name in inside) > 1
        or any(_WORK.sub("", name).casefold() in students for name in inside)
        or any(_CANVAS.fullmatch(name) or _MOODLE.fullmatch(name) for name in inside)
    ):
        return True
    if inside and not any(top.casefold() in name.casefold() for name in inside):
        raise _whose(top, min(inside), titles[1])
    return False


def _whose(folder: str, inside: str, problem_set: str) -> ValueError:
    return ValueError(
        f"{folder}/{inside} may be the work of {folder!r} or of {_WORK.sub('', inside)!r}. If "
        f"{folder!r} is a student, name the notebook {problem_set}.ipynb. If not, unpack the "
        "download, move that folder out of it, and mark the folder by itself"
    )


def _owner(file: File, nameless: re.Pattern[str], known: list[str]) -> HandIn | None:
    top = unicodedata.normalize("NFC", file.parts[0].encode(errors="replace").decode())
    if moodle := _MOODLE.fullmatch(top):
        return HandIn(moodle["name"], moodle["number"] or "")
    canvas = _CANVAS.fullmatch(top)  # a folder too, if a student's zip was unpacked in place
    if canvas and top not in known and not nameless.fullmatch(canvas["name"] or ""):
        name = "_".join(filter(None, canvas.group("name", "number")))
        notes = {"Canvas says that it was late"} if canvas["late"] else set()
        return HandIn(name, upload=int(canvas["upload"] or 0), notes=notes)
    if len(file.parts) > 1:
        return HandIn(top)
    if nameless.fullmatch(top):
        return HandIn(_WORK.sub("", top), notes={"the file's name does not say whose it is"})
    if _WORK.search(top) or file.escapes:
        return HandIn(re.sub(f"{_COPY}$", "", _WORK.sub("", top)))
    print(f"{top}: ignored, as it is no student's work")
    return None
