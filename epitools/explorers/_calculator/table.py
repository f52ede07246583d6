"""One table, or one pair of rates."""

from collections.abc import Iterator

from epitools import formulas as f
from epitools._engine.measures import POOLED
from epitools.explorers import _terms as t
from epitools.explorers._calculator import impact, rows, said, solved
from epitools.explorers._calculator.estimates import (
    Cells,
    main_name,
    measure,
    measures,
    share,
    smallest,
    smallest_expected,
    unit,
)
from epitools.explorers._calculator.rows import CASE_CONTROL, Figure, Test, either, label, row
from epitools.explorers._terms import Term
from epitools.summary import _cautions as cautions
from epitools.summary import _phrases as words
from epitools.summary import _rules as rules
from epitools.summary._findings import Caution

_TOO_LARGE = Caution(
    "Exact methods are left out here beyond a million. The library has them.", key="too large"
)


def frequencies(cells: Cells, rates: bool) -> Iterator[Term]:
    """The risk, the rate or the share exposed, in each group that was sampled."""
    a, b, c, d = cells
    per, per_words = unit(cells, rates)
    key, outcome = ("rate", [label(1)]) if rates else ("risk", [label(1), ": ", label(4)])
    section = t.text(rows.name(key), " of “", *outcome, "”,", per_words)
    groups = {"exposed": (label(2), a, b), "unexposed": (label(3), c, d)}
    for group, (name, x, y) in (groups | {"total": ("Total", a + c, b + d)}).items():
        figure, measure = _rate(x, y) if rates else share(x, y), f"{key}_{group}"
        yield row(section, name, "crude", measure, figure, ~CASE_CONTROL, scale=per, style="amount")
    if rates:
        return
    section = t.text("Share who are “", label(2), "”, %")
    for group, name, x, y in (("cases", label(4), a, c), ("controls", label(5), b, d)):
        key = f"exposure_proportion_{group}"
        yield row(section, name, "crude", key, share(x, y), CASE_CONTROL, scale=100, style="amount")


def _rate(cases: Term, time: Term) -> Figure:
    lower, upper = (f.rate(mean, time) for mean in solved.poisson_mean(cases))
    figure = Figure(f.rate(cases, time), lower, upper, "exact")
    return figure.only((time > 0) & (cases <= solved.MOST_EXACT))


def report(rates: bool) -> Term:
    a, b, c, d = cells = rows.cells(0)
    compared = t.every(*(x > 0 for x in (a + b, c + d, a + c, b + d)))
    expected = smallest_expected(cells, rates)
    found = {key: measure(key, cells) for key in measures(rates)}
    if rates:
        main = odds = found["rate_ratio"]
    else:
        odds = found["odds_ratio"]
        main = either(CASE_CONTROL, odds, found["risk_ratio"])
    tests, fractions = _tests(cells, rates), impact.fractions(cells, main, rates)
    lines = [*frequencies(cells, rates), *_measures(cells, found, compared & rules.small(expected))]
    lines += impact.fraction_rows(fractions)
    if not rates:
        lines += impact.differences(cells, found["risk_difference"])
    lines += [test.row("crude") for test in tests]

    exact = tests[-1].when
    listed = cautions.of_limits(smallest(cells, rates), compared=compared)
    listed += cautions.of_table(
        compared=compared, expected=expected, has_exact_test=exact, main=main, odds=odds
    )
    listed += cautions.of_impact(
        compared=compared,
        case_control=CASE_CONTROL,
        rates=rates,
        open_below=t.some(*(shown & (x.lower < 0) for shown, x in fractions.values())),
    )
    notes = said.dissents(main, main_name(rates), tests, compared)
    notes += said.issued(
        [*listed, (~exact, _TOO_LARGE)],
        zeros=words.NO_CASES if rates else "A cell is zero",
        reason="A row or a column is empty",
        expected=t.number(expected),
        measure=main_name(rates),
    )
    return t.term([lines, said.verdict(main, tests, compared), notes + said.on_design(), [*main]])


def _measures(cells: Cells, found: dict[str, Figure], small: Term) -> Iterator[Term]:
    rates = "rate_ratio" in found
    per, per_words = unit(cells, rates)
    for key, when in measures(rates).items():
        name, shown = rows.name(key), {}
        if not POOLED[key].ratio:
            name, shown = t.text(name, per_words), {"scale": per, "style": "amount"}
        yield row("Measures", name, "crude", key, found[key], when, **shown)
        if key == "odds_ratio":
            exact = Figure(found[key].value, *solved.odds_ratio(*cells), method="exact")
            yield row("Measures", name, "crude", "odds_ratio_exact", exact, small)


def _tests(cells: Cells, rates: bool) -> list[Test]:
    a, b, c, d = cells
    if rates:
        name, (gap, variance) = "Test of equal rates", f.exposed_excess(a, b, c, d, 1)
        p = t.where((b > 0) & (d > 0), solved.doubled_tail(a, solved.shared_cases(a + c, b / d)), 1)
        return [
            rows.chi_square("equal_rates", name, "score", gap**2 / variance),
            Test("equal_rates_exact", name, "exact", p, when=a + c <= solved.MOST_EXACT),
        ]
    within = rules.smallest_margin(cells, t.CHOICES) <= solved.MOST_EXACT
    p = solved.as_unlikely(a, solved.exposed_cases(a, b, c, d))
    return [
        rows.chi_square("chi_square", "Chi-square test", "pearson", f.chi_square(*cells)),
        Test("fisher_exact", "Fisher's test", "exact", p, when=within),
    ]
