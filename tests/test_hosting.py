"""The address and what follows from it, the pinned versions, and GitHub's workflow."""

import importlib.util
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.machinery import ModuleSpec
from itertools import chain
from pathlib import Path

import nbformat
import numpy as np
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tools.scripts.apply_address import apply_address, badges, read_address
from tools.scripts.check_pins import changed

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
ADDRESS = "https://github.com/Some-Owner/course"
LESSON = "notebooks/05_guarantee.ipynb"


def set_address(root, address):
    (root / "pyproject.toml").write_text(f'tool.expricing-lite.address = "{address}"', "utf-8")


def contents(root):
    files = [root / "README.md", *root.rglob("*.ipynb")]
    return {path: path.read_text(encoding="utf-8") for path in files}


@pytest.fixture
def project(tmp_path):
    """The README, a lesson and its solutions, with no address."""
    (tmp_path / "notebooks/solutions").mkdir(parents=True)
    for name in ("README.md", LESSON, LESSON.replace("/", "/solutions/")):
        shutil.copy(ROOT / name, tmp_path / name)
    set_address(tmp_path, "")
    apply_address(tmp_path)
    return tmp_path


@pytest.fixture
def install_cell(project):
    set_address(project, ADDRESS)
    apply_address(project)
    return next(c for c in nbformat.read(project / LESSON, 4).cells if c.cell_type == "code")


def test_the_project_follows_its_address(tmp_path):
    shutil.copytree(ROOT / "notebooks", tmp_path / "notebooks")
    for name in ("README.md", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    assert apply_address(tmp_path) == [], "run tools/scripts/apply_address.py"


def test_an_address_can_be_set_changed_and_taken_away(project):
    unset = contents(project)
    assert not re.search(r"mybinder\.org|colab\.research|git\+", "".join(unset.values()))
    for address in ("https://github.com/first/try", f"{ADDRESS}.git/"):
        set_address(project, address)
        assert len(apply_address(project)) == 3
        assert apply_address(project) == []
    readme, *notebooks = contents(project).values()
    assert "first/try" not in readme
    assert (
        f"(https://colab.research.google.com/github/Some-Owner/course/blob/main/{LESSON})" in readme
    )
    assert "(https://mybinder.org/v2/gh/Some-Owner/course/main?labpath=notebooks%2F05_" in readme
    assert "(https://some-owner.github.io/course/)" in readme
    assert [re.findall(r"git\+[^\\]*", text) for text in notebooks] == [[f"git+{ADDRESS}"]] * 2
    set_address(project, "")
    apply_address(project)
    assert contents(project) == unset


def test_an_owners_own_site_has_no_folder():
    assert "(https://me.github.io/)" in badges("https://github.com/me/me.github.io", ["00.ipynb"])


@pytest.mark.parametrize(
    "address",
    ["me/course", "https://example.org/me/course", f"{ADDRESS}/tree/main", f"{ADDRESS} x"],
)
def test_a_bad_address_is_refused(tmp_path, address):
    set_address(tmp_path, address)
    with pytest.raises(ValueError, match="OWNER/REPOSITORY"):
        read_address(tmp_path)


def test_a_readme_without_its_markers_is_left_alone(project):
    (project / "README.md").write_text("# Mine\n", "utf-8")
    set_address(project, ADDRESS)
    before = contents(project)
    with pytest.raises(ValueError, match="no place for the badges"):
        apply_address(project)
    assert contents(project) == before


def test_the_install_cell_runs_first_and_is_on_no_slide(project, install_cell):
    assert "install" in install_cell.metadata.tags
    assert install_cell.metadata.slideshow.slide_type == "skip"
    code = [cell for cell in nbformat.read(project / LESSON, 4).cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))


def test_the_cell_installs_only_what_is_missing(install_cell, monkeypatch):
    calls, outcome = [], subprocess.CompletedProcess([], 0, stderr="no network")
    monkeypatch.setattr(subprocess, "run", lambda pip, **_: calls.append(pip[3:]) or outcome)
    exec(install_cell.source, {})
    assert calls == []
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    exec(install_cell.source, {})
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: ModuleSpec(name, None))
    monkeypatch.setitem(sys.modules, "google.colab", sys)
    exec(install_cell.source, {})
    assert calls == [["install", f"git+{ADDRESS}"], ["install", f"git+{ADDRESS}", "--no-deps"]]
    outcome.returncode = 1
    with pytest.raises(RuntimeError, match="no network"):
        exec(install_cell.source, {})


def pins_in(name):
    pairs = re.findall(r"(?m)^(\S+)==(\S+)", (ROOT / name).read_text(encoding="utf-8"))
    return {canonicalize_name(library): version for library, version in pairs}


def test_the_constraints_pin_every_library_that_the_project_names():
    pins = pins_in("constraints.txt")
    extras = chain(*PROJECT["optional-dependencies"].values())
    for needed in map(Requirement, [*PROJECT["dependencies"], *extras]):
        if needed.name != PROJECT["name"]:
            assert pins[canonicalize_name(needed.name)] in needed.specifier, needed
    # pip refuses a constraint with a path in it, and an address would be one machine's own.
    for line in (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines():
        assert re.fullmatch(r"#.*|[\w.-]+==[\w.]+", line)


def test_github_runs_what_make_runs_and_on_the_oldest_python():
    workflow = (ROOT / ".github/workflows/tests.yml").read_text(encoding="utf-8")
    make = (ROOT / "Makefile").read_text(encoding="utf-8")
    lint = re.findall(r"\$\(BIN\)/(.*)", make.split("\nlint:")[1].split("\n\n")[0])
    pytest_flags = re.search(r"PYTEST := (.*)", make)[1]
    quick = re.search(r"\ntest:.*\n.*\$\(PYTEST\) (.*) \$\(OPTIONS\)", make)[1]
    commands = [line for line in re.findall(r"- run: (.*)", workflow) if "pip install" not in line]
    assert commands == [*lint, f"python {pytest_flags} {quick}"]
    assert f'python: ["{PROJECT["requires-python"].removeprefix(">=")}",' in workflow


def test_colab_has_every_library_that_the_lessons_need():
    pins = pins_in(".ci/colab.txt")
    for needed in map(Requirement, PROJECT["dependencies"]):
        if needed.name != "jupyterlab":  # Colab has a page of its own
            assert pins[needed.name] in needed.specifier, needed


def test_a_changed_pin_is_noticed():
    assert changed(f"# a note\n\nnumpy=={np.__version__}\n") == []
    assert changed("numpy==1.0\nnot-installed==2") == [
        f"numpy is {np.__version__}, but is pinned at 1.0",
        "not-installed is missing, but is pinned at 2",
    ]


def test_drawing_symbols_gives_no_warning():
    draw = (
        "from expricing_lite.labs import lab\n"
        "lab(lambda ax: ax.set_title('λ_init')).canvas().picture('svg')"
    )
    subprocess.run([sys.executable, "-W", "error", "-c", draw], check=True)
