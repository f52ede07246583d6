"""What a cell means, however it was typed."""

import inspect
import math
import re
import unicodedata
import warnings
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import islice
from numbers import Integral
from typing import Any, TypeAlias

from epitools._base import checks

Key: TypeAlias = str | int | float

ERROR = (
    r"(?:#[^ 0-9#][^ ]*[!?]|###+|err:[0-9]{3}"
    r"|#(?:n/[abdv]|nv|i/t|н/д|saknas|hiányzik|yok|getting_data))"
)
"""A spreadsheet's error values, in lower case."""
ABSENT = rf"(?:|\.|na|n/a|nan|<na>|{ERROR})"
"""What stands for no value, as a pattern that any engine takes.

Not "none", which is an answer, nor "null", which is a genotype.
"""

_ABSENT = re.compile(ABSENT)
_INVISIBLE = dict.fromkeys(map(ord, "\0\u200b\u200e\u200f\u2060\ufeff"))
_NUMBER = re.compile(r"[+-]?(\d{1,300}([.,]\d*)?|[.,]\d+)(e[+-]?\d{1,2})?")
_COMMA_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def spell(value: object) -> str:
    """A cell as text, without stray spaces or a whole number's ".0"."""
    if not isinstance(value, str):
        whole = isinstance(value, float | Decimal) and math.isfinite(value) and value == int(value)
        value = "" if value is None else str(int(value) if whole else value)  # type: ignore[call-overload]
    if not value.isascii() or "\0" in value:
        form: Any = "NFKC" if value.isdecimal() else "NFC"  # full-width digits are digits
        value = unicodedata.normalize(form, value.translate(_INVISIBLE))
    return " ".join(value.split())


def fold(value: object) -> str:
    """Text that is the same for all spacings and letter cases of a cell or a name."""
    return unicodedata.normalize("NFKC", spell(value)).casefold()


def loose(name: object) -> str:
    """Text that is the same for "Ice cream", "ice_cream" and "IceCream"."""
    return fold(name).replace(" ", "").replace("_", "")


def is_absent(folded: str) -> bool:
    """Whether text in lower case stands for no value."""
    return bool(_ABSENT.fullmatch(folded))


def several(value: object) -> list[Any]:
    """An argument that is one value or several, as a list."""
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def key(value: object) -> Key | None:
    """What all spellings of a value share (1, 1.0, " 1 ", "1,0"), or None if it is missing."""
    if checks.is_number(value):
        number = int(value) if isinstance(value, Integral) else float(value)  # type: ignore[arg-type]
        return None if number != number else number
    text = fold(value)
    if is_absent(text) or value != value:
        return None
    if not _NUMBER.fullmatch(text) or _COMMA_THOUSANDS.fullmatch(text):
        return text
    return int(text) if text.lstrip("+-").isdecimal() else float(text.replace(",", "."))


def labelled(code: object, label: str) -> str:
    """A Stata or SPSS value as text that holds both its code and its label."""
    return f"[{spell(code)}] {spell(label)}"


def quoted(value: object) -> str:
    """A value as a message shows it: short, and as the caller would type it."""
    if checks.is_number(value):
        return spell(value)
    text = spell(value)
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def listing(items: Iterable[str], total: int, shown: int = 12) -> str:
    """The first few of many items, and how many more there are."""
    more = f" and {total - shown:,} more" if total > shown else ""
    return ", ".join(islice(items, shown)) + more


class Unsettled(ValueError):
    """All the ``problems`` that the caller must settle, so that one try shows them all."""

    def __init__(self, problems: Sequence[str]) -> None:
        self.problems = list(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return ("\n" if len(self.problems) > 2 else " ").join(self.problems)


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the line that called the library."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("epitools."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)
