"""The explorer of causal diagrams."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from epitools import formulas as f
from epitools._base import checks
from epitools._base.palette import EXPOSED, POOLED, PURPLE, UNEXPOSED
from epitools.causal import cell_shares
from epitools.explorers import _terms as t
from epitools.explorers._chart import GREY, INK, PAPER, Chart
from epitools.explorers._controls import Control, Group, choice
from epitools.explorers._scales import WIDTH, Scale
from epitools.explorers._terms import Term, Value
from epitools.explorers._view import Readout, View
from epitools.explorers._widget import Explorer

__all__ = ["diagrams"]

# Each structure's arrows: the cause, the effect, and the control that gives the strength.
_ARROWS = {
    "Confounder": [("Z", "E", "left"), ("Z", "D", "right")],
    "Mediator": [("E", "Z", "left"), ("Z", "D", "right")],
    "Collider": [("E", "Z", "left"), ("D", "Z", "right")],
    "M-bias": [("U", "E", "left"), ("U", "Z", "left"), ("V", "Z", "right"), ("V", "D", "right")],
}
_LABELS = {
    "direct": "From exposure to outcome",
    "left": "Between the exposure and Z",
    "right": "Between Z and the outcome",
}
_START = {"direct": 0.1, "left": 0.4, "right": 0.4}


def diagrams(structure: str = "confounder") -> Explorer:
    """The true, crude and adjusted risk differences in four causal diagrams.

    ``structure`` is ``"confounder"``, ``"mediator"``, ``"collider"`` or ``"m-bias"``. A variable
    with no cause has a chance of 50%. Any other starts at 10%, and each arrow adds its strength
    when its cause is present or, if the strength is negative, its size when the cause is absent.
    """
    names = [name.lower() for name in _ARROWS]
    checks.choice("structure", structure, names)
    presets = {
        "A hidden benefit": {"structure": 0, "direct": -0.1, "left": 0.4, "right": 0.4},
        "All through Z": {"structure": 1, "direct": 0, "left": 0.4, "right": 0.4},
        "Out of nothing": {"structure": 2, "direct": 0, "left": 0.4, "right": 0.4},
    }
    return Explorer(
        _view, {"structure": names.index(structure), **_START}, presets, name="diagrams"
    )


def _differences(arrows: Sequence[tuple[str, str, Term]]) -> tuple[Term, Term, Term]:
    """The true, the crude and the standardized risk difference."""
    variables = dict.fromkeys(name for arrow in arrows for name in arrow[:2])
    causes = {name: [x for x, effect, _ in arrows if effect == name] for name in variables}
    strengths = {(cause, effect): strength for cause, effect, strength in arrows}

    def chance(name: str, present: Mapping[str, int]) -> Any:
        added = (f.positive_part(strengths[x, name] * (2 * v - 1)) for x, v in present.items())
        return sum(added, 0.1) if present else 0.5

    def cells(among: Mapping[str, int], **changes: list[str]) -> list[Any]:
        return cell_shares(causes | changes, chance, "E", "D", among)

    strata = [cells({"Z": z}) for z in (1, 0)]
    within = [f.risk_difference(*stratum) for stratum in strata]
    adjusted = f.weighted_mean(within, [sum(stratum) for stratum in strata])
    return f.risk_difference(*cells({}, E=[])), f.risk_difference(*f.crude_cells(strata)), adjusted


def _view() -> View:
    structure = choice("structure", "The part that Z plays", list(_ARROWS))
    controls = {name: Control(name, label, -0.4, 0.4, 0.01) for name, label in _LABELS.items()}
    diagrams = [
        [(cause, effect, controls[x].value) for cause, effect, x in [("E", "D", "direct"), *arrows]]
        for arrows in _ARROWS.values()
    ]
    valid = t.finite(sum(control.value for control in controls.values()))
    true, crude, adjusted = (
        t.where(valid, t.where(abs(x) < 1e-12, 0, x), math.nan)
        for x in (
            t.item(xs, structure.value) for xs in zip(*map(_differences, diagrams), strict=True)
        )
    )

    chart = Chart(340, "A causal diagram, and its true, crude and adjusted risk differences.")
    is_m = structure.value.equals(3)
    places: dict[str, tuple[Value, Value]] = {
        "E": (44, 126),
        "D": (WIDTH - 44, 126),
        "Z": (WIDTH / 2, t.where(is_m, 72, 22)),
        "U": (44, 18),
        "V": (WIDTH - 44, 18),
    }
    for k, arrows in enumerate(diagrams):
        for cause, effect, strength in arrows:
            colour = POOLED if (cause, effect) == ("E", "D") or k == 1 else GREY
            shown = structure.value.equals(k) & (abs(strength) > 0)
            _arrow(chart, places[cause], places[effect], strength, colour, shown)
    x, y = places["Z"]
    chart.box(x - 14, x + 14, y - 14, y + 14, PAPER, stroke=INK, strokeWidth=1.2)
    for name, (x, y) in places.items():
        style = {"fill": EXPOSED if name == "E" else INK, "when": is_m if name in "UV" else True}
        chart.label(x, y + 1, name, "center", fontSize=17, fontWeight=600, **style)
    chart.note(44, 147, "Exposure", "center")
    chart.note(WIDTH - 44, 147, "Outcome", "center")

    nearer = abs(crude - true) - abs(adjusted - true)
    verdict = t.where(nearer > 1e-9, "helps", t.where(nearer < -1e-9, "harms", "changes nothing"))
    chart.verdict(180, t.text("Adjusting for Z ", verdict), when=valid)
    largest = t.otherwise(t.greatest(abs(true), abs(crude), abs(adjusted)), 0)
    reach = t.where(largest < 0.19, 0.2, t.where(largest < 0.39, 0.4, 0.8))
    scale = Scale("linear", -reach, reach, 76, WIDTH - 16)
    chart.guide(scale(0), scale(0), 216, 298)
    chart.rule(scale(true), scale(true), 216, 298, POOLED, strokeWidth=3)
    chart.tag(scale(true), 206, "True", fontWeight=600)
    for name, value, y, colour, shape in [
        ("Crude", crude, 238, UNEXPOSED, "circle"),
        ("Adjusted", adjusted, 274, PURPLE, "diamond"),
    ]:
        chart.rule(scale(true), scale(value), y, y, colour, strokeWidth=2)
        chart.dot(scale(value), y, colour, shape=shape, size=190)
        chart.label(0, y, name)
    ticks = t.term([reach * k / 2 for k in range(-2, 3)])
    centred = {"labelFlush": False, "labelBound": False}
    chart.axis(scale, 298, "Risk difference", values=ticks, format=".0%", **centred)
    chart.key("arrow", POOLED, "Carries the effect")
    chart.key("arrow", GREY, t.where(structure.value.equals(1), "", "Another cause"))
    chart.key("outline", INK, "Adjusted for")
    chart.key("line", POOLED, "True")
    chart.key("dot", UNEXPOSED, "Crude")
    chart.key("diamond", PURPLE, "Adjusted")

    panels = [
        Group("", [structure]),
        Group("What each arrow adds to a probability", list(controls.values())),
    ]
    readouts = [
        Readout("True difference", true, t.percent, detail="from an experiment", colour=POOLED),
        Readout("Crude difference", crude, t.percent, colour=UNEXPOSED),
        Readout("Adjusted difference", adjusted, t.percent, colour=PURPLE),
    ]
    return View(panels, chart, readouts)


def _arrow(
    chart: Chart,
    start: tuple[Value, Value],
    end: tuple[Value, Value],
    strength: Term,
    colour: str,
    shown: Term,
) -> None:
    """An arrow between two variables, as thick as it is strong, with its strength written on it."""
    dx, dy = end[0] - start[0], end[1] - start[1]
    length = (dx**2 + dy**2) ** 0.5

    def along(distance: Value) -> tuple[Value, Value]:
        return start[0] + dx * distance / length, start[1] + dy * distance / length

    (x, y), (x2, y2), (middle, height) = along(19), along(length - 28), along(length / 2 - 5)
    chart.rule(x, x2, y, y2, colour, strokeWidth=1 + 7 * t.otherwise(abs(strength), 0), when=shown)
    angle = t.call("atan2", dx, -dy) * 180 / math.pi
    chart.dot(x2, y2, colour, shape="triangle", angle=angle, strokeWidth=0, size=190, when=shown)
    chart.tag(middle, height, t.number(strength, "+.2f"), halo=True, when=shown)
