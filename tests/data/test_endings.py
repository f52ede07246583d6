"""The rules about follow-up, which are the same for rates, levels, survival and models."""

import pickle

import numpy as np
import pandas as pd
import pytest

from epitools import (
    adjust,
    risk_sets,
    summarize,
    tabulate_levels,
    tabulate_rates,
    tabulate_survival,
)
from tests.data.test_frames import ENGINES

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

DATES = ("entry", "exit")
K = np.arange(60)
# Invented. Twenty of the sixty die.
PEOPLE = pd.DataFrame(
    {
        "id": K,
        "x": K % 2,
        "died": (K % 3 == 0).astype(int),
        "sex": np.where(K % 5 < 2, "f", "m"),
        "days": 30 + 37 * K,
        "entry": pd.Timestamp("2010-01-01") + pd.to_timedelta(K, "D"),
    }
)
PEOPLE["exit"] = PEOPLE["entry"] + pd.to_timedelta(PEOPLE["days"], "D")
READERS = {
    "rates": lambda data, y, **more: tabulate_rates(data, "x", y, **more),
    "strata": lambda data, y, **more: tabulate_rates(data, "x", y, by="sex", **more),
    "levels": lambda data, y, **more: tabulate_levels(data, "x", y, **more),
    "survival": lambda data, y, **more: tabulate_survival(data, "x", y, **more),
    "model": lambda data, y, **more: adjust(data, "x", y, ["sex"], **more),
}


@pytest.fixture(params=READERS)
def read(request):
    return READERS[request.param]


def cautioned(match, read, *args, **options):
    """The result of a call that gives one warning, which also heads its report."""
    with pytest.warns(UserWarning, match=match) as caught:
        result = read(*args, **options)
    (text,) = (str(x.message) for x in caught if x.category is UserWarning)
    report = summarize(result)
    assert report.notes[0] == text
    assert report.notes.count(text) == report.interpret().count(text) == 1
    assert text in " ".join(str(result).split())
    return result


@pytest.mark.parametrize(("time", "end"), [(DATES, "exit"), ("days", "days")])
def test_survivors_with_no_end_to_their_follow_up(read, time, end):
    data = PEOPLE.assign(**{end: PEOPLE[end].where((PEOPLE["died"] == 1) | (K < 30))})
    found = cautioned("20 rows with no event have no .* too high", read, data, "died", time=time)
    assert found.dropped == 20


def test_an_exit_that_is_listed_as_missing_is_no_better(read):
    data = PEOPLE.assign(exit=PEOPLE["exit"].astype(str).where(PEOPLE["died"] == 1, "ongoing"))
    cautioned("40 rows with no event", read, data, "died", time=DATES, missing=["ongoing"])


def test_gaps_that_do_not_go_with_the_outcome_get_no_caution(read):
    exit, entry = PEOPLE["exit"].where(K > 5), PEOPLE["entry"].where(PEOPLE["died"] | (K < 50))
    assert read(PEOPLE.assign(exit=exit, entry=entry), "died", time=DATES).dropped == 6 + 7


@pytest.mark.parametrize("name", ["censored", "alive", "oscens"])
def test_a_name_that_may_turn_the_outcome_round(read, name):
    data = PEOPLE.assign(**{name: 1 - PEOPLE["died"]})
    with pytest.raises(ValueError, match=r"could mean that there was no event.*case="):
        read(data, name, time=DATES)
    said = summarize(read(data, name, time=DATES, case=0)).interpret()
    plain = summarize(read(data, "died", time=DATES)).interpret()
    assert "“died”" in plain
    assert said == plain.replace("“died”", f"“{name}” coded 0")


def test_rates_from_a_column_of_times_are_still_given_for_such_a_name():
    data = PEOPLE.assign(censored=1 - PEOPLE["died"])
    found = cautioned("was taken for the event", READERS["rates"], data, "censored", time="days")
    assert found.cells[0] + found.cells[2] == 40
    assert tabulate_rates(data, "x", "censored", "days", case=0).outcome == "censored = 0"
    assert (
        tabulate_rates(data.assign(st=data["died"] + 1), "x", "st", "days", case=2).outcome == "st"
    )


