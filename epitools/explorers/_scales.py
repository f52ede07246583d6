"""Scales, which turn values into pixels and know when a value lies beyond their ends."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from epitools.explorers import _terms as t
from epitools.explorers._terms import Term, Value

WIDTH = t.signal("width")
_ROUNDING = 1e-9


class Place(Term):
    """A value's pixel on a scale, or the pixel of the scale's end if the value is beyond it.

    ``outward`` is 0 on the scale. Beyond it, it is 1 toward higher pixels and −1 toward lower.
    """

    def __init__(self, pixel: Term, outward: Term) -> None:
        super().__init__(pixel.template, *pixel.operands)
        self.outward = outward


@dataclass(frozen=True)
class Scale:
    """Turns the values from ``low`` to ``high`` into the pixels from ``start`` to ``end``."""

    kind: str
    low: Value
    high: Value
    start: Value
    end: Value

    def __call__(self, value: Value) -> Term:
        warp = t.log if self.kind == "log" else lambda x: x
        share = (warp(t.clamp(value, self.low, self.high)) - warp(self.low)) / (
            warp(self.high) - warp(self.low)
        )
        pixel = self.start + share * (self.end - self.start)
        if self._always_holds(value):
            return pixel
        if self.kind == "log":
            low, high = self.low * (1 - _ROUNDING), self.high * (1 + _ROUNDING)
        else:
            slack = _ROUNDING * (self.high - self.low)
            low, high = self.low - slack, self.high + slack
        way = t.where(self.end > self.start, 1, -1)
        return Place(pixel, t.where(value > high, way, t.where(value < low, -way, 0)))

    def _always_holds(self, value: Value) -> bool:
        if value is self.low or value is self.high:
            return True
        if any(isinstance(x, Term) for x in (value, self.low, self.high)):
            return False
        return bool(self.low <= value <= self.high)


def outward(coordinate: Value) -> Value:
    """Which way a coordinate is off its scale, as in `Place`."""
    return coordinate.outward if isinstance(coordinate, Place) else 0


def ratio_scale(
    values: Sequence[Term], low: Value, high: Value, start: Value = 14, end: Value = WIDTH - 14
) -> Scale:
    """A logarithmic scale from ``low`` to ``high``, which doubles as needed to hold the values."""
    usable = [t.where(t.finite(t.log(x)), x, (low * high) ** 0.5) for x in values]

    def doublings(factor: Term) -> Term:
        return 2 ** t.greatest(0, t.ceil(t.log(1.03 * factor) / math.log(2)))

    bottom = low / doublings(low / t.least(*usable))
    top = high * doublings(t.greatest(*usable) / high)
    return Scale("log", t.greatest(bottom, 1e-30), t.least(top, 1e30), start, end)


def round_ratios(scale: Scale) -> Term:
    """Ticks for a logarithmic axis. Vega leaves out those beyond its ends."""

    def ticks(*steps: float, decades: range = range(-4, 5)) -> list[float]:
        return [float(f"{step}e{decade}") for decade in decades for step in steps]

    span = scale.high / scale.low
    wide = t.where(
        span < 1e6,
        ticks(1, decades=range(-9, 10)),
        ticks(1, decades=range(-30, 31, 3)),
    )
    return t.where(span < 9, ticks(1, 1.5, 2, 3, 5, 7), t.where(span < 200, ticks(1, 2, 5), wide))
