"""Matched pairs and matched sets."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import Any

import numpy as np

from epitools._base import checks
from epitools.data._files import Request
from epitools.data._frame import Source, folded, is_text
from epitools.data._frequencies import check_rows_are_people, frequencies
from epitools.data._levels import Coder, Coding, Column, Sides
from epitools.data._levels.column import Fixed
from epitools.data._levels.ordered import in_natural_order
from epitools.data._tabulate import count_roles, layers_of
from epitools.data._tally import tally
from epitools.data._values import ABSENT, quoted, spell, warn
from epitools.tables import Pairs, Strata, Table
from epitools.tables._counts import Dropped
from epitools.tables._names import Name, joined
from epitools.tables._strata import Matching


def tabulate_pairs(
    data: Any,
    exposure: str | None = None,
    outcome: str | None = None,
    pair: str = "pair",
    *,
    first: str | None = None,
    second: str | None = None,
    count: str | bool | None = None,
    exposed: object = None,
    unexposed: object = None,
    case: object = None,
    non_case: object = None,
    missing: object = (),
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Pairs:
    """Count matched pairs from data with a row for each person, or a row for each pair.

    Parameters
    ----------
    data
        A path or a data frame, as in `tabulate`. The rows may be in any order.
    exposure
        The column that is compared within pairs. In a matched trial, this is the response.
    outcome
        The column that tells a pair's members apart: the case from the control, or treatment A
        from treatment B. A pair with two members of one kind is refused.
    pair
        The column that identifies the pairs.
    first, second
        In place of those three, where a row is a pair: the columns for its two members, such as
        the case's exposure and the control's. ``exposed`` and ``unexposed`` apply to both.
    count
        With ``first`` and ``second``, a column that says how many pairs each row stands for.
    exposed, unexposed, case, non_case, missing, sheet, encoding, decimal
        As in `tabulate`. A list of ``missing`` codes does not apply to ``pair``.

    Returns
    -------
    Pairs
        The case is the first member. ``.dropped`` is the number of rows left out, which includes
        everyone whose partner is absent or was left out.

    Examples
    --------
    >>> import pandas as pd
    >>> people = pd.DataFrame({
    ...     "pair": [1, 1, 2, 2, 3],
    ...     "status": ["case", "control", "control", "case", "case"],
    ...     "smoker": ["yes", "no", "yes", "yes", "no"],
    ... })
    >>> pairs = tabulate_pairs(people, "smoker", "status", pair="pair")
    >>> pairs, pairs.dropped
    (Pairs(1, 1, 0, 0), 1)
    >>> tabulate_pairs(pd.DataFrame({"a": [1, 1, 0], "b": [0, 0, 0]}), first="a", second="b")
    Pairs(0, 2, 0, 1)
    """
    import narwhals as nw

    levels = exposed, unexposed, case, non_case
    request = Request(sheet, encoding, decimal, levels=levels, others=bool(count))
    rule = Sides(exposed=exposed, unexposed=unexposed)
    if first is not None or second is not None:
        if any(x is None for x in (first, second)) or any(
            x is not None for x in (exposure, outcome, case, non_case)
        ):
            raise ValueError(
                "Where a row is a pair, give both first=... and second=..., and no exposure or "
                "outcome column. Name their positive level with exposed=..."
            )
        return _from_wide(data, {"first": first, "second": second}, count, rule, request, missing)
    if exposure is None or outcome is None or count:
        raise ValueError(
            "Name exposure, outcome and pair=... where a row is a person; or first=..., second=... "
            "and any count=... where a row is a pair."
        )
    source = Source(
        data, {"exposure": exposure, "outcome": outcome, "pair": pair}, request, missing
    )
    sets = _Sets(source, "pair", rule, Sides(case=case, non_case=non_case))
    kinds = sets.frame.group_by(*_SUMS).agg(nw.len()).collect().rows()
    cells, identified = [0] * 4, 0
    for a, b, c, d, firsts, seconds, n in (map(int, kind) for kind in kinds):
        if max(firsts, seconds) > 1:
            raise _not_a_pair(sets)
        identified += n * (a + b + c + d)
        if a + c == b + d == 1:
            cells[2 * c + d] += n
    return Pairs(
        *cells,
        dropped=sets.dropped(identified, 2 * sum(cells), "the pair's other member is lacking"),
        members=sets.members.names,
        variable=source.names["exposure"],
        levels=sets.levels.names,
        _role=source.names["outcome"],
    )


def tabulate_sets(
    data: Any,
    exposure: str,
    outcome: str,
    set: str = "set",
    *,
    design: str = "case-control",
    by: str | Sequence[str] | None = None,
    cut: Sequence[float] | Mapping[str, Sequence[float]] | None = None,
    exposed: object = None,
    unexposed: object = None,
    case: object = None,
    non_case: object = None,
    missing: object = (),
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Strata:
    """Count matched sets of any sizes, with a row for each person, into a table for each set.

    Parameters
    ----------
    set
        The column that identifies the sets. A list of ``missing`` codes does not apply to it.
    design
        ``"case-control"``, ``"cohort"`` or ``"cross-sectional"``. In the first, a set with no case
        or no control is incomplete, and is left out. The others keep it, as their risks need it.
        A report that is given one of those designs takes it back in.
    by
        One or more columns within whose levels the sets are compared. A report then gives the odds
        ratio in each level too. If a set's members differ in level, the set is split, and each
        member is compared only with those of the same level.
    data, exposure, outcome, exposed, unexposed, case, non_case, cut, missing
        As in `tabulate`.
    sheet, encoding, decimal
        As in `read_data`.

    Returns
    -------
    Strata
        Marked as ``matched``, and ready for `summarize` and `conditional_odds_ratio`. A set that
        loses one of its controls keeps the others. With ``by``, a label is the levels followed by
        the set.

    Examples
    --------
    >>> import pandas as pd
    >>> people = pd.DataFrame(
    ...     {"set": [1, 1, 1, 2, 2], "case": [1, 0, 0, 0, 1], "oestrogen": [1, 1, 0, 0, 0]}
    ... )
    >>> tabulate_sets(people, "oestrogen", "case", "set")
    Strata({1: Table(1, 1, 0, 1), 2: Table(0, 0, 1, 1)})
    """
    checks.choice("design", design, checks.DESIGNS)
    layers = layers_of(by, cut)
    source = Source(
        data,
        {"exposure": exposure, "outcome": outcome, "set": set}
        | {role: name for role, (name, _) in layers.items()},
        Request(
            sheet, encoding, decimal, levels=(exposed, unexposed, case, non_case), others=False
        ),
        missing,
    )
    rules = Sides(exposed=exposed, unexposed=unexposed), Sides(case=case, non_case=non_case)
    sets = _Sets(source, "set", *rules, {role: rule for role, (_, rule) in layers.items()})
    labels, cells = sets.counted()
    within = joined(source.names[role] for role in layers)
    cause = "the set has no case or no control" + (f" of the same {within}" if layers else "")

    def strata(kept: Any, matching: Matching) -> Strata:
        dropped = sets.dropped(int(cells.sum()), int(cells[:, kept].sum()), cause)
        stacked = Table(
            *cells[:, kept],
            exposure=source.names["exposure"],
            outcome=source.names["outcome"],
            rows=sets.levels.names,
            columns=sets.members.names,
        )
        names = joined(source.names[role] for role in (*layers, "set"))
        s = Strata(stacked, by=names, dropped=dropped, matched=True)
        return s._labelled([labels[k] for k in np.flatnonzero(kept)], matching)

    a, b, c, d = cells
    everyone = strata(a + b + c + d > 0, Matching(within, design))
    if design != "case-control":
        return everyone
    return strata((a + c > 0) & (b + d > 0), Matching(within, design, everyone))


_SUMS = ("a", "b", "c", "d", "firsts", "seconds")


class _Sets:
    """A lazy ``frame`` with each set's "id", layers, four cells and members of each kind."""

    def __init__(
        self,
        source: Source,
        role: str,
        exposure: Sides,
        outcome: Sides,
        layers: Mapping[str, Coder] = MappingProxyType({}),
    ) -> None:
        import narwhals as nw

        self.source, self.role = source, role
        self._found = tally(source, {"exposure": exposure, "outcome": outcome, **layers})
        if name := frequencies(source, self._found.rows):
            warn(
                f"Column {name!r} looks like a frequency, but each row is counted as one person. "
                "If it is one, give each person a row; if not, rename it."
            )
        self.levels, self.members = (self._found.codings[x] for x in ("exposure", "outcome"))
        self._layers = {layer: self._found.codings[layer] for layer in layers}
        rows = _on_each_side(source, "exposure", self.levels)
        columns = _on_each_side(source, "outcome", self.members)
        flags = dict(zip(_SUMS, [*(x & y for x in rows for y in columns), *columns], strict=True))
        self.people = _identified(source, role)
        marks = {name: x.cast(nw.Int64) for name, x in flags.items()}
        self.frame = (
            self.people.select("id", *layers, **marks)
            .group_by("id", *layers)
            .agg(nw.col(*flags).sum())
        )

    def counted(self) -> tuple[list[Hashable], Any]:
        """The sets' labels in order, and their cells. A set is split by any layers' levels."""
        found = self.frame.collect()
        spelt = dict(self.people.select("id", "set").unique().collect().rows())
        ids = list(dict.fromkeys(found["id"].to_list()))
        order, names = in_natural_order([spelt[x] for x in ids])
        rank = {ids[k]: place for place, k in enumerate(order)}
        codings = self._layers.values()
        parts: defaultdict[tuple[Any, ...], Any] = defaultdict(lambda: np.zeros(4))
        for name, a, b, c, d, *values in found.select("id", *"abcd", *self._layers).rows():
            places: list[Any] = [
                coding.place.get(x) for coding, x in zip(codings, values, strict=True)
            ]
            if None not in places:
                parts[*places, rank[name]] += np.array([a, b, c, d], float)
        labels: list[Hashable] = []
        for *layers, k in sorted(parts):
            levels = [coding.names[place] for coding, place in zip(codings, layers, strict=True)]
            labels.append((*levels, names[k]) if levels else names[k])
        return labels, np.array([parts[key] for key in sorted(parts)]).reshape(-1, 4).T

    def dropped(self, identified: int, used: int, cause: str) -> Dropped:
        """The rows left out, given how many of the usable ones have a set and a complete set."""
        name, found = self.source.names[self.role], self._found
        if not used:
            first, second = map(quoted, self.members.names)
            raise ValueError(
                f"No value of column {name!r} has a complete {self.role}: a row of {first} and a "
                f"row of {second}."
            )
        nameless = found.rows - found.dropped - identified
        more = {(name, f"{name} is missing"): nameless, (name, cause): identified - used}
        return Dropped.because(found.dropped.reasons | more)


