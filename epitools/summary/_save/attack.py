"""The document for an attack-rate table."""

import math
from collections.abc import Iterator, Mapping, Sequence

from epitools._base import display
from epitools.results import percent
from epitools.summary import _naming as naming
from epitools.summary import _phrases as words
from epitools.summary._choose import Plan
from epitools.summary._find.attack import Line
from epitools.summary._find.outbreak import left_out
from epitools.summary._findings import Caution
from epitools.summary._save import methods
from epitools.summary._save.document import (
    Block,
    Document,
    Heading,
    Paragraph,
    Picture,
    Tabular,
    notes,
    paragraphs,
)
from epitools.summary._save.picture import Key, picture
from epitools.summary._save.tables import NONE, figures, limit_heads
from epitools.summary._say import attack as say
from epitools.tables import Table
from epitools.tables._counts import Dropped, each_cause

_DRAWN = 25
"""The most exposures in the plot."""


def document(
    p: Plan,
    lines: Mapping[str, Line],
    cautions: Sequence[Caution],
    said: str,
    everyone: tuple[float, float] | None,
) -> Document:
    """``everyone`` is the numbers of cases and of non-cases, where each row read was a person."""
    first = next(iter(lines.values()))
    ratios = [x.ratios[-1] for x in lines.values()]
    how = [
        methods.design(p),
        *methods.cases(first.table),
        _analysis(first),
        *methods.pooling([f for f in ratios if f.where and not f.undefined]),
        *methods.limits(ratios, p.level),
        *methods.tests(x.test for x in lines.values()),
        methods.software(),
    ]
    blocks = [
        Heading("Results"),
        *paragraphs(said),
        _table(p, lines),
        *_picture(p, lines),
        *notes(
            [x.text for x in cautions if x.key != "dropped" and display.plain(x.text) not in said]
        ),
        Heading("Methods"),
        Paragraph(" ".join(how)),
        Heading("Rows left out"),
        *_left_out(p, lines, everyone),
    ]
    return Document(say.title(p, first.worded), [], blocks)


def _analysis(line: Line) -> str:
    ratio = line.ratios[-1]
    where = f", {ratio.where}" if ratio.where else ""
    return f"Each exposure was taken alone, and has its own {ratio.label.lower()}{where}."


def _name(label: str, t: Table) -> str:
    """An exposure, with what is compared unless that is plainly a yes with a no."""
    answers = naming.answers(t.exposure, t.rows)
    if t.rows in (Table.rows, say.ATE) or answers.get(t.rows[0]) == "yes":
        return label
    first, second = (answers.get(row, row) for row in t.rows)
    return f"{label} ({first} vs {second})"


def _table(p: Plan, lines: Mapping[str, Line]) -> Tabular:
    first = next(iter(lines.values()))
    crude, *adjusted = first.ratios
    rows = []
    for label, x in lines.items():
        row = [_name(label, x.worded)]
        for f, (yes, total) in zip(x.groups, x.counts, strict=True):
            row += [display.count(yes), display.count(total), say.share(f, yes, total)[1] or NONE]
        row += [figures(f)[0] for f in x.ratios[:-1]] + figures(x.ratios[-1])
        rows.append([*row, NONE if math.isnan(x.p_value) else words.p_value(x.p_value, p.level)])
    groups, heads = Table.rows, ["Cases", "Total", "%"]
    caption = f"{say.frequency(p).capitalize()}s (%) with and without each exposure"
    if p.case_control:
        groups, heads = ("Cases", "Controls"), ["Exposed", "Total", "%"]
        caption = "Cases and controls who had each exposure"
    elif all(x.worded.rows == say.ATE for x in lines.values()):
        groups = say.ATE
    values = ["Crude", "Adjusted"] if adjusted else ["Estimate"]
    where = f", crude and {adjusted[0].where}" if adjusted else ""
    if adjusted:
        where += ". The limits and p-values are those of the adjusted ratios."
    return Tabular(
        f"{caption}, and {crude.label.lower()}s{where}",
        ["Exposure", *heads, *heads, *values, *limit_heads(p.level), "p-value"],
        rows,
        spans=[("", 1), (groups[0], 3), (groups[1], 3), (crude.label, len(values) + 2), ("", 1)],
    )


def _picture(p: Plan, lines: Mapping[str, Line]) -> Iterator[Picture]:
    from epitools.plots import forest

    defined = {name: x.ratios[-1] for name, x in lines.items() if not x.ratios[-1].undefined}
    if not (drawn := dict([*defined.items()][:_DRAWN])):
        return
    key, first = Key(drawn), next(iter(drawn.values()))
    figure = forest({key(name): f.estimate() for name, f in drawn.items()}, xlabel=first.label)
    ratios = f"{first.label}s, {first.where}," if first.where else f"{first.label}s"
    caption = f"{ratios} and {percent(p.level)} confidence intervals, on a logarithmic scale."
    if len(defined) > _DRAWN:
        caption += f" The highest {_DRAWN} are drawn."
    each = " ".join(f"{name}: {words.estimate(f)}." for name, f in drawn.items())
    yield picture(figure, caption, f"Forest plot of the {first.label.lower()}s. {each}", key)


def _left_out(
    p: Plan, lines: Mapping[str, Line], everyone: tuple[float, float] | None
) -> Iterator[Block]:
    first = next(iter(lines.values())).table
    if not any(x.table.dropped for x in lines.values()):
        yield Paragraph(methods.left_out(first.dropped))
        return
    text = (
        "A row that lacks one exposure is left out for that exposure alone, so the totals can "
        "differ. A row with several gaps is counted under one cause only. Nothing was imputed."
    )
    heads = ["Rows left out"]
    if everyone:
        read, known = map(display.count, (first.total + first.dropped, sum(everyone)))
        how_many = "all" if known == read else known
        text = f"Of the {read} rows, {how_many} had a known outcome. {text}"
        heads += ["Cases among them", f"{'Controls' if p.case_control else 'Non-cases'} among them"]
    rows = {name: _losses(x, everyone) for name, x in lines.items() if x.table.dropped}
    if len(rows) == len(lines) > 1 and len(set(rows.values())) == 1:
        rows = {"Every exposure": next(iter(rows.values()))}
    yield Paragraph(text)
    grid = [[name, *row] for name, row in rows.items()]
    yield Tabular("Rows left out, and why", ["Exposure", *heads, "Causes"], grid, words=1)


def _losses(x: Line, everyone: tuple[float, float] | None) -> tuple[str, ...]:
    """An exposure's rows left out, any known numbers of cases and others among them, and why."""
    dropped = x.worded.dropped
    among = left_out(x.table, everyone) if everyone else ()
    causes = each_cause(dropped.reasons) if isinstance(dropped, Dropped) else "Not recorded"
    return f"{dropped:,}", *map(display.count, among), causes
