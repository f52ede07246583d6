"""The whole book is bound, and two of its chapters are printed and read back."""

import re
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from epitools.book import binding, content, pdf
from tests.chapters import CHAPTERS

NAMES = [f"chapters/{chapter.stem}" for chapter in CHAPTERS]


def test_binding_keeps_every_figure_and_moves_every_answer_to_the_back(site):
    *chapters, back = binding.bind(site, [("All", NAMES)])
    source = "".join(chapter.read_text("utf-8") for chapter in CHAPTERS)
    front = "".join(page.html for page in chapters)
    assert (front + back.html).count("<figure") == source.count("  figure:")
    assert (front + back.html).count('class="explorer-still') >= len(NAMES)
    assert re.findall('✓ Correct|class="(?:solution|reason)|<input|<details', front) == []
    hidden = re.findall(r"\{solution-start\}|\{question\}|\{dropdown\} Answer", source)
    assert back.html.count('class="solution') == front.count('class="see"') == len(hidden)
    anchors = {page.anchor for page in chapters} | {*re.findall(' id="(.*?)"', front + back.html)}
    assert set(re.findall('<a [^>]*href="#(.*?)"', front + back.html)) <= anchors


def test_the_pdf_has_true_page_numbers_bookmarks_and_mathematics(site, tmp_path):
    copy = shutil.copytree(site, tmp_path / "site")
    parts = [("One table", NAMES[:2])]
    try:
        with ThreadPoolExecutor() as thread:  # The browser tests may have Playwright in this one.
            thread.submit(pdf.write, copy, "A Title", "Us", parts).result()
    except ValueError as error:
        if "needs Chromium" in str(error):
            pytest.skip(str(error))
        raise
    book = PdfReader(copy / content.PDF)
    texts = [re.sub(r"\s", "", page.extract_text()) for page in book.pages]
    texts = [text.replace("ﬁ", "fi").replace("ﬀ", "ff").replace("ﬂ", "fl") for text in texts]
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
