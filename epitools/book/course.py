"""The set of notebooks for a course: a start page, chapters, glossary, practicals and data."""

import tempfile
from pathlib import Path

from jinja2 import Template
from nbformat.v4 import new_markdown_cell
from tqdm import tqdm

from epitools._base import saving
from epitools.book import content, inserted, kept, notebooks, pages, practicals


def _copy(files: dict[str, Path], directory: Path) -> None:
    for name, file in files.items():
        saving.write(directory / name, file.read_bytes())


def _trouble(notebook: notebooks.Notebook, name: str, timeout: int | None) -> list[str]:
    """Why a lecturer's notebook would not run for a student, who has only the set's files."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        _copy(notebook.files, Path(scratch))
        failure = inserted.run(notebook.cells, Path(scratch), timeout)
    return [f"Warning: {name} does not run with only the set's files. {failure}"] if failure else []


def _start_page(chapters: dict[str, str], tasks: dict[str, str]) -> notebooks.Notebook:
    """From the titles of the chapters and of the practicals, by their notebooks' names."""
    text = (Path(__file__).parent / "templates" / "start.md").read_text("utf-8")
    template = Template(text, trim_blocks=True)
    return notebooks.Notebook([new_markdown_cell(template.render(chapters=chapters, tasks=tasks))])


def write(directory: Path, *, solutions: bool, overwrite: bool) -> tuple[list[Path], list[str]]:
    """Write the set, and return the files written, and what the user should be told.

    Each file is written whole or not at all, so after a failure another run completes the set.
    """
    saving.check_folder(directory, "notebooks")
    book = content.Book(content.ROOT)
    names = notebooks.names(book, solutions)
    suffix = "-solutions.ipynb" if solutions else ".ipynb"
    start = f"00-start-here{suffix}"
    tasks = {practical.stem + suffix: practical for practical in practicals.of(book)}
    made = {name: text for task in tasks.values() for name, text in task.files().items()}
    if any(path.parent == directory.resolve() for path in names):
        raise ValueError(f"{directory} holds the book's own pages; name another folder.")
    drafts = {path: notebooks.for_course(book, path, [], solutions=solutions) for path in names}
    data = sorted({item for draft in drafts.values() for item in draft.files.items()})
    files = [start, *names.values(), *(name for name, _ in data), *tasks, *made]
    if twin := next((name for name in files if files.count(name) > 1), None):
        raise ValueError(f"Two of the book's files would both be {twin} in the set; rename one.")
    wanted = [name for name in files if overwrite or not (directory / name).is_file()]
    saving.check(directory / name for name in wanted)
    paths, notes = [path for path, name in names.items() if name in wanted], []
    off = book.settings.get("execute", {}).get("execute_notebooks") in ("off", False)
    with inserted.computing(paths, book.timeout) as numbers:
        for path in tqdm(paths, "Chapters", leave=False, disable=None):
            notebook = notebooks.for_course(book, path, next(numbers), solutions=solutions)
            saving.write(directory / names[path], notebook.text())
            if not (off or notebook.kernel or pages.STRICT in path.read_text("utf-8")):
                notes += _trouble(notebook, names[path], book.timeout)
    _copy({name: file for name, file in data if name in wanted}, directory)
    for name, task in tasks.items():
        if name in wanted:
            values = task.numbers(book.timeout) if solutions else []
            saving.write(directory / name, task.notebook(book, values, solutions=solutions).text())
    for name, text in made.items():
        if name in wanted:
            saving.write(directory / name, text)
    if start in wanted:
        chapters = {names[path]: draft.title for path, draft in drafts.items()}
        titles = {name: x.notebook(book, [], solutions=False).title for name, x in tasks.items()}
        saving.write(directory / start, _start_page(chapters, titles).text())
    if there := [name for name in files if name not in wanted]:
        notes.append(kept.note(there))
    return [directory / name for name in wanted], notes
