"""Step 1: from the data and the design, which measures apply and which method each gets."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from epitools._base import checks, display
from epitools._engine import mover, score
from epitools.exact import common, conditional
from epitools.results import Estimate
from epitools.summary import _rules as rules
from epitools.tables import Levels, Numeric, Pairs, RateLevels, Rates, Strata, Table

METHODS = ("wald", "score", "exact")
SETS = 10
"""So many strata do not have one case each by chance."""

_CONTROL = re.compile(r"controls?|controles?|controll[oi]|ctrl|kontrollen?|témoins?")
_CHAN_ZHANG = ("risk_ratio", "informational_odds_ratio")
_WITHOUT_EXACT = {
    "risk_difference": "score",
    "rate_difference": "score",
    "paired_risk_difference": "score",
    "paired_risk_ratio": "bonett-price",
    "population_attributable_risk": "mover",
    "population_attributable_fraction": "mover",
}
"""The measures that have just one method for small counts, and that method."""


@dataclass(frozen=True)
class Plan:
    """What a report will hold.

    ``basis`` says if the design is ``"given"``, ``"labelled"``, ``"matched"`` or ``"assumed"``;
    or ``"unneeded"``, if it is unknown and the report has only odds ratios. ``at`` has any times
    that were asked for, at which to give survival.
    """

    design: str
    basis: str
    frequency: str
    measures: tuple[str, ...]
    level: float
    per: float
    outcome: str
    method: str | None
    time: str = ""
    at: tuple[float, ...] = ()

    @property
    def case_control(self) -> bool:
        return self.design == "case-control"

    @property
    def unit(self) -> str:
        return f" per {display.count(self.per)} {self.time}".rstrip()

    def name(self, measure: str) -> str:
        """A measure, as this design calls it."""
        return measure.replace("_", " ").replace("risk", self.frequency)

    def heading(self, measure: str) -> str:
        """A measure's name and any unit, to stand above its figures."""
        name = self.name(measure).capitalize()
        return name + self.unit if measure.endswith("difference") else name


def plan(
    x: Any,
    design: str | None,
    level: float,
    per: float | None = None,
    outcome: str = "bad",
    method: str | None = None,
) -> Plan:
    """Check a report's options, and settle what they leave open. The main measure comes first."""
    checks.critical_value(level)
    checks.choice("outcome", outcome, ("bad", "good"))
    if method is not None:
        checks.choice("method", method, METHODS)
    if per is not None and not (checks.is_number(per) and 0 < per < math.inf):
        raise ValueError(f"per must be a number above 0, such as 100 or 1000; got {per!r}.")
    if design is not None:
        checks.choice("design", design, checks.DESIGNS)
    matched = are_sets(x)
    if matched and x._matching.design != "case-control":
        design = design or x._matching.design
    x = x.crude if isinstance(x, Strata) else x
    if isinstance(x, Rates | RateLevels):
        if design not in (None, "cohort"):
            raise ValueError(f"design must be 'cohort' for person-time; got {design!r}.")
        cases, total = np.sum(x.cells[::2]), np.sum(x.cells[1::2])
        per = per or (10 ** max(0, math.ceil(1 - math.log10(cases / total))) if cases else 100)
        rates = "rate_ratio", "rate_difference"
        return Plan("cohort", "given", "rate", rates, level, per, outcome, method, unit_of_time(x))
    basis = rules.first(
        [(design, "given"), (_has_controls(x), "labelled"), (matched, "matched"), (True, "assumed")]
    )
    design = design or ("cohort" if basis == "assumed" else "case-control")
    measures: tuple[str, ...] = "odds_ratio", "informational_odds_ratio"
    if isinstance(x, Pairs):
        measures = ("matched_odds_ratio",)
    elif design != "case-control":
        measures = "risk_ratio", *measures, "risk_difference"
    if isinstance(x, Levels):
        measures = tuple(key for key in measures if not key.startswith("informational"))
    frequency = "prevalence" if design == "cross-sectional" else "risk"
    return Plan(design, basis, frequency, measures, level, per or 100, outcome, method)


def unit_of_time(x: Rates | RateLevels | Strata[Any]) -> str:
    """What rates are per, as it is written after a number."""
    name = (x.stacked if isinstance(x, Strata) else x).columns[1]
    if name == Rates.columns[1]:
        return "units of time"
    return name.lower() if name == name.capitalize() else name


def _has_controls(x: Any) -> bool:
    labels = x.members if isinstance(x, Pairs) else x.columns
    words = (word for label in labels for word in re.split(r"[^\w-]+", label.casefold()))
    named = re.search(r"case.?control", getattr(x, "outcome", ""), re.IGNORECASE)
    # "Poor control" of blood pressure is an outcome, and not a group of controls.
    others = [w for w in words if w.isalpha() and not w.startswith(("cas", "fall", "fäll"))]
    return bool(named) or sum(bool(_CONTROL.fullmatch(w)) for w in others) == 1 == len(others)


