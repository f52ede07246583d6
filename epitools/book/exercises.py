"""Checks a student's answer to an exercise, with a hint for the usual mistakes."""

import math
import re
from dataclasses import dataclass
from html import escape
from typing import SupportsFloat

from epitools._base import display
from epitools.book.answers import ANSWERS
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


Rule = tuple[float, float, Verdict]
"""The verdict on any answer from a low to a high value."""


def _near(wanted: float, verdict: Verdict, tolerance: float = 0.01) -> list[Rule]:
    """Within the tolerance, or rounded from ``wanted`` to two significant figures."""
    if math.isnan(wanted):
        return []
    low, high = sorted([wanted * (1 - tolerance), wanted / (1 - tolerance)])
    rounded = float(f"{wanted:.2g}")
    return [(low, high, verdict), (rounded, rounded, verdict)]


def _not_yet(hint: str) -> Verdict:
    return Verdict(False, f"Not yet. {hint}")


def rules(exercise: str) -> list[Rule]:
    """How an exercise is marked, in a notebook or in the page: the first rule that fits decides."""
    answer, mistakes = ANSWERS[exercise]()
    right = float(answer)
    slips = [(float(value), hint) for hint, value in mistakes.items()]
    if right:
        slips += [
            (100 * right, "That is a percentage. Give a proportion."),
            (1 / right, "The fraction is upside down."),
            (-right, "The sign is wrong. Check which is taken from which."),
            (math.log(abs(right)), "That is the logarithm. Come back with the exponential."),
        ]
    shown = f"{right:.3g}" if abs(right) < 999.5 else f"{right:,.0f}"
    return [
        *_near(right, Verdict(True, f"Correct: {shown}.".replace("-", "−"))),
        *(rule for value, hint in slips for rule in _near(value, _not_yet(hint))),
        *_near(right, _not_yet("That is close. Keep more digits until the last step."), 0.1),
        (right, math.inf, _not_yet("That is too high.")),
        (-math.inf, right, _not_yet("That is too low.")),
    ]


def check(exercise: str, answer: SupportsFloat | Result) -> Verdict:
    """Say whether a number answers an exercise, and give a hint if it does not.

    Parameters
    ----------
    exercise
        The exercise's number, such as ``"1.1"``.
    answer
        Your number: to two significant figures, or within 1%. Give a proportion, not a percentage.
        An estimate stands for its value; for a limit, pass its ``.lower`` or ``.upper``.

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
