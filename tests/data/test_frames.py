import dask.dataframe as dd
import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pytest

from epitools import Pairs, Strata, Table, tabulate, tabulate_pairs
from epitools.data import _frame

ENGINES = {
    "pandas": pd.DataFrame,
    "pandas, nullable": lambda columns: pd.DataFrame(columns).convert_dtypes(),
    "pandas, categorical": lambda columns: pd.DataFrame(columns).astype("category"),
    "polars": pl.DataFrame,
    "polars, lazy": pl.LazyFrame,
    "duckdb": lambda columns: duckdb.from_df(pd.DataFrame(columns)),
    "dask": lambda columns: dd.from_pandas(pd.DataFrame(columns), npartitions=2),
}


@pytest.fixture(params=ENGINES)
def frame(request):
    return lambda **columns: ENGINES[request.param](columns)


def people(x, **columns):
    return pd.DataFrame({"x": x, "y": [1] * len(x), **columns})


def test_each_engine_agrees_with_crosstab(frame):
    rng = np.random.default_rng(5)
    levels = {"x": ["yes", "no", None], "y": [1.0, 0.0, np.nan], "z": ["b", "a", None], "w": [2, 1]}
    columns = {k: [v[j] for j in rng.integers(len(v), size=400)] for k, v in levels.items()}
    columns["n"] = rng.integers(0, 50, 400).tolist()
    complete = pd.DataFrame(columns).dropna()
    for count, weights in ((None, np.ones(len(complete))), ("n", complete["n"])):
        peer = pd.crosstab(
            [complete["z"], complete["w"]], [complete["x"], complete["y"]], weights, aggfunc="sum"
        )
        s = tabulate(frame(**columns), "x", "y", by=["z", "w"], count=count)
        assert s == Strata([Table(*row[::-1]) for row in peer.to_numpy()])
        assert (s.labels, s.by, s.dropped) == (tuple(peer.index), "z, w", 400 - len(complete))


def test_pairs_in_each_engine(frame):
    rows = [("a", 1, "yes"), ("b", 0, "yes"), ("A ", 0, "no"), ("b", 1, "Y"), ("c", 0, "yes")]
    rows += [("c", 1, "no"), ("d", 1, "yes"), ("d", 0, "no"), ("e", 1, None), ("e", 0, "no")]
    rows += [("alone", 1, "no"), (None, 1, "no"), (None, 0, "no"), ("", 1, "no"), ("", 0, "no")]
    pair, y, x = map(list, zip(*rows, strict=True))
    p = tabulate_pairs(frame(pair=pair, x=x, y=y), "x", "y")
    assert (p, p.dropped, p.levels) == (Pairs(1, 2, 1, 0), 7, ("yes", "no"))


def test_sets_that_are_not_pairs(frame):
    with pytest.raises(ValueError, match=r"Pair '?7'? of column 'pair' has 1 of '1' and 2 of '0'"):
        tabulate_pairs(frame(pair=[7, 7, 7], x=[1, 0, 0], y=[1, 0, 0]), "x", "y")
    with pytest.raises(ValueError, match="has a complete pair"):
        tabulate_pairs(frame(pair=[1, 2], x=[1, 0], y=[1, 0]), "x", "y")


def test_a_missing_code_spares_counts_and_pairs(frame):
    data = frame(x=[1, 0, 9], y=[1, 0, 1], n=[9, 9, 2])
    t = tabulate(data, "x", "y", count="n", missing=[9])
    assert (t, t.dropped) == (Table(9, 0, 0, 9), 1)
    assert tabulate_pairs(data, "x", "y", pair="n", missing=9) == Pairs(0, 1, 0, 0)
    assert tabulate(data, "x", "y", count="n", missing={"n": 9}, exposed=[1, 9]).total == 2


@pytest.mark.parametrize("n", [[5, -1], [1.0, np.inf], ["3", "many"]])
def test_bad_counts(frame, n):
    with pytest.raises(ValueError, match="Column 'n' must hold counts"):
        tabulate(frame(x=[1, 1], y=[1, 1], n=n), "x", "y", count="n")