def are_sets(x: Any) -> bool:
    """Whether strata are matched sets: marked as such, or many with one case in each."""
    if not (isinstance(x, Strata) and isinstance(x.stacked, Table)):
        return False
    a, _, c, _ = x.stacked.cells
    return x.matched or one_case_each(a + c)


def one_case_each(cases: Numeric) -> bool:
    """Whether many strata, with these numbers of cases, were each built around one."""
    return len(cases) >= SETS and bool(np.all(cases == 1))


def for_design(p: Plan, x: Any) -> Any:
    """The data, with any matched sets put back that only a case-control study leaves out."""
    if isinstance(x, Strata) and not p.case_control and x._matching.as_cohort is not None:
        return x._matching.as_cohort
    return x


def can_pool(p: Plan, s: Strata[Any], measure: str) -> bool:
    """Whether the adjusted measure is sound.

    The IOR compares cases with non-cases. A cohort fixes the number exposed in each stratum
    instead, which biases the pooled IOR if the strata are many and those numbers small.
    """
    if measure != "informational_odds_ratio" or p.design != "cohort" or len(s) < SETS:
        return True
    a, b, _, _ = s.stacked.cells
    return bool(len(s) <= np.median(a + b))


def smallest(x: Table | Pairs | Rates) -> Numeric:
    """The smallest count that carries information: of a cell, discordant pairs or cases."""
    if isinstance(x, Pairs):
        return np.minimum(x.first_only, x.second_only)
    return rules.smallest(x.cells, isinstance(x, Rates))


def countable(x: Table | Pairs | Rates) -> bool:
    """Whether the exact methods take these counts."""
    counts = np.array(x.cells[::2] if isinstance(x, Rates) else x.cells)
    return not (counts % 1).any() and bool(np.all(smallest(x) <= conditional.LIMIT))


def smallest_expected(x: Table | Rates) -> Numeric:
    return rules.smallest_expected(x.cells, isinstance(x, Rates))


def takes_wald(p: Plan, count: Numeric) -> Numeric:
    """Whether a smallest count gets Wald limits. Even on request, a zero cannot."""
    if p.method is None:
        return rules.negated(rules.few(count))
    return (count > 0) & (p.method == "wald")


def otherwise(p: Plan, x: Table | Pairs | Rates, measure: str) -> str:
    """The method of a measure's limits where they are not Wald's."""
    if measure == "population_attributable_fraction" and p.case_control:
        return "score"
    if measure in _WITHOUT_EXACT:
        return _WITHOUT_EXACT[measure]
    usual = "score" if isinstance(x, Table) or not countable(x) else "exact"
    method = usual if p.method in (None, "wald") else str(p.method)
    return "chan-zhang" if method == "exact" and measure in _CHAN_ZHANG else method


def for_proportions(p: Plan, mixed: bool) -> str:
    """The method of the limits of one share, given whether it has both positives and negatives."""
    return p.method if p.method == "exact" or (p.method == "wald" and mixed) else "wilson"


def sparse(strata: Table | Rates) -> bool:
    return bool(rules.sparse(np.median(smallest_expected(strata))))


def wants_exact_test(p: Plan, strata: Table | Rates, sets: bool) -> bool:
    """Whether strata are tested exactly too: on request, as sets, or with few counts in all."""
    if not (isinstance(strata, Table) and np.any(strata.cells) and countable(strata)):
        return False
    together = [cell.sum() for cell in strata.cells]
    return sets or p.method == "exact" or bool(rules.wants_exact_test(together))


def pooled(
    p: Plan, strata: Table | Rates, measure: str, wald_estimate: Estimate, sets: bool
) -> str:
    """The method of a pooled measure's limits: "wald", "score", "mover" or "exact".

    ``sets`` says whether the strata are matched sets.
    """
    e, difference = wald_estimate, measure.endswith("difference")
    usable = e.lower < e.upper and (difference or e.lower > 0)
    if p.method is None and measure != "odds_ratio":
        value = np.float64(e.value)
        own = mover.own_variance(measure, strata.cells, value, np.sum)
        if rules.uneven(own, score.stratum_variance(measure, strata.cells, value).sum()):
            return "mover"
    if difference:
        return "wald" if usable and p.method == "wald" else "score"
    effective = rules.effective_cells(measure, strata.cells, np.sum, np.max)
    wald = usable and takes_wald(p, rules.smallest(effective, isinstance(strata, Rates)))
    if measure != "odds_ratio":
        lopsided = p.method is None and rules.rests_on_few(measure, strata.cells, np.sum, np.max)
        return rules.first([(wald, "wald"), (lopsided, "mover"), (True, "score")])
    biased = sets or rules.defeats_score(sparse(strata), np.size(strata.cells[0]))
    can_count = countable(strata) and rules.smallest_margin(strata.cells).sum() <= common.LIMIT
    if can_count and (p.method == "exact" or (sets and p.method != "wald")):
        return "exact"
    choices = rules.for_odds_ratio(enough=wald, usable=usable, biased=biased, can_count=can_count)
    return rules.first(choices)
