"""Save a lab at its start and its presets, or its ends too, on sheets to look at.

python -m tools.scripts.look_at_lab tour.main FOLDER [--ends]
"""

import io
import pkgutil
import sys
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from tools.sweep import extreme_settings

_TO_A_SHEET = 3


def main(name, folder, *options):
    lab = pkgutil.resolve_name(f"expricing_lite.labs.{name}")
    settings = [{}, *(extreme_settings(lab) if "--ends" in options else lab.presets.values())]
    Path(folder).mkdir(parents=True, exist_ok=True)
    for first in range(0, len(settings), _TO_A_SHEET):
        sheet = Image.new("RGB", (1200, 500 * _TO_A_SHEET), "white")
        for row, changes in enumerate(settings[first : first + _TO_A_SHEET]):
            canvas = lab.canvas(**changes)
            sheet.paste(Image.open(io.BytesIO(canvas.picture("png"))), (0, 500 * row + 20))
            font = ImageFont.load_default(14)
            ImageDraw.Draw(sheet).text((4, 500 * row + 2), str(changes), "red", font)
            print(changes, canvas.verdict.seen, canvas.verdict.hypothesis, sep="\n    ")
        sheet.save(path := Path(folder, f"{name}-{first // _TO_A_SHEET}.png"))
        print(path)


if __name__ == "__main__":
    main(*sys.argv[1:])
