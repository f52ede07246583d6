"""How precisely an answer is asked for. Each kind gives both its words and its tolerance."""

import math
from dataclasses import dataclass

Range = tuple[float, float]
"""Every number from a low to a high value."""

LEEWAY = 0.01
"""The share by which rounding on the way may move an answer."""

_NOISE = 1e-9


def _around(value: float, margin: float = 0) -> Range:
    return value - margin - _NOISE, value + margin + _NOISE


def two_figures(value: float) -> float:
    return float(f"{value:.2g}")


@dataclass(frozen=True)
class Decimals:
    """A number of decimal places. Any answer that is right to that many is accepted.

    So is one within the `LEEWAY`, or rounded to two significant figures, unless it could be taken
    for a rival: a usual mistake, or the value of no effect.
    """

    places: int

    def __str__(self) -> str:
        if self.places == 0:
            return "to the nearest whole number"
        return f"to {self.places} decimal place{'s' if self.places > 1 else ''}"

    def rounded(self, value: float) -> float:
        return round(value, self.places)

    def shown(self, right: float) -> str:
        return f"{right:,.{self.places}f}"

    def accepted(self, right: float, rivals: list[float]) -> list[Range]:
        rounding = 10**-self.places / 2
        leeway = abs(right) * LEEWAY / (1 - LEEWAY)
        halfway = min(abs(rival - right) for rival in rivals) / 2
        ranges = [_around(right, max(rounding, min(leeway, halfway)))]
        if two_figures(right) not in map(two_figures, rivals):
            ranges.append(_around(two_figures(right)))
        return ranges

    def near_misses(self, right: float) -> dict[str, Range]:
        return {f"That is rounded too far. Give it {self}.": _around(two_figures(right))}


@dataclass(frozen=True)
class StrictDecimals(Decimals):
    """For an answer that is known only as it is printed. Only what rounds to that is accepted.

    To round it again could be wrong: 1.846 is printed as 1.85, but to two figures it is not 1.9.
    """

    def accepted(self, right: float, rivals: list[float]) -> list[Range]:
        return [_around(right, 10**-self.places / 2)]


@dataclass(frozen=True)
class RoundedUp:
    """A size that must be reached. No smaller one is accepted, and no fraction.

    A whole number may be larger by the `LEEWAY`. The one exception is the unrounded size to its
    last digit, which is what the code of earlier notebooks gives.
    """

    def __str__(self) -> str:
        return "as a whole number, rounded up"

    def rounded(self, value: float) -> float:
        return math.ceil(value)

    def shown(self, right: float) -> str:
        return f"{math.ceil(right):,}"

    def _sizes(self, right: float) -> range:
        least = math.ceil(right)
        return range(least, math.floor(least / (1 - LEEWAY)) + 1)

    def accepted(self, right: float, rivals: list[float]) -> list[Range]:
        return [_around(size) for size in (right, *self._sizes(right))]

    def near_misses(self, right: float) -> dict[str, Range]:
        sizes = self._sizes(right)
        short = sizes[0] - 1
        return {
            "That is just too few. If you have to round, round up.": (0.98 * short, short),
            "Round that up to a whole number.": (short, sizes[-1]),
        }
