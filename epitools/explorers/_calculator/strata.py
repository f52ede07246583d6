"""Strata of tables or of rates."""

import math
from collections.abc import Iterable, Iterator
from functools import partial, reduce

from epitools import formulas as f
from epitools._engine import score
from epitools._engine.measures import POOLED, RATE_MEASURES
from epitools.explorers import _terms as t
from epitools.explorers._calculator import rows, solved, table
from epitools.explorers._calculator.rows import CASE_CONTROL, STRATA, Figure, Test, either, row
from epitools.explorers._controls import MOST_STRATA
from epitools.explorers._program import Function, each, total, variable
from epitools.explorers._sums import Distribution
from epitools.explorers._terms import Term, Value
from epitools.summary._choose import FEW

_K = variable()
_CELLS = rows.cells(_K)
"""The cells of any one stratum, which a sum runs over."""


def _informative(key: str) -> Term:
    a, b, c, d = (cell > 0 for cell in _CELLS)
    if key == table.IOR:
        return (a | b) & (c | d) & (a | c) & (b | d)
    groups = (a | b) & (c | d)
    if key.endswith("difference"):
        return groups
    return groups & (a | c) & ((b | d) if key == "odds_ratio" else True)


class _Kept:
    """Sums over the strata that meet a condition."""

    def __init__(self, kept: Value, rates: bool = False) -> None:
        self.kept, self.rates = kept, rates
        self.size, self.cells = self.sum(1), [self.sum(cell) for cell in _CELLS]

    def sum(self, term: Value) -> Term:
        return t.call("total", STRATA, Function(_K, t.where(self.kept, term, 0)))

    def total(self, terms: Iterable[Value]) -> Term:
        """For the ``total`` of a formula that is given ``[_CELLS]``."""
        return self.sum(*terms)

    def pooled(self, key: str) -> Term:
        return f.mantel_haenszel(POOLED[key].terms, [_CELLS], self.total)

    @property
    def sparse(self) -> Term:
        """Whether the median of the smallest expected counts is below 1."""
        expected = t.where(self.kept, table.smallest_expected(_CELLS, self.rates), math.nan)
        listed = t.call("each", MOST_STRATA, Function(_K, expected))
        values = [t.item(listed, k) for k in range(MOST_STRATA)]
        below = t.greatest(*(t.where(x < 1, x, 0) for x in values))
        above = t.least(*(t.where(x >= 1, x, math.inf) for x in values))
        balance = 2 * self.sum(expected >= 1) - self.size
        return self.size.equals(0) | (balance < 0) | (balance.equals(0) & (below + above < 2))


def _used(key: str) -> _Kept:
    return _Kept(_informative(key), key in RATE_MEASURES)


def _added(x: Distribution, y: Distribution) -> Distribution:
    def chance(k: Term) -> Term:
        return total(
            y.size, lambda j: t.item(y.chances, j) * t.otherwise(t.item(x.chances, k - j), 0)
        )

    size = x.size + y.size - 1
    return Distribution(x.first + y.first, size, each(size, chance))


def _exposed_cases(ratio: Value) -> Distribution:
    """The distribution of all the exposed cases, given each stratum's margins."""
    one = solved.exposed_cases(*_CELLS, ratio=ratio)
    listed = t.call("each", MOST_STRATA, Function(_K, [one.first, one.size, one.chances]))
    parts = ([t.item(t.item(listed, k), j) for j in range(3)] for k in range(MOST_STRATA))
    return reduce(_added, (Distribution(*part) for part in parts))


