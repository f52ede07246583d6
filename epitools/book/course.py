"""The set of notebooks for a course: a start page, the chapters with their data, the glossary."""

import os
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import quote

from nbformat.v4 import new_markdown_cell
from tqdm import tqdm

from epitools._base import saving
from epitools.book import content, inserted, notebooks, pages


def _copy(files: dict[str, Path], directory: Path) -> None:
    for name, file in files.items():
        saving.write(directory / name, file.read_bytes())


def _trouble(notebook: notebooks.Notebook, name: str, timeout: int | None) -> list[str]:
    """Why a lecturer's notebook would not run for a student, who has only the set's files."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        _copy(notebook.files, Path(scratch))
        failure = inserted.run(notebook.cells, Path(scratch), timeout)
    return [f"Warning: {name} does not run with only the set's files. {failure}"] if failure else []


def write(directory: Path, *, solutions: bool, overwrite: bool) -> tuple[list[Path], list[str]]:
    """Write the set, and return the files written, and what the user should be told.

    Each file is written whole or not at all, so after a failure another run completes the set.
    """
    if directory.exists() and not directory.is_dir():
        raise ValueError(f"{directory} is a file; name a folder for the notebooks.")
    book = content.Book(content.ROOT)
    names = notebooks.names(book, solutions)
    start = "00-start-here-solutions.ipynb" if solutions else "00-start-here.ipynb"
    if any(path.parent == directory.resolve() for path in names):
        raise ValueError(f"{directory} holds the book's own pages; name another folder.")
    drafts = {path: notebooks.for_course(book, path, [], solutions=solutions) for path in names}
    data = sorted({item for draft in drafts.values() for item in draft.files.items()})
    files = [start, *names.values(), *(name for name, _ in data)]
    if twin := next((name for name in files if files.count(name) > 1), None):
        raise ValueError(f"Two of the book's files would both be {twin} in the set; rename one.")
    wanted = [name for name in files if overwrite or not (directory / name).is_file()]
    saving.check(directory / name for name in wanted)
    paths, notes = [path for path, name in names.items() if name in wanted], []
    execute = book.settings.get("execute", {})
    timeout, off = execute.get("timeout"), execute.get("execute_notebooks") in ("off", False)
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 4))
    try:
        numbers = pool.map(lambda path: inserted.compute(path, timeout), paths)
        for path in tqdm(paths, "Chapters", leave=False, disable=None):
            notebook = notebooks.for_course(book, path, next(numbers), solutions=solutions)
            saving.write(directory / names[path], notebook.text())
            if not (off or notebook.kernel or pages.STRICT in path.read_text("utf-8")):
                notes += _trouble(notebook, names[path], timeout)
    finally:
        pool.shutdown(cancel_futures=True)  # A failure need not wait for every chapter to run.
    _copy({name: file for name, file in data if name in wanted}, directory)
    if start in wanted:
        text = (Path(__file__).parent / "templates" / "start.md").read_text("utf-8")
        text += "".join(f"\n- [{x.title}]({quote(names[path])})" for path, x in drafts.items())
        page = notebooks.Notebook([new_markdown_cell(text)])
        saving.write(directory / start, page.text())
    if kept := len(files) - len(wanted):
        notes.append(f"Kept {kept} that were already there; --overwrite replaces them.")
    return [directory / name for name in wanted], notes
