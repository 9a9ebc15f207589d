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
__version__ = "0"
sys.modules[f"{{__name__}}._internal"] = sys.modules[__name__]
if "ipykernel" not in sys.modules: sys.exit(main())
"""
# exit() and do_shutdown() would end the kernel a moment later, during some other cell. A backend
# for matplotlib may be missing here, and no mark depends on one.
_STARTUP = """from sys import exit, exit as quit
get_ipython().kernel.do_shutdown = lambda restart=False: {"status": "ok", "restart": restart}
get_ipython().register_magic_function(lambda line: None, magic_name="matplotlib")
"""
_MARKERS_FOLDERS = re.compile("(OLD)?PWD|XDG_.*|IPYTHONDIR|JUPYTER_.*|MPLCONFIGDIR")


def furnish(scratch: Path, files: Path) -> dict[str, Any]:
    """Fill an empty folder, and give the `cwd` and `env` of a kernel that stays inside it."""
    home, stubs = scratch / "home", scratch / "stubs"
    work = copytree(files, home / "course" / "work", ignore=ignore_patterns("*.ipynb"))
    stubs.mkdir()
    suffix = ".bat" if os.name == "nt" else ""
    # Each stand-in succeeds, so that the rest of the student's cell runs.
    for name in _INSTALLERS:
        (stubs / f"{name}.py").write_text(_MODULE)
        script = stubs / f"{name}{suffix}"
        script.write_text(f"#!/bin/sh\necho {SKIPPED}\n")
        script.chmod(0o755)
    env = {key: value for key, value in os.environ.items() if not _MARKERS_FOLDERS.fullmatch(key)}
    for key in ("PATH", "PYTHONPATH"):
        env[key] = os.pathsep.join(filter(None, [str(stubs), env.get(key)]))
    (startup := scratch / "startup.py").write_text(_STARTUP)
    # The real pip, found by a notebook that sets its own PYTHONPATH, hands its work to PIP_PYTHON.
    env |= {"PYTHONSTARTUP": str(startup), "PIP_PYTHON": str(stubs / f"pip{suffix}")}
    env |= dict.fromkeys(("HOME", "USERPROFILE", "TMPDIR"), str(home))
    env |= dict.fromkeys(("CONDA_DRY_RUN", "MAMBA_DRY_RUN"), "true")  # %conda does not use PATH
    return {"cwd": str(work), "env": env | {"PYTHONUSERBASE": site.getuserbase()}}