def _adjusted(key: str) -> Figure:
    used, m = _used(key), POOLED[key]
    value = used.pooled(key)
    usual = table.wald(key, value, m.pooled_variance([_CELLS], used.total), "mantel-haenszel")
    if not m.ratio:
        return usual.only(usual.lower < usual.upper)

    def test(ratio: Term) -> tuple[Term, Term]:
        gap, variance = score.of_stratum(key, _CELLS, ratio, t.CHOICES)
        return used.sum(gap), used.sum(variance)

    otherwise = Figure(value, *solved.ratio_score(test), method="stratified score")
    if key == "odds_ratio":
        top, bottom = (used.sum(x) + 0.5 for x in m.terms(*_CELLS))
        seen = _Kept(True).cells[0]
        exact = solved.exact_limits(seen, _exposed_cases(top / bottom), top / bottom)
        otherwise = either(used.sparse, Figure(value, *exact, method="exact"), otherwise)
    enough = table.smallest(used.cells, used.rates) >= FEW
    usable = (usual.lower > 0) & (usual.lower < usual.upper)
    return either(usable & enough, usual, otherwise).only(~t.undefined(value))


def _homogeneity(key: str) -> Test:
    used, m = _used(key), POOLED[key]
    value = t.log(m.value(*_CELLS)) if m.ratio else m.value(*_CELLS)
    weight = 1 / m.variance(*_CELLS)
    statistic = used.sum(weight * (value - f.weighted_mean([value], [weight], used.total)) ** 2)
    method: Value = "woolf"
    if key in ("odds_ratio", "rate_ratio"):
        common = used.pooled(key)
        if used.rates:
            gap, variance = f.exposed_excess(*_CELLS, ratio=common)
        else:
            gap, variance = score.fitted_table(*_CELLS, ratio=common, using=t.CHOICES)
        other = t.where(t.finite(t.log(common)), used.sum(gap**2 / variance), math.nan)
        zeros = used.sum(table.smallest(_CELLS, True).equals(0)) > 0
        wanted = (zeros | used.size.equals(0)) if used.rates else True
        statistic, method = (
            t.where(wanted, other, statistic),
            t.where(wanted, "breslow-day", method),
        )
    df = t.greatest(used.size - 1, 0)
    statistic = t.where(df > 0, statistic, math.nan)
    tails = [math.nan, *(t.chi_square_tail(statistic, k) for k in range(1, MOST_STRATA))]
    name = rows.by_design(lambda p: f"Homogeneity of the {p.name(key)}")
    return Test(key, name, method, t.item(tails, df), statistic, df)


def _association(used: _Kept) -> list[Test]:
    if used.rates:
        gap, variance = f.exposed_excess(*_CELLS, ratio=1)
    else:
        gap, variance = _CELLS[0] - f.expected_count(*_CELLS), f.hypergeometric_variance(*_CELLS)
    key, statistic = "cochran_mantel_haenszel", used.sum(gap) ** 2 / used.sum(variance)
    a, b, c, d = used.cells
    few = (t.least(a, b, c, d) < FEW) & (t.least(a + b, c + d, a + c, b + d) < 1e5)
    p = 1 if used.rates else solved.as_unlikely(_Kept(True).cells[0], _exposed_cases(1))
    return [
        rows.chi_square(key, "Cochran–Mantel–Haenszel test", "uncorrected", statistic),
        Test(
            "stratified_exact",
            "Stratified exact test",
            "exact",
            t.term(p),
            when=few & (used.size > 0) & (not used.rates),
        ),
    ]


def _parts(moved: Value = -1, step: float = 0) -> tuple[Term, Term]:
    """NC and CC, with one of all the cells moved by some of its standard errors."""
    cells = [
        [x + t.where((4 * _K + k).equals(moved), step * x**0.5, 0) for k, x in enumerate(_CELLS)]
    ]
    everyone = _Kept(True).total
    return f.contributions(
        f.odds_ratio(*f.crude_cells(cells, everyone)),
        f.standardized_odds_ratio(cells, everyone),
        f.mantel_haenszel(f.odds_ratio_terms, cells, everyone),
    )


