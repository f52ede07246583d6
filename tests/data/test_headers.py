"""Headers of several rows, far down, or one name short."""

import pytest

from epitools import Table, read_data, tabulate
from tests.data.test_files import BODY, CLEAN, RIGHT

QUESTIONS = "Response ID,Did you eat salad?,Were you ill?\n"
IMPORTS = ",".join(f'"{{""ImportId"":""QID{k}""}}"' for k in range(3)) + "\n"
WORDS = "".join(
    f"R_{x[0]},{'Yes' if x[2] == '1' else 'No'},{'Yes' if x[4] == '1' else 'No'}\n"
    for x in BODY.split()
)


@pytest.mark.parametrize("body", [BODY, WORDS])
@pytest.mark.parametrize("more", [QUESTIONS, QUESTIONS + IMPORTS])
def test_a_surveys_questions_are_neither_people_nor_the_names(file, more, body):
    header = "ResponseId,Q1,Q2\n" + more
    path = file(header + body + header + body)
    assert (list(read_data(path)), len(read_data(path))) == (["ResponseId", "Q1", "Q2"], 14)
    for columns in (("Q1", "Q2"), ("Did you eat salad?", "Were you ill?")):
        t = tabulate(path, *columns)
        assert (t, t.dropped) == (Table(4, 2, 2, 6), 0)


def test_labels_below_the_names(file):
    t = tabulate(file("id,v1,v2\nPerson,Ate salad,Fell ill\n" + BODY), "v1", "v2")
    assert (t, t.dropped) == (RIGHT, 0)


def test_groups_above_the_names(file):
    frame = read_data(file("id,Answers,\n,salad,ill\n" + BODY))
    assert (list(frame), tabulate(frame, "salad", "ill")) == (["id", "salad", "ill"], RIGHT)


def test_names_that_come_again_take_their_groups(file):
    frame = read_data(file("id,Lunch,,Supper,\n,ham,cake,ham,cake\n1,1,0,0,1\n2,0,0,1,1\n"))
    assert list(frame) == ["id", "Lunch ham", "Lunch cake", "Supper ham", "Supper cake"]
    for name in ("ham", "Lunch"):
        with pytest.raises(ValueError, match="no column"):
            tabulate(
                file("id,Lunch,,Supper,,ill\n,ham,cake,ham,cake,\n1,1,0,0,1,1\n2,0,0,1,1,0\n"),
                name,
                "ill",
            )


def test_the_header_can_be_199_rows_down(file):
    titles = "".join(f"Remark {k}\n" for k in range(199))
    assert tabulate(file(titles + CLEAN), "salad", "ill") == RIGHT
    assert len(read_data(file(titles + CLEAN))) == 7
    with pytest.raises(ValueError, match=r"no column 'salad'|fields"):
        tabulate(file("One more\n" + titles + CLEAN), "salad", "ill")


@pytest.mark.parametrize("separator", [" ", "\t", ";"])
@pytest.mark.parametrize("prefix", ["", "guest"])
def test_unquoted_row_names(file, separator, prefix):
    text = "salad,ill\n" + "".join(f"{prefix}{row}\n" for row in BODY.split())
    assert tabulate(file(text.replace(",", separator)), "salad", "ill") == RIGHT


@pytest.mark.parametrize(
    "text",
    [
        "nr,x,t\n1,1,38,5\n2,0,37,2\n3,0,36,9",
        "guest,x,t\n1,1,38,5\n2,0,37,2\n3,0,36,9",
        "guest,town,y\n1,Oswego, NY,1\n2,Erie, PA,0\n3,Troy, NY,1",
        "patient;x;y\n1;1;0;1\n2;1;1;0\n3;0;1;1",
        "id;x;y\n1;1;0;a\n2;1;1;b\n3;0;1;c",
    ],
)
def test_a_field_too_many_is_not_always_a_row_name(file, text):
    with pytest.raises(ValueError, match=r"Line 2 .* 4 fields"):
        read_data(file(text))


def test_quoted_row_names_before_an_identifier_that_repeats(file):
    rows = "".join(f'"{k}"\t{k // 2}\t{x[2]}\t{x[4]}\n' for k, x in enumerate(BODY.split()))
    assert tabulate(file('"id"\t"salad"\t"ill"\n' + rows), "salad", "ill") == RIGHT


@pytest.mark.parametrize(
    "text",
    [
        "dose,cases,controls|Never,*,*|1-9,34,20|10-19,45,40",
        "id,lead,mercury|S1,<LOD,<LOD|S2,1.5,2|S3,4,3",
        "id,age,kg|P1,-,-|P2,30,60|P3,41,72",
        "name,age,onset|Ann,infant,lost|Bob,30,2020-01-02|Cy,41,2020-01-03",
        "sex,status|m,case|f,control|f,control",
        "sex,cause|M,F7|F,F4",
        "sex,dose|m,l|f,h|f,h",
        "sex|M|M|F|M|F",
        "id,age,ill,|P1,,,withdrew|P2,34,yes,|P3,45,no,",
        "id,age,ill,|P1,,pending,withdrew|P2,34,yes,|P3,45,no,",
    ],
)
def test_a_first_row_without_numbers_is_still_a_person(file, text):
    assert len(read_data(file(text.replace("|", "\n")))) == text.count("|")


def test_tick_boxes_that_repeat_their_headings(file):
    rows = (
        "ID,Were you ill?,Which foods?,|,Response,Salad,Ham|1,Yes,Salad,|2,No,,Ham|3,No,Salad,Ham"
    )
    t = tabulate(file(rows.replace("|", "\n")), "Salad", "Were you ill?", unexposed="")
    assert (t, t.dropped) == (Table(1, 1, 0, 1), 0)


def test_rs_row_numbers_between_commas(file):
    with pytest.raises(ValueError, match="R's row names, give those a heading"):
        read_data(file("salad,ill\n" + BODY))
    assert tabulate(file("row,salad,ill\n" + BODY), "salad", "ill") == RIGHT


def test_metres_are_a_unit_above_numbers(file):
    assert read_data(file("id,height\n,m\n1,1.7\n2,1.6\n"))["height"].tolist() == [1.7, 1.6]
