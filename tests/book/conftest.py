import pytest

from epitools.book import content
from tests.book.small import Book


@pytest.fixture
def book(tmp_path, monkeypatch):
    """A small book, which the command takes for the real one."""
    small = Book(tmp_path / "book")
    monkeypatch.setattr(content, "ROOT", small.folder)
    return small
