"""Codes that are written as numbers are not added up, cut or compared as quantities."""

import pandas as pd
import pyreadstat
import pytest

from epitools import Rates, Table, read_data, tabulate, tabulate_levels, tabulate_rates


def cohort(name, values, **more):
    half = len(values) // 2
    return pd.DataFrame({"x": [1, 0] * half, name: values, "t": range(1, 2 * half + 1), **more})


@pytest.mark.parametrize("name", ["d", "deaths"])
@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ([2015, None, 2018, 2011, None, None], "years"),
        ([2015, 0, 2018, 2011, 2012, 2019], "years"),
        ([20150131, 20130101, 20180101, 20110704], "dates"),
        ([1, 2, 2, 1, 1, 2], "a status"),
        ([0, 1, 99, 1, 0, 0], "99 usually means no answer"),
        ([0, 1, 2, 3, 999, 1], "999 usually means no answer"),
        ([67, None, 71, None, 80, 55], "never small"),
        ([10, 20, 10, 10, 20, 20], "again and again"),
    ],
)
def test_what_may_not_be_numbers_of_cases(name, values, reason):
    data = cohort(name, values)
    with pytest.raises(ValueError, match=f"{reason}.*case=.*counted=True"):
        tabulate_rates(data, "x", name, "t")
    assert tabulate_rates(data, "x", name, "t", counted=True).exposed_cases == data[name][::2].sum()


@pytest.mark.parametrize(
    ("name", "values", "more"),
    [
        ("d", [1, 2], {}),
        ("d", [2, 99], {}),
        ("deaths", [1950, 2010], {}),
        ("d", [32, 2, 104, 12, 206, 28, 186, 28, 99, 31], {}),
        ("episodes", [0, 1, 2, 3, 9, 1], {}),
        ("d", [0, 0, 12, 15, 30, 25], {"age": [*"aabbcc"]}),
        ("deaths", [1, 2, 2, 1], {"age": [*"aabb"], "n": [50, 61, 48, 33]}),
        ("deaths", [12, None, 31, 45, 17, 22, 28, None], {}),
        ("d", [11, 5, 11, 2, 11, 9, 1, 15], {}),
        ("cases", [4, 12, 5, 12, 16, 12, 2, 26], {}),
        ("seizures", [0, 1, 0, 3, 12, 0, 14, 2], {}),
        ("deaths", [10, 10, 20, 10, 15, 10], {"age": [*"aabbcc"]}),
    ],
)
def test_numbers_of_cases_are_added_up(name, values, more):
    r = tabulate_rates(cohort(name, values, **more), "x", name, "t")
    assert [r.exposed_cases, r.unexposed_cases] == [sum(filter(None, values[k::2])) for k in (0, 1)]


def test_a_listed_code_applies_to_amounts_where_it_stands_apart():
    data = cohort("episodes", [0, 1, 2, 3, 99, 1], t=[1, 2, 3, 999, 5, 6])
    assert tabulate_rates(data, "x", "episodes", "t", missing=[99, 999]) == Rates(2, 4, 2, 8)
    data = cohort("episodes", [0, 1, 2, 3, 9, 1], t=[1, 2, 3, 9, 5, 6])
    assert tabulate_rates(data, "x", "episodes", "t", missing=[9]) == Rates(11, 9, 5, 17)


@pytest.mark.parametrize("times", [[1, 2, 3, 4, 5, 999], [2001, 2002, 2003, 2004, 2005, 2010]])
def test_times_that_may_be_codes_or_years(times):
    data = cohort("d", [1, 1, 0, 0, 0, 0], t=times)
    with pytest.raises(ValueError, match=r"missing=\{'t': \[\]\}"):
        tabulate_rates(data, "x", "d", "t")
    right = Rates(1, sum(times[::2]), 1, sum(times[1::2]))
    assert tabulate_rates(data, "x", "d", "t", missing={"t": []}) == right


