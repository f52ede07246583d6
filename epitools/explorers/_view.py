"""An explorer's controls, chart and results, and the HTML that holds them."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import vl_convert
from markupsafe import Markup, escape

from epitools import formulas
from epitools._base import checks
from epitools.explorers import _assets, _program
from epitools.explorers import _terms as t
from epitools.explorers._blame import zeros_to_blame
from epitools.explorers._chart import Chart
from epitools.explorers._controls import Control, Draws, Grid, Group, State
from epitools.explorers._terms import Signals, Term, Value


@dataclass(frozen=True)
class Readout:
    """A result in words and figures. If it has no finite value, the reader is told why.

    With a ``value`` of None, the ``limits`` are the whole result.
    """

    name: str
    value: Value
    style: Any = t.number
    limits: tuple[Term, Term] | None = None
    detail: Value = None
    colour: str = ""

    @property
    def shown(self) -> Term:
        return self._interval() if self.value is None else self.style(self.value)

    @property
    def bounds(self) -> tuple[Term, Term]:
        assert self.limits is not None
        return self.limits

    @property
    def aside(self) -> Value:
        if self.limits is None or self.value is None:
            return self.detail
        return t.text("95% CI" if self.detail is None else self.detail, " ", self._interval())

    def _interval(self) -> Term:
        lower, upper = self.bounds
        return t.where(
            t.undefined(lower), "undefined", t.text(t.number(lower), " to ", t.number(upper))
        )

    def parts(self) -> Iterator[tuple[str, Term]]:
        """The name of each part that can be lost, and whether it is."""
        name = self.name.lstrip("+×= ")
        if self.value is not None:
            yield name, ~t.finite(self.value)
        if self.limits:
            lower = self.limits[0]
            alone = True if self.value is None else t.finite(self.value)
            yield f"{name} (interval)", t.undefined(lower) & alone


def wald(name: str, value: Term, log_variance: Value, level: Value = 0.95, **more: Any) -> Readout:
    """A ratio with its Wald limits, which a zero cell leaves undefined."""
    variance = t.otherwise(log_variance, float("nan"))
    limits = formulas.ratio_limits(value, variance, t.critical_value(level), t.exp)
    return Readout(name, value, limits=limits, **more)


@dataclass(frozen=True)
class Drawing:
    """The markup that a script brings to life, a still of its start, and the script's data."""

    live: str
    still: str
    model: Mapping[str, Any]

    def html(self, name: str) -> str:
        data = json.dumps(self.model, separators=(",", ":"), allow_nan=False)
        data = data.replace("<", r"\u003c")
        return (
            f'<div class="explorer tex2jax_ignore mathjax_ignore" data-name="{escape(name)}">'
            f'{self.live}{self.still}<script type="application/json">{data}</script></div>'
        )


@dataclass(frozen=True)
class View:
    """All that a reader sees. A remark is a condition, and what to say when it holds."""

    panels: Sequence[Grid | Group | Draws]
    chart: Chart
    readouts: Sequence[Readout]
    remarks: Sequence[tuple[Term, Value]] = ()

    @property
    def controls(self) -> list[Control]:
        return [x for panel in self.panels for x in panel.entries if isinstance(x, Control)]

    def draw(self, start: State, presets: Mapping[str, State]) -> Drawing:
        signals, slots = Signals(), dict[str, str]()

        def slot(value: Value) -> str:
            """The name of the signal that holds some text."""
            return slots.setdefault(signals.code(value), f"s{len(slots)}")

        template = _assets.TEMPLATES.get_template("explorer.html")
        helpers = {"slot": slot, "margin": _margin, "item": t.item}
        render = partial(template.render, view=self, notices=self._notices(), **helpers)
        live = render(live=True, presets=presets, texts={})
        render(live=False, texts={})  # The still has slots of its own.
        spec = self.chart.specification(signals)
        places = [signals.code(place) for _, place, _ in self.chart.handles]
        spec["signals"] = [
            *({"name": name, "value": value} for name, value in start.items()),
            *signals.definitions(),
            *({"name": name, "update": code} for code, name in slots.items()),
            *({"name": f"place{k}", "update": code} for k, code in enumerate(places)),
        ]
        spec["data"] += signals.data
        texts = _evaluate(spec, list(slots.values()))
        still = render(live=False, texts=texts, picture=_picture(spec))
        paths = {f"path{k}": path for k, (*_, path) in enumerate(self.chart.handles)}
        model = {
            "spec": spec,
            "program": _program.source(signals.computed | paths),
            "computed": list(signals.computed),
            "controls": {x.name: _rules(x) for x in self.controls},
            "states": [{"name": k, "values": x} for k, x in [("", start), *presets.items()]],
        }
        return Drawing(live, still, model)

    def _notices(self) -> list[Term]:
        """What to say of bad entries, and of the results that they, or zeros, leave undefined."""
        results = [part for readout in self.readouts for part in readout.parts()]
        blamed = zeros_to_blame(self.controls, [lost for _, lost in results])
        bad = listed([(t.undefined(x.value), _complaint(x)) for x in self.controls], " ")
        zeros = listed([(guilty, t.text("“", x.label, "”")) for x, guilty in blamed], " and ")
        names = listed([(lost, name) for name, lost in results], "; ")
        why = t.where(zeros, t.text("A zero in ", zeros, " leads"), "These entries lead")
        losses = t.where(
            bad,
            t.text("Undefined until that is mended: ", names, "."),
            t.text(why, " to division by zero. Infinite or undefined: ", names, "."),
        )
        notice = listed([(bad, bad), (names, losses)], " ")
        return [notice, *(t.where(when, remark, "") for when, remark in self.remarks)]


def listed(entries: Sequence[tuple[Value, Value]], separator: str) -> Term:
    """The texts whose conditions hold, joined."""
    joined = t.text(*(t.where(when, t.text(separator, entry), "") for when, entry in entries))
    return t.call("slice", joined, len(separator))


def _margin(x: Term) -> Term:
    return t.where(t.finite(x), t.count(x), "–")


def _complaint(control: Control) -> Term:
    return t.text("“", control.label, f"” needs {control.wanted}.")


def _rules(x: Control) -> dict[str, Any]:
    return {
        "low": x.low,
        "high": checks.LARGEST_COUNT if x.high is None else x.high,
        "open": x.high is None,
        "step": x.step,
        "whole": x.whole or bool(x.partner),
        "log": x.log,
        "partner": x.partner,
        "clears": x.clears,
        "kept": x.kept,
        "people": x.people or x.whole,
        "per": x.out_of,
    }


def _evaluate(spec: Mapping[str, Any], names: list[str]) -> dict[str, str]:
    """The starting text of the named signals, as Vega computes it."""
    marks = [{"type": "text", "encode": {"enter": {"text": {"signal": name}}}} for name in names]
    workings = {"signals": spec["signals"], "data": spec["data"]}
    scene = vl_convert.vega_to_scenegraph(workings | {"marks": marks})
    drawn = scene["scenegraph"]["items"][0]["items"]
    return {name: mark["items"][0]["text"] for name, mark in zip(names, drawn, strict=True)}


def _picture(spec: dict[str, Any]) -> Markup:
    """The chart as SVG, without the empty frames that only a live one needs."""
    svg = vl_convert.vega_to_svg(spec)
    return Markup(re.sub(r'<path class="(back|fore)ground"[^>]*>', "", svg))