def test_only_counts_come_back_from_dask(monkeypatch):
    sizes, compute = [], dd.DataFrame.compute

    def watched(self, **options):
        result = compute(self, **options)
        sizes.append(len(result))
        return result

    monkeypatch.setattr(dd.DataFrame, "compute", watched)
    k = np.arange(2000)
    data = ENGINES["dask"]({"pair": k // 2, "y": k % 2, "x": k % 4 == 1})
    assert tabulate(data, "x", "y") == Table(500, 0, 500, 1000)
    assert tabulate_pairs(data, "x", "y") == Pairs(0, 500, 0, 500)
    assert 0 < max(sizes) <= 4


@pytest.mark.parametrize(
    ("yes", "no"),
    [
        (1, 0),
        (1.0, 0.0),
        (True, False),
        (" 1", "0.0"),
        ("TRUE", "false"),
        ("Yes ", "NO"),
        ("y", "N"),
        ("Case", " control"),
        ("EXPOSED", "Unexposed"),
    ],
)
def test_positives_come_first(yes, no):
    for step in (1, -1):
        data = pd.DataFrame({"x": [no, yes, yes], "y": [yes, no, no]})[::step]
        assert tabulate(data, "x", "y") == Table(0, 2, 1, 0)


def test_mixed_spellings_take_the_name_of_the_commonest_word():
    t = tabulate(people(["Y", "Y", "yes", "yes ", "YES", 1, True, "no"]), "x", "y")
    assert (t, t.rows) == (Table(7, 0, 1, 0), ("yes", "no"))


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        ([1, 2, 2], {}, r"'x' holds 2 \(2 rows\), 1 \(1 row\)\. .*either way round.*exposed="),
        ([1, 0, 0, 9], {}, r"9 \(1 row\).*exposed=.*unexposed=.*missing="),
        ([1, 0, 0, 9], {"exposed": 1}, "needs two levels"),
        (["yes", "no", "None"], {}, "'None'"),
        (["case", "exposed"], {}, "either way round"),
        ([2, 2], {}, "either way round"),
        (["ja", "nein"], {"exposed": "jaa"}, "Did you mean 'ja'"),
        (["ja", "ja"], {"exposed": "jaa"}, "Did you mean 'ja'"),
        ([1, 2, 3], {"exposed": 1, "unexposed": 4}, "unexposed=4 is not among them"),
        ([1, 2], {"exposed": 1, "unexposed": 1}, "the same level"),
        ([1, 9], {"exposed": 9, "missing": [9]}, "counts as missing"),
        ([None, "NA"], {}, "all of its rows are missing"),
        ([], {}, "no rows"),
    ],
)
def test_other_codings_are_refused(x, options, message):
    with pytest.raises(ValueError, match=message):
        tabulate(people(x), "x", "y", **options)


@pytest.mark.parametrize(
    ("options", "a", "c", "dropped", "rows"),
    [
        ({"exposed": "heavy", "unexposed": "none"}, 1, 4, 2, ("Heavy", "None")),
        ({"exposed": ["light", "heavy"]}, 3, 4, 0, ("Light or Heavy", "None")),
        ({"unexposed": "None", "missing": "light"}, 1, 4, 2, ("Heavy", "None")),
    ],
)
def test_named_levels(options, a, c, dropped, rows):
    t = tabulate(people(["None"] * 4 + ["Light"] * 2 + ["Heavy"]), "x", "y", **options)
    assert (t, t.dropped, t.rows) == (Table(a, 0, c, 0), dropped, rows)


def test_missing_values_are_reported_under_the_real_names():
    x = ["Yes", "No", None, np.nan, pd.NA, "", " ", "NA", "n/a", "."]
    lines = str(tabulate(pd.DataFrame({"Ice cream": x, "Ill": "Y"}), "ice_cream", "ill")).split(
        "\n"
    )
    assert lines[0] == "Ice cream (rows) by Ill (columns)"
    assert [line.split()[0] for line in lines[1:4]] == ["Y", "Yes", "No"]
    assert "8 rows were left out" in lines[-1]


def test_strata_are_in_their_natural_order():
    ages = ["10-14", "5-9", "0-4"]
    assert tabulate(people([1] * 3, z=ages), "x", "y", "z").labels == ("0-4", "5-9", "10-14")
    z = pd.Categorical(["high", "low"], ["low", "mid", "high"], ordered=True)
    assert tabulate(people([1, 0], z=z), "x", "y", "z").labels == ("low", "high")


def test_a_named_index_counts_as_columns():
    counts = people([1, 1, 0]).groupby(["x", "y"]).size().to_frame("n")
    assert tabulate(counts, "x", "y", count="n") == Table(2, 0, 1, 0)
    assert list(counts) == ["n"]


def test_wrong_columns():
    data = pd.DataFrame({"salad": [1], "ill": [1]})
    for arguments, message in [
        ((data, "salat", "ill"), "Did you mean 'salad'"),
        ((data, "ill", "ILL"), "given twice: as exposure and outcome"),
        ((data, data["salad"], "ill"), "name of one column; got a Series"),
        (([1, 2], "salad", "ill"), "a path or a data frame"),
        ((pl.DataFrame({"x": [[1]], "y": [1]}), "x", "y"), "single values"),
    ]:
        with pytest.raises(ValueError, match=message):
            tabulate(*arguments)


def test_the_limits_on_strata_and_levels():
    k = np.arange(10_001)
    data = people(k % 2, z=k, u=k // 100, v=k % 100)
    assert len(tabulate(data[1:], "x", "y", "z")) == 10_000
    for by in ("z", ["u", "v"]):
        with pytest.raises(ValueError, match="10,001 strata, and the limit is 10,000"):
            tabulate(data, "x", "y", by)
    with pytest.raises(ValueError, match="'x' has too many different values"):
        tabulate(people(np.arange(_frame.MAX_GROUPS + 1)), "x", "y")
