"""A page of the book as a notebook for a student."""

import re
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from epitools.book import exercises, inserted, pages
from epitools.book.answers import ANSWERS
from epitools.book.content import Book
from epitools.book.markup import GATE, Translator, folded

_INSTALL = """\
# This notebook needs the book's library, epitools. Never run "pip install epitools":
# the package of that name in the public index is another project.
from importlib.util import find_spec

if not all(map(find_spec, ["anywidget", "sympy", "epitools", "epitools.book"])):
    """
_BY_HAND = """advice = 'Run pip install ".[notebooks]" in the folder that holds the book.'
    raise ImportError(f"{advice} Then restart the kernel.")"""
_GENTLE = """from epitools.book import checking

checking("gentle")  # Change any number: the book's checks will comment, and carry on.

"""
_FOLDED = "# Bookkeeping. Run this cell; you need not read it.\n"
_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


@dataclass
class Notebook:
    """Its cells, and the ``files`` that must go with it, by their places in the set.

    It has a ``kernel`` of its own only if it is not in Python.
    """

    cells: list[NotebookNode]
    title: str = ""
    files: dict[str, Path] = field(default_factory=dict)
    kernel: object = None

    def text(self) -> str:
        for position, cell in enumerate(self.cells):
            cell.id = f"cell-{position}"
        metadata = {"kernelspec": self.kernel or _KERNEL}
        return nbformat.writes(new_notebook(cells=self.cells, metadata=metadata)) + "\n"


def names(book: Book, solutions: bool) -> dict[Path, str]:
    """The file name of each page's notebook."""
    paths = [*book.chapters, *book.root.glob("appendices/glossary.md")]
    return {path: path.stem + ("-solutions.ipynb" if solutions else ".ipynb") for path in paths}


def _install(book: Book, files: list[str]) -> NotebookNode:
    repository, step = book.settings.get("repository", {}), _BY_HAND
    if address := repository.get("url"):
        origin = f"git+{address.rstrip('/')}@{repository.get('branch') or 'main'}"
        step = f'%pip install --quiet "epitools-book[notebooks] @ {origin}"'
    needs = "".join(f"\n# It also needs the file {file!r}." for file in files)
    return new_code_cell(_INSTALL + step + needs)


def _prepend(text: str, cell: NotebookNode) -> None:
    if not cell.source.startswith("%%"):  # A cell magic must stay on the first line.
        cell.source = text + cell.source


def _code(cell: NotebookNode, translate: Translator) -> list[NotebookNode]:
    """A code cell, folded if the site hides it, and after a figure its caption and alt text."""
    code, tags = new_code_cell(cell.source), pages.tags(cell)
    if kept := tags & {"raises-exception", "skip-execution"}:
        code.metadata.tags = sorted(kept)
    if tags & {"hide-input", "hide-cell", "remove-input", "remove-cell"}:
        _prepend(_FOLDED, code)
        code.metadata.update(jupyter={"source_hidden": True}, cellView="form")
    settings = cell.metadata.get("mystnb", {})
    figure = settings.get("figure", {})
    text = translate.caption(figure.get("name", ""), figure.get("caption", ""))
    if alt := settings.get("image", {}).get("alt"):
        code.metadata.alt = alt
        text += "\n\n" + folded("The figure in words", alt)
    return [code, new_markdown_cell(text.strip())] if text else [code]


def _to_answer(solution: list[NotebookNode], options: dict[str, str]) -> list[NotebookNode]:
    """What a student gets in place of a solution: a cell for code, a cell for words, or both."""
    code = "\n".join(cell.source for cell in solution if cell.cell_type == "code")
    prose = "\n\n".join(cell.source for cell in solution if cell.cell_type == "markdown")
    cells = [new_code_cell()] if code else []
    if marked := exercises.CALL.search(code):
        asked = f"Give {ANSWERS[marked[1]].wanted}. " if marked[1] in ANSWERS else ""
        cells.insert(0, new_markdown_cell(f"{asked}To mark it: `{marked[0]}, your_answer)`."))
    if prose and ("explains" in options.get("class", "") or not marked):
        cells.append(new_markdown_cell("*Double-click here, and write your answer.*"))
        if "hidden" not in options:
            cells.append(new_markdown_cell(folded("A model answer", prose)))
    return cells


def _cells(page: NotebookNode, translate: Translator, solutions: bool) -> list[NotebookNode]:
    placed, gates = [], 0
    for cell in pages.for_students(page):
        if cell.cell_type == "markdown":
            translate.images |= cell.get("attachments", {})
            for position, text in enumerate(translate(cell.source).split(GATE)):
                gates += position > 0
                placed += [(gates, new_markdown_cell(text.strip()))] if text.strip() else []
        else:
            made = _code(cell, translate) if cell.cell_type == "code" else [cell]
            placed += [(gates, x) for x in made]
    cells = []
    for passed, run in groupby(placed, lambda item: item[0]):
        part = [cell for _, cell in run]
        if passed % 2 and solutions:
            part.insert(0, new_markdown_cell("**Solution.**"))
        elif passed % 2:
            part = _to_answer(part, translate.solutions[passed // 2])
        cells += part
    for cell in cells:
        if images := {
            k: x for k, x in translate.images.items() if f"(attachment:{k}" in cell.source
        }:
            cell.attachments = images
    return cells


def for_course(book: Book, path: Path, values: list[str], *, solutions: bool = False) -> Notebook:
    """A page's notebook, with these numbers in its prose."""
    page, labels = inserted.fill(pages.read(path), values), dict[str, str]()
    for _ in range(2):
        translate = Translator(book, path, names(book, solutions), labels)
        cells = _cells(page, translate, solutions)
    code, needs = [x for x in cells if x.cell_type == "code"], pages.files(path, cells)
    if checked := [x for x in code if re.search(r"epitools\.(book|sources)", x.source)]:
        _prepend(_GENTLE, checked[0])
    if needs or any("epitools" in cell.source for cell in code):
        cells.insert(cells.index(code[0]), _install(book, needs))
    if references := translate.citations.listed():
        cells.append(new_markdown_cell(f"## References\n\n{references}"))
    files = {x: path.parent / x for x in needs if not (Path(x).anchor or x.startswith(".."))}
    kernel = page.metadata.get("kernelspec", {})
    foreign = kernel.get("language", "python") != "python"
    return Notebook(cells, translate.title or path.stem, files, kernel if foreign else None)
