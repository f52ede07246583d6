"""Puts what has been fitted into the placeholders of a PowerPoint file."""

import io
import re
from copy import deepcopy
from dataclasses import replace
from datetime import UTC, datetime
from itertools import groupby
from typing import Any

from lxml import etree
from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml.ns import qn
from pptx.util import Pt

from epitools.book.slides import _maths, _measuring, _omml, _theme
from epitools.book.slides._blocks import Figure, Formula, Paragraph
from epitools.book.slides._fitting import Box, Grid, Page, within
from epitools.book.slides._text import Text, plain

_COMPATIBILITY = "http://schemas.openxmlformats.org/markup-compatibility/2006"
_OFFICE_2010 = "http://schemas.microsoft.com/office/drawing/2010/main"
_POWERPOINT_2010 = "http://schemas.microsoft.com/office/powerpoint/2010/main"
_NUMBERING = {"number": "arabicPeriod", "letter": "alphaUcPeriod"}
_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_FIGURES = re.compile(r"[-−–+<>≤≥(]? ?[\d∞.](?!.*[a-z]{3}).{0,30}$|[–—]$")


def _legal(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)


def _write(paragraph: Any, text: Text, size: float | None = None) -> None:
    for style, spans in groupby(text, lambda span: replace(span, text="", maths=False)):
        run = paragraph.add_run()
        run.text = _legal(plain(tuple(spans)))
        run.font.bold, run.font.italic = style.bold or None, style.italic or None
        run.font.size = Pt(size) if size else None
        if style.script:
            run.font._rPr.set("baseline", "30000" if style.script > 0 else "-25000")
        if style.code:
            run.font.name = "Courier New"
        if style.colour:
            run.font.color.rgb = RGBColor.from_string(style.colour)
        if style.link:
            run.hyperlink.address = style.link


def _inherited_size(shape: Any, layout: Any) -> float:
    index = shape.placeholder_format.idx
    own = layout.placeholders.get(idx=index).element.xpath(".//a:lvl1pPr/a:defRPr/@sz")
    return int(own[0]) / 100 if own else _theme.BODY_SIZE if index else _theme.TITLE_SIZE


def _fill(shape: Any, paragraphs: list[Paragraph], size: float, layout: Any) -> None:
    """Whatever the layout already says is left to it, so that a new theme can change it."""
    frame, index = shape.text_frame, shape.placeholder_format.idx
    bulleted = not layout.placeholders.get(idx=index).element.xpath(".//a:buNone")
    starts: dict[int, int] = {}  # The first number of the list that is under way at each level.
    for position, item in enumerate(paragraphs):
        paragraph = frame.add_paragraph() if position else frame.paragraphs[0]
        usual = _theme.BODY_SIZE if item.level else _inherited_size(shape, layout)
        _write(paragraph, item.text, None if size == usual else size)
        paragraph.level = item.level
        settings = paragraph._p.get_or_add_pPr()
        starts = {level: x for level, x in starts.items() if level <= item.level}
        if item.marker not in _NUMBERING or item.number == 1:
            starts.pop(item.level, None)
        if index == 0 or (item.marker == "bullet" and bulleted):
            continue
        settings.set("marL", str(Pt(_measuring.margin(item))))
        settings.set("indent", str(-Pt(_measuring.INDENT) if item.marker else 0))
        if item.marker in _NUMBERING:
            start = str(starts.setdefault(item.level, item.number))
            etree.SubElement(settings, qn("a:buFont"), typeface="+mj-lt")
            kind = _NUMBERING[item.marker]
            etree.SubElement(settings, qn("a:buAutoNum"), type=kind, startAt=start)
        elif item.marker:
            etree.SubElement(settings, qn("a:buChar"), char="•")
        else:
            etree.SubElement(settings, qn("a:buNone"))


def _take_place(new: Any, placeholder: Any, description: str) -> None:
    """Make a picture or a table the content of a placeholder, as PowerPoint does."""
    new.element.xpath("./*/p:nvPr")[0].insert(0, deepcopy(placeholder.element.ph))
    new.element.xpath("./*/p:cNvPr")[0].set("descr", _legal(description))
    placeholder.element.getparent().replace(placeholder.element, new.element)


def _table(slide: Any, placeholder: Any, box: Box, grid: Grid) -> None:
    rows, headers = grid.table.rows, grid.table.headers
    shape = slide.shapes.add_table(len(rows), len(grid.columns), *box.area.emu())
    table = shape.table
    table.first_row = headers > 0
    for row, height in zip(table.rows, grid.rows, strict=True):
        row.height = Pt(height)
    for left, width in enumerate(grid.columns):
        table.columns[left].width = Pt(width)
        entries = [plain(row[left]) for row in rows[headers:] if row[left]]
        numeric = left and sum(bool(_FIGURES.match(x)) for x in entries) > len(entries) / 2
        for top, row in enumerate(rows):
            cell = table.cell(top, left)
            cell.margin_left = cell.margin_right = Pt(_measuring.CELL_SIDE)
            cell.margin_top = cell.margin_bottom = Pt(_measuring.CELL_TOP)
            cell.vertical_anchor = MSO_ANCHOR.MIDDLE
            paragraph = cell.text_frame.paragraphs[0]
            paragraph.alignment = PP_ALIGN.RIGHT if numeric else PP_ALIGN.LEFT
            _write(paragraph, row[left], box.size)
            paragraph._p.get_or_add_endParaRPr().sz = round(100 * box.size)
    names = ", ".join(filter(None, map(plain, rows[0])))
    _take_place(shape, placeholder, plain(grid.table.caption) or f"A table of {names}")


