"""The explorer of Berkson's fallacy."""

from epitools import formulas as f
from epitools._base.palette import EXPOSED, POOLED, PURPLE, UNEXPOSED
from epitools.explorers import _terms as t
from epitools.explorers._chart import GREY, Chart
from epitools.explorers._controls import COLUMNS, ROWS, Control, Grid, Group, check, grid
from epitools.explorers._scales import WIDTH, ratio_scale
from epitools.explorers._view import Readout, View
from epitools.explorers._widget import Explorer, Setting
from epitools.sources import lecture
from epitools.tables import Table

_INDEPENDENT = lecture.population.with_cells(80, 720, 720, 6480)
_ADMISSION = {"exposure": 0.3, "outcome": 0.3, "other": 0.05}


def berkson(data: Table = _INDEPENDENT) -> Explorer:
    """A population, its chances of admission as in `admit`, and the hospital that results.

    The explorer's ``data`` is the population.
    """
    check("data", data, Table)
    presets = {
        "Independent diseases": _INDEPENDENT,
        "Everyone admitted": Setting(_INDEPENDENT, dict.fromkeys(_ADMISSION, 1)),
        "Whole population": lecture.population,
    }
    return Explorer(_view, data, presets, name="berkson", more=_ADMISSION)


def _view() -> View:
    population = grid("In the population")
    reasons = [t.text("for “", ROWS[0], "”"), t.text("for “", COLUMNS[0], "”"), "for anything else"]
    routes = [
        Control(name, t.text("Probability of admission ", reason), 0, 1, 0.01, short=reason)
        for name, reason in zip(_ADMISSION, reasons, strict=True)
    ]
    chances = f.admission_probabilities(*(route.value for route in routes))
    admitted = [n * chance for n, chance in zip(population.cells, chances, strict=True)]
    outside, inside = f.odds_ratio(*population.cells), f.odds_ratio(*admitted)

    chart = Chart(370, "The share of each cell admitted, and the odds ratios outside and inside.")
    chart.heading(8, "The share of each cell that is admitted")
    half = WIDTH / 2
    for k, chance in enumerate(chances):
        x, y = (half + 6) * (k % 2), 58 + 94 * (k // 2)
        colour, x2 = (EXPOSED, UNEXPOSED)[k // 2], x + half - 6
        chart.note(x, y - 25, ROWS[k // 2], limit=half - 8)
        chart.note(x, y - 10, COLUMNS[k % 2], limit=half - 8)
        chart.box(x, x2, y, y + 24, colour, opacity=0.18)
        chart.box(x, x + (half - 6) * chance, y, y + 24, colour)
        chart.label(x, y + 37, t.percent(chance), fontWeight=600)
        people = t.text("of ", t.count(population.cells[k]))
        chart.note(x2, y + 37, people, "right", limit=half - 64)

    chart.heading(228, "What admission does to the odds ratio")
    scale = ratio_scale([outside, inside], 0.125, 4)
    chart.guide(scale(1), scale(1), 264, 330)
    chart.arrow(scale(outside), scale(inside), 284, GREY, gap=7)
    for name, ratio, y, colour in [
        ("Population ", outside, 264, POOLED),
        ("Hospital ", inside, 305, PURPLE),
    ]:
        chart.dot(scale(ratio), 284, colour)
        chart.tag(scale(ratio), y, t.text(name, t.number(ratio)), halo=True, fontWeight=600)
    chart.axis(scale, 330, "Odds ratio (log scale)")
    for row, colour in zip(ROWS, (EXPOSED, UNEXPOSED), strict=True):
        chart.key("box", colour, t.text(row, ", admitted"))
    chart.key("pale", GREY, "Paler: not admitted")
    chart.key("dot", POOLED, "Population")
    chart.key("dot", PURPLE, "Hospital")
    chart.key("arrow", GREY, "Selection")
    chart.key("dashed", GREY, "No association")

    panels: list[Grid | Group] = [
        population,
        Group("Probability of admission", routes),
        Grid("Expected in hospital", ROWS, COLUMNS, admitted),
    ]
    readouts = [
        Readout("Odds ratio in the population", outside, colour=POOLED),
        Readout(
            "× Selection factor",
            f.odds_ratio(*chances),
            detail="the four shares' cross-product ratio",
        ),
        Readout("= Odds ratio in hospital", inside, colour=PURPLE),
    ]
    return View(panels, chart, readouts)
