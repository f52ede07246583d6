"""The order of levels, where it is beyond doubt."""

import math
import re
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

from epitools.data._levels.codes import check_quantity
from epitools.data._levels.column import Column, Level
from epitools.data._levels.sides import Sides
from epitools.data._values import fold
from epitools.data._words import GRADES

_BELOW = r"<|≤|\b(?:under|below|less|fewer|younger|up to)\b"
_ABOVE = r">|≥|\+|\b(?:over|above|more|older|plus|at least)\b"
_LINKS = r"[-–—=,()\[\]$£€]|\b(?:to|than|and|or)\b"
_NOTHING = re.compile(
    r"none|never|nil|no|not|not at all|without|unexposed"
    r"|(?:never|non|not)[- ]?(?:smok|dr[iau]nk|use|expos|consum|eat|ate|vaccinat|treat)[a-z]*"
)
_ALPHABETICAL_SCALES = [
    {"primary", "secondary", "tertiary"},
    {"first", "second", "third"},
    {"never", "rarely", "seldom", "sometimes", "usually"},
]


class _Band(NamedTuple):
    """A stretch of the number line, and the words around its numbers."""

    low: float
    high: float
    words: str


def rising(column: Column) -> list[Level]:
    """The levels from the least to the most: as declared, by their own words, or by their codes."""
    levels = column.levels
    check_quantity(column, levels, gap=1.5)
    if len(levels) < 2 or all(isinstance(x.value, date | timedelta) for x in levels):
        return sorted(levels, key=lambda x: x.value)
    by_words = _by_words(levels)
    if column.order:
        declared = sorted(levels, key=lambda x: list(column.order).index(x.values[0]))
        if by_words:
            is_meant = by_words in (declared, declared[::-1])
        else:  # declared, it is doubted only if it looks wrong and the alphabet explains it
            looks_wrong = _are_sizes(declared) or _falls(declared)
            is_meant = not (looks_wrong and _is_alphabetical(declared))
        ordered = declared if is_meant else []
    else:
        ordered = by_words or _no_then_yes(column) or _by_codes(levels)
    if not ordered:
        raise column.refusal(
            "Their order is not plain: list them in order=[...], the reference level first, "
            "and any that mean no answer in missing=[...]."
        )
    return ordered


def natural(level: Level) -> tuple[Any, ...]:
    """A key that sorts strata: what has a size by it, and then words, "ward 9" before "ward 10"."""
    text = fold(level.value)
    parts = [int(x) if k % 2 else x for k, x in enumerate(re.split(r"(\d{1,18})", text))]
    if level.number is not None:
        return 0, level.number, level.number, parts, text
    band = _band(text, ".") if re.match(rf"[-\d(\[]|{_BELOW}|{_ABOVE}", text) else None
    return (0, band.low, band.high, parts, text) if band else (1, 0, 0, parts, text)


def _no_then_yes(column: Column) -> list[Level]:
    try:
        place = Sides(exposed=None, unexposed=None)(column).place
    except ValueError:
        return []
    return sorted(column.levels, key=lambda x: -place[x.values[0]])


def _by_codes(levels: Sequence[Level]) -> list[Level]:
    """The order of labelled codes, unless the words contradict it or the alphabet explains it."""
    codes = {x.number for x in levels if x.number is not None}
    if len(codes) < len(levels) or all(x.code is None for x in levels):
        return []
    if min(codes) < 0 and codes != {-x for x in codes}:
        return []  # surveys give negative codes to those who were not asked
    ordered = sorted(levels, key=lambda x: x.number or 0)
    if _falls(ordered) or (_is_alphabetical(ordered) and not _may_rise_by_alphabet(ordered)):
        return []
    return ordered


def _ranks(levels: Sequence[Level]) -> list[int]:
    """The ranks of those levels that have a word such as "mild"."""
    words = (re.findall(r"\w+", str(x.label)) for x in levels)
    return [min(ranks) for some in words if (ranks := [GRADES[x] for x in some if x in GRADES])]


def _falls(levels: Sequence[Level]) -> bool:
    """Whether "never" is not first, or "high" comes before "low"."""
    ranks = _ranks(levels)
    return ranks != sorted(ranks) or any(map(_is_nothing, levels[1:]))


def _are_sizes(levels: Sequence[Level]) -> bool:
    return any(re.match(rf"[-\d(\[]|{_BELOW}|{_ABOVE}", str(x.label)) for x in levels)


def _is_alphabetical(levels: Sequence[Level]) -> bool:
    """Whether an order is that of the alphabet, as Stata's encode and R's factor make it."""
    labels = [str(x.label) for x in levels]
    return labels == sorted(labels)


