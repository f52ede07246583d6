import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import brentq, minimize_scalar
from scipy.special import xlogy
from scipy.stats import contingency
from statsmodels.stats.contingency_tables import Table2x2
from statsmodels.stats.proportion import confint_proportions_2indep

import epitools as epi
from epitools import Table
from tests.strategies import close, full_tables, levels, numbers, square, tables, zeros_allowed

RATIOS = [
    *((epi.odds_ratio, method) for method in ("wald", "score", "exact", "mid-p")),
    *((epi.risk_ratio, method) for method in ("wald", "score")),
]
ALL = [*RATIOS, (epi.risk_difference, "wald"), (epi.risk_difference, "score")]
BILLIONS = Table(2 * 10**9, 3 * 10**9, 4 * 10**9, 5 * 10**9)


@given(full_tables, levels)
def test_wald_intervals_agree_with_scipy_and_statsmodels(t, level):
    peer = Table2x2(square(t))
    expected = peer.oddsratio, *peer.oddsratio_confint(1 - level)
    assert numbers(epi.odds_ratio(t, level=level)) == close(expected)

    groups = t.a, t.a + t.b, t.c, t.c + t.d
    peer = contingency.relative_risk(*groups)
    expected = peer.relative_risk, *peer.confidence_interval(level)
    assert numbers(epi.risk_ratio(t, level=level)) == close(expected)

    expected = confint_proportions_2indep(*groups, method="wald", alpha=1 - level)
    assert numbers(epi.risk_difference(t, level=level))[1:] == close(expected, abs=1e-14)


@zeros_allowed
@pytest.mark.parametrize("level", [0.5, 0.95, 0.999])
@pytest.mark.parametrize(
    "cells", [(30, 44, 29, 86), (1, 2, 250, 500), (0, 5, 3, 2), (4, 0, 1, 6), (80, 290, 1, 1200)]
)
def test_the_conditional_odds_ratio_agrees_with_scipy(cells, level):
    t = Table(*cells)
    peer = contingency.odds_ratio(square(t))
    expected = peer.statistic, *peer.confidence_interval(level)
    assert numbers(epi.conditional_odds_ratio(t, level=level)) == close(expected, 1e-7)
    assert numbers(epi.odds_ratio(t, "exact", level=level))[1:] == close(expected[1:], 1e-7)


@given(full_tables, levels | st.just(1 - 1e-9), st.sampled_from([("exact", 1), ("mid-p", 0.5)]))
def test_each_conditional_limit_leaves_its_tail(t, level, method):
    name, share = method
    found = epi.odds_ratio(t, name, level=level)
    k = np.arange(t.a + t.b + 1)
    null = stats.hypergeom.logpmf(k, t.total, t.a + t.b, t.a + t.c)
    for limit, beyond in ((found.lower, k > t.a), (found.upper, k < t.a)):
        weights = np.exp(null - null[t.a] + (k - t.a) * math.log(limit))
        assert (weights[beyond].sum() + share) / weights.sum() == close((1 - level) / 2, 1e-6)


def score_statistic(t, ratio, difference):
    """Miettinen and Nurminen's, for p1 = ratio × p0 + difference, from a numerical fit."""
    n1, n0 = t.a + t.b, t.c + t.d

    def deviance(p0):
        p1 = ratio * p0 + difference
        return -xlogy(t.cells, np.clip([p1, 1 - p1, p0, 1 - p0], 0, 1)).sum()

    bounds = max(0, -difference), min(1, (1 - difference) / ratio)
    inside = minimize_scalar(deviance, bounds=bounds, options={"xatol": 1e-13}).x
    p0 = min([inside, *bounds], key=deviance)  # The search stops short of a bound.
    p1 = ratio * p0 + difference
    variance = p1 * (1 - p1) / n1 + ratio**2 * p0 * (1 - p0) / n0
    return (t.a / n1 - ratio * t.c / n0 - difference) ** 2 / variance * (t.total - 1) / t.total


@zeros_allowed
@given(tables.filter(lambda t: t.a + t.b and t.c + t.d), levels)
def test_the_score_statistic_is_critical_at_each_limit(t, level):
    critical = close(stats.chi2.ppf(level, 1), 1e-3)
    value, *limits = numbers(epi.risk_difference(t, "score", level=level))
    for x in limits:
        assert abs(x) == abs(value) == 1 or score_statistic(t, 1, x) == critical
    _, lower, upper = numbers(epi.risk_ratio(t, "score", level=level))
    assert score_statistic(t, lower, 0) == critical if t.a else lower == 0
    assert score_statistic(t, upper, 0) == critical if t.c else upper == math.inf


