"""Reports as Word and HTML files."""

import re
import sys

import docx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import epitools as epi
from epitools import Pairs, Rates, Strata, Table, summarize
from epitools.cli import main
from epitools.sources.classics import oestrogen, oswego, whickham
from epitools.summary._save.picture import Key

from .saved import Page, read

rng = np.random.default_rng(5)
PEOPLE = pd.DataFrame(
    {
        "x": rng.integers(0, 2, 90),
        "y": np.tile([1, 0, 0], 30),
        "z": rng.integers(1, 4, 90),
        "days": rng.integers(1, 50, 90),
    }
)
COLUMNS = PEOPLE, "x", "y"
SUPPER = Table(43, 11, 13, 28)
KINDS = {
    "table": lambda: summarize(SUPPER, e_value=True),
    "nothing to compare": lambda: summarize(Table(0, 0, 0, 0)),
    "strata": lambda: summarize(whickham, "cohort"),
    "pairs": lambda: summarize(Pairs(9, 37, 16, 82), "cohort"),
    "sets": lambda: summarize(oestrogen),
    "rates": lambda: summarize(Rates(41, 28010, 15, 19017)),
    "levels": lambda: summarize(epi.tabulate_levels(PEOPLE, "z", "y", "x", time="days")),
    "attack rates": lambda: epi.attack_rates(oswego),
    "corrected": lambda: summarize(epi.correct_selection(SUPPER, (0.9, 0.6, 0.8, 0.3))),
    "survival": lambda: summarize(epi.tabulate_survival(*COLUMNS, "days", "z")),
    "model": lambda: summarize(epi.adjust(*COLUMNS, ["z"])),
    "meta-analysis": lambda: summarize(epi.meta_analysis(whickham, "risk_difference")),
}


def saved(report, folder, suffix="html"):
    report.save(folder / f"report.{suffix}")
    return read(folder / f"report.{suffix}")


@pytest.mark.parametrize("kind", KINDS)
def test_both_formats_hold_the_same_whole_report(tmp_path, kind):
    report = KINDS[kind]()
    word, web = (saved(report, tmp_path, suffix) for suffix in ("docx", "html"))
    assert word == web
    assert len(word.alts) == (kind != "nothing to compare")
    for note in report.notes:
        assert note.split(". ")[0].rstrip(".") in word.text or note.startswith("Rows left out")
    cells = [cell for table in word.tables for row in table for cell in row]
    assert not [x for x in cells if x in ("nan", "None", "undefined") or " CI" in x]


def test_each_figure_has_a_column_and_agrees_with_scipy(tmp_path):
    found = saved(summarize(SUPPER, "cohort", level=0.9), tmp_path, "docx")
    peer = stats.contingency.relative_risk(43, 54, 13, 41)
    row = found.row("Risk ratio", "Estimate")
    figures = [float(row[x]) for x in ("Estimate", "Lower 90% limit", "Upper 90% limit")]
    assert figures == pytest.approx([peer.relative_risk, *peer.confidence_interval(0.9)], abs=0.005)
    chi2 = stats.chi2_contingency([[43, 11], [13, 28]], correction=False).statistic
    assert float(found.row("Chi-square test", "p-value")["χ²"]) == pytest.approx(chi2, abs=0.005)
    assert [*found.row("Exposed", "Non-case").values()] == ["Exposed", "43", "11", "54"]
    assert f"{peer.relative_risk:.2f}" in found.alts[0]


def test_the_attack_rate_table(tmp_path):
    found = saved(epi.attack_rates(oswego, design="cohort", method="wald"), tmp_path)
    peer = stats.contingency.relative_risk(43, 54, 3, 21)
    ratio = [f"{x:.2f}" for x in (peer.relative_risk, *peer.confidence_interval())]
    counts = ["43", "54", "80", "3", "21", "14"]
    assert found.tables[0][2] == ["Vanilla ice cream", *counts, *ratio, "< 0.001"]
    assert "46 fell ill" in found.text


