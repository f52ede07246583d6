"""Totals are not counted twice, and frequencies are not counted once."""

import pandas as pd
import pytest

import epitools as epi
from epitools import Rates, Table
from tests.data.test_frames import ENGINES

RIGHT = Rates(14, 200.8, 8, 300.8)


def by_age(word, cases=(14, 8), years=(201, 301)):
    return {
        "age": ["young", "young", "old", "old", word, word],
        "x": [1, 0] * 3,
        "deaths": [4, 2, 10, 6, *cases],
        "t": [100.4, 200.4, 100.4, 100.4, *years],
    }


def rates(data, **options):
    return epi.tabulate_rates(data, "x", "deaths", "t", **options)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("word", ["Total", "All ages", " TOTAL:", "Total*", "all_ages"])
def test_rows_that_are_named_totals_and_add_up_are_left_out(engine, word):
    data = ENGINES[engine](by_age(word))
    assert rates(data).cells == pytest.approx(RIGHT.cells)
    s = rates(data, by="age")
    assert (s.labels, s.dropped.reasons) == (("old", "young"), {("age", "age marks a total"): 2})


@pytest.mark.parametrize(
    ("word", "cases"),
    [("All", (14, 8)), ("0+", (14, 8)), ("", (14, 8)), ("All adults", (15, 9)), ("Total", (19, 8))],
)
def test_doubtful_totals_are_asked_about(word, cases):
    data = pd.DataFrame(by_age(word, cases))
    with pytest.raises(ValueError, match=r"counted more than once.*missing=\{'age'"):
        rates(data)
    assert rates(data, missing={"age": [word]}).exposed_cases == 14
    assert rates(data, missing={"age": []}).exposed_cases == 14 + cases[0]


def test_totals_without_a_name_are_asked_about():
    with pytest.raises(ValueError, match="left blank in column 'age' add up"):
        rates(pd.DataFrame(by_age(None)))


@pytest.mark.parametrize("word", ["Both", "ALL", "total"])
def test_a_level_that_only_sounds_like_a_total(word):
    assert rates(pd.DataFrame(by_age(word, (3, 1), (90, 80)))).exposed_cases == 17


def test_totals_over_two_columns():
    cells = pd.DataFrame(
        [(a, s, x, y) for a in "ab" for s in "fm" for x in (1, 0) for y in (1, 0)],
        columns=["age", "sex", "x", "y"],
    ).assign(n=range(1, 17))
    data = cells
    for column, word in (("age", "All ages"), ("sex", "Both sexes")):
        summed = data.assign(**{column: word}).groupby([*cells][:4], as_index=False).sum()
        data = pd.concat([data, summed])
    assert epi.tabulate(data, "x", "y", count="n") == Table(28, 32, 36, 40)


def test_a_total_is_not_the_other_side():
    data = pd.DataFrame({"x": ["Smokers", "Total"], "deaths": [30, 50], "t": [100, 400]})
    for other in (None, ...):
        with pytest.raises(ValueError, match=r"looks like a total.*unexposed="):
            rates(data, exposed="Smokers", unexposed=other)


def test_subtotals_in_a_column_of_notes_with_a_suppressed_count(file):
    rows = [
        "Notes|Shore|Year|Deaths|Population",
        "|East|2031|12|4000",
        "|East|2032|Suppressed|4100",
        "Total|East||19|8100",
        "|West|2031|25|5000",
        "|West|2032|21|5200",
        "Total|West||46|10200",
        "Total|||65|18300",
        '"---"',
        *(f'"{k}. A caveat, of which there are many."' for k in range(30)),
    ]
    path = file("\n".join(rows).replace("|", "\t"))
    columns = path, "Shore", "Deaths", "Population"
    with pytest.raises(ValueError, match=r"missing=\{'Deaths': \['Suppressed'\]\}"):
        epi.tabulate_rates(*columns, exposed="West")
    r = epi.tabulate_rates(*columns, exposed="West", missing=["Suppressed"])
    assert (r, r.dropped) == (Rates(46, 10200, 12, 4000), 4)


@pytest.mark.parametrize("more", [{}, {"fate": ["dead", "alive"] * 2}])
@pytest.mark.parametrize("name", ["Freq", "n", "patients", "N_people", "frequency"])
def test_rates_from_frequencies(name, more):
    data = pd.DataFrame(
        {"x": [1, 1, 0, 0], "deaths": [1, 0, 1, 0], "t": [2, 5, 3, 6], name: [30, 70, 10, 90]}
        | more
    )
    with pytest.raises(ValueError, match=f"count='{name}'"):
        rates(data)
    assert rates(data, count=name) == rates(data.loc[data.index.repeat(data[name])], count=False)


