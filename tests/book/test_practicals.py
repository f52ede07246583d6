"""The practicals: each notebook runs from its raw file, and recovers what was planted there."""

import csv
import json
import re
import shutil
from collections import Counter
from datetime import date, timedelta

import docx
import nbformat
import numpy as np
import pandas as pd
import pytest
from filelock import FileLock
from nbformat.v4 import new_code_cell
from statsmodels.discrete.conditional_models import ConditionalLogit
from statsmodels.stats.contingency_tables import StratifiedTable, Table2x2

from epitools.book import content, inserted, practicals
from epitools.book.practicals import PRACTICALS, _cohort, _matched, _outbreak
from epitools.book.practicals._rows import as_csv
from epitools.cli import main
from tests.book.small import HEAD, Book, run

TOPICS = [practical.topic for practical in PRACTICALS]
PLACE = "*Double-click here, and write your answer.*"
FOUND = {
    "outbreak": "{str(name): x.cells for name, x in by_cheesecake.items()}",
    "matched": "[study['id'].tolist(), matched.value, adjusted.value, adjusted.lower,"
    " adjusted.upper]",
    "cohort": "[[x.cells for x in by_age], adjusted.lower, adjusted.upper, crude.upper]",
}
"""What is fetched from each notebook once it has run."""


@pytest.fixture(scope="session")
def course(common):
    """Both sets, from a book of empty chapters that have the real ones' names."""
    directory = common / "practicals"
    with FileLock(common / "practicals.lock"), pytest.MonkeyPatch.context() as patch:
        if not directory.exists():
            book = Book(common / "practicals-book")
            for chapter in content.Book(content.ROOT).chapters:
                book.write("# Empty\n", chapter.name)
            patch.setattr(content, "ROOT", book.folder)
            assert main(["notebooks", str(directory)]) == 0
            assert main(["notebooks", str(directory), "--solutions"]) == 0
    return directory


def read(course, topic, suffix=""):
    notebook = nbformat.read(course / f"practical-{topic}{suffix}.ipynb", 4)
    nbformat.validate(notebook)
    return notebook


def prose(notebook):
    return "\n".join(x.source for x in notebook.cells if x.cell_type == "markdown")


def worked(course, topic, folder):
    """Run a student's notebook, edit its reports, and run it again. Return what it found."""
    shutil.copy(course / f"practical-{topic}.csv", folder)
    notebook = read(course, topic)
    first = [new_code_cell(x.source) for x in notebook.cells if x.cell_type == "code"]
    edit = """import docx
for file in Path().glob("*.docx"):
    document = docx.Document(str(file))
    document.add_paragraph("My own words.")
    document.save(str(file))
%reset -f"""
    fetch = f"import json; Path('found.json').write_text(json.dumps({FOUND[topic]}, default=float))"
    notebook.cells = [*first, new_code_cell(edit), *notebook.cells, new_code_cell(fetch)]
    outputs = run(notebook, folder)

    said = "".join(x.get("text", "") for x in outputs if x.get("name") == "stdout")
    reports = sorted(folder.glob("*.docx"))
    assert folder / f"{topic}-report.docx" in reports
    for report in reports:
        assert said.count(f"Saved {report.name}") == 1
        assert said.count(f"Not saved: '{report.name}' already exists") == 1
        document = docx.Document(str(report))
        assert document.paragraphs[-1].text == "My own words."
        assert document.tables
        assert document.inline_shapes
    warned = "".join(x.text for x in outputs if x.get("name") == "stderr")
    assert set(re.findall(r"\w+Warning", warned)) == (
        {"UserWarning"} if topic == "cohort" else set()
    )
    return json.loads((folder / "found.json").read_text()), said


def test_cleaning_the_outbreak_recovers_the_planted_tables(course, tmp_path):
    found, said = worked(course, "outbreak", tmp_path)
    planted = _outbreak.PLANTED
    assert found == {x: [*planted["yes", x], *planted["no", x]] for x in ("yes", "no")}
    assert "A table needs two levels" in said

    strata = [[planted[sauce, "yes"], planted[sauce, "no"]] for sauce in ("yes", "no")]
    cleared = StratifiedTable([np.array(x) for x in strata]).riskratio_pooled
    crude = Table2x2(np.sum(strata, axis=0)).riskratio
    saved = docx.Document(str(tmp_path / "outbreak-other-foods.docx"))
    rows = [" ".join(x.text for x in row.cells) for table in saved.tables for row in table.rows]
    assert any(re.match(rf"Cheesecake\b.* {crude:.2f}\b.* {cleared:.2f}\b", row) for row in rows)


def test_the_outbreak_file_holds_the_planted_tables_without_the_library(course):
    _, *lines = (course / "practical-outbreak.csv").read_text("utf-8").splitlines()
    counts = Counter()
    for guest in {row["id"]: row for row in csv.DictReader(lines)}.values():
        if not guest["onset"].startswith("-"):
            sauce, cheesecake = (guest[x].strip()[0].lower() for x in ("sauce", "cheesecake"))
            counts[sauce, cheesecake, 6 <= int(guest["onset"] or 0) <= 72] += 1
    for (sauce, cheesecake), expected in _outbreak.PLANTED.items():
        assert tuple(counts[sauce[0], cheesecake[0], ill] for ill in (True, False)) == expected


def conditional(people, groups):
    """statsmodels' odds ratio, from the groups that have both a case and a control."""
    case = (people["status"] == "case").astype(int)
    group = people.groupby(groups).ngroup()
    mixed = case.groupby(group).transform("nunique") == 2
    pills = (people[["pills"]] == 1).astype(float)
    model = ConditionalLogit(case[mixed], pills[mixed], groups=group[mixed])
    return np.exp(model.fit(method="newton", disp=False).params["pills"])


