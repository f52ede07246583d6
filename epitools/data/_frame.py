"""A caller's data as a Narwhals frame, and the questions that are put to that frame's engine."""

import difflib
import os
import re
import reprlib
import sys
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from typing import Any

from epitools.data._files import Request, read
from epitools.data._levels import Column
from epitools.data._numbers import as_text, in_full_precision
from epitools.data._values import Key, Unsettled, fold, key, listing, loose, quoted, several, spell
from epitools.tables._names import Name

MAX_GROUPS = 250_000
"""The most combinations of values that are brought back from the engine."""
LOOKED_AT = 2000
"""The most rows that are examined one by one, for signs of frequencies and totals."""


def opened(data: Any, request: Request) -> Any:
    """A pandas or a Narwhals frame, from a path or from any data frame."""
    import narwhals as nw

    if isinstance(data, str | os.PathLike):
        data = read(data, request)
    elif request.sheet is not None or request.encoding is not None:
        raise ValueError("sheet=... and encoding=... apply to a file; got a data frame.")
    if is_pandas(data):
        indexed = [x for x in data.index.names if x is not None and x not in data.columns]
        return data.reset_index(indexed) if indexed else data
    frame = nw.from_native(data, pass_through=True)
    if not isinstance(frame, nw.DataFrame | nw.LazyFrame):
        raise ValueError(
            "data must be a path or a data frame; "
            f"got the {type(data).__name__} {reprlib.repr(data)}."
        )
    return frame


def is_pandas(data: object) -> bool:
    return "pandas" in sys.modules and isinstance(data, sys.modules["pandas"].DataFrame)


def header_of(data: Any) -> list[Any]:
    """The names of an `opened` frame's columns."""
    return list(data.columns) if is_pandas(data) else data.collect_schema().names()


def _codebook(data: Any) -> dict[str, str]:
    """An `opened` frame's columns and their labels, with those of its file that were not read."""
    noted = data.attrs if is_pandas(data) else {}
    labels = noted.get("epitools_labels", {})
    columns = [*header_of(data), *noted.get("epitools_unread", ())]
    return {spell(column): spell(labels.get(column)) for column in columns}


