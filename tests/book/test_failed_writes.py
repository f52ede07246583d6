"""What `notebooks` and `problems` leave, and say, when they cannot write."""

import errno
import os

import nbformat
import pytest

from epitools.book import inserted
from epitools.cli import main
from tests.book.small import HEAD
from tests.failures import contents, fail, posix, size_limit


def problems(folder, seed, *options):
    return main(["problems", str(folder), "--chapters", "1", "--seed", str(seed), *options])


@posix
def test_a_notebook_that_did_not_fit_is_written_by_the_next_run(book, tmp_path, capsys):
    book.write(HEAD + "Short.")
    book.write(HEAD + "Long. " * 5000, "02-two.md")
    course = tmp_path / "course"
    with size_limit(20_000):
        assert main(["notebooks", str(course)]) == 1
    assert capsys.readouterr().err == f"epitools: error: {course}/02-two.ipynb: File too large\n"
    assert list(contents(course)) == ["01-one.ipynb"]
    assert main(["notebooks", str(course)]) == 0
    assert "Long." in str(nbformat.read(course / "02-two.ipynb", 4))
    before = contents(course)
    with size_limit(20_000):
        assert main(["notebooks", str(course), "--overwrite"]) == 1
    assert contents(course).keys() == before.keys()
    assert contents(course)["02-two.ipynb"] == before["02-two.ipynb"]


def test_a_folder_in_a_notebooks_place_is_found_before_any_runs(
    book, tmp_path, monkeypatch, capsys
):
    book.write(HEAD)
    (tmp_path / "course/01-one.ipynb").mkdir(parents=True)
    monkeypatch.setattr(inserted, "compute", lambda *_: pytest.fail("A chapter ran."))
    assert main(["notebooks", str(tmp_path / "course")]) == 1
    assert capsys.readouterr().err.endswith("01-one.ipynb: Is a directory\n")


@pytest.mark.parametrize(("step", "call"), [("fsync", 3), ("replace", 4), ("replace", 7)])
def test_a_failed_overwrite_keeps_the_old_sheets_and_key(tmp_path, monkeypatch, capsys, step, call):
    assert problems(tmp_path, 1, "--copies", "3") == 0
    before, _ = contents(tmp_path), capsys.readouterr()
    fail(monkeypatch, step, call, OSError(errno.ENOSPC, os.strerror(errno.ENOSPC)))
    assert problems(tmp_path, 2, "--copies", "2", "--overwrite") == 1
    (message,) = capsys.readouterr().err.splitlines()
    assert message.endswith((".html: No space left on device", ".csv: No space left on device"))
    assert contents(tmp_path) == before


def test_at_no_moment_is_a_sheet_there_without_its_own_key(tmp_path, monkeypatch):
    folder, moments, replace = tmp_path / "set", [], os.replace
    assert problems(folder, 1, "--copies", "3") == 0
    old = contents(folder)

    def watched(*paths):
        replace(*paths)
        moments.append({x.name: x.read_bytes() for x in folder.glob("[!.]*")})

    monkeypatch.setattr(os, "replace", watched)
    assert problems(folder, 2, "--copies", "2", "--overwrite") == 0
    assert len(moments) == 9
    for seen in filter(None, moments):
        assert "key.html" in seen
        assert seen.items() <= old.items() or seen.items() <= contents(folder).items()


def test_a_users_own_key_is_not_passed_off_as_ours(tmp_path, capsys):
    (tmp_path / "key.html").write_text("mine")
    assert problems(tmp_path, 1, "--copies", "1") == 1
    assert "key.html, which epitools did not write" in capsys.readouterr().err
    assert contents(tmp_path) == {"key.html": b"mine"}
