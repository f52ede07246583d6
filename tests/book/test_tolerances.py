"""Every exercise accepts what it asks for, and nothing that misses its point."""

import math
import re

import pytest

from epitools.book import check
from epitools.book.answers import ANSWERS, NEED_PYTHON
from tests.book.by_hand import BY_HAND, NEED_THE_CALCULATOR

SIZES = [x for x in ANSWERS if "rounded up" in ANSWERS[x].wanted]
OTHERS = [x for x in ANSWERS if x not in SIZES]


def places(exercise):
    """The decimal places that a student is told to give."""
    words = re.search(r"to (\d) decimal places?$|nearest whole number$", ANSWERS[exercise].wanted)
    return int(words[1] or 0)


def as_asked(exercise, value):
    return math.ceil(value) if exercise in SIZES else round(value, places(exercise))


def test_every_exercise_is_worked_by_hand_unless_it_cannot_be():
    assert set(BY_HAND) == set(ANSWERS) - NEED_PYTHON - NEED_THE_CALCULATOR


@pytest.mark.parametrize("exercise", BY_HAND)
def test_the_books_rounded_figures_lead_to_a_right_answer(exercise):
    assert check(exercise, as_asked(exercise, BY_HAND[exercise]))
    assert exercise in SIZES or check(exercise, BY_HAND[exercise])


@pytest.mark.parametrize("exercise", OTHERS)
def test_the_stated_precision_or_more_is_enough(exercise):
    right, _ = ANSWERS[exercise]()
    for digits in range(places(exercise), 8):
        assert check(exercise, round(right, digits))


@pytest.mark.parametrize("exercise", OTHERS)
def test_a_wrong_second_figure_is_refused(exercise):
    right, _ = ANSWERS[exercise]()
    step = 10 ** (math.floor(math.log10(abs(right))) - 1)
    assert not check(exercise, right + 1.01 * step)
    assert not check(exercise, right - 1.01 * step)


@pytest.mark.parametrize("exercise", ANSWERS)
@pytest.mark.parametrize("no_effect", [0, 1])
def test_no_effect_is_right_only_where_there_is_none(exercise, no_effect):
    assert bool(check(exercise, no_effect)) == ((exercise, no_effect) == ("13.4", 1))


@pytest.mark.parametrize("exercise", ANSWERS)
def test_no_listed_mistake_passes_however_it_is_rounded(exercise):
    right, mistakes = ANSWERS[exercise]()
    for wrong in mistakes.values():
        if math.isfinite(wrong) and wrong != pytest.approx(right):
            for given in (wrong, as_asked(exercise, wrong), float(f"{wrong:.2g}")):
                assert not check(exercise, given), given


@pytest.mark.parametrize(
    ("exercise", "needed"), [("2.4", 3), ("20.1", 294), ("20.3", 911), ("20.4", 171)]
)
def test_a_size_is_whole_and_never_too_small(exercise, needed):
    assert exercise in SIZES
    assert check(exercise, needed)
    assert not any(check(exercise, fewer) for fewer in range(needed - 20, needed))
    assert "too few" in check(exercise, needed - 1).message
    for fraction in (-0.5, -0.1, 0.1, 0.5):
        assert not check(exercise, needed + fraction)
    assert "Round that up" in check(exercise, needed - 0.5).message
    assert not check(exercise, math.ceil(needed * 1.02))


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [
        ("20.1", 295),  # With 1.96 + 0.842 in place of 2.8.
        ("20.4", 172),  # By Kelsey's formula.
        ("5.4", 57),  # Rounded up, as is the custom.
    ],
)
def test_another_sound_route_is_right(exercise, answer):
    assert check(exercise, answer)


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [("20.1", 2 * 0.25 * 0.75 * 2.8**2 / 0.1**2), ("20.3", 683 / 0.75), ("1.1", 5.6), ("1.2", 23)],
)
def test_what_earlier_notebooks_gave_is_still_right(exercise, answer):
    assert check(exercise, answer)


@pytest.mark.parametrize(("exercise", "answer"), [("13.1", 1), ("12.2", 1), ("7.2", 1.2)])
def test_rounding_that_loses_the_point_is_sent_back(exercise, answer):
    assert "Give it to 2 decimal places" in check(exercise, answer).message
