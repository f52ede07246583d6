"""A meta-analysis: each study, the pooled values, and how much the studies differ."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from epitools._base import display
from epitools.meta import MetaAnalysis
from epitools.results import percent
from epitools.summary import _choose as choose
from epitools.summary import _phrases as words
from epitools.summary import _rules as rules
from epitools.summary._choose import Plan
from epitools.summary._find import counts, verdict
from epitools.summary._find.estimates import measured, pooled
from epitools.summary._findings import Caution, Finding, Findings, Verdict, finding
from epitools.tables import Rates

SHOWN = 60
"""The most studies that are printed."""
ENOUGH = 5
"""With fewer studies, τ² is little more than a guess."""
_AVERAGE_ONLY = (
    "The average is close to 1. But the studies differ, so the association may be large in some "
    "settings, in either direction."
)
_ALL, _BETWEEN = "All studies together", "Differences between the studies"


def find(p: Plan, m: MetaAnalysis) -> Findings:
    key, k = m.measure, len(m.studies)
    common = measured(p, "common", key, m.common, row="Common effect")
    random = measured(p, "random", key, m.random, row="Random effects, mean")
    fallback = [*_for_few_cases(p, m)]
    together = [common, random, *fallback]
    place = _main(common, random)
    where = "on average over the studies" if place else "taking the studies to share one effect"
    main = together[place] = together[place]._replace(role="main", where=where)
    together = [f._replace(section=f"{_ALL}: {p.heading(key).lower()}") for f in together]
    prediction = _prediction(p, m)
    if main.undefined:
        text = " ".join(m.notes[-1:])
        result, notes = Verdict("undefined", text), [Caution(text, "page")]
    else:
        result, notes = _verdict(p, main), [*_on_differences(p, m, prediction)]
        if result.kind == "null" and verdict.rejects(p, m.heterogeneity):
            result = Verdict("inconclusive", _AVERAGE_ONLY)
    notes += [Caution(x, "last") for x in m.notes if x != result.text]
    notes += _cautions(p, m, fallback)
    rows = [*_each(p, m), *together, prediction, *_between(m), *counts.cells_by_stratum(m.data)]
    title = f"Meta-analysis of {k:,} {'study' if k == 1 else 'studies'}"
    terms = counts.terms(p, m.data.crude, first_mention=True)._replace(frequency="")
    return Findings(p, "", [_grid(m)], rows, terms, result, notes, heading=title)


def _main(common: Finding, random: Finding) -> int:
    """The random effects (1) carry the verdict, unless the common effect (0) has wider limits."""
    scale: Any = np.log if common.measure.endswith("ratio") else np.asarray
    first, second = (scale(f.upper) - scale(f.lower) for f in (common, random))
    return int(second >= first)


def _grid(m: MetaAnalysis) -> tuple[str, display.Grid, int]:
    t = m.data.stacked
    a, b, c, d = t.cells
    word, first, second = ("in", b, d) if isinstance(t, Rates) else ("of", a + b, c + d)
    grid = [["Study" if m.data.by == "Stratum" else m.data.by, *t.rows]]
    for label, *cells in zip(m.data.labels[:SHOWN], a, first, c, second, strict=False):
        x, n1, y, n0 = map(display.count, cells)
        grid.append([display.label(label), f"{x} {word} {n1}", f"{y} {word} {n0}"])
    among = f"in {t.columns[1]}" if isinstance(t, Rates) else "of all in the group"
    return f"Number with {words.outcome(t)}, {among}", grid, 1


def _each(p: Plan, m: MetaAnalysis) -> Iterator[Finding]:
    weighted = not math.isnan(m.tau2)
    section = f"Each study{' (and its random-effects weight)' * weighted}: "
    section += p.heading(m.measure).lower()
    for k, (label, e) in enumerate(m.studies.items()):
        own = measured(p, "stratum", m.measure, e, stratum=label, row=display.label(label))
        if weighted:
            own = own._replace(beside=("Weight", f"{m.weights[label]:.1%}"))
        if not 0 < m.variances[label] < math.inf:
            own = own._replace(lower=math.nan, upper=math.nan)
        yield own._replace(section=section if k < SHOWN else "")
        yield Finding("stratum", label, "random_weight", "Weight, random", m.weights[label])
        yield Finding("stratum", label, "common_weight", "Weight, common", m.common_weights[label])


def _for_few_cases(p: Plan, m: MetaAnalysis) -> Iterator[Finding]:
    """Chapter 9's pooled value, where zeros or small counts spoil the weights of the others."""
    if math.isnan(m.common.value) or rules.few(np.median(choose.smallest(m.data.stacked))):
        e = pooled(p, m.data, m.measure)
        if not math.isnan(e.value):
            yield measured(p, "adjusted", m.measure, e, row="Common effect, for few cases")


