"""`copy --update`. The fixtures are two notebooks of the first release, without their outputs."""

import json
import os
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from expricing_lite.cli import _copies, main
from expricing_lite.cli._copies import plan_update, shipped_lessons
from expricing_lite.cli._versions import fingerprint, recorded_versions

FIRST_RELEASE = Path(__file__).parent / "fixtures" / "first_release"
TOUR, SOLUTION = "00_tour.ipynb", "solutions/02_exponential_pricing.ipynb"
BESIDE = "00_tour.new.ipynb"


def first_release(name):
    return (FIRST_RELEASE / f"{name}.json").read_bytes()


def changed(content, change):
    notebook = nbformat.reads(content.decode(), 4)
    change(notebook)
    return nbformat.writes(notebook).encode()


def revise(notebook):
    notebook.cells[0].source += "\n\nA correction."


def add_answer(notebook):
    notebook.cells.append(nbformat.v4.new_code_cell("answer = 42"))


def edit(path, change=add_answer):
    path.write_bytes(changed(path.read_bytes(), change))


def files(folder):
    found = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


def update(folder, *flags):
    assert main(["copy", str(folder), "--update", *flags]) == 0
    return files(folder)


@pytest.fixture
def release(tmp_path, monkeypatch):
    """A later release, in which both fixtures are revised and there is one more lesson."""
    source = tmp_path / "release"
    (source / "solutions").mkdir(parents=True)
    for name, old in [(TOUR, TOUR), ("99_more.ipynb", SOLUTION), (SOLUTION, SOLUTION)]:
        (source / name).write_bytes(changed(first_release(old), revise))

    def shipped(solutions):
        return {name: source / name for name in files(source) if solutions or "/" not in name}

    monkeypatch.setattr(_copies, "shipped_lessons", shipped)
    return source


@pytest.fixture
def copy(tmp_path):
    folder = tmp_path / "my [old] lessons"
    folder.mkdir()
    (folder / TOUR).write_bytes(first_release(TOUR))
    return folder


def test_every_shipped_notebook_is_recorded():
    versions = recorded_versions()
    missing = [
        name
        for name, path in shipped_lessons(solutions=True).items()
        if fingerprint(path.read_bytes()) not in versions.get(name, [])
    ]
    assert not missing, "run `python tools/scripts/record_lessons.py`"


def run_and_save(notebook):
    notebook.metadata = {"kernelspec": {"name": "other", "display_name": "Other"}, "widgets": {}}
    for number, cell in enumerate(notebook.cells):
        cell.id = f"saved-{number}"
        cell.metadata.update(editable=True, tags=[], scrolled=True)
        if cell.cell_type == "code":
            cell.execution_count = number
            cell.outputs = [nbformat.v4.new_output("stream", text="0.961\n")]
    notebook.cells.append(nbformat.v4.new_code_cell(""))


def windows_lines(notebook):
    for cell in notebook.cells:
        cell.source = cell.source.replace("\n", "\r\n") + "\r\n"


def drop_metadata(notebook):
    for cell in notebook.cells:
        cell.metadata = {}


@pytest.mark.parametrize("use", [run_and_save, windows_lines, drop_metadata])
def test_an_unedited_lesson_is_replaced_and_a_missing_one_added(release, copy, use, capsys):
    saved = changed(first_release(TOUR), use)
    (copy / TOUR).write_bytes(b"\xef\xbb\xbf" + saved.replace(b"\n", b"\r\n"))
    assert update(copy) == {name: files(release)[name] for name in (TOUR, "99_more.ipynb")}
    said = capsys.readouterr().out
    assert f"{TOUR}: replaced" in said
    assert "99_more.ipynb: added" in said


EDITS = {
    "a new cell": add_answer,
    "a word": lambda nb: nb.cells[-1].update(source="Hmm. " + nb.cells[-1].source),
    "an indent": lambda nb: nb.cells[-1].update(source=" " + nb.cells[-1].source),
    "a cell deleted": lambda nb: nb.cells.pop(3),
    "a cell emptied": lambda nb: nb.cells[3].update(source=""),
    "a cell moved": lambda nb: nb.cells.append(nb.cells.pop(3)),
    "a cell's type": lambda nb: nb.cells[0].update(cell_type="raw"),
    "a slide's type": lambda nb: nb.cells[0].metadata.slideshow.update(slide_type="skip"),
    "a picture": lambda nb: nb.cells[0].update(attachments={"a.png": {"image/png": "AA=="}}),
}
BROKEN = [b"", b"my notes", b"\xff\x00", b"[]", b'{"cells": [1]}', b'{"cells": []}']


