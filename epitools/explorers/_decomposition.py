"""Explorers of noncollapsibility and confounding, from counts and from risks."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from epitools import formulas as f
from epitools._base.palette import EXPOSED, ORANGE, POOLED, PURPLE, UNEXPOSED
from epitools.explorers import _terms as t
from epitools.explorers._chart import GREY, INK, Chart
from epitools.explorers._chord import chord
from epitools.explorers._controls import (
    ROWS,
    Control,
    Group,
    State,
    check,
    strata_grids,
    stratum_label,
)
from epitools.explorers._scales import WIDTH, Scale
from epitools.explorers._strata import by_stratum, fitting, unless
from epitools.explorers._view import Readout, View
from epitools.explorers._widget import Explorer, Setting
from epitools.sources import classics, efird
from epitools.tables import Strata, Table

_GROUP = 1000
_LARGEST_RATIO = 20


def decomposition(data: Strata = efird.by_sex) -> Explorer:
    """A waterfall from the common odds ratio to the crude one, as in `decompose`."""
    check("data", data, Strata)
    equal = {"Young": Table(120, 80, 20, 40), "Old": Table(30, 20, 60, 120)}
    presets = {
        "Patients by sex": efird.by_sex,
        "Balanced trial": classics.trial,
        "Equal baseline risks": Strata(equal, by="Age"),
        "Whickham": classics.whickham,
        "Same ages in both groups": _balanced(classics.whickham),
    }
    return Explorer(partial(_from_counts, data), data, fitting(presets, data), name="decomposition")


def _balanced(s: Strata) -> Strata:
    """The strata with as many unexposed as exposed in each, and the risks kept to whole counts."""
    tables = {}
    for label, x in s.items():
        cases = round((x.a + x.b) * f.risk(x.c, x.d))
        tables[label] = x.with_cells(x.a, x.b, cases, x.a + x.b - cases)
    return Strata(tables, by=s.by)


def _from_counts(data: Strata) -> View:
    grids = strata_grids(data)
    absent = [(counts.cells[2] + counts.cells[3]).equals(0) for counts in grids]

    def kept(blank: f.Cells) -> list[f.Cells]:
        return [unless(out, x.cells, blank) for out, x in zip(absent, grids, strict=True)]

    harmless = kept((0, 0, 0, 1))
    common = f.mantel_haenszel(f.odds_ratio_terms, harmless)
    standardized = f.standardized_odds_ratio(harmless)
    within = by_stratum(t.number(f.odds_ratio(*counts.cells)) for counts in grids)
    readouts = _steps(kept((0, 0, 0, 0)), common, standardized, within)
    chart = _waterfall(kept((0, 0, 0, 0)), readouts)
    remarks = [
        (out, t.text("Nobody is unexposed in “", stratum_label(k), "”, so it is left out."))
        for k, out in enumerate(absent)
    ]
    gap = standardized - common
    away = t.finite(gap) & (abs(gap) >= 0.0005) & (gap * (common - 1) > 0)
    absorbed = "NC points away from 1 because the strata's odds ratios differ; it absorbs that too."
    return View(grids, chart, readouts, [*remarks, (away, absorbed)])


def decomposition_from_risks(data: Strata | None = None) -> Explorer:
    """The chord picture, from two strata's baseline risks, shares and common odds ratio.

    Given two strata, it starts from their risks, shares and Mantel–Haenszel odds ratio. The
    explorer's ``data`` holds the expected counts among 1,000 exposed and 1,000 unexposed people.
    """

    def setting(risk0: float, risk1: float, exposed: float, unexposed: float) -> Setting:
        values = {"risk0": risk0, "risk1": risk1, "exposed": exposed, "unexposed": unexposed}
        return Setting(Strata({"A": Table(0, 0, 0, 0), "B": Table(0, 0, 0, 0)}), values)

    presets = {
        "Neither": setting(0.4, 0.4, 0.8, 0.3),
        "Noncollapsibility only": setting(0.6, 0.2, 0.5, 0.5),
        "Mostly confounding": setting(0.04, 0.01, 0.8, 0.3),
        "Both": setting(0.6, 0.2, 0.8, 0.3),
    }
    start = presets["Both"] if data is None else Setting(data, _risks(data))
    return Explorer(
        _from_risks,
        start,
        presets,
        name="decomposition_from_risks",
        more={"ratio": 8 / 3},
        restore=_expected,
        take=lambda x: Setting(x, _risks(x)),
    )


@np.errstate(all="ignore")
def _risks(data: Strata) -> State:
    check("data", data, Strata)
    if len(data) != 2:
        raise ValueError(f"data must have 2 strata; got {len(data)}. Use decomposition(data).")
    a, b, c, d = data.stacked.cells
    ratio = f.mantel_haenszel(f.odds_ratio_terms, [x.cells for x in data])
    values = {
        "risk0": f.risk(c, d)[0],
        "risk1": f.risk(c, d)[1],
        "exposed": f.risk(*(a + b)),
        "unexposed": f.risk(*(c + d)),
        "ratio": ratio,
    }
    if not (np.isfinite(list(values.values())).all() and 0.05 <= ratio <= _LARGEST_RATIO):
        raise ValueError(
            "data must have unexposed people in both strata and a common odds ratio from 0.05 to "
            f"{_LARGEST_RATIO}; got {data!r}. Use decomposition(data)."
        )
    return {name: float(f"{value:.4g}") for name, value in values.items()}


def _cells(values: State) -> list[f.Cells]:
    exposed, unexposed = _GROUP * values["exposed"], _GROUP * values["unexposed"]
    return [
        f.stratum_cells(exposed, unexposed, values["risk0"], values["ratio"]),
        f.stratum_cells(_GROUP - exposed, _GROUP - unexposed, values["risk1"], values["ratio"]),
    ]


def _expected(model: Strata, values: State) -> Strata:
    tables = zip(model.items(), _cells(values), strict=True)
    return Strata({label: x.with_cells(*cells) for (label, x), cells in tables}, by=model.by)


def _from_risks() -> View:
    def share(name: str, caption: t.Value, short: t.Value) -> Control:
        return Control(name, t.text(caption, ": ", short), 0, 1, 0.01, short=short)

    names = [t.text("Stratum ", stratum_label(k)) for k in range(2)]
    risk, mix = "Risk in the unexposed", t.text("Share who are in stratum ", stratum_label(0))
    groups = [
        Group(
            "Within each stratum",
            [Control("ratio", "Odds ratio", 0.05, _LARGEST_RATIO, 0.01, log=True)],
        ),
        Group(risk, [share(f"risk{k}", risk, names[k]) for k in range(2)]),
        Group(mix, [share("exposed", mix, ROWS[0]), share("unexposed", mix, ROWS[1])]),
    ]
    controls = {x.name: x for group in groups for x in group.entries}
    values = {name: x.value for name, x in controls.items()}
    balanced = _cells(values | {"unexposed": values["exposed"]})
    standardized = f.odds_ratio(*f.crude_cells(balanced))
    readouts = _steps(_cells(values), values["ratio"], standardized)
    return View(groups, chord(controls, [x.value for x in readouts[::2]]), readouts)


def _signed(x: t.Term) -> t.Term:
    return t.where(abs(x) < 0.0005, "0.000", t.number(x, "+,.3f"))


def _steps(
    strata: Sequence[f.Cells], common: t.Term, standardized: t.Term, within: t.Value = None
) -> list[Readout]:
    crude = f.odds_ratio(*f.crude_cells(strata))
    noncollapsibility, confounding = f.contributions(crude, standardized, common)
    precise = partial(t.number, spec=",.3f")
    return [
        Readout("Common odds ratio", common, precise, detail=within, colour=POOLED),
        Readout("+ Noncollapsibility (NC)", noncollapsibility, _signed, colour=PURPLE),
        Readout("= Standardized odds ratio", standardized, precise),
        Readout("+ Confounding (CC)", confounding, _signed, colour=ORANGE),
        Readout("= Crude odds ratio", crude, precise),
    ]


def _waterfall(strata: Sequence[f.Cells], readouts: Sequence[Readout]) -> Chart:
    common, standardized, crude = (x.value for x in readouts[::2])
    foot = 280 + 24 * len(strata)
    chart = Chart(foot + 10, "A waterfall from the common odds ratio to the crude one.")
    anchor = t.otherwise(common, t.otherwise(crude, 1))
    levels = [t.otherwise(x, anchor) for x in (common, standardized, crude)]
    low, high = t.least(*levels), t.greatest(*levels)
    room = t.greatest(0.12 * (high - low), 0.1 * anchor - (high - low) / 2, 0.01)
    x = Scale("linear", t.greatest(low - room, 0), high + room, 96, WIDTH - 8)
    chart.heading(8, "From common to crude")
    chart.guide(x(1), x(1), 24, 186, when=(x.low < 1) & (x.high > 1))
    for k, (name, level) in enumerate(
        [("Common", common), ("Standardized", standardized), ("Crude", crude)]
    ):
        y = 40 + 64 * k
        chart.label(0, y, name)
        chart.rule(x.start, x.end, y, y, opacity=0.2)
        chart.rule(x(level), x(level), max(y - 42, 40), min(y + 42, 168), GREY, signed=False)
        chart.dot(
            x(level),
            y,
            POOLED if k == 0 else INK,
            shape="circle" if k else "diamond",
            size=120 if k else 220,
        )
    for name, start, end, y, part in [
        ("NC", common, standardized, 72, readouts[1]),
        ("CC", standardized, crude, 136, readouts[3]),
    ]:
        chart.box(x(start), x(end), y - 10, y + 10, part.colour, signed=False, opacity=0.3)
        chart.arrow(x(start), x(end), y, part.colour)
        large = t.text(t.where(part.value > 0, "+", ""), t.brief(part.value))
        figure = t.where(abs(part.value) < 10, part.shown, large)
        figure = t.where(t.undefined(part.value), "", figure)
        chart.label(0, y, t.text(name, " ", figure), fontWeight=600, limit=92)
    chart.axis(x, 186, "Odds ratio", tickCount=4)
    _ingredients(chart, strata)
    chart.key("diamond", POOLED, "Common odds ratio")
    chart.key("dot", INK, "Standardized and crude")
    chart.key("arrow", PURPLE, "Noncollapsibility")
    chart.key("arrow", ORANGE, "Confounding")
    chart.key("dashed", GREY, t.where((x.low < 1) & (x.high > 1), "No association", ""))
    chart.key("box", GREY, "Baseline risks: NC needs them to differ")
    chart.key("box", EXPOSED, t.text("Shares of “", ROWS[0], "”"))
    chart.key("box", UNEXPOSED, t.text("Shares of “", ROWS[1], "”: CC needs the two to differ too"))
    return chart


def _ingredients(chart: Chart, strata: Sequence[f.Cells]) -> None:
    """Each stratum's baseline risk, which drives NC, and its two shares, whose gap drives CC."""
    exposed, unexposed = [a + b for a, b, _, _ in strata], [c + d for _, _, c, d in strata]
    columns = [
        (("Baseline", "risk"), GREY, [f.risk(c, d) for _, _, c, d in strata]),
        (("Share of", ROWS[0]), EXPOSED, [n / sum(exposed) for n in exposed]),
        (("Share of", ROWS[1]), UNEXPOSED, [n / sum(unexposed) for n in unexposed]),
    ]
    # The columns of shares are the wider, since their titles hold the reader's own labels.
    wide = (WIDTH - 90) * 0.37
    edges: list[t.Value] = [90, WIDTH - 2 * wide, WIDTH - wide, WIDTH]
    for k in range(len(strata)):
        chart.label(0, 287 + 24 * k, stratum_label(k), fontSize=12, limit=86)
    for column, (title, colour, shares) in enumerate(columns):
        left, pitch = edges[column], edges[column + 1] - edges[column]
        for line, words in enumerate(title):
            chart.note(left, 251 + 14 * line, words, limit=pitch - 2)
        for k, share in enumerate(shares):
            y = 277 + 24 * k
            chart.box(left, left + pitch - 8, y, y + 19, colour, opacity=0.1)
            chart.box(left, left + (pitch - 8) * share, y, y + 19, colour, opacity=0.45)
            words = t.where(t.finite(share), t.number(share, ".0%"), "–")
            chart.label(left + 4, y + 10, words, fontSize=12)
