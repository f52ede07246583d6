"""Labels, and the words for a variable's levels."""

import pickle
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import epitools as epi
from epitools import Table, summarize

rng = np.random.default_rng(3)
PEOPLE = pd.DataFrame(
    {
        "smoke": rng.integers(0, 2, 240),
        "low": np.tile([1, 0], 120),
        "race": np.repeat([1, 2, 3], 80),
        "status": rng.integers(1, 3, 240),
        "stay": rng.integers(1, 40, 240),
        "pair": np.repeat(range(120), 2),
    }
)
LABELS = {"smoke": "Smoking", "low": "Low birth weight", "race": "Race", "stay": "Nights"}
RACES = {1: "White", 2: "Black", 3: "Other"}
KINDS = {
    "table": lambda d: epi.tabulate(d, "smoke", "low"),
    "strata": lambda d: epi.tabulate(d, "smoke", "low", ["race", "status"]),
    "pairs": lambda d: epi.tabulate_pairs(d, "smoke", "low", "pair"),
    "sets": lambda d: epi.tabulate_sets(d, "smoke", "low", "pair", by="race"),
    "rates": lambda d: epi.tabulate_rates(d, "smoke", "low", "stay", "race"),
    "levels": lambda d: epi.tabulate_levels(d, "race", "low", "smoke"),
    "survival": lambda d: epi.tabulate_survival(d, "smoke", "status", "stay", "race", case=2),
    "model": lambda d: epi.adjust(d, "smoke", "low", ["race"], categorical="race"),
    "studies": lambda d: epi.meta_analysis(epi.tabulate(d, "smoke", "low", "race"), "odds_ratio"),
}


@pytest.mark.parametrize("kind", KINDS)
def test_labels_change_the_words_and_no_export(kind):
    x = KINDS[kind](PEOPLE)
    plain, labelled = summarize(x), summarize(x, labels=LABELS | {"race": ("Race", RACES)})
    pd.testing.assert_frame_equal(plain.to_frame(), labelled.to_frame())
    assert not re.search(r"\b(smoke|low|race|status|stay) =", f"{plain} {plain.interpret()}")
    assert not re.search(r"\b(smoke|low|race)\b", f"{labelled} {labelled.interpret()}")
    assert "“Smoking”" in labelled.interpret()


@pytest.mark.parametrize("write", ["write_dta", "write_sav", "write_xport"])
def test_a_files_labels_are_used_unless_others_are_given(tmp_path, write):
    getattr(pyreadstat, write)(PEOPLE, path := tmp_path / "data", column_labels=LABELS)
    wanted = summarize(KINDS["model"](PEOPLE), labels=LABELS).interpret()
    for data in (path, epi.read_data(path).dropna()):
        assert summarize(KINDS["model"](data)).interpret() == wanted
    t = pickle.loads(pickle.dumps(epi.tabulate(path, "smoke", "low")))
    text = summarize(t, labels={"LOW": "Small baby"}).interpret()
    assert re.search("risk of “Small baby” .* those with “Smoking”", text)
    rates = epi.attack_rates(path, ["smoke"], "low")
    assert ([*rates.tables], "Smoking" in str(rates)) == (["smoke"], True)


@pytest.mark.parametrize("frame", ["each", "together"])
def test_labels_in_r(frame):
    path = Path(__file__).parents[1] / "data" / "r" / "labels.RData"
    text = summarize(epi.tabulate(path, "smoke", "low", sheet=frame)).interpret()
    assert "“Low birth weight” was 66.7 per 100 in those with “Smoking” (2 of 3)" in text


@pytest.mark.parametrize(
    ("exposure", "rows", "first", "second"),
    [
        ("pasta", (True, False), "those with “pasta”", "those without “pasta”"),
        ("ham", ("Yes", "None"), "those with “ham”", "those without “ham”"),
        ("soap", (0, 1), "those without “soap”", "those with “soap”"),
        ("Seife", ("nein", "ja"), "those without “Seife”", "those with “Seife”"),
        ("Swam?", ("Y", "N"), "those who answered yes to “Swam?”", "those who answered no to"),
        ("Drink?", ("Tea", "Gin"), "those who answered “Tea” to", "those who answered “Gin” to"),
        ("ward", (1, 2), "those with “ward” coded 1", "those with “ward” coded 2"),
        ("sex", (1, 0), "those with “sex” coded 1", "those with “sex” coded 0"),
        (
            "Drug",
            ("6-MP", "Placebo"),
            "those whose “Drug” was “6-MP”",
            "whose “Drug” was “Placebo”",
        ),
        ("Dose", ("High", "Low"), "those with high “Dose”", "those with low “Dose”"),
        ("Diet", ("Light", "Vegan"), "whose “Diet” was “Light”", "whose “Diet” was “Vegan”"),
        ("arm", ("Long", "Short"), "whose “arm” was “Long”", "whose “arm” was “Short”"),
        ("age", ("40+", "<40"), "the “age 40+” group", "the “age <40” group"),
    ],
)
def test_each_group_is_named_beside_its_own_counts(exposure, rows, first, second):
    text = summarize(Table(30, 44, 29, 86, exposure=exposure, rows=rows)).interpret()
    assert re.search(
        rf"{re.escape(first)}[^(]*\(30 of 74\) and .* {re.escape(second)}[^(]*\(29 of", text
    )


