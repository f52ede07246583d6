"""A page's source as a notebook, and what its code needs."""

import ast
import builtins
import os
from pathlib import Path

import nbformat
from IPython.core.inputtransformer2 import TransformerManager
from myst_nb.core.read import read_myst_markdown_notebook
from myst_parser.config.main import MdParserConfig
from nbformat import NotebookNode

STRICT = 'checking("strict")'
"""What marks a chapter as a regression test, as the book's own are."""


def read(path: Path) -> NotebookNode:
    text = path.read_text("utf-8-sig")
    if path.suffix == ".ipynb":
        return nbformat.reads(text, 4)
    config = MdParserConfig(enable_extensions={"colon_fence"})
    return read_myst_markdown_notebook(text or "#", config, path=path)


def tags(cell: NotebookNode) -> set[str]:
    return {tag.replace("_", "-") for tag in cell.metadata.get("tags", ())}


def _nodes(cell: NotebookNode) -> list[ast.AST]:
    code = TransformerManager().transform_cell(cell.source) if cell.cell_type == "code" else ""
    try:
        return list(ast.walk(ast.parse(code)))
    except SyntaxError:
        return []


def for_students(page: NotebookNode) -> list[NotebookNode]:
    """Its cells, less those for the site alone, and removed ones that later code cannot need.

    A removed cell may be needed if it imports, or shares a name with later code. In a strict
    chapter it is only a check.
    """
    strict = any(STRICT in cell.source for cell in page.cells)
    kept, later = list[NotebookNode](), set[str]()
    for cell in reversed(page.cells):
        nodes = _nodes(cell)
        names = {x.id for x in nodes if isinstance(x, ast.Name)} - set(dir(builtins))
        names |= {x.name for x in nodes if isinstance(x, ast.FunctionDef | ast.ClassDef)}
        needed = not strict and (names & later or any(isinstance(x, ast.alias) for x in nodes))
        if "site-only" not in tags(cell) and (needed or "remove-cell" not in tags(cell)):
            kept.insert(0, cell)
            later |= names
    return kept


def files(path: Path, cells: list[NotebookNode]) -> list[str]:
    """The files that a page's code names in full or imports, by their paths from its folder."""
    nodes = [node for cell in cells for node in _nodes(cell)]
    names = {x.value for x in nodes if isinstance(x, ast.Constant) and isinstance(x.value, str)}
    names |= {f"{x.name}.py" for x in nodes if isinstance(x, ast.alias)}
    names |= {f"{x.module}.py" for x in nodes if isinstance(x, ast.ImportFrom)}
    # Unlike Path's own test, this one takes any text, however long.
    return sorted(os.path.normpath(x) for x in names if os.path.isfile(path.parent / x))  # noqa: PTH113
