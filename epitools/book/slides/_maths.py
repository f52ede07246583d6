"""LaTeX as MathML, as a line of styled text, and as a picture."""

import html
import re
import unicodedata
from copy import deepcopy
from dataclasses import replace
from functools import cache
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import vl_convert
from latex2mathml.converter import convert_to_element
from ziamath.zmath import Math

from epitools.book import spoken
from epitools.book.slides._text import Span, Text, joined, plain, stripped, styled, written

SIZE = 28
"""The type size of a picture, in points."""
ACCENTS = {"^": "\u0302", "¯": "\u0304", "―": "\u0305", "~": "\u0303", "˙": "\u0307", "→": "\u20d7"}
"""Each mark that MathML puts over a symbol, and the combining character for it."""
TOKENS = ("mi", "mn", "mo", "mtext")
LARGE = frozenset("∑∏∫")
_SPACED = frozenset("=≈≠<>≤≥∝∼≡+−±×·⋅÷→←⟶⟵⇒∣∈")
_OPENING = frozenset("([{,")
# What only adjusts the spacing or the numbering, and which latex2mathml would print.
_LAYOUT = re.compile(r"(?<=\\\\)\[[-\d.]+\w\w\]|\\(?:tag\*?|label)\{[^}]*\}|\\no(?:number|tag)\b")
_ALIGNED = re.compile(r"(?<=\\begin\{)(aligned|align|split|gather(ed)?|eqnarray)\*?(?=\})")


class Picture(NamedTuple):
    svg: str
    width: float
    height: float

    def png(self) -> bytes:
        return vl_convert.svg_to_png(self.svg, scale=4)


def _prepared(latex: str) -> str:
    """The same formula, in the part of LaTeX that latex2mathml reads."""
    latex = re.sub(r"\\(begin|end)\{equation\*?\}", "", _LAYOUT.sub("", latex)).strip()
    for name in {found[0] for found in _ALIGNED.finditer(latex)}:
        latex = latex.replace(f"{{{name}}}", "{align*}")
    if "\\\\" in latex and "\\begin" not in latex:
        latex = rf"\begin{{align*}}{latex}\end{{align*}}"
    latex = re.sub(r"\\(mathrm|operatorname)\{([A-Za-z]{2,})\}", r"\\operatorname{\2}", latex)
    return re.sub(r"(?<=\d)\{,\}(?=\d)", r"\\text{,}", latex)


@cache
def mathml(latex: str) -> Element:
    """The formula's tree, which callers must not change. A ValueError says why there is none."""
    try:
        tree = convert_to_element(_prepared(latex), display="block")
    except Exception as error:  # latex2mathml's errors have no class in common.
        raise ValueError(f"The formula {latex.strip()} cannot be read.") from error
    del tree.attrib["xmlns"]  # Its elements are not in that namespace.
    for element in tree.iter():
        text = html.unescape(element.text or "")
        if element.tag == "mtext":
            text = re.sub(r"\\([%&#$_\xa0])", r"\1", text)
        if unknown := re.search(r"\\[A-Za-z]+", text):
            raise ValueError(f"The formula {latex.strip()} has {unknown[0]}, which is not known.")
        element.text = text
    return tree


def is_name(element: Element) -> bool:
    """Whether this is a word such as "ln", which is upright, and set off from what follows."""
    text = element.text or ""
    return element.tag in ("mi", "mo") and len(text) > 1 and text.isalpha()


def is_italic(element: Element) -> bool:
    text = element.text or ""
    upright = element.get("mathvariant") == "normal" or re.fullmatch("[Α-Ω]", text)
    return element.tag == "mi" and len(text) == 1 and text.isalpha() and not upright


def accent(element: Element) -> str:
    """The combining character that an ``mover`` stands for, if it is an accent."""
    return ACCENTS.get(element[1].text or "", "") if element.tag == "mover" else ""


def _grouped(element: Element) -> Text:
    """A part of a fraction or a root, in brackets unless it is a single thing."""
    while element.tag in ("mrow", "msqrt") and len(element) == 1:
        element = element[0]
    text = stripped(_row(element) if element.tag == "msqrt" else _line(element))
    single = element.tag in (*TOKENS, "msub", "msup", "msubsup", "mover")
    single = single and "\xa0" not in plain(text)
    single = single or re.fullmatch(r"[\d.,]+|\([^()]*\)", plain(text)) is not None
    return text if single else (Span("("), *text, Span(")"))


def _script(element: Element, side: int) -> Text:
    """Slides have one level of script, so a script's own subscript follows it on that level."""
    spans = []
    for span in _line(element):
        words = span.text.strip(" ") if span.text.strip(" ") in _SPACED else span.text
        spans.append(Span(f"^{words}" if span.script > 0 else words, italic=span.italic))
    return styled(tuple(spans), script=side)


