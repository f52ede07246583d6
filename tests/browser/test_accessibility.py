"""WCAG 2.1 AA, as far as axe-core and a keyboard can tell. The explorers have their own tests."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from epitools.book import content
from tests.chapters import CHAPTERS, PRIMER

from .test_pages import TYPESET

NARROW, WIDE = {"width": 320, "height": 640}, {"width": 1300, "height": 900}
PAGES = [
    *(name for name in content.Book(content.ROOT).pages() if not content.is_chapter(name)),
    *(f"chapters/{chapter.stem}" for chapter in (PRIMER, *CHAPTERS)),
    "genindex",
    "py-modindex",
]
# A screen reader gets a formula as MathML, and not as the many elements that draw it.
AUDITED = {"exclude": [".explorer", "mjx-math"]}
UNFOLD = """() => {
    for (const fold of document.querySelectorAll("article details")) fold.open = true;
    for (const button of document.querySelectorAll(".toggle-hidden .toggle-button")) button.click();
    const questions = [...document.querySelectorAll(".question")];
    questions.forEach((x, k) => x.querySelectorAll("input")[k % 2].click());
}"""
SETTLED = "document.getAnimations().every(x => x.playState !== 'running')"
SCROLLERS_REACHABLE = """[...document.querySelectorAll("article :is(pre, .output, .epitools, .math,\
 .math > mjx-container, .pst-scrollable-table-container):not(.explorer *)")].every(x =>
    x.scrollWidth <= x.clientWidth || !/auto|scroll/.test(getComputedStyle(x).overflowX)
    || x.tabIndex === 0)"""
FOCUS = """() => {
    const x = document.activeElement, style = getComputedStyle(x), box = x.getBoundingClientRect();
    for (const animation of x.getAnimations()) animation.finish();
    const ringed = style.outlineStyle !== "none" || style.boxShadow !== "none";
    return {
        html: x.outerHTML.slice(0, 120),
        seen: ringed && style.opacity === "1" && box.width > 0 || Boolean(x.closest(".explorer")),
        last: x.matches("footer a[href$='licenses.txt']"),
    };
}"""


def faults(page):
    """All that axe finds in either theme, its advice on best practice included."""
    found = set()
    for theme in ("light", "dark"):
        page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        page.wait_for_function(SETTLED)
        options = {"resultTypes": ["violations"], "preload": False}
        # Only colours differ between the themes.
        if theme == "dark":
            options["runOnly"] = ["color-contrast", "link-in-text-block"]
        for rule in Axe().run(page, AUDITED, options).response["violations"]:
            found |= {(theme, rule["id"], node["html"][:150]) for node in rule["nodes"]}
    return sorted(found)


@pytest.mark.parametrize("name", PAGES)
def test_a_page_with_everything_unfolded_passes_axe_and_reflows(name, visit):
    page = visit(f"{name}.html", viewport=WIDE, reduced_motion="reduce")
    page.evaluate(UNFOLD)
    page.evaluate(TYPESET)
    for viewport in (WIDE, NARROW):
        page.set_viewport_size(viewport)
        page.wait_for_function(SCROLLERS_REACHABLE)
        assert faults(page) == [], viewport
    assert page.evaluate("document.documentElement.scrollWidth") <= NARROW["width"]


@pytest.mark.parametrize("viewport", [WIDE, NARROW], ids=["wide", "narrow"])
def test_search_results_and_the_entry_that_one_leads_to_pass_axe(viewport, visit, site):
    page = visit("index.html", viewport=viewport)
    page.goto(f"{(site / 'search.html').as_uri()}?q=kappa")
    expect(page.get_by_role("status")).to_contain_text("finished")
    assert faults(page) == []
    page.locator("#search-results a").first.click()
    expect(page.locator("dt:target")).to_be_visible()
    page.evaluate(TYPESET)
    page.wait_for_function(SCROLLERS_REACHABLE)
    assert faults(page) == []


def test_whatever_opens_over_a_page_passes_axe(visit):
    page = visit("chapters/07-berkson.html", viewport=NARROW, reduced_motion="reduce")
    page.wait_for_function(SCROLLERS_REACHABLE)
    page.locator("a.std-term").first.focus()
    expect(page.locator(".definition:visible")).to_have_count(1)
    assert faults(page) == []
    for button in (".primary-toggle", ".secondary-toggle", ".search-button", ".dropdown-toggle"):
        page.locator(f".bd-header-article {button}").click()
        assert faults(page) == [], button
        page.keyboard.press("Escape")


@pytest.mark.parametrize("viewport", [WIDE, NARROW], ids=["wide", "narrow"])
def test_the_tab_key_crosses_a_chapter_and_its_focus_is_always_seen(viewport, visit):
    page = visit("chapters/02-odds-ratio.html", viewport=viewport, reduced_motion="reduce")
    stops = []
    while not (stops and stops[-1]["last"]):
        page.keyboard.press("Tab")
        stops.append(page.evaluate(FOCUS))
        assert len(stops) < 500, "The focus is trapped."
    assert [stop["html"] for stop in stops if not stop["seen"]] == []


def test_a_fold_is_named_by_its_own_words_and_opens_from_the_keyboard(visit):
    page = visit("chapters/07-berkson.html")
    page.get_by_role("button", name="Solution to Exercise 7.1").press("Enter")
    expect(page.locator(".solution section").first).to_be_visible()
    expect(page.locator("details.hide > summary").first).to_have_accessible_name("Show the code")


def test_the_first_column_heads_the_rows_of_a_table_with_a_blank_corner(visit):
    table = visit("appendices/glossary.html").locator("table").first
    expect(table.get_by_role("rowheader")).to_have_text(["Exposed", "Unexposed", "Total"])
