"""Four counts: one 2×2 table, or matched pairs."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import NamedTuple

import numpy as np

from epitools import formulas
from epitools._base import checks, display
from epitools.tables._counts import Counts, Numeric


class _Fourfold(Counts):
    """What tables and pairs share."""

    @property
    def total(self) -> Numeric:
        """The sum of the four counts."""
        return sum(getattr(self, name) for name in self._names)

    def _whole(self, method: str) -> tuple[int, int, int, int]:
        """The counts as integers, for a method that counts individuals."""
        for name in self._names:
            value = getattr(self, name)
            if isinstance(value, np.ndarray):
                raise ValueError(f"The {method} method takes one table; {name} is an array.")
            if not isinstance(value, int):
                raise ValueError(f"The {method} method needs whole counts; {name} is {value}.")
        a, b, c, d = (getattr(self, name) for name in self._names)
        return a, b, c, d

    def _headings(self) -> tuple[str, Sequence[str], Sequence[str]]:
        raise NotImplementedError

    def _title(self) -> str:
        return self._headings()[0]

    def _grid(self) -> display.Grid:
        _, rows, columns = self._headings()
        a, b, c, d = self.cells
        lines = zip([*rows, "Total"], [(a, b), (c, d), (a + c, b + d)], strict=True)
        body = [[label, *map(display.count, (x, y, x + y))] for label, (x, y) in lines]
        return [["", *columns, "Total"], *body]


class Origin(NamedTuple):
    """The counts behind a corrected table, from which its sampling error can be found.

    ``weights`` holds four cells for each count: what one person in that count adds to each cell of
    the corrected table.
    """

    seen: tuple[Numeric, ...]
    weights: Numeric

    def through(self, change: Callable[..., Sequence[Numeric]]) -> "Origin":
        """The origin of the table that a linear function of the four cells gives."""
        return Origin(self.seen, tuple(tuple(change(*cells)) for cells in self.weights))


@dataclass(frozen=True, eq=False, repr=False)
class Table(_Fourfold):
    """A 2×2 table with exposure in rows and outcome in columns, positives first.

    Tables are immutable, and equal when their counts are.

    Parameters
    ----------
    a, b
        Cases and non-cases among the exposed.
    c, d
        Cases and non-cases among the unexposed. Counts may be fractional, or arrays that hold
        many tables, except for exact methods.
    exposure, outcome
        The names of the two variables.
    rows, columns
        The names of their levels, the positive one first.
    dropped
        The number of rows of the original data that were left out.
    corrected
        What the cells were corrected for, if they are not real counts. Results then say so.

    Examples
    --------
    >>> print(Table(43, 11, 3, 18, exposure="Ice cream", rows=("Ate", "Did not eat"),
    ...             outcome="Illness", columns=("Ill", "Well")))
    Ice cream (rows) by Illness (columns)
                 Ill  Well  Total
    Ate           43    11     54
    Did not eat    3    18     21
    Total         46    29     75
    """

    a: Numeric
    b: Numeric
    c: Numeric
    d: Numeric
    _: KW_ONLY
    exposure: str = "Exposure"
    outcome: str = "Outcome"
    rows: tuple[str, str] = ("Exposed", "Unexposed")
    columns: tuple[str, str] = ("Case", "Non-case")
    dropped: int = 0
    corrected: str = ""
    # `replace` does not copy a field that is not an argument, so other cells never inherit this.
    _origin: Origin | None = field(default=None, init=False)

    _names = ("a", "b", "c", "d")

    def __post_init__(self) -> None:
        self._settle("rows", "columns")
        checks.instance("corrected", self.corrected, str)

    def with_cells(self, a: Numeric, b: Numeric, c: Numeric, d: Numeric) -> "Table":
        """A table with these labels and other counts."""
        return replace(self, a=a, b=b, c=c, d=d, dropped=0)

    def transpose(self) -> "Table":
        """The table with exposure and outcome exchanged."""
        turned = replace(
            self,
            b=self.c,
            c=self.b,
            exposure=self.outcome,
            outcome=self.exposure,
            rows=self.columns,
            columns=self.rows,
        )
        return turned._traced(self._origin, lambda a, b, c, d: (a, c, b, d))

    def swap_rows(self) -> "Table":
        """The table with the unexposed counted as the exposed."""
        swapped = replace(self, a=self.c, b=self.d, c=self.a, d=self.b, rows=self.rows[::-1])
        return swapped._traced(self._origin, lambda a, b, c, d: (c, d, a, b))

    def swap_columns(self) -> "Table":
        """The table with the non-cases counted as the cases."""
        return self.transpose().swap_rows().transpose()

    def _traced(self, origin: Origin | None, change: Callable[..., Sequence[Numeric]]) -> "Table":
        """Record that this new table was made, by a linear change, from one with that origin."""
        if origin is not None:
            object.__setattr__(self, "_origin", origin.through(change))
        return self

    def _headings(self) -> tuple[str, Sequence[str], Sequence[str]]:
        return f"{self.exposure} (rows) by {self.outcome} (columns)", self.rows, self.columns


@dataclass(frozen=True, eq=False, repr=False)
class Pairs(_Fourfold):
    """Counts of matched pairs. The first member of a pair is the case, or has treatment A.

    Parameters
    ----------
    both, first_only, second_only, neither
        The numbers of pairs, by which members are positive (exposed, in a case-control study).
    members
        The names of the first and the second member.
    variable, levels
        The name of what was observed, and of its two levels, the positive one first.
    dropped
        The number of rows of the original data that were left out.

    Examples
    --------
    >>> Pairs(9, 37, 16, 82).unpaired
    Table(46, 98, 25, 119)
    """

    both: Numeric
    first_only: Numeric
    second_only: Numeric
    neither: Numeric
    _: KW_ONLY
    members: tuple[str, str] = ("Case", "Control")
    variable: str = "Exposure"
    levels: tuple[str, str] = ("exposed", "unexposed")
    dropped: int = 0
    _role: str = ""  # the column whose levels are the members, if there was one

    _names = ("both", "first_only", "second_only", "neither")

    def __post_init__(self) -> None:
        self._settle("members", "levels")

    @property
    def unpaired(self) -> Table:
        """The individuals with the pairing forgotten: a row for first members, one for second."""
        return Table(
            *formulas.unpaired_cells(*self.cells),
            exposure="Member",
            outcome=self.variable,
            rows=self.members,
            columns=self.levels,
        )

    def _headings(self) -> tuple[str, Sequence[str], Sequence[str]]:
        rows, columns = ([f"{who}: {level}" for level in self.levels] for who in self.members)
        return f"{self.variable}, in pairs", rows, columns
