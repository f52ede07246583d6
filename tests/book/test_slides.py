"""The decks of slides, as python-pptx reads them."""

import base64
import io
import re
from itertools import combinations
from pathlib import Path

import matplotlib as mpl
import nbformat
import pytest
from markdown_it.tree import SyntaxTreeNode
from PIL import Image
from pptx import Presentation
from pptx.util import Pt

from epitools.book import content, markup, pages
from epitools.book.slides import _maths, _omml
from epitools.book.slides._text import plain, sentences, written
from epitools.cli import _book, main
from tests.book.small import HEAD, STRICT, Book, cell

SITE = "https://example.org/epi"
CHAPTER = (
    HEAD
    + r"""
:::{admonition} After this chapter you can
:class: objectives

- Work out a risk.
- Compare two of them.
:::

Sixty guests ate supper.

Some fell ill. Was it the salad? We will see.

"""
    + cell("import epitools as epi\nfrom epitools import explorers, plots")
    + STRICT
    + "## The table\n\nHere are the guests.\n\n"
    + cell("t = epi.Table(12, 28, 2, 18)\ndisplay(t, epi.risk_ratio(t))")
    + r"""The risk in the exposed is $p_1$ = {n}`t.a / (t.a + t.b):.2f` {cite:p}`berkson1946`.

```{sources-start} A paper
```
SOURCED

$$ x = 1 $$ (eq-sourced)

"""
    + cell("print('SOURCED')")
    + r"""```{sources-end}
```

```{optional-start} A proof
```
OPTIONAL
```{optional-end}
```

:::{div} python
PYTHON
:::

## The ratio

The **risk ratio** divides one risk by the other:

$$
\text{RR} = \frac{p_1}{p_0}
$$ (eq-ratio)

Here $p_0$ is the risk in the unexposed.

With numbers, equation {eq}`eq-ratio` gives

$$
\frac{0.3}{0.1} = 3.
$$

| Dish | Ate |
|---|---|
| Fish & \<chips> | {n}`t.total` |

```{code-cell} ipython3
---
mystnb:
  figure: {name: fig-risks, caption: The two risks.}
  image: {alt: One bar is three times the other.}
---
plots.bars(["Salad"], {"Ate": [0.3], "Did not": [0.1]}, ylabel="Risk")
```

## Explore

"""
    + cell("explorers.table(t)")
    + r"""**1.** Double cell $a$.

:::{dropdown} Answer
The ratio rises.
:::

## Summary

- Risks are shares.

## Check yourself

:::{question}
A risk ratio is 2. What follows?

- [ ] The odds ratio is 2.
  - Only nearly.
- [x] The exposed have twice the risk.
  - That is the definition.
:::

:::{drill}
Of 40 guests, 12 fell ill. What was their risk, as a proportion?

- [x] {n}`12 / 40:.2f`
  - Divide 12 by 40.
- [ ] {n}`12 / 28:.2f`
  - That is the odds.
:::

## Exercises

```{exercise} By hand
:label: ex-hand

Find the odds.
```

```{solution-start} ex-hand
```
SOLVED

"""
    + cell("print('SOLVED')")
    + "```{solution-end}\n```\n"
)
WORDS = "Many WIDE words, such as Mantel–Haenszel and 1,234.56, fill a line. "
CROWDED = "\n\n".join(
    [
        f"# {WORDS * 4}",
        f"{WORDS * 25} Why?",
        f"## {WORDS * 4}",
        "\n".join(f"{k}. Item{k}: {WORDS * (k % 4)}" for k in range(1, 21)),
        "## Long",
        "| Name | Count |\n|---|---|\n" + "\n".join(f"| row{k} | {k} |" for k in range(30)),
        "## Wide",
        "\n".join(
            "|".join(["", *(x.format(k) for k in range(20)), ""]) for x in ("c{}", "-", "{}0,000")
        ),
        "## Tall",
        f"| Name | Words |\n|---|---|\n| one | {WORDS * 30} |",
        "## Formula",
        WORDS * 6,
        "$$" + " + ".join(rf"\frac{{a_{{{k}}}}}{{b}}" for k in range(20)) + "$$",
        WORDS * 6,
        ":::{question}\n"
        + WORDS * 3
        + "".join(f"\n- [{x}] {WORDS * 2}\n  - {WORDS * 3}" for x in "x   ")
        + "\n:::",
    ]
)


