"""Each `lab.show(...)` of a notebook, its settings, and the links of the text that move it.

A link is `[words](#lab=NAME&setting=value&…)`. It belongs to the nearest showing of the lab with
that name, and stands for that showing's own settings with those changes.
"""

import ast
import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

import nbformat

from expricing_lite.labs.frame import Lab

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
LINK = re.compile(r"\[((?:[^\[\]]|\[[^\]]*\])+)\]\(#(lab=[^)\s]*)\)")


@dataclass(frozen=True)
class Link:
    cell: int
    words: str
    query: str
    changes: dict[str, Any]


@dataclass(frozen=True)
class Showing:
    lab: Lab
    start: dict[str, Any]
    cell: int
    links: list[Link] = field(default_factory=list)

    def at(self, words: str = "", **more: Any) -> Any:
        """The lab's data after a click on the preset, or the link, that has those words."""
        offered = {link.words: link.changes for link in self.links} | self.lab.presets | {"": {}}
        return self.lab.data(**self.start | dict(offered[words]) | more)


def shown(lesson: str, name: str, which: int = 0) -> Showing:
    """For tests: in the lesson with that number, a showing of the lab with that name."""
    path = next(NOTEBOOKS.glob(f"{lesson}_*.ipynb"))
    return [showing for showing in _showings_once(path) if showing.lab.name == name][which]


class _Names(dict[str, Any]):
    """A notebook's names. The statement that last bound one is run only if it is asked for."""

    def __init__(self) -> None:
        self._bound_by: dict[str, ast.stmt] = {}

    def note(self, statement: ast.stmt) -> None:
        if isinstance(statement, ast.Import | ast.ImportFrom):
            names = [(alias.asname or alias.name).split(".")[0] for alias in statement.names]
        elif isinstance(statement, ast.Assign):
            parts = [part for target in statement.targets for part in ast.walk(target)]
            names = [part.id for part in parts if isinstance(part, ast.Name)]
        else:
            return
        for name in names:
            self.pop(name, None)
            self._bound_by[name] = statement

    def __missing__(self, name: str) -> Any:
        exec(ast.unparse(self._bound_by.pop(name)), self)
        return self[name]

    def value(self, expression: ast.expr) -> Any:
        return eval(ast.unparse(expression), self)


def is_show(statement: ast.stmt) -> bool:
    match statement:
        case ast.Expr(ast.Call(ast.Attribute(attr="show"))):
            return True
    return False


def statements(source: str) -> list[ast.stmt]:
    try:
        return ast.parse(source).body
    except SyntaxError:  # IPython's own syntax
        return []


def showings(path: Path) -> list[Showing]:
    """Found without running the lesson. One that uses a function of the lesson's is left out."""
    cells, found = nbformat.read(path, as_version=4).cells, []
    names, functions = _Names(), set()
    for index, cell in enumerate(cells):
        for statement in statements(cell.source) if cell.cell_type == "code" else ():
            names.note(statement)
            if isinstance(statement, ast.FunctionDef):
                functions.add(statement.name)
            used = {node.id for node in ast.walk(statement) if isinstance(node, ast.Name)}
            if not is_show(statement) or used & functions:
                continue
            call = statement.value  # type: ignore[attr-defined]
            try:
                if isinstance(lab := names.value(call.func.value), Lab):
                    call.func.attr = "settings"
                    start = names.value(call)
                    found.append(Showing(lab.offering(start), start, index))
            except Exception as error:
                raise ValueError(f"{path.name}, cell {index}: {error!r}") from error
    for index, cell in enumerate(cells):
        for words, query in LINK.findall(cell.source) if cell.cell_type == "markdown" else ():
            try:
                _attach(found, index, words, query)
            except (KeyError, ValueError) as error:
                raise ValueError(f"{path.name}, cell {index}: #{query}: {error!r}") from error
    return found


_showings_once = cache(showings)


def distance(text_cell: int, lab_cell: int) -> float:
    """Text belongs to the nearest lab, and in a tie to the later one."""
    return abs(lab_cell - text_cell - 0.1)


def _attach(found: list[Showing], cell: int, words: str, query: str) -> None:
    texts = dict(parse_qsl(query, keep_blank_values=True))
    name = texts.pop("lab")
    named = [showing for showing in found if showing.lab.name == name]
    showing = min(named, key=lambda showing: distance(cell, showing.cell))
    changes = {key: _notch(showing.lab, key, text) for key, text in texts.items()}
    showing.links.append(Link(cell, " ".join(words.split()), query, changes))


def _notch(lab: Lab, key: str, text: str) -> Any:
    """A page can go only where a control has a notch."""
    if key == "seed":
        return int(text)
    about = lab.controls[key].describe()
    if "values" not in about:
        return text
    wanted = text if isinstance(about["values"][0], str) else float(text)
    return lab.controls[key].value_at(about["values"].index(wanted))