def test_sets_say_that_they_take_no_frequencies():
    data = pd.DataFrame({"set": [1, 1, 1], "x": [1, 1, 0], "y": [1, 0, 0], "Freq": [1, 3, 4]})
    with pytest.warns(UserWarning, match="'Freq' looks like a frequency"):
        epi.tabulate_sets(data, "x", "y")


@pytest.mark.parametrize(
    "text",
    [
        ",Cases,N\nExposed,43,54\nUnexposed,3,21",
        ",At risk,Ill\nNo,21,3\nYes,54,43",
        ",Cases,Controls,N\nExposed,43,11,54\nUnexposed,3,18,21",
        ",Cases,Total (N)\nExposed,43,54\nUnexposed,3,21",
        "x,Ill,Total,AR%\nYes,43,54,79.6\nNo,3,21,14.3",
        "x,Yes,No\nIll,43,3\nWell,11,18",
        ",,Ill,\n,,Yes,No\nSalad,Yes,43,11\n,No,3,18",
        "Count of id,Column Labels,,\nRow Labels,No,Yes,Grand Total\nNo,18,3,21\nYes,11,43,54",
        '"no" "yes"\n"no" 18 3\n"yes" 11 43',
        ",x,y,Freq\n1,no,no,18\n2,yes,no,11\n3,no,yes,3\n4,yes,yes,43",
        "x,y,Freq\n0,0,18\n1,0,11\nSum,0,29\n0,1,3\n1,1,43\nSum,1,46\n0,Sum,21\n1,Sum,54\nSum,Sum,75",
        ",n,N\nExposed,43,54\nUnexposed,3,21",
        ",Cases,Attendees\nExposed,43,54\nUnexposed,3,21",
        "Salad,Ill,,Total\n,Yes,No,\nYes,43,11,54\nNo,3,18,21\nTotal,46,29,75",
        "Salad,Ill,\n,1,0\nYes,43,11\nNo,3,18",
        ",,Ill,,Total\n,,No,Yes,\nSalad,No,18,3,21\n,Yes,11,43,54\nTotal,,29,46,75",
        "Salad,Cases,,Controls,\n,n,%,n,%\nYes,43,93.5,11,37.9\nNo,3,6.5,18,62.1",
        ",Y,N\nY,43,11\nN,3,18",
        ",Y,N,Total\nY,43,11,54\nN,3,18,21\nTotal,46,29,75",
        ",Cases,Controls\nExposed,43,11\nN,46,29",
    ],
)
def test_finished_tables_as_people_lay_them_out(file, text):
    assert epi.as_table(file(text)) == Table(43, 11, 3, 18)


def test_an_n_that_could_be_either(file):
    for text in (",Yes,N\nExposed,3,11\nUnexposed,3,18", ",Cases,N\nExposed,43,11\nUnexposed,3,18"):
        with pytest.raises(ValueError, match="non_case="):
            epi.as_table(file(text))
    assert epi.as_table(file(text), non_case="N") == Table(43, 11, 3, 18)


@pytest.mark.parametrize(
    "form",
    [
        '{},"1,200","3,400"\n{},300,"5,000"',
        "{},1.200,3.400\n{},300,5.000",
        "{},1 200,3 400\n{},300,5 000",
    ],
)
def test_thousands_in_a_finished_table(file, form):
    text = ",ill,well\n" + form.format("exposed", "unexposed")
    assert epi.as_table(file(text)) == Table(1200, 3400, 300, 5000)


def test_the_labels_named_turn_a_table(file):
    path = file(",Ate,Did not\nDied,43,3\nLived,11,18")
    assert epi.as_table(path, exposed="Ate", case="Died") == Table(43, 11, 3, 18)


def test_a_pivot_tables_counts_and_unrepeated_labels(file):
    text = "x,y,Count of id\nNo,No,18\nNo,Yes,3\nYes,No,11\nYes,Yes,43"
    with pytest.raises(ValueError, match="count='Count of id'"):
        epi.tabulate(file(text), "x", "y")
    with pytest.raises(ValueError, match="Repeat the labels"):
        epi.tabulate(file("x,y,n\nNo,No,18\n,Yes,3\nYes,No,11\n,Yes,43"), "x", "y", count="n")


def test_an_n_beside_another_initial_is_a_side(file):
    right = Table(10, 40, 12, 60)
    assert epi.as_table(file(",P,N\nE,10,40\nN,12,60"), exposed="E", case="P") == right
    path = file(",Pos,N\nExposed,10,40\nUnexposed,12,60")
    with pytest.raises(ValueError, match="not plain that 'N' is the total"):
        epi.as_table(path, case="Pos")
    assert epi.as_table(path, non_case="N") == right