def title(slide):
    return slide.shapes.title.text


def shown(slide):
    """The paragraphs on a slide, but for its title and its footer."""
    shapes = [x for x in slide.shapes if x.placeholder_format.idx not in (0, 11, 12)]
    return [x.text for shape in shapes if shape.has_text_frame for x in shape.text_frame.paragraphs]


def notes(slide):
    return slide.notes_slide.notes_text_frame.text if slide.has_notes_slide else ""


def tables(slides):
    found = [x.table for slide in slides for x in slide.shapes if getattr(x, "has_table", False)]
    return [[[x.text for x in row.cells] for row in table.rows] for table in found]


def alts(slides):
    return [x for slide in slides for x in slide.element.xpath("./*/*/p:pic/*/p:cNvPr/@descr")]


def links(slides):
    return [x.target_ref for slide in slides for x in slide.part.rels.values() if x.is_external]


def named(deck, start):
    return [slide for slide in deck.slides if title(slide).startswith(start)]


def picture():
    file = io.BytesIO()
    Image.new("RGB", (40, 30), "red").save(file, "PNG")
    return file.getvalue()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    book = Book(tmp_path_factory.mktemp("book"))
    book.write(CHAPTER)
    book.write(CROWDED, "02-crowded.md")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(content, "ROOT", book.folder)
        assert main(["slides", str(book.folder / "decks"), "--site", SITE]) == 0
    return book.folder / "decks"


@pytest.fixture(scope="module")
def deck(folder):
    return Presentation(folder / "01-one.pptx")


@pytest.fixture(scope="module")
def crowded(folder):
    return Presentation(folder / "02-crowded.pptx")


def test_a_deck_follows_its_chapter(deck):
    assert [title(slide) for slide in deck.slides] == [
        "One",
        "After this chapter you can",
        "The question",
        "The table",
        "The ratio (1\xa0of\xa03,\xa0equation\xa01.2)",
        "The ratio (2\xa0of\xa03)",
        "The ratio (3\xa0of\xa03)",
        "Explore",
        "Summary",
        "Question 1",
        "Question 1: the answer",
        "Drill 1",
        "Drill 1: the answer",
        "Exercises",
    ]
    assert shown(deck.slides[1]) == ["Work out a risk.", "Compare two of them."]
    assert shown(deck.slides[2]) == ["Some fell ill.", "Was it the salad?", "We will see."]
    assert shown(named(deck, "Summary")[0]) == ["Risks are shares."]
    assert shown(deck.slides[-1]) == ["Exercise 1.1. By hand"]


def test_tables_are_tables_with_the_chapters_values(deck):
    counts, dishes = tables(deck.slides)
    assert [row[1:] for row in counts[1:]] == [
        ["12", "28", "40"],
        ["2", "18", "20"],
        ["14", "46", "60"],
    ]
    assert dishes == [["Dish", "Ate"], ["Fish & <chips>", "60"]]
    assert any(line.startswith("Risk ratio: 3.00") for line in shown(deck.slides[3]))


def test_a_key_formula_is_an_equation_and_a_picture_between_its_words(deck):
    (slide,) = [x for x in deck.slides if x.element.findall(".//{*}oMath")]
    assert shown(slide) == [
        "The risk ratio divides one risk by the other:",
        "Here p0 is the risk in the unexposed.",
        "With numbers, equation (1.2) gives 0.3/0.1 = 3.",
    ]
    assert slide.element.xpath(".//a:r[a:rPr/@baseline < 0]/a:t/text()") == ["0"]
    fraction = slide.element.find(".//{*}Choice//{*}f")
    assert [[x.text for x in part.iter("{*}t")] for part in fraction[1:]] == [
        ["p", "1"],
        ["p", "0"],
    ]
    assert "RR equals" in slide.element.find(".//{*}Fallback/{*}pic//{*}cNvPr").get("descr")