def _split(same: Test) -> tuple[list[Term], Term]:
    """The rows of NC and CC, and whether they are shown."""

    def squared_slope(part: int, cell: Term) -> Term:
        return ((_parts(cell, 1e-4)[part] - _parts(cell, -1e-4)[part]) / 2e-4) ** 2

    figures = [
        table.wald("", x, total(4 * STRATA, partial(squared_slope, k)), "delta")
        for k, x in enumerate(_parts())
    ]
    large = _Kept(table.smallest_expected(_CELLS, False) >= 5).size / STRATA >= 0.8
    compared = _Kept(_CELLS[2] + _CELLS[3] > 0).size.equals(STRATA)
    agree = t.finite(same.p) & (_used("odds_ratio").sparse | ~same.rejects)
    when = ~CASE_CONTROL & compared & large & agree & t.every(*(t.finite(x.lower) for x in figures))
    section = "The crude odds ratio minus the adjusted, in two parts"
    names = {"noncollapsibility": "Noncollapsibility, NC", "confounding": "Confounding, CC"}
    found = zip(names.items(), figures, strict=True)
    return [
        row(section, name, "decomposition", key, x, when, style="gap") for (key, name), x in found
    ], when


def _measure(key: str, adjusted: Figure, when: Value, rates: bool) -> Iterator[Term]:
    together = _Kept(True).cells
    per, words = table.unit(together, rates)
    section, shown = rows.name(key), {}
    if not POOLED[key].ratio:
        section, shown = t.text(section, words), {"scale": per, "style": "amount"}
    name, figure = t.item(t.signal("strata"), _K), table.measure(key, _CELLS)
    own = row(section, name, "stratum", key, figure, when, **shown)
    yield t.call("each", STRATA, Function(_K, own))
    crude = table.measure(key, together)
    yield row(section, "Crude", "crude", key, crude, when, **shown)
    yield row(section, "Adjusted", "adjusted", key, adjusted, when, **shown)
    change = crude.value / adjusted.value
    when = when & t.finite(t.log(change))
    yield row(section, "Crude / adjusted", "crude/adjusted", key, Figure(change), when)


def report(rates: bool) -> Term:
    measures, used = table.measures(rates), _used("rate_ratio" if rates else "odds_ratio")
    adjusted = {key: _adjusted(key) for key in measures}
    same = {key: _homogeneity(key)._replace(when=when) for key, when in measures.items()}
    lines = [*table.frequencies(_Kept(True).cells, rates)]
    for key, when in measures.items():
        lines += _measure(key, adjusted[key], when, rates)
    tests = _association(used)
    lines += [x.row("adjusted") for x in tests] + [x.row("homogeneity") for x in same.values()]
    if rates:
        main, p, withheld = adjusted["rate_ratio"], same["rate_ratio"].p, t.term(False)
    else:
        main = either(CASE_CONTROL, adjusted["odds_ratio"], adjusted["risk_ratio"])
        p = t.where(
            CASE_CONTROL | t.undefined(same["risk_ratio"].p),
            same["odds_ratio"].p,
            same["risk_ratio"].p,
        )
        parts, shown = _split(same["odds_ratio"])
        lines, withheld = lines + parts, ~shown & ~CASE_CONTROL
    varies = [
        "varies",
        "The association differs between the strata, so go by each stratum's own ratio. The "
        "adjusted one is only an average.",
    ]
    verdict = t.where(~used.sparse & (p < 1 - rows.LEVEL), varies, rows.conclusion(main, tests))
    notes = rows.notes(
        main,
        tests,
        t.where(_Kept(table.smallest(_CELLS, rates) < FEW).size > 0, 0, FEW),
        (
            used.size < STRATA,
            "A stratum with nothing to compare is left out of the adjusted ratio.",
        ),
        (used.sparse, "The strata are too sparse for the tests of homogeneity to be trusted."),
        (~used.sparse, "A test of homogeneity often misses real differences between the strata."),
        (
            withheld,
            "Noncollapsibility and confounding (NC and CC) are left out. They need one odds ratio "
            "in all strata, someone unexposed in each, and few expected counts below 5.",
        ),
    )
    return t.term([lines, t.where(used.size > 0, verdict, rows.UNDEFINED), notes, [*main]])
