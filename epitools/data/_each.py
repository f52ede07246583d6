"""A table for each of many exposures."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, cast

from epitools.data._files import Request
from epitools.data._frame import Source, find_all, header_of, opened
from epitools.data._levels import Column, Sides
from epitools.data._levels.column import is_blank
from epitools.data._matched import tabulate_sets
from epitools.data._tabulate import count_roles, tabulate
from epitools.data._tally import tally
from epitools.data._values import Unsettled, quoted, several, spell
from epitools.data._words import SENSE, sides_of
from epitools.tables import Strata, Table

_SIDES = ("exposed", "unexposed")
_OPTIONS = (
    *_SIDES,
    "case",
    "non_case",
    "count",
    "cut",
    "missing",
    "sheet",
    "encoding",
    "decimal",
    "set",
)


class Tables(dict[str, Table | Strata]):
    """Each exposure's table, and the columns that were ``left_out``, with any two levels.

    Where a row is a person, ``everyone`` is the numbers of cases and of non-cases, with or without
    an answer for any exposure.
    """

    left_out: Mapping[str, Sequence[str]]
    everyone: tuple[float, float] | None = None


def tabulate_each(
    data: Any,
    exposures: Iterable[str] | str | None = None,
    outcome: str | None = None,
    by: Any = None,
    **options: Any,
) -> Tables:
    """`tabulate` for each exposure, by its name in the data; by default, each yes/no column.

    ``exposed`` and ``unexposed`` can be dicts by column, in which the key ``...`` stands for the
    other columns. With ``set``, it is `tabulate_sets` for each. One error reports every column that
    needs settling.
    """
    for name in options.keys() - _OPTIONS:
        raise ValueError(f"{name} is not an option; the options are {', '.join(_OPTIONS)}.")
    counts = count_roles(options.get("count"))
    matching = options.pop("set", None)
    sets = [] if matching is None else [matching]
    if sets and counts:
        raise ValueError("With set=..., each row is one person, so count=... cannot be used.")
    columns = several(exposures)
    if (outcome is None and len(counts) < 2) or (exposures is not None and not columns):
        raise ValueError(
            "exposures and outcome must name columns, unless data is a dict of tables; got "
            f"{exposures!r} and {outcome!r}."
        )
    given = [options.pop(side, None) for side in _SIDES]
    codings = [dict(x) if isinstance(x, Mapping) else {...: x} for x in given]
    levels = [*(x for coding in codings for x in coding.values()), *map(options.get, _OPTIONS[2:4])]
    shared = [coding.pop(..., None) for coding in codings]
    fixed = [*several(outcome), *several(by), *sets, *counts.values()]
    missing = options.get("missing", ())
    file = options.pop("sheet", None), options.pop("encoding", None), options.get("decimal")
    named = [*columns, *fixed, *(missing if isinstance(missing, Mapping) else ())]
    data = opened(data, Request(*file, named, levels, not columns or bool(counts)))
    header = header_of(data)
    find_all([*columns, *fixed], data)
    own = [dict(zip(find_all(x, data), x.values(), strict=True)) for x in codings]
    coded = own[0].keys() | own[1].keys()
    places = find_all(columns, data)
    tables = Tables()
    tables.left_out = {}
    if not places:
        taken = coded | {*find_all(fixed, data)}
        free = {k: _column(data, x, missing) for k, x in enumerate(header) if k not in taken}
        places = sorted(coded | {k for k, x in free.items() if _has_two_sides(x, shared)})
        tables.left_out = {x.name: _two_levels(x) for k, x in free.items() if k not in places}
    if not places:
        raise ValueError(
            "No column but the outcome is coded as yes or no: name the exposures, and their "
            "positive level with exposed=..."
        )
    for k in coded - set(places):
        raise ValueError(f"Column {quoted(header[k])} is given a coding, but is not an exposure.")

    problems = []
    for k in places:
        sides = [x.get(k) for x in own] if k in coded else shared
        x: Table | Strata
        reading: dict[str, Any] = dict(zip(_SIDES, sides, strict=True)) | options
        try:
            if sets:
                reading.pop("count", None)
                x = tabulate_sets(data, header[k], cast(str, outcome), *sets, by=by, **reading)
            else:
                x = tabulate(data, header[k], outcome, by, **reading)
        except Unsettled as error:
            problems += error.problems
            continue
        name = (x.stacked if isinstance(x, Strata) else x).exposure
        if name in tables:
            raise ValueError(f"Each exposure must be named once; got {name!r} twice.")
        tables[name] = x
        options["count"] = options.get("count") or False  # one look at the rows is enough
    if len(places) > 1 and any("exposed=" in problem for problem in problems):
        problems.append("Each column can have its own coding, as in exposed={'sex': 'm'}.")
    if problems:
        raise Unsettled(problems)
    if not counts:
        rule = Sides(case=options.get("case"), non_case=options.get("non_case"))
        tables.everyone = _outcomes(data, outcome, rule, missing)
    return tables


def _outcomes(data: Any, outcome: str | None, rule: Sides, missing: object) -> tuple[float, float]:
    source = Source(data, {"outcome": outcome}, Request(others=False), missing)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # Each table has given them.
        cases, others = tally(source, {"outcome": rule}).cells.ravel().tolist()
    return cases, others


def _column(data: Any, name: str, missing: object) -> Column:
    """A column's values; none, if they are lists or too many to be an answer of yes or no."""
    try:
        column = Source(data, {"x": name}, Request(others=False), missing).column("x")
    except ValueError:
        if header_of(data).count(name) > 1:
            raise
        return Column(spell(name), {})
    return column if len(column.spellings) < 30 else Column(column.name, {})


def _two_levels(column: Column) -> list[str]:
    """The levels of a column that has two, apart from no answer. A blank tick box is one."""
    names = [level.name for level in column.levels if not level.is_no_answer]
    if len(names) == 1 and any(map(is_blank, column.rows)):
        names.append("blank")
    return names if len(names) == 2 else []


def _has_two_sides(column: Column, shared: list[Any]) -> bool:
    """Whether a column is an answer of yes or no, even if a stray value has yet to be settled."""
    answers = [level for level in column.levels if not level.is_no_answer]
    sides = sides_of({*column.spellings, *(level.label for level in answers)})
    plain = [level for level in answers if level.label in sides]
    if len({SENSE[x.label] for x in plain if isinstance(x.label, str)}) > 1:
        return True
    names = [x for side in shared for x in several(side) if not callable(x) and x not in (..., "")]
    named = [level for level in answers if any(map(level.answers_to, names))]
    if named and len(answers) <= max(2, len(names)):
        return True
    words = any(isinstance(level.label, str) for level in plain)
    strays = [level for level in answers if level not in plain]
    if len(plain) == 2:  # beside 0 and 1, a word is a slip, and a 2 makes it a quantity
        return all(level.number is None for level in strays)
    # An item that nobody had, or a tick box.
    return len(plain) == 1 and (
        not strays or (words and len(strays) == 1 and strays[0].code is not None)
    )
