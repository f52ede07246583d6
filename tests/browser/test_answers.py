"""The exercises' answer boxes, and the questions with choices."""

import math
import re

import pytest
from playwright.sync_api import expect

from epitools.book import check
from epitools.book.answers import ANSWERS
from tests.chapters import CHAPTERS

from .drivers import PHONE

FIRST = f"chapters/{CHAPTERS[0].stem}.html"
SUBMIT = """entries => Object.fromEntries([...document.querySelectorAll(".answer")].map(box => [
    box.dataset.exercise,
    entries[box.dataset.exercise].map(entry => {
        box.querySelector("input").value = entry;
        box.requestSubmit();
        return box.querySelector("output").textContent;
    }),
]))"""


def trials(exercise):
    right, mistakes = ANSWERS[exercise]()
    near = [right * x for x in (1, 1.005, 0.97, 1.5, 0.3, 100, -1)]
    values = [*near, float(f"{right:.2g}"), 0, *mistakes.values()]
    return [repr(float(x)) for x in values if math.isfinite(x)]


def test_every_box_says_what_check_says(watched, site):
    page, entries = watched(site.as_uri()), {x: trials(x) for x in ANSWERS}
    # These are slow to start, and the boxes need none of them.
    page.route(re.compile(r"(vega|explorer|tex-chtml)\.js"), lambda route: route.fulfill())
    said = {}
    for chapter in CHAPTERS:
        page.goto((site / f"chapters/{chapter.stem}.html").as_uri())
        said |= page.evaluate(SUBMIT, entries)
    assert said == {x: [str(check(x, float(y))) for y in entries[x]] for x in ANSWERS}


def test_a_box_takes_numbers_as_people_write_them(visit):
    page = visit(FIRST, **PHONE)
    box = page.locator("#ex-supper-rr .answer")
    entry, verdict = box.get_by_role("textbox", name="Exercise 1.1"), box.locator("output")
    for text, words in {
        " 5.6 ": "Correct",
        "5,57": "Correct",
        "301/54": "Correct",
        "−5.57": "sign is wrong",
        "5,570": "Read as 5570",
        "18%": "rows are swapped",
        "": "Type a number",
        "5.6x": "Type a number",
        "0/0": "Type a number",
    }.items():
        entry.fill(text)
        entry.press("Enter")
        expect(verdict).to_contain_text(words)
    entry.fill("23.5")
    expect(verdict).to_be_empty()
    box.get_by_role("button").tap()
    expect(verdict).to_contain_text("the odds ratio")


@pytest.mark.parametrize("scripts", [True, False])
def test_a_choice_shows_its_own_reason(visit, scripts):
    question = visit(FIRST, java_script_enabled=scripts, **PHONE).locator(".question").first
    shown = question.locator(".choice .reason:visible")
    expect(shown).to_have_count(0)
    verdicts = []
    for choice in question.locator(".choice").all():
        choice.locator("label").tap()
        expect(choice.locator(".reason")).to_be_visible()
        verdicts.append(shown.inner_text()[0])
    assert sorted(verdicts) == ["✓", *"✗" * (len(verdicts) - 1)]


def test_the_arrow_keys_give_no_answer_away(visit):
    page = visit(FIRST)
    question = page.locator(".question").first
    question.get_by_role("radio").first.press("ArrowDown")
    expect(question.locator(".reason:visible")).to_have_count(0)
    page.keyboard.press("Enter")
    expect(question.get_by_role("radio").nth(1)).to_be_checked()
    expect(question.get_by_role("status")).to_have_text(
        question.locator(".reason").nth(1).inner_text()
    )
