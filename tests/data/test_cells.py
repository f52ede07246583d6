"""No cell changes on the way in."""

import datetime
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyreadstat
import pytest
import xlwt

import epitools as epi
from epitools import Rates, Table
from tests.data.test_frames import ENGINES

SINGLE = {"v": np.float32([5.6, 5.7, 5.7, 6.4, 9.9, np.nan]), "y": [0, 1, 1, 0, 1, 1]}


def workbook(path, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path / "a.xlsx")
    return path / "a.xlsx"


def check_single_precision(data):
    x = epi.tabulate_levels(data, "v", "y", cut=[5.7], missing=[9.9])
    assert (list(x.cases), x.dropped) == ([0, 2], 2)


@pytest.mark.parametrize("engine", [x for x in ENGINES if "categorical" not in x])
def test_single_precision_in_a_frame(engine):
    check_single_precision(ENGINES[engine](SINGLE))


@pytest.mark.parametrize(
    "write", [pd.DataFrame.to_stata, pd.DataFrame.to_parquet, pyreadstat.write_sav]
)
def test_single_precision_in_a_file(tmp_path, write):
    write(pd.DataFrame(SINGLE), tmp_path / "a")
    check_single_precision(tmp_path / "a")


def test_numerals_that_name_different_sets(file):
    path = file("s,y,x\n1.1,1,1\n1.1,0,0\n1.10,1,0\n1.10,0,1\n")
    assert len(epi.tabulate_sets(path, "x", "y", "s")) == 2
    assert epi.tabulate_pairs(path, "x", "y", "s") == epi.Pairs(0, 1, 1, 0)
    with pytest.warns(UserWarning, match=r"'1\.1' and '1\.10' are read as one number"):
        assert epi.read_data(path)["s"].tolist() == [1.1] * 4


def test_long_identifiers_beside_a_blank(tmp_path):
    ids = [10**17 + 1] * 2 + [10**17 + 2] * 2 + [None]
    columns = {"set": ids, "x": [1, 0, 0, 1, 1], "y": [1, 0, 1, 0, 1]}
    pl.DataFrame(columns).write_parquet(tmp_path / "a.parquet")
    pl.DataFrame(columns).write_csv(tmp_path / "a.csv")
    for data in (tmp_path / "a.parquet", tmp_path / "a.csv", pd.DataFrame(columns, dtype=object)):
        s = epi.tabulate_sets(data, "x", "y")
        assert (len(s), s.dropped) == (2, 1)
    with pytest.raises(ValueError, match="too long to be kept exactly"):
        epi.tabulate_sets(pd.DataFrame(columns), "x", "y")


def test_an_error_is_not_an_empty_tick_box(tmp_path):
    rows = [[], [None, "x", "y"], [None, "x", 1], [None, "#DIV/0!", 1], [None, None, 0]]
    old = xlwt.Workbook()
    page = old.add_sheet("a")
    for k, row in enumerate(rows):
        for j, cell in enumerate(row):
            (page.row(k).set_cell_error if cell == "#DIV/0!" else page.row(k).write)(j, cell)
    old.save(tmp_path / "a.xls")
    for path in (workbook(tmp_path, rows), tmp_path / "a.xls"):
        t = epi.tabulate(path, "x", "y", exposed="x", unexposed="")
        assert (t, t.dropped) == (Table(1, 0, 0, 1), 1)


def test_a_workbooks_cells_keep_their_types(tmp_path):
    day = datetime.date(2020, 1, 31)
    rows = [["a", "b", "c"], [True, True, day], [False, None, day], [True, False, None]]
    frame = epi.read_data(workbook(tmp_path, rows))
    assert frame["a"].dtype == bool
    assert frame["b"].dropna().tolist() == [True, False]
    assert frame["c"][0] == "2020-01-31"


def test_a_stored_number_is_never_in_doubt(tmp_path):
    rows = [["x", "y", "t"], [1, 1, 2.125], [0, 1, 3], [0, 0, 1.375], [1, 0, "unknown"]]
    path = workbook(tmp_path, rows)
    for data in (path, epi.read_data(path), pd.DataFrame(rows[1:], columns=rows[0])):
        assert epi.tabulate_rates(data, "x", "y", "t", missing="unknown") == Rates(
            1, 2.125, 1, 4.375
        )


def test_the_decimal_mark_can_be_given(file):
    path = file("x,y,t\n1,1,2.125\n0,1,3\n")
    with pytest.raises(ValueError, match=r"decimal='\.'"):
        epi.tabulate_rates(path, "x", "y", "t")
    assert epi.tabulate_rates(path, "x", "y", "t", decimal=".") == Rates(1, 2.125, 1, 3)
    assert epi.read_data(path, decimal=",")["t"].tolist() == [2125, 3]


@pytest.mark.parametrize(
    ("late", "read"),
    [("007", "007"), ("NA", None), ("#VALUE!", None), (" 12 ", 12), ("É  b", "É b"), ("2.5", 2.5)],
)
def test_a_cell_far_down_decides_its_column(file, late, read):
    rows = "".join(f"{k},1\n" for k in range(500))
    last = epi.read_data(file(f"id,x\n{rows}{late},1\n"))["id"].iloc[-1]
    assert pd.isna(last) if read is None else last == read


def test_what_r_itself_saves():
    """`r/make.R` wrote these files."""
    folder, right = Path(__file__).parent / "r", Table(2, 1, 1, 3)
    assert epi.tabulate(folder / "workspace.RData", "z", "y") == right
    assert epi.tabulate(folder / "list.RData", "z", "y", sheet="first") == right
    assert epi.tabulate(folder / "table.rds", "x", "y", count="Freq") == right
    with pytest.raises(ValueError, match=r"study\$waves\$first.*sheet="):
        epi.read_data(folder / "list.RData")
    with pytest.raises(ValueError, match="lengths of time"):
        epi.tabulate_rates(folder / "workspace.RData", "x", "y", "when")


@pytest.mark.parametrize("tick", [1, True])
def test_an_error_is_not_an_empty_box_among_numbers_or_truth_values(tmp_path, tick):
    path = workbook(tmp_path, [["x", "y"], [tick, 1], ["#DIV/0!", 1], [None, 0]])
    t = epi.tabulate(path, "x", "y", exposed=tick, unexposed="")
    assert (t, t.dropped) == (Table(1, 0, 0, 1), 1)
    with pytest.warns(UserWarning, match="error values and blanks are both read as missing"):
        assert epi.read_data(path)["x"].isna().tolist() == [False, True, True]


def test_full_width_digits_name_the_same_set(file):
    assert (
        len(epi.tabulate_sets(file("s,y,x\n1,1,1\n\uff11,0,0\n2,1,0\n2,0,1\n"), "x", "y", "s")) == 2
    )
