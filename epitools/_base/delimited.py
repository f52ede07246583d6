"""Rows as CSV, in which text stays text when a spreadsheet opens it."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

from epitools._base.display import label, plain

# Where the list separator is a semicolon, a spreadsheet starts a cell after each one.
_FORMULA = re.compile(r"""(^|;)(?=[\s"]*[-=+@＝＋－＠])""")


def _cell(value: Any) -> Any:
    if value is None:
        return ""
    if isinstance(value, float):
        spelling = {"nan": "NaN", "inf": "Inf", "-inf": "-Inf"}
        return spelling.get(str(value), str(value).removesuffix(".0"))
    text = plain(label(value))
    return text if re.fullmatch(r"-\d+(\.\d+)?", text) else _FORMULA.sub(r"\1'", text)


def as_csv(records: Sequence[Mapping[str, Any]]) -> str:
    """Rows with a header. Text that a spreadsheet would run gets an apostrophe in front."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(records[0])
    writer.writerows(map(_cell, row.values()) for row in records)
    return out.getvalue().removesuffix("\n")
