"""Excel and OpenDocument workbooks."""

import io
import struct
import zipfile
import zlib
from collections.abc import Callable, Sequence
from typing import Any
from xml.etree.ElementTree import ParseError

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum
from xlrd import XLRDError
from xlrd.compdoc import CompDocError

from epitools.data._files.columns import assemble
from epitools.data._files.layout import SAMPLE, TOP, Header, footer, is_blank
from epitools.data._files.packed import check_size
from epitools.data._files.request import Request
from epitools.data._files.sheets import Cell, Facts, inspect
from epitools.data._values import fold, listing, quoted

MAX_CELLS = 10_000_000
"""A sheet is held whole, out to its farthest value. A larger one must be a tenth full."""
_NEAR = 100
"""Up to here an empty column is kept, since columns without names are called by their places."""


def read(content: bytes, name: str, request: Request) -> pd.DataFrame:
    """The table on one sheet."""
    damage = (zipfile.BadZipFile, zlib.error, RuntimeError, ParseError, LookupError, struct.error)
    try:
        archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(b"PK") else None
        if archive:
            check_size(sum(part.file_size for part in archive.infolist()), name)
        facts = inspect(content, archive)
        at_once = not archive or "content.xml" in archive.namelist()  # as xls and ods are opened
        if at_once and sum(x.rows * x.columns for x in facts.values()) > 2 * MAX_CELLS:
            for title, about in facts.items():
                _check_reach(about, title, name, "Delete the stray cell.")
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:

            def load(title: str) -> Any:
                advice = "Delete the stray cell, or choose another sheet with sheet=..."
                _check_reach(facts[title], title, name, advice)
                return book.get_sheet_by_name(title)

            sheets = book.sheet_names
            if request.sheet is None:
                page = _first_table(book, load, name, request)
            else:
                page = load(_named(sheets, name, request.sheet))
            about = facts[page.name]
            rows, columns = _grid(page, about.errors)
    except (CalamineError, XLRDError, CompDocError, *damage) as error:
        raise ValueError(
            f"{name} cannot be read as a workbook; it may be damaged or have a password ({error})."
        ) from error
    hint = (
        f"That is on sheet {quoted(page.name)}; choose among {_names(sheets)} with sheet=..."
        if len(sheets) > 1
        else ""
    )
    cells = pd.DataFrame()
    if not all(map(is_blank, rows[:TOP])):
        header = Header(rows[:SAMPLE], request)
        top = page.start[0]
        titles = dict(zip(columns, header.names, strict=True))
        _check_formulas([x for x in about.bare if x[0] >= top + header.end], titles, name, request)
        for (first, column), (last, _) in page.merged_cell_ranges or about.merged:
            if first >= top + header.end and column in titles:
                _fill_merged(rows[first - top : last - top + 1], columns.index(column))
        body = [row for row in rows[header.end :] if not is_blank(row)]
        if body := body[: len(body) - footer(reversed(body), len(columns))]:
            cells = header.data(pd.DataFrame(body, dtype=object))
    if not len(cells):
        raise ValueError(f"{name} has no rows of data. {hint}".rstrip())
    frame = assemble(header.names, cells, request)
    if hint:
        frame.attrs["epitools_hint"] = hint
    return frame


def _grid(
    page: Any, errors: Sequence[Cell] = (), most: int | None = None
) -> tuple[list[list[Any]], list[int]]:
    """The rows from the first that is filled, and the numbers of their columns in the sheet.

    The empty columns that lead to a far cell are left out.
    """
    rows: list[list[Any]] = page.to_python(nrows=most)
    top, left = page.start or (0, 0)
    for row, column in errors:
        if 0 <= row - top < len(rows) and 0 <= column - left < page.width:
            rows[row - top][column - left] = "#N/A"
    kept = [k for k in range(page.width) if k < _NEAR or any(row[k] != "" for row in rows)]
    if len(kept) < page.width:
        rows = [[row[k] for k in kept] for row in rows]
    return rows, [left + k for k in kept]


def _check_reach(about: Facts, title: str, name: str, advice: str) -> None:
    """Refuse a sheet with a value so far away that the empty cells could not be held."""
    if about.rows * about.columns > max(MAX_CELLS, 10 * about.filled):
        raise ValueError(
            f"Sheet {quoted(title)} of {name} reaches to row {about.rows:,} and column "
            f"{about.columns:,}, but has only {about.filled:,} values. {advice}"
        )


def _names(sheets: list[str]) -> str:
    return listing(map(quoted, sheets), len(sheets))


def _named(sheets: list[str], name: str, sheet: object) -> str:
    for k, title in enumerate(sheets):
        if fold(title) == fold(sheet) if isinstance(sheet, str) else k == sheet:
            return title
    raise ValueError(f"sheet={sheet!r} is not in {name}, whose sheets are {_names(sheets)}.")


def _first_table(book: Any, load: Callable[[str], Any], name: str, request: Request) -> Any:
    """The first visible sheet with the table asked for, if no other could be mistaken for it."""
    headers = {}
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            page = load(about.name)
            rows = _grid(page, most=SAMPLE)[0] if min(page.width, page.height) > 1 else []
            if not all(map(is_blank, rows[:TOP])):
                headers[page] = set(map(fold, Header(rows, request).names)) - {""}
    fitting = [page for page, names in headers.items() if request.is_in([*names])]
    first, *others = fitting or [*headers] or [load(book.sheet_names[0])]
    for page in others:
        if fitting or len(headers[page] & headers[first]) >= 2:
            raise ValueError(
                f"Sheets {quoted(first.name)} and {quoted(page.name)} of {name} have columns in "
                f"common. Choose among {_names(book.sheet_names)} with sheet=..."
            )
    return first


def _check_formulas(bare: list[Cell], titles: dict[int, Any], name: str, request: Request) -> None:
    """Refuse formulas without results, in the columns that are used."""
    for row, column in bare:
        if (title := titles.get(column)) and request.wants(title):
            raise ValueError(
                f"Column {quoted(title)} of {name} holds formulas that were never calculated, the "
                f"first in row {row + 1}. Open the file in a spreadsheet program, recalculate it "
                "and save it."
            )


def _fill_merged(rows: list[list[Any]], column: int) -> None:
    """Give a cell that is merged down over several rows of data to each of them."""
    for row in rows:
        if not is_blank(row):
            row[column] = rows[0][column]
