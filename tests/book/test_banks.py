"""The question banks, read back as Moodle and Canvas read them."""

import base64
import csv
import html
import re
import zipfile
from decimal import Decimal
from itertools import islice
from xml.etree import ElementTree

import pytest
from bs4 import BeautifulSoup

from epitools.book import inserted, problems
from epitools.book.problems._answers import PLAIN, Figure, Pick
from epitools.book.problems._parts import Part, Problem, grid
from epitools.cli import main
from tests.book.small import HEAD, cell

COPIES = 2
BOX = re.compile(r"\{(\d+):(NUMERICAL|MULTICHOICE):([^}]*)\}")
PIXEL = base64.b64decode("R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==")
QUESTION = r"""
$$x = 1$$ (eq-one)

::::{note}
:::{question}
Is $\frac{a}{b} < 1$ & the {term}`odds ratio` low, as in {eq}`eq-one`? ]]> {1:NM:=3}

![A dot](dot.gif)

- [ ] `<b>` & no
  - Since p < 0.05.
- [x] **Yes**, $a_1 < b_1$
  - It is H{sub}`0`.
:::
::::

````text
:::{question}
Only an example of the form.
:::
````
"""
DRILL = """
:::{drill}
Of {n}`guests` guests, 12 fell ill. What was their risk, as a proportion?

- [x] {n}`12 / guests:.2f`
  - Divide 12 by {n}`guests`.
- [ ] {n}`12 / 28:.2f`
  - That is the odds.
:::
"""


def write(folder, form, *options):
    return main(["problems", str(folder), "--format", form, *map(str, options)])


def soup(markup):
    return BeautifulSoup(markup, "html.parser")


def cells(page):
    return [x.text for x in page("td")]


def moodle(folder):
    """The questions in each category, by the last two steps of its path."""
    found = {}
    for question in ElementTree.parse(folder / "moodle.xml").getroot():
        if question.get("type") == "category":
            steps = re.split(r"(?<!/)/(?!/)", question.findtext("category/text"))
            held = found.setdefault(tuple(x.replace("//", "/") for x in steps[-2:]), [])
        else:
            held.append(question)
    return found


def canvas(folder):
    """The quizzes that the manifest lists, by their kind."""
    with zipfile.ZipFile(folder / "qti.zip") as archive:
        manifest = ElementTree.fromstring(archive.read("imsmanifest.xml"))
        listed = {x.get("href") for x in manifest.findall(".//{*}file")}
        assert {*archive.namelist()} == {"imsmanifest.xml", *listed}
        quizzes = {}
        for resource in manifest.findall(".//{*}resource[@type='imsqti_xmlv1p2']"):
            name = resource.get("identifier")
            meta = ElementTree.fromstring(archive.read(f"{name}/assessment_meta.xml"))
            quiz = ElementTree.fromstring(archive.read(resource.find("{*}file").get("href")))
            quizzes[meta.findtext("{*}quiz_type")] = quiz
        return quizzes


def stem(item):
    return item.findtext("{*}presentation/{*}material/{*}mattext")


def scoring(item):
    return [x for x in item.findall(".//{*}respcondition") if x.findtext("{*}setvar") == "100"]


def right_option(item):
    (condition,) = scoring(item)
    ident = condition.findtext(".//{*}varequal")
    return item.findtext(f".//{{*}}response_label[@ident='{ident}']//{{*}}mattext")


def bounds(item):
    return [Decimal(scoring(item)[0].findtext(f".//{{*}}{x}")) for x in ("vargte", "varlte")]


@pytest.fixture
def term(book, tmp_path):
    """Sheets and both banks for every problem, from a book with nothing to run."""
    for chapter in problems.PROBLEMS:
        book.write("# A chapter", f"{chapter:02}.md")
    folder = tmp_path / "term"
    for form in ("html", "moodle", "qti"):
        assert write(folder, form, "--copies", COPIES, "--seed", 7) == 0
    return folder


def variants(folder):
    """Each chapter and sheet, with the cells of its tables and its rows of the key."""
    key = [*csv.DictReader((folder / "key.csv").read_text().splitlines())]
    for sheet in range(1, COPIES + 1):
        page = soup((folder / f"sheet-{sheet:03}.html").read_text("utf-8"))
        for section in page("section"):
            chapter = section["data-chapter"]
            rows = [x for x in key if (x["sheet"], x["chapter"]) == (str(sheet), chapter)]
            yield int(chapter), sheet, cells(section), rows


