"""Where the table is in a grid of cells."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from itertools import accumulate, pairwise, zip_longest
from typing import Any, TypeAlias

import pandas as pd

from epitools.data._files.request import Request
from epitools.data._numbers import TEXT, is_numeral
from epitools.data._values import fold, is_absent, loose, spell
from epitools.data._words import NO_ANSWER, SENSE, UNIT

TOP = 200
"""The number of rows in which the header is looked for."""
SAMPLE = 2 * TOP
"""The number of rows from which the layout is judged."""

_Row: TypeAlias = Sequence[Any]
_ANSWERS = frozenset({"yes", "no", "true", "false"})
_YES_OR_NO = frozenset(x for x, (family, _) in SENSE.items() if family in ("yes", "positive"))
_NOTE = re.compile(r"# |[*†]|(?:[^\W\d]+ ){0,2}[^\W\d]+ ?: ")
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\b")
_SPACES = " \t\u00a0\u200b\ufeff"


class Header:
    """The ``names`` of the columns, and the row at which the header has come to an ``end``.

    A header can take several rows: groups above the names, or units and questions below them. A
    column answers to the text in any of those rows.
    """

    def __init__(self, rows: Sequence[_Row], request: Request) -> None:
        place = _find_header(rows[:TOP], request)
        width = len(rows[place])
        words = [[fold(x) for x in row] + [""] * (width - len(row)) for row in rows]
        while place and _is_second(words[place - 1], words[place], words[place + 1 :]):
            place -= 1
        end, self.names = place + 1, list(rows[place])
        if end < len(rows) and _are_groups(words[place], words[end], words[end + 1 :]):
            self.names, end = _under_groups(rows[place], rows[end]), end + 1
        filled = [k for k in range(end, len(rows)) if any(words[k])]
        while len(filled) > 1 and _describes(words[place], *(words[k] for k in filled)):
            end = filled.pop(0) + 1
        self.end, self._rows = end, [row for row in rows[place:end] if not is_blank(row)]
        for row in self._rows if request.columns else ():
            self._take_names([*map(loose, row)], row, request)
        # Under "case,exposed", a row that reads "case,exposed" is a person.
        below = [row for row in words[end:] if row != words[place]]
        columns = zip(words[place], *(x for x in below if len(x) >= width), strict=False)
        if not any(x and x not in rest and len(_filled(rest)) > 1 for x, *rest in columns):
            self._rows = []

    def _take_names(self, plain: list[str], row: _Row, request: Request) -> None:
        """Call a column by its text in this row, if that is asked for and fits no other column."""
        for k, name in enumerate(plain[: len(self.names)]):
            if name and request.wants(name) and not request.wants(self.names[k]):
                is_group = plain[k + 1 : k + 2] == [""] and row is self._rows[0]
                if not is_group and plain.count(name) == 1 and name not in map(loose, self.names):
                    self.names[k] = row[k]

    def has(self, row: _Row) -> bool:
        """Whether a row is the header again, as where files were joined."""
        return any([*map(fold, row)] == [*map(fold, own)] for own in self._rows)

    def data(self, cells: pd.DataFrame) -> pd.DataFrame:
        """The rows that are neither blank nor the header again."""
        first, unwanted = _plain(cells[0]), []
        for row in ([], *self._rows):
            wanted = [str(x).strip(_SPACES).lower() for x in row] + [""] * cells.shape[1]
            alike = cells[first == wanted[0]]
            for k in cells.columns[1:]:
                alike = alike[_plain(alike[k]) == wanted[k]] if len(alike) else alike
            unwanted += alike.index.tolist()
        return cells.drop(unwanted) if unwanted else cells


def _plain(column: pd.Series) -> pd.Series:
    return column.astype(TEXT).str.strip(_SPACES).str.lower()


def _filled(words: Iterable[str]) -> set[str]:
    return {x for x in set(words) if not is_absent(x)}


def is_blank(row: _Row) -> bool:
    """Whether a row holds nothing."""
    return row.count("") == len(row) or not any(map(spell, row))


def footer(upwards: Iterable[_Row], width: int) -> int:
    """How many of the last rows are not data: blanks, "Source: ...", and text below a rule."""
    count = 0
    for k, row in enumerate(upwards, 1):
        alone = is_blank(row[1:])
        note = is_blank(row) or (_NOTE.match(spell(row[0])) and (alone or len(row) != width))
        if (note and count == k - 1) or (alone and row and re.fullmatch("-{3,}", spell(row[0]))):
            count = k
        elif not (alone and width > 1):
            break
    return count


def _could_head(names: _Row, row: _Row, below: Sequence[_Row], answers: Container[Any]) -> bool:
    """Whether a row has nothing that a person has: a number, an answer, or what another row has."""
    words = {k: x for k, x in enumerate(row) if x.strip("-–—#")}
    bare = [x.strip("()[]") for x in words.values() if x != "y"]
    if names in below:  # files were joined, each with its header
        below = [x for x in below if x != row]
    return not (
        any(_is_value(x) or is_absent(x) or x in NO_ANSWER or x in answers for x in bare)
        or any(x[k : k + 1] == [word] for k, word in words.items() for x in below)
    )


def _are_questions(names: _Row, row: _Row) -> bool:
    """Whether a row spells out the names above it, as a survey's export does."""
    signs = sum(
        x.endswith("?") or x.startswith('{"importid"') or (x != "" and loose(x) == loose(name))
        for name, x in zip(names, row, strict=False)
    )
    return signs >= 2 and sum(map(bool, names)) >= sum(map(bool, row)) and names != row


