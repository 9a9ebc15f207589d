"""Copies a lab's frames from the cache into the site, and writes the HTML that shows them."""

import json
import shutil
from html import escape
from pathlib import Path

from expricing_lite.labs.frame.page import describe

from .drawing import Cache
from .fingerprint import digest
from .grids import Grid

FRAMES = "_frames"
TOP = "@TOP@"  # stands for the way from a page up to the top of the site
_PACK = 24  # frames whose words share a script; a page opened from a file may not fetch JSON


def publish(grid: Grid, cache: Cache, site: Path, plays: bool = False) -> str:
    """If it `plays`, the sale runs by itself until the reader takes over."""
    lab, records = grid.lab, cache.records(grid)
    folder = site / FRAMES / lab.name
    folder.mkdir(parents=True, exist_ok=True)
    for name in {name for record in records for name in record["layers"]}:
        shutil.copyfile(cache.folder(lab) / name, folder / name)
    packs = []
    for first in range(0, len(records), _PACK):
        words = json.dumps(records[first : first + _PACK], separators=(",", ":"))
        # Named by its words, so that showings share it and no browser keeps a stale one.
        packs.append(f"{digest(words)}.js")
        (folder / packs[-1]).write_text(f"document.currentScript.frames = {words}", "ascii")

    spec = describe(lab, grid.start) | {
        "boxes": [*grid.lines, *grid.rest],
        "packs": packs,
        "pack": _PACK,
        "note": grid.note if lab.controls else "",
        "plays": plays,
    }
    opening = records[list(grid.settings(grid.lines)).index(dict(grid.start))]
    address = f"{TOP}{FRAMES}/{lab.name}/"
    upper, lower = (address + name for name in opening["layers"])
    return (
        f'<div class="ep-lab" data-frames="{address}" data-spec="{escape(json.dumps(spec))}">'
        f'<noscript><div class="ep-picture"><img src="{upper}" alt="{escape(opening["alt"])}" '
        f'style="background-image: url({lower})"></div>{opening["verdict"]}'
        "<p>The controls need JavaScript.</p></noscript></div>"
    )
