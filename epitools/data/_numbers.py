"""Numbers as they were meant: in text with either decimal mark, or in single precision."""

import re
from typing import Any

import numpy as np

from epitools._base import checks
from epitools.data._values import quoted, spell

TEXT = "string[pyarrow]"
"""The type whose methods work on a whole column at once."""

_GROUPS = {".": ", '’", ",": ". '’"}
"""Each decimal mark, and what may part thousands beside it."""
_PATTERNS = {
    mark: rf"(?:[+-]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{groups}][0-9]{{3}})+)(?:[{mark}][0-9]*)?"
    rf"|[{mark}][0-9]+)(?:[eE][+-]?[0-9][0-9]?)?)"
    for mark, groups in _GROUPS.items()
}


def is_numeral(text: str) -> bool:
    """Whether text is a number with a decimal point, or one with a decimal comma."""
    return any(re.fullmatch(pattern, text) for pattern in _PATTERNS.values())


def readings(texts: Any) -> dict[str, Any]:
    """The numbers that some texts stand for, under each decimal mark that fits them all."""
    import pandas as pd

    texts, found = pd.Series(texts, dtype=TEXT), {}
    for mark, pattern in _PATTERNS.items():
        if texts[:1].str.fullmatch(pattern).all() and texts.str.fullmatch(pattern).all():
            plain = texts
            for group in _GROUPS[mark]:
                plain = plain.str.replace(group, "")
            found[mark] = plain.str.replace(",", ".").astype("float64[pyarrow]").to_numpy(float)
    return found


def numbers(texts: Any, decimal: str | None = None, usual: str | None = None) -> Any:
    """Texts as numbers; None if they are not, or if "1,000" could be 1 or 1000.

    One value such as "0,5" settles the mark for all. Failing that it is the caller's ``decimal``,
    or else the ``usual`` one for such a file, unless "1.000" stands beside "912".
    """
    found = readings(texts)
    if len(found) < 2 or np.array_equal(*found.values()):
        return next(iter(found.values()), None)
    if decimal is None and usual and len({usual in text for text in texts}) == 1:
        return found[usual]
    return found[decimal] if decimal else None


def doubtful_mark(texts: list[str], where: str) -> ValueError:
    """The refusal of numerals that `numbers` does not settle."""
    example = quoted(min(text for text in texts if "," in text or "." in text))
    if not readings(texts):
        return ValueError(f"In {where}, some numbers have decimal points and some decimal commas.")
    return ValueError(
        f"In {where}, the mark in {example} could separate thousands or decimals. Say which mark "
        "is the decimal one, with decimal='.' or decimal=','."
    )


def as_text(cell: object) -> Any:
    """A cell of a column that has words in it. A stored 2.125 is left, or it could become 2125."""
    text = spell(cell)
    return cell if checks.is_number(cell) and re.fullmatch(r"-?\d+\.\d{3}", text) else text


def in_full_precision(column: Any) -> Any:
    """A pandas column; if its numbers were kept in single precision, as the decimals they were.

    Single precision turns 5.7 into 5.6999998, which is below a cut at 5.7.
    """
    import pyarrow as pa

    if column.dtype.kind != "f":
        return column
    stored = column.to_numpy(float, na_value=np.nan)
    with np.errstate(over="ignore", invalid="ignore"):  # R's NA is a NaN that signals
        single = stored.astype(np.float32)
        fractions = np.isfinite(stored) & (stored != stored.round())
    if not (fractions.any() and np.array_equal(single, stored, equal_nan=True)):
        return column
    meant = pa.array(single).cast(pa.string()).cast(pa.float64())
    return column.astype(float).mask(fractions, meant.to_numpy())