def _equation(slide: Any, placeholder: Any, box: Box, formula: Formula) -> None:
    """An equation for programs that can edit it, and its picture for those that cannot."""
    picture, words = _maths.picture(formula.latex), _maths.words(formula.latex)
    height = picture.height * box.size / _maths.SIZE
    line = box.area._replace(top=box.area.top + (box.area.height - height) / 2, height=height)
    area = within(line, picture.width, picture.height)
    fallback = slide.shapes.add_picture(io.BytesIO(picture.png()), *area.emu()).element
    _theme.place(placeholder, box.area)
    _fill(placeholder, [Paragraph(())], box.size, slide.slide_layout)
    placeholder.text_frame.vertical_anchor = MSO_ANCHOR.MIDDLE
    paragraph = placeholder.text_frame.paragraphs[0]._p
    holder = etree.SubElement(paragraph, f"{{{_OFFICE_2010}}}m", nsmap={"a14": _OFFICE_2010})
    holder.append(_omml.equation(formula.latex, box.size))
    paragraph.get_or_add_endParaRPr().sz = round(100 * box.size)
    for element in (placeholder.element, fallback):
        names = {"id": str(placeholder.shape_id), "name": "Equation", "descr": _legal(words)}
        element.xpath("./*/p:cNvPr")[0].attrib.update(names)
    both = etree.Element(f"{{{_COMPATIBILITY}}}AlternateContent", nsmap={"mc": _COMPATIBILITY})
    placeholder.element.addprevious(both)
    # Given "a14" alone, LibreOffice would draw the equation itself, stretched and with errors.
    needs = {"a14": _OFFICE_2010, "p14": _POWERPOINT_2010}
    choice = etree.SubElement(both, f"{{{_COMPATIBILITY}}}Choice", Requires="a14 p14", nsmap=needs)
    choice.append(placeholder.element)
    etree.SubElement(both, f"{{{_COMPATIBILITY}}}Fallback").append(fallback)


def _footer(slide: Any, words: str) -> None:
    for index in (_theme.FOOTER, _theme.SLIDE_NUMBER):
        copy = deepcopy(slide.slide_layout.placeholders.get(idx=index).element)
        copy.nvSpPr.cNvPr.set("id", str(1 + max(map(int, slide.element.xpath("//p:cNvPr/@id")))))
        slide.shapes._spTree.insert_element_before(copy, "p:extLst")
    slide.placeholders[_theme.FOOTER].text = _legal(words)


def _slide(deck: Any, page: Page) -> Any:
    layout = deck.slide_layouts.get_by_name(page.layout)
    slide = deck.slides.add_slide(layout)
    unused = {shape.placeholder_format.idx: shape for shape in slide.placeholders}
    for box in (box for box in page.boxes if box.content):
        shape, content = unused.pop(box.placeholder), box.content
        # A screen reader takes the shapes in the order of the file.
        slide.shapes._spTree.insert_element_before(shape.element, "p:extLst")
        if isinstance(content, Grid):
            _table(slide, shape, box, content)
        elif isinstance(content, Formula):
            _equation(slide, shape, box, content)
        elif isinstance(content, Figure):
            picture = slide.shapes.add_picture(io.BytesIO(content.png), *box.area.emu())
            _take_place(picture, shape, content.alt)
        else:
            if [shape.left, shape.top, shape.width, shape.height] != box.area.emu():
                _theme.place(shape, box.area)
            _fill(shape, content, box.size, layout)
    for shape in unused.values():
        shape.element.getparent().remove(shape.element)
    for position, text in enumerate(page.notes):
        frame = slide.notes_slide.notes_text_frame
        _write(frame.add_paragraph() if position else frame.paragraphs[0], text)
    return slide


def _list_notes_master(deck: Any) -> None:
    """python-pptx adds the notes' master to the file, but not to the list that Keynote reads."""
    relation = deck.part.relate_to(deck.part.notes_master_part, RELATIONSHIP_TYPE.NOTES_MASTER)
    masters = etree.Element(qn("p:notesMasterIdLst"))
    etree.SubElement(masters, qn("p:notesMasterId"), {qn("r:id"): relation})
    deck.element.sldMasterIdLst.addnext(masters)


def file(pages: list[Page], title: str, author: str, footer: str) -> bytes:
    deck = _theme.empty()
    for position, page in enumerate(pages):
        slide = _slide(deck, page)
        if position:
            _footer(slide, footer if len(footer) < 90 else f"{footer[:89]}…")
    _list_notes_master(deck)
    about = deck.core_properties
    about.title, about.author = _legal(title)[:255], _legal(author)[:255]
    about.last_modified_by = about.comments = ""
    about.created = about.modified = datetime.now(UTC)
    contents = io.BytesIO()
    deck.save(contents)
    return contents.getvalue()