def _row(row: Element) -> Text:
    spans: list[Span] = []
    for position, element in enumerate(row):
        text, before = _line(element), plain(tuple(spans)).rstrip()[-1:]
        follows_a_term = position and row[position - 1].text not in _SPACED | _OPENING and before
        symbol, last = element.text or "", position == len(row) - 1
        base = element[0] if element.tag.startswith(("msub", "msup", "munder")) else element
        if symbol in _SPACED and follows_a_term:
            text = written(f" {symbol} ")
        elif symbol == "," and not last:
            number = before.isdigit() and re.fullmatch(r"\d{3}", row[position + 1].text or "")
            text = written("," if number else ", ")
        elif is_name(base) or base.text in LARGE:
            text = (*written(" " if before.isalnum() or before == ")" else ""), *text)
            if not last and plain(_line(row[position + 1]))[:1] not in _OPENING | _SPACED:
                text = (*text, Span(" "))
        elif element.tag == "mfrac" and element.get("linethickness") != "0":
            # Beside another factor, a/b could be misread.
            beside = row[max(position - 1, 0) : position] + row[position + 1 : position + 2]
            apart = (_SPACED | set("()[],.;")) - {"÷"}
            if any(x.text not in apart and x.tag != "mspace" and plain(_line(x)) for x in beside):
                text = (Span("("), *text, Span(")"))
        elif element.tag == "msqrt" and not last and row[position + 1].tag != "mo":
            text = (*text, Span("\u2009"))
        spans += text
    return tuple(spans)


def _line(element: Element) -> Text:
    kind = element.tag
    if kind in TOKENS:
        return written(element.text or "", italic=is_italic(element))
    if kind == "mspace":
        return written(" ")
    if kind == "mfrac" and element.get("linethickness") == "0":
        return joined(map(_grouped, element), " choose ")
    if kind == "mfrac":
        return joined(map(_grouped, element), "/")
    if kind == "msqrt":
        return (Span("√"), *_grouped(element))
    if kind == "mroot":
        return (*_script(element[1], 1), Span("√"), *_grouped(element[0]))
    if mark := accent(element):
        *first, last = _line(element[0]) or written(" ")
        return (*first, replace(last, text=unicodedata.normalize("NFC", last.text + mark)))
    if kind in ("munder", "mover") and element[1].text in ("⏟", "⏞"):
        return (Span("["), *_line(element[0]), Span("]"))
    if kind == "msup" and any(x.tag == "mfrac" for x in (element[0], *element[0][:1])):
        return (*_grouped(element[0]), *_script(element[1], 1))
    if kind in ("msub", "munder", "msup", "mover"):
        return (*_line(element[0]), *_script(element[1], -1 if kind in ("msub", "munder") else 1))
    if kind in ("msubsup", "munderover"):
        return (*_line(element[0]), *_script(element[1], -1), *_script(element[2], 1))
    if kind == "mtable":
        return joined((joined(stripped(_spaced(x)) for x in row) for row in element), "    ")
    return () if kind == "mphantom" else _row(element)


def _spaced(cell: Element) -> Text:
    """A cell of aligned equations, which may start with its equals sign."""
    text = _row(cell)
    return joined([text[:1], text[1:]]) if text and text[0].text in _SPACED else text


def _with_clear_slashes(text: Text) -> Text:
    """A slash that touches an italic letter looks like an l, so it gets a thin space each side."""
    spans = list(text)
    for k, span in enumerate(text):
        beside = text[max(k - 1, 0) : k + 2]
        if span.text == "/" and any(x.italic for x in beside):
            spans[k] = replace(span, text="\u2009/\u2009")
    return tuple(spans)


def line(latex: str) -> Text:
    """The formula as text that any program can show, with real subscripts and superscripts."""
    return styled(_with_clear_slashes(stripped(_line(mathml(latex)))), maths=True)


def words(latex: str) -> str:
    return spoken.words(ElementTree.tostring(mathml(latex), "unicode"), plain(line(latex)))


@cache
def picture(latex: str) -> Picture:
    tree = deepcopy(mathml(latex))
    for element in tree.iter():
        if mark := accent(element):  # A bar of the usual length is too short to see.
            element[1].text = mark.replace("\u0304", "\u0305")
        if element.tag == "mtable" and element.get("columnspacing", "").startswith("0em"):
            element.set("columnspacing", "0em 0.3em")
            element.set("rowspacing", "0.5em")  # Or else fractions in two rows would touch.
    try:
        svg = Math(tree, size=SIZE, margin=4).svgxml()
    except Exception as error:  # ziamath has no errors of its own.
        raise ValueError(f"The formula {latex.strip()} cannot be drawn.") from error
    width, height = float(svg.attrib["width"]), float(svg.attrib["height"])
    if min(width, height) <= 0:
        raise ValueError("A formula is empty.")
    return Picture(ElementTree.tostring(svg, "unicode"), width, height)
