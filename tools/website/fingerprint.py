"""A name for everything that a lab's frames depend on, so that a change to it redraws them."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path

from expricing_lite.labs.frame import Lab

ROOT = Path(__file__).parents[2]
_FRAME = "expricing_lite.labs.frame"
_ALWAYS = (f"{_FRAME}.page",)
_DRAWS_NOTHING = (f"{_FRAME}.live", f"{_FRAME}.plain")
_LIBRARIES = ("highspy", "matplotlib", "numpy", "scipy")


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


def fingerprint(lab: Lab, root: Path = ROOT) -> str:
    """Covers the lab's module and all that it imports from the course, but not their comments."""
    code, waiting = {}, [lab.__module__, *_ALWAYS]
    while waiting:
        module = waiting.pop()
        if module not in code and module not in _DRAWS_NOTHING and (path := _file(root, module)):
            code[module], imported = _read(root, module, path.read_text(encoding="utf-8"))
            waiting += imported
    tables = [path.read_bytes() for path in sorted(root.glob("expricing_lite/data/*.csv"))]
    return digest(lab.caption, sorted(code.items()), tables, [version(name) for name in _LIBRARIES])


def _file(root: Path, module: str) -> Path | None:
    stem = root.joinpath(*module.split("."))
    return next(filter(Path.is_file, (stem / "__init__.py", stem.with_suffix(".py"))), None)


@cache
def _read(root: Path, module: str, source: str) -> tuple[str, list[str]]:
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(
            node
        ):
            del node.body[0]
    return digest(ast.dump(tree)), list(_imports(root, module, tree))


def _imports(root: Path, module: str, tree: ast.Module) -> Iterator[str]:
    parts = module.split(".")
    package = parts if root.joinpath(*parts).is_dir() else parts[:-1]
    # A package loads its modules on first use, so `theory.excess` is an import too.
    attributes = {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}

    def reached(name: str) -> Iterator[str]:
        yield name
        if root.joinpath(*name.split(".")).is_dir():
            for attribute in attributes:
                yield from reached(f"{name}.{attribute}")

    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield from reached(alias.name)
        elif isinstance(node, ast.ImportFrom):
            above = package[: len(package) + 1 - node.level] if node.level else []
            origin = ".".join([*above, *filter(None, [node.module])])
            for alias in node.names:
                inner = f"{origin}.{alias.name}"
                yield from reached(inner) if _file(root, inner) else [origin]
