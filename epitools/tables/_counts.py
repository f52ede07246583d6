"""What every kind of data shares: checked counts, equality by them, and a printed grid."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Self, TypeAlias

import numpy as np

from epitools._base import checks, display
from epitools._base.labels import matched

Numeric: TypeAlias = Any
"""A number, or a NumPy array with an element for each table."""


class Counts(display.Printable):
    """Named counts, each a number or an array."""

    _names: tuple[str, ...]
    dropped: int

    def _settle(self, *label_pairs: str) -> None:
        given = matched(**{name: getattr(self, name) for name in self._names})
        values = [checks.counts(name, x) for name, x in zip(self._names, given, strict=True)]
        if any(isinstance(value, np.ndarray) for value in values):
            shape = checks.shape(", ".join(self._names), *values)
            values = [np.broadcast_to(np.asarray(value, float), shape) for value in values]
        for name, value in zip(self._names, values, strict=True):
            object.__setattr__(self, name, value)
        checks.whole("dropped", self.dropped)
        for name in label_pairs:
            labels = getattr(self, name)
            if isinstance(labels, str) or not isinstance(labels, Sequence) or len(labels) != 2:
                raise ValueError(f"{name} must be two labels, the positive first; got {labels!r}.")
            object.__setattr__(self, name, tuple(map(str, labels)))

    @property
    def cells(self) -> tuple[Numeric, ...]:
        """The counts in reading order, as NumPy floats: ready to pass to `formulas`."""
        return tuple(np.asarray(getattr(self, name), float)[()] for name in self._names)

    @property
    def _many(self) -> int:
        """The number of dimensions along which this holds many tables: 0 if it is just one."""
        return np.ndim(getattr(self, self._names[0]))

    def with_cells(self, *cells: Numeric) -> Self:
        """Data with these labels and other counts."""
        return replace(self, **dict(zip(self._names, cells, strict=True)), dropped=0)  # type: ignore[type-var]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return all(map(np.array_equal, self.cells, other.cells))

    def __hash__(self) -> int:
        return hash(tuple((cell + 0.0).tobytes() for cell in self.cells))

    def __repr__(self) -> str:
        counts = ", ".join(repr(getattr(self, name)) for name in self._names)
        return f"{type(self).__name__}({counts})"

    def _title(self) -> str:
        raise NotImplementedError

    def _grid(self) -> display.Grid:
        """A row of headings, a row for each group, and a row of totals."""
        raise NotImplementedError

    def __str__(self) -> str:
        title = display.plain(self._title())
        text = f"{title}\n{display.text_grid(self._grid())}"
        return display.text_block(text, data_notes(self))

    def _repr_html_(self) -> str:
        markup = display.html_grid(self._grid(), self._title())
        return display.html_block(markup, data_notes(self))


class Dropped(int):
    """A number of rows left out. ``reasons`` holds the number for each column and cause.

    ``cautions`` has any doubts that arose in reading the data, and that bear on every result.
    """

    reasons: dict[tuple[str, str], int]
    cautions: tuple[str, ...] = ()

    @classmethod
    def because(cls, reasons: Mapping[tuple[str, str], int], cautions: Sequence[str] = ()) -> Self:
        """The total, from the rows for each column and cause. A cause can follow "because"."""
        total = cls(sum(reasons.values()))
        total.cautions = tuple(cautions)
        total.reasons = {reason: int(rows) for reason, rows in reasons.items() if rows}
        return total


def each_cause(reasons: Mapping[tuple[str, str], int]) -> str:
    """The reasons of a `Dropped` in words, as in "3 because age is missing; 1 because…"."""
    return "; ".join(f"{n:,} because {cause}" for (_, cause), n in reasons.items())


def dropped_notes(dropped: int) -> tuple[str, ...]:
    """The remark that reports the rows of a data set that a table leaves out, if any, and why."""
    if not dropped:
        return ()
    reasons = getattr(dropped, "reasons", {})
    if len(reasons) > 1:
        why = f": {each_cause(reasons)}"
    else:
        why = "".join(f" because {cause}" for _, cause in reasons)
    return (f"{dropped:,} {'row was' if dropped == 1 else 'rows were'} left out{why}.",)


def reading_cautions(x: Any) -> tuple[str, ...]:
    """The doubts that arose when these data were read from a file or a frame."""
    return getattr(x.dropped, "cautions", ())


def corrected_for(x: object) -> str:
    """What a table, or strata of tables, were corrected for, if anything."""
    return getattr(getattr(x, "stacked", x), "corrected", "")


def corrected_notes(x: object) -> tuple[str, ...]:
    """The remark that a table, or strata of tables, hold corrected values, if they do."""
    if not (cause := corrected_for(x)):
        return ()
    return (
        f"The table is corrected for {cause}, and its cells are not real counts. Limits and "
        "p-values that take them for counts ignore the doubt in the correction, so such limits are "
        "usually too narrow.",
    )


def data_notes(x: Any) -> tuple[str, ...]:
    """What must be said wherever these data are shown."""
    return reading_cautions(x) + dropped_notes(x.dropped) + corrected_notes(x)
