"""The survival curves of a follow-up: the shares still free of the event, and the medians."""

import math
from collections.abc import Iterator

from epitools.summary import _choose_fitted as choose
from epitools.summary import _naming as naming
from epitools.summary import _phrases as words
from epitools.summary._choose import Plan
from epitools.summary._findings import Caution, Finding, finding
from epitools.survival import KaplanMeier
from epitools.tables import FollowUp

GROUPS = ("exposed", "unexposed")


def _length(f: FollowUp, time: float, figures: int = 6) -> str:
    """A time, with its unit if the column's name is one."""
    number = f"{time:,.0f}" if time >= 10**figures else f"{time:,.{figures}g}"
    return f"{number} {f._unit.removesuffix('s') if time == 1 else f._unit}".rstrip()


def when(f: FollowUp, time: float) -> str:
    scale = "" if f.time.casefold() == "time" else f" (“{f.time}”)"
    return _length(f, time) if f._unit else f"time {_length(f, time)}{scale}"


def survival(
    p: Plan, curves: KaplanMeier, event: str, groups: tuple[str, str]
) -> Iterator[Finding]:
    f, times = curves.data, choose.survival_times(p, curves)
    section = f"Still free of {event}{', crude' if f.labels else ''},{p.unit}"
    for time in times:
        for key, group in zip(GROUPS, groups, strict=True):
            curve = getattr(curves, key)
            share = finding("crude", f"survival_{key}", curve.at(time), label=f"Survival, {key}")
            if not share.lower < share.upper:
                share = share._replace(lower=math.nan, upper=math.nan)
            who = name(f, curve.name)
            row = f"At {when(f, time)}{',' if ':' in who else ':'} {who}"
            share = share._replace(time=time, section=section, row=row, scale=p.per, unit=p.unit)
            yield share._replace(where=f"in {group}")


def name(f: FollowUp, row: str) -> str:
    return naming.named(f.exposure, row, f.rows) if all(map(naming.is_code, f.rows)) else row


def quoted_last(shares: list[Finding]) -> tuple[list[Finding], float]:
    """The shares, with those marked that a sentence gives; and their time, the last with both."""
    unknown = {x.time for x in shares if x.undefined}
    last = max((x.time or 0 for x in shares if x.time not in unknown), default=0)
    return [_quoted(x) if x.time == last else x for x in shares], last


def _quoted(share: Finding) -> Finding:
    limits = "" if math.isnan(share.lower) else f" ({words.interval(share)})"
    return share._replace(role="group", where=share.where + limits)


def quoted_at_both_ends(f: FollowUp, shares: list[Finding]) -> list[Finding]:
    ends = {x.time for x in shares[:1] + shares[-1:]}
    return [
        x._replace(role="part", where=f"{x.where} at {when(f, x.time)}")
        if x.time and x.time in ends
        else x
        for x in shares
    ]


def on_medians(f: FollowUp, found: list[Finding]) -> str:
    if any(math.isnan(x.value) for x in found):
        return ""
    first, second = (_length(f, x.value, 3) for x in found)
    return f"The median times to the event were {first} and {second}."


def medians(curves: KaplanMeier, event: str) -> Iterator[Finding]:
    f = curves.data
    section = f"Median time to {event}{', crude' if f.labels else ''} ({f.time})"
    for key in GROUPS:
        curve = getattr(curves, key)
        row = name(f, curve.name) + (" (not reached)" if math.isnan(curve.median.value) else "")
        median = finding("crude", f"median_{key}", curve.median, label=f"Median, {key}")
        if math.isnan(median.lower) and curve.times.size:  # it lies beyond all the follow-up
            median = median._replace(lower=float(curve.times[-1]))
        yield median._replace(section=section, row=row)


def cautions(f: FollowUp, shares: list[Finding], halves: list[Finding]) -> Iterator[Caution]:
    if any(math.isnan(x.value) for x in shares):
        text = "Survival is not given beyond the end of a group's follow-up."
        if all(math.isnan(x.value) for x in shares):  # perhaps it was asked for in another unit
            unit = f"Times here are in {f._unit}, and the" if f._unit else "The"
            text += f" {unit} longest follow-up is {_length(f, f._exits.time.max(), 3)}."
        yield Caution(text, "last")
    if any(x.value in (0, 1) for x in shares):
        yield Caution("Survival has no limits before a group's first event, or once it is 0.")
    if any(math.isnan(x.value) or math.isinf(x.upper) for x in halves):
        yield Caution(
            "A median is not reached if the curve stays above one half. An upper limit of ∞ means "
            "that follow-up ended too soon to find one."
        )
    if f.labels:
        text = (
            f"The curves and medians are not adjusted for {words.third(f)}, and may be confounded."
        )
        yield Caution(text, "last")
