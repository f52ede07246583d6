"""The order of an exposure's levels: found where it is beyond doubt, and otherwise asked for."""

import duckdb
import pandas as pd
import polars as pl
import pytest

from epitools import tabulate, tabulate_levels


def people(levels):
    """Two people at each level, in an order that is neither the right one nor its reverse."""
    mixed = [*levels[1::2], *levels[::2]]
    return pd.DataFrame({"x": mixed * 2, "y": [0] * len(levels) + [1] * len(levels)})


@pytest.mark.parametrize(
    "levels",
    [
        "none|1-4|5-9|10+",
        "non-smoker|1-14/day|15-24/day|25+/day",
        "0|1-4 cigs|5+ cigs",
        "<1 year|1-4 years|5 years and over",
        "15-24|25-34|35 years and over",
        "<18,5|18,5-24,9|25+",
        "<18.5 kg/m2|18.5 to <25 kg/m2|>=25 kg/m2",
        "<500|500-999|1,000-1,999|2,000+",
        "<500|500-999|1.000-1.999|2.000+",
        "<500|500-999|1 000-1 999|2 000+",
        "$0-$999|$1,000-$4,999|$5,000+",
        "(0,100]|(100,200]|(200,1e+03]",
        "(-inf, -3.0]|(-3.0, 2.5]|(2.5, inf]",
        "<-5|-5 to -1|0|1 to 5",
        "<5|5|>5",
        "1995-99|2000-04|2005-09",
        "Grade 1|grade 2|Grade 10",
        "1st tertile|2nd tertile|3rd tertile",
        "1 glass|2 glasses|3+ glasses",
        "no|yes",
        "1+|2+|3+",
    ],
)
def test_a_plain_order(levels):
    assert "|".join(tabulate_levels(people(levels.split("|")), "x", "y").rows) == levels


@pytest.mark.parametrize(
    "levels",
    [
        "<6 months|6-11 months|1-4 years",
        "500 mg|1 g",
        "500|1 g",
        "500|1.000|2.000",
        "1-2 per month|3-4 per week",
        "never|every 2 days|every 7 days",
        "1 in 100|1 in 10",
        "1/2|1|2",
        "0-4|0-14|15+",
        "non-daily|1-4|5+",
        "[1] high|[2] low|[3] mid",
        "[1] daily|[2] weekly|[3] never",
        "[1] every day|[2] some days|[3] not at all",
        "[1] 1-4 years|[2] 5+ years|[3] <6 months",
        "[1] 1 g|[2] 500 mg",
        "[1] moderate|[2] poor|[3] well",
        "[-2] proxy|[-1] child|[0] seldom|[1] often|[2] always|[3] more",
    ],
)
def test_a_doubtful_order_is_asked_for(levels):
    data = people(names := levels.split("|"))
    with pytest.raises(ValueError, match=r"order=\["):
        tabulate_levels(data, "x", "y")
    assert len(tabulate_levels(data, "x", "y", order=names).rows) == len(names)


@pytest.mark.parametrize(
    ("levels", "code"),
    [
        (["1-4", "5-9", "10+"], "non-response"),
        (["[1] light", "[2] heavy"], "[3] Don't know"),
        (["0", "1-4", "5-9"], "999"),
        ([1, 2, 3], -1),
        ([0, 1, 2], -9),
        ([0, 1, 2], 9),
        ([1, 2, 3], 99),
        ([0, 1, 2], -1),
        ([0, 1, 2, 3], -2),
        ([1, 2, 3, 4], -3),
        (["[2] 1", "[3] 2"], "[1] -9"),
        (["[1] low", "[2] high"], "[0] NIU"),
    ],
)
def test_no_answer_is_no_dose(levels, code):
    data = people([*levels, code])
    with pytest.raises(ValueError, match="missing="):
        tabulate_levels(data, "x", "y")
    x = tabulate_levels(data, "x", "y", missing=[code])
    assert (len(x.rows), x.dropped) == (len(levels), 2)