def test_figures_and_explorers(deck):
    figure, explorer = deck.slides[6], deck.slides[7]
    assert shown(figure) == ["Figure 1.1. The two risks."]
    assert alts([figure]) == ["One bar is three times the other."]
    assert len(alts([explorer])[0].split()) > 3
    assert "Double cell a." in shown(explorer)
    assert "The ratio rises." in notes(explorer)
    assert "The ratio rises." not in shown(explorer)
    assert links(deck.slides) == [f"{SITE}/chapters/01-one.html#explore"]


def test_an_answer_comes_after_its_question(deck):
    question, answer = map(shown, named(deck, "Question"))
    assert question[1:] == ["The odds ratio is 2.", "The exposed have twice the risk."]
    assert answer[-2:] == [question[2], "✓ Correct. That is the definition."]
    drill, working = map(shown, named(deck, "Drill"))
    assert drill == ["Of 40 guests, 12 fell ill. What was their risk, as a proportion?"]
    assert working[1:] == ["✓ 0.30", "Divide 12 by 40.", "✗ 0.43", "That is the odds."]


def test_the_notes_have_the_prose_and_no_markup(deck):
    said = "\n".join(map(notes, deck.slides))
    assert "Sixty guests ate supper." in notes(deck.slides[2])
    assert "The risk in the exposed is p1 = 0.30 (Berkson, 1946)." in notes(deck.slides[3])
    assert "With numbers, equation (1.2) gives\n0.3/0.1 = 3." in said
    everything = said + "".join(
        x for slide in deck.slides for x in slide.element.xpath("//a:t/text()")
    )
    for unwanted in ("SOURCED", "OPTIONAL", "SOLVED", "PYTHON", *"\\${}`*"):
        assert unwanted not in everything


def test_all_is_in_placeholders_that_fit_and_do_not_meet(deck, crowded):
    assert deck.slide_width * 9 == deck.slide_height * 16
    for slide in [*deck.slides, *crowded.slides]:
        assert title(slide)
        for x in slide.shapes:
            assert x.is_placeholder
            assert not x.has_text_frame or x.text
            assert 0 < x.left < x.left + x.width < deck.slide_width
            assert 0 < x.top < x.top + x.height < deck.slide_height
        for x, y in combinations(slide.shapes, 2):
            across = min(x.left + x.width, y.left + y.width) - max(x.left, y.left)
            down = min(x.top + x.height, y.top + y.height) - max(x.top, y.top)
            assert min(across, down) < Pt(1)


def test_what_is_too_long_is_split_and_none_of_it_is_lost(crowded):
    long = tables(named(crowded, "Long"))
    assert len(long) > 1
    assert all(part[0] == ["Name", "Count"] for part in long)
    assert [row for part in long for row in part[1:]] == [[f"row{k}", str(k)] for k in range(30)]
    wide = tables(named(crowded, "Wide"))
    assert len(wide) > 1
    assert all(part[0][0] == "c0" for part in wide)
    assert [x for part in wide for x in part[1][1:]] == [f"{k}0,000" for k in range(1, 20)]
    tall = tables(named(crowded, "Tall"))
    assert "".join(row[1] for part in tall for row in part[1:]) == (WORDS * 30).strip()
    listed = [slide for slide in crowded.slides if "Item" in "".join(shown(slide))]
    assert [x.split(":")[0] for y in listed for x in shown(y)] == [f"Item{k}" for k in range(1, 21)]
    for slide in listed:
        assert f"Item{slide.element.xpath('//a:buAutoNum/@startAt')[0]}:" in shown(slide)[0]
    sizes = [int(x) for slide in crowded.slides for x in slide.element.xpath("//a:r/a:rPr/@sz")]
    assert min(sizes) >= 1800


