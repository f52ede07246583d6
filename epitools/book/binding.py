"""Binds the rendered pages into one document for paper, with all the answers at the back."""

import posixpath
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from bs4 import BeautifulSoup

from epitools.book import content, semantics

Parts = Sequence[tuple[str, Sequence[str]]]
"""Each part's caption, and the names of its pages."""

_SCREEN_ONLY = (
    "script, .headerlink, .toctree-wrapper, form.answer, .explorer-live, .no-python,"
    " .on-screen, details.hide > summary, details.hide:not(:has(.cell_output))"
)
_FOLDED = "details.sd-dropdown, .question, .drill, .solution"


@dataclass(frozen=True)
class Page:
    """A chapter or an appendix. ``sections`` holds the anchor and the title of each."""

    anchor: str
    title: str
    part: str
    sections: list[tuple[str, str]]
    html: str

    @property
    def numbered(self) -> bool:
        return self.anchor.startswith("chapters-")


def _anchor(page: str, fragment: str = "") -> str:
    return re.sub(r"[^\w.-]", "-", f"{page}--{fragment}" if fragment else page, flags=re.ASCII)


def _parse(html: str) -> Any:
    return BeautifulSoup(html, "html.parser")


def _words(heading: Any) -> str:
    return " ".join(re.sub(r"\\[()]", "", heading.get_text()).split())


def _relink(article: Any, site: Path, name: str, names: set[str]) -> None:
    """Make the page's anchors its own, and its links lead within the document."""
    folder = posixpath.dirname(name)
    for element in article.select("[id]:not(svg *)"):
        element["id"] = _anchor(name, element["id"])
    for image in article.select("img[src]"):
        if not urlsplit(image["src"]).scheme:
            image["src"] = (site / folder / image["src"]).resolve().as_uri()
    for link in article.select("a[href]"):
        address = urlsplit(link["href"])
        path = posixpath.normpath(posixpath.join(folder, address.path)).removesuffix(".html")
        target = path if address.path else name
        if address.scheme:
            continue
        if target in names:
            link["href"] = f"#{_anchor(target, address.fragment)}"
        else:
            if target in content.WEB_ONLY and not link.code:
                link.append(" (see the web edition)")
            link.unwrap()


def _see(words: str, anchor: str) -> Any:
    return _parse(f'<p class="see"><a href="#{anchor}">{words} <span class="page"></span></a></p>')


def _entry(title: str, anchor: str, body: str) -> str:
    heading = f'<h3 class="admonition-title">{escape(title)}</h3>'
    return f'<div class="solution admonition" id="{anchor}">{heading}{body}</div>'


def _take_answers(article: Any, name: str) -> Iterator[str]:
    """Take out what a reader would have to unfold, and leave its page's number in its place."""
    for position, item in enumerate(article.select(_FOLDED)):
        anchor = _anchor(name, f"answer-{position}")
        if "solution" in item["class"]:
            title = _words(item.select_one(".admonition-title").extract())
            item.find_previous(class_="exercise").append(_see("Solution on page", anchor))
            yield _entry(
                title.removeprefix("Solution to "), anchor, item.extract().decode_contents()
            )
        elif "question" in item["class"]:
            choices = [choice.extract() for choice in item.select(".choice")]
            asked = "".join(f"<li>{x.label.span}</li>" for x in choices)
            item.extend([_parse(f'<ol type="A">{asked}</ol>'), _see("Answer on page", anchor)])
            reasons = "".join(f"<li>{x.select_one('.reason')}</li>" for x in choices)
            yield _entry(_words(item.legend), anchor, f'<ol type="A">{reasons}</ol>')
        elif "drill" in item["class"]:
            working = item.select_one(".working").extract()
            item.append(_see("Answer on page", anchor))
            yield _entry(_words(item.legend), anchor, str(working.p))
        else:
            title = _words(item.summary.extract())
            if not title.startswith("Answer"):
                aside = f'<p class="admonition-title">{escape(title)}</p>{item.decode_contents()}'
                item.replace_with(_parse(f'<div class="folded">{aside}</div>'))
                continue
            section = _words(item.find_previous(["h1", "h2"]))
            number = re.match(r"\d+(?=\.)", _words(item.find_previous_sibling("p") or item))
            item.replace_with(_see("Answer on page", anchor))
            title = f"{section}, task {number[0]}" if number else section
            yield _entry(title, anchor, item.decode_contents())


def bind(site: Path, parts: Parts) -> list[Page]:
    """The site's pages in order, less those for the web alone, and then one of solutions."""
    kept = [(part, name) for part, files in parts for name in files if name not in content.WEB_ONLY]
    names = {name for _, name in kept}
    pages, chapters, solutions = [], [], ""
    for part, name in kept:
        article = _parse((site / f"{name}.html").read_text("utf-8")).select_one("article")
        for element in article.select(_SCREEN_ONLY):
            element.extract()
        for fold in article.select("details.hide"):
            fold.unwrap()
        if name == "index":  # Its heading is the book's title, which has had a page to itself.
            article.h1.string = "Welcome"
        _relink(article, site, name, names)
        semantics.prepare(article)
        title = _words(article.h1)
        if answers := "".join(_take_answers(article, name)):
            chapters.append((_anchor(name, "solutions"), title))
            solutions += f'<h2 id="{chapters[-1][0]}">{escape(title)}</h2>{answers}'
        sections = [(x.parent["id"], _words(x)) for x in article.select("section[id] > h2")]
        pages.append(Page(_anchor(name), title, part, sections, article.decode_contents()))
    title = "Answers and solutions"
    return [*pages, Page("solutions", title, "", chapters, f"<h1>{title}</h1>{solutions}")]
