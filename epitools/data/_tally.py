"""From a frame and a rule for each of its columns to an array of counts."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from epitools.data._amounts import Group, summed
from epitools.data._frame import Source
from epitools.data._levels import Coder, Coding, Column, is_missing
from epitools.data._levels.column import is_blank
from epitools.data._levels.ordered import check_strata
from epitools.data._marks import mark_totals
from epitools.data._totals import find_totals
from epitools.data._values import Unsettled, key, listing, quoted, spell, warn
from epitools.tables import Strata
from epitools.tables._counts import Dropped, dropped_notes
from epitools.tables._names import joined


@dataclass(frozen=True)
class Tally:
    """What was counted.

    ``cells`` has an axis for the strata, one for each other coded role, and one for the amounts.
    Without strata, ``by`` is None and the first axis has one element. ``totals`` has, for each role
    with a column "mark {role}" in the source, the labels there whose rows were left out.
    ``groups`` has all the rows, whether they were kept or not.
    """

    cells: Any
    codings: Mapping[str, Coding]
    labels: Sequence[Hashable]
    by: str | None
    rows: int
    dropped: Dropped
    totals: Mapping[str, list[str]]
    groups: Sequence[Group]

    def as_data(self, make: Callable[[Any], Any]) -> Any:
        """A table, rates or levels, or strata of them. ``make`` builds one from its cells."""
        if self.by is None:
            return replace(make(self.cells[0]), dropped=self.dropped)
        stacked = replace(make(self.cells), dropped=self.dropped)
        return Strata(stacked, by=self.by)._labelled(self.labels)

    def cautioned(self, cautions: Iterable[str]) -> "Tally":
        """This tally with more cautions, each of which is given as a warning too."""
        more = [*cautions]
        for text in more:
            warn(text)
        dropped = Dropped.because(self.dropped.reasons, [*self.dropped.cautions, *more])
        return replace(self, dropped=dropped)


def tally(
    source: Source,
    coders: Mapping[str, Coder],
    amounts: Sequence[str] = ("row",),
    weight: str | None = None,
) -> Tally:
    """Add up the ``amounts`` at each combination of levels, as `summed` does, without any totals.

    The roles "by_0", "by_1" and so on make the strata, and come last among the ``coders``.
    """
    roles, counted = list(coders), "row" not in amounts or weight is not None
    for role, coder in coders.items():
        if sorter := coder.sorter:
            source.thin(role, sorter)
    may_have_totals = counted and "born" not in source.names  # a total has no date of birth
    marks = mark_totals(source, amounts[-1]) if may_have_totals else []
    keys = [*roles, *(f"mark {x}" for x in marks), *(["undated"] if source.undated else [])]
    groups = list(summed(source, keys, amounts, weight))
    codings = _settle(source, coders, groups, counted)
    layers = [role for role in roles if role.startswith("by_")]
    inner = len(roles) - len(layers)
    shape = [*(len(codings[role].names) for role in roles[:inner]), len(amounts)]

    kept: list[tuple[tuple[Any, ...], Group]] = []
    left_out: defaultdict[str, Counter[Any]] = defaultdict(Counter)
    undated: Counter[tuple[str, str]] = Counter()
    for group in groups:
        places: Any = tuple(codings[role].place.get(group.values[role]) for role in roles)
        if None in places:
            role = roles[places.index(None)]
            left_out[role][group.values[role]] += group.rows
        elif group.values.get("undated"):
            undated[source.undated[group.values["undated"]]] += group.rows
        elif None in group.amounts:
            left_out[amounts[group.amounts.index(None)]][None] += group.rows
        elif weight and group.values[weight] is None:
            left_out[weight][None] += group.rows
        else:
            kept.append((places, group))
    reasons = dict(_reasons(source, left_out)) | undated
    totals = {}
    for role in marks:
        sums: defaultdict[str, Any] = defaultdict(lambda: np.zeros(shape))
        rows: Counter[str] = Counter()
        for places, group in kept:
            sums[group.values[f"mark {role}"]][places[:inner]] += group.amounts
            rows[group.values[f"mark {role}"]] += group.rows
        name = (source.names | source.others)[role]
        totals[role] = find_totals(name, sums, rows, source.missing[role])
        reasons[name, f"{name} marks a total"] = sum(rows[x] for x in totals[role])
        kept = [x for x in kept if x[1].values[f"mark {role}"] not in totals[role]]

    strata: defaultdict[tuple[int, ...], Any] = defaultdict(lambda: np.zeros(shape))
    for places, group in kept:
        strata[places[inner:]][places[:inner]] += group.amounts
    dropped = Dropped.because(reasons)
    if not strata:
        raise ValueError(f"No row is left. {dropped_notes(dropped)[0]}")
    by = joined(source.names[role] for role in layers)
    check_strata(len(strata), by)
    order = sorted(strata)
    cells = np.array([strata[stratum] for stratum in order])
    labels = [tuple(codings[r].names[k] for r, k in zip(layers, x, strict=True)) for x in order]
    return Tally(
        cells,
        codings,
        [label[0] if len(label) == 1 else label for label in labels],
        by if layers else None,
        sum(group.rows for group in groups),
        dropped,
        totals,
        groups,
    )


def _check_labels_repeat(column: Column, coding: Coding) -> None:
    """Refuse counts whose labels are written only above the rows that they belong to."""
    blanks = sum(n for x, n in column.rows.items() if is_blank(x) and x not in coding.place)
    once = all(level.rows == 1 for level in column.levels)
    if once and blanks >= len(column.levels) > 1 and None not in column.missing:
        raise ValueError(
            f"In column {column.name!r} each label comes once, among blanks, as in a pivot table. "
            f"Repeat the labels in every row; or if the blanks are unknown, say so with "
            f"missing={{{column.name!r}: ['']}}."
        )


def _settle(
    source: Source, coders: Mapping[str, Coder], groups: list[Group], counted: bool
) -> dict[str, Coding]:
    """Each column's coding, or one error for all the columns that have none."""
    codings, problems = {}, []
    for role, coder in coders.items():
        rows: Counter[Any] = Counter()
        filled: Counter[Any] = Counter()  # the rows that have something to add
        for group in groups:
            rows[group.values[role]] += group.rows
            filled[group.values[role]] += 0 if None in group.amounts else group.rows
        try:
            codings[role] = coder(column := source.column(role, rows, counted))
            if counted:
                _check_labels_repeat(replace(column, rows=+filled), codings[role])
        except ValueError as error:
            problems.append(str(error))
    if problems:
        raise Unsettled(problems)
    return codings


def _reasons(
    source: Source, left_out: Mapping[str, Counter[Any]]
) -> Iterator[tuple[tuple[str, str], int]]:
    """The rows left out for each column and cause. A row comes under the first that applies."""
    for role, name in source.names.items():
        rows = left_out.get(role, Counter())
        blank = [x for x in rows if key(x) is None]
        coded = [x for x in rows if key(x) is not None and is_missing(x, source.missing[role])]
        other = [x for x in rows if not is_missing(x, source.missing[role])]
        yield (name, f"{name} is missing"), sum(rows[x] for x in blank)
        for values, cause in ((coded, "listed as missing"), (other, "not among the levels chosen")):
            shown = {key(x): quoted(x) for x in sorted(values, key=lambda x: (-rows[x], spell(x)))}
            words = listing(shown.values(), len(shown), 5)
            yield (name, f"{name} is {cause} ({words})"), sum(rows[x] for x in values)
