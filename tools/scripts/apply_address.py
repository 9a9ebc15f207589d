"""Make the README's badges and every notebook's install cell follow the address in pyproject.toml.

With no address there are none. `make notebooks` runs this too.
"""

import re
import sys
import tomllib
from pathlib import Path

import nbformat

ROOT = Path(__file__).parents[2]
BRANCH = "main"
TAG = "install"
_GITHUB = "https://github.com/"
_MARKERS = "<!-- badges: written by tools/scripts/apply_address.py -->", "<!-- end of badges -->"
# Plain Python, not %pip, since the site's builder parses the lessons.
_INSTALL = """\
# Installs the course if it is missing, as on Colab.
import importlib.util
import subprocess
import sys

found = importlib.util.find_spec("expricing_lite")
if found is None or found.origin is None:  # a mere folder of that name has no origin
    pip = [sys.executable, "-m", "pip", "install"]
    pip.append("git+{address}")
    if "google.colab" in sys.modules:  # it has the libraries, and replacing one forces a restart
        pip.append("--no-deps")
    installed = subprocess.run(pip, capture_output=True, text=True)
    if installed.returncode:
        raise RuntimeError(f"pip could not install the course:\\n{{installed.stderr}}")
    importlib.invalidate_caches()"""


def read_address(root: Path = ROOT) -> str:
    """The repository's address on GitHub, or "" while it has none."""
    project = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))
    written = project.get("tool", {}).get("expricing-lite", {}).get("address", "")
    address = str(written).strip().rstrip("/").removesuffix(".git")
    if written and not re.fullmatch(rf"{re.escape(_GITHUB)}[\w-]+/[\w.-]+", address, re.ASCII):
        raise ValueError(
            f"address in pyproject.toml is {written!r}; write {_GITHUB}OWNER/REPOSITORY, since "
            "Colab opens notebooks from GitHub, or leave it empty"
        )
    return address


def badges(address: str, lessons: list[str]) -> str:
    if not address:
        return ""
    owner, name = address.removeprefix(_GITHUB).split("/")
    host = f"{owner.lower()}.github.io"
    site = f"https://{host}/" + ("" if name.lower() == host else f"{name}/")
    colab = f"https://colab.research.google.com/github/{owner}/{name}/blob/{BRANCH}/notebooks"
    binder = f"https://mybinder.org/v2/gh/{owner}/{name}/{BRANCH}?labpath=notebooks%2F{lessons[0]}"
    # Colab cannot follow a link from one lesson to another, so each has its own.
    each = " ·\n".join(f"[{lesson[:2]}]({colab}/{lesson})" for lesson in lessons)
    return (
        f"\n[![Read the site](https://img.shields.io/badge/read-the_site-blue)]({site})\n"
        "[![Open in Colab](https://colab.research.google.com/assets/colab-badge.svg)]"
        f"({colab}/{lessons[0]})\n"
        f"[![Open in Binder](https://mybinder.org/badge_logo.svg)]({binder})\n\n"
        f"Each lesson on Colab:\n{each}\n\n"
    )


def set_install_cell(notebook: nbformat.NotebookNode, address: str) -> bool:
    """Put it before the first code cell, or take it out. Says whether anything changed."""
    others = [cell for cell in notebook.cells if TAG not in cell.metadata.get("tags", ())]
    first = next((place for place, cell in enumerate(others) if cell.cell_type == "code"), None)
    wanted = [_INSTALL.format(address=address)] if address and first is not None else []
    if [cell.source for cell in notebook.cells if cell not in others] == wanted:
        return False
    for source in wanted:
        # `remove-cell` keeps it off the site.
        metadata = {"slideshow": {"slide_type": "skip"}, "tags": [TAG, "remove-cell"]}
        others.insert(first, nbformat.v4.new_code_cell(source, id=TAG, metadata=metadata))
    notebook.cells = others
    # The cell prints nothing, so once renumbered the notebook is as a run would have left it.
    for count, cell in enumerate((cell for cell in others if cell.cell_type == "code"), 1):
        for counted in (cell, *cell.outputs):
            if "execution_count" in counted:
                counted.execution_count = count
    return True


def apply_address(root: Path = ROOT) -> list[Path]:
    """Returns the files that it changed."""
    address, readme, changed = read_address(root), root / "README.md", []
    lessons = sorted((root / "notebooks").glob("*.ipynb"))
    text = readme.read_text(encoding="utf-8")
    before, start, rest = text.partition(_MARKERS[0])
    _, end, after = rest.partition(_MARKERS[1])
    if not end:
        raise ValueError(f"README.md has no place for the badges; add {' and '.join(_MARKERS)}")
    block = badges(address, [lesson.name for lesson in lessons])
    if (written := f"{before}{start}\n{block}{end}{after}") != text:
        readme.write_text(written, encoding="utf-8")
        changed.append(readme)
    for path in [*lessons, *sorted((root / "notebooks/solutions").glob("*.ipynb"))]:
        notebook = nbformat.read(path, as_version=4)
        if set_install_cell(notebook, address):
            nbformat.write(notebook, path)
            changed.append(path)
    return changed


if __name__ == "__main__":
    try:
        for path in apply_address():
            print(f"Updated {path.relative_to(ROOT)}")
    except ValueError as error:
        sys.exit(str(error))
