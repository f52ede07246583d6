"""The explorer of matched pairs."""

from dataclasses import replace

from epitools import formulas as f
from epitools._base import checks
from epitools._base.palette import EXPOSED, POOLED, PURPLE, UNEXPOSED
from epitools.explorers import _terms as t
from epitools.explorers._chart import GREY, Chart
from epitools.explorers._controls import COLUMNS, ROWS, check, grid
from epitools.explorers._scales import WIDTH, Scale
from epitools.explorers._view import Readout, View, wald
from epitools.explorers._widget import Explorer
from epitools.sources import lecture
from epitools.tables import Pairs


def mcnemar(data: Pairs = lecture.chemotherapy) -> Explorer:
    """The four kinds of pair, and McNemar's test beside the test that forgets the pairing."""
    check("data", data, Pairs)
    presets = {
        "Chemotherapy": lecture.chemotherapy,
        "Navajo": lecture.navajo,
        "No concordant pairs": replace(lecture.chemotherapy, both=0, neither=0),
    }
    return Explorer(_view, data, presets, name="mcnemar")


def _view() -> View:
    counts = grid(coloured=False)
    _, first, second, _ = cells = counts.cells
    paired = t.where((first + second).equals(0), 0, f.mcnemar(first, second, 1))
    unpaired = f.yates_chi_square(*f.unpaired_cells(*cells))

    chart = Chart(384, "The four kinds of pair, and the paired and unpaired test statistics.")
    chart.heading(8, "All pairs")
    known = [t.otherwise(x, 0) for x in cells]
    left: t.Value = 0
    for n, name, colour in zip(
        known, ("Both", "", "", "Neither"), (GREY, EXPOSED, UNEXPOSED, GREY), strict=True
    ):
        width = WIDTH * n / sum(known)
        chart.box(left, left + width, 22, 52, colour, opacity=0.3 if name else 1, cornerRadius=0)
        if name:
            chart.note(left + width / 2, 38, name, "center", when=width > 48)
        left = left + width
    start, end = WIDTH * known[0] / sum(known), WIDTH * sum(known[:3]) / sum(known)
    funnel = {"x": t.item([start, 0], t.INDEX), "x2": t.item([end, WIDTH], t.INDEX)}
    style = {"orient": "horizontal", "fill": GREY, "opacity": 0.14, "when": first + second > 0}
    chart.mark("area", **funnel, y=54 + 38 * t.INDEX, repeat=2, **style)

    split = WIDTH * f.risk(first, second)
    chart.box(0, WIDTH, 94, 124, GREY, opacity=0.1)
    chart.box(0, split, 94, 124, EXPOSED, cornerRadius=0)
    chart.box(split, WIDTH, 94, 124, UNEXPOSED, cornerRadius=0)
    chart.rule(WIDTH / 2, WIDTH / 2, 88, 130, "currentColor", strokeWidth=1.5)
    chart.note(WIDTH / 2, 79, "An even split", "center")
    for n, x, align, row, column in [(first, 0, "left", 0, 1), (second, WIDTH, "right", 1, 0)]:
        chart.label(x, 138, t.text(t.count(n), " discordant"), align, fontWeight=600)
        chart.note(x, 155, ROWS[row], align, limit=WIDTH / 2 - 4)
        chart.note(x, 170, COLUMNS[column], align, limit=WIDTH / 2 - 4)

    chart.heading(208, "McNemar ignores the grey pairs")
    largest = t.greatest(t.otherwise(paired, 0), t.otherwise(unpaired, 0), 11)
    x = Scale("linear", 0, 12 * 2 ** t.ceil(t.log(largest / 12) / t.log(2)), 1, WIDTH - 10)
    threshold = x(checks.critical_value(0.95) ** 2)
    chart.guide(threshold, threshold, 246, 342)
    chart.label(threshold + 5, 331, "p = 0.05", fontSize=12, fillOpacity=0.8)
    for name, statistic, y, colour in [
        ("McNemar ", paired, 246, POOLED),
        ("Unpaired ", unpaired, 294, PURPLE),
    ]:
        chart.box(x(0), x(statistic), y, y + 18, colour)
        chart.caption(y - 11, t.text(name, t.number(statistic)))
    chart.axis(x, 342, "Chi-square statistic", tickCount=6)
    chart.key("pale", GREY, "Concordant pairs")
    chart.key("box", EXPOSED, t.text(ROWS[0], ", ", COLUMNS[1]))
    chart.key("box", UNEXPOSED, t.text(ROWS[1], ", ", COLUMNS[0]))
    chart.key("box", POOLED, "McNemar's test")
    chart.key("box", PURPLE, "The test that forgets the pairs")
    chart.key("dashed", GREY, "p = 0.05")

    def test(name: str, statistic: t.Term, colour: str) -> Readout:
        detail = t.text("χ² = ", t.number(statistic), ", continuity corrected")
        return Readout(name, t.chi_square_tail(statistic), t.p_value, detail=detail, colour=colour)

    ratio = f.matched_odds_ratio(first, second)
    readouts = [
        test("McNemar's p-value", paired, POOLED),
        test("Unpaired p-value", unpaired, PURPLE),
        wald("Matched odds ratio", ratio, f.log_matched_odds_ratio_variance(first, second)),
    ]
    return View([counts], chart, readouts)
