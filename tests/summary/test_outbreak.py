"""The paragraph that goes with an attack-rate table."""

import re

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epitools import Table, attack_rates
from epitools.sources.classics import oswego

SOURCE, BLAND = Table(36, 14, 4, 46), Table(20, 30, 20, 30)


def test_oswego():
    text = attack_rates(oswego, design="cohort").interpret()
    for phrase in (
        "Of the 75 people with a known outcome, 46 fell ill, an overall attack rate of 61%.",
        "stands out is “Vanilla ice cream”",
        "80% (43 of 54) in those who ate it, and 14% (3 of 21) in those who did not",
        f"risk ratio was {43 / 54 / (3 / 21):.2f}",
        "43 of the 46 cases (93%)",
    ):
        assert phrase in text


@pytest.mark.parametrize(
    ("tables", "present", "absent"),
    [
        (
            {"ham": Table(22, 28, 18, 32), "tea": BLAND},
            ["No exposure stands", "“ham”"],
            ["at most"],
        ),
        ({"ham": SOURCE, "egg": SOURCE}, ["“ham” and “egg” stand out equally"], ["No other"]),
        ({"egg": Table(30, 20, 10, 40), "ham": SOURCE}, ["“ham” could", "for “egg”"], []),
        ({"ham": SOURCE, "tea": Table(4, 46, 36, 14)}, ["below 1 for “tea”"], []),
        ({"ham": Table(40, 10, 0, 50)}, ["is infinite", "all of the 40 cases"], ["was ∞"]),
        ({"ham": Table(40, 60, 0, 0), "tea": BLAND}, ["had “ham”", "ruled out"], []),
        ({"ham": Table(0, 50, 0, 50)}, ["none were cases", "cannot be judged"], ["stands"]),
        ({"ham": Table(1, 99, 1, 999)}, ["No exposure stands", "weak evidence"], []),
        ({"ham": Table(10, 0, 30, 60)}, ["(25%)", "another source"], []),
        ({"ham": Table(26, 24, 14, 36), **dict.fromkeys("abcd", BLAND)}, ["by chance"], []),
    ],
)
def test_the_words_follow_the_table(tables, present, absent):
    text = attack_rates(tables, design="cohort").interpret()
    assert [phrase for phrase in present if phrase not in text] == []
    assert [phrase for phrase in absent if phrase in text] == []


def test_a_dish_that_few_ate_does_not_lead_by_its_ratio():
    rates = attack_rates({"caviar": Table(5, 0, 95, 900), "ham": Table(85, 415, 15, 485)})
    assert next(iter(rates.ratios)) == "caviar"
    assert "“ham” could account for the most cases" in rates.interpret()


def test_missing_answers_leave_the_overall_attack_rate_whole():
    guests = pd.DataFrame(
        {
            "ill": [1] * 10 + [0] * 10 + [None],
            "ham": [None, 0] + [1] * 9 + [0] * 10,
            "tea": [1, None, None] + [0, 1] * 9,
        }
    )
    rates = attack_rates(guests, outcome="ill", design="cohort")
    assert rates.interpret().startswith("Of the 20 people with a known outcome, 10 fell ill")
    assert "8 of the 9 cases for whom it is known" in rates.interpret()
    counted = attack_rates(dict(rates.tables), design="cohort").interpret()
    assert counted.startswith("Of the 19 people with an answer for “ham”")


def test_a_case_control_study_has_no_attack_rate():
    text = attack_rates(oswego, design="case-control").interpret()
    assert "93% (43 of 46) of the cases and 38% (11 of 29) of the controls" in text
    assert f"odds ratio was {43 * 18 / (11 * 3):.2f}" in text
    assert "attack rate" not in text


@settings(max_examples=40, deadline=None)
@given(
    st.lists(st.tuples(*[st.sampled_from([0, 1, 7, 30])] * 4), min_size=1, max_size=3),
    st.sampled_from(["cohort", "case-control"]),
)
def test_any_counts_have_a_paragraph_with_no_gaps(cells, design):
    tables = {f"dish {k}": Table(*x) for k, x in enumerate(cells)}
    text = attack_rates(tables, design=design).interpret()
    assert not re.search(r"\bnan\b|undefined|\binf\b|\(\)|  ", text)
