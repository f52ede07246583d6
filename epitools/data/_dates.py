"""Time at risk, from the dates on which follow-up began and ended."""

from typing import Any

import numpy as np

from epitools._base import checks
from epitools.data._calendar import DAY, YEAR, Dates, read_dates
from epitools.data._frame import Source
from epitools.data._values import key, listing, several

YEARS = "Person-years"
"""The name of a time that was found from dates."""
_LONGEST_LIFE = 125
"""In years."""
_PLACEHOLDERS = ["1753-01-01", "1800-01-01", "1899-12-30", "1899-12-31", "1900-01-01", "1901-01-01"]
_PLACEHOLDERS += ["1904-01-01", "2099-01-01", "2099-12-31", "2100-01-01", "2100-12-31"]
_DAY_ZERO = ["1960-01-01", "1970-01-01"]
"""What a zero becomes in Stata and SAS, and in R and Python. They are also likely birthdays."""
_ADVICE = {"exit": "For people who are still followed, put the day on which the study closed. "}


def time_roles(time: object) -> dict[str, Any]:
    """The columns that ``time`` names, by role: "time", or "entry" and "exit"."""
    columns = several(time)
    if len(columns) not in (1, 2) or isinstance(time, set | frozenset | dict):
        raise ValueError(
            "time must be one column with lengths of time, or two with dates, as in "
            f"time=('entry', 'exit'); got {time!r}."
        )
    return dict(zip(["time"] if len(columns) == 1 else ["entry", "exit"], columns, strict=True))


def elapsed(source: Source, dayfirst: bool | None) -> None:
    """Give a source that has dates a "time", in years of 365.25 days. Any other is left as it is.

    The time is null where a date is missing. The column "undated" then has a key of
    ``source.undated``, which gives the cause, and otherwise 0. A source with the role "born" also
    gets the ages at entry and at exit, in seconds. The rows are brought into memory.
    """
    if dayfirst is not None:
        checks.flag("dayfirst", dayfirst)
    if "entry" not in source.names:
        if dayfirst is not None:
            raise ValueError("dayfirst=... applies to dates, as in time=('entry', 'exit').")
        return
    frame = source.frame.collect()
    if not len(frame):
        raise ValueError("The data have no rows.")
    dates = {
        role: read_dates(
            source.names[role], frame[role], source.missing[role], dayfirst, _ADVICE.get(role, "")
        )
        for role in ("entry", "exit", "born")
        if role in source.names
    }
    _check_one_order([*dates.values()])
    checked = [role for role in dates if role not in source.without_codes]
    for role in checked:
        usual = _PLACEHOLDERS + ([] if role == "born" else _DAY_ZERO)
        _check_placeholders(dates[role], usual, _ADVICE.get(role, ""))
    seconds = _between(dates["entry"], dates["exit"])
    undated, source.undated = _causes([*dates.values()])
    columns = {"time": np.where(undated, np.nan, seconds / YEAR), "undated": undated}
    if "born" in dates:
        age = _between(dates["born"], dates["entry"])
        columns |= {"age at entry": age, "age at exit": age + seconds}
    first = "born" if "born" in dates else "entry"
    if first in checked and "exit" in checked:
        _check_lifetime(dates[first], dates["exit"])
    source.frame = frame.drop(*dates).lazy()
    source.add(columns)
    source.names["time"], source.missing["time"] = YEARS, set()
    source.without_codes.add("time")


def _check_one_order(columns: list[Dates]) -> None:
    """Refuse columns that prove opposite orders, since one slip can turn a whole column round."""
    proofs = {
        order: f"{x.shown(place)} (row {np.argmax(x.places == place) + 1} of {x.name!r})"
        for x in columns
        for order, place in x.proofs.items()
    }
    if len(proofs) == 2:
        raise ValueError(
            f"The day comes first in {proofs[True]}, but the month in {proofs[False]}. If one is "
            "mistyped, correct it. If the columns do differ, write one of them as 2020-12-31."
        )


def _between(start: Dates, end: Dates) -> Any:
    """Each row's seconds from one date to another, which must not come before it."""
    seconds = end.since(start)
    if not (end.clock % DAY > 0).any():  # a day with no time is not before any hour of that day
        seconds[(seconds < 0) & (seconds > -DAY)] = 0
    if (seconds < 0).any():
        raise ValueError(
            f"{_rows(seconds < 0, end, 'is before', start)} Correct the dates, or check that the "
            "columns are named in the right order."
        )
    return seconds


def _check_lifetime(start: Dates, end: Dates) -> None:
    too_long = end.since(start) > _LONGEST_LIFE * YEAR
    if too_long.any():
        raise ValueError(
            f"{_rows(too_long, end, f'is over {_LONGEST_LIFE} years after', start)} Correct the "
            f"dates; or if they are right, say so with missing={{{end.name!r}: []}}."
        )


def _rows(wrong: Any, end: Dates, relation: str, start: Dates) -> str:
    """What is wrong in the first of some rows, and which the others are."""
    first, *rest = np.flatnonzero(wrong)
    text = (
        f"In row {first + 1} of the data (the first below the header is row 1), {end.name} "
        f"{end.shown(end.places[first])} {relation} {start.name} "
        f"{start.shown(start.places[first])}."
    )
    if not rest:
        return text
    more = "1 more row" if len(rest) == 1 else f"{len(rest):,} more rows"
    return f"{text} So it is in {more}: {listing((str(k + 1) for k in rest), len(rest), 5)}."


def _check_placeholders(dates: Dates, usual: list[str], advice: str) -> None:
    """Refuse a date that is centuries away, or a usual stand-in that is far from all the others."""

    def seconds(days: list[str]) -> Any:
        return np.array(days, "datetime64[s]").astype(float)

    earliest, latest = seconds(["1600-01-01", "2200-01-01"])
    clock = dates.clock
    odd, suspect = (clock < earliest) | (clock >= latest), np.isin(clock, seconds(usual))
    others = clock[~(odd | suspect | np.isnan(clock))]
    if len(others):
        odd |= suspect & ((clock < others.min() - 10 * YEAR) | (clock > others.max() + 10 * YEAR))
    if odd.any():
        value, name = dates.shown(np.flatnonzero(odd)[0]), dates.name
        raise ValueError(
            f"Column {name!r} holds {value}, which may stand in for a date. {advice}If the date "
            f"is unknown, list it in missing={{{name!r}: [{value}]}}; if it is real, say so with "
            f"missing={{{name!r}: []}}."
        )


def _causes(columns: list[Dates]) -> tuple[Any, dict[int, tuple[str, str]]]:
    """A number for the first reason why each row has no time, and what each number means."""
    undated = np.zeros(len(columns[0].places), np.int64)
    causes: dict[int, tuple[str, str]] = {}
    for dates in columns:
        gaps = np.flatnonzero(np.isnan(dates.clock)).tolist()
        blank = [k for k in gaps if key(dates.values[k]) is None]
        coded = [k for k in gaps if k not in blank]
        words = listing(map(dates.shown, coded), len(coded), 5)
        for places, cause in ((blank, "missing"), (coded, f"listed as missing ({words})")):
            number = len(causes) + 1
            causes[number] = dates.name, f"{dates.name} is {cause}"
            undated[(undated == 0) & np.isin(dates.places, places)] = number
    return undated, causes
