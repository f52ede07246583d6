"""Every chapter's explorers, in Chromium, from file:// and with no kernel."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.chapters import CHAPTERS

from . import explorers
from .drivers import PHONE, swipe

every_chapter = pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)
IN_VIEW = """live => {
    const box = live.querySelector('.explorer-chart').getBoundingClientRect();
    return box.top >= 0 && box.bottom <= innerHeight;
}"""


@every_chapter
def test_the_numbers_are_the_librarys_and_a_bad_entry_is_named(chapter, visit):
    page = visit(f"chapters/{chapter.stem}.html")
    for explorer in explorers.of(page, chapter):
        explorer.check_everywhere()
        start, live = explorer.read(), page.locator(".explorer-live").nth(explorer.at)
        expect(live.locator(".explorer-legend li:visible").first).to_be_visible()
        box = live.get_by_role("spinbutton").first
        good = box.input_value()
        for bad in ("", "-3", "1e300"):
            box.fill(bad)
            expect(box.locator("~ .explorer-error")).to_be_visible()
            state = explorer.read()
            assert box.get_attribute("aria-label") in state["notices"]
            lost = [title for title, (x, _) in state["shown"].items() if x == "undefined"]
            assert lost
            assert all(title.lstrip("+×= ") in state["notices"] for title in lost)
        box.fill(good)
        state = explorer.read()
        assert (state["shown"], state["notices"]) == (start["shown"], start["notices"])
    named = re.findall(r"(?:Load|Compare|Start from) \*([^*]+)\*", chapter.read_text("utf-8"))
    assert set(named) <= set(page.locator(".explorer button").all_text_contents())


@every_chapter
def test_on_a_phone_a_swipe_scrolls_and_a_drag_slides_with_the_chart_in_view(chapter, visit):
    page = visit(f"chapters/{chapter.stem}.html", **PHONE)
    for explorer in explorers.of(page, chapter):
        live, start = page.locator(".explorer-live").nth(explorer.at), explorer.read()["values"]
        track = live.locator(".explorer-slider").last

        def at_the_thumb(track=track):
            track.evaluate(
                "x => scrollBy({top: x.getBoundingClientRect().top - 580, behavior: 'instant'})"
            )
            box = track.bounding_box()
            return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

        x, y = at_the_thumb()
        before = page.evaluate("scrollY")
        swipe(page, x, y, 4, -120)
        assert page.evaluate("scrollY") > before + 50
        assert explorer.read()["values"] == start
        filled = float(track.evaluate("x => x.style.getPropertyValue('--filled')"))
        swipe(page, *at_the_thumb(), 36 if filled < 0.5 else -36, 2)
        assert explorer.compare()["values"] != start
        assert live.evaluate(IN_VIEW)


@pytest.mark.parametrize("name", ["calculator", *(f"chapters/{x.stem}" for x in CHAPTERS)])
def test_axe_finds_no_serious_fault_in_either_theme(name, visit):
    page = visit(f"{name}.html", viewport={"width": 360, "height": 740})
    if name != "calculator":
        page.locator(".explorer [role=spinbutton]").first.fill("")
    for theme in ("light", "dark"):
        page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        options = {"resultTypes": ["violations"], "preload": False}
        found = Axe().run(page, ".explorer", options).response["violations"]
        serious = [x for x in found if x["impact"] in ("serious", "critical")]
        assert [(x["id"], x["nodes"][0]["html"]) for x in serious] == []


def test_a_still_shows_without_javascript(visit, site):
    page = visit("index.html", java_script_enabled=False)
    for chapter in CHAPTERS:
        page.goto((site / "chapters" / f"{chapter.stem}.html").as_uri())
        expect(page.locator(".explorer-live:visible")).to_have_count(0)
        expect(page.locator(".explorer-still svg:visible")).to_have_count(
            page.locator(".explorer").count()
        )