def _describes(names: _Row, row: _Row, *below: _Row) -> bool:
    """Whether a row says what the columns hold, in units, questions, or words above numbers."""
    if not "".join(row).strip("-–—#"):
        return sum(not any(y[k : k + 1] == [x] for y in below) for k, x in enumerate(row) if x) > 1
    # A person can have "<LOD" or "lost" for some numbers, but hardly a different word for each.
    above_numbers = [
        x
        for x, *rest in zip_longest(row, *below, fillvalue="")
        if 2 * sum(_is_value(y) or bool(_DATE.match(y)) for y in _filled(rest)) > len(_filled(rest))
    ]
    labels = {x for x in above_numbers if x[:2].isalpha()}
    are_labels = len(labels) == len(above_numbers) >= (2 if "?" in "".join(row) else 3)
    # Above words, an "m" or an "l" is one of them, and not metres or litres.
    has_unit = any(_is_unit(x) for x in row if x not in ("m", "g", "l") or x in above_numbers)
    evidence = has_unit or are_labels or _are_questions(names, row)
    return evidence and _could_head(names, row, below, SENSE)


def _are_groups(upper: _Row, lower: _Row, below: Sequence[_Row]) -> bool:
    """Whether cells of one row span several names in the next, which needs them to be complete."""
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    spans = [k for k, ((x, y), (gap, z)) in enumerate(pairwise(pairs)) if x and y and z and not gap]
    # A word in the first column, under a name of its own, is a person's.
    if not spans or (all(pairs[0]) and spans[0]) or sum(map(bool, upper)) < 2:
        return False
    names = [y for _, y in pairs if y]
    needed = any(x and not y for x, y in pairs) or len(set(names)) < len(names)
    if not lower[0]:  # a survey's ticked box repeats its own heading
        below = [
            [x if x != y or row == lower else "" for x, y in zip(row, lower, strict=False)]
            for row in below
        ]
    return needed and _could_head(upper, lower, below, _YES_OR_NO)


def _is_second(upper: _Row, row: _Row, below: Sequence[_Row]) -> bool:
    """Whether a row that passes for the header only continues the one above it."""
    return not any(map(_is_value, upper)) and (
        _are_questions(upper, row) or _are_groups(upper, row, below)
    )


def _under_groups(upper: _Row, lower: _Row) -> list[str]:
    """Each column's own name or else its group's; and both, where columns share a name."""
    pairs = list(zip_longest(map(spell, upper), map(spell, lower), fillvalue=""))
    groups: Iterable[str] = accumulate([x for x, _ in pairs], lambda left, x: x or left)
    own = [fold(y) for _, y in pairs]
    return [
        f"{group} {y}".strip() if y and own.count(fold(y)) > 1 else y or x
        for (x, y), group in zip(pairs, groups, strict=True)
    ]


def _is_unit(word: str) -> bool:
    return bool(UNIT.fullmatch(word))


def _is_value(word: str) -> bool:
    return word in _ANSWERS or is_numeral(word) or (word != "" and is_absent(word))


def _find_header(rows: Sequence[_Row], request: Request) -> int:
    """The position of the header among a table's first rows, of which one at least is filled.

    It is the row with the most names, which are words that do not come again in their column;
    among equals, the one below an empty row or right above numbers.
    The search ends at the first row that looks like data, so that no data are taken for a title.
    Only a row that has the columns asked for as names can overrule it.
    """
    filled = {
        k: {j: word for j, cell in enumerate(row) if (word := fold(cell))}
        for k, row in enumerate(rows)
        if not is_blank(row)
    }
    holders = defaultdict(list)
    for k, cells in filled.items():
        for item in cells.items():
            holders[item].append(k)

    def unique(k: int) -> dict[int, str]:
        return {
            j: word
            for j, word in filled[k].items()
            if not any(other > k and filled[other] != filled[k] for other in holders[j, word])
        }

    last_used = {j: k for k, cells in filled.items() for j in cells}
    scores: dict[int, tuple[int, int, bool]] = {}
    units = {
        k
        for above, k in pairwise(filled)
        if len(filled[above]) >= len(filled[k]) <= 2 * sum(map(_is_unit, filled[k].values()))
    }
    block = 0
    for k, cells in filled.items():
        block += k - 1 not in filled
        if k in units or (len(cells) == 1 and (0 in cells or len(rows[k]) > 2)):
            continue
        words = {j: x for j, x in unique(k).items() if not _is_value(x)}
        if scores and len(cells) - len(words) >= max(2, len(words)):
            break
        names = {word for j, word in words.items() if last_used[j] > k}
        below = next((row for other, row in filled.items() if other > k), {})
        numeric = sum(map(_is_value, below.values())) >= max(2, len(cells) / 2)
        scores[k] = len(names), block, numeric and not re.search(r"\d", "".join(cells.values()))
    best = max(scores, key=scores.__getitem__, default=min(filled))
    if request.is_in(rows[best]):
        return best
    first = next((k for k in filled if request.is_in(rows[k])), None)
    return first if first is not None and request.is_in([*unique(first).values()]) else best
