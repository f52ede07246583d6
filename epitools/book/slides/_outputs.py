"""What a cell displays, and any other HTML, as tables, figures and lines of text."""

import base64
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile
from typing import Any

import vl_convert
from lxml import html
from PIL import Image

from epitools.book.slides._blocks import Block, Explorer, Figure, Paragraph, Results, Table
from epitools.book.slides._text import Span, Text, joined, plain, stripped, written

STYLES: dict[str, dict[str, Any]] = {
    "b": {"bold": True},
    "strong": {"bold": True},
    "i": {"italic": True},
    "em": {"italic": True},
    "code": {"code": True},
    "sub": {"script": -1},
    "sup": {"script": 1},
}
IMAGES = ("image/png", "image/jpeg", "image/svg+xml", "image/gif")
_HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")
_BLOCKS = ("p", "div", "table", "ul", "ol", "li", "dl", "dt", "dd", "section", "img", *_HEADINGS)
_UNSEEN = ("script", "style", "svg", "button")
# The nearest character to each kind of mark in an explorer's key.
_MARKS = {
    "dot": "●",
    "ring": "○",
    "diamond": "◆",
    "line": "━",
    "dashed": "╍",
    "arrow": "→",
    "head": "►",
    "outline": "□",
}


def png(data: bytes) -> bytes:
    """A picture in any usual format, as a PNG. A ValueError says that it is not a picture."""
    if b"<svg" in data[:2000]:
        return vl_convert.svg_to_png(data.decode(), scale=3)
    try:
        picture, file = Image.open(io.BytesIO(data)), io.BytesIO()
        picture.convert("RGBA").save(file, "PNG")
    except OSError as error:
        raise ValueError("It is not a PNG, JPEG, GIF or SVG picture.") from error
    return file.getvalue()


def picture(bundle: dict[str, str]) -> bytes | None:
    """The picture in a cell's output, or in a notebook's attachment."""
    for kind in IMAGES:
        if data := bundle.get(kind):
            return png(data.encode() if "<svg" in data else base64.b64decode(data))
    return None


def _spans(element: Any, style: dict[str, Any]) -> Iterator[Span]:
    if isinstance(element.tag, str) and element.tag not in _UNSEEN:
        style = style | STYLES.get(element.tag, {})
        gap = " " if element.tag in ("br", *_BLOCKS) else ""
        yield Span(re.sub(r"[ \n\t]+", " ", gap + (element.text or "")), **style)
        for child in element:
            yield from _spans(child, style)
            yield Span(re.sub(r"[ \n\t]+", " ", child.tail or ""), **style)


def _words(element: Any) -> Text:
    return stripped(tuple(_spans(element, {})))


def _table(element: Any) -> Table:
    """A cell that spans several places is put in the first of them."""
    rows, places = element.xpath("./tr | ./*/tr"), dict[tuple[int, int], Text]()
    for top, row in enumerate(rows):
        left = 0
        for cell in row.xpath("./th | ./td"):
            while (top, left) in places:
                left += 1
            for down in range(int(cell.get("rowspan", 1))):
                for across in range(int(cell.get("colspan", 1))):
                    places[top + down, left + across] = ()
            places[top, left] = _words(cell)
    width = 1 + max(left for _, left in places)
    grid = [[places.get((top, left), ()) for left in range(width)] for top in range(len(rows))]
    headers = takewhile(lambda x: x.getparent().tag == "thead" or not x.xpath("./td"), rows)
    caption = joined(map(_words, element.xpath("./caption")))
    return Table(grid, min(len(list(headers)), len(rows) - 1), caption)


def _mark(element: Any) -> Span:
    kind = element.get("class").removeprefix("explorer-")
    found = re.search(r"#(\w{6})", element.get("style", ""))
    colour = bytes.fromhex(found[1] if found else "000000")
    if kind == "pale":
        colour = bytes(round(0.3 * x + 0.7 * 255) for x in colour)
    return Span(_MARKS.get(kind, "■"), colour=colour.hex().upper())


