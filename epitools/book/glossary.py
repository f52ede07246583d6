"""A Sphinx extension that shows a glossary term's definition where a page uses the term.

A chapter's first use of each term becomes a link to its entry, as if written with ``{term}``. The
definitions go in a script of their own, so they add nothing to a page's weight or to its print.
"""

import json
import re
from collections.abc import Iterable, Iterator
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.builders.html import StandaloneHTMLBuilder
from sphinx.environment import BuildEnvironment

from epitools._base import saving
from epitools.book import content

# Running prose stands in these alone. So it is not in an exercise, a question, a table or a fold.
_AROUND_PROSE = (
    nodes.document,
    nodes.section,
    nodes.bullet_list,
    nodes.enumerated_list,
    nodes.list_item,
    nodes.block_quote,
)


class Entry(NamedTuple):
    """Its ``names`` are the lines above its definition: the term, then any others for it."""

    page: str
    anchor: str
    names: tuple[str, ...]
    definition: str


def items(tree: nodes.Element) -> Iterator[tuple[list[nodes.term], nodes.Node]]:
    """The terms and the definition of each glossary entry in a page."""
    for glossary in tree.findall(addnodes.glossary):
        for item in glossary.children[0].children:
            yield [x for x in item.children if isinstance(x, nodes.term)], item.children[-1]


def _note_entries(app: Sphinx, tree: nodes.document) -> None:
    page = app.env.docname
    app.env.metadata[page]["glossary_entries"] = [
        Entry(page, terms[0]["ids"][0], tuple(x.astext() for x in terms), definition.astext())
        for terms, definition in items(tree)
    ]


def _entries(env: BuildEnvironment) -> list[Entry]:
    pages = sorted(env.found_docs)
    return [entry for page in pages for entry in env.metadata[page].get("glossary_entries", [])]


def _outdated(app: Sphinx, env: BuildEnvironment) -> set[str]:
    """When a glossary changes, every page is written again. None is run again."""
    before, now = getattr(env, "glossary_entries", []), _entries(env)
    env.glossary_entries = now  # type: ignore[attr-defined]
    return set() if now == before else env.found_docs


def _pattern(name: str) -> str:
    """A name or its plural, however it is typeset. An abbreviation must keep its capitals."""
    if name.isupper() or len(name) <= 2:
        return f"{re.escape(name)}s?"
    alike = {" ": r"\s+"} | dict.fromkeys("-–", "[-–]") | dict.fromkeys("'’", "['’]")
    letters = "".join(alike.get(letter, re.escape(letter)) for letter in name)
    return f"(?i:{letters[:-1]}(?:ys?|ies))" if name.endswith("y") else f"(?i:{letters}(?:e?s)?)"


class _Finder:
    """Finds the entries that a text names. Where two names start together, the longer wins."""

    def __init__(self, entries: Iterable[Entry], unlinked: Iterable[str]) -> None:
        named: list[tuple[str, Entry | None]] = [(phrase, None) for phrase in unlinked]
        named += [(name, entry) for entry in entries for name in entry.names]
        self.named = sorted(named, key=lambda pair: -len(pair[0]))
        choices = "|".join(f"({_pattern(name)})" for name, _ in self.named)
        self.pattern = re.compile(rf"(?<![\w–-])(?:{choices})(?![\w–-])")

    def __call__(self, text: str) -> Iterator[tuple[re.Match[str], Entry]]:
        for match in self.pattern.finditer(text):
            if match.lastindex and (entry := self.named[match.lastindex - 1][1]):
                yield match, entry


def _is_prose(paragraph: nodes.paragraph) -> bool:
    """A paragraph that stands before a fold is a task, and a definition might be its answer."""
    following = paragraph.next_node(nodes.Element, descend=False, siblings=True)
    if following is not None and "sd-dropdown" in following["classes"]:
        return False
    holder = paragraph.parent
    while isinstance(holder, _AROUND_PROSE):
        holder = holder.parent
    return holder is None


