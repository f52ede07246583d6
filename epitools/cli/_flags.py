"""The library's keyword arguments as flags, in what is passed to it and in what it says."""

import argparse
import re
from collections.abc import Mapping
from typing import Any

SIDES = ("exposed", "unexposed", "case", "non_case")
READING = ("count", *SIDES, "missing", "sheet", "encoding", "decimal")

_KEYWORDS = (
    *READING,
    "by",
    "pair",
    "level",
    "per",
    "cut",
    "order",
    "scores",
    "set",
    "first",
    "second",
    "time",
    "design",
    "method",
    "born",
    "ages",
    "at",
    "categorical",
    "measure",
    "correction",
)
_QUOTED = r"""'[^']*'|"[^"]*\""""
_PHRASES = {
    "overwrite=True": "--overwrite",
    "labels=... names the level": "--value-label names the level",
    "labels=... gives": "--value-label gives",
    "labels=...": "--label",
    "count=False": "--people",
    "counted=True": "--counted",
    "dayfirst=...": "--day-first or --month-first",
    "time=('entry', 'exit')": "--dates ENTRY EXIT",
    "dayfirst=True": "--day-first",
    "dayfirst=False": "--month-first",
    "Two columns in count=...": "The columns in --counts",
    "second column in count=...": "second column in --counts",
    "exposed={'sex': 'm'}": "--exposed-in sex m",
    "cut={'age': [45, 65]}": "--cut-in age 45 65",
    "mantel_haenszel for": "the Mantel–Haenszel value for",
    "tabulate_sets with ": "",
    "tabulate_rates with ": "--exposure, --outcome and ",
    "use tabulate.": "give --exposure and --outcome.",
}


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Those of the options that were given."""
    values = {name: getattr(args, name) for name in names}
    return {name: x for name, x in values.items() if x is not None and x is not False}


def refuse(args: argparse.Namespace, reason: str, *names: str) -> None:
    for name in given(args, *names):
        raise ValueError(f"{flag(name)} cannot be used {reason}.")


def _spaced(values: str) -> str:
    """A Python list, as the command line takes it."""
    return " ".join(re.findall(rf"{_QUOTED}|[^\s,]+", values[1:-1]))


def with_flags(message: str, renamed: Mapping[str, str]) -> str:
    """A library's message with its keyword arguments written as flags, and quotations intact."""
    names = "|".join(_KEYWORDS)
    phrases = "|".join(map(re.escape, _PHRASES))
    value = rf"\[[^]]*\]|{_QUOTED}|[\w.]*\w|\.\.\.|"
    by_column = rf"missing=\{{({_QUOTED}): (\[(?:{_QUOTED}|[^]])*\])\}}"
    message = re.sub(by_column, lambda x: f"--missing-in {x[1]} {_spaced(x[2])}".rstrip(), message)
    pattern = rf"{phrases}|(?<!\w)(?:{_QUOTED})|(?<![\w-])({names})=({value})"

    def rewritten(match: re.Match[str]) -> str:
        name, value = match.groups()
        if not name:
            return _PHRASES.get(match[0], match[0])
        if value.startswith("["):
            value = _spaced(value)
        option = flag(renamed.get(name, name))
        if value in ("", "..."):
            ends_sentence = re.match(r"$|\s[A-Z]", match.string[match.end() :])
            return f"{option}." if ends_sentence else option
        return f"{option} {value}"

    message = re.sub(rf"^({names})(?= must )", r"\1=", message)
    return re.sub(pattern, rewritten, message)