@given(full_tables, levels)
def test_score_limits_of_the_odds_ratio_solve_cornfields_equation(t, level):
    for x in numbers(epi.odds_ratio(t, "score", level=level))[1:]:
        shift = brentq(
            lambda k, x=x: (t.a + k) * (t.d + k) - x * (t.b - k) * (t.c - k),
            -min(t.a, t.d),
            min(t.b, t.c),
        )
        statistic = shift**2 * sum(1 / (t.cells + shift * np.array([1, -1, -1, 1])))
        assert statistic * (t.total - 1) / t.total == close(stats.chi2.ppf(level, 1), 1e-6)


@given(full_tables, st.sampled_from([epi.odds_ratio, epi.risk_ratio, epi.risk_difference]))
def test_the_score_interval_agrees_with_the_chi_square_test(t, estimator):
    found = estimator(t, "score")
    null = 0 if estimator is epi.risk_difference else 1
    statistic = epi.chi_square(t).statistic * (t.total - 1) / t.total
    assert (found.lower < null < found.upper) == (statistic < stats.chi2.ppf(0.95, 1))


@zeros_allowed
@pytest.mark.parametrize(("estimator", "method"), ALL)
@given(t=tables)
def test_swapping_the_groups_inverts_the_interval(t, estimator, method):
    value, lower, upper = np.array(numbers(estimator(t.swap_rows(), method)))
    with np.errstate(divide="ignore"):
        turned = np.array([value, upper, lower])
        turned = -turned if estimator is epi.risk_difference else 1 / turned
    assert numbers(estimator(t, method)) == close(turned, 1e-7, 1e-15)


@zeros_allowed
@given(tables, st.sampled_from(["wald", "score", "exact", "mid-p"]))
def test_transposing_keeps_the_odds_ratio(t, method):
    expected = numbers(epi.odds_ratio(t.transpose(), method))
    assert numbers(epi.odds_ratio(t, method)) == close(expected, 1e-7)


@pytest.mark.parametrize("method", ["wald", "score", "santner-snell", "chan-zhang"])
def test_the_ior_is_the_risk_ratio_of_the_transposed_table(method):
    found = epi.informational_odds_ratio(Table(9, 4, 2, 18), method)
    assert numbers(found) == numbers(epi.risk_ratio(Table(9, 2, 4, 18), method))


@given(full_tables)
def test_the_ior_is_the_odds_ratio_times_the_negative_likelihood_ratio(t):
    negative = epi.negative_likelihood_ratio(t)
    assert epi.informational_odds_ratio(t).value == close(epi.odds_ratio(t).value * negative.value)
    assert numbers(negative) == close(numbers(epi.informational_odds_ratio(t.swap_rows())))


@zeros_allowed
@pytest.mark.parametrize(("estimator", "method"), ALL)
def test_every_pattern_of_zeros_and_billions_gives_an_interval_around_the_value(estimator, method):
    for cells in product([0, 3, 4 * 10**9], repeat=4):
        value, lower, upper = numbers(estimator(Table(*cells), method))
        assert math.isnan(value) or lower <= value <= upper, cells


@pytest.mark.parametrize(("estimator", "method"), ALL)
def test_all_methods_agree_in_billions(estimator, method):
    found, wald = estimator(BILLIONS, method), estimator(BILLIONS)
    assert numbers(found) == close(numbers(wald), 0, 1e-4 * (wald.upper - wald.lower))


def test_rare_events_among_billions_have_poisson_limits():
    t = Table(3, 5 * 10**9, 7, 5 * 10**9)
    low, high = stats.binomtest(3, 10).proportion_ci()
    expected = low / (1 - low), high / (1 - high)
    assert numbers(epi.odds_ratio(t, "exact"))[1:] == close(expected, 1e-6)
    # When all of the exposed are cases, only the unexposed risk can widen the gap.
    wilson = stats.binomtest(1, 4 * 10**9).proportion_ci(method="wilson").high
    assert epi.risk_difference(Table(1000, 0, 4 * 10**9, 1), "score").upper == close(wilson, 1e-5)


@zeros_allowed
@pytest.mark.parametrize("method", ["wald", "score"])
@pytest.mark.parametrize(
    "estimator",
    [epi.odds_ratio, epi.risk_ratio, epi.informational_odds_ratio, epi.risk_difference],
)
def test_arrays_give_what_single_tables_do(estimator, method):
    cells = np.random.default_rng(0).integers(0, 6, (4, 2, 2100))
    found = np.array(numbers(estimator(Table(*cells), method)))
    for j, k in product(range(2), range(99, 2100, 200)):
        expected = numbers(estimator(Table(*cells[:, j, k]), method))
        assert found[:, j, k] == close(expected, abs=1e-14)


