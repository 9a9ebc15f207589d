"""Writes a file so that an interruption leaves either all of it or none."""

import os
import shutil
from pathlib import Path


def write_whole(path: Path, content: bytes, replacing: bytes | None = None) -> None:
    """Put `content` at `path`, which must still hold `replacing`, or by default not exist."""
    path.parent.mkdir(parents=True, exist_ok=True)
    # A fixed name, so that the next run clears away whatever a killed one left.
    draft = path.with_name(f".{path.name}.partial")
    draft.unlink(missing_ok=True)
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if (path.read_bytes() if os.path.lexists(path) else None) != replacing:
            raise FileExistsError(f"{path} was saved just now by something else; try again")
        if replacing is not None:
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
