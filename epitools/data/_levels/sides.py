"""Which values of a variable are positive and which negative. Nothing is guessed."""

import difflib
from collections.abc import Callable, Hashable, Sequence
from itertools import groupby, permutations
from typing import Any

import numpy as np

from epitools.data._levels.codes import check_quantity
from epitools.data._levels.column import Coding, Column, Level, coding, is_blank
from epitools.data._values import fold, key, listing, quoted, several, spell, warn
from epitools.data._words import (
    NEGATION,
    SENSE,
    code_and_label,
    may_name_a_total,
    names_a_total,
    opposite,
    sides_of,
)


class Sides:
    """The rule for a variable with two sides, from the caller's two arguments, the positive first.

    Each is None, a level or several, a test of a value, or ``...`` for everything else. A level
    of ``""`` is a blank cell.
    """

    def __init__(self, **given: object) -> None:
        self.arguments = list(given)
        self.tests: list[Any] = [x if callable(x) else None for x in given.values()]
        self.others = [x is ... for x in given.values()]
        self.names = [[] if callable(x) or x is ... else several(x) for x in given.values()]
        self.named = [bool(x or y) for x, y in zip(self.tests, self.names, strict=True)]
        for k, (argument, value) in enumerate(given.items()):
            if isinstance(value, dict) or any(callable(x) or x is ... for x in self.names[k]):
                raise ValueError(
                    f"{argument} must be a level, a list of levels or one test; got {value!r}."
                )
            if self.others[k] and not self.named[1 - k]:
                raise ValueError(
                    f"Three dots stand for every level but those in {self.arguments[1 - k]}=..., "
                    "which names none."
                )

    @property
    def sorter(self) -> Callable[[float], Hashable] | None:
        tests = [(k, test) for k, test in enumerate(self.tests) if test]
        if not tests:
            return None
        named = {key(name) for names in self.names for name in names}
        return lambda x: (x in named and x, *(self._passes(k, test, x) for k, test in tests))

    def __call__(self, column: Column) -> Coding:
        blank = [any(map(_names_a_blank, names)) for names in self.names]
        if all(blank):
            raise self._overlap(column)
        if not column.levels and not any(blank):
            raise ValueError(f"Column {column.name!r} has no values: all of its rows are missing.")
        sides = self._as_named(column) if any(self.named) else self._plain(column)
        if any(self.tests):
            tested = (x for k in (0, 1) if not self.names[k] for x in sides[k])
            check_quantity(column, [x for x in tested if x.number is not None])
        names = [self._name(column, sides, k) for k in (0, 1)]
        result = coding(sides, [names[k] or opposite(names[1 - k]) for k in (0, 1)])
        for k in (0, 1):
            if blank[k]:
                result.place.update(dict.fromkeys(filter(is_blank, column.rows), k))
            elif not self.named[k]:
                self._check_unnamed(column, sides[k], k, any(blank))
        return result

    def _plain(self, column: Column) -> list[list[Level]]:
        """The sides of a coding that has one meaning."""
        levels = column.levels
        if len(levels) > 2:
            raise self._too_many(column)
        known = sides_of({*column.spellings, *(level.label for level in levels)})
        sides = [known.get(level.label) for level in levels]
        codes = [level.number for level in levels]
        problem = "That could mean either way round"
        if any(level.code is not None for level in levels):
            sides = [
                1 if side is None and NEGATION.match(str(level.label)) else side
                for level, side in zip(levels, sides, strict=True)
            ]
            said = [(x, s) for x, s in zip(levels, sides, strict=True) if x.code is not None]
            if not set(codes) <= {0, 1}:
                if len(said) < len(levels):
                    problem, sides = "Its labels cover only some of its codes", [None]
            elif any(side not in (None, x.code == 0) for x, side in said):
                problem, sides = "Its labels contradict its codes", [None]
            elif any(side is not None for _, side in said):
                sides = [int(code == 0) for code in codes]
        if None in sides or len(set(sides)) < len(sides):
            raise column.refusal(f"{problem}: name the positive level with {self.arguments[0]}=...")
        return [[x for x, side in zip(levels, sides, strict=True) if side == k] for k in (0, 1)]

    def _as_named(self, column: Column) -> list[list[Level]]:
        """The levels that each argument picks, and the rest for one that picks none."""
        found = [
            [(x, column.find(argument, x)) for x in names if not _names_a_blank(x)]
            for argument, names in zip(self.arguments, self.names, strict=True)
        ]
        sides = [
            self._passing(column, k, test)
            if test
            else list(dict.fromkeys(level for _, level in found[k] if level))
            for k, test in enumerate(self.tests)
        ]
        if set(sides[0]) & set(sides[1]):
            raise self._overlap(column)
        taken = {*sides[0], *sides[1]}
        rest = [level for level in column.levels if level not in taken]
        for k in (0, 1):
            for name in (name for name, level in found[k] if rest and not level):
                # A level that nobody has is accepted only where it cannot be a slip of the pen.
                near = difflib.get_close_matches(spell(name), [x.name for x in rest], 1, 0.7)
                alone = len(column.levels) == 1 and not all(self.named)
                if not (alone and _could_oppose(rest[0], k, name, near)):
                    hint = f" Did you mean {near[0]!r}?" if near else ""
                    raise column.refusal(
                        f"{self.arguments[k]}={quoted(name)} is not among them.{hint}"
                    )
        if all(self.named):
            return sides
        if len(rest) > 1 and not any(self.tests) and not any(self.others):
            raise self._too_many(column)
        return [sides[0], rest] if self.named[0] else [rest, sides[1]]

    def _passing(self, column: Column, k: int, test: Callable[[Any], object]) -> list[Level]:
        passing = []
        for level in column.levels:
            results = {self._passes(k, test, _as_tested(x), column) for x in level.values}
            if len(results) > 1:
                raise ValueError(
                    f"The test in {self.arguments[k]}=... passes only some of "
                    f"{listing(map(quoted, level.values), len(level.values))}, which are one level "
                    f"of column {column.name!r}. Name the level instead."
                )
            if results.pop():
                passing.append(level)
        return passing

    def _passes(
        self, k: int, test: Callable[[Any], object], value: object, column: Column | None = None
    ) -> bool:
        where = f" in column {column.name!r}" if column else ""
        try:
            result = test(value)
        except Exception as error:
            raise ValueError(
                f"The test in {self.arguments[k]}=... fails on {quoted(value)}{where} ({error}). "
                "If that means no answer, list it in missing=[...]."
            ) from error
        if not isinstance(result, bool | np.bool_):
            raise ValueError(
                f"The test in {self.arguments[k]}=... must give True or False; for "
                f"{quoted(value)}{where} it gave {result!r}."
            )
        return bool(result)

    def _name(self, column: Column, sides: list[list[Level]], k: int) -> str:
        """What a table calls a side; nothing, if it is empty and the caller did not name it."""
        levels = sides[k]
        if self.names[k]:
            words = [x.name for x in levels]
            if any(map(_names_a_blank, self.names[k])):
                words.append("blank")
            return " or ".join(words or map(spell, self.names[k]))
        # A comparison from the command line has a name for each of its answers.
        if self.tests[k] and hasattr(self.tests[k], "passed"):
            return str(self.tests[k].passed)
        if not self.tests[k] and hasattr(self.tests[1 - k], "failed"):
            return str(self.tests[1 - k].failed)
        if any(self.tests) and all(x.code is None and x.number is not None for x in column.levels):
            words = _ranges(column.levels, levels)
        else:
            words = [x.name for x in levels]
        if len(words) > 4:
            return "any other" if self.named[1 - k] and not self.tests[k] else f"{words[0]} etc."
        return " or ".join(words)

    def _check_unnamed(self, column: Column, levels: list[Level], k: int, blanks: bool) -> None:
        """Warn of a side that the caller left to the data, if it is not what they would expect."""
        argument = self.arguments[k]
        for level in (x for x in levels if column.counted and not column.has_no_codes):
            if names_a_total(level.value) or level.label == "all":
                raise column.refusal(
                    f"{quoted(level.value)} looks like a total, and would be counted as "
                    f"{argument.replace('_', '-')}. If it is one, list it in missing=[...]; if "
                    f"not, confirm it with {argument}=..."
                )
        # Among measurements, a 9 is a 9.
        codes = len(levels) == 1 or (self.others[k] and len(column.levels) < 9)
        if odd := [x for x in levels if x.is_no_answer and (codes or isinstance(x.label, str))]:
            warn(
                f"In column {column.name!r}, {odd[0]} is counted as {argument.replace('_', '-')}, "
                "though it usually means no answer. If it does, list it in missing=[...]; if not, "
                f"confirm it with {argument}={quoted(odd[0].value)}."
            )
        elif not (levels or blanks) and (
            n := sum(column.rows[x] for x in column.rows if is_blank(x))
        ):
            warn(
                f"In column {column.name!r} nobody is counted as {argument.replace('_', '-')}, and "
                f"{n:,} {'row' if n == 1 else 'rows'} with no value went uncounted. If a blank is "
                f"an answer, as in a tick box, say so with {argument}=''."
            )

    def _overlap(self, column: Column) -> ValueError:
        positive, negative = self.arguments
        return column.refusal(f"{positive}=... and {negative}=... name the same level.")

    def _too_many(self, column: Column) -> ValueError:
        positive, negative = self.arguments
        words = [x.value for x in column.levels[:12] if isinstance(x.label, str)]
        words = [x for x in words if not may_name_a_total(x)]
        alike = [[x, y] for x, y in permutations(words, 2) if fold(y).startswith(fold(x))]
        example = f", such as {alike[0]!r}" if alike else ""
        return column.refusal(
            f"A table needs two levels. Name them with {positive}=... and {negative}=..., each "
            f"with all the levels to combine{example}, since any others are left out; or list the "
            "codes that mean no answer in missing=[...]."
        )


def _names_a_blank(name: object) -> bool:
    return isinstance(name, str) and is_blank(name)


def _as_tested(value: Any) -> Any:
    """A value as a test is given it: a number or a code as a number, and other text trimmed."""
    if not isinstance(value, str):
        return value
    plain = key((code_and_label(value) or [value])[0])
    return spell(value) if isinstance(plain, str) else plain


def _ranges(everything: Sequence[Level], chosen: Sequence[Level]) -> list[str]:
    """Levels that are numbers, as unbroken runs such as "0.5 to 2"."""
    ordered = sorted(everything, key=lambda level: level.number or 0)
    runs = [list(run) for inside, run in groupby(ordered, set(chosen).__contains__) if inside]
    return [" to ".join(dict.fromkeys(f"{x.number:.10g}" for x in (r[0], r[-1]))) for r in runs]


def _could_oppose(level: Level, side: int, name: object, near: list[str]) -> bool:
    """Whether a column's only level can be the opposite of the one named for a side."""
    own, named = (SENSE[x][1] if x in SENSE else None for x in (level.label, key(name)))
    if own is not None and named is not None:
        return own != named
    is_word = isinstance(level.label, str)
    return not near and is_word == isinstance(key(name), str) and not (is_word and own == side)