@pytest.mark.parametrize(
    ("estimator", "cells", "value", "named"),
    [
        (epi.odds_ratio, (10, 20, 30, 0), 0, r"Cell d \(unexposed non-cases\) is zero"),
        (epi.odds_ratio, (10, 0, 30, 5), math.inf, r"Cell b \(exposed non-cases\) is zero"),
        (epi.risk_ratio, (0, 20, 0, 5), math.nan, "Cell a .* and cell c .* are zero"),
        (epi.informational_odds_ratio, (4, 0, 3, 5), math.inf, "Cell b"),
        (epi.negative_likelihood_ratio, (4, 1, 0, 5), 0, "Cell c"),
    ],
)
def test_a_zero_cell_is_never_corrected_unasked(estimator, cells, value, named):
    with pytest.warns(epi.SparseDataWarning, match=f"{named}.*correction=0.5") as caught:
        found = estimator(Table(*cells))
    assert numbers(found) == close((value, 0, math.inf))
    assert [(str(w.message), w.filename) for w in caught] == [(*found.notes, __file__)]

    corrected = estimator(Table(*cells), correction=0.5)
    assert numbers(corrected) == numbers(estimator(Table(*np.add(cells, 0.5))))
    assert "0.5 was added to every cell" in str(corrected)


def test_a_zero_that_does_no_harm_brings_no_warning():
    assert not epi.risk_ratio(Table(5, 0, 3, 4)).notes


@pytest.mark.parametrize("estimator", [epi.risk_ratio, epi.risk_difference])
def test_an_interval_of_no_width_brings_a_warning(estimator):
    with pytest.warns(epi.SparseDataWarning, match="method='score'"):
        estimator(Table(5, 0, 3, 0))


def test_many_tables_bring_one_warning():
    with pytest.warns(epi.SparseDataWarning, match="in 2 of 3 tables") as caught:
        epi.odds_ratio(Table([0, 1, 0], 2, 3, 4))
    assert len(caught) == 1


@given(tables.filter(lambda t: min(t.a + t.b, t.c + t.d, t.a + t.c, t.b + t.d)), st.booleans())
def test_chi_square_agrees_with_scipy(t, yates):
    found, peer = epi.chi_square(t, yates), stats.chi2_contingency(square(t), correction=yates)
    assert (found.statistic, found.p_value) == close((peer.statistic, peer.pvalue), 1e-7, 1e-20)
    assert found.df == 1


def test_chi_square_grows_with_the_counts_without_overflow():
    assert epi.chi_square(BILLIONS).statistic == close(
        1e9 * epi.chi_square(Table(2, 3, 4, 5)).statistic
    )


def test_chi_square_is_undefined_with_an_empty_margin():
    with pytest.warns(epi.SparseDataWarning, match="undefined"):
        assert math.isnan(epi.chi_square(Table(0, 5, 0, 7)).p_value)


@given(tables | st.sampled_from([Table(345, 455, 260, 345), Table(5, 9, 9, 5)]))
def test_fishers_test_agrees_with_scipy(t):
    assert epi.fisher_exact(t).p_value == close(stats.fisher_exact(square(t)).pvalue, 1e-8, 1e-300)


def test_fishers_test_in_billions():
    n = 10**9
    even = Table(n + 50_000, n, n, n)
    assert epi.fisher_exact(even).p_value == close(epi.chi_square(even).p_value, 1e-3)
    rare = epi.fisher_exact(Table(2, 2 * n, 15, 3 * n))
    assert rare.p_value == close(stats.binomtest(2, 17, 0.4).pvalue, 1e-6)
    assert str(epi.fisher_exact(BILLIONS)).startswith("Fisher's test: p < 1e-300")


@pytest.mark.parametrize("exact", [epi.fisher_exact, epi.conditional_odds_ratio])
@pytest.mark.parametrize(
    ("t", "message"),
    [
        (Table(*[10**10 + 1] * 4), "at most 10,000,000,000.*Use method='wald'"),
        (Table(1, 2.5, 3, 4), "whole counts; b is 2.5"),
        (Table([1, 2], 2, 3, 4), "one table"),
        ([[1, 2], [3, 4]], "t must be a Table; got the list"),
    ],
)
def test_conditional_methods_refuse_what_they_cannot_count(exact, t, message):
    with pytest.raises(ValueError, match=message):
        exact(t)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(({"level": x}, "level must be between 0 and 1") for x in (95, 0, 1, math.nan, "0.9")),
        ({"method": "exakt"}, "got 'exakt'. Did you mean 'exact'?"),
        ({"method": ["wald"]}, "method must be one of 'wald', "),
        *(({"correction": x}, "correction must be a number") for x in (-1, math.inf, True)),
        ({"method": "score", "correction": 0.5}, "correction must be 0 with method='score'"),
    ],
)
def test_bad_arguments_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        epi.odds_ratio(Table(1, 2, 3, 4), **options)


def test_a_result_is_plain_frozen_and_says_what_it_is():
    found = epi.odds_ratio(Table(1, 2, 3, 4), "score", level=0.999)
    assert {type(x) for x in numbers(found)} == {float}
    assert str(found).startswith("Odds ratio: 0.667 (99.9% CI ")
    assert str(found).endswith("[score]")
    with pytest.raises(AttributeError):
        found.value = 1
