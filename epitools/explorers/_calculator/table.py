"""One table, or one pair of rates."""

import math
from collections.abc import Iterator, Sequence

from epitools import formulas as f
from epitools._engine import score
from epitools._engine.measures import MEASURES, POOLED, RATE_MEASURES
from epitools.explorers import _terms as t
from epitools.explorers._calculator import rows, solved
from epitools.explorers._calculator.rows import CASE_CONTROL, Figure, Test, Z, either, label, row
from epitools.explorers._terms import Term, Value
from epitools.summary._choose import FEW

IOR = "informational_odds_ratio"
Cells = Sequence[Term]
_IMPACT = "If the association is causal"


def smallest(cells: Cells, rates: bool) -> Term:
    return t.least(*cells[:: 2 if rates else 1])


def smallest_expected(cells: Cells, rates: bool) -> Term:
    a, b, c, d = cells
    if rates:
        return (a + c) * t.least(b, d) / (b + d)
    return t.least(a + b, c + d) * t.least(a + c, b + d) / (a + b + c + d)


def measures(rates: bool) -> dict[str, Value]:
    """Each measure, the main one first, and whether the design allows it."""
    if rates:
        return dict.fromkeys(RATE_MEASURES, True)
    keys = ["risk_ratio", *MEASURES]
    return {key: rows.by_design(lambda p: key in p.measures) for key in keys}  # noqa: B023


def unit(cells: Cells, rates: bool) -> tuple[Value, Value]:
    """What risks or rates are shown per, as a number and in words."""
    if not rates:
        return 100, " per 100"
    a, t1, c, t0 = cells
    power = t.ceil(1 - t.log(f.rate(a + c, t1 + t0)) / math.log(10) - 1e-12)
    per = t.where(a + c > 0, 10 ** t.greatest(0, power), 100)
    return per, t.text(" per ", t.count(per), " (", label(5), ")")


def wald(key: str, value: Term, variance: Value, method: str = "wald") -> Figure:
    if key.endswith("ratio"):
        return Figure(value, *f.ratio_limits(value, variance, Z, t.exp), method=method)
    return Figure(value, *f.wald_limits(value, t.greatest(variance, 0), Z), method=method)


def measure(key: str, cells: Cells) -> Figure:
    """A measure, by the method that its counts call for."""
    a, b, c, d = cells
    value, method = POOLED[key].value(*cells), "score"
    if key == IOR:
        value = t.where((a + b > 0) & (c + d > 0), value, math.nan)
    if key == "rate_ratio":
        lower, upper = (x * d / b for x in solved.count_ratio(a, c))
        method = "exact"
    elif key.endswith("difference"):
        lower, upper = getattr(solved, key)(*cells)
    else:
        lower, upper = solved.ratio_score(
            lambda ratio: score.of_stratum(key, cells, ratio, t.CHOICES)
        )
    usual = wald(key, value, POOLED[key].variance(*cells))
    x = either(
        smallest(cells, key in RATE_MEASURES) >= FEW, usual, Figure(value, lower, upper, method)
    )
    return x.only(~t.undefined(value) & (x.lower < x.upper))


def share(yes: Term, no: Term) -> Figure:
    return Figure(f.risk(yes, no), *f.wilson_limits(yes, no, Z), method="wilson")


def frequencies(cells: Cells, rates: bool) -> Iterator[Term]:
    """The risk, the rate or the share exposed, in each group that was sampled."""
    a, b, c, d = cells
    per, words = unit(cells, rates)
    outcome = [label(1)] if rates else [label(1), ": ", label(4)]
    groups = {"exposed": (label(2), a, b), "unexposed": (label(3), c, d)}
    for group, (name, x, y) in (groups | {"total": ("Total", a + c, b + d)}).items():
        key, figure = "rate" if rates else "risk", share(x, y)
        if rates:
            lower, upper = (f.rate(mean, y) for mean in solved.poisson_mean(x))
            figure = Figure(f.rate(x, y), lower, upper, "exact")
            figure = figure.only((y > 0) & (x <= solved.MOST_EXACT))
        section = t.text(rows.name(key), " of “", *outcome, "”,", words)
        yield row(
            section,
            name,
            "crude",
            f"{key}_{group}",
            figure,
            ~CASE_CONTROL,
            scale=per,
            style="amount",
        )
    for group, name, x, y in (
        [] if rates else [("cases", label(4), a, c), ("controls", label(5), b, d)]
    ):
        section, key = t.text("Share who are “", label(2), "”, %"), f"exposure_proportion_{group}"
        yield row(section, name, "crude", key, share(x, y), CASE_CONTROL, scale=100, style="amount")


