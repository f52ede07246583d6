"""The calculator's inputs, and the form in which ``calculator/results.js`` takes a report."""

import math
from collections.abc import Callable
from typing import NamedTuple

from epitools._base import checks
from epitools.explorers import _terms as t
from epitools.explorers._terms import Term, Value
from epitools.summary import _choose as choose
from epitools.summary import _rules as rules
from epitools.summary._findings import TESTS
from epitools.tables import Table

LEVEL, STRATA = t.signal("level") / 100, t.signal("count")
Z = t.critical_value(LEVEL)
_PLANS = [choose.plan(Table(1, 1, 1, 1), design, 0.95) for design in checks.DESIGNS]

_SECTIONS = {
    "risk": "01-two-by-two.html#risks",
    "exposure_proportion": "01-two-by-two.html#three-ways-to-fill-a-table",
    "odds_ratio": "02-odds-ratio.html#one-ratio-read-two-ways",
    "chi_square": "02-odds-ratio.html#the-chi-square-test",
    "fisher_exact": "02-odds-ratio.html#fisher-s-exact-test",
    "informational_odds_ratio": "03-bayes.html#before-and-after",
    "risk_ratio": "05-effect.html#effect-in-the-exposed",
    "risk_difference": "05-effect.html#effect-in-the-exposed",
    "attributable": "05-effect.html#effect-in-the-exposed",
    "prevented": "05-effect.html#effect-in-the-exposed",
    "population": "05-effect.html#effect-in-the-population",
    "number_needed": "05-effect.html#the-number-needed-to-treat",
    "odds_ratio_exact": "06-exact.html#the-conditional-way-hold-the-margins-fixed",
    "proportion": "08-matched-pairs.html#the-table-of-pairs",
    "mcnemar": "08-matched-pairs.html#tossing-coins",
    "matched": "08-matched-pairs.html#a-matched-case-control-study",
    "paired": "08-matched-pairs.html#how-large-is-the-difference",
    "stratum": "09-pooling.html#three-tables",
    "adjusted": "09-pooling.html#mantel-and-haenszel-add-first-divide-last",
    "homogeneity": "09-pooling.html#should-they-be-pooled-at-all",
    "stratified_exact": "09-pooling.html#when-the-strata-are-tiny",
    "crude/adjusted": "10-collapsibility.html#crude-against-adjusted",
    "decomposition": "11-confounding.html#splitting-the-gap",
    "rate": "13-rates.html#counting-time",
    "rate_ratio": "13-rates.html#two-rates",
    "rate_difference": "13-rates.html#two-rates",
    "equal_rates": "13-rates.html#every-case-tosses-a-coin",
}
"""The section that explains a figure, by its scope or by how its key begins."""


def by_design(setting: Callable[[choose.Plan], Value]) -> Term:
    return t.item([setting(p) for p in _PLANS], t.signal("design"))


CASE_CONTROL = by_design(lambda p: p.case_control)
COHORT = by_design(lambda p: p.design == "cohort")
SURVEY = by_design(lambda p: p.design == "cross-sectional")


def name(measure: str) -> Term:
    return by_design(lambda p: p.name(measure).capitalize())


def label(k: int) -> Term:
    """The exposure's name, the outcome's, the rows' or the columns', in that order."""
    return t.item(t.signal("labels"), k)


def cells(stratum: Value) -> tuple[Term, Term, Term, Term]:
    """A stratum's cells. Those beyond the last are zero."""
    a, b, c, d = (t.item(t.item(t.signal("cells"), stratum), k) for k in range(4))
    return a, b, c, d


class Figure(NamedTuple):
    """An estimate, with any limits and their method."""

    value: Value
    lower: Value = math.nan
    upper: Value = math.nan
    method: Value = ""

    def carried(self, formula: Callable[[Term], Value]) -> "Figure":
        value, *ends = map(formula, (self.value, self.lower, self.upper))
        return Figure(value, t.least(*ends), t.greatest(*ends), self.method)

    def only(self, when: Value) -> "Figure":
        """Without limits, unless a condition holds."""
        return either(when, self, Figure(self.value, method=self.method))

    @property
    def defined(self) -> Term:
        return ~(t.undefined(self.value) & t.undefined(self.lower))

    def has_method(self, *methods: str) -> Term:
        return t.some(*(t.term(self.method).equals(method) for method in methods))


def chosen(choices: rules.Choices[Value]) -> Term:
    """The first option that holds."""
    (holds, option), *rest = choices
    return t.where(holds, option, chosen(rest)) if rest else t.term(option)


def either(condition: Value, first: Figure, second: Figure) -> Figure:
    parts = zip(first, second, strict=True)
    return Figure(*(x if x is y else t.where(condition, x, y) for x, y in parts))


class Test(NamedTuple):
    """A test. An exact one has no statistic, and 0 degrees of freedom."""

    key: str
    label: Value
    method: Value
    p: Value
    statistic: Value = math.nan
    df: Value = 0
    when: Value = True

    @property
    def exact(self) -> bool:
        return isinstance(self.df, int) and self.df == 0

    @property
    def rejects(self) -> Term:
        return self.when & rules.rejects(self.p, LEVEL)

    def row(self, scope: str) -> Term:
        figure = Figure(self.statistic, self.df, self.p, self.method)
        when = self.when & ~t.undefined(self.p)
        return row(TESTS, self.label, scope, self.key, figure, when, style="test")


def chi_square(key: str, words: Value, method: Value, statistic: Term) -> Test:
    return Test(key, words, method, t.chi_square_tail(statistic), statistic, 1)


def row(
    section: Value,
    words: Value,
    scope: str,
    key: str,
    figure: Figure,
    when: Value = True,
    *,
    scale: Value = 1,
    style: str = "ratio",
) -> Term:
    """One line, or 0 if it is not shown. ``style`` is ratio, amount, share, people or test."""
    topic = max((x for x in _SECTIONS if key.startswith(x)), key=len, default=scope)
    link = _SECTIONS[scope if scope in _SECTIONS and key != "stratified_exact" else topic]
    return t.where(
        when & figure.defined, [section, words, scope, key, link, style, scale, *figure], 0
    )
