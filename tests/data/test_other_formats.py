"""Compressed text, Parquet, SAS and R, and the awkward corners of workbooks and Stata."""

import bz2
import gzip
import lzma
import struct
import zipfile

import openpyxl
import pandas as pd
import pyreadstat
import pytest
import rdata
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from epitools import Table, read_data, tabulate
from epitools.data import _files
from epitools.data._files import packed

PEOPLE = pd.DataFrame({"salad": [1, 1, 1, 0, 0, 0, 0], "ill": [1, 1, 0, 1, 0, 0, 0]})
RIGHT = Table(2, 1, 1, 3)
MERGED = [
    ["salad", "ill", "n"],
    ["yes", "yes", 2],
    [None, "no", 1],
    ["no", "yes", 1],
    [None, "no", 3],
]
WRITERS = {
    **{
        x.__name__: lambda frame, path, x=x: path.write_bytes(x.compress(frame.to_csv().encode()))
        for x in (gzip, bz2, lzma)
    },
    "parquet": lambda frame, path: frame.to_parquet(path),
    "rds": lambda frame, path: rdata.write_rds(path, frame),
    "RData": lambda frame, path: rdata.write_rda(path, {"guests": frame, "note": "ham"}),
    "xpt": pyreadstat.write_xport,
}


@pytest.mark.parametrize("kind", WRITERS)
def test_a_format_is_known_by_its_contents(tmp_path, kind):
    words = PEOPLE.assign(ill=PEOPLE["ill"].map({1: "sí", 0: "no"}).astype(object))
    for frame in (PEOPLE, words):
        WRITERS[kind](frame, tmp_path / "data")
        assert tabulate(tmp_path / "data", "salad", "ill") == RIGHT


@pytest.mark.parametrize("kind", sorted(WRITERS.keys() - {"xpt"}))
def test_the_limit_is_on_the_unpacked_size_and_damage_is_named(tmp_path, monkeypatch, kind):
    path = tmp_path / "data"
    WRITERS[kind](pd.concat([PEOPLE] * 3000, ignore_index=True), path)
    whole = path.read_bytes()
    monkeypatch.setattr(packed, "MAX_BYTES", 100_000)
    with pytest.raises(ValueError, match="when unpacked"):
        read_data(path)
    monkeypatch.undo()
    path.write_bytes(whole[: len(whole) // 2])
    with pytest.raises(ValueError, match="damaged"):
        read_data(path)


def test_the_reader_of_r_names_the_package_that_it_needs(tmp_path, monkeypatch):
    WRITERS["rds"](PEOPLE, tmp_path / "data")
    monkeypatch.setattr(_files, "find_spec", lambda name: None)
    with pytest.raises(ModuleNotFoundError, match="pip install rdata"):
        read_data(tmp_path / "data")


def test_an_r_workspace_with_several_frames(tmp_path):
    path = tmp_path / "a.RData"
    rdata.write_rda(path, {"monday": PEOPLE[:3], "tuesday": PEOPLE, "menu": PEOPLE[["salad"]]})
    with pytest.raises(ValueError, match=r"'monday', 'tuesday', 'menu'.*sheet="):
        tabulate(path, "salad", "ill")
    assert tabulate(path, "salad", "ill", sheet="Tuesday") == RIGHT


def test_an_impossible_date_in_stata_spoils_only_its_own_column(tmp_path):
    frame = PEOPLE.assign(onset=[99999999.0] + [20000.0] * 6, born=366.0)
    pyreadstat.write_dta(frame, tmp_path / "a.dta", variable_format={"onset": "%td", "born": "%td"})
    assert tabulate(tmp_path / "a.dta", "salad", "ill", encoding="latin-1") == RIGHT
    with pytest.warns(UserWarning, match="'onset' holds an impossible date"):
        assert str(read_data(tmp_path / "a.dta")["born"][0]).startswith("1961-01-01")


def test_merged_cells_in_opendocument(tmp_path):
    book, page = opendocument.OpenDocumentSpreadsheet(), table.Table(name="data")
    page.addElement(table.TableRow(numberrowsrepeated=2))
    for k, values in enumerate(MERGED):
        page.addElement(row := table.TableRow())
        row.addElement(table.TableCell(numbercolumnsrepeated=3))
        for j, x in enumerate(values):
            span = {"numberrowsspanned": 2} if k % 2 and not j else {}
            cell = table.TableCell(valuetype="string", **span) if x else table.CoveredTableCell()
            if x:
                cell.addElement(text.P(text=str(x)))
            row.addElement(cell)
    book.spreadsheet.addElement(page)
    book.save(tmp_path / "a.ods")
    assert tabulate(tmp_path / "a.ods", "salad", "ill", count="n") == RIGHT


def test_errors_and_stray_cells_in_opendocument(tmp_path):
    """LibreOffice marks an error with an attribute of its own."""

    def save(last=""):
        def cell(x):
            kind = 'office:string-value="" calcext:value-type="error"' if "#" in x else ""
            start = f'<table:table-cell office:value-type="string" {kind}>'
            return f"{start}<text:p>{x}</text:p></table:table-cell>"

        rows = [["x", "ill"], ["x", "1"], ["#N/A", "1"], ["", "0"]]
        xml = "".join(f"<table:table-row>{''.join(map(cell, x))}</table:table-row>" for x in rows)
        spaces = {
            x: f"urn:oasis:names:tc:opendocument:xmlns:{x}:1.0" for x in ("office", "table", "text")
        }
        spaces["calcext"] = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
        declared = " ".join(f'xmlns:{name}="{urn}"' for name, urn in spaces.items())
        with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
            archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            archive.writestr("META-INF/manifest.xml", "<manifest/>")
            archive.writestr(
                "content.xml",
                f"<office:document-content {declared}><office:body><office:spreadsheet>"
                f'<table:table table:name="a">{xml}{last.format(cell("stray"))}</table:table>'
                "</office:spreadsheet></office:body></office:document-content>",
            )
        return tmp_path / "a.ods"

    t = tabulate(save(), "x", "ill", exposed="x", unexposed="")
    assert (t, t.dropped) == (Table(1, 0, 0, 1), 1)
    gap = (
        '<table:table-row table:number-rows-repeated="999995"><table:table-cell/></table:table-row>'
    )
    empty = '<table:table-cell table:number-columns-repeated="98"/>'
    far = f"<table:table-row>{empty}{{}}</table:table-row>"
    with pytest.raises(ValueError, match="row 1,000,000 and column 99"):
        read_data(save(gap + far))


def test_merged_cells_in_a_binary_workbook(tmp_path):
    """The file is put together from the records that [MS-XLSB] defines."""

    def record(kind, body=b""):
        return (
            bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7])
            + bytes([len(body)])
            + body
        )

    def wide(word):
        return struct.pack("<I", len(word)) + word.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, 4, 0, 2)) + record(145)
    for k, values in enumerate(MERGED):
        sheet += record(0, struct.pack("<I", k) + bytes(13))
        sheet += b"".join(
            record(6, struct.pack("<II", j, 0) + wide(str(x))) for j, x in enumerate(values) if x
        )
    sheet += record(146) + b"".join(record(176, struct.pack("<4I", k, k + 1, 0, 0)) for k in (1, 3))
    with zipfile.ZipFile(tmp_path / "a.xlsb", "w") as archive:
        about = record(156, struct.pack("<II", 0, 1) + wide("rId1") + wide("data"))
        archive.writestr(
            "xl/workbook.bin", record(131) + record(143) + about + record(144) + record(132)
        )
        link = '<Relationship Id="rId1" Target="worksheets/sheet1.bin"/>'
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{link}</Relationships>")
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(130))
    assert tabulate(tmp_path / "a.xlsb", "salad", "ill", count="n") == RIGHT


