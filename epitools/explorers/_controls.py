"""What a reader can set, and the passage between those settings and the library's data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from epitools._base import checks
from epitools.explorers._terms import Term, Value, signal, text
from epitools.tables import Levels, Pairs, Rates, Strata, Table

State: TypeAlias = Mapping[str, Any]
"""A value for each control and each label, by name."""

MOST_STRATA = 8
_LEVEL_NAMES = ("cases", "others", "score")


@dataclass(frozen=True)
class Control:
    """A number box with a slider.

    Without ``high`` it is a count, and its slider's range follows the data. A ``partner`` is a
    control whose value and this one's always add up to ``high``; both are then whole numbers.
    The ``label`` must make sense by itself; a ``short`` one can lean on its group's caption.
    A ``whole`` control refuses fractions, and a ``log`` one has a logarithmic slider. Moving
    one that ``clears`` throws away the `Draws` made so far. One that is ``kept`` stays as the
    reader set it when an example is loaded. A count of ``people`` takes "1,200" for 1200 without
    asking. A rate says how much time it is ``per``.
    """

    name: str
    label: Value
    low: float = 0
    high: float | None = None
    step: float = 1
    unit: str = ""
    partner: str = ""
    short: Value = ""
    whole: bool = False
    log: bool = False
    options: Sequence[str] = ()
    clears: bool = False
    kept: bool = False
    people: bool = False
    per: float | None = None

    @property
    def value(self) -> Term:
        return signal(self.name)

    @property
    def out_of(self) -> float | None:
        """What it is a share of, if it is one. Then it takes "7.5%", "1 in 7" and "9 per 1000"."""
        if self.unit == "%":
            return 100
        is_proportion = not self.whole and self.high is not None and self.high <= 1
        return 1 if is_proportion else self.per

    @property
    def wanted(self) -> str:
        """What it accepts, in words."""
        kind = "whole number" if self.partner or self.whole else "number"
        if self.high is not None:
            return f"a {kind} from {self.low:,.10g} to {self.high:,.10g}"
        return f"a {kind}" if self.low < 0 else f"a {kind}, {self.low:g} or more"

    def checked(self, values: State) -> float:
        """Its own entry among these, which must be one that a reader could have typed."""
        x, high = values[self.name], checks.LARGEST_COUNT if self.high is None else self.high
        whole = self.whole or self.partner
        if not (checks.is_number(x) and self.low <= x <= high) or (whole and x % 1):
            raise ValueError(f"The explorer's {self.name} must be {self.wanted}; got {x!r}.")
        if self.partner and x + values[self.partner] != high:
            raise ValueError(
                f"The explorer's {self.name} and {self.partner} must add up to {high:g}. "
                "For groups of other sizes, make a new explorer."
            )
        return float(x) if x % 1 else int(x)


def choice(name: str, label: Value, options: Sequence[str], *, kept: bool = False) -> Control:
    """A row of buttons, of which one is chosen. Its value is that one's position, from 0."""
    return Control(name, label, 0, len(options) - 1, whole=True, options=options, kept=kept)


@dataclass(frozen=True)
class Grid:
    """Cells, in reading order, laid out as a labelled table. A cell that is a term is read-only.

    Each row has a total if ``across``. The first ``summed`` columns have one; by default, all.
    """

    caption: Value
    rows: Sequence[Value]
    columns: Sequence[Value]
    entries: Sequence[Control | Term]
    coloured: bool = True
    across: bool = True
    summed: int | None = None

    @property
    def controls(self) -> list[Control]:
        return [x for x in self.entries if isinstance(x, Control)]

    @property
    def cells(self) -> tuple[Term, ...]:
        return tuple(x.value if isinstance(x, Control) else x for x in self.entries)

    @property
    def lines(self) -> list[tuple[Term, ...]]:
        """The cells of each row."""
        width = len(self.columns)
        return [self.cells[k : k + width] for k in range(0, len(self.entries), width)]

    @property
    def row_totals(self) -> list[Term]:
        return [sum(line[1:], line[0]) for line in self.lines] if self.across else []

    @property
    def column_totals(self) -> list[Term]:
        """With the grand total last, if the rows have totals."""
        columns = [*zip(*self.lines, strict=True)][: self.summed]
        if columns and self.across:
            columns.append(tuple(self.row_totals))
        return [sum(column[1:], column[0]) for column in columns]


@dataclass(frozen=True)
class Group:
    """Controls that are not the cells of a table."""

    caption: Value
    entries: Sequence[Control]


@dataclass(frozen=True)
class Draws:
    """Buttons that draw studies at random. They set how many are ``drawn``, and their ``seed``."""

    most: int

    @property
    def entries(self) -> list[Control]:
        limits = {"drawn": self.most, "seed": 10**9}
        return [Control(name, name, high=high, whole=True) for name, high in limits.items()]


ROWS, COLUMNS = (signal("row0"), signal("row1")), (signal("column0"), signal("column1"))


