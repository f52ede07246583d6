"""An attack-rate table in sentences: the paragraph of an outbreak report."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence

from epitools._base.display import count, plain, series
from epitools.summary import _naming as naming
from epitools.summary import _phrases as words
from epitools.summary import _rules as rules
from epitools.summary._choose import Plan
from epitools.summary._find.attack import Line
from epitools.summary._find.outbreak import Outbreak, exposed_share, may_be_a_symptom
from epitools.summary._findings import Caution
from epitools.summary._say.attack import ATE, frequency
from epitools.summary._say.sentences import Paragraphs
from epitools.tables import Table

_ILL = re.compile(r"ill|illness|sick|(?:fell|became|was) (?:ill|sick)", re.IGNORECASE)
_LISTED = 4
"""The most exposures whose ratios are given in one sentence."""


def sentences(
    p: Plan,
    lines: Mapping[str, Line],
    found: Outbreak,
    everyone: tuple[float, float] | None,
    cautions: Sequence[Caution],
    flags: bool,
) -> Paragraphs:
    """``everyone`` is the numbers of cases and of others, whatever they said, if that is known."""
    fullest = max(lines.values(), key=lambda x: x.table.total)
    t = fullest.table
    cases, others = everyone or (t.a + t.c, t.b + t.d)
    body = [_people(p, fullest, cases, others, known=everyone is not None)]
    if not (cases and others):
        lacking = "nobody to compare the cases with" if cases else "no cases"
        body.append(f"With {lacking}, the exposures cannot be judged.")
    elif not all(x.table.corrected for x in lines.values()):
        if found.leading:
            body += _leading(p, found, cases, len(lines))
        else:
            body += _nothing(found, fullest.third)
        body += _others(found)
    first = [x for x in cautions if x.said == "first" and x.key != "unsided"]
    # If no exposure stands out, the source may be any column that is not in the table.
    columns = ("unsided",) if found.leading else ("unsided", "untaken")
    last = [x for x in cautions if x.said == "last" or x.key in columns]
    before, after = ([x.worded(flags) for x in part] for part in (first, last))
    return Paragraphs("\n\n".join(plain(" ".join(x)) for x in (before, body, after) if x))


def _percent(part: float, whole: float) -> str:
    """A percentage that is 0 or 100 only if it is just that."""
    share = 100 * part / whole
    decimals = next((k for k in range(7) if 10**k * min(share, 100 - share) > 0.95), 0)
    return f"{share:.{decimals}f}%"


def _people(p: Plan, fullest: Line, cases: float, others: float, known: bool) -> str:
    t, total = fullest.worded, cases + others
    event, one = words.outcome(t), cases == 1
    named = "" if event == "the outcome" else f" ({event})"
    who = "" if known else f" with an answer for “{t.exposure}”, which has the most answers"
    if p.case_control:
        controls = f"{count(others)} {'control' if others == 1 else 'controls'}"
        opening = "There was 1 case" if one else f"There were {count(cases)} cases"
        return f"{opening}{named} and {controls}{who}."
    if not total:
        return "The tables hold nobody."
    yes = naming.answers(t.outcome, t.columns).get(t.columns[0]) == "yes"
    if _ILL.fullmatch(t.outcome if yes else t.columns[0]):
        became = "fell ill" if p.design == "cohort" else f"{'was' if one else 'were'} ill"
    else:
        became = f"{'was a case' if one else 'were cases'}{named}"
    people = f"{count(total)} {'person' if total == 1 else 'people'}"
    return (
        f"Of the {people}{who or ' with a known outcome'}, {count(cases) if cases else 'none'} "
        f"{became}, an overall {frequency(p)} of {_percent(cases, total)}."
    )


def _item(x: Line) -> str:
    t = x.worded
    return f"“{t.exposure}”" if t.rows in (Table.rows, ATE) else words.exposure(t)


def _sides(x: Line) -> tuple[str, str]:
    """The exposed and the unexposed, just after the exposure has been named."""
    t = x.worded
    if t.rows == ATE:
        return "those who ate it", "those who did not"
    answer = naming.answers(t.exposure, t.rows).get(t.rows[0])
    if t.rows == Table.rows or (answer == "yes" and not naming.is_question(t.exposure)):
        return "those exposed to it", "those not exposed"
    return words.groups(t)


def _ratio(x: Line) -> str:
    f = x.ratios[-1]
    name = f"adjusted {f.label.lower()}" if x.third else f.label.lower()
    if math.isinf(f.value):
        return f"infinite {name}, lower limit {words.numbers(f)[1]}"
    return f"{name} {words.quantity(f)}, {words.interval(f)}"


def _listed(lines: Sequence[Line]) -> str:
    items = [f"{_item(x)} ({_ratio(x)})" for x in lines[:_LISTED]]
    if more := len(lines[_LISTED:]):
        items.append(f"{more} more in the table")
    return series(items)


def _leading(p: Plan, found: Outbreak, cases: float, tested: int) -> Iterator[str]:
    first, *tied = found.leading
    if symptoms := [x for x in (*found.leading, *found.rivals) if may_be_a_symptom(x)]:
        yield (
            f"Check that {series([*map(_item, symptoms)])} came before the illness: a symptom, or "
            "a part of the case definition, would look like a source here."
        )
    if tied:
        yield (
            f"{words.capitalized(series([*map(_item, found.leading)]))} stand out equally, and "
            f"this table cannot tell them apart. These figures are for {_item(first)}."
        )
    elif found.rivals:
        yield (
            f"Of the exposures with a clearly raised {first.ratios[-1].label.lower()}, "
            f"{_item(first)} could account for the most cases."
        )
    else:
        yield f"The exposure that stands out is {_item(first)}."
    yield from _compared(p, first)
    yield _explained(first, cases)
    if not rules.rejects(first.test.p_value * tested, p.level) and first.test.p_value > 0:
        yield f"Among {tested:,} exposures, one could stand out this much by chance."
    if rivals := found.rivals:
        yield f"The ratio was also clearly raised for {_listed(rivals)}."
    if rivals or tied:
        yield (
            "An exposure can seem to be the source just because it went with another. Stratifying "
            "by each in turn can tell them apart."
        )
    if found.weak:
        yield f"There is weak evidence for {_listed(found.weak)}."
    elif tested > 1 + len(found.undefined) and not (rivals or tied):
        yield "No other exposure had a clearly raised ratio."


def _compared(p: Plan, x: Line) -> Iterator[str]:
    first, second = (
        f"{_percent(n, total)} ({count(n)} of {count(total)})" for n, total in x.counts
    )
    if p.case_control:
        yield f"It was recorded for {first} of the cases and {second} of the controls."
    else:
        exposed, unexposed = _sides(x)
        yield f"The {frequency(p)} was {first} in {exposed}, and {second} in {unexposed}."
    f = x.ratios[-1]
    subject = f"{f.where}, the {f.label.lower()}" if f.where else f"the {f.label.lower()}"
    test = "" if x.test.undefined else f"; {words.p_is(x.test.p_value, p.level)}"
    if math.isinf(f.value):
        yield words.sentence(
            f"{subject} is infinite because of a count of zero, so go by its interval "
            f"({words.interval(f)}{test})"
        )
    else:
        yield words.sentence(f"{subject} was {words.quantity(f)} ({words.interval(f)}{test})")


def _explained(x: Line, cases: float) -> str:
    exposed, answered = x.table.a, x.table.a + x.table.c
    among = f"the {count(answered)} cases" if answered != 1 else "the one case"
    if answered != cases:
        # Strata and sets also lose people whose own exposure is known.
        among += " in this comparison" if x.ratios[-1].where else " for whom it is known"
    if exposed == answered:
        every = among if answered == 1 else f"all of {among}"
        return f"No case was unexposed, so it could explain {every}."
    text = (
        f"It could explain at most {count(exposed)} of {among} ({_percent(exposed, answered)}), "
        "since the rest were not exposed."
    )
    return f"{text} Look for another source too." if exposed_share(x) < 0.5 else text


def _nothing(found: Outbreak, third: str) -> Iterator[str]:
    if third:
        yield (
            f"Adjusted for {third}, no other exposure had a clearly raised ratio. This table does "
            f"not judge {third} itself."
        )
    else:
        yield "No exposure stands out as a source: none had a clearly raised ratio."
    if found.weak:
        yield (
            f"There is weak evidence for {_listed(found.weak)}, where the interval and the test "
            "disagree."
        )
    elif found.highest:
        yield f"The highest was for {_listed(found.highest)}, which chance could explain."
    if third:
        yield "The upper limits say how large an effect each exposure could still have."
    else:
        yield (
            "That clears none of them. The study may be too small, nearly everyone may have had "
            "the source, or it may not be in the table."
        )


def _others(found: Outbreak) -> Iterator[str]:
    if found.protective:
        yield (
            f"The ratio was clearly below 1 for {_listed(found.protective)}. That need not be "
            "protection: for example, people may have had one thing in place of another."
        )
    by_all = [x for x in found.undefined if x.table.a and not x.table.c + x.table.d]
    if by_all:
        yield (
            f"Everyone who answered had {series([*map(_item, by_all)])}, so there is nobody to "
            f"compare them with, and {'it' if len(by_all) == 1 else 'they'} cannot be ruled out."
        )
    for x in by_all:
        name = x.table.exposure
        if blanks := getattr(x.table.dropped, "reasons", {}).get((name, f"{name} is missing")):
            yield (
                f"{_item(x)} has no answer in {blanks:,} {'row' if blanks == 1 else 'rows'}. If "
                "a blank means no, as in a tick box, its figures here are wrong."
            )
