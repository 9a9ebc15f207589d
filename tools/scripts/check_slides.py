"""Present notebooks in Chromium, from their saved outputs, and list what is wrong with the slides.

A fault (a slide that overflows or had to shrink, a formula that fails) makes the exit status 1.
Wordy slides and runs with no picture are advice.
"""

import argparse
import io
import shutil
import sys
import tempfile
from pathlib import Path

import nbformat
from PIL import Image, ImageDraw

sys.path.insert(0, str(Path(__file__).parents[2]))

from tools.browser import Notebook, chromium, jupyterlab
from tools.decks import bare_runs, slides_of, words, words_per_picture

MOST_WORDS = 110
SHEET_COLUMNS, SHEET_ROWS, THUMBNAIL_WIDTH = 3, 4, 640
_LAYOUT_FAULTS = """() => {
    const slide = document.querySelector('.ep-current'), faults = [];
    const scale = Number(slide.dataset.fit);
    if (scale < 1) faults.push(`type shrunk to ${Math.round(100 * scale)}%`);
    const box = node => node.getBoundingClientRect();
    for (const formula of slide.querySelectorAll('.ep-prose mjx-math')) {
        const line = formula.closest('p, li, h1, h2, h3, h4, .ep-prose');
        const start = formula.parentNode.textContent.slice(0, 20);
        // As wide as it would be at full size: this is what made the slide shrink.
        if (box(formula).width / scale > box(line).width + 2)
            faults.push(`a formula is wider than its column: ${start}`);
        const pieces = [...formula.getClientRects()];
        if (pieces.some(piece => piece.left < pieces[0].left - 1))
            faults.push(`a formula breaks: ${start}`);
    }
    return faults;
}"""


def faults_on_screen(notebook: Notebook) -> list[str]:
    return notebook.slide_faults() + notebook.page.evaluate(_LAYOUT_FAULTS)


def advise(path: Path) -> None:
    cells = nbformat.read(path, as_version=4).cells
    slides = slides_of(cells)
    for number, slide in enumerate(slides, 1):
        if (count := words(slide.cells)) > MOST_WORDS:
            print(f"{path.name}: slide {number} has {count} words")
    for run in bare_runs(slides):
        print(f"{path.name}: slides {run[0]} to {run[-1]} have no picture")
    print(f"{path.name}: {words_per_picture(cells):.0f} words to a picture", flush=True)


def save_sheets(shots: dict[str, bytes], stem: Path) -> None:
    """Tile the screenshots, each under its label, in as many PNGs as they need."""
    pictures = [(label, Image.open(io.BytesIO(png))) for label, png in shots.items()]
    each = SHEET_COLUMNS * SHEET_ROWS
    for first in range(0, len(pictures), each):
        batch = pictures[first : first + each]
        for _, picture in batch:
            picture.thumbnail((THUMBNAIL_WIDTH, THUMBNAIL_WIDTH))
        across, down = batch[0][1].width + 6, batch[0][1].height + 22
        rows = -(-len(batch) // SHEET_COLUMNS)
        sheet = Image.new("RGB", (SHEET_COLUMNS * across, rows * down), "dimgray")
        for place, (label, picture) in enumerate(batch):
            left, top = place % SHEET_COLUMNS * across + 3, place // SHEET_COLUMNS * down
            ImageDraw.Draw(sheet).text((left, top + 2), label, font_size=15)
            sheet.paste(picture, (left, top + 20))
        sheet.save(f"{stem}-sheet-{first // each + 1}.png")


def check(notebook: Notebook, path: Path, chosen: argparse.Namespace) -> int:
    """Print each faulty slide, and return how many there are."""
    faulty = count = 0
    shots = {}
    for count, _ in enumerate(notebook.slides(), 1):
        cell = notebook.on_screen()[0]
        if faults := faults_on_screen(notebook):
            faulty += 1
            print(f"{path.name}: slide {count}, from cell {cell}: {'; '.join(faults)}")
        if chosen.shots or chosen.sheets:
            for suffix, png in screenshots(notebook).items():
                shots[f"{count:02}-cell-{cell}{suffix}"] = png
    if chosen.sheets:
        chosen.sheets.mkdir(parents=True, exist_ok=True)
        save_sheets(shots, chosen.sheets / path.stem)
    if chosen.shots:
        chosen.shots.mkdir(parents=True, exist_ok=True)
        for label, png in shots.items():
            (chosen.shots / f"{path.stem}-{label}.png").write_bytes(png)
    print(f"{path.name}: {count} slides, {faulty} with faults", flush=True)
    return faulty


def screenshots(notebook: Notebook) -> dict[str, bytes]:
    """The finished slide, and before it each click whose picture is later replaced."""
    page = notebook.page
    shots, replaced = [page.screenshot()], page.locator(".ep-current > .ep-replaced")
    presses = 0
    while left := replaced.count():
        page.keyboard.press("PageUp")
        presses += 1
        if replaced.count() < left:
            shots.insert(0, page.screenshot())
    for _ in range(presses):
        page.keyboard.press("PageDown")
    if len(shots) == 1:
        return {"": shots[0]}
    return {f"-picture-{number}": png for number, png in enumerate(shots, 1)}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", metavar="NOTEBOOK", type=Path, nargs="+")
    parser.add_argument("--shots", metavar="DIR", type=Path, help="save a PNG of each slide there")
    parser.add_argument("--sheets", metavar="DIR", type=Path, help="save twelve slides to a PNG")
    parser.add_argument("--size", type=int, nargs=2, default=(1280, 720), metavar=("W", "H"))
    parser.add_argument("--no-browser", action="store_true", help="only count words and pictures")
    chosen = parser.parse_args()
    if missing := [str(path) for path in chosen.notebooks if not path.is_file()]:
        parser.error(f"no such notebook: {', '.join(missing)}")
    for path in chosen.notebooks:
        advise(path)
    if chosen.no_browser:
        return 0
    faulty = 0
    with (
        tempfile.TemporaryDirectory() as folder,
        jupyterlab(folder, plain=True) as server,
        chromium() as browser,
    ):
        for path in chosen.notebooks:
            shutil.copy(path, folder)  # JupyterLab saves what it has open
            notebook = Notebook(browser, server, path.name, viewport=chosen.size)
            faulty += check(notebook, path, chosen)
            notebook.close()
    return 1 if faulty else 0


if __name__ == "__main__":
    sys.exit(main())
