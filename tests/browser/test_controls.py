"""What all explorers share: typing, sliding, the address, print and chance."""

import re

import pytest
from playwright.sync_api import expect
from scipy.stats import binom

from .drivers import PHONE, swipe
from .explorers import Explorer

FIRST = "chapters/01-two-by-two.html"


def test_the_keyboard_is_enough(visit):
    page = visit(FIRST)
    explorer = Explorer(page)
    start = explorer.read()["values"]
    page.get_by_role("button", name="Reset").focus()
    for key in ("Tab", "ArrowUp", "Tab", "ArrowRight", "ArrowRight"):
        page.keyboard.press(key)
    assert explorer.compare()["values"] == start | {"a": start["a"] + 3}
    expect(page.locator(".explorer-live tfoot td").last).to_have_text(
        f"{sum(start.values()) + 3:,}"
    )
    for key in ("Shift+Tab", "Shift+Tab", "Enter"):
        page.keyboard.press(key)
    assert explorer.read()["values"] == start


@pytest.mark.parametrize("locale", ["en-US", "de-DE"])
def test_numbers_are_read_alike_in_any_language(visit, locale):
    page = visit(FIRST, locale=locale)
    for text, number in {"1,200": 1200, "2,5": 2.5, "1 200": 1200, "12,34,5": None}.items():
        page.get_by_role("spinbutton").first.fill(text)
        assert Explorer(page).read()["values"]["a"] == number


def test_a_sliders_range_recovers_and_a_finger_can_move_a_count_by_one(visit):
    page = visit(FIRST, **PHONE)
    box, slider = page.get_by_role("spinbutton").first, page.get_by_role("slider").first
    box.fill("3000")
    expect(slider).to_have_value("3000")
    box.fill("30")
    assert int(slider.get_attribute("max")) <= 200
    box.blur()
    slider.evaluate(
        "x => scrollBy({top: x.getBoundingClientRect().top - 560, behavior: 'instant'})"
    )
    track = slider.bounding_box()
    box.evaluate(
        """box => new MutationObserver(() => (window.seen ??= new Set()).add(box.ariaValueNow))
            .observe(box, {attributes: true})"""
    )
    swipe(page, track["x"] + 20, track["y"] + 10, 24, 0)
    assert [x for x in page.evaluate("[...seen]") if x != "30"][:2] == ["31", "32"]


def test_a_reload_and_a_copied_link_keep_the_state(visit):
    page = visit(FIRST, permissions=["clipboard-read"])
    page.get_by_role("button", name="Cats").click()
    page.get_by_role("spinbutton").first.fill("77")
    page.wait_for_url(re.compile("table.a=77"))
    state = Explorer(page).read()
    page.reload()
    expect(page.get_by_role("spinbutton", name="Dry food / Disease")).to_have_value("77")
    page.get_by_role("button", name="Copy link").click()
    address = page.evaluate("navigator.clipboard.readText()")
    page.goto("about:blank")
    page.goto(address)
    expect(page.locator(".explorer-ready")).to_be_in_viewport()
    assert Explorer(page).read() == state


def test_a_link_of_version_1_opens_and_a_bad_one_is_refused_as_text(visit):
    page = visit(FIRST)
    start, home = Explorer(page).read()["values"], page.url
    page.goto(f"{home}#v=1&table.example=Cats&table.a=1&table.b=2&table.c=3&table.d=4")
    expect(page.get_by_role("spinbutton", name="Dry food / Disease")).to_have_value("1")
    assert Explorer(page).compare()["values"] == {"a": 1, "b": 2, "c": 3, "d": 4}
    for bad, words in {
        "v=9&table.a=1": "another edition",
        "v=1&table.a=-1": "“-1” is not a value",
        "v=1&table.__proto__=1": "no control called",
        "v=1&table.example=<img src=x>": "“<img src=x>”",
    }.items():
        page.goto(f"{home}#{bad}")
        expect(page.locator(".explorer-refusal")).to_contain_text(words)
        assert Explorer(page).read()["values"] == start


