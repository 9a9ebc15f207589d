"""Chooses a student's notebook, and puts a repaired copy where nbgrader looks for it."""

import re

import nbformat

from .._support.files import write_whole
from ._download import File, HandIn
from ._gradebook import ProblemSet
from ._register import Entry, Register, digest
from .cells import Cell, read_notebook
from .repair import repair

_TELLING = 30  # a line of this many characters is not in a notebook by chance


def take_in(hand_in: HandIn, student: str, problem_set: ProblemSet, register: Register) -> None:
    entry, target = register.entries[student], problem_set.submitted(student)
    notebooks, faults = _read(hand_in, problem_set)
    each = sorted(map(digest, notebooks.values()))
    version = each[0] if len(each) == 1 else digest(repr([each, faults]).encode())
    files = [*notebooks] or hand_in.files
    upload, date = hand_in.upload, max((file.date for file in files), default=0)
    names = ", ".join("/".join(file.parts) for file in files)
    in_place = any(file.path == target for file in files)
    # A student may go back to an earlier version, and the lecturer may go back to the marked one.
    wanted_again = (len(notebooks) == 1 and upload > entry.upload > 0) or (
        in_place and entry.refusal
    )
    if version in entry.seen and (entry.refusal or target.exists()) and not wanted_again:
        if version not in entry.seen[-2:]:  # an old download must never undo later work
            print(f"{entry.name}: this was handed in before, and other work has come since")
        return
    if not (notebooks or faults) and target.exists():
        return _note(entry, f"{names or 'a folder'} came apart from the notebook that is marked")
    if _is_older(upload, date, entry.upload, entry.date) and not in_place:
        return _note(entry, f"{names} was not used: it is older than the notebook that is marked")
    if len(notebooks) == 1:
        ((file, content),) = notebooks.items()
        try:
            notes = _submit(file, content, student, problem_set, register)
        except Exception as error:  # whatever it is, it must not stop the others
            entry.refusal = f"{names} could not be copied: {error!r}"
            return
        older = _is_older(upload, date, entry.refused_upload, entry.refused_date)
        if entry.refusal and (older or in_place):
            notes.append(f"a later hand-in was not used ({entry.refusal})")
        entry.refusal, entry.notes = "", [*sorted(hand_in.notes), *faults, *notes]
        if not (in_place and entry.date):  # the copy's date is only when it was made
            entry.upload, entry.date = upload, date
    else:
        if notebooks:
            entry.refusal = f"{len(notebooks)} notebooks were handed in, so choose one: {names}"
            entry.seen = [seen for seen in entry.seen if seen not in each]  # any may be chosen
        else:
            nothing = f"no notebook was handed in, only {names or 'a folder'}"
            entry.refusal = "; ".join(faults) or nothing
        entry.refused_upload, entry.refused_date = upload, date
    entry.seen.append(version)


def _note(entry: Entry, note: str) -> None:
    entry.notes += [] if note in entry.notes else [note]


def _is_older(upload: int, date: float, than_upload: int, than_date: float) -> bool:
    """Canvas numbers its files in the order of upload. A zip keeps dates to two seconds."""
    return upload < than_upload if upload and than_upload else date < than_date - 2


def repaired(repairs: list[str]) -> list[str]:
    return [f"repaired: {'; '.join(repairs)}"] if repairs else []


def _read(hand_in: HandIn, problem_set: ProblemSet) -> tuple[dict[File, bytes], list[str]]:
    """The notebooks of this set, and what is wrong with the other files."""
    notebooks, faults = {}, []
    others = [(name, f"{name}.ipynb") for name in problem_set.sources if name != problem_set.name]
    for file in hand_in.files:
        if file.parts[1:] in others:  # as nbgrader's own folders keep the other sets
            continue
        try:
            if file.is_notebook or file.escapes:
                content = file.read()
                _require_this_set(read_notebook(content)[0], problem_set)
                notebooks[file] = content
            elif file.parts[-1].endswith(".py"):
                raise ValueError("only notebooks are marked")
        except ValueError as error:
            faults.append(f"{file.parts[-1]} was not used: {error}")
    return notebooks, faults


def _require_this_set(cells: list[Cell], problem_set: ProblemSet) -> None:
    """Cells have the same labels in every set, so it is the text that tells the sets apart."""
    lines = {line for cell in cells for line in cell.lines if len(line) >= _TELLING}
    lines = {line for line in lines if "import " not in line}
    shared = {name: len(lines & source.lines) for name, source in problem_set.sources.items()}
    closest = max(shared, key=shared.__getitem__)
    if shared[closest] > shared[problem_set.name]:
        raise ValueError(f"it is {closest}, the wrong set")
    handout = problem_set.handout
    asked = {name for answer in handout.answers for name in handout.asks_for(answer)}
    answered = {name for cell in cells for name in cell.names.sets}
    if not shared[closest] and 2 * len(asked & answered) <= len(asked):
        raise ValueError(f"it is not {problem_set.name}")
    own = {line for cell in cells for line in cell.lines}
    foreign = {_without_numbers(line) for line in lines - handout.lines}
    renumbered = {
        handout.place(label)
        for label in handout.fixed
        for line in handout.cells[label].lines
        if line not in own and _without_numbers(line) in foreign
    }
    if len(renumbered) > 1:  # in one problem alone, a student may be trying something out
        raise ValueError("its questions have other numbers, so it is another year's handout")


def _without_numbers(line: str) -> str:
    return re.sub(r"[\d\s.,]+", "", line)


def _submit(
    file: File, content: bytes, student: str, problem_set: ProblemSet, register: Register
) -> list[str]:
    target, entry = problem_set.submitted(student), register.entries[student]
    old = target.read_bytes() if target.exists() else None
    if old is not None and file.path and file.path.samefile(target):
        return []  # it must stay as it is, so it is repaired only as it is run
    notebook, repairs = repair(content, problem_set.handout)
    copy = nbformat.v4.writes(notebook).encode()
    if copy != old:
        if old is not None:
            register.keep(f"{student}/{target.name}", old)
        write_whole(target, copy, old)
        entry.replaced, entry.former_score = old not in (None, content), entry.score
    entry.seen.append(digest(copy))
    return repaired(repairs)
