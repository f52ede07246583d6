"""A document as a Word file. It uses Word's own styles, so that a template restyles it."""

import io
from collections import Counter
from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Mm, Pt, RGBColor

from epitools.summary._save.document import (
    Bullets,
    Document,
    Heading,
    Paragraph,
    Picture,
    Tabular,
)
from epitools.summary._save.text import fit, stretches

_WIDTH, _HEIGHT = 6.5, 8.3
"""The room for a table or a picture, in inches, on A4 or on US Letter."""
_PADDING = 0.05
"""On each side of a cell's text, in inches."""
_INDENT = 0.12
_CELLS, _SMALL_CELLS = "Table Text", "Table Text Small"


def written(document: Document) -> bytes:
    file = _blank(document.title)
    _write(file.add_paragraph(style="Title"), document.title)
    for text in document.subtitles:
        _write(file.add_paragraph(style="Subtitle"), text)
    seen: Counter[type] = Counter()
    for block in document.blocks:
        seen[type(block)] += 1
        match block:
            case Heading(text):
                _write(file.add_paragraph(style="Heading 1"), text)
            case Paragraph(text):
                _write(file.add_paragraph(), text)
            case Bullets(items):
                for text in items:
                    _write(file.add_paragraph(style="List Bullet"), text)
            case Tabular():
                caption = _caption(file, "Table", seen[Tabular], block.caption)
                caption.paragraph_format.keep_with_next = True
                _table(file, block)
            case Picture():
                _picture(file, block)
                _caption(file, "Figure", seen[Picture], block.caption)
    contents = io.BytesIO()
    file.save(contents)
    return contents.getvalue()


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): x for name, x in attributes.items()})


def _blank(title: str) -> Any:
    file: Any = docx.Document()
    about = file.core_properties
    about.title, about.author, about.comments, about.language = fit(title)[:255], "", "", "en-GB"
    about.created = about.modified = datetime.now(UTC)
    [page] = file.sections
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = (page.page_width - Inches(_WIDTH)) // 2
    file.styles["Title"].font.size = Pt(20)
    file.styles["Subtitle"].paragraph_format.space_after = Pt(2)
    file.styles["Subtitle"].font.color.rgb = RGBColor(0x44, 0x44, 0x44)
    caption = file.styles["Caption"]
    caption.font.size, caption.font.color.rgb = Pt(10), RGBColor(0, 0, 0)
    caption.paragraph_format.space_before, caption.paragraph_format.space_after = Pt(14), Pt(4)
    # The columns' widths are worked out for this face, which every system has, or has a twin of.
    file.styles["Normal"].font.name, file.styles["Normal"].font.size = "Arial", Pt(10)
    for name, size in ((_CELLS, 9), (_SMALL_CELLS, 7.5)):
        cells = file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        cells.base_style, cells.font.size = file.styles["Normal"], Pt(size)
        cells.paragraph_format.space_before = cells.paragraph_format.space_after = Pt(1.5)
        cells.paragraph_format.line_spacing = 1
    for setting in file.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":  # or Word opens it as an old file
            setting.set(qn("w:val"), "15")
    return file


def _write(paragraph: Any, text: str) -> None:
    after_turned = False
    for part, turned in stretches(text):
        run = paragraph.add_run(f"\N{LEFT-TO-RIGHT MARK}{part}" if after_turned else part)
        if turned:
            run.font.rtl = True
        after_turned = turned


def _caption(file: Any, kind: str, number: int, text: str) -> Any:
    """A caption whose number is a field, so that Word renumbers it in another document."""
    paragraph = file.add_paragraph(f"{kind} ", style="Caption")
    code = _element("instrText")
    code.text = f"SEQ {kind} \\* ARABIC"
    begin, separate, end = (
        _element("fldChar", fldCharType=x) for x in ("begin", "separate", "end")
    )
    for part in (begin, code, separate):
        paragraph.add_run().element.append(part)
    paragraph.add_run(str(number))
    paragraph.add_run().element.append(end)
    _write(paragraph, f". {text}")
    return paragraph


