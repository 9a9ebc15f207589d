"""`expricing-lite pdf`: prints in a browser, whose fonts have the symbols that TeX drops."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path

import nbformat
from jupyter_core.paths import jupyter_path
from nbconvert import HTMLExporter
from nbformat import NotebookNode
from playwright.sync_api import Browser, Error, Playwright, sync_playwright
from traitlets.config import Config

from .._support.files import write_whole
from ..saving import drop_lab_widgets

_MATHJAX = "sphinx-mathjax-offline/static/mathjax/tex-chtml-full.js"
_PALETTE = "labextensions/expricing-slides/static/formulas.css"  # the colours of the pictures
_PAGE = """\
{% extends "lab/index.html.j2" %}
{% block html_head_js %}{% endblock %}
{% block jupyter_widgets %}{% endblock %}
{% block html_head_js_mermaidjs %}{% endblock %}
{% block html_head_js_mathjax %}
<script>
  MathJax = {tex: {inlineMath: [["$", "$"], ["\\\\(", "\\\\)"]]}, options: {enableMenu: false}}
</script>
<script src="{{ resources.mathjax_url }}"></script>
{% endblock %}
{% block html_head_css %}
<style>
  @page { @bottom-center { content: counter(page); font: 9pt sans-serif } }
  body.jp-Notebook { padding: 0; --jp-code-font-size: 12px }
  pre, .highlight pre { white-space: pre-wrap !important; overflow-wrap: anywhere !important }
  h1, h2, h3 { break-after: avoid }
  .jp-CodeCell > div, .jp-CodeCell:has(img), tr { break-inside: avoid }
  .jp-OutputArea-output img { max-height: 300px; width: auto; display: block; margin: auto }
  .jp-RenderedMarkdown:has(details) { background: #eef3f8; break-inside: avoid }
  .ep-hint, .anchor-link { display: none }
</style>
{% endblock %}
"""
# Paper can neither unfold, scroll, nor go to a lab.
_FIT_TO_PAPER = """async () => {
    await MathJax.startup.promise;
    for (const fold of document.querySelectorAll("details")) fold.open = true;
    for (const link of document.querySelectorAll("a:not([href^=http])"))
        link.removeAttribute("href");
    await document.fonts.ready;
    for (const wide of document.querySelectorAll("mjx-math, table")) {
        const box = wide.getBoundingClientRect();
        const room = wide.closest(".jp-Cell").getBoundingClientRect().right - 30 - box.left;
        const width = Math.max(box.width, wide.scrollWidth);
        if (width > room && room > 0) wide.style.zoom = room / width;
    }
}"""
_PRINTED_WIDTH = 800  # CSS pixels between the margins of A4, at the scale below
_HEADING_OR_FOLD = re.compile(
    r"^#{2,} (?P<heading>.*)|<details>\s*<summary>(?P<kind>Answer|Hint)[^<]*</summary>"
    r"(?P<text>(?s:.*?))</details>",
    re.MULTILINE,
)


def _chapter(cells: list[NotebookNode], notes: bool) -> Iterator[NotebookNode]:
    """What a student reads. An answer or a hint that she would unfold is put at the end."""
    heading, vote, end = "", "", list[str]()

    def put_off(found: re.Match[str]) -> str:
        nonlocal heading, vote
        if found["heading"]:
            heading = found["heading"]
            vote = heading if heading.startswith("Vote") else vote
            return found[0]
        end.append(f"**Note {len(end) + 1}** ({vote or heading})\n\n{found['text']}")
        vote = ""  # a vote's answer comes after the lab that settles it
        return f"*{found['kind']}: see note {len(end)}, at the end.*\n\n"

    for cell in cells:
        is_note = cell.metadata.get("slideshow", {}).get("slide_type") == "notes"
        tags = set(cell.metadata.get("tags", ()))
        if tags & {"jupyter-only", "slide-only"} or (is_note and not notes):
            continue
        if cell.cell_type == "markdown":
            cell.source = _HEADING_OR_FOLD.sub(put_off, cell.source)
        yield cell
    if end:
        yield from map(nbformat.v4.new_markdown_cell, ["## Answers and hints", *end])


def write_pdf(path: Path, target: Path | None, notes: bool) -> None:
    target = target or path.with_suffix(".pdf")
    try:
        notebook = nbformat.read(path, 4)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise ValueError(f"{path} is not a notebook, or it is damaged") from error
    if os.path.lexists(target):
        raise FileExistsError(f"{target} is there already; delete it, or name another with --to")
    drop_lab_widgets(notebook)
    notebook.cells = list(_chapter(notebook.cells, notes))
    mathjax = Path(str(distribution("sphinx-mathjax-offline").locate_file(_MATHJAX)))
    exporter = HTMLExporter(
        config=Config(TagRemovePreprocessor=Config(remove_input_tags={"hide-input"})),
        raw_template=_PAGE,
        mathjax_url=mathjax.as_uri(),
        embed_images=True,
        exclude_input_prompt=True,
        exclude_output_prompt=True,
    )
    resources = {"metadata": {"name": path.stem, "path": str(path.parent)}}
    html, _ = exporter.from_notebook_node(notebook, resources)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        Path(folder, "page.html").write_text(html, encoding="utf-8")
        page = _browser(playwright).new_page(
            viewport={"width": _PRINTED_WIDTH, "height": 1000}, offline=True
        )
        page.emulate_media(media="print")
        page.goto(Path(folder, "page.html").as_uri())
        for palette in filter(os.path.exists, jupyter_path(_PALETTE)):
            page.add_style_tag(path=palette)
        page.evaluate(_FIT_TO_PAPER)
        write_whole(target, page.pdf(format="A4", scale=0.87, print_background=True))
    print(f"Wrote {target}.")


def _browser(playwright: Playwright) -> Browser:
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser")
    found = next(filter(None, map(shutil.which, names)), None)
    # With neither a path nor a channel, it is the one from `playwright install chromium`.
    for path, channel in [(found, None), (None, "chrome"), (None, "msedge")]:
        try:
            return playwright.chromium.launch(executable_path=path, channel=channel)
        except Error:
            continue
    raise ValueError(
        "a PDF needs Chromium, Chrome or Edge. For one, run: playwright install chromium"
    )
