"""How much room text and tables take, in points. The estimates err on the large side."""

import math
import re
import unicodedata
from functools import cache
from pathlib import Path

import matplotlib as mpl
from PIL import ImageFont

from epitools.book.slides._blocks import Paragraph, Table
from epitools.book.slides._text import Span, Text, cut, plain

LEADING = 1.2
GAP = 0.45
"""The space before a paragraph, as a share of its type size."""
INDENT = 36
CELL_SIDE, CELL_TOP = 9, 4
# The slides are in Arial, which may not be on this machine. Matplotlib's own font always is, and
# ordinary text is 12 to 15% wider in that.
_NARROWER = 0.92


@cache
def _font(bold: bool) -> ImageFont.FreeTypeFont:
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return ImageFont.truetype(Path(mpl.get_data_path(), "fonts", "ttf", name), 100)


@cache
def _ems(character: str, bold: bool) -> float:
    if unicodedata.east_asian_width(character) in "WF":
        return 1
    ems = _font(bold).getlength(character) / 100
    return ems if character.isupper() else ems * _NARROWER


def _widths(span: Span, size: float) -> list[float]:
    size *= 0.7 if span.script else 1
    return [size * (0.61 if span.code else _ems(x, span.bold)) for x in span.text]


def width(text: Text, size: float) -> float:
    return sum(sum(_widths(span, size)) for span in text)


def line_starts(text: Text, size: float, room: float) -> list[int]:
    """Where each line starts, when the text is wrapped. A word that is too long is broken."""
    widths = [x for span in text for x in _widths(span, size)]
    starts, used = [0], 0.0
    for word in re.finditer(r"([^ ]+) *| +", plain(text)):
        if used and used + sum(widths[word.start() : word.end(1)]) > room:
            starts.append(word.start())
            used = 0
        for position in range(*word.span()):
            if used and position < word.end(1) and used + widths[position] > room:
                starts.append(position)
                used = 0
            used += widths[position]
    return starts


def margin(paragraph: Paragraph) -> int:
    return INDENT * (paragraph.level + bool(paragraph.marker))


def height(paragraphs: list[Paragraph], size: float, room: float) -> float:
    lines = sum(len(line_starts(x.text, size, room - margin(x))) for x in paragraphs)
    return size * (LEADING * lines + GAP * len(paragraphs))


def row_height(row: list[Text], columns: list[float], size: float) -> float:
    cells = zip(row, columns, strict=True)
    lines = max(len(line_starts(x, size, room - 2 * CELL_SIDE)) for x, room in cells)
    return size * LEADING * lines + 2 * CELL_TOP


def narrowest(column: list[Text], size: float) -> float:
    """The width that breaks no word, and no short entry such as a confidence interval."""
    widths = [0.0]
    for cell in column:
        words = re.finditer(r"[^ ]+" if len(plain(cell)) > 16 else r".+", plain(cell))
        widths += [width(cut(cell, *word.span()), size) for word in words]
    return max(widths) + 2 * CELL_SIDE + 1


def columns(table: Table, size: float, room: float) -> list[float]:
    """The width of each column. Room that is short goes first to those that need the least."""
    cells = [list(column) for column in zip(*table.rows, strict=True)]
    least = [narrowest(column, size) for column in cells]
    most = [max(width(x, size) for x in column) + 2 * CELL_SIDE + 1 for column in cells]
    if sum(most) <= room:
        spare = min((room - sum(most)) / len(most), 2 * size)
        return [x + spare for x in most]
    if sum(least) >= room:
        return [x * room / sum(least) for x in least]
    wanted = [math.sqrt(high - low) for low, high in zip(least, most, strict=True)]
    share = (room - sum(least)) / sum(wanted)
    return [low + share * more for low, more in zip(least, wanted, strict=True)]
