"""The whole book is bound, and two of its chapters are printed and read back."""

import re
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from epitools.book import binding, content, pdf, semantics, tagging
from tests.chapters import CHAPTERS

NAMES = [f"chapters/{chapter.stem}" for chapter in CHAPTERS]
PARTS = [("One table", NAMES[:2])]


def test_binding_keeps_every_figure_and_moves_every_answer_to_the_back(site):
    *chapters, back = binding.bind(site, [("All", NAMES)])
    source = "".join(chapter.read_text("utf-8") for chapter in CHAPTERS)
    front = "".join(page.html for page in chapters)
    assert (front + back.html).count("<figure") == source.count("  figure:")
    assert (front + back.html).count('class="explorer-still') >= len(NAMES)
    assert re.findall('✓ Correct|class="(?:solution|reason)|<input|<details', front) == []
    hidden = re.findall(r"\{solution-start\}|\{question\}|\{drill\}|\{dropdown\} Answer", source)
    assert back.html.count('class="solution') == front.count('class="see"') == len(hidden)
    anchors = {page.anchor for page in chapters} | {*re.findall(' id="(.*?)"', front + back.html)}
    assert set(re.findall('<a [^>]*href="#(.*?)"', front + back.html)) <= anchors


def test_binding_leaves_out_the_pages_for_the_web_and_says_where_they_are(site):
    parts = [("", ["index"]), ("Yours", ["calculator"]), ("More", ["appendices/api", NAMES[0]])]
    welcome, *rest = binding.bind(site, parts)
    assert [page.part for page in rest] == ["More", ""]
    assert "calculator (see the web edition)" in BeautifulSoup(welcome.html, "html.parser").text
    assert not re.search('href="[^"]*(calculator|api)', welcome.html)


def test_binding_leaves_out_what_is_said_of_the_sites_controls(site):
    chapter, _ = binding.bind(site, [("", NAMES[:1])])
    page = (site / f"{NAMES[0]}.html").read_text("utf-8")
    for words in ("keeps your numbers in the page", "Type your answer in"):
        assert words in page
        assert words not in chapter.html
    assert "A pocket calculator is enough" in chapter.html


def test_a_short_row_is_filled_and_a_definition_stays_with_its_terms():
    table = "<table><tr><td></td><th>A</th></tr><tr><th>B</th></tr></table>"
    terms = "<dl><dt>a</dt><dt>b</dt><dd>1</dd><dd>2</dd><dt>c</dt><dd>3</dd></dl>"
    article = BeautifulSoup(table + terms, "html.parser")
    semantics.prepare(article)
    assert [x.text for x in article.select("td, th")] == ["\xa0", "A", "B", "\xa0"]
    assert [x.text for x in article.select("dl > [role=listitem]")] == ["ab12", "c3"]


@pytest.fixture(scope="module")
def book(site, tmp_path_factory):
    copy = shutil.copytree(site, tmp_path_factory.mktemp("pdf") / "site")
    try:
        with ThreadPoolExecutor() as thread:  # The browser tests may have Playwright in this one.
            thread.submit(pdf.write, copy, "A Title", "Us & <Co>", PARTS, "en-GB").result()
    except ValueError as error:
        if "needs Chromium" in str(error):
            pytest.skip(str(error))
        raise
    return PdfReader(copy / content.PDF)


@pytest.fixture(scope="module")
def bound(site):
    """What was printed, as HTML."""
    return BeautifulSoup("".join(x.html for x in binding.bind(site, PARTS)), "html.parser")


def tagged(book, *tags):
    return [x for x in tagging.elements(book.root_object["/StructTreeRoot"]) if x["/S"] in tags]


def inside(element):
    return [tagging.tag(x) for x in tagging.contents(element)]


def test_the_pdf_has_true_page_numbers_bookmarks_and_mathematics(book, site):
    texts = [re.sub(r"\s", "", page.extract_text()) for page in book.pages]
    assert not re.search("[ﬁﬀﬂ]", "".join(texts))
    assert texts[0].startswith("ATitleUs")

    contents, part, (first, sections, second, _), back, _ = book.outline
    assert [x.title for x in (contents, part, back)] == [
        "Contents",
        "One table",
        "Answers and solutions",
    ]
    page = BeautifulSoup((site / f"{NAMES[0]}.html").read_text("utf-8"), "html.parser")
    assert [x.title for x in sections] == [x.text[:-1] for x in page.select("section > h2")]
    for mark in (first, *sections, second, back):
        title, index = mark.title.replace(" ", ""), book.get_destination_page_number(mark)
        assert title in texts[index]
        assert f"{title}{index + 1}" in texts[1]

    whole = "".join(texts)
    number = re.search(r"Exercise1\.1\(.*?Solutiononpage(\d\d)", whole)[1]
    assert "Exercise1.1(" in texts[int(number) - 1]
    assert "Correct:5.57" in whole.partition("Exercise2.4(")[2]
    assert "Areasareinproportion" in whole
    assert not re.search(r"\\frac|\\\(", whole)


