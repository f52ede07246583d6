"""Matched sets. The exports have all the rows of strata; the page has a few of its own."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import cast

import numpy as np
from scipy.special import chdtrc

from epitools._base import display
from epitools._base.display import count
from epitools._engine.pooling import informative
from epitools.association import conditional_odds_ratio
from epitools.exact import common
from epitools.results import HypothesisTest
from epitools.summary import _choose as choose
from epitools.summary import _phrases as words
from epitools.summary._choose import Plan
from epitools.summary._find import counts, pooling, split, strata, variation, verdict
from epitools.summary._find.estimates import IOR, measured, pooled
from epitools.summary._findings import Caution, Finding, Findings, finding
from epitools.tables import Strata, Table
from epitools.tables._strata import SHOWN

_MOST_ROWS, _MOST_CONTROLS = 12, 6
"""Beyond these, the sets are counted only by which way they point."""


def find(p: Plan, s: Strata) -> Findings:
    found, key = pooling.figures(p, s), p.measures[0]
    rows = [_as_shown(f, s) for f in found.rows(split.find(p, s)[0])]
    [main] = [f for f in rows if f.role == "main"]
    terms = counts.terms(p, s.crude, first_mention=True)._replace(frequency=_opening(s))
    own, test = _in_each(p, s), agreement(s)
    notes: list[Caution] = []
    if reason := strata.why_undefined(s, "set"):
        result = verdict.undefined(reason, strata.lacking(p, found))
    elif test and verdict.rejects(p, test):
        result = variation.verdict(p, f"“{s._matching.within}”", own, main, test)
        own, opening = variation.quoted(own, f"{p.name(key)} {words.versus(p, s.crude)}")
        terms = terms._replace(parts=opening)
        notes = [Caution(f"{result.text} {result.then}", "page")]
    else:
        result, notes = verdict.conclude(p, main, found.tests, found.tests[-1])
        notes += _on_levels(p, s, test)
    notes += _cautions(p, s)
    rows += [*own, test] if test else own
    return Findings(p, ", in matched sets", [(*_fall(p, s), 1)], rows, terms, result, notes)


def _as_shown(f: Finding, s: Strata) -> Finding:
    """Only what is found within sets is printed. One set alone, or all merged, would mislead."""
    if f.scope != "adjusted" or f.measure == IOR:
        return f._replace(section="", role="")
    if f.p_value is not None:
        return f
    row = "Conditional odds ratio" if f.method == "exact" else f.label + f.unit
    return f._replace(section="Measures, within sets", row=row, where=words.within_sets(s))


def _opening(s: Strata) -> str:
    useful = int(informative(s, "odds_ratio").kept.sum())
    parts = f" (a set counts once for each level of “{s._matching.within}” in it)"
    sets = f"matched {'set' if len(s) == 1 else 'sets'}{parts if s._matching.within else ''}"
    return (
        f"of {count(len(s))} {sets}, {count(useful)} had "
        "members who differed in both exposure and outcome"
    )


def _fall(p: Plan, s: Strata) -> tuple[str, display.Grid]:
    """How the sets fall, with a caption."""
    t = s.stacked
    a, b, c, d = t.cells
    kinds = Counter(zip((b + d).tolist(), a.tolist(), b.tolist(), strict=True))
    sizes = sorted({controls for controls, _, _ in kinds})
    listable = 2 * len(sizes) <= _MOST_ROWS and sizes[-1] <= _MOST_CONTROLS
    if not (p.case_control and np.all(a + c == 1) and listable and choose.countable(t)):
        return _directions(p, t)
    exposed = range(int(sizes[-1]) + 1)
    grid = [["Controls exposed:", *map(str, exposed), "Total"]]
    for size in sizes:
        for case, word in ((1, "exposed"), (0, "unexposed")):
            sets = [kinds[size, case, k] for k in exposed]
            cells = [count(n) if k <= size else "" for k, n in enumerate(sets)]
            grid.append([f"1:{size:.0f}, case {word}", *cells, count(sum(sets))])
    return f"Sets, by which of their members had {words.exposure(t)}", grid


def _directions(p: Plan, t: Table) -> tuple[str, display.Grid]:
    a, b, c, d = t.cells
    if p.case_control:
        caption = f"Sets, by where {words.exposure(t)} was commoner"
        first, second = "In the cases", "In the controls"
    else:
        caption = f"Sets, by where {words.outcome(t)} was commoner"
        first, second = (f"In {group}" for group in words.groups(t, first_mention=True))
    kinds = {first: a * d > b * c, second: a * d < b * c, "In neither": a * d == b * c}
    kinds["Total"] = np.full(a.shape, True)
    body = [[name, count(x.sum()), count(t.total[x].sum())] for name, x in kinds.items()]
    return caption, [["", "Sets", "People"], *body]


def _by_level(s: Strata) -> dict[object, Strata]:
    """The sets in each level of the variables that split them, if any do."""
    if not s._matching.within:
        return {}
    places: dict[object, list[int]] = {}
    for k, label in enumerate(s.labels):
        level = cast(tuple[object, ...], label)[:-1]
        places.setdefault(level[0] if len(level) == 1 else level, []).append(k)
    return {
        level: Strata(s.stacked.with_cells(*(cell[k] for cell in s.stacked.cells)), matched=True)
        for level, k in places.items()
    }


def _in_each(p: Plan, s: Strata) -> list[Finding]:
    key = p.measures[0]
    rows: list[Finding] = []
    levels = _by_level(s)
    names = words.strata(s._matching.within, [*levels]) if levels else []
    for (level, sets), (row, where) in zip(levels.items(), names, strict=True):
        f = measured(p, "level", key, pooled(p, sets, key), stratum=level, where=where)
        f = f._replace(row=row, beside=("Sets", count(len(sets))), weight=len(sets))
        section = f"{p.heading(key)} by {s._matching.within} (with the number of sets)"
        rows.append(f._replace(section=section) if len(rows) < SHOWN else f)
    return rows


def agreement(s: Strata) -> Finding | None:
    """The conditional score test that the levels share one odds ratio, if they can test it."""
    kinds = [x for x in (common.kinds_of(sets)[0] for sets in _by_level(s).values()) if x]
    if len(kinds) < 2 or not 0 < (ratio := conditional_odds_ratio(s).value) < math.inf:
        return None
    excess, variance = np.array([common.excess(x, ratio) for x in kinds]).T
    if np.median(variance) < 1:  # The chi-square would be no guide.
        return None
    statistic, df = (excess**2 / variance).sum(), len(kinds) - 1
    name = "Homogeneity of the levels' odds ratios"
    test = HypothesisTest(statistic, df, chdtrc(df, statistic), "conditional score", name)
    return finding("homogeneity", "odds_ratio_between_levels", test)


def _on_levels(p: Plan, s: Strata, test: Finding | None) -> Iterator[Caution]:
    levels = f"level of “{s._matching.within}”"
    if test:
        yield Caution(
            f"The data are compatible with one odds ratio in every {levels} "
            f"({words.p_is(test.p_value, p.level)}), though the test often misses differences.",
            "crude",
        )
    elif s._matching.within:
        text = f"The data are too sparse to test whether every {levels} has one odds ratio."
        yield Caution(text, "crude")


def _cautions(p: Plan, s: Strata) -> Iterator[Caution]:
    used = informative(s, "odds_ratio")
    if alike := len(used.left_out):
        yield Caution(
            f"In {count(alike)} of the {count(len(s))} sets, with {used.lost}, the members are all "
            "alike in exposure or in outcome. Such a set says nothing about the odds ratio."
        )
    if not s.matched:
        yield Caution("Every stratum has one case, so the strata are taken for matched sets.")
    if len(_by_level(s)) > SHOWN:
        yield Caution(f"The first {SHOWN} levels are shown. The exports have them all.")
    if p.method == "wald":
        yield Caution("With Wald limits, the odds ratio is Mantel and Haenszel's.")
    elif p.method == "score":
        yield Caution(strata.NO_SCORE)
