"""What a saved report is made of, whichever format it is written in."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from epitools._base.display import Grid


class Heading(NamedTuple):
    text: str


class Paragraph(NamedTuple):
    text: str


class Bullets(NamedTuple):
    items: Sequence[str]


class Tabular(NamedTuple):
    """A table whose first ``labels`` columns name its rows. Its last ``words`` are no figures.

    ``spans`` are a row above the ``heads``: each has a text and the number of columns under it.
    """

    caption: str
    heads: Sequence[str]
    rows: Grid
    labels: int = 1
    words: int = 0
    spans: Sequence[tuple[str, int]] = ()

    def is_figure(self, column: int) -> bool:
        return self.labels <= column < len(self.heads) - self.words


class Picture(NamedTuple):
    """A PNG image, with its size in inches and the text that stands for it."""

    caption: str
    alt: str
    png: bytes
    width: float
    height: float


Block: TypeAlias = Heading | Paragraph | Bullets | Tabular | Picture


class Document(NamedTuple):
    title: str
    subtitles: Sequence[str]
    blocks: Sequence[Block]


def paragraphs(text: str) -> Iterator[Paragraph]:
    return (Paragraph(part) for part in text.split("\n\n") if part)


def notes(items: Sequence[str]) -> list[Block]:
    return [Heading("Notes"), Bullets(items)] if items else []
