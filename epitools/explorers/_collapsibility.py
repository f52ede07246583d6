"""The explorer of collapsibility."""

from functools import partial

from epitools import formulas as f
from epitools._base.palette import ORANGE, POOLED
from epitools._engine.measures import RATIOS
from epitools.explorers import _terms as t
from epitools.explorers._chart import INK, Chart
from epitools.explorers._controls import check, strata_grids, stratum_label
from epitools.explorers._scales import WIDTH, ratio_scale
from epitools.explorers._strata import by_stratum, fitting, occupied
from epitools.explorers._view import Readout, View
from epitools.explorers._widget import Explorer
from epitools.sources import classics, efird
from epitools.tables import Strata


def collapsibility(data: Strata = efird.by_sex) -> Explorer:
    """The crude against the Mantel–Haenszel value, for the odds ratio and for the IOR."""
    check("data", data, Strata)
    presets = {"Patients by sex": efird.by_sex, "Balanced trial": classics.trial}
    return Explorer(partial(_view, data), data, fitting(presets, data), name="collapsibility")


def _view(data: Strata) -> View:
    grids = strata_grids(data)
    strata = [counts.cells for counts in grids]
    measures = {"odds ratio": RATIOS["odds_ratio"], "IOR": RATIOS["informational_odds_ratio"]}
    values = {
        name: [
            *(m.value(*cells) for cells in strata),
            f.mantel_haenszel(m.terms, occupied(strata)),
            m.value(*f.crude_cells(strata)),
        ]
        for name, m in measures.items()
    }
    panel = 22 * len(strata) + 84
    chart = Chart(2 * panel + 36, "Stratum, adjusted and crude values of the odds ratio and IOR.")
    x = ratio_scale([x for row in values.values() for x in row], 1, 4, 84, WIDTH - 54)
    names = [*map(stratum_label, range(len(strata))), "Adjusted", "Crude"]
    looks = [(INK, "square", 70)] * len(strata) + [
        (POOLED, "diamond", 220),
        (ORANGE, "circle", 150),
    ]
    readouts = []
    for k, (measure, row) in enumerate(values.items()):
        top, (adjusted, crude) = 8 + k * panel, row[-2:]
        gap = crude / adjusted - 1
        size = t.text("crude is ", t.percent(abs(gap)), t.where(gap > 0, " higher", " lower"))
        verdict = t.where(
            abs(gap) < 1e-9, "collapses exactly", t.where(t.finite(gap), size, "no comparison")
        )
        chart.heading(top, t.text(measure[0].upper() + measure[1:], ": ", verdict))
        bottom = top + panel - 26
        band = x(adjusted), x(crude), top + 14, bottom
        chart.box(*band, ORANGE, signed=False, opacity=0.25, cornerRadius=0)
        chart.rule(x(adjusted), x(adjusted), top + 14, bottom, POOLED, signed=False)
        for line, (name, value, look) in enumerate(zip(names, row, looks, strict=True)):
            y, (colour, shape, area) = top + 26 + 22 * line, look
            chart.rule(x.start, x.end, y, y, opacity=0.2)
            chart.label(0, y, name, limit=78)
            chart.label(WIDTH, y, t.where(t.undefined(value), "–", t.brief(value)), "right")
            chart.dot(x(value), y, colour, shape=shape, size=area)
        within = by_stratum(map(t.number, row[:-2]))
        readouts += [
            Readout(f"Adjusted {measure}", adjusted, detail=within, colour=POOLED),
            Readout(f"Crude {measure}", crude, colour=ORANGE),
        ]
    chart.axis(x, 2 * panel - 6, "Ratio (log scale)")
    chart.key("square", INK, "A stratum")
    chart.key("diamond", POOLED, "Adjusted (Mantel–Haenszel)")
    chart.key("dot", ORANGE, "Crude")
    chart.key("pale", ORANGE, "The gap between them")
    balance = by_stratum(t.number(f.prior_odds(*cells)) for cells in strata)
    overall = f.prior_odds(*f.crude_cells(strata))
    readouts.append(Readout("Cases per non-case", overall, detail=balance))
    remarks = [
        (
            t.finite(sum(cells)) & t.some(*(~t.finite(row[k]) for row in values.values())),
            t.text("A zero in “", names[k], "” makes a ratio of its own infinite or undefined."),
        )
        for k, cells in enumerate(strata)
    ]
    return View(grids, chart, readouts, remarks)
