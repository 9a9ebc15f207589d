"""Finds each `lab.show(...)` of a notebook, and its settings, without running the lesson."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat

from expricing_lite.labs.frame import Lab


@dataclass(frozen=True)
class Showing:
    lab: Lab
    start: dict[str, Any]
    cell: int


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


def showings(path: Path) -> Iterator[Showing]:
    names, functions = _Names(), set()
    for index, cell in enumerate(nbformat.read(path, as_version=4).cells):
        for statement in statements(cell.source) if cell.cell_type == "code" else ():
            names.note(statement)
            if isinstance(statement, ast.FunctionDef):
                functions.add(statement.name)
            used = {node.id for node in ast.walk(statement) if isinstance(node, ast.Name)}
            if not is_show(statement) or used & functions:  # the reader's own code needs Python
                continue
            call = statement.value  # type: ignore[attr-defined]
            try:
                if isinstance(lab := names.value(call.func.value), Lab):
                    call.func.attr = "settings"
                    yield Showing(lab, names.value(call), index)
            except Exception as error:
                raise ValueError(f"{path.name}, cell {index}: {error!r}") from error
