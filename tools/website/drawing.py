"""Draws the frames that the cache lacks, on every core."""

import gzip
import json
import multiprocessing
import os
import re
import shutil
import time
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import Any
from uuid import uuid4

from expricing_lite.labs import all_labs
from expricing_lite.labs.frame import Lab
from expricing_lite.labs.frame.lab import Settings
from expricing_lite.labs.frame.page import frame_of, settings_at

from .fingerprint import digest, fingerprint
from .grids import Grid

_BATCH = 66
# The settings that change fastest, because labs remember a draw and its LP across them.
_CHEAP = ("eps", "plan")
_POINT = re.compile(r"([ML] -?\d+\.\d)\d*( -?\d+\.\d)\d*")
_UNSEEN = re.compile(r'<!--.*?-->|<metadata>.*?</metadata>|(?<=<g) id="[^"]*"', re.S)


class Cache:
    """A folder for each lab and fingerprint. A frame is gzipped JSON, with its picture as SVG."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self._keys = {lab.name: key for key, lab in all_labs().items()}
        self._folders: dict[str, Path] = {}

    def folder(self, lab: Lab) -> Path:
        if lab.name not in self._folders:
            self._folders[lab.name] = self.root / f"{lab.name}-{fingerprint(lab)}"
        return self._folders[lab.name]

    def path(self, lab: Lab, settings: Settings) -> Path:
        return self.folder(lab) / f"{digest(sorted(settings.items()))}.json.gz"

    def fill(self, grids: Iterable[Grid], workers: int | None = None) -> int:
        """Returns the number of frames that had to be drawn."""
        batches, total = [], 0
        for grid in grids:
            self.folder(grid.lab).mkdir(parents=True, exist_ok=True)
            every = sorted((settings_at(grid.lab, s) for s in grid.states()), key=_costly_part)
            frames = [(self.path(grid.lab, settings), settings) for settings in every]
            missing = [frame for frame in frames if not frame[0].exists()]
            key, total = self._keys[grid.lab.name], total + len(missing)
            batches += [(key, missing[n : n + _BATCH]) for n in range(0, len(missing), _BATCH)]
        if total:
            _draw_all(batches, total, workers or min(os.cpu_count() or 1, 4))
        return total

    def drop_outdated(self) -> None:
        for name, current in self._folders.items():
            for folder in self.root.glob(f"{name}-*"):
                if folder != current and folder.name.rpartition("-")[0] == name:
                    shutil.rmtree(folder)


def _costly_part(settings: Settings) -> list[str]:
    return [repr(value) for name, value in reversed(list(settings.items())) if name not in _CHEAP]


def _draw_all(batches: Sequence[tuple[str, Any]], total: int, workers: int) -> None:
    began, done = time.monotonic(), 0
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))
    try:
        jobs = {pool.submit(_draw, *batch): batch for batch in batches}
        for job in as_completed(jobs):
            (key, queue), seconds = jobs[job], job.result()
            done += len(queue)
            minutes = (time.monotonic() - began) / 60
            print(
                f"{done:>6,} of {total:,} frames after {minutes:4.1f} min:",
                f"{len(queue)} of {key}, in {seconds:.1f} s of CPU",
                flush=True,
            )
    finally:
        pool.shutdown(cancel_futures=True)


def _shortened(svg: str) -> str:
    """A tenth of a point is too fine to see, and further digits would double the file."""
    return " ".join(_UNSEEN.sub("", _POINT.sub(r"\1\2", svg)).split())


def _draw(key: str, queue: Sequence[tuple[Path, Settings]]) -> float:
    lab, began = all_labs()[key], time.process_time()
    for path, settings in queue:
        try:
            canvas = lab.canvas(**settings)
            svg = _shortened(canvas.picture("svg").decode())
        except Exception as error:
            error.add_note(f"while drawing {key} at {settings}")
            raise
        frame = json.dumps(frame_of(lab, settings, canvas) | {"svg": svg})
        # A build that is interrupted must not leave half a file in the cache.
        draft = path.with_name(f"{uuid4().hex}.part")
        draft.write_bytes(gzip.compress(frame.encode(), mtime=0))
        draft.replace(path)
    return time.process_time() - began