def test_the_methods_are_those_that_were_used(tmp_path):
    def methods(name, x, **options):
        return saved(summarize(x, **options), tmp_path / name).text.partition(" Methods ")[2]

    large, small = methods("a", SUPPER, design="cohort"), methods("b", Table(4, 1, 2, 9))
    assert "Wald limits for the risk ratio" in large
    assert "score limits for the risk ratio" in small
    assert ("assumed" in large, "assumed" in small, "Wald" in small) == (False, True, False)
    assert "conditional maximum-likelihood" in methods("c", oestrogen)


def test_rows_left_out_come_once_with_their_causes(tmp_path):
    data = PEOPLE.assign(
        x=PEOPLE["x"].mask(PEOPLE.index < 4), y=PEOPLE["y"].mask(PEOPLE.index > 87, 9)
    )
    for k, x in enumerate(
        [epi.tabulate(data, "x", "y", missing=[9]), epi.adjust(data, "x", "y", "z", missing=[9])]
    ):
        text = saved(summarize(x, labels={"x": "Salad"}), tmp_path / str(k)).text
        assert "4 because “Salad” is missing; 2 because y is listed as missing (9)" in text
        assert text.count("6 rows were left out") == 1


def test_word_has_its_own_styles_and_header_rows(tmp_path):
    summarize(whickham).save(tmp_path / "a.docx")
    file = docx.Document(tmp_path / "a.docx")
    assert {"Title", "Heading 1", "Caption"} <= {p.style.name for p in file.paragraphs}
    for table in file.tables:
        marked = [bool(row._tr.xpath("w:trPr/w:tblHeader")) for row in table.rows]
        assert (marked[0], marked[-1]) == (True, False)


@pytest.mark.filterwarnings("error:Glyph")
@pytest.mark.parametrize("suffix", ["docx", "html"])
def test_users_text_stays_text(tmp_path, suffix):
    markup = '<img src="x"></td> & $^$ {0}'
    t = Table(9, 5, 4, 12, exposure=markup, outcome="a\x00\x0b\ufffe\ud800\u202eb")
    strata = {"寿司": t, "עוגה 2": t, "$\\frac$": t}
    found = saved(summarize(Strata(strata, by="<script>")), tmp_path, suffix)
    assert markup in found.text
    assert r"a\x00\x0b\ufffe\ud800\u202eb" in found.text
    assert set(strata) <= {row[0] for row in found.tables[0]}
    assert "[1] is “寿司”. [2] is “עוגה 2”." in found.text
    if suffix == "html":
        tags = Page(tmp_path / "report.html").tags
        assert {"script", "link", "a"}.isdisjoint(tag for tag, _ in tags)
        assert [x["src"][:15] for _, x in tags if "src" in x] == ["data:image/png;"]
        assert "<bdi>עוגה 2</bdi>" in (tmp_path / "report.html").read_text("utf-8")


def test_an_attack_rate_table_accounts_for_every_row(tmp_path):
    ham = [None] * 3 + [1] * 7 + [None] + [0] * 9 + [None, 1]
    guests = pd.DataFrame({"ill": [1] * 10 + [0] * 10 + [None] * 2, "ham": ham, "bread": 1})
    found = saved(epi.attack_rates(guests, outcome="ill", design="cohort"), tmp_path)
    assert "Of the 22 rows, 20 had a known outcome." in found.text
    causes = "5 because ham is missing; 1 because ill is missing"
    assert [*found.row("ham", "Causes").values()] == ["ham", "6", "3", "1", causes]
    assert found.row("bread", "p-value")["p-value"] == "–"


def test_the_methods_say_how_time_at_risk_was_found(tmp_path):
    people = PEOPLE.assign(born="1950-06-01", entry="2000-01-01", exit="2010-01-01")
    dated = epi.tabulate_rates(people, "x", "y", ("entry", "exit"), born="born", ages=[55])
    text = saved(summarize(dated), tmp_path).text
    assert "from the date of entry" in text
    assert "split between the bands of age" in text
    given = epi.tabulate_rates(people.assign(**{"Person-years": 2.5}), "x", "y", "Person-years")
    assert "date of entry" not in saved(summarize(given), tmp_path, "docx").text


