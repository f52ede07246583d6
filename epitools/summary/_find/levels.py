"""An exposure with several levels, with or without strata."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from epitools._base import display
from epitools.dose import Trend, trend
from epitools.results import Estimate
from epitools.summary import _choose as choose
from epitools.summary import _naming as naming
from epitools.summary import _phrases as words
from epitools.summary import _rules as rules
from epitools.summary._choose import Plan
from epitools.summary._find import counts, pooling, strata, verdict
from epitools.summary._find.estimates import each, measured, pooled
from epitools.summary._findings import Caution, Finding, Findings, Terms, Verdict, finding
from epitools.tables import Levels, RateLevels, Strata


def find(p: Plan, x: Levels | RateLevels | Strata[Any]) -> Findings:
    s = x if isinstance(x, Strata) else None
    crude: Levels | RateLevels = x.crude if isinstance(x, Strata) else x
    rows = [*_counted(p, crude)]
    for key in p.measures:
        if s:
            rows += _against_reference(p, crude, key, s, "Adjusted")
        rows += _against_reference(p, crude, key, None, "Crude" if s else "")
    test = trend(x, level=p.level)
    tests = {"trend": test, "departure_from_trend": test.departure, "any_difference": test.overall}
    scope = "adjusted" if s else "crude"
    if test.slope:
        rows.append(_slope(scope, test.slope))
    rows += [finding(scope, key, found) for key, found in tests.items() if found]

    ratios = [f for f in rows if f.role]
    cautions = [*(_on_strata(p, s) if s else ()), *_cautions(p, crude, test, ratios)]
    opening = f"against {_reference(crude)}"
    if s:
        opening += f", and adjusted for {words.third(s)}"
    opening += f", the {p.name(p.measures[0])} for {words.outcome(crude)} was"
    title = ", by level and stratum" if s else ", by level"
    grids = strata.grids(s) if s else [(crude._title(), crude._grid(), 1)]
    terms = Terms("", "", "", parts=opening)
    return Findings(p, title, grids, rows, terms, _verdict(p, test, ratios), cautions)


def _slope(scope: str, e: Estimate) -> Finding:
    section = f"The trend as a straight line{', adjusted' if scope == 'adjusted' else ''}"
    f = finding(scope, "rate_ratio_per_unit", e, section=section)
    return f if 0 < e.value < math.inf else f._replace(lower=math.nan, upper=math.nan)


def _reference(x: Levels | RateLevels) -> str:
    if not naming.are_codes(x.rows):
        return naming.having(x.exposure, x.rows[0], x.rows)
    return f"level {x.rows[0]} of {naming.quoted(x.exposure)}"


def _level(x: Levels | RateLevels, level: str) -> str:
    return f"level {level}" if naming.are_codes(x.rows) else f"“{level}”"


def _counted(p: Plan, x: Levels | RateLevels) -> Iterator[Finding]:
    name = p.frequency.capitalize()
    shown: Any = {"section": f"{name} of {words.outcome(x)},{p.unit}", "scale": p.per}
    for level, yes, no in zip(x.rows, *x.cells, strict=True):
        for key, label, n in zip(x._names, x.columns, (yes, no), strict=True):
            yield Finding("crude", None, key, label, float(n), exposure_level=level)
        if not p.case_control:
            key = "rate" if isinstance(x, RateLevels) else "risk"
            yield counts.frequency(p, key, name, yes, no, row=level, exposure_level=level, **shown)


def _against_reference(
    p: Plan, crude: Levels | RateLevels, key: str, s: Strata[Any] | None, kind: str
) -> Iterator[Finding]:
    """A measure for each level, adjusted for any strata. ``kind`` goes before its heading."""
    heading = p.heading(key)
    if kind:
        heading = f"{kind} {heading[0].lower()}{heading[1:]}"
    section = f"{heading} against {_reference(crude)}"
    role = "part" if key == p.measures[0] and kind != "Crude" else ""
    for level in crude.rows[1:]:
        if s:
            f = measured(p, "adjusted", key, pooled(p, _two(s, level), key))
        else:
            f = measured(p, "crude", key, each(p, crude.table(level), key)[0])
        f = f._replace(section=section, role=role, where=f"for {_level(crude, level)}")
        yield f._replace(row=level, exposure_level=level)


def _two(s: Strata[Any], level: str) -> Strata:
    """The strata of one level and the reference. Whole matched sets stay matched."""
    matched = isinstance(s.stacked, Levels) and choose.one_case_each(s.stacked.cases.sum(axis=-1))
    return Strata(s.stacked.table(level), matched=matched)


def _on_strata(p: Plan, s: Strata[Any]) -> Iterator[Caution]:
    _, *levels = s.crude.rows
    losses = []
    for level in levels:
        two = _two(s, level)
        test = pooling.agreement(p, two)
        # Each level has a test of its own, so they share the error between them.
        if test and rules.rejects(test.p_value * len(levels), p.level):
            text = f"The ratio for {_level(s.crude, level)} differs between the strata"
            p_is = words.p_is(test.p_value, p.level)
            yield Caution(f"{text} ({p_is}), and is only an average.", "first")
        if (used := pooling.selection(p, two, p.measures[0])).left_out:
            losses.append(
                f"for {_level(s.crude, level)}, {used.lost} at that level or the reference"
            )
    if losses:
        text = "Strata that lack information are left out of the adjusted ratios"
        yield Caution(f"{text}: {'; '.join(losses)}.")


def _cautions(
    p: Plan, x: Levels | RateLevels, test: Trend, ratios: list[Finding]
) -> Iterator[Caution]:
    scores = display.series([f"{score:.12g}".replace("-", "−") for score in x.scores])
    yield Caution(f"The test for trend scores the levels {scores}.", "last")
    yield from map(Caution, test._all_notes())
    # With person-time, only the cases are counts.
    counted, sizes = (x.cells, np.add(*x.cells)) if isinstance(x, Levels) else ([x.cases], x.time)
    if not sizes[0]:
        yield Caution(f"Nobody is at the reference level, {_reference(x)}.", "first")
    elif lacking := [_level(x, f.row) for f in ratios if f.undefined]:
        yield Caution(f"With nothing to compare, there is no ratio for {display.series(lacking)}.")
    if sizes.any() and rules.small(
        min(map(np.sum, counted)) * sizes[sizes > 0].min() / sizes.sum()
    ):
        text = f"An expected count is below {rules.SMALL}, so the tests' p-values are rough."
        yield Caution(text, "verdict")
    if rules.few(np.min(counted)) and p.method is None:
        yield Caution(
            "Where a count is in single figures, other limits take the place of Wald's, as named."
        )


def _verdict(p: Plan, test: Trend, ratios: list[Finding]) -> Verdict:
    """There is no one interval here, so the verdict rests on the test for trend."""
    if math.isnan(test.p_value):
        return Verdict("undefined", "With nothing to compare, there is no test for trend.")
    of_trend, overall = (words.p_is(x.p_value, p.level) for x in (test, test.overall))
    if verdict.rejects(p, test):
        kind, move = ("higher", "rise") if test.z > 0 else ("lower", "fall")
        what = "the odds of being a case tend" if p.case_control else f"the {p.frequency} tends"
        text = (
            f"There is evidence that {what} to {move} with the levels' scores (trend, {of_trend})."
        )
        if test.departure and verdict.rejects(p, test.departure):
            bend = words.p_is(test.departure.p_value, p.level)
            scale = "log rates" if test.slope else "log odds"
            text += (
                f" The {scale} also depart from a straight line in the scores ({bend}), so go by "
                "each ratio."
            )
        elif test.slope and 0 < test.slope.value < math.inf:
            slope = words.estimate(_slope("", test.slope))
            text += f" On a straight line, each unit of score multiplies the rate by {slope}."
        return Verdict(kind, f"{text} A trend is no proof of a steady {move}, nor of cause.")
    if verdict.rejects(p, test.overall):
        text = f"The levels differ ({overall}), but not along a trend ({of_trend})"
        return Verdict("varies", f"{text}, so go by each one's ratio.")
    text = f"There is no clear evidence of a trend ({of_trend}) or of any difference ({overall})."
    if all(map(rules.narrow, ratios)):
        return Verdict("null", f"{text} The intervals leave room for only small ratios.")
    if any(map(rules.excludes, ratios)):
        text += " Among several intervals, one can leave out 1 by chance."
    return Verdict("inconclusive", f"{text} The limits say how large an association could be.")