def _explorer(still: Any) -> Explorer:
    chart = still.xpath(".//*[@role='img']")[0]
    svg = html.tostring(chart.find(".//svg"), encoding="unicode", method="xml", with_tail=False)
    # The page's styles are not here to give the colour of the paper, and HTML has no capitals.
    svg = re.sub(r"var\(--[\w-]+, *([^)]+)\)", r"\1", svg).replace("clippath", "clipPath")
    svg = svg.replace("system-ui, sans-serif", "Liberation Sans, Arial, sans-serif")
    key = []
    for entry in still.xpath(".//*[@class='explorer-legend']/li[normalize-space()]"):
        name = plain(_words(entry)).replace(" ", "\xa0")
        key.append((_mark(entry[0]), Span(f"\xa0{name}")))
    return Explorer(Figure(png(svg.encode()), chart.get("aria-label"), joined(key, "    ")))


def _blocks(element: Any) -> Iterator[Block]:
    if not isinstance(element.tag, str) or element.tag in _UNSEEN:
        return
    if "explorer" in element.classes and element.find_class("explorer-draws"):
        yield Explorer(None)  # Its chart is empty until studies are drawn, in a browser.
    elif "explorer" in element.classes:
        stills = element.find_class("explorer-still")
        yield from (_explorer(x) for x in stills if x.xpath(".//*[@role='img']//svg"))
    elif element.tag == "table":
        if element.xpath(".//td | .//th"):
            yield _table(element)
    elif element.tag == "img" and element.get("src", "").startswith("data:"):
        data = base64.b64decode(element.get("src").partition(",")[2])
        yield Figure(png(data), element.get("alt", ""))
    elif any(True for _ in element.iterdescendants(*_BLOCKS)):
        yield Paragraph(written((element.text or "").strip()))
        for child in element:
            yield from _blocks(child)
            yield Paragraph(written((child.tail or "").strip()))
    elif element.tag in _HEADINGS:
        yield Paragraph(written(plain(_words(element)), bold=True))
    else:
        yield Paragraph(_words(element), "bullet" if element.tag == "li" else "")


def from_html(markup: str) -> list[Block]:
    found = _blocks(html.fragment_fromstring(markup, create_parent="div"))
    return [x for x in found if not isinstance(x, Paragraph) or x.text]


def linked_images(markup: str) -> list[tuple[str, str]]:
    """The address and the alt text of each picture that the HTML names, and does not hold."""
    images = html.fragment_fromstring(markup, create_parent="div").iter("img")
    found = [(x.get("src", ""), x.get("alt", "")) for x in images]
    return [(address, alt) for address, alt in found if not address.startswith("data:")]


def printed(text: str) -> list[Block]:
    """Lines of plain text. Those in columns keep them, by a typewriter face."""
    text = re.sub(r"\x1b\[[\d;]*m", "", text).expandtabs()
    columns = "  " in text
    return [Paragraph(written(x.rstrip(), code=columns)) for x in text.splitlines() if x.strip()]


def _is_title(results: Results) -> bool:
    return len(results.lines) == 1 and all(span.bold for span in results.lines[0].text)


def gathered(blocks: list[Block]) -> list[Block]:
    """One cell's blocks, with each line of text under the table that it follows, if any."""
    made: list[Block] = []
    for block in blocks:
        last = made[-1] if made else None
        if isinstance(block, Table) and isinstance(last, Results) and _is_title(last):
            made[-1] = replace(block, caption=joined([last.lines[0].text, block.caption], ". "))
        elif not isinstance(block, Paragraph):
            made.append(block)
        elif isinstance(last, Table):
            made[-1] = replace(last, below=(*last.below, block))
        elif isinstance(last, Results):
            last.lines.append(block)
        else:
            made.append(Results([block]))
    return made
