"""Variable and value labels, from a file or from the caller, and data reworded with them.

A report is worded from the reworded data, and exported from the data as they were given.
"""

import reprlib
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from epitools._base import display
from epitools.adjustment import Adjusted
from epitools.data._frame import _find, _unknown
from epitools.data._values import key, listing, quoted, spell
from epitools.meta import MetaAnalysis
from epitools.summary import _naming as naming
from epitools.tables import FollowUp, Pairs, RateLevels, Rates, Strata
from epitools.tables._counts import Dropped, dropped_notes
from epitools.tables._names import case_of, codebook_of, columns_of, event_of, with_event

Given: TypeAlias = Mapping[str, str | Mapping[Any, str] | tuple[str, Mapping[Any, str]]]
"""What ``labels=`` takes: by column, its label, its values' labels, or both."""

_SPELLINGS: dict[object, object] = {"true": 1, "false": 0, "y": "yes", "n": "no"}


@dataclass(frozen=True)
class Labels:
    """The labels of ``variables`` and of their ``values``, by column.

    With ``in_words``, a yes and a no are written so, whether the data have 1, True or Y.
    """

    variables: Mapping[str, str]
    values: Mapping[str, Mapping[Any, str]]
    in_words: bool = False

    def __bool__(self) -> bool:
        return bool(self.variables or self.values or self.in_words)

    def variable(self, name: str) -> str:
        """What a variable is called."""
        if level := case_of(name):
            [column] = columns_of(name)
            event = self._event(column, level)
            if event_of(name) or event != level:
                return with_event(self.variable(column), event)
        return ", ".join(self.variables.get(column, column) for column in columns_of(name))

    def _event(self, column: str, level: str) -> str:
        labels = {_same(value): text for value, text in self.values.get(column, {}).items()}
        return _relabelled(level, labels)

    def levels(self, name: str, levels: Sequence[Any]) -> list[Any]:
        """What all the levels of one column are called."""
        if not (given := self.values.get(name)):
            return list(levels)
        different = list(dict.fromkeys(levels))
        known = {_same(x) for level in different for x in (level, *str(level).split(" or "))}
        for value in (x for x in given if _same(x) not in known):
            raise ValueError(
                f"labels=... names the level {quoted(value)} of {name!r}, whose levels here are "
                f"{listing(map(quoted, different), len(different))}."
            )
        labels = {_same(value): text for value, text in given.items()}
        new = {level: _relabelled(level, labels) for level in different}
        for text, uses in Counter(map(str, new.values())).items():
            if uses > 1:
                raise ValueError(f"labels=... gives two levels of {name!r} one name, {text!r}.")
        return [new[level] for level in levels]

    def _sides(self, name: str, levels: Sequence[str]) -> tuple[str, ...]:
        new = self.levels(name, levels)
        if self.in_words and (answers := naming.answers(self.variable(name), new)):
            return tuple(answers[level].capitalize() for level in new)
        return tuple(new)

    def _strata(self, by: str, labels: Sequence[Hashable]) -> Sequence[Hashable]:
        if len(columns := columns_of(by)) == 1 or not labels:
            new = self.levels(by, labels)
            texts = [*map(str, new)] if self.in_words else []
            answers = naming.answers(by, [*dict.fromkeys(texts)], numbers=False)
            return [answers[x].capitalize() for x in texts] if answers else new
        parts = zip(columns, zip(*labels, strict=True), strict=True)
        return list(zip(*(self._strata(column, x) for column, x in parts), strict=True))

    def _dropped(self, dropped: int, within: str = "") -> int:
        """The rows left out, with labels in their causes. ``within`` splits any matched sets."""
        if not isinstance(dropped, Dropped):
            return dropped
        reasons = {}
        for (column, cause), rows in dropped.reasons.items():
            if column in self.variables and cause.startswith(f"{column} "):
                cause = f"“{self.variables[column]}”{cause.removeprefix(column)}"
            if (label := self.variable(within)) != within:
                cause = cause.replace(f"of the same {within}", f"at the same level of “{label}”")
            reasons[column, cause] = rows
        return Dropped.because(reasons, dropped.cautions)

    def reworded(self, x: Any) -> Any:
        """Any data that have a report, with labels in place of their names and codes."""
        if not self:
            return x
        if isinstance(x, Adjusted):
            return self._model(x)
        if isinstance(x, MetaAnalysis):
            return with_studies(x, self.reworded(x.data))
        if isinstance(x, Strata):
            by, dropped = self.variable(x.by), self._dropped(x.dropped, x._matching.within)
            s = Strata(self.reworded(x.stacked), by=by, dropped=dropped, matched=x.matched)
            matching = x._matching._replace(within=self.variable(x._matching.within))
            return s._labelled(self._strata(x.by, x.labels), matching)
        new: dict[str, Any] = {"dropped": self._dropped(x.dropped)}
        if isinstance(x, Pairs):
            return replace(x, **new, **self._of_pairs(x))
        new |= {"exposure": self.variable(x.exposure), "outcome": self.variable(x.outcome)}
        new["rows"] = self._sides(x.exposure, x.rows)
        if isinstance(x, FollowUp):
            new |= {"by": self.variable(x.by), "labels": tuple(self._strata(x.by, x.labels))}
            return x._with(**new, time=x.time if x._unit else self.variable(x.time))
        if isinstance(x, Rates | RateLevels):
            return replace(x, **new, columns=(x.columns[0], self.variable(x.columns[1])))
        columns = self._sides(x.outcome, x.columns)
        if x.outcome == type(x).outcome:  # Two columns of counts may have taken its place.
            columns = tuple(map(self.variable, columns))
        changed = replace(x, **new, columns=columns)
        if getattr(x, "_origin", None):
            changed._traced(x._origin, lambda *cells: cells)
        return changed

    def _of_pairs(self, x: Pairs) -> dict[str, Any]:
        members = self._sides(x._role, x.members) if x._role else map(self.variable, x.members)
        return {
            "variable": self.variable(x.variable),
            "levels": self._sides(x.variable, x.levels),
            "members": tuple(members),
            "_role": self.variable(x._role),
        }

    def _model(self, x: Adjusted) -> Adjusted:
        table, said = self.reworded(x.table), set(dropped_notes(x.dropped))
        return replace(
            x,
            table=table,
            covariates=tuple(map(self.variable, x.covariates)),
            linear=tuple(map(self.variable, x.linear)),
            categories={self.variable(name): n for name, n in x.categories.items()},
            notes=tuple(note for note in x.notes if note not in said),
        )


