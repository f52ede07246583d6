"""How much room a label needs, and where there is room for it."""

from collections.abc import Sequence
from dataclasses import dataclass

from epitools.explorers import _terms as t
from epitools.explorers._terms import Term, Value

_HEIGHT = 14
_ROWS = 9
"""How many rows above its dot a label may stand, and how many below."""

# A place costs its distance from the dot in pixels, and this much more for each thing that it hits.
_ON_A_LINE, _ON_A_BOX = 45, 1000


def text_width(text: Value, size: float = 13, *, bold: bool = False) -> Term:
    """The pixels that some text takes in DejaVu Sans, the widest of the usual system fonts.

    Vega's expressions cannot measure text, so this goes by classes of letters.
    """

    def count(letters: str) -> Term:
        return t.call("length", t.call("replace", text, t.call("regexp", f"[^{letters}]", "g"), ""))

    narrow, wide = count(" .,:;()ijlftrI"), count("MWmw%∞×÷+−=")
    ems = 0.65 * t.call("length", text) - 0.3 * narrow + 0.27 * wide
    return ems * size * (1.13 if bold else 1)


@dataclass(frozen=True)
class Box:
    """A rectangle, by its centre."""

    x: Value
    y: Value
    half_width: Value
    half_height: Value

    @classmethod
    def between(cls, x: Value, x2: Value, y: Value, y2: Value) -> "Box":
        return cls((x + x2) / 2, (y + y2) / 2, abs(x2 - x) / 2, abs(y2 - y) / 2)

    def meets(self, other: "Box") -> Term:
        across = abs(self.x - other.x) < self.half_width + other.half_width
        return across & (abs(self.y - other.y) < self.half_height + other.half_height)

    def nearest(self, x: Value, y: Value) -> tuple[Term, Term]:
        """Its nearest point to another."""
        return (
            t.clamp(x, self.x - self.half_width, self.x + self.half_width),
            t.clamp(y, self.y - self.half_height, self.y + self.half_height),
        )


@dataclass(frozen=True)
class Line:
    """A straight line between two points."""

    x: Value
    x2: Value
    y: Value
    y2: Value

    def meets(self, box: Box) -> Term:
        dx, dy = self.x2 - self.x, self.y2 - self.y
        apart = abs((box.x - self.x) * dy - (box.y - self.y) * dx)
        reach = box.half_width * abs(dy) + box.half_height * abs(dx)
        return box.meets(Box.between(self.x, self.x2, self.y, self.y2)) & (apart < reach)


def clear_place(
    dot: Box,
    width: Term,
    within: Box,
    dots: Sequence[Box],
    labels: Sequence[Box],
    lines: Sequence[Line],
) -> Box:
    """The best place for a dot's label, among rows above and below it and to either side."""
    half_width, half_height = width / 2 + 2, _HEIGHT / 2
    room = Box(within.x, within.y, within.half_width - half_width, within.half_height - half_height)

    def place(k: Term) -> Box:
        side, row = t.item([0, 1, -1], k % 3), t.floor(k / 3) - _ROWS
        # The first row above and the first below just clear the dot.
        down = row * _HEIGHT + t.clamp(row, -1, 1) * (dot.half_height - half_height + 1)
        across = side * (dot.half_width + half_width + 1)
        return Box(*room.nearest(dot.x + across, dot.y + down), half_width, half_height)

    box = place(t.INDEX)
    join = Line(dot.x, box.x, dot.y, box.y)
    hits = [
        *(t.where(box.meets(other), _ON_A_BOX, 0) for other in (*dots, *labels)),
        *(t.where(join.meets(label), _ON_A_LINE, 0) for label in labels),
        *(t.where(line.meets(box), _ON_A_LINE, 0) for line in lines),
    ]
    distance = abs(box.y - dot.y) + t.least(abs(box.x - dot.x), dot.half_height + _HEIGHT)
    # Rounded, so that a tie goes the same way from one frame to the next.
    costs = t.Column(3 * (2 * _ROWS + 1), t.call("round", distance + sum(hits)))
    return place(t.call("indexof", costs, t.item(t.call("extent", costs), 0)))