def test_a_report_names_the_level_that_is_the_event():
    data = PEOPLE.assign(st=np.where(PEOPLE["died"], "Dead", "Alive"))
    report = str(summarize(tabulate_survival(data, "x", "st", "days", case="Dead")))
    assert "Still free of “st: Dead”" in report
    assert "Median time to “st: Dead”" in report


@pytest.mark.parametrize("options", [{"case": 1, "non_case": 0}, {"missing": [2]}])
def test_competing_outcomes_that_are_left_out(read, options):
    data = PEOPLE.assign(died=PEOPLE["died"].mask(K % 7 == 1, 2))
    match = r"with 2 \(9 rows\) are left out.*biases"
    assert cautioned(match, read, data, "died", time="days", **options).dropped == 9


def test_the_advice_for_a_third_ending_works(read):
    data = PEOPLE.assign(died=PEOPLE["died"].mask(K % 7 == 1, 2))
    for options in ({}, {"case": 1}):
        with pytest.raises(ValueError, match=r"case=.*non_case=.*hree dots"):
            read(data, "died", time="days", **options)
    assert read(data, "died", time="days", case=1, non_case=...).dropped == 0


@pytest.mark.parametrize("code", [9, -1, "unknown"])
def test_a_code_for_no_answer_is_no_competing_outcome(read, code):
    data = PEOPLE.assign(died=[code, *PEOPLE["died"][1:]])
    assert read(data, "died", time="days", missing=[code]).dropped == 1


@pytest.mark.parametrize("kind", [int, str])
def test_a_listed_code_that_is_kept_as_a_time(read, kind):
    data = PEOPLE.assign(days=PEOPLE["days"].mask(K < 3, 999).astype(kind))
    assert not cautioned("999 in 3 rows", read, data, "died", time="days", missing=[999]).dropped
    assert read(data, "died", time="days", missing={"days": [999]}).dropped == 3


def test_an_exit_far_from_the_others(read):
    data = PEOPLE.assign(exit=PEOPLE["exit"].mask(K == 4, pd.Timestamp("2061-01-05")))
    cautioned("In row 5 .* 51.0 years .* 6.1 years or less", read, data, "died", time=DATES)
    assert not read(data, "died", time=DATES, missing={"exit": []}).dropped.cautions


@pytest.mark.parametrize("engine", ENGINES)
def test_each_engine_finds_repeated_people_and_kept_codes(engine):
    columns = pd.concat([PEOPLE] * 2)[["id", "x", "died", "days"]].to_dict("list")
    match = "'id' has 60 different values in 120 rows"
    cautioned(match, READERS["survival"], ENGINES[engine](columns), "died", time="days")
    # Rates allow a row for each stretch of follow-up.
    data = ENGINES[engine](columns)
    cautioned("67 in 2 rows", READERS["rates"], data, "died", time="days", missing=[67])


def test_repeated_people_in_a_long_file(file):
    path = file(pd.concat([PEOPLE] * 5).to_csv(index=False))
    cautioned("60 different values in 300 rows", READERS["survival"], path, "died", time=DATES)


def test_the_identifiers_of_groups_may_repeat():
    data = PEOPLE.assign(family_id=K // 2, id=PEOPLE["id"].where(K > 3))
    assert not tabulate_survival(data, "x", "died", "days").dropped.cautions
    assert not tabulate_survival(data.assign(id=K // 2), "x", "died", "days", "id").dropped.cautions


def test_cautions_outlive_a_pickle():
    with pytest.warns(UserWarning, match="kept as a time"):
        found = tabulate_rates(PEOPLE, "x", "died", "days", missing=[67])
    assert "kept as a time" in str(pickle.loads(pickle.dumps(found)))


def test_risk_sets_have_no_report_of_their_own():
    with pytest.raises(ValueError, match=r"summarize\(f\)"):
        summarize(risk_sets(tabulate_survival(PEOPLE, "x", "died", "days")))


def test_a_time_in_the_wrong_unit_is_told_the_right_one():
    report = summarize(tabulate_survival(PEOPLE, "x", "died", DATES), at=365)
    assert "are in years, and the longest follow-up is 6.06 years." in report.interpret()