class Source:
    """The columns that a table needs, each under the name of its role, such as "exposure".

    ``request`` says how to read a file, and whether its remaining columns will be wanted. ``by`` is
    what the caller calls the columns in the roles "by_0", "by_1" and so on.

    Attributes
    ----------
    frame
        A lazy Narwhals frame.
    names
        Each role's column, as the data name it.
    codebook
        Every column's name, with any label that its file gives it.
    missing
        Each column's codes for a missing value. Those given for no column are ``shared``.
    without_codes
        The columns for which the caller gave an empty list of codes.
    others
        The names of the remaining columns, as "other_0", "other_1" and so on.
    undated
        If the time comes from dates, the column and the cause for each number in "undated".
    """

    def __init__(
        self,
        data: Any,
        roles: Mapping[str, object],
        request: Request,
        missing: object,
        by: str = "by",
    ) -> None:
        by_column = missing if isinstance(missing, Mapping) else {}
        self._data = opened(data, replace(request, columns=[*roles.values(), *by_column]))
        self.decimal = request.decimal
        self.dates = self._data.attrs.get("epitools_dates", ()) if is_pandas(self._data) else ()
        header = header_of(self._data)
        places = dict(zip(roles, find_all(roles.values(), self._data), strict=True))
        for place, uses in Counter(places.values()).items():
            if uses > 1:
                kinds = (re.sub(r"[ _]\d+$", "", role) for role in places if places[role] == place)
                twice = " and ".join(by if kind == "by" else kind for kind in kinds)
                raise ValueError(f"Column {quoted(header[place])} is given twice: as {twice}.")
        rest = {f"other_{k}": k for k in range(len(header)) if k not in places.values()}
        self._places = places | rest
        self.codebook = _codebook(self._data)
        self.names: dict[str, str] = {
            role: Name.of(spell(header[k]), self.codebook) for role, k in places.items()
        }
        self.others = {role: spell(header[k]) for role, k in rest.items()}
        own = dict(zip(find_all(by_column, self._data), by_column.values(), strict=True))
        self.shared = set() if isinstance(missing, Mapping) else set(map(key, several(missing)))
        self.missing = {
            role: set(map(key, several(own.get(k)))) | codes_for(role, self.shared)
            for role, k in self._places.items()
        }
        self.without_codes = {
            x for x, k in self._places.items() if k in own and not self.missing[x]
        }
        self.undated: dict[int, tuple[str, str]] = {}
        self.frame = self._select(self._places if request.others else places)
        for role, dtype in self.frame.collect_schema().items():
            if role in roles and dtype.is_nested():
                raise ValueError(
                    f"Column {self.names[role]!r} must hold single values; got {dtype}."
                )

    def _select(self, places: Mapping[str, int], rows: int | None = None) -> Any:
        import narwhals as nw

        if not is_pandas(self._data):
            frame = _by_position(self._data, places).lazy()
            # By way of text, a single-precision 5.7 becomes 5.7 and not 5.6999998.
            singles = [x for x, dtype in frame.collect_schema().items() if dtype == nw.Float32]
            if singles:
                frame = frame.with_columns(nw.col(*singles).cast(nw.String).cast(nw.Float64))
            return frame if rows is None else frame.head(rows)
        import pandas as pd

        columns = {role: _of_one_type(self._data.iloc[:rows, k]) for role, k in places.items()}
        return nw.from_native(pd.DataFrame(columns, copy=False)).lazy()

    @cached_property
    def top(self) -> dict[str, list[Any]]:
        """The first cells of every column, the others included, as keys."""
        columns = self._select(self._places, LOOKED_AT).collect().iter_columns()
        return {x.name: [*map(key, values_of(x))] for x in columns if not x.dtype.is_nested()}

    def add(self, columns: Mapping[str, Any]) -> None:
        """Add arrays as columns, with null for NaN. The frame must be in memory."""
        import narwhals as nw

        frame = self.frame.collect()
        for role, values in columns.items():
            series = nw.new_series(role, values, backend=frame.implementation)
            frame = frame.with_columns(series.fill_nan(None) if values.dtype == float else series)
            self.top[role] = [*map(key, values[:LOOKED_AT].tolist())]
        self.frame = frame.lazy()

    def has(self, test: Any) -> bool:
        """Whether any row passes a test."""
        return bool(self.frame.select(test.any().alias("any")).collect()["any"][0])

    def dtype(self, role: str) -> Any:
        return self.frame.collect_schema()[role]

    def column(
        self, role: str, rows: Mapping[Any, int] | None = None, counted: bool = False
    ) -> Column:
        """A role's values, whose numbers of rows are counted unless they are given."""
        import narwhals as nw

        if rows is None:
            rows = margin(self.count([role]), 0, 1)
        dtype = self.dtype(role)
        # DuckDB makes an enum of any list of words, in whatever order they came.
        ordered = isinstance(dtype, nw.Enum) and not self.frame.implementation.is_duckdb()
        order, settled = dtype.categories if ordered else (), role in self.without_codes
        return Column(self.names[role], rows, self.missing[role], order, settled, counted)

    def count(self, roles: Sequence[str], *more: Any) -> list[tuple[Any, ...]]:
        """Combinations of values, each with its number of rows and then any more aggregates."""
        import narwhals as nw

        groups = self.frame.group_by(*roles).agg(nw.len().alias("rows"), *more)
        groups = groups.head(MAX_GROUPS + 1).collect()
        if len(groups) > MAX_GROUPS:
            widest = max(set(roles) & set(self.names), key=lambda role: groups[role].n_unique())
            raise ValueError(
                f"Column {self.names[widest]!r} has too many different values: the limit is "
                f"{MAX_GROUPS:,} combinations of levels. Group its values into a few levels."
            )
        if not len(groups):
            raise ValueError("The data have no rows.")
        return list(zip(*map(values_of, groups.iter_columns()), strict=True))

    def thin(self, role: str, sorter: Callable[[float], Hashable]) -> None:
        """Spare a measurement the limit on values: keep the ends of a run that sorts alike."""
        import narwhals as nw

        if not self.dtype(role).is_numeric():
            return
        column, codes = nw.col(role), self.missing[role]
        values = values_of(self.frame.select(role).unique().collect()[role])
        values = sorted(x for x in values if x is not None)
        runs = [list(run) for _, run in groupby(values, lambda x: [x] if x in codes else sorter(x))]
        for run in (run for run in runs if len(run) > 100):
            inside = (column > run[10]) & (column < run[-10])
            self.frame = self.frame.with_columns(
                nw.when(inside)
                .then(nw.lit(run[10], self.dtype(role)))
                .otherwise(column)
                .alias(role)
            )


