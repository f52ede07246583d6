"""A report's counts and findings as tables, with a column for each figure."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from epitools._base import display
from epitools.adjustment import Adjusted
from epitools.meta import MetaAnalysis
from epitools.results import percent
from epitools.summary import _naming as naming
from epitools.summary import _phrases as words
from epitools.summary._choose import are_sets
from epitools.summary._find.curves import GROUPS
from epitools.summary._find.studies import SHOWN
from epitools.summary._findings import TESTS, Finding, Findings
from epitools.summary._labels import counts_of
from epitools.summary._save.document import Tabular
from epitools.summary._say import page
from epitools.tables import FollowUp, Levels, Pairs, Rates, Strata, Table

NONE = "–"
"""In a cell whose figure does not exist."""


def limit_heads(level: float) -> list[str]:
    return [f"Lower {percent(level)} limit", f"Upper {percent(level)} limit"]


def figures(f: Finding) -> list[str]:
    """An estimate and its two limits."""
    value, lower, upper = words.numbers(f)
    return [NONE if math.isnan(f.value) else value, lower or NONE, upper or NONE]


def counts(found: Findings, x: Any) -> Iterator[Tabular]:
    """The counts, with the variables' names at the heads of their rows and columns."""
    if isinstance(x, MetaAnalysis):
        yield _studies(x.data)
        return
    data = counts_of(x)
    t = data.stacked if isinstance(data, Strata) else data
    for caption, (heads, *rows), labels in found.counts:
        heads, spans = list(heads), []
        if are_sets(data) and heads[0]:
            spans = [("", 1), (heads[0].removesuffix(":"), len(heads) - 2), ("", 1)]
            heads[0] = "Kind of set"
        elif are_sets(data):
            heads[0] = "Where it was commoner"
        elif isinstance(t, Pairs):
            caption = f"Numbers of pairs, by {naming.quoted(t.variable)} in each member"
        else:
            heads[labels - 1], caption = t.exposure, _counted(t) + _scope(x, labels)
            if isinstance(t, Table | Levels):
                spans = [("", labels), (t.outcome, 2), ("", 1)]
        yield Tabular(caption, heads, _filled(rows), labels, spans=spans)


def _counted(t: Any) -> str:
    exposure = naming.quoted(t.exposure)
    if isinstance(t, Table | Levels):
        return f"Numbers by {exposure} and {naming.quoted(t.outcome)}"
    return f"Cases and time at risk, by {exposure}"


def _scope(x: Any, labels: int) -> str:
    """Whom a table of counts covers. One that has a row for each stratum has two labels."""
    if isinstance(x, Adjusted):
        return ", in the rows that the model used"
    if labels == 2:
        return f", in each stratum{'' if x.by == 'Stratum' else f' of “{x.by}”'}"
    return ", in all strata together" if isinstance(x, Strata) else ""


def _filled(rows: display.Grid) -> display.Grid:
    """Rows that each name their stratum, so that one can be read alone."""
    filled: list[list[str]] = []
    for first, *rest in rows:
        filled.append([first or (filled[-1][0] if filled else ""), *rest])
    return filled


def _studies(s: Strata[Any]) -> Tabular:
    t = s.stacked
    a, b, c, d = t.cells
    timed = isinstance(t, Rates)
    columns = (a, b, c, d) if timed else (a, a + b, c, c + d)
    rows = [
        [display.label(label), *map(display.count, cells)]
        for label, *cells in zip(s.labels[:SHOWN], *columns, strict=False)
    ]
    heads = [
        "Study" if s.by == "Stratum" else s.by,
        *["Cases", t.columns[1] if timed else "Total"] * 2,
    ]
    groups = [naming.named(t.exposure, row, t.rows) for row in t.rows]
    spans = [("", 1), *((x, 2) for x in (t.rows if t.rows == Table.rows else groups))]
    return Tabular(f"Cases of {words.outcome(t)} in each study", heads, rows, spans=spans)


def results(found: Findings, x: Any) -> Iterator[Tabular]:
    for caption, rows in page.sections(found).items():
        if caption == TESTS:
            yield _tests(rows, found.plan.level)
        elif rows[0].time:
            yield _estimates(
                caption, x.exposure, [_at_its_time(f, x) for f in rows], found.plan.level
            )
        else:
            yield _estimates(caption, _corner(rows, x), rows, found.plan.level)


def _at_its_time(f: Finding, x: FollowUp) -> Finding:
    """A group's survival, with the time as a figure of its own."""
    group = x.rows[GROUPS.index(f.measure.removeprefix("survival_"))]
    return f._replace(row=group, beside=(x.time, f"{f.time:,.10g}"))


def _corner(rows: Sequence[Finding], x: Any) -> str:
    """What the rows of a section are, to head the column of their names."""
    data, first = counts_of(x), rows[0]
    t = data.stacked if isinstance(data, Strata) else data
    if first.scope == "level":
        return data._matching.within
    if first.scope == "stratum":
        return "Study" if isinstance(x, MetaAnalysis) and data.by == "Stratum" else data.by
    if first.measure.startswith("exposure_proportion"):
        return t.outcome
    if first.exposure_level or first.measure.endswith(("_exposed", "_unexposed", "_total")):
        return t.exposure
    if first.measure.startswith("proportion"):
        return "Member"
    return "Analysis" if len({f.scope for f in rows}) > 1 and first.row else "Measure"


def _method(f: Finding) -> str:
    return words.capitalized(words.method(f.method))


def _under(corner: str, name: str) -> str:
    """A row's name, less the variable that heads its column, unless that would make it a total."""
    level = name.removeprefix(f"{corner}: ")
    return name if level in ("Crude", "Adjusted", "Total") else level


def _estimates(caption: str, corner: str, found: Sequence[Finding], level: float) -> Tabular:
    beside = [f.beside[0] for f in found if f.beside][:1]
    rows = []
    for f in found:
        name = _under(corner, f.row.strip() or f.label) + page.unit(f)
        value, lower, upper = figures(f)
        method = "" if upper == NONE else _method(f)
        rows.append([name, *(f.beside or ())[1:], value, lower, upper, method])
    if not any(row[-1] for row in rows):
        return Tabular(caption, [corner, *beside, "Value"], [row[:-3] for row in rows])
    heads = [corner, *beside, "Estimate", *limit_heads(level), "Method of limits"]
    return Tabular(caption, heads, rows, words=1)


def _tests(found: list[Finding], level: float) -> Tabular:
    rows = [
        [f.label, statistic or NONE, df or NONE, p, _method(f)]
        for f, (_, statistic, df, p) in zip(found, page.tests(found, level)[1:], strict=True)
    ]
    return Tabular(TESTS, ["Test", "χ²", "df", "p-value", "Method"], rows, words=1)
