"""CSV, TSV and their dialects.

Arrow parses the table, and hands back each row that has the wrong number of fields. Python's own
parser reads the lines around the table, and those rows.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import pandas as pd
import pyarrow as pa
from pyarrow import csv as arrow

from epitools.data._files.columns import assemble
from epitools.data._files.encodings import as_utf8, check_letters
from epitools.data._files.layout import SAMPLE, TOP, Header, footer, is_blank
from epitools.data._files.request import Request
from epitools.data._numbers import TEXT
from epitools.data._values import fold, quoted
from epitools.data._words import IDENTIFIER

_SEPARATORS = "\t;|,"
"""In order of preference: a comma is the likeliest to be part of a value."""


def read(content: bytes, name: str, request: Request) -> pd.DataFrame:
    """The table in a text file, with at least the columns that are asked for."""
    content, assumed = as_utf8(content, name, request.encoding, request.words)
    if fenced := re.fullmatch(rb"(?s)```\w*(\n.*\n)```\s*", content):
        content = fenced[1]
    if declared := re.match(rb'(?i)"?sep=([\t -~])"?[,;\t]*(?=\n)', content):
        content = content[declared.end() :]
    text = _Text(name, declared[1].decode() if declared else _find_separator(content, request))
    top = list(islice(text.records(content), SAMPLE))
    rows = [row for _, row in top]
    if all(map(is_blank, rows[:TOP])):
        problem = "is empty" if len(rows) < TOP else f"has nothing in its first {TOP} lines"
        raise ValueError(f"{name} {problem}.")
    header = Header(rows, request)
    below = [(line, row) for line, row in top[header.end :] if not is_blank(row)]
    no_rows = ValueError(f"{name} has no rows below its header, {text.quoted(header.names)}.")
    if not below:
        raise no_rows
    if request.columns and all(map(fold, header.names)) and not request.is_in(header.names):
        # The caller is about to be told that a name is wrong, and the first rows will do for that.
        content = content[: _offset(content, top[-1][0])] if len(top) == SAMPLE else content
    first, sample = below[0][0], [row for _, row in below if len(row) > 1] or [below[0][1]]
    body = text.without_footer(content[_offset(content, first) :], len(header.names))
    if _has_row_names(header.names, sample, text.separator, body.startswith(b'"')):
        header.names.insert(0, "")
    cells = header.data(_Table(text, body, first, header, sample).cells()) if body else ()
    if not len(cells):
        raise no_rows
    frame = assemble(header.names, cells, request, "." if text.separator == "," else None)
    if assumed:
        check_letters(frame, name, request)
    return frame


def _offset(content: bytes, line: int) -> int:
    """Where a line starts; the first is line 1."""
    return sum(map(len, islice(io.BytesIO(content), line - 1)))


def _find_separator(content: bytes, request: Request) -> str:
    """The separator that brings out the names asked for, or else the most rows of one length."""
    lines = [line.decode() for line in islice(io.BytesIO(content), SAMPLE)]

    def merit(separator: str) -> tuple[bool, int, int]:
        try:
            rows = list(_Text("", separator).split(lines))
        except csv.Error:
            return False, 0, 0
        lengths = Counter(len(row) for row in rows if len(row) > 1 and not is_blank(row))
        count, length = max(((n, length) for length, n in lengths.items()), default=(0, 0))
        return count > 1 and any(map(request.is_in, rows[:TOP])), count, length

    (_, count, _), best = max(((merit(x), x) for x in _SEPARATORS), key=lambda x: x[0])
    if count <= 1 and merit(" ")[1] >= (2 if request.columns or request.as_written else 3):
        return " "
    return best if count else ","


def _has_row_names(
    names: Sequence[str], rows: Sequence[list[str]], separator: str, in_quotes: bool
) -> bool:
    """Whether each row starts with a name of its own that has no heading, as R writes them."""
    if any(len(row) != len(names) + 1 or not row[0] for row in rows):
        return False
    first, second = (len({row[k] for row in rows}) == len(rows) for k in (0, 1))
    if not first or is_blank([row[-1] for row in rows]):
        return False
    # Otherwise the extra field may end a number such as 38,5, or be a last column with no name.
    is_headed = IDENTIFIER.fullmatch(fold(names[0])) and not second
    return in_quotes or separator == " " or not (separator == "," or is_headed)


@dataclass(frozen=True)
class _Text:
    """A file's name and separator, and the reading of its rows one at a time."""

    name: str
    separator: str

    def quoted(self, row: Sequence[str]) -> str:
        return quoted(self.separator.join(row))

    def split(self, lines: Iterable[str], strict: bool = False) -> Iterator[list[str]]:
        return csv.reader(lines, delimiter=self.separator, skipinitialspace=True, strict=strict)

    def records(self, content: bytes, first: int = 1) -> Iterator[tuple[int, list[str]]]:
        """Each row, after its line's number. One that a stray quotation mark runs on is refused."""
        lines: list[str] = []

        def remembered() -> Iterator[str]:
            for line in io.BytesIO(content):
                lines.append(line.decode())
                yield lines[-1]

        try:
            for row in self.split(remembered()):
                if len(lines) > 1 or (row and "\n" in row[-1]):
                    list(self.split(lines, strict=True))
                    if {x.count(self.separator) for x in lines} == {max(len(row) - 1, 1)}:
                        raise csv.Error
                yield first, row
                first += len(lines)
                lines.clear()
        except csv.Error:
            raise ValueError(
                f"Line {first:,} of {self.name} has a very long field, or opens a quotation mark "
                f"that swallows the rows below it: {quoted(lines[0])}. Close it or remove it."
            ) from None

    def without_footer(self, body: bytes, width: int) -> bytes:
        """The lines above any blank rows and footnotes at the end."""
        ends = [len(body)]

        def upwards() -> Iterator[list[str]]:
            while end := ends[-1]:
                ends.append(body.rfind(b"\n", 0, end - 1) + 1)
                line = body[ends[-1] : end]
                if line.count(b'"') % 2 or len(line) > csv.field_size_limit():
                    return
                yield from self.split([line.decode()])

        return body[: ends[footer(upwards(), width)]]


