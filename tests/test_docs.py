"""The examples in the manual run, each page's in order."""

import re
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from traitlets.config import Config

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/*.md"))]
EXAMPLES = {
    page.name: examples
    for page in PAGES
    if (examples := re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.S))
}


@pytest.mark.parametrize("page", EXAMPLES)
def test_the_examples_run(page, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__", "c": Config()}  # as in a Jupyter settings file
    for example in EXAMPLES[page]:
        exec(example, names)
    plt.close("all")
    if page in ("README.md", "api.md"):
        share = float(capsys.readouterr().out.split()[0])
        assert 0.7 < share <= 1  # first come, first served gets about 0.6 on the airline
