"""Recognizes the files of a site that has no manifest, as earlier versions built it.

Its marks show that a file began as ours, but cannot show that nobody has edited it since.
"""

import json
import re
from collections.abc import Collection
from pathlib import Path

from epitools.book import content, manifest

INDEX = "searchindex.js"
# Every version has written all of these. The user may have moved away one that they had edited.
_ALWAYS = (INDEX, "objects.inv", "_static/book.css", "_static/explorer.js", "_static/vega.js")
_PAGE_MARKS = (b"_static/book.css?v=", b"_static/documentation_options.js?v=")
_PDF_MARKS = (b"/Producer (Skia", b"/PageMode /UseOutlines")
# The most seconds from the search index to the end of a build, which may have a PDF to print.
_LONGEST_FINISH = 30 * 60


def files(directory: Path, coming: Collection[str]) -> set[str] | None:
    """The names of our files, or None if this is not our site.

    The themes' files bear no mark, so they count only if they are ``coming`` in the new site too.
    """
    absent = [name for name in _ALWAYS if not (directory / name).is_file()]
    if INDEX in absent or len(absent) > 1:
        return None
    sources = _sources(directory)
    if not sources:
        return None
    names = {*_ALWAYS, *coming, ".buildinfo", content.PDF}
    for page, source in sources.items():
        names |= {f"{page}.html", f"_sources/{source}"}
        names |= {f"_sources/{page}.ipynb", f"_sources/{page}.ipynb.js"}
    names |= {f"_images/{path.name}" for path in directory.glob("_images/*") if _is_figure(path)}
    return {name for name in names if manifest.is_inside(name) and _is_ours(directory, name)}


def is_later(directory: Path, name: str) -> bool:
    """Whether a file was changed well after the build. Copying a folder can hide that."""
    built = (directory / INDEX).stat().st_mtime
    return (directory / name).stat().st_mtime > built + _LONGEST_FINISH


def _sources(directory: Path) -> dict[str, str]:
    """The source of each page that Sphinx's search index lists."""
    script = (directory / INDEX).read_bytes().strip()
    try:
        index = json.loads(script.removeprefix(b"Search.setIndex(").removesuffix(b")"))
        return dict(zip(index["docnames"], index["filenames"], strict=True))
    except (ValueError, KeyError, TypeError, RecursionError):
        return {}


def _is_figure(path: Path) -> bool:
    """MyST-NB names each figure after its contents."""
    named = re.fullmatch("[0-9a-f]{64}", path.stem) and path.is_file()
    return bool(named) and manifest.digest(path.read_bytes()) == path.stem


def _is_ours(directory: Path, name: str) -> bool:
    path = directory / name
    if not path.is_file():
        return False
    if name.startswith("_") and "/" in name:  # Sphinx's own folders
        return True
    if name == content.PDF or name.endswith(".html"):
        contents = path.read_bytes()
        return all(x in contents for x in (_PDF_MARKS if name == content.PDF else _PAGE_MARKS))
    return name in (*_ALWAYS, ".buildinfo")
