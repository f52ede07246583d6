"""The set that `epitools notebooks` writes from the book's own chapters."""

import re
import subprocess
import sys
from functools import cache

import nbformat
import pytest
from filelock import FileLock

from epitools.book import inserted, questions
from epitools.book.answers import ANSWERS
from epitools.cli import main
from tests.book.small import run
from tests.chapters import CHAPTERS, exercises

NAMES = [chapter.stem for chapter in CHAPTERS]
REMARKS = "now differ|no longer matches|could not be shown"


@pytest.fixture(scope="session")
def course(common):
    """Both sets of notebooks, from one run of the chapters."""
    directory = common / "course"
    with FileLock(common / "course.lock"), pytest.MonkeyPatch.context() as patch:
        patch.setattr(inserted, "compute", cache(inserted.compute))
        assert main(["notebooks", str(directory)]) == 0
        assert main(["notebooks", str(directory), "--solutions"]) == 0
    return directory


def read(path):
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    return notebook


def sources(path, kind):
    return [cell.source for cell in read(path).cells if cell.cell_type == kind]


def said(outputs):
    return "\n".join(x.get("text") or x.get("data", {}).get("text/plain", "") for x in outputs)


@pytest.mark.parametrize("name", [*NAMES, "glossary", "00-start-here", "00-primer"])
@pytest.mark.parametrize("suffix", ["", "-solutions"])
def test_prose_is_plain_markdown_with_working_links(course, name, suffix):
    prose = "\n".join(sources(course / f"{name}{suffix}.ipynb", "markdown"))
    assert re.findall(r"\{[\w:-]+\}`|```\{|:::|^:|\((?:eq|fig|ex)-", prose, re.MULTILINE) == []
    assert re.findall(r"(?:eq|fig|ex)-[\w-]+\*|Copy link|the box to be|page's address", prose) == []
    for target in re.findall(r"\]\(([^)]+)\)", prose):
        assert (course / target).exists()


def test_the_start_page_leads_to_every_chapter_and_the_glossary(course):
    (text,) = sources(course / "00-start-here.ipynb", "markdown")
    assert {*NAMES, "glossary", "00-primer"} <= set(re.findall(r"\]\((.*?)\.ipynb\)", text))
    assert "[2. The odds ratio" in text
    assert "**Baseline risk**" in sources(course / "glossary.ipynb", "markdown")[0]


@pytest.mark.parametrize("name", NAMES)
def test_students_get_the_lesson_and_a_place_for_each_answer(course, name):
    lesson = [code for code in sources(course / f"{name}.ipynb", "code") if code]
    solved = sources(course / f"{name}-solutions.ipynb", "code")
    remaining = iter(solved)
    assert all(code in remaining for code in lesson), "The same cells come in the same order."
    assert not any("check(" in code for code in lesson)
    cells = read(course / f"{name}.ipynb").cells
    text = "\n".join(cell.source or "[empty]" for cell in cells)
    found = dict(re.findall(r"(?s)### Exercise ([\d.]+):(.*?)(?=### Ex|$)", text))
    source = exercises(CHAPTERS[NAMES.index(name)])
    assert list(found) == list(source)
    explained = [number for number, x in source.items() if "dropdown explains" in x]
    for number, rest in found.items():
        marked = number in ANSWERS
        assert not marked or f"Give {ANSWERS[number].wanted}." in rest
        question = source[number].partition("```{solution")[0]
        assert all(
            code in rest for code in re.findall(r"(?s)remove-input\]\n\n(.*?)\n```", question)
        )
        assert (f'check("{number}", your_answer)' in rest) == marked
        assert ("write your answer" in rest) == ("A model answer" in rest)
        assert ("A model answer" in rest) == (not marked or number in explained)
        assert ("[empty]" in rest) == (marked or number in ("12.5", "13.5", "19.5"))
    assert "**Solution.**" not in text


