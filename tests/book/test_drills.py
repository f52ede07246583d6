"""Drills and boxes: how they are read, marked and built."""

import pytest
from bs4 import BeautifulSoup

from epitools.book import drills
from tests.book.small import STRICT, cell

DRILL = """Of 40 guests, 12 fell ill. What was their risk?

- [x] {right}
  - Divide 12 by 40.
- [ ] {wrong}
  - That is the odds.
"""
COMPUTED = DRILL.format(right="{n}`12 / 40:.2f`", wrong="{n}`12 / 28:.2f`")


def verdict(given, right="0.30", wrong="0.43"):
    rules = drills.parse(DRILL.format(right=right, wrong=wrong)).rules()
    return next(verdict for low, high, verdict in rules if low <= given <= high)


def gate(name, title=""):
    return f"```{{{name}}} {title}\n```\n\n"


def test_the_answers_own_places_set_the_tolerance():
    assert all(verdict(x) for x in (0.3, 0.296, 0.304))
    assert not any(verdict(x) for x in (0.29, 0.31, 0, 1))
    assert verdict(-1234, right="−1,234")
    assert not verdict(0.304, right="0.300")


@pytest.mark.parametrize(
    ("printed", "accepted", "refused"),
    [
        ("1.85", [1.85, 1.846, 9.6 / 5.2], [1.9, 1.8, 1.84, 1.86, 2]),
        ("−1.85", [-1.85, -1.846], [-1.9, -1.84, -1.86]),
        ("6.25", [6.25], [6.2, 6.3, 6.24]),
        ("385", [385], [380, 384, 386, 390]),
    ],
)
def test_an_answer_must_be_right_to_the_places_that_are_asked_for(printed, accepted, refused):
    assert [x for x in accepted + refused if verdict(x, right=printed)] == accepted


@pytest.mark.parametrize(
    ("given", "hint"), [(12 / 28, "the odds"), (30, "percentage"), (9, "high")]
)
def test_a_mistake_gets_its_hint(given, hint):
    assert hint in verdict(given).message


@pytest.mark.parametrize(
    ("stem", "per"),
    [
        ("What is the rate per 10,000 person-years?", 10_000),
        ("What is the risk, as a percentage?", 100),
        ("One rate is 3 per 1,000, and another is 6. What is their ratio?", 1),
    ],
)
def test_the_unit_is_that_of_the_last_sentence(stem, per):
    assert drills.parse(f"{stem}\n\n- [x] 2\n  - So.").per == per


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [("30%", "1", "bare numbers"), ("0,3", "1", "bare numbers"), ("0.30", "0.3", "also listed")],
)
def test_a_drill_that_cannot_be_marked_is_refused(right, wrong, cause):
    with pytest.raises(ValueError, match=cause):
        drills.parse(DRILL.format(right=right, wrong=wrong))


def test_a_box_holds_its_cells_and_a_drill_its_computed_answer(book):
    text = STRICT + f":::{{drill}}\n{COMPUTED}:::\n\n"
    for kind in ("sources", "optional"):
        text += gate(f"{kind}-start", "Why") + cell(f"print('{kind}', 6 * 7)") + gate(f"{kind}-end")
    assert book.build(text + "After.").returncode == 0
    page = BeautifulSoup(book.page(), "html.parser")
    assert "Correct: 0.30" in page.select_one(".drill form")["data-rules"]
    assert "sources 42" in page.select_one(".admonition.sources").text
    assert "optional 42" in page.select_one("details.optional:not([open])").text
    assert page.find("p", string="After.").parent.name == "section"


def test_a_box_that_is_left_open_fails_the_build(book):
    done = book.build(STRICT + gate("sources-start", "Why") + "## Next\n\n" + gate("sources-end"))
    assert done.returncode
    assert "needs its {sources-end}" in done.stdout


def test_a_drill_in_a_page_that_is_not_run_has_no_box(book):
    book.set("execute_notebooks: force", 'execute_notebooks: "off"')
    done = book.build(STRICT + f":::{{drill}}\n{COMPUTED}:::\n")
    assert "bare numbers" not in done.stdout
    assert "Of 40 guests" in book.page()
    assert "data-drill" not in book.page()
