"""The explorers without a browser: their data, their refusals, and the still that Vega draws."""

import json

import ipywidgets
import numpy as np
import pytest
from bs4 import BeautifulSoup

from epitools import Levels, Pairs, Rates, Strata, Table, decompose, explorers, mantel_haenszel
from epitools.explorers import _terms
from epitools.explorers._chart import Chart
from epitools.explorers._controls import (
    Control,
    Group,
    choice,
    levels_grid,
    rates_grid,
    strata_grids,
)
from epitools.explorers._view import Readout, View
from epitools.sources import classics
from tests.explorers import readouts

TABLE = Table(43, 11, 3, 18, exposure="Ice cream", rows=("Ate", "Did not eat"), dropped=2)
STRATA = Strata({"x": Table(5, 9, 2, 14), "y": Table(20, 6, 11, 9)}, by="Ward")
OWN = {
    "table": TABLE,
    "odds_ratio": TABLE,
    "bayes": TABLE,
    "delta_method": TABLE,
    "effect": TABLE,
    "exact": Table(3, 1, 1, 5),
    "berkson": TABLE,
    "mcnemar": Pairs(3, 12, 4, 20, members=("Left", "Right")),
    "pooling": STRATA,
    "collapsibility": STRATA,
    "decomposition": STRATA,
}


@pytest.fixture
def page(monkeypatch):
    """What an explorer writes into the book."""
    monkeypatch.setenv("EPITOOLS_BOOK", "1")
    return lambda explorer: BeautifulSoup(
        explorer._repr_mimebundle_()[0]["text/html"], "html.parser"
    )


def check_still(name, markup):
    still = markup.select_one(".explorer-still")
    model = json.loads(markup.script.string)
    values = {name: model["states"][0]["values"][name] for name in model["controls"]}
    shown = {
        row["data-readout"]: ([x.text for x in row.select("dd")] + [""])[:2]
        for row in still.select("[data-readout]")
    }
    readouts.check(name, values, shown, still.select_one(".explorer-notices").text)
    assert still.select("svg text")
    assert "NaN" not in str(still)


@pytest.mark.parametrize("name", OWN)
def test_an_explorer_holds_and_shows_the_students_data(name, page):
    explorer = getattr(explorers, name)(OWN[name])
    assert isinstance(explorer, ipywidgets.DOMWidget)
    assert str(explorer.data) == str(OWN[name])
    check_still(name, page(explorer))


@pytest.mark.parametrize("name", ["pooling", "collapsibility", "decomposition"])
def test_the_most_strata_with_one_empty_and_one_with_nobody_unexposed(name, page):
    counts = np.random.default_rng(1).integers(5, 60, (6, 4))
    strata = Strata([Table(0, 0, 0, 0), Table(4, 7, 0, 0), *(Table(*row) for row in counts)])
    check_still(name, page(getattr(explorers, name)(strata)))


@pytest.mark.parametrize("cells", [(0.5, 2.25, 1.5, 7), (4e9, 3e12, 1e9, 5e12), (0, 0, 0, 0)])
@pytest.mark.parametrize("name", ["table", "odds_ratio", "bayes", "delta_method", "effect"])
def test_fractional_huge_and_empty_tables(name, cells, page):
    check_still(name, page(getattr(explorers, name)(Table(*cells))))


def test_risks_are_taken_from_the_students_strata(page):
    explorer = explorers.decomposition_from_risks(classics.trial)
    ours, theirs = decompose(explorer.data), decompose(classics.trial)
    assert ours.crude == pytest.approx(theirs.crude, rel=1e-3)
    assert ours.common == pytest.approx(mantel_haenszel(classics.trial).value, rel=1e-3)
    assert explorer.data.labels == classics.trial.labels
    check_still("decomposition_from_risks", page(explorer))


def test_data_follows_the_browser_and_keeps_its_labels():
    explorer = explorers.table(TABLE)
    explorer.set_state({"_state": {"loaded": 0, "values": {"a": 1, "b": 2, "c": 3, "d": 4}}})
    assert (explorer.data, explorer.data.rows) == (Table(1, 2, 3, 4), TABLE.rows)
    explorer.set_state({"_state": {"loaded": 0, "values": {"a": 1, "b": None, "c": 3, "d": 4}}})
    with pytest.raises(ValueError, match="entry for b is blank"):
        _ = explorer.data


@pytest.mark.parametrize(
    ("data", "names"),
    [
        (classics.trial, ["Patients by sex", "Balanced trial", "Equal baseline risks", "Reset"]),
        (classics.whickham, ["Whickham", "Same ages in both groups", "Reset"]),
        (Strata([TABLE] * 4), ["Reset"]),
    ],
)
def test_only_presets_with_as_many_strata_are_offered(data, names, page):
    assert [x.text for x in page(explorers.decomposition(data)).select("[data-preset]")] == names


