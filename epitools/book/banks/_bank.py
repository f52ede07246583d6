"""What a bank holds, and the templates that write it."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

import jinja2

from epitools.book.problems._parts import Problem
from epitools.book.questions import Choice

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Margin(NamedTuple):
    """Every number within ``tolerance`` of ``value``."""

    value: Decimal
    tolerance: Decimal


@dataclass(frozen=True)
class Question:
    """Multiple choice. All but its ``name`` is HTML."""

    name: str
    stem: str
    choices: list[Choice]


@dataclass(frozen=True)
class Sum:
    """A drill. All its text but its ``name`` is HTML, and ``mistakes`` are by their hints."""

    name: str
    stem: str
    accepted: Margin
    working: str
    mistakes: dict[str, Margin]


@dataclass(frozen=True)
class Chapter:
    """What a chapter offers for practice. Any picture is inside its HTML, as a data address."""

    number: int
    title: str
    questions: list[Question]
    drills: list[Sum]


@dataclass(frozen=True)
class Bank:
    """``chapters`` names what it covers, and ``graded`` has the variants for each chapter."""

    book: str
    chapters: str
    seed: int
    practice: list[Chapter]
    graded: dict[int, list[Problem]]


def _written(value: object) -> object:
    return f"{value:f}" if isinstance(value, Decimal) else value


_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("epitools.book.banks"),
    autoescape=True,
    finalize=_written,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def render(template: str, **values: Any) -> bytes:
    text = _TEMPLATES.get_template(template).render(**values)
    if found := _NOT_XML.search(text):
        near = text[max(found.start() - 30, 0) : found.end()]
        raise ValueError(f"XML cannot hold the control character at the end of {near!r}.")
    return f"{text}\n".encode()