def grid(caption: Value = None, stratum: int | None = None, *, coloured: bool = True) -> Grid:
    """The controls for a table's counts, or for one stratum's."""
    suffix, prefix = ("", "") if stratum is None else (stratum, text(stratum_label(stratum), ": "))
    labels = [text(prefix, row, " / ", column) for row in ROWS for column in COLUMNS]
    named = zip("abcd", labels, strict=True)
    entries = [Control(f"{x}{suffix}", label, people=True) for x, label in named]
    return Grid(signal("caption") if caption is None else caption, ROWS, COLUMNS, entries, coloured)


def stratum_label(stratum: int) -> Term:
    return signal(f"stratum{stratum}")


def strata_grids(s: Strata) -> list[Grid]:
    one = rates_grid if isinstance(s.stacked, Rates) else grid
    return [one(text(signal("by"), ": ", stratum_label(k)), k) for k in range(len(s))]


def rates_grid(caption: Value = None, stratum: int | None = None) -> Grid:
    """The controls for `Rates`, or one stratum of them: a and c are cases, b and d are times."""
    table = grid(caption, stratum)
    entries = [replace(x, people=x.name[0] in "ac") for x in table.controls]
    return replace(table, entries=entries, across=False)


def levels_grid(size: int, *, scores: bool = False) -> Grid:
    """The controls for `Levels`: ``cases0``, ``others0``, perhaps ``score0``, and so on."""
    rows, entries = [signal(f"row{k}") for k in range(size)], []
    for k, row in enumerate(rows):
        entries += [
            Control(f"{x}{k}", text(row, " / ", column), people=True)
            for x, column in zip(("cases", "others"), COLUMNS, strict=True)
        ]
        if scores:
            entries.append(Control(f"score{k}", text(row, " / Score"), -checks.LARGEST_COUNT))
    columns = [*COLUMNS, "Score"] if scores else [*COLUMNS]
    return Grid(signal("caption"), rows, columns, entries, across=not scores, summed=2)


def check(name: str, data: Any, kind: type, of: type = Table) -> None:
    """Refuse what an explorer has no controls for. Strata must hold data of the kind ``of``."""
    checks.instance(name, data, kind)
    if isinstance(data, Strata):
        if not isinstance(data.stacked, of):
            held = type(data.stacked).__name__
            raise ValueError(f"{name} must be strata of {of.__name__}; got strata of {held}.")
        if not 2 <= len(data) <= MOST_STRATA:
            raise ValueError(f"{name} must have from 2 to {MOST_STRATA} strata; got {len(data):,}.")
    elif data._many:
        raise ValueError(f"{name} must hold one study's counts; got arrays of them.")
    elif isinstance(data, Levels) and len(data.rows) > MOST_STRATA:
        raise ValueError(f"{name} must have from 2 to {MOST_STRATA} levels; got {len(data.rows)}.")


def state(data: Table | Pairs | Rates | Levels | Strata | None) -> dict[str, Any]:
    """The counts and labels of some data, as settings."""
    if data is None:
        return {}
    if isinstance(data, Strata):
        settings = _labels(data.stacked) | {"by": str(data.by)}
        for k, (label, table) in enumerate(data.items()):
            settings |= {f"stratum{k}": str(label)} | _counts(table, str(k))
        return settings
    return _labels(data) | _counts(data)


def _counts(data: Table | Pairs | Rates | Levels, suffix: str = "") -> dict[str, Any]:
    if isinstance(data, Levels):
        columns = zip(_LEVEL_NAMES, (*data.cells, data.scores), strict=True)
        return {f"{name}{k}": x for name, xs in columns for k, x in enumerate(xs.tolist())}
    return {x + suffix: getattr(data, name) for x, name in zip("abcd", data._names, strict=True)}


def _labels(data: Table | Pairs | Rates | Levels) -> dict[str, Any]:
    if isinstance(data, Pairs):
        caption, rows, columns = data._headings()
    else:
        caption, rows, columns = f"{data.exposure} × {data.outcome}", data.rows, data.columns
    labels = {f"row{k}": row for k, row in enumerate(rows)}
    return labels | {"column0": columns[0], "column1": columns[1], "caption": caption}


def restored(model: Any, values: State) -> Any:
    """Data with the labels of ``model`` and the counts in ``values``; with no model, the values."""
    if model is None:
        return dict(values)
    if isinstance(model, Strata):
        tables = {
            label: table.with_cells(*(values[f"{x}{k}"] for x in "abcd"))
            for k, (label, table) in enumerate(model.items())
        }
        data: Any = Strata(tables, by=model.by)
    elif isinstance(model, Levels):
        *counts, scores = (
            [values[f"{x}{k}"] for k in range(len(model.rows))] for x in _LEVEL_NAMES
        )
        data = replace(model.with_cells(*counts), scores=scores)
    else:
        data = model.with_cells(*(values[x] for x in "abcd"))
    return model if data == model else data
