"""Problem sheets with invented counts, different for each student, and their answer key."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

import jinja2

from epitools._base import saving
from epitools.book import seeds
from epitools.book.problems import (
    _belief,
    _key,
    _many_tables,
    _models,
    _one_table,
    _reviews,
    _survival,
    _trials,
)
from epitools.book.problems._parts import Dice, Problem, Unsuitable

__all__ = ["write"]

PROBLEMS = _one_table.PROBLEMS | _many_tables.PROBLEMS | _belief.PROBLEMS | _trials.PROBLEMS
PROBLEMS |= _survival.PROBLEMS | _reviews.PROBLEMS
"""Each graded problem, by its chapter's number. A chapter need not have one."""
PROBLEMS |= _models.PROBLEMS
MOST = 999
_OURS = re.compile(r"(key|sheets|sheet-\d{3})\.html")
_MARK = b'<meta name="generator" content="epitools problems">'


def versions(chapter: int, seed: int) -> Iterator[Problem]:
    """A chapter's problem for one student after another, never twice with the same counts."""
    dice, seen = Dice(f"{seed} {chapter}"), set()
    while True:
        with suppress(Unsuitable):
            problem = PROBLEMS[chapter](dice)
            if tuple(problem.tables) not in seen:
                seen.add(tuple(problem.tables))
                yield problem


def check_copies(copies: int) -> None:
    if not 1 <= copies <= MOST:
        raise ValueError(f"copies must be from 1 to {MOST}; got {copies}.")


def _pages(copies: int, seed: int, chapters: list[int], together: bool) -> dict[str, str]:
    drawn = zip(*(versions(chapter, seed) for chapter in chapters), strict=True)
    sheets = [
        (number, dict(zip(chapters, problems, strict=True)))
        for number, problems in enumerate(islice(drawn, copies), 1)
    ]
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("epitools.book"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    files = {"sheets": sheets} if together else {f"sheet-{x[0]:03}": [x] for x in sheets}
    sheet, key = map(templates.get_template, ("sheet.html", "key.html"))
    pages = {f"{name}.html": sheet.render(sheets=some) for name, some in files.items()}
    return pages | {"key.html": key.render(sheets=sheets, seed=seed), "key.csv": _key.csv(sheets)}


def _is_ours(path: Path) -> bool:
    if path.name == "key.csv":
        return path.is_file() and path.read_bytes().startswith(",".join(_key.COLUMNS).encode())
    return bool(_OURS.fullmatch(path.name)) and path.is_file() and _MARK in path.read_bytes()


def write(
    directory: Path,
    copies: int,
    seed: int,
    *,
    chapters: Iterable[int] | None = None,
    together: bool = False,
    overwrite: bool = False,
) -> list[Path]:
    """Write the sheets, in one file if ``together``, and the key in two forms. Return the paths.

    A problem depends only on the seed, its chapter and its sheet's number. An earlier set in the
    folder is an error, or with ``overwrite`` is replaced whole, so that no sheet outlives its key.
    If the writing fails, the earlier set stays as it was.
    """
    wanted = sorted(set(PROBLEMS if chapters is None else chapters))
    check_copies(copies)
    if not wanted:
        raise ValueError("Name at least one chapter.")
    if missing := [chapter for chapter in wanted if chapter not in PROBLEMS]:
        raise ValueError(
            f"There is no problem for chapter {missing[0]}; the chapters that have one go from 1 "
            f"to {max(PROBLEMS)}."
        )
    saving.check_folder(directory, "sheets")
    pages = _pages(copies, seed, wanted, together)
    earlier = [x for x in sorted(directory.glob("*.*")) if x.name in pages or _is_ours(x)]
    if not overwrite and (foreign := [x for x in earlier if not _is_ours(x)]):
        raise ValueError(
            f"{directory} already holds {foreign[0].name}, which epitools did not write. "
            "Name another folder, or add --overwrite if that file may be lost."
        )
    if earlier and not overwrite:
        raise ValueError(
            f"{directory} already holds {earlier[0].name}, and nothing was written. "
            + seeds.advice(directory / seeds.KEY, "the sheets and their key")
        )
    # The keys are first, so that no sheet is ever there without them.
    files = {directory / name: pages[name] for name in ("key.html", "key.csv", *pages)}
    saving.write_together(files, remove=[path for path in earlier if path.name not in pages])
    return [directory / name for name in pages]
