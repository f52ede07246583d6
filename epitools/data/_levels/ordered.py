"""Levels that come in an order: strata, doses, and the bands of a number."""

import bisect
import math
import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from epitools._base import checks
from epitools.data._levels.codes import check_quantity
from epitools.data._levels.column import Coding, Column, Level, coding
from epitools.data._levels.order import natural, rising
from epitools.data._values import key, quoted, several, spell
from epitools.data._words import sides_of

MAX_STRATA = 10_000
MAX_DOSES = 100


class _Banded:
    """A rule that can cut a number at some edges, each of which begins a band."""

    def __init__(self, cut: object) -> None:
        edges = several(cut)
        if cut is not None and not (
            all(checks.is_number(x) for x in edges)
            and any(map(math.isfinite, edges))
            and all(low < high for low, high in pairwise(edges))
        ):
            raise ValueError(f"cut must be numbers that rise, such as [45, 65]; got {cut!r}.")
        self.edges: list[float] = [x for x in edges if math.isfinite(x)]

    @property
    def sorter(self) -> Callable[[float], Hashable] | None:
        return partial(bisect.bisect_right, self.edges) if self.edges else None

    def _bands(self, column: Column) -> tuple[list[list[Level]], list[str]]:
        """The levels in each band, and the bands' names."""
        bands: list[list[Level]] = [[] for _ in range(len(self.edges) + 1)]
        whole = all(edge % 1 == 0 for edge in self.edges)
        levels = [*map(Level, column.spellings.values())]
        check_quantity(column, [x for x in levels if x.number is not None])
        for level in levels:
            if level.number is None:
                raise ValueError(
                    f"Column {column.name!r} must hold numbers to be cut; got {level}. If that "
                    "means no answer, list it in missing=[...]."
                )
            bands[bisect.bisect_right(self.edges, level.number)].append(level)
            whole &= level.number % 1 == 0
        return bands, band_names(self.edges, whole)


def band_names(edges: Sequence[float], whole: bool) -> list[str]:
    """The names of the bands that some edges begin, in ``whole`` numbers or not."""
    inner = [
        "–".join(dict.fromkeys(map(spell, (low, high - 1))))
        if whole and low >= 0
        else f"{spell(low)} to <{spell(high)}"
        for low, high in pairwise(edges)
    ]
    return [f"<{spell(edges[0])}", *inner, f"{spell(edges[-1])}+"]


class Layers(_Banded):
    """The rule for a column that makes strata: each value or band is one, in a natural order."""

    def __call__(self, column: Column) -> Coding:
        if self.edges:
            return coding(*self._bands(column))
        check_strata(len(column.spellings), column.name)
        declared = {x: k for k, x in enumerate(column.order)}
        if _is_yes_or_no(column):
            levels = [*column.levels]
        else:
            levels = [level for rows in column.spellings.values() for level in _apart(rows)]
        levels.sort(key=lambda level: (declared.get(level.value, 0), natural(level)))
        labels = list(map(_label, levels))
        if len(set(labels)) < len(labels):
            labels = [spell(level.value) for level in levels]
        return coding([[level] for level in levels], labels)


class Doses(_Banded):
    """The rule for an exposure with several levels. An order that is not plain must be given."""

    def __init__(self, order: object, cut: object, scored: int) -> None:
        super().__init__(cut)
        self.order, self.scored = several(order), scored
        if self.order and self.edges:
            raise ValueError("Give order=... or cut=... for the exposure, not both.")
        if (most := max(len(self.order), len(self.edges) + 1)) > MAX_DOSES:
            argument = "order" if self.order else "cut"
            raise ValueError(
                f"{argument}=... would make {most:,} levels, and the limit is {MAX_DOSES}."
            )

    def __call__(self, column: Column) -> Coding:
        if self.edges:
            groups, names = self._bands(column)
            for end in (0, -1):  # nobody is below an edge at 0
                if not groups[end] and len(groups) > max(2, self.scored):
                    del groups[end], names[end]
            return coding(groups, names)
        if len(column.spellings) > MAX_DOSES and not self.order:
            raise ValueError(
                f"Column {column.name!r} has {len(column.spellings):,} different values, and the "
                f"limit is {MAX_DOSES} levels. Group them with cut=[...]."
            )
        groups = self._as_ordered(column) if self.order else [[x] for x in rising(column)]
        if len(groups) < 2:
            raise column.refusal("Two levels or more are needed.")
        given = self.order or [None] * len(groups)
        names = [
            " or ".join([x.name for x in group] or map(spell, several(entry)))
            for group, entry in zip(groups, given, strict=True)
        ]
        return coding(groups, names)

    def _as_ordered(self, column: Column) -> list[list[Level]]:
        found = [[(x, column.find("order", x)) for x in several(entry)] for entry in self.order]
        groups = [list(dict.fromkeys(level for _, level in entry if level)) for entry in found]
        taken = [level for group in groups for level in group]
        if len(set(taken)) < len(taken):
            raise column.refusal("order=... names one of them twice.")
        for name in (name for entry in found for name, level in entry if not level):
            if len(taken) < len(column.levels):  # otherwise it is a level that nobody has
                raise column.refusal(f"{quoted(name)}, in order=..., is not among them.")
        return groups


def check_strata(strata: int, names: str) -> None:
    if strata > MAX_STRATA:
        raise ValueError(
            f"{names!r} would make {strata:,} strata, and the limit is {MAX_STRATA:,}. "
            "Group the values into fewer levels, as cut=[...] does for a number."
        )


def in_natural_order(names: Sequence[Any]) -> tuple[list[int], list[Hashable]]:
    """The positions of identifiers when they are sorted, and their labels in that order."""
    if all(isinstance(name, int) for name in names):
        return sorted(range(len(names)), key=names.__getitem__), sorted(names)
    levels = [Level({name: 1}) for name in names]
    order = sorted(range(len(names)), key=lambda k: natural(levels[k]))
    return order, [_label(levels[k]) for k in order]


def _is_yes_or_no(column: Column) -> bool:
    """Whether it has two plain sides, however they are spelled, and perhaps no answer.

    Among other values, "N" and "NO" may be two regions.
    """
    answers = [level.label for level in column.levels if not level.is_no_answer]
    return len(answers) == 2 and set(sides_of(answers).values()) == {0, 1}


def _apart(rows: Mapping[Any, int]) -> list[Level]:
    """The strata among the spellings of a value: "1" and "1.0" are one, "1.1" and "1.10" two."""
    if len(rows) == 1 or not any(re.fullmatch(r"\d+[.,]\d*[1-9]0+", spell(x)) for x in rows):
        return [Level(rows)]
    return [Level({x: rows[x] for x in rows if spell(x) == name}) for name in {*map(spell, rows)}]


def _label(level: Level) -> Hashable:
    value = level.value
    if not isinstance(value, str):
        return int(value) if isinstance(value, float) and value.is_integer() else value
    if value.startswith("["):
        return level.name
    # "2" is the number, as it would be had no stray word made its column text; "02" is not.
    return key(value) if spell(key(value)) == value != key(value) else value
