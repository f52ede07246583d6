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
SUBMIT = """entries => Object.fromEntries([
    ...document.querySelectorAll("[data-exercise]"),
].map(box => [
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


@pytest.fixture
def chapter(watched, site):
    """Opens a chapter by its number, without the scripts that are slow and that no box needs."""

    def open_chapter(number, **options):
        page = watched(site.as_uri(), **options)
        page.route(re.compile(r"(vega|explorer|tex-chtml)\.js"), lambda route: route.fulfill())
        page.goto((site / f"chapters/{CHAPTERS[int(number) - 1].stem}.html").as_uri())
        return page

    return open_chapter


def box_of(page, exercise):
    return page.locator(f'form.answer[data-exercise="{exercise}"]')


def test_every_box_says_what_it_wants_and_what_check_says(chapter):
    entries = {x: trials(x) for x in ANSWERS}
    said, labels = {}, []
    for number in range(1, len(CHAPTERS) + 1):
        page = chapter(number)
        said |= page.evaluate(SUBMIT, entries)
        labels += page.locator(".exercise .answer label").all_text_contents()
        page.close()
    assert said == {x: [str(check(x, float(y))) for y in entries[x]] for x in ANSWERS}
    assert labels == [f"Your answer to Exercise {x}: {ANSWERS[x].wanted}." for x in ANSWERS]


# An entry, and how its verdict ends.
ENTRIES = {
    "1.4": {
        "1,875": "Correct: 1.875.",
        "1.875": "Correct: 1.875.",
        "1,800": "round it less. (Read as 1.8.)",
        "1,100": "too low. (Read as 1.1.)",
        "1.100": "too low.",
    },
    "3.2": {
        "1 in 7": "Correct: 0.143.",
        "14.3%": "Correct: 0.143.",
        "1 in 6": "into a probability. (Read as 0.166667.)",
    },
    "14.1": {
        "9.6": "Correct: 9.6.",
        "9.6 per 1000": "Correct: 9.6.",
        "9,6 per 1,000 person-years": "Correct: 9.6.",
        "0.96%": "Correct: 9.6.",
        "96/10000": "Correct: 9.6.",
        "48/5": "Correct: 9.6.",
        "9.6%": "too high. (Read as 96 per 1,000.)",
        "420/20000": "the crude rate. (Read as 21 per 1,000.)",
        "420/20": "the crude rate. (Read as 21 per 1,000.)",
    },
    "16.4": {"33.5": "Correct: 33.5.", "3.35 per 1000": "Correct: 33.5."},
    "20.3": {
        "911": "Correct: 911.",
        "910.6": "Round that up to a whole number.",
        "3.642": "not 6. (Read as 3642.)",
        "2,000": "too high. (Read as 2000.)",
    },
}


@pytest.mark.parametrize("exercise", ENTRIES)
def test_a_box_takes_the_best_reading_and_says_which(chapter, exercise):
    box = box_of(chapter(exercise.partition(".")[0]), exercise)
    for text, ending in ENTRIES[exercise].items():
        box.locator("input").fill(text)
        box.locator("input").press("Enter")
        expect(box.locator("output")).to_have_text(re.compile(f"{re.escape(ending)}$"))
        expect(box.locator("output")).to_have_class("right" if "Correct" in ending else "wrong")


@pytest.mark.parametrize("width", [320, 375, 414, 768, 1280])
def test_a_box_shows_all_that_is_typed(chapter, width):
    page = chapter(16, viewport={"width": width, "height": 700})
    box = box_of(page, "16.4")
    for text in ("33.5 per 10,000 person-years", "-0.0033525812345678901"):
        box.locator("input").fill(text)
        assert box.locator("input").evaluate("x => x.scrollWidth <= x.clientWidth")
    frame = page.locator("#ex-doctors-scale").bounding_box()
    for part in box.locator("label, input, button").all():
        place = part.bounding_box()
        assert place["x"] + place["width"] <= frame["x"] + frame["width"] <= width


@pytest.mark.parametrize(
    ("exercise", "counts"),
    [
        ("2.4", "27 13 19 16"),
        ("9.4", "19 269 13 327 78 167 52 147 42 7 165 28"),
        ("12.4", "19 33 4 40 6 4 5 11"),
        ("14.3", "8 98 5 115 22 76 16 69"),
        ("14.5", "25 3,052 141 329,449 295 34,392 8 30,666 731,177 442,811"),
        ("15.5", "19 32 7 12 19 10 9 6 6 0"),
        ("17.3", "2,224 6,576"),
        ("18.2", "368 371 146 150 50 52"),
        ("18.4", "45 257 94 945"),
    ],
)
def test_an_exercise_prints_its_counts_where_a_phone_can_see_them(chapter, exercise, counts):
    page = chapter(exercise.partition(".")[0], viewport={"width": 320, "height": 700})
    asked = page.locator(".exercise", has=box_of(page, exercise))
    assert set(counts.split()) <= set(asked.locator("td").all_inner_texts())
    frame = asked.locator("section").bounding_box()
    for table in asked.locator("table").all():
        place = table.bounding_box()
        assert place["x"] + place["width"] <= frame["x"] + frame["width"] + 1


def test_a_box_takes_numbers_as_people_write_them(visit):
    page = visit(FIRST, **PHONE)
    box = page.locator("#ex-supper-rr .answer")
    entry, verdict = box.get_by_role("textbox", name="Exercise 1.1"), box.locator("output")
    for text, words in {
        " 5.6 ": "Correct",
        "5,57": "Correct",
        "301/54": "Correct",
        "RR = 5.57 times": "Correct",
        "557 cases per 100": "Correct",
        "5.57 thousand": "Type a number",
        "−5.57": "sign is wrong",
        "5,570": "Correct",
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