@pytest.mark.parametrize(
    "levels", [[0, 3, 6, 9], [-1, 0, 1], [0, 9], [-2, -1, 0, 1, 2], [-5, 0, 5]]
)
def test_a_number_among_its_like_is_a_dose(levels):
    assert tabulate_levels(people(levels), "x", "y").rows == tuple(map(str, levels))


def test_labels_that_have_an_order_overrule_their_codes():
    data = people(["[1] 5+", "[2] 1-4", "[3] none"])
    assert tabulate_levels(data, "x", "y").rows == ("none", "1-4", "5+")


def test_a_declared_order_is_kept_but_not_duckdbs(tmp_path):
    levels = ("low", "medium", "high")
    data = people(levels).astype({"x": pd.CategoricalDtype(levels, ordered=True)})
    data.to_parquet(tmp_path / "a.parquet")
    enum = pl.DataFrame(people(levels).to_dict("list"), schema_overrides={"x": pl.Enum(levels)})
    for declared in (data, tmp_path / "a.parquet", enum):
        assert tabulate_levels(declared, "x", "y").rows == levels
    people(levels).astype({"x": "category"}).to_parquet(tmp_path / "b.parquet")
    for undeclared in (
        duckdb.from_df(people(levels).astype({"x": "category"})),
        tmp_path / "b.parquet",
    ):
        with pytest.raises(ValueError, match="order="):
            tabulate_levels(undeclared, "x", "y")


@pytest.mark.parametrize(
    "levels",
    [
        "[1] mild|[2] moderate|[3] severe",
        "[1] Stage I|[2] Stage II|[3] Stage III|[4] Stage IV",
        "[1] primary|[2] secondary",
        "[1] thin|[2] normal|[3] obese",
        "[1] Primary|[2] Secondary|[3] Tertiary",
        "[1] Q1 (lowest)|[2] Q2|[3] Q3|[4] Q4 (highest)",
        "[1] Stage II|[2] Stage IIIA|[3] Stage IIIB",
        "0 None|1 Mild|2 Severe",
    ],
)
def test_codes_give_an_order_that_nothing_tells_against(levels):
    names = levels.split("|")
    rows = tabulate_levels(people(names), "x", "y").rows
    assert all(name.endswith(row) for name, row in zip(names, rows, strict=True))


@pytest.mark.parametrize("levels", ["1-4|10+|5-9", "1 g|2 g|500 mg", "high|low|medium"])
def test_a_declared_order_that_is_only_the_alphabets(levels):
    data = people(levels.split("|")).astype({"x": pd.CategoricalDtype(ordered=True)})
    with pytest.raises(ValueError, match="order="):
        tabulate_levels(data, "x", "y")


def test_a_cut_obeys_the_limit_on_levels():
    data = pd.DataFrame({"x": range(202), "y": [0, 1] * 101})
    assert len(tabulate_levels(data, "x", "y", cut=range(2, 200, 2)).rows) == 100
    with pytest.raises(ValueError, match="101 levels, and the limit is 100"):
        tabulate_levels(data, "x", "y", cut=range(2, 202, 2))


def test_strata_that_differ_only_in_a_last_zero_stay_apart(file):
    s = tabulate(file("x,y,centre\n1,1,1.1\n0,0,1.10\n1,0,2\n0,1,2.0\n"), "x", "y", by="centre")
    assert [t.total for t in s] == [1, 1, 2]


@pytest.mark.parametrize("unknown", [[], ["DK"]])
def test_strata_of_yes_and_no_are_two_however_they_are_spelled(unknown):
    answers = ["Y", "y", "Yes ", "N", "no", *unknown]
    data = pd.DataFrame({"x": [1, 0] * len(answers), "y": 1, "z": answers * 2})
    s = tabulate(data, "x", "y", by="z")
    assert sorted(t.total for t in s) == [2] * len(unknown) + [4, 6]


def test_regions_that_look_like_no_stay_apart():
    data = pd.DataFrame({"x": [1, 0] * 3, "y": 1, "z": ["N", "NO", "S"] * 2})
    assert len(tabulate(data, "x", "y", by="z")) == 3
