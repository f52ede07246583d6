"""A notice of undefined results names the zeros that are to blame, and no others."""

import re

import pytest

from .explorers import Explorer

NO_CASES = {f"cases{k}": 0 for k in range(4)}


@pytest.mark.parametrize(
    ("chapter", "entries", "guilty"),
    [
        ("01-two-by-two", {"c": 0, "d": 0}, {"c"}),
        ("01-two-by-two", {"b": 0, "c": 0}, {"b", "c"}),
        ("01-two-by-two", {"a": 0, "b": 0}, {"a", "b"}),
        ("05-effect", {"a": 0, "b": 1, "c": 3, "d": 3}, {"a"}),
        ("07-berkson", {"b": 0, "exposure": 0}, {"b"}),
        ("07-berkson", {"other": 0, "exposure": 0}, {"other", "exposure"}),
        ("08-matched-pairs", {"a": 0, "c": 0}, {"c"}),
        ("10-collapsibility", {"a0": 0, "b0": 0, "b1": 0}, {"b0", "b1"}),
        ("15-dose", NO_CASES, set(NO_CASES)),
        ("18-measurement", {"b": 0, "sp0": 1}, {"b"}),
        ("18-measurement", {"b": 0, "se1": 0}, {"b"}),
        ("19-bias", {"c": 0, "share0": 0}, {"c"}),
    ],
)
def test_only_the_zeros_to_blame_are_named(visit, chapter, entries, guilty):
    page = visit(f"chapters/{chapter}.html")
    explorer = Explorer(page)
    explorer.enter(**entries)
    named = re.search(r"A zero in “(.*)” leads", explorer.compare()["notices"])[1]
    labels = {
        page.locator(f"[role=spinbutton][name={x}]").get_attribute("aria-label") for x in guilty
    }
    assert set(named.split("” and “")) == labels


def test_equal_scores_are_named_as_the_cause(visit):
    explorer = Explorer(visit("chapters/15-dose.html"))
    explorer.enter(**{f"score{k}": 2 for k in range(4)})
    assert "same score" in explorer.compare()["notices"]
