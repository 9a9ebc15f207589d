"""A Sphinx extension that turns a lesson into a page: live labs, no notes, a link to solutions."""

import json
import re
from html import escape
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_raw_cell
from sphinx.application import Sphinx

from expricing_lite.labs.frame.page import assets

from ..decks import slide_type, tagged
from ..showings import LINK, distance, is_show, statements
from .publish import TOP

Shown = dict[str, Any]  # a lab on a page, as __main__.py describes it

FRONT_LAB, FRONT_PACKAGE = "<!-- the main lab -->", "<!-- the package -->"
_STATIC = Path(__file__).parent / "static"
_FORMULAS = Path(__file__).parents[1] / "slides/static/formulas.css"
_END_OF_ROW = "</div></div>"
_ATTACHED = re.compile(r"!\[([^\n]*?)\]\(attachment:([^)\s]+)\)")
_HINT = re.compile(r'<div class="ep-hint">.*?</div>', re.S)
_HEADING_LINK = re.compile(r"(\]\((?:[\w./]+\.ipynb)?#)([^)\s]+)")


def _rewrite(app: Sphinx, page: str, source: list[str]) -> None:
    labs = json.loads(Path(app.config.labs_file).read_bytes()).get(page, [])
    wheel = Path(app.config.wheel).name
    package = f'<a href="{TOP}{app.config.wheel}">the package</a>, and run `pip install {wheel}`'
    if page.startswith("notebooks/"):
        notebook = nbformat.reads(source[0], as_version=4)
        name = f"{Path(page).name}.ipynb"
        if page.startswith("notebooks/solutions/"):
            notebook.metadata["orphan"] = True  # in no table of contents
        elif Path(app.srcdir, "notebooks/solutions", name).exists():
            _link_solutions(notebook, f"solutions/{name}")
        cells: list[NotebookNode] = []
        for index, cell in enumerate(notebook.cells):
            if cell.cell_type == "markdown":
                cell.source = _link_labs(cell.source, index, labs)
            cells += _for_reading(cell, [lab for lab in labs if lab["cell"] == index])
        _offer(cells, f"download {{download}}`its notebook <{name}>` and {package}")
        notebook.cells = _side_by_side(_imports_last(cells))
        source[0] = nbformat.writes(notebook)
    elif labs:
        source[0] = source[0].replace(FRONT_LAB, f"```{{raw}} html\n{labs[0]['html']}\n```")
    source[0] = source[0].replace(FRONT_PACKAGE, f"Download {package}.")
    source[0] = source[0].replace(TOP, "../" * page.count("/"))


def _link_labs(text: str, cell: int, labs: list[Shown]) -> str:
    """A link of the text, or a preset's name in bold, takes its lab there."""

    def anchor(words: str, lab: Shown, query: str) -> str:
        target = f"#lab-{lab['cell']}-{lab['name']}"
        return f'<a href="{target}" data-settings="{escape(query)}">{words}</a>'

    def link(found: re.Match[str]) -> str:
        owners = [lab for lab in labs if [cell, found[2]] in lab["links"]]
        return anchor(found[1], owners[0], found[2]) if owners else found[1]

    def preset(found: re.Match[str]) -> str:
        owners = [lab for lab in labs if found[1] in lab["presets"]]
        if not owners or text.count("<a ", 0, found.start()) > text.count("</a>", 0, found.start()):
            return found[0]
        lab = min(owners, key=lambda lab: distance(cell, lab["cell"]))
        return anchor(found[0], lab, lab["presets"][found[1]])

    text = LINK.sub(link, text)
    return re.sub(r"\*\*([^*]+)\*\*", preset, text)


def _for_reading(cell: NotebookNode, labs: list[Shown]) -> list[NotebookNode]:
    if slide_type(cell) == "notes" or tagged(cell, "slide-only") or tagged(cell, "jupyter-only"):
        return []
    if cell.cell_type == "markdown":
        # Jupyter's anchors keep a heading's capitals and punctuation, and Sphinx's do not.
        cell.source = _HEADING_LINK.sub(
            lambda link: link[1] + re.sub(r"[^\w-]", "", link[2].lower()), cell.source
        )
        cell.source = _ATTACHED.sub(lambda image: _embedded(cell, *image.groups()), cell.source)
        # A title stands in every page's sidebar, and not every page loads MathJax.
        cell.source = re.sub(r"(?m)^(# .*)\$(\w)\$", r"\1*\2*", cell.source)
    elif tagged(cell, "hide-input"):
        cell.metadata.tags[cell.metadata.tags.index("hide-input")] = "remove-input"
    for data in (output.get("data", {}) for output in cell.get("outputs", ())):
        if "text/html" in data:
            data["text/html"] = _HINT.sub("", data["text/html"])
    if not labs:
        _describe_picture(cell)
        return [cell]
    live = [new_raw_cell(lab["html"], metadata={"format": "text/html"}) for lab in labs]
    if len(statements(cell.source)) == len(labs) and all(map(is_show, statements(cell.source))):
        return live
    names = [lab["name"] for lab in labs]
    cell.outputs = [out for out in cell.outputs if out.get("metadata", {}).get("lab") not in names]
    return [cell, *live]


