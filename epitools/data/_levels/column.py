"""A column's different values, and the levels that they spell."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

from epitools.data._values import Key, key, listing, quoted, spell
from epitools.data._words import NO_ANSWER, SENSE, SYNONYMS, code_and_label, sides_of


@dataclass(frozen=True)
class Coding:
    """The ``place`` among ``names`` of each value that is kept."""

    place: dict[Any, int]
    names: tuple[Any, ...]


class Coder(Protocol):
    """A rule that gives a column its coding, or refuses it."""

    def __call__(self, column: "Column") -> Coding: ...

    @property
    def sorter(self) -> Callable[[float], Hashable] | None:
        """If the rule takes whole ranges of numbers alike, what it makes of one number."""


@dataclass(frozen=True)
class Fixed:
    """The rule for a column whose coding is already settled."""

    coding: Coding
    sorter = None

    def __call__(self, column: "Column") -> Coding:
        place = {x: k for x, k in self.coding.place.items() if not column.has_code(x)}
        return Coding(place, self.coding.names)


def is_missing(value: object, codes: Collection[Key | None]) -> bool:
    """Whether a value is blank, or it, its code or its label is among the keys given."""
    return any(x is None or x in codes for x in map(key, (value, *(code_and_label(value) or ()))))


def is_blank(value: object) -> bool:
    """Whether a cell is empty, which one that says "NA" is not."""
    return not spell(value)


class Level:
    """All the spellings of one level, given with their numbers of rows.

    Attributes
    ----------
    value
        The spelling that most rows have, of the word that most have: "yes" or "y", say.
    code, label
        Its two parts, as keys; if it has only one, the code is None.
    name
        What a table calls it.
    """

    def __init__(self, rows: Mapping[Any, int]) -> None:
        self.values = list(rows)
        self.rows = sum(rows.values())
        trimmed: Counter[Any] = Counter()
        words: Counter[Key | None] = Counter()
        for value, n in rows.items():
            trimmed[spell(value) if isinstance(value, str) else value] += n
            words[key(value)] += n
        self.value = min(trimmed, key=lambda x: (-words[key(x)], -trimmed[x], spell(x)))
        code, label = code_and_label(self.value) or (None, spell(self.value))
        self.code, self.label = key(code), key(label)
        self.name = spell(self.value)
        if self.name.startswith("[") or self.label in SENSE:
            self.name = label
        self._words = set(words)

    @property
    def number(self) -> float | None:
        """The level's code, or the level itself if it is a number."""
        plain = self.label if self.code is None else self.code
        return None if isinstance(plain, str) else plain

    @property
    def is_no_answer(self) -> bool:
        """Whether this is a usual way to write that the answer is not known."""
        return self.label in NO_ANSWER

    def answers_to(self, name: object) -> bool:
        """Whether a caller who gives this name means this level."""
        word = key(name)
        if word in self._words or word == self.label:
            return True
        if self.code is not None and (word == self.code or not isinstance(word, str)):
            return word == self.code
        return SYNONYMS.get(word, word) in {SYNONYMS.get(x, x) for x in (self.label, *self._words)}

    def __str__(self) -> str:
        return f"{quoted(self.value)} ({self.rows:,} {'row' if self.rows == 1 else 'rows'})"


@dataclass(frozen=True)
class Column:
    """The number of ``rows`` with each value, the ``missing`` codes, and any declared ``order``.

    The caller can say that it ``has_no_codes``. If it is ``counted``, a row is a group of people.
    """

    name: str
    rows: Mapping[Any, int]
    missing: Collection[Key | None] = ()
    order: Sequence[Any] = ()
    has_no_codes: bool = False
    counted: bool = False

    @cached_property
    def spellings(self) -> dict[Key | None, dict[Any, int]]:
        """The values that are not missing, with their rows, under the key that they share."""
        found: defaultdict[Key | None, dict[Any, int]] = defaultdict(dict)
        for value, n in self.rows.items():
            if not is_missing(value, self.missing):
                found[key(value)][value] = n
        return found

    @cached_property
    def levels(self) -> list[Level]:
        """The levels, the commonest first. Words that mean the same are one level."""
        sides = sides_of(self.spellings)
        # Among other values, "NE" and "NO" may be regions.
        plain = len(sides) == len(self.spellings) and len(set(sides.values())) == 2
        merged: defaultdict[Hashable, dict[Any, int]] = defaultdict(dict)
        for word, rows in self.spellings.items():
            merged[SENSE[word] if plain and word in SENSE else SYNONYMS.get(word, word)] |= rows
        return sorted(map(Level, merged.values()), key=lambda x: (-x.rows, x.name))

    def has_code(self, value: object) -> bool:
        """Whether a value is missing only because the caller listed it."""
        return is_missing(value, self.missing) and not is_missing(value, ())

    def find(self, argument: str, name: object) -> Level | None:
        """The level that an argument names, if anyone has it."""
        if is_missing(name, self.missing):
            raise ValueError(f"{argument}={quoted(name)} names a value that counts as missing.")
        matches = [level for level in self.levels if level.answers_to(name)]
        if len(matches) > 1:
            raise self.refusal(
                f"{argument}={quoted(name)} fits more than one of them: give the value in full, "
                "with its code and its label."
            )
        return matches[0] if matches else None

    def refusal(self, problem: str) -> ValueError:
        """An error that first says what the column holds."""
        held = listing(map(str, self.levels), len(self.levels))
        return ValueError(f"Column {self.name!r} holds {held}. {problem}")


def coding(groups: Sequence[Sequence[Level]], names: Sequence[Any]) -> Coding:
    """The coding that gives each group of levels the name in its position."""
    place = {x: k for k, group in enumerate(groups) for level in group for x in level.values}
    return Coding(place, tuple(names))
