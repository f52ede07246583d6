"""Checks a student's answer to an exercise, with a hint for the usual mistakes."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from typing import NamedTuple, SupportsFloat

from epitools._base import display
from epitools.book.answers import ANSWERS
from epitools.book.answers._precision import LEEWAY, Decimals, Range, RoundedUp, two_figures
from epitools.results import Result
from epitools.sources import ReproductionError, _checking

CALL = re.compile(r'\bcheck\("([\d.]+)"')
"""A solution's call of `check`, with its exercise's number."""


@dataclass(frozen=True)
class Verdict(display.Printable):
    """Whether an answer is ``correct``, and a ``message`` for the student."""

    correct: bool
    message: str

    def __bool__(self) -> bool:
        return self.correct

    def __str__(self) -> str:
        return f"{'✓' if self.correct else '✗'} {self.message}"

    def _repr_html_(self) -> str:
        return display.html_block(f"<p>{escape(str(self))}</p>")


class Rule(NamedTuple):
    """The verdict on any answer from ``low`` to ``high``."""

    low: float
    high: float
    verdict: Verdict


_NO_EFFECT = (0.0, 1.0)  # For a difference, and for a ratio.


def _not_yet(hint: str) -> Verdict:
    return Verdict(False, f"Not yet. {hint}")


def _within(value: float, share: float) -> Range:
    ends = value * (1 - share), value / (1 - share)
    return min(ends), max(ends)


def _slips(right: float) -> dict[str, float]:
    """The mistakes that can be made in any exercise."""
    if not right:
        return {}
    percentage = {"That is a percentage. Divide it by 100.": 100 * right} if abs(right) < 2 else {}
    return percentage | {
        "The fraction is upside down.": 1 / right,
        "The sign is wrong. Is the result above zero, or below?": -right,
        "That is the logarithm. Come back with the exponential.": math.log(abs(right)),
    }


def rules(exercise: str) -> list[Rule]:
    """How an exercise is marked, in a notebook or in the page."""
    answer, usual = ANSWERS[exercise]()
    return marking(float(answer), usual, ANSWERS[exercise].precision)


def marking(
    right: float, usual: Mapping[str, float], precision: Decimals | RoundedUp
) -> list[Rule]:
    """The rules for an answer and its usual mistakes. The first rule that fits decides."""
    mistakes = {
        hint: float(value)
        for hint, value in {**usual, **_slips(right)}.items()
        if math.isfinite(value) and not math.isclose(value, right)
    }
    rivals = [*mistakes.values(), *(x for x in _NO_EFFECT if not math.isclose(x, right))]

    hints = list(precision.near_misses(right).items())
    hints += [(hint, _within(value, LEEWAY)) for hint, value in mistakes.items()]
    for hint, value in mistakes.items():
        roundings = {two_figures(value), precision.rounded(value)} - {0}
        hints += [(hint, (x, x)) for x in sorted(roundings)]
    hints += [
        ("That is close. Check your working, and round it less.", _within(right, 0.1)),
        ("That is too high.", (right, math.inf)),
        ("That is too low.", (-math.inf, right)),
    ]
    correct = Verdict(True, f"Correct: {precision.shown(right)}.".replace("-", "−"))
    return [
        *(Rule(low, high, correct) for low, high in precision.accepted(right, rivals)),
        *(Rule(low, high, _not_yet(hint)) for hint, (low, high) in hints),
    ]


def check(exercise: str, answer: SupportsFloat | Result) -> Verdict:
    """Say whether a number answers an exercise, and give a hint if it does not.

    Parameters
    ----------
    exercise
        The exercise's number, such as ``"1.1"``.
    answer
        Your number, at least as precisely as the exercise asks. Give a proportion, not a
        percentage. An estimate stands for its value; for a limit, pass its ``.lower`` or
        ``.upper``.

    Examples
    --------
    >>> print(check("1.1", 0.18))
    ✗ Not yet. It looks as if the rows are swapped: the exposed go first.
    """
    if str(exercise) not in ANSWERS:
        raise ValueError(
            f"exercise must be one whose answer is a number: {', '.join(ANSWERS)}; "
            f"got {exercise!r}."
        )
    try:
        given = float(getattr(answer, "value", answer))  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise ValueError(f"answer must be one number or one estimate; got {answer!r}.") from None
    verdict = next(
        (verdict for low, high, verdict in rules(str(exercise)) if low <= given <= high),
        _not_yet("That is undefined: look for a zero divided by zero."),
    )
    if _checking.mode == "strict" and not verdict:
        raise ReproductionError(f"The solution to Exercise {exercise} gives {given:g}. {verdict}")
    return verdict
