"""What `epitools build` does to its folder. The rendering is a stub, but for the last test."""

import errno
import json
import os
import tempfile
import zipfile

import pytest

from epitools.book import content, manifest, site, target
from epitools.cli import main
from tests.book.small import HEAD
from tests.failures import contents, fail, posix, size_limit

HEADER = '<link href="_static/book.css?v=1"><script src="_static/documentation_options.js?v=2">'
MINE = {"CNAME": "a.example", ".nojekyll": "", ".git/HEAD": "ref", ".DS_Store": "x"}
PDF = {content.PDF: "%PDF /PageMode /UseOutlines /Producer (Skia"}


def rendering(edition, page="chapters/01-one"):
    index = {"docnames": ["index", page], "filenames": ["index.md", f"{page}.md"]}
    plain = ["objects.inv", "_static/book.css", "_static/explorer.js", "_static/theme.css"]
    return dict.fromkeys([*plain, f"_sources/{page}.md"], edition) | {
        "index.html": HEADER + edition,
        f"{page}.html": HEADER + edition,
        "searchindex.js": f"Search.setIndex({json.dumps(index)})",
        "_static/vega.js": "always the same",
        f"_images/{manifest.digest(edition.encode())}.svg": edition,
    }


OLD, NEW = rendering("old", "gone/page") | PDF, rendering("new")


def put(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def texts(folder):
    found = contents(folder).items()
    return {name: x.decode() for name, x in found if x is not None and name != manifest.NAME}


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "site"


@pytest.fixture
def build(book, folder, monkeypatch):
    book.write(HEAD)

    def run(files, meanwhile=lambda: None):
        def render(output, *_):
            put(output / "_build/html", files)
            meanwhile()

        monkeypatch.setattr(site, "_render", render)
        return main(["build", str(folder)])

    return run


@pytest.fixture
def refusal(build, tmp_path, capsys):
    """The one line of a build that stops before the rendering, and changes nothing."""

    def run():
        before, _ = contents(tmp_path), capsys.readouterr()
        assert build(NEW, lambda: pytest.fail("The book was rendered.")) == 1
        assert contents(tmp_path) == before
        (line,) = capsys.readouterr().err.splitlines()
        return line

    return run


def test_a_rebuild_removes_its_own_stale_files_and_leaves_the_users(build, folder, capsys):
    added = {"notes.html": HEADER, "_static/mine.css": "x", "_images/Thumbs.db": "x"}
    put(folder, MINE)
    assert build(OLD) == 0
    put(folder, added)
    (folder / "index.html").unlink()
    assert build(NEW) == 0
    assert texts(folder) == NEW | MINE | added
    assert not (folder / "gone").exists()
    assert capsys.readouterr().err == ""


def test_droppings_do_not_make_a_folder_used(build, folder):
    names = [".DS_Store", "Thumbs.db", "Desktop.ini", "._index.html", "_static/.DS_Store"]
    droppings = dict.fromkeys([*names, ".index.html.epitools-0123456789ab.old"], "x")
    put(folder, droppings)
    assert build(NEW | {"_static/Thumbs.db": "from the sources"}) == 0
    assert texts(folder) == NEW | droppings


def test_a_style_sheet_does_not_make_a_site_ours(refusal, folder):
    put(folder, {"index.html": "mine", "_static/book.css": "mine"})
    assert "holds other files, such as _static" in refusal()


@pytest.mark.parametrize("name", ["index.html", "_static/book.css", content.PDF])
def test_an_edited_file_is_named_and_can_be_moved_away(build, refusal, folder, name):
    assert build(OLD) == 0
    put(folder, {name: "edited"})
    assert f"{folder / name} has changed" in refusal()
    (folder / name).unlink()
    assert build(NEW) == 0


def test_a_users_page_where_a_new_chapter_goes_is_named(build, refusal, folder):
    assert build(OLD) == 0
    put(folder, {"chapters/01-one.html": "mine"})
    assert "01-one.html is in the way" in refusal()


@pytest.mark.parametrize("name", ["index.html", "_sources/chapters/01-one.md"])
def test_the_folder_is_checked_again_after_the_rendering(build, folder, capsys, name):
    assert build(OLD) == 0
    assert build(NEW, lambda: put(folder, {name: "mine"})) == 1
    assert str(folder / name) in capsys.readouterr().err
    assert texts(folder) == OLD | {name: "mine"}


def test_a_file_is_no_folder(refusal, folder):
    folder.write_text("mine")
    assert "is a file" in refusal()


def test_a_read_only_disk_is_found_first(refusal, folder, monkeypatch):
    def refuse(**_):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(tempfile, "TemporaryFile", refuse)  # A mode would not stop root.
    assert refusal() == f"epitools: error: {folder}: Read-only file system"


@pytest.mark.parametrize("recorded", [True, False])
@pytest.mark.parametrize(("step", "call"), [("fsync", 5), ("replace", 5), ("replace", 18)])
def test_a_failure_leaves_the_old_site(build, folder, monkeypatch, recorded, step, call):
    assert build(OLD) == 0
    if not recorded:
        (folder / manifest.NAME).unlink()
    before = contents(folder)
    fail(monkeypatch, step, call, OSError(errno.ENOSPC, "No space left on device"))
    assert build(NEW) == 1
    assert contents(folder) == before


@pytest.mark.parametrize(
    "name", ["../outside", "a/../../outside", "{}/outside", ".git/HEAD", ".GIT/HEAD", "", "a\0"]
)
def test_a_manifest_cannot_reach_what_no_build_writes(refusal, folder, tmp_path, name):
    put(tmp_path, {"outside": "ref", "site/.git/HEAD": "ref"})
    put(folder, {manifest.NAME: manifest.text({name.format(tmp_path): b"ref"})})
    assert "is damaged" in refusal()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"version": 1, "fi', "is damaged"),
        ("[]", "is damaged"),
        ('{"version": 1, "files": ["index.html"]}', "is damaged"),
        ('{"version": 2}', "newer epitools"),
    ],
)
def test_a_manifest_that_cannot_be_read_is_refused(refusal, folder, text, cause):
    put(folder, {manifest.NAME: text})
    assert cause in refusal()


