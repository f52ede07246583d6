"""What a part of a problem asks for: numbers, choices and explanations, each with its marks.

Each has an ``asked`` that needs only the problem's story and tables, for a quiz may show it alone.
"""

from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_UP, Context, Decimal
from typing import Any, ClassVar

from epitools._base import display
from epitools.book.answers._precision import LEEWAY

PROPORTION = "as a proportion"
RATIO = "as a ratio"
PLAIN = "as a plain number"
PEOPLE = "as a number of people"
RATE = "per 1,000 person-years"


@dataclass(frozen=True)
class Figure:
    """A number, to three significant figures unless it must be ``whole``.

    ``slack`` is how far steps that are rounded to three figures can move it. Most numbers can do
    with the `LEEWAY`; a small difference of large numbers, or a long sum, needs more.
    """

    asked: str
    value: Any
    unit: str
    slack: Any = None
    whole: bool = False
    marks: ClassVar[int] = 1

    @property
    def precision(self) -> str:
        return "with no decimals" if self.whole else "to three significant figures"

    @property
    def shown(self) -> str:
        large = self.whole or abs(self.value) >= 99.95
        return display.number(self.value, ",.0f" if large else "#.3g")

    @property
    def right(self) -> Decimal:
        """The middle of the range that is accepted. It has a figure to spare."""
        return Decimal(f"{self.value:.0f}" if self.whole else f"{self.value:#.4g}")

    @property
    def tolerance(self) -> Decimal:
        """The slack, and the last rounding. It stops just short of no effect, if that is fair."""
        slack = Decimal(f"{abs(self.value) * LEEWAY if self.slack is None else self.slack:.3g}")
        if self.whole:
            return slack.to_integral_value(ROUND_UP)
        last_place = Decimal(10) ** (self.right.adjusted() - 2)
        tolerance = Context(2, ROUND_UP).plus(slack + last_place / 2)
        gap = abs(self.right - (1 if self.unit == RATIO else 0))
        # Any nearer than this, and honest rounding could itself give the value of no effect.
        if tolerance * 2 / 3 < gap <= tolerance:
            return Context(2, ROUND_DOWN).next_minus(gap)
        return tolerance


@dataclass(frozen=True)
class Pick:
    """One of a few ``options``."""

    asked: str
    shown: str
    options: tuple[str, ...]
    marks: ClassVar[int] = 1


@dataclass(frozen=True)
class Words:
    """An explanation, which a person must mark. One ``model`` answer serves every sheet.

    If it must quote the tables, ``figures`` has what this sheet's tables give.
    """

    asked: str
    model: str
    figures: str = ""
    marks: ClassVar[int] = 2


Answer = Figure | Pick | Words


def whether(asked: str, condition: object) -> Pick:
    return Pick(asked, "yes" if condition else "no", ("yes", "no"))
