"""A variable's level in words that stay grammatical, and true, whatever the labels are.

A label may be a noun, a question or a whole phrase, so it is always quoted and never inflected.
The form is chosen from all the variable's levels together, so that they are worded alike.

=========  ===========================  ========================================
Levels     One of them is               Its people are
=========  ===========================  ========================================
yes, no    “pasta”; a “no” for “pasta”  those with, or without, “pasta”
1, 2       “race” coded 1               those with “race” coded 1
<40, 40+   “age <40”                    the “age <40” group
low, high  low “Birth weight”           those with low “Birth weight”
words      “Treatment: Placebo”         those whose “Treatment” was “Placebo”
=========  ===========================  ========================================
"""

import re
from collections.abc import Sequence
from functools import lru_cache

from epitools.data._values import key
from epitools.data._words import SENSE, sides_of
from epitools.tables import Table

_ANSWERS = {"yes", "true", "false", "nein", "oui", "non", "none", "some", "any", "pos", "neg"}
_TICKS, _NOTHING = {"yes", "y", "true", 1, "x"}, {"none", "never", "nil", "blank"}
"""Beside a yes or a tick, these words are a no."""
_NAMELESS = {"": "the variable", Table.exposure: "the exposure", Table.outcome: "the outcome"}
_OF_KINDS = re.compile(r"(?<![a-z])(?:sex|gender|group|arm|type)(?![a-z])", re.IGNORECASE)
"""In the name of a variable whose 1 and 0 are two kinds, and not a yes and a no."""
_DEGREE = re.compile(
    r"(?:very )?(?:low|medium|high|normal|abnormal|raised|elevated|mild|moderate|severe|light"
    r"|heavy|poor|good|early|late|short|long)",
    re.IGNORECASE,
)
"""An adjective that can stand before the name of what it grades."""
_CODE = re.compile(r"(?:-?\d+|[a-zA-Z]{1,2})(?: or (?:-?\d+|[a-zA-Z]{1,2}))*")


def is_code(label: str) -> bool:
    """Whether a level, such as 1 or yes, means nothing without the name of its variable."""
    return is_short_code(label) or _is_answer(label)


def is_short_code(label: str) -> bool:
    """The narrower rule by which the exports are labelled."""
    return sum(map(str.isalpha, label)) <= 2 or label.strip().casefold() in _ANSWERS


def _is_answer(level: str) -> bool:
    return SENSE.get(key(level) or "", ("",))[0] in ("yes", "present", "checked")


def is_question(variable: str) -> bool:
    return any(mark in variable for mark in "?？؟")


def quoted(variable: str) -> str:
    return _NAMELESS.get(variable, f"“{variable}”")


def answers(variable: str, levels: Sequence[str], numbers: bool = True) -> dict[str, str]:
    """Each level as "yes" or "no", if the two are just that. So are 1 and 0, with ``numbers``."""
    keys = [key(level) for level in levels] if len(levels) == 2 else []
    for yes, no in ((0, 1), (1, 0)) if keys else ():
        if keys[yes] in _TICKS and keys[no] in _NOTHING:
            return {levels[yes]: "yes", levels[no]: "no"}
    if set(sides_of(keys).values()) != {0, 1}:
        return {}
    if set(keys) == {0, 1}:
        if not numbers or _OF_KINDS.search(variable):
            return {}
    elif not all(k in (0, 1) or _is_answer(x) for k, x in zip(keys, levels, strict=True)):
        return {}
    return {x: ("yes", "no")[sides_of(keys)[k]] for x, k in zip(levels, keys, strict=True)}


def are_codes(levels: Sequence[str]) -> bool:
    return _form(tuple(levels)) == "codes"


@lru_cache(maxsize=8)  # It is asked for each of what may be thousands of matched sets.
def _form(levels: tuple[str, ...]) -> str:
    if all(map(_CODE.fullmatch, levels)):
        return "codes"
    return "words" if any(map(str.isalpha, "".join(levels).replace(" to ", ""))) else "bands"


def _are_degrees(variable: str, levels: Sequence[str]) -> bool:
    graded = variable not in _NAMELESS and not _OF_KINDS.search(variable)
    return graded and all(map(_DEGREE.fullmatch, levels))


def named(variable: str, level: str, levels: Sequence[str] = ()) -> str:
    """A level with its variable, to head a row or to be quoted."""
    levels = levels or [level]
    if variable in _NAMELESS and not any(map(is_code, levels)):
        return level
    if level.casefold() == variable.casefold():
        return level
    are_bands = _form(tuple(levels)) == "bands"
    return f"{variable} {level}" if are_bands or is_question(variable) else f"{variable}: {level}"


def having(variable: str, level: str, levels: Sequence[str], numbers: bool = True) -> str:
    """A level, as a phrase that can follow "the risk of", "had" or "with"."""
    name = quoted(variable)
    if answer := answers(variable, levels, numbers).get(level):
        if is_question(variable):
            return f"a “{answer}” to {name}"
        return name if answer == "yes" else f"a “no” for {name}"
    if are_codes(levels):
        return f"{name} coded {level}"
    if is_question(variable):
        return f"the answer “{level}” to {name}"
    if _are_degrees(variable, levels):
        return f"{level.lower()} {name}"
    return f"“{named(variable, level, levels)}”"


def event(variable: str, level: str) -> str:
    """The same, where the other levels are not known, so that a number is only a code."""
    if _is_answer(level) and isinstance(word := key(level), str) and len(word) > 1:
        answer = ("yes", "no")[SENSE[word][1]]
        return having(variable, answer, ("yes", "no"))
    return having(variable, level, [level])


def group(
    variable: str, level: str, levels: Sequence[str], numbers: bool = True, who: str = "those"
) -> str:
    """The people at one level, as a phrase that can follow "in"."""
    name = quoted(variable)
    if answer := answers(variable, levels, numbers).get(level):
        if is_question(variable):
            return f"{who} who answered {answer} to {name}"
        return f"{who} {'with' if answer == 'yes' else 'without'} {name}"
    if is_question(variable) and not are_codes(levels):
        return f"{who} who answered “{level}” to {name}"
    phrase = having(variable, level, levels, numbers)
    if are_codes(levels) or _are_degrees(variable, levels):
        return f"{who} with {phrase}"
    if _form(tuple(levels)) == "words" and variable not in _NAMELESS and phrase != f"“{level}”":
        return f"{who} whose {name} was “{level}”"
    return f"the {phrase} group" if who == "those" else f"{who} with {phrase}"
