"""The switch that hides code, and the drills that a reader with no Python works."""

import pytest
from playwright.sync_api import expect

from tests.chapters import CHAPTERS, PRIMER

from . import drivers

PRIMER_PAGE = f"chapters/{PRIMER.stem}.html"
CODE = "article :is(.cell_input, details.hide > summary, div.python):visible"
VERDICTS = """() => [...document.querySelectorAll(".drill")].map(drill => {
    const shown = drill.querySelector(".working strong").textContent;
    drill.querySelector("input").value = shown.slice(0, -1);
    drill.querySelector("form").requestSubmit();
    return drill.querySelector("output").className;
})"""


def test_the_switch_hides_code_keeps_results_and_is_remembered(site, watched):
    with drivers.serve(site) as home:
        page = watched(home)
        page.goto(home + PRIMER_PAGE)
        switch = page.get_by_role("switch", name="Hide code")
        assert page.locator(CODE).count() > 10
        expect(page.locator(".no-python").first).to_be_hidden()
        switch.press("Space")
        expect(page.locator(CODE)).to_have_count(0)
        expect(page.locator(".no-python").first).to_be_visible()
        page.goto(f"{home}chapters/{CHAPTERS[0].stem}.html")
        page.wait_for_function(drivers.READY)
        expect(switch).to_be_checked()
        expect(page.locator(CODE)).to_have_count(0)
        for result in ("figure img", ".cell_output table", ".explorer-live"):
            expect(page.locator(f"article {result}").first).to_be_visible()
        switch.click()
        page.reload()
        expect(page.locator(CODE).first).to_be_visible()
        page.wait_for_load_state("networkidle")
        page.close()


def test_the_switch_keeps_the_readers_place_and_fits_a_small_phone(visit):
    page = visit(PRIMER_PAGE, viewport={"width": 320, "height": 640}, has_touch=True)
    heading = page.locator("#summary h2")
    heading.evaluate("x => x.scrollIntoView({behavior: 'instant'})")
    page.get_by_role("switch").dispatch_event("click")
    expect(heading).to_be_in_viewport()
    expect(page.get_by_role("switch")).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollWidth") <= 320


def test_a_drill_hints_marks_and_is_kept_without_counting(visit):
    page = visit(PRIMER_PAGE)
    drill = page.locator(".drill").first
    for entry, said in [("18/222", "all the children"), ("7.5%", "Correct: 0.075")]:
        drill.get_by_role("textbox").fill(entry)
        drill.get_by_role("button", name="Check").click()
        expect(drill.locator("output")).to_contain_text(said)
    expect(drill.locator(".working p")).to_be_hidden()
    page.reload()
    expect(drill.locator("output")).to_have_class("right")
    expect(page.locator(".progress-mark")).to_have_count(0)


@pytest.mark.parametrize("chapter", [PRIMER, *CHAPTERS], ids=lambda path: path.stem)
def test_every_drill_accepts_the_answer_that_its_working_shows(chapter, visit):
    count = chapter.read_text("utf-8").count(":::{drill}")
    assert visit(f"chapters/{chapter.stem}.html").evaluate(VERDICTS) == ["right"] * count
