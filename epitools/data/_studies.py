"""Strata from a file that has a row for each study, with its four counts side by side."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from epitools._base.display import label
from epitools.data._amounts import _read
from epitools.data._files import Request
from epitools.data._frame import Source, values_of
from epitools.data._levels.codes import as_missing
from epitools.data._tabulate import layers_of
from epitools.data._tally import Tally, tally
from epitools.data._totals import sums_of_neighbours
from epitools.data._values import key, quoted
from epitools.data._words import names_everyone_in_a_group
from epitools.tables import Strata, Table


def tabulate_studies(
    data: Any,
    columns: Sequence[str],
    by: Sequence[str],
    *,
    totals: bool,
    exposure: str,
    outcome: str,
    missing: object = (),
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Strata:
    """One table for each row. ``exposure`` and ``outcome`` are only labels.

    ``columns`` hold a, b, c and d or, with ``totals``, a, a + b, c and c + d.
    """
    for cases, others in (columns[:2], columns[2:]):
        if not totals and names_everyone_in_a_group(others, cases):
            raise ValueError(
                f"The second and fourth columns must hold the non-cases, and {quoted(others)} "
                "sounds like everyone. For cases and totals, use --arms."
            )
    layers = layers_of(by, None)
    counts = {f"count {k}": name for k, name in enumerate(columns)}
    roles = {role: name for role, (name, _) in layers.items()} | counts
    source = Source(data, roles, Request(sheet, encoding, decimal, others=True), missing)
    _check_codes(source, [*counts])
    found = tally(source, {role: rule for role, (_, rule) in layers.items()}, [*counts])
    if (rows := found.rows - found.dropped) > len(found.labels):
        raise ValueError(
            f"The {rows} rows have only {len(found.labels)} different names in {found.by!r}, so "
            "some would be merged. Add a column that tells them apart to by=..."
        )
    _check_no_subtotals(source, found, [*counts])
    a, b, c, d = found.cells.T
    if totals:
        b, d = b - a, d - c
        if len(wrong := np.flatnonzero((b < 0) | (d < 0))):
            study = quoted(label(found.labels[wrong[0]]))
            raise ValueError(f"In {study}, a group has more cases than its total.")
    table = Table(a, b, c, d, exposure=exposure, outcome=outcome)
    return Strata(table, by=found.by or "", dropped=found.dropped)._labelled(found.labels)


def _check_codes(source: Source, counts: Sequence[str]) -> None:
    """Refuse a count that is among the codes listed for all columns, which do not reach it."""
    for role in counts if source.shared else ():
        for code in (source.shared - source.missing[role]) & {*map(key, source.column(role).rows)}:
            name = source.names[role]
            raise ValueError(
                f"missing=... lists {quoted(code)}, which in column {name!r} could be a real "
                "count. In its place, say which columns it is a code in, as in "
                f"{as_missing(name, [code], source.missing[role])}."
            )


def _check_no_subtotals(source: Source, found: Tally, counts: Sequence[str]) -> None:
    """Refuse a study that is the sum of its neighbours, including any that were left out."""
    layers = [*found.codings]
    if source.without_codes.intersection(layers):
        return
    cells = {x.name: values_of(x) for x in source.frame.collect().iter_columns()}
    read = {role: _read(source, role, dict(source.column(role).rows)) for role in counts}
    numbers = np.array([[read[role].get(x, np.nan) for x in cells[role]] for role in counts]).T
    used = ~np.isnan(numbers).any(axis=1)
    for role, coding in found.codings.items():
        used &= [x in coding.place for x in cells[role]]
    for role, words in found.totals.items():
        used &= [x not in words for x in cells[f"mark {role}"]]
    if rows := [k for k in sums_of_neighbours(np.nan_to_num(numbers)) if used[k]]:
        role = max(layers, key=lambda x: len(set(cells[x])))
        name, labels = source.names[role], [*dict.fromkeys(cells[role][k] for k in rows)]
        raise ValueError(
            f"The counts of {quoted(labels[0])} in column {name!r} add up the rows next to it, so "
            "people may be counted more than once. If such rows are totals, list them in "
            f"{as_missing(name, labels, source.missing[role])}; if not, say so with "
            f"missing={{{name!r}: []}}."
        )
