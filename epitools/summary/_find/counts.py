"""The counts themselves, and the risks, rates or shares exposed that they give."""

from collections.abc import Iterator
from typing import Any

from epitools._base.display import count
from epitools.proportions import proportion
from epitools.rates import rate
from epitools.summary import _choose as choose
from epitools.summary import _phrases as words
from epitools.summary._choose import Plan
from epitools.summary._findings import Finding, Terms, finding
from epitools.tables import Numeric, Rates, Strata, Table

CELLS = ("exposed_cases", "exposed_non_cases", "unexposed_cases", "unexposed_non_cases")


def cell_names(x: Table | Rates) -> Iterator[tuple[str, str]]:
    """Each cell's key and label."""
    columns = (
        x.columns if isinstance(x, Rates) else [words.exported(x.outcome, y) for y in x.columns]
    )
    labels = [f"{words.exported(x.exposure, row)}, {y}" for row in x.rows for y in columns]
    return zip(x._names if isinstance(x, Rates) else CELLS, labels, strict=True)


def frequency(p: Plan, key: str, label: str, x: Numeric, y: Numeric, **more: Any) -> Finding:
    """A rate of x cases in time y, or the share that x positives make with y negatives."""
    if p.frequency != "rate":
        e = proportion(x, x + y, choose.for_proportions(p, x > 0 and y > 0), level=p.level)
    elif x % 1:
        return Finding("crude", None, key, label, x / y, **more)
    else:
        e = rate(x, y, level=p.level)
    limits = {"lower": e.value, "upper": e.value} if e.value != e.value else {}
    return finding(more.pop("scope", "crude"), key, e, label=label, **limits | more)


def cells(x: Table | Rates) -> Iterator[Finding]:
    for (key, label), cell in zip(cell_names(x), x.cells, strict=True):
        yield Finding("crude", None, key, label, float(cell))


def cells_by_stratum(s: Strata[Any]) -> Iterator[Finding]:
    for (key, label), values in zip(cell_names(s.stacked), s.stacked.cells, strict=True):
        for stratum, cell in zip(s.labels, values.tolist(), strict=True):
            yield Finding("stratum", stratum, key, label, cell)


def counted(p: Plan, x: Table | Rates, role: str = "") -> Iterator[Finding]:
    """The cells, and a frequency for each group that was sampled."""
    yield from cells(x)
    a, b, c, d = x.cells
    shown: dict[str, Any]
    if p.case_control:
        kinds = ("exposure_proportion", "Proportion exposed"), ("exposure_odds", "Exposure odds")
        groups = [("cases", x.columns[0], a, c), ("controls", x.columns[1], b, d)]
        places = ["among the cases", "among the controls"]
        caption = f"Share with {words.exposure(x)}, %"
        shown = {"section": caption, "scale": 100, "unit": "%"}
    else:
        kinds = (
            ("rate" if isinstance(x, Rates) else "risk", p.frequency.capitalize()),
            ("odds", "Odds"),
        )
        groups = [("exposed", x.rows[0], a, b), ("unexposed", x.rows[1], c, d)]
        groups.append(("total", "Total", a + c, b + d))
        places = [*(f"in {group}" for group in words.groups(x, first_mention=True)), ""]
        caption = f"{p.frequency.capitalize()} of {words.outcome(x)},{p.unit}"
        shown = {"section": caption, "scale": p.per, "unit": p.unit}
    (key, label), (odds, odds_label) = kinds
    for (group, row, yes, no), place in zip(groups, places, strict=True):
        among = f"in {count(no)}" if isinstance(x, Rates) else f"of {count(yes + no)}"
        about = {"row": row, "where": f"{place} ({count(yes)} {among})", "role": place and role}
        yield frequency(p, f"{key}_{group}", f"{label}, {group}", yes, no, **shown, **about)
        if isinstance(x, Table):
            yield Finding(
                "crude", None, f"{odds}_{group}", f"{odds_label}, {group}", float(yes / no)
            )


def terms(p: Plan, x: Table | Rates, first_mention: bool = False) -> Terms:
    """The words for the two groups. They are named in full once, where they first come."""
    if p.case_control:
        cases = "" if words.outcome(x) == "the outcome" else f" ({words.outcome(x)})"
        share = "exposed" if x.rows == Table.rows else f"with {words.exposure(x)}"
        subject = f"the odds of {words.exposure(x)} were"
        return Terms(
            subject,
            f"in cases{cases}",
            "in controls",
            f"the share {share} was",
            exposed=words.groups(x)[0],
        )
    opening = f"the {p.frequency} of {words.outcome(x)} was"
    first, second = words.groups(x, first_mention)
    subject = opening if first_mention else f"the {p.frequency} was"
    if p.measures[0] == "odds_ratio":
        subject = f"the odds of {words.outcome(x)} were"
    return Terms(subject, f"in {first}", f"in {second}", opening, exposed=first)


def _nobody_in(group: str) -> str:
    if group.startswith("those "):
        return f"there is nobody {group.removeprefix('those ')}"
    return f"there is nobody {'in' if group.startswith('the “') else 'among'} {group}"


def why_undefined(x: Table | Rates) -> str | None:
    """The reason that the data have no odds or rate ratio, if they have none."""
    first, second = map(_nobody_in, words.groups(x, first_mention=True))
    a, b, c, d = x.cells
    reasons = (
        (a + b + c + d, "the table is empty"),
        (a + b, first),
        (c + d, second),
        (a + c, f"nobody had {words.outcome(x)}"),
        (b + d, f"everybody had {words.outcome(x)}"),
    )
    return next((reason for margin, reason in reasons if not margin), None)
