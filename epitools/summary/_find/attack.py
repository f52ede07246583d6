"""Many exposures against one outcome."""

import math
import shlex
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from epitools._base import display
from epitools.independence import fisher_exact
from epitools.results import HypothesisTest
from epitools.summary import _choose as choose
from epitools.summary import _phrases as words
from epitools.summary import _rules as rules
from epitools.summary._choose import Plan
from epitools.summary._find import counts, pooling, quietly, sets, verdict
from epitools.summary._find.corrected import without_limits
from epitools.summary._find.estimates import each, measured, pooled
from epitools.summary._findings import Caution, Finding, finding
from epitools.summary._labels import Labels
from epitools.tables import Strata, Table


class Line(NamedTuple):
    """One exposure: its groups' shares and counts, its crude and any adjusted ratio, its test.

    ``worded`` is the table under its labels. ``lost`` is the people in the strata that the
    adjusted ratio leaves out, and ``third`` what made the strata, unless they are matched sets.
    """

    table: Table
    worded: Table
    groups: list[Finding]
    counts: list[tuple[float, float]]
    ratios: list[Finding]
    fisher: float
    test: Finding
    varies: bool = False
    lost: str = ""
    third: str = ""

    @property
    def p_value(self) -> float:
        """The p-value to print. With nothing to compare there is none, though Fisher's is 1."""
        return math.nan if self.ratios[-1].undefined else self.test.p_value

    @property
    def rank(self) -> tuple[float, float]:
        """Infinite ratios go by their lower limits, and undefined ones come last."""
        e = self.ratios[-1]
        return (math.inf, 0) if math.isnan(e.value) else (-e.value, -e.lower)


@quietly()
def line(p: Plan, name: str, given: Table | Strata[Any], labels: Labels) -> Line:
    table = given.crude if isinstance(given, Strata) else given
    x = labels.reworded(given)
    t, key = x.crude if isinstance(x, Strata) else x, p.measures[0]
    groups = [f for f in counts.counted(p, t, "group") if f.role]
    a, b, c, d = (t.transpose() if p.case_control else t).cells
    none = HypothesisTest(math.nan, None, math.nan, "exact", "Fisher's test")
    fisher = finding("crude", "fisher_exact", fisher_exact(t) if choose.countable(t) else none)
    ratios = [measured(p, "crude", key, each(p, t, key)[0])]
    worded = replace(t, exposure=labels.variable(name))
    found = Line(table, worded, groups, [(a, a + b), (c, c + d)], ratios, fisher.p_value, fisher)
    if isinstance(x, Strata):
        found = _adjusted(p, x, found)
    if t.corrected:
        groups, ratios = ([*map(without_limits, fs)] for fs in (found.groups, found.ratios))
        test = without_limits(found.test)
        return found._replace(groups=groups, ratios=ratios, fisher=math.nan, test=test)
    return found


def _adjusted(p: Plan, x: Strata[Any], found: Line) -> Line:
    key = p.measures[0]
    third = words.third(x)
    where, sameness = f"adjusted for {third}", pooling.agreement(p, x)
    if choose.are_sets(x):
        sameness = sets.agreement(x)
        where, third = words.within_sets(x), ""
        # A set's members resemble one another, which a share's limits would not allow for.
        found = found._replace(groups=[*map(without_limits, found.groups)])
    ratios = [*found.ratios, measured(p, "adjusted", key, pooled(p, x, key), where=where)]
    varies = bool(sameness and verdict.rejects(p, sameness))
    used = pooling.selection(p, x, key)
    lost = used.lost if used.left_out else ""
    return found._replace(
        ratios=ratios, test=pooling.association(p, x)[-1], varies=varies, lost=lost, third=third
    )


def _mostly(lines: Mapping[str, Line], answer: Callable[[Line], str]) -> str:
    """The commonest answer, and the exposures that have others."""
    names: dict[str, list[str]] = {}
    for name, x in lines.items():
        names.setdefault(answer(x), []).append(name)
    usual, *others = sorted(names, key=lambda y: -len(names[y]))
    exceptions = "; ".join(f"for {display.series(names[y])}, {y}" for y in others)
    return f"{usual} ({exceptions})" if others else usual