def _on_each_side(source: Source, role: str, sides: Coding) -> list[Any]:
    """Expressions for whether a row is positive, and for whether it is negative."""
    import narwhals as nw

    column = nw.col(role)
    empty = column.is_null()
    if source.dtype(role).is_float():
        empty |= column.is_nan()
    tests = []
    for k in (0, 1):
        values = [x for x, side in sides.place.items() if side == k and x is not None]
        test = ~empty & (column.is_in(values) if values else empty)
        tests.append(empty | test if sides.place.get(None) == k else test)
    return tests


def _identified(source: Source, role: str) -> Any:
    """The rows that say which set they belong to, with that as "id" in one spelling."""
    import narwhals as nw

    column, dtype, codes = nw.col(role), source.dtype(role), source.missing[role]
    frame = source.frame.filter(~column.is_null())
    if is_text(dtype):
        blank = "|".join([ABSENT, *(re.escape(spell(code)) for code in codes)])
        return frame.with_columns(id=folded(role)).filter(
            ~nw.col("id").str.contains(f"^(?:{blank})$")
        )
    if dtype.is_float():
        frame = frame.filter(~column.is_nan())
        if source.has(~column.is_nan() & (column.abs() >= 2.0**53)):
            raise ValueError(
                f"Column {source.names[role]!r} holds numbers too long to be kept exactly, so "
                f"different {role}s may have become one. Store and read it as text."
            )
    for code in codes:
        if dtype.is_numeric() and isinstance(code, int | float):
            frame = frame.filter(column != code)
    return frame.with_columns(id=column)


