"""Users' text, made fit for XML and for a place among English words and figures."""

import re
import unicodedata
from collections.abc import Iterator

from epitools._base import display

# What XML forbids beyond the control characters, and what would turn round the text that follows.
_UNFIT = re.compile("[\ud800-\udfff\ufffe\uffff\u202a-\u202e\u2066-\u2069]")
_RIGHT_TO_LEFT = re.compile(r"R[^L”]*(?=”|$)|R(?:[Rm ]*[Rm])?")
"""Among `_kind`'s letters: from a right-to-left letter to the end of its label, or of its words."""


def fit(text: str) -> str:
    """Text with whatever a document cannot hold spelled out."""
    return _UNFIT.sub(lambda found: ascii(found[0])[1:-1], display.plain(text))


def stretches(text: str) -> Iterator[tuple[str, bool]]:
    """The parts of some text, made `fit`, and whether each is read from right to left.

    Unless such a part is set apart, it draws in the figures that follow it, and reverses them.
    """
    text, done = fit(text), 0
    for found in _RIGHT_TO_LEFT.finditer("".join(map(_kind, text))):
        if found.start() > done:
            yield text[done : found.start()], False
        yield text[found.start() : found.end()], True
        done = found.end()
    if done < len(text):
        yield text[done:], False


def _kind(character: str) -> str:
    if character in "” ":
        return character
    kinds = {"R": "R", "AL": "R", "L": "L", "NSM": "m", "BN": "m"}
    return kinds.get(unicodedata.bidirectional(character), ".")
