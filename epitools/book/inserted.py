"""Numbers in the prose. The role {n}`x:.2f` inserts what the f-string field {x:.2f} gives."""

import ast
import os
import re
import subprocess
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook

from epitools.book import pages

ROLE = re.compile(r"\{n\}`([^`]+)`")
UNKNOWN = "…"
_DRAW_NOTHING = """formatter = get_ipython().display_formatter
formatter.active_types = ["text/plain"]
formatter.ipython_display_formatter.enabled = formatter.mimebundle_formatter.enabled = False"""


def fields(cell: NotebookNode) -> list[str]:
    prose = cell.cell_type == "markdown" and "remove-cell" not in pages.tags(cell)
    return ROLE.findall(cell.source) if prose else []


def expression(field: str) -> str:
    return f"f'''{{{field}}}'''"


def value(outputs: list[NotebookNode]) -> str:
    """What a kernel made of a field's expression, with real minus signs."""
    for output in outputs:
        if output.output_type == "error":
            raise ValueError(f"{output.ename}: {output.evalue}")
    text = next(x.data["text/plain"] for x in outputs if x.output_type == "execute_result")
    return re.sub(r"(?<!\w)-(?=[\d∞])", "−", ast.literal_eval(text))


def run(
    cells: list[NotebookNode], folder: Path, timeout: int | None, setup: str = _DRAW_NOTHING
) -> str:
    """Run ``setup`` and the cells in a kernel of their own. Return the error that stopped them."""
    if any(cell.cell_type == "code" for cell in cells):
        client = NotebookClient(new_notebook(), timeout=timeout, kernel_name="python3")
        client.nb.cells = [new_code_cell(setup), *cells]
        try:
            client.execute(cwd=folder, stderr=subprocess.DEVNULL)
        except CellExecutionError as error:
            return f"{error.ename}: {error.evalue}"
        except (CellTimeoutError, DeadKernelError) as error:
            return str(error)
    return ""


def asking(page: NotebookNode) -> tuple[list[NotebookNode], list[NotebookNode]]:
    """A page's cells with a new one for each of its numbers, and those new cells alone."""
    cells, asked = [], []
    for cell in page.cells:
        questions = [new_code_cell(expression(field)) for field in fields(cell)]
        cells += [cell, *questions]
        asked += questions
    return cells, asked


def compute(path: Path, timeout: int | None) -> list[str]:
    """A page's numbers. A page that has none is not run."""
    cells, asked = asking(pages.read(path))
    if asked and (failure := run(cells, path.parent, timeout)):
        raise ValueError(f"{path} did not run. {failure}")
    return [value(cell.outputs) for cell in asked]


@contextmanager
def computing(paths: Iterable[Path], timeout: int | None) -> Iterator[Iterator[list[str]]]:
    """Each page's numbers in turn, while several pages run at once."""
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 4))
    try:
        yield pool.map(lambda path: compute(path, timeout), paths)
    finally:
        pool.shutdown(cancel_futures=True)  # A failure need not wait for every page to run.


def fill(page: NotebookNode, values: Iterable[str]) -> NotebookNode:
    """Insert the numbers in a page's prose, in their order."""
    remaining = iter(values)
    for cell in filter(fields, page.cells):
        cell.source = ROLE.sub(lambda _: next(remaining, UNKNOWN), cell.source)
    return page
