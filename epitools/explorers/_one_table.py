"""Explorers of association in one table: the mosaic, the odds ratio and Bayes' theorem."""

import math
from functools import partial

from epitools import formulas as f
from epitools._base.palette import EXPOSED, POOLED, PURPLE, UNEXPOSED
from epitools.explorers import _terms as t
from epitools.explorers._chart import GREY, INK, PALE, Chart
from epitools.explorers._controls import COLUMNS, ROWS, Control, Group, check, grid
from epitools.explorers._labels import text_width
from epitools.explorers._scales import WIDTH, ratio_scale
from epitools.explorers._view import Readout, View, wald
from epitools.explorers._widget import Explorer
from epitools.sources import efird, lecture, vignette
from epitools.tables import Table

_BELL = 3.3
"""How many standard errors of the normal curve are drawn, on each side."""


def table(data: Table = vignette.birth_weight) -> Explorer:
    """A mosaic of the four cells, with the risk ratio and the odds ratio side by side."""
    check("data", data, Table)
    presets = {
        "Birth weight": vignette.birth_weight,
        "Cats": vignette.cats,
        "Rare disease": Table(20, 980, 10, 990),
        "Common disease": Table(800, 200, 400, 600),
    }
    return Explorer(_table, data, presets, name="table")


def _table() -> View:
    counts = grid()
    a, b, c, d = cells = counts.cells
    chart = Chart(372, "A mosaic of the four cells, and the two ratios on one scale.")
    top, bottom = 46, 206
    split = top + (bottom - top) * t.otherwise(f.risk(a + b, c + d), 0.5)
    chart.heading(8, "Areas are in proportion to counts")
    rows: list[tuple[t.Value, ...]] = [
        (a, b, EXPOSED, top, split, top - 12),
        (c, d, UNEXPOSED, split + 3, bottom + 3, 222),
    ]
    for name, (cases, others, colour, y, y2, beside) in zip(ROWS, rows, strict=True):
        risk = f.risk(cases, others)
        edge = WIDTH * risk
        chart.box(0, WIDTH, y, y2, colour, opacity=t.where(t.finite(risk), PALE, 0.06))
        chart.box(0, edge, y, y2, colour)
        for n, x, x2, ink in [(cases, 0, edge, "white"), (others, edge, WIDTH, INK)]:
            fits = (x2 - x > 10 * t.call("length", t.count(n)) + 6) & (y2 - y > 18)
            style = {"when": fits, "fill": ink, "fontSize": 15, "fontWeight": 600}
            chart.label((x + x2) / 2, (y + y2) / 2, t.count(n), "center", **style)
        chart.label(0, beside, t.text(name, ": risk ", t.percent(risk)), limit=WIDTH)

    risk_ratio, odds_ratio = f.risk_ratio(*cells), f.odds_ratio(*cells)
    x = ratio_scale([risk_ratio, odds_ratio], 0.5, 8)
    chart.guide(x(1), x(1), 292, 332)
    chart.box(x(risk_ratio), x(odds_ratio), 280, 298, GREY, signed=False, opacity=PALE)
    for measure, ratio, y, beside, colour in [
        ("Risk ratio ", risk_ratio, 280, 262, POOLED),
        ("Odds ratio ", odds_ratio, 298, 316, PURPLE),
    ]:
        chart.rule(x(1), x(ratio), y, y, colour, signed=False, strokeWidth=3)
        chart.dot(x(ratio), y, colour)
        chart.tag(x(ratio), beside, t.text(measure, t.number(ratio)), fontWeight=600)
    chart.axis(x, 332, "Ratio (log scale); 1 is no association")
    for row, colour in zip(ROWS, (EXPOSED, UNEXPOSED), strict=True):
        chart.key("box", colour, t.text(row, " / ", COLUMNS[0]))
        chart.key("pale", colour, t.text(row, " / ", COLUMNS[1]))
    chart.key("dot", POOLED, "Risk ratio")
    chart.key("dot", PURPLE, "Odds ratio")
    chart.key("pale", GREY, "The gap between them")
    chart.key("dashed", GREY, "No association")

    def over(first: t.Term, second: t.Term) -> t.Term:
        return t.text(first, " ÷ ", second)

    risks = over(t.percent(f.risk(a, b)), t.percent(f.risk(c, d)))
    odds = over(t.number(f.odds(f.risk(a, b))), t.number(f.odds(f.risk(c, d))))
    readouts = [
        Readout("Risk ratio", risk_ratio, detail=t.text("risks ", risks), colour=POOLED),
        Readout("Odds ratio", odds_ratio, detail=t.text("odds ", odds), colour=PURPLE),
        Readout("Risk in everyone", f.overall_risk(*cells), t.percent),
    ]
    return View([counts], chart, readouts)


