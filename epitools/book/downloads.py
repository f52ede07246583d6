"""A Sphinx extension for what a reader takes away: each chapter's notebook, and the book's PDF."""

import json
import os
import re
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import SphinxError

from epitools._base import saving
from epitools.book import content, notebooks

# Colab opens only what is in a repository, so the publishing workflow keeps the notebooks here.
_COLAB_BRANCH = "colab-notebooks"


def _configure(app: Sphinx, config: Config) -> None:
    config.epitools_pdf = bool(os.environ.get("EPITOOLS_PDF"))
    options = config.html_theme_options
    if not options.get("repository_url"):
        options["launch_buttons"] = {}
    elif "github.com/" not in options["repository_url"]:
        options.get("launch_buttons", {}).pop("colab_url", None)


def _name_notebook(app: Sphinx, page: str, _: str, context: dict[str, Any], *rest: object) -> None:
    """Ask the theme for a button for the chapter's notebook, unless its source is one."""
    if content.is_chapter(page) and context.get("page_source_suffix") == ".md":
        context["ipynb_source"] = f"{page}.ipynb"


def _write_notebook(app: Sphinx, page: str, _: str, context: dict[str, Any], *rest: object) -> None:
    """Put the student notebook behind the download and launch buttons that the theme has made."""
    buttons = context.get("header_buttons", [])
    launchers = [group for group in buttons if group.get("label") == "launch-buttons"]
    if not content.is_chapter(page) or context.get("page_source_suffix") not in (".md", ".ipynb"):
        buttons[:] = [group for group in buttons if group not in launchers]
        return
    path = Path(app.env.doc2path(page)).resolve()
    values = app.env.metadata[page].get("inserted", [])
    text = notebooks.for_course(content.Book(Path(app.srcdir)), path, values).text()
    if path.suffix == ".ipynb":
        context["sourcename"] = ""  # Or Sphinx would copy the source over it.
    target = Path(app.outdir, "_sources", f"{page}.ipynb")
    saving.write(target, text)
    # A page that was opened from a file may not read or save another file, but may load a script.
    script = f"saveNotebook({json.dumps(target.name)}, {json.dumps(text)});\n"
    saving.write(Path(f"{target}.js"), script)
    for button in (button for group in launchers for button in group["buttons"]):
        if button["text"] == "Colab":
            button["url"] = re.sub(
                "/blob/.*", f"/blob/{_COLAB_BRANCH}/{target.name}", button["url"]
            )
        else:
            button["url"] = button["url"].replace(page + path.suffix, f"course/{target.name}")


def _link_pdf(app: Sphinx, page: str, _: str, context: dict[str, Any], *rest: object) -> None:
    if not app.config.epitools_pdf:
        return
    context["book_pdf"] = address = context["pathto"](content.PDF, 1)
    button = {"type": "link", "url": address, "text": "Whole book", "icon": "fas fa-book"}
    for group in context.get("header_buttons", []):
        if group.get("label") == "download-buttons":
            group["buttons"].append(button | {"tooltip": "The whole book as a PDF"})


def _write_pdf(app: Sphinx, error: Exception | None) -> None:
    if error or app.statuscode or app.builder.name != "html" or not app.config.epitools_pdf:
        return
    from epitools.book import pdf

    site_map = app.config.external_site_map
    parts = [("", [site_map.root.docname])]
    parts += [(tree.caption or "", tree.files()) for tree in site_map.root.subtrees]
    language = app.config.language.replace("_", "-")
    try:
        pdf.write(Path(app.outdir), app.config.html_title, app.config.author, parts, language)
    except ValueError as problem:
        raise SphinxError(f"The PDF could not be made. {problem}") from None


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_config_value("epitools_pdf", False, "html")
    app.connect("config-inited", _configure)
    # The theme makes its buttons at priority 501.
    app.connect("html-page-context", _name_notebook, priority=500)
    app.connect("html-page-context", _write_notebook, priority=502)
    app.connect("html-page-context", _link_pdf, priority=502)
    app.connect("build-finished", _write_pdf, priority=900)
    return {"parallel_read_safe": True}
