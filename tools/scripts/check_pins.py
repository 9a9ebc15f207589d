"""Fail unless this environment has the versions that a file pins: `check_pins.py FILE`."""

import sys
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path


def changed(pins: str) -> list[str]:
    faults = []
    for line in pins.splitlines():
        if pin := line.partition("#")[0].strip():
            name, wanted = pin.split("==")
            try:
                found = version(name)
            except PackageNotFoundError:
                found = "missing"
            if found != wanted:
                faults.append(f"{name} is {found}, but is pinned at {wanted}")
    return faults


if __name__ == "__main__":
    sys.exit("\n".join(changed(Path(sys.argv[1]).read_text(encoding="utf-8"))) or None)