def test_cleaning_the_matched_sets_recovers_the_people_and_their_odds_ratio(course, tmp_path):
    (kept, matched, adjusted, lower, upper), said = worked(course, "matched", tmp_path)
    truth, typed = pd.DataFrame(_matched.people()), pd.DataFrame(_matched.rows())
    assert set(truth.groupby("set").size()) == {2, 3, 4, 5}
    truth = truth[~truth["id"].isin(typed["id"][typed["xray"] == 2])]
    assert kept == truth["id"].tolist()
    known = truth[~truth["id"].isin(typed["id"][typed["pills"] == 9])]
    assert known["set"].nunique() - sum(known["status"] == "case") == 2  # As the page says.
    assert matched == pytest.approx(conditional(known, ["set"]), rel=1e-4)
    assert adjusted == pytest.approx(conditional(known, ["set", "dementia"]), rel=1e-4)
    assert 1 < lower < _matched.ODDS_RATIO < upper
    assert adjusted < matched
    assert "A table needs two levels" in said


def test_cleaning_the_cohort_recovers_its_deaths_and_person_years(course, tmp_path):
    (found, lower, upper, crude_upper), said = worked(course, "cohort", tmp_path)
    unknown = {x["id"] for x in _cohort.rows() if x["born"] == "01/01/1900"}
    expected = np.zeros((4, 2, 2))  # band, dust first, deaths and years
    for worker in (x for x in _cohort.people() if x["id"] not in unknown):
        assert date(2000, 1, 1) <= worker["entry"] < worker["exit"] <= _cohort.CLOSE
        start, end = ((worker[x] - worker["born"]) / timedelta(365.25) for x in ("entry", "exit"))
        for band, (low, high) in enumerate([(0, 55), (55, 65), (65, 75), (75, 200)]):
            died = worker["status"] == "died" and low < end <= high
            years = max(0, min(end, high) - max(start, low))
            expected[band, int(worker["dust"] == "no")] += died, years
    np.testing.assert_allclose(found, expected.reshape(4, 4))
    assert crude_upper < lower < _cohort.RATE_RATIO < upper
    assert "is before entry" in said


@pytest.mark.parametrize("topic", TOPICS)
def test_only_the_lecturer_gets_the_answers(course, topic):
    student, lecturer = prose(read(course, topic)), prose(read(course, topic, "-solutions"))
    assert student.count(PLACE) == student.count("### Exercise") == lecturer.count("**Solution.**")
    assert student.count(PLACE) >= 4
    assert "**Conclusion.**" not in student
    assert re.search(r"\*\*Conclusion\.\*\*.*\d\.\d\d \(95% CI", lecturer)
    for text in (student, lecturer):
        assert re.findall(r"\{[\w:-]+\}`|```\{|:::|\{\{|in the book", text) == []
        assert inserted.UNKNOWN not in text
        assert all((course / x).exists() for x in re.findall(r"\]\(([^)]+)\)", text))


@pytest.mark.parametrize("topic", TOPICS)
def test_the_data_are_marked_as_invented_and_every_column_is_explained(course, topic):
    title, header, *_ = (course / f"practical-{topic}.csv").read_text("utf-8").splitlines()
    codebook = (course / f"practical-{topic}-codebook.md").read_text("utf-8")
    assert title.startswith("Invented")
    assert "invented" in codebook
    assert all(f"`{column}`" in codebook for column in header.split(","))
    assert codebook.strip() in prose(read(course, topic))


def test_the_start_page_lists_them_and_no_report_is_handed_out(course):
    for suffix in ("", "-solutions"):
        text = prose(nbformat.read(course / f"00-start-here{suffix}.ipynb", 4))
        assert re.findall(rf"\[Practical: .*\]\(practical-(\w+){suffix}\.ipynb\)", text) == TOPICS
    assert not [*course.glob("*.docx"), *content.ROOT.glob("epitools/book/practicals/**/*.docx")]


@pytest.mark.parametrize("practical", PRACTICALS, ids=TOPICS)
def test_the_same_file_is_invented_each_time(course, practical):
    assert (course / f"{practical.stem}.csv").read_bytes() == as_csv(practical.rows()).encode()


def test_a_practical_goes_with_its_chapter_and_keeps_a_students_files(book, tmp_path, capsys):
    assert practicals.of(content.Book(book.write(HEAD).parents[1])) == []
    book.write(HEAD, "12-your-data.md")
    course = tmp_path / "course"
    course.mkdir()
    mine = [course / "practical-outbreak.csv", course / "practical-outbreak.ipynb"]
    for path in mine:
        path.write_text("mine")
    assert main(["notebooks", str(course)]) == 0
    assert "Kept practical-outbreak.ipynb and practical-outbreak.csv," in capsys.readouterr().err
    assert [path.read_text() for path in mine] == ["mine", "mine"]
    assert set(course.glob("practical*")) == {*mine, course / "practical-outbreak-codebook.md"}
    assert main(["notebooks", str(course), "--overwrite"]) == 0
    assert all("Invented" in x or "invented" in x for x in (y.read_text("utf-8") for y in mine))


def test_a_lecturers_page_may_not_take_a_practicals_name(book, tmp_path, capsys):
    for name in ("12-your-data.md", "practical-outbreak.md"):
        book.write(HEAD, name)
    assert main(["notebooks", str(tmp_path / "course")]) == 1
    assert "both be practical-outbreak.ipynb" in capsys.readouterr().err
