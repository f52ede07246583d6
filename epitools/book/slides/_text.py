"""Text that carries its styles, and can be cut into sentences."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

_STOP = re.compile(r"[.?!][”\"’)]* +")
_NO_STOP = re.compile(r"\b(al|e\.g|i\.e|vs|cf|Fig|Dr|Mrs?|Ms|St|pp?)\. $|^(\d+|[A-Z])\. $")


@dataclass(frozen=True)
class Span:
    """A run of one style. ``script`` is 1 for a superscript, and −1 for a subscript."""

    text: str
    bold: bool = False
    italic: bool = False
    code: bool = False
    maths: bool = False
    script: int = 0
    link: str = ""
    colour: str = ""


Text = tuple[Span, ...]


def written(words: str, **style: Any) -> Text:
    return (Span(words, **style),) if words else ()


def plain(text: Text) -> str:
    return "".join(span.text for span in text)


def styled(text: Text, **style: Any) -> Text:
    return tuple(replace(span, **style) for span in text)


def joined(texts: Iterable[Text], separator: str = " ") -> Text:
    spans = [span for text in texts if text for span in (Span(separator), *text)]
    return tuple(spans[1:])


def cut(text: Text, start: int, end: int | None = None) -> Text:
    """The characters from ``start`` up to ``end``, with their styles."""
    end = len(plain(text)) if end is None else end
    kept, position = [], 0
    for span in text:
        if part := span.text[max(start - position, 0) : max(end - position, 0)]:
            kept.append(replace(span, text=part))
        position += len(span.text)
    return tuple(kept)


def stripped(text: Text) -> Text:
    words = plain(text)
    return cut(text, len(words) - len(words.lstrip()), len(words.rstrip()))


def sentences(text: Text) -> list[Text]:
    words, starts = plain(text), [0]
    for stop in _STOP.finditer(words):
        mark, following = cut(text, stop.start())[0], cut(text, stop.end())
        if not following or mark.code or (mark.maths and mark.text[0] != "."):
            continue
        opens = following[0].maths or following[0].code or not following[0].text[0].islower()
        before = cut(text, starts[-1], stop.start())
        after_symbol = bool(before) and before[-1].maths
        if opens and (after_symbol or not _NO_STOP.search(words[starts[-1] : stop.end()])):
            starts.append(stop.end())
    return [stripped(cut(text, *ends)) for ends in pairwise([*starts, len(words)]) if words]
