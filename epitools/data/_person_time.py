"""Cases and person-time at each level of an exposure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from epitools._base import checks, display
from epitools.data._ages import age_edges, split_by_age
from epitools.data._cases import are_groups, holds_cases
from epitools.data._dates import elapsed, time_roles
from epitools.data._endings import (
    Endings,
    doubt_about_name,
    endings_left_out,
    event_name,
    is_turned_round,
    survivors_left_out,
)
from epitools.data._files import Request
from epitools.data._frame import Source, codes_for
from epitools.data._frequencies import check_rows_are_people
from epitools.data._levels import Coder, Sides
from epitools.data._levels.codes import stray_codes
from epitools.data._tally import Tally, tally
from epitools.data._times import codes_kept, far_dates
from epitools.data._values import loose, quoted
from epitools.tables import Rates


@dataclass(frozen=True)
class Timing:
    """The arguments of `tabulate_rates` that say how to read the time and the cases."""

    time: str | Sequence[str] | None
    born: str | None
    ages: Sequence[float] | None
    dayfirst: bool | None
    counted: bool | None


def person_time(
    data: Any,
    coded: Mapping[str, tuple[Any, Coder]],
    timing: Timing,
    weights: Mapping[str, Any] | None,
    request: Request,
    missing: object,
    lenient: bool = False,
) -> tuple[Tally, dict[str, Any]]:
    """The cases and the time at each level of exposure, and the labels for a table of them.

    ``coded`` has the column and the rule for the exposure, the outcome and any strata. ``weights``
    has the role of any column of frequencies, and is None if the caller said nothing of one.
    ``lenient`` is as in `timed_tally`.
    """
    coders = {role: coder for role, (_, coder) in coded.items()}
    times, counted = time_roles(timing.time), timing.counted
    edges = age_edges(times, timing.born, timing.ages)
    if counted is not None:
        checks.flag("counted", counted)
    if counted and _names_a_case(coders["outcome"]):
        raise ValueError("With counted=True the outcome has no levels for case=... to name.")
    if counted and edges:
        raise ValueError(
            "counted=True cannot go with born=...: a number of cases does not say at what ages "
            "they came. Give each case a row that ends on its date."
        )
    columns = {role: name for role, (name, _) in coded.items()}
    roles = {role: columns.pop(role) for role in ("exposure", "outcome")} | times
    roles |= {"born": timing.born} if edges else {}
    source = Source(data, {**roles, **(weights or {}), **columns}, request, missing)
    elapsed(source, timing.dayfirst)
    found, counted = timed_tally(source, coders, False if edges else counted, weights, (), lenient)
    if edges:
        found = split_by_age(source, found, edges, *weights or ())
    outcome = source.names["outcome"]
    if not counted:  # the rows that are cases, and everyone's time
        coding = found.codings["outcome"]
        outcome = event_name(outcome, coding, keep=lenient and not is_turned_round(coding))
        cases, time = found.cells[..., 0, 0], found.cells[..., 1].sum(axis=-1)
        found = replace(found, cells=np.stack([cases, time], axis=-1))
    if source.undated:
        _check_cases_have_time(source, found)
    return found, {
        "exposure": source.names["exposure"],
        "outcome": outcome,
        "rows": found.codings["exposure"].names,
        "columns": (Rates.columns[0], source.names["time"]),
    }


def timed_tally(
    source: Source,
    coders: Mapping[str, Coder],
    counted: bool | None,
    weights: Mapping[str, Any] | None,
    others: Sequence[str] = (),
    lenient: bool = False,
) -> tuple[Tally, bool]:
    """A tally of the rows or cases and of the time, and whether the outcome is a number of cases.

    If it is not, the tally has an axis for it. ``others`` are uncoded roles that tell groups apart.
    Every rule about follow-up is applied here. To be ``lenient`` is to keep the behaviour that
    `tabulate_rates` has promised for a column of times: a doubtful name for the outcome is a
    caution and not a refusal, and the name is kept unless it says the opposite of the event.
    """
    labels = [*(role for role in coders if role != "outcome"), *others]
    is_status = _names_a_case(coders["outcome"])
    are_people = is_status or (counted is False and not lenient)
    doubt = "" if is_status or counted else doubt_about_name(source)
    if doubt and not lenient:
        raise ValueError(doubt)
    if counted is None:
        counted = not is_status and holds_cases(source, labels)
    if counted:
        coders = {role: coder for role, coder in coders.items() if role != "outcome"}
        _settle_codes_for_cases(source)
    elif isinstance(rule := coders["outcome"], Sides):
        coders = {**coders, "outcome": Endings(rule)}
    found = tally(source, coders, ["outcome" if counted else "row", "time"], *weights or ())
    # Beside a group's cases and time, its number of people is no frequency.
    may_be_weighted = not counted or "freq" in map(loose, source.others.values())
    if weights is None and may_be_weighted and (are_people or not are_groups(source, labels)):
        check_rows_are_people(source, found.rows)
    cautions = [f"{doubt} Here 1 or 'yes' was taken for the event."] if doubt else []
    if not counted:
        cautions += [*survivors_left_out(source, found), *endings_left_out(source, found)]
    return found.cautioned([*cautions, *codes_kept(source, found), *far_dates(source)]), counted


def _names_a_case(outcome: Coder) -> bool:
    return isinstance(outcome, Sides) and any(outcome.named)


def _settle_codes_for_cases(source: Source) -> None:
    """Among numbers of cases, a 9 is nine cases, unless it stands far above the rest."""
    if source.shared:
        source.missing["outcome"] = codes_for("count", source.shared)
        numbers = {x.number or 0 for x in source.column("outcome").levels}
        source.missing["outcome"] |= source.shared.intersection(stray_codes(numbers))


def _check_cases_have_time(source: Source, found: Tally) -> None:
    for stratum, level in np.argwhere((found.cells[..., 0] > 0) & (found.cells[..., 1] == 0)):
        names = source.names
        where = f"{names['exposure']} is {quoted(found.codings['exposure'].names[level])}"
        if found.by is not None:
            where += f" and {found.by} is {display.label(found.labels[stratum])}"
        raise ValueError(
            f"Where {where} there is a case but no time at risk, since {names['exit']} is the same "
            f"as {names['entry']}. Use wider groups, or give the times of day."
        )
