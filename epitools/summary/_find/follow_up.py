"""Times to an event: the hazard ratio, and whether one figure will do."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from epitools.summary import _choose_fitted as choose
from epitools.summary import _phrases as words
from epitools.summary import _rules as rules
from epitools.summary._choose import Plan
from epitools.summary._find import curves, variation, verdict
from epitools.summary._find.estimates import measured
from epitools.summary._findings import Caution, Finding, Findings, Terms, Verdict, finding
from epitools.survival import (
    SurvivalCurve,
    hazard_ratio,
    kaplan_meier,
    log_rank,
    proportional_hazards,
)
from epitools.survival._cox import homogeneity
from epitools.survival._risk_sets import why_no_comparison
from epitools.tables import FollowUp, Rates
from epitools.tables._strata import SHOWN

BESIDE_A_ZERO = "likelihood tail"
"""The method of the one finite limit, where a group has no events."""


def find(p: Plan, f: FollowUp) -> Findings:
    estimated = kaplan_meier(f, level=p.level)
    both = estimated.exposed, estimated.unexposed
    labelled = Rates(0, 1, 0, 1, exposure=f.exposure, outcome=f.outcome, rows=f.rows)
    event, groups = words.outcome(labelled), words.groups(labelled, first_mention=True)
    shares = [*curves.survival(p, estimated, event, groups)]
    medians = [*curves.medians(estimated, event)]
    own, ratios, compared = [*_in_each(p, f)], [*_overall(p, f)], log_rank(f)
    main = ratios[-1]
    test = finding(main.scope, "log_rank", compared)
    steady, alike = _steadiness(f, both), _agreement(f)

    free = f"the share still free of {event} was"
    hazard = f"the hazard of {event}, which is its rate among those still at risk, was"
    first, second = (f"in {group}" for group in groups)
    terms = Terms(hazard, first, second, parts=free, aside=curves.on_medians(f, medians))
    notes: list[Caution] = []
    if math.isnan(main.value):
        result = verdict.undefined(why_no_comparison(f), "hazard ratio")
    elif alike and verdict.rejects(p, alike):
        result = variation.verdict(p, words.third(f, "the stratum"), own, main, alike)
        own, opening = variation.quoted(own, f"hazard ratio {words.versus(p, labelled)}")
        terms = terms._replace(parts=opening)
    elif steady.section and verdict.rejects(p, steady):
        result = _changing(p, f, main, steady, test)
        shares = shares if f.labels else curves.quoted_at_both_ends(f, shares)
    else:
        result, notes = _conclude(p, main, test)
        notes += _on_sameness(p, f, steady, alike)
        shares, time = curves.quoted_last(shares)
        terms = terms._replace(frequency=f"at {curves.when(f, time)}, {free}" if time else "")
    if result.kind == "varies":
        notes.append(Caution(f"{result.text} {result.then}", "page"))
    notes += curves.cautions(f, shares, medians)
    notes += _cautions(both, [*own, *ratios])
    if compared.left_out:
        notes.append(Caution(compared.notes[0], "last"))
    rows = [*_counted(f), *shares, *medians, *ratios, test, steady, *filter(None, [alike]), *own]
    title, grid, _ = f._layout()
    if len(f.labels) > SHOWN:
        text = f"The first {SHOWN} of {len(f.labels):,} strata are shown. All are analysed."
        notes.append(Caution(text))
    counts = [(title, grid, 2 if f.labels else 1)]
    return Findings(p, ", with times to an event", counts, rows, terms, result, notes)


def _counted(f: FollowUp) -> Iterator[Finding]:
    for group, row, sums in zip(
        curves.GROUPS, f.rows, f._totals().sum(axis=0).tolist(), strict=True
    ):
        for key, amount in zip(("people", "events", "censored", "time"), sums, strict=True):
            label = f"{words.exported(f.exposure, row)}, {key}"
            yield Finding("crude", None, f"{group}_{key}", label, amount)


def _ratio(p: Plan, scope: str, f: FollowUp, **more: Any) -> Finding:
    e = hazard_ratio(f, level=p.level)
    if e.value in (0, math.inf):
        e = hazard_ratio(f, level=choose.level_beside_a_zero(p.level), method="profile")
        e = replace(e, level=p.level, method=BESIDE_A_ZERO)
    elif math.isnan(e.value):
        e = replace(e, lower=math.nan, upper=math.nan)
    return measured(p, scope, "hazard_ratio", e, **more)


def _overall(p: Plan, f: FollowUp) -> Iterator[Finding]:
    """The crude hazard ratio, and then any adjusted one."""
    if not f.labels:
        yield _ratio(p, "crude", f, section="Measures", role="main")
        return
    section, where = "Hazard ratio", f"adjusted for {words.third(f)}"
    yield _ratio(p, "crude", f.crude, section=section, row="Crude", role="crude")
    yield _ratio(p, "adjusted", f, section=section, row="Adjusted", role="main", where=where)


def _in_each(p: Plan, f: FollowUp) -> Iterator[Finding]:
    """Each stratum's own ratio, unless the strata are many, as matched pairs are."""
    if not 0 < len(f.labels) <= SHOWN:
        return
    for place, (row, where) in enumerate(words.strata(f.by, f.labels)):
        within = f._with(counts=f.counts * (f._stratum == place)).crude
        if within.counts.any():
            about = {
                "stratum": f.labels[place],
                "section": "Hazard ratio",
                "row": row,
                "where": where,
            }
            yield _ratio(p, "stratum", within, **about)


