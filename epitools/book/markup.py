"""MyST, turned into the Markdown that JupyterLab shows by itself.

The parser's tokens say which lines hold MyST, and only those are rewritten. A directive that has
no plain form becomes a quotation of its content, and a role becomes its text.
"""

import base64
import mimetypes
import re
from collections import Counter, defaultdict
from pathlib import Path
from urllib.parse import quote, unquote

from docutils.parsers.rst import Directive, directives
from markdown_it.renderer import RendererHTML
from markdown_it.token import Token
from myst_parser.config.main import MdParserConfig
from myst_parser.parsers.directives import parse_directive_text
from myst_parser.parsers.mdit import create_md_parser
from sphinx.util.nodes import split_explicit_title
from sphinx.util.tags import Tags

from epitools.book import drills, questions
from epitools.book.content import Book
from epitools.book.references import Citations

GATE = "<!-- A solution starts or ends here. -->"
_UNSEEN = ("myst_target", "myst_line_comment", "myst_block_break")
_USUAL = ("colon_fence", "dollarmath", "substitution")
CODE = ("code", "code-block", "sourcecode", "eval-rst", "mermaid")
LAYOUT = ("tab-set", "grid", "grid-item", "div", "container", "figure-md")
# A box may hold code cells, so in a notebook it is a stretch between two rules.
_BOXES = {
    "sources-start": "***\n\n**From the sources: {}.** *You can skip to the end of this box.*",
    "optional-start": "***\n\n**Optional: {}.** *You can skip to the end of this box.*",
    "sources-end": "*End of the box.*\n\n***",
    "optional-end": "*End of the box.*\n\n***",
}


class _AnyDirective(Directive):
    has_content = True
    option_spec = defaultdict(lambda: directives.unchanged, name=directives.unchanged)  # noqa: RUF012


def directive(token: Token) -> tuple[str, str, dict[str, str], str]:
    """A directive's name, title, options and body."""
    name, _, title = token.info.strip().lstrip("{").partition("}")
    # A directive inside another must not be taken for its options.
    content = f"\n{token.content}" if token.content.startswith(":::") else token.content
    parsed = parse_directive_text(_AnyDirective, "", content)
    return name, title.strip(), parsed.options, "\n".join(parsed.body).strip("\n")


def is_for_site(condition: str) -> bool:
    """Whether the site shows an ``only`` directive that has this condition."""
    return Tags(["html"]).eval_condition(condition)


def folded(title: str, body: str) -> str:
    return f"<details><summary>{title}</summary>\n\n{body}\n\n</details><br>"


