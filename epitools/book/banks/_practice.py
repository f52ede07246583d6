"""The chapters' multiple-choice questions and drills, as HTML with their numbers filled in."""

import html
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from markdown_it.token import Token
from nbformat import NotebookNode

from epitools.book import drills, inserted, pages, questions
from epitools.book.banks._bank import Chapter, Margin, Question, Sum
from epitools.book.content import Book
from epitools.book.markup import Translator, directive

_MATHS = ("math_inline", "math_inline_double", "math_block", "math_block_label", "amsmath")
_ONLY_ON_THE_SITE = re.compile(r"\{(glue|eval|include|literalinclude)(:\w+)?\}")


def _maths(renderer: Any, tokens: Sequence[Token], index: int, *_: Any) -> str:
    """Between the one pair of delimiters that both Moodle and Canvas look for."""
    token = tokens[index]
    latex = html.escape(" ".join(token.content.split()), quote=False)
    return rf"<p>\(\displaystyle {latex}\)</p>" if token.block else rf"\({latex}\)"


def _no_substitution(renderer: Any, tokens: Sequence[Token], index: int, *_: Any) -> str:
    raise ValueError(f"A quiz cannot show the substitution {tokens[index].content.strip()!r}.")


def _margin(low: float, high: float) -> Margin:
    middle, half = (Decimal(f"{x / 2:z.8f}").normalize() for x in (low + high, high - low))
    return Margin(middle, half)


class _Reader(Translator):
    """Goes through a page, and keeps the source of each question and drill that it meets."""

    def __init__(self, book: Book, path: Path, page: NotebookNode) -> None:
        super().__init__(book, path, {}, {})
        self.found: dict[str, list[str]] = {"question": [], "drill": []}
        for kind in _MATHS:
            self.parser.add_render_rule(kind, _maths)
        for kind in ("substitution_inline", "substitution_block"):
            self.parser.add_render_rule(kind, _no_substitution)
        for cell in pages.for_students(page):
            if cell.cell_type == "markdown":
                self.images |= cell.get("attachments", {})
                self(cell.source)

    def _directive(self, token: Token) -> str:
        name, _, _, body = directive(token)
        if name not in self.found:
            return super()._directive(token)
        self.found[name].append(body)
        return ""

    def _equation(self, latex: str, label: str) -> str:
        super()._equation(latex, label)
        return f"$$\n{latex.strip()}\n$$"

    def needs_numbers(self) -> bool:
        return any(inserted.ROLE.search(body) for bodies in self.found.values() for body in bodies)

    def _html(self, text: str, *, inline: bool = False) -> str:
        if found := _ONLY_ON_THE_SITE.search(text):
            raise ValueError(f"A quiz cannot show {found[0]}. For a number, use {{n}}.")
        render = self.parser.renderInline if inline else self.parser.render
        return re.sub(r'src="attachment:([^"]+)"', self._embedded, render(self(text)).strip())

    def _embedded(self, source: re.Match[str]) -> str:
        kind, data = next(iter(self.images[unquote(source[1])].items()))
        return f'src="data:{kind};base64,{"".join(data.split())}"'

    def _question(self, name: str, body: str) -> Question:
        stem, choices = questions.parse(body)
        shown = [
            questions.Choice(self._html(text, inline=True), self._html(reason, inline=True), right)
            for text, reason, right in choices
        ]
        return Question(name, self._html(stem), shown)

    def _sum(self, name: str, body: str) -> Sum:
        drill = drills.parse(body)
        (accepted,) = (_margin(low, high) for low, high, right in drill.rules() if right)
        rounding = Decimal(10) ** -drill.places / 2
        mistakes = {
            self._html(hint, inline=True): Margin(Decimal(str(value)).normalize(), rounding)
            for hint, value in drill.mistakes.items()
        }
        stem = f"{self._html(drill.stem)}\n<p>Give your answer {drill.precision}.</p>"
        working = self._html(f"**The answer is {drill.answer}.** {drill.working}")
        return Sum(name, stem, accepted, working, mistakes)

    def chapter(self) -> Chapter:
        number = self.book.chapters[self.path]
        heading = self.title.removeprefix(f"{number}. ") or self.path.stem
        words = self.parser.parseInline(self(heading))[0].children or []
        title = "".join(token.content for token in words)
        start = f"Chapter {number}" if number else title
        asked = [
            self._question(f"{start}, question {k}", body)
            for k, body in enumerate(self.found["question"], 1)
        ]
        sums = [
            self._sum(f"{start}, drill {k}", body) for k, body in enumerate(self.found["drill"], 1)
        ]
        return Chapter(number, title, asked, sums)


def read(book: Book, paths: list[Path], progress: Callable[[str], None]) -> list[Chapter]:
    """Those pages that ask anything. A page is run only if what it asks has {n} numbers."""
    readers = {path: _Reader(book, path, pages.read(path)) for path in paths}
    to_run = [path for path, reader in readers.items() if reader.needs_numbers()]
    with inserted.computing(to_run, book.timeout) as numbers:
        for count, path in enumerate(to_run, 1):
            progress(f"Running {path.name} for its numbers ({count} of {len(to_run)})")
            readers[path] = _Reader(book, path, inserted.fill(pages.read(path), next(numbers)))
    chapters = []
    for path, reader in readers.items():
        try:
            chapters.append(reader.chapter())
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from error
    return [chapter for chapter in chapters if chapter.questions or chapter.drills]
