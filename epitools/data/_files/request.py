"""What a caller wants from a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from epitools.data._values import fold, loose, several, spell
from epitools.data._words import NUMBER_OF_ANYTHING, may_name_a_count

SHORT = 200
"""Data with fewer rows could be frequencies, whatever their columns are called."""


@dataclass(frozen=True)
class Request:
    """The arguments of `read_data`, and the columns and levels named, which help to find a table.

    Unless ``others`` is true, the remaining columns need not be read. With ``as_written``, text is
    not turned into numbers.
    """

    sheet: str | int | None = None
    encoding: str | None = None
    decimal: str | None = None
    columns: Sequence[object] = ()
    levels: Sequence[object] = ()
    others: bool = True
    as_written: bool = False

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"decimal must be '.' or ','; got {self.decimal!r}.")

    def wants(self, column: object) -> bool:
        """Whether a column is one of those named, if any are."""
        return not self.columns or loose(column) in map(loose, self.columns)

    @property
    def words(self) -> list[str]:
        """Text that the file is expected to hold."""
        named = [x for side in self.levels for x in several(side) if isinstance(x, str)]
        return [fold(word) for word in (*self.columns, *named)]

    def is_in(self, row: Sequence[Any]) -> bool:
        """Whether a row has the name of each column."""
        return bool(self.columns) and set(map(loose, self.columns)) <= set(map(loose, row))

    def used(self, header: Sequence[Any]) -> list[int]:
        """The positions of the columns named; or of all, if one is not there."""
        found = self.is_in(header)
        return [k for k, name in enumerate(header) if not found or self.wants(name)]

    def find(self, header: Sequence[Any], rows: int) -> list[int]:
        """The positions of the columns to read: all of them, if these could be frequencies."""
        named = (may_name_a_count(x) or NUMBER_OF_ANYTHING.fullmatch(fold(x)) for x in header)
        counted = rows < SHORT or any(named)
        return [*range(len(header))] if self.others or counted else self.used(header)


def note_columns(frame: Any, header: Sequence[Any], labels: Mapping[Any, Any] | None = None) -> Any:
    """The frame, with a note of its file's columns that were not read, and of any labels."""
    if unread := [column for column in header if column not in frame.columns]:
        frame.attrs["epitools_unread"] = unread
    if given := {column: spell(x) for column, x in (labels or {}).items() if spell(x)}:
        frame.attrs["epitools_labels"] = given
    return frame
