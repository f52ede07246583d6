"""Limits and p-values that take a root or a sum: the score methods, and the exact ones."""

import math
from collections.abc import Callable, Sequence

from epitools import formulas as f
from epitools._engine import score
from epitools.explorers import _terms as t
from epitools.explorers._calculator.rows import LEVEL, Z
from epitools.explorers._program import root, total
from epitools.explorers._sums import Distribution, around, distribution
from epitools.explorers._terms import Term, Value

MOST_EXACT = 10**6
_LOG_RANGE = 60
Score = Callable[[Term], tuple[Value, Value]]
"""From a trial value to the gap between the data and what it predicts, and the gap's variance."""


def _falling(test: Score, sign: int) -> Callable[[Term], Term]:
    def excess(trial: Term) -> Term:
        gap, variance = test(trial)
        return gap + sign * Z * t.greatest(variance, 1e-300) ** 0.5  # never 0 ± 0

    return excess


def _ratios(lower: Callable[[Term], Value], upper: Callable[[Term], Value]) -> tuple[Term, Term]:
    ends = (t.exp(root(-_LOG_RANGE, _LOG_RANGE, falling)) for falling in (lower, upper))
    return t.otherwise(next(ends), 0), t.otherwise(next(ends), math.inf)


def ratio_score(test: Score) -> tuple[Term, Term]:
    """The ratios that a score test does not reject."""
    return _ratios(*(_falling(lambda x: test(t.exp(x)), sign) for sign in (-1, 1)))


def difference_score(test: Score, value: Term, low: Value, high: Value) -> tuple[Term, Term]:
    lower, upper = root(low, value, _falling(test, -1)), root(value, high, _falling(test, 1))
    return t.otherwise(lower, low), t.otherwise(upper, high)


def risk_difference_variance(cells: Sequence[Term], trial: Term) -> Term:
    """The score variance of the risk difference, in the table fitted at a trial value of it."""
    a, b, c, d = cells

    def slope(p0: Term) -> Term:  # of the log-likelihood
        chances = p0 + trial, 1 - p0 - trial, p0, 1 - p0
        parts = zip(cells, chances, strict=True)
        w, x, y, z = (t.where(k > 0, k / t.greatest(p, 0), 0) for k, p in parts)
        return w - x + y - z

    low, high = t.greatest(0, -trial), t.least(1, 1 - trial)
    p0 = t.otherwise(root(low, high, slope), t.where(slope(low) > 0, high, low))
    p1, n = p0 + trial, a + b + c + d
    fitted = (a + b) * p1, (a + b) * (1 - p1), (c + d) * p0, (c + d) * (1 - p0)
    return f.risk_difference_variance(*fitted) * n / (n - 1)


def risk_difference(*cells: Term) -> tuple[Term, Term]:
    value = f.risk_difference(*cells)

    def test(trial: Term) -> tuple[Value, Value]:
        return value - trial, risk_difference_variance(cells, trial)

    return difference_score(test, value, -1, 1)


def rate_difference(*cells: Term) -> tuple[Term, Term]:
    value, reach = f.rate_difference(*cells), score.rate_reach(cells, Z)

    def test(trial: Term) -> tuple[Value, Value]:
        return score.of_rate_difference(cells, trial, t.CHOICES)

    return difference_score(test, value, value - reach, value + reach)


def paired_difference(both: Term, r: Term, s: Term, neither: Term) -> tuple[Term, Term]:
    value, pairs = f.paired_risk_difference(both, r, s, neither), both + r + s + neither

    def test(trial: Term) -> tuple[Value, Value]:
        discordant = f.fitted_discordant_share(both, r, s, neither, trial)
        return value - trial, f.paired_risk_difference_variance(discordant, trial, pairs)

    return difference_score(test, value, -1, 1)


Window = Callable[[Term, Term, Value, Value], tuple[Term, Term, Term]]
"""From a count's centre, variance and bounds to the counts that are worth summing."""