def test_the_pdf_gives_its_language_and_title(book):
    root = book.root_object
    assert root["/Lang"] == "en-GB"
    assert root["/MarkInfo"]["/Marked"].value
    assert root["/ViewerPreferences"]["/DisplayDocTitle"].value
    assert book.xmp_metadata.dc_title == {"x-default": "A Title"}
    assert book.xmp_metadata.dc_creator == ["Us & <Co>"]


def test_every_figure_and_still_has_its_alternative_text(book, bound):
    pictures = bound.select("img, .explorer-still [role=img]")
    assert {x.name for x in pictures} == {"img", "svg"}
    expected = [" ".join((x.get("alt") or x["aria-label"]).split()) for x in pictures]
    assert [x["/Alt"] for x in tagged(book, "/Figure")] == expected


def test_every_formula_is_given_in_words(book, bound):
    said = [x["/Alt"] for x in tagged(book, "/Formula")]
    assert len(said) == len(bound.select(".math"))
    assert "RR equals fraction p sub 1 over p sub 0 end fraction" in " ".join(said)
    assert [x for x in said if "\\" in x] == []


def test_headings_lists_and_tables_keep_their_shape(book, bound):
    headings = [f"/{x.name.upper()}" for x in bound.select("h1, h2, h3")]
    title_and_contents = ["/H1", "/H1"]
    assert [x["/S"] for x in tagged(book, "/H1", "/H2", "/H3")] == title_and_contents + headings
    widths = [len(row.select("th, td")) for row in bound.select("tr")]
    assert [sum(x in ("/TH", "/TD") for x in inside(row)) for row in tagged(book, "/TR")] == widths
    items = [tuple(inside(x)) for x in tagged(book, "/LI")]
    assert len(items) == len(bound.select("li, dt"))
    assert set(items) == {("/Lbl", "/LBody"), ("/LBody",)}


def test_all_that_is_drawn_is_in_the_tree_or_is_marked_as_decoration(book):
    """The tree must lead to the pages as they are after the bookmarks have been added."""
    tree = book.root_object["/StructTreeRoot"]
    elements = {x.indirect_reference.idnum for x in tagging.elements(tree)}
    numbers = tree["/ParentTree"]["/Nums"]
    parents = dict(zip(numbers[::2], numbers[1::2], strict=True))
    for page in book.pages:
        owners, open_marks = parents[page["/StructParents"]].get_object(), []
        for operands, operator in page.get_contents().operations:
            if operator in (b"BDC", b"BMC"):
                open_marks.append(operands[0])
            elif operator == b"EMC":
                open_marks.pop()
            elif operator in (b"Tj", b"TJ", b"f", b"S"):
                assert open_marks
            if operator == b"BDC" and "/MCID" in operands[1]:
                assert len(open_marks) == 1
                assert owners[operands[1]["/MCID"]].idnum in elements
        assert open_marks == []
    pages = {page.indirect_reference.idnum for page in book.pages}
    assert {x.raw_get("/Pg").idnum for x in tagging.elements(tree) if "/Pg" in x} == pages


def test_every_link_says_where_it_leads(book):
    links = [x.get_object() for page in book.pages for x in page.annotations or []]
    assert all(link["/Contents"] for link in links)
    assert links[0]["/Contents"] == book.outline[2][0].title


def test_a_line_ends_in_the_space_between_its_words(book, site):
    page = book.pages[book.get_destination_page_number(book.outline[2][0])]
    opening = BeautifulSoup((site / f"{NAMES[0]}.html").read_text("utf-8"), "html.parser")
    start = " ".join(opening.select_one("article h1 ~ p").get_text().split()[:3])
    line = next(x for x in page.extract_text().splitlines() if x.startswith(start))
    assert line.endswith(" ")
