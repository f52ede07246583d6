"""A drawing whose coordinates are terms, and its Vega specification."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypeAlias

from epitools.explorers import _terms as t
from epitools.explorers._controls import Control
from epitools.explorers._labels import Box, Line, clear_place, text_width
from epitools.explorers._program import each
from epitools.explorers._scales import WIDTH, Place, Scale, outward, round_ratios
from epitools.explorers._terms import Signals, Term, Value

INK, PAPER, GREY = "currentColor", "var(--explorer-paper, white)", "#8A8A8A"
PALE = 0.25
"""The opacity of non-cases, and of other things in the background."""

Shape: TypeAlias = Literal[
    "dot", "ring", "square", "diamond", "line", "dashed", "arrow", "head", "box", "pale", "outline"
]

_COORDINATES = ("x", "x2", "y", "y2", "size")
_FONT_SIZE, _SMALLEST_FONT = 13, 11
_FONT = "system-ui, sans-serif"
_AXIS = {
    "labelFont": _FONT,
    "domainColor": GREY,
    "tickColor": GREY,
    "labelColor": INK,
    "labelFontSize": 12,
    "labelOverlap": "greedy",
    "labelSeparation": 6,
    "labelFlush": 4,
    "labelBound": 8,
    "labelPadding": 3,
    "tickSize": 4,
}


class Chart:
    """Marks on a canvas that is `WIDTH` pixels wide, with y running downward.

    Keywords are Vega's mark properties. A mark that has an undefined coordinate, or whose ``when``
    is false, is not drawn; the others stand. With ``repeat`` there is one for each `INDEX`.

    A mark that is given a place beyond its scale shows it, and the legend says so. A dot becomes
    an arrowhead at the scale's end. A rule or a box stops there with an arrowhead, unless
    ``signed`` is false because it only joins marks that have their own. A curve runs out of
    sight. For this the place must come straight from the scale, with nothing added to it.
    """

    def __init__(self, height: int, description: Value) -> None:
        self.height, self.description = height, description
        self._marks: list[tuple[str, Value, dict[str, Value]]] = []
        self._axes: list[tuple[Scale, dict[str, Value]]] = []
        self._keys: list[tuple[str, str, Value]] = []
        self._signs: list[Term] = []
        self.handles: list[tuple[Control, Term, Term]] = []

    def key(self, shape: Shape, colour: str, words: Value) -> None:
        """An entry in the legend under the chart. It is left out while its words are empty."""
        self._keys.append((shape, colour, words))

    @property
    def legend(self) -> list[tuple[str, str, Value]]:
        if not self._signs:
            return self._keys
        return [*self._keys, ("head", GREY, t.where(t.some(*self._signs), "Off the scale", ""))]

    def handle(self, control: Control, place: Callable[[Term], tuple[Value, Value]]) -> None:
        """A ring by which to drag a control. ``place`` gives x and y for the control's value."""
        assert control.high is not None
        low, span = control.low, control.high - control.low
        path = each(401, lambda k: place(low + span * k / 400))
        self.handles.append((control, t.term(place(control.value)), path))

    def mark(self, kind: str, when: Value = True, repeat: Value = None, **style: Value) -> None:
        drawn = _drawn(when, style)
        off = _off_scale(style.get("x"), style.get("y"))
        if off is not None and kind == "line":
            drawn &= ~off
        if off is not None and kind == "symbol":
            style |= _arrowhead(off, style, smallest=130 if repeat is None else 30)
            self._note_sign(drawn & off, repeat)
        style |= {key: t.otherwise(style[key], 0) for key in _live_coordinates(style)}
        if kind in ("line", "area"):
            style["defined"] = drawn
        elif kind == "text":
            style["text"] = t.where(drawn, style["text"], "")
        else:
            style["opacity"] = t.where(drawn, style.get("opacity", 1), 0)
        self._marks.append((kind, repeat, style))

    def _note_sign(self, shown: Term, repeat: Value) -> None:
        if repeat is not None:
            shown = t.call("indexof", t.Column(repeat, t.where(shown, 1, 0)), 1) >= 0
        self._signs.append(shown)

    def _sign(self, x: Value, y: Value, colour: Value, when: Value, **style: Value) -> None:
        """An arrowhead that is drawn only while its place is off the scale."""
        off = _off_scale(x, y)
        if off is not None:
            self.mark("symbol", when & off, x=x, y=y, fill=colour, **style)

    def _span(self, kind: str, when: Value = True, **style: Value) -> None:
        """A rule or a box, unless all of it is beyond the same end of a scale."""
        for one, other in [(style["x"], style["x2"]), (style["y"], style["y2"])]:
            if isinstance(one, Place) and isinstance(other, Place):
                when &= one.outward * other.outward < 1
        self.mark(kind, when, **style)

    def box(
        self,
        x: Value,
        x2: Value,
        y: Value,
        y2: Value,
        fill: Value,
        signed: bool = True,
        **style: Value,
    ) -> None:
        corners = {"x": x, "x2": x2, "y": y, "y2": y2}
        self._span("rect", **corners, fill=fill, **{"cornerRadius": 2} | style)
        if signed:
            drawn, across, down = _drawn(style.get("when", True), corners), x + x2, y + y2
            for side in [(x, down / 2), (x2, down / 2), (across / 2, y), (across / 2, y2)]:
                self._sign(*side, style.get("stroke", fill), drawn, repeat=style.get("repeat"))

    def rule(
        self,
        x: Value,
        x2: Value,
        y: Value,
        y2: Value,
        stroke: Value = GREY,
        signed: bool = True,
        **style: Value,
    ) -> None:
        ends = {"x": x, "x2": x2, "y": y, "y2": y2}
        self._span("rule", **ends, stroke=stroke, **style)
        if signed:
            drawn = _drawn(style.get("when", True), ends)
            size = (4 * style.get("strokeWidth", 1)) ** 2
            for end in [(x, y), (x2, y2)]:
                self._sign(*end, stroke, drawn, size=size, repeat=style.get("repeat"))

    def guide(self, x: Value, x2: Value, y: Value, y2: Value, **style: Value) -> None:
        self.rule(x, x2, y, y2, signed=False, strokeDash=[3, 3], **style)

    def dot(self, x: Value, y: Value, fill: Value, **style: Value) -> None:
        usual = {"size": 150, "stroke": PAPER, "strokeWidth": 1.5}
        self.mark("symbol", x=x, y=y, fill=fill, **usual | style)

    def label(self, x: Value, y: Value, text: Value, align: Value = "left", **style: Value) -> None:
        """Text. If it is wider than its ``limit``, it shrinks a little before it is cut short."""
        usual = {"fill": INK, "fontSize": _FONT_SIZE, "baseline": "middle"}
        if "limit" in style:
            size = style.get("fontSize", _FONT_SIZE)
            fitting = size * style["limit"] / _width(text, style)
            style["fontSize"] = t.clamp(fitting, _SMALLEST_FONT, size)
        self.mark("text", x=x, y=y, text=text, align=align, **usual | style)

    def note(self, x: Value, y: Value, text: Value, align: Value = "left", **style: Value) -> None:
        self.label(x, y, text, align, fontSize=12, fillOpacity=0.8, **style)

    def heading(self, y: Value, text: Value, **style: Value) -> None:
        self.label(0, y, text, **{"fontWeight": 600, "limit": WIDTH} | style)

    def verdict(self, y: Value, text: Value, when: Value = True) -> None:
        """A heading that gives a result, so that a screen reader must have it too."""
        self.heading(y, text, when=when)
        self.description = t.text(self.description, t.where(when, t.text(" ", text, "."), ""))

    def tag(self, x: Value, y: Value, text: Value, halo: bool = False, **style: Value) -> None:
        """A label centred on x, or as nearly so as fits. A halo hides the lines behind it."""
        half = t.least(_width(text, style), WIDTH) / 2
        x = t.clamp(x, half, WIDTH - half)
        if halo:
            self.box(x - half - 2, x + half + 2, y - 8, y + 8, PAPER, when=style.get("when", True))
        self.label(x, y, text, "center", limit=WIDTH, **style)

    def caption(self, y: Value, text: Value, limit: Value = WIDTH) -> None:
        """A label at the left edge that hides the lines behind it."""
        self.box(0, t.least(text_width(text), limit), y - 8, y + 8, PAPER)
        self.label(0, y, text, limit=limit)

    def name_dots(
        self,
        names: Sequence[Value],
        dots: Sequence[Box],
        within: Box,
        lines: Sequence[Line] = (),
        **style: Value,
    ) -> None:
        """Names the first of some dots, each at the nearest place that is clear.

        A name keeps off all the dots and the other names and, if it can, off the ``lines``. One
        that has to stand away from its dot is joined to it.
        """
        placed: list[Box] = []
        for name, dot in zip(names, dots[: len(names)], strict=True):
            width = t.least(_width(name, style), within.half_width)
            box = clear_place(dot, width, within, dots, placed, lines)
            placed.append(box)
            x, y = box.nearest(dot.x, dot.y)
            away = ((x - dot.x) ** 2 + (y - dot.y) ** 2) ** 0.5
            share = dot.half_width / away
            rim_x, rim_y = dot.x + share * (x - dot.x), dot.y + share * (y - dot.y)
            self.rule(rim_x, x, rim_y, y, when=away > dot.half_width + 6)
            self.label(box.x, box.y, name, "center", limit=within.half_width, **style)

    def arrow(self, x: Term, x2: Term, y: Value, colour: Value, gap: int = 0) -> None:
        """An arrow whose tip stops ``gap`` pixels short, to leave room for a dot."""
        way, long = t.where(x2 > x, 1, -1), abs(x2 - x) > 10 + gap
        neck = x2 - t.where(long, (8 + gap) * way, 0)
        self.rule(x, neck, y, y, colour, signed=False, strokeWidth=3)
        head = {"shape": "triangle", "angle": 90 * way, "strokeWidth": 0, "size": 130}
        self.dot(x2 - (6 + gap) * way, y, colour, when=long, **head)

    def interval(self, x: Scale, y: Value, lower: Term, upper: Term, colour: Value) -> None:
        """A confidence interval, with an arrowhead wherever it runs off the scale."""
        self.rule(x(lower), x(upper), y, y, colour, strokeWidth=3, strokeCap="round")

    def diamond(
        self, x: Scale, y: Value, value: Term, lower: Term, upper: Term, colour: str
    ) -> None:
        """A pooled value, as a diamond that spans its interval."""
        corners = t.item([x(lower), x(value), x(upper)], t.INDEX)
        half, drawn = t.item([0, 8, 0], t.INDEX), t.finite(x(lower) + x(upper))
        self.mark("area", drawn, 3, x=corners, y=y - half, y2=y + half, fill=colour)
        for end in (lower, upper):
            self._sign(x(end), y, colour, drawn)
        self.dot(x(value), y, colour, shape="diamond", when=~drawn | (x(upper) - x(lower) < 6))

    def axis(self, scale: Scale, y: float, title: Value = "", **style: Value) -> None:
        """A horizontal axis."""
        if scale.kind == "log":
            style = {"values": round_ratios(scale), "format": "~g"} | style
        self._axes.append((scale, {"orient": "bottom", "offset": y - self.height} | style))
        self.note((scale.start + scale.end) / 2, y + 32, title, "center", limit=WIDTH)

    def upright_axis(self, scale: Scale, x: Value, **style: Value) -> None:
        self._axes.append((scale, {"orient": "left", "offset": -x, "tickCount": 4} | style))

    def specification(self, signals: Signals) -> dict[str, Any]:
        def live(value: Value) -> Any:
            return {"signal": signals.code(value)} if isinstance(value, Term) else value

        spec: dict[str, Any] = {"data": [], "marks": [], "scales": [], "axes": []}
        for k, (kind, repeat, style) in enumerate(self._marks):
            update = {
                key: live(x) if isinstance(x, Term) else {"value": x} for key, x in style.items()
            }
            spec["marks"].append({"type": kind, "encode": {"update": update}})
            if repeat is not None:
                rows = {"type": "sequence", "start": 0, "stop": live(repeat)}
                spec["data"].append({"name": f"rows{k}", "transform": [rows]})
                spec["marks"][-1]["from"] = {"data": f"rows{k}"}
        for k, (scale, style) in enumerate(self._axes):
            spec["scales"].append(
                {
                    "name": f"scale{k}",
                    "type": scale.kind,
                    "zero": False,
                    "domain": [live(scale.low), live(scale.high)],
                    "range": [live(scale.start), live(scale.end)],
                }
            )
            spec["axes"].append({"scale": f"scale{k}"} | {key: live(x) for key, x in style.items()})
        config = {"axis": _AXIS, "text": {"font": _FONT}}
        return spec | {"width": 400, "height": self.height, "autosize": "none", "config": config}


def _live_coordinates(style: Mapping[str, Value]) -> list[str]:
    return [key for key in _COORDINATES if isinstance(style.get(key), Term)]


def _drawn(when: Value, style: Mapping[str, Value]) -> Term:
    return t.every(when, *(t.finite(style[key]) for key in _live_coordinates(style)))


def _off_scale(x: Value, y: Value) -> Term | None:
    """Whether a point is beyond either of its scales, or None if it never can be."""
    ways = [~place.outward.equals(0) for place in (x, y) if isinstance(place, Place)]
    return t.some(*ways) if ways else None


def _arrowhead(off: Term, style: Mapping[str, Value], smallest: int) -> dict[str, Term]:
    """What makes a symbol point toward its true place, while that is off the scale."""
    angle = t.call("atan2", outward(style["x"]), -outward(style["y"])) * 180 / math.pi
    size = style.get("size", smallest)
    return {
        "shape": t.where(off, "triangle", style.get("shape", "circle")),
        "angle": t.where(off, angle, style.get("angle", 0)),
        "size": t.where(off, t.greatest(size, smallest), size),
    }


def _width(text: Value, style: Mapping[str, Value]) -> Term:
    return text_width(text, style.get("fontSize", _FONT_SIZE), bold="fontWeight" in style)
