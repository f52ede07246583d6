"""The explorer of risks and rates."""

from epitools import formulas as f
from epitools._base.palette import EXPOSED, ORANGE, POOLED, PURPLE, UNEXPOSED
from epitools.explorers import _terms as t
from epitools.explorers._chart import GREY, INK, Chart
from epitools.explorers._controls import Control, Grid, Group
from epitools.explorers._parameters import settings
from epitools.explorers._scales import WIDTH, Scale, ratio_scale
from epitools.explorers._view import Readout, View
from epitools.explorers._widget import Explorer

__all__ = ["follow_up"]

_LONGEST, _LINES, _STEPS, _PEOPLE = 20, 10, 60, 1000
_GROUPS = ("Exposed", "Unexposed")
_YEARS = Control("years", "Years of follow-up", 0.1, _LONGEST, 0.1)
_RATES = [
    Control(x.lower(), f"Rate in the {x.lower()}", 0.1, 50, 0.1, short=x, per=100) for x in _GROUPS
]


def follow_up(exposed: float = 20, unexposed: float = 10, years: float = 4) -> Explorer:
    """Two cohorts with steady rates, per 100 person-years, followed for more or less time."""
    presets = {
        "Common disease": {"exposed": 20, "unexposed": 10, "years": 10},
        "Rare disease": {"exposed": 0.4, "unexposed": 0.2, "years": 10},
        "A vaccine": {"exposed": 1.2, "unexposed": 14.2, "years": 0.5},
    }
    return Explorer(
        _view, settings([*_RATES, _YEARS], [exposed, unexposed, years]), presets, name="follow_up"
    )


def _ratios(rates: list[t.Term], years: t.Value) -> tuple[t.Term, t.Term]:
    """The risk ratio and the odds ratio after some time."""
    p1, p0 = (f.risk_from_rate(rate, years, t.exp) for rate in rates)
    return p1 / p0, f.odds(p1) / f.odds(p0)


def _view() -> View:
    rates, years = [x.value / 100 for x in _RATES], _YEARS.value
    risks = [f.risk_from_rate(rate, years, t.exp) for rate in rates]
    cells = [_PEOPLE * x for p, rate in zip(risks, rates, strict=True) for x in (p, p / rate)]
    risk_ratio, odds_ratio = _ratios(rates, years)
    rate_ratio = f.rate_ratio(*cells)

    chart = Chart(380, "Lines of follow-up in two groups, and three ratios as the years pass.")
    x = Scale("linear", 0, _LONGEST, 44, WIDTH - 10)
    for k, (name, rate, risk) in enumerate(zip(_GROUPS, rates, risks, strict=True)):
        top, colour = 8 + 98 * k, (EXPOSED, UNEXPOSED)[k]
        chart.heading(top, t.text(name, ": ", t.percent(risk), " have fallen ill"))
        # Each line is the middle person of a tenth of the group, in order of falling ill.
        onset, y = -t.log(1 - (t.INDEX + 0.5) / _LINES) / rate, top + 16 + 7.4 * t.INDEX
        end = x(t.least(onset, years))
        chart.rule(x.start, end, y, y, colour, strokeWidth=3, repeat=_LINES)
        chart.dot(end, y, INK, size=55, strokeWidth=1, when=onset <= years, repeat=_LINES)

    chart.heading(206, "Ratios (log scale)")
    # The odds ratio can run off to millions, and is let go at five times the rate ratio.
    reach = t.clamp(_ratios(rates, _LONGEST)[1], rate_ratio / 5, rate_ratio * 5)
    up = ratio_scale([rate_ratio, reach], 0.9, 1.2, 338, 222)
    chart.upright_axis(
        up,
        x.start,
        values=[0.001, 0.01, 0.03, 0.1, 0.3, 0.5, 1, 2, 4, 10, 30, 100, 1000],
        format="~g",
    )
    chart.rule(x.start, x.end, up(1), up(1), opacity=0.5)
    time = _LONGEST * t.greatest(t.INDEX, 0.01) / _STEPS
    by_risk, by_odds = _ratios(rates, time)
    curves = [
        (by_odds, odds_ratio, PURPLE, "square"),
        (rate_ratio, rate_ratio, POOLED, "diamond"),
        (by_risk, risk_ratio, ORANGE, "circle"),
    ]
    chart.guide(x(years), x(years), 216, 338)
    for curve, now, colour, shape in curves:
        line = {"x": x(time), "y": up(curve), "stroke": colour, "strokeWidth": 2}
        chart.mark("line", repeat=_STEPS + 1, **line)
        chart.dot(x(years), up(now), colour, shape=shape, size=130)
    chart.axis(x, 338, "Years of follow-up", tickCount=5)
    chart.key("line", EXPOSED, "Time at risk, exposed")
    chart.key("line", UNEXPOSED, "Time at risk, unexposed")
    chart.key("dot", INK, "Falls ill")
    chart.key("square", PURPLE, "Odds ratio")
    chart.key("diamond", POOLED, "Rate ratio")
    chart.key("dot", ORANGE, "Risk ratio")
    chart.key("dashed", GREY, "End of the study")

    rounded = [t.call("round", 10 * cell) / 10 for cell in cells]
    expected = Grid(
        f"Expected from {_PEOPLE:,} people in each group",
        _GROUPS,
        ("Cases", "Person-years"),
        rounded,
        across=False,
        summed=0,
    )
    readouts = [
        Readout("Risk ratio", risk_ratio, detail="cases per person", colour=ORANGE),
        Readout("Rate ratio", rate_ratio, detail="cases per person-year", colour=POOLED),
        Readout("Odds ratio", odds_ratio, detail="cases per person still well", colour=PURPLE),
    ]
    panels: list[Grid | Group] = [
        Group("", [_YEARS]),
        Group("Cases per 100 person-years", _RATES),
        expected,
    ]
    return View(panels, chart, readouts)
