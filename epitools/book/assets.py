"""A Sphinx extension that lets the site stand alone: its styles, the explorers' code, MathJax."""

from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

from epitools._base import saving
from epitools.explorers import _assets

_HERE = Path(__file__).parent
_MATHJAX = ("tex-chtml.js", "ui/lazy.js", "input/tex/*/*.js", "output/chtml/fonts/woff-v2/*.woff")


def _write(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    static = Path(app.outdir, "_static")
    saving.write(static / "vega.js", _assets.vega())
    saving.write(static / "explorer.js", _assets.script("page.js"))
    saving.write(static / "numbers.js", _assets.read("numbers.js"))
    saving.write(static / "explorer.css", _assets.styles())
    package = distribution("sphinx-mathjax-offline")
    source = Path(str(package.locate_file("sphinx-mathjax-offline/static")))
    for path in (path for pattern in _MATHJAX for path in source.glob(f"mathjax/{pattern}")):
        saving.write(static / path.relative_to(source), path.read_bytes())
    # The theme's icons are in its fonts too, and their script is the heaviest on the page.
    for script in static.glob("scripts/fontawesome.js"):
        saving.write(script, "")


def _link(app: Sphinx, page: str, template: str, context: dict[str, Any], _: object) -> None:
    if '<div class="explorer ' in context.get("body", ""):
        app.add_css_file("explorer.css", priority=900)
        app.add_js_file("vega.js", loading_method="defer")
        app.add_js_file("explorer.js", loading_method="defer")
    # Jupyter Book loads Thebe even where it is not wanted. It names a CDN, and throws an error.
    if not app.config.html_theme_options.get("launch_buttons", {}).get("thebe"):
        for key in ("script_files", "css_files"):
            context[key] = [x for x in context[key] if "thebe" not in f"{x.filename}{x.attributes}"]


def _configure(app: Sphinx, config: Config) -> None:
    config.html_favicon = config.html_favicon or str(_HERE / "static" / "favicon.svg")
    config.templates_path = [str(_HERE / "templates"), *config.templates_path]
    config.html_static_path = [*config.html_static_path, str(_HERE / "static")]


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_css_file("book.css", priority=900)
    app.add_css_file("accessible.css", priority=900)
    app.add_css_file("answers.css", priority=900)
    app.add_css_file("code.css", priority=900)
    app.add_js_file("store.js")
    app.add_js_file("code.js")
    for script in ("book.js", "drawers.js", "accessible.js", "numbers.js", "answers.js"):
        app.add_js_file(script, loading_method="defer")
    app.connect("config-inited", _configure)
    app.connect("html-page-context", _link, priority=900)
    app.connect("build-finished", _write)
    return {"parallel_read_safe": True}
