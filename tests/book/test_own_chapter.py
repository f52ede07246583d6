"""A lecturer's chapters: built with the real configuration, and handed out as notebooks."""

import base64
import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from epitools.book import content, notebooks
from epitools.cli import main
from tests.book.small import HEAD, cell, run

PICTURE = content.ROOT / "docs/explorer.png"
PEOPLE = "ate,ill\n1,1\n1,1\n1,0\n0,1\n0,0\n0,0\n"
OUTBREAK = (
    HEAD
    + cell("import epitools as epi\nfrom myst_nb import glue\nglue('k', 6 * 7)", "remove-cell")
    + "```{note}\nWe met {glue:text}`k` times.\n```\n\n### A level is skipped\n\n"
    + "```{figure} map.png\n:alt: A map\n\nThe hall.\n```\n\n"
    + cell("print(epi.risk_ratio(epi.tabulate('people.csv', 'ate', 'ill')))")
    + cell("import warnings; warnings.warn('Few people')")
    + cell("1 / 0", "raises-exception")
    + cell("secret = 'not for students'", "remove-cell")
)
WIDGETS = "import ipywidgets\nfrom epitools import explorers\nipywidgets.VBox([explorers.table()])"


@pytest.fixture
def mine(book):
    book.write(OUTBREAK, "outbreak.md")
    cells = [new_markdown_cell("# Sliders"), new_code_cell(WIDGETS)]
    kernel = {"name": "conda-env-epi-py", "display_name": "Mine", "language": "python"}
    sliders = new_notebook(cells=cells, metadata={"kernelspec": kernel})
    book.write(nbformat.writes(sliders), "sliders.ipynb")
    book.write("# Reading\n\nNo code at all.\n", "reading.md")
    (book.folder / "chapters/people.csv").write_text(PEOPLE)
    (book.folder / "chapters/marks.csv").write_text("private")
    (book.folder / "chapters/map.png").write_bytes(PICTURE.read_bytes())
    return book


def test_they_are_built_and_a_change_in_the_data_reaches_the_page(mine):
    result = mine.build()
    assert result.returncode == 0, result.stdout
    for shown in (">42<", "The hall.", "2.00", "Few people", "ZeroDivisionError"):
        assert shown in mine.page("outbreak")
    assert "jupyter.widget-view" in mine.page("sliders")
    assert "epitoolsMount" in mine.page("sliders")
    assert "cdn." not in mine.page("outbreak")
    site = mine.folder / "_build/html"
    assert "another project" in (site / "_sources/chapters/sliders.ipynb").read_text("utf-8")
    assert not list(site.rglob("*.csv"))

    (mine.folder / "chapters/people.csv").write_text(PEOPLE + "0,0\n" * 3)
    assert re.findall(r"(\w+)\.\w+: Executed", mine.build().stdout) == ["outbreak"]
    assert "4.00" in mine.page("outbreak")


def test_they_are_handed_out_with_the_files_that_they_name(mine, tmp_path, capsys):
    course = tmp_path / "course"
    assert main(["notebooks", str(course)]) == 0
    assert capsys.readouterr().err == ""
    assert "conda" not in (course / "sliders.ipynb").read_text("utf-8")
    names = ["00-start-here.ipynb", "outbreak.ipynb", "people.csv", "reading.ipynb"]
    assert sorted(path.name for path in course.iterdir()) == [*names, "sliders.ipynb"]
    assert "[2. Sliders](sliders.ipynb)" in (course / names[0]).read_text("utf-8")
    assert "not for students" not in (course / names[1]).read_text("utf-8")
    notebook = nbformat.read(course / names[1], 4)
    (picture,) = (x for x in notebook.cells if "attachments" in x)
    (name,) = re.findall(r"!\[A map\]\(attachment:(.*?)\)", picture.source)
    assert base64.b64decode(picture.attachments[name]["image/png"]) == PICTURE.read_bytes()
    assert any("Risk ratio: 2.00" in x.get("text", "") for x in run(notebook, course))


