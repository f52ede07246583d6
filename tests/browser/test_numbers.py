"""Typed numbers are read in one way, and no box hides their digits."""

import pytest
from playwright.sync_api import expect

from tests.chapters import CHAPTERS

from .drivers import PHONE
from .explorers import Explorer

NARROW = PHONE | {"viewport": {"width": 320, "height": 640}}
CUT_OFF = """async () => {
    const found = new Set();
    const look = async live => {
        await new Promise(resolve => setTimeout(resolve));
        const panels = live.querySelector('.explorer-panels');
        if (panels.scrollWidth > panels.clientWidth + 1) found.add('a table is too wide');
        for (const box of live.querySelectorAll('input[inputmode]')) {
            const frame = box.closest('.explorer-panels, .calculator-body, .explorer-presets');
            const outside = box.getBoundingClientRect().right - frame.getBoundingClientRect().right;
            const isCut = box.scrollWidth > box.clientWidth || outside > 1;
            if (isCut) found.add(box.name + ' ' + box.value);
        }
    };
    for (const live of document.querySelectorAll('.explorer-live')) {
        await look(live);
        for (const preset of live.querySelectorAll('[data-preset]')) {
            preset.click();
            await look(live);
        }
        for (const slider of live.querySelectorAll('[type=range]')) {
            for (const end of [slider.max, slider.min]) {
                slider.value = end;
                slider.dispatchEvent(new Event('input'));
                await look(live);
            }
            live.querySelector('.explorer-reset').click();
        }
    }
    return [...found];
}"""


def read(page, name, text, at=0):
    page.locator(".explorer-live").nth(at).locator(f"[role=spinbutton][name={name}]").fill(text)
    return Explorer(page, at).read()["values"][name]


@pytest.mark.parametrize(
    ("chapter", "name", "entries"),
    [
        (
            "01-two-by-two",
            "a",
            {
                "1.234.567": 1234567,
                "1.234,5": 1234.5,
                "12,000": 12000,
                "１２": 12,
                "4¹": None,
                "5%": None,
            },
        ),
        (
            "20-planning",
            "risk1",
            {"7.5%": 0.075, "7,5 %": 0.075, "1 in 8": 0.125, "9.6 per 1000": 0.0096, "7.5": None},
        ),
        ("20-planning", "risk1", {"15 per 100,000": 0.00015, "0,125": 0.125, "1,000": 1}),
        ("20-planning", "size", {"1.200": 1200, "10,000,000": 10**7, "1.2": None}),
        ("20-planning", "ratio", {"1,875": 1.875, "1.875": 1.875, "50%": None}),
        ("13-rates", "exposed", {"9.6 per 1000": 0.96, "12 per 100 person-years": 12}),
    ],
)
def test_a_control_takes_the_reading_that_is_in_range(visit, chapter, name, entries):
    page = visit(f"chapters/{chapter}.html")
    assert {text: read(page, name, text) for text in entries} == pytest.approx(entries)


def test_a_percentage_without_its_sign_is_offered_and_not_assumed(visit):
    page = visit("chapters/20-planning.html", **NARROW)
    assert read(page, "risk1", "7.5") is None
    page.get_by_role("button", name="7.5%").tap()
    assert Explorer(page).read()["values"]["risk1"] == 0.075


def test_a_level_takes_a_percentage(visit):
    assert read(visit("chapters/02-odds-ratio.html"), "level", "90%") == 90
    page = visit("calculator.html")
    page.get_by_label("Level").fill("99 %")
    expect(page.locator(".calculator-verdict")).to_contain_text("99% CI")


@pytest.mark.parametrize(
    ("path", "text", "choices"),
    [
        ("chapters/01-two-by-two.html", "1.200", ["1.2", "1200"]),
        ("chapters/20-planning.html", "12.000", ["12", "12000"]),
        ("calculator.html", "12.000", ["12", "12000"]),
    ],
)
def test_two_readings_are_asked_about(visit, path, text, choices):
    page = visit(path, **NARROW)
    box = page.locator("input[type=text]:is([name=a], [name=size], [data-cell])").first
    box.fill(text)
    expect(box).to_have_attribute("aria-invalid", "true")
    asked = f"Does “{text}” mean {' or '.join(choices)}?"
    expect(page.get_by_role("status").filter(has_text=asked)).to_be_visible()
    page.get_by_role("group", name=asked).get_by_role("button", name=choices[1]).tap()
    expect(box).to_have_value(choices[1])
    expect(box).to_have_attribute("aria-invalid", "false")
    expect(page.locator(".explorer-live").first).not_to_contain_text("Which?")


def test_the_calculator_shows_how_it_read_a_count_and_asks_about_a_time(visit):
    page = visit("calculator.html")
    page.get_by_label("Data").select_option("rates")
    cases, time, *_ = page.locator("[data-cell]").all()
    cases.fill("1.200")
    time.fill("28,010")
    expect(cases).to_have_value("1200")
    expect(page.locator(".calculator-verdict")).to_contain_text("mean 28010 or 28.01?")


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)
def test_no_box_cuts_off_a_preset_or_the_end_of_a_slider(visit, chapter):
    page = visit(f"chapters/{chapter.stem}.html", **NARROW)
    assert page.evaluate(CUT_OFF) == []
    page.set_viewport_size({"width": 768, "height": 900})
    assert page.evaluate(CUT_OFF) == []


@pytest.mark.parametrize("path", ["calculator.html", "chapters/01-two-by-two.html"])
def test_no_box_cuts_off_a_nations_counts(visit, path):
    page = visit(path, **NARROW)
    for box in page.locator(".explorer-cell input[inputmode]").all():
        box.fill("1,400,000,000")
        box.blur()
        assert box.evaluate("x => x.scrollWidth <= x.clientWidth")
    assert page.evaluate("document.documentElement.scrollWidth") <= 320
