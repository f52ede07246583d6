"""A report's plot as an image, with a key to any names that could not be drawn in it."""

import io
import textwrap
from functools import cache
from typing import TYPE_CHECKING

from epitools.summary._save.document import Picture
from epitools.summary._save.text import fit, stretches

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Key:
    """Gives each name as a plot can show it, and keeps those that it had to replace by numbers."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def __call__(self, name: str) -> str:
        name = fit(name)
        drawable = _can_draw(name)
        if drawable and len(textwrap.wrap(name, 20)) <= 2 and len(name) <= 34:
            return name
        mark = f"[{self._numbers.setdefault(name, len(self._numbers) + 1)}]"
        if not drawable:
            return mark
        # A form's questions start alike, so it is the end that tells them apart.
        end = name[-24:].partition(" ")[2] or name[-24:]
        return f"{mark} …{end}"

    def __str__(self) -> str:
        return "".join(f" [{k}] is “{name}”." for name, k in self._numbers.items())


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
