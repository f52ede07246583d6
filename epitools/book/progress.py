"""A Sphinx extension that keeps the reader's answers, and marks their progress in the contents.

The build gives each question, choice and answer box a key. `static/store.js` says what the browser
keeps under those keys, and `static/progress.js` puts it back in the page.
"""

import hashlib
import json
from collections import Counter
from pathlib import Path
from typing import Any, TypedDict

from bs4 import BeautifulSoup
from sphinx.application import Sphinx

from epitools._base import saving
from epitools.book import exercises
from epitools.book.answers import NEED_PYTHON


class Question(TypedDict):
    """The keys of a question, of its choices in order, and of the right one."""

    key: str
    choices: list[str]
    right: str


class Tasks(TypedDict):
    """A page's questions in order, and for each exercise a key to the answers that it accepts."""

    questions: list[Question]
    exercises: dict[str, str]


def key(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:12]


def _distinct(keys: list[str]) -> list[str]:
    """These keys, with a count after any that has come before."""
    seen = Counter[str]()
    distinct = []
    for key in keys:
        seen[key] += 1
        distinct.append(key if seen[key] == 1 else f"{key}-{seen[key]}")
    return distinct


def _wording(element: Any) -> list[str]:
    """Its words, and the names of its pictures."""
    pictures = [image["src"].rpartition("/")[2] for image in element.select("img[src]")]
    return element.get_text().split() + pictures


def _question(element: Any) -> Question:
    """Keys depend on wording and not on position, so an edition may insert and reorder freely."""
    stem = element.find(id=element["aria-describedby"].split()[0])
    choices = element.select(".choice")
    keys = _distinct([key(_wording(choice.label)) for choice in choices])
    right = next(k for k, x in zip(keys, choices, strict=True) if x.select_one(".reason.right"))
    # A choice such as "Neither" means something else when the others change.
    return {"key": key(_wording(stem), sorted(keys)), "choices": keys, "right": right}


def _accepted(exercise: str) -> str:
    """The limits are rounded, since their last digits may differ from one machine to another."""
    rules = exercises.rules(exercise)
    return key([f"{low:.8g} {high:.8g}" for low, high, verdict in rules if verdict])


def tasks(html: str) -> Tasks:
    """What there is to answer in a rendered page."""
    page = BeautifulSoup(html, "html.parser")
    questions = [_question(element) for element in page.select("fieldset.question")]
    for question, own in zip(questions, _distinct([x["key"] for x in questions]), strict=True):
        question["key"] = own
    numbers = [str(box["data-exercise"]) for box in page.select("form.answer[data-exercise]")]
    counted = {number: _accepted(number) for number in numbers if number not in NEED_PYTHON}
    return {"questions": questions, "exercises": counted}


def _record(app: Sphinx, page: str) -> Path:
    """A file for each page, since a later build may write only some of the pages."""
    return Path(app.doctreedir, "tasks", f"{page}.json")


def _describe(app: Sphinx, page: str, _: str, context: dict[str, Any], *rest: object) -> None:
    """A page carries its own keys, since a browser may have cached another edition's list."""
    found = tasks(context.get("body", ""))
    saving.write(_record(app, page), json.dumps(found))
    own = json.dumps({"page": page, **found}).replace("<", "\\u003c")
    app.add_js_file(None, body=own, type="application/json", id="page-tasks")


def _list_chapters(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    chapters = []
    for page in sorted(app.env.found_docs):
        record = _record(app, page)
        found = json.loads(record.read_text("utf-8")) if record.exists() else {}
        if any(found.values()):
            chapters.append({"page": page, "address": app.builder.get_target_uri(page), **found})
    script = f"window.epitoolsTasks = {json.dumps(chapters)};\n"
    saving.write(Path(app.outdir, "_static", "tasks.js"), script)


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_css_file("progress.css", priority=900)
    # After the script that marks the answers.
    for script in ("tasks.js", "progress.js"):
        app.add_js_file(script, priority=600, loading_method="defer")
    app.connect("html-page-context", _describe)
    app.connect("build-finished", _list_chapters)
    return {"parallel_read_safe": True}
