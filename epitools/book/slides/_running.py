"""A chapter with its cells' outputs, and with the numbers in its prose."""

from pathlib import Path

from nbformat import NotebookNode

from epitools.book import inserted, pages
from epitools.book.content import Book

# Explorers draw themselves as they do for the site, and Matplotlib sharply enough for a projector.
_SETUP = """__import__("os").environ["EPITOOLS_BOOK"] = "1"
%config InlineBackend.print_figure_kwargs = {"bbox_inches": "tight", "dpi": 200}"""


def _keeps_its_outputs(book: Book, page: NotebookNode) -> bool:
    """Whether the page is in another language, or the site would show the outputs saved in it."""
    if page.metadata.get("kernelspec", {}).get("language", "python") != "python":
        return True
    usual = book.settings.get("execute", {}).get("execute_notebooks")
    mode = page.metadata.get("mystnb", {}).get("execution_mode", usual)
    saved = any(cell.get("outputs") for cell in page.cells)
    return saved and mode in ("off", False, "auto") and not any(map(inserted.fields, page.cells))


def run(book: Book, path: Path) -> NotebookNode:
    page = pages.read(path)
    if _keeps_its_outputs(book, page):
        return inserted.fill(page, [])
    cells, asked = inserted.asking(page)
    if failure := inserted.run(cells, path.parent, book.timeout, _SETUP):
        raise ValueError(f"{path} did not run. {failure}")
    return inserted.fill(page, [inserted.value(cell.outputs) for cell in asked])
