"""The set of notebooks for a course: a start page, the chapters with their data, the glossary."""

import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import quote

from nbformat.v4 import new_markdown_cell
from tqdm import tqdm

from epitools.book import content, inserted, notebooks, pages
from epitools.book.markup import Translator


def _start_page(book: content.Book, names: dict[Path, str]) -> str:
    text = (Path(__file__).parent / "templates" / "start.md").read_text("utf-8")
    for path, name in names.items():
        translate = Translator(book, path, names, {})
        for cell in pages.read(path).cells:
            if cell.cell_type == "markdown" and not translate.title:
                translate(cell.source)
        text += f"\n- [{translate.title or path.stem}]({quote(name)})"
    return notebooks.as_text([new_markdown_cell(text)])


def _data(book: content.Book) -> list[tuple[str, Path]]:
    """Each file that the chapters' code names, with its place in the set."""
    found = {
        (file.relative_to(path.parent).as_posix(), file)
        for path in book.chapters
        for entry in pages.files(path, pages.for_students(pages.read(path)))
        for file in [entry, *entry.rglob("*")]
        if file.is_file() and file not in book.chapters
    }
    return sorted(found)


def write(directory: Path, *, solutions: bool, overwrite: bool) -> tuple[list[Path], int]:
    """Write the set. Return the files written, and how many were left because they were there."""
    if directory.exists() and not directory.is_dir():
        raise ValueError(f"{directory} is a file; name a folder for the notebooks.")
    book = content.Book(content.ROOT)
    names, data = notebooks.names(book, solutions), _data(book)
    start = f"00-start-here{'-solutions' * solutions}.ipynb"
    files = [start, *names.values(), *(name for name, _ in data)]
    if twin := next((name for name in files if files.count(name) > 1), None):
        raise ValueError(f"Two of the book's files would both be {twin} in the set; rename one.")
    if any(path.parent == directory.resolve() for path in names):
        raise ValueError(f"{directory} holds the book's own pages; name another folder.")
    wanted = [name for name in files if overwrite or not (directory / name).exists()]
    paths = [path for path, name in names.items() if name in wanted]
    timeout = book.settings.get("execute", {}).get("timeout")
    directory.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        numbers = pool.map(lambda path: inserted.compute(path, timeout), paths)
        for path in tqdm(paths, "Chapters", leave=False, disable=None):
            text = notebooks.for_course(book, path, next(numbers), solutions=solutions)
            (directory / names[path]).write_text(text, "utf-8")
    for name, file in (item for item in data if item[0] in wanted):
        (directory / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, directory / name)
    if start in wanted:
        (directory / start).write_text(_start_page(book, names), "utf-8")
    return [directory / name for name in wanted], len(files) - len(wanted)
