"""Many exposures' findings side by side, as a page and as records."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from epitools._base import display
from epitools.results import percent
from epitools.summary import _naming as naming
from epitools.summary import _phrases as words
from epitools.summary._choose import Plan
from epitools.summary._find.attack import Line
from epitools.summary._find.counts import CELLS
from epitools.summary._findings import Caution, Finding
from epitools.summary._say.page import Page, unbroken
from epitools.tables import Table

ATE = ("Ate", "Did not eat")


def frequency(p: Plan) -> str:
    return "prevalence" if p.design == "cross-sectional" else "attack rate"


def title(p: Plan, t: Table) -> str:
    if (outcome := words.outcome(t)) == "the outcome":
        return (
            "Exposure in cases and controls" if p.case_control else f"{frequency(p).capitalize()}s"
        )
    if p.case_control:
        return f"Exposure in cases ({outcome}) and controls"
    return f"{frequency(p).capitalize()}s ({outcome})"


def page(p: Plan, lines: Mapping[str, Line], cautions: Sequence[Caution], flags: bool) -> Page:
    first = next(iter(lines.values()))
    t, alike = first.worded, len({line.worded.rows for line in lines.values()}) == 1
    caption, heads = "Cases / total", list(t.rows if alike else Table.rows)
    if alike and any(map(naming.is_code, heads)):
        heads = [f"{role} ({row})" for role, row in zip(Table.rows, heads, strict=True)]
    if p.case_control:
        caption, heads = f"{heads[0]} / total", ["Cases", "Controls"]
    name, ci, last = first.ratios[0].label, f"{percent(p.level)} CI", first.ratios[-1]
    ratio_heads = ["Crude", "Adjusted"] if last.where else [name]
    with_limits = any(f.lower >= 0 for line in lines.values() for f in line.groups)
    per_cent = f"% ({ci})" if with_limits else "%"
    shares = [["", heads[0], per_cent, heads[1], per_cent]]
    ratios = [["", *ratio_heads, ci, "p"]]
    narrow = [["", *heads, f"{ratio_heads[-1]} ({ci})"]]
    for label, line in lines.items():
        shown = label if alike else "{} ({} vs {})".format(label, *line.worded.rows)
        groups = [share(f, *n) for f, n in zip(line.groups, line.counts, strict=True)]
        *crude, (value, limits) = (
            ("none", "none") if f.undefined else words.figures(f) for f in line.ratios
        )
        p_value = line.p_value
        p_text = "none" if math.isnan(p_value) else words.p_value(p_value, p.level)
        shares.append(
            [shown, *(x for n, part, span in groups for x in (n, f"{part} {span}".strip()))]
        )
        ratios.append([shown, *(x for x, _ in crude), value, limits, p_text])
        figures = [value, f"({limits})"]
        if not math.isnan(p_value):
            figures.append(words.p_is(p_value, p.level))
        figures += [f"crude {x}" for x, _ in crude]
        cells = (f"{n} {part}% {span}".strip() if part else n for n, part, span in groups)
        narrow.append([shown, *cells, " ".join(map(unbroken, figures))])
    ratio_caption = f"{name}s, {last.where}" if last.where else f"{name}s"
    wide = [(ratio_caption, ratios, 1), (f"{caption} in each group", shares, 1)]
    given = f"the percentage and its {ci}" if with_limits else "the percentage"
    both = f"{caption} in each group, with {given}. {ratio_caption}."
    return Page(title(p, t), wide, [(both, narrow)], cautions, flags)


def share(f: Finding, yes: float, total: float) -> tuple[str, str, str]:
    """A group's counts, its percentage and any interval."""
    counts = f"{display.count(yes)}/{display.count(total)}"
    if not total:
        return counts, "", ""
    percentages = 100 * f.value, 100 * f.lower, 100 * f.upper
    value, low, high = display.alike(*percentages, decimals=0, figures=2, landmark=100)
    return counts, value, "" if math.isnan(f.lower) else f"({low}–{high})"


def record(name: str, line: Line) -> dict[str, Any]:
    t, (crude, *adjusted) = line.table, line.ratios
    row: dict[str, Any] = {"exposure": name, "exposed": t.rows[0], "unexposed": t.rows[1]}
    row |= dict(zip(CELLS, (t.a, t.b, t.c, t.d), strict=True))
    row |= {f.measure: f.value for f in (*line.groups, crude)}
    row |= {key: getattr(crude, key) for key in ("lower", "upper", "level", "method")}
    row |= {"p_value": line.fisher, "dropped": int(t.dropped)}
    row |= {
        f"{f.measure}_{key}": getattr(f, key) for f in line.groups for key in ("lower", "upper")
    }
    for f in adjusted:
        row[f"adjusted_{f.measure}"] = f.value
        row |= {f"adjusted_{key}": getattr(f, key) for key in ("lower", "upper", "method")}
        row["adjusted_p_value"] = line.test.p_value
    return row
