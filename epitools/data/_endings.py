"""How each person's follow-up ended: the rules that rates, survival and models share."""

import re
from collections import Counter
from collections.abc import Iterator

from epitools.data._frame import Source
from epitools.data._levels import Coding, Column, Sides
from epitools.data._levels.codes import stray_codes
from epitools.data._levels.column import Level
from epitools.data._tally import Tally
from epitools.data._values import fold, key, listing
from epitools.data._words import SENSE
from epitools.tables._names import Name, codebook_of, with_event, with_plain_event

_NO_EVENT = re.compile(
    r"censor|censur|zensiert|cnsr|eventfree|cens(?![a-z])|(?<![a-z])"
    r"(?:cen|alive|living|surviv(?:ed?|es|or|al)|lost|ltfu|free|no[ _.]?event)(?![a-z])"
)
"""In the name of a column whose 1 may mean that there was no event."""
_YES, _NO = SENSE["yes"], SENSE["no"]


class Endings(Sides):
    """The caller's rule for an outcome, where the two sides are the event and censoring."""

    def __init__(self, rule: Sides) -> None:
        vars(self).update(vars(rule))

    def _too_many(self, column: Column) -> ValueError:
        return column.refusal(
            "Name the levels that are the event with case=..., and all those that are censored, "
            "such as a death from another cause, with non_case=... Three dots there stand for all "
            "the other levels. List only codes that mean no answer in missing=[...]."
        )


def _sense(level: str) -> tuple[str, int] | None:
    word = key(level)
    return None if word is None else SENSE.get(word)


def event_name(outcome: str, coding: Coding, keep: bool = False) -> str:
    """What a report calls the event: the column, with its level unless that is a plain yes.

    With ``keep`` the name's text stays the column's, though a report still words the level.
    """
    event, other = map(fold, coding.names)
    is_plain = (_sense(event), _sense(other)) == (_YES, _NO) or event == fold(outcome)
    if is_plain:
        return with_plain_event(outcome, coding.names[0])
    if keep:
        return Name.of(outcome, codebook_of(outcome), event=coding.names[0])
    return with_event(outcome, coding.names[0])


def is_turned_round(coding: Coding) -> bool:
    """Whether the event is a level that means no."""
    return _sense(coding.names[0]) == _NO


def doubt_about_name(source: Source) -> str:
    """Why a yes or no in the outcome cannot be taken at its word; nothing, if it can."""
    name = source.names["outcome"]
    if not _NO_EVENT.search(fold(name)):
        return ""
    if any(x.code is None and (x.number or 0) > 1 for x in source.column("outcome").levels):
        return ""  # a status or a count, which have rules of their own
    return (
        f"In a column named {name!r}, 1 or 'yes' could mean that there was no event: name the "
        "level that is the event with case=..."
    )


def endings_left_out(source: Source, found: Tally) -> Iterator[str]:
    """A caution if people are left out for an outcome that is an answer, such as another death."""
    rows: Counter[object] = Counter()
    for group in found.groups:
        rows[group.values["outcome"]] += group.rows
    levels = Column(source.names["outcome"], rows).levels
    codes = stray_codes({x.number for x in levels if x.number is not None})

    def is_an_answer(level: Level) -> bool:
        return not (level.is_no_answer or level.number in codes or (level.number or 0) < 0)

    place = found.codings["outcome"].place
    if lost := [x for x in levels if x.values[0] not in place and is_an_answer(x)]:
        yield (
            f"In column {source.names['outcome']!r}, the people with "
            f"{listing(map(str, lost), len(lost), 5)} are left out, with all their time at risk. "
            "Leaving people out for how their follow-up ended biases survival and rates. To censor "
            "them instead, do not list those levels as missing, and add them to non_case=..."
        )


def survivors_left_out(source: Source, found: Tally) -> Iterator[str]:
    """A caution if it is mainly the people with no event whose follow-up has no end.

    That is so if one in a hundred of them lack it, and they do so twice as often as the cases.
    """
    role = "exit" if source.undated else "time"
    name = source.names[role]
    people, lacking, rows = [0.0, 0.0], [0.0, 0.0], 0
    for group in found.groups:
        if (side := found.codings["outcome"].place.get(group.values["outcome"])) is None:
            continue
        size, time = group.amounts
        column, _ = source.undated.get(group.values.get("undated", 0), (name, ""))
        people[side] += size or 0
        if time is None and column == name:
            lacking[side] += size or 0
            rows += group.rows if side else 0
    of_cases, of_others = (x / (n or 1) for x, n in zip(lacking, people, strict=True))
    if of_others >= 0.01 and of_others > 2 * of_cases:
        end = "the day on which" if source.undated else "their time up to the day on which"
        yield (
            f"{rows:,} {'row with no event has' if rows == 1 else 'rows with no event have'} no "
            f"{'date' if source.undated else 'time'} in column {name!r}. Leaving out people who "
            "were still followed makes rates too high and survival too low, and biases their "
            f"ratios. Give them {end} the study closed, or on which they were last seen."
        )
