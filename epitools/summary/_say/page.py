"""The report as a page of grids, in text and in HTML."""

import math
from collections import Counter
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from epitools._base import display
from epitools.results import percent
from epitools.summary import _phrases as words
from epitools.summary._findings import TESTS, Caution, Finding, Findings


class Page(NamedTuple):
    """A title, captioned grids (wide for text, and narrow for a phone) and notes."""

    title: str
    wide: Sequence[tuple[str, display.Grid, int]]
    narrow: Sequence[tuple[str, display.Grid]]
    cautions: Sequence[Caution]
    flags: bool

    def _notes(self, leading: bool) -> list[str]:
        wanted = (x for x in self.cautions if (x.said in ("page", "first")) == leading)
        return [caution.worded(self.flags) for caution in wanted]

    def text(self) -> str:
        grids = (f"{display.fill(x)}\n{display.text_grid(grid, k)}" for x, grid, k in self.wide)
        notes = "\n".join(display.fill(f"Note: {note}", "  ") for note in self._notes(False))
        return "\n\n".join(
            [*map(display.fill, [self.title, *self._notes(True)]), *grids, notes]
        ).rstrip()

    def html(self) -> str:
        leading = "".join(f"<p>{escape(note)}</p>" for note in self._notes(True))
        grids = "".join(display.html_grid(grid, caption) for caption, grid in self.narrow)
        title = f"<p><strong>{escape(self.title)}</strong></p>"
        return display.html_block(title + leading + grids, self._notes(False))


def page(found: Findings, flags: bool) -> Page:
    p = found.plan
    wide = [*found.counts]
    narrow = [(x, grid if k == 1 else [row[:4] for row in grid]) for x, grid, k in wide]
    for caption, rows in sections(found).items():
        if caption == TESTS:
            full = brief = tests(rows, p.level)
        else:
            full, brief = _estimates(rows, p.level)
        wide.append((caption, full, 1))
        narrow.append((caption, brief))
    return Page(title(found), wide, narrow, found.cautions, flags)


def title(found: Findings) -> str:
    study = "study (assumed)" if found.plan.basis == "assumed" else "study"
    return found.heading or f"{found.plan.design.capitalize()} {study}{found.title}"


def sections(found: Findings) -> dict[str, list[Finding]]:
    """The findings that are shown, by caption. The strata's own come before the overall ones."""
    shown: dict[str, list[Finding]] = {f.section: [] for f in found.rows if f.section}
    for f in sorted(found.rows, key=lambda f: f.scope != "stratum"):
        shown.get(f.section, []).append(f)
    return shown


def unit(f: Finding) -> str:
    """What follows a row's name, if its caption does not give its unit."""
    return "" if f.row else ", %" if f.unit == "%" else f.unit


def unbroken(text: str) -> str:
    """Text that a browser keeps on one line, unless that line would be too long for a phone."""
    return text.replace(" ", "\N{NO-BREAK SPACE}") if len(text) <= 16 else text


def _estimates(found: list[Finding], level: float) -> tuple[display.Grid, display.Grid]:
    """A section's grid for text, and for a phone."""
    rows = []
    for f in found:
        value, limits = words.figures(f)
        value = "" if math.isnan(f.value) else value
        method = "" if limits == "none" else f.method or ""
        rows.append([f.name + unit(f), value, limits, method])
    if not any(row[2] for row in rows):
        values = [["", "Value"], *(row[:2] for row in rows)]
        return values, values
    head = ["Estimate", f"{percent(level)} CI"]
    methods = Counter(row[3] for row in rows if row[3])
    usual = max(methods, key=methods.__getitem__, default="")
    corner = f"{usual.title()} limits" if usual else ""
    if len(methods) > 1:
        corner += " unless marked"
    narrow = [
        [x if how in ("", usual) else f"{x} [{how}]", y, unbroken(z)] for x, y, z, how in rows
    ]
    return [["", *head, "Method"], *rows], [[corner, *head], *narrow]


def tests(found: list[Finding], level: float) -> display.Grid:
    rows = [["", "χ²", "df", "p"]]
    for f in found:
        statistic = (
            ["", ""] if f.df is None else [display.number(f.value, ".2f"), display.count(f.df)]
        )
        rows.append([f"{f.label} [{f.method}]", *statistic, words.p_value(f.p_value, level)])
    return rows
