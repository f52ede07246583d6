"""A chapter that has been run, as blocks. Its boxes and its solutions are left out."""

import csv
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Literal
from urllib.parse import unquote

from markdown_it.tree import SyntaxTreeNode
from nbformat import NotebookNode

from epitools.book import drills, markup, pages, questions
from epitools.book.content import Book
from epitools.book.slides import _inline, _maths, _outputs
from epitools.book.slides._blocks import (
    Block,
    Callout,
    Exercise,
    Figure,
    Formula,
    Heading,
    Paragraph,
    Question,
    Table,
    indented,
)
from epitools.book.slides._text import Text, joined, styled, written

_GATED = ("sources", "optional", "solution", "exercise")
_LEFT_OUT = ("solution", "raw", "bibliography", "tableofcontents", "toctree", "index")
_UNSHOWN = {"remove-cell", "hide-cell", "site-only", "remove-output", "hide-output"}
_PROOF = "✓ Proved"  # It says nothing without the code, which slides do not show.
_RIGHT, _WRONG = "007A59", "B34700"


class Reader:
    """Reads one page. ``warnings`` gains whatever could not be carried over."""

    def __init__(self, book: Book, path: Path, page: NotebookNode) -> None:
        self.page, self.warnings = page, list[str]()
        names = {chapter: chapter.name for chapter in book.chapters}
        self.translate = markup.Translator(book, path, names, {})
        self.inside = ""  # The box, solution or exercise that has started and not yet ended.
        for cell in page.cells:  # This numbers the figures and equations, as the site does.
            if cell.cell_type == "markdown" and "remove-cell" not in pages.tags(cell):
                self.translate(cell.source)
            figure = cell.metadata.get("mystnb", {}).get("figure", {})
            self.translate.caption(figure.get("name", ""), figure.get("caption", ""))

    def blocks(self) -> list[Block]:
        found: list[Block] = []
        for cell in self.page.cells:
            if pages.tags(cell) & _UNSHOWN:
                continue
            if cell.cell_type == "markdown":
                self.translate.images |= cell.get("attachments", {})
                found += self._markdown(cell.source)
            elif cell.cell_type == "code" and not self.inside:
                found += self._displayed(cell)
        if self.inside:
            raise ValueError(
                f"{self.translate.path} has {{{self.inside}-start}} with no {{{self.inside}-end}}."
            )
        return found

    def _text(self, source: str) -> Text:
        return _inline.text(source, self.translate, self.warnings)

    def _caption(self, label: str, source: str) -> Text:
        number = self.translate.labels.get(label) if label else None
        return joined([written(f"{number}." if number else "", bold=True), self._text(source)])

    def _displayed(self, cell: NotebookNode) -> list[Block]:
        settings = cell.metadata.get("mystnb", {})
        figure, alt = settings.get("figure", {}), settings.get("image", {}).get("alt", "")
        caption = self._caption(figure.get("name", ""), figure.get("caption", ""))
        drawn = any(kind in x.get("data", {}) for x in cell.outputs for kind in _outputs.IMAGES)
        found: list[Block] = []
        for output in cell.outputs:
            data = output.get("data", {})
            if data.get("text/plain", "").startswith(_PROOF):
                continue
            if output.get("name") == "stdout" and "remove-stdout" not in pages.tags(cell):
                found += _outputs.printed(output.text)
            elif picture := _outputs.picture(data):
                found.append(Figure(picture, alt, caption))
            elif "text/html" in data:
                found += _outputs.from_html(data["text/html"])
            elif "text/markdown" in data:
                found += self._markdown(data["text/markdown"])
            elif data.keys() == {"text/plain"} and not drawn:
                words = data["text/plain"]
                found += [] if re.match(r"\[?<", words) else _outputs.printed(words)
        return _outputs.gathered(found)

    def _markdown(self, source: str) -> list[Block]:
        return self._all(SyntaxTreeNode(self.translate.parser.parse(source)))

    def _all(self, parent: SyntaxTreeNode) -> list[Block]:
        found: list[Block] = []
        for node in parent.children:
            if node.type == "colon_fence" or (node.type == "fence" and node.info[:1] == "{"):
                found += self._directive(*markup.directive(node.to_tokens()[0]))
            elif not self.inside:
                found += self._node(node)
        return found

    def _node(self, node: SyntaxTreeNode) -> Iterator[Block]:
        if node.type == "heading":
            yield Heading(self._text(node.children[0].content), int(node.tag[1]))
        elif node.type in ("paragraph", "dt"):
            yield from self._paragraph(node.children[0], bold=node.type == "dt")
        elif node.type in ("bullet_list", "ordered_list"):
            yield from self._list(node)
        elif node.type == "table":
            rows = [row.children for part in node.children for row in part.children]
            yield Table([[self._text(x.children[0].content) for x in row] for row in rows])
        elif node.type in ("math_block", "math_block_label", "amsmath"):
            yield self._formula(node.content, node.info if node.type == "math_block_label" else "")
        elif node.type == "html_block":
            yield from _outputs.from_html(node.content)
            yield from self._images_in(node.content)
        elif node.type in ("blockquote", "dd"):
            yield from map(indented, self._all(node))
        elif node.type == "dl":
            yield from self._all(node)

    def _paragraph(self, inline: SyntaxTreeNode, *, bold: bool) -> Iterator[Block]:
        if text := self._text(inline.content):
            yield Paragraph(styled(text, bold=True) if bold else text)
        for node in inline.walk():
            if node.type == "image":
                yield from self._image(str(node.attrs["src"]), node.content, ())
            elif node.type == "html_inline":
                yield from self._images_in(node.content)

    def _images_in(self, markup: str) -> Iterator[Figure]:
        for address, alt in _outputs.linked_images(markup):
            yield from self._image(address, alt, ())

    def _image(self, address: str, alt: str, caption: Text) -> Iterator[Figure]:
        address = unquote(address)
        try:
            if attached := self.translate.images.get(address.removeprefix("attachment:")):
                picture = _outputs.picture(attached)
            else:
                file = self.translate.file(address)
                picture = _outputs.png(file.read_bytes()) if file.is_file() else None
        except (ValueError, OSError):
            picture = None
        if picture:
            yield Figure(picture, alt, caption)
        else:
            self.warnings.append(
                f"The picture {address[:80]} is left out: it is not a PNG, JPEG, GIF or SVG file "
                "on this disk."
            )

    def _list(self, node: SyntaxTreeNode) -> Iterator[Block]:
        marker: Literal["bullet", "number"] = "bullet" if node.tag == "ul" else "number"
        for number, item in enumerate(node.children, int(node.attrs.get("start", 1))):
            for position, block in enumerate(self._all(item)):
                if position == 0 and isinstance(block, Paragraph) and not block.marker:
                    yield Paragraph(block.text, marker, 0, number)
                else:
                    yield indented(block)

    def _formula(self, latex: str, label: str) -> Block:
        try:
            _maths.picture(latex)
        except ValueError:
            return Paragraph(_inline.formula(latex, self.warnings), "bullet" if label else "")
        return Formula(latex, self.translate.labels.get(label, "") if label else "")

    def _directive(self, name: str, title: str, options: dict[str, str], body: str) -> list[Block]:
        kind, _, edge = name.rpartition("-")
        label = options.get("label") or options.get("name", "")
        classes = f"{options.get('class', '')} {title if name == 'div' else ''}".split()
        if self.inside:
            self.inside = "" if name == f"{self.inside}-end" else self.inside
            return []
        if kind in _GATED and edge == "start":
            self.inside = kind
        if name in ("exercise", "exercise-start") and "hidden" not in options:
            return [Exercise(self._caption(label, title))]
        if self.inside or name in _LEFT_OUT or "hidden" in options or "python" in classes:
            return []
        if name == "question":
            return [self._question(body)]
        if name == "drill":
            return [self._drill(body)]
        if name == "math":
            return [self._formula(title + body, label)]
        if name in ("figure", "image"):
            return [*self._image(title, options.get("alt", ""), self._caption(label, body))]
        if name in ("table", "list-table", "csv-table"):
            return self._table(name, self._caption(label, title), options, body)
        if name in ("include", "literalinclude", "glue", "glue:figure", "eval", "mermaid"):
            self.warnings.append(f"A {{{name}}} directive is left out.")
            return []
        if name in markup.CODE or (name == "only" and not markup.is_for_site(title)):
            return []
        if name in markup.LAYOUT or name in ("only", "glossary"):
            return self._markdown(body)
        if name not in ("admonition", "dropdown", "toggle", "tab-item", "card", "topic"):
            title, body = name.rpartition(":")[2].capitalize(), f"{title}\n{body}"
        if name in ("dropdown", "toggle") or "dropdown" in classes:
            return [Callout("folded", self._text(title), self._markdown(body))]
        shown: Literal["objectives", "open"] = "objectives" if "objectives" in classes else "open"
        return [Callout(shown, self._text(title), self._markdown(body))]

    def _table(self, name: str, caption: Text, options: dict[str, str], body: str) -> list[Block]:
        if name == "table":
            found = self._markdown(body)
            return [replace(x, caption=caption) if isinstance(x, Table) else x for x in found]
        headers = int(options.get("header-rows", 0)) + ("header" in options)
        rows: list[list[Text]] = []
        if name == "csv-table":
            lines = f"{options.get('header', '')}\n{body}".splitlines()
            rows = [[*map(self._text, x)] for x in csv.reader(lines, skipinitialspace=True) if x]
        else:
            for item in SyntaxTreeNode(self.translate.parser.parse(body)).walk():
                if item.type == "list_item" and item.level == 1:
                    rows.append([])
                elif item.type == "list_item" and item.level == 3:
                    parts = (x.content for x in item.walk() if x.type == "inline")
                    rows[-1].append(joined(map(self._text, parts)))
        if "file" in options or not any(rows):
            self.warnings.append(f"A {{{name}}} with no rows in the page is left out.")
            return []
        width = max(map(len, rows))
        return [Table([row + [()] * (width - len(row)) for row in rows], headers, caption)]

    def _question(self, body: str) -> Question:
        stem, choices = questions.parse(body)
        asked, answer = [], []
        for number, choice in enumerate(choices, 1):
            text = self._text(choice.text)
            mark = written(choice.verdict, bold=True, colour=_RIGHT if choice.right else _WRONG)
            asked.append(Paragraph(text, "letter", 0, number))
            answer.append(Paragraph(styled(text, bold=choice.right), "letter", 0, number))
            answer.append(Paragraph(joined([mark, self._text(choice.reason)]), level=1))
        return Question("Question", self._markdown(stem), asked, answer)

    def _drill(self, body: str) -> Question:
        stem, choices = drills.split(body)
        answer = []
        for choice in sorted(choices, key=lambda x: not x.right):
            mark, colour = ("✓", _RIGHT) if choice.right else ("✗", _WRONG)
            answer.append(Paragraph(written(f"{mark} {choice.text}", bold=True, colour=colour)))
            answer.append(Paragraph(self._text(choice.reason), level=1))
        return Question("Drill", self._markdown(stem), [], answer)
