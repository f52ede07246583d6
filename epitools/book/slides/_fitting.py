"""Gives each thing its place and its type size, and carries what does not fit to another slide."""

import io
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby, product, zip_longest
from typing import NamedTuple

from PIL import Image

from epitools.book.slides import _maths, _measuring, _theme
from epitools.book.slides._blocks import Figure, Formula, Paragraph, Slide, Table
from epitools.book.slides._measuring import GAP, LEADING, height, line_starts
from epitools.book.slides._text import Text, cut, plain, stripped, styled, written
from epitools.book.slides._theme import ABOVE, BELOW, BODY, MAIN, SECOND, SMALL_SIZE, Area

_TEXT_SIZES = (24, 22, 20)
_TABLE_SIZES = (22, 20, 18)
_LEAST = 16
"""The size of a table that is too wide for any other."""
_KEY_SIZE = 14
_SPACE = 12
_CAMBRIA = 1.15
"""The most by which Office's equations are taken to be larger than their pictures."""


class Grid(NamedTuple):
    table: Table
    columns: list[float]
    rows: list[float]


class Box(NamedTuple):
    placeholder: int
    area: Area
    content: list[Paragraph] | Grid | Figure | Formula
    size: float = 0


@dataclass
class Page:
    layout: str
    boxes: list[Box]
    notes: list[Text] = field(default_factory=list)


def _pieces(text: Text, size: float, room: float, lines: int) -> list[Text]:
    """The text in pieces of at most this many lines."""
    starts = line_starts(text, size, room)[:: max(lines, 1)]
    return [cut(text, start, end) for start, end in zip_longest(starts, starts[1:])]


def _filled(paragraphs: list[Paragraph], size: float, area: Area) -> list[list[Paragraph]]:
    """Fill one slide after another.

    A point stays with those beneath it, and a lead with its first step, if they fit on one.
    """
    groups: list[list[Paragraph]] = []
    for paragraph in paragraphs:
        first_step = paragraph.marker == "number" and paragraph.number == 1
        if groups and (paragraph.level or first_step):
            groups[-1].append(paragraph)
        else:
            groups.append([paragraph])
    pages: list[list[Paragraph]] = [[]]
    for group in groups:
        parts = [group]
        if height(group, size, area.width) > area.height:
            lines = int((area.height / size - GAP) / LEADING)
            parts = [
                [replace(x, text=piece, marker="" if later else x.marker)]
                for x in group
                for later, piece in enumerate(
                    _pieces(x.text, size, area.width - _measuring.margin(x), lines)
                )
            ]
        for part in parts:
            if height(pages[-1] + part, size, area.width) > area.height:
                pages.append([])
            pages[-1] += part
    return [page for page in pages if page] or [[]]


def _spread(
    paragraphs: list[Paragraph], area: Area, index: int, sizes: tuple[int, ...] = _TEXT_SIZES
) -> list[Box]:
    """Text in the largest type that needs the fewest slides, shared evenly between them."""
    if any(span.code and "  " in span.text for x in paragraphs for span in x.text):
        widest = max(_measuring.width(x.text, 1) for x in paragraphs if x.text[0].code)
        sizes = (max(min(sizes[-1], int((area.width - 40) / widest)), _LEAST),)
    size = min(sizes, key=lambda x: len(_filled(paragraphs, x, area)))
    pages = _filled(paragraphs, size, area)
    for share in (0.9, 0.8, 0.7, 0.6) if len(pages) > 1 else ():
        evener = _filled(paragraphs, size, area._replace(height=share * area.height))
        if len(evener) == len(pages) and sum(map(len, evener)) == len(paragraphs):
            pages = evener
    return [Box(index, area, page, size) for page in pages]


def _text_pages(paragraphs: list[Paragraph]) -> list[Page]:
    return [Page(_theme.TEXT, [x]) for x in _spread(paragraphs, BODY, MAIN)] if paragraphs else []


def _small(paragraphs: list[Paragraph]) -> float:
    """The height that text takes above or below an exhibit, with the space between them."""
    return height(paragraphs, SMALL_SIZE, BODY.width) + _SPACE if paragraphs else 0


def _stacked(above: list[Paragraph], main: Box, below: list[Paragraph]) -> Page:
    spare = BODY.height - _small(above) - main.area.height - _small(below)
    space = min(spare / 3, 20)
    top = BODY.top + _small(above) + space
    boxes = [main._replace(area=main.area._replace(top=top))]
    if above:
        boxes.insert(0, Box(ABOVE, BODY._replace(height=_small(above) - _SPACE), above, SMALL_SIZE))
    if below:
        start = top + main.area.height + _SPACE + space
        area = BODY._replace(top=start, height=BODY.top + BODY.height - start)
        boxes.append(Box(BELOW, area, below, SMALL_SIZE))
    return Page(_theme.STACKED, boxes)


def _paragraphs(*texts: Text) -> list[Paragraph]:
    return [Paragraph(text) for text in texts if text]


