"""Build the site: draw the frames that the cache lacks, then run Sphinx."""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from itertools import chain
from pathlib import Path
from urllib.parse import urlencode

from expricing_lite.labs import tour

from ..showings import Showing, showings
from .drawing import Cache
from .fingerprint import ROOT
from .grids import Grid, grid
from .publish import FRAMES, html_of, publish

FRONT_PAGE = "docs/index"
FRONT_LAB = Showing(tour.main, tour.main.settings(event="a rush"), 0)
PACKAGE = "_package"
MOST_BYTES = 400e6


def every_showing() -> dict[str, list[Showing]]:
    """By page."""
    paths = sorted([*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("notebooks/solutions/*.ipynb")])
    pages = {path.relative_to(ROOT).with_suffix("").as_posix(): showings(path) for path in paths}
    return {FRONT_PAGE: [FRONT_LAB]} | pages


def grids_of(pages: dict[str, list[Showing]], thin: bool) -> dict[str, Grid]:
    """By the lab's name."""
    by_lab = defaultdict(list)
    for showing in chain.from_iterable(pages.values()):
        by_lab[showing.lab.name].append(showing)
    return {name: grid(shown, thin) for name, shown in by_lab.items()}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m tools.website", description=__doc__)
    parser.add_argument("--thin", action="store_true", help="a few settings of each control")
    parser.add_argument("--only", nargs="+", metavar="LAB", help="leave the other labs as stills")
    parser.add_argument("--out", type=Path, default=ROOT / "site")
    parser.add_argument("--cache", type=Path, default=ROOT / ".frames")
    parser.add_argument("--workers", type=int, help="by default one for each core, up to 4")
    return parser


def main() -> int:
    parser = _parser()
    chosen = parser.parse_args()
    pages = every_showing()
    grids = grids_of(pages, chosen.thin)
    if unknown := set(chosen.only or ()) - grids.keys():
        parser.error(f"no lesson shows {min(unknown)!r}; there are {', '.join(sorted(grids))}")
    grids = {name: grids[name] for name in chosen.only or grids}

    cache = Cache(chosen.cache)
    count = cache.fill(grids.values(), chosen.workers)
    cache.drop_outdated()
    print(f"Drew {count:,} frames. Writing the pages.", flush=True)
    for folder in FRAMES, PACKAGE:
        shutil.rmtree(chosen.out / folder, ignore_errors=True)
    for drawn in grids.values():
        publish(drawn, cache, chosen.out)
    labs = defaultdict(list)
    for page, shown in pages.items():
        for showing in (showing for showing in shown if showing.lab.name in grids):
            drawn = grids[showing.lab.name]
            html = html_of(showing, drawn, cache, chosen.out, plays=page == FRONT_PAGE)
            links = [(link.cell, link.query) for link in showing.links if drawn.has_links]
            presets = {name: urlencode(moves) for name, moves in drawn.lab.presets.items()}
            about = {"cell": showing.cell, "name": showing.lab.name, "html": html}
            labs[page].append(about | {"links": links, "presets": presets})
    # The site carries the package, so that a reader can run a notebook whatever its address.
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel"]
    subprocess.run([*build, "-d", chosen.out.resolve() / PACKAGE], cwd=ROOT, check=True)
    (wheel,) = (chosen.out / PACKAGE).iterdir()
    with tempfile.TemporaryDirectory() as scratch:
        labs_file = Path(scratch, "labs.json")
        labs_file.write_text(json.dumps(labs), encoding="utf-8")
        sphinx = [sys.executable, "-m", "sphinx", "-W", "--keep-going", "-q", "-c", ROOT / "docs"]
        options = ["-d", scratch, "-D", f"labs_file={labs_file}"]
        options += ["-D", f"wheel={PACKAGE}/{wheel.name}"]
        failed = subprocess.call([*map(str, [*sphinx, *options, ROOT, chosen.out])])

    size = sum(path.stat().st_size for path in chosen.out.rglob("*") if path.is_file())
    print(f"{chosen.out}: {len(grids)} labs, {size / 1e6:.0f} MB")
    if size > MOST_BYTES:
        print(f"That is over {MOST_BYTES / 1e6:.0f} MB. Thin the grids.", file=sys.stderr)
        return 1
    return failed


if __name__ == "__main__":
    sys.exit(main())