def test_the_text_fits_its_box_in_a_font_as_wide_as_arial(deck, crowded):
    metrics = Path(mpl.get_data_path(), "fonts/pdfcorefonts/Helvetica.afm").read_text()
    ems = {chr(int(x)): int(y) / 1000 for x, y in re.findall(r"C (\d+) ; WX (\d+)", metrics)}

    def height(frame, room, usual):
        total = 0
        for paragraph in frame.paragraphs:
            size = max((x.font.size or usual for x in paragraph.runs), default=0)
            indented = paragraph._p.get_or_add_pPr().get("marL", Pt(36) if usual == Pt(24) else 0)
            lines, used = 1, 0
            for word in paragraph.text.split():
                width = size * sum(ems.get(x, 1) for x in word)
                if used + width > room - int(indented):
                    lines, used = lines + 1, 0
                used += width + size * ems[" "]
            total += 1.2 * size * lines
        return total

    usual = {0: Pt(30), 1: Pt(24), 2: Pt(20), 11: Pt(12), 12: Pt(12), 13: Pt(20), 14: Pt(20)}
    for slide in [*deck.slides, *crowded.slides]:
        for x in slide.placeholders:
            if x.has_text_frame:
                size = usual[x.placeholder_format.idx]
                assert height(x.text_frame, x.width, size) <= x.height, title(slide)
            for row in x.table.rows if getattr(x, "has_table", False) else ():
                for entry, column in zip(row.cells, x.table.columns, strict=True):
                    room = column.width - entry.margin_left - entry.margin_right
                    assert height(entry.text_frame, room, 0) <= row.height, title(slide)


def test_a_lecturers_notebook(book, tmp_path, capsys):
    v4 = nbformat.v4
    prose = v4.new_markdown_cell(
        "We met on Monday.\n\n## Data\n\n![A map](attachment:map.png)\n\n![Gone](gone.png)\n\n"
        "$$ \\hat p = a / n $$\n\nWe write $\\ours{x}$."
    )
    prose.attachments = {"map.png": {"image/png": base64.b64encode(picture()).decode()}}
    frame = "import pandas as pd\npd.read_csv('ill.csv').groupby(['ward', 'sex']).sum()"
    plot = "import matplotlib.pyplot as plt\nplt.plot([1, 2])"
    cells = [prose, v4.new_code_cell(frame), v4.new_code_cell(plot)]
    book.write("# One\n")
    path = book.write(nbformat.writes(v4.new_notebook(cells=cells)), "our outbreak.ipynb")
    path.with_name("ill.csv").write_text("ward,sex,ill\n<b>,F,3\n<b>,M,4\n")
    assert main(["slides", str(tmp_path / "out"), "--chapters", "2"]) == 0
    assert [x.name for x in (tmp_path / "out").iterdir()] == ["our outbreak.pptx"]
    slides = Presentation(tmp_path / "out/our outbreak.pptx").slides
    assert shown(slides[1]) == ["We met on Monday."]
    assert tables(slides)[0][-2:] == [["<b>", "F", "3"], ["", "M", "4"]]
    assert alts(slides) == ["A map", "A figure with no description"]
    assert sum(len(x.element.findall(".//{*}acc")) for x in slides) == 1
    warnings = capsys.readouterr().err
    assert all(x in warnings for x in ("gone.png is left out", "no alt text", "\\ours"))


def test_a_lecturers_directives(book, tmp_path):
    path = book.write(
        "# Ours\n\n## Only prose\n\nFirst, we asked.\n\n"
        "## More\n\n:::{note}\nMind the gap.\n:::\n\n"
        "```{figure} map.png\n:name: fig-map\n:alt: A map\n\nThe *village*.\n```\n\n"
        "```{list-table} Wards\n:header-rows: 1\n\n* - Ward\n  - Ill\n* - A\n  - 3\n```\n\n"
        '```{csv-table}\n:header: Ward, Well\n\nB, "1,200"\n```\n'
    )
    path.with_name("map.png").write_bytes(picture())
    assert main(["slides", str(tmp_path)]) == 0
    slides = list(Presentation(tmp_path / "01-one.pptx").slides)
    assert [shown(x) for x in slides[1:5]] == [
        ["First, we asked."],
        ["Note", "Mind the gap."],
        ["Figure 1.1. The village."],
        ["Wards"],
    ]
    assert tables(slides) == [[["Ward", "Ill"], ["A", "3"]], [["Ward", "Well"], ["B", "1,200"]]]


def slides_of(book, folder, text):
    book.write(f"# One\n\n## Part\n\n{text}\n")
    assert main(["slides", str(folder)]) == 0
    return list(Presentation(folder / "01-one.pptx").slides)[1:]


