"""The explorer of standardization."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from epitools import formulas as f
from epitools._base import display, parameters
from epitools._base.palette import EXPOSED, POOLED, UNEXPOSED
from epitools.explorers import _terms as t
from epitools.explorers._chart import GREY, PAPER, Chart
from epitools.explorers._controls import ROWS, Control, Group, State, check, stratum_label
from epitools.explorers._scales import WIDTH, Scale
from epitools.explorers._view import Readout, View
from epitools.explorers._widget import Explorer, Setting
from epitools.sources.rates import birth_order
from epitools.tables import Rates, Strata

__all__ = ["standard_population"]


def standard_population(data: "Strata[Rates]" = birth_order, per: float = 100_000) -> Explorer:
    """Two groups' rates, for each ``per`` units of time, in a standard that can be reshaped.

    The explorer's ``data`` is the standard: a weight for each stratum, as `standardize` takes it.
    """
    check("data", data, Strata, Rates)
    per = parameters.positive("per", per)
    _, t1, _, t0 = data.stacked.cells
    if not (t1.all() and t0.all()):
        raise ValueError("data must have time at risk for both groups in every stratum.")

    def shares(sizes: Any) -> State:
        return {f"w{k}": float(f"{100 * x / sum(sizes):.3g}") for k, x in enumerate(sizes)}

    def weights(_: object, values: State) -> dict[Any, float]:
        return {label: values[f"w{k}"] for k, label in enumerate(data.labels)}

    def take(given: Any) -> Setting:
        if not isinstance(given, Mapping) or given.keys() != set(data.labels):
            raise ValueError(f"value must give a weight to each of {data.labels}; got {given!r}.")
        return Setting(data, {f"w{k}": given[label] for k, label in enumerate(data.labels)})

    standards = {
        "Both groups": t1 + t0,
        f"Like “{data.stacked.rows[0]}”": t1,
        f"Like “{data.stacked.rows[1]}”": t0,
        "Mantel–Haenszel": t1 * t0 / (t1 + t0),
        "Equal": [1] * len(data),
    }
    presets = {name: Setting(data, shares(sizes)) for name, sizes in standards.items()}
    return Explorer(
        partial(_view, data, per),
        data,
        presets,
        name="standard_population",
        more=shares(t1 + t0),
        restore=weights,
        take=take,
    )


def _view(data: "Strata[Rates]", per: float) -> View:
    names = [stratum_label(k) for k in range(len(data))]
    controls = [
        Control(f"w{k}", t.text("Weight of ", name), 0, 100, 0.1, short=name)
        for k, name in enumerate(names)
    ]
    weights = [x.value for x in controls]
    shares = [w / sum(weights) for w in weights]
    a, t1, c, t0 = data.stacked.cells
    groups = [(a, t1 / per, EXPOSED, "circle"), (c, t0 / per, UNEXPOSED, "square")]
    rates = [f.rate(cases, time).tolist() for cases, time, _, _ in groups]
    crude = [float(f.rate(cases.sum(), time.sum())) for cases, time, _, _ in groups]
    standardized = [f.weighted_mean(x, weights) for x in rates]
    unit = f"per {display.count(per)}"

    foot = 46 + 25 * len(data)
    chart = Chart(
        foot + 164, "The standard's shares of the strata, and the two groups' rates in it."
    )
    widest = max(0.5, (t1 / t1.sum()).max(), (t0 / t0.sum()).max())
    x = Scale(
        "linear", 0, t.greatest(widest, *(t.otherwise(s, 0) for s in shares)), 72, WIDTH - 100
    )
    chart.heading(8, "Share in each stratum")
    chart.label(WIDTH, 8, "Rates", "right", fontWeight=600)
    for k, (name, share) in enumerate(zip(names, shares, strict=True)):
        y = 34 + 25 * k
        chart.label(0, y, name, limit=64)
        chart.box(x.start, x(share), y - 9, y + 9, POOLED, opacity=0.55)
        for g, (_, time, colour, shape) in enumerate(groups):
            chart.dot(x(float(time[k] / time.sum())), y + 8 * g - 4, colour, shape=shape, size=70)
            text = f"{rates[g][k]:,.0f}" if max(crude) > 30 else f"{rates[g][k]:.2g}"
            chart.label(WIDTH - 44 * (1 - g), y, text, "right", fill=colour, fontWeight=600)
    chart.axis(x, foot - 22, format=".0%", tickCount=3)

    chart.heading(foot + 16, f"Overall rate, {unit}")
    most = t.greatest(*crude, *(t.otherwise(rate, 0) for rate in standardized))
    across = Scale("linear", 0, t.where(most > 0, 1.05 * most, 1), 4, WIDTH - 12)
    for g, (_, _, colour, _) in enumerate(groups):
        y = foot + 62 + 48 * g
        chart.label(4, y - 20, t.text(ROWS[g], ": ", t.number(standardized[g])), limit=WIDTH)
        chart.box(across.start, across(standardized[g]), y - 9, y + 9, colour)
        chart.dot(across(crude[g]), y, PAPER, stroke=GREY, strokeWidth=2.5, size=90)
    chart.axis(across, foot + 128, tickCount=4)
    chart.key("box", POOLED, "The standard")
    chart.key("dot", EXPOSED, ROWS[0])
    chart.key("square", UNEXPOSED, ROWS[1])
    chart.key("ring", GREY, "Crude rate")

    top, bottom = standardized
    between = t.text("“", ROWS[0], "” against “", ROWS[1], "”")
    readouts = [
        Readout("Standardized ratio", top / bottom, detail=between, colour=POOLED),
        Readout("Standardized difference", top - bottom, detail=unit),
        Readout("Crude ratio", t.greatest(crude[0], 0) / crude[1], colour=GREY),
    ]
    remarks = [
        (
            (share / float(time[k]) > spread**0.5),
            t.text(
                "“", ROWS[g], "” has no cases at “", names[k], "”, where just one would add ",
                t.number(share / float(time[k])), " to its standardized rate.",
            ),
        )
        for g, (cases, time, _, _) in enumerate(groups)
        for spread in [f.weighted_mean_variance(f.rate_variance(cases, time).tolist(), weights)]
        for k, share in enumerate(shares)
        if not cases[k]
    ]  # fmt: skip
    caption = t.text("The standard's weights: ", t.signal("by"))
    return View([Group(caption, controls)], chart, readouts, remarks)
