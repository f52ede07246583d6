"""What a saved report holds, read back in one shape from either format."""

from html.parser import HTMLParser
from typing import NamedTuple

import docx


class Saved(NamedTuple):
    text: str
    tables: list
    alts: list

    def row(self, name, head):
        """The first row of this name in a table with this heading, as cells by heading."""
        for table in self.tables:
            for k, heads in enumerate(table[:2]):
                for cells in table[k + 1 :] if head in heads else ():
                    if cells[0] == name:
                        return dict(zip(heads, cells, strict=True))
        raise KeyError(name)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.tables, self.cell = [], "", [], None
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag == "table":
            self.tables.append([])
        elif tag == "tr":
            self.tables[-1].append([])
        elif tag in ("td", "th"):
            self.cell, self.span = "", int(dict(attributes).get("colspan", 1))

    def handle_endtag(self, tag):
        if tag in ("td", "th"):
            self.tables[-1][-1] += [self.cell] * self.span
            self.cell = None
        elif tag == "head":
            self.text = ""

    def handle_data(self, data):
        if self.cell is None:
            self.text += data
        else:
            self.cell += data


def read(path):
    if path.suffix == ".html":
        page = Page(path)
        alts = [attributes["alt"] for tag, attributes in page.tags if tag == "img"]
        return Saved(" ".join(page.text.split()), page.tables, alts)
    file = docx.Document(path)
    text = " ".join(p.text for p in file.paragraphs).replace("\N{LEFT-TO-RIGHT MARK}", "")
    tables = [[[cell.text for cell in row.cells] for row in t.rows] for t in file.tables]
    return Saved(" ".join(text.split()), tables, file.element.xpath("//wp:docPr/@descr"))
