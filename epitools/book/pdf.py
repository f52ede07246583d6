"""Prints the rendered book as one PDF, with Chromium, which keeps its mathematics and figures."""

import io
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import jinja2
import matplotlib
from playwright.sync_api import Browser, Error, sync_playwright
from pypdf import PdfReader, PdfWriter
from pypdf.generic import Fit

from epitools._base import saving
from epitools.book import binding, content, spoken, tagging

# The first version that can number pages from a style sheet.
_OLDEST = 131
_OFFLINE = ["--host-resolver-rules=MAP * ~NOTFOUND", "--disable-gpu"]


@contextmanager
def chromium() -> Iterator[Browser]:
    """A browser from the ``PATH``, or else Playwright's own, or an installed Chrome or Edge."""
    paths = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    choices: list[dict[str, Any]] = [{"executable_path": path} for path in paths]
    with sync_playwright() as playwright:
        for choice in [*choices, {}, {"channel": "chrome"}, {"channel": "msedge"}]:
            browser = None
            with suppress(Error):
                browser = playwright.chromium.launch(args=_OFFLINE, **choice)
            if browser:
                with closing(browser):
                    if int(browser.version.split(".")[0]) >= _OLDEST:
                        yield browser
                        return
    raise ValueError(
        f"The PDF needs Chromium, Chrome or Edge, version {_OLDEST} or newer. "
        "Install one, or run: playwright install chromium"
    )


def _document(site: Path, title: str, author: str, language: str, pages: list[binding.Page]) -> str:
    templates = jinja2.Environment(loader=jinja2.PackageLoader("epitools.book"), autoescape=True)
    templates.filters["css"] = lambda text: "".join(f"\\{ord(x):06x}" for x in text)
    static = (site / "_static").resolve().as_uri()
    fonts = Path(matplotlib.get_data_path(), "fonts", "ttf").as_uri()
    return templates.get_template("pdf.html").render(
        title=title, author=author, language=language, pages=pages, static=static, fonts=fonts
    )


def _places(pdf: PdfReader) -> dict[str, int]:
    """The index of the page that each anchor fell on."""
    found = pdf.named_destinations.items()
    return {name.lstrip("/"): pdf.get_destination_page_number(x) or 0 for name, x in found}


def _print(document: Path) -> tuple[PdfReader, dict[str, str]]:
    """Print until the page numbers that the text gives are true, which takes two passes.

    With the PDF come the words of a link to each anchor.
    """
    with chromium() as browser:
        tab = browser.new_page()
        tab.emulate_media(media="print")
        tab.goto(document.as_uri(), timeout=0)
        if faults := tab.evaluate("typeset()"):
            raise ValueError(f"These formulas or figures could not be drawn: {', '.join(faults)}")
        names = [tagging.FORMULA + spoken.words(*x) for x in tab.evaluate("formulas()")]
        tab.evaluate("names => nameFormulas(names)", names)
        tab.evaluate("keepSpaces()")
        given: dict[str, int] = {}
        for _ in range(4):
            printed = tab.pdf(prefer_css_page_size=True, print_background=True, tagged=True)
            pdf = PdfReader(io.BytesIO(printed))
            if (places := _places(pdf)) == given:
                return pdf, tab.evaluate("linkWords()")
            tab.evaluate("places => numberPages(places)", given := places)
    raise ValueError("The PDF's page numbers did not settle.")


def _add_bookmarks(writer: PdfWriter, pdf: PdfReader, pages: list[binding.Page]) -> None:
    places, destinations = _places(pdf), pdf.named_destinations

    def add(title: str, anchor: str, parent: Any = None, *, is_open: bool = False) -> Any:
        fit = Fit.xyz(top=destinations[f"/{anchor}"].top)
        return writer.add_outline_item(
            title=title, page_number=places[anchor], parent=parent, fit=fit, is_open=is_open
        )

    add("Contents", "contents")
    parts = {"": None}
    for page in pages:
        if page.part not in parts:
            parts[page.part] = add(page.part, page.anchor, is_open=True)
        chapter = add(page.title, page.anchor, parts[page.part])
        for anchor, title in page.sections:
            add(title, anchor, chapter)


def write(site: Path, title: str, author: str, parts: binding.Parts, language: str = "en") -> None:
    """Print these pages of a rendered site into one tagged file in its folder."""
    pages = binding.bind(site, parts)
    with tempfile.TemporaryDirectory() as scratch:
        document = Path(scratch, "book.html")
        document.write_text(_document(site, title, author, language, pages), "utf-8")
        try:
            pdf, links = _print(document)
        except Error as error:
            raise ValueError(f"The browser could not print the book: {error.message}") from None
    writer = PdfWriter(clone_from=pdf)
    _add_bookmarks(writer, pdf, pages)
    tagging.complete(writer, title, author, links)
    writer.add_metadata({"/Title": title, "/Author": author})
    writer.page_mode = "/UseOutlines"
    writer.pdf_header = "%PDF-1.7"  # Its default is a version from before tags.
    finished = io.BytesIO()
    writer.write(finished)
    saving.write(site / content.PDF, finished.getvalue())