@posix
def test_the_folder_may_be_a_link_but_no_link_in_it_is_followed(build, refusal, folder, tmp_path):
    folder.symlink_to("public")
    assert build(OLD) == 0
    (folder / "gone").rename(tmp_path / "kept")
    (folder / "gone").symlink_to("../kept")
    assert build(NEW) == 0
    assert texts(tmp_path / "kept") == {"page.html": OLD["gone/page.html"]}
    assert (tmp_path / "public/index.html").read_text() == NEW["index.html"]
    (folder / "chapters").rename(tmp_path / "moved")
    (folder / "chapters").symlink_to("../moved")
    assert "chapters is a link" in refusal()


def test_a_site_with_no_manifest_is_rebuilt_and_what_it_loses_is_saved(build, folder, capsys):
    edited = OLD | {"index.html": HEADER + "edited"}
    added = {"notes.html": HEADER, "_static/mine.css": "x", "_images/map.svg": "x"}
    added |= MINE | {"earlier-site-1.zip": "mine"}
    put(folder, edited | added)
    assert build(NEW) == 0
    assert "earlier-site-2.zip" in capsys.readouterr().err
    with zipfile.ZipFile(folder / "earlier-site-2.zip") as archive:
        saved = {name: archive.read(name).decode() for name in archive.namelist()}
    assert saved == dict(edited.items() - NEW.items())
    (folder / "earlier-site-2.zip").unlink()
    assert build(NEW) == 0
    assert texts(folder) == NEW | added


def test_with_no_manifest_a_page_or_pdf_without_our_marks_is_the_users(build, refusal, folder):
    put(folder, OLD | {"index.html": "mine", content.PDF: "%PDF mine"})
    assert "index.html is in the way" in refusal()
    (folder / "index.html").unlink()
    assert build(NEW) == 0
    assert (folder / content.PDF).read_text() == "%PDF mine"


def test_with_no_manifest_a_later_date_shows_an_edit(refusal, folder):
    put(folder, OLD)
    tomorrow = (folder / "index.html").stat().st_mtime + 86_400
    os.utime(folder / "_static/book.css", (tomorrow, tomorrow))
    assert "book.css has changed" in refusal()


@posix
def test_a_real_site_is_recognized_and_survives_a_rendering_with_no_room(book, folder, capsys):
    book.write("# One\n")
    assert main(["build", str(folder)]) == 0
    recorded = manifest.read(folder).keys()
    (folder / manifest.NAME).unlink()
    assert target.check(folder, recorded).names == recorded
    before, _ = contents(folder), capsys.readouterr()
    with size_limit(200_000):
        assert main(["build", str(folder)]) == 1
    message = capsys.readouterr().err.splitlines()[-1]
    assert message == f"epitools: error: {tempfile.gettempdir()}: File too large"
    assert contents(folder) == before


def test_every_edited_file_is_named(build, refusal, folder):
    assert build(OLD) == 0
    put(folder, {"index.html": "edited", "gone/page.html": "edited"})
    assert "gone/page.html has changed since it was built (so have index.html)" in refusal()


def test_gits_line_ends_are_no_edit(build, folder):
    assert build(rendering("two\nlines")) == 0
    (folder / "index.html").write_bytes(HEADER.encode() + b"two\r\nlines")
    assert build(NEW) == 0
    assert texts(folder) == NEW


def test_an_unrecorded_site_is_known_without_its_edited_style_sheet(build, folder):
    put(folder, {name: text for name, text in OLD.items() if name != "_static/book.css"})
    assert build(NEW) == 0
    assert (folder / "_static/book.css").read_text() == "new"


def test_a_rebuilt_site_that_loses_its_record_shows_no_edits(build, folder):
    assert build(NEW) == 0
    for path in folder.rglob("*"):
        os.utime(path, (0, 0))
    assert build(rendering("newer")) == 0
    (folder / manifest.NAME).unlink()
    assert build(NEW) == 0


@pytest.mark.parametrize("slip", ["  - file: [", "- chapters/02-two"])
def test_a_slip_in_the_table_of_contents_is_named_first(book, refusal, slip):
    with (book.folder / "_toc.yml").open("a") as toc:
        toc.write(f"\n{slip}\n")
    assert "_toc.yml cannot be read" in refusal()
