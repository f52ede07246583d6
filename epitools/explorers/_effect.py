"""The explorer of attributable risks and the number needed to treat."""

from epitools import formulas as f
from epitools._base.palette import EXPOSED, POOLED, UNEXPOSED
from epitools.explorers import _terms as t
from epitools.explorers._chart import GREY, Chart
from epitools.explorers._controls import ROWS, check, grid
from epitools.explorers._scales import WIDTH, Scale
from epitools.explorers._view import Readout, View
from epitools.explorers._widget import Explorer
from epitools.sources import vignette
from epitools.tables import Table

_MOST_DOTS = 300


def effect(data: Table = vignette.birth_weight) -> Explorer:
    """Bars of risk with their attributable parts shaded, and the number needed to treat."""
    check("data", data, Table)
    presets = {
        "Birth weight": vignette.birth_weight,
        "Cats": vignette.cats,
        "Protective": Table(10, 90, 15, 85),
    }
    return Explorer(_view, data, presets, name="effect")


def _view() -> View:
    counts = grid()
    a, b, c, d = cells = counts.cells
    exposed, everyone, baseline = f.risk(a, b), f.overall_risk(*cells), f.risk(c, d)
    difference, population = f.risk_difference(*cells), f.population_attributable_risk(*cells)
    ratio, needed = f.risk_ratio(*cells), f.number_needed_to_treat(difference)

    chart = Chart(412, "Bars of risk with the attributable parts shaded, and the number needed.")
    tallest = t.greatest(t.otherwise(exposed, 0), t.otherwise(baseline, 0))
    y = Scale("linear", 0, t.where(tallest > 0, t.least(1, 1.12 * tallest), 1), 250, 46)
    chart.heading(8, "Risk, and the part that is attributable")
    margin = t.where(y.high < 0.001, 72, 48)  # Tiny risks need long figures.
    pitch = (WIDTH - margin) / 3
    bars = [
        (ROWS[0], exposed, difference, EXPOSED),
        ("Everyone", everyone, population, POOLED),
        (ROWS[1], baseline, None, UNEXPOSED),
    ]
    for k, (name, risk, excess, colour) in enumerate(bars):
        middle = margin + pitch * (k + 0.5)
        left, right = middle - 0.38 * pitch, middle + 0.38 * pitch
        chart.box(left, right, y(0), y(risk), colour, opacity=0.3)
        chart.label(middle, 264, name, "center", limit=pitch)
        # Above a bar that falls short of the baseline, its label would seem to be the baseline's.
        inside = (risk < baseline) & (y(0) - y(risk) > 22)
        chart.label(middle, y(risk) + t.where(inside, 12, -10), t.percent(risk), "center")
        if excess is not None:
            part = left, right, y(baseline), y(risk)
            chart.box(*part, colour, when=excess > 0)
            chart.box(
                *part, None, stroke=colour, strokeWidth=1.5, strokeDash=[4, 3], when=excess < 0
            )
            words = t.text(t.where(excess > 0, "+", ""), t.percent(excess))
            style = {"fill": t.where(excess > 0, "white", "currentColor"), "fontWeight": 600}
            roomy = abs(y(risk) - y(baseline)) > 16
            chart.label(
                middle, (y(risk) + y(baseline)) / 2 + 1, words, "center", when=roomy, **style
            )
    chart.guide(margin, WIDTH, y(baseline), y(baseline))
    chart.rule(margin, WIDTH, 250, 250)
    chart.upright_axis(y, margin, format="~p")
    chart.key("pale", GREY, "Pale bars: risk")
    chart.key("dashed", GREY, t.text("The risk for “", ROWS[1], "”"))
    chart.key("box", EXPOSED, t.where(difference > 0, "Attributable risk", ""))
    chart.key("box", POOLED, t.where(difference > 0, "Population attributable risk", ""))
    chart.key("outline", EXPOSED, t.where(difference < 0, "Risk prevented", ""))
    chart.key("outline", POOLED, t.where(difference < 0, "Risk prevented in everyone", ""))
    _people(chart, needed, difference > 0)

    direction = t.where(difference > 0, "to harm", t.where(difference < 0, "to benefit", "neither"))
    readouts = [
        Readout("Attributable risk", difference, t.percent, colour=EXPOSED),
        Readout("Attributable fraction", f.attributable_fraction(ratio), t.percent, colour=EXPOSED),
        Readout("Population attributable risk", population, t.percent, colour=POOLED),
        Readout(
            "Population attributable fraction",
            f.population_attributable_fraction(*cells),
            t.percent,
            colour=POOLED,
        ),
        Readout(
            "Number needed to treat",
            needed,
            lambda x: t.number(x, ",.1f"),
            detail=t.where(t.finite(needed), t.text(direction, ", if the outcome is bad"), ""),
        ),
    ]
    prevented = t.text(
        "The exposure is protective, so the attributable fractions are negative. ",
        "The prevented fraction, 1 − RR, is ",
        t.percent(1 - ratio),
        ".",
    )
    remarks = [
        (ratio < 1, prevented),
        (difference.equals(0), "The risks are equal: no number of people exposed changes a case."),
    ]
    return View([counts], chart, readouts, remarks)


def _people(chart: Chart, needed: t.Term, harmful: t.Term) -> None:
    """A dot for each person who must be exposed, with the one whose outcome changes picked out."""
    people = t.ceil(needed - 1e-9)
    change = t.where(harmful, "one more case", "one case fewer")
    words = t.text("For every ", t.number(needed, ",.1~f"), " exposed, ", change)
    chart.heading(304, t.where(t.finite(needed), words, "No number needed to treat"))
    shown = t.least(t.otherwise(people, 0), _MOST_DOTS)
    columns = t.ceil(t.greatest(WIDTH / 24, (shown * WIDTH / 62) ** 0.5))
    pitch, first = WIDTH / columns, t.INDEX.equals(0)
    chart.dot(
        pitch * (t.INDEX % columns + 0.5),
        320 + pitch * (t.floor(t.INDEX / columns) + 0.5),
        t.where(first, EXPOSED, GREY),
        size=(0.78 * pitch) ** 2,
        opacity=t.where(first, 1, 0.4),
        strokeWidth=0,
        repeat=shown,
    )
    chart.key("dot", EXPOSED, t.where(shown > 0, "The one whose outcome changes", ""))
    chart.key("dot", GREY, t.where(shown > 1, "The others exposed", ""))
    more = t.text("and ", t.count(people - shown), " more")
    chart.note(WIDTH, 404, more, "right", when=t.finite(people) & (people > shown))