def with_studies(m: MetaAnalysis, s: Strata[Any]) -> MetaAnalysis:
    """A meta-analysis of the same counts, under the names that these strata have."""
    new = dict(zip(m.data.labels, s.labels, strict=True))
    by_study: dict[str, Any] = {
        field: {new[label]: value for label, value in getattr(m, field).items()}
        for field in ("studies", "variances", "weights", "common_weights")
    }
    said = set(dropped_notes(m.data.dropped))
    return replace(m, data=s, notes=tuple(x for x in m.notes if x not in said), **by_study)


def counts_of(x: Any) -> Any:
    """The data behind a model or a meta-analysis. Any other data stand for themselves."""
    return x.table if isinstance(x, Adjusted) else x.data if isinstance(x, MetaAnalysis) else x


def names_in(x: Any) -> Iterator[str]:
    """The names of the variables that a report on these data speaks of."""
    if isinstance(x, Adjusted):
        yield from x.covariates
    x = counts_of(x)
    if isinstance(x, Strata | FollowUp) and x.labels:
        yield x.by
    x = x.stacked if isinstance(x, Strata) else x
    if isinstance(x, Pairs):
        yield from (x.variable, *([x._role] if x._role else x.members))
        return
    yield from (x.exposure, x.outcome)
    if isinstance(x, FollowUp | Rates | RateLevels):
        yield x.time if isinstance(x, FollowUp) else x.columns[1]


def settled(given: Given | None, names: Iterable[str]) -> Labels:
    """The labels of these variables: the caller's, and failing those their file's."""
    if given is not None and not isinstance(given, Mapping):
        raise ValueError(
            f"labels must be a dict by column, such as {{'ill': 'Illness'}}; got "
            f"{reprlib.repr(given)}."
        )
    known: dict[str, str] = {}
    used: dict[str, None] = {}
    for name in names:
        known |= codebook_of(name)
        used |= dict.fromkeys(columns_of(name))
    header = [*(used | known)]
    values: dict[str, Mapping[Any, str]] = {}
    seen = set()
    for name, entry in (given or {}).items():
        if (place := _find(name, header)) is None:
            held = listing(map(quoted, header), len(header), 30)
            raise ValueError(
                f"A label cannot be used. {_unknown(name, header)} The columns are {held}."
            )
        if (column := header[place]) in seen:
            raise ValueError(f"labels=... names the column {column!r} twice.")
        seen.add(column)
        label, own = _entry(column, entry)
        known[column] = label or known.get(column, "")
        if own:
            values[column] = own
    return Labels(_told_apart({column: known.get(column, "") for column in used}), values)


def _entry(column: str, entry: object) -> tuple[str, Mapping[Any, str]]:
    """A column's own label, if it is given one, and those of its values."""
    texts: list[object]
    match entry:
        case str():
            label, values, texts = entry, {}, [entry]
        case Mapping():
            label, values, texts = "", dict(entry), [*entry.values()]
        case [str() as label, Mapping() as own]:
            values, texts = dict(own), [label, *own.values()]
        case _:
            label, values, texts = "", {}, [entry]
    if not all(isinstance(text, str) and spell(text) for text in texts):
        raise ValueError(
            f"The label for {column!r} must be some text, a dict of texts by value, or a pair of "
            f"those two; got {reprlib.repr(entry)}."
        )
    return label, {value: spell(text) for value, text in values.items()}


def _told_apart(labels: Mapping[str, str]) -> dict[str, str]:
    """The labels that are not empty. One that two columns share is followed by the column."""
    texts = {column: spell(x).removesuffix(":").rstrip() or column for column, x in labels.items()}
    uses = Counter(texts.values())
    return {
        column: text if uses[text] == 1 else f"{text} ({column})"
        for column, text in texts.items()
        if text != column
    }


def _same(value: object) -> object:
    """What the spellings of a level share. A 1 is no "yes" here, since a file may code it as 2."""
    word = key(display.label(value))
    return _SPELLINGS.get(word, word)


def _relabelled(level: Any, labels: Mapping[object, str]) -> Any:
    """A level's label. One that combines several values has the label of each."""
    if _same(level) in labels or not isinstance(level, str):
        return labels.get(_same(level), level)
    return " or ".join(labels.get(_same(part), part) for part in level.split(" or "))
