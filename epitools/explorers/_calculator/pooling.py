"""The figures of strata: the adjusted measures, and the tests."""

import math
from collections.abc import Iterable
from functools import reduce

from epitools import formulas as f
from epitools._engine import mover, score
from epitools._engine.measures import POOLED, RATE_MEASURES
from epitools.exact import common
from epitools.explorers import _terms as t
from epitools.explorers._calculator import estimates, rows, solved
from epitools.explorers._calculator.rows import STRATA, Figure, Test, Z, either
from epitools.explorers._controls import MOST_STRATA
from epitools.explorers._program import Function, each, total, variable
from epitools.explorers._sums import Distribution
from epitools.explorers._terms import Term, Value
from epitools.summary import _rules as rules

K = variable()
CELLS = rows.cells(K)
"""The cells of any one stratum, which a sum runs over."""


def _informative(key: str) -> Term:
    a, b, c, d = (cell > 0 for cell in CELLS)
    if key == estimates.IOR:
        return (a | b) & (c | d | ~rows.COHORT) & (a | c) & (b | d)
    groups = (a | b) & (c | d)
    if key.endswith("difference"):
        return groups
    return groups & (a | c) & ((b | d) if key == "odds_ratio" else True)


class Kept:
    """Sums over the strata that meet a condition."""

    def __init__(self, kept: Value, rates: bool = False) -> None:
        self.kept, self.rates = kept, rates
        self.size, self.cells = self.sum(1), [self.sum(cell) for cell in CELLS]

    def sum(self, term: Value) -> Term:
        return t.call("total", STRATA, Function(K, t.where(self.kept, term, 0)))

    def total(self, terms: Iterable[Value]) -> Term:
        """For the ``total`` of a formula that is given ``[CELLS]``."""
        return self.sum(*terms)

    def pooled(self, key: str) -> Term:
        return f.mantel_haenszel(POOLED[key].terms, [CELLS], self.total)

    def _listed(self, term: Value, otherwise: float) -> list[Term]:
        listed = t.call("each", MOST_STRATA, Function(K, t.where(self.kept, term, otherwise)))
        return [t.item(listed, k) for k in range(MOST_STRATA)]

    def greatest(self, term: Value) -> Term:
        return t.greatest(*self._listed(term, -math.inf))

    def median(self, term: Value) -> Term:
        values = self._listed(term, math.inf)

        def ranked(place: Term) -> Term:
            """The least value that has this many at or below it."""
            reached = (t.where(self.sum(term <= x) >= place, x, math.inf) for x in values)
            return t.least(*reached)

        middle = (self.size + 1) / 2
        median = (ranked(t.floor(middle)) + ranked(t.ceil(middle))) / 2
        return t.where(self.size > 0, median, math.nan)

    @property
    def sparse(self) -> Term:
        return rules.sparse(self.median(estimates.smallest_expected(CELLS, self.rates)))


EVERY = Kept(True)


def used(key: str) -> Kept:
    return Kept(_informative(key), key in RATE_MEASURES)


def _added(x: Distribution, y: Distribution) -> Distribution:
    def chance(k: Term) -> Term:
        return total(
            y.size, lambda j: t.item(y.chances, j) * t.otherwise(t.item(x.chances, k - j), 0)
        )

    size = x.size + y.size - 1
    return Distribution(x.first + y.first, size, each(size, chance))


def _exposed_cases(ratio: Value) -> Distribution:
    """The distribution of all the exposed cases, given each stratum's margins.

    Its far tails would take too long to add up, so it gives p-values down to 1e-20 only.
    """
    one = solved.exposed_cases(*CELLS, ratio=ratio, window=solved.near)
    listed = t.call("each", MOST_STRATA, Function(K, [one.first, one.size, one.chances]))
    parts = ([t.item(t.item(listed, k), j) for j in range(3)] for k in range(MOST_STRATA))
    return reduce(_added, (Distribution(*part) for part in parts))


def _variance(key: str, trial: Term) -> Term:
    """The variance of a stratum's weighted gap, if all strata have the trial value."""
    if POOLED[key].ratio:
        return score.of_stratum(key, CELLS, trial, t.CHOICES)[1]
    _, weight = POOLED[key].terms(*CELLS)
    if key in RATE_MEASURES:
        return weight**2 * score.of_rate_difference(CELLS, trial, t.CHOICES)[1]
    return weight**2 * solved.risk_difference_variance(CELLS, trial)


def _difference(key: str) -> Figure:
    kept, rates = used(key), key in RATE_MEASURES
    value, (_, weight) = kept.pooled(key), POOLED[key].terms(*CELLS)

    def test(trial: Term) -> tuple[Term, Term]:
        return kept.sum(weight) * (value - trial), kept.sum(_variance(key, trial))

    reach = kept.greatest(score.rate_reach(CELLS, Z))
    low, high = (value - reach, value + reach) if rates else (-1, 1)
    return Figure(value, *solved.difference_score(test, value, low, high), "stratified score")


