import codecs
import csv
import io
import subprocess
import sys
import unicodedata

import pandas as pd
import pytest

from epitools import Strata, Table, attack_rates, read_data, tabulate, tabulate_pairs
from epitools.data._files import packed

pytestmark = pytest.mark.filterwarnings("error::UnicodeWarning")

HEAD = "id,salad,ill\n"
BODY = "1,1,1\n2,1,1\n3,1,0\n4,0,1\n5,0,0\n6,0,0\n7,0,0\n"
CLEAN = HEAD + BODY
RIGHT = Table(2, 1, 1, 3)


def with_column(name, value):
    return f"id,salad,ill,{name}\n" + BODY.replace("\n", f",{value}\n")


def rewritten(text, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(csv.reader(io.StringIO(text)))
    return out.getvalue()


UNTIDY = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "big-endian mark": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    **{f"ends {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n")},
    "mixed line ends": HEAD.replace("\n", "\r") + BODY.replace("\n", "\r\n", 3),
    "no last line end": CLEAN.strip(),
    "end-of-file byte": CLEAN + "\x1a",
    **{f"split by {x!r}": CLEAN.replace(",", x) for x in (";", "\t", "|", ", ", " ; ", "   ")},
    "declared separator": "sep=:\n" + CLEAN.replace(",", ":"),
    "all quoted": rewritten(CLEAN, quoting=csv.QUOTE_ALL),
    "code fence": f"```csv\n{CLEAN}```\n",
    "title": "Outbreak\n\n" + CLEAN,
    "padded title": "Outbreak,,\n,,\n" + CLEAN,
    "title as wide as the table": "Outbreak, Oswego, New York\n" + CLEAN,
    "title wider than the table": "Outbreak, Oswego, New York, April, final\n" + CLEAN,
    "title with inches": 'The 5" pies\n' + CLEAN,
    "export details": "Outbreak\nExported,2024,12\nApproved,yes\n\n" + CLEAN,
    "group names": "Person,Answers,\n" + CLEAN,
    "header case and spaces": " ID , Salad\u00a0,ILL \n" + BODY,
    "header over two lines": '"id\nnumber",salad,ill\n' + BODY,
    "unnamed index": ",salad,ill\n" + BODY,
    "R's row numbers": '"salad" "ill"\n'
    + "".join(f'"{x[0]}" {x[2]} {x[4]}\n' for x in BODY.split()),
    "empty rows": CLEAN.replace("3,1,0\n", '\n,,\n \n3,1,0\n"","",""\n\u00a0,,\n') + ",,\n\n",
    "separator after each row": HEAD + BODY.replace("\n", ",\n"),
    "separator after one row": CLEAN.replace("3,1,0", "3,1,0,"),
    "separator after the header": "id,salad,ill,\n" + BODY,
    "joined files": "\ufeff" + CLEAN.replace("5,0,0", "\ufeffID,salad,ill\n5,0,0"),
    "total": CLEAN + "Total,3,3\n",
    "total and footnotes": CLEAN + "Total:,3,3\n,,\nSource: the canteen, 1940\n* by phone,,\n",
    "comments": "# a, b\n" + CLEAN + "# end, of file\n",
    "quoted separators": with_column("name", '"Doe, ""J"""'),
    "quoted line ends": with_column("note", '"one\n\ntwo, three"'),
    "one quoted line end": with_column("note", "x").replace("5,0,0,x", '5,0,0,"a\nb"'),
    "inches": with_column("pie", '5" wide'),
    "semicolons in values": with_column("signs (a;b)", "a;b"),
    "decimal commas": with_column("t", "38.0")
    .replace(",", ";")
    .replace(".", ",")
    .replace(";1;", ";1,0;"),
    **{
        f"{page} in another column": with_column("note", text).encode(page)
        for page, text in (("cp1250", "ťuk"), ("cp1251", "Салат"), ("cp932", "、。表"))
    },
    "stray byte in another column": with_column("note", "é")
    .encode()
    .replace("é".encode(), b"\xe9", 1),
}


@pytest.mark.parametrize("name", UNTIDY)
def test_an_untidy_file_gives_the_clean_table(file, name):
    t = tabulate(file(UNTIDY[name]), "salad", "ill")
    assert (t, t.dropped, t.rows) == (RIGHT, 0, ("1", "0"))


