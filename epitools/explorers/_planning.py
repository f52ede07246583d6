"""The explorer of power."""

import math

from epitools import formulas as f
from epitools._base import checks, parameters
from epitools._base.palette import EXPOSED, POOLED
from epitools.explorers import _terms as t
from epitools.explorers._chart import GREY, Chart
from epitools.explorers._controls import Control, Group, choice
from epitools.explorers._scales import WIDTH, Scale
from epitools.explorers._terms import Term, Value
from epitools.explorers._view import Readout, View
from epitools.explorers._widget import Explorer

__all__ = ["power"]

_ALPHAS = (0.1, 0.05, 0.01, 0.001)
_NO_EFFECT = (
    "The risks are equal, so no study is large enough to find a difference, and every significant "
    "result is a false alarm."
)
_LARGEST, _MOST_RATIO, _STEPS = 10**7, 20, 120


def power(
    sizes: tuple[int, int] = (200, 200), risks: tuple[float, float] = (0.1, 0.05)
) -> Explorer:
    """The power of the chi-square test against a study's size, by the formula of `sample_size`.

    The arguments are those of `epitools.power`. The second size may be from a tenth of the first to
    20 times it.
    """
    n1, n0 = parameters.sizes(sizes)
    p1, p0 = parameters.two_probabilities("risks", risks)
    if n1 > _LARGEST or not 0.1 <= n0 / n1 <= _MOST_RATIO:
        raise ValueError(
            f"sizes must start with at most {_LARGEST:,}, and end with 0.1 to {_MOST_RATIO} times "
            f"as many; got {sizes}."
        )
    presets = {
        "Salk trial": {"risk1": 0.00015, "risk0": 0.0003, "size": 200_000, "ratio": 1},
        "Sixty cases": {"risk1": 0.4, "risk0": 0.2, "size": 60, "ratio": 1},
        "No effect": {"risk1": 0.1, "risk0": 0.1, "size": 200, "ratio": 1},
    }
    start = {"risk1": p1, "risk0": p0, "size": n1, "ratio": n0 / n1}
    return Explorer(_view, start, presets, name="power", more={"alpha": _ALPHAS.index(0.05)})


def _view() -> View:
    risks = [
        Control(f"risk{k}", f"Risk in the {name} group", 0, 1, 0.005, short=f"{name.title()} group")
        for k, name in ((1, "first"), (0, "second"))
    ]
    size = Control("size", "People in the first group", 1, _LARGEST, whole=True, log=True)
    ratio = Control("ratio", "Second group, per person in the first", 0.1, _MOST_RATIO, 0.1)
    alpha = choice("alpha", "Significance level", [f"{100 * x:g}%" for x in _ALPHAS])
    (p1, p0), n, r = (risk.value for risk in risks), size.value, ratio.value
    z = t.item([checks.critical_value(1 - x) for x in _ALPHAS], alpha.value)

    def chance(n: Value) -> Term:
        """Of a significant result in either direction."""
        deviates = f.power_deviate(p1, p0, n, r, z), f.power_deviate(1 - p1, 1 - p0, n, r, z)
        tails = [t.call("cumulativeNormal", x) for x in deviates]
        return t.where(t.finite(deviates[0]), tails[0] + tails[1], math.nan)

    def needed(wanted: float) -> Term:
        return t.ceil(f.fleiss_size(p1, p0, r, z, t.call("quantileNormal", wanted)))

    now, for_80, for_90 = chance(n), needed(0.8), needed(0.9)
    chart = Chart(300, "Power against the size of the first group.")
    chart.heading(8, "Power")
    # The axis ends at 1, 2 or 5 times a power of ten, so that it seldom moves.
    most = t.greatest(10, 1.1 * t.otherwise(n, 1), t.least(1.3 * t.otherwise(for_90, 0), 1e9))
    unit = 10 ** t.floor(t.log(most) / math.log(10))
    end = unit * t.where(most <= 2 * unit, 2, t.where(most <= 5 * unit, 5, 10))
    x, y = Scale("linear", 0, end, 44, WIDTH - 14), Scale("linear", 0, 1, 258, 28)
    along = 1 + (end - 1) * (t.INDEX / _STEPS) ** 2
    chart.guide(x(0), x(end), y(0.8), y(0.8))
    chart.guide(x(for_80), x(for_80), y(0.8), y(0), when=for_80 <= end)
    chart.mark(
        "line", x=x(along), y=y(chance(along)), stroke=POOLED, strokeWidth=2.5, repeat=_STEPS + 1
    )
    chart.rule(x(n), x(n), y(0), y(now), EXPOSED)
    chart.dot(x(n), y(now), EXPOSED, size=190)
    chart.tag(x(n) + 30, y(now) + t.where(now < 0.15, -14, 14), t.percent(now), fontWeight=600)
    chart.upright_axis(y, 44, format="~%", tickCount=5)
    chart.axis(x, 258, "People in the first group", format=",d", tickCount=4)
    chart.key("line", POOLED, "Power at each size")
    chart.key("dot", EXPOSED, "Your study")
    chart.key("dashed", GREY, "80%, and the size that gives it")

    panels = [Group("True risk", risks), Group("The study", [size, ratio, alpha])]
    readouts = [
        Readout("Power", now, t.percent, colour=EXPOSED),
        Readout("First group for 80% power", for_80, t.count),
        Readout("First group for 90% power", for_90, t.count),
    ]
    fewest = t.least(n * t.least(p1, 1 - p1), n * r * t.least(p0, 1 - p0))
    remarks = [
        (p1.equals(p0), _NO_EFFECT),
        (fewest < 5, "A count below 5 is expected, so the formula is rough."),
    ]
    return View(panels, chart, readouts, remarks)
