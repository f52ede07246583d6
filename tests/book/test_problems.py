"""Each sheet is solved from its own printed tables, without the library, and held to the key."""

import csv
import io
import math
import re
from contextlib import ExitStack

import numpy as np
import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader
from scipy import stats
from statsmodels.duration.survfunc import SurvfuncRight, survdiff
from statsmodels.stats.contingency_tables import StratifiedTable, Table2x2, mcnemar
from statsmodels.stats.proportion import samplesize_proportions_2indep_onetail
from statsmodels.stats.rates import confint_poisson_2indep

from epitools.book import pdf
from epitools.cli import main
from tests.chapters import CHAPTERS

COPIES = 12


def write(folder, *options):
    return main(["problems", str(folder), *map(str, options)])


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def parse(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


def value(text):
    try:
        number = float(text.replace(",", "").replace("−", "-").removesuffix("%"))
    except ValueError:
        return text
    return number / 100 if text.endswith("%") else number


def tables(sheet, chapter):
    return [
        np.array([[value(x.text) for x in row("td")] for row in table("tr")[1:]])
        for table in sheet.select(f"[data-chapter='{chapter}'] table")
    ]


def risks(t):
    return t[:, 0] / t.sum(axis=1)


def odds(p):
    return p / (1 - p)


def yes(condition):
    return "yes" if condition else "no"


def ratio(t):
    return Table2x2(t, shift_zeros=False).oddsratio


def three(t):
    return t[:2], t[2:], t[:2] + t[2:]


def buffet(t):
    return *risks(t), Table2x2(t).riskratio, ratio(t)


def hot_tubs(t):
    low, high = Table2x2(t).oddsratio_confint()
    return ratio(t), Table2x2(t).log_oddsratio_se, low, high, yes(low < 1 < high)


def bakers(t, prior):
    (ill, well), p = risks(t.T), prior.item()
    return ill / well, p * ill / (p * ill + (1 - p) * well)


def runners(t):
    variances = (1 - risks(t)) / t[:, 0]
    return *variances, Table2x2(t).riskratio, *Table2x2(t).riskratio_confint()


def damp(t):
    excess = t[0, 0] - t[0].sum() * risks(t)[1]
    return excess / t[0].sum(), excess / t[0, 0], excess / t[:, 0].sum()


def rash(t):
    t = t.astype(int)
    upper = stats.binomtest(0, int(t[1, 1])).proportion_ci().high
    return upper, stats.fisher_exact(t, "greater").pvalue


def hospital(t, chances):
    first, second, other = 1 - chances.ravel()
    admitted = 1 - other * np.outer([first, 1], [second, 1])
    return ratio(t), admitted[0, 0], ratio(t * admitted)


def pills(t):
    test = mcnemar(t, exact=False, correction=True)
    return t[0, 1] / t[1, 0], test.statistic, yes(test.pvalue < 0.05)


def shifts(t):
    assert t[2].sum() > t[0].sum()
    assert risks(t)[3] > risks(t)[1]
    return *map(ratio, three(t)), StratifiedTable([t[:2], t[2:]]).oddsratio_pooled


def trial(t):
    assert t[0].sum() == t[1].sum()
    assert t[2].sum() == t[3].sum()
    return *map(ratio, three(t)), *(np.subtract(*risks(x)) for x in three(t))


def doctors(t):
    common, same, crude = map(ratio, three(t))
    assert common == pytest.approx(same)
    treated, untreated = (np.average(risks(x), weights=t[::2].sum(1)) for x in (t[::2], t[1::2]))
    standardized = odds(treated) / odds(untreated)
    return common, crude, standardized, standardized - common, crude - standardized


def picnic(t):
    assert len({*map(tuple, t[:, :2] + t[:, 2:])}) == 1
    ratios = [Table2x2(row.reshape(2, 2)).riskratio for row in t]
    k = np.argmax(ratios)
    return *ratios, ("Chicken", "Rice salad", "Trifle")[k], t[k, 0] / t[k, ::2].sum()


def welders(t):
    rates = 1000 * t[:, 0] / t[:, 1]
    return *rates, rates[0] / rates[1], *confint_poisson_2indep(*t.ravel(), method="wald-log")


def seaside(t):
    deaths, years, shares, national = t.T
    expected = years @ national / 1000
    direct = 1000 * shares @ (deaths / years)
    return 1000 * deaths.sum() / years.sum(), direct, expected, deaths.sum() / expected


def noise(t):
    people = np.repeat(list(np.ndindex(3, 2)), t.ravel().astype(int), axis=0)
    trend = (len(people) - 1) * np.corrcoef(people.T)[0, 1] ** 2
    return ratio(t[[1, 0]]), ratio(t[[2, 0]]), trend


def quarry(t):
    both, smoke, dust, _ = risks(t) / risks(t)[3]
    assert both > smoke + dust - 1
    times = both / smoke / dust
    return both, smoke, dust, both - smoke - dust + 1, times, "more" if times > 1 else "less"


def diagram(t, arrows):
    role = ("confounder", "mediator", "collider")[arrows.item().count("→ Z")]
    crude, adjusted = Table2x2(three(t)[2]).riskratio, StratifiedTable([t[:2], t[2:]])
    return (
        crude,
        adjusted.riskratio_pooled,
        role,
        "crude" if "E → Z" in arrows.item() else "adjusted",
    )


def screening(t, prevalence):
    true, false = risks(t.T)
    return true, 1 - false, bakers(t, prevalence)[1]


def migraine(t, errors):
    sensitivity, specificity = errors.ravel()
    true = np.linalg.solve([[sensitivity, 1 - specificity], [1 - sensitivity, specificity]], t.T).T
    observed = Table2x2(t).riskratio
    # The E-value e is where the bounding factor e²/(2e − 1) equals the ratio.
    e = max(np.roots([1, -2 * observed, observed]))
    return observed, e, *true[:, 0], Table2x2(true).riskratio


def plan(t):
    usual, hoped, lost = t.ravel()
    size = math.ceil(samplesize_proportions_2indep_onetail(hoped - usual, usual, 0.8))
    return size, next(n for n in range(size, 2 * size) if n * round(100 - 100 * lost) >= 100 * size)


def classes(t):
    offered, treated = t[0] + t[1], risks(t)[0]
    tables = [offered, t[2]], [t[0], t[2]], [t[0], t[1] + t[2]]
    # The arms' difference in risk, over the share who attend, is the difference in compliers.
    gap = np.subtract(*risks(np.array(tables[0]))) * offered.sum() / t[0].sum()
    ratios = [Table2x2(np.array(x)).riskratio for x in tables]
    return *ratios, (treated - gap) * t[0].sum(), treated / (treated - gap)


def pilot(t):
    months = np.char.rstrip(t, "+").astype(float)
    died = ~np.char.endswith(t, "+")
    curves = map(SurvfuncRight, months, died)
    shares = [x.surv_prob[x.surv_times <= 12][-1] for x in curves]
    expected = sum(np.sum(months[0] >= x) / np.sum(months >= x) for x in months[died])
    statistic, p = survdiff(months.ravel(), died.ravel(), np.repeat([1, 0], 6))
    return *shares, died[0].sum(), expected, statistic, yes(p < 0.05)


def night_work(coefficients, workers):
    terms = np.array([[1, 1, 0], [1, 1, 1], [1, 0, 0], [1, 0, 1]])
    fitted = stats.logistic.cdf(terms @ coefficients.ravel())
    night, day = np.average(fitted.reshape(2, 2), axis=1, weights=workers.ravel())
    adjusted, standardized = odds(fitted[0]) / odds(fitted[2]), odds(night) / odds(day)
    return adjusted, *fitted, standardized, standardized - adjusted


def review(t, tau2):
    trials = [Table2x2(x) for x in t.reshape(3, 2, 2)]
    logs, variances = np.array([(x.log_riskratio, x.log_riskratio_se**2) for x in trials]).T
    pooled = []
    for weights in (1 / variances, 1 / (variances + tau2.item())):
        pooled += [np.exp(np.average(logs, weights=weights)), weights[-1] / weights.sum()]
    assert pooled[2] < pooled[0]
    return *np.exp(logs), *variances, *pooled


SOLVERS = (
    *(buffet, hot_tubs, bakers, runners, damp, rash, hospital, pills, shifts, trial, doctors),
    *(picnic, welders, seaside, noise, quarry, diagram, screening, migraine, plan),
    classes,
    pilot,
    night_work,
    review,
)


@pytest.fixture(scope="module")
def term(tmp_path_factory):
    folder = tmp_path_factory.mktemp("problems")
    assert write(folder, "--copies", COPIES, "--seed", 7) == 0
    rows = [*csv.DictReader((folder / "key.csv").read_text("ascii").splitlines())]
    return [*map(parse, sorted(folder.glob("sheet-*")))], parse(folder / "key.html"), rows


@pytest.mark.parametrize("chapter", range(1, len(CHAPTERS) + 1))
def test_the_key_answers_each_sheet(term, chapter):
    sheets, key, _ = term
    assert len({str(tables(sheet, chapter)) for sheet in sheets}) == COPIES
    for number, sheet in enumerate(sheets, 1):
        row = key.find(id=f"sheet-{number}").find(attrs={"data-chapter": chapter})
        given = [value(x) for part in row("span") for x in part.text[3:].split("; ")]
        solved = SOLVERS[chapter - 1](*tables(sheet, chapter))
        if chapter != 20:
            solved = [x if isinstance(x, str) else pytest.approx(x, rel=0.0051) for x in solved]
        assert given == list(solved)


@pytest.mark.parametrize("chapter", range(1, len(CHAPTERS) + 1))
def test_the_spreadsheet_answers_each_sheet_and_has_its_marks(term, chapter):
    sheets, _, every = term
    for number, sheet in enumerate(sheets, 1):
        rows = [x for x in every if (x["sheet"], x["chapter"]) == (str(number), str(chapter))]
        given = [value(x["answer"]) for x in rows if x["unit"] != "in words"]
        solved = SOLVERS[chapter - 1](*tables(sheet, chapter))
        assert given == [x if isinstance(x, str) else pytest.approx(x, rel=0.00051) for x in solved]
        assert all(bool(x["tolerance"]) == isinstance(value(x["answer"]), float) for x in rows)
        printed = sheet.select(f"[data-chapter='{chapter}'] .marks")
        assert [int(x.text.split()[0][1:]) for x in printed] == [
            sum(int(x["marks"]) for x in rows if x["part"][0] == letter)
            for letter in sorted({x["part"][0] for x in rows})
        ]


def test_the_total_marks_agree_and_the_spreadsheet_is_legible(term):
    sheets, key, rows = term
    total = sum(int(x["marks"]) for x in rows if x["sheet"] == "1")
    assert f"carries {total} marks" in sheets[0].text
    assert f"carries {total} marks" in key.text
    assert len({(x["sheet"], x["chapter"], x["part"]) for x in rows}) == len(rows)
    texts = {text for row in rows for text in row.values() if isinstance(value(text), str)}
    assert [text for text in texts if re.search(r"^[-=+@]|\\", text)] == []


def test_the_rash_problem_gives_a_method_that_finds_fishers_p_value(term):
    sheets, _, rows = term
    recipe = "multiply m/n by (m - 1)/(n - 1), and so on, with one fraction for each rash"
    assert recipe in next(x["asked"] for x in rows if (x["chapter"], x["part"]) == ("6", "b"))
    for sheet in sheets:
        section, (t,) = sheet.find(attrs={"data-chapter": 6}), tables(sheet, 6)
        assert recipe in section("li")[1].text.replace("−", "-")
        assert not re.search("empty|zero", section.text)
        product = math.prod((t[0].sum() - k) / (t.sum() - k) for k in range(int(t[:, 0].sum())))
        assert product == pytest.approx(rash(t)[1])


def test_the_key_has_each_sheets_figures_for_explaining_the_night_shifts(term):
    sheets, key, _ = term
    for number, sheet in enumerate(sheets, 1):
        (t,) = tables(sheet, 9)
        sizes = t.sum(axis=1)
        expected = [*(sizes[2:] / (sizes[:2] + sizes[2:])), risks(t)[3], risks(t)[1]]
        text = key.select_one(f"#sheet-{number} [data-chapter='9'] .figures").text
        assert re.findall(r"0\.\d+", text) == [f"{x:.2f}" for x in expected]


def test_sheets_print_apart_and_their_keys_run_on_unbroken(tmp_path):
    assert write(tmp_path, "--copies", 30, "--seed", 7, "--chapters", "6,9", "--one-file") == 0
    printed = {}
    with ExitStack() as stack:
        try:
            page = stack.enter_context(pdf.chromium()).new_page()
        except ValueError as error:
            pytest.skip(str(error))
        for name in ("sheets", "key"):
            page.goto((tmp_path / f"{name}.html").as_uri())
            printed[name] = [x.extract_text() for x in PdfReader(io.BytesIO(page.pdf())).pages]
    assert len(printed["sheets"]) == 30
    assert len(printed["key"]) <= 7
    headings = [len(re.findall(r"Sheet \d", text)) for text in printed["key"]]
    assert headings == [text.count("The share aged") for text in printed["key"]]
    assert sum(headings) == 30


def test_a_refusal_says_how_to_add_copies_and_keep_the_counts(tmp_path, capsys):
    assert write(tmp_path, "--copies", 2, "--chapters", 9, "--seed", -41) == 0
    before = files(tmp_path)
    assert write(tmp_path, "--copies", 3, "--chapters", 9) == 1
    assert "add --seed -41 --overwrite" in capsys.readouterr().err
    assert write(tmp_path, "--copies", 3, "--chapters", 9, "--seed", -41, "--overwrite") == 0
    assert "old seed" not in capsys.readouterr().err
    assert files(tmp_path)["sheet-002.html"] == before["sheet-002.html"]
    assert write(tmp_path, "--copies", 3, "--chapters", 9, "--overwrite") == 0
    assert "the old seed was -41" in capsys.readouterr().err


def test_an_earlier_set_with_no_spreadsheet_is_kept_or_replaced_whole(tmp_path):
    assert write(tmp_path, "--copies", 2, "--chapters", 1) == 0
    (tmp_path / "key.csv").unlink()
    before = files(tmp_path)
    assert write(tmp_path, "--chapters", 1) == 1
    assert files(tmp_path) == before
    assert write(tmp_path, "--chapters", 1, "--overwrite") == 0
    assert sorted(files(tmp_path)) == ["key.csv", "key.html", "sheet-001.html"]


def test_a_users_own_spreadsheet_is_kept(tmp_path, capsys):
    (tmp_path / "key.csv").write_text("student,grade")
    assert write(tmp_path, "--chapters", 1) == 1
    assert "key.csv, which epitools did not write" in capsys.readouterr().err
    assert files(tmp_path) == {"key.csv": b"student,grade"}


def test_a_sheet_is_marked_as_invented_and_gives_nothing_away(tmp_path):
    assert write(tmp_path, "--seed", 918273) == 0
    sheet, key = parse(tmp_path / "sheet-001.html"), parse(tmp_path / "key.html")
    assert {table.caption.text for table in sheet("table")} == {"Invented data"}
    assert "918273" in key.text
    assert "918273" not in str(sheet)
    assert [x.text for x in key(class_="method") if len(x.text) > 20 and x.text in sheet.text] == []


def test_the_same_seed_gives_the_same_sheets(tmp_path):
    for name, seed in (("first", 1), ("again", 1), ("other", -1)):
        assert write(tmp_path / name, "--copies", 2, "--seed", seed) == 0
    first, other = files(tmp_path / "first"), files(tmp_path / "other")
    assert sorted(first) == ["key.csv", "key.html", "sheet-001.html", "sheet-002.html"]
    assert first == files(tmp_path / "again")
    assert all(first[name] != other[name] for name in first)


def test_a_problem_stays_as_copies_and_chapters_change(term, tmp_path):
    assert write(tmp_path, "--copies", 3, "--seed", 7, "--chapters", "13,2-3", "--one-file") == 0
    sheets = parse(tmp_path / "sheets.html")("article")
    assert [x["data-chapter"] for x in sheets[2]("section")] == ["2", "3", "13"]
    assert str(tables(sheets[2], 13)) == str(tables(term[0][2], 13))


def test_without_a_seed_a_new_one_is_chosen_and_told(tmp_path, capsys):
    assert write(tmp_path / "first") == 0
    seed = capsys.readouterr().err.split()[3].rstrip(".")
    assert write(tmp_path / "again", "--seed", seed) == write(tmp_path / "other") == 0
    assert files(tmp_path / "first") == files(tmp_path / "again") != files(tmp_path / "other")


def test_nothing_is_replaced_unasked_and_no_sheet_outlives_its_key(tmp_path, capsys):
    assert write(tmp_path, "--copies", 3, "--seed", 1) == 0
    (tmp_path / "sheet-900.html").write_text("mine")
    before = files(tmp_path)
    assert write(tmp_path, "--copies", 4, "--seed", 2) == 1
    assert "--overwrite" in capsys.readouterr().err
    assert files(tmp_path) == before
    assert write(tmp_path, "--copies", 1, "--seed", 2, "--overwrite") == 0
    assert sorted(files(tmp_path)) == ["key.csv", "key.html", "sheet-001.html", "sheet-900.html"]
    assert files(tmp_path)["sheet-001.html"] != before["sheet-001.html"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--copies 0", "from 1 to 999"),
        ("--copies 1000", "from 1 to 999"),
        (
            "--chapters 19-25",
            f"chapter 25; the chapters that have one go from 1 to {len(CHAPTERS)}",
        ),
        ("--chapters 6, 7", "no space after a comma"),
        ("--chapters 4-2", "such as 1-4,9"),
        ("--seed x", "--seed"),
    ],
)
def test_bad_options_are_explained(tmp_path, capsys, options, cause):
    assert write(tmp_path / "new", *options.split())
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "new").exists()