def _prediction(p: Plan, m: MetaAnalysis) -> Finding:
    lower, upper = m.prediction
    found = measured(p, "prediction", m.measure, m.random, row="Prediction for a new study")
    found = found._replace(value=math.nan, lower=lower, upper=upper, method="prediction")
    if len(m.studies) < ENOUGH or not lower < upper:
        return found._replace(method="not reliable")
    return found._replace(section=f"{_ALL}: {p.heading(m.measure).lower()}")


def _between(m: MetaAnalysis) -> Iterator[Finding]:
    about: dict[str, Any] = {"section": _BETWEEN, "method": "REML"}
    scale = " of the log ratio" if m.measure.endswith("ratio") else ""
    yield Finding("homogeneity", None, "tau2", f"Variance{scale}, τ²", m.tau2, **about)
    yield Finding("homogeneity", None, "i2", "I²", m.i2, scale=100, unit="%", **about)
    yield finding("homogeneity", m.measure, m.heterogeneity)
    if m.small_studies:  # whose statistic is t, and so has no place among the chi-squares
        yield finding("homogeneity", "small_studies", m.small_studies, section="")


def _verdict(p: Plan, main: Finding) -> Verdict:
    if main.measure.endswith("ratio"):
        return verdict.conclude(p, main, [], None)[0]
    if not rules.excludes(main, 0):
        return Verdict(
            "inconclusive",
            "The interval includes 0, so the data are compatible with a difference in either "
            "direction, or with none. The limits say how large one could be.",
        )
    kind, side = ("higher", "above") if rules.above(main, 0) else ("lower", "below")
    text = (
        f"The whole interval is {side} 0, which is evidence of an association. It is an effect "
        "only if no bias or confounding explains it."
    )
    return Verdict(kind, text)


def _on_differences(p: Plan, m: MetaAnalysis, prediction: Finding) -> Iterator[Caution]:
    if (k := len(m.studies)) < 2:
        return
    name, null = p.name(m.measure), int(m.measure.endswith("ratio"))
    figures = f"I² = {m.i2:.0%}, {words.p_is(m.heterogeneity.p_value, p.level)}"
    if verdict.rejects(p, m.heterogeneity):
        text = f"The studies differ by more than chance would explain ({figures})."
    else:
        text = (
            f"The data are compatible with one {name} in all studies ({figures}), though the test "
            "often misses differences."
        )
    yield Caution(text, "crude")
    if prediction.section:
        text = (
            f"In a new study like these, the true {name} could be roughly from "
            f"{words.figures(prediction)[1]}{prediction.unit} ({percent(p.level)} prediction "
            "interval)."
        )
        if rules.excludes(m.random, null) and not rules.excludes(prediction, null):
            text += " So in some settings there may be no association, or the opposite one."
        yield Caution(text, "crude")
    elif k < ENOUGH:
        text = f"With only {k} studies τ² is poorly known, so no prediction interval is shown."
        yield Caution(text, "crude")
    yield _on_small_studies(p, m)


def _on_small_studies(p: Plan, m: MetaAnalysis) -> Caution:
    if m.small_studies is None:
        text = "These studies are too few, or too alike, to test for small-study effects."
        return Caution(text, "last")
    p_is = words.p_is(m.small_studies.p_value, p.level)
    if not verdict.rejects(p, m.small_studies):
        text = f"No small-study effect was found ({p_is}), though the test often misses one."
        return Caution(text, "last")
    return Caution(
        f"The small studies give other results than the large ones ({p_is}), as they would if "
        "some were biased or left unpublished. Random effects give small studies more weight, so "
        "treat their mean with caution, and look at the largest studies.",
        "first",
    )


def _cautions(p: Plan, m: MetaAnalysis, fallback: list[Finding]) -> Iterator[Caution]:
    for f in fallback:
        yield Caution(
            "Zeros, and counts in single figures, can bias weights that rest on the studies' own "
            "variances. Where the groups differ in size, they can even create an association. "
            "Pooling the studies as strata needs no correction, and gives a common "
            f"{p.name(m.measure)} of {words.estimate(f)}.",
            "first",
        )
    if len(m.data) > SHOWN:
        yield Caution(
            f"The first {SHOWN} of {len(m.data):,} studies are shown. The analysis uses them all, "
            "and the data frame, CSV and JSON list them all."
        )
    yield Caution(
        "Pooling narrows the interval, and removes no bias that the studies share.", "last"
    )
