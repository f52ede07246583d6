"""A Sphinx extension for the boxes that a student may pass over.

A code cell cannot stand inside a directive, so one directive starts a box and another ends it:
``sources-start`` and ``sources-end``, or ``optional-start`` and ``optional-end``.
"""

from typing import Any, ClassVar

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective
from sphinx_design.dropdown import DropdownDirective

_LOG = logging.getLogger(__name__)


class SourcesStart(SphinxDirective):
    """An open box, for what the sources print."""

    required_arguments: ClassVar[int] = 1
    final_argument_whitespace: ClassVar[bool] = True

    def run(self) -> list[nodes.Node]:
        words, _ = self.state.inline_text(f"From the sources: {self.arguments[0]}", self.lineno)
        note = nodes.paragraph("", "You can skip this box.", classes=["skippable"])
        box = nodes.admonition("", nodes.title("", "", *words), note, classes=["sources"])
        box["starts"] = "sources"
        self.set_source_info(box)
        return [box]


class OptionalStart(DropdownDirective):
    """A folded box, for a hard derivation."""

    required_arguments = 1
    optional_arguments = 0

    def run_with_defaults(self) -> list[nodes.Node]:
        self.arguments = [f"Optional: {self.arguments[0]}"]
        self.options["class-container"] = ["optional"]
        (box,) = super().run_with_defaults()
        assert isinstance(box, nodes.Element)
        box["starts"] = "optional"
        return [box]


class End(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        mark = nodes.container(ends=self.name.removesuffix("-end"))
        self.set_source_info(mark)
        return [mark]


def _fill(box: nodes.Element) -> None:
    """Move into a box all that stands between its start and its end."""
    kind, after = box["starts"], box.parent[box.parent.index(box) + 1 :]
    marks = [x for x in after if isinstance(x, nodes.Element) and ("starts" in x or "ends" in x)]
    if not marks or marks[0].get("ends") != kind:
        message = f"This box needs its {{{kind}-end}}, before the next heading or box."
        _LOG.warning(message, location=box)
        return
    for node in after[: after.index(marks[0])]:
        box.parent.remove(node)
        box += node
    box.parent.remove(marks[0])


def _fill_boxes(app: Sphinx, page: nodes.document) -> None:
    for box in [x for x in page.findall(nodes.Element) if "starts" in x]:
        _fill(box)
    for mark in (x for x in page.findall(nodes.container) if "ends" in x):
        _LOG.warning(f"No {{{mark['ends']}-start}} goes with this end.", location=mark)


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_directive("sources-start", SourcesStart)
    app.add_directive("optional-start", OptionalStart)
    app.add_directive("sources-end", End)
    app.add_directive("optional-end", End)
    app.connect("doctree-read", _fill_boxes, priority=100)
    return {"parallel_read_safe": True}