def _offer(cells: list[NotebookNode], download: str) -> None:
    """Under the title, and again where the exercises begin."""
    how = f"To run this page's code, {download} and then `jupyter lab`."
    for cell in cells:
        if cell.cell_type == "markdown":
            small = f'\n\n<div class="ep-note">\n\n{how}\n\n</div>\n'
            cell.source = re.sub(r"(?m)^(# .*|## Exercises)$", rf"\g<0>{small}", cell.source)


def _embedded(cell: NotebookNode, alt: str, name: str) -> str:
    """Sphinx would look for a cell's attachment on the disk."""
    kind, data = next(iter(cell.attachments[name].items()))
    source = f"data:{kind};base64,{''.join(data.split())}"
    return f'<img class="ep-attached" alt="{escape(alt)}" src="{source}">'


def _describe_picture(cell: NotebookNode) -> None:
    """MyST-NB takes a picture's alt text from the cell, and not from the output."""
    about = [out.get("metadata", {}).get("image/png", {}) for out in cell.get("outputs", ())]
    alts = [each["alt"] for each in about if "alt" in each]
    if len(alts) == 1:
        cell.metadata["mystnb"] = {"image": {"alt": alts[0]}}


def _imports_last(cells: list[NotebookNode]) -> list[NotebookNode]:
    """A page opens on its subject, and keeps its set-up for whoever looks for it."""
    first = next(c for c in cells if c.cell_type == "code" and not tagged(c, "install"))
    if "expricing_lite" not in first.source or first.outputs:
        return cells
    first.metadata = {"tags": ["hide-input"]}
    first.metadata["mystnb"] = {"code_prompt_show": "Show the imports that this page's code uses"}
    return [*(cell for cell in cells if cell is not first), first]


def _side_by_side(cells: list[NotebookNode]) -> list[NotebookNode]:
    """Put each `beside` picture that shows no code in a row with the text above it."""
    arranged: list[NotebookNode] = []
    for cell in cells:
        bare = cell.cell_type == "markdown" or tagged(cell, "remove-input")
        after_text = any(
            above.cell_type == "markdown" and above.source != _END_OF_ROW for above in arranged[-1:]
        )
        if not (tagged(cell, "beside") and bare and after_text):
            arranged.append(cell)
            continue
        # A heading opens a section, which cannot begin inside the row.
        source = arranged.pop().source
        cut = max((found.end() for found in re.finditer(r"(?m)^#+ .*", source)), default=0)
        left = f'{source[:cut]}\n\n<div class="ep-pair"><div>\n\n{source[cut:]}\n\n</div><div>'
        arranged += [new_markdown_cell(left), cell, new_markdown_cell(_END_OF_ROW)]
    return arranged


def _link_solutions(notebook: NotebookNode, address: str) -> None:
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            link = f"\n\nThere are [worked solutions]({address})."
            cell.source = re.sub(r"(?m)^## Exercises$", rf"\g<0>{link}", cell.source)
            cell.source = cell.source.replace(
                "the solutions notebook", f"[the solutions notebook]({address})"
            )


def _finish(app: Sphinx, error: Exception | None) -> None:
    if error is not None:
        return
    # A web server looks for index.html at the top, and the root document is one folder down.
    page = f'<!doctype html><meta http-equiv="refresh" content="0; url={app.config.root_doc}.html">'
    Path(app.outdir, "index.html").write_text(page, encoding="utf-8")
    for bundle in Path(app.outdir, "_static/mathjax").glob("*.js"):
        if bundle.name not in ("startup.js", "core.js"):
            bundle.unlink()  # 14 MB of other ways to load MathJax


def labs_assets() -> dict[str, str]:
    """The frame's script and style, each followed by the site's additions."""
    script, style = ((_STATIC / name).read_text("utf-8") for name in ("site.js", "site.css"))
    return {
        "labs.js": assets("view.js", "motion.js") + script,
        "labs.css": assets("theme.css", "lab.css") + style,
    }


def _write_assets(app: Sphinx) -> None:
    static = Path(app.outdir, "_static")
    static.mkdir(parents=True, exist_ok=True)
    for name, text in labs_assets().items():
        (static / name).write_text(text, encoding="utf-8")
    (static / _FORMULAS.name).write_bytes(_FORMULAS.read_bytes())


def setup(app: Sphinx) -> None:
    app.add_config_value("labs_file", "", "env")
    app.add_config_value("wheel", "", "env")
    app.config.mathjax_path = "mathjax/startup.js"  # which loads the parts that conf.py lists
    app.add_js_file("labs.js")
    app.add_css_file("labs.css", priority=900)
    app.add_css_file(_FORMULAS.name, priority=900)
    app.connect("builder-inited", _write_assets)
    app.connect("source-read", _rewrite)
    app.connect("build-finished", _finish, priority=900)