def odds_ratio(data: Table = lecture.caesarean) -> Explorer:
    """The odds ratio, its Wald interval at any confidence level, and the chi-square test."""
    check("data", data, Table)
    presets = {
        "C-section": lecture.caesarean,
        "One tenth the size": lecture.caesarean.with_cells(36, 249, 23, 275),
        "Cats": vignette.cats,
    }
    view = partial(_odds_ratio, _reach(data))
    return Explorer(view, data, presets, name="odds_ratio", more={"level": 95})


def _reach(data: Table) -> float:
    """The factor by which the axis passes the odds ratio: enough for the first table's curve."""
    error = f.log_odds_ratio_variance(*data.cells) ** 0.5 if all(data.cells) else 1
    return max(2.8, math.exp(_BELL * min(error, 1)))


def _odds_ratio(reach: float) -> View:
    counts, level = grid(), Control("level", "Confidence level", 50, 99.9, 0.1, "%")
    value, variance = f.odds_ratio(*counts.cells), f.log_odds_ratio_variance(*counts.cells)
    name = t.where(t.finite(level.value), t.text(t.count(level.value), "% CI"), "CI")
    estimate = wald("Odds ratio", value, variance, level.value / 100, detail=name, colour=POOLED)
    lower, upper = estimate.bounds
    error, z = variance**0.5, t.critical_value(level.value / 100)

    chart = Chart(350, "A bell curve around the odds ratio, with the confidence interval shaded.")
    # The axis takes no notice of the interval's width, or it would hide the changes in it.
    x = ratio_scale([value / reach, value * reach], 0.5, 5)
    base = 236

    def bell(extent: t.Value) -> dict[str, t.Value]:
        errors = extent * (t.INDEX / 40 - 1)
        place, height = value * t.exp(errors * error), t.exp(-(errors**2) / 2)
        return {"x": x(place), "y": base - 170 * height, "repeat": 81, "when": t.finite(error)}

    chart.mark("area", **bell(z), y2=base, fill=POOLED, opacity=0.3)
    chart.mark("line", **bell(_BELL), stroke=POOLED, strokeWidth=2)
    chart.rule(x.start, x.end, base, base, opacity=0.4)
    chart.guide(x(1), x(1), 44, 310)
    chart.tag(x(1), 34, "No association", fontSize=12, fillOpacity=0.8)
    a, b, c, d = counts.cells
    for y, row, odds in [(130, ROWS[0], a / b), (150, ROWS[1], c / d)]:
        words = t.text(row, ": odds ", t.number(odds))
        chart.tag(WIDTH / 2, y, words, halo=True, when=~t.finite(error))
    chart.tag(x(value), 54, t.number(value), fontWeight=600, fontSize=15)
    for limit in (lower, upper):
        chart.guide(x(limit), x(limit), base, 260, stroke=POOLED)
    # Each limit's figure stands outside the interval, unless the chart's edge pushes both along.
    left, right = text_width(t.number(lower)), text_width(t.number(upper))
    first = t.clamp(x(lower) - 4, left, WIDTH - right - 8)
    chart.label(first, 276, t.number(lower), "right")
    chart.label(t.clamp(x(upper) + 4, first + 8, WIDTH - right), 276, t.number(upper))
    chart.interval(x, 260, lower, upper, POOLED)
    chart.dot(x(value), 260, POOLED)
    chart.axis(x, 310, "Odds ratio (log scale)")
    chart.key("dot", POOLED, "Odds ratio")
    chart.key("line", POOLED, "Its interval, and the normal curve behind it")
    chart.key("pale", POOLED, "The share of the curve that the level takes")
    chart.key("dashed", GREY, "No association")

    statistic = f.chi_square(*counts.cells)
    verdict = t.where((lower > 1) | (upper < 1), "excludes 1", "includes 1")
    verdict = t.where(t.finite(lower), verdict, "is undefined")
    chart.verdict(8, t.text("The interval ", verdict))
    readouts = [
        estimate,
        Readout("Standard error of its logarithm", error),
        Readout("Chi-square", statistic),
        Readout("p-value", t.chi_square_tail(statistic), t.p_value),
    ]
    return View([counts, Group("", [level])], chart, readouts)


