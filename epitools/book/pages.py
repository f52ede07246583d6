"""A page's source as a notebook, and what its code needs."""

import ast
import re
from pathlib import Path

import nbformat
from IPython.core.inputtransformer2 import TransformerManager
from myst_nb.core.read import read_myst_markdown_notebook
from nbformat import NotebookNode


def read(path: Path) -> NotebookNode:
    text = path.read_text("utf-8-sig")
    if path.suffix == ".ipynb":
        return nbformat.reads(text, 4)
    return read_myst_markdown_notebook(text or "#", path=path)


def tags(cell: NotebookNode) -> set[str]:
    return {tag.replace("_", "-") for tag in cell.metadata.get("tags", ())}


def _names(statement: ast.stmt) -> tuple[set[str], set[str]]:
    """The names that a statement takes from those before it, and those that it binds."""
    nodes = list(ast.walk(statement))
    used = {x.id for x in nodes if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Load)}
    bound = {x.id for x in nodes if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Store)}
    bound |= {x.asname or x.name.partition(".")[0] for x in nodes if isinstance(x, ast.alias)}
    bound |= {x.name for x in nodes if isinstance(x, ast.FunctionDef | ast.ClassDef)}
    if not isinstance(statement, ast.Assign):  # A loop or a function uses names of its own.
        used -= bound | {x.arg for x in nodes if isinstance(x, ast.arg)}
    return used, bound


def for_students(page: NotebookNode) -> list[NotebookNode]:
    """Its cells, less those for the site alone, and removed ones that no later code needs."""
    kept: list[NotebookNode] = []
    needed: set[str] = set()
    for cell in reversed(page.cells):
        code = TransformerManager().transform_cell(cell.source) if cell.cell_type == "code" else ""
        try:
            statements = [_names(statement) for statement in ast.parse(code).body]
        except SyntaxError:
            statements = []
        defines = any(bound & needed for _, bound in statements)
        if defines or not tags(cell) & {"remove-cell", "site-only"}:
            kept.insert(0, cell)
            for used, bound in reversed(statements):
                needed = needed - bound | used
    return kept


def files(path: Path, cells: list[NotebookNode]) -> list[Path]:
    """What lies beside a page and is named in its code: data, a folder of data, or a module."""
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    return [
        entry
        for entry in sorted(path.parent.iterdir())
        if re.search(rf"""["'](\./)?{re.escape(entry.name)}["'/]""", code)
        or (entry.suffix == ".py" and re.search(rf"(import|from) {re.escape(entry.stem)}\b", code))
    ]
