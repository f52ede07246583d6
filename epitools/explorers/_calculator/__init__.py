"""The calculator: a report that the browser works out, for counts that the reader types.

Its modules mirror those of `summary._find`, in terms. They take their thresholds, verdicts and
cautions from `summary` itself. A browser test holds the two together.
"""

from functools import cache, cached_property
from typing import Any

from epitools._base import checks
from epitools.explorers import _assets, _program
from epitools.explorers._calculator import pairs, strata, table, words
from epitools.explorers._controls import MOST_STRATA
from epitools.explorers._view import Drawing
from epitools.explorers._widget import Explorer
from epitools.sources import lecture
from epitools.summary import summarize
from epitools.tables import Pairs, Rates, Strata, Table

__all__ = ["calculator"]

_LARGEST, _LONGEST = 10**12, 60
_EXAMPLES = {
    "table": (lecture.caesarean, "cohort"),
    "pairs": (lecture.navajo, "case-control"),
    "rates": (Rates(41, 28010, 15, 19017, columns=("Cases", "Person-years")), "cohort"),
}
_UNLABELLED = {
    "table": Table(0, 0, 0, 0),
    "pairs": Pairs(0, 0, 0, 0),
    "rates": Rates(0, 1, 0, 1),
}


def calculator(
    data: Table | Pairs | Rates | Strata[Any] | None = None,
    design: str | None = None,
    *,
    level: float = 0.95,
) -> Explorer:
    """The figures of `summarize`, for counts that can be typed or pasted.

    It takes a table, pairs or rates, or up to eight strata of tables or rates. Counts must be
    whole. Exact methods are left out where the smallest margin, or the number of cases in
    person-time, is over a million. ``design`` and ``level`` are as in `summarize`.
    """
    if data is None:
        data, design = lecture.caesarean, design or "cohort"
    report = summarize(data, design, level=level)
    if not 0.5 <= level <= 0.999:
        raise ValueError(f"level must be from 0.5 to 0.999; got {level!r}.")
    return _Calculator(data, _state(data, report.design, level))


def _state(data: Any, design: str, level: float = 0.95) -> dict[str, Any]:
    tables = [*data] if isinstance(data, Strata) else [data]
    x = tables[0]
    if not isinstance(x, Table | Pairs | Rates) or len(tables) > MOST_STRATA:
        raise ValueError(
            f"data must be a Table, Pairs or Rates, or {MOST_STRATA} strata at most of a Table or "
            "of Rates."
        )
    cells = [[float(cell) for cell in one.cells] for one in tables]
    counts = [n for row in cells for n in row[:: 2 if isinstance(x, Rates) else 1]]
    if any(n % 1 for n in counts) or max(map(max, cells)) > _LARGEST:
        raise ValueError("The calculator takes whole counts, up to 10**12.")
    if isinstance(x, Pairs):
        labels = [*x.members, *x.levels, *x.levels]
    else:
        labels = [x.exposure, x.outcome, *x.rows, *x.columns]
    return {
        "kind": "pairs" if isinstance(x, Pairs) else "rates" if isinstance(x, Rates) else "table",
        "design": design,
        "level": round(100 * level, 10),
        "cells": cells,
        "labels": labels,
        "strata": [*map(str, data.labels)] if isinstance(data, Strata) else ["Stratum 1"],
    }


@cache
def _source() -> str:
    return _program.source(
        {
            "table": table.report(rates=False),
            "rates": table.report(rates=True),
            "pairs": pairs.report(),
            "tableStrata": strata.report(rates=False),
            "ratesStrata": strata.report(rates=True),
        }
    )


def _report(data: Any, state: dict[str, Any]) -> str:
    report = summarize(data, state["design"], level=(state["level"] or 95) / 100)
    return f'<div class="explorer-still calculator-still">{report._repr_html_()}</div>'


class _Calculator(Explorer):
    def __init__(self, data: Any, start: dict[str, Any]) -> None:
        self._start = start
        super().__init__(lambda: NotImplemented, data, {}, name="calculator")

    @property
    def _settings(self) -> dict[str, Any]:
        return self._state["values"] or self._start

    def _holding(self, value: Any) -> tuple[Any, dict[str, Any]]:
        now = self._settings
        values = _state(value, now["design"], (now["level"] or self._start["level"]) / 100)
        if values["kind"] != now["kind"]:
            values["design"] = summarize(value).design
        return value, values

    @property
    def data(self) -> Any:
        state, model = self._settings, self._given
        if state == self._start:
            return self._models[0]
        if any(None in row for row in state["cells"]):
            raise ValueError("One of the calculator's counts is blank or out of range; mend it.")
        first, second, *levels = state["labels"]
        rows, columns = tuple(levels[:2]), tuple(levels[2:])
        if state["kind"] == "pairs":
            variable = getattr(model, "variable", Pairs.variable)
            return Pairs(
                *state["cells"][0], members=(first, second), variable=variable, levels=rows
            )
        kind: Any = Rates if state["kind"] == "rates" else Table
        labels = {"exposure": first, "outcome": second, "rows": rows, "columns": columns}
        tables = [kind(*cells, **labels) for cells in state["cells"]]
        if len(tables) == 1:
            return tables[0]
        if len(set(state["strata"])) < len(tables):
            raise ValueError("Two of the calculator's strata have one name; change one of them.")
        named = dict(zip(state["strata"], tables, strict=True))
        return Strata(named, by=getattr(model, "by", "Stratum"))

    def _still(self) -> str:
        return _report(self.value, self._settings)

    @cached_property
    def _drawing(self) -> Drawing:
        template = _assets.TEMPLATES.get_template("calculator.html")
        live = template.render(designs=checks.DESIGNS, copies=["table", "Python"])
        model = {
            "program": _source(),
            "start": self._start,
            "examples": {kind: _state(*example) for kind, example in _EXAMPLES.items()},
            "neutral": {kind: _state(x, "")["labels"] for kind, x in _UNLABELLED.items()},
            "words": words.vocabulary(),
            "designs": checks.DESIGNS,
            "limits": {"strata": MOST_STRATA, "count": _LARGEST, "label": _LONGEST},
        }
        return Drawing(live, _report(self._models[0], self._start), model)
