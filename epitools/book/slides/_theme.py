"""An empty presentation at 16:9, whose master and layouts hold all of the styling."""

from copy import deepcopy
from typing import Any, NamedTuple

from lxml import etree
from pptx import Presentation
from pptx.enum.text import MSO_ANCHOR
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Pt

from epitools._base import palette
from epitools.book.slides._measuring import GAP, INDENT


class Area(NamedTuple):
    """A place on a slide, in points."""

    left: float
    top: float
    width: float
    height: float

    def emu(self) -> list[int]:
        return [Pt(x) for x in self]


WIDTH, HEIGHT = 960, 540
TITLE = Area(48, 22, 864, 76)
BODY = Area(48, 108, 864, 390)
LEFT, RIGHT = Area(48, 108, 540, 390), Area(612, 108, 300, 390)
HALVES = Area(48, 108, 400, 390), Area(476, 108, 436, 390)
COVER_TITLE, COVER_SUBTITLE = Area(96, 130, 768, 170), Area(96, 316, 768, 100)
TITLE_SIZE, COVER_SIZE, BODY_SIZE, SMALL_SIZE = 30, 48, 24, 20

COVER, TEXT, PAIR = "Title Slide", "Title and Content", "Two Content"
CAPTIONED, STACKED = "Content with Caption", "Content with Text"
# The index of each placeholder. Those of ABOVE and BELOW are for text of the smaller size.
MAIN, SECOND, ABOVE, BELOW = 1, 2, 13, 14
DATE, FOOTER, SLIDE_NUMBER = 10, 11, 12

_ABOVE, _BELOW = Area(48, 108, 864, 66), Area(48, 408, 864, 90)
_LAYOUTS = {
    COVER: {0: COVER_TITLE, MAIN: COVER_SUBTITLE},
    TEXT: {},
    "Section Header": {0: COVER_TITLE, MAIN: COVER_SUBTITLE},
    PAIR: {
        MAIN: HALVES[0],
        SECOND: HALVES[1]._replace(height=340),
        ABOVE: HALVES[1]._replace(top=458, height=40),
        BELOW: HALVES[0]._replace(top=448, height=50),
    },
    "Comparison": {MAIN: Area(48, 184, 864, 214), ABOVE: _ABOVE, BELOW: _BELOW},
    "Title Only": {},
    "Blank": {},
    CAPTIONED: {MAIN: LEFT, SECOND: RIGHT},
}
_FOOT = {
    DATE: Area(700, 508, 130, 22),
    FOOTER: Area(48, 508, 640, 22),
    SLIDE_NUMBER: Area(842, 508, 70, 22),
}
_COLOURS = {
    "dk2": "#12436D",
    "lt2": "#EEF3F7",
    "accent1": palette.UNEXPOSED,
    "accent2": palette.EXPOSED,
    "accent3": palette.POOLED,
    "accent4": palette.PURPLE,
    "accent5": palette.ORANGE,
    "accent6": palette.SKY,
    "hlink": palette.UNEXPOSED,
}


def place(shape: Any, area: Area) -> None:
    shape.left, shape.top, shape.width, shape.height = area.emu()


def _restyle(shape: Any, level: str = "") -> None:
    """Replace a layout's own style for a placeholder, so that the rest comes from the master."""
    style = shape.element.txBody.find(qn("a:lstStyle"))
    shape.element.txBody.replace(
        style, parse_xml(f"<a:lstStyle {nsdecls('a')}>{level}</a:lstStyle>")
    )


def _unmarked(size: int) -> str:
    return (
        '<a:lvl1pPr marL="0" indent="0" algn="l">'
        f'<a:buNone/><a:defRPr sz="{100 * size}"/></a:lvl1pPr>'
    )


