"""The answer key for a spreadsheet."""

from collections.abc import Iterable, Iterator, Mapping

from epitools._base import delimited, display
from epitools.book.problems._answers import Answer, Figure, Pick
from epitools.book.problems._parts import Problem

COLUMNS = ("sheet", "problem", "chapter", "part", "asked", "unit", "answer", "tolerance", "marks")

Sheets = Iterable[tuple[int, Mapping[int, Problem]]]
"""Each sheet's number, and its problems by their chapters."""


def _marking(answer: Answer) -> tuple[object, ...]:
    """Its unit, what is right, and the tolerance."""
    if isinstance(answer, Figure):
        return answer.unit, f"{answer.right:f}", f"{answer.tolerance:f}"
    if isinstance(answer, Pick):
        return f"one of: {', '.join(answer.options)}", answer.shown, None
    return "in words", answer.model, None


def _rows(sheets: Sheets) -> Iterator[tuple[object, ...]]:
    for sheet, problems in sheets:
        for number, (chapter, problem) in enumerate(problems.items(), 1):
            for label, _, answer in problem.labelled():
                yield sheet, number, chapter, label, answer.asked, *_marking(answer), answer.marks


def csv(sheets: Sheets) -> str:
    """A row for each answer on each sheet. It is in ASCII, so Excel need not guess its encoding."""
    text = delimited.as_csv([dict(zip(COLUMNS, row, strict=True)) for row in _rows(sheets)])
    return display.legible(text, "ascii") + "\n"
