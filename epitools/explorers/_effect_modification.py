"""The explorer of two exposures."""

from collections.abc import Sequence

from epitools import formulas as f
from epitools._base import checks
from epitools._base.palette import EXPOSED, POOLED, PURPLE, UNEXPOSED
from epitools.explorers import _terms as t
from epitools.explorers._chart import PAPER, Chart
from epitools.explorers._controls import Control, Group
from epitools.explorers._parameters import settings
from epitools.explorers._scales import WIDTH, Scale
from epitools.explorers._view import Readout, View
from epitools.explorers._widget import Explorer

__all__ = ["two_exposures"]

_GROUPS = {"both": "both", "first": "A only", "second": "B only", "neither": "neither"}
_RISKS = [
    Control(name, f"Risk with {words}", 0.1, 100, 0.1, "%", short=words[0].upper() + words[1:])
    for name, words in _GROUPS.items()
]
_PRESETS = {
    "Risks add": (30, 15, 20, 5),
    "Ratios multiply": (60, 15, 20, 5),
    "Only together": (30, 5, 5, 5),
    "Crossing": (10, 20, 25, 8),
}


def two_exposures(risks: Sequence[float] = (0.42, 0.15, 0.2, 0.05)) -> Explorer:
    """Four risks on a plain scale and on a logarithmic one, with the measures of interaction.

    ``risks`` are those with both exposures, the first only, the second only and neither. The
    explorer's ``data`` holds them as percentages.
    """
    given = checks.counts("risks", risks)
    if getattr(given, "shape", ()) != (4,) or not all(0.001 <= x <= 1 for x in given):
        raise ValueError(f"risks must be four probabilities from 0.001 to 1; got {risks!r}.")
    presets = {name: settings(_RISKS, values) for name, values in _PRESETS.items()}
    return Explorer(
        _view,
        settings(_RISKS, [round(100 * x, 10) for x in given.tolist()]),
        presets,
        name="two_exposures",
    )


def _factor(ratio: t.Term) -> t.Term:
    """A ratio in five characters at most: ×2.15, ×0.47, or ÷150 in place of ×0.0067."""
    times = t.text("×", t.number(ratio, t.where(ratio < 1, ".2~r", ".3~r")))
    return t.where(ratio < 0.1, t.text("÷", t.number(1 / ratio, ".3~r")), times)


def _view() -> View:
    both, first, second, neither = risks = [x.value for x in _RISKS]

    def exact(x: t.Term) -> t.Term:
        """Zero, where only rounding error would be left."""
        return t.where(abs(x) < 1e-9, 0, x)

    contrast, product = exact(f.interaction_contrast(*risks)), f.ratio_of_ratios(*risks)
    added, multiplied = both - contrast, both / product
    chart = Chart(300, "The effect of A with and without B, on a plain and a logarithmic scale.")
    tallest = t.least(100, 1.1 * t.greatest(*risks, added))
    low = t.least(*risks, multiplied) / 1.5
    high = t.least(100, 1.3 * t.greatest(*risks, multiplied))
    panels = [
        ("Differences", Scale("linear", 0, tallest, 256, 52), added, contrast, PURPLE, "sum"),
        (
            "Ratios",
            Scale("log", low, high, 256, 52),
            multiplied,
            exact(product - 1),
            POOLED,
            "product",
        ),
    ]
    for k, (title, y, expected, gap, colour, word) in enumerate(panels):
        edge = k * WIDTH / 2
        left, right = edge + 56, edge + WIDTH / 2 - 52
        chart.label(edge + 4, 8, title, fontWeight=600)
        verdict = t.where(gap > 0, "More than", t.where(gap < 0, "Less than", "Exactly"))
        chart.note(edge + 4, 27, t.text(verdict, " the ", word), limit=WIDTH / 2 - 6)
        ticks = {"values": [0.01, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100]} if k else {}
        chart.upright_axis(y, edge + 36, format=".3~r", **ticks)
        # The parallel stops where it leaves the chart.
        reach = t.clamp(expected, y.low, y.high)
        share = (
            t.log(reach / second) / t.log(expected / second)
            if k
            else (reach - second) / (expected - second)
        )
        end = left + t.otherwise(share, 1) * (right - left)
        chart.guide(left, end, y(second), y(reach), stroke=colour, strokeWidth=2)
        chart.dot(end, y(expected), PAPER, stroke=colour, strokeWidth=2)
        for start, stop, shade, shape in [
            (neither, first, UNEXPOSED, "square"),
            (second, both, EXPOSED, "circle"),
        ]:
            chart.rule(left, right, y(start), y(stop), shade, strokeWidth=2.5)
            chart.dot(left, y(start), shade, shape=shape, size=100)
            chart.dot(right, y(stop), shade, shape=shape, size=100)
            effect = _factor(stop / start) if k else t.number(exact(stop - start), "+.3~r")
            apart = t.greatest(0, 14 - abs(y(both) - y(first))) / 2
            above = both >= first if stop is both else first > both
            chart.label(right + 10, y(stop) + t.where(above, -apart, apart), effect, fontSize=12)
        chart.label(left, 272, "No A", "center")
        chart.label(right, 272, "A", "center")
        chart.note((left + right) / 2, 292, "Risk, %, log scale" if k else "Risk, %", "center")
    chart.key("dot", EXPOSED, "With B")
    chart.key("square", UNEXPOSED, "Without B")
    chart.key("dashed", PURPLE, "If the excess risks added")
    chart.key("dashed", POOLED, "If the ratios multiplied")

    apart = exact(first + second - 2 * neither)
    index = t.where(apart.equals(0), float("nan"), exact(f.synergy_index(*risks)))
    readouts = [
        Readout("Interaction contrast", contrast, detail="extra cases per 100", colour=PURPLE),
        Readout("RERI", exact(f.reri(*risks))),
        Readout("Attributable proportion", exact(f.attributable_proportion(*risks))),
        Readout("Synergy index", index),
        Readout("Ratio of risk ratios", product, colour=POOLED),
    ]
    protective = (
        "An exposure lowers the risk on its own. The RERI, attributable proportion and synergy "
        "index are made for exposures that raise it."
    )
    remarks = [(t.least(first, second) < neither, protective)]
    return View([Group("Risk in each group", _RISKS[::-1])], chart, readouts, remarks)
