"""The paragraph that goes with an attack-rate table."""

import re

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epitools import Strata, Table, attack_rates, summarize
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
        ({"ham": Table(5, 0, 4, 0)}, ["nobody to compare the cases with"], ["no cases"]),
        ({"Vomiting": SOURCE, "ham": BLAND}, ["Check that “Vomiting” came before"], []),
        ({"swab": Table(30, 0, 10, 60)}, ["Check that “swab” came before"], []),
        ({"Bacon rashers": SOURCE, "fever": BLAND}, ["stands out"], ["Check that"]),
        (
            {"ham": Strata([BLAND, Table(22, 28, 18, 32)], by="egg")},
            ["Adjusted for “egg”, no other", "not judge “egg”", "(adjusted risk ratio"],
            ["No exposure stands", "clears none"],
        ),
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


def test_people_lost_to_the_strata_are_not_said_to_lack_the_exposure():
    guests = pd.DataFrame({"ill": [1] * 20 + [0] * 20, "ham": [0, 0] + [1] * 20 + [0] * 18})
    guests["sex"] = ["m", "f"] * 9 + [None, None] + ["m", "f"] * 10
    text = attack_rates(guests, ["ham"], "ill", by="sex", design="cohort").interpret()
    assert "16 of the 18 cases in this comparison" in text


@pytest.mark.parametrize(("unknown", "cautioned"), [(25, True), (5, False)])
def test_answers_that_only_cases_lack_are_cautioned(unknown, cautioned):
    sauce = [None] * unknown + [1] * (40 - unknown) + [None] * 3 + [1] * 7 + [0] * 20
    guests = pd.DataFrame({"ill": [1] * 40 + [0] * 30, "sauce": sauce})
    text = attack_rates(guests, outcome="ill", design="cohort").interpret()
    assert (f"{unknown} of the 40 cases and 3 of the 30 others" in text) == cautioned


def test_if_nothing_stands_out_it_names_what_may_hide_the_source():
    guests = pd.DataFrame({"ill": [1] * 6 + [0] * 6, "tea": [1, 0] * 6})
    guests["portions"], guests["egg"] = [2] * 5 + [1] + [0] * 6, ["Y"] * 7 + [None] * 5
    with pytest.warns(UserWarning, match="tick box"):
        text = attack_rates(guests, outcome="ill", design="cohort").interpret()
    assert "do not have two levels: portions" in text
    assert "“egg” has no answer in 5 rows" in text


@pytest.mark.parametrize(
    ("t", "ratio"), [(Table(20, 5, 0, 0), "risk ratio"), (Table(5, 0, 4, 0), "odds ratio")]
)
def test_one_table_names_a_ratio_that_it_lacks(t, ratio):
    assert f"the {ratio} is undefined" in summarize(t, "cohort").interpret()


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