@pytest.mark.parametrize("engine", ["openpyxl", "xlsxwriter"])
def test_formulas_that_were_never_calculated(tmp_path, engine):
    PEOPLE.assign(well=[f"=1-B{k + 2}" for k in range(7)]).to_excel(
        tmp_path / "a.xlsx", index=False, engine=engine
    )
    with pytest.raises(ValueError, match=r"'well'.*never calculated, the first in row 2"):
        tabulate(tmp_path / "a.xlsx", "salad", "well")
    assert tabulate(tmp_path / "a.xlsx", "salad", "ill") == RIGHT


def test_formulas_with_results_are_read(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        page = book.add_worksheet()
        page.write_row(0, 0, ["salad", "ill"])
        for k, (salad, ill) in enumerate(PEOPLE.to_numpy().tolist(), 1):
            page.write(k, 0, salad)
            page.write_formula(k, 1, f"={ill}", None, ill)
    assert tabulate(tmp_path / "a.xlsx", "salad", "ill") == RIGHT


def test_a_format_far_away_does_not_make_a_sheet_large(tmp_path):
    PEOPLE.to_excel(tmp_path / "a.xlsx", index=False)
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    book.active["XFD1048576"].number_format = "0.00"
    book.save(tmp_path / "a.xlsx")
    assert tabulate(tmp_path / "a.xlsx", "salad", "ill") == RIGHT


@pytest.mark.parametrize(
    "units",
    [",(1=yes),(1=yes),[years]", "nr,0/1,0/1,years", "-,y/n,y/n,kg", ",,,mmol/L", "-,-,-,-"],
)
def test_a_row_of_units_is_skipped(tmp_path, units):
    header, body = PEOPLE.assign(age=30).to_csv(index_label="id").split("\n", 1)
    (tmp_path / "a.csv").write_text(f"{header}\n{units}\n{body}")
    assert read_data(tmp_path / "a.csv")["age"].tolist() == [30] * 7


@pytest.mark.parametrize("first", ["P1,(refused),n/a", "P1,unknown,unknown", "P1,yes,(twice)"])
def test_a_person_is_not_taken_for_units(tmp_path, first):
    (tmp_path / "a.csv").write_text(f"id,salad,note\n{first}\nP2,no,a\nP3,no,b\n")
    assert len(read_data(tmp_path / "a.csv")) == 3


def test_a_stray_cell_in_an_old_workbook(tmp_path):
    book = xlwt.Workbook()
    page = book.add_sheet("guests")
    page.write(0, 0, "ill")
    page.write(65_535, 255, "x")
    book.save(tmp_path / "a.xls")
    with pytest.raises(ValueError, match=r"Sheet 'guests' .* row 65,536 and column 256"):
        read_data(tmp_path / "a.xls")