def near(centre: Term, variance: Term, low: Value, high: Value) -> tuple[Term, Term, Term]:
    """Wide enough for the distribution at either limit of a 99.9% interval."""
    return around(centre, 4 * variance + 30, low, high)


def far(centre: Term, variance: Term, low: Value, high: Value) -> tuple[Term, Term, Term]:
    """Wide enough for a p-value of 1e-300, even in a tail as long as Poisson's."""
    return around(centre, 60 * variance + 8000, low, high)


def exposed_cases(
    a: Term, b: Term, c: Term, d: Term, ratio: Value = 1, window: Window = far
) -> Distribution:
    """Cell a's distribution at an odds ratio, given the margins."""
    fitted = score.fitted_table(a, b, c, d, ratio=ratio, using=t.CHOICES)
    excess, variance = (t.otherwise(x, 0) for x in fitted)
    low, high = a - t.least(a, d), a + t.least(b, c)
    return distribution(
        *window(t.clamp(a - excess, low, high), variance, low, high),
        lambda k: ratio * (a + b - k + 1) * (a + c - k + 1) / (k * (d - a + k)),
    )


def shared_cases(cases: Term, odds: Value, window: Window = far) -> Distribution:
    """How many of some cases fall to one group, if each does so at these odds."""
    p = f.probability(odds)
    counts = window(cases * p, cases * p * (1 - p), 0, cases)
    return distribution(*counts, lambda k: odds * (cases - k + 1) / k)


def exact_limits(x: Term, counts: Distribution, ratio: Value) -> tuple[Term, Term]:
    """The ratios at which x is in a tail, from the count's distribution at one that fits x well."""
    tail = (1 - LEVEL) / 2

    def balance(last: Term, share: Term) -> Callable[[Term], Term]:
        def excess(shift: Term) -> Term:
            def term(k: Term) -> Term:
                count = counts.first + k
                weight = t.exp(t.log(t.item(counts.chances, k)) + shift * (count - x))
                return weight * t.where(count <= last, 1 - share, -share)

            return total(counts.size, term)

        return excess

    lower, upper = _ratios(balance(x - 1, 1 - tail), balance(x, tail))
    return ratio * lower, ratio * upper


def conditional_estimate(x: Term, counts: Distribution, ratio: Value) -> Term:
    """The ratio at which x is the expected count, from the distribution at one that fits x well."""

    def excess(shift: Term) -> Term:
        def term(k: Term) -> Term:
            gap = counts.first + k - x
            return -gap * t.exp(t.log(t.item(counts.chances, k)) + shift * gap)

        return total(counts.size, term)

    return ratio * t.exp(root(-_LOG_RANGE, _LOG_RANGE, excess))


def odds_ratio(a: Term, b: Term, c: Term, d: Term) -> tuple[Term, Term]:
    rough = f.odds_ratio(a + 0.5, b + 0.5, c + 0.5, d + 0.5)
    return exact_limits(a, exposed_cases(a, b, c, d, rough, near), rough)


def count_ratio(a: Term, c: Term) -> tuple[Term, Term]:
    """The exact limits of the ratio of two Poisson means."""
    rough = (a + 0.5) / (c + 0.5)
    return exact_limits(a, shared_cases(a + c, rough, near), rough)


def poisson_mean(x: Term) -> tuple[Term, Term]:
    counts = distribution(*near(x, x, 0, math.inf), lambda k: (x + 0.5) / k)
    return exact_limits(x, counts, x + 0.5)


def as_unlikely(x: Term, counts: Distribution) -> Term:
    """The chance of a count no likelier than x."""
    seen = t.otherwise(t.item(counts.chances, x - counts.first), 0) * (1 + 1e-9)
    p = counts.mean(lambda k: t.item(counts.chances, k - counts.first) <= seen)
    return t.least(p, 1)


def doubled_tail(x: Term, counts: Distribution) -> Term:
    return t.least(1, 2 * counts.mean(lambda k: k <= x), 2 * counts.mean(lambda k: k >= x))