def cautions(p: Plan, lines: Mapping[str, Line]) -> Iterator[Caution]:
    if varied := [name for name, x in lines.items() if x.varies]:
        text = f"The ratio differs between the strata for {display.series(varied)}"
        yield Caution(f"{text}, where the adjusted value is only an average.", "first")
    if changed := [name for name, x in lines.items() if x.table.corrected]:
        text = f"For {display.series(changed)} the cells are corrected values, and not real counts"
        yield Caution(f"{text}, so there are no limits and no test.", "first")
    for name, x in lines.items():
        if x.ratios[-1].undefined:
            reason = counts.why_undefined(x.worded) or "no stratum or set compares its two groups"
            yield Caution(f"There is no ratio for {name}: {reason}.")
    yield from _on_methods(p, lines)
    yield from _on_losses(lines)
    yield from verdict.design_cautions(p)


def columns_left_out(columns: Mapping[str, Sequence[str]], flags: bool) -> Iterator[Caution]:
    """The columns that were not taken for exposures. One with two levels could be the cause."""
    if unsided := {name: levels for name, levels in columns.items() if levels}:
        names = display.series([f"{name} ({x} or {y})" for name, (x, y) in unsided.items()])
        name, (level, _) = next(iter(unsided.items()))
        setting = f"exposed={{{name!r}: {level!r}}}"
        if "blank" in columns[name]:
            setting += f", unexposed={{{name!r}: ''}}"
        if flags:
            setting = shlex.join(["--exposed-in", name, level])
            if "blank" in columns[name]:
                setting += " " + shlex.join(["--unexposed-in", name, ""])
        yield Caution(
            f"Not in the table, because it is not plain which level is exposed: {names}.",
            "first",
            key="unsided",
            hint=f"To add a column, name that level, as in {setting}.",
        )
    if rest := [name for name in columns if name not in unsided]:
        yield Caution(
            f"Not taken for exposures, since they do not have two levels: {display.series(rest)}.",
            key="untaken",
        )


def _on_methods(p: Plan, lines: Mapping[str, Line]) -> Iterator[Caution]:
    if tested := {name: x for name, x in lines.items() if not x.test.undefined}:
        tests = _mostly(tested, lambda x: words.test_name(x.test.label, x.test.exact))
        yield Caution(
            f"p is from {tests}. It is not adjusted for the number of exposures. Each ratio "
            "ignores the rest of the table, so one may only reflect another."
        )
    if limited := {name: x for name, x in lines.items() if x.ratios[-1].lower >= 0}:
        methods = _mostly(limited, lambda x: f"{words.method(x.ratios[-1].method)} limits")
        text = f"The ratios have {methods}."
        if any(x.ratios[-1].where and x.ratios[-1].method == "exact" for x in limited.values()):
            text += " An adjusted odds ratio with exact limits is the conditional estimate."
        elif p.method is None:
            text += " Wald's are not used where a count is in single figures."
        yield Caution(text)
    apart = [
        name
        for name, x in limited.items()
        if rules.disagrees(x.ratios[-1], x.test.p_value, p.level)
    ]
    if apart:
        yield Caution(
            f"For {display.series(apart)}, p and the interval fall on different sides of the line, "
            "because they come from different methods. With few counts, an exact test is the safer."
        )


def _on_losses(lines: Mapping[str, Line]) -> Iterator[Caution]:
    if losses := [f"{x.lost} for {name}" for name, x in lines.items() if x.lost]:
        text = "Strata or sets that lack information are left out of the adjusted ratios"
        yield Caution(f"{text}: {'; '.join(losses)}.")
    dropped = {name: x.worded.dropped for name, x in lines.items()}
    if not any(dropped.values()):
        return
    rows = ", ".join(f"{n:,} for {name}" for name, n in dropped.items() if n)
    if len(dropped) > 1 and len(set(dropped.values())) == 1:
        rows = f"{max(dropped.values()):,} for each exposure"
    text = f"Rows left out: {rows}."
    reasons = (reason for n in dropped.values() for reason in getattr(n, "reasons", ()))
    exposures = {x.table.exposure for x in lines.values()}
    if shared := dict.fromkeys(cause for column, cause in reasons if column not in exposures):
        text += f" The causes include that {', and that '.join(shared)}."
    yield Caution(text, key="dropped")
