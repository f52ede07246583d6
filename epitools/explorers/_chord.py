"""The picture of two strata on a curve and their mixtures on its chord, with points to drag."""

from collections.abc import Mapping, Sequence

from epitools import formulas as f
from epitools._base.palette import ORANGE, POOLED, PURPLE
from epitools.explorers import _terms as t
from epitools.explorers._chart import GREY, INK, Chart
from epitools.explorers._controls import Control, stratum_label
from epitools.explorers._labels import Box, Line
from epitools.explorers._scales import WIDTH, Scale, ratio_scale

Point = tuple[t.Term, t.Term]
_RING = 13
"""The radius of the ring around a point that can be dragged."""


def chord(controls: Mapping[str, Control], steps: Sequence[t.Term]) -> Chart:
    """``steps`` are the common, the standardized and the crude odds ratio."""
    ratio, exposed, unexposed = (controls[x].value for x in ("ratio", "exposed", "unexposed"))
    baselines = [controls[f"risk{k}"].value for k in range(2)]
    raised = [f.risk_at_odds_ratio(risk, ratio) for risk in baselines]
    x, y = Scale("linear", 0, 1, 54, WIDTH - 16), Scale("linear", 0, 1, 256, 16)

    def on_curve(risk: t.Term) -> Point:
        return x(risk), y(f.risk_at_odds_ratio(risk, ratio))

    def mixed(risks: Sequence[t.Term], share: t.Term) -> t.Term:
        return f.weighted_mean(risks, [share, 1 - share])

    def standardized(share: t.Term) -> Point:
        return x(mixed(baselines, share)), y(mixed(raised, share))

    def crude(share: t.Term) -> Point:
        return x(mixed(baselines, share)), y(mixed(raised, exposed))

    chart = Chart(376, "Two strata on the curve of their odds ratio, and mixtures on its chord.")
    chart.axis(x, 256, "Risk in the unexposed", format="%", tickCount=5)
    chart.upright_axis(y, 54, format="%", tickCount=5)
    chart.note(6, 136, "Risk in the exposed", "center", angle=-90)
    chart.rule(x(0), x(1), y(0), y(1), opacity=0.6)
    along, height = on_curve(f.risk_at_odds_ratio(t.INDEX / 60, ratio**-0.5))
    chart.mark("line", x=along, y=height, repeat=61, stroke=POOLED, strokeWidth=2.5)
    ends = [on_curve(risk) for risk in baselines]
    between = Line(ends[0][0], ends[1][0], ends[0][1], ends[1][1])
    chart.guide(between.x, between.x2, between.y, between.y2, stroke=INK, strokeWidth=1.5)
    chart.arrow(standardized(exposed)[0], crude(unexposed)[0], crude(unexposed)[1], ORANGE, gap=11)
    for k, (along, height) in enumerate(ends):
        chart.dot(along, height, POOLED)
        chart.handle(controls[f"risk{k}"], on_curve)
    chart.dot(*crude(unexposed), ORANGE, shape="square", size=190)
    chart.dot(*standardized(exposed), PURPLE, shape="diamond", size=220)
    points = [*ends, standardized(exposed), crude(unexposed)]
    rings = [Box(*point, _RING, _RING) for point in points]
    names, plot = [stratum_label(k) for k in range(2)], Box.between(x.start, WIDTH, 0, y.start)
    chart.name_dots(names, rings, plot, [Line(x(0), x(1), y(0), y(1)), between], fontWeight=600)
    chart.handle(controls["exposed"], standardized)
    chart.handle(controls["unexposed"], crude)
    _steps(chart, steps)

    chart.key("line", POOLED, "Common odds ratio")
    chart.key("line", GREY, "Odds ratio 1")
    chart.key("dot", POOLED, "Strata")
    chart.key("dashed", INK, "Chord")
    chart.key("diamond", PURPLE, "Standardized")
    chart.key("square", ORANGE, "Crude")
    chart.key("arrow", PURPLE, "Noncollapsibility")
    chart.key("arrow", ORANGE, "Confounding")
    chart.key("ring", INK, "Drag sideways, or use Tab and the arrow keys")
    return chart


def _steps(chart: Chart, steps: Sequence[t.Term]) -> None:
    common, standardized, crude = steps
    x = ratio_scale(steps, 1, 3, 54, WIDTH - 16)
    chart.note(0, 322, "Odds")
    chart.note(0, 336, "ratio")
    chart.rule(x(common), x(common), 312, 354, POOLED, strokeWidth=2.5)
    chart.arrow(x(common), x(standardized), 320, PURPLE, gap=6)
    chart.arrow(x(standardized), x(crude), 339, ORANGE, gap=6)
    chart.dot(x(standardized), 320, PURPLE, shape="diamond", size=220)
    chart.dot(x(crude), 339, ORANGE, shape="square")
    chart.axis(x, 354)
