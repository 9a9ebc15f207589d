"""Where a student's notebook runs: in a folder and a home of its own, with no installers."""

import os
import re
import site
from pathlib import Path
from shutil import copytree, ignore_patterns
from typing import Any

SKIPPED = "Nothing is installed or removed while a notebook is marked."
_INSTALLERS = ("pip", "pip3", "uv", "conda", "mamba", "micromamba", "apt", "apt-get")
_MODULE = f"""import sys
def main(*arguments): print({SKIPPED!r})
if "ipykernel" not in sys.modules: sys.exit(main())
"""
_MARKERS_FOLDERS = re.compile("(OLD)?PWD|XDG_.*|IPYTHONDIR|JUPYTER_.*|MPLCONFIGDIR")


def furnish(scratch: Path, files: Path) -> dict[str, Any]:
    """Fill an empty folder, and give the `cwd` and `env` of a kernel that stays inside it."""
    home, stubs = scratch / "home", scratch / "stubs"
    work = copytree(files, home / "course" / "work", ignore=ignore_patterns("*.ipynb"))
    stubs.mkdir()
    # Each stand-in succeeds, so that the rest of the student's cell runs.
    for name in _INSTALLERS:
        (stubs / f"{name}.py").write_text(_MODULE)
        script = stubs / (f"{name}.bat" if os.name == "nt" else name)
        script.write_text(f"#!/bin/sh\necho {SKIPPED}\n")
        script.chmod(0o755)
    env = {key: value for key, value in os.environ.items() if not _MARKERS_FOLDERS.fullmatch(key)}
    for key in ("PATH", "PYTHONPATH"):
        env[key] = os.pathsep.join(filter(None, [str(stubs), env.get(key)]))
    env |= dict.fromkeys(("HOME", "USERPROFILE", "TMPDIR"), str(home))
    env |= dict.fromkeys(("CONDA_DRY_RUN", "MAMBA_DRY_RUN"), "true")  # %conda does not use PATH
    return {"cwd": str(work), "env": env | {"PYTHONUSERBASE": site.getuserbase()}}
