"""What an exercise's box asks for: which number, in what unit, and how precisely."""

from collections.abc import Callable
from dataclasses import dataclass

from epitools.book.answers._hints import Answer
from epitools.book.answers._precision import Decimals, RoundedUp


@dataclass(frozen=True)
class Entry:
    """Call it for the answer. ``per`` is what the number is out of, as in a rate per 1,000."""

    name: str
    precision: Decimals | RoundedUp
    solve: Callable[[], Answer]
    per: int = 1

    def __call__(self) -> Answer:
        return self.solve()

    @property
    def wanted(self) -> str:
        """Such as "the risk ratio, to 2 decimal places"."""
        return f"{self.name}, {self.precision}"


def number(name: str, places: int, solve: Callable[[], Answer]) -> Entry:
    return Entry(name, Decimals(places), solve)


def proportion(name: str, places: int, solve: Callable[[], Answer]) -> Entry:
    return Entry(f"{name}, as a proportion", Decimals(places), solve)


def rate(name: str, places: int, solve: Callable[[], Answer], *, per: int) -> Entry:
    return Entry(f"{name}, per {per:,} person-years", Decimals(places), solve, per)


def size(name: str, solve: Callable[[], Answer]) -> Entry:
    return Entry(name, RoundedUp(), solve)
