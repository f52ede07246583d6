"""Telling a table of frequencies from a list of people, which looks just like one."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from epitools.data._files.request import SHORT
from epitools.data._frame import Source
from epitools.data._values import fold, key, loose, quoted
from epitools.data._words import IDENTIFIER, may_name_a_count, names_a_frequency

_LOOKED_AT = 2000
_NOT_A_COUNT = re.compile(rf"{IDENTIFIER.pattern}|(?:.*[ _.])?(?:age|year)(?:[ _.].*)?")


def check_rows_are_people(source: Source, rows: int, each: str = "people") -> None:
    """Refuse data that look like frequencies."""
    if name := frequencies(source, rows):
        raise ValueError(
            f"Each combination of values has one row, and column {quoted(name)} looks like a "
            f"number of {each}. If it is, give count={quoted(name)}; if each row is one person, "
            "give count=False."
        )


def frequencies(source: Source, rows: int) -> str | None:
    """The name of a column of counts, beside which each combination of values comes once.

    In a line list an identifier or a few measurements also make each row unique. So identifiers are
    set aside, and the less a column's name says "count", the more of the possible combinations
    must be there.
    """
    if not source.others or (
        rows >= SHORT and not any(map(may_name_a_count, source.others.values()))
    ):
        return None
    cells = _top(source)
    others = {role: name for role, name in source.others.items() if role in cells}
    counts = {role: name for role, name in others.items() if _could_count(name, cells[role])}
    factors = [x for x in others if _is_factor(cells[x]) and not may_name_a_count(others[x])]
    # Times and sets are many, so few of the possible combinations are ever there.
    sparse = bool(source.names.keys() & {"time", "set", "pair"})
    for role in sorted(
        counts, key=lambda x: (not may_name_a_count(counts[x]), -len(set(cells[x])))
    ):
        name = counts[role]
        plain = names_a_frequency(name) or (sparse and loose(name) in ("n", "fweight", "people"))
        needed = 0 if plain else 1 if sparse else 0.25 if may_name_a_count(name) else 0.75
        for columns in ([*source.names], [*source.names, *(x for x in factors if x != role)]):
            if _fullness(cells, columns) > needed:
                return name
    return None


def are_groups(source: Source, roles: Sequence[str]) -> bool:
    """Whether no two rows have the same labels, in these roles and in the other factors."""
    cells = _top(source)
    factors = [x for x in source.others if x in cells and _is_factor(cells[x])]
    return _fullness(cells, roles) > 0 or _fullness(cells, [*roles, *factors]) > 0.5


def _top(source: Source) -> dict[str, list[Any]]:
    return {role: list(map(key, x)) for role, x in source.top(_LOOKED_AT).items()}


def _could_count(name: str, cells: Sequence[Any]) -> bool:
    values = [x for x in cells if x is not None]
    if names_a_frequency(name):  # whose cells may be weighted, or written as "1,200"
        return any(x not in (0, 1) and re.match(r"\d", str(x)) for x in values)
    if len(values) < 2 or any(isinstance(x, str) or x < 0 or x % 1 for x in values):
        return False
    is_serial = values == list(range(int(values[0]), int(values[0]) + len(values)))
    if may_name_a_count(name):
        return max(values) > 1 and not (is_serial and len(values) > 3)
    is_serial = len(set(values)) == len(values) == max(values) - min(values) + 1
    return (
        len(values) > 3
        and max(values) > 2
        and not (is_serial or _NOT_A_COUNT.fullmatch(fold(name)))
    )


def _is_factor(cells: Sequence[Any]) -> bool:
    """Whether values come again, and are not shares such as percentages."""
    fractions = any(isinstance(x, float) and x % 1 for x in cells)
    return len(set(cells)) <= len(cells) / 2 and not fractions


def _fullness(cells: Mapping[str, Sequence[Any]], columns: Sequence[str]) -> float:
    """The share of the possible combinations that are there; 0 if any comes twice."""
    rows = list(zip(*(cells[role] for role in columns), strict=True))
    if len(set(rows)) < len(rows):
        return 0
    return len(rows) / math.prod(len(set(cells[role])) for role in columns)
