"""A notebook's citations, which read as the site's do, and its list of references."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from pybtex.database import parse_string
from pybtex.richtext import Text
from pybtex.style.formatting.plain import Style


@cache
def _entries(text: str) -> Any:
    return parse_string(text, "bibtex").entries


class Citations:
    def __init__(self, files: Iterable[Path]) -> None:
        self.entries = _entries("\n".join(file.read_text("utf-8") for file in files))
        self.cited: dict[str, Any] = {}

    def _work(self, key: str) -> tuple[str, str]:
        if key not in self.entries:
            return key, "n.d."
        entry = self.cited[key] = self.entries[key]
        people = entry.persons.get("author") or entry.persons.get("editor", [])
        names = [str(Text.from_latex(" ".join(person.last_names))) for person in people] or [key]
        who = f"{names[0]} et al." if len(names) > 2 or "others" in names else " and ".join(names)
        return who, entry.fields.get("year", "n.d.")

    def cite(self, keys: str, *, textual: bool) -> str:
        works = [self._work(key.strip()) for key in keys.split(",")]
        if textual:
            return ", ".join(f"{who} ({year})" for who, year in works)
        return "(" + "; ".join(f"{who}, {year}" for who, year in works) + ")"

    def listed(self) -> str:
        works = Style().format_entries(self.cited.values())
        return "\n".join(f"- {work.text.render_as('text')}" for work in works)
