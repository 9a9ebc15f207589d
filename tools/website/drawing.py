"""Draws the frames that the cache lacks, on every core."""

import json
import multiprocessing
import os
import shutil
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from expricing_lite.labs import all_labs
from expricing_lite.labs.frame import Lab
from expricing_lite.labs.frame.render import frames

from . import pictures
from .fingerprint import digest, fingerprint
from .grids import Grid

SHARP = 1.5  # image pixels to each of the layout's; the bulk of the main lab's grid has 1
_BATCH = 66
# The settings that change fastest, because labs remember a draw and its LP across them.
_CHEAP = ("eps", "plan")

Settings = Mapping[str, Any]


class Cache:
    """A folder for each lab and fingerprint, holding pictures and a record of each frame."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self._keys = {lab.name: key for key, lab in all_labs().items()}
        self._folders: dict[str, Path] = {}

    def folder(self, lab: Lab) -> Path:
        if lab.name not in self._folders:
            self._folders[lab.name] = self.root / f"{lab.name}-{fingerprint(lab)}"
        return self._folders[lab.name]

    def records(self, grid: Grid) -> list[dict[str, Any]]:
        paths = (_record(self.folder(grid.lab), *frame) for frame in _frames_of(grid))
        return [json.loads(path.read_bytes()) for path in paths]

    def fill(self, grids: Iterable[Grid], workers: int | None = None) -> int:
        """Returns the number of frames that had to be drawn."""
        missing: dict[tuple[str, Path, float], dict[Path, Settings]] = defaultdict(dict)
        for grid in grids:
            folder = self.folder(grid.lab)
            folder.mkdir(parents=True, exist_ok=True)
            for settings, scale in _frames_of(grid):
                if not (path := _record(folder, settings, scale)).exists():
                    missing[self._keys[grid.lab.name], folder, scale][path] = settings
        batches = []
        for where, wanted in missing.items():
            queue = sorted(wanted.values(), key=_costly_part)
            batches += [(*where, queue[n : n + _BATCH]) for n in range(0, len(queue), _BATCH)]
        total = sum(map(len, missing.values()))
        if total:
            _draw_all(batches, total, workers or min(os.cpu_count() or 1, 4))
        return total

    def drop_outdated(self) -> None:
        for name, current in self._folders.items():
            for folder in self.root.glob(f"{name}-*"):
                if folder != current and folder.name.rpartition("-")[0] == name:
                    shutil.rmtree(folder)


def _frames_of(grid: Grid) -> Iterator[tuple[Settings, float]]:
    for boxes, scale in ((grid.lines, SHARP), (grid.rest, 1)):
        for settings in grid.settings(boxes):
            yield settings, scale


def _record(folder: Path, settings: Settings, scale: float) -> Path:
    return folder / f"{digest(sorted(settings.items()), scale)}.json"


def _costly_part(settings: Settings) -> list[str]:
    return [repr(value) for name, value in reversed(list(settings.items())) if name not in _CHEAP]


def _draw_all(batches: Sequence[tuple[Any, ...]], total: int, workers: int) -> None:
    began, done = time.monotonic(), 0
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))
    try:
        jobs = {pool.submit(_draw, *batch): batch for batch in batches}
        for job in as_completed(jobs):
            key, *_, queue = jobs[job]
            seconds = job.result()
            done += len(queue)
            minutes = (time.monotonic() - began) / 60
            print(
                f"{done:>6,} of {total:,} frames after {minutes:4.1f} min:",
                f"{len(queue)} of {key}, in {seconds:.1f} s of CPU",
                flush=True,
            )
    finally:
        pool.shutdown(cancel_futures=True)


def _draw(key: str, folder: Path, scale: float, queue: Sequence[Settings]) -> float:
    lab, began = all_labs()[key], time.process_time()
    for settings in queue:
        try:
            *_, frame = frames(lab, settings, scale, small=False)
        except Exception as error:
            error.add_note(f"while drawing {key} at {settings}")
            raise
        layers = pictures.store(frame.png, lab.widths or lab.panels, scale, folder)
        record: dict[str, Any] = {"layers": layers, "verdict": frame.verdict, "alt": frame.alt}
        record |= {"motion": frame.motion}
        pictures.write_whole(_record(folder, settings, scale), json.dumps(record).encode())
    return time.process_time() - began