def _set_theme(master: Any) -> None:
    part = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    theme = etree.fromstring(part.blob)
    for name, colour in _COLOURS.items():
        theme.findall(f".//{qn('a:clrScheme')}/{qn(f'a:{name}')}/*")[0].set("val", colour[1:])
    for font in theme.iterfind(f".//{qn('a:fontScheme')}/*/{qn('a:latin')}"):
        font.set("typeface", "Arial")
    part.blob = etree.tostring(theme, xml_declaration=True, encoding="UTF-8", standalone=True)


def _set_master(master: Any) -> None:
    for shape, area in zip(master.placeholders, [TITLE, BODY, *_FOOT.values()], strict=True):
        place(shape, area)
        frame = shape.text_frame
        frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    master.placeholders[3].element.xpath(".//a:lvl1pPr")[0].set("algn", "l")
    for tint in master.element.xpath(".//a:tint"):  # The footer would be too pale to read.
        tint.getparent().set("val", "tx2")
        tint.getparent().remove(tint)
    (title,) = master.element.xpath(".//p:titleStyle/a:lvl1pPr")
    title.set("algn", "l")
    title.find(qn("a:defRPr")).attrib.update({"sz": str(100 * TITLE_SIZE), "b": "1"})
    title.find(f".//{qn('a:schemeClr')}").set("val", "tx2")
    for depth, level in enumerate(master.element.xpath(".//p:bodyStyle/*"), 1):
        level.attrib.update({"marL": str(Pt(INDENT * depth)), "indent": str(-Pt(INDENT))})
        level.find(qn("a:defRPr")).set("sz", str(100 * BODY_SIZE))
        # Programs differ on whether this is a share of the type size or of the line's height.
        level.find(f".//{qn('a:spcPct')}").set("val", str(round(100_000 * GAP / 1.2)))


def _set_layout(layout: Any, areas: dict[int, Area]) -> None:
    tree = layout.shapes._spTree
    if layout.name == "Comparison":  # Its second part stays, as the only content.
        layout.name = STACKED
        del layout.element.attrib["type"]
        for shape in [x for x in layout.placeholders if x.placeholder_format.idx in (1, 3, 4)]:
            tree.remove(shape.element)
        layout.placeholders.get(idx=2).element.ph.set("idx", str(MAIN))
    for index in sorted(areas.keys() & {ABOVE, BELOW}):
        copy = deepcopy(layout.placeholders.get(idx=MAIN).element)
        copy.ph.attrib.update({"type": "body", "sz": "quarter", "idx": str(index)})
        copy.nvSpPr.cNvPr.attrib.update({"id": str(100 + index), "name": f"Text {index}"})
        layout.placeholders.get(idx=DATE).element.addprevious(copy)
    for shape in layout.placeholders:
        index = shape.placeholder_format.idx
        _restyle(shape)
        shape.element.spPr.clear()
        shape.text_frame.vertical_anchor = None
        if area := (areas | _FOOT).get(index):
            place(shape, area)
        if areas.get(index) == COVER_TITLE:
            _restyle(shape, _unmarked(COVER_SIZE))
            shape.text_frame.vertical_anchor = MSO_ANCHOR.BOTTOM
        elif index in (ABOVE, BELOW) or areas.get(index) == RIGHT:
            _restyle(shape, _unmarked(SMALL_SIZE))
        elif areas.get(index) == COVER_SUBTITLE:
            _restyle(shape, _unmarked(BODY_SIZE))
        if areas.get(index) == RIGHT:
            shape.text_frame.vertical_anchor = MSO_ANCHOR.MIDDLE


def empty() -> Any:
    deck = Presentation()
    deck.slide_width, deck.slide_height = Pt(WIDTH), Pt(HEIGHT)
    del deck.element.sldSz.attrib["type"]  # It says 4:3.
    _set_theme(deck.slide_master)
    _set_master(deck.slide_master)
    for layout in list(deck.slide_layouts):
        if layout.name in _LAYOUTS:
            _set_layout(layout, _LAYOUTS[layout.name])
        else:
            deck.slide_layouts.remove(layout)
    return deck
