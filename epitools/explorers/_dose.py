"""The explorer of the test for trend."""

from dataclasses import replace
from functools import partial

from epitools import formulas as f
from epitools._base.palette import EXPOSED, ORANGE, POOLED
from epitools.explorers import _terms as t
from epitools.explorers._chart import INK, Chart
from epitools.explorers._controls import check, levels_grid
from epitools.explorers._labels import Box, Line
from epitools.explorers._scales import WIDTH, Scale
from epitools.explorers._view import Readout, View
from epitools.explorers._widget import Explorer
from epitools.sources.levels import alcohol_by_age
from epitools.tables import Levels

__all__ = ["dose_response"]

_ALCOHOL = alcohol_by_age.crude
_SHAPES = {"Steady": (22, 34, 46, 58), "Top only": (30, 30, 30, 70), "Valley": (58, 22, 22, 58)}


def dose_response(data: Levels = _ALCOHOL) -> Explorer:
    """The share of cases at each score, and how much of its variation a straight line explains."""
    check("data", data, Levels)
    names = {"exposure": "Dose", "rows": ("None", "Low", "Medium", "High")}
    presets = {"Scored in grams": replace(_ALCOHOL, scores=[20, 60, 100, 150])} | {
        name: Levels(cases, [200 - x for x in cases], **names)  # type: ignore[arg-type]
        for name, cases in _SHAPES.items()
    }
    size = len(data.rows)
    return Explorer(
        partial(_view, size, min(0, float(data.scores.min()))),
        data,
        presets if size == len(_ALCOHOL.rows) else {},
        name="dose_response",
    )


def _view(size: int, lowest: float) -> View:
    counts = levels_grid(size, scores=True)
    entries = [replace(x, low=lowest) if x.name.startswith("score") else x for x in counts.controls]
    counts = replace(counts, entries=entries)
    levels = [(a, b, score) for a, b, score in counts.lines]
    scores, people = [x for _, _, x in levels], [a + b for a, b, _ in levels]
    cases, others = counts.column_totals
    risks, average = [f.risk(a, b) for a, b, _ in levels], f.risk(cases, others)
    centre, spread = f.weighted_mean(scores, people), f.case_variance(cases, others)
    slope = f.score_excess(levels) * spread / f.score_variance(levels)

    # Rounding would otherwise make a statistic out of scores that are all the same.
    held = [(n > 0, x) for n, x in zip(people, scores, strict=True)]
    varied = t.greatest(*(t.where(*x, -1e300) for x in held)) > t.least(
        *(t.where(*x, 1e300) for x in held)
    )
    trend = t.where(varied, _tidy(f.trend_chi_square(levels)), float("nan"))
    df = sum(t.where(n > 0, 1, 0) for n in people) - 1
    # Any difference between the levels is the trend on scores that are the levels' own risks.
    own = [(a, b, t.otherwise(p, 0)) for (a, b, _), p in zip(levels, risks, strict=True)]
    overall = t.where(df > 0, _tidy(f.score_excess(own) / spread), float("nan"))

    chart = Chart(346, "The share of cases against the score, with the best straight line.")
    low, high = t.least(*scores), t.greatest(*scores)
    margin = t.where(high > low, 0.08 * (high - low), 1)
    x = Scale("linear", low - margin, high + margin, 46, WIDTH - 8)
    tallest = t.greatest(*(t.otherwise(p, 0) for p in risks))
    y = Scale("linear", 0, t.where(tallest > 0, t.least(1.2 * tallest, 1), 1), 230, 34)
    chart.heading(8, "Share who are cases")
    chart.upright_axis(y, x.start, format="~%")
    chart.axis(x, 230, "Score", tickCount=4)
    # The line stops where it leaves the chart.
    edges = [centre + (level - average) / slope for level in (y.low, y.high)]
    flat = abs(slope * (high - low)) < 1e-9
    ends = [t.where(flat, e, t.clamp(e, t.least(*edges), t.greatest(*edges))) for e in (low, high)]
    fitted = [y(average + slope * (score - centre)) for score in (*ends, *scores)]
    chart.rule(x(ends[0]), x(ends[1]), fitted[0], fitted[1], POOLED, strokeWidth=3, when=varied)
    lines, dots = [Line(x(ends[0]), x(ends[1]), fitted[0], fitted[1])], []
    for score, risk, on_line in zip(scores, risks, fitted[2:], strict=True):
        chart.rule(x(score), x(score), y(risk), on_line, ORANGE, strokeWidth=3, when=varied)
        lines.append(Line(x(score), x(score), y(risk), on_line))
    for score, risk, n in zip(scores, risks, people, strict=True):
        area = 50 + 300 * n / t.greatest(*people)
        chart.dot(x(score), y(risk), EXPOSED, size=area)
        dots.append(Box(x(score), y(risk), area**0.5 / 2, area**0.5 / 2))
    chart.name_dots(counts.rows, dots, Box.between(x.start, WIDTH, 18, y.start), lines, fontSize=12)

    chart.heading(290, t.text("χ² for any difference: ", t.number(overall)))
    split = WIDTH * t.clamp(trend / overall, 0, 1)
    chart.box(0, split, 302, 320, POOLED)
    chart.box(split, WIDTH, 302, 320, ORANGE)
    chart.label(0, 334, t.text("Seen by the trend: ", t.number(trend)))
    chart.label(WIDTH, 334, "Not seen", "right", when=split < WIDTH - 1)
    chart.key("dot", EXPOSED, "A level; larger if it has more people")
    chart.key("line", POOLED, "The best straight line")
    chart.key("line", ORANGE, "What the line misses")

    def test(name: str, statistic: t.Term, df: t.Value, colour: str) -> Readout:
        p = t.item([t.chi_square_tail(statistic, k) for k in range(1, size)], df - 1)
        words = t.text("χ² on ", df, " df, p ", t.where(p < 0.0001, "", "= "), t.p_value(p))
        return Readout(
            name, statistic, detail=t.where(t.finite(statistic), words, ""), colour=colour
        )

    readouts = [test("Trend", trend, 1, POOLED)]
    if size > 2:
        readouts.append(test("Any difference", overall, df, INK))
    same = "Every level with people in it has the same score, so there is no trend to test."
    return View([counts], chart, readouts, [(~varied & (df > 0) & t.finite(sum(scores)), same)])


def _tidy(statistic: t.Term) -> t.Term:
    """A statistic, without the rounding error that would stand in for zero."""
    return t.where(statistic < 1e-9, 0, statistic)
