"""One table, or one pair of rates."""

import math
from collections.abc import Iterator

from epitools._base.display import number
from epitools.association import odds_ratio
from epitools.independence import chi_square, fisher_exact
from epitools.rates import compare_rates
from epitools.summary import _cautions as cautions
from epitools.summary import _choose as choose
from epitools.summary import _phrases as words
from epitools.summary import _rules as rules
from epitools.summary._choose import Plan
from epitools.summary._find import counts, impact, verdict
from epitools.summary._find.estimates import each, measured
from epitools.summary._findings import Caution, Finding, Findings, finding
from epitools.tables import Rates, Table


def find(p: Plan, x: Table | Rates) -> Findings:
    reason = counts.why_undefined(x)
    small = not reason and bool(rules.small(choose.smallest_expected(x)))
    measures, tests = [*_measures(p, x, small)], [*_tests(x)]
    main = measures[0]
    effects = [*impact.fractions(p, x, main), *impact.differences(p, x, measures[-1])]
    notes: list[Caution] = []
    if reason:
        # If everyone is a case, the risk ratio is 1, and it is the odds ratio that is undefined.
        lacks_main = isinstance(x, Rates) or math.isnan(main.value)
        result = verdict.undefined(reason, main.label.lower() if lacks_main else "odds ratio")
    else:
        quoted = tests[-1] if small or main.method == "exact" else tests[0]
        result, notes = verdict.conclude(p, main, tests, quoted)
    notes += verdict.method_cautions(p, x, compared=not reason)
    notes += _cautions(p, x, measures, effects)
    rows = [*counts.counted(p, x, "group"), *measures, *effects, *tests]
    return Findings(p, "", [(x._title(), x._grid(), 1)], rows, counts.terms(p, x), result, notes)


def _measures(p: Plan, x: Table | Rates, small: bool) -> Iterator[Finding]:
    """Each measure, the main one first. Small expected counts bring exact limits too."""
    for key in p.measures:
        role = "main" if key == p.measures[0] else key.rpartition("_")[2]
        [e] = each(p, x, key)
        yield measured(p, "crude", key, e, section="Measures", role=role)
        if key == "odds_ratio" and isinstance(x, Table) and small and choose.countable(x):
            exact = odds_ratio(x, "exact", level=p.level)
            section = "" if e.method == "exact" else "Measures"
            yield finding("crude", "odds_ratio_exact", exact, section=section)


def _tests(x: Table | Rates) -> Iterator[Finding]:
    """The large-sample test and, if the counts allow it, the exact one."""
    if isinstance(x, Table):
        yield finding("crude", "chi_square", chi_square(x))
        if choose.countable(x):
            yield finding("crude", "fisher_exact", fisher_exact(x))
    else:
        yield finding("crude", "equal_rates", compare_rates(x))
        if choose.countable(x):
            yield finding("crude", "equal_rates_exact", compare_rates(x, "exact"))


def _cautions(
    p: Plan, x: Table | Rates, measures: list[Finding], effects: list[Finding]
) -> list[Caution]:
    reason, expected, main = counts.why_undefined(x), choose.smallest_expected(x), measures[0]
    listed = cautions.of_table(
        compared=not reason,
        expected=expected,
        has_exact_test=choose.countable(x),
        main=main,
        odds=next((f for f in measures if f.measure == "odds_ratio"), main),
    )
    listed += cautions.of_impact(
        compared=not reason,
        case_control=p.case_control,
        rates=isinstance(x, Rates),
        open_below=any(f.section and f.unit == "%" and f.lower < 0 for f in effects),
    )
    return cautions.issued(
        listed,
        reason=words.capitalized(reason or ""),
        expected=number(expected),
        measure=main.label.lower(),
    )
