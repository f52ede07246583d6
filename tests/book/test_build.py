"""The build's promises, tried on small books that have the real configuration."""

import html
import pkgutil
import re
import shutil
from importlib import import_module
from pathlib import Path

import nbformat
import pytest

import epitools
from epitools import sources
from epitools.book import content
from epitools.cli import main
from tests.book.small import HEAD, STRICT, cell

NUMBERS = cell("x = -1", "remove-cell") + "Is {n}`x` {n}`x:.1f`?\n\n" + cell("x = 2") + "So {n}`x`!"


def ran(result):
    return re.findall(r"([\w-]+)\.md: Execut(?:ed|ing notebook failed)", result.stdout)


def test_a_failed_build_names_the_page_and_leaves_the_folder_alone(book, capsys):
    book.write(HEAD + cell("1 / 0"))
    assert main(["build", str(book.folder / "site")]) == 1
    message = capsys.readouterr().err
    assert re.search(r"01-one\.md.*1 / 0.*ZeroDivisionError", message, re.DOTALL)
    assert re.findall("encryption|RuntimeError", message) == []
    assert not (book.folder / "site").exists()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (cell("x = 1") + "{n}`nobody:.2f`", "nobody.*NameError"),
        (NUMBERS + "\n\n" + cell("assert x == 3", "remove-cell"), "AssertionError"),
        (STRICT + "{n}`1` and $x = {n}`2`$", "no effect in code or mathematics"),
        (STRICT + cell("import warnings; warnings.warn('stray')"), "stderr"),
    ],
    ids=["number", "last cell", "mathematics", "stderr"],
)
def test_a_fault_fails_the_build(book, text, cause):
    result = book.build(text)
    assert result.returncode
    assert re.search(cause, result.stdout)


def test_only_an_edited_or_faulty_chapter_runs_again_and_a_fault_stays_until_mended(book):
    book.write(HEAD + NUMBERS, "02-two.md")
    assert ran(book.build(STRICT)) == ["01-one", "02-two"]
    assert "Is −1 −1.0?" in book.page("02-two")
    assert "So 2!" in book.page("02-two")
    for text in (STRICT + "See [this](nowhere.md).", None):
        result = book.build(text)
        assert (result.returncode, ran(result)) == (1, ["01-one"])
        assert "nowhere" in result.stdout
    book.write(HEAD + cell("1"), "03-three.md")
    result = book.build(STRICT)
    assert (result.returncode, ran(result)) == (0, ["01-one", "03-three"])
    assert ran(book.build()) == []


def test_with_execution_off_nothing_runs(book):
    book.set("execute_notebooks: force", 'execute_notebooks: "off"')
    assert book.build(STRICT + cell("1 / 0") + NUMBERS + " {numref}`fig-x`").returncode == 0
    assert "So …!" in book.page()


def test_a_change_in_the_library_reaches_the_page(book, tmp_path_factory):
    library = tmp_path_factory.mktemp("library")
    shutil.copytree(Path(epitools.__file__).parent, library / "epitools")
    text = cell("from epitools import formulas") + "Odds of {n}`formulas.odds(0.2):.2f`."
    assert book.build(text, PYTHONPATH=str(library)).returncode == 0
    assert "Odds of 0.25." in book.page()
    with (library / "epitools/formulas/__init__.py").open("a") as formulas:
        formulas.write("\ndef odds(p):\n    return -p\n")
    assert book.build(PYTHONPATH=str(library)).returncode == 0
    assert "Odds of −0.20." in book.page()


def test_the_repository_address_is_all_that_launch_buttons_need(book, capsys):
    book.set('url: ""', "url: https://github.com/owner/name")
    book.write(HEAD + cell("import epitools"))
    site = book.folder / "_build/html"
    assert main(["build", str(site)]) == 0
    out, err = capsys.readouterr()
    assert out == f"{site / 'index.html'}\n"
    assert err.startswith("Running chapters/01-one\nWriting the pages\n")
    assert "gh/owner/name/main?urlpath=lab/tree/course/01-one.ipynb" in book.page()
    assert "google.com/github/owner/name/blob/colab-notebooks/01-one.ipynb" in book.page()
    first = nbformat.read(site / "_sources/chapters/01-one.ipynb", 4).cells[1].source
    assert 'install --quiet "epitools-book[notebooks] @ git+https://github.com/owner/name@' in first
    assert content.PDF not in book.page()


def test_the_site_links_to_its_pdf(book, capsys):
    book.write(HEAD + "So $x^2$.")
    status = main(["build", str(book.folder / "_build/html"), "--pdf"])
    if "needs Chromium" in (message := capsys.readouterr().err):
        pytest.skip(message)
    assert status == 0
    assert f'href="../{content.PDF}"' in book.page()
    assert (book.folder / "_build/html" / content.PDF).read_bytes().startswith(b"%PDF")
    assert "Colab" not in book.page()


def test_a_folder_of_other_files_is_not_built_into(tmp_path, capsys):
    (tmp_path / "index.html").write_text("mine")
    assert main(["build", str(tmp_path)]) == 1
    assert "holds other files" in capsys.readouterr().err
    assert (tmp_path / "index.html").read_text() == "mine"


def test_the_report_counts_every_printed_result(site):
    page = (site / "appendices/reproduction.html").read_text("utf-8")
    assert "The sources print 204 results" in page
    assert "183 agree to the last printed digit, and 21 do not" in page


def test_the_documented_values_are_counted_apart(site):
    own = {"efird", "lecture", "vignette"}
    modules = [x.name for x in pkgutil.iter_modules(sources.__path__) if x.name not in own]
    found = (getattr(import_module(f"epitools.sources.{x}"), "EXHIBITS", ()) for x in modules)
    exhibits = [exhibit for group in found for exhibit in group]
    numbers = sum(len(x.numbers) for x in {x for y in exhibits for x in y.results.values()})
    page = (site / "appendices/reproduction.html").read_text("utf-8")
    apart = html.unescape(page.partition('id="documented-values"')[2])
    assert f"These {numbers} values are not among the 204" in apart
    assert exhibits
    assert [x.title for x in exhibits if x.title not in apart] == []


def test_the_site_ships_the_licences_of_what_it_bundles(site):
    assert 'href="_static/licenses.txt"' in (site / "index.html").read_text("utf-8")
    text = (site / "_static/licenses.txt").read_text("utf-8")
    for name in ("vega-lite", "MathJax's fonts", "Apache License", "SIL OPEN FONT LICENSE"):
        assert name in text


def test_the_reference_has_every_public_name(site):
    page = (site / "appendices/api.html").read_text("utf-8")
    assert [name for name in epitools.__all__ if f'id="epitools.{name}"' not in page] == []
