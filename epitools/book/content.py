"""Where the book's sources are, and what its `_toc.yml` and `_config.yml` say of them."""

import re
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

import yaml
from sphinx_external_toc.api import GlobItem, UrlItem
from sphinx_external_toc.parsing import MalformedError, parse_toc_yaml

_PACKAGED = Path(__file__).parent / "_content"
ROOT = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2]
PDF = "the-2x2-table.pdf"
WEB_ONLY = ("calculator", "appendices/api")
"""The pages that the PDF leaves out."""


def is_chapter(page: str) -> bool:
    return not re.match(r"(index|calculator)(\.md)?$|appendices/|docs/", page)


def _parsed(path: Path, parse: Callable[[Path], Any]) -> Any:
    try:
        return parse(path)
    except (MalformedError, yaml.YAMLError) as error:
        raise ValueError(f"{path} cannot be read: {' '.join(str(error).split())}") from error


class Book:
    """Its ``settings``, and its ``chapters`` in order, each with the site's number for it or 0."""

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self.settings: dict[str, Any] = _parsed(
            root / "_config.yml", lambda x: yaml.safe_load(x.read_text("utf-8"))
        )
        self.chapters: dict[Path, int] = {}
        self._contents = _parsed(root / "_toc.yml", parse_toc_yaml)
        self._add_under(self._contents.root.docname)

    @property
    def timeout(self) -> int | None:
        """The seconds that one cell may take."""
        return self.settings.get("execute", {}).get("timeout")

    def chosen(self, numbers: Collection[int] | None) -> list[Path]:
        """The chapters with these numbers, or else all. An unnumbered chapter has 0."""
        if numbers is None:
            return [*self.chapters]
        known = set(self.chapters.values())
        if missing := sorted(set(numbers) - known):
            last = max(known, default=0)
            raise ValueError(f"There is no chapter {missing[0]}; the chapters go from 1 to {last}.")
        return [path for path, number in self.chapters.items() if number in numbers]

    def pages(self) -> list[str]:
        """The name of each page that the table of contents lists, without its suffix."""
        return [re.sub(r"\.(md|ipynb|rst)$", "", page) for page in self._contents]

    def _add_under(self, page: str) -> None:
        for part in self._contents[page].subtrees:
            for item in (item for item in part.items if not isinstance(item, UrlItem)):
                for path in sorted([*self.root.glob(str(item)), *self.root.glob(f"{item}.*")]):
                    paired = path.with_suffix(".ipynb") in self.chapters  # Sphinx reads that one.
                    if is_chapter(item) and path.suffix in (".md", ".ipynb") and not paired:
                        number = max(self.chapters.values(), default=0) + 1 if part.numbered else 0
                        self.chapters.setdefault(path, number)
                if not isinstance(item, GlobItem):
                    self._add_under(item)