@pytest.mark.parametrize("chapter", CHAPTERS, ids=NAMES)
def test_bookkeeping_is_folded_and_figures_keep_their_words(course, chapter):
    source = chapter.read_text("utf-8")
    cells = read(course / f"{chapter.stem}-solutions.ipynb").cells
    folded = [cell for cell in cells if cell.metadata.get("jupyter", {}).get("source_hidden")]
    assert len(folded) == len(re.findall("hide-input|remove-input", source))
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    described = [cell.metadata.alt for cell in cells if "alt" in cell.metadata]
    assert len(described) == source.count("    alt:") == prose.count("**Figure ") > 0
    assert all(words in prose for words in described)


def test_numbers_citations_and_equations_are_resolved(course):
    prose = "\n".join(sources(course / "02-odds-ratio.ipynb", "markdown"))
    assert "The odds of a C-section were 1.72 times" in prose
    assert "(Woolf, 1955)" in prose
    assert "Annals of Human Genetics" in prose
    assert "\\tag{2.2}" in prose
    assert "Equation (2.2) divides" in prose


@pytest.mark.parametrize("name", NAMES)
def test_a_notebook_runs_in_a_real_kernel(course, name, tmp_path):
    outputs = run(read(course / f"{name}.ipynb"), tmp_path)
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert re.findall(REMARKS, said(outputs)) == []
    kinds = {kind for output in outputs for kind in output.get("data", ())}
    assert {"application/vnd.jupyter.widget-view+json", "image/svg+xml"} <= kinds


@pytest.mark.parametrize("name", NAMES)
def test_no_check_in_a_notebook_can_raise(course, name):
    _, first, *rest = sources(course / f"{name}-solutions.ipynb", "code")
    assert 'checking("gentle")' in first
    assert re.findall(r"\bassert\b|\braise\b|checking\(", "\n".join(rest)) == []


def test_a_changed_number_gets_a_remark(course, tmp_path):
    notebook = read(course / "17-diagrams.ipynb")
    for cell in notebook.cells:
        cell.source = cell.source.replace("pressure=0.5", "pressure=0.4")
    assert "Nothing is broken" in said(run(notebook, tmp_path))


def test_an_export_shows_the_explorers_still_and_the_alt_text(course, tmp_path):
    command = [sys.executable, "-m", "nbconvert", "--execute", "--to", "html", "--stdout"]
    page = subprocess.check_output([*command, course / f"{NAMES[0]}.ipynb"], encoding="utf-8")
    still = re.search(r'(?s)<div class="explorer-still">.*?</dl>', page)[0]
    assert "<svg" in still
    assert "2.02" in still
    assert "Two blocks of dots" in page


def test_the_title_comes_before_the_cell_that_says_how_to_install(course, monkeypatch):
    title, install, *_ = read(course / f"{NAMES[1]}.ipynb").cells
    assert title.source.startswith("# 2. The odds ratio")
    assert "another project" in install.source
    # The other project has the library's name, and none of its parts.
    monkeypatch.setattr("importlib.util.find_spec", lambda name: name != "epitools.book")
    with pytest.raises(ImportError, match=r'pip install "\.\[notebooks\]"'):
        exec(install.source, {})


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ("- [x] A\n  - Yes.\n- [ ] B", "needs one reason"),
        ("- [x] A\n  - Yes.\n- [x] B\n  - Yes.", "one marked"),
        ("- [ ] A\n  - No.\n- [ ] B\n  - No.", "one marked"),
    ],
)
def test_a_malformed_question_is_refused(choices, cause):
    with pytest.raises(ValueError, match=cause):
        questions.parse(f"Which?\n\n{choices}")


@pytest.mark.parametrize("name", NAMES)
def test_the_site_offers_the_same_student_notebook(site, course, name):
    download = f"_sources/chapters/{name}.ipynb"
    assert f'href="../{download}"' in (site / "chapters" / f"{name}.html").read_text("utf-8")
    assert read(site / download) == read(course / f"{name}.ipynb")
