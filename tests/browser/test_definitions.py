"""A glossary term shows its definition where a chapter uses it."""

import pytest
from playwright.sync_api import expect

from .drivers import PHONE

CHAPTER = "chapters/07-berkson.html"
TERM = "article a[href$='#term-Odds-ratio']"
SHOWN = ".definition:visible"


@pytest.fixture
def page(visit):
    return visit(CHAPTER, reduced_motion="reduce")


def test_a_definition_stays_while_the_pointer_is_on_it(page):
    page.clock.install()
    page.locator(TERM).hover()
    expect(page.locator(SHOWN)).to_contain_text("The odds in the exposed")
    expect(page.locator(SHOWN).locator("mjx-math")).to_be_visible()
    page.locator(SHOWN).hover()
    page.clock.run_for(60_000)
    expect(page.locator(SHOWN)).to_have_count(1)
    page.mouse.move(0, 0)
    page.clock.run_for(60_000)
    expect(page.locator(SHOWN)).to_have_count(0)


def test_escape_dismisses_a_definition_wherever_the_focus_is(page):
    term = page.locator(TERM)
    for reach in (term.hover, term.focus):
        reach()
        expect(page.locator(SHOWN)).to_have_count(1)
        page.keyboard.press("Escape")
        expect(page.locator(SHOWN)).to_have_count(0)
    expect(term).to_be_focused()


def test_the_keyboard_reads_a_definition_and_follows_its_link(page):
    term = page.locator(TERM)
    term.focus()
    described = page.locator(f"#{term.get_attribute('aria-describedby')}")
    expect(described).to_contain_text("The odds in the exposed")
    expect(described).to_be_visible()
    page.keyboard.press("Tab")
    expect(described).to_be_hidden()
    term.press("Enter")
    expect(page.locator("dt:target")).to_contain_text("Odds ratio (OR)")


def test_a_tap_opens_a_definition_that_fits_and_does_not_cover_its_term(visit):
    size = {"width": 320, "height": 568}
    page = visit("chapters/11-confounding.html", **PHONE | {"viewport": size})
    page.emulate_media(reduced_motion="reduce")
    terms = page.locator("a.std-term").all()
    assert len(terms) > 5
    for term in terms:
        term.evaluate("x => x.scrollIntoView({block: 'center'})")
        term.tap()
        box, word = page.locator(SHOWN).bounding_box(), term.bounding_box()
        assert 0 < box["x"] < box["x"] + box["width"] < size["width"]
        assert box["y"] >= word["y"] + word["height"] or box["y"] + box["height"] <= word["y"]
        term.tap()
        expect(page.locator(SHOWN)).to_have_count(0)
    assert "11-confounding" in page.url


def test_a_tap_elsewhere_closes_a_definition_and_one_on_its_link_follows_it(visit):
    page = visit(CHAPTER, **PHONE, reduced_motion="reduce")
    page.locator(TERM).tap()
    page.locator(".definition-term:visible").tap()
    expect(page.locator(SHOWN)).to_have_count(1)
    page.touchscreen.tap(3, 300)
    expect(page.locator(SHOWN)).to_have_count(0)
    page.locator(TERM).tap()
    page.locator(SHOWN).get_by_role("link", name="Chapter 2").tap()
    expect(page.locator("article h1")).to_contain_text("The odds ratio")


def test_without_scripts_a_term_is_a_link(visit):
    page = visit(CHAPTER, java_script_enabled=False)
    page.locator(TERM).click()
    expect(page.locator("dt:target")).to_contain_text("Odds ratio")


def test_print_shows_neither_the_definition_nor_the_link(page):
    page.locator(TERM).focus()
    expect(page.locator(SHOWN)).to_have_count(1)
    page.emulate_media(media="print")
    expect(page.locator(SHOWN)).to_have_count(0)
    expect(page.locator(TERM)).to_have_css("text-decoration-line", "none")
