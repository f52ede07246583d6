"""A Sphinx extension that mends the markup of a page for screen readers."""

import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

_MENDS = {
    # The role is deprecated, and a list that holds it has no items.
    r'(<div class="citation"[^>]*) role="doc-biblioentry"': r'\1 role="listitem"',
    # The label would be read in place of the words that are shown.
    r'<summary aria-label="Toggle hidden content">': "<summary>",
    # The blank corner of a table heads nothing.
    r"<th\b[^>]*>(?:<p></p>)?</th>": "<td></td>",
}


def _head_rows(app: Sphinx, tree: nodes.document, page: str) -> None:
    """Markdown cannot mark a row's header. Under a blank corner, the first column holds them."""
    for group in tree.findall(nodes.tgroup):
        head = group.next_node(nodes.thead)
        if head is not None and not head.next_node(nodes.entry).astext():
            group.next_node(nodes.colspec)["stub"] = 1


def _mend(app: Sphinx, page: str, template: str, context: dict[str, Any], _: object) -> None:
    for pattern, replacement in _MENDS.items() if "body" in context else ():
        context["body"] = re.sub(pattern, replacement, context["body"])


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-resolved", _head_rows)
    app.connect("html-page-context", _mend)
    return {"parallel_read_safe": True}
