"""A Sphinx extension that lets the reader answer in the page."""

import json
import re
from html import escape
from typing import Any, ClassVar

from docutils import nodes
from docutils.statemachine import StringList
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx_exercise.nodes import exercise_enumerable_node, solution_node

from epitools.book import exercises, questions
from epitools.book.answers import ANSWERS


def _html(text: str) -> nodes.raw:
    return nodes.raw("", text, format="html")


class Question(SphinxDirective):
    """A group of radio buttons. The style sheet shows the reason for the one that is chosen."""

    has_content: ClassVar[bool] = True

    def _inline(self, text: str) -> list[nodes.Node]:
        return self.state.inline_text(text, self.lineno)[0]

    def run(self) -> list[nodes.Node]:
        try:
            stem, choices = questions.parse("\n".join(self.content))
        except ValueError as error:
            raise self.error(str(error)) from error
        number = self.env.new_serialno("question") + 1
        name = f"question-{number}"
        asked = nodes.container(ids=[name])
        self.state.nested_parse(StringList(stem.splitlines()), self.content_offset, asked)
        parts: list[nodes.Node] = [
            _html(f'<fieldset class="question" aria-describedby="{name}">'),
            _html(f"<legend>Question {number}</legend>"),
            asked,
        ]
        for choice in choices:
            parts += [
                _html(f'<div class="choice"><label><input type="radio" name="{name}">'),
                nodes.inline("", "", *self._inline(choice.text)),
                _html(f'</label><p class="reason {"right" if choice.right else "wrong"}">'),
                nodes.strong("", choice.verdict),
                nodes.inline("", " ", *self._inline(choice.reason)),
                _html("</p></div>"),
            ]
        parts.append(_html('<p class="visually-hidden" role="status"></p></fieldset>'))
        return [nodes.container("", *parts, classes=["quiz"])]


def _box(number: str) -> nodes.raw:
    rules = [[low, high, bool(x), str(x)] for low, high, x in exercises.rules(number)]
    # JSON has no infinity, but a number that is too large is read as one.
    data = re.sub(r"Infinity(?=,)", "1e999", json.dumps(rules, ensure_ascii=False))
    entry, field = ANSWERS[number], f"answer-{number}"
    return _html(
        f'<form class="answer" data-exercise="{number}" data-per="{entry.per}"'
        f' data-rules="{escape(data)}">'
        f'<label for="{field}"><strong>Your answer<span class="visually-hidden">'
        f" to Exercise {number}</span>:</strong> {escape(entry.wanted)}.</label>"
        f'<input id="{field}" type="text" autocomplete="off" autocapitalize="off"'
        ' spellcheck="false" enterkeyhint="go" placeholder="A number"><button>Check</button>'
        '<output aria-live="polite"></output></form>'
    )


def _add_boxes(app: Sphinx, page: nodes.document) -> None:
    """An exercise gets a box if its solution calls `check`."""
    asked = {x["label"]: x for x in page.findall(exercise_enumerable_node)}
    for solution in page.findall(solution_node):
        marked = exercises.CALL.search(solution.astext())
        if marked and marked[1] in ANSWERS and solution["target_label"] in asked:
            asked[solution["target_label"]][-1].append(_box(marked[1]))


def _unlink_solutions(app: Sphinx, page: nodes.document, name: str) -> None:
    """A solution's whole bar opens it, so none of the bar may lead back to the exercise."""
    for solution in page.findall(solution_node):
        for link in list(solution[0].findall(nodes.reference)):
            link.replace_self(nodes.inline("", "", *link.children))


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_directive("question", Question)
    app.connect("doctree-read", _add_boxes)
    app.connect("doctree-resolved", _unlink_solutions)
    return {"parallel_read_safe": True}