def test_full_screen(visit):
    page = visit(FIRST, viewport={"width": 1920, "height": 1080})
    chart = page.locator(".explorer-live .explorer-chart")
    before = chart.bounding_box()["width"]
    page.get_by_role("button", name="Full screen", exact=True).click()
    page.wait_for_function(
        f"x => x.getBoundingClientRect().width > {1.5 * before}", arg=chart.element_handle()
    )
    page.get_by_role("button", name="Leave full screen").click()
    page.wait_for_function("!document.fullscreenElement")


def test_print_shows_the_current_state(visit):
    page = visit(FIRST)
    page.get_by_role("button", name="Cats").click()
    expect(page.get_by_role("spinbutton").first).to_have_value("13")
    values = page.locator(".explorer-value:visible")
    current = values.all_text_contents()
    page.emulate_media(media="print")
    expect(values).to_have_text(current)
    expect(page.locator(".explorer svg:visible")).to_have_count(1)
    expect(page.locator(".explorer button:visible")).to_have_count(0)


@pytest.mark.parametrize("chapter", ["02-odds-ratio", "04-delta-method", "06-exact"])
def test_drawn_studies_cover_as_often_as_they_should(visit, chapter):
    page = visit(f"chapters/{chapter}.html")
    live = page.locator("[data-name=chance] .explorer-live")
    tally, exact = (
        live.locator(f"[data-readout='{x}'] .explorer-value")
        for x in ("Coverage so far", "Long-run coverage")
    )
    live.get_by_role("button", name="Draw one study").click()
    live.get_by_role("button", name="Draw 100").click()
    expect(tally).to_contain_text("of 101")
    page.goto(page.url.split("#")[0] + "#v=1&chance.drawn=10000&chance.seed=7")
    expect(tally).to_contain_text("of 10,000")
    hits = int(tally.inner_text().split()[0].replace(",", ""))
    low, high = binom.interval(0.9999, 10_000, float(exact.inner_text().rstrip("%")) / 100)
    assert low - 5 <= hits <= high + 5  # The exact figure is rounded.
    live.get_by_role("spinbutton").first.fill("0.5")
    expect(tally).to_have_text("0 of 0")


def test_an_example_keeps_the_method_and_reset_does_not(visit):
    live = visit("chapters/06-exact.html").locator("[data-name=chance] .explorer-live")
    method, example = live.get_by_label("Chan–Zhang"), live.get_by_role("button", name="Low risks")
    method.check()
    example.click()
    expect(example).to_have_attribute("aria-pressed", "true")
    expect(method).to_be_checked()
    live.get_by_role("button", name="Reset").click()
    expect(live.get_by_label("Wald")).to_be_checked()


def test_the_results_that_change_are_announced(visit):
    page = visit(FIRST)
    spoken = page.locator(".explorer [aria-live=polite]")
    expect(spoken).to_be_empty()
    Explorer(page).enter(a=43, b=11, c=3, d=18)
    expect(spoken).to_contain_text("Risk ratio, 5.57")


def test_a_verdict_in_the_chart_is_announced(visit):
    page = visit("chapters/02-odds-ratio.html")
    at = page.locator(".explorer").evaluate_all("all => all.map(x => x.dataset.name)")
    Explorer(page, at.index("odds_ratio")).enter(a=10, b=10, c=10, d=10)
    spoken = page.locator("[data-name=odds_ratio] [aria-live=polite]")
    expect(spoken).to_contain_text("The interval includes 1")


def test_an_arrow_key_moves_a_tiny_risk_by_a_little(visit):
    page = visit("chapters/20-planning.html")
    page.get_by_role("button", name="Salk trial").click()
    box = page.get_by_role("spinbutton").first
    for key, wanted in (("ArrowUp", "0.00016"), ("ArrowDown", "0.00015")):
        box.press(key)
        expect(box).to_have_value(wanted)


@pytest.mark.parametrize("width", [320, 375, 768, 1300])
def test_the_top_bar_leaves_the_pinned_chart_whole(visit, width):
    page = visit("chapters/18-measurement.html", viewport={"width": width, "height": 700})
    body = page.locator(".explorer-live .explorer-body")
    body.evaluate("x => scrollBy({top: x.getBoundingClientRect().top - 30, behavior: 'instant'})")
    bar = page.locator(".bd-header-article").bounding_box()
    chart = body.locator("svg").bounding_box()
    assert 0 <= chart["y"] - bar["y"] - bar["height"] < 20
