"""A report's plot as an image, with a key to any names that could not be drawn in it."""

import io
import textwrap
from collections.abc import Iterable
from functools import cache
from itertools import takewhile
from typing import TYPE_CHECKING

from epitools.summary._save.document import Picture
from epitools.summary._save.text import fit, stretches

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Key:
    """Gives each name as a plot can show it, and keeps those that it had to replace by numbers.

    Given all the ``names`` beforehand, it shortens long ones to the words in which they differ.
    """

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._numbers: dict[str, int] = {}
        self._long = [name.split() for name in map(fit, names) if not _is_short(name)]

    def __call__(self, name: str) -> str:
        name = fit(name)
        drawable = _can_draw(name)
        if drawable and _is_short(name):
            return name
        mark = f"[{self._numbers.setdefault(name, len(self._numbers) + 1)}]"
        if not drawable:
            return mark
        # A form's questions start alike, and may end alike too.
        own = self._own_words(name.split()) or name
        if len(own) > 24:
            own = own[-24:].partition(" ")[2] or own[-24:]
        return (
            f"{mark} {'' if name.startswith(own) else '…'}{own}{'' if name.endswith(own) else '…'}"
        )

    def _own_words(self, words: list[str]) -> str:
        """A name without the opening and the close that it shares with all the other long ones."""
        if len(self._long) < 2:
            return ""
        start, end = _shared(self._long), _shared([x[::-1] for x in self._long])
        return " ".join(words[start : len(words) - end])

    def __str__(self) -> str:
        return "".join(f" [{k}] is “{name}”." for name, k in self._numbers.items())


def _is_short(name: str) -> bool:
    return len(textwrap.wrap(name, 20)) <= 2 and len(name) <= 34


def _shared(names: list[list[str]]) -> int:
    """The number of words with which they all begin."""
    return len([*takewhile(lambda words: len(set(words)) == 1, zip(*names, strict=False))])


@cache
def _letters() -> frozenset[int]:
    from matplotlib import font_manager

    path = font_manager.findfont(font_manager.FontProperties())
    return frozenset(font_manager.get_font(path).get_charmap())


def _can_draw(name: str) -> bool:
    """Whether the font has every letter. Not all versions of Matplotlib write right to left."""
    return _letters().issuperset(map(ord, name)) and not any(x for _, x in stretches(name))


def picture(figure: "Figure", caption: str, alt: str, key: Key) -> Picture:
    png = io.BytesIO()
    figure.set_figwidth(6)  # The book's figures are narrower, for phones.
    figure.savefig(png, format="png", dpi=200, facecolor="white", metadata={"Software": None})
    width, height = figure.get_size_inches()
    return Picture(f"{caption}{key}", alt, png.getvalue(), width, height)