def _steadiness(f: FollowUp, both: tuple[SurvivalCurve, ...]) -> Finding:
    """The test of proportional hazards, which is shown only if each group has a few events."""
    test = finding("homogeneity", "hazard_ratio_over_time", proportional_hazards(f))
    if test.undefined or rules.small(min(x.events.sum() for x in both)):
        return test._replace(section="", method="not reliable")
    return test


def _agreement(f: FollowUp) -> Finding | None:
    test = homogeneity(f) if len(f.labels) <= SHOWN else None
    return finding("homogeneity", "hazard_ratio", test) if test else None


def _conclude(p: Plan, main: Finding, test: Finding) -> tuple[Verdict, list[Caution]]:
    result, dissents = verdict.conclude(p, main, [test], test)
    if dissents and main.method == BESIDE_A_ZERO:
        text = (
            f"The log-rank test gives {words.p_is(test.p_value, p.level)}, but it is only rough "
            "with so few events. Go by the interval."
        )
        return result, [Caution(text, "verdict")]
    return result, dissents


def _changing(p: Plan, f: FollowUp, main: Finding, steady: Finding, test: Finding) -> Verdict:
    where = f" within each level of {words.third(f)}" if f.labels else ""
    text = (
        f"The hazard ratio changes over time (test of proportional hazards, "
        f"{words.p_is(steady.p_value, p.level)}), so compare the survival curves{where}."
    )
    then = (
        f"The {'adjusted ' if f.labels else ''}hazard ratio, {words.estimate(main)}, is only an "
        f"average over this length of follow-up. The log-rank test gives "
        f"{words.p_is(test.p_value, p.level)}; it can miss a difference between curves that cross."
    )
    return Verdict("varies", text, then=then)


def _on_sameness(p: Plan, f: FollowUp, steady: Finding, alike: Finding | None) -> Iterator[Caution]:
    tests = {"at all times": steady if steady.section else None}
    if len(f.labels) > 1:
        tests["in all strata"] = alike
    for where, test in tests.items():
        if test is None:
            text = f"It was not possible to test whether the hazard ratio is the same {where}."
        else:
            text = (
                f"The data are compatible with one hazard ratio {where} "
                f"({words.p_is(test.p_value, p.level)}), though the test often misses differences."
            )
        yield Caution(text, "crude")


def _is_coarse(curve: SurvivalCurve) -> bool:
    """Whether most events come in large ties. The last few people at risk do not make one."""
    tied = (curve.events > curve.at_risk / 3) & (curve.events >= rules.SMALL)
    return bool(curve.events[tied].sum() > curve.events.sum() / 2)


def _cautions(both: tuple[SurvivalCurve, ...], ratios: list[Finding]) -> Iterator[Caution]:
    if any(x.method == BESIDE_A_ZERO for x in ratios):
        yield Caution(
            "Where one group had no event while both were at risk, Wald limits fail. A cautious "
            "limit takes their place, which is wider than the plain profile limit."
        )
    if any(map(_is_coarse, both)):
        yield Caution(
            "The times are so coarse that over a third of a group typically have the event at "
            "once. That pulls the hazard ratio toward 1.",
            "last",
        )
    if any(x.censored.any() for x in both):
        yield Caution(
            "The analysis supposes that those who were censored had the same outlook as those who "
            "stayed. If some were censored by a competing event, such as death from another cause, "
            "one minus survival overstates the risk.",
            "last",
        )