def _link(address: str, words: str) -> list[nodes.Node]:
    """It has the colour of the text even in the PDF, which has none of the site's styles."""
    start = f'<a class="std-term" href="{escape(address)}" style="color:inherit">'
    return [
        nodes.raw("", start, format="html"),
        nodes.Text(words),
        nodes.raw("", "</a>", format="html"),
    ]


def _runs(paragraph: nodes.paragraph) -> Iterator[str | nodes.Node]:
    """Its elements, and the text between them. A term may span a line's end, which splits text."""
    for is_text, run in groupby(paragraph.children, lambda x: isinstance(x, nodes.Text)):
        children = list(run)
        yield from ["".join(x.astext() for x in children)] if is_text else children


def _link_first_uses(app: Sphinx, tree: nodes.document, page: str) -> None:
    entries = _entries(app.env)
    if not entries or not content.is_chapter(page) or app.builder.format != "html":
        return
    find, linked = _Finder(entries, app.config.glossary_unlinked), set()
    for paragraph in filter(_is_prose, list(tree.findall(nodes.paragraph))):
        # A paragraph that has a term in bold is itself the definition.
        bold = {entry for x in paragraph.findall(nodes.strong) for _, entry in find(x.astext())}
        parts: list[nodes.Node] = []
        for run in _runs(paragraph):
            if not isinstance(run, str):  # A link, code, mathematics or emphasis.
                parts.append(run)
                continue
            done = 0
            for match, entry in find(run):
                if entry not in linked and entry not in bold:
                    linked.add(entry)
                    address = f"{app.builder.get_relative_uri(page, entry.page)}#{entry.anchor}"
                    parts += [nodes.Text(run[done : match.start()]), *_link(address, match[0])]
                    done = match.end()
            parts.append(nodes.Text(run[done:]))
        paragraph[:] = parts


def _join_names(app: Sphinx, tree: nodes.document, page: str) -> None:
    """An entry's other names follow its first, in brackets: "Risk ratio (RR, relative risk)"."""
    for (first, *others), _ in list(items(tree)):
        for position, other in enumerate(others):
            first += [nodes.Text(", " if position else " ("), *other.children]
            first["ids"] += other["ids"]
            other.parent.remove(other)
        if others:
            first += nodes.Text(")")


def _script(page: str) -> str:
    return f"definitions/{page}.js"


def _write_definitions(app: Sphinx, page: str, _: str, __: object, tree: Any) -> None:
    builder = app.builder
    if tree is None or not isinstance(builder, StandaloneHTMLBuilder):
        return
    definitions = [
        {
            "anchors": term["ids"],
            "term": builder.render_partial(nodes.inline("", "", *term.deepcopy()))["fragment"],
            "definition": builder.render_partial(
                nodes.container("", *definition.deepcopy().children)
            )["fragment"],
        }
        for (term,), definition in items(tree)
    ]
    if definitions:
        glossary = json.dumps({"page": builder.get_target_uri(page), "entries": definitions})
        script = f"(window.GLOSSARIES ??= []).push({glossary});\n"
        saving.write(Path(app.outdir, "_static", _script(page)), script)


def _load_definitions(app: Sphinx, page: str, _: str, context: dict[str, Any], __: object) -> None:
    if 'std-term"' not in context.get("body", ""):
        return
    equations = app.env.domaindata["math"]["has_equations"]
    for glossary in sorted({entry.page for entry in _entries(app.env)}):
        app.add_js_file(_script(glossary), loading_method="defer")
        # Sphinx gives MathJax only to a page that has mathematics, which now includes these.
        equations[page] = equations.get(page) or equations.get(glossary)
    app.add_js_file("glossary.js", loading_method="defer")
    app.add_css_file("glossary.css", priority=900)


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_config_value("glossary_unlinked", [], "html")
    app.connect("doctree-read", _note_entries)
    app.connect("env-updated", _outdated)
    app.connect("doctree-resolved", _join_names, priority=400)
    app.connect("doctree-resolved", _link_first_uses)
    app.connect("html-page-context", _write_definitions)
    app.connect("html-page-context", _load_definitions, priority=400)
    return {"parallel_read_safe": True}