def _average(key: str) -> Figure:
    kept = used(key)
    limits = mover.pooled_limits(key, CELLS, Z, kept.sum, t.CHOICES)
    return Figure(kept.pooled(key), *limits, method="mover")


def _conditional(value: Term) -> Figure:
    """The conditional odds ratio. It is 0 or infinite where the Mantel–Haenszel ``value`` is."""
    top, bottom = (used("odds_ratio").sum(x) + 0.5 for x in f.odds_ratio_terms(*CELLS))
    seen, rough = EVERY.cells[0], top / bottom
    counts = _exposed_cases(rough)
    value = t.where(t.finite(t.log(value)), solved.conditional_estimate(seen, counts, rough), value)
    return Figure(value, *solved.exact_limits(seen, counts, rough), method="exact")


def _ratio(key: str) -> Figure:
    kept = used(key)
    value, variance = kept.pooled(key), POOLED[key].pooled_variance([CELLS], kept.total)
    usual = estimates.wald(key, value, variance, "mantel-haenszel")

    def test(ratio: Term) -> tuple[Term, Term]:
        gap, variance = score.of_stratum(key, CELLS, ratio, t.CHOICES)
        return kept.sum(gap), kept.sum(variance)

    scored = Figure(value, *solved.ratio_score(test), method="stratified score")
    usable = (usual.lower > 0) & (usual.lower < usual.upper)
    effective = rules.effective_cells(key, CELLS, kept.sum, kept.greatest)
    enough = usable & ~rules.few(estimates.smallest(effective, kept.rates))
    if key != "odds_ratio":
        lopsided = rules.rests_on_few(key, CELLS, kept.sum, kept.greatest)
        return either(enough, usual, either(lopsided, _average(key), scored))
    methods = rules.for_odds_ratio(
        enough=enough,
        usable=usable,
        biased=rules.defeats_score(kept.sparse, kept.size),
        can_count=kept.sum(rules.smallest_margin(CELLS, t.CHOICES)) <= common.LIMIT,
    )
    method = rows.chosen(methods)
    other = either(method.equals("exact"), _conditional(value), scored)
    return either(method.equals("wald"), usual, other)


def adjusted(key: str) -> Figure:
    figure = _ratio(key) if POOLED[key].ratio else _difference(key)
    if key != "odds_ratio":
        kept, value = used(key), figure.value
        own = mover.own_variance(key, CELLS, value, kept.sum)
        uneven = rules.uneven(own, kept.sum(_variance(key, value)))
        figure = either(uneven, _average(key), figure)
    return figure.only(~t.undefined(figure.value))


def homogeneity(key: str) -> Test:
    # A stratum that lacks a group has no IOR of its own, as it has no odds ratio.
    kept, m = used("odds_ratio" if key == estimates.IOR else key), POOLED[key]
    value = t.log(m.value(*CELLS)) if m.ratio else m.value(*CELLS)
    weight = 1 / m.variance(*CELLS)
    statistic = kept.sum(weight * (value - f.weighted_mean([value], [weight], kept.total)) ** 2)
    method: Value = "woolf"
    if key in ("odds_ratio", "rate_ratio"):
        common = kept.pooled(key)
        if kept.rates:
            gap, variance = f.exposed_excess(*CELLS, ratio=common)
        else:
            gap, variance = score.fitted_table(*CELLS, ratio=common, using=t.CHOICES)
        other = t.where(t.finite(t.log(common)), kept.sum(gap**2 / variance), math.nan)
        zeros = kept.sum(estimates.smallest(CELLS, True).equals(0)) > 0
        wanted = (zeros | kept.size.equals(0)) if kept.rates else True
        statistic, method = (
            t.where(wanted, other, statistic),
            t.where(wanted, "breslow-day", method),
        )
    df = t.greatest(kept.size - 1, 0)
    statistic = t.where(df > 0, statistic, math.nan)
    tails = [math.nan, *(t.chi_square_tail(statistic, k) for k in range(1, MOST_STRATA))]
    name = rows.by_design(lambda p: f"Homogeneity of the {p.name(key)}")
    return Test(key, name, method, t.item(tails, df), statistic, df)


def association(kept: Kept) -> list[Test]:
    if kept.rates:
        gap, variance = f.exposed_excess(*CELLS, ratio=1)
    else:
        gap, variance = CELLS[0] - f.expected_count(*CELLS), f.hypergeometric_variance(*CELLS)
    key, statistic = "cochran_mantel_haenszel", kept.sum(gap) ** 2 / kept.sum(variance)
    few = rules.wants_exact_test(kept.cells, t.CHOICES)
    p = 1 if kept.rates else solved.as_unlikely(EVERY.cells[0], _exposed_cases(1))
    return [
        rows.chi_square(key, "Cochran–Mantel–Haenszel test", "uncorrected", statistic),
        Test(
            "stratified_exact",
            "Stratified exact test",
            "exact",
            t.term(p),
            when=few & (kept.size > 0) & (not kept.rates),
        ),
    ]
