"""What a reader does with a page: opens, searches, saves and prints."""

import io

import nbformat
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.chapters import CHAPTERS

from . import drivers
from .drivers import PHONE, swipe

FIRST = f"chapters/{CHAPTERS[0].stem}.html"


def test_a_solution_opens_from_anywhere_on_its_bar(visit):
    page = visit(FIRST, **PHONE)
    solution = page.locator(".solution").first
    bar, body = solution.locator(".admonition-title"), solution.locator("section")
    size = bar.bounding_box()
    for share in (0.03, 0.25, 0.5, 0.75, 0.95):
        for state in (expect(body).to_be_visible, expect(body).to_be_hidden):
            bar.tap(position={"x": share * size["width"], "y": size["height"] / 2})
            state()
    assert "#ex-" not in page.url


def test_back_to_top_stays_in_the_bar(visit):
    page = visit(FIRST, **PHONE)
    page.evaluate("scrollTo({top: 3000, behavior: 'instant'})")
    swipe(page, 8, 200, 0, 200)
    button = page.get_by_role("button", name="Back to top")
    expect(button).to_be_visible()
    ours, bar = button.bounding_box(), page.locator(".bd-header-article").bounding_box()
    assert bar["y"] <= ours["y"] < ours["y"] + ours["height"] <= bar["y"] + bar["height"]
    for other in page.locator(".bd-header-article button:visible:not(#pst-back-to-top)").all():
        box = other.bounding_box()
        assert box["x"] + box["width"] <= ours["x"] or ours["x"] + ours["width"] <= box["x"]
    button.tap()
    page.wait_for_function("scrollY === 0")


def test_print_is_light_and_shows_only_what_is_open(visit):
    page = visit(FIRST, color_scheme="dark")
    page.locator(".solution .admonition-title").nth(0).click()
    page.locator("details.sd-dropdown:not(.optional) summary").nth(2).click()
    page.evaluate(
        """addEventListener("beforeprint", () => {
            window.printed = document.documentElement.dataset.theme;
        })"""
    )
    sheets = ["".join(x.extract_text().split()) for x in PdfReader(io.BytesIO(page.pdf())).pages]
    themes = page.evaluate("[printed, document.documentElement.dataset.theme]")
    assert themes == ["light", "dark"]

    paper = "".join(sheets)
    for words in ("Correct: 5.57", "Odds rise whenever risk does", "Exercise 1.2"):
        assert words.replace(" ", "") in paper
    for words in ("Correct: 23.5", "Solution to Exercise 1.2", "Doubling a column", "Your answer"):
        assert words.replace(" ", "") not in paper
    assert "\\frac" not in paper
    # The figure's own title is drawn, not written, so ask the browser about its breaks.
    page.emulate_media(media="print")
    expect(page.locator("figure").first).to_have_css("break-inside", "avoid")


@pytest.mark.parametrize("served", [False, True])
def test_a_notebook_is_saved_as_a_file(watched, site, served):
    with drivers.serve(site) as address:
        home = address if served else f"{site.as_uri()}/"
        page = watched((home, "blob:"))
        page.goto(home + FIRST)
        page.get_by_role("button", name="Download this page").click()
        with page.expect_download() as started:
            page.locator(".btn-download-notebook-button").click()
        assert started.value.suggested_filename == f"{CHAPTERS[0].stem}.ipynb"
        assert "pip install" in nbformat.read(started.value.path(), 4).cells[1].source
