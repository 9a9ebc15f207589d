"""The static site. `make site` builds it from the notebooks as saved; see site.md."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

project = html_title = "expricing-lite"
html_show_copyright = False
html_copy_source = False
html_theme = "furo"
extensions = [
    "myst_nb",
    "sphinx-mathjax-offline",
    "tools.website.pages",
    "tools.website.statements",
]

root_doc = "docs/index"
include_patterns = [
    "README.md",
    "CHANGELOG.md",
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
# MathJax's usual bundle would be more than half of the 2 MB that a page may load.
mathjax3_config = {"loader": {"load": ["input/tex", "output/chtml", "a11y/assistive-mml"]}}
