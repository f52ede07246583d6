"""The document for any one study, model or meta-analysis."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from epitools._base import display
from epitools.adjustment import Adjusted
from epitools.meta import MetaAnalysis
from epitools.results import percent
from epitools.summary import _phrases as words
from epitools.summary._find import curves
from epitools.summary._find.studies import SHOWN
from epitools.summary._findings import Finding, Findings
from epitools.summary._labels import counts_of, with_studies
from epitools.summary._save import methods, tables
from epitools.summary._save.document import (
    Document,
    Heading,
    Paragraph,
    Picture,
    notes,
    paragraphs,
)
from epitools.summary._save.picture import Key, picture
from epitools.summary._say import page, plot, sentences
from epitools.tables import FollowUp, Pairs, Strata, Table
from epitools.tables._counts import dropped_notes
from epitools.tables._names import columns_of, event_of


def document(found: Findings, x: Any, original: Any) -> Document:
    """``x`` is the data as the report words them, and ``original`` as they were given."""
    dropped = counts_of(x).dropped
    # Advice on arguments is for the analyst, and the rows left out have a section of their own.
    kept = [y.for_readers() for y in found.cautions if y.text not in dropped_notes(dropped)]
    found = replace(found, cautions=kept)
    said = sentences.sentences(found, flags=False)
    unsaid = [y.text for y in kept if y.said != "page" and display.plain(y.text) not in said]
    shown = [f for f in found.rows if f.section or f.measure == "small_studies"]
    how = [
        methods.design(found.plan),
        *methods.coding(original),
        *methods.analysis(found, x),
        *methods.limits(shown, found.plan.level),
        *methods.tests(shown),
        methods.software(with_statsmodels=isinstance(x, Adjusted)),
    ]
    blocks = [
        Heading("Results"),
        *paragraphs(said),
        *tables.counts(found, x),
        *tables.results(found, x),
        *_picture(found, x),
        *notes([*dict.fromkeys(unsaid)]),
        Heading("Methods"),
        Paragraph(" ".join(how)),
        Heading("Rows left out"),
        Paragraph(methods.left_out(dropped)),
    ]
    return Document(page.title(found), [*_variables(x)], blocks)


def _variables(x: Any) -> Iterator[str]:
    x = counts_of(x)
    t = x.stacked if isinstance(x, Strata) else x
    if isinstance(t, Pairs):
        if t.variable not in (Table.exposure, Table.outcome):
            yield f"Compared within pairs: {t.variable}"
        return
    if t.exposure != Table.exposure:
        yield f"Exposure: {t.exposure}"
    if t.outcome != Table.outcome:
        yield f"Outcome: {columns_of(t.outcome)[0] if event_of(t.outcome) else t.outcome}"


def _picture(found: Findings, x: Any) -> Iterator[Picture]:
    """The plot, unless it would be empty, or have too many studies to be read."""
    key, level = Key(), percent(found.plan.level)
    if isinstance(x, FollowUp):
        figure = plot.plot(found, x._with(rows=tuple(map(key, _groups(x))), time=key(x.time)))
        caption = (
            f"Kaplan–Meier curves{', not adjusted' if x.labels else ''}, with {level} confidence "
            "bands and the numbers at risk."
        )
        alt = f"Kaplan–Meier curves of the two groups. {_described(found.of('main'))}"
        yield picture(figure, caption, alt, key)
    elif isinstance(x, MetaAnalysis):
        if len(x.data) <= SHOWN:
            s = x.data._labelled([key(name) for name in _study_names(x.data)])
            figure = plot.plot(found, with_studies(x, s))
            pooled = [f for f in found.rows if f.scope in ("common", "random")]
            caption = f"Each study and the pooled values, with {level} intervals."
            alt = f"Forest plot of {len(s):,} studies. {_described(pooled)}"
            yield picture(figure, caption, alt, key)
    elif drawn := [f for part in plot.drawn(found) for f in part if not f.undefined]:
        figure = plot.ratios(found, key)
        caption = f"The ratios and any {level} confidence intervals, on a logarithmic scale."
        yield picture(figure, caption, f"Forest plot. {_described(drawn)}", key)


def _groups(f: FollowUp) -> list[str]:
    return [curves.name(f, row) for row in f.rows]


def _study_names(s: Strata[Any]) -> list[str]:
    return [row for row, _ in words.strata(s.by, s.labels)]


def _described(drawn: list[Finding]) -> str:
    return " ".join(
        f"{f'{f.row}, {f.label.lower()}' if f.row else f.label}: {words.estimate(f)}."
        for f in drawn
    )