def _not_a_pair(sets: _Sets) -> ValueError:
    import narwhals as nw

    crowded = sets.frame.filter((nw.col("firsts") > 1) | (nw.col("seconds") > 1))
    name, firsts, seconds = crowded.select("id", "firsts", "seconds").head(1).collect().rows()[0]
    names, (first, second) = sets.source.names, map(quoted, sets.members.names)
    return ValueError(
        f"Pair {quoted(name)} of column {names['pair']!r} has {firsts:,.0f} of {first} and "
        f"{seconds:,.0f} of {second} in column {names['outcome']!r}; a pair has one of each. For "
        f"larger matched sets, use tabulate_sets with set={quoted(names['pair'])}."
    )


def _from_wide(
    data: Any,
    members: Mapping[str, object],
    count: object,
    rule: Sides,
    request: Request,
    missing: object,
) -> Pairs:
    """Pairs with a row each. The two columns are coded as one, since they hold the same thing."""
    counts = count_roles(count, most=1)
    source = Source(data, {**members, **counts}, request, missing)
    first, second = (source.names[role] for role in members)
    rows: Counter[Any] = Counter()
    for role in members:
        if sorter := rule.sorter:
            source.thin(role, sorter)
        column = source.column(role)
        rows.update({x: n for x, n in column.rows.items() if not column.has_code(x)})
    shared = rule(
        Column(
            f"{first} or {second}",
            rows,
            has_no_codes=bool(source.without_codes),
            counted=bool(counts),
        )
    )
    found = tally(source, dict.fromkeys(members, Fixed(shared)), [*counts] or ["row"])
    if count is None:
        check_rows_are_people(source, found.rows, "pairs")
    pairs = Pairs(*found.cells.ravel(), members=(first, second), levels=shared.names)
    return replace(pairs, variable=Name.of("Response", source.codebook), dropped=found.dropped)
