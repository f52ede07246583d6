"""Data split by a third variable."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar, cast

import numpy as np

from epitools._base import checks, display
from epitools.tables._counts import Dropped, data_notes
from epitools.tables._fourfold import Table
from epitools.tables._levels import Levels, RateLevels
from epitools.tables._rates import Rates

_KINDS = (Table, Rates, Levels, RateLevels)
if TYPE_CHECKING:
    import typing_extensions

    # A bare "Strata" holds tables. The standard library has defaults only from Python 3.13.
    Kind = typing_extensions.TypeVar("Kind", Table, Rates, Levels, RateLevels, default=Table)
else:
    Kind = TypeVar("Kind", *_KINDS)


def _under_label(label: Hashable, rows: display.Grid) -> list[list[str]]:
    return [["" if k else display.label(label), *row] for k, row in enumerate(rows)]


class Matching(NamedTuple):
    """What is known of matched sets that were counted from a file.

    ``within`` names the variables that split them, whose levels come before the set in each label.
    ``design`` is the one for which they were counted. A case-control study leaves out sets with no
    case or no control, which a cohort needs, so ``as_cohort`` has them all.
    """

    within: str = ""
    design: str = "case-control"
    as_cohort: "Strata | None" = None


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Strata(display.Printable, Generic[Kind]):
    """One 2×2 table, or one `Rates`, `Levels` or `RateLevels`, for each level of a third variable.

    Iterating gives the tables, and indexing by a label gives one of them. Strata given as a list
    are labelled 1, 2, 3 and so on.

    Parameters
    ----------
    tables
        A list of tables, a dict of them by label, or one `Table` whose cells are arrays with an
        element for each stratum. The other kinds can take the place of tables.
    by
        The name of the third variable.
    dropped
        The number of rows of the original data that were left out; by default, the tables' total.
    matched
        Whether each table is a matched set. `summarize` then reports on the sets as a whole.

    Attributes
    ----------
    labels
        The strata's labels, in order.
    stacked
        One table whose cells are arrays. Any closed form gives all strata's results from it.

    Examples
    --------
    >>> s = Strata({"young": Table(15, 270, 12, 327), "old": Table(44, 6, 165, 28)}, by="Age")
    >>> s.crude
    Table(59, 276, 177, 355)
    >>> s["old"]
    Table(44, 6, 165, 28)
    """

    stacked: Kind
    labels: Sequence[Hashable]
    by: str
    dropped: int
    matched: bool
    _matching: Matching
    _counted = "people"  # what the cells count, which differs where one person is in many tables

    def __init__(
        self,
        tables: Iterable[Kind] | Mapping[Any, Kind] | Kind,
        *,
        by: str = "Stratum",
        dropped: int = 0,
        matched: bool = False,
    ) -> None:
        checks.flag("matched", matched)
        matching = Matching()
        if isinstance(tables, Strata):
            matched, matching = matched or tables.matched, tables._matching
            by, dropped = tables.by if by == "Stratum" else by, dropped or tables.dropped
            tables = dict(tables.items())
        stacked: Any
        if isinstance(tables, _KINDS) and tables._many == 1:
            stacked = tables
        elif isinstance(tables, Iterable):
            stacked = _stack(list(tables.values() if isinstance(tables, Mapping) else tables))
        else:
            raise ValueError(
                "tables must be a list or dict of tables, or a Table of one-dimensional arrays; "
                f"got {tables!r}."
            )
        labels = (
            tuple(tables) if isinstance(tables, Mapping) else range(1, len(stacked.cells[0]) + 1)
        )
        checks.whole("dropped", dropped)
        if not dropped and (stacked.dropped or not isinstance(dropped, Dropped)):
            dropped = stacked.dropped
        if matched:
            checks.instance("Each matched set", stacked, Table)
        vars(self).update(stacked=stacked, labels=labels, by=by, dropped=dropped)
        vars(self).update(matched=bool(matched), _matching=matching)

    def _labelled(
        self, labels: Sequence[Hashable], matching: Matching | None = None
    ) -> "Strata[Kind]":
        """These strata under other labels, without building a table for each."""
        strata = Strata(self.stacked, by=self.by, dropped=self.dropped, matched=self.matched)
        vars(strata).update(labels=tuple(labels), _matching=matching or Matching())
        return strata

    @property
    def crude(self) -> Kind:
        """The table that ignores the strata."""
        crude = self.stacked.with_cells(*(cell.sum(axis=0) for cell in self.stacked.cells))
        return replace(crude, dropped=self.dropped)

    def items(self) -> Iterator[tuple[Hashable, Kind]]:
        """Each label with its table."""
        return zip(self.labels, self, strict=True)

    def __len__(self) -> int:
        return len(self.labels)

    def __iter__(self) -> Iterator[Kind]:
        return (self.stacked.with_cells(*cells) for cells in zip(*self.stacked.cells, strict=True))

    def __getitem__(self, label: Hashable) -> Kind:
        if label not in self.labels:
            raise KeyError(f"No stratum is labelled {label!r}; the labels are {self.labels!r}.")
        position = self.labels.index(label)
        return self.stacked.with_cells(*(cell[position] for cell in self.stacked.cells))

    def __eq__(self, other: object) -> bool:
        return self.stacked == other.stacked if isinstance(other, Strata) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.stacked)

    def __repr__(self) -> str:
        return f"Strata({dict(self.items()) if len(self) <= SHOWN else self.stacked!r})"

    def _layout(self) -> tuple[str, display.Grid, tuple[str, ...]]:
        t = self.stacked
        grid = [[self.by, t.exposure, *self.crude._grid()[0][1:]]]
        for _, (label, table) in zip(range(SHOWN), self.items(), strict=False):
            grid += _under_label(label, table._grid()[1:-1])
        hidden = (f"The first {SHOWN} of {len(self):,} strata.",) if len(self) > SHOWN else ()
        has_time = isinstance(t, Rates | RateLevels)
        subject = t._title() if has_time else f"{t.exposure} by {t.outcome}"
        title = f"{subject}, within each level of {self.by}"
        return title, grid, hidden + data_notes(self)

    def __str__(self) -> str:
        title, grid, notes = self._layout()
        return display.text_block(f"{display.plain(title)}\n{display.text_grid(grid, 2)}", notes)

    def _repr_html_(self) -> str:
        title, grid, notes = self._layout()
        return display.html_block(display.html_grid(grid, title), notes)


SHOWN = 20
"""The most strata that are printed."""


def strata_of(s: object, *kinds: type) -> None:
    """Check that an argument named s holds strata of one of these kinds."""
    checks.instance("s", s, Strata)
    if not isinstance(held := cast(Strata, s).stacked, kinds):
        wanted = " or ".join(kind.__name__ for kind in kinds)
        raise ValueError(f"s must be strata of {wanted}; got strata of {type(held).__name__}.")


def _stack(tables: list[Any]) -> Any:
    if not tables:
        raise ValueError("tables must hold at least one Table; got none.")
    kind: Any = next((x for x in _KINDS if isinstance(tables[0], x)), Table)
    for table in tables:
        checks.instance("Each of tables", table, kind)
        if table._many:
            raise ValueError(f"Each of tables must be a single table; got arrays in {table!r}.")
    extra: dict[str, Any] = {}
    if kind is Table:
        extra["corrected"] = " and ".join(dict.fromkeys(t.corrected for t in tables if t.corrected))
    if kind in (Levels, RateLevels):
        scores = list(dict.fromkeys(tuple(t.scores.tolist()) for t in tables))
        if len(scores) > 1:
            raise ValueError(
                f"tables must all have the same levels and scores; got {scores[0]} and {scores[1]}."
            )
        extra["scores"] = scores[0]
    return kind(
        *(np.array([getattr(t, name) for t in tables], float) for name in kind._names),
        exposure=_shared_name([t.exposure for t in tables], kind.exposure),
        outcome=_shared_name([t.outcome for t in tables], kind.outcome),
        rows=_shared_levels("rows", [t.rows for t in tables], kind.rows),
        columns=_shared_levels("columns", [t.columns for t in tables], kind.columns),
        dropped=sum(t.dropped for t in tables),
        **extra,
    )


def _shared_name(names: list[str], default: str) -> str:
    given = set(names) - {default}
    return given.pop() if len(given) == 1 else default


def _shared_levels(
    name: str, levels: list[tuple[str, str]], default: tuple[str, str]
) -> tuple[str, str]:
    """Unlabelled tables take the others' labels, unless those show a table turned round."""
    found = list(dict.fromkeys(levels))
    turned = {Table.rows, Table.columns, Table.rows[::-1], Table.columns[::-1]} - {default}
    if default in found and len(found) > 1 and turned.isdisjoint(found):
        found.remove(default)
    if len(found) > 1:
        raise ValueError(
            f"tables must all have the same {name}, in the same order; got {found[0]} and "
            f"{found[1]}."
        )
    return found[0]
