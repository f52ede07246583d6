"""Strata of tables or of rates: from their figures to a verdict and cautions."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from epitools._base import display
from epitools._engine.pooling import listed
from epitools.summary import _cautions as cautions
from epitools.summary import _choose as choose
from epitools.summary import _phrases as words
from epitools.summary import _rules as rules
from epitools.summary._choose import Plan
from epitools.summary._find import counts, pooling, split, variation, verdict
from epitools.summary._find.estimates import IOR
from epitools.summary._find.pooling import Figures
from epitools.summary._findings import Caution, Findings
from epitools.tables import Rates, Strata, Table
from epitools.tables._strata import SHOWN

NO_SCORE = "The odds ratio has no score limits here: in such small strata they are biased."


def find(p: Plan, s: Strata[Any]) -> Findings:
    found, terms = pooling.figures(p, s), counts.terms(p, s.crude, first_mention=True)
    main, test = found.main, found.agreement
    notes: list[Caution] = []
    if reason := why_undefined(s):
        result = verdict.undefined(reason, lacking(p, found))
    elif test and verdict.rejects(p, test):
        third = words.third(s, "the stratum")
        result = variation.verdict(p, third, main.own, main.adjusted, test)
        compared = f"{p.name(p.measures[0])} {words.versus(p, s.crude)}"
        own, opening = variation.quoted(main.own, compared)
        found = replace(found, measures=found.measures | {p.measures[0]: main._replace(own=own)})
        terms = terms._replace(parts=opening)
        notes = [Caution(f"{result.text} {result.then}", "page")]
    else:
        result, notes = verdict.conclude(p, main.adjusted, found.tests, found.tests[-1])
        notes += _on_pooling(p, s, found)
    parts, on_parts = split.find(p, s)
    notes += [*_on_strata(p, s, found), *on_parts]
    return Findings(p, ", stratified", grids(s), found.rows(parts), terms, result, notes)


def grids(s: Strata[Any]) -> list[tuple[str, display.Grid, int]]:
    together = f"All strata together: {s.crude._title()}", s.crude._grid(), 1
    return [(*s._layout()[:2], 2), together]


def why_undefined(s: Strata[Any], part: str = "stratum") -> str | None:
    """The reason that no stratum has information, if none has."""
    if np.any(pooling.used(s).cells):
        return None
    both = "both {} and {}".format(*words.groups(s.crude, first_mention=True))
    cases = "a case" if isinstance(s.stacked, Rates) else "both cases and non-cases"
    return counts.why_undefined(s.crude) or f"no {part} has {both}, and {cases}"


def lacking(p: Plan, found: Figures) -> str:
    """The ratio that strata without information lack. If all are cases, a risk ratio is still 1."""
    key = p.measures[0] if found.main.adjusted.undefined else "odds_ratio"
    return f"adjusted {p.name(key)}"


def _on_pooling(p: Plan, s: Strata[Any], found: Figures) -> list[Caution]:
    test, main = found.agreement, found.main
    differing = [f.measure for f in found.sameness if verdict.rejects(p, f)]
    scales = [f"the {p.name(key)}" for key in differing if key != IOR]
    listed = cautions.of_pooling(
        pooled=True,
        reverses=rules.reverses(main.crude.value, main.adjusted.value),
        single=np.size(pooling.used(s).cells[0]) == 1,
        tested=test is not None,
        other_scales=bool(scales),
        informational=IOR in differing,
    )
    return cautions.issued(
        listed,
        measure=p.name(p.measures[0]),
        tested=p.name(test.measure) if test else "",
        p=words.p_is(test.p_value, p.level) if test else "",
        scales=display.series(scales),
    )


def _on_strata(p: Plan, s: Strata[Any], found: Figures) -> Iterator[Caution]:
    if len(s) > SHOWN:
        yield Caution(
            f"The first {SHOWN} of {len(s):,} strata are shown. The analysis uses them all, and "
            "the data frame, CSV and JSON list them all."
        )
    if len(s) >= choose.SETS and isinstance(s.stacked, Table) and choose.sparse(pooling.used(s)):
        yield Caution("If these strata are matched sets, count them with tabulate_sets or --set.")
    methods = {
        key: m.adjusted.method for key, m in found.measures.items() if not m.adjusted.undefined
    }
    if p.method == "score" and methods.get("odds_ratio") in ("exact", "mantel-haenszel"):
        yield Caution(NO_SCORE)
    for key in (key for key in p.measures if not choose.can_pool(p, s, key)):
        yield Caution(f"The {p.name(key)} is not adjusted: so many small strata would bias it.")
    lost, expected = _lost(p, s), choose.smallest_expected(pooling.used(s))
    small = int(rules.small(expected).sum())
    listed = cautions.of_strata(
        left_out=bool(lost),
        few=p.method is None and rules.few(np.min(choose.smallest(s.stacked))),
        conditional=any(m.adjusted.method == "exact" for m in found.measures.values()),
        uneven="mover" in methods.values(),
        rough=found.agreement is not None and small > 0,
    )
    kind = "strata" if expected.size == len(s) else "informative strata"
    yield from cautions.issued(
        listed, lost=lost, small=f"{small:,}", strata=f"{expected.size:,} {kind}"
    )


def _lost(p: Plan, s: Strata[Any]) -> str:
    """The strata that the adjusted measures leave out, and the people in them."""
    losers: dict[str, list[str]] = {}
    for key in p.measures:
        if (used := pooling.selection(p, s, key)).left_out:
            losers.setdefault(f"{listed(used.left_out)}, with {used.lost}", []).append(p.name(key))
    return "; ".join(
        lost
        if len(names) == len(p.measures)
        else f"{lost}, from the adjusted {display.series(names)}"
        for lost, names in losers.items()
    )
