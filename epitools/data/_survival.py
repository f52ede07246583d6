"""Each person's time of follow-up, and how it ended.

`timed_tally` checks the data, settles the levels and counts the rows that are left out, as for
rates. It adds the times up, so the rows that it kept are then read again, a column at a time.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from epitools.data._amounts import _read
from epitools.data._dates import elapsed, time_roles
from epitools.data._endings import event_name
from epitools.data._files import Request
from epitools.data._frame import LOOKED_AT, Source, is_text, values_of
from epitools.data._levels import Coder, Sides
from epitools.data._numbers import doubtful_mark, is_numeral, numbers
from epitools.data._person_time import timed_tally
from epitools.data._tabulate import count_roles, layers_of
from epitools.data._tally import Tally
from epitools.data._times import repeated_people
from epitools.data._values import quoted
from epitools.tables._follow_up import FollowUp


def tabulate_survival(
    data: Any,
    exposure: str,
    outcome: str,
    time: str | Sequence[str],
    by: str | Sequence[str] | None = None,
    *,
    dayfirst: bool | None = None,
    count: str | bool | None = None,
    exposed: object = None,
    unexposed: object = None,
    case: object = None,
    non_case: object = None,
    cut: Sequence[float] | Mapping[str, Sequence[float]] | None = None,
    missing: object = (),
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> FollowUp:
    """Read each person's time to an event, or to censoring, from a file or a data frame.

    A row is one person's whole follow-up, which starts at time 0. There is a warning if a column
    such as "id" repeats.

    Parameters
    ----------
    outcome
        The column that says whether follow-up ended in the event.
    time
        The column with each person's time, as a number in any one unit. Or two columns, with the
        dates of entry and exit, which give years of 365.25 days since entry.
    case, non_case
        The levels of ``outcome`` that are the event, and those that are censored. One must be
        named for a status of 1 and 2, or for a column with a name such as "censored" or "alive",
        whose 1 could mean either. ``non_case=...``, with three dots, censors every other level.
    count
        A column that says how many people each row stands for, each with that outcome and that
        time. Data that look like frequencies are refused unless it is given, or is ``False``.
    dayfirst, missing
        As in `tabulate_rates`.
    data, exposure, by, exposed, unexposed, cut, sheet, encoding, decimal
        As in `tabulate`.

    Examples
    --------
    >>> import pandas as pd
    >>> trial = pd.DataFrame({"drug": [1, 1, 0, 0], "status": [2, 1, 2, 2], "days": [9, 30, 4, 12]})
    >>> print(tabulate_survival(trial, "drug", "status", "days", case=2))
    Follow-up for status = 2, by drug
           People  Events  Censored  Person-days
    1           2       1         1           39
    0           2       2         0           16
    Total       4       3         1           55
    """
    layers, weights = layers_of(by, cut), count_roles(count, most=1)
    roles = {"exposure": exposure, "outcome": outcome} | time_roles(time) | weights
    roles |= {role: name for role, (name, _) in layers.items()}
    levels = (exposed, unexposed, case, non_case)
    request = Request(sheet, encoding, decimal, levels=levels)
    source = Source(data, roles, request, missing)
    elapsed(source, dayfirst)
    if is_text(source.dtype("time")) and source.names["time"] not in source.dates:
        source.add({"time": _written_times(source)})
    coders: dict[str, Coder] = {
        "exposure": Sides(exposed=exposed, unexposed=unexposed),
        "outcome": Sides(case=case, non_case=non_case),
    }
    coders |= {role: rule for role, (_, rule) in layers.items()}
    found, _ = timed_tally(source, coders, False, None if count is None else weights)
    found = found.cautioned(repeated_people(source))
    rows = _kept_rows(source, found, *weights)
    people = FollowUp(
        rows["time"],
        rows["outcome"] == 0,
        rows["exposure"] == 0,
        counts=rows.get("count"),
        exposure=source.names["exposure"],
        outcome=event_name(source.names["outcome"], found.codings["outcome"]),
        rows=found.codings["exposure"].names,
        time="Years" if source.undated else source.names["time"],
        dropped=found.dropped,
    )
    if not layers:
        return people
    return people._within(_strata([rows[role] for role in layers]), found.labels, found.by or "")


def _distinct(series: Any) -> tuple[list[Any], Any]:
    """A column's different values, and each row's place among them. The last value is None."""
    import pandas as pd

    filled = np.flatnonzero(~series.is_null().to_numpy())
    codes, kinds = pd.factorize(series.drop_nulls().to_pandas(), use_na_sentinel=False)
    places, examples = np.full(len(series), len(kinds)), np.zeros(len(kinds), int)
    places[filled], examples[codes] = codes, filled
    return [*(values_of(series[examples]) if len(kinds) else []), None], places


def _written_times(source: Source) -> Any:
    """The numbers in a column of text, with NaN for each that is missing."""
    values, places = _distinct(source.frame.select("time").collect()["time"])
    rows = dict(zip(values, np.bincount(places, minlength=len(values)).tolist(), strict=True))
    known: dict[Any, float] = {}
    if len(values) > LOOKED_AT:  # too many to examine each one that is plainly a number
        plain = [x for x in values if isinstance(x, str) and is_numeral(x.strip())]
        texts = [x.strip() for x in plain]
        if (read := numbers(texts, source.decimal)) is None:
            raise doubtful_mark(texts, f"column {source.names['time']!r}")
        known = dict(zip(plain, read.tolist(), strict=True))
    known |= _read(source, "time", {x: n for x, n in rows.items() if x not in known})
    return np.array([known.get(x, np.nan) for x in values])[places]


def _kept_rows(source: Source, found: Tally, weight: str | None = None) -> dict[str, Any]:
    """The time, any count, and the place of each level, for the rows that were not left out."""
    totals = {f"mark {role}": words for role, words in found.totals.items()}
    frame = source.frame.select("time", *found.codings, *totals, *filter(None, [weight])).collect()

    def looked_up(role: str, meanings: Mapping[Hashable, float], otherwise: float) -> Any:
        values, places = _distinct(frame[role])
        return np.array([meanings.get(x, otherwise) for x in values])[places]

    rows = {role: looked_up(role, coding.place, -1) for role, coding in found.codings.items()}
    rows["time"] = frame["time"].fill_null(-1).to_numpy().astype(float)
    codes = [code for code in source.missing["time"] if isinstance(code, int | float)]
    kept = ~np.isin(rows["time"], codes)
    if weight:
        sizes = _read(source, weight, dict(source.column(weight).rows))
        if parts := [x for x in sizes.values() if x % 1]:
            raise ValueError(
                f"Column {source.names[weight]!r} must hold whole numbers of people; got "
                f"{quoted(min(parts))}."
            )
        rows["count"] = looked_up(weight, sizes, -1)
    for mark, words in totals.items():
        kept &= ~looked_up(mark, dict.fromkeys(words, True), False)
    for column in rows.values():
        kept &= column >= 0
    return {role: column[kept] for role, column in rows.items()}


def _strata(layers: Sequence[Any]) -> Any:
    """Each row's place among the combinations of levels that occur, when those are sorted."""
    stratum = np.zeros_like(layers[0])
    for places in layers:
        stratum = np.unique(stratum * (places.max() + 1) + places, return_inverse=True)[1]
    return stratum