def test_only_named_files_go_out_and_a_notebook_that_lacks_one_is_reported(book, tmp_path, capsys):
    (book.folder / "chapters/data").mkdir()
    for name in ("chapters/data/ok.csv", "chapters/data/key.csv", "up.csv"):
        (book.folder / name).write_text("1")
    code = "open('data/ok.csv'); x = {'data': 1}  # not 'data/key.csv'\nopen('../up.csv')"
    solution = cell("open('data/key.csv')").join(
        ["```{solution-start} a\n```\n", "```{solution-end}\n```"]
    )
    book.write(HEAD + cell(code) + solution)
    assert main(["notebooks", str(tmp_path / "set/course")]) == 0
    assert [path.name for path in (tmp_path / "set").rglob("*.csv")] == ["ok.csv"]
    assert re.search(r"01-one\.ipynb does not run.*'\.\./up\.csv'", capsys.readouterr().err)


def test_a_label_that_another_page_has_fails_the_build(book):
    for name in ("a.md", "b.md"):
        book.write("(twice)=\n# Title\n", name)
    result = book.build()
    assert result.returncode
    assert "duplicate label twice" in result.stdout
    book.write("(twice)=\n# Edited\n", "a.md")
    book.write("(once)=\n# Title\n", "b.md")
    assert book.build().returncode == 0


def test_work_is_kept_unless_overwriting_is_asked_for(mine, tmp_path, capsys):
    kept = [tmp_path / "outbreak.ipynb", tmp_path / "people.csv"]
    for path in kept:
        path.write_text("mine")
    assert main(["notebooks", str(tmp_path)]) == 0
    assert [path.read_text() for path in kept] == ["mine", "mine"]
    assert (tmp_path / "reading.ipynb").exists()
    assert "Kept outbreak.ipynb and people.csv, which were" in capsys.readouterr().err
    assert main(["notebooks", str(tmp_path), "--overwrite"]) == 0
    assert "mine" not in [path.read_text("utf-8") for path in kept]


def test_the_set_is_never_written_over_the_sources(mine, capsys):
    assert main(["notebooks", str(mine.folder / "chapters"), "--overwrite"]) == 1
    assert "own pages" in capsys.readouterr().err


def test_two_pages_of_one_name_are_refused(mine, tmp_path, capsys):
    mine.write("# Mine\n", "glossary.md")
    (mine.folder / "appendices/glossary.md").write_text("# Ours\n")
    assert main(["notebooks", str(tmp_path / "course")]) == 1
    assert "both be glossary.ipynb" in capsys.readouterr().err


def translated(book, text, **options):
    path = book.write(HEAD + text)
    notebook = notebooks.for_course(content.Book(book.folder), path, [], **options)
    return nbformat.reads(notebook.text(), 4).cells


