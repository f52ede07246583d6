"""From the options of ``epitools analyze`` to the counts that they describe."""

import argparse
from typing import Any

from epitools import data
from epitools._base import checks
from epitools.adjustment import adjust
from epitools.cli._flags import READING, flag, given, refuse, with_flags
from epitools.cli._reading import reading
from epitools.data._each import tabulate_each
from epitools.data._studies import tabulate_studies
from epitools.tables import Pairs, Rates, Strata, Table

_ANY_FILE = (*READING, "missing_in", "exposed_if", "case_if", "exposed_in", "unexposed_in")
_OF_STUDIES = ("missing", "missing_in", "sheet", "encoding", "decimal")
_STRATA = ("by", "cut", "cut_in")
_COUNTS = ("count", "counts", "people")
_DATES = ("dates", "day_first", "month_first")
_AGES = ("born", "ages")
_KINDS = {
    "pair": (),
    "first": ("second", "count", "people"),
    "cells": ("by",),
    "arms": ("by",),
    "adjust": ("categorical", "set", "time", *_DATES, "counted", "count", "people"),
    "survival": (*_STRATA, "time", *_DATES, "count", "people", "at"),
    "set": _STRATA,
    "levels": (*_STRATA, *_COUNTS, "order", "scores", "time", *_DATES, *_AGES, "counted"),
    "time": (*_STRATA, "counted", "count", "people"),
    "dates": (*_STRATA, *_DATES, *_AGES, "counted", "count", "people"),
    "": (*_STRATA, *_COUNTS),
}
"""The flag that chooses each kind of data, and the further options that it takes. If several of
those flags are given, the first here decides."""
_NEEDS = {
    "second": "first",
    "categorical": "adjust",
    "at": "survival",
    **dict.fromkeys(["order", "scores"], "levels"),
    **dict.fromkeys(["day_first", "month_first", *_AGES], "dates"),
}
"""The options that mean nothing without another."""
_OPTIONS = dict.fromkeys(x for kind, more in _KINDS.items() for x in (kind, *more) if x)
_MANY = ("", "set")
"""The kinds that can have several exposures."""
_ONE_EXPOSURE = ("per", "outcome_is", "e_value")
_SWAPPED = {"exposed": "case", "unexposed": "non_case", "case": "exposed", "non_case": "unexposed"}


def counted(args: argparse.Namespace) -> Any:
    """Anything that `summarize` takes; or, for several exposures, a dict of tables or strata."""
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
        return data.as_table(path, **reading(args))
    several = len(args.exposure or ()) != 1
    kind = _kind(args)
    if kind in ("cells", "arms"):
        return _studies(args)
    if kind == "first":
        refuse(args, "with --first", "exposure", "outcome", "exposed_in", "unexposed_in")
        return data.tabulate_pairs(path, first=args.first, second=args.second, **reading(args))
    if (args.outcome is None and not args.counts) or (kind not in _MANY and not args.exposure):
        raise ValueError(
            "A file needs --exposure and --outcome, the names of two of its columns; or --table, "
            "if it holds a finished table."
        )
    if several:
        single = (x for x in _KINDS if x not in _MANY)
        refuse(args, "with several exposures", *single, *_ONE_EXPOSURE)
        options = reading(args) | given(args, "set")
        return tabulate_each(path, args.exposure, args.outcome, args.by, **options)
    refuse(args, "with one exposure: use --exposed", "exposed_in", "unexposed_in")
    columns = path, args.exposure[0], args.outcome
    if kind == "pair":
        return _pairs(args)
    options = reading(args) | given(args, "counted", *_AGES)
    if args.time or args.dates:
        options["time"] = args.time or tuple(args.dates)
    match kind:
        case "adjust":
            options |= given(args, "measure", "categorical", "design", "set", "level")
            return adjust(*columns, args.adjust, **options)
        case "survival":
            return data.tabulate_survival(*columns, by=args.by, **options)
        case "set":
            return data.tabulate_sets(*columns, args.set, by=args.by, **options)
        case "levels":
            refuse(args, "with --levels: use --order", "exposed", "unexposed", "exposed_if")
            options |= given(args, "order", "scores")
            return data.tabulate_levels(*columns, args.by, **options)
        case "time" | "dates":
            return data.tabulate_rates(*columns, by=args.by, **options)
    return data.tabulate(*columns, args.by, **options)


def _kind(args: argparse.Namespace) -> str:
    """The kind of data in the file. Options that do not suit it are refused."""
    kind = next((x for x in _KINDS if x and given(args, x)), "")
    if kind == "adjust":
        refuse(args, "with --adjust. In its place, stratify with --by", "survival", *_AGES)
    if kind:
        unsuited = (x for x in _OPTIONS if x not in (kind, *_KINDS[kind]))
        refuse(args, f"with {flag(kind)}", *unsuited)
    for name, needed in _NEEDS.items():
        if not given(args, needed):
            refuse(args, f"without {flag(needed)}", name)
    if not (args.time or args.dates):
        refuse(args, "without --time or --dates", "counted", "survival")
    return kind


def _studies(args: argparse.Namespace) -> Strata:
    """A file with a row for each study or stratum, and its four counts in four columns."""
    name = "--cells" if args.cells else "--arms"
    refuse(args, f"with {name}", *(x for x in _ANY_FILE if x not in _OF_STUDIES))
    if not args.by:
        raise ValueError(f"{name} needs --by, with the column or columns that name each row.")
    columns, totals = args.cells or args.arms, bool(args.arms)
    options = reading(args) | _labels(args, name)
    return tabulate_studies(args.source[0], columns, args.by, totals=totals, **options)


def _labels(args: argparse.Namespace, counts: str) -> dict[str, str]:
    """The names of the exposure and the outcome, where they name no column."""
    if len(args.exposure or ()) > 1:
        raise ValueError(f"With {counts}, --exposure takes one name, as a label.")
    exposure = args.exposure[0] if args.exposure else Table.exposure
    return {"exposure": exposure, "outcome": args.outcome or Table.outcome}


def _from_counts(args: argparse.Namespace) -> Table | Pairs | Rates:
    refuse(args, "with four counts", "table", *_OPTIONS, *_ANY_FILE)
    exposure, outcome = _labels(args, "four counts").values()
    cells = []
    for letter, text in zip("ABCD", args.source, strict=True):
        try:
            number = int(text) if text.isdecimal() else float(text)
        except ValueError:
            raise ValueError(f"{letter} must be a count, such as 43; got {text!r}.") from None
        if not 0 <= number <= checks.LARGEST_COUNT:
            raise ValueError(f"{letter} must be a count from 0 to 2**53; got {text}.")
        cells.append(number)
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
    options = {renamed.get(name, name): value for name, value in reading(args).items()}
    try:
        return data.tabulate_pairs(args.source[0], compared, role, pair=args.pair, **options)
    except ValueError as error:
        raise ValueError(with_flags(str(error), renamed)) from None
