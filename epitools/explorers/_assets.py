"""The markup, scripts and styles that a browser needs."""

import re
from functools import cache
from pathlib import Path

import jinja2
import vl_convert

_STEPS = ("cells", "labels", "layout", "counts", "axes", "totals", "roles", "reading", "placing")
_PASTE = [f"paste/{x}.js" for x in _STEPS]
_CALCULATOR = [f"calculator/{x}.js" for x in ("data", "tables", "results", "copying", "form")]


def read(*names: str) -> str:
    """The named files of ``static``, one after another."""
    return "\n".join((Path(__file__).parent / "static" / name).read_text("utf-8") for name in names)


def script(*more: str) -> str:
    """The explorers' code, which defines ``epitoolsMount`` and no other global name."""
    shared = ["numbers.js", "boxes.js", "slider.js", "program.js", "explorer.js", "frame.js"]
    return f"(() => {{\n{read(*shared, *_PASTE, *_CALCULATOR, *more)}}})();"


def styles() -> str:
    return read("explorer.css", "chart.css", "calculator.css")


@cache
def vega() -> str:
    """Vega-Embed as one script, which defines ``epitoolsVega`` and no other global name."""
    bundle = vl_convert.javascript_bundle("window.epitoolsVega = vegaEmbed;")
    return f"(() => {{{bundle}\n}})();"


TEMPLATES = jinja2.Environment(
    loader=jinja2.FunctionLoader(lambda name: re.sub(r"\n\s*", "", read(name))), autoescape=True
)
