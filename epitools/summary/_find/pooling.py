"""The figures of strata: each measure in each stratum, crude and adjusted, and the tests."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from epitools._engine.measures import POOLED
from epitools._engine.pooling import Selection, informative
from epitools.independence import fisher_exact
from epitools.stratified import cochran_mantel_haenszel, homogeneity
from epitools.summary import _choose as choose
from epitools.summary import _phrases as words
from epitools.summary._choose import Plan
from epitools.summary._find import counts
from epitools.summary._find.estimates import comparable, each, measured, pooled, to_pool
from epitools.summary._findings import Finding, finding
from epitools.tables import Rates, Strata
from epitools.tables._strata import SHOWN


class Measure(NamedTuple):
    """One measure in each stratum, crude and adjusted; and the crude over the adjusted."""

    own: list[Finding]
    crude: Finding
    adjusted: Finding
    change: Finding


@dataclass(frozen=True)
class Figures:
    """All that is computed from strata. ``agreement`` is the test that decides if they differ."""

    counted: list[Finding]
    cells: list[Finding]
    measures: dict[str, Measure]
    tests: list[Finding]
    sameness: list[Finding]
    agreement: Finding | None

    @property
    def main(self) -> Measure:
        return next(iter(self.measures.values()))

    def rows(self, parts: list[Finding]) -> list[Finding]:
        """In the order of the exports, with any parts of the odds ratio's gap."""
        overall = [f for m in self.measures.values() for f in (m.crude, m.adjusted, m.change)]
        own = [f for m in self.measures.values() for f in m.own]
        return [*self.counted, *overall, *self.tests, *self.sameness, *parts, *self.cells, *own]


def figures(p: Plan, s: Strata[Any]) -> Figures:
    cells = [*counts.cells_by_stratum(s)]
    test, sameness = agreement(p, s), [_homogeneity(p, s, key) for key in p.measures]
    if test is None:
        sameness = [f._replace(section="", method="not reliable") for f in sameness]
    measures = {key: _measure(p, s, key) for key in p.measures}
    return Figures(
        [*counts.counted(p, s.crude)], cells, measures, association(p, s), sameness, test
    )


def selection(p: Plan, s: Strata[Any], measure: str) -> Selection:
    """The strata that inform a measure."""
    return Selection(s, informative(to_pool(p, s, measure), measure).kept)


def used(s: Strata[Any]) -> Any:
    """The strata that inform the tests, as one table of arrays: all zeros, if there are none."""
    kept = informative(s, "rate_ratio" if isinstance(s.stacked, Rates) else "odds_ratio")
    return s.stacked.with_cells(*(kept.cells if kept.kept.any() else np.zeros((4, 1))))


def association(p: Plan, s: Strata[Any]) -> list[Finding]:
    """The tests of no association within strata. The one to quote comes last."""
    tests = [finding("adjusted", "cochran_mantel_haenszel", cochran_mantel_haenszel(s))]
    if choose.wants_exact_test(p, tables := used(s), choose.are_sets(s)):
        tests.append(finding("adjusted", "stratified_exact", fisher_exact(Strata(tables))))
    return tests


def agreement(p: Plan, s: Strata[Any]) -> Finding | None:
    """The test of whether the main ratio varies or, if zeros defeat that, the odds ratio."""
    if choose.are_sets(s) or choose.sparse(used(s)):
        return None
    keys = ["rate_ratio"] if isinstance(s.stacked, Rates) else [p.measures[0], "odds_ratio"]
    tests = (_homogeneity(p, s, key) for key in keys)
    return next((test for test in tests if not test.undefined), None)


def _homogeneity(p: Plan, s: Strata[Any], key: str) -> Finding:
    fitted = key == "odds_ratio" or (key == "rate_ratio" and not choose.smallest(used(s)).all())
    method = "breslow-day" if fitted else "woolf"
    test = homogeneity(Strata(comparable(s.stacked, key)), key, method)
    return finding("homogeneity", key, replace(test, name=f"Homogeneity of the {p.name(key)}"))


def _measure(p: Plan, s: Strata[Any], key: str) -> Measure:
    name, section = p.name(key).capitalize(), p.heading(key)
    weights = np.nan_to_num(POOLED[key].terms(*s.stacked.cells)[1]).tolist()
    own: list[Finding] = []
    for stratum, (row, where), e, weight in zip(
        s.labels, words.strata(s.by, s.labels), each(p, s.stacked, key), weights, strict=True
    ):
        f = measured(p, "stratum", key, e, stratum=stratum, row=row, where=where, weight=weight)
        own.append(f._replace(section=section) if len(own) < SHOWN else f)
    crude = measured(p, "crude", key, each(p, s.crude, key)[0], section=section, row="Crude")
    adjusted = measured(p, "adjusted", key, pooled(p, s, key), section=section, row="Adjusted")
    adjusted = adjusted._replace(where=f"adjusted for {words.third(s)}")
    if key == p.measures[0]:
        crude, adjusted = crude._replace(role="crude"), adjusted._replace(role="main")
    ratio = float(np.divide(crude.value, adjusted.value))
    change = Finding("crude/adjusted", None, key, name, ratio, row="Crude / adjusted")
    if not choose.can_pool(p, s, key):
        adjusted = adjusted._replace(
            lower=math.nan, upper=math.nan, method="not reliable", section=""
        )
    elif 0 < ratio < math.inf:
        change = change._replace(section=section)
    return Measure(own, crude, adjusted, change)