def test_a_long_working_has_a_slide_with_its_own_words(book, tmp_path):
    formula, working = slides_of(
        book,
        tmp_path,
        "The odds are\n\n$$ o = a / b $$ (eq-odds)\n\n"
        "Here $b$ counts the well. Take 12 ill and 24 well. So\n\n"
        r"$$ \begin{aligned} o &= 12/24 \\ &= 0.5 \end{aligned} $$"
        "\n\nThat is one to two.",
    )
    assert shown(formula) == ["The odds are", "Here b counts the well."]
    assert shown(working) == ["Take 12 ill and 24 well. So", "That is one to two."]
    assert "".join(working.element.find(".//{*}oMath").itertext()).endswith("=0.5")


def test_the_rows_of_a_working_stand_apart():
    one = _maths.picture(r"\frac{1}{2}").height
    two = _maths.picture(r"\begin{aligned} x &= \frac{1}{2} \\ &= \frac{1}{2} \end{aligned}").height
    assert two - 2 * one > _maths.SIZE / 4


def test_a_sum_in_the_prose_is_shown(book, tmp_path):
    text = f"- A point.\n\n{WORDS * 6}The risk is 12/40 = 0.3. {WORDS * 6}"
    (slide,) = slides_of(book, tmp_path, text)
    assert shown(slide)[-1].endswith("The risk is 12/40 = 0.3.")


TABLE = "| Ill | Well |\n|---|---|\n| 12 | 28 |"


def test_words_that_announce_a_table_go_with_it(book, tmp_path):
    text = f"$$ E = n p $$ (eq-e)\n\nIt need not be whole. Here are the counts.\n\n{TABLE}"
    formula, table = slides_of(book, tmp_path, text)
    assert shown(formula) == ["It need not be whole."]
    assert shown(table) == ["Here are the counts."]


@pytest.mark.parametrize(
    "lead", ["Here it is for our guests.", "The computer gives the interval.", "And here is ours."]
)
def test_words_that_announce_a_result_go_with_it(book, tmp_path, lead):
    result = cell("print('Risk: 0.3')")
    book.write(f"{HEAD}## Part\n\n$$ p = a / n $$\n\nWe call it the risk. {lead}\n\n{result}")
    assert main(["slides", str(tmp_path)]) == 0
    _, formula, printed = Presentation(tmp_path / "01-one.pptx").slides
    assert shown(formula) == ["We call it the risk."]
    assert shown(printed) == [lead, "Risk: 0.3"]


@pytest.mark.parametrize("words", ["where n is 40.", "So it is small.", "Here it is 12/40 = 0.3."])
def test_words_that_finish_a_formula_stay_with_it(book, tmp_path, words):
    formula, _ = slides_of(book, tmp_path, f"$$ p = a / n $$\n\n{words}\n\n{TABLE}")
    assert shown(formula) == [words]


def test_a_lead_stays_with_its_first_step(book, tmp_path):
    text = f"**Care.** {WORDS * 6}\n\nTake two steps.\n\n1. {WORDS * 11}\n2. {WORDS}"
    _, steps = slides_of(book, tmp_path, text)
    assert shown(steps)[0] == "Take two steps."


def test_a_paragraph_is_not_cut_just_before_its_conclusion(book, tmp_path):
    end = "Confounding was hiding part of the association."
    short, long = slides_of(
        book, tmp_path, f"{TABLE}\n\n{WORDS * 3}{end}\n\n## More\n\n{TABLE}\n\n{WORDS * 6}"
    )
    assert shown(short)[0].endswith(end)
    assert shown(long) == [(WORDS * 3).strip()]