@pytest.mark.parametrize("name", [x for x in UNTIDY if "another column" not in x])
def test_the_reader_finds_the_table_unaided(file, name):
    frame = read_data(file(UNTIDY[name]))
    assert (len(frame), tabulate(frame, "salad", "ill")) == (7, RIGHT)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (",,\n \n", "is empty"),
        (HEAD, "no rows below its header"),
        (HEAD + "Source: nobody\n", "no rows below its header"),
        (CLEAN + "8,1\n", r"Line 9 .* 2 fields.*a lost cell"),
        ("Title\n\n" + CLEAN + "\nDoe, J,1,0\n", r"Line 12 .* 4 fields.*unquoted separator"),
        (with_column("note", "") + "Doe, 1,1,0,\n", r"Line 9 .* 5 fields"),
        (CLEAN + 'a "b,c",1,0\n', r"Line 9 .* 4 fields"),
        (CLEAN + "8;1;1\n", r"Line 9 .* 1 field,"),
        (CLEAN + '"8\n9",1,1\n10,1\n', r"Line 11 .* 2 fields"),
        (CLEAN.replace("3,1,0", '"3,1,0'), r"Line 4 .*quotation mark"),
        (CLEAN.replace("3,1,0", '"3,1,0').replace("5,0", '5",0'), r"Line 4 .*quotation mark"),
        ('"Title\n' + CLEAN, r"Line 1 .*quotation mark"),
        (CLEAN + "Total,4,3\n", r"4 \(1 row\)"),
        ("salad,ill,ill\n" + BODY, "More than one column is named 'ill'"),
        (BODY, "no column 'salad'"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01", "is not a text, Excel"),
        (CLEAN.encode("utf-16")[:-1], "is not utf-16"),
        (CLEAN.encode() + "8,é,1\n".encode() + b"9,\xe9,1\n", "encoding="),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(file, content, message):
    with pytest.raises(ValueError, match=message):
        tabulate(file(content), "salad", "ill")


def test_a_fault_far_down_a_file_is_found(file):
    with pytest.raises(ValueError, match=r"Line 700,002 .* 4 fields"):
        tabulate(file(HEAD + BODY * 100_000 + "8,1,1,1\n" + BODY), "salad", "ill")


def test_a_wrong_name_is_reported_from_the_top_of_a_file(file):
    with pytest.raises(ValueError, match="Did you mean 'salad'"):
        tabulate(file(HEAD + BODY * 100 + "8,1,1,1\n"), "salat", "ill")


def test_a_column_without_a_name_is_read_in_full(file):
    assert tabulate(file("id,,ill\n" + BODY * 100), "column 2", "ill").total == 700


def test_a_long_file_is_counted_in_full(file):
    t = tabulate(file(HEAD + (BODY * 50_000 + ",,\n8,,1\n") * 3), "salad", "ill")
    assert (t, t.dropped) == (Table(300_000, 150_000, 150_000, 450_000), 3)


@pytest.mark.parametrize("title", ["", "A study\n"])
def test_a_person_who_reads_like_the_header_is_kept(file, title):
    rows = "case,exposed\n" * 3 + "control,exposed\ncase,unexposed\ncontrol,unexposed\n"
    assert tabulate(file(title + rows), "exposed", "case") == Table(2, 1, 1, 1)


def test_the_names_asked_for_settle_a_doubtful_header(file):
    path = file(",salad,ill\nAnn,Ate,Sick\nBob,Not,Well\n")
    assert tabulate(path, "salad", "ill", exposed="ate", case="sick") == Table(1, 0, 0, 1)
    assert tabulate(file("Title\nid,2019,2020\n" + BODY), "2019", "2020") == RIGHT


def test_a_row_of_data_is_not_taken_for_the_header_asked_for(file):
    path = file("status,group\ncase,exposed\ncase,unexposed\ncontrol,exposed\n")
    with pytest.raises(ValueError, match="The columns are 'status', 'group'"):
        tabulate(path, "exposed", "case")


def test_a_row_with_only_an_identifier_is_counted_as_left_out(file):
    t = tabulate(file(CLEAN + "8,,\nAnn Lee\n"), "salad", "ill")
    assert (t, t.dropped) == (RIGHT, 2)


@pytest.mark.parametrize(
    ("page", "food", "yes", "no"),
    [
        ("cp1252", "Käse", "sí", "no"),
        ("cp1250", "Sałatka", "tak", "nie"),
        ("cp1251", "Салат", "да", "нет"),
        ("cp1251", "food", "да", "нет"),
        ("cp932", "寿司", "はい", "いいえ"),
        ("mac_roman", "Käse", "ja", "nein"),
    ],
)
def test_the_words_asked_for_tell_the_code_page(file, page, food, yes, no):
    path = file(f"{food};ill\n{yes};1\n{no};0\n{no};1\n", page)
    for t in (
        tabulate(path, food, "ill", exposed=yes),
        attack_rates(path, [food], "ill", exposed=yes).tables[food],
    ):
        assert (t, t.exposure, t.rows) == (Table(1, 0, 1, 1), food, (yes, no))


def test_a_doubtful_code_page_warns_until_it_is_stated(file):
    path = file(with_column("town", "Москва"), "cp1251")
    with pytest.warns(UnicodeWarning, match="encoding="):
        read_data(path)
    assert read_data(path, encoding="cp1251")["town"][0] == "Москва"


def test_accents_stored_apart_are_the_same_letters(file):
    path = file(unicodedata.normalize("NFD", with_column("Région", "Genève")))
    assert tabulate(path, "salad", "ill", by="Région")["Genève"] == RIGHT


@pytest.mark.parametrize(
    ("separator", "written", "read"),
    [
        (";", ["38,5", "1.234,5"], [38.5, 1234.5]),
        (";", ["1\u00a0234,5", "2"], [1234.5, 2]),
        (",", ['"1,200"', "912"], [1200, 912]),
        (",", ["1.125", "2.500"], [1.125, 2.5]),
        (",", ["1e3", "-2"], [1000, -2]),
        (",", ["300", "2"], [300, 2]),
        (";", ["1.200", "912"], ["1.200", "912"]),
        (",", ["007", "12"], ["007", "12"]),
        (",", ["12345678901234567", "1"], ["12345678901234567", "1"]),
        (",", ["None", "null"], ["None", "null"]),
    ],
)
def test_numbers_are_read_only_where_they_are_sure(file, separator, written, read):
    text = "".join(f"{x}{separator}{y}\n" for x, y in zip("kab", ["x", *written], strict=True))
    assert read_data(file(text))["x"].tolist() == read


def test_counts_with_a_doubtful_mark_are_refused(file):
    with pytest.raises(ValueError, match=r"'1\.200' could separate thousands or decimals"):
        tabulate(file("salad;ill;n\n1;1;1.200\n1;0;912\n"), "salad", "ill", count="n")


def test_codes_and_identifiers_keep_their_value_and_spelling(file):
    path = file("x,y,n,site\n1,1,100,01\n1,1,100,01\n0,0,127,02\n")
    s = tabulate(path, "x", "y", by="site", count="n")
    assert (s, s.labels) == (Strata([Table(200, 0, 0, 0), Table(0, 0, 0, 127)]), ("01", "02"))
    rows = "".join(f"{10**17 + k},{y},{y}\n" for k in range(3) for y in (0, 1))
    assert tabulate_pairs(file("pair,x,y\n" + rows), "x", "y").first_only == 3


def test_the_size_limit_is_checked_before_reading(tmp_path):
    path = tmp_path / "large.csv"
    with path.open("wb") as out:
        out.truncate(packed.MAX_BYTES + 10**6)
    with pytest.raises(ValueError, match=r"over the limit of 500 MB.*Polars, DuckDB or Dask"):
        read_data(path)


def test_arguments_that_do_not_fit_the_file(file, tmp_path):
    for path, options, message in [
        (tmp_path / "absent.csv", {}, "There is no file"),
        (tmp_path, {}, "is not a file"),
        (f"file://{file(CLEAN)}", {}, "Only files on this computer"),
        (3, {}, "path must be"),
        (file(CLEAN), {"sheet": 0}, "not a workbook"),
        (file(CLEAN), {"encoding": "klingon"}, "is not known"),
    ]:
        with pytest.raises(ValueError, match=message):
            read_data(path, **options)
    with pytest.raises(ValueError, match="apply to a file"):
        tabulate(pd.DataFrame({"x": [1], "y": [1]}), "x", "y", sheet=0)


def test_importing_the_package_loads_no_reader():
    heavy = {"pandas", "narwhals", "pyreadstat", "python_calamine"}
    code = f"import sys, epitools; print(*set(sys.modules) & {heavy})"
    assert subprocess.check_output([sys.executable, "-c", code]).split() == []