def test_moodle_has_every_part_of_every_sheet(term):
    bank = {(kind, int(name[:2])): held for (kind, name), held in moodle(term).items()}
    for chapter, sheet, counts, rows in variants(term):
        assert len(bank["Graded", chapter]) == COPIES
        question = bank["Graded", chapter][sheet - 1]
        text = question.findtext("questiontext/text")
        assert cells(soup(text)) == counts
        assert "Method:" in question.findtext("generalfeedback/text")
        short = [x for x in rows if x["unit"] != "in words"]
        for line, row in zip(soup(text)("li"), short, strict=True):
            marks, kind, answers = BOX.search(line.text).groups()
            assert marks == row["marks"]
            if kind == "NUMERICAL":
                assert answers == f"={row['answer']}:{row['tolerance']}"
                assert re.search(rf"\({row['unit']}, (to three|with no)", line.text)
            else:
                assert [x for x in answers.split("~") if x[0] == "="] == [f"={row['answer']}"]
        essays = bank.get(("Graded, in words", chapter), [])
        for essay, row in zip(essays, [x for x in rows if x not in short], strict=True):
            assert row["answer"] in soup(essay.findtext("graderinfo/text")).text
            assert essay.findtext("defaultgrade") == row["marks"]


def test_canvas_draws_one_variant_of_every_part(term):
    quiz = canvas(term)["assignment"]
    idents = [x.get("ident") for x in quiz.findall(".//{*}item")]
    assert len({*idents}) == len(idents)
    groups = quiz.findall(".//{*}section/{*}section")
    for chapter, sheet, counts, rows in variants(term):
        own = [x for x in groups if x.get("title").startswith(f"Chapter {chapter},")]
        for group, row in zip(own, rows, strict=True):
            assert group.findtext(".//{*}selection_number") == "1"
            assert group.findtext(".//{*}points_per_item") == row["marks"]
            assert len(group.findall("{*}item")) == COPIES
            item = group.findall("{*}item")[sheet - 1]
            assert cells(soup(stem(item))) == counts
            feedback = soup(item.findtext("{*}itemfeedback//{*}mattext")).text
            if row["tolerance"]:
                (low, high), answer = bounds(item), Decimal(row["answer"])
                for end in (answer - Decimal(row["tolerance"]), answer + Decimal(row["tolerance"])):
                    assert low <= round(end, 4) <= high  # Canvas rounds what is typed.
                assert high - answer == answer - low <= Decimal(row["tolerance"]) + Decimal("5e-5")
                assert row["unit"] in stem(item)
            elif row["unit"] == "in words":
                assert item.findtext(".//{*}fieldentry") == "essay_question"
                assert row["answer"] in feedback
                assert ("The share aged 50 or over is 0." in feedback) == (chapter == 9)
            else:
                assert right_option(item) == row["answer"]


@pytest.fixture
def asking(book):
    book.write(HEAD.replace("# One", "# Risks / *odds* & more") + QUESTION)
    (book.folder / "chapters/dot.gif").write_bytes(PIXEL)
    return book


def check_question(text, options, reasons):
    words = r"Is \(\frac{a}{b} < 1\) & the odds ratio low, as in (1.1)? ]]> {1:NM:=3}"
    assert soup(text).text.strip() == words
    assert [soup(x).text for x in options] == ["<b> & no", r"Yes, \(a_1 < b_1\)"]
    assert [soup(x).text for x in reasons] == [
        "✗ Not quite. Since p < 0.05.",
        "✓ Correct. It is H0.",
    ]


def test_a_question_keeps_its_text_maths_picture_and_feedback_in_moodle(asking, tmp_path):
    assert write(tmp_path, "moodle") == 0
    (question,) = moodle(tmp_path)["Practice", "01 Risks / odds & more"]
    answers, text = question.findall("answer"), question.findtext("questiontext/text")
    check_question(text, *([x.findtext(y) for x in answers] for y in ("text", "feedback/text")))
    assert [x.get("fraction") for x in answers] == ["0", "100"]
    assert base64.b64decode(soup(text).img["src"].partition(",")[2]) == PIXEL