@pytest.mark.parametrize(
    ("number", "pairs"),
    [
        (
            6,
            [
                ("two unknowns", "the table with three exposed people"),
                ("the chance of each k", "Write k for"),
                ("interval for one case", "Proportion: 0.333"),
            ],
        ),
        (
            9,
            [
                ("are called strata", "we split the mothers into groups"),
                ("confuses two things", "the group at lowest risk"),
                ("leave that to the computer", "Pooled odds ratio: 3.09"),
                ("was only 2.02", "Confounding was hiding"),
                ("is a weighted average", "Like Woolf's"),
            ],
        ),
    ],
)
def test_the_books_slides_hold_what_their_words_depend_on(tmp_path, number, pairs):
    assert main(["slides", str(tmp_path), "--chapters", str(number)]) == 0
    (path,) = tmp_path.iterdir()
    slides = [" ".join(shown(slide)) for slide in Presentation(path).slides]
    for words, needed in pairs:
        assert needed in next(x for x in slides if words in x)


def test_an_empty_chart_is_left_out_and_its_tasks_and_link_stay(book, tmp_path):
    explorer = cell("from epitools import explorers\nexplorers.chance()")
    book.write(f"{HEAD}## Try it\n\n{explorer}**1.** Draw a study.\n")
    assert main(["slides", str(tmp_path), "--site", SITE]) == 0
    _, slide = Presentation(tmp_path / "01-one.pptx").slides
    assert not alts([slide])
    assert shown(slide) == ["Draw a study.", "Open the explorer: Chapter 1"]
    assert links([slide]) == [f"{SITE}/chapters/01-one.html#try-it"]


def test_a_lead_that_looks_back_brings_its_subject(book, tmp_path):
    text = f"{TABLE}\n\nAll ate.\n\nSome fell ill. Few died.\n\nThey are on the left.\n\n{TABLE}"
    _, slide = slides_of(book, tmp_path, text)
    assert shown(slide) == ["Some fell ill. Few died. They are on the left."]


def test_a_sections_opening_is_shown(book, tmp_path):
    (slide,) = slides_of(book, tmp_path, f"Forty guests ate.\n\nCount the ill.\n\n{TABLE}")
    assert shown(slide) == ["Forty guests ate. Count the ill."]


def test_the_primer_is_chapter_0_and_a_title_loses_its_markup(book, tmp_path):
    book.write("# The *E. coli* & $p_1$ of `a<b`\n", "00-first.md")
    book.write("# One\n")
    (book.folder / "_toc.yml").write_text(
        "format: jb-book\nroot: index\nparts:\n- chapters:\n  - file: chapters/00-first\n"
        "- numbered: true\n  chapters:\n  - file: chapters/01-one\n"
    )
    assert main(["slides", str(tmp_path / "out"), "--chapters", "0"]) == 0
    (path,) = (tmp_path / "out").iterdir()
    assert title(Presentation(path).slides[0]) == "The E. coli & p1 of a<b"


def test_a_warning_is_never_cut_short(book, tmp_path):
    book.write(
        f"# One\n\n## Traps\n\n**Adjusting.** It often helps. {WORDS * 6}Never do it here.\n"
    )
    assert main(["slides", str(tmp_path)]) == 0
    (point,) = shown(Presentation(tmp_path / "01-one.pptx").slides[1])
    assert point.endswith("Never do it here.")


def test_the_address_is_from_the_settings_or_else_relative(book, tmp_path, capsys):
    explorer = cell("from epitools import explorers\nexplorers.berkson()")
    book.write(f"{HEAD}## Try it\n\n{explorer}Move a slider.\n")
    command, page = ["slides", str(tmp_path), "--overwrite"], "chapters/01-one.html#try-it"
    assert main(command) == 0
    assert links(Presentation(tmp_path / "01-one.pptx").slides) == [page]
    assert "Move a slider." in shown(Presentation(tmp_path / "01-one.pptx").slides[1])
    assert "--site" in capsys.readouterr().err
    book.set("\nexecute:", f"\nhtml: {{baseurl: {SITE}/}}\nexecute:")
    assert main(command) == 0
    assert links(Presentation(tmp_path / "01-one.pptx").slides) == [f"{SITE}/{page}"]
    assert not capsys.readouterr().err


