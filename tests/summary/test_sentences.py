import pytest

from epitools import Levels, Rates, Strata, Table, correct_selection, risk_ratio, summarize
from epitools.sources.classics import trial, whickham
from epitools.sources.efird import by_sex
from epitools.sources.vignette import birth_weight, by_race

OPPOSED = Strata([Table(40, 60, 20, 80), Table(20, 80, 40, 60)])
VACCINE = Table(8, 18190, 162, 18163)


@pytest.mark.parametrize(
    ("x", "outcome", "present", "absent"),
    [
        (birth_weight, "bad", ["1.61 times as high in the “Smoker” group", "harmed"], ["their"]),
        (birth_weight, "good", ["beneficial", "helped for every 6.5"], ["harm"]),
        (birth_weight.swap_rows(), "bad", ["protective", "prevents 37.8%", "lowers"], ["−"]),
        (birth_weight.swap_rows(), "good", ["harmful", "harmed"], ["helped"]),
        (VACCINE, "bad", ["prevents 95.0%", "lowers the risk in the exposed"], ["−"]),
        (Table(3, 97, 10, 9890), "bad", ["is evidence", "accounts for"], ["weak", "inconclusive"]),
        (Table(1, 99, 1, 999), "bad", ["weak evidence", "p = 0.174", "safer"], ["accounts for"]),
        (Table(10, 20, 12, 20), "bad", ["inconclusive", "does not show that"], ["harmful"]),
        (Table(10, 20, 10, 20), "bad", ["the same in the exposed as in the unexposed"], []),
        (Table(5000, 95000, 5010, 94990), "bad", ["precise null"], ["inconclusive", "odds"]),
        (Table(98, 2, 99, 1), "bad", ["precise null", "so common"], []),
        (Table(10_300, 89_700, 10_000, 90_000), "bad", ["only of a small one"], ["CI 1.00 "]),
        (Table(0, 9, 0, 9), "bad", ["Nobody had the outcome", "risk difference"], ["evidence"]),
        (Table(0, 0, 4, 9), "bad", ["nobody among the exposed", "undefined"], []),
        (Rates(77, 6247, 850, 6003), "bad", ["prevents 91.3%"], ["risk", "helped"]),
        (whickham, "bad", ["other side of 1"], []),
        (trial, "bad", ["contributes 0.000 (95% CI"], []),
        (by_sex, "bad", ["contributes −0.156 (95% CI", "contributes −0.056 (95% CI"], []),
        (Strata([Table(20, 980, 10, 990), Table(400, 600, 200, 800)]), "bad", ["on the scale"], []),
        (by_race, "bad", ["compatible with one risk ratio"], ["Noncollapsibility"]),
        (OPPOSED, "bad", ["2.00 (95%", "0.50 (95%", "only an average"], ["the same", "Confound"]),
        (Levels([10, 40, 10], [90, 60, 90]), "bad", ["but not along a trend"], ["tends"]),
        (Levels([10, 10, 60], [90, 90, 40]), "bad", ["tends to rise", "straight line"], []),
        (Levels([10, 11, 9], [90, 89, 91]), "bad", ["no clear evidence"], ["tends"]),
    ],
)
def test_sentences_follow_the_result(x, outcome, present, absent):
    text = summarize(x, "cohort", outcome=outcome).interpret()
    assert [phrase for phrase in present if phrase not in text] == []
    assert [phrase for phrase in absent if phrase in text] == []


def test_heterogeneity_comes_before_everything_else():
    report = summarize(OPPOSED)
    assert report.interpret().startswith("The association differs")
    assert str(report).split("\n\n")[1].startswith("The association differs")
    assert "NC" not in str(report).partition("Note:")[0]


def test_opposite_effects_are_found_in_spite_of_zero_cells():
    s = Strata([Table(0, 50, 20, 30), Table(20, 30, 0, 50)])
    assert summarize(s).interpret().startswith("The association differs")


def test_an_assumed_design_is_said_and_a_given_one_is_not():
    assert "cohort study is assumed" in summarize(birth_weight).interpret()
    assert "assumed" not in summarize(birth_weight, "cohort").interpret()


def test_a_negative_share_is_exported_and_not_printed():
    report = summarize(VACCINE)
    exported = report.to_frame().set_index("measure")["value"]
    assert exported["attributable_fraction"] == pytest.approx(1 - 1 / risk_ratio(VACCINE).value)
    # Of the cases that there would have been with nobody vaccinated, this share did not occur.
    assert exported["population_prevented_fraction"] == pytest.approx(
        1 - 170 / (36523 * 162 / 18325)
    )
    assert "Attributable fraction" not in str(report)


def test_notes_name_flags_on_the_command_line():
    report = summarize(Table(43, 11, 3, 18))
    assert "method='wald'" in " ".join(report.notes)
    flagged = report._for_command_line()
    text = " ".join([str(flagged), flagged.interpret(), *flagged.notes])
    assert "--method wald" in text
    assert "--design case-control" in text
    assert "='" not in text


def test_bare_codes_come_with_their_variables():
    t = Table(30, 44, 29, 86, exposure="smoke", outcome="low", rows=(1, 0), columns=("yes", "no"))
    text = summarize(t).interpret()
    assert "The risk of “low” was" in text
    assert "as high in those with “smoke” as in those without “smoke”" in text


def test_a_corrected_table_says_so_before_any_figure():
    report = summarize(correct_selection(Table(136, 297, 107, 165), (0.9, 0.6, 0.8, 0.3)))
    for text in (str(report), report.interpret()):
        assert text.index("corrected for selection") < text.index("95% CI")
