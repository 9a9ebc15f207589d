import copy
import io
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from ipykernel.ipkernel import IPythonKernel

from expricing_lite import cli
from expricing_lite.cli import main
from expricing_lite.saving import LAB_MARK, WIDGET_VIEW, before_save
from tools.scripts.refresh_notebooks import METADATA

ROOT = Path(__file__).parents[1]
LESSONS = sorted(path.name for path in ROOT.glob("notebooks/*.ipynb"))
SOLUTIONS = list(ROOT.glob("notebooks/solutions/*.ipynb"))


def test_copy_leaves_out_solutions_and_never_overwrites(tmp_path):
    folder = tmp_path / "my lessons"
    assert main(["copy", str(folder)]) == 0
    assert sorted(path.name for path in folder.iterdir()) == LESSONS
    (folder / "00_tour.ipynb").write_text("my notes", encoding="utf-8")
    (folder / "03_no_regret.ipynb").unlink()
    assert main(["copy", str(folder), "--solutions"]) == 0
    assert (folder / "00_tour.ipynb").read_text(encoding="utf-8") == "my notes"
    assert (folder / "03_no_regret.ipynb").exists()
    assert len(list(folder.glob("solutions/*.ipynb"))) == len(SOLUTIONS) >= 12


def test_a_file_in_the_way_is_reported(tmp_path, capsys):
    (tmp_path / "taken").touch()
    assert main(["copy", str(tmp_path / "taken")]) == 1
    assert "cannot put the lessons in" in capsys.readouterr().err


def test_the_wheel_carries_the_lessons_and_the_data(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path)
    code = (
        "from expricing_lite import cli; from expricing_lite.instances.hotel import hotel;"
        "cli.main(['assign', 'course', '--seed', '1']);"
        "cli.main(['copy', 'mine', '--solutions']); print(cli.__file__, hotel()[1].n)"
    )
    said = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert f"wrote {len(LESSONS) + len(SOLUTIONS)} notebooks" in said
    settings = next(tmp_path.glob("*.data/data/share/jupyter/lab/settings/overrides.d/*.json"))
    assert '"fetchNews": "false"' in settings.read_text(encoding="utf-8")
    assert (tmp_path / "course" / "source" / "ps4" / "ps4.ipynb").exists()
    assert said.endswith(f"{tmp_path / 'expricing_lite' / 'cli' / '__init__.py'} 1957\n")


def test_saving_drops_a_labs_widgets_and_keeps_a_students():
    def output(data, **metadata):
        return {"data": {WIDGET_VIEW: {}, **data}, "metadata": metadata}

    mark = {LAB_MARK: True}
    cell = {"outputs": [output({}, **mark), output({"image/png": "x"}, **mark), output({})]}
    before_save({"type": "notebook", "content": {"cells": [cell, {"source": "prose"}]}})
    assert [list(kept["data"]) for kept in cell["outputs"]] == [["image/png"], [WIDGET_VIEW]]


def test_saving_a_lesson_leaves_its_metadata_as_it_was_shipped():
    as_run = copy.deepcopy(METADATA)
    as_run["language_info"] = dict(IPythonKernel.language_info)
    before_save({"type": "notebook", "content": {"metadata": as_run}})
    assert as_run == METADATA


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_name_that_the_terminal_cannot_show_fails_no_command(tmp_path, monkeypatch, encoding):
    monkeypatch.setattr(cli, "course_files", lambda seed: {"ε.txt": b""})
    monkeypatch.chdir(tmp_path)
    for arguments, status in [
        (["copy", "Łukasz"], 0),
        (["copy", "Łukasz", "--update"], 0),
        (["assign", "Łódź", "--seed=1"], 0),
        (["check", "Łukasz/00_tour.ipynb"], 1),
    ]:
        terminal = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
        monkeypatch.setattr(sys, "stdout", terminal)
        monkeypatch.setattr(sys, "stderr", terminal)
        assert main(arguments) == status
        assert "--update" in arguments or rb"\u0141" in terminal.buffer.getvalue()