def test_a_deck_is_kept_unless_overwriting_is_asked_for(book, tmp_path, capsys):
    book.write("# One\n")
    book.write("# Two\n", "02-two.md")
    edited = tmp_path / "01-one.pptx"
    edited.write_text("edited")
    assert main(["slides", str(tmp_path)]) == 0
    assert edited.read_text() == "edited"
    assert (tmp_path / "02-two.pptx").exists()
    assert "--overwrite" in capsys.readouterr().err
    assert main(["slides", str(tmp_path), "--overwrite"]) == 0
    assert title(Presentation(edited).slides[0]) == "One"


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        ("", ["--chapters", "1-2"], "no chapter 2"),
        ("", ["--chapters", "0"], "no chapter 0"),
        ("", ["--site", "example.org"], "https://"),
        ("", ["--site", "https://example.org/#top"], "no ? or #"),
        ("```{optional-start} A proof\n```\n", [], "no {optional-end}"),
        (cell("1 / 0"), [], "ZeroDivisionError"),
    ],
)
def test_refusals_write_nothing(book, tmp_path, capsys, text, flags, cause):
    book.write(HEAD + text)
    assert main(["slides", str(tmp_path / "out"), *flags]) == 1
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_missing_library_names_the_extra(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(_book, "find_spec", lambda name: None if name == "pptx" else name)
    assert main(["slides", str(tmp_path)]) == 1
    assert 'pip install ".[slides]"' in capsys.readouterr().err


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"\frac{a}{a+b}", "a/(a + b)"),
        (r"\frac{a/b}{cd}", "(a/b)/(cd)"),
        (r"\frac{1}{2} x", "(1/2)x"),
        (r"x \div \frac{a}{b}", "x ÷ (a/b)"),
        (r"\sqrt{p(1-p)} = -1", "√(p(1 − p)) = −1"),
        (r"\text{LR}^+ = 1{,}200", "LR+ = 1,200"),
        (r"\ln x + \ln(y)", "ln x + ln(y)"),
        (r"P(E \mid \bar D) < 5\%", "P(E ∣ D̄) < 5%"),
        (r"\binom{n}{k}", "(n choose k)"),
    ],
)
def test_a_formula_on_one_line_keeps_its_meaning(latex, expected):
    assert plain(_maths.line(latex)).replace("\u2009/\u2009", "/") == expected


def test_a_slash_stands_clear_of_italic_letters():
    assert plain(_maths.line("ad/n = 1/2")) == "ad\u2009/\u2009n = 1/2"
    assert plain(_maths.line(r"\frac{1}{n}")) == "1\u2009/\u2009n"


def test_a_sum_holds_its_term_and_a_power_its_brackets():
    equation = _omml.equation(r"\sum_j w_j (y - m)^2 + 1", 24)
    term = equation.find(".//{*}nary/{*}e")
    assert "".join(term.itertext()) == "wjy−m2"
    assert "".join(term.find("{*}sSup/{*}e/{*}d").itertext()) == "y−m"


def test_sentences():
    parts = ["Woolf et al. (1955) found 2.5.", 'Was it "real?"', "It was, e.g. in Leeds."]
    assert [plain(x) for x in sentences(written(" ".join(parts)))] == parts


def formulas(parser, source):
    for node in SyntaxTreeNode(parser.parse(source)).walk():
        if node.type.startswith("math_") or node.type == "amsmath":
            yield node.content, node.block
        elif node.type in ("fence", "colon_fence") and node.info.startswith("{"):
            _, heading, _, body = markup.directive(node.to_tokens()[0])
            yield from formulas(parser, f"{heading}\n\n{body}")


def test_every_formula_of_the_book_converts():
    book, found = content.Book(content.ROOT), set()
    for path in book.chapters:
        parser = markup.Translator(book, path, {}, {}).parser
        for x in pages.read(path).cells:
            caption = x.metadata.get("mystnb", {}).get("figure", {}).get("caption", "")
            found |= set(formulas(parser, x.source if x.cell_type == "markdown" else caption))
    assert len(found) > 100
    for latex, displayed in found:
        assert not set(plain(_maths.line(latex))) & set("\\&_"), latex
        if displayed:
            # Each letter and digit is in Office's equation, as often as in the MathML.
            trees = _maths.mathml(latex), _omml.equation(latex, 24)
            ours, offices = (sorted(filter(str.isalnum, "".join(x.itertext()))) for x in trees)
            assert ours == offices, latex
            assert _maths.picture(latex).width > 0
