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

from epitools.book import drills, exercises, inserted, progress, questions
from epitools.book.answers import ANSWERS


def _html(text: str) -> nodes.raw:
    return nodes.raw("", text, format="html")


def _form(name: str, wanted: str, rules: list[exercises.Rule], attributes: str) -> nodes.raw:
    """A box for a number. It carries its own rules, which `answers.js` applies."""
    listed = [[low, high, bool(verdict), str(verdict)] for low, high, verdict in rules]
    # JSON has no infinity, but a number that is too large is read as one.
    data = re.sub(r"Infinity(?=,)", "1e999", json.dumps(listed, ensure_ascii=False))
    field = "answer-" + name.removeprefix("Exercise ").replace(" ", "-").lower()
    return _html(
        f'<form class="answer" {attributes} data-rules="{escape(data)}">'
        f'<label for="{field}"><strong>Your answer<span class="visually-hidden">'
        f" to {name}</span>:</strong> {escape(wanted)}.</label>"
        f'<input id="{field}" type="text" autocomplete="off" autocapitalize="off"'
        ' spellcheck="false" enterkeyhint="go" placeholder="A number"><button>Check</button>'
        '<output aria-live="polite"></output></form>'
    )


class _Asking(SphinxDirective):
    has_content: ClassVar[bool] = True

    def _inline(self, text: str) -> list[nodes.Node]:
        return self.state.inline_text(text, self.lineno)[0]

    def _stem(self, text: str, name: str) -> nodes.container:
        asked = nodes.container(ids=[name])
        self.state.nested_parse(StringList(text.splitlines()), self.content_offset, asked)
        return asked


class Question(_Asking):
    """A group of radio buttons. The style sheet shows the reason for the one that is chosen."""

    def run(self) -> list[nodes.Node]:
        try:
            stem, choices = questions.parse("\n".join(self.content))
        except ValueError as error:
            raise self.error(str(error)) from error
        number = self.env.new_serialno("question") + 1
        name = f"question-{number}"
        parts: list[nodes.Node] = [
            _html(f'<fieldset class="question" aria-describedby="{name}">'),
            _html(f"<legend>Question {number}</legend>"),
            self._stem(stem, name),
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


class Drill(_Asking):
    """A short sum, a box that marks it, and its working, folded."""

    def run(self) -> list[nodes.Node]:
        try:
            return [self._drill(*drills.split("\n".join(self.content)))]
        except ValueError as error:
            raise self.error(str(error)) from error

    def _drill(self, stem: str, choices: list[questions.Choice]) -> nodes.container:
        number = self.env.new_serialno("drill") + 1
        asked = self._stem(stem, f"drill-{number}")
        filled, working = [], nodes.paragraph()
        for choice in choices:
            text = nodes.inline("", "", *self._inline(choice.text)).astext()
            reason = nodes.inline("", "", *self._inline(choice.reason))
            filled.append(questions.Choice(text, reason.astext(), choice.right))
            if choice.right:
                working += [nodes.strong("", f"{text}."), nodes.Text(" "), reason]
        box = []
        if all(choice.text != inserted.UNKNOWN for choice in filled):  # Or the page was not run.
            drill = drills.assemble(asked.astext(), filled)
            data = f'data-drill="{progress.key(drill.stem.split())}" data-per="{drill.per}"'
            box.append(_form(f"Drill {number}", str(drill.precision), drill.rules(), data))
        parts = [
            _html(f'<fieldset class="drill" aria-describedby="drill-{number}">'),
            _html(f"<legend>Drill {number}</legend>"),
            asked,
            *box,
            _html('<details class="working"><summary>Show the working</summary>'),
            working,
            _html("</details></fieldset>"),
        ]
        return nodes.container("", *parts, classes=["quiz"])


def _box(number: str) -> nodes.raw:
    entry = ANSWERS[number]
    data = f'data-exercise="{number}" data-per="{entry.per}"'
    return _form(f"Exercise {number}", entry.wanted, exercises.rules(number), data)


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
    app.add_directive("drill", Drill)
    app.connect("doctree-read", _add_boxes)
    app.connect("doctree-resolved", _unlink_solutions)
    return {"parallel_read_safe": True}
