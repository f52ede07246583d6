"""The book's own chapters, as regression tests and against their quotas."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import jupytext
import pytest

from epitools.book import pages
from epitools.book.answers import ANSWERS, NEED_PYTHON
from epitools.book.report import SOURCES
from tests.book.by_hand import NEED_THE_CALCULATOR
from tests.book.small import run
from tests.chapters import CHAPTERS, exercises

chapters = pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)


@chapters
def test_chapter_runs(chapter, tmp_path):
    """In a real kernel: offline, in a bare folder, and with nothing on stderr."""
    outputs = run(jupytext.read(chapter), tmp_path, EPITOOLS_BOOK="1")
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    shown = [output["data"] for output in outputs if "data" in output]
    texts = [data.get("text/plain", "") for data in shown]
    number = int(chapter.name[:2])

    marked = [name for name in ANSWERS if name.startswith(f"{number}.")]
    assert sum(text.startswith("✓ Correct") for text in texts) == len(marked) >= 3
    for exhibit in (x for source in SOURCES.values() for x in source if x.chapter == number):
        assert any(text.startswith(exhibit.title) for text in texts), exhibit
    assert any('class="explorer ' in data.get("text/html", "") for data in shown)
    assert sum("image/svg+xml" in data for data in shown) >= chapter.read_text("utf-8").count(
        "  figure:"
    )


def test_a_wrong_solution_fails_under_another_runner(tmp_path):
    text = CHAPTERS[0].read_text("utf-8").replace('check("1.1", (43 /', 'check("1.1", (34 /')
    jupytext.write(jupytext.reads(text, "myst"), tmp_path / "wrong.ipynb")
    command = [Path(sys.executable).with_name("jupyter"), "execute", tmp_path / "wrong.ipynb"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert done.returncode
    assert "The solution to Exercise 1.1 gives 4.4" in done.stderr


@chapters
def test_checking_is_strict_from_the_start(chapter):
    code = [cell.source for cell in pages.read(chapter).cells if cell.cell_type == "code"]
    assert 'checking("strict")' in code[1]
    assert "".join(code).count("checking(") == 1


def names(statement):
    """The names that a statement takes from those before it, and those that it binds."""
    nodes = list(ast.walk(statement))
    read = {x.id for x in nodes if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Load)}
    bound = {x.id for x in nodes if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Store)}
    bound |= {x.asname or x.name for x in nodes if isinstance(x, ast.alias)}
    bound |= {x.name for x in nodes if isinstance(x, ast.FunctionDef)}
    return read - bound - {x.arg for x in nodes if isinstance(x, ast.arg)}, bound


@chapters
def test_the_notebook_needs_nothing_from_a_cell_that_it_leaves_out(chapter):
    hidden = set()
    for cell in (cell for cell in pages.read(chapter).cells if cell.cell_type == "code"):
        for read, bound in map(names, ast.parse(cell.source).body):
            if "remove-cell" in cell.metadata.get("tags", ()):
                hidden |= bound
            else:
                assert not read & hidden, cell.source
                hidden -= bound


@chapters
def test_every_chapter_asks_questions(chapter):
    section = chapter.read_text("utf-8").partition("## Check yourself")[2].partition("\n## ")[0]
    assert section.count(":::{question}") >= 2


@chapters
def test_every_exercise_has_a_solution_that_checks_its_own_number(chapter):
    assert 4 <= len(exercises(chapter)) <= 7
    for name, text in exercises(chapter).items():
        label = re.search(r":label: (.+)", text)[1]
        assert f"{{solution-start}} {label}\n:class: dropdown" in text
        assert re.findall(r'check\("([\d.]+)"', text) == [name] * (name in ANSWERS)


@chapters
def test_an_exercise_asks_for_python_only_if_it_says_that_it_needs_it(chapter):
    for name, text in exercises(chapter).items():
        question = re.sub(r"(?s)```\{code-cell\}.*?```", "", text.partition("```{solution")[0])
        question = re.sub(r"(?m)^```.*|\{[\w:]+\}`.*?`", "", question)
        assert not re.search(r"`check|\b[Cc]heck (the|its)\b", question), name
        assert ("needs Python" in question) == (name in NEED_PYTHON), name
        assert name not in NEED_THE_CALCULATOR or "calculator.md" in question
        # Whatever is named in code comes after the words that let a reader pass over it.
        assert "`" not in re.sub(r"(In|needs) Python.*", "", question), name


@chapters
def test_every_figure_has_a_caption_and_alt_text(chapter):
    cells = [cell for cell in pages.read(chapter).cells if cell.cell_type == "code"]
    drawn = [cell for cell in cells if re.search(r"^plots\.|\.plot\(\)", cell.source, re.MULTILINE)]
    assert drawn
    for cell in drawn:
        assert cell.metadata["mystnb"]["figure"]["caption"]
        assert cell.metadata["mystnb"]["image"]["alt"]
