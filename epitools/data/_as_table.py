"""A 2×2 table from counts that are already laid out as one."""

import os
import re
import reprlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from epitools.data._files import Request
from epitools.data._frame import header_of, is_pandas, opened
from epitools.data._levels import Column, Sides
from epitools.data._numbers import doubtful_mark, is_numeral, numbers
from epitools.data._totals import adds_up
from epitools.data._values import Unsettled, fold, key, quoted, spell
from epitools.data._words import (
    PERSON_TIME,
    SENSE,
    may_name_a_count,
    may_name_a_total,
    names_a_total,
    names_everyone,
    opposite,
)
from epitools.tables import Table


def as_table(
    x: Any,
    *,
    exposed: object = None,
    unexposed: object = None,
    case: object = None,
    non_case: object = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Table:
    """A `Table` from a nested list, an array, a cross-tabulation, or a file that holds one.

    Counts without labels are taken as given: exposure in rows, outcome in columns, positives first.
    Those with labels are put in that order by them, and any totals are checked and set aside. The
    rows are the exposure, unless they are labelled case and control or ill and well, or the columns
    exposed and unexposed, or the labels that you name say otherwise.
    Beside "Cases", a column "Total" or "N" gives the non-cases by subtraction.

    Parameters
    ----------
    x
        The counts. A data frame has its rows' labels in its index or its first column.
    exposed, unexposed, case, non_case
        The labels of each side, if they are not among those that `tabulate` recognizes.
    sheet, encoding, decimal
        As in `read_data`.

    Examples
    --------
    >>> import pandas as pd
    >>> as_table([[43, 11], [3, 18]])
    Table(43, 11, 3, 18)
    >>> as_table(pd.DataFrame([[18, 3], [11, 43]], ["no", "yes"], ["well", "ill"]))
    Table(43, 11, 3, 18)
    """
    rules = Sides(exposed=exposed, unexposed=unexposed), Sides(case=case, non_case=non_case)
    if isinstance(x, Table | list | tuple | np.ndarray):
        if sheet is not None or encoding is not None:
            raise ValueError("sheet=... and encoding=... apply to a file.")
        grid = x
    else:
        levels = exposed, unexposed, case, non_case
        grid = _grid(x, Request(sheet, encoding, decimal, levels=levels, as_written=True))
    if is_pandas(grid):
        return _by_labels(_without_totals(grid, *rules), *rules)
    if any(named for rule in rules for named in rule.named):
        raise ValueError("These counts are taken as given, so there are no levels to name.")
    if isinstance(grid, Table):
        return grid
    cells = np.array(grid, object)
    if cells.shape != (2, 2):
        raise ValueError(f"x must have two rows of two counts; got {reprlib.repr(grid)}.")
    return Table(*cells.ravel())


def _grid(x: Any, request: Request) -> Any:
    """A pandas frame of numbers with labels on both axes; or a nested list, if there are none."""
    import pandas as pd

    if isinstance(x, pd.Series):
        x = x.rename("count").reset_index()
    if is_pandas(x) and all(isinstance(a, pd.RangeIndex) and a.name is None for a in x.axes):
        return x.to_numpy().tolist()
    if is_pandas(x) and x.index.name is None and not pd.api.types.is_integer_dtype(x.index):
        x = x.rename_axis(Table.exposure)
    elif is_pandas(x) and x.shape[1] == 2 and not isinstance(x.index, pd.RangeIndex):
        x = x.rename_axis(x.index.name or Table.exposure)
    outcome = x.columns.name if is_pandas(x) else None
    data = opened(x, request)
    header = header_of(data)
    if is_pandas(data):
        rows = data.head(20).astype(object).where(data.head(20).notna(), None).to_numpy().tolist()
    else:
        rows = data.lazy().head(20).collect().rows()
    header, rows = _without_trimmings(*_under_one_header(header, rows))
    if isinstance(x, str | os.PathLike) and len(header) == 2 and len(rows) == 1:
        return np.reshape(_numbers([*header, *rows[0]], request), (2, 2))
    is_long = len(header) == 3 and 2 <= len({row[0] for row in rows}) < len(rows)
    if len(header) < 3 or not 0 < len(rows) <= (9 if is_long else 4):
        raise ValueError(
            "x must be a table with labels and counts in two rows and two columns, and any totals. "
            f"Its columns are {reprlib.repr(header)}. For a list of people, use tabulate."
        )
    exposure = Table.exposure if _is_unnamed(header[0]) else header[0]
    if is_long:  # a row for each cell
        long = pd.Series(
            _numbers([row[2] for row in rows], request), [[r[k] for r in rows] for k in (0, 1)]
        )
        if long.index.is_unique:
            return long.unstack(fill_value=0).rename_axis(index=exposure, columns=header[1])
    counts = np.reshape(
        _numbers([cell for row in rows for cell in row[1:]], request), (len(rows), -1)
    )
    index = pd.Index([row[0] for row in rows], object, name=exposure)
    return pd.DataFrame(counts, index, pd.Index(header[1:], object, name=outcome))


def _under_one_header(header: list[Any], rows: Sequence[Any]) -> tuple[list[Any], Sequence[Any]]:
    """A table whose first row, if it holds more headings, has been joined to its header."""
    second = [spell(x) for x in rows[0]] if len(rows) > 2 else [""]
    filled = [x for x in second[1:] if x]
    is_merged = not second[0] and any(map(_is_unnamed, header[2:]))
    if len(filled) > 1 and (is_merged or not is_numeral(filled[-1])):
        if "%" in second:  # "Cases" stands above its n and its %
            second = ["" if fold(x) in ("n", "no.") else x for x in second]
        header, rows = [x or y for x, y in zip(second, header, strict=True)], rows[1:]
    if [spell(x) for x in header if fold(x) == "n"] == ["n", "N"]:
        header = [{"n": "Cases", "N": "Total"}.get(spell(x), x) for x in header]
    return header, rows


def _is_unnamed(heading: object) -> bool:
    return bool(re.fullmatch(r"column \d+", spell(heading)))


def _without_trimmings(header: list[Any], rows: Sequence[Any]) -> tuple[list[Any], Sequence[Any]]:
    """A table without a side heading, row numbers, % or empty columns."""
    kept = [
        k
        for k, name in enumerate(header)
        if not k or ("%" not in spell(name) and any(spell(row[k]) for row in rows))
    ]
    first = [spell(row[0]) for row in rows]
    labels = [x for x in first if not names_a_total(x)]
    is_heading = len(labels) > 1 and set(labels[1:]) <= {"", labels[0]}
    if len(kept) > 3 and (is_heading or first == ["1", "2", "3", "4"]):
        kept.pop(0)
    return [header[k] for k in kept], [[row[k] for k in kept] for row in rows]


def _numbers(cells: Sequence[Any], request: Request) -> list[float]:
    """Counts are whole unless they show otherwise, so "1,200" is 1200, and so is "1.200" by 912."""
    for cell in cells:
        if not is_numeral(spell(cell)):
            raise ValueError(f"Each cell of the table must be a count; got {quoted(cell)}.")
    texts = [spell(x) for x in cells if isinstance(x, str)]
    marks = [set(text) & {".", ","} for text in texts]
    whole = "." if {","} in marks else "," if set() in marks else None
    if (read := numbers(texts, request.decimal or whole)) is None:
        raise doubtful_mark(texts, "the table")
    written = iter(read)
    return [float(next(written) if isinstance(x, str) else x) for x in cells]


def _without_totals(grid: Any, *rules: Sides) -> Any:
    """Two rows and two columns. One side and its total give the other side."""
    named = {key(x) for rule in rules for names in rule.names for x in names}
    for _ in ("rows", "columns"):
        labels = [*grid.index]
        if time := next((x for x in labels if PERSON_TIME.fullmatch(fold(x))), None):
            raise ValueError(
                f"{quoted(time)} is no count. Use tabulate_rates with time={quoted(time)}."
            )
        is_total = np.array([key(x) not in named and _is_total(x, labels) for x in labels])
        totals, grid = grid[is_total], grid[~is_total].copy()
        if len(totals) == len(grid) == 1:
            part, total = grid.index[0], totals.index[0]
            family, _ = SENSE.get(key(part) or "", ("", 0))
            counts_people = family in ("ill", "case", "exposed") or may_name_a_count(part)
            if (key(total) == "n" and not counts_people) or (totals.iloc[0] < grid.iloc[0]).any():
                raise ValueError(
                    f"Beside {quoted(part)}, it is not plain that {quoted(total)} is the total. If "
                    "it is, call it 'Total'; if it is the other side, name it with non_case=... or "
                    "unexposed=..."
                )
            grid.loc[opposite(spell(part))] = totals.iloc[0] - grid.iloc[0]
        elif len(totals) and not adds_up(totals.to_numpy(), grid.sum().to_numpy()):
            raise ValueError(f"The table's {quoted(totals.index[0])} is not the sum of its counts.")
        grid = grid.T
    if grid.shape != (2, 2):
        raise ValueError(
            f"x must have two rows and two columns besides any totals; got {[*grid.index]} by "
            f"{[*grid.columns]}."
        )
    return grid


def _is_total(label: object, labels: Sequence[object]) -> bool:
    others = [x for x in labels if x is not label and not names_a_total(x)]
    if (
        len(others) == 1
        and may_name_a_total(label)
        and not names_a_total(label)
        and "total" not in fold(label)
    ):
        return False  # "Both" may be a side
    return not spell(label) or all(names_everyone(label, x) for x in others or [""])


def _by_labels(grid: Any, *rules: Sides) -> Table:
    rows, columns = ({SENSE.get(key(x) or "", ("",))[0] for x in axis} for axis in grid.axes)
    is_turned = rows != columns and (
        rows == {"case"} or columns == {"exposed"} or (rows == {"ill"} and columns != {"case"})
    )
    # A label that the caller names on only one axis settles it.
    for rule, own, other in zip(rules, grid.axes, grid.axes[::-1], strict=True):
        named = {key(x) for names in rule.names for x in names}
        here, there = (bool(named.intersection(map(key, axis))) for axis in (own, other))
        if here != there and rows != {"case"} and columns != {"exposed"}:
            is_turned = there
    if is_turned:
        grid = grid.T
    defaults = Table.exposure, Table.outcome
    names = [
        default if axis.name in (None, *defaults) else spell(axis.name)
        for axis, default in zip(grid.axes, defaults, strict=True)
    ]
    codings, problems = [], []
    for rule, axis, name in zip(rules, grid.axes, names, strict=True):
        try:
            coding = rule(Column(name, dict.fromkeys(axis, 1)))
            if sorted(coding.place.values()) != [0, 1]:
                raise ValueError(f"The labels {[*axis]} are not one for each side.")
            codings.append(coding)
        except ValueError as error:
            problems.append(str(error).replace(" (1 row)", "").replace("Column ", "The variable "))
    if problems:
        raise Unsettled(problems)
    first, second = (sorted(coding.place, key=coding.place.__getitem__) for coding in codings)
    return Table(
        *(grid.at[row, column] for row in first for column in second),
        exposure=names[0],
        outcome=names[1],
        rows=codings[0].names,
        columns=codings[1].names,
    )