def bayes(data: Table = efird.deaths) -> Explorer:
    """Prior odds × informational odds ratio = posterior odds, drawn and written out."""
    check("data", data, Table)
    a, b, c, d = efird.deaths.cells
    presets = {
        "6,464 patients": efird.deaths,
        "Rare exposure": efird.deaths.with_cells(50, 20, 3214, 3180),
        "Ten times the survivors": efird.deaths.with_cells(a, 10 * b, c, 10 * d),
    }
    return Explorer(_bayes, data, presets, name="bayes")


def _bayes() -> View:
    counts = grid()
    a, b, c, d = cells = counts.cells
    prior, posterior = f.prior_odds(*cells), f.posterior_odds(*cells)
    ior, negative = f.informational_odds_ratio(*cells), f.negative_likelihood_ratio(*cells)
    unexposed, tor = f.posterior_odds(c, d, a, b), f.odds_ratio(*cells)

    chart = Chart(408, "The shares exposed, and arrows from the prior odds to the posterior odds.")
    chart.heading(8, "The IOR compares two shares")
    for column, share, y in [(COLUMNS[0], f.risk(a, c), 42), (COLUMNS[1], f.risk(b, d), 82)]:
        words = t.text("P(", ROWS[0], " | ", column, ") = ", t.percent(share))
        chart.label(0, y - 10, words, limit=WIDTH)
        chart.box(0, WIDTH, y, y + 14, UNEXPOSED, opacity=PALE)
        chart.box(0, WIDTH * share, y, y + 14, EXPOSED)

    chart.heading(126, "It multiplies the prior odds")
    decade = 10 ** t.otherwise(t.call("round", t.log(prior) / t.log(10)), 0)
    x = ratio_scale([prior, posterior, unexposed], decade / 2, decade * 2)
    chart.guide(x(prior), x(prior), 174, 280)
    chart.tag(x(prior), 154, t.text("Prior odds ", t.number(prior)))
    chart.dot(x(prior), 172, INK)
    for row, end, name, factor, y, colour in [
        (ROWS[0], posterior, "IOR ", ior, 216, EXPOSED),
        (ROWS[1], unexposed, "LR⁻ ", negative, 276, UNEXPOSED),
    ]:
        chart.rule(x(end), x(end), y, 336, colour, signed=False, opacity=0.3)
        chart.arrow(x(prior), x(end), y, colour, gap=6)
        chart.dot(x(end), y, colour)
        words = t.text("× ", name, t.number(factor))
        chart.tag((x(prior) + x(end)) / 2, y - 17, words, fontWeight=600, halo=True)
        chart.tag(x(end), y + 17, t.text(row, " ", t.number(end)), halo=True)
    chart.rule(x(unexposed), x(posterior), 336, 336, PURPLE, strokeWidth=3)
    middle = (x(unexposed) + x(posterior)) / 2
    chart.tag(middle, 322, t.text("Odds ratio ", t.number(tor)), halo=True)
    chart.axis(x, 362, t.text("Odds of “", COLUMNS[0], "” (log scale)"))
    chart.key("box", EXPOSED, ROWS[0])
    chart.key("pale", UNEXPOSED, ROWS[1])
    chart.key("dot", INK, "Prior odds")
    chart.key("arrow", EXPOSED, t.text("To the odds for “", ROWS[0], "”"))
    chart.key("arrow", UNEXPOSED, t.text("To the odds for “", ROWS[1], "”"))
    chart.key("line", PURPLE, "Odds ratio, from one to the other")

    def over(top: t.Term, bottom: t.Term) -> t.Term:
        return t.text(t.count(top), "/", t.count(bottom))

    shares = t.text("(", over(a, a + c), ") ÷ (", over(b, b + d), ")")
    product = t.text(t.number(prior), " × ", t.number(ior), " = ", over(a, b))
    readouts = [
        Readout("Prior odds", prior, detail=over(a + c, b + d)),
        Readout("× Informational odds ratio", ior, detail=shares, colour=EXPOSED),
        Readout("= Posterior odds", posterior, detail=product),
        Readout("LR⁻", negative, colour=UNEXPOSED),
        Readout("Odds ratio", tor, colour=PURPLE),
    ]
    return View([counts], chart, readouts)
