"""What makes a chapter fit for a reader who has no sources, no calculus and no Python."""

import ast
import re

import jupytext
import pytest

from epitools.book import content, pages
from tests.book.small import run
from tests.book.test_chapters import names
from tests.chapters import CHAPTERS, LAST_OF_PARTS, PRIMER, exercises

lessons = pytest.mark.parametrize("chapter", [PRIMER, *CHAPTERS], ids=lambda path: path.stem)
GATE = re.compile(r"```\{(?:sources|optional)-(start|end)\}")
BOX = r"(?s)```\{(%s)-start\}.*?```\{\1-end\}"


def outside(chapter, boxes):
    return re.sub(BOX % boxes, "", chapter.read_text("utf-8"))


@lessons
def test_it_opens_with_three_or_four_objectives(chapter):
    after_title = chapter.read_text("utf-8").partition("\n# ")[2].partition("\n\n")[2]
    objectives = after_title.partition("\n:::\n")[0]
    assert ":class: objectives" in objectives
    assert objectives.count("\n- ") in (3, 4)


@lessons
def test_it_has_drills_whose_numbers_are_computed(chapter):
    found = re.findall(r"(?s):::\{drill\}(.*?):::", outside(chapter, "sources|optional"))
    assert len(found) >= 3
    for drill in found:
        assert all(x.startswith("{n}`") for x in re.findall(r"(?m)^- \[.\] (.*)", drill)), drill
        # A hint is shown as plain text, and a drill must make sense in a quiz bank.
        assert not re.search(r"(?m)^- \[ \] .*\n.*\$|\{eq\}|\{numref\}", drill), drill


@lessons
def test_the_main_text_leaves_the_sources_figures_to_the_boxes(chapter):
    text = re.sub(r"(?s):tags: \[remove-cell\].*?```", "", outside(chapter, "sources"))
    assert re.findall(r"\.compare\(|Efird's Figure \d|[Tt]he vignette|[Tt]he notes", text) == []


@lessons
def test_a_student_who_skips_the_boxes_can_run_the_rest(chapter):
    only_in_boxes, known, inside = set(), set(), False
    for cell in pages.for_students(pages.read(chapter)):
        if cell.cell_type != "code":
            gates = GATE.findall(cell.source)
            inside = gates[-1] == "start" if gates else inside
            continue
        for read, bound in map(names, ast.parse(cell.source).body):
            if inside:
                only_in_boxes |= bound - known
            else:
                assert not read & only_in_boxes, cell.source
                known |= bound
                only_in_boxes -= bound


@pytest.mark.parametrize("chapter", LAST_OF_PARTS, ids=lambda path: path.stem)
def test_each_part_has_a_result_to_appraise(chapter):
    assert any(text.startswith(" Appraise") for text in exercises(chapter).values())


def test_the_primer_comes_first_and_takes_no_number():
    first, second, *_ = content.Book(content.ROOT).chapters.items()
    assert (first, second) == ((PRIMER, 0), (CHAPTERS[0], 1))


def test_the_primers_slider_works(tmp_path):
    """The site does not run that cell, since a widget would fetch its scripts from the internet."""
    primer = jupytext.read(PRIMER)
    (slider,) = [cell for cell in primer.cells if "skip-execution" in pages.tags(cell)]
    slider.metadata.tags = []
    slider.source += "\nshow_interval.widget.children[1].value = 400"
    run(primer, tmp_path)
    states = [x["state"] for x in primer.metadata.widgets.popitem()[1]["state"].values()]
    shown = [output["text"] for state in states for output in state.get("outputs", [])]
    assert shown == ["95% CI 25.5% to 34.5%\n"]  # 0.3 ± 1.96 √(0.21 / 400)
