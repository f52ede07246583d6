"""The explorer of pooling."""

from functools import partial

from epitools import formulas as f
from epitools._base.palette import POOLED, PURPLE
from epitools.explorers import _terms as t
from epitools.explorers._chart import GREY, INK, Chart
from epitools.explorers._controls import check, strata_grids, stratum_label
from epitools.explorers._scales import WIDTH, ratio_scale
from epitools.explorers._strata import by_stratum, fitting, occupied
from epitools.explorers._view import Readout, View, wald
from epitools.explorers._widget import Explorer
from epitools.sources import vignette
from epitools.tables import Strata, Table


def pooling(data: Strata = vignette.by_race) -> Explorer:
    """A forest plot of the odds ratio, with Woolf's and the Mantel–Haenszel weights."""
    check("data", data, Strata)
    births = vignette.by_race
    no_cases = births["White"].with_cells(19, 33, 0, 44)
    opposite = [Table(40, 20, 20, 40), Table(36, 24, 20, 40), Table(12, 48, 40, 20)]
    presets = {
        "Birth weight by race": births,
        "A zero cell": Strata(dict(births.items()) | {"White": no_cases}, by=births.by),
        "Opposite effects": Strata(
            dict(zip(("Young", "Middle", "Old"), opposite, strict=True)), by="Age"
        ),
    }
    return Explorer(partial(_view, data), data, fitting(presets, data), name="pooling")


def _view(data: Strata) -> View:
    grids = strata_grids(data)
    strata = [counts.cells for counts in grids]
    each = [wald("", f.odds_ratio(*x), f.log_odds_ratio_variance(*x)) for x in strata]
    silent = [((a + b) * (c + d) * (a + c) * (b + d)).equals(0) for a, b, c, d in strata]
    logs = [t.where(out, 0, t.log(x.value)) for out, x in zip(silent, each, strict=True)]
    inverse = [
        t.where(out, 0, 1 / t.otherwise(f.log_odds_ratio_variance(*x), float("nan")))
        for out, x in zip(silent, strata, strict=True)
    ]
    mean = f.weighted_mean(logs, inverse)
    woolf = wald("Woolf", t.exp(mean), 1 / sum(inverse), colour=PURPLE)
    used = occupied(strata)
    tops, bottoms = zip(*(f.odds_ratio_terms(*x) for x in used), strict=True)
    # A ratio that is infinite has no weight in the bottom sum, and one of 0 has none in the top.
    infinite = t.some(*((x > 0) & y.equals(0) for x, y in zip(tops, bottoms, strict=True)))
    zero = t.some(*(x.equals(0) & (y > 0) for x, y in zip(tops, bottoms, strict=True)))
    weights = [
        t.where(infinite, t.where(zero, float("nan"), x), y)
        for x, y in zip(tops, bottoms, strict=True)
    ]
    value = f.mantel_haenszel(f.odds_ratio_terms, used)
    pooled = wald("Mantel–Haenszel", value, f.pooled_log_odds_ratio_variance(used), colour=POOLED)
    whole = f.crude_cells(strata)
    crude = wald("Crude", f.odds_ratio(*whole), f.log_odds_ratio_variance(*whole), colour=GREY)

    chart = _forest(each, [woolf, pooled, crude], inverse, weights, infinite)

    spread = sum(w * (x - mean) ** 2 for x, w in zip(logs, inverse, strict=True))
    df = sum(t.where(out, 0, 1) for out in silent) - 1
    tails = [t.chi_square_tail(spread, k) for k in range(1, len(strata))]
    p = t.where(df > 0, t.item(tails, df - 1), float("nan"))
    detail = t.text("Woolf's χ² = ", t.number(spread), " on ", t.greatest(df, 0), " df")
    readouts = [woolf, pooled, crude, Readout("Homogeneity p-value", p, t.p_value, detail=detail)]
    remarks = [
        (out, t.text("“", stratum_label(k), "” has an empty row or column, so it has no weight."))
        for k, out in enumerate(silent)
    ]
    sums = t.text(
        "A stratum with an infinite odds ratio adds to the top of the Mantel–Haenszel fraction ",
        "and not to its bottom, so the usual weights, bc/n, cannot give the pooled value. It is ",
        *("the sum of ad/n, ", t.number(sum(tops)), ", over that of bc/n, "),
        t.number(sum(bottoms)),
        t.where(zero, ".", ". The chart shows each stratum's share of the top."),
    )
    return View(grids, chart, readouts, [*remarks, (infinite & t.finite(value), sums)])


def _forest(
    strata: list[Readout],
    summaries: list[Readout],
    woolf: list[t.Term],
    weights: list[t.Term],
    by_top: t.Term,
) -> Chart:
    shares = [[part / sum(parts) for part in parts] for parts in (woolf, weights)]
    description = t.text(
        "A forest plot. Odds ratios: ",
        by_stratum(one.shown for one in strata),
        ". Woolf's weights: ",
        by_stratum(map(t.percent, shares[0])),
        ". Mantel–Haenszel weights: ",
        by_stratum(map(t.percent, shares[1])),
    )
    foot = 46 * len(strata) + 46
    chart = Chart(foot + 172, description)
    ends = [t.clamp(end, 1 / 60, 60) for one in (*strata, *summaries) for end in one.bounds]
    x = ratio_scale(ends, 0.5, 8, 8, WIDTH - 112)
    chart.heading(8, "Odds ratios")
    chart.guide(x(1), x(1), 26, foot + 130)
    pooled = x(summaries[1].value)
    chart.rule(pooled, pooled, 26, foot + 66, POOLED, signed=False, opacity=0.35)
    chart.rule(0, WIDTH, foot - 8, foot - 8, opacity=0.35)
    chart.axis(x, foot + 130, "Odds ratio (log scale)")

    def row(y: int, name: t.Value, one: Readout, colour: str, **style: t.Value) -> None:
        chart.caption(y - 17, t.text(name, " ", one.shown), limit=x.end)
        if style:
            chart.interval(x, y, *one.bounds, colour)
            chart.dot(x(one.value), y, colour, **style)
        else:
            chart.diamond(x, y, one.value, *one.bounds, colour)

    for k, one in enumerate(strata):
        size = t.greatest(560 * t.otherwise(shares[1][k], 0.2), 40)
        row(62 + 46 * k, stratum_label(k), one, INK, shape="square", size=size)
    for k, (one, style) in enumerate(zip(summaries, ({}, {}, {"shape": "circle"}), strict=True)):
        row(foot + 27 + 42 * k, one.name, one, one.colour, **style)
    chart.key("square", INK, "A stratum and its 95% interval, sized by its M–H weight")
    chart.key("diamond", PURPLE, "Woolf's interval")
    chart.key("diamond", POOLED, "Mantel–Haenszel interval")
    chart.key("line", POOLED, "Its estimate")
    chart.key("dot", GREY, "Crude")
    chart.key("dashed", GREY, "No association")

    chart.label(WIDTH, 8, "Weights", "right", fontWeight=600)
    for column, (name, colour) in enumerate(
        [("Woolf", PURPLE), (t.where(by_top, "M–H top", "M–H"), POOLED)]
    ):
        left = WIDTH - 98 + 52 * column
        chart.note(left + 22, 28, name, "center")
        for k, share in enumerate(shares[column]):
            y = 62 + 46 * k
            chart.box(left, left + 44, y - 4, y + 4, colour, opacity=0.18)
            chart.box(left, left + 44 * share, y - 4, y + 4, colour)
            words = t.where(t.finite(share), t.number(share, ".0%"), "–")
            chart.label(left + 22, y - 14, words, "center", fontSize=12)
    return chart
