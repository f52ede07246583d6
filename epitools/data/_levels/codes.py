"""Telling a quantity from a code that is written as a number."""

import math
import re
from collections.abc import Collection

from epitools.data._levels.column import Column, Level
from epitools.data._values import fold, quoted
from epitools.data._words import may_name_a_count

_NINES = {9, 99, 999, 9999, 99999}
_CODES = _NINES | {77, 88, 97, 98, 99.9, 777, 888, 997, 998, 999.9, 7777, 8888, 9998}
"""Numbers that often mean no answer, as their negatives do."""
_NOT_CASES = re.compile(
    r"cause|icd|code|status|type|month|date|(?<![a-z])(?:year|day|age)(?![a-z])"
)


def stray_codes(numbers: Collection[float], gap: float = 4) -> list[float]:
    """The usual codes for no answer among some numbers, where they stand apart from the rest."""
    usual = {x for x in numbers if abs(x) in _CODES or x in (-7, -8)}
    if 9 in numbers:
        usual |= {7, 8}.intersection(numbers)
    if -1 in numbers and (len(numbers) > 4 or (len(numbers) > 2 and 0 not in numbers)):
        usual.add(-1)
    rest = [x for x in numbers if x not in usual]
    low, high = min([0, *rest]), max([0, *rest])
    for x in sorted(usual, key=abs):
        reach = gap if abs(x) < 999 else 1.5  # real values seldom end at exactly 999
        if reach * low <= x <= reach * (high or math.inf):
            low, high = min(low, x), max(high, x)
    return sorted(x for x in usual if not low <= x <= high)


def are_years(numbers: Collection[float]) -> bool:
    """Whether numbers, apart from zeros and codes, could all be years or dates such as 20150131."""
    rest = [x for x in numbers if x and x not in _CODES]
    return bool(rest) and all(1850 <= x <= 2100 or 1850e4 <= x <= 2100e4 for x in rest)


def check_quantity(column: Column, levels: Collection[Level], gap: float = 4) -> None:
    """Refuse a column of measurements or doses that holds what usually means no answer."""
    if column.has_no_codes:
        return
    in_bands = (re.findall(r"[0-9]+", x.name) for x in levels if x.number is None)
    numbers = {x.number for x in levels if x.number is not None}
    codes = stray_codes(numbers | {float(x) for ends in in_bands for x in ends}, gap)
    if odd := [
        x for x in levels if x.number in codes or (x.is_no_answer and isinstance(x.label, str))
    ]:
        raise code_refusal(column.name, str(odd[0]), [x.number or x.name for x in odd])


def check_labels(column: Column) -> None:
    """Refuse labelled amounts, unless each label only repeats its number, as "95 or more" does."""
    for level in column.levels if not column.has_no_codes else ():
        repeats = re.search(rf"(?<![\d.]){re.escape(str(level.code))}(?![\d.])", str(level.label))
        if level.code is not None and (level.is_no_answer or not (repeats or level.code == 0)):
            raise code_refusal(column.name, str(level), [level.code])


def code_refusal(name: str, value: str, codes: Collection[object]) -> ValueError:
    return ValueError(
        f"Column {name!r} holds {value}, which may be a code and not a quantity. If it is, list it "
        f"in missing={{{name!r}: [{', '.join(map(quoted, codes))}]}}; if not, say so with "
        f"missing={{{name!r}: []}}."
    )


def why_not_cases(column: Column, grouped: bool) -> str:
    """Why a column of numbers may not be numbers of cases; nothing, if there is no doubt.

    The data are ``grouped`` if no two rows have the same labels.
    """
    rows = {x.number or 0: x.rows for x in column.levels}
    total, named = sum(column.rows.values()), may_name_a_count(column.name)
    some = {x: n for x, n in rows.items() if x}
    empty = total - sum(some.values())
    codes = stray_codes(rows)
    if grouped:  # groups differ in size, so a 99 must stand farther off, and among more rows
        codes = [x for x in stray_codes(rows, 10) if x in _NINES and total > 5]
    if codes:
        return (
            f"{quoted(codes[-1])} usually means no answer; if it does, list it in "
            f"missing={{{column.name!r}: [{quoted(codes[-1])}]}}."
        )
    if are_years(rows) and (empty or not grouped or (total > 2 and not named)):
        return "They look like years or dates."
    if not (grouped or named) and _NOT_CASES.search(fold(column.name)):
        return "The column's name is not that of a count."
    is_lone = sum(n for x, n in rows.items() if x > 1) == 1
    if is_lone and max(rows) >= 10 and total > 5 and not grouped:
        return "All the rows but one have 0 or 1."
    if set(rows) == {1, 2} and not (grouped and total <= 8):
        return "They look like a status."
    # A zero can be a count, if the name or the layout says so. For a blank, both must.
    excused = (grouped or named) if 0 in rows else (grouped and named)
    if min(some, default=0) >= 10 and empty >= total / 5 and not excused:
        return "Only some rows have a number, and it is never small."
    apart = (x >= 10 and n > 2 and not rows.keys() & {x - 1, x + 1} for x, n in rows.items())
    if not grouped and len(rows) <= 10 and any(apart):
        return "A few numbers come again and again."
    return ""
