"""Moodle XML. A variant of a problem is one Cloze question, with a box for each short answer.

Cloze has no box for an explanation, so each is an essay that refers to the student's variant.
"""

import re

from markupsafe import Markup, escape

from epitools.book.banks._bank import Bank, render
from epitools.book.problems._answers import Figure, Pick


def _text(contents: str) -> Markup:
    """In CDATA, since Moodle's parser drops a space that stands between two entities."""
    safe = str(contents).strip().replace("]]>", "]]]]><![CDATA[>")
    return Markup(f"<text><![CDATA[{safe}]]></text>")


def _spelled(found: re.Match[str]) -> str:
    return f"&#{ord(found[0])};"


def _around_boxes(text: str) -> Markup:
    """HTML in which nothing can be taken for a box."""
    return Markup(re.sub(r"[{}]", _spelled, text))


def _box(answer: Figure | Pick) -> Markup:
    if isinstance(answer, Figure):
        return Markup(f"{{{answer.marks}:NUMERICAL:={answer.right:f}:{answer.tolerance:f}}}")
    # Moodle reads an option's HTML entities once it has split the options at Cloze's own signs.
    options = (
        ("=" if option == answer.shown else "") + re.sub(r"[^\w ]", _spelled, escape(option))
        for option in answer.options
    )
    return Markup(f"{{{answer.marks}:MULTICHOICE:{'~'.join(options)}}}")


def _category(*names: str) -> str:
    return "/".join(["$course$", "top", *(name.replace("/", "//") for name in names)])


def document(bank: Bank) -> bytes:
    helpers = {"text": _text, "box": _box, "around_boxes": _around_boxes, "path": _category}
    return render("moodle.xml", bank=bank, **helpers)
