"""What a chapter is made of, once its markup has been read, and what a slide is made of."""

from dataclasses import dataclass, field, replace
from typing import Literal

from epitools.book.slides._text import Text


@dataclass(frozen=True)
class Paragraph:
    """``number`` counts from 1 in a list whose ``marker`` is a number or a letter."""

    text: Text
    marker: Literal["", "bullet", "number", "letter"] = ""
    level: int = 0
    number: int = 1


@dataclass(frozen=True)
class Heading:
    text: Text
    level: int


@dataclass(frozen=True)
class Table:
    """Its first ``headers`` rows name the columns. ``below`` has the results shown with it."""

    rows: list[list[Text]]
    headers: int = 1
    caption: Text = ()
    below: tuple[Paragraph, ...] = ()


@dataclass(frozen=True)
class Figure:
    png: bytes
    alt: str
    caption: Text = ()


@dataclass(frozen=True)
class Explorer:
    """The caption of its picture is the key. It has no picture if its chart starts empty."""

    picture: Figure | None


@dataclass(frozen=True)
class Formula:
    """A displayed equation. One with a label has a number: "(7.1)"."""

    latex: str
    number: str = ""


@dataclass(frozen=True)
class Results:
    """The lines that a cell prints or displays."""

    lines: list[Paragraph]


@dataclass(frozen=True)
class Callout:
    """An admonition. A folded one is for the speaker alone."""

    kind: Literal["objectives", "open", "folded"]
    title: Text
    blocks: list["Block"]


@dataclass(frozen=True)
class Question:
    kind: Literal["Question", "Drill"]
    stem: list["Block"]
    choices: list[Paragraph]
    answer: list[Paragraph]


@dataclass(frozen=True)
class Exercise:
    title: Text


Block = (
    Paragraph
    | Heading
    | Table
    | Figure
    | Explorer
    | Formula
    | Results
    | Callout
    | Question
    | Exercise
)


def indented(block: Block) -> Block:
    return replace(block, level=min(block.level + 1, 4)) if isinstance(block, Paragraph) else block


@dataclass
class Slide:
    """One step of a lecture. It is spread over several slides if it does not fit on one.

    ``lead`` stands above a table or a formula, and ``body`` below it, or beside a figure.
    ``link`` leads to an explorer.
    """

    title: Text
    body: list[Paragraph] = field(default_factory=list)
    exhibit: Table | Figure | Formula | None = None
    lead: Text = ()
    link: Text = ()
    notes: list[Text] = field(default_factory=list)