class _Table:
    """The lines below a header, which start at line ``first``, and a ``sample`` of their rows."""

    def __init__(
        self, text: _Text, body: bytes, first: int, header: Header, sample: Sequence[list[str]]
    ) -> None:
        self.text, self.body, self.first, self.header = text, body, first, header
        self.width = len(header.names)
        self.named = max(k for k, name in enumerate(header.names, 1) if name.strip())
        ((usual, _),) = Counter(map(len, sample)).most_common(1)
        self.usual = usual if usual >= self.named else self.width
        # Where the last value can be blank, a spare separator could be a comma in a name.
        self.may_pad = not any(is_blank(row[self.named - 1 : self.named]) for row in sample)

    def cells(self) -> pd.DataFrame:
        """The text of each row, in as many columns as the header has."""
        cells, others = self._parsed()
        for k in range(self.width, self.usual):
            for place, row in cells[cells[k].str.strip() != ""].iterrows():
                self._check(place, row.tolist())
        for place, row in others.items():
            self._check(place, row)
        if others:
            rest = pd.DataFrame(others.values(), others.keys(), dtype=TEXT)
            cells = pd.concat([cells, rest]).sort_index().fillna("")
        return cells.reindex(columns=range(self.width), fill_value="")

    def _parsed(self) -> tuple[pd.DataFrame, dict[int, list[str]]]:
        """The rows of the usual length, and the others, each under its place among all rows."""
        others: dict[int, str] = {}

        def set_aside(row: Any) -> str:
            others[row.number - 1] = row.text
            return "skip"

        body, names = self._unpadded(), [str(k) for k in range(self.usual)]
        parsing = arrow.ParseOptions(
            delimiter=self.text.separator,
            newlines_in_values=True,
            ignore_empty_lines=False,
            invalid_row_handler=set_aside,
        )
        # Only in one thread does Arrow know the number of a row.
        reading = arrow.ReadOptions(column_names=names, use_threads=False)
        types = dict.fromkeys(names, pa.large_string())
        typing = arrow.ConvertOptions(column_types=types, check_utf8=False)  # as_utf8 has checked
        try:
            table = arrow.read_csv(pa.BufferReader(body), reading, parsing, typing)
        except pa.ArrowInvalid as error:
            self._check_quotation_marks()
            raise ValueError(f"{self.text.name} has a row of over a megabyte ({error}).") from error
        cells = table.to_pandas(types_mapper=lambda _: pd.api.types.pandas_dtype(TEXT))
        rows = len(cells) + len(others)
        # A cell that has swallowed the next row holds that row's separators, or ends the file.
        suspects = [*cells.iloc[-1:, -1], *others.values()]
        if rows <= body.count(b"\n", 0, -1):
            for _, column in cells.items():
                broken = column[column.str.contains("\n", regex=False)]
                marks = broken.str.len() - broken.str.replace(self.text.separator, "").str.len()
                suspects += broken[marks >= self.usual - 1][:1].tolist()
        if any("\n" in x for x in suspects):
            self._check_quotation_marks()
        cells = cells.set_axis(pd.RangeIndex(rows).delete([*others])).rename(columns=int)
        return cells, dict(zip(others, self.text.split(others.values()), strict=True))

    def _check_quotation_marks(self) -> None:
        """Where a row takes several lines, Arrow does not say if a stray mark is the cause."""
        for _ in self.text.records(self.body, self.first):
            pass

    def _unpadded(self) -> bytes:
        """The lines without spaces that would hide a quotation mark, or make empty fields."""
        separator = self.text.separator
        if separator == " ":
            padded = b"  " in self.body or b"\n " in b"\n" + self.body
        elif b'"' not in self.body:
            padded = False
        else:
            hidden = rf'(?:^|[\n{re.escape(separator)}]) +"'.encode()
            padded = b' "' in self.body and bool(re.search(hidden, self.body))
        if not padded:
            return self.body
        plain = io.StringIO()
        rows = (row for _, row in self.text.records(self.body, self.first))
        csv.writer(plain, delimiter=separator, lineterminator="\n").writerows(rows)
        return plain.getvalue().encode()

    def _check(self, place: Any, row: list[str]) -> None:
        """Refuse a row whose values may have been shifted into the wrong columns."""
        if len(row) in (self.width, self.named) or is_blank(row) or self.header.has(row):
            return
        if len(row) == 1:  # a note, or an identifier with nothing recorded, shifts nothing
            if all(row[0].count(mark) != self.width - 1 for mark in _SEPARATORS):
                return
        elif len(row) > self.named and self.may_pad and is_blank(row[self.width :]):
            return
        line, _ = next(islice(self.text.records(self.body, self.first), place, None))
        cause = "an unquoted separator in a value" if len(row) > self.width else "a lost cell"
        if place == 0 and len(row) == self.width + 1:
            cause += ". If the rows start with R's row names, give those a heading"
        fields = "fields" if len(row) > 1 else "field"
        raise ValueError(
            f"Line {line:,} of {self.text.name} has {len(row)} {fields}, but the header has "
            f"{self.width}: {self.text.quoted(row)}. Its values may be in the wrong columns; look "
            f"for {cause}."
        )