@pytest.mark.parametrize(
    ("explorer", "preset", "absent"),
    [
        (explorers.decomposition, "Balanced trial", {"confounding"}),
        (explorers.decomposition, "Equal baseline risks", {"confounding", "noncollapsibility"}),
        (
            lambda: explorers.decomposition(classics.whickham),
            "Same ages in both groups",
            {"confounding"},
        ),
        (explorers.decomposition_from_risks, "Neither", {"confounding", "noncollapsibility"}),
        (explorers.decomposition_from_risks, "Noncollapsibility only", {"confounding"}),
        (explorers.decomposition_from_risks, "Both", set()),
    ],
)
def test_presets_are_what_their_names_say(explorer, preset, absent, page):
    widget = explorer()
    button = page(widget).find("button", string=preset)
    widget._state = {"loaded": int(button["value"]), "values": {}}
    parts = decompose(widget.data)
    zero = {x for x in ("confounding", "noncollapsibility") if abs(getattr(parts, x)) < 1e-9}
    assert zero == absent


def test_labels_stay_text(page):
    label = '</script><img src=x> {{ 1 }} {a} "\\'
    table = Table(1, 2, 3, 4, exposure=label, rows=(label, "b"), columns=(label, "d"))
    markup = page(explorers.pooling(Strata({label: table, "other": table}, by=label)))
    assert not markup.select("img")
    assert len(markup.select("script")) == 1
    assert markup.select_one(".explorer-still th[scope=row]").text == label
    assert json.loads(markup.script.string)["states"][0]["values"]["stratum0"] == label


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("table", [1, 2, 3, 4], "data must be a Table; got the list"),
        ("mcnemar", TABLE, "data must be a Pairs"),
        ("pooling", TABLE, "data must be a Strata"),
        ("effect", Table([1, 2], 3, 4, 5), "got arrays"),
        ("pooling", Strata([TABLE]), "from 2 to 8 strata; got 1"),
        ("decomposition", Strata([TABLE] * 9), "from 2 to 8 strata; got 9"),
        ("exact", TABLE, "from 1 to 20 people in each row; got 54 and 21"),
        ("exact", Table(1.5, 2, 3, 4), "whole counts"),
        ("decomposition_from_risks", classics.whickham, "must have 2 strata"),
        ("decomposition_from_risks", Strata([TABLE, Table(1, 2, 0, 0)]), "unexposed people"),
    ],
)
def test_refusals(name, data, message):
    with pytest.raises(ValueError, match=message):
        getattr(explorers, name)(data)


def test_a_formula_cannot_branch_on_a_term_unnoticed():
    with pytest.raises(TypeError, match="where"):
        max(_terms.signal("a"), 1)


def test_a_saved_notebook_holds_neither_vega_nor_the_chart():
    explorer = explorers.pooling()
    assert "application/vnd.jupyter.widget-view+json" in explorer._repr_mimebundle_()[0]
    assert len(json.dumps(explorer.get_state())) < 30_000


def _plain(*panels):
    total = sum(x.value for panel in panels for x in panel.entries)
    return lambda: View(panels, Chart(40, "Nothing."), [Readout("Sum", total, _terms.count)])


RATES = Rates(41, 2801.5, 15, 1901)
PARAMETERS = Group("", [Control("risk", "Risk", 0, 1), choice("kind", "Kind", ["One", "Two"])])


@pytest.mark.parametrize(
    ("data", "panels", "totals", "change", "changed"),
    [
        (RATES, [rates_grid()], ["56", "4,702.5"], {"b": 7}, Rates(41, 7, 15, 1901)),
        (
            Strata([RATES, RATES]),
            strata_grids(Strata([RATES, RATES])),
            ["56", "4,702.5"] * 2,
            {"c1": 2},
            Strata([RATES, Rates(41, 2801.5, 2, 1901)]),
        ),
        (
            Levels([1, 2, 3], [9, 8, 7]),
            [levels_grid(3, scores=True)],
            ["6", "24"],
            {"others1": 5, "score2": 10},
            Levels([1, 2, 3], [9, 5, 7], [0, 1, 10]),
        ),
        ({"risk": 0.2, "kind": 1}, [PARAMETERS], [], {"kind": 0}, {"risk": 0.2, "kind": 0}),
    ],
)
def test_an_explorer_holds_any_kind_of_data(data, panels, totals, change, changed, page):
    explorer = explorers.Explorer(_plain(*panels), data, {})
    assert explorer.data == data
    assert [x.text for x in page(explorer).select(".explorer-still tfoot td") if x.text] == totals
    explorer._state = {"loaded": 0, "values": change}
    assert explorer.data == changed
