"""The practicals: an untidy data file, its codebook, and a notebook that ends in a Word report.

Each has a module that invents its rows, and a page and a codebook in ``pages``. A page is MyST, as
a chapter is. Only its solutions may hold inserted numbers, because the students' version is made
without running it. Solutions are ``:hidden:``, so that students do not get them.
"""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from epitools.book import inserted, notebooks
from epitools.book.content import Book
from epitools.book.practicals import _cohort, _matched, _outbreak
from epitools.book.practicals._rows import Row, as_csv

_PAGES = Path(__file__).parent / "pages"


@dataclass(frozen=True)
class Practical:
    """``follows`` is the chapter that it practises. A book without that chapter leaves it out."""

    topic: str
    follows: str
    rows: Callable[[], list[Row]]

    @property
    def stem(self) -> str:
        return f"practical-{self.topic}"

    def files(self) -> dict[str, str]:
        """The text of the data file and of the codebook, by their names in the set."""
        return {f"{self.stem}.csv": self._data, f"{self.stem}-codebook.md": self._codebook}

    def numbers(self, timeout: int | None) -> list[str]:
        """Those of the model answers."""
        with self._beside_its_files() as page:
            return inserted.compute(page, timeout)

    def notebook(self, book: Book, values: list[str], *, solutions: bool) -> notebooks.Notebook:
        with self._beside_its_files() as page:
            made = notebooks.for_course(book, page, values, solutions=solutions)
        return notebooks.Notebook(made.cells, made.title)

    @cached_property
    def _data(self) -> str:
        return as_csv(self.rows())

    @property
    def _codebook(self) -> str:
        return (_PAGES / f"{self.topic}-codebook.md").read_text("utf-8")

    @contextmanager
    def _beside_its_files(self) -> Iterator[Path]:
        """The page with its codebook in it, in a scratch folder, since running it saves reports."""
        text = (_PAGES / f"{self.topic}.md").read_text("utf-8")
        files = {f"{self.stem}.md": text.replace("{{ codebook }}", self._codebook), **self.files()}
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            for name, contents in files.items():
                Path(scratch, name).write_text(contents, "utf-8")
            yield Path(scratch, f"{self.stem}.md")


PRACTICALS = (
    Practical("outbreak", "12-your-data", _outbreak.rows),
    Practical("matched", "08-matched-pairs", _matched.rows),
    Practical("cohort", "22-survival", _cohort.rows),
)


def of(book: Book) -> list[Practical]:
    chapters = {path.stem for path in book.chapters}
    return [practical for practical in PRACTICALS if practical.follows in chapters]
