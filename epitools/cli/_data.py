"""From the options of ``epitools analyze`` to the counts that they describe."""

import argparse
import operator
import re
from dataclasses import replace
from typing import Any

from epitools import data
from epitools._base import checks
from epitools.cli._flags import READING, SIDES, flag, given, refuse, with_flags
from epitools.data._each import tabulate_each
from epitools.data._values import fold
from epitools.summary._phrases import is_code
from epitools.tables import Pairs, Rates, Table

_ANY_FILE = (*READING, "missing_in", "exposed_if", "case_if", "exposed_in", "unexposed_in")
_STRATA = ("by", "cut", "cut_in")
_COUNTS = ("count", "counts", "people")
_KINDS = {
    "pair": (),
    "set": _STRATA,
    "first": ("second", "count", "people"),
    "time": (*_STRATA, "counted", "count", "people"),
    "levels": (*_STRATA, *_COUNTS, "order", "scores"),
    "": (*_STRATA, *_COUNTS),
}
"""The flag that chooses each kind of data, and the further options that it takes."""
_OPTIONS = dict.fromkeys(x for kind, more in _KINDS.items() for x in (kind, *more) if x)
_MANY = ("", "set")
"""The kinds that can have several exposures."""
_ONE_EXPOSURE = ("per", "outcome_is", "interpret", "e_value")
_SWAPPED = {"exposed": "case", "unexposed": "non_case", "case": "exposed", "non_case": "unexposed"}
_TESTS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_OPPOSITES = {">=": "<", "<=": ">", ">": "<=", "<": ">="}


def counted(args: argparse.Namespace) -> Any:
    """A table, pairs, rates or levels, or strata; or a dict of them, for several exposures."""
    if len(args.source) == 4:
        return _from_counts(args)
    if not args.source:  # an option that takes several values may have swallowed it
        raise ValueError("Give one file or four counts, before the options.")
    if len(args.source) > 1:
        raise ValueError(f"Give one file or four counts; got {len(args.source)} values.")
    refuse(args, "with a file: name its columns with --pair or --time", "paired", "rates")
    path = args.source[0]
    if args.table:
        refuse(args, "with --table", "exposure", "outcome", "missing", "missing_in", *_OPTIONS)
        return data.as_table(path, **_reading(args))
    several = len(args.exposure or ()) != 1
    kind = next((x for x in _KINDS if x and given(args, x)), "")
    for name in given(args, *(x for x in _OPTIONS if x not in (kind, *_KINDS[kind]))):
        needs = next(flag(x) for x, more in _KINDS.items() if name in (x, *more))
        raise ValueError(
            f"{flag(name)} cannot be used "
            + (f"with {flag(kind)}." if kind else f"without {needs}.")
        )
    if kind == "first":
        refuse(args, "with --first", "exposure", "outcome", "exposed_in", "unexposed_in")
        return data.tabulate_pairs(path, first=args.first, second=args.second, **_reading(args))
    if (args.outcome is None and not args.counts) or (kind not in _MANY and not args.exposure):
        raise ValueError(
            "A file needs --exposure and --outcome, the names of two of its columns; or --table, "
            "if it holds a finished table."
        )
    if several:
        single = (x for x in _KINDS if x not in _MANY)
        refuse(args, "with several exposures", *single, *_ONE_EXPOSURE)
        options = _reading(args) | given(args, "set")
        return tabulate_each(path, args.exposure, args.outcome, args.by, **options)
    refuse(args, "with one exposure: use --exposed", "exposed_in", "unexposed_in")
    columns = path, args.exposure[0], args.outcome
    match kind:
        case "pair":
            return _pairs(args)
        case "set":
            return data.tabulate_sets(*columns, args.set, by=args.by, **_reading(args))
        case "time":
            options = _reading(args) | given(args, "counted")
            return data.tabulate_rates(*columns, args.time, args.by, **options)
        case "levels":
            refuse(args, "with --levels: use --order", "exposed", "unexposed", "exposed_if")
            options = _reading(args) | given(args, "order", "scores")
            return data.tabulate_levels(*columns, args.by, **options)
    return data.tabulate(*columns, args.by, **_reading(args))


def _from_counts(args: argparse.Namespace) -> Table | Pairs | Rates:
    refuse(args, "with four counts", "table", *_OPTIONS, *_ANY_FILE)
    if len(args.exposure or ()) > 1:
        raise ValueError("With four counts, --exposure takes one name, as a label.")
    cells = []
    for letter, text in zip("ABCD", args.source, strict=True):
        try:
            number = int(text) if text.isdecimal() else float(text)
        except ValueError:
            raise ValueError(f"{letter} must be a count, such as 43; got {text!r}.") from None
        if not 0 <= number <= checks.LARGEST_COUNT:
            raise ValueError(f"{letter} must be a count from 0 to 2**53; got {text}.")
        cells.append(number)
    exposure = args.exposure[0] if args.exposure else Table.exposure
    outcome = args.outcome or Table.outcome
    if not args.paired:
        return (Rates if args.rates else Table)(*cells, exposure=exposure, outcome=outcome)
    refuse(args, "with --paired", "rates")
    if args.design == "case-control":
        return Pairs(*cells, members=("Case", "Control"), variable=exposure, levels=Table.rows)
    return Pairs(*cells, members=Table.rows, variable=outcome, levels=Table.columns)


def _pairs(args: argparse.Namespace) -> Pairs:
    compared, role, renamed = args.exposure[0], args.outcome, {}
    if args.design == "cohort":  # where it is the exposure that tells a pair's members apart
        compared, role, renamed = role, compared, _SWAPPED
    elif args.design == "cross-sectional":
        raise ValueError("With --pair, --design must be case-control or cohort.")
    options = {renamed.get(name, name): value for name, value in _reading(args).items()}
    try:
        pairs = data.tabulate_pairs(args.source[0], compared, role, pair=args.pair, **options)
    except ValueError as error:
        raise ValueError(with_flags(str(error), renamed)) from None
    first, second = (f"{role} = {x}" if is_code(x) else x for x in pairs.members)
    return replace(pairs, members=(first, second))


def _reading(args: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `tabulate` that were given."""
    options = given(args, *READING, "cut")
    options |= {side: ... for side in SIDES if options.get(side) == ["..."]}
    for name, comparison in given(args, "exposed_if", "case_if").items():
        refuse(args, f"with {flag(name)}", side := name.removesuffix("_if"))
        options[side] = _Comparison(name, comparison)
    for name, *others in (_COUNTS[1:], ("counts", "count"), ("people", "count"), ("cut_in", "cut")):
        if given(args, name):
            refuse(args, f"with {flag(name)}", *others)
    if args.counts or args.people:
        options["count"] = args.counts or False
    for side in ("exposed", "unexposed"):
        if own := _by_column(args, f"{side}_in"):
            options[side] = own | {...: options.get(side)}
    if edges := _by_column(args, "cut_in"):
        options["cut"] = {name: [_number("cut_in", x) for x in edges[name]] for name in edges}
    if codes := _by_column(args, "missing_in"):
        columns = [*(args.exposure or ()), args.outcome, args.first, args.second, *(args.by or ())]
        if not (args.exposure or args.first):
            refuse(args, "with --missing-in, unless --exposure names the columns", "missing")
        for column in {fold(x) for x in columns if x is not None and args.missing}:
            codes[column] = [*args.missing, *codes.get(column, ())]
        options["missing"] = codes
    return options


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
