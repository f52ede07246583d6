"""A Sphinx extension that gives the search page each section's text, to quote in its results.

Sphinx's own excerpts fetch each page, which a page that was opened from a file may not do.
"""

import json
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from epitools._base import saving

_SYMBOLS = {"times": "×", "pm": "±", "le": "≤", "ge": "≥", "approx": "≈", "infty": "∞"}


def _words(node: nodes.Node) -> str:
    """A node's prose. Mathematics is kept where it can be read without typesetting."""
    if isinstance(node, nodes.math):
        text = node.astext()
        for name, symbol in _SYMBOLS.items():
            text = text.replace(f"\\{name} ", f"{symbol} ")
        return "…" if "\\" in text else text.translate(dict.fromkeys(map(ord, "_{}")))
    if isinstance(node, nodes.Text):
        return node.astext()
    if isinstance(node, nodes.section | nodes.title | nodes.raw | nodes.math_block | nodes.comment):
        return ""
    # Code, and anything that would give an answer away.
    if isinstance(node, nodes.Element) and {"cell_input", "dropdown", "quiz"} & {*node["classes"]}:
        return ""
    if isinstance(node, nodes.literal_block | nodes.doctest_block | addnodes.desc_signature):
        return ""
    words = "".join(map(_words, node.children))
    return words if isinstance(node, nodes.Inline) else f"{words} "


def _keep(app: Sphinx, tree: nodes.document, page: str) -> None:
    """Kept in a file for each page, since a later build may write only some of the pages."""
    sections = {
        part["ids"][0]: " ".join("".join(map(_words, part.children)).split())
        for part in tree.findall(nodes.section)
        if part["ids"] and part.children and isinstance(part[0], nodes.title)
    }
    saving.write(Path(app.doctreedir, f"{page}.json"), json.dumps(sections))


def _write(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.name != "html":
        return
    texts = {
        f"{page}.html": json.loads(Path(app.doctreedir, f"{page}.json").read_text("utf-8"))
        for page in sorted(app.env.found_docs)
    }
    script = f"const SECTIONS = {json.dumps(texts, ensure_ascii=False)};\n"
    saving.write(Path(app.outdir, "_static", "sections.js"), script)


def _link(app: Sphinx, page: str, *_: object) -> None:
    if page == "search":
        app.add_js_file("sections.js")
        app.add_js_file("search.js")


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-resolved", _keep)
    app.connect("html-page-context", _link)
    app.connect("build-finished", _write)
    return {"parallel_read_safe": True}
