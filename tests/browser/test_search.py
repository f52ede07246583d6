"""What a student types into the search, and what comes first."""

import re
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from tests.chapters import CHAPTERS

from .drivers import PHONE

GLOSSARY = "appendices/glossary.html#term-"


@pytest.fixture
def page(watched, site):
    return watched(site.as_uri(), **PHONE)


@pytest.fixture
def search(page, site):
    """The addresses of a query's results, in order."""

    def results(query):
        page.goto(f"{(site / 'search.html').as_uri()}?q={quote(query)}")
        expect(page.get_by_role("status")).to_contain_text("finished", timeout=60_000)
        links = page.locator("#search-results li > a")
        return links.evaluate_all("links => links.map(x => x.getAttribute('href'))")

    return results


def test_a_chapter_comes_first_for_its_title(search):
    titles = {x.stem: re.search(r"(?m)^# (.*)", x.read_text("utf-8"))[1] for x in CHAPTERS}
    first = {name: search(title)[0] for name, title in titles.items()}
    assert first == {name: f"chapters/{name}.html" for name in titles}


def test_what_comes_first(search):
    expected = {
        **dict.fromkeys(
            ["2x2", "2×2", "2 x 2", "two by two", "Two-by-two tables"],
            "chapters/01-two-by-two.html",
        ),
        **dict.fromkeys(["odds ratio", "What is an odds ratio?"], "chapters/02-odds-ratio.html"),
        **dict.fromkeys(["erratum", "errata"], "appendices/reproduction.html"),
        "standardisation": "chapters/14-standardization.html",
        "bias": "chapters/19-bias.html",
        "calculator": "calculator.html",
        "OR": f"{GLOSSARY}Odds-ratio",
        "PPV": f"{GLOSSARY}Positive-predictive-value",
        "odds_ratio": "appendices/api.html#epitools.odds_ratio",
        "epi.tabulate": "appendices/api.html#epitools.tabulate",
    }
    assert {query: search(query)[0] for query in expected} == expected


@pytest.mark.parametrize(
    ("query", "term", "chapter"),
    [
        ("NNT", "Number-needed-to-treat", "05"),
        ("how do I calculate relative risk", "Risk-ratio", "01"),
        ("confidence intervals", "Confidence-interval", "02"),
        ("sample size", "Sample-size", "20"),
    ],
)
def test_a_term_finds_its_definition_and_then_its_chapter(search, query, term, chapter):
    first, second, *_ = search(query)
    assert first == GLOSSARY + term
    assert second.startswith(f"chapters/{chapter}-")


def test_chapters_are_quoted_before_the_reference_and_nothing_twice(search, page):
    found = search("mcnemar")
    assert found[0].startswith("chapters/08-")
    in_reference = ["/api." in address for address in found]
    assert in_reference == sorted(in_reference)
    assert in_reference[-1]
    expect(page.locator(".context .highlighted").first).to_have_text("McNemar")

    found = search("power")
    assert len(found) == len(set(found))
    expect(page.get_by_role("status")).to_contain_text(f"{len(found)} results")


def test_no_excerpt_gives_an_answer_away(search, page):
    search("admission")
    quotable = page.evaluate("JSON.stringify(SECTIONS['chapters/07-berkson.html'])")
    assert "Why does the bias fade?" in quotable
    assert "needs less and less explaining" not in quotable


def test_a_search_that_finds_nothing_says_so(search, page):
    assert search("<i>zzyzx</i>") == []
    expect(page.get_by_role("status")).to_contain_text("no results")


def test_results_have_a_margin_on_a_phone(search, page):
    search("odds ratio")
    box = page.locator("#search-results").bounding_box()
    assert 12 <= box["x"] < box["x"] + box["width"] <= PHONE["viewport"]["width"] - 12

    form = page.locator(".bd-search-container form")
    icon, field = (form.locator(x).bounding_box() for x in (".fa-magnifying-glass", "input"))
    assert icon["x"] + icon["width"] <= field["x"]
