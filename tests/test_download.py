"""Whose work is whose, in a folder or a zip."""

import zipfile

import pytest

from expricing_lite.coursework import _download
from expricing_lite.coursework._download import hand_ins


def zipped(path, names):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, "" if name.endswith("/") else "{}")
    return path


def found(download, known=()):
    with hand_ins(download, "ps1", known) as everyone:
        return sorted((student.name, len(student.files)) for student in everyone)


@pytest.mark.parametrize("unpacked", [False, True], ids=["zip", "folder"])
@pytest.mark.parametrize(
    ("names", "due"),
    [
        (["ann.ipynb", "Łukasz.IPYNB", "b.c.pdf"], [("ann", 1), ("b.c", 1), ("Łukasz", 1)]),
        (["ann.ipynb", "ann (1).ipynb", "notes.txt", ".DS_Store"], [("ann", 2)]),
        (["ann/ps1 (1).ipynb", "ann/.ipynb_checkpoints/a.ipynb"], [("ann", 1)]),
        (["ann/draft.ipynb", "ann/Ann final.ipynb"], [("ann", 2)]),
        (["resubmissions/bob.ipynb"], [("bob", 1)]),
        (["ann/ps1.ipynb", "late_work/ann.ipynb", "ps1-late/bob.ipynb"], [("ann", 2), ("bob", 1)]),
        (
            ["a_submission/x.ipynb", "b_submission/x.ipynb"],
            [("a_submission", 1), ("b_submission", 1)],
        ),
        (["Late Lawson/ps1.ipynb"], [("Late Lawson", 1)]),
        (["zed_4_103_ps1.zip", "zed_4_103_ps1/ps1.ipynb"], [("zed_4", 2)]),
        (["ps1_26_1_a.ipynb", "ps1_26_2_b.ipynb"], [("ps1_26_1_a", 1), ("ps1_26_2_b", 1)]),
        (["Late work/bob/ps1.ipynb"], [("bob", 1)]),
        (["Latesha/ps1.ipynb", "late/", "late/bob.ipynb"], [("Latesha", 1), ("bob", 1)]),
        (["राम_41_900_ps1.ipynb", "राम_LATE_41_955_ps1-1.ipynb"], [("राम_41", 2)]),
        (["น้ำ_LATE_5_6_ps1.ipynb", "அருண்_7_8_ps1.ipynb"], [("அருண்_7", 1), ("น้ำ_5", 1)]),
        (["Default group_assignsubmission_file/a.ipynb"], [("Default group", 1)]),
        (["ann/ps1/ps1.ipynb", "bob/", "__MACOSX/ann/._x.ipynb"], [("ann", 1), ("bob", 0)]),
        (["week/", "week/ann.ipynb"], [("ann", 1)]),
        (["all/ann/a.ipynb", "all/bob/b.ipynb"], [("ann", 1), ("bob", 1)]),
        (
            ["doejane_12_345_ps1-1.ipynb", "doejane_LATE_13_346_1_2_x.ipynb", "li_14_text.html"],
            [("doejane_12", 1), ("doejane_13", 1), ("li_14", 1)],
        ),
        (
            ["anon_aB3x9_345_ps1.ipynb", "LATE_anon_Zz1k0_346_ps1.ipynb"],
            [("anon_Zz1k0", 1), ("anon_aB3x9", 1)],
        ),
        (["Jane Doe_7_assignsubmission_file/mine.ipynb"], [("Jane Doe", 1)]),
        (
            ["Li Na_7_assignsubmission_file_/a.ipynb", "Li Na_8_assignsubmission_file_ps1.ipynb"],
            [("Li Na", 1), ("Li Na", 1)],
        ),
    ],
)
def test_each_layout_gives_its_students(tmp_path, names, due, unpacked):
    download = zipped(tmp_path / "week.zip", names)
    if unpacked:
        with zipfile.ZipFile(download) as archive:
            archive.extractall(download := tmp_path / "week")
    assert found(download) == due


@pytest.mark.parametrize("name", ["extra/bob.ipynb", "extra/bob/ps1.ipynb"])
def test_a_lone_folder_is_told_by_who_is_known_or_else_is_refused(tmp_path, name):
    download = zipped(tmp_path / "week.zip", [name])
    assert found(download, known=["Bob"]) == [("bob", 1)]
    assert found(download, known=["extra"]) == [("extra", 1)]
    with pytest.raises(ValueError, match="may be the work of 'extra' or of 'bob'"):
        found(download)


def test_a_folder_beside_the_class_with_a_students_notebook_in_it_is_a_question(tmp_path):
    download = zipped(tmp_path / "week.zip", ["ann/ps1.ipynb", "cy/ps1.ipynb", "extra/ann.ipynb"])
    with pytest.raises(ValueError, match="may be the work of 'extra' or of 'ann'"):
        found(download)
    assert found(download, known=["extra"]) == [("ann", 1), ("cy", 1), ("extra", 1)]


@pytest.mark.parametrize("name", ["../a.ipynb", "/a.ipynb", "b/../../a.ipynb", "..\\a.ipynb"])
def test_a_path_that_leads_outside_is_not_read(tmp_path, name):
    with hand_ins(zipped(tmp_path / "a.zip", [name, "z.ipynb"]), "ps1", []) as (outside, inside):
        assert inside.files[0].read() == b"{}"
        with pytest.raises(ValueError, match="leads outside"):
            outside.files[0].read()


def test_sizes_are_refused_before_anything_is_read(tmp_path, monkeypatch):
    download = zipped(tmp_path / "a.zip", ["a.ipynb", "b.ipynb"])
    monkeypatch.setattr(zipfile.ZipFile, "open", lambda *_: pytest.fail("it was opened"))
    for limit, value in [("MOST_FILES", 1), ("LARGEST_TOTAL", 3)]:
        with monkeypatch.context() as patch, pytest.raises(ValueError, match="mark it in parts"):
            patch.setattr(_download, limit, value)
            found(download)
    monkeypatch.setattr(_download, "LARGEST_NOTEBOOK", 1)
    with hand_ins(download, "ps1", []) as everyone, pytest.raises(ValueError, match="larger than"):
        everyone[0].files[0].read()