def test_a_degree_stands_before_what_it_grades():
    labels = {"low": ("Birth weight", {1: "Low", 0: "Normal"})}
    text = summarize(KINDS["table"](PEOPLE), labels=labels).interpret()
    assert "The risk of low “Birth weight” was" in text


@pytest.mark.parametrize(
    "make",
    [
        lambda: KINDS["rates"](PEOPLE),
        lambda: epi.tabulate_survival(PEOPLE, "smoke", "low", "stay"),
        lambda: epi.tabulate_levels(PEOPLE, "race", "low", time="stay"),
        lambda: epi.adjust(PEOPLE, "smoke", "low", ["race"], time="stay"),
    ],
)
def test_an_event_coded_1_goes_by_its_value_label(make):
    x = pickle.loads(pickle.dumps(make()))
    report = summarize(x, labels={"low": ("Vital status", {1: "Dead", 0: "Alive"})})
    assert "“Vital status: Dead”" in report.interpret()
    pd.testing.assert_frame_equal(report.to_frame(), summarize(x).to_frame())


def test_a_rate_says_which_level_is_the_event():
    r = epi.tabulate_rates(PEOPLE, "smoke", "status", "stay", case=2)
    assert r.outcome == "status"
    assert "rate of “status” coded 2" in summarize(r).interpret()


def test_confounding_is_not_worded_as_effect_modification():
    """Both strata have risks of 0.6 and 0.2, but exposure is far commoner in the first."""
    report = summarize(epi.Strata([Table(120, 80, 10, 40), Table(30, 20, 40, 160)]), "cohort")
    tests = report.to_frame().query("scope == 'homogeneity'").set_index("measure")["p_value"]
    assert tests["informational_odds_ratio"] < 0.05
    assert not re.search("informational|scale", report.interpret())
    assert "depends on how common the exposure is" in " ".join(str(report).split())


def test_a_difference_on_the_additive_scale_is_still_said():
    s = epi.Strata([Table(600, 400, 300, 700), Table(60, 940, 30, 970)])
    assert "strata differ in the odds ratio and the risk difference" in summarize(s).interpret()


def test_a_no_is_never_worded_as_a_yes():
    t = epi.tabulate(PEOPLE.rename(columns={"low": "alive"}), "smoke", "alive", exposed=0, case=0)
    text = summarize(t, "case-control").interpret()
    assert "odds of a “no” for “smoke”" in text
    assert "cases (a “no” for “alive”)" in text
    assert "The exposure here is a “no” for “smoke”." in text


def test_split_sets_say_what_splits_them():
    s = epi.tabulate_sets(PEOPLE, "smoke", "low", "pair", by="status")
    text = summarize(s, labels={"status": "Dementia"}).interpret()
    assert "no control at the same level of “Dementia”" in text
    assert "Within matched sets and levels of “Dementia”, the odds" in text


def test_one_dict_serves_a_file_of_which_little_is_read(tmp_path):
    PEOPLE.to_csv(tmp_path / "a.csv", index=False)
    PEOPLE.to_parquet(tmp_path / "a.parquet")
    for path in tmp_path.iterdir():
        assert "“Smoking”" in summarize(KINDS["table"](path), labels=LABELS).interpret()


def test_columns_that_share_a_label_stay_apart():
    data = PEOPLE.assign(snuff=1 - PEOPLE["smoke"])
    labels = dict.fromkeys(["smoke", "snuff"], "Tobacco")
    text = str(epi.attack_rates(data, [*labels], "low", labels=labels))
    assert "Tobacco (smoke)" in text
    assert "Tobacco (snuff)" in text


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ({"smokes": "Smoking"}, "no column 'smokes'. Did you mean 'smoke'"),
        ({"smoke": {2: "Heavy"}}, "the level 2 of 'smoke'"),
        ({"smoke": {1: "Same", 0: "Same"}}, "one name"),
        ({"smoke": "A", "Smoke": "B"}, "twice"),
        ({"smoke": " "}, "must be some text"),
        ({"smoke": ("Smoker", "Non-smoker")}, "must be some text"),
        (["Smoking"], "must be a dict"),
    ],
)
def test_bad_labels_are_refused(labels, message):
    with pytest.raises(ValueError, match=message):
        summarize(KINDS["table"](PEOPLE), labels=labels)
    with pytest.raises(ValueError, match=message):
        epi.attack_rates(PEOPLE, ["smoke"], "low", labels=labels)


def test_a_code_cannot_label_a_word_that_it_may_not_stand_for():
    data = PEOPLE.assign(smoke=PEOPLE["smoke"].map({0: "[1] no", 1: "[2] yes"}))
    with pytest.raises(ValueError, match="'yes', 'no'"):
        summarize(KINDS["table"](data), labels={"smoke": {1: "Non-smoker"}})