def test_person_time_is_not_the_non_cases(file):
    with pytest.raises(ValueError, match="tabulate_rates with time='Person-years'"):
        epi.as_table(file(",Cases,Person-years\nExposed,43,540\nUnexposed,3,210"), case="Cases")


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("code", "listed"), [(99, "99"), (None, "")])
def test_totals_in_a_column_of_numbers_are_asked_about(engine, code, listed):
    data = ENGINES[engine](by_age("") | {"age": [40, 40, 60, 60, code, code]})
    with pytest.raises(ValueError, match=rf"missing=\{{'age': \['{listed}'\]"):
        rates(data)
    assert rates(data, missing={"age": [listed]}).cells == pytest.approx(RIGHT.cells)


def test_a_totals_words_speak_for_its_code():
    coded = pd.DataFrame({"group": [1, 1, 2, 2, 0, 0]} | by_age("All ages"))
    labelled = pd.DataFrame(by_age("[0] All ages"))
    for data in (coded, labelled):
        assert rates(data).cells == pytest.approx(RIGHT.cells)


def test_a_total_whose_cases_are_a_little_off_is_asked_about():
    data = pd.DataFrame(by_age("0+") | {"deaths": [20, 12, 25, 16, 47, 28]})
    with pytest.raises(ValueError, match="counted more than once"):
        rates(data)


def test_rs_own_frequencies_are_noticed_where_rows_repeat():
    data = pd.DataFrame({"x": [1, 1, 0] * 2, "deaths": [0, 1, 0] * 2, "t": 5, "Freq": range(3, 9)})
    with pytest.raises(ValueError, match="count='Freq'"):
        rates(data)
    with pytest.raises(ValueError, match="count='Freq'"):
        epi.tabulate(data, "x", "deaths")


@pytest.mark.parametrize("name", ["n", "Freq"])
def test_a_groups_number_of_people_is_no_frequency(name):
    data = {"age": [*"aabb"], "x": [1, 0] * 2, "deaths": [0, 1, 1, 0], "t": [50, 60, 70, 80]}
    assert rates(pd.DataFrame(data | {name: [9, 12, 15, 11]})) == Rates(1, 120, 1, 140)


@pytest.mark.parametrize(
    "more",
    [
        {"N": [0, 1, 2, 3, 1] * 4},
        {"id": range(20), "count": [5, 9, 2, 7] * 5},
        {"size": [8, 30] * 10},
    ],
)
def test_what_is_recorded_of_people_is_no_frequency(more):
    data = pd.DataFrame({"x": [1, 0] * 10, "deaths": [1, 1, 0, 0] * 5, "t": range(1, 21)} | more)
    assert rates(data) == Rates(5, 100, 5, 110)
    assert list(epi.tabulate_levels(data, "t", "deaths", cut=[11]).cases) == [6, 4]


def test_patients_can_be_a_side(file):
    path = file(",Patients,Controls\nExposed,50,10\nUnexposed,60,45")
    assert epi.as_table(path, non_case="Controls") == Table(50, 10, 60, 45)


def test_a_side_heading_in_each_row(file):
    path = file(",,Ill,Well\nSalad,Yes,43,11\nSalad,No,3,18")
    assert epi.as_table(path) == Table(43, 11, 3, 18)


def test_frequencies_by_single_years_of_age():
    ages = [*range(20, 40), *range(20, 30)]
    data = pd.DataFrame({"age": ages, "y": [0] * 20 + [1] * 10, "total": [1, 3, 5] * 10})
    with pytest.raises(ValueError, match="count='total'"):
        epi.tabulate_levels(data, "age", "y", cut=[25])


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("label", ["a", 7, True])
@pytest.mark.parametrize("groups", [5, 1500])
def test_blank_totals_in_short_and_long_data(engine, label, groups):
    data = {
        "area": [label] * 2 * groups + [None] * 2,
        "x": [1, 0] * (groups + 1),
        "deaths": [12, 3] * groups + [12 * groups, 3 * groups],
        "t": [50, 70] * groups + [50 * groups, 70 * groups],
    }
    with pytest.raises(ValueError, match="left blank in column 'area'"):
        rates(ENGINES[engine](data), counted=True)
    r = rates(ENGINES[engine](data), counted=True, missing={"area": [""]})
    assert r == Rates(12 * groups, 50 * groups, 3 * groups, 70 * groups)


@pytest.mark.parametrize("value", [1.5, "a"])
def test_gaps_in_unused_columns_make_no_combinations(monkeypatch, value):
    monkeypatch.setattr("epitools.data._frame.MAX_GROUPS", 100)
    gaps = {f"v{k}": [value if row >> k & 1 else None for row in range(4096)] for k in range(10)}
    data = pd.DataFrame({"x": [1, 1, 0, 0] * 1024, "y": [1, 0] * 2048, "n": 2} | gaps)
    assert epi.tabulate(data, "x", "y", count="n") == Table(2048, 2048, 2048, 2048)
