"""The options of ``epitools analyze`` that say how a file's values are to be read."""

import argparse
import operator
import re
from typing import Any

from epitools.cli._flags import READING, SIDES, flag, given, refuse
from epitools.data._values import fold, loose

_TESTS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_OPPOSITES = {">=": "<", "<=": ">", ">": "<=", "<": ">="}


def reading(args: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `tabulate` that were given."""
    options = given(args, *READING, "cut")
    options |= {side: ... for side in SIDES if options.get(side) == ["..."]}
    for name, comparison in given(args, "exposed_if", "case_if").items():
        refuse(args, f"with {flag(name)}", side := name.removesuffix("_if"))
        options[side] = _Comparison(name, comparison)
    for name, *others in (
        ("counts", "people"),
        ("counts", "count"),
        ("people", "count"),
        ("cut_in", "cut"),
    ):
        if given(args, name):
            refuse(args, f"with {flag(name)}", *others)
    if args.counts or args.people:
        options["count"] = args.counts or False
    if given(args, "day_first", "month_first"):
        options["dayfirst"] = args.day_first
    for side in ("exposed", "unexposed"):
        if own := _by_column(args, f"{side}_in"):
            options[side] = own | {...: options.get(side)}
    if edges := _by_column(args, "cut_in"):
        options["cut"] = {name: [_number("cut_in", x) for x in edges[name]] for name in edges}
    if codes := _by_column(args, "missing_in"):
        columns = [*(args.exposure or ()), args.outcome, args.first, args.second]
        columns += [*(args.by or ()), *(args.adjust or ())]
        if args.cells or args.arms:
            refuse(args, "with --missing-in here: give each column its own codes", "missing")
        if not (args.exposure or args.first):
            refuse(args, "with --missing-in, unless --exposure names the columns", "missing")
        for column in {fold(x) for x in columns if x is not None and args.missing}:
            codes[column] = [*args.missing, *codes.get(column, ())]
        options["missing"] = codes
    return options


def labels(args: argparse.Namespace) -> dict[str, Any]:
    """The argument ``labels`` of a report."""
    names: dict[str, str] = {}
    variables: dict[str, str] = {}
    values: dict[str, dict[str, str]] = {}
    for column, text in args.label or ():
        name = names.setdefault(loose(column), column)
        if variables.setdefault(name, text) != text:
            raise ValueError(f"--label gives {column!r} two labels.")
    for column, value, text in args.value_label or ():
        name = names.setdefault(loose(column), column)
        if values.setdefault(name, {}).setdefault(value, text) != text:
            raise ValueError(f"--value-label gives {value!r} in {column!r} two labels.")
    both = {name: (variables[name], values[name]) for name in variables if name in values}
    return {**variables, **values, **both}


def _by_column(args: argparse.Namespace, name: str) -> dict[Any, list[str]]:
    found: dict[Any, list[str]] = {}
    for column, *values in getattr(args, name) or ():
        if not values and name != "missing_in":  # where none says that there are none
            raise ValueError(f"{flag(name)} takes a column and its codes; got only {column!r}.")
        found.setdefault(fold(column), []).extend(values)
    return found


def _number(name: str, text: str) -> float:
    if not re.fullmatch(r"\s*-?(\d+\.?\d*|\.\d+)\s*", text):
        raise ValueError(f"{flag(name)} needs a number, such as 38.5; got {text!r}.")
    return float(text)


class _Comparison:
    """A test such as ">0.205", with the names of the groups that ``passed`` and ``failed`` it."""

    def __init__(self, name: str, comparison: str) -> None:
        if not (found := re.fullmatch(r"\s*([<>]=?)(.*)", comparison)):
            raise ValueError(
                f"{flag(name)} takes a comparison, such as '>0' or '<=2500'; got {comparison!r}."
            )
        sign, limit = found[1], found[2].strip()
        self._test, self._limit = _TESTS[sign], _number(name, limit)
        self.passed, self.failed = sign + limit, _OPPOSITES[sign] + limit

    def __call__(self, value: Any) -> bool:
        return bool(self._test(value, self._limit))
