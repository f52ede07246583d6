"""Variables' names that remember the data they came from, so that a report can label them."""

from collections.abc import Iterable, Mapping
from typing import Self


class Name(str):
    """The name of a variable that was read from a file or a frame. It is used as any text is.

    Attributes
    ----------
    codebook
        Every column of those data, with the label that the file gives it, or with "".
    columns
        The column that it names; or several, if together they make strata.
    event
        The level that is the event, if a report has to say so.
    case
        The level that is the event, whether or not a report says so.
    """

    codebook: Mapping[str, str]
    columns: tuple[str, ...]
    event: str
    case: str = ""

    @classmethod
    def of(
        cls, text: str, codebook: Mapping[str, str], columns: Iterable[str] = (), event: str = ""
    ) -> Self:
        name = cls(text)
        name.codebook, name.event = codebook, event
        name.columns = tuple(map(str, columns)) or (str(text),)
        return name


def codebook_of(name: str) -> Mapping[str, str]:
    return name.codebook if isinstance(name, Name) else {}


def columns_of(name: str) -> tuple[str, ...]:
    return name.columns if isinstance(name, Name) else (name,)


def event_of(name: str) -> str:
    return name.event if isinstance(name, Name) else ""


def case_of(name: str) -> str:
    return name.event or name.case if isinstance(name, Name) else ""


def joined(names: Iterable[str]) -> Name:
    """One name for several variables."""
    parts = list(names)
    columns = [column for name in parts for column in columns_of(name)]
    return Name.of(", ".join(parts), codebook_of(parts[0]) if parts else {}, columns)


def with_plain_event(name: str, level: str) -> Name:
    """An outcome's name, whose event is a level that goes without saying, such as a yes."""
    plain = Name.of(name, codebook_of(name))
    plain.case = level
    return plain


def with_event(name: str, level: str) -> Name:
    """An outcome's name, with the level that is the event."""
    return Name.of(f"{name} = {level}", codebook_of(name), [name], level)
