"""Question banks for Moodle and Canvas.

`_practice` reads the chapters' questions and drills, and `problems` draws the graded variants.
`_moodle` and `_canvas` arrange both, and their templates have the XML.
"""

from collections.abc import Callable, Iterable
from itertools import islice
from pathlib import Path

from epitools._base import display, saving
from epitools.book import content, problems, seeds
from epitools.book.banks import _canvas, _moodle, _practice
from epitools.book.banks._bank import Bank

_FORMATS: dict[str, tuple[str, Callable[[Bank], bytes]]] = {
    "moodle": ("moodle.xml", _moodle.document),
    "qti": ("qti.zip", _canvas.package),
}


def _named(chapters: list[int]) -> str:
    if chapters[2:] and chapters == [*range(chapters[0], chapters[-1] + 1)]:
        return f"Chapters {chapters[0]} to {chapters[-1]}"
    return f"Chapter{'s' if chapters[1:] else ''} {display.series([*map(str, chapters)])}"


def write(
    directory: Path,
    form: str,
    copies: int,
    seed: int,
    *,
    chapters: Iterable[int] | None = None,
    overwrite: bool = False,
    progress: Callable[[str], None] = lambda message: None,
) -> Path:
    """Write a bank in the ``form`` "moodle" or "qti", and return its path.

    Variant k of a problem has the counts of sheet k. Pages with no number count as Chapter 0.
    """
    name, render = _FORMATS[form]
    book, path = content.Book(content.ROOT), directory / name
    wanted = sorted(set(book.chapters.values() if chapters is None else chapters))
    problems.check_copies(copies)
    if not wanted:
        raise ValueError("Name at least one chapter.")
    pages = book.chosen(wanted)
    saving.check_folder(directory, "bank")
    if path.exists() and not overwrite:
        raise ValueError(
            f"{directory} already holds {name}, and nothing was written. "
            + seeds.advice(path, "the bank")
        )
    saving.check([path])
    practice = _practice.read(book, pages, progress)
    graded = {
        chapter: [*islice(problems.versions(chapter, seed), copies)]
        for chapter in wanted
        if chapter in problems.PROBLEMS
    }
    title = _named([number for number in wanted if number] or wanted)
    if not practice and not graded:
        raise ValueError(f"There is no question, drill or problem in {title}.")
    book_title = str(book.settings.get("title", "The book"))
    saving.write(path, render(Bank(book_title, title, seed, practice, graded)))
    return path
