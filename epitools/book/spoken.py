"""Reads a formula aloud, from its MathML, for the alternative text of the PDF.

It says what is written and guesses no meaning: x(a − 1) is "x open bracket a minus 1 close
bracket", whether x is a factor or a function. A part that holds more than one symbol says where it
ends, so the words have only one reading.
"""

import unicodedata
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

# Screen readers pass over punctuation and many symbols, so these are given as words.
_SYMBOLS = {
    "=": "equals",
    "+": "plus",
    "−": "minus",
    "±": "plus or minus",
    "×": "times",
    "⋅": "dot",
    "/": "slash",
    "(": "open bracket",
    ")": "close bracket",
    "[": "open square bracket",
    "]": "close square bracket",
    "{": "open brace",
    "}": "close brace",
    "|": "vertical bar",
    "∣": "vertical bar",
    "<": "is less than",
    ">": "is greater than",
    "≤": "is at most",
    "≥": "is at least",
    "≠": "is not equal to",
    "≈": "is approximately",
    "∝": "is proportional to",
    "∑": "sum",
    "∏": "product",
    "∫": "integral",
    "∂": "partial",
    "∞": "infinity",
    "λ": "lambda",
    "!": "factorial",
    "′": "prime",
    "″": "double prime",
    "∗": "star",
    ",": "comma",
    "→": "right arrow",
    "⟶": "right arrow",
    "←": "left arrow",
    "⟵": "left arrow",
}
_ACCENTS = {"^": "hat", "¯": "bar", "―": "bar", "~": "tilde", "˙": "dot"}
_POWERS = {"2": "squared", "3": "cubed", "prime": "prime", "star": "star"}
_TOKENS = {"mi", "mn", "mo", "mtext"}
_ROWS = {"math", "mrow", "mstyle", "mpadded", "mtd", "mtr", "mlabeledtr"}
_SILENT = {"mspace", "mphantom"}


class _Unknown(Exception):
    """Notation that has no words here."""


def _kind(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _token(element: Element) -> str:
    # MathML has invisible characters, such as the one for applying a function.
    text = "".join(x for x in element.text or "" if unicodedata.category(x) != "Cf").strip()
    if len(text) != 1:
        return " ".join(text.split())
    if text in _SYMBOLS:
        return _SYMBOLS[text]
    name = unicodedata.name(text, "").lower()
    if name.startswith("greek"):
        text = name.removeprefix("greek ").replace("small ", "").replace("letter ", "")
    elif text.isupper():
        text = f"capital {text}"
    return text


def _is_single(element: Element) -> bool:
    if _kind(element) in _ROWS and len(element) == 1:
        return _is_single(element[0])
    return _kind(element) in _TOKENS


def _part(name: str, element: Element) -> str:
    """Such as "sub j", or "sub 1 j end sub"."""
    words = f"{name} {_say(element)}"
    return words if _is_single(element) else f"{words} end {name}"


def _power(element: Element) -> str:
    return _POWERS.get(_say(element)) or _part("superscript", element)


def _above(base: Element, mark: Element) -> str:
    accent = _ACCENTS.get(_say(mark))
    if accent and _is_single(base):
        return f"{_say(base)} {accent}"
    return _part(accent, base) if accent else f"{_say(base)} {_part('above', mark)}"


def _fraction(element: Element) -> str:
    top, bottom = map(_say, element)
    if element.get("linethickness") == "0":
        return f"{top} choose {bottom}"
    return f"fraction {top} over {bottom} end fraction"


def _table(element: Element) -> str:
    """Lines that are aligned at a sign, or else a matrix, whose columns must be told apart."""
    aligned = element.get("columnalign", "").startswith("right")
    between = " " if aligned else ", next column, "
    return ", next line, ".join(between.join(map(_say, row)) for row in element)


def _say(element: Element) -> str:
    kind = _kind(element)
    if kind in _TOKENS:
        return _token(element)
    if kind in _SILENT:
        return ""
    if kind in _ROWS:
        return " ".join(filter(None, map(_say, element)))
    match kind, list(element):
        case "mfrac", _:
            return _fraction(element)
        case "mtable", _:
            return _table(element)
        case "msqrt", parts:
            return f"square root of {' '.join(map(_say, parts))} end root"
        case "msub", [base, below]:
            return f"{_say(base)} {_part('sub', below)}"
        case "msup", [base, above]:
            return f"{_say(base)} {_power(above)}"
        case "msubsup", [base, below, above]:
            return f"{_say(base)} {_part('sub', below)} {_power(above)}"
        case "mover", [base, above]:
            return _above(base, above)
        case "munder", [base, below] if _say(below) == "⏟":
            return _part("underbrace", base)
        case "munder", [base, below]:
            return f"{_say(base)} {_part('below', below)}"
        case "munderover", [base, below, above]:
            return f"{_say(base)} {_part('below', below)} {_part('above', above)}"
    raise _Unknown(kind)


def words(mathml: str, tex: str) -> str:
    """The formula in words, or as its ``tex`` if it has notation that is not known here."""
    try:
        return " ".join(_say(ElementTree.fromstring(mathml)).split()) or tex
    except _Unknown:
        return tex
