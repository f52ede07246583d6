"""The outbreak investigator's table: many exposures against one outcome."""

import os
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from epitools._base import checks, display
from epitools.data._each import tabulate_each
from epitools.results import Estimate
from epitools.summary import _save
from epitools.summary._choose import Plan, for_design, plan
from epitools.summary._find import attack as find
from epitools.summary._find.outbreak import sorted_out, totals, uneven_losses
from epitools.summary._findings import Caution
from epitools.summary._labels import Labels, names_in, settled
from epitools.summary._save.attack import document
from epitools.summary._save.document import Document
from epitools.summary._say import attack as say
from epitools.summary._say import outbreak
from epitools.summary._say.page import Page
from epitools.tables import Strata, Table

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class AttackRates(display.Printable):
    """What `attack_rates` returns. It prints as a table, in a terminal and in Jupyter.

    Attributes
    ----------
    tables
        Each exposure's table by name, the highest ratio first. Strata are added together.
    ratios
        Their risk ratios or, in a case-control study, odds ratios; adjusted for any strata.
    p_values
        Fisher's p-values (``nan`` for fractional counts), or those of a test within strata.
    design, level
        The arguments of `attack_rates`, as they were settled.
    """

    tables: Mapping[str, Table]
    ratios: Mapping[str, Estimate]
    p_values: Mapping[str, float]
    design: str
    level: float
    _found: tuple[Plan, Mapping[str, find.Line]] | None = field(
        default=None, repr=False, compare=False
    )
    _flags: bool = field(default=False, repr=False, compare=False)
    _left_out: Mapping[str, Sequence[str]] = field(default_factory=dict, repr=False, compare=False)
    _labels: Labels = field(default=Labels({}, {}), repr=False, compare=False)
    _everyone: tuple[float, float] | None = field(default=None, repr=False, compare=False)

    def _lines(self) -> tuple[Plan, Mapping[str, find.Line]]:
        """The findings, of those tables that are still here if some were replaced."""
        p, known = self._found or (plan(Table(1, 1, 1, 1), self.design, self.level), {})
        kept = {name: x for name, x in known.items() if x.table is self.tables.get(name)}
        return p, {
            name: kept.get(name) or find.line(p, name, t, self._labels)
            for name, t in self.tables.items()
        }

    def _worded(self) -> tuple[Plan, Mapping[str, find.Line]]:
        """The same, by the exposures' labels."""
        p, lines = self._lines()
        return p, {x.worded.exposure: x for x in lines.values()}

    def _cautions(self) -> list[Caution]:
        p, lines = self._lines()
        # In a list, a label needs quotation marks to show where it ends.
        named = {
            name if x.worded.exposure == name else f"“{x.worded.exposure}”": x
            for name, x in lines.items()
        }
        return [
            *find.columns_left_out(self._left_out, self._flags),
            *uneven_losses(p, named, self._everyone),
            *find.cautions(p, named),
        ]

    @property
    def notes(self) -> tuple[str, ...]:
        """Anything that its reader should know, in sentences."""
        return tuple(caution.worded(self._flags) for caution in self._cautions())

    def _page(self) -> Page:
        return say.page(*self._worded(), self._cautions(), self._flags)

    def __str__(self) -> str:
        return self._page().text()

    def _repr_html_(self) -> str:
        return self._page().html()

    def _records(self) -> list[dict[str, Any]]:
        return [say.record(str(name), x) for name, x in self._lines()[1].items()]

    def _for_command_line(self) -> "AttackRates":
        """The table with notes that name flags."""
        return replace(self, _flags=True)

    def to_frame(self) -> "pd.DataFrame":
        """A pandas data frame with a row for each exposure. Proportions stay proportions."""
        import pandas as pd

        return pd.DataFrame(self._records())

    def _sentences(self, cautions: Sequence[Caution]) -> str:
        p, lines = self._worded()
        everyone = self._everyone or totals([x.table for x in lines.values()])
        return outbreak.sentences(p, lines, sorted_out(p, lines), everyone, cautions, self._flags)

    def interpret(self) -> str:
        """The paragraph of an outbreak report: who fell ill, and which exposures stand out.

        Examples
        --------
        >>> from epitools.sources.classics import oswego
        >>> print(attack_rates(oswego, design="cohort").interpret().split(". ")[1])
        The exposure that stands out is “Vanilla ice cream”
        """
        return self._sentences(self._cautions())

    def _document(self) -> Document:
        cautions = [x.for_readers() for x in self._cautions()]
        return document(*self._worded(), cautions, self._sentences(cautions), self._everyone)

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write the paragraph, the table, the plot and the methods, as `Summary.save` does."""
        _save.save(path, overwrite, self._document)

    def plot(self) -> "Figure":
        """A forest plot of the ratios."""
        from epitools.plots import forest

        ratios = {self._labels.variable(name): x for name, x in self.ratios.items()}
        return forest(ratios, xlabel=next(iter(ratios.values())).name)


def attack_rates(
    data: Any,
    exposures: Iterable[str] | str | None = None,
    outcome: str | None = None,
    *,
    design: str | None = None,
    level: float = 0.95,
    **options: Any,
) -> AttackRates:
    """The attack rates with and without each of many exposures, the highest risk ratio first.

    Parameters
    ----------
    data
        A path or a data frame, as for `tabulate`; or a dict of tables or strata by name.
    exposures, outcome
        The names of the columns, for a path or a data frame. By default the exposures are all the
        columns coded as yes or no, and a note names the others. A row is left out only for the
        exposure that it lacks.
    design
        As for `summarize`. A case-control study's table has the shares of cases and of controls
        who were exposed, and odds ratios.
    level
        As for `summarize`.
    **options
        ``method`` and ``labels``, as for `summarize`, and any other argument of `tabulate`. With
        ``by``, every ratio is adjusted. With ``set``, as in `tabulate_sets`, it is found within
        matched sets. Each applies to all the exposures, but ``exposed`` and ``unexposed`` can be
        dicts by column, as in ``exposed={"sex": "m"}``.

    Elsewhere
    ---------
    Stata: ``cs`` for each exposure.

    Examples
    --------
    >>> from epitools.sources.classics import oswego
    >>> food, ratio = next(iter(attack_rates(oswego).ratios.items()))
    >>> print(food, f"{ratio}")
    Vanilla ice cream 5.57 (95% CI 2.26 to 16.21)
    """
    method, by, labels = (options.pop(name, None) for name in ("method", "by", "labels"))
    if isinstance(data, Mapping):
        counted = _given(data)
        if exposures is not None or outcome is not None or by is not None or options:
            raise ValueError(
                "With a dict of tables there is nothing to count, so only design, level, "
                "method and labels apply."
            )
    else:
        counted = tabulate_each(data, exposures, outcome, by, **options)
    p = plan(next(iter(counted.values())), design, level, method=method)
    # A dict's keys name its exposures, whatever its tables call them.
    names = [y for x in counted.values() for y in names_in(x) if y != Table.exposure]
    chosen = settled(labels, [*counted, *names])
    unsorted = {name: find.line(p, name, for_design(p, x), chosen) for name, x in counted.items()}
    lines = dict(sorted(unsorted.items(), key=lambda item: item[1].rank))
    source = data if isinstance(data, Mapping) else counted
    return AttackRates(
        MappingProxyType({name: x.table for name, x in lines.items()}),
        MappingProxyType({name: x.ratios[-1].estimate() for name, x in lines.items()}),
        MappingProxyType({name: x.test.p_value for name, x in lines.items()}),
        p.design,
        level,
        (p, lines),
        _left_out=getattr(source, "left_out", {}),
        _labels=chosen,
        _everyone=getattr(source, "everyone", None),
    )


def _given(data: Mapping[Any, Any]) -> dict[str, Table | Strata]:
    if not data:
        raise ValueError("data must hold at least one Table; got none.")
    if len({isinstance(x, Strata) and x.by for x in data.values()}) > 1:
        raise ValueError("data must hold only tables, or only strata by the same variable.")
    crude = {name: x.crude if isinstance(x, Strata) else x for name, x in data.items()}
    for name, t in crude.items():
        checks.instance(f"data[{name!r}]", t, Table)
        if t._many:
            raise ValueError(f"data[{name!r}] must be a single table; got arrays.")
    outcomes = list(dict.fromkeys((t.outcome, t.columns) for t in crude.values()))
    if len(outcomes) > 1:
        raise ValueError(
            "The tables must have one outcome, with its levels in the same order; got "
            f"{outcomes[0]} and {outcomes[1]}."
        )
    tables = {str(name): t for name, t in data.items()}
    if len(tables) < len(data):
        raise ValueError(f"The exposures' names must differ as text; got {reprlib.repr([*data])}.")
    return tables
