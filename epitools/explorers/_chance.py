"""The explorer of chance: studies drawn at random, and how often their intervals hold the truth."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from epitools import association
from epitools import formulas as f
from epitools._base.palette import EXPOSED, POOLED
from epitools._engine.measures import MEASURES, Measure
from epitools.explorers import _terms as t
from epitools.explorers._chart import GREY, INK, PAPER, Chart
from epitools.explorers._controls import Control, Draws, Group, State, choice
from epitools.explorers._limits import LARGEST_GROUP, looked_up
from epitools.explorers._program import each, total, uniform
from epitools.explorers._scales import WIDTH, Scale
from epitools.explorers._sums import binomial
from epitools.explorers._view import Readout, View
from epitools.explorers._widget import Explorer
from epitools.performance import coverage
from epitools.results import Estimate
from epitools.tables import Table

__all__ = ["chance"]

_MOST_PEOPLE, _MOST_STUDIES, _SHOWN = 1000, 10_000, 100
_LEAST_RISK = 0.001
_NAMES = ("size1", "size0", "risk1", "risk0")
_COHORTS = {
    "No association": (300, 300, 0.1, 0.1),
    "Three times the size": (900, 900, 0.126, 0.077),
    "Small study": (30, 30, 0.126, 0.077),
}
_CASES_AND_CONTROLS = {
    "Common exposure": (5, 5, 0.96, 0.8),
    "Rare exposure": (20, 20, 0.06, 0.05),
    "Large study": (500, 500, 0.96, 0.8),
}
_RISKS = {"High risks": (0.96, 0.8), "Middling risks": (0.48, 0.4), "Low risks": (0.12, 0.1)}


def chance(
    estimator: Callable[..., Estimate] = association.odds_ratio,
    sizes: tuple[int, int] = (300, 300),
    risks: tuple[float, float] = (0.126, 0.077),
    *,
    methods: Sequence[str] = ("wald",),
) -> Explorer:
    """Draw studies from risks that you set, and count the intervals that hold the true value.

    ``estimator``, ``sizes`` and ``risks`` are as in `coverage`, whose exact figure stands beside
    the count. The risks may be from 0.001 to 0.999, and each group may have up to 1,000 people.
    With any of the ``methods`` other than ``"wald"``, every table's limits are computed
    beforehand: the level is then 95%, and the groups keep their sizes, of 20 at most.
    """
    coverage(estimator, sizes, risks)  # It refuses all but the four estimators, and bad pairs.
    methods = [methods] if isinstance(methods, str) else list(methods)
    if not methods:
        raise ValueError("methods must name at least one method; got none.")
    for method in methods:
        estimator(Table(1, 1, 1, 1), method)
    design = _Design(estimator, methods, (int(sizes[0]), int(sizes[1])))
    most = LARGEST_GROUP if design.fixed else _MOST_PEOPLE
    if max(sizes) > most:
        raise ValueError(f"With methods {methods}, sizes must be {most:,} at most; got {sizes}.")
    if any(np.ndim(p) or not _LEAST_RISK <= p <= 1 - _LEAST_RISK for p in risks):
        raise ValueError(f"risks must be two numbers from 0.001 to 0.999; got {risks}.")

    def setting(values: Sequence[Any]) -> State:
        return dict(zip(_NAMES, values, strict=True))

    examples = _CASES_AND_CONTROLS if design.case_control else _COHORTS
    if design.fixed:
        examples = {name: (*design.sizes, *pair) for name, pair in _RISKS.items()}
    start = setting([*design.sizes, *map(float, risks)])
    presets = {name: setting(values) for name, values in examples.items()}
    more = {"method": 0} if design.fixed else {"level": 95}
    view = partial(_view, design, risks)
    return Explorer(view, start, presets, name="chance", more=more | {"drawn": 0, "seed": 0})


@dataclass(frozen=True)
class _Design:
    estimator: Callable[..., Estimate]
    methods: list[str]
    sizes: tuple[int, int]

    @property
    def fixed(self) -> bool:
        return self.methods != ["wald"]

    @property
    def case_control(self) -> bool:
        return self.estimator is association.informational_odds_ratio

    @property
    def measure(self) -> Measure:
        """Of a table with a row for each group that is sampled."""
        return MEASURES["risk_ratio" if self.case_control else self.estimator.__name__]

    def limits(self, a: t.Term, b: t.Term, c: t.Term, d: t.Term) -> Sequence[t.Term]:
        if self.fixed:
            found = [looked_up(self.estimator, *self.sizes, x, a, c) for x in self.methods]
            return [t.item(ends, t.signal("method")) for ends in zip(*found, strict=True)]
        value, variance = self.measure.value(a, b, c, d), self.measure.variance(a, b, c, d)
        z = t.critical_value(t.signal("level") / 100)
        if not self.measure.ratio:
            return f.wald_limits(value, variance, z)
        ends = zip(f.ratio_limits(value, variance, z, t.exp), (0, math.inf), strict=True)
        return [t.where(t.finite(variance), end, endless) for end, endless in ends]


def _panels(design: _Design) -> list[Group]:
    groups = ("Cases", "Controls") if design.case_control else ("Exposed", "Unexposed")

    def pair(name: str, caption: str, *bounds: float, whole: bool = False) -> Group:
        low, high, step = bounds
        control = partial(Control, low=low, high=high, step=step, whole=whole, clears=True)
        named = zip((f"{name}1", f"{name}0"), groups, strict=True)
        return Group(
            caption, [control(x, f"{caption}: {group}", short=group) for x, group in named]
        )

    caption = "True chance of exposure" if design.case_control else "True risk"
    risks = pair("risk", caption, _LEAST_RISK, 1 - _LEAST_RISK, _LEAST_RISK)
    if design.fixed:
        label = "95% interval, for groups of {} and {}".format(*design.sizes)
        names = [x.title().replace("-", "–") if x != "mid-p" else "Mid-p" for x in design.methods]
        return [risks, Group("", [choice("method", label, names, kept=True)])]
    sizes = pair("size", "People in each study", 1, _MOST_PEOPLE, 1, whole=True)
    return [risks, sizes, Group("", [Control("level", "Confidence level", 50, 99.9, 0.1, "%")])]


def _view(design: _Design, start: tuple[float, float]) -> View:
    panels, measure = _panels(design), design.measure
    n1, n0, p1, p0, drawn, seed = map(t.signal, (*_NAMES, "drawn", "seed"))
    valid = t.every(*(t.finite(x.value) for panel in panels for x in panel.entries))
    truth = measure.value(p1, 1 - p1, p0, 1 - p0)
    first, second = binomial(n1, p1), binomial(n0, p0)

    def covers(a: t.Term, c: t.Term) -> t.Term:
        lower, upper = design.limits(a, n1 - a, c, n0 - c)
        return (lower <= truth) & (truth <= upper)

    def study(k: t.Term) -> tuple[t.Term, t.Term]:
        return first.quantile(uniform(seed, 2 * k)), second.quantile(uniform(seed, 2 * k + 1))

    def recent(k: t.Term) -> list[t.Term]:
        a, c = study(drawn - 1 - k)
        cells = a, n1 - a, c, n0 - c
        return [measure.value(*cells), *design.limits(*cells), covers(a, c), a, c]

    def computed(work: t.Term, start: t.Value) -> t.Term:
        return t.Computed(t.where(valid, work, math.nan), start)

    known = coverage(design.estimator, design.sizes, start, method=design.methods[0]).probability
    exact = computed(first.mean(lambda a: second.mean(lambda c: covers(a, c))), float(known))
    hits = computed(total(drawn, lambda k: covers(*study(k))), 0)
    shown = t.where(valid, t.least(drawn, _SHOWN), 0)
    # Vega reads a row before it removes its mark, so the list is never cut short.
    rows = t.Computed(each(_SHOWN, lambda k: t.where(k < shown, recent(k), [])), [[]])

    name = MEASURES[design.estimator.__name__].name
    # The scale suits the first sizes. If it followed them, it would hide what they change.
    m1, m0 = design.sizes
    error = measure.variance(m1 * p1, m1 * (1 - p1), m0 * p0, m0 * (1 - p0)) ** 0.5
    chart = _pile(rows, shown, _scale(truth, error, measure.ratio), truth, name, measure.ratio)

    def tally(x: t.Term) -> t.Term:
        return t.where(t.finite(x), t.text(t.count(x), " of ", t.count(drawn)), "undefined")

    share = t.where(shown > 0, t.percent(hits / drawn), "–")
    so_far = t.text(share, " of ", t.count(drawn), " hit")
    chart.heading(8, t.where(shown > 0, so_far, ""), limit=WIDTH - 145)
    chart.label(WIDTH, 8, t.text("Long run: ", t.percent(exact)), "right", fontWeight=600)
    value, lower, upper, covered, a, c = (t.item(t.item(rows, 0), k) for k in range(6))
    latest = t.text(
        *("The latest had ", t.count(a), " of ", t.count(n1), " against "),
        *(t.count(c), " of ", t.count(n0), ": ", t.number(value)),
        *(" (", t.number(lower), " to ", t.number(upper), "), "),
        t.where(covered, "a hit.", "a miss."),
    )
    detail = t.where(shown > 0, t.text(share, ". ", latest), "")
    readouts = [
        Readout(f"True {name}", truth),
        Readout("Coverage so far", hits, tally, detail=detail),
        Readout("Long-run coverage", exact, t.percent, detail="from every possible table"),
    ]
    full = (drawn >= _MOST_STUDIES), f"The pile is full at {_MOST_STUDIES:,} studies. Start again."
    return View([Draws(_MOST_STUDIES), *panels], chart, readouts, [full])


def _scale(truth: t.Term, error: t.Term, ratio: bool) -> Scale:
    """A scale that holds most intervals, and keeps still while they are drawn."""
    ends = 8, WIDTH - 8
    if not ratio:
        centre, reach = t.otherwise(truth, 0), t.greatest(5.5 * t.otherwise(error, 0.1), 0.02)
        return Scale("linear", t.least(centre - reach, 0), t.greatest(centre + reach, 0), *ends)
    centre, reach = t.otherwise(truth, 1), t.exp(5.5 * t.clamp(t.otherwise(error, 0.2), 0.2, 0.9))
    return Scale("log", t.least(centre / reach, 0.9), t.greatest(centre * reach, 1.1), *ends)


def _pile(rows: t.Term, shown: t.Term, x: Scale, truth: t.Term, name: str, ratio: bool) -> Chart:
    chart = Chart(348, "The studies' intervals, one above another, and a line at the true value.")
    top, bottom, none = 44, 304, int(ratio)
    value, lower, upper, covered = (t.item(t.item(rows, t.INDEX), k) for k in range(4))
    pitch = t.least(13, (bottom - top) / shown)
    y, colour = top + pitch * (t.INDEX + 0.5), t.where(covered, POOLED, EXPOSED)
    chart.guide(x(none), x(none), top - 6, bottom + 4)
    width = t.where(covered, t.clamp(pitch / 3, 1.1, 3), t.clamp(pitch / 2, 2.2, 3))
    chart.rule(x(lower), x(upper), y, y, colour, strokeWidth=width, repeat=shown)
    chart.dot(
        x(value),
        y,
        t.where(covered, POOLED, PAPER),
        stroke=colour,
        size=t.where(covered, (0.5 * pitch) ** 2, 50),
        repeat=shown,
    )
    chart.rule(x(truth), x(truth), top - 6, bottom + 4, INK, strokeWidth=1.5)
    chart.tag(x(truth), 29, t.text("The truth, ", t.number(truth)))
    chart.tag(WIDTH / 2, 170, "No studies yet. Draw one.", halo=True, when=shown.equals(0))
    chart.axis(x, bottom + 4, f"{name.capitalize()} (log scale)" if ratio else name.capitalize())
    chart.key("line", INK, "The true value")
    chart.key("dashed", GREY, "No association")
    chart.key("dot", POOLED, "A study whose interval covers the truth")
    chart.key("ring", EXPOSED, "One that misses")
    chart.key("line", GREY, f"The latest {_SHOWN} intervals, newest on top")
    return chart
