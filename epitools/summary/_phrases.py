"""Figures as they are written, and phrases that stay grammatical whatever the labels are."""

import math
import re
from collections.abc import Hashable, Sequence
from typing import Any

from epitools._base import display
from epitools.results import percent
from epitools.summary import _naming as naming
from epitools.summary._choose import Plan
from epitools.summary._findings import Finding
from epitools.tables import FollowUp, RateLevels, Rates, Strata, Table
from epitools.tables._names import columns_of, event_of
from epitools.tables._strata import SHOWN

NO_CASES = "A group has no cases"
ONE_KIND = "The pairs that differ are all of one kind"

_METHODS = {
    "wald": "Wald",
    "wilson": "Wilson",
    "mover": "MOVER",
    "mantel-haenszel": "Mantel–Haenszel",
    "bonett-price": "Bonett–Price",
    "chan-zhang": "Chan–Zhang",
    "greenland": "Greenland",
    "mantel": "Mantel",
    "woolf": "Woolf",
    "breslow-day": "Breslow–Day",
    "tarone": "Tarone",
    "cochran": "Cochran's Q",
    "armitage": "Armitage",
    "pearson": "Pearson",
    "yates": "Yates",
    "peters": "Peters",
    "corrected": "continuity-corrected",
    "poisson": "Poisson",
    "poisson, HC0": "Poisson, HC0",
}
"""The methods whose names in the exports are not those of print."""
_UP_TO = "up to"
_NAMELESS = re.compile(r"outcome|group|type|(case.?)?(status|control)|cases?", re.IGNORECASE)


def numbers(f: Finding, brief: bool = False) -> tuple[str, str, str]:
    """A finding's value and any limits, at one precision. A share has no negative limit."""
    lower, upper = (math.nan if x is None else f.scale * x for x in (f.lower, f.upper))
    share = f.measure.endswith("fraction")
    if open_below := share and lower < 0:
        lower = 0
    decimals = 1 if (brief and f.unit) or f.measure.startswith("number") else 2
    if f.scope == "decomposition":
        decimals += 1
    whole = 100 if f.unit in ("%", " per 100") else 1
    value, low, high = display.alike(
        f.scale * f.value, lower, upper, decimals=decimals, figures=2, landmark=whole
    )
    if math.isnan(lower):
        return value, "", ""
    if brief and f.unit == "%":
        low, high = f"{low}%", f"{high}%"
    return value, _UP_TO if open_below else low, high


def figures(f: Finding, brief: bool = False) -> tuple[str, str]:
    """A finding's value and its interval."""
    value, low, high = numbers(f, brief)
    if not low:
        return value, "" if f.lower is None else "none"
    return value, f"{low} {high}" if low == _UP_TO else f"{low} to {high}"


def interval(f: Finding) -> str:
    return f"{percent(f.level or 0)} CI {figures(f, brief=True)[1]}"


def estimate(f: Finding) -> str:
    return quantity(f) if math.isnan(f.lower) else f"{quantity(f)} ({interval(f)})"


def quantity(f: Finding) -> str:
    return figures(f, brief=True)[0] + f.unit


def p_value(p: float, level: float) -> str:
    """A p-value, with the digits that show on which side of the line it falls."""
    digits = next((k for k in (3, 4, 5) if round(p, k) != round(1 - level, k)), 6)
    return (
        "< 0.001"
        if p < 0.001 <= 1 - level
        else display.number(p, f".{digits}f" if p >= 0.001 else ".2g")
    )


def p_is(p: Any, level: float) -> str:
    text = p_value(p, level)
    return f"p {text}" if text.startswith("<") else f"p = {text}"


def method(key: str | None) -> str:
    """A method's name within a sentence."""
    return _METHODS.get(key or "", key or "")


def test_name(label: str, exact: bool) -> str:
    """A test's name within a sentence."""
    if "'s" in label:
        return label.replace("'s", "'s exact") if exact else label
    name = label if "–" in label or label.startswith("Wald") else label[0].lower() + label[1:]
    return f"the exact {name}" if exact and "exact" not in name else f"the {name}"