@pytest.mark.parametrize("label", ["Don't know", "Never followed"])
def test_a_labelled_time(tmp_path, label):
    data = cohort("d", [1, 1, 0, 0, 0, 0], t=[2.125, 600, 950, 996, 1.375, 0])
    labels = {"t": {996: label, 950: "950 or more", 0: "none"}}
    pyreadstat.write_sav(data, tmp_path / "a.sav", variable_value_labels=labels)
    with pytest.raises(ValueError, match=r"missing=\{'t': \[996\]\}"):
        tabulate_rates(tmp_path / "a.sav", "x", "d", "t")
    r = tabulate_rates(tmp_path / "a.sav", "x", "d", "t", missing={"t": [996]})
    assert (r, r.dropped) == (Rates(1, 953.5, 1, 600), 1)


@pytest.mark.parametrize("form", ["%d", "%dD_m_Y", "%-td", "%tdDD/NN/CCYY", "%tm", "%tq"])
def test_statas_dates_are_not_time_at_risk(tmp_path, form):
    data = cohort("d", [1, 1, 0, 0], t=[366.0, 400, 500, 600])
    pyreadstat.write_dta(data, tmp_path / "a.dta", variable_format={"t": form})
    for given in (tmp_path / "a.dta", read_data(tmp_path / "a.dta")):
        with pytest.raises(ValueError, match="it holds dates"):
            tabulate_rates(given, "x", "d", "t")
    if "d" in form:
        assert str(read_data(tmp_path / "a.dta")["t"][0]).startswith("1961-01-01")


@pytest.mark.parametrize("code", [999, -9, "[998] Refused"])
def test_a_code_is_neither_cut_nor_compared(code):
    data = pd.DataFrame({"age": [20, 30, 60, 70, code], "x": 1, "y": [1, 0, 1, 1, 0]})
    for count in (
        lambda **more: tabulate_levels(data, "age", "y", cut=[50], **more),
        lambda **more: tabulate(data, "x", "y", by="age", cut=[50], **more),
        lambda **more: tabulate(data, "age", "y", exposed=lambda x: x > 50, **more),
    ):
        with pytest.raises(ValueError, match="may be a code"):
            count()
        assert count(missing=[code]).dropped == 1
        assert count(missing={"age": []}).dropped == 0


def test_the_end_of_a_long_run_of_measurements_is_no_code():
    data = pd.DataFrame({"x": range(1000), "y": [0, 1] * 500})
    assert tabulate(data, "x", "y", exposed=lambda x: x > 9) == Table(495, 495, 5, 5)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("cause", [0, 3, 12, 0, 1, 0]),
        ("died", [0, 1, 11, 0, 1, 0]),
        ("fail", [1, 13, 12, 1, 3, 14, 1, 5] + [0] * 12),
        ("died", [0, 0, 95, 3, 0, 97, 8, 98]),
    ],
)
def test_causes_and_slips_are_not_numbers_of_cases(name, values):
    with pytest.raises(ValueError, match="counted=True"):
        tabulate_rates(cohort(name, values), "x", name, "t")


def test_a_listed_code_above_all_the_times_is_left_out():
    data = cohort("d", [1, 1, 0, 0, 0, 0], t=[20, 36, 12, 80, 99, 29])
    assert tabulate_rates(data, "x", "d", "t", missing=[99]) == Rates(1, 32, 1, 145)


def test_a_listed_code_just_above_the_other_times_is_asked_about():
    data = cohort("d", [1, 1, 0, 0, 0, 0], t=[20, 36, 12, 98, 99, 29])
    with pytest.raises(ValueError, match="holds 99, which may be a code"):
        tabulate_rates(data, "x", "d", "t", missing=[99])


def test_five_years_in_days_are_not_calendar_years():
    days = [30, 400, *range(1900, 2000)]
    r = tabulate_rates(cohort("d", [1, 1] + [0] * 100, t=days), "x", "d", "t")
    assert r == Rates(1, sum(days[::2]), 1, sum(days[1::2]))


def test_the_empty_rows_of_a_footer_cast_no_doubt_on_counts():
    data = pd.DataFrame({"x": [1, 0], "d": [200, 100], "t": [9000, 8000]}).reindex(range(30))
    assert tabulate_rates(data, "x", "d", "t") == Rates(200, 9000, 100, 8000)


def test_rates_from_more_measurements_than_could_be_levels():
    data = pd.DataFrame({"x": range(300_000), "d": [0, 1] * 150_000, "t": 2})
    r = tabulate_rates(data, "x", "d", "t", exposed=lambda x: x >= 100_000)
    assert r == Rates(100_000, 400_000, 50_000, 200_000)
