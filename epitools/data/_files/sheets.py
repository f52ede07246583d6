"""What calamine does not tell of a sheet. Rows and columns are numbered from 0."""

import io
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias
from xml.etree import ElementTree
from zipfile import ZipFile

import xlrd

Cell: TypeAlias = tuple[int, int]

_FILLED = re.compile(rb'<(?:\w+:)?c\b[^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>(?!\s*</)')
_ERROR = re.compile(rb'<(?:\w+:)?c\b(?=[^>]*\bt="e")[^>]*?\br="([A-Z]{1,3})(\d+)"')
_FORMULA = re.compile(
    rb'<c\b(?=[^>]*?\br="([A-Z]{1,3})(\d+)")([^>]*)>\s*<f\b[^>]*(?:/>|>[^<]*</f>)\s*(?:<v>([^<]*))?'
)
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ROW, _VALUES, _ERRORS, _SHEET, _MERGE = 0, range(2, 12), (3, 11), 156, 176
"""The types of record in an xlsb file."""


@dataclass
class Facts:
    """How many cells are ``filled`` and how far they reach, and which need special treatment.

    ``bare`` are formulas that were never calculated. Calamine gives ``errors`` as empty cells.
    """

    filled: int = 0
    rows: int = 0
    columns: int = 0
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)
    bare: list[Cell] = field(default_factory=list)
    errors: list[Cell] = field(default_factory=list)

    def add(self, row: int, column: int) -> None:
        self.filled += 1
        self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)


def inspect(content: bytes, archive: ZipFile | None) -> dict[str, Facts]:
    """The facts about each sheet of a workbook, by its name."""
    if archive is None:
        return dict(_xls(content))
    if "content.xml" in archive.namelist():
        return dict(_open_document(archive.read("content.xml")))
    return dict((_xlsb if "xl/workbook.bin" in archive.namelist() else _xlsx)(archive))


def _xls(content: bytes) -> Iterator[tuple[str, Facts]]:
    book = xlrd.open_workbook(file_contents=content, ragged_rows=True, logfile=io.StringIO())
    for page in book.sheets():
        facts = Facts()
        for row in range(page.nrows):
            for column, kind in enumerate(page.row_types(row)):
                if kind != xlrd.XL_CELL_EMPTY:
                    facts.add(row, column)
                if kind == xlrd.XL_CELL_ERROR:
                    facts.errors.append((row, column))
        yield page.name, facts


def _xlsx(archive: ZipFile) -> Iterator[tuple[str, Facts]]:
    book = archive.read("xl/workbook.xml")
    # Some libraries write no value. Others write 0, and ask Excel to calculate when it opens.
    pending = re.search(rb'fullCalcOnLoad="(?:1|true)"', book)
    for sheet in ElementTree.fromstring(book).findall("{*}sheets/{*}sheet"):
        xml = _linked(archive, "xml", next(x for k, x in sheet.items() if k.endswith("}id")))
        cells, formulas = _FILLED.findall(xml), _FORMULA.findall(xml) if b"<f" in xml else []
        errors = _ERROR.findall(xml) if b't="e"' in xml else []
        varied = {letters for letters, _, _, value in formulas if value != b"0"}
        yield (
            sheet.attrib["name"],
            Facts(
                filled=len(cells),
                rows=max((int(row) for _, row in cells), default=0),
                columns=max(map(_column, {letters for letters, _ in cells}), default=0) + 1,
                bare=[
                    (int(row) - 1, _column(letters))
                    for letters, row, kind, value in formulas
                    if (pending and letters not in varied) or not (value or b't="str"' in kind)
                ],
                errors=[(int(row) - 1, _column(letters)) for letters, row in errors],
            ),
        )


def _column(letters: bytes) -> int:
    return sum(26**k * (x - 64) for k, x in enumerate(letters[::-1])) - 1


def _linked(archive: ZipFile, suffix: str, link: str) -> bytes:
    links = ElementTree.fromstring(archive.read(f"xl/_rels/workbook.{suffix}.rels"))
    target = next((x.attrib["Target"] for x in links if x.get("Id") == link), None)
    return archive.read(target[1:] if target.startswith("/") else f"xl/{target}") if target else b""


def _xlsb(archive: ZipFile) -> Iterator[tuple[str, Facts]]:
    for about in (x for kind, x in _records(archive.read("xl/workbook.bin")) if kind == _SHEET):
        end = 12 + 2 * int.from_bytes(about[8:12], "little")
        link, name = about[12:end].decode("utf-16-le"), about[end + 4 :].decode("utf-16-le")
        facts, row = Facts(), 0
        for kind, record in _records(_linked(archive, "bin", link)):
            place = int.from_bytes(record[:4], "little")
            if kind == _ROW:
                row = place
            elif kind == _MERGE:
                top, bottom, left, right = struct.unpack("<4I", record)
                facts.merged.append(((top, left), (bottom, right)))
            elif kind in _VALUES:
                facts.add(row, place)
                facts.errors += [(row, place)] if kind in _ERRORS else []
        yield name, facts


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    """The records of an xlsb part. Type and length are written seven bits to a byte."""
    at = 0
    while at < len(part):
        head = [0, 0]
        for k in (0, 1):
            for shift in (0, 7, 14, 21):
                head[k] |= (part[at] & 127) << shift
                at += 1
                if part[at - 1] < 128:
                    break
        yield head[0], part[at : at + head[1]]
        at += head[1]


def _open_document(xml: bytes) -> Iterator[tuple[str, Facts]]:
    def number(element: ElementTree.Element, what: str) -> int:
        return int(element.get(f"{_TABLE}number-{what}", 1))

    facts, top = Facts(), 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag == f"{_TABLE}table":
            yield element.attrib[f"{_TABLE}name"], facts
            facts, top = Facts(), 0
        elif element.tag == f"{_TABLE}table-row":
            rows, right = range(top, top := top + number(element, "rows-repeated")), 0
            for cell in element:
                columns = range(right, right := right + number(cell, "columns-repeated"))
                types = [x for name, x in cell.items() if name.endswith("}value-type")]
                if types or len(cell):
                    facts.add(rows[-1], columns[-1])
                    if (span := number(cell, "rows-spanned")) > 1:
                        facts.merged += [
                            ((rows[0], k), (rows[0] + span - 1, k)) for k in columns[: 2**14]
                        ]
                    if "error" in types:
                        facts.errors += [(j, k) for j in rows[: 2**10] for k in columns[: 2**10]]
                elif f"{_TABLE}formula" in cell.attrib:
                    facts.bare.append((rows[0], columns[0]))
            element.clear()
