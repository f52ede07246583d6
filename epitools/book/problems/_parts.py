"""What a problem is made of, and the dice that invent its counts."""

import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from string import ascii_lowercase
from typing import Any

from epitools import Estimate, Table
from epitools._base import display
from epitools.book.problems._answers import RATIO, Answer, Figure, Pick, Words

Grid = tuple[tuple[str, ...], ...]
"""A table's text, with its headings in the first row and the first column."""


class Unsuitable(Exception):
    """These counts would make a poor problem, and others must be drawn."""


def require(condition: object) -> None:
    if not condition:
        raise Unsuitable


class Dice:
    """Uses only `random.random`, whose sequence Python keeps from one version to the next."""

    def __init__(self, seed: str) -> None:
        self._next = random.Random(seed).random

    def between(self, low: int, high: int) -> int:
        return low + int(self._next() * (high - low + 1))

    def share(self, low: int, high: int) -> float:
        """A whole percentage, as a proportion."""
        return self.between(low, high) / 100

    def split(self, total: int, low: int, high: int) -> tuple[int, int]:
        """A total in two parts, of which the first is from low to high per cent."""
        first = self.between(total * low // 100, total * high // 100)
        return first, total - first

    def cohort(self, size: int, exposed: tuple[int, int], unexposed: tuple[int, int]) -> Table:
        """Two groups of about this size, with risks in these ranges of per cent."""
        sizes = [self.between(size * 7 // 10, size * 13 // 10) for _ in range(2)]
        return Table(*self.split(sizes[0], *exposed), *self.split(sizes[1], *unexposed))


@dataclass(frozen=True)
class Part:
    """A question, how its numbers and choices are found, and all that it asks for on this sheet."""

    question: str
    method: str
    answers: Sequence[Answer]

    @property
    def words(self) -> list[Words]:
        return [x for x in self.answers if isinstance(x, Words)]

    @property
    def short_answers(self) -> list[Figure | Pick]:
        """Those that a machine can mark."""
        return [x for x in self.answers if not isinstance(x, Words)]

    @property
    def shown(self) -> str:
        return "; ".join(x.shown for x in self.short_answers)

    @property
    def marks(self) -> int:
        return sum(x.marks for x in self.answers)


@dataclass(frozen=True)
class Problem:
    """Only the tables and the answers differ from one sheet to another."""

    title: str
    story: str
    tables: Sequence[Grid]
    parts: Sequence[Part]

    @property
    def marks(self) -> int:
        return sum(part.marks for part in self.parts)

    @property
    def lettered(self) -> dict[str, Part]:
        return dict(zip(ascii_lowercase, self.parts, strict=False))

    def labelled(self) -> Iterator[tuple[str, Part, Answer]]:
        """Each answer under its part's letter, with a number too if the part has several."""
        for letter, part in self.lettered.items():
            for number, answer in enumerate(part.answers, 1):
                yield f"{letter}{number}" if part.answers[1:] else letter, part, answer


def in_words(question: str, model: str, figures: str = "") -> Part:
    """A part that asks only for an explanation."""
    return Part(question, "", [Words(question, model, figures)])


def grid(headings: Sequence[str], rows: Mapping[str, Sequence[Any]]) -> Grid:
    body = (
        (name, *(x if isinstance(x, str) else display.count(x) for x in row))
        for name, row in rows.items()
    )
    return ("", *headings), *body


def fourfold(t: Table, rows: tuple[str, str], columns: tuple[str, str]) -> Grid:
    return grid(columns, {rows[0]: (t.a, t.b), rows[1]: (t.c, t.d)})


def stratified(tables: Mapping[str, Table], rows: tuple[str, str], columns: Sequence[str]) -> Grid:
    groups = {
        f"{name}, {row}": cells
        for name, t in tables.items()
        for row, cells in zip(rows, (t.cells[:2], t.cells[2:]), strict=True)
    }
    return grid(columns, groups)


def percentages(heading: str, shares: Mapping[str, float]) -> Grid:
    return grid([heading], {name: [f"{100 * x:g}%"] for name, x in shares.items()})


def limits(ratio: Estimate, interval: str) -> list[Figure]:
    """A ratio's limits, which must be too far from 1 for rounding to decide which side they lie."""
    require(min(abs(ratio.lower - 1), abs(ratio.upper - 1)) > 0.04)
    return [
        Figure(f"The {side} limit of {interval}", limit, RATIO, slack=0.015 * limit)
        for side, limit in (("lower", ratio.lower), ("upper", ratio.upper))
    ]