@pytest.mark.parametrize(
    ("myst", "plain"),
    [
        ("```{note}\nMind *this*.\n```", "> **Note**\n> \n> Mind *this*."),
        ("```{prf:lemma} Small\nTrue.\n```", "> **Lemma: Small**\n> \n> True."),
        ("::::{tip}\n:::{dropdown} Why\nSo.\n:::\n::::", "> <details><summary>Why</summary>"),
        ("- Item\n\n  ```{warning}\n  Hot.\n  ```", "- Item\n\n  > **Warning**\n  > \n  > Hot."),
        ("The {term}`odds` and {unknown}`these <there>`.", "The odds and these."),
        ("A {term}`risk\nratio`.", "A risk ratio."),
        ("| a | b |\n|-|-|\n| {math}`x` | {sub}`2` |", "| $x$ | <sub>2</sub> |"),
        ("See {eq}`e`.\n\n```{math}\n:label: e\nx = 1\n```", "(1.1).\n\n$$\nx = 1\n\\tag{1.1}\n$$"),
        ("See {ref}`end`.\n\n(end)=\n## The end", "See The end.\n\n\n## The end"),
        ("As in {doc}`the front <../index>`.", "As in *the front* (in the book)."),
        ("As in [this](01-one.md#top).", "As in [this](01-one.ipynb)."),
        ('As in [this](<01-one.md> "One").', "As in [this](01-one.ipynb)."),
        ("Odds\n: A ratio.\n\nRisk\n: A share.", "**Odds**  \nA ratio.\n\n**Risk**  \nA share."),
        ("% For the lecturer\nText.", "One\n\n\nText."),
        ("{cite}`woolf1955`", "(Woolf, 1955)"),
        ("```{code-block} r\nx <- 1\n```", "````r\nx <- 1\n````"),
        ("{cite:p}`{see}woolf1955{p. 3}`", "(Woolf, 1955)"),
        (
            "{numref}`t`\n\n```{csv-table} Ill\n:name: t\n:header: a,b\n1,2\n```",
            "Table 1.1\n\n> **Table 1.1. Ill**\n> \n> ````\n> a,b\n> 1,2",
        ),
        ("```{only} html\nShown.\n```", "Shown."),
        # What only looks like MyST stays as it is.
        ("Write `` {term}`odds` ``.", "Write `` {term}`odds` ``."),
        ("````md\n```{note}\nx\n```\n````", "````md\n```{note}\nx\n```\n````"),
    ],
)
def test_myst_becomes_plain_markdown(book, myst, plain):
    assert plain in translated(book, myst)[0].source


@pytest.mark.parametrize(
    "hidden",
    [
        "```{only} instructor\nSecret\n```",
        "```{solution} a\n:hidden:\nSecret\n```",
        "% Secret",
        cell("print('Secret')", "remove-cell") + cell("print(1)"),
        cell("import Secret", "remove-cell", "site-only"),
    ],
)
def test_what_the_site_hides_stays_out(book, hidden):
    assert not any("Secret" in x.source for x in translated(book, hidden))


def test_removed_cells_that_later_code_may_need_are_folded(book):
    setup = ["from math import *", "rows = [1, None]", "rows.remove(None)"]
    text = "".join(cell(code, "remove-cell") for code in setup) + cell("sqrt(len(rows))")
    _, *folded, _ = translated(book, text)
    assert [x.source.splitlines()[-1] for x in folded] == setup
    assert all(x.metadata.jupyter.source_hidden for x in folded)


def test_an_exercise_gets_the_cells_that_its_solution_calls_for(book):
    text = (
        "```{exercise} Why\n:label: a\nSay why.\n```\n\n```{solution} a\nBecause.\n```\n\n"
        "```{exercise}\n:label: b\nAdd.\n```\n\n```{solution-start} b\n```\n\n"
        + cell("1 + 1")
        + "```{solution-end}\n```\n"
    )
    _, own, model, second, empty = translated(book, text)
    assert (own.cell_type, "write your answer" in own.source) == ("markdown", True)
    assert re.fullmatch(r"(?s)<details>.*Because\..*</details><br>", model.source)
    assert second.source == "### Exercise 1.2\n\nAdd."
    assert (empty.cell_type, empty.source) == ("code", "")
    assert translated(book, text, solutions=True)[-1].source == "1 + 1"


def test_a_question_folds_the_reason_for_each_choice(book):
    question = ":::{question}\nWhich?\n\n- [ ] This.\n  - Too big.\n- [x] That.\n  - Just so.\n:::"
    text = translated(book, question)[0].source
    folds = re.findall(r"(?s)<details>.*?</details>", text)
    assert ["Too big." in folds[0], "✗" in folds[0], "✓" in folds[1]] == [True] * 3
    unfolded = re.sub(r"(?s)<det.*?</det", "", text)
    assert re.findall(r"This|That|big|Just|[✓✗]|\[x", unfolded) == ["This", "That"]
