"""Stata, SPSS and SAS files, whose values can be codes with labels."""

import codecs
import io
import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import pandas as pd
import pyreadstat

from epitools.data._files.packed import check_size
from epitools.data._files.request import Request, note_columns
from epitools.data._numbers import as_text, in_full_precision
from epitools.data._values import key, labelled, spell, warn

_PROGRAMS = {"dta": "Stata", "sav": "SPSS", "sas7bdat": "SAS", "xport": "SAS"}
_DAYS = re.compile(r"%-?t?d.*|(?:DATE|DDMMYY|MMDDYY|YYMMDD|MONYY|WORDDAT|[BE]8601DA)[A-Z]?\d*\.?")
_CALENDAR = re.compile(rf"{_DAYS.pattern}|%-?t[cCwmqhyb].*|MOYR.*|QYR.*|WKYR.*")
"""The formats of days, and of any point in time, many of which pyreadstat leaves as numbers."""


def read(content: bytes, name: str, request: Request, kind: str) -> pd.DataFrame:
    """The data, with labels beside their codes and the codes declared missing as missing."""

    def load(**options: Any) -> Any:
        reader = getattr(pyreadstat, f"read_{kind}")
        encoding = request.encoding and _for_iconv(request.encoding)
        return reader(io.BytesIO(content), encoding=encoding, **options)

    frame: pd.DataFrame
    try:
        _, about = load(metadataonly=True)
        header, rows = about.column_names, about.number_rows or 0
        if kind in ("sav", "sas7bdat"):  # which are compressed; a cell takes eight bytes once read
            check_size(8 * rows * len(header), name)
        columns = [header[k] for k in request.find(header, rows)]
        formats = {column: str(x) for column, x in about.original_variable_types.items()}
        days = [x for x in formats.values() if _DAYS.fullmatch(x)]
        try:
            frame, about = load(usecols=columns, extra_date_formats=days)
        except (OverflowError, ValueError):
            frame, about = load(usecols=columns, disable_datetime_conversion=True)
            for column in frame.select_dtypes("number"):
                _as_dates(
                    frame, column, partial(load, usecols=[column], extra_date_formats=days), request
                )
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError) as error:
        raise ValueError(
            f"{name} cannot be read as a file of {_PROGRAMS[kind]} ({error}). It may be damaged, "
            "or its text may need encoding=..."
        ) from error
    for column in frame:
        frame[column] = with_labels(frame[column], about.variable_value_labels.get(column, {}))
    frame.attrs["epitools_dates"] = [x for x in frame if _CALENDAR.fullmatch(formats[x])]
    return note_columns(frame, header, about.column_names_to_labels)


def with_labels(column: pd.Series, given: Mapping[Any, str]) -> pd.Series:
    """A column as text that holds each code and its label, if any of its codes has one."""
    labels = {key(code): label for code, label in given.items() if spell(label)}
    column = in_full_precision(column)
    codes = [x for x in column.dropna().unique() if key(x) is not None] if labels else []
    if not any(key(code) in labels for code in codes):
        return column
    return column.map(
        {x: labelled(x, labels[key(x)]) if key(x) in labels else as_text(x) for x in codes}
    )


def _as_dates(frame: Any, column: str, load: Callable[[], Any], request: Request) -> None:
    """Let a column be dates, if it holds them and they are all on the calendar."""
    try:
        frame[column] = load()[0][column]
    except (OverflowError, ValueError):
        if request.wants(column):
            warn(f"Column {column!r} holds an impossible date, so its dates are left as numbers.")


def _for_iconv(encoding: str) -> str:
    """An encoding, as the library under pyreadstat names it."""
    name = codecs.lookup(encoding).name.removesuffix("-sig").replace("iso8859", "iso-8859")
    return {"mac-roman": "macintosh", "shift_jis": name}.get(name, name.replace("_", "-"))
