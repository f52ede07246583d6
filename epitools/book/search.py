"""A Sphinx extension that gives the search page each section's text, to quote in its results.

Sphinx's own excerpts fetch each page, which a page that was opened from a file may not do.
"""

import json
import posixpath
import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.search.en import SearchEnglish

from epitools._base import saving
from epitools.book import glossary

_SYMBOLS = {"times": "×", "pm": "±", "le": "≤", "ge": "≥", "approx": "≈", "infty": "∞"}
# Code, and anything that would give an answer away.
_UNQUOTED = {"cell_input", "dropdown", "sd-dropdown", "quiz"}


class _English(SearchEnglish):
    """Indexes 2×2 as the word "2x2". Sphinx would see two numbers, and it searches for none."""

    def split(self, input: str) -> list[str]:
        return super().split(re.sub(r"(?<=\d)×(?=\d)", "x", input))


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
    if isinstance(node, nodes.Element) and _UNQUOTED & {*node["classes"]}:
        return ""
    if isinstance(node, addnodes.glossary):  # Each entry is a passage of its own.
        return ""
    if isinstance(node, nodes.literal_block | nodes.doctest_block | addnodes.desc_signature):
        return ""
    words = "".join(map(_words, node.children))
    return words if isinstance(node, nodes.Inline) else f"{words} "


def _passage(heading: nodes.Node, body: nodes.Node, defines: list[str]) -> dict[str, Any]:
    text = " ".join("".join(map(_words, body.children)).split())
    return {"heading": heading.astext(), "text": text, "defines": defines}


def _in_bold(section: nodes.section) -> list[str]:
    """The words that a section's own paragraphs set in bold, as they do a term that they define."""
    paragraphs = (x for x in section.children if isinstance(x, nodes.paragraph))
    return [bold.astext() for x in paragraphs for bold in x.findall(nodes.strong)]


def _cited(definition: nodes.Node, page: str) -> list[str]:
    """The pages to which a glossary entry sends its reader."""
    addresses = (x.get("refuri", "").partition("#")[0] for x in definition.findall(nodes.reference))
    return [posixpath.normpath(posixpath.join(posixpath.dirname(page), x)) for x in addresses]


def _keep(app: Sphinx, tree: nodes.document, page: str) -> None:
    """Kept in a file for each page, since a later build may write only some of the pages."""
    passages = {
        part["ids"][0]: _passage(part[0], part, _in_bold(part))
        for part in tree.findall(nodes.section)
        if part["ids"] and part.children and isinstance(part[0], nodes.title)
    }
    for terms, definition in glossary.items(tree):
        entry = _passage(terms[0], definition, [term.astext() for term in terms])
        entry |= {"term": terms[0]["ids"][0], "cites": _cited(definition, page)}
        passages |= {term["ids"][0]: entry for term in terms}
    saving.write(Path(app.doctreedir, f"{page}.json"), json.dumps(passages))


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
    app.add_search_language(_English)
    # Before the glossary joins the names of each entry.
    app.connect("doctree-resolved", _keep, priority=300)
    app.connect("html-page-context", _link)
    app.connect("build-finished", _write)
    return {"parallel_read_safe": True}
