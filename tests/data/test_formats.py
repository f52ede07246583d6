import zipfile

import openpyxl
import pandas as pd
import pyreadstat
import pytest

from epitools import Table, read_data, tabulate
from epitools.data._files import packed

ROWS = [["salad", "ill"], [1, 1], [1, 1], [1, 0], [0, 1], [0, 0], [0, 0], [0, 0]]
RIGHT = Table(2, 1, 1, 3)


@pytest.fixture
def workbook(tmp_path):
    def write(merge=(), hide=(), **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            page = book.create_sheet(name)
            page.sheet_state = "hidden" if name in hide else "visible"
            for row in rows:
                page.append(row)
            for cells in merge:
                page.merge_cells(cells)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return write


@pytest.fixture(params=["dta", "sav"])
def labelled(request, tmp_path):
    def write(salad, labels):
        path = tmp_path / f"survey.{request.param}"
        frame = pd.DataFrame({"salad": salad, "ill": [1, 1, 0, 1, 0, 0, 0]})
        getattr(pyreadstat, f"write_{request.param}")(
            frame, path, variable_value_labels={"salad": labels} if labels else None
        )
        return path

    return write


def test_an_untidy_sheet(workbook):
    rows = [[], [None, "Outbreak"], [], [None, "No.", " Salad", "ILL "]]
    rows += [[None, 1, 1, True], [None, 2, "1", "yes"], [], [None, 3, 1.0, False]]
    rows += [[None, 4, 0, "#N/A"], [None, "Total", 3, None], [None, "Source: the canteen"]]
    t = tabulate(workbook(data=rows), "salad", "ill")
    assert (t, t.dropped, t.exposure) == (Table(2, 1, 0, 0), 1, "Salad")


def test_a_merged_cell_belongs_to_each_of_its_rows(workbook):
    path = workbook(merge=["A2:A4", "A5:A8"], data=ROWS)
    assert tabulate(path, "salad", "ill") == RIGHT


def test_the_sheet_with_the_columns_is_found(workbook):
    notes = [["Variable", "Meaning"], ["salad", "ate it"], ["ill", "fell ill"]]
    path = workbook(hide=["old"], cover=[["Outbreak"]], old=ROWS[:3], notes=notes, data=ROWS)
    assert tabulate(path, "salad", "ill") == RIGHT
    assert list(read_data(path)) == notes[0]
    with pytest.raises(ValueError, match=r"on sheet 'notes'; choose among .*'data' with sheet="):
        tabulate(path, "ham", "ill")


def test_sheets_that_are_alike_need_a_choice(workbook):
    path = workbook(Monday=ROWS[:4], Tuesday=ROWS)
    for read in (read_data, lambda path: tabulate(path, "salad", "ill")):
        with pytest.raises(ValueError, match=r"'Monday' and 'Tuesday'.*sheet="):
            read(path)
    assert tabulate(path, "salad", "ill", sheet="tuesday") == RIGHT
    assert tabulate(path, "salad", "ill", sheet=0) == Table(2, 1, 0, 0)
    with pytest.raises(ValueError, match="whose sheets are 'Monday', 'Tuesday'"):
        read_data(path, sheet="Friday")


def test_empty_and_damaged_workbooks(workbook):
    for rows in ([], ROWS[:1]):
        with pytest.raises(ValueError, match="no rows of data"):
            read_data(workbook(data=rows))
    path = workbook(data=ROWS)
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(ValueError, match="cannot be read as a workbook"):
        read_data(path)


def test_a_stray_cell_far_to_the_right_is_an_empty_column(workbook):
    path = workbook(data=ROWS)
    book = openpyxl.load_workbook(path)
    book.active["XFD1"] = "x"
    book.save(path)
    assert list(read_data(path)) == ["salad", "ill", "x"]


def test_a_workbook_is_limited_by_its_unpacked_size(workbook, monkeypatch):
    path = workbook(data=ROWS * 500)
    with zipfile.ZipFile(path) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
    monkeypatch.setattr(packed, "MAX_BYTES", unpacked - 1)
    with pytest.raises(ValueError, match="when unpacked"):
        read_data(path)


@pytest.mark.parametrize(("cell", "row"), [("XFD1048576", "1,048,576"), ("T900000", "900,000")])
def test_a_stray_cell_far_away_spoils_only_its_own_sheet(workbook, cell, row):
    path = workbook(data=ROWS, other=ROWS)
    book = openpyxl.load_workbook(path)
    book["data"][cell] = "x"
    book.save(path)
    with pytest.raises(ValueError, match=f"reaches to row {row} .*sheet="):
        read_data(path)
    assert tabulate(path, "salad", "ill", sheet="other") == RIGHT


@pytest.mark.parametrize(
    ("yes", "no", "labels", "options", "rows"),
    [
        (1, 0, None, {}, ("1", "0")),
        (1, 0, {0: "No", 1: "Yes"}, {}, ("Yes", "No")),
        (2, 1, {1: "No", 2: "Yes", 9: "Unknown"}, {}, ("Yes", "No")),
        (1, 2, {1: "Ate", 2: "Did not"}, {"exposed": "ate"}, ("Ate", "Did not")),
        (1, 2, {1: "Ate", 2: "Did not"}, {"exposed": 1}, ("Ate", "Did not")),
        (1, 0, {1: "Ate"}, {"exposed": 1}, ("Ate", "0")),
        (1, 0, {1: "yes"}, {}, ("yes", "0")),
    ],
)
def test_stata_and_spss_labels(labelled, yes, no, labels, options, rows):
    t = tabulate(labelled([yes] * 3 + [no] * 4, labels), "salad", "ill", **options)
    assert (t, t.rows) == (RIGHT, rows)


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ({0: "yes", 1: "no"}, "labels contradict its codes"),
        ({0: "Did not", 1: "Ate"}, "either way round"),
    ],
)
def test_doubtful_labels_are_refused(labelled, labels, message):
    with pytest.raises(ValueError, match=message):
        tabulate(labelled([1, 1, 1, 0, 0, 0, 0], labels), "salad", "ill")