class Translator:
    """Translates one page's text, numbering its figures, equations and exercises as the site does.

    ``labels`` gains each label's number or heading. A reference may come before its label, so a
    page is translated twice, with the same ``labels``. ``notebooks`` has the other pages' files.
    """

    def __init__(
        self, book: Book, path: Path, notebooks: dict[Path, str], labels: dict[str, str]
    ) -> None:
        self.book, self.path, self.notebooks, self.labels = book, path, notebooks, labels
        extensions = book.settings.get("parse", {}).get("myst_enable_extensions", _USUAL)
        # Jupyter links bare addresses by itself, and MyST would need another package for it.
        config = MdParserConfig(enable_extensions=set(extensions) - {"linkify"})
        self.parser = create_md_parser(config, RendererHTML)
        self.citations = Citations(book.root / x for x in book.settings.get("bibtex_bibfiles", []))
        self.counts: Counter[str] = Counter()
        self.images: dict[str, dict[str, str]] = {}
        self.title = ""
        self.solutions: list[dict[str, str]] = []  # The options of each, in order.

    def __call__(self, text: str) -> str:
        lines: list[str | None] = [*text.splitlines(), ""]
        tokens = self.parser.parse(text)
        for position, token in enumerate(tokens):
            if token.map:
                start, end = token.map
                end = start + 1 if token.nesting else max(end, start + 1)
                old = "\n".join(line for line in lines[start:end] if line is not None)
                if (new := self._rewritten(old, token, tokens[position + 1 :])) != old:
                    lines[start:end] = [new] + [None] * (len(lines[start:end]) - 1)
        return "\n".join(line for line in lines if line is not None).strip()

    def _rewritten(self, old: str, token: Token, following: list[Token]) -> str:
        if token.type == "inline":
            for child in token.children or ():
                old = self._inline(old, child)
        elif token.type == "heading_open" and token.tag == "h1" and not self.title:
            number = self.book.chapters.get(self.path)
            self.title = f"{number}. {following[0].content}" if number else following[0].content
            return old.replace(following[0].content, self.title, 1)
        elif token.type == "dt_open":
            return old.replace(following[0].content, f"**{following[0].content}**  ", 1)
        elif token.type == "paragraph_open":  # It may start a definition.
            return re.sub(r"^( *)[:~] +", r"\1", old)
        elif token.type in _UNSEEN:
            if token.type == "myst_target" and following and following[0].type == "heading_open":
                self.labels[token.content] = following[1].content
            return ""
        elif token.type == "math_block_label":
            return _in_place(old, "$$", self._equation(token.content, token.info))
        elif token.type == "colon_fence" or (token.type == "fence" and token.info[:1] == "{"):
            return _in_place(old, token.markup, self._directive(token))
        return old

    def _number(self, kind: str, label: str) -> str:
        self.counts[kind] += 1
        chapter = self.book.chapters.get(self.path)
        number = f"{chapter}.{self.counts[kind]}" if chapter else str(self.counts[kind])
        self.labels[label] = f"{kind} {number}" if kind else f"({number})"
        return number

    def _equation(self, latex: str, label: str) -> str:
        tag = f"\n\\tag{{{self._number('', label)}}}" if label else ""
        return f"$$\n{latex.strip()}{tag}\n$$"

    def caption(self, label: str, text: str) -> str:
        return f"**Figure {self._number('Figure', label)}.** {self(text)}" if text else ""

    def _directive(self, token: Token) -> str:
        name, title, options, body = directive(token)
        label = options.get("label") or options.get("name", "")
        if name == "solution-end":
            return GATE
        if name in ("solution", "solution-start"):
            self.solutions.append(options)
            return f"{GATE}\n\n{self(body)}\n\n{GATE if name == 'solution' else ''}"
        if name in ("exercise", "exercise-start") and "hidden" not in options:
            heading = f"### Exercise {self._number('Exercise', label)}: {self(title)}"
            return f"{heading.rstrip(': ')}\n\n{self(body)}"
        if name == "question":
            self.counts[name] += 1
            return self(questions.plain(body, self.counts[name]))
        if name == "drill":
            self.counts[name] += 1
            return self(drills.plain(body, self.counts[name]))
        if name in _BOXES:
            return self(_BOXES[name].format(title))
        if name == "math":
            return self._equation(title + body, label)
        if name in ("figure", "image"):
            picture = f"![{options.get('alt', '')}]({self._image(title)})"
            return f"{picture}\n\n{self.caption(label, body)}"
        if name == "glossary":
            return self(re.sub(r"(?m)^ +", "", re.sub(r"(?m)^(\S.*)", r"**\1**  ", body)))
        if name in CODE:
            return f"````{title}\n{body}\n````"
        if "hidden" in options or (name == "only" and not is_for_site(title)):
            return ""
        if name == "only" or name in LAYOUT:
            return self(body)
        if name in ("include", "literalinclude", "glue", "glue:figure", "eval"):
            return f"*See the book for {title}.*\n\n{self(body)}"
        return self._set_apart(name, title, options, body)

    def _set_apart(self, name: str, title: str, options: dict[str, str], body: str) -> str:
        """Any other directive, as a fold or a quotation, under its title or its name."""
        if name == "csv-table":
            body = f"````\n{options.get('header', '')}\n{body}\n````"
        if name.endswith("table") and title:
            number = self._number("Table", options.get("name", ""))
            name, title = "admonition", f"Table {number}. {title}"
        kind = name.rpartition(":")[2].replace("-", " ").capitalize()
        named = name in ("admonition", "dropdown", "toggle")
        heading = self(title or kind) if named else f"{kind}: {self(title)}".rstrip(": ")
        if name in ("dropdown", "toggle") or "dropdown" in options.get("class", ""):
            return folded(heading, self(body))
        lines = f"**{heading}**\n\n{self(body)}".splitlines() if title or body else []
        return "\n".join(f"> {line}" for line in lines)

    def _inline(self, text: str, token: Token) -> str:
        if token.type == "myst_role":
            name, words = token.meta["name"], map(re.escape, token.content.split())
            source = re.escape(f"{{{name}}}") + r"`+\s*" + r"[\s>]+".join(words) + r"\s*`+"
            return re.sub(source, lambda _: self._role(name, token.content), text, count=1)
        address = unquote(str(token.attrGet("src") or token.attrGet("href") or ""))
        if not address or re.match(r"\w+:", address):
            return text
        source = rf"\[([^\]]*)\]\(<?{re.escape(address)}>?(?: [^)]*)?\)"
        if token.type == "image":
            return re.sub(source, lambda x: f"[{x[1]}]({self._image(address)})", text, count=1)
        return re.sub(source, lambda x: self._link(x[1], address), text, count=1)

    def _role(self, name: str, content: str) -> str:
        titled, words, target = split_explicit_title(content)
        words = words if titled else ""
        if name.startswith("cite"):
            keys = re.sub(r"\{.*?\}", "", content)
            return self.citations.cite(keys, textual=name.startswith("cite:t"))
        if name == "math":
            return f"${content}$"
        if name in ("sub", "sup", "kbd"):
            return f"<{name}>{content}</{name}>"
        if name in ("doc", "download"):
            return self._link(words, target)
        if name in ("eq", "numref", "ref"):
            known = self.labels.get(target, f"*{target}* (in the book)")
            return re.sub(r"%s|\{number\}", known.split()[-1], words) or known
        if name.startswith(("eval", "glue")):
            return f"*{content.partition(':')[0]}* (in the book)"
        return f"`{content}`" if name == "code" else words or target

    def file(self, address: str) -> Path:
        folder = self.book.root if address.startswith("/") else self.path.parent
        return (folder / address.lstrip("/")).resolve()

    def _link(self, words: str, address: str) -> str:
        """Another chapter is a notebook alongside. Any other page is only in the book."""
        file, _, label = address.partition("#")
        if not file or file in self.labels:
            return words or self.labels.get(file or label, label)
        target = self.file(file)
        for path, notebook in self.notebooks.items():
            if target in (path, path.with_suffix("")):
                return f"[{words or path.stem}]({quote(notebook)})"
        return f"*{words or target.name.removesuffix('.md')}* (in the book)"

    def _image(self, address: str) -> str:
        """A picture on the disk travels inside the notebook."""
        if re.match(r"\w+:", address) or not (file := self.file(address)).is_file():
            return address
        name = f"{len(self.images)}{file.suffix}"
        kind = mimetypes.guess_type(file)[0] or "image/png"
        self.images[name] = {kind: base64.b64encode(file.read_bytes()).decode()}
        return f"attachment:{name}"


def _in_place(old: str, markup: str, new: str) -> str:
    """A new block where an old one stood, inside any list or quotation that held it."""
    first = old.partition(markup)[0]
    later = re.sub(r"[^>]", " ", first)
    return first + f"{new}\n".replace("\n", f"\n{later}")
