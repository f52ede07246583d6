"""Which of many exposures stand out, and how many people they are judged among."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from epitools import formulas
from epitools._base.display import count
from epitools.independence import fisher_exact
from epitools.summary import _rules as rules
from epitools.summary._choose import Plan
from epitools.summary._find.attack import Line
from epitools.summary._findings import Caution
from epitools.tables import Table

_SYMPTOM = re.compile(
    r"(?<![a-z])(?:diarrh|vomit|nausea|fever|cramp|headache|chills|rash(?!er)|cough|jaundice"
    r"|(?:abdominal|stomach)[ _.]?(?:pain|ache)|symptom|hospitali[sz])",
    re.IGNORECASE,
)
_UNEVEN = 0.2
"""The gap between the shares of cases and of others left out that can earn a caution."""


class Outbreak(NamedTuple):
    """The exposures by what their ratios show, each kind in the order of its claim to attention.

    ``leading`` has one, or several that tie. ``weak`` are above 1 by the interval or by the test,
    but not by both. ``highest`` is above 1 by its estimate alone, if nothing is by more.
    """

    leading: list[Line]
    rivals: list[Line]
    weak: list[Line]
    highest: list[Line]
    protective: list[Line]
    undefined: list[Line]


def _claim(x: Line) -> tuple[float, float]:
    """The share of all cases that an exposure would account for, and then its lower limit.

    The highest ratio can belong to an item that few had, which cannot explain an outbreak.
    """
    ratio = x.ratios[-1]
    excess = 1 if math.isinf(ratio.value) else formulas.attributable_fraction(ratio.value)
    return round(exposed_share(x) * excess, 9), round(ratio.lower, 9)


def exposed_share(x: Line) -> float:
    """The share of the cases who were exposed."""
    return x.table.a / (x.table.a + x.table.c)


def totals(tables: Sequence[Table]) -> tuple[float, float] | None:
    """The numbers of cases and of non-cases, if one of these tables holds everyone."""
    t = max(tables, key=lambda x: x.total)
    cases, others = t.a + t.c, t.b + t.d
    holds_all = all(x.a + x.c <= cases and x.b + x.d <= others for x in tables)
    return (cases, others) if holds_all and not t.dropped else None


def left_out(t: Table, everyone: tuple[float, float]) -> tuple[float, float]:
    """The cases and the non-cases whom one exposure's table lacks."""
    return everyone[0] - t.a - t.c, everyone[1] - t.b - t.d


def uneven_losses(
    p: Plan, lines: Mapping[str, Line], everyone: tuple[float, float] | None
) -> Iterator[Caution]:
    """Name the exposures that lack far more of the cases than of the others, or far fewer."""
    if everyone is None or not all(everyone):
        return
    cases, others = everyone
    uneven = []
    for name, x in lines.items():
        ill, well = left_out(x.table, everyone)
        if min(ill, well) < 0 or abs(ill / cases - well / others) < _UNEVEN:
            continue
        if rules.rejects(
            fisher_exact(Table(ill, cases - ill, well, others - well)).p_value, p.level
        ):
            uneven.append(
                f"for {name}, {count(ill)} of the {count(cases)} cases and {count(well)} of the "
                f"{count(others)} {'controls' if p.case_control else 'others'}"
            )
    if uneven:
        text = "Cases were left out at a different rate from other people, which can bias a ratio"
        yield Caution(f"{text}: {'; '.join(uneven)}.", "last")


def may_be_a_symptom(x: Line) -> bool:
    """Whether an exposure is named like a symptom, or is had by cases alone."""
    return bool(_SYMPTOM.search(f"{x.table.exposure} {x.worded.exposure}")) or not x.table.b


def sorted_out(p: Plan, lines: Mapping[str, Line]) -> Outbreak:
    raised, weak, protective, undefined, above = [], [], [], [], []
    for x in lines.values():
        ratio = x.ratios[-1]
        doubted = rules.accepts(x.test.p_value, p.level)
        if math.isnan(ratio.value):
            undefined.append(x)
        elif rules.above(ratio) and not doubted:
            raised.append(x)
        elif rules.below(ratio) and not doubted:
            protective.append(x)
        elif ratio.value > 1 and (rules.above(ratio) or rules.rejects(x.test.p_value, p.level)):
            weak.append(x)
        elif ratio.value > 1 and not x.table.corrected:
            above.append(x)
    raised.sort(key=_claim, reverse=True)
    leading = [x for x in raised if _claim(x) == _claim(raised[0])]
    highest = [] if raised or weak else [x for x in above if x.rank == above[0].rank]
    return Outbreak(leading, raised[len(leading) :], weak, highest, protective[::-1], undefined)