def _may_rise_by_alphabet(levels: Sequence[Level]) -> bool:
    """Whether labels are just two words, or like "mild, moderate, severe" or "stage I, II, III"."""
    if _are_sizes(levels):
        return False
    labels = [str(x.label) for x in levels]
    stems = {re.sub(r"\d.*|\b(?:[a-z]|[iv]+[abc]?)$", "", x) for x in labels}
    is_scale = len(_ranks(levels)) == len(levels) or any(
        set(labels) <= x for x in _ALPHABETICAL_SCALES
    )
    return len(labels) == 2 or len(stems) == 1 or is_scale


def _is_nothing(level: Level) -> bool:
    return bool(_NOTHING.fullmatch(str(level.label)))


def _by_words(levels: Sequence[Level]) -> list[Level]:
    """The order of numbers, or of bands that share a unit and do not overlap; or else nothing."""
    nothing = [x for x in levels if _is_nothing(x)]
    sized = [x for x in levels if x not in nothing]
    if any(x.code is not None for x in levels) and any(x.code is None for x in levels):
        return []  # some numbers have labels, which say nothing of the others
    orders = set()
    for mark in ".,":
        bands = {x: band for x in sized if (band := _band_of(x, mark))}
        ordered = sorted(bands, key=bands.__getitem__)
        if len(bands) == len(sized) and _are_a_scale([bands[x] for x in ordered], len(nothing)):
            orders.add(tuple(ordered))
    return [*nothing, *orders.pop()] if len(orders) == 1 else []


def _band_of(level: Level, mark: str) -> _Band | None:
    if level.code is None and not isinstance(level.value, str) and level.number is not None:
        return _Band(level.number, level.number, "")
    return _band(fold(level.value if level.code is None else level.label), mark)


def _band(text: str, mark: str) -> _Band | None:
    """What "<5", "5-9 years", "(0,100]" or "grade 2" covers, if ``mark`` is the decimal mark."""
    if interval := re.fullmatch(r"[(\[]([^,]+), ?([^,]+)[)\]]", text):
        text, mark = f"{interval[1]} to {interval[2]}", "."
    group = "[ ,]" if mark == "." else "[ .]"
    sign = r"(?:^|(?<=[<>=≤≥])|(?<=[<>=≤≥o] ))-"  # elsewhere it is a dash
    digits = rf"(?:[1-9]\d{{0,2}}(?:{group}\d{{3}})+(?!\d)|\d+)(?:[{mark}]\d+)?(?:e\+\d\d)?"
    text = text.replace("−", "-").replace("/m2", "/m²")
    before, *rest = re.split(rf"((?:{sign})?(?:\binf\b|{digits}))(?:st\b|[nr]d\b|th\b)?", text)
    ends = [float(re.sub(group, "", x).replace(mark, ".")) for x in rest[::2]]
    if re.fullmatch(r"(?:19|20)\d\d ?[-–/] ?\d\d", text):  # years, as in 1995-99
        return _Band(ends[0], ends[0], "")
    if len(ends) == 1:
        low = -math.inf if re.search(_BELOW, text) else ends[0]
        high = math.inf if re.search(_ABOVE, text) else ends[0]
    elif len(ends) == 2 and re.search(r"[-–—<≤]|\bto\b", rest[1]) and ends[0] <= ends[1]:
        low, high = ends
    else:
        return None
    lead, *units = (
        re.sub(f"{_BELOW}|{_ABOVE}|{_LINKS}", " ", x).split() for x in [before, *rest[1::2]]
    )
    unit = dict.fromkeys(re.sub(r"(?<=\w\w)[es]+$", "", word) for words in units for word in words)
    return _Band(low, high, " ".join([*lead, "#", *unit]) if lead or unit else "")


def _are_a_scale(bands: Sequence[_Band], nothings: int) -> bool:
    """Whether sorted bands measure one thing, with room below them for a level such as "none"."""
    words = {x.words for x in bands if x.low or x.high}
    if len(words - {""}) > 1 or nothings > 1 or not bands:
        return False
    if nothings and (
        bands[0].high <= 0 or re.search(r"\b(?:every|ago|sinc|quit|age)", "".join(words))
    ):
        return False
    if len(words) == 1 and all(x.high == math.inf for x in bands):  # 1+, 2+, 3+
        return len(set(bands)) == len(bands)
    # A band without the unit must join on to the next, or "500" and "1 g" would pass.
    reach = 1 if len(words) > 1 else math.inf
    return all(0 <= y.low - x.high <= reach and x[:2] != y[:2] for x, y in pairwise(bands))
