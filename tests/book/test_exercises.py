import math

import pytest
import sympy as sp

import epitools as epi
from epitools.book import check

RISK_RATIO = (43 / 54) / (3 / 21)


@pytest.mark.parametrize("answer", [RISK_RATIO, 5.57, 5.6, sp.Rational(301, 54)])
def test_a_right_answer_is_accepted_at_any_fair_rounding(answer):
    assert check("1.1", answer)


@pytest.mark.parametrize(
    ("exercise", "answer", "hint"),
    [
        ("1.1", 43 * 18 / (11 * 3), "the odds ratio"),
        ("1.2", RISK_RATIO, "the risk ratio"),
        ("1.1", 1 / RISK_RATIO, "rows are swapped"),
        ("1.1", (11 / 54) / (18 / 21), "columns are swapped"),
        ("1.1", (18 / 21) / (11 / 54), "flipped both ways"),
        ("1.1", math.log(RISK_RATIO), "logarithm"),
        ("1.1", 5.3, "close"),
        ("1.1", 50, "too high"),
        ("1.1", 0, "too low"),
        ("1.1", math.nan, "undefined"),
        ("5.1", 65.3, "percentage"),
        ("2.1", 1 / 30 + 1 / 44 + 1 / 29 + 1 / 86, "square root"),
        ("2.2", 1.08, "95% limit"),
        ("8.1", 11**2 / 25, "without the correction"),
        ("9.4", 0.76, "crude"),
        ("13.1", 1.01, "exact method's limit"),
        ("14.5", 20.3, "crude"),
    ],
)
def test_a_usual_mistake_gets_its_hint(exercise, answer, hint):
    verdict = check(exercise, answer)
    assert not verdict
    assert hint in verdict.message


def test_an_estimate_stands_for_its_value():
    supper = epi.Table(43, 11, 3, 18)
    assert check("1.1", epi.risk_ratio(supper))
    assert "the odds ratio" in check("1.1", epi.odds_ratio(supper)).message


def test_bad_arguments_are_explained():
    with pytest.raises(ValueError, match=r"1\.1, 1\.2.*got '1\.3'"):
        check("1.3", 1)
    with pytest.raises(ValueError, match="one estimate"):
        check("1.1", epi.risk_ratio(epi.Table([43, 40], 11, 3, 18)))
    with pytest.raises(ValueError, match="one number"):
        check("1.1", None)