@pytest.mark.parametrize(
    "mine",
    [pytest.param(changed(first_release(TOUR), how), id=name) for name, how in EDITS.items()]
    + BROKEN,
)
def test_an_edited_lesson_is_kept_and_a_second_run_does_nothing(release, copy, mine, capsys):
    (copy / TOUR).write_bytes(mine)
    after = update(copy)
    assert (after[TOUR], after[BESIDE]) == (mine, files(release)[TOUR])
    assert BESIDE in capsys.readouterr().out
    assert not any(step.destination for step in plan_update(copy).values())
    assert update(copy) == after


def test_work_on_the_present_version_gets_no_second_copy(release, copy):
    update(copy)
    edit(copy / TOUR)
    edit(copy / "99_more.ipynb", run_and_save)
    before = files(copy)
    assert update(copy) == before


def test_an_edit_to_the_very_cell_that_was_corrected_still_gets_the_correction(release, copy):
    edit(copy / TOUR, lambda notebook: notebook.cells[0].update(source="My title"))
    assert BESIDE in update(copy)


@pytest.mark.parametrize(("use", "newest"), [(run_and_save, "new"), (add_answer, "new2")])
def test_the_copy_beside_is_treated_with_the_same_care(release, copy, monkeypatch, use, newest):
    edit(copy / TOUR)
    update(copy)
    edit(copy / BESIDE, use)
    before = files(copy)
    assert update(copy) == before

    versions = recorded_versions()
    versions[TOUR].append(fingerprint(files(release)[TOUR]))
    monkeypatch.setattr(_copies, "recorded_versions", lambda: versions)
    edit(release / TOUR, revise)
    assert update(copy) == {**before, f"00_tour.{newest}.ipynb": files(release)[TOUR]}


def test_solutions_are_updated_only_where_there_are_some(release, copy):
    assert SOLUTION not in update(copy)
    assert update(copy, "--solutions") == files(release)
    (copy / SOLUTION).write_bytes(first_release(SOLUTION))
    assert update(copy) == files(release)


def test_lab_says_when_a_copy_is_out_of_date(release, copy, monkeypatch, capsys):
    monkeypatch.setattr(os, "execv", lambda *_: None)
    monkeypatch.setattr(subprocess, "call", lambda _: 0)

    def mentions_it():
        capsys.readouterr()
        assert main(["lab", str(copy)]) == 0
        return "--update" in capsys.readouterr().out

    assert mentions_it()
    assert files(copy)[TOUR] == first_release(TOUR)
    edit(copy / TOUR)
    assert mentions_it()
    update(copy)
    edit(copy / BESIDE)
    assert not mentions_it()


def test_a_lesson_saved_during_the_update_is_not_replaced(release, copy, monkeypatch, capsys):
    (release / "99_more.ipynb").unlink()
    monkeypatch.setattr(os, "fsync", lambda _: (copy / TOUR).write_bytes(b"saved"))
    assert main(["copy", str(copy), "--update"]) == 1
    assert files(copy) == {TOUR: b"saved"}
    assert "try again" in capsys.readouterr().err


def test_a_full_disk_loses_nothing(release, copy, monkeypatch):
    def fail(_):
        raise OSError("No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    assert main(["copy", str(copy), "--update"]) == 1
    assert files(copy) == {TOUR: first_release(TOUR)}


def test_a_killed_update_is_finished_by_the_next(copy):
    code = (
        "import os, sys; from expricing_lite.cli import main;"
        "os.fsync = lambda _: os._exit(9); main(sys.argv[1:])"
    )
    killed = subprocess.run([sys.executable, "-c", code, "copy", copy, "--update"])
    assert killed.returncode == 9
    assert files(copy)[TOUR] == first_release(TOUR)
    after, shipped = update(copy), shipped_lessons(solutions=False)
    assert after.keys() == shipped.keys()
    assert all(
        fingerprint(after[name]) == fingerprint(shipped[name].read_bytes()) for name in after
    )
    assert all(json.loads(content)["cells"] for content in after.values())
