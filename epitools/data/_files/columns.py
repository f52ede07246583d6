"""From raw cells to columns of numbers, truth values or text."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from epitools._base import checks
from epitools.data._files.request import Request, note_columns
from epitools.data._numbers import TEXT, as_text, numbers
from epitools.data._totals import adds_up
from epitools.data._values import ABSENT, ERROR, quoted, spell, warn
from epitools.data._words import may_name_a_total

_UNTIDY = r"[^ -~]|  |^ | $"
_IDENTIFIER = r"(?:0[0-9]+|[0-9]{16,})"
"""Digits that would lose something as a number: leading zeros, or their last places."""


def assemble(
    names: Sequence[Any], cells: pd.DataFrame, request: Request, usual: str | None = None
) -> pd.DataFrame:
    """The columns asked for, with names and types. ``usual`` is the likelier decimal mark."""
    titles = [spell(name) or f"column {k + 1}" for k, name in enumerate(names)]
    unnamed = cells[[k for k, name in enumerate(names) if not spell(name)]]
    empty = set(unnamed.columns[(unnamed.to_numpy() == "").all(axis=0)])
    if request.as_written:
        columns = {
            k: cells[k].map(as_text).replace("", None) for k in cells.columns if k not in empty
        }
    else:
        if len(cells) > 2 and _ends_with_total(cells, request.decimal, usual):
            cells = cells.iloc[:-1]
        wanted = (k for k in request.find(titles, len(cells)) if k not in empty)
        columns = {k: _typed(cells[k].rename(titles[k]), request, usual) for k in wanted}
    kept = [k for k in columns if spell(names[k]) or columns[k].notna().any()]
    frame = pd.DataFrame({k: columns[k] for k in kept}, copy=False)
    frame = frame.set_axis([titles[k] for k in kept], axis=1).reset_index(drop=True)
    return note_columns(frame, [x for x, name in zip(titles, names, strict=True) if spell(name)])


def _ends_with_total(cells: pd.DataFrame, decimal: str | None, usual: str | None) -> bool:
    """Whether the last row is named a total, and all its other cells are their columns' sums."""
    last = cells.iloc[-1]
    label, *sums = (k for k, x in last.items() if spell(x))
    if not (sums and may_name_a_total(last[label])) or (cells[label] == last[label]).sum() > 1:
        return False
    columns = (_typed(cells[k], Request(decimal=decimal, columns=[k]), usual) for k in sums)
    return all(x.dtype.kind in "if" and adds_up(x.iloc[-1], x.iloc[:-1].sum()) for x in columns)


def _typed(cells: pd.Series, request: Request, usual: str | None) -> pd.Series:
    """A column as numbers if all its cells are numbers or missing, and otherwise as text."""
    if cells.dtype != object and (whole := _plain_digits(cells)) is not None:
        return whole.set_axis(cells.index).copy()
    # Each different value is looked at once, unless values seldom repeat.
    places, distinct = (None, cells.array) if cells[:100].is_unique else pd.factorize(cells)
    values = pd.Series(distinct, dtype=cells.dtype)
    stored = np.zeros(len(values), bool)
    if cells.dtype == object:  # a workbook's cells have types of their own
        stored = values.map(checks.is_number).to_numpy(bool)
        texts = values.map(spell).astype(TEXT)
    else:
        texts, untidy = values.copy(), values.str.contains(_UNTIDY)
        if untidy.any():
            texts[untidy] = values[untidy].map(spell).astype(TEXT)
    absent = texts.str.fullmatch(ABSENT, case=False).to_numpy(bool)
    written = texts[~absent & ~stored]
    read = numbers(written, request.decimal, usual)
    as_written = _keeps_errors(texts, absent, cells.name, request)
    is_logical = cells.dtype == object and pd.api.types.infer_dtype(values[~absent]) == "boolean"
    if is_logical and not as_written:
        column = values.mask(absent).astype("boolean" if absent.any() else bool)
    elif as_written or read is None or _are_names(written, read, cells.name, request):
        kept = values.map(as_text).astype(object) if stored.any() else texts
        # To be counted, an "NA" stays as it is, since it is not the blank of a tick box.
        column = _as_words(kept.mask((texts == "") if request.columns else absent))
    else:
        column = pd.Series(np.nan, values.index)
        column[stored], column[written.index] = values[stored].to_numpy(float), read
        column = _whole_if_possible(column)
    return (column if places is None else column.take(places)).set_axis(cells.index)


def _plain_digits(cells: pd.Series) -> Any:
    """A column's numbers, if it holds only whole ones and blanks, which need no closer look."""
    text = pa.array(cells)
    blank = pc.equal(text, "")
    if not pc.all(pc.or_(blank, pc.ascii_is_decimal(text))).as_py():
        return None
    longest = pc.max(pc.binary_length(text)).as_py()
    if longest > 15:
        return None
    if longest > 1 and pc.any(pc.and_(pc.starts_with(text, "0"), pc.not_equal(text, "0"))).as_py():
        return None
    text = pc.if_else(blank, None, text) if pc.any(blank).as_py() else text
    return text.cast(pa.int64()).to_pandas()


def _keeps_errors(texts: pd.Series, absent: Any, name: object, request: Request) -> bool:
    """Whether a column must stay text, so that an error is not taken for an empty tick box."""
    if not texts[absent].str.fullmatch(ERROR, case=False).any():
        return False
    if not request.columns and (texts == "").any() and texts[~absent].nunique() == 1:
        warn(
            f"In column {name!r}, error values and blanks are both read as missing. If a blank is "
            "an empty tick box, tabulate the file itself, which tells them apart."
        )
    return "" in request.words


def _are_names(written: pd.Series, read: Any, name: object, request: Request) -> bool:
    """Whether numerals must stay text: "007", or a "1.1" and a "1.10" that would become one."""
    if written.str.fullmatch(_IDENTIFIER).any():
        return True
    if len(np.unique(read)) == len(read):
        return False
    trimmed = written.str.replace(r"^\+|[.,]0*$|[ '’]", "", regex=True).set_axis(read)
    spellings = trimmed[trimmed.index % 1 != 0].drop_duplicates()
    twins = spellings[spellings.index.duplicated(keep=False)].sort_index()
    if len(twins) and not request.columns:
        warn(
            f"In column {name!r}, {quoted(twins.iloc[0])} and {quoted(twins.iloc[1])} are read as "
            "one number. If they name different sets or strata, tabulate the file itself."
        )
    return bool(len(twins) and request.columns)


def _as_words(column: pd.Series) -> pd.Series:
    """Text in the type that pandas gives it by default."""
    if column.dtype == object:
        return column.where(column.notna(), None).infer_objects()
    return pa.chunked_array(pa.array(column)).to_pandas()


def _whole_if_possible(x: pd.Series) -> pd.Series:
    whole = (x == x.round()).all() and x.abs().max() < checks.LARGEST_COUNT
    return x.astype(np.int64) if whole else x
