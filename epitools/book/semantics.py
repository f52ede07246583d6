"""Rewrites the HTML that Chromium would tag wrongly, or not at all, when it prints a PDF."""

from typing import Any

from bs4 import BeautifulSoup


def _name_drawings(article: Any) -> None:
    """A drawing is tagged only if its name is on the SVG itself."""
    for holder in article.select("[role=img][aria-label]:has(svg)"):
        holder.svg.attrs |= {key: holder.attrs.pop(key) for key in ("role", "aria-label")}
        for hidden in holder.select("[aria-hidden]:has(svg)"):
            del hidden["aria-hidden"]


def _fill_empty_cells(article: Any) -> None:
    """An empty cell gets no tag, which would put the rest of its row under the wrong headings."""
    for cell in article.select("td, th"):
        if not cell.get_text().strip() and not cell.select("img, svg"):
            cell.string = "\N{NO-BREAK SPACE}"


def _list_definitions(article: Any) -> None:
    """Make one item of each term and its definition."""
    for definitions in article.select("dl"):
        definitions["role"] = "list"
        item, last = None, "dd"
        for part in definitions.find_all(["dt", "dd"], recursive=False):
            if item is None or (last, part.name) == ("dd", "dt"):
                item = part.wrap(BeautifulSoup("", "html.parser").new_tag("div"))
            else:
                item.append(part)
            last = part.name
        for item in definitions.find_all("div", recursive=False):
            item["role"] = "listitem"


def prepare(article: Any) -> None:
    """Change a page of the site in place. On paper it will look the same."""
    _name_drawings(article)
    _fill_empty_cells(article)
    _list_definitions(article)
    for reference in article.select("[role=doc-biblioentry]"):
        reference["role"] = "listitem"
    for code in article.select("pre"):
        code["role"] = "code"
