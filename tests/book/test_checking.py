"""What each kind of check does when it fails, in each of the three ways of checking."""

import re
import subprocess
import sys

import pytest
import sympy as sp

from epitools import Table, odds_ratio
from epitools.book import agree, check, checking, content, prove
from epitools.sources import ReproductionError
from epitools.sources.printed import Exhibit, Printed
from tests.book.small import HEAD, cell

X = sp.Symbol("x")
EXHIBIT = Exhibit(
    "A paper", 1, kept=Printed("Kept", "2.0", list), moved=Printed("Moved", "4.00", list)
)
FALSE = [
    lambda: agree([0] * 5 + [-1] + [0] * 5, [0] * 5 + [-2] + [0] * 5),
    lambda: agree([1, 2], [1, 2, 3]),
    lambda: prove(X**2, X),
    lambda: EXHIBIT.compare(kept=2, moved=odds_ratio(Table(3, 1, 1, 2))),
]


@pytest.fixture(autouse=True)
def _usual_afterwards():
    yield
    checking("usual")


@pytest.mark.parametrize("how", ["usual", "strict"])
@pytest.mark.parametrize("claim", FALSE)
def test_a_false_claim_raises(how, claim):
    checking(how)
    with pytest.raises(ReproductionError):
        claim()


def test_a_wrong_answer_raises_only_when_strict():
    assert "too high" in check("1.1", 50).message
    checking("strict")
    with pytest.raises(ReproductionError, match=r"Exercise 1\.1 gives 50"):
        check("1.1", 50)


def test_gentle_checks_say_what_they_found(capsys):
    checking("gentle")
    agree(1, 1)
    assert capsys.readouterr().out == ""
    *_, proof, comparison = (claim() for claim in FALSE)
    remarks = re.findall("now differ, as in (.*)", capsys.readouterr().out)
    assert remarks == ["−1 against −2.", "1, 2 against 1, 2, 3."]
    assert not proof
    assert comparison.rows == (("Kept", "2.0", "2.0", "✓"), ("Moved", "4.00", "6.00", "no\xa0(a)"))
    assert "no longer matches" in comparison.notes[0]


def test_an_unknown_way_is_refused():
    with pytest.raises(ValueError, match="gentle"):
        checking("kind")


def test_spoiling_tells_a_formula_that_is_held_from_one_that_is_only_used(tmp_path):
    code = "from epitools.formulas import odds, risk\nrisk(1, 3)\nassert odds(0.2) == 0.25"
    (tmp_path / "x.md").write_text(HEAD + cell(code), "utf-8")
    program = (
        "import pathlib, sys; from tests.book import spoil;"
        "print(*map(sorted, spoil.search([pathlib.Path(sys.argv[1])])))"
    )
    command = [sys.executable, "-c", program, tmp_path / "x.md"]
    found = subprocess.check_output(command, cwd=content.ROOT, text=True)
    assert found == "['odds', 'risk'] ['odds']\n"