def _breaks(body: list[Paragraph]) -> list[int]:
    """Where a body may be broken, from the last place: never in a list, or after its lead."""
    between = [k for k, x in enumerate(body) if not (x.marker or x.level)]
    return [len(body), *reversed(between)]


def _grid(table: Table, size: float) -> Box:
    columns = _measuring.columns(table, size, BODY.width)
    rows = [_measuring.row_height(row, columns, size) for row in table.rows]
    area = Area((_theme.WIDTH - sum(columns)) / 2, 0, sum(columns), sum(rows))
    return Box(MAIN, area, Grid(table, columns, rows), size)


def _is_narrow(table: Table, size: float) -> bool:
    columns = zip(*table.rows, strict=True)
    return sum(_measuring.narrowest(list(column), size) for column in columns) <= BODY.width


def _side_by_side(table: Table) -> Iterator[Table]:
    """A table in parts that are narrow enough, each of which starts with its first column."""
    start, count = 1, len(table.rows[0])
    while True:
        parts = [
            replace(table, rows=[[row[0], *row[start:end]] for row in table.rows])
            for end in range(count, start, -1)
        ] or [table]
        whole = start == 1 and _is_narrow(parts[0], _LEAST)
        fitting = (x for x in parts if whole or _is_narrow(x, _TABLE_SIZES[-1]))
        part = next(fitting, parts[-1])
        yield part
        start += len(part.rows[0]) - 1
        if start >= count:
            return


