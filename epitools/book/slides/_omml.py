"""MathML as Office's own equations (OMML), in the form that they have on a slide."""

from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element

from lxml.builder import ElementMaker
from pptx.oxml.ns import qn

from epitools.book.slides import _maths

_MATH = "http://schemas.openxmlformats.org/officeDocument/2006/math"
_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006/main"
_M = ElementMaker(namespace=_MATH, nsmap={"m": _MATH})
_A = ElementMaker(namespace=_DRAWING, nsmap={"a": _DRAWING})
_CLOSING = {"(": ")", "[": "]", "{": "}", "⟨": "⟩"}
_ENDS_A_TERM = frozenset("=≈≠<>≤≥+−±,")
_SCRIPTS = {
    "msub": ("sSub", "sub"),
    "msup": ("sSup", "sup"),
    "msubsup": ("sSubSup", "sub", "sup"),
    "munder": ("limLow", "lim"),
    "mover": ("limUpp", "lim"),
    "munderover": ("sSubSup", "sub", "sup"),
}


def _settings(name: str, **values: str) -> Any:
    return _M(name, *(_M(key, {f"{{{_MATH}}}val": value}) for key, value in values.items()))


def _run(text: str, *, italic: bool = False, prose: bool = False) -> Any:
    style = _settings("rPr", nor="1") if prose else _settings("rPr", sty="i" if italic else "p")
    font = _A.rPr(_A.latin(typeface="Cambria Math"), i=str(int(italic)))
    return _M.r(style, font, _M.t(text))


def _part(name: str, elements: Iterable[Element]) -> Any:
    return _M(name, *_row(list(elements)))


def _is_large(element: Element) -> bool:
    return (element[0] if element.tag in _SCRIPTS else element).text in _maths.LARGE


def _large(element: Element, operand: list[Element]) -> Any:
    """A sum or a product, which in OMML holds the term that it applies to."""
    sign, *limits = element if len(element) else [element]
    below = [] if element.tag in ("msup", "mover") else limits[:1]
    above = limits[len(below) :]
    settings = _settings(
        "naryPr",
        chr=sign.text or "",
        limLoc="subSup" if sign.text == "∫" else "undOvr",
        subHide=str(int(not below)),
        supHide=str(int(not above)),
    )
    return _M.nary(settings, _part("sub", below), _part("sup", above), _part("e", operand))


def _bracket(element: Element) -> str:
    """The element's symbol. A power of a closing bracket counts as that bracket."""
    return (element[0] if element.tag in _SCRIPTS else element).text or ""


def _partner(row: list[Element], start: int) -> int | None:
    """Where the bracket that opens here is closed."""
    opening, depth = row[start].text or "", 0
    if row[start].tag != "mtext" and opening in _CLOSING:
        for position in range(start, len(row)):
            symbol = _bracket(row[position])
            depth += (symbol == opening) - (symbol == _CLOSING[opening])
            if not depth:
                return position
    return None


def _fenced(opening: str, inside: list[Element], closing: str) -> Any:
    return _M.d(_settings("dPr", begChr=opening, endChr=closing), _part("e", inside))


def _term_end(row: list[Element], start: int) -> int:
    position = start
    while position < len(row) and row[position].text not in _ENDS_A_TERM:
        position = (_partner(row, position) or position) + 1
    return position


def _row(row: list[Element]) -> list[Any]:
    made, position = [], 0
    while position < len(row):
        element, end = row[position], position + 1
        if _is_large(element):
            end = _term_end(row, end)
            made.append(_large(element, row[position + 1 : end]))
        elif closed := _partner(row, position):
            end, closing = closed + 1, row[closed]
            pair = _fenced(element.text or "", row[position + 1 : closed], _bracket(closing))
            made.append(_scripted(closing, [pair]) if len(closing) else pair)
        elif _maths.is_name(element) and end < len(row) and row[end].text not in _ENDS_A_TERM:
            start, end = end, (_partner(row, end) or end) + 1
            name = _M.fName(_run(element.text or ""))
            if _is_large(row[start]) or _maths.is_name(row[start]):
                end = _term_end(row, start)
            made.append(_M.func(name, _part("e", row[start:end])))
        else:
            made += _convert(element)
        position = end
    return made


def _scripted(element: Element, base: list[Any]) -> Any:
    name, *places = _SCRIPTS[element.tag]
    scripts = (_part(place, [x]) for place, x in zip(places, element[1:], strict=True))
    return _M(name, _M.e(*base), *scripts)


def _matrix(table: Element) -> Any:
    widest = max(table, key=len)
    columns = (
        _M.mc(_settings("mcPr", count="1", mcJc=cell.get("columnalign", "center")))
        for cell in widest
    )
    settings = _settings("mPr", plcHide="1")
    if table.get("columnspacing", "").startswith("0em"):  # Aligned equations have no gap.
        settings.extend(_settings("mPr", cGpRule="3", cGp="60"))
    settings.append(_M.mcs(*columns))
    rows = (
        _M.mr(*(_part("e", x) for x in row), *(_M.e() for _ in widest[len(row) :])) for row in table
    )
    return _M.m(settings, *rows)


def _convert(element: Element) -> list[Any]:
    kind = element.tag
    if kind in _maths.TOKENS:
        italic, prose = _maths.is_italic(element), kind == "mtext"
        return [_run(element.text, italic=italic, prose=prose)] if element.text else []
    if kind == "mspace":
        width = element.get("width", "")
        spaces = {"1em": "\u2003", "2em": "\u2003\u2003"}.get(width, "\u2009")
        return [] if width.startswith(("-", "negative")) else [_run(spaces)]
    if kind == "mfrac":
        line = _settings("fPr", type="noBar" if element.get("linethickness") == "0" else "bar")
        return [_M.f(line, _part("num", element[:1]), _part("den", element[1:]))]
    if kind == "msqrt":
        return [_M.rad(_settings("radPr", degHide="1"), _M.deg(), _part("e", element))]
    if kind == "mroot":
        return [_M.rad(_part("deg", element[1:]), _part("e", element[:1]))]
    if mark := _maths.accent(element):
        return [_M.acc(_settings("accPr", chr=mark), _part("e", element[:1]))]
    if kind in ("munder", "mover") and (brace := element[1].text) in ("⏟", "⏞"):
        side, other = ("bot", "top") if kind == "munder" else ("top", "bot")
        settings = _settings("groupChrPr", chr=brace, pos=side, vertJc=other)
        return [_M.groupChr(settings, _part("e", element[:1]))]
    if kind in _SCRIPTS:
        return [_scripted(element, _row(element[:1]))]
    if kind == "mtable":
        return [_matrix(element)]
    if kind == "menclose":
        return [_M.borderBox(_part("e", element))]
    if len(element) > 1 and element[0].get("form") == "prefix":  # From \left, or from cases.
        closed = element[-1].get("form") == "postfix"
        inside, closing = (element[1:-1], element[-1].text) if closed else (element[1:], "")
        if not any(x.get("form") for x in inside):
            return [_fenced(element[0].text or "", inside, closing or "")]
    return [] if kind == "mphantom" else _row(list(element))


def equation(latex: str, size: float) -> Any:
    """A centred equation, in type of this many points."""
    body = _part("oMath", _maths.mathml(latex))
    for run in body.iter(qn("a:rPr")):
        run.set("sz", str(round(100 * size)))
    return _M.oMathPara(_settings("oMathParaPr", jc="center"), body)