def test_no_space_stands_between_two_entities_where_moodle_would_drop_it(book, tmp_path):
    book.write(HEAD + QUESTION.replace("low", '**very** *low* <span title="]]>"></span>'))
    assert write(tmp_path, "moodle") == 0
    outside = re.sub(r"(?s)<!\[CDATA\[.*?]]>", "", (tmp_path / "moodle.xml").read_text("utf-8"))
    assert not re.search(r";\s+&", outside)
    (question,) = moodle(tmp_path)["Practice", "01 One"]
    assert '</strong> <em>low</em> <span title="]]>">' in question.findtext("questiontext/text")


def test_a_question_keeps_its_text_maths_picture_and_feedback_in_canvas(asking, tmp_path):
    assert write(tmp_path, "qti") == 0
    (item,) = canvas(tmp_path)["practice_quiz"].findall(".//{*}item")
    labels = item.findall(".//{*}response_label")
    reasons = [f"{{*}}itemfeedback[@ident='{x.get('ident')}_fb']//{{*}}mattext" for x in labels]
    options = [x.findtext(".//{*}mattext") for x in labels]
    check_question(stem(item), options, map(item.findtext, reasons))
    assert right_option(item) == options[1]
    with zipfile.ZipFile(tmp_path / "qti.zip") as archive:
        assert archive.read(soup(stem(item)).img["src"].partition("/")[2]) == PIXEL


def test_a_drill_gets_its_numbers_and_no_other_chapter_is_run(book, tmp_path, capsys):
    book.write(HEAD + cell("raise SystemExit") + "It is {n}`1`.\n" + QUESTION)
    book.write(HEAD + cell("guests = 40") + DRILL, "02-two.md")
    assert write(tmp_path, "moodle") == 0
    assert re.findall(r"Running (\S+)", capsys.readouterr().err) == ["02-two.md"]
    (drill,) = moodle(tmp_path)["Practice", "02 One"]
    assert re.search(r"(?s)Of 40 guests.*to 2 decimal places", drill.findtext("questiontext/text"))
    assert "Divide 12 by 40" in drill.findtext("generalfeedback/text")
    assert [
        (
            x.get("fraction"),
            x.findtext("text"),
            x.findtext("tolerance"),
            x.findtext("feedback/text"),
        )
        for x in drill.findall("answer")
    ] == [("100", "0.3", "0.005", None), ("0", "0.43", "0.005", "<p>That is the odds.</p>")]


def test_a_lecturers_chapter_has_practice_and_canvas_accepts_no_mistake(
    book, tmp_path, monkeypatch
):
    monkeypatch.delitem(problems.PROBLEMS, 1)
    monkeypatch.setattr(inserted, "compute", lambda *_: ["40", "0.30", "40", "0.43"])
    book.write(HEAD + DRILL)
    assert write(tmp_path, "qti", "--chapters", 1) == 0
    ((kind, quiz),) = canvas(tmp_path).items()
    (item,) = quiz.findall(".//{*}item")
    assert (kind, len(scoring(item))) == ("practice_quiz", 1)
    assert bounds(item) == [Decimal("0.295"), Decimal("0.305")]
    hints = item.findtext("{*}itemfeedback[@ident='general_incorrect_fb']//{*}mattext")
    assert soup(hints).text == "If you got 0.43: That is the odds."


def test_a_drill_in_a_bank_is_not_rounded_twice(book, tmp_path):
    book.write(HEAD + ":::{drill}\nWhat is 9.6/5.2?\n\n- [x] 1.85\n  - It is 1.846.\n:::\n")
    assert write(tmp_path, "moodle") == write(tmp_path, "qti") == 0
    (drill,) = moodle(tmp_path)["Practice", "01 One"]
    (answer,) = drill.findall("answer")
    assert (answer.findtext("text"), answer.findtext("tolerance")) == ("1.85", "0.005")
    (item,) = canvas(tmp_path)["practice_quiz"].findall(".//{*}item")
    assert len(scoring(item)) == 1
    assert bounds(item) == [Decimal("1.845"), Decimal("1.855")]