def test_questions_in_a_plot_keep_the_words_that_tell_them_apart():
    asked = [f"Did you eat {x} at the wedding reception?" for x in ("parfait", "ice cream")]
    assert [*map(Key(asked), asked)] == ["[1] …parfait…", "[2] …ice cream…"]


def test_an_existing_file_is_kept_unless_overwriting_is_asked_for(tmp_path):
    path, report = tmp_path / "a.html", summarize(SUPPER)
    path.write_text("mine")
    with pytest.raises(ValueError, match="overwrite=True"):
        report.save(path)
    with pytest.raises(ValueError, match="overwrite"):
        report.save(path, overwrite="no")
    assert path.read_text() == "mine"
    report.save(path, overwrite=True)
    assert read(path).tables


@pytest.mark.parametrize("name", ["a.doc", "a.pdf", "docx"])
def test_other_suffixes_are_refused(tmp_path, name):
    with pytest.raises(ValueError, match=r"\.docx or \.html"):
        summarize(SUPPER).save(tmp_path / name)
    assert not [*tmp_path.iterdir()]


def test_only_word_needs_its_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "docx", None)
    with pytest.raises(ModuleNotFoundError, match="extra 'word'"):
        summarize(SUPPER).save(tmp_path / "a.docx")
    assert saved(summarize(SUPPER), tmp_path).tables


def test_the_command_saves_what_the_library_does(tmp_path, capsys):
    PEOPLE.to_csv(data := tmp_path / "data.csv", index=False)
    flags = "--exposure x --outcome y --by z --label y Fever --label z Ward --value-label z 1 East"
    assert main(["analyze", str(data), *flags.split(), "--output", str(tmp_path / "a.docx")]) == 0
    assert "“Fever”" in capsys.readouterr().out
    report = summarize(
        epi.tabulate(*COLUMNS, "z"), labels={"y": "Fever", "z": ("Ward", {1: "East"})}
    )
    assert read(tmp_path / "a.docx") == saved(report, tmp_path, "docx")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("absent.csv --output a.html", "use --overwrite."),
        ("absent.csv --output a.pdf", ".docx or .html"),
        ("absent.csv --overwrite", "without --output"),
        ("a.html --output ./a.html --overwrite", "holds the data"),
        ("absent.csv --label y Fever --label Y Rash", "two labels"),
    ],
)
def test_the_command_refuses_before_it_reads(tmp_path, monkeypatch, capsys, flags, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.html").write_text("mine")
    assert main(["analyze", *flags.split(), "--outcome", "y"]) == 1
    assert message in capsys.readouterr().err
    assert (tmp_path / "a.html").read_text() == "mine"


TICKS = PEOPLE.assign(x=PEOPLE["x"] == 1, y=PEOPLE["y"] == 1, z=PEOPLE["z"] > 1)
TICKS = TICKS.assign(late=TICKS["days"] > 25, family=np.repeat(range(30), 3))


@pytest.mark.parametrize(
    "make",
    [
        lambda: summarize(epi.tabulate(TICKS, "x", "y", ["z", "late"])),
        lambda: summarize(epi.tabulate_sets(TICKS, "x", "y", "family", by="z")),
        lambda: summarize(epi.tabulate_rates(TICKS, "x", "y", "days", "z")),
        lambda: epi.attack_rates(TICKS, ["x", "z"], "y", exposed={"x": False}),
    ],
)
def test_true_and_false_are_written_as_yes_and_no(make, tmp_path):
    found = saved(make(), tmp_path)
    assert "A case had a yes in the column “y”." in found.text
    assert not {"True", "False"} & set(re.findall(r"\w+", str(found)))


def test_a_stratum_does_not_repeat_the_head_of_its_column(tmp_path):
    found = saved(summarize(epi.tabulate(TICKS, "x", "y", "z")), tmp_path)
    own = TICKS[TICKS["z"]].groupby("x")["y"].mean()
    [table] = [x for x in found.tables if x[0][:2] == ["z", "Estimate"]][:1]
    assert ["Yes", f"{own[True] / own[False]:.2f}"] in [row[:2] for row in table]