def _one_under_another(table: Table, size: float, room: float) -> Iterator[Box]:
    """A table in parts that are short enough, each under the headers, and of about one length."""
    whole = _grid(table, size)
    columns = _measuring.columns(table, size, BODY.width)

    def tall(rows: list[list[Text]]) -> float:
        return sum(_measuring.row_height(row, columns, size) for row in rows)

    count = table.headers if tall(table.rows[: table.headers]) < room / 2 else 0
    head, rows = table.rows[:count], list[list[Text]]()
    free = room - tall(head)
    lines = int((free - 2 * _measuring.CELL_TOP) / (size * LEADING))
    for row in table.rows[count:]:  # A row that is taller than a slide becomes several.
        cells = zip(row, columns, strict=True)
        pieces = (_pieces(x, size, wide - 2 * _measuring.CELL_SIDE, lines) for x, wide in cells)
        rows += map(list, zip_longest(*pieces, fillvalue=()))
    even, parts = tall(rows) / (tall(rows) // free + 1), [list[list[Text]]()]
    for row in rows:
        if parts[-1] and (tall([*parts[-1], row]) > free or tall(parts[-1]) >= even):
            parts.append([])
        parts[-1].append(row)
    for part in parts:
        heights = [tall([row]) for row in head + part]
        grid = Grid(replace(table, rows=head + part, headers=count), columns, heights)
        yield whole._replace(area=whole.area._replace(height=sum(heights)), content=grid)


def _table_pages(slide: Slide, table: Table) -> list[Page]:
    rows = [
        [styled(x, bold=True) if top < table.headers else x for x in row]
        for top, row in enumerate(table.rows)
    ]
    table, caption = replace(table, rows=rows), _paragraphs(styled(table.caption, bold=True))
    sizes = [x for x in _TABLE_SIZES if _is_narrow(table, x)] or [_LEAST]
    boxes = [_grid(table, size) for size in sizes if _is_narrow(table, size)]
    # The results that were shown with the table matter more than its lead, and its lead more
    # than the rest of the body.
    led, results = _paragraphs(slide.lead) + caption, len(table.below)
    choices = [(led, count) for count in _breaks(slide.body) if count >= results]
    choices += [(caption, count) for count in range(results, -1, -1)]
    for (above, count), box in product(choices, boxes):
        if _small(above) + box.area.height + _small(slide.body[:count]) <= BODY.height:
            before = _text_pages([] if above is led else _paragraphs(slide.lead))
            rest = _text_pages(slide.body[count:])
            return [*before, _stacked(above, box, slide.body[:count]), *rest]
    pages = []
    if _small(led) <= BODY.height / 4:
        caption = led
    elif _small(caption) > BODY.height / 3:
        pages, caption = _text_pages(caption), []
    for part in _side_by_side(table):
        size = _TABLE_SIZES[-1] if _is_narrow(part, _TABLE_SIZES[-1]) else _LEAST
        for box in _one_under_another(part, size, BODY.height - _small(caption)):
            pages.append(_stacked(caption, box, []))
    return pages + _text_pages(slide.body)


def _formula_pages(slide: Slide, formula: Formula) -> list[Page]:
    picture = _maths.picture(formula.latex)
    above, before = _paragraphs(slide.lead), []
    least = min(picture.height * _CAMBRIA * SMALL_SIZE / _maths.SIZE, BODY.height)
    if _small(above) + least > BODY.height:
        above, before = [], _text_pages(above)
    starts = (slide.body[:count] for count in _breaks(slide.body))
    below = next((x for x in starts if _small(above) + least + _small(x) <= BODY.height), [])
    after = _text_pages(slide.body[len(below) :])
    room = BODY.height - _small(above) - _small(below)
    scale = min(BODY.width / picture.width, room / picture.height) / _CAMBRIA
    size = max(min(int(scale * _maths.SIZE), 32), 1)
    area = BODY._replace(height=picture.height * _CAMBRIA * size / _maths.SIZE)
    return [*before, _stacked(above, Box(MAIN, area, formula, size), below), *after]


def within(area: Area, width: float, height: float) -> Area:
    """The largest part of an area that has these proportions, at its centre."""
    scale = min(area.width / width, area.height / height)
    left, top = (area.width - scale * width) / 2, (area.height - scale * height) / 2
    return Area(area.left + left, area.top + top, scale * width, scale * height)


def _picture(figure: Figure, area: Area) -> Box:
    return Box(MAIN, within(area, *Image.open(io.BytesIO(figure.png)).size), figure)


def _figure_pages(slide: Slide, figure: Figure) -> list[Page]:
    if not slide.body:
        return [Page(_theme.TEXT, [_picture(figure, BODY)])]
    captions = _spread(slide.body, _theme.RIGHT, SECOND, (SMALL_SIZE,))
    return [Page(_theme.CAPTIONED, [_picture(figure, _theme.LEFT), x]) for x in captions]


def _explorer_pages(slide: Slide, figure: Figure) -> list[Page]:
    """Each slide has the picture, its key and the link, and as many things to try as will fit."""

    def foot(index: int, text: Text, area: Area, size: float) -> tuple[Box, Area]:
        tall = height(_paragraphs(text), size, area.width)
        bottom = area._replace(top=area.top + area.height - tall, height=tall)
        rest = area._replace(height=area.height - tall - _SPACE)
        return Box(index, bottom, _paragraphs(text), size), rest

    key, left = foot(BELOW, figure.caption, _theme.HALVES[0], _KEY_SIZE)
    link, right = foot(ABOVE, slide.link, _theme.HALVES[1], SMALL_SIZE)
    tasks = _spread(slide.body, right, SECOND)
    return [Page(_theme.PAIR, [_picture(figure, left), key, x, link]) for x in tasks]


def _answer_pages(slide: Slide) -> list[Page]:
    """An answer, under its question if both fit."""
    above = _paragraphs(slide.lead)
    area = BODY._replace(top=BODY.top + _small(above), height=BODY.height - _small(above))
    first, *more = _spread(slide.body, area, MAIN)
    return _text_pages(slide.body) if more else [_stacked(above, first, [])]


def title(text: Text, area: Area, size: int, suffix: str = "") -> Box:
    """A title in the largest type that fits, and cut short if even the smallest does not."""
    text, end = styled(text, link=""), len(plain(text))
    while True:
        shown = (*stripped(cut(text, 0, end)), *written("…" * (end < len(plain(text))) + suffix))
        for each in range(size, 23, -2):
            lines = len(line_starts(styled(shown, bold=True), each, area.width))
            if lines * each * LEADING <= area.height:
                return Box(0, area, [Paragraph(shown)], each)
        end -= 10


def _pages(slide: Slide) -> list[Page]:
    exhibit = slide.exhibit
    if isinstance(exhibit, Table):
        made = _table_pages(slide, exhibit)
    elif isinstance(exhibit, Formula):
        made = _formula_pages(slide, exhibit)
    elif isinstance(exhibit, Figure):
        made = (_explorer_pages if slide.link else _figure_pages)(slide, exhibit)
    elif slide.lead:
        made = _answer_pages(slide)
    else:
        made = _text_pages(slide.body + _paragraphs(slide.link)) or [Page("Title Only", [])]
    return [replace(page, notes=slide.notes) for page in made]


def pages(slides: list[Slide]) -> Iterator[Page]:
    """The slides under their titles. Those in a row that share one say "2 of 5" after it."""
    for name, run in groupby(slides, lambda slide: slide.title):
        made = [page for slide in run for page in _pages(slide)]
        for place, page in enumerate(made, 1):
            marks = [f"{place} of {len(made)}"] if len(made) > 1 else []
            formulas = (x.content for x in page.boxes if isinstance(x.content, Formula))
            marks += [f"equation {x.number.strip('()')}" for x in formulas if x.number]
            suffix = " " + f"({', '.join(marks)})".replace(" ", "\xa0") if marks else ""
            page.boxes.insert(0, title(name, _theme.TITLE, _theme.TITLE_SIZE, suffix))
            yield page


def cover(heading: Text, subtitle: list[Text]) -> Page:
    lines = _spread(_paragraphs(*subtitle), _theme.COVER_SUBTITLE, MAIN)[0]
    return Page(_theme.COVER, [title(heading, _theme.COVER_TITLE, _theme.COVER_SIZE), lines])
