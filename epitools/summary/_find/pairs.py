"""Matched pairs."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from epitools._base.display import count
from epitools.paired import matched_odds_ratio, mcnemar
from epitools.results import Estimate
from epitools.summary import _cautions as cautions
from epitools.summary import _choose as choose
from epitools.summary import _naming as naming
from epitools.summary import _phrases as words
from epitools.summary import _rules as rules
from epitools.summary._choose import Plan
from epitools.summary._find import counts, verdict
from epitools.summary._find.estimates import each, measured
from epitools.summary._findings import Caution, Finding, Findings, Terms, finding
from epitools.tables import Pairs, Rates


def find(p: Plan, x: Pairs) -> Findings:
    if not p.case_control:  # The default labels are those of a case-control study.
        cohort = {"members": ("First", "Second"), "variable": "Outcome", "levels": ("yes", "no")}
        unset: Any = {k: y for k, y in cohort.items() if getattr(x, k) == getattr(Pairs, k)}
        x = replace(x, **unset)
    terms, positive = _terms(p, x)
    title, grid = x._title(), replace(x, members=_members(x, naming.named))._grid()
    _, first, second = replace(x, members=_members(x, words.exported))._headings()
    labels = [f"{row}, {column}" for row in first for column in second]
    cells = zip(x._names, labels, x.cells, strict=True)
    rows = [Finding("matched", None, key, label, float(cell)) for key, label, cell in cells]
    rows += _shares(p, x, positive)

    measures, tests = [*_measures(p, x)], [finding("matched", "mcnemar", mcnemar(x))]
    if choose.countable(x):
        tests.append(finding("matched", "mcnemar_exact", mcnemar(x, "exact")))

    main, compared = measures[0], x.first_only + x.second_only > 0
    notes: list[Caution] = []
    if compared:
        quoted = tests[-1] if main.method == "exact" else tests[0]
        result, notes = verdict.conclude(p, main, tests, quoted, effect=p.case_control)
    else:
        result = verdict.undefined(
            f"in no pair did the two members differ in {positive}", "odds ratio"
        )
    notes += verdict.method_cautions(p, x, compared)
    listed = cautions.of_pairs(compared=compared, case_control=p.case_control)
    notes += cautions.issued(listed, frequency=p.frequency)
    rows += [*measures, *tests]
    return Findings(p, ", in pairs", [(title, grid, 1)], rows, terms, result, notes)


def _members(x: Pairs, named: Callable[[str, str], str]) -> tuple[str, str]:
    """The members' names. A code is ``named`` with the column that it is a level of."""
    if x._role and all(map(naming.is_code, x.members)):
        return named(x._role, x.members[0]), named(x._role, x.members[1])
    return x.members


def _shares(p: Plan, x: Pairs, positive: str) -> Iterator[Finding]:
    a, b, c, d = x.unpaired.cells
    shown: Any = {"section": f"Members with {positive},{p.unit}", "scale": p.per}
    rows, names = _members(x, naming.named), _members(x, words.exported)
    for k, (key, yes, no) in enumerate((("first", a, b), ("second", c, d))):
        label = f"{names[k]}, {words.exported(x.variable, x.levels[0])}"
        about = shown | {"scope": "matched", "row": rows[k]}
        yield counts.frequency(p, f"proportion_{key}", label, yes, no, **about)


def odds_ratios(p: Plan, x: Pairs) -> list[Estimate]:
    """The two kinds of discordant pair are compared just as cases in two equal times would be."""
    return each(p, Rates(x.first_only, 1, x.second_only, 1), "rate_ratio")


def _measures(p: Plan, x: Pairs) -> Iterator[Finding]:
    key, [e] = "matched_odds_ratio", odds_ratios(p, x)
    yield measured(p, "matched", key, e, section="Measures", where="within pairs", role="main")
    _, r, s, _ = x.cells
    if choose.countable(x) and r and s and r + s < 2 * rules.FEW:
        exact = matched_odds_ratio(x, "exact", level=p.level)
        section = "" if e.method == "exact" else "Measures"
        yield finding("matched", f"{key}_exact", exact, section=section)
    if not p.case_control:
        for key, role in (("paired_risk_ratio", "risk ratio"), ("paired_risk_difference", "")):
            yield measured(p, "matched", key, each(p, x, key)[0], section="Measures", role=role)


def _terms(p: Plan, x: Pairs) -> tuple[Terms, str]:
    first, second = (f"the “{member}” member" for member in x.members)
    coded = all(map(naming.is_code, x.members))
    if coded and x._role:
        first, second = (naming.group(x._role, y, x.members, who="the member") for y in x.members)
    elif any(label.isdecimal() for label in x.members):
        first, second = (f"the member coded {member}" for member in x.members)
    if p.case_control:
        first, second = (
            f"the {role}" if coded or member.casefold() == role else f"the {role} (“{member}”)"
            for role, member in zip(("case", "control"), x.members, strict=True)
        )
    positive = naming.having(x.variable, x.levels[0], x.levels)
    if x.levels == Pairs.levels:
        positive = "exposure" if x.variable == Pairs.variable else f"exposure to “{x.variable}”"
    opening = (
        f"the two members differed in {count(x.first_only + x.second_only)} of {count(x.total)} "
        f"{'pair' if x.total == 1 else 'pairs'}: {positive} was recorded for only {first} in "
        f"{count(x.first_only)}, and for only {second} in {count(x.second_only)}"
    )
    return Terms(f"the odds of {positive} were", f"for {first}", f"for {second}", opening), positive