def report(rates: bool) -> Term:
    a, b, c, d = cells = rows.cells(0)
    per, words = unit(cells, rates)
    defined = t.every(*(x > 0 for x in (a + b, c + d, a + c, b + d)))
    small = defined & (smallest_expected(cells, rates) < 5)
    found = {key: measure(key, cells) for key in measures(rates)}
    lines = [*frequencies(cells, rates)]
    for key, when in measures(rates).items():
        name, shown = rows.name(key), {}
        if not POOLED[key].ratio:
            name, shown = t.text(name, words), {"scale": per, "style": "amount"}
        lines.append(row("Measures", name, "crude", key, found[key], when, **shown))
        if key == "odds_ratio":
            exact = Figure(found[key].value, *solved.odds_ratio(*cells), method="exact")
            wanted = small & (smallest(cells, rates) > 0)
            lines.append(row("Measures", name, "crude", f"{key}_exact", exact, wanted))
    if rates:
        main, within = found["rate_ratio"], a + c <= solved.MOST_EXACT
        gap, variance = f.exposed_excess(a, b, c, d, 1)
        p = t.where((b > 0) & (d > 0), solved.doubled_tail(a, solved.shared_cases(a + c, b / d)), 1)
        tests = [
            rows.chi_square("equal_rates", "Test of equal rates", "score", gap**2 / variance),
            Test("equal_rates_exact", "Test of equal rates", "exact", p, when=within),
        ]
    else:
        main = either(CASE_CONTROL, found["odds_ratio"], found["risk_ratio"])
        within = t.least(a + b, c + d, a + c, b + d) <= solved.MOST_EXACT
        p = solved.as_unlikely(a, solved.exposed_cases(*cells))
        tests = [
            rows.chi_square("chi_square", "Chi-square test", "pearson", f.chi_square(*cells)),
            Test("fisher_exact", "Fisher's test", "exact", p, when=within),
        ]
    lines += _fractions(cells, main, rates)
    lines += [] if rates else _differences(cells, found["risk_difference"])
    lines += [test.row("crude") for test in tests]
    verdict = t.where(defined, rows.conclusion(main, tests), rows.UNDEFINED)
    population = t.where(
        CASE_CONTROL,
        "The fractions take the odds ratio for the ratio of risks, and the controls for the "
        "population; both are sound when the outcome is rare.",
        "The population measures take this sample for the population. Any substitution limits "
        "take its share exposed as known, and may be narrow.",
    )
    notes = rows.notes(
        main,
        tests,
        smallest(cells, rates),
        (
            small,
            "An expected count is below 5, so the chi-square may mislead: quote the exact test.",
        ),
        (~within, "Exact methods are left out here beyond a million. The library has them."),
        (True, population),
    )
    return t.term([lines, verdict, notes, [*main]])


def _fractions(cells: Cells, ratio: Figure, rates: bool) -> Iterator[Term]:
    a, b, c, d = cells
    exposed = f.risk(b, d) if rates else f.risk(a + b, c + d)
    otherwise = ratio.carried(lambda y: 1 - 1 / (1 + exposed * (y - 1)), "substitution")
    if rates:
        rest = 1 - f.adjusted_attributable_fraction(a, c, ratio.value)
        spread = f.log_rate_ratio_variance(a, b, c, d)
        variance = f.adjusted_attributable_fraction_variance(a, c, ratio.value, spread, 1) / rest**2
    else:
        rest = 1 - f.population_attributable_fraction(*cells)
        rest = t.where(CASE_CONTROL, f.negative_likelihood_ratio(*cells), rest)
        variance = t.where(
            CASE_CONTROL,
            f.log_negative_likelihood_ratio_variance(*cells),
            f.log_unattributable_fraction_variance(*cells),
        )
        swapped = either(t.undefined(ratio.value), ratio, measure(IOR, [c, d, a, b]))
        otherwise = either(CASE_CONTROL, swapped.carried(lambda y: 1 - y), otherwise)
    usual = wald("ratio", rest, variance, "delta").carried(lambda y: 1 - y)
    overall = either(smallest(cells, rates) >= FEW, usual, otherwise)
    found = {
        "attributable_fraction": ratio.carried(f.attributable_fraction),
        "population_attributable_fraction": overall,
        "prevented_fraction": ratio.carried(lambda y: 1 - y),
        "population_prevented_fraction": overall.carried(lambda y: 1 - 1 / (1 - y)),
    }
    for key, figure in found.items():
        name = t.text(rows.name(key), " in the exposed" * ("population" not in key), ", %")
        when = (ratio.value < 1).equals("prevented" in key)
        yield row(_IMPACT, name, "crude", key, figure, when, scale=100, style="share")


def _differences(cells: Cells, difference: Figure) -> Iterator[Term]:
    a, b, c, d = cells
    key = "population_attributable_risk"
    value = f.population_attributable_risk(*cells)
    usual = wald(key, value, f.population_attributable_risk_variance(*cells), "delta")
    otherwise = difference.carried(lambda y: f.risk(a + b, c + d) * y, "substitution")
    figure, name = either(smallest(cells, False) >= FEW, usual, otherwise), rows.name(key)
    yield row(
        _IMPACT,
        t.text(name, " per 100"),
        "crude",
        key,
        figure,
        ~CASE_CONTROL,
        scale=100,
        style="amount",
    )
    for kind, gap in (("harm", difference), ("benefit", difference.carried(lambda y: -y))):
        needed = gap.carried(lambda y: f.number_needed_to_treat(t.greatest(y, 0)))
        needed = needed._replace(value=t.where(gap.value >= 0, needed.value, math.nan))
        name, when = t.term(f"Number needed to treat for {kind}"), ~CASE_CONTROL & (gap.upper > 0)
        yield row(_IMPACT, name, "crude", f"number_needed_to_{kind}", needed, when, style="people")
