"""What a column's values are taken to mean, and what is said when rows are left out."""

import numpy as np
import pandas as pd
import pytest

from epitools import Table, attack_rates, tabulate

ILL = [1, 1, 0, 1, 0, 0, 0]
RIGHT = Table(2, 1, 1, 3)


def guests(yes, no, **more):
    return pd.DataFrame({"x": [yes] * 3 + [no] * 4, "ill": ILL, **more})


PLAIN = """Oui/Non,ja/NEIN,Sí/No,sim/não,Tak/Nie,да/нет,Positive/Negative,pos/neg,present/absent,\
Checked/Unchecked,T/F,+/-,+/−,ill/well,1. Yes/0. No,1 - Yes/2 - No"""


@pytest.mark.parametrize("pair", PLAIN.split(","))
def test_a_pair_with_one_plain_meaning(pair):
    yes, no = pair.split("/")
    assert tabulate(guests(yes, no), "x", "ill") == RIGHT
    assert tabulate(guests(no, yes), "x", "ill") == Table(1, 3, 2, 1)


@pytest.mark.parametrize("pair", ["1/2", "m/f", "F/F", "0. Yes/1. No", "yes/positive", "high/low"])
def test_any_other_pair_is_refused(pair):
    with pytest.raises(ValueError, match="exposed="):
        tabulate(guests(*pair.split("/")), "x", "ill")


def test_one_error_reports_every_column():
    data = guests("m", "f", ham=[1, 2] * 3 + [1], ill=[2 - x for x in ILL])
    with pytest.raises(ValueError, match=r"(?s)'x'.*exposed=.*'ill'.*case="):
        tabulate(data, "x", "ill")
    with pytest.raises(ValueError, match=r"(?s)'x'.*'ill'.*'ham'"):
        attack_rates(data, ["x", "ham"], "ill")


def test_a_side_can_be_a_test_the_rest_or_a_blank():
    doses = pd.DataFrame({"x": [1, 2.5, 9, 0, 0, 0, 0, None], "ill": [*ILL, 1]})
    t = tabulate(doses, "x", "ill", exposed=lambda x: x > 0)
    assert (t, t.rows, t.dropped) == (RIGHT, ("1 to 9", "0"), 1)
    towns = pd.DataFrame({"x": ["Lycoming"] * 3 + ["a", "b", "c", "c"], "ill": ILL})
    assert tabulate(towns, "x", "ill", exposed="lycoming", unexposed=...) == RIGHT
    assert tabulate(guests("x", None), "x", "ill", exposed="x", unexposed="") == RIGHT


def test_na_is_not_a_blank_tick_box(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("x,ill\nx,1\nx,0\n,1\nNA,1\n#REF!,0\n")
    t = tabulate(path, "x", "ill", exposed="x", unexposed="")
    assert (t, t.dropped) == (Table(1, 1, 1, 0), 2)


def test_a_measurement_has_no_limit_on_its_values():
    rng = np.random.default_rng(3)
    x, age, ill = rng.normal(size=300_000), rng.uniform(0, 90, 300_000), rng.random(300_000) < 0.3
    data = pd.DataFrame({"x": x, "age": age, "ill": ill})
    s = tabulate(data, "x", "ill", by="age", exposed=lambda x: x > 1, cut=[45, 65])
    peer = pd.crosstab(np.digitize(age, [45, 65]), [x <= 1, ~ill])
    assert s.labels == ("<45", "45 to <65", "65+")
    assert [list(t.cells) for t in s] == peer.to_numpy().tolist()


@pytest.mark.parametrize(
    ("other", "words"), [("Unknown", "no answer"), (9, "no answer"), (None, "tick box")]
)
def test_an_unnamed_side_that_is_no_answer_or_empty(other, words):
    with pytest.warns(UserWarning, match=words):
        tabulate(guests(1, other), "x", "ill", exposed=1)


def test_rows_left_out_are_explained():
    sex = ["m", "m", "f", "male", "female", "female", None, "9"]
    data = pd.DataFrame({"sex": sex, "ill": [1, None, 0, 1, 1, 0, 1, 0]})
    with pytest.raises(ValueError, match=r"combine, such as \['(m', 'male|f', 'female)'\]"):
        tabulate(data, "sex", "ill", missing=[9])
    t = tabulate(data, "sex", "ill", exposed="m", unexposed="f", missing=[9])
    assert t.dropped == 6
    assert {cause: n for (_, cause), n in t.dropped.reasons.items()} == {
        "sex is missing": 1,
        "sex is listed as missing ('9')": 1,
        "sex is not among the levels chosen ('female', 'male')": 3,
        "ill is missing": 1,
    }
    assert "3 because sex is not among the levels chosen" in str(t)


@pytest.mark.parametrize(
    "error", ["#VALUE!", "#DIV/0!", "#NAME?", "#REF!", "#WERT!", "#NV", "Err:502"]
)
def test_a_spreadsheets_error_is_missing(tmp_path, error):
    guests(1, 0, z=["a"] * 6 + [error]).to_csv(tmp_path / "a.csv", index=False)
    s = tabulate(tmp_path / "a.csv", "x", "ill", by="z")
    assert (s.labels, s.dropped) == (("a",), 1)


def test_the_column_suggested_is_the_one_that_starts_alike():
    with pytest.raises(ValueError, match="Did you mean 'vanilla_ice_cream'"):
        tabulate(guests(1, 0, vanilla_ice_cream=1), "vanilla", "ill")


def test_attack_rates_finds_the_yes_or_no_columns_and_takes_a_coding_for_each():
    data = guests("oui", "non", age=range(20, 27), sex=[*"mmmffff"], cake=[0, 0, 0, 1, 1, 1, 1])
    assert dict(attack_rates(data, outcome="ill").tables) == {"x": RIGHT, "cake": Table(1, 3, 2, 1)}
    assert attack_rates(data, outcome="ill", exposed={"sex": "m"}).tables["sex"] == RIGHT


def test_attack_rates_names_every_column_that_it_leaves_out():
    data = guests(1, 0, pasta=["ate"] * 3 + ["did not eat"] * 3 + ["unknown"], age=range(20, 27))
    report = attack_rates(data.assign(pie=["x"] * 2 + [None] * 5), outcome="ill")
    assert list(report.tables) == ["x"]
    assert "pasta (ate or did not eat) and pie (x or blank)" in report.notes[0]
    assert "exposed={'pasta': 'ate'}" in report.notes[0]
    assert report.notes[1].endswith(": age.")