@pytest.mark.parametrize("code", [9, "unknown"])
def test_a_missing_code_by_its_number_or_its_label(labelled, code):
    path = labelled([1, 1, 1, 0, 0, 0, 9], {0: "No", 1: "Yes", 9: "Unknown"})
    t = tabulate(path, "salad", "ill", missing=[code])
    assert (t, t.dropped) == (Table(2, 1, 1, 2), 1)


def test_codes_that_the_file_declares_missing(tmp_path):
    frame = pd.DataFrame({"salad": [1, 0, 9], "ill": [1, 0, 1]})
    pyreadstat.write_sav(frame, tmp_path / "a.sav", missing_ranges={"salad": [9]})
    frame["salad"] = [1, 0, "a"]
    pyreadstat.write_dta(frame, tmp_path / "a.dta", missing_user_values={"salad": ["a"]})
    for name in ("a.sav", "a.dta"):
        t = tabulate(tmp_path / name, "salad", "ill")
        assert (t, t.dropped) == (Table(1, 0, 0, 1), 1)


@pytest.mark.parametrize("version", [114, 117, 118])
def test_stata_versions(tmp_path, version):
    pd.DataFrame(ROWS[1:], columns=ROWS[0]).to_stata(tmp_path / "a.dta", version=version)
    assert tabulate(tmp_path / "a.dta", "salad", "ill") == RIGHT


def test_a_cut_off_file(labelled):
    path = labelled([1, 1, 1, 0, 0, 0, 0], None)
    path.write_bytes(path.read_bytes()[:200])
    with pytest.raises(ValueError, match="may be damaged"):
        read_data(path)


def test_spss_is_limited_by_its_unpacked_size(tmp_path, monkeypatch):
    frame = pd.DataFrame(ROWS[1:] * 1000, columns=ROWS[0])
    pyreadstat.write_sav(frame, tmp_path / "a.zsav", compress=True)
    assert tabulate(tmp_path / "a.zsav", "salad", "ill").a == 2000
    monkeypatch.setattr(packed, "MAX_BYTES", 50_000)
    with pytest.raises(ValueError, match="when unpacked"):
        read_data(tmp_path / "a.zsav")