def capitalized(text: str) -> str:
    """Text that can begin a sentence. Unlike ``str.capitalize``, this leaves the rest alone."""
    return text[:1].upper() + text[1:]


def sentence(clause: str) -> str:
    return f"{capitalized(clause)}."


def fraction_name(key: str) -> str:
    name = key.replace("_", " ").capitalize()
    return name if key.startswith("population") else f"{name} in the exposed"


def exported(variable: str, level: str) -> str:
    """A level with its variable, as the exports label a count."""
    if variable in ("", Table.exposure, Table.outcome) and not naming.is_short_code(level):
        return level
    if level.startswith(("<", ">")):
        return f"{variable} {level}"
    return f"{variable} = {level}" if naming.is_short_code(level) else f"{variable}: {level}"


def groups(t: Table | Rates, first_mention: bool = False) -> tuple[str, str]:
    """The exposed and the unexposed, as phrases that can follow "in"."""
    if t.rows == Table.rows:
        if first_mention and t.exposure != Table.exposure:
            return f"those exposed to “{t.exposure}”", "the unexposed"
        return "the exposed", "the unexposed"
    first, second = (naming.group(t.exposure, row, t.rows) for row in t.rows)
    if first_mention:
        return first, second
    if not any(map(naming.is_code, t.rows)):
        return f"the “{t.rows[0]}” group", f"the “{t.rows[1]}” group"
    question = "" if naming.is_question(t.outcome) else f" to “{t.exposure}”"
    return first.removesuffix(question), second.removesuffix(question)


def strata(by: str, labels: Sequence[Hashable]) -> list[tuple[str, str]]:
    """Each stratum's name in a table, and a phrase for it that begins with "in"."""
    levels = [display.label(label) for label in labels]
    if len(set(levels)) < len(levels):  # such as 1 and "1"
        levels = [repr(label) for label in labels]
    first = levels[:SHOWN]
    coded = not isinstance(labels[0], tuple) and all(map(naming.is_code, first))
    if not (coded or {"Crude", "Adjusted"} & set(levels)):
        return [(x, f"in “{x}”") for x in levels]
    if by == "Stratum":
        return [(f"Stratum {x}", f"in stratum {x}") for x in levels]
    return [
        (naming.named(by, x, first), f"in {naming.group(by, x, first, numbers=False)}")
        for x in levels
    ]


def versus(p: Plan, t: Table | Rates) -> str:
    """What a ratio compares."""
    if p.case_control:
        return f"for {exposure(t)}, comparing cases with controls"
    return "for {}, comparing {} with {}".format(outcome(t), *groups(t, first_mention=True))


def third(s: Strata[Any] | FollowUp, unnamed: str = "the strata") -> str:
    return unnamed if s.by == "Stratum" else f"“{s.by}”"


def within_sets(s: Strata[Any]) -> str:
    """Where matched people are compared."""
    levels = s._matching.within
    return f"within matched sets and levels of “{levels}”" if levels else "within matched sets"


def exposure(t: Table | Rates) -> str:
    """Being exposed, as a phrase that can follow "the odds of"."""
    if t.rows != Table.rows:
        return naming.having(t.exposure, t.rows[0], t.rows)
    return "exposure" if t.exposure == Table.exposure else f"exposure to “{t.exposure}”"


def outcome(t: Any) -> str:
    """Being a case, as a phrase that can follow "the risk of"."""
    if level := event_of(t.outcome):
        return naming.event(columns_of(t.outcome)[0], level)
    if isinstance(t, Rates | RateLevels) or t.columns[0].casefold() in ("case", "cases"):
        levels = "yes", "no"
    else:
        levels = t.columns
    if _NAMELESS.fullmatch(t.outcome) and naming.answers("", levels).get(levels[0]) == "yes":
        return "the outcome"
    return naming.having(t.outcome, levels[0], levels)
