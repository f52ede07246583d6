"""Results as a text printed them, and the comparison that holds our results to them."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from epitools._base import display
from epitools.sources import _checking

PARTS = ("value", "lower", "upper")
TEST = ("statistic", "p_value")
_CHANGED = (
    "This no longer matches the printed result, which is to be expected if you have changed a "
    "number above. Put the book's numbers back, and run the cells again, to see the book's result."
)


class ReproductionError(AssertionError):
    """A computed result does not round to the printed one, or to its known correction."""


@dataclass(frozen=True)
class Erratum:
    """What a printed number should have been, and why it was not."""

    corrected: str
    reason: str


@dataclass(frozen=True, eq=False)
class Printed:
    """One printed result.

    ``digits`` holds its numbers as printed, separated by spaces, and ``parts`` the attributes of
    our result that they stand for. ``recompute`` gives that result, which is multiplied by
    ``scale``.
    """

    label: str
    digits: str
    recompute: Callable[[], Any]
    parts: tuple[str, ...] = PARTS
    scale: float = 1
    errata: Mapping[str, Erratum] = field(default_factory=dict)

    @property
    def numbers(self) -> dict[str, str]:
        return dict(zip(self.parts, self.digits.split(), strict=False))

    def set_against(self, result: Any) -> tuple[dict[str, str], list[str]]:
        """Our numbers at the printed precision, and what is wrong with any that is off."""
        ours, faults = {}, []
        for position, (part, digits) in enumerate(self.numbers.items()):
            wanted = self.errata[part].corrected if part in self.errata else digits
            found = result[position] if isinstance(result, tuple) else getattr(result, part, result)
            found, decimals = found * self.scale, len(wanted.partition(".")[2])
            if not math.isclose(found, float(wanted), abs_tol=0.5 * 10**-decimals):
                faults.append(f"{self.label}: {part} is {found:.6g}, not {wanted}.")
            ours[part] = display.number(found, f".{decimals}f")
        return ours, faults

    def check(self, result: Any) -> dict[str, str]:
        """Our numbers at the printed precision. Raises if any of them is off."""
        ours, faults = self.set_against(result)
        if faults:
            raise ReproductionError(faults[0])
        return ours


def _written(numbers: Mapping[str, str]) -> str:
    """Numbers as a report would set them. Spaces inside an interval do not break."""
    if "p_value" in numbers:
        statistic = f"χ²\xa0=\xa0{numbers['statistic']}, " if "statistic" in numbers else ""
        return f"{statistic}p\xa0=\xa0{numbers['p_value']}"
    first = numbers.get("value", numbers.get("statistic", ""))
    limits = f" ({numbers['lower']},\xa0{numbers['upper']})" if "lower" in numbers else ""
    return (first + limits).strip().replace("-", "−")


@dataclass(frozen=True)
class Comparison(display.Printable):
    """Printed results beside ours, with the reason for each difference."""

    title: str
    rows: tuple[tuple[str, str, str, str], ...]
    notes: tuple[str, ...]

    def __str__(self) -> str:
        grid = display.text_grid([("Result", "Printed", "Ours", "Same?"), *self.rows])
        return display.text_block(f"{self.title}\n{grid}", self.notes)

    def _repr_html_(self) -> str:
        grid = display.html_grid([("Result", "Printed", "Ours", "Same?"), *self.rows], self.title)
        return display.html_block(f'<div class="comparison">{grid}</div>', self.notes)


class Exhibit:
    """The results that a text printed in one place, and the chapter that reproduces them."""

    def __init__(self, title: str, chapter: int, **results: Printed) -> None:
        self.title, self.chapter, self.results = title, chapter, results

    def __repr__(self) -> str:
        return f"<{self.title}: {', '.join(self.results)}>"

    def compare(self, **ours: Any) -> Comparison:
        """Set our results beside the printed ones, each under its name in ``results``.

        Raises
        ------
        ReproductionError
            If a number differs from the printed one or, for a known erratum, from its correction.
            If `epitools.book.checking` is gentle, the comparison says so instead.
        """
        if ours.keys() != self.results.keys():
            raise ValueError(
                f"{self.title} needs the results {', '.join(self.results)}; "
                f"got {', '.join(ours) or 'none'}."
            )
        rows = []
        reasons: dict[str, str] = {}
        for name, printed in self.results.items():
            found, faults = printed.set_against(ours[name])
            if faults and _checking.mode != "gentle":
                raise ReproductionError(faults[0])
            causes = [_CHANGED] if faults else [x.reason for x in printed.errata.values()]
            marks = [
                reasons.setdefault(reason, "abcdefghi"[len(reasons)])
                for reason in dict.fromkeys(causes)
            ]
            verdict = f"no\xa0({', '.join(marks)})" if marks else "✓"
            rows.append((printed.label, _written(printed.numbers), _written(found), verdict))
        notes = tuple(f"({mark}) {reason}" for reason, mark in reasons.items())
        return Comparison(self.title, tuple(rows), notes)

    def reproduce(self) -> Comparison:
        """Compute every result afresh and compare it."""
        return self.compare(**{name: item.recompute() for name, item in self.results.items()})
