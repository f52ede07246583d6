"""Rewrites the HTML that Chromium would tag wrongly, or not at all, when it prints a PDF."""

from typing import Any

from bs4 import BeautifulSoup


def _name_drawings(article: Any) -> None:
    """A drawing is tagged only if its name is on the SVG itself."""
    for holder in article.select("[role=img][aria-label]:has(svg)"):
        holder.svg.attrs |= {key: holder.attrs.pop(key) for key in ("role", "aria-label")}
        for hidden in holder.select("[aria-hidden]:has(svg)"):
            del hidden["aria-hidden"]


def _new(name: str) -> Any:
    return BeautifulSoup("", "html.parser").new_tag(name)


def _finish_short_rows(article: Any) -> None:
    """Every row of a tagged table must be as long as the others."""
    for table in article.select("table:not(:has([colspan], [rowspan], table))"):
        rows = [(row, len(row.select("td, th"))) for row in table.select("tr")]
        widest = max((width for _, width in rows), default=0)
        for row, width in rows:
            row.extend([_new("td") for _ in range(widest - width)])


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
                item = part.wrap(_new("div"))
            else:
                item.append(part)
            last = part.name
        for item in definitions.find_all("div", recursive=False):
            item["role"] = "listitem"


def prepare(article: Any) -> None:
    """Change a page of the site in place. On paper it will look the same."""
    _name_drawings(article)
    _finish_short_rows(article)
    _fill_empty_cells(article)
    _list_definitions(article)
    for code in article.select("pre"):
        code["role"] = "code"
