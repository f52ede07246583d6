"""A deck of slides for each chapter, which a lecturer can teach from and edit.

A chapter is run (``_running``), and read into blocks (``_reading``). Some of those are chosen
(``_outline``), fitted to slides (``_fitting``), and put into a PowerPoint file (``_drawing``).
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote, urlsplit

from nbformat import NotebookNode
from tqdm import tqdm

from epitools._base import saving
from epitools.book import content, kept
from epitools.book.slides import _drawing, _fitting, _outline, _running
from epitools.book.slides._blocks import Block, Explorer, Figure, Heading
from epitools.book.slides._reading import Reader
from epitools.book.slides._text import plain, written

_NO_SITE = (
    "The book has no address, so the links to its explorers work only while the decks are in the "
    "folder of the built site. Give --site URL, or set html: baseurl in _config.yml."
)


def _address(book: content.Book, site: str | None) -> str:
    """The address of the site's folder, with its last slash, or else nothing."""
    if site is None:
        config = (book.settings.get("sphinx") or {}).get("config") or {}
        site = (book.settings.get("html") or {}).get("baseurl") or config.get("html_baseurl")
        if not site:
            return ""
    parts = urlsplit(site)
    found = parts.netloc if parts.scheme in ("http", "https") else parts.scheme == "file"
    if not found or parts.query or parts.fragment:
        raise ValueError(
            f"Give the site's address as https://example.org/book, with no ? or #; got {site!r}."
        )
    return quote(site.removesuffix("index.html").rstrip("/"), safe=":/%@~[]") + "/"


def _completed(blocks: list[Block], warnings: list[str]) -> list[Block]:
    """Make up for what a lecturer's own chapter may lack: alt text."""
    made: list[Block] = []
    for block in blocks:
        if isinstance(block, Figure) and not block.alt:
            warnings.append("A figure has no alt text. Give it some, in the chapter or the deck.")
            block = replace(block, alt=plain(block.caption) or "A figure with no description")
        made.append(block)
    return made


def deck(book: content.Book, path: Path, page: NotebookNode, site: str) -> tuple[bytes, list[str]]:
    """The file for a chapter that has been run, and what its author should be told."""
    reader = Reader(book, path, page)
    blocks = _completed(reader.blocks(), reader.warnings)
    title = written(path.stem)
    if heading := next((x for x in blocks if isinstance(x, Heading) and x.level == 1), None):
        title = heading.text or title
        blocks.remove(heading)
    number, name = book.chapters[path], str(book.settings.get("title") or "")
    chapter = f"Chapter {number}" if number else ""
    address = site + quote(path.relative_to(book.root).with_suffix(".html").as_posix())
    slides = _outline.slides(blocks, title, address, chapter or "in the book")
    fitted = [_fitting.cover(title, [written(chapter), written(name)])]
    fitted += _fitting.pages(slides)
    footer = ". ".join(filter(None, [chapter, plain(title)]))
    contents = _drawing.file(fitted, plain(title), str(book.settings.get("author") or ""), footer)
    notes = [f"Warning: {path.name}: {warning}" for warning in reader.warnings]
    if not site and any(isinstance(block, Explorer) for block in blocks):
        notes.append(_NO_SITE)
    return contents, notes


def write(
    directory: Path, *, chapters: Sequence[int] | None, site: str | None, overwrite: bool
) -> tuple[list[Path], list[str]]:
    """Write the decks, and return the files written, and what the user should be told.

    Each file is written whole or not at all, so after a failure another run completes the set.
    """
    saving.check_folder(directory, "slides")
    book = content.Book(content.ROOT)
    address = _address(book, site)
    files = {path: directory / f"{path.stem}.pptx" for path in book.chosen(chapters)}
    targets = [*files.values()]
    if twin := next((x for x in targets if targets.count(x) > 1), None):
        raise ValueError(f"Two of the book's chapters would both be {twin.name}; rename one.")
    wanted = {path: file for path, file in files.items() if overwrite or not file.is_file()}
    saving.check(wanted.values())
    notes = []
    for path, file in tqdm(wanted.items(), "Chapters", leave=False, disable=None):
        contents, warnings = deck(book, path, _running.run(book, path), address)
        saving.write(file, contents)
        notes += warnings
    if there := [file.name for path, file in files.items() if path not in wanted]:
        notes.append(kept.note(there))
    return [*wanted.values()], [*dict.fromkeys(notes)]
