"""The static site. `make site` builds it from the repository's root, with notebooks as saved."""

from pathlib import Path

from sphinx.application import Sphinx

project = html_title = "expricing-lite"
html_show_copyright = False
html_theme = "furo"
extensions = ["myst_nb", "sphinx-mathjax-offline"]

root_doc = "docs/index"
include_patterns = [
    "README.md",
    "docs/*.md",
    "figures/README.md",
    "expricing_lite/data/README.md",
    "notebooks/*.ipynb",
    "notebooks/solutions/*.ipynb",
]
exclude_patterns = [".*", "**/.*", "site"]

nb_execution_mode = "off"
nb_render_image_options = {"alt": "A chart, which the caption below describes"}
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3


def _lead_in(app: Sphinx, error: Exception | None) -> None:
    """A web server looks for index.html at the top, and the root document is one folder down."""
    page = f'<!doctype html><meta http-equiv="refresh" content="0; url={root_doc}.html">\n'
    if error is None:
        Path(app.outdir, "index.html").write_text(page, encoding="utf-8")


def setup(app: Sphinx) -> None:
    app.connect("build-finished", _lead_in)