def test_the_signs_of_cloze_stay_text(book, tmp_path, monkeypatch):
    awkward, options = "{1:SA:=x} {#1} <b>", ("=a~b}", "%50%c#<d>&\\")
    part = Part(awkward, awkward, [Figure(awkward, 2.0, PLAIN), Pick(awkward, options[1], options)])
    problem = Problem(awkward, awkward, [grid([awkward], {awkward: [1]})], [part])
    monkeypatch.setitem(problems.PROBLEMS, 1, lambda dice: problem)
    book.write("# One")
    assert write(tmp_path, "moodle") == 0
    ((question,),) = moodle(tmp_path).values()
    text = question.findtext("questiontext/text")
    assert text.count("{") == text.count("}") == 2
    assert soup(text).text.count(awkward) == 7
    wrong, right = BOX.findall(text)[1][2].split("~=")
    assert (soup(html.unescape(wrong)).text, soup(html.unescape(right)).text) == options


def test_only_the_numbers_differ_between_variants():
    def wording(problem):
        return [(label, part.method, x.asked, x.marks) for label, part, x in problem.labelled()]

    for chapter in problems.PROBLEMS:
        first, *others = map(wording, islice(problems.versions(chapter, 1), 5))
        assert others == [first] * 4


@pytest.mark.parametrize(("form", "name"), [("moodle", "moodle.xml"), ("qti", "qti.zip")])
def test_a_seed_gives_one_bank_which_is_kept_unless_asked(asking, tmp_path, capsys, form, name):
    assert write(tmp_path, form, "--seed", 1) == 0
    first = (tmp_path / name).read_bytes()
    assert write(tmp_path, form, "--seed", 2) == 1
    assert "add --seed 1 --overwrite" in capsys.readouterr().err
    assert (tmp_path / name).read_bytes() == first
    for seed, old in ((2, 1), (1, 2)):
        assert write(tmp_path, form, "--seed", seed, "--overwrite") == 0
        assert f"the old seed was {old}." in capsys.readouterr().err
        assert ((tmp_path / name).read_bytes() == first) == (seed == 1)


@pytest.mark.parametrize(("form", "name"), [("moodle", "moodle.xml"), ("qti", "qti.zip")])
@pytest.mark.parametrize("order", [1, -1])
def test_a_key_beside_a_bank_with_other_counts_is_pointed_out(
    asking, tmp_path, capsys, form, name, order
):
    first, second = ("html", form)[::order]
    assert write(tmp_path, first, "--seed", 1) == write(tmp_path, second, "--seed", 2) == 0
    said = capsys.readouterr().err
    assert f"key.csv are not the key to {name}" in said
    assert "--seed 1 --overwrite" in said
    assert write(tmp_path, first, "--seed", 1, "--copies", 2, "--overwrite") == 0
    said = capsys.readouterr().err
    assert "not the key" in said
    assert "--seed 2" not in said  # It would replace counts that have been handed out.
    assert write(tmp_path, second, "--seed", 1, "--overwrite") == 0
    assert "not the key" not in capsys.readouterr().err


def test_a_file_with_no_seed_is_refused_or_replaced_all_the_same(asking, tmp_path, capsys):
    (tmp_path / "qti.zip").write_text("mine")
    assert write(tmp_path, "qti") == 1
    assert "add --overwrite to replace the bank" in capsys.readouterr().err
    assert write(tmp_path, "qti", "--overwrite") == 0
    assert "old seed" not in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("", "--chapters 2", "There is no chapter 2; the chapters go from 1 to 1."),
        ("", "--copies 0", "from 1 to 999"),
        ("", "--one-file", "--one-file is for sheets"),
        (QUESTION.replace("[x]", "[ ]"), "", "01-one.md: A question needs"),
        (QUESTION.replace("low", "{{ word }}"), "", "substitution 'word'"),
        (QUESTION.replace("low", "{glue:text}`x`"), "", "cannot show {glue:text}"),
        (QUESTION.replace("low", "\x01"), "", "control character"),
        (cell("1 / 0") + DRILL, "", "01-one.md did not run. ZeroDivisionError"),
    ],
)
def test_what_cannot_be_done_is_explained(book, tmp_path, capsys, text, options, cause):
    book.write(HEAD + text)
    assert write(tmp_path / "new", "moodle", *options.split()) == 1
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "new").exists()
