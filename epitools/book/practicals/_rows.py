"""Rows of invented data: the draws that make them, and the file that holds them."""

import csv
import io
from collections.abc import Sequence
from typing import TypeVar

from epitools.book.problems._parts import Dice

Row = dict[str, object]
_T = TypeVar("_T")
_FINE = 10**9
_TITLE = "Invented data for teaching: nobody in this file exists"


def chance(dice: Dice, probability: float) -> bool:
    return dice.between(1, _FINE) <= probability * _FINE


def answer(dice: Dice, probability: float) -> str:
    return "yes" if chance(dice, probability) else "no"


def pick(dice: Dice, choices: Sequence[_T]) -> _T:
    return choices[dice.between(0, len(choices) - 1)]


def shuffled(dice: Dice, rows: list[Row]) -> list[Row]:
    return sorted(rows, key=lambda _: dice.between(1, _FINE))


def as_csv(rows: list[Row]) -> str:
    """A spreadsheet's export, under a title that marks it as invented wherever it is copied."""
    text, columns = io.StringIO(), list(rows[0])
    writer = csv.DictWriter(text, columns, lineterminator="\n")
    writer.writerow({columns[0]: _TITLE})
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
