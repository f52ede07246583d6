"""The explorer of a confounder that was not measured."""

import math

from epitools import formulas as f
from epitools._base.palette import EXPOSED, POOLED, PURPLE, UNEXPOSED
from epitools.explorers import _terms as t
from epitools.explorers._chart import GREY, INK, Chart
from epitools.explorers._controls import ROWS, Control, Grid, Group, check, grid
from epitools.explorers._scales import WIDTH, Scale, ratio_scale
from epitools.explorers._view import Readout, View, wald
from epitools.explorers._widget import Explorer, Setting
from epitools.sources import biases, vignette
from epitools.tables import Table

__all__ = ["unmeasured_confounder"]

_START = {"strength": 10, "share1": 0.6, "share0": 0.2}
_STEPS = 60


def unmeasured_confounder(data: Table = biases.smoking) -> Explorer:
    """A risk ratio, the confounders that could explain it away, and one of your choosing."""
    check("data", data, Table)
    presets = {
        "Smoking": biases.smoking,
        "Birth weight": Setting(vignette.birth_weight, {"strength": 2, "share1": 0.4}),
        # Belonging to the religion is protective, so the confounder here is not belonging to it.
        "Circumcision": Setting(
            biases.circumcision, {"strength": 1.59, "share1": 0.2, "share0": 0.95}
        ),
    }
    return Explorer(_view, data, presets, name="unmeasured_confounder", more=_START)


def _view() -> View:
    counts = grid()
    strength = Control("strength", "Its risk ratio for the outcome", 1, 1000, 0.01, log=True)
    shares = [
        Control(f"share{k}", t.text("Its share of “", row, "”"), 0, 1, 0.01)
        for k, row in zip((1, 0), ROWS, strict=True)
    ]
    ratio = f.risk_ratio(*counts.cells)
    observed = wald("Risk ratio seen", ratio, f.log_risk_ratio_variance(*counts.cells))
    nearer = t.clamp(1, *observed.bounds)
    e, e_limit = (t.where(x.equals(0), math.inf, f.e_value(x)) for x in (ratio, nearer))
    e = t.where(ratio.equals(math.inf), math.inf, e)
    p1, p0 = (share.value for share in shares)
    bias = f.confounding_bias(strength.value, p1, p0)
    adjusted, link = ratio / bias, t.where(ratio < 1, p0 / p1, p1 / p0)

    chart = Chart(378, "The confounders that could explain the risk ratio away, and yours.")
    # The axes hold the E-value with room for its curve, and grow to hold the reader's confounder.
    decade = 10 ** t.clamp(t.ceil(t.log(3 * t.otherwise(e, 1)) / math.log(10)), 1, 9)
    top = t.least(ratio_scale([strength.value, link], 1, decade).high, 1e9)
    x, y = Scale("log", 1, top, 48, WIDTH - 14), Scale("log", 1, top, 232, 28)
    chart.heading(8, "Link with the outcome, r")
    for value, colour, dashes in [(e, EXPOSED, [1, 0]), (e_limit, UNEXPOSED, [5, 3])]:
        target = f.bounding_factor(value, value)
        # Each arm of the curve runs from the E-value to the edge, and mirrors the other.
        along = value * (top / value) ** (abs(t.INDEX - _STEPS) / _STEPS)
        other = t.where(value > 1, f.needed_strength(target, along), 1)
        upper = t.INDEX < _STEPS
        curve = {
            "x": x(t.where(upper, other, along)),
            "y": y(t.where(upper, along, other)),
            "repeat": 2 * _STEPS + 1,
            "when": value < top,
        }
        if value is e:
            chart.mark("area", y2=y(top), fill=colour, fillOpacity=0.18, **curve)
        chart.mark("line", stroke=colour, strokeWidth=2, strokeDash=dashes, **curve)
    chart.dot(x(e), y(e), EXPOSED)
    chart.dot(x(link), y(strength.value), PURPLE, shape="diamond", size=230)
    ticks = t.where(top > 100, [10**k for k in range(10)], [1, 2, 5, 10, 20, 50, 100])
    figures = t.where(top < 10_000, "d", "~s")
    chart.upright_axis(y, x.start, values=ticks, format=figures, tickCount=20, labelPadding=7)
    chart.axis(x, 232, "Link with the exposure, k")
    scale = ratio_scale([ratio, adjusted], 0.5, 2)
    chart.guide(scale(1), scale(1), 284, 338)
    chart.arrow(scale(ratio), scale(adjusted), 307, GREY, gap=7)
    for name, value, height, colour in [
        ("Seen ", ratio, 288, INK),
        ("Adjusted ", adjusted, 326, POOLED),
    ]:
        chart.dot(scale(value), 307, colour)
        chart.tag(scale(value), height, t.text(name, t.number(value)), halo=True, fontWeight=600)
    chart.axis(scale, 338, "Risk ratio (log scale)")
    chart.key("pale", EXPOSED, "Could explain it away")
    chart.key("dot", EXPOSED, "The E-value")
    chart.key("dashed", UNEXPOSED, "Could bring its interval to 1")
    chart.key("diamond", PURPLE, "Your confounder")
    chart.key("arrow", GREY, "Adjusting for it")

    panels: list[Grid | Group] = [counts, Group("Your confounder", [strength, *shares])]
    readouts = [
        observed,
        Readout("Bias from your confounder", bias, colour=PURPLE),
        Readout("Adjusted risk ratio", adjusted, colour=POOLED),
        Readout("E-value", e, colour=EXPOSED),
        Readout("E-value for the interval", e_limit, colour=UNEXPOSED),
    ]
    away = t.log(adjusted) * t.log(ratio) <= 0
    remarks = [
        (
            (link < 1) & (strength.value > 1),
            "Your confounder is commoner in the group at lower risk, so it hides an effect.",
        ),
        (p1.equals(0) & p0.equals(0), "Nobody has your confounder, so it is not on the chart."),
        (away & (link > 1), "Your confounder would explain the whole association."),
        (
            (f.bounding_factor(t.least(link, 1e12), strength.value) >= f.bounding_factor(e, e))
            & ~away,
            "Links this strong could suffice, but only in a confounder that is more common.",
        ),
    ]
    return View(panels, chart, readouts, remarks)
