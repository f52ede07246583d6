"""The explorer of the delta method."""

from collections.abc import Sequence

from epitools import formulas as f
from epitools._base.palette import EXPOSED, POOLED, PURPLE, UNEXPOSED
from epitools.explorers import _terms as t
from epitools.explorers._chart import GREY, INK, PALE, Chart
from epitools.explorers._controls import check, grid
from epitools.explorers._scales import WIDTH, Scale
from epitools.explorers._view import Readout, View, wald
from epitools.explorers._widget import Explorer
from epitools.sources import efird
from epitools.tables import Table

_SMALL = Table(12, 8, 28, 52)


def delta_method(data: Table = _SMALL) -> Explorer:
    """The logarithm's tangent over the spread of a proportion, and each cell's variance."""
    check("data", data, Table)
    presets = {
        "Small study": _SMALL,
        "6,464 patients": efird.deaths,
        "Two exposed cases": Table(2, 8, 38, 52),
    }
    return Explorer(_view, data, presets, name="delta_method")


def _view() -> View:
    counts = grid()
    a, b, c, d = cells = counts.cells
    p, error = f.risk(a, c), f.risk_variance(a, c) ** 0.5
    chart = Chart(428, "The logarithm and its tangent, and each cell's share of the variance.")
    _tangent(chart, p, error)

    terms = f.log_risk_variance(a, c), f.log_risk_variance(b, d)
    variance = f.log_informational_odds_ratio_variance(*cells)
    names = ["1/a − 1/m₁", "1/b − 1/m₀"]
    _shares(chart, 320, "Variance of the log IOR", names, [x / variance for x in terms])
    woolf = f.log_odds_ratio_variance(*cells)
    _shares(chart, 382, "Variance of the log OR, by cell", "abcd", [1 / x / woolf for x in cells])
    chart.key("pale", UNEXPOSED, "Bars: shares of the variance, coloured as the table's cells")

    readouts = [
        Readout("Share of cases exposed, p", p, detail=t.text("standard error ", t.number(error))),
        Readout("Standard error of ln p", terms[0] ** 0.5, detail="that of p × the slope, 1/p"),
        Readout(
            "Variance of the log IOR",
            variance,
            detail=t.text(t.number(terms[0]), " (cases) + ", t.number(terms[1]), " (non-cases)"),
        ),
        wald("Informational odds ratio", f.informational_odds_ratio(*cells), variance),
    ]
    return View([counts], chart, readouts)


def _tangent(chart: Chart, p: t.Term, error: t.Term) -> None:
    centre = t.where(p > 0, p, 0.3)
    x = Scale("linear", 0, t.least(1, 3.2 * centre), 34, WIDTH - 10)
    y = Scale("linear", t.log(centre) - 2.6, t.log(centre) + 1.4, 250, 30)
    low, high = f.wald_limits(p, error**2, 2)

    def tangent(at: t.Term) -> t.Term:
        return t.log(p) + (at - p) / p

    chart.heading(8, "The logarithm and its tangent")
    chart.box(x.start, x.start + 6, y(tangent(low)), y(tangent(high)), PURPLE)
    chart.box(x(low), x(high), 30, 250, GREY, opacity=0.14)
    for edge in (low, high):
        level = y(tangent(edge))
        chart.guide(x.start, x(edge), level, level, stroke=PURPLE, when=p > 0)
    errors = t.INDEX / 10 - 3
    place = p + errors * error
    bell = {"x": x(place), "y": 250 - 40 * t.exp(-(errors**2) / 2), "y2": 250, "repeat": 61}
    chart.mark("area", **bell, fill=EXPOSED, opacity=0.45)
    along = t.exp(y.low + (t.log(x.high) - y.low) * t.INDEX / 60)
    chart.mark("line", x=x(along), y=y(t.log(along)), repeat=61, stroke=POOLED, strokeWidth=3)
    end = t.least(x.high, 2.4 * p)
    style: dict[str, t.Value] = {"strokeWidth": 2, "strokeDash": [7, 4]}
    chart.rule(x(0), x(end), y(tangent(0 * p)), y(tangent(end)), PURPLE, **style)
    chart.dot(x(p), y(t.log(p)), INK, size=90, when=p > 0)

    chart.axis(x, 250, "Share of cases who are exposed, p", tickCount=5)
    chart.upright_axis(y, 34)
    chart.key("line", POOLED, "ln p")
    chart.key("dashed", PURPLE, "Its tangent")
    chart.key("dot", INK, "The share seen")
    chart.key("box", EXPOSED, "Its sampling spread")
    chart.key("pale", GREY, "p ± 2 standard errors")
    chart.key("box", PURPLE, "That range, carried by the tangent")


def _shares(chart: Chart, y: int, title: str, names: Sequence[str], shares: list[t.Term]) -> None:
    """A bar divided among the cells, in the colours that they have in the table."""
    chart.heading(y - 6, title)
    left: t.Value = 0
    for k, (name, share) in enumerate(zip(names, shares, strict=True)):
        width = WIDTH * share
        colour, opacity = EXPOSED if k < 2 else UNEXPOSED, PALE if k % 2 else 0.55
        chart.box(left, left + t.greatest(width - 2, 0), y + 6, y + 32, colour, opacity=opacity)
        figure = t.number(share, ".0%")
        words = t.where(width > 7 * len(name) + 40, t.text(name, ": ", figure), figure)
        chart.label(left + width / 2, y + 20, words, "center", when=width > 30, fontSize=12)
        left = left + width
    whole = t.finite(left)
    chart.box(0, WIDTH, y + 6, y + 32, GREY, opacity=0.14, when=~whole)
    chart.note(WIDTH / 2, y + 20, "undefined", "center", when=~whole)