def _table(file: Any, t: Tabular) -> None:
    table = file.add_table(0, len(t.heads), "Light Shading")
    table.autofit = False
    look = table._tbl.tblPr.find(qn("w:tblLook"))
    for name, value in {"val": "0620", "firstColumn": "0", "noHBand": "1"}.items():
        look.set(qn(f"w:{name}"), value)  # a heading row, and no bands or bold first column
    margins = _element("tblCellMar")
    margins.extend(
        _element(x, w=str(Inches(_PADDING).twips), type="dxa") for x in ("left", "right")
    )
    look.addprevious(margins)
    widths, crowded = _widths(t)
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Inches(width)
    style = file.styles[_SMALL_CELLS if crowded else _CELLS]
    if t.spans:
        cells, start = _row(table, is_header=True), 0
        for text, n in t.spans:
            cell = cells[start].merge(cells[start + n - 1]) if n > 1 else cells[start]
            _fill(cell, text, style, WD_ALIGN_PARAGRAPH.CENTER, with_next=True)
            start += n
    for place, texts in enumerate([t.heads, *t.rows]):
        # A table that would fit on a page is not broken over two.
        with_next = not place or place < len(t.rows) <= 25
        for k, (cell, text) in enumerate(zip(_row(table, not place), texts, strict=True)):
            side = WD_ALIGN_PARAGRAPH.RIGHT if t.is_figure(k) else None
            _fill(cell, text, style, side, with_next)
            if k >= t.labels and not t.is_figure(k):  # to part words from the figures before them
                cell.paragraphs[0].paragraph_format.left_indent = Inches(_INDENT)
            if not place:
                _as_heading(cell)


def _row(table: Any, is_header: bool) -> Any:
    row = table.add_row()
    properties = row._tr.get_or_add_trPr()
    properties.append(_element("cantSplit"))
    if is_header:
        properties.append(_element("tblHeader"))
    return row.cells


def _fill(cell: Any, text: str, style: Any, side: Any, with_next: bool) -> None:
    [paragraph] = cell.paragraphs
    paragraph.style, paragraph.alignment = style, side
    paragraph.paragraph_format.keep_with_next = with_next or None
    _write(paragraph, text)


def _as_heading(cell: Any) -> None:
    """Rule and embolden a cell. The table's style does so only in the first of two header rows."""
    borders = _element("tcBorders")
    borders.append(_element("bottom", val="single", sz="8", color="000000"))
    cell._tc.get_or_add_tcPr().append(borders)
    cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
    for run in cell.paragraphs[0].runs:
        run.bold = True


def _widths(t: Tabular) -> tuple[list[float], bool]:
    """Each column's width, and whether the table needs small type for no figure to be broken."""

    def room(letters: int) -> float:
        return 2 * _PADDING + 0.01 + 0.076 * letters

    least, wanted = [], []
    for k, (head, *cells) in enumerate(zip(t.heads, *t.rows, strict=True)):
        longest, word = max(map(len, cells), default=0), max(map(len, ["", *head.split()]))
        least.append(room(max(min(word, 14), longest if t.is_figure(k) else min(longest, 17))))
        wanted.append(max(least[k], room(min(max(longest, len(head), 6), 45))))
        if k >= t.labels and not t.is_figure(k):
            least[k], wanted[k] = least[k] + _INDENT, wanted[k] + _INDENT
    spare, lacking = _WIDTH - sum(least), sum(wanted) - sum(least)
    share = min(1, max(spare, 0) / lacking) if lacking else 0
    widths = [low + share * (high - low) for low, high in zip(least, wanted, strict=True)]
    scale = min(_WIDTH / sum(widths), 1.35)
    return [scale * width for width in widths], spare < 0


def _picture(file: Any, x: Picture) -> None:
    scale = min(1, _WIDTH / x.width, _HEIGHT / x.height)
    paragraph = file.add_paragraph()
    paragraph.paragraph_format.keep_with_next = True
    paragraph.paragraph_format.space_before, paragraph.paragraph_format.space_after = Pt(18), 0
    shape = paragraph.add_run().add_picture(io.BytesIO(x.png), width=Inches(scale * x.width))
    shape._inline.docPr.set("descr", fit(x.alt))