def _by_position(frame: Any, places: Mapping[str, int]) -> Any:
    """The columns of a Narwhals frame that are in these places, under new names."""
    import narwhals as nw

    if frame.implementation.is_duckdb():  # Narwhals asks it by name, and "*" names every column
        columns = ", ".join(f'#{k + 1} AS "{role}"' for role, k in places.items())
        return nw.from_native(frame.to_native().project(columns))
    return frame.select(nw.nth(k).alias(role) for role, k in places.items())


def _of_one_type(column: Any) -> Any:
    """A pandas column with one type, as other engines' columns have, and nothing rounded."""
    import pandas as pd

    column = column.reset_index(drop=True)
    if column.dtype == object:
        whole = pd.api.types.infer_dtype(column) == "integer"
        column = pd.Series(pd.array(column.to_numpy())) if whole else column.infer_objects()
    if column.dtype == object and pd.api.types.infer_dtype(column) == "date":
        places, days = pd.factorize(column)  # to spell each day only once
        column = pd.Series(pd.Categorical(days.map(as_text)).take(places, allow_fill=True))
    elif column.dtype == object:
        column = column.map(as_text, na_action="ignore").astype("category")
    return in_full_precision(column)


def values_of(series: Any) -> list[Any]:
    """A column's cells, with None for each that is null or not a number."""
    cells = zip(series.to_list(), series.is_null().to_list(), strict=True)
    return [None if null or x != x else x for x, null in cells]


def margin(groups: Sequence[tuple[Any, ...]], column: int, rows: int) -> Counter[Any]:
    """The number of rows that have each value of one of the groups' columns."""
    counts: Counter[Any] = Counter()
    for group in groups:
        counts[group[column]] += group[rows]
    return counts


def find_all(names: Iterable[object], data: Any) -> list[int]:
    """The positions of columns in an `opened` frame, whatever their spaces and letter case."""
    header = header_of(data)
    places = [(name, _find(name, header)) for name in names]
    problems = [_unknown(name, header) for name, place in places if place is None]
    if problems:
        hint = data.attrs.get("epitools_hint", "") if is_pandas(data) else ""
        held = listing(map(quoted, header), len(header), 30)
        raise Unsettled([*problems, f"The columns are {held}. {hint}".rstrip()])
    return [place for _, place in places if place is not None]


def _find(name: object, header: Sequence[object]) -> int | None:
    if name is None or not isinstance(name, Hashable):
        got = "None" if name is None else f"a {type(name).__name__}"
        raise ValueError(f"Expected the name of one column; got {got}.")
    for form in (spell, fold, loose):
        places = [k for k, column in enumerate(header) if form(column) == form(name)]
        if len(places) == 1:
            return places[0]
        if places:
            raise ValueError(
                f"More than one column is named {quoted(name)} (columns "
                f"{', '.join(str(k + 1) for k in places)}). Give them different names."
            )
    return None


def _unknown(name: object, header: Sequence[object]) -> str:
    """That there is no such column, and the one that starts like it, holds it or is spelt alike."""
    word, columns = loose(name), {loose(column): column for column in header}
    near = (
        [x for x in columns if word and x.startswith(word)]
        or [x for x in columns if len(word) > 3 and word in x]
        or difflib.get_close_matches(word, columns, 1, 0.65)
        or [x for x in columns if len(x) > 2 and word.startswith(x)]
    )
    suggestion = " or ".join(quoted(columns[x]) for x in near[:3])
    hint = f" Did you mean {suggestion}?" if near else ""
    return f"There is no column {quoted(name)}.{hint}"


def codes_for(role: str, shared: set[Key | None]) -> set[Key | None]:
    """The shared codes that suit a role. A 9 for no answer says nothing of a count of 9."""
    if role in ("pair", "set"):
        return set()
    if role.startswith(("count", "time")):
        return {x for x in shared if isinstance(x, str) or (x or 0) < 0}
    return set(shared)


def is_text(dtype: Any) -> bool:
    """Whether a Narwhals type can hold words."""
    import narwhals as nw

    return dtype in (nw.String, nw.Categorical, nw.Enum)


def folded(role: str) -> Any:
    """An expression for a column's text, trimmed and in lower case, and empty where missing."""
    import narwhals as nw

    text = nw.col(role).cast(nw.String).str.strip_chars().str.to_lowercase()
    # Before version 3, pandas casts a missing value to the text "nan" or "None".
    return nw.when(nw.col(role).is_null()).then(nw.lit("")).otherwise(text)
