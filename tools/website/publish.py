"""Copies a lab's frames from the cache into the site, and writes the HTML that shows them."""

import base64
import gzip
import json
from html import escape
from pathlib import Path

from expricing_lite.labs.frame.page import describe, settings_at, state_of

from ..showings import Showing
from .drawing import Cache
from .fingerprint import digest
from .grids import Grid

FRAMES = "_frames"
TOP = "@TOP@"  # stands for the way from a page up to the top of the site


def publish(grid: Grid, cache: Cache, site: Path) -> None:
    """Each frame is a script, named by its state: a page opened from a file may fetch no JSON."""
    folder = site / _address(grid, cache)
    folder.mkdir(parents=True, exist_ok=True)
    for state in grid.states():
        packed = base64.b64encode(cache.path(grid.lab, settings_at(grid.lab, state)).read_bytes())
        script = b'document.currentScript.frame = "%b"' % packed
        (folder / f"{'-'.join(map(str, state))}.js").write_bytes(script)


def html_of(showing: Showing, grid: Grid, cache: Cache, site: Path, plays: bool = False) -> str:
    """If it `plays`, the sale runs by itself until the reader takes over."""
    lab, address = grid.lab, _address(grid, cache)
    spec = describe(lab, showing.start) | {"boxes": grid.boxes, "plays": plays}
    spec["note"] = grid.note if lab.controls else ""
    opening = json.loads(gzip.decompress(cache.path(lab, showing.start).read_bytes()))
    still = f"{address}/{digest(state_of(lab, showing.start))}.svg"
    (site / still).write_text(opening["svg"], encoding="utf-8")
    return (
        f'<div class="ep-lab" id="lab-{showing.cell}-{lab.name}" data-frames="{TOP}{address}/" '
        f'data-spec="{escape(json.dumps(spec))}"><noscript><div class="ep-picture">'
        f'<img src="{TOP}{still}" alt="{escape(opening["alt"])}"></div>{opening["verdict"]}'
        "<p>The controls need JavaScript.</p></noscript></div>"
    )


def _address(grid: Grid, cache: Cache) -> str:
    """It changes with the frames and the notches, so that no browser keeps a stale one."""
    return f"{FRAMES}/{grid.lab.name}-{digest(cache.folder(grid.lab).name, grid.lab.controls)}"
