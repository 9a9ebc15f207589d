"""Build the site: draw the frames that the cache lacks, then run Sphinx."""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from expricing_lite.labs import tour

from .drawing import Cache
from .fingerprint import ROOT
from .grids import grid
from .publish import FRAMES, publish
from ..showings import showings

FRONT_PAGE = "docs/index"
FRONT_SETTINGS = tour.main.settings(**tour.main.presets["A rush"])
MOST_BYTES = 150e6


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
    shown = [(FRONT_PAGE, 0, grid(tour.main, FRONT_SETTINGS, chosen.thin))]
    for path in sorted(
        [*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("notebooks/solutions/*.ipynb")]
    ):
        page = path.relative_to(ROOT).with_suffix("").as_posix()
        shown += [(page, s.cell, grid(s.lab, s.start, chosen.thin)) for s in showings(path)]
    if chosen.only:
        names = {drawn.lab.name for *_, drawn in shown}
        if unknown := set(chosen.only) - names:
            parser.error(f"no lesson shows {min(unknown)!r}; there are {', '.join(sorted(names))}")
        shown = [entry for entry in shown if entry[2].lab.name in chosen.only]

    cache = Cache(chosen.cache)
    count = cache.fill([drawn for *_, drawn in shown], chosen.workers)
    cache.drop_outdated()
    print(f"Drew {count:,} frames. Writing the pages.", flush=True)
    shutil.rmtree(chosen.out / FRAMES, ignore_errors=True)
    labs = defaultdict(list)
    for page, cell, drawn in shown:
        html = publish(drawn, cache, chosen.out, plays=page == FRONT_PAGE)
        labs[page].append((cell, drawn.lab.name, html))
    with tempfile.TemporaryDirectory() as scratch:
        labs_file = Path(scratch, "labs.json")
        labs_file.write_text(json.dumps(labs), encoding="utf-8")
        sphinx = [sys.executable, "-m", "sphinx", "-W", "--keep-going", "-q", "-c", ROOT / "docs"]
        options = ["-d", scratch, "-D", f"labs_file={labs_file}"]
        failed = subprocess.call([*map(str, [*sphinx, *options, ROOT, chosen.out])])

    size = sum(path.stat().st_size for path in chosen.out.rglob("*") if path.is_file())
    print(f"{chosen.out}: {len(shown)} labs, {size / 1e6:.0f} MB")
    if size > MOST_BYTES:
        print(f"That is over {MOST_BYTES / 1e6:.0f} MB. Thin the grids.", file=sys.stderr)
        return 1
    return failed


if __name__ == "__main__":
    sys.exit(main())
