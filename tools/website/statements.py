"""A Sphinx extension that gives each numbered statement an anchor, and the search a way to it."""

import re

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

LIST = "docs/statements"
STATEMENT = r"(?:Theorem|Lemma|Claim|Corollary|Observation|Definition) \w+\.\d+"


def _link_list(_: Sphinx, page: str, source: list[str]) -> None:
    """In the repository, the list's links lead to notebooks. Here they lead to the headings."""
    if page == LIST:
        row = re.compile(rf"\[({STATEMENT})\]\([^)]*\)")
        source[0] = row.sub(lambda link: f"[{link[1]}](#{nodes.make_id(link[1])})", source[0])


def _mark(app: Sphinx, tree: nodes.document) -> None:
    """A statement's heading begins with its name and a colon."""
    if not re.match(r"notebooks/\d", page := app.env.docname):
        return
    for section in tree.findall(nodes.section):
        if found := re.match(rf"({STATEMENT}):", section[0].astext()):
            anchor = nodes.make_id(found[1])
            section["ids"].insert(0, anchor)  # the first is the section's own, for an excerpt
            app.env.domains.standard_domain.note_hyperlink_target(anchor, page, anchor, found[1])
            section.append(addnodes.index(entries=[("single", found[1], anchor, "main", None)]))


def setup(app: Sphinx) -> None:
    app.connect("source-read", _link_list)
    app.connect("doctree-read", _mark, priority=100)
