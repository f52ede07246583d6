"""Explorers among other ipywidgets, and the terms that they are written in."""

import json

import ipywidgets
import numpy as np
import pytest
from bs4 import BeautifulSoup

from epitools import Levels, Pairs, Rates, Strata, Table, explorers
from epitools.explorers import _terms

NAMES = [name for name in explorers.__all__ if name != "Explorer"]
SUPPER = Table(43, 11, 3, 18, exposure="Ice cream", rows=("Ate", "Did not eat"))
WARDS = Strata({"x": Table(5, 9, 2, 14), "y": Table(20, 6, 11, 9)}, by="Ward")


def from_browser(explorer, loaded=0, **values):
    explorer.set_state({"_state": {"loaded": loaded, "values": values}})


@pytest.mark.parametrize("name", NAMES)
def test_an_explorer_has_its_functions_name_and_takes_its_own_value(name):
    explorer = getattr(explorers, name)()
    assert explorer._name == name
    first = explorer.value
    assert first == explorer.data
    explorer.value = first
    if name == "decomposition_from_risks":  # It rounds the risks to four figures.
        assert np.allclose(explorer.value.stacked.cells, first.stacked.cells, rtol=1e-3)
    else:
        assert explorer.value == explorer.data == first


def test_interactive_output_follows_the_controls_and_waits_out_a_blank():
    explorer, seen = explorers.table(SUPPER), []
    ipywidgets.interactive_output(lambda table: seen.append(table), {"table": explorer})
    from_browser(explorer, a=1, b=2, c=3, d=4)
    from_browser(explorer, a=None, b=2, c=3, d=4)
    explorer.value = Table(5, 6, 7, 8)
    assert seen == [SUPPER, Table(1, 2, 3, 4), Table(5, 6, 7, 8)]


def test_interactive_takes_an_explorer_for_a_control():
    explorer = explorers.table(SUPPER)
    both = ipywidgets.interactive(lambda table: table.total, table=explorer)
    from_browser(explorer, a=1, b=2, c=3, d=4)
    assert both.result == 10


def test_a_value_keeps_its_labels_until_an_example_is_loaded():
    explorer = explorers.odds_ratio()
    first = explorer.value
    from_browser(explorer, level=90)
    explorer.value = SUPPER
    sent = json.loads(json.dumps(explorer.get_state()["_state"]["values"]))
    assert (sent["a"], sent["row0"], sent["level"]) == (43, "Ate", 90)
    from_browser(explorer, **sent | {"a": 44})
    assert (explorer.value, explorer.value.rows) == (Table(44, 11, 3, 18), SUPPER.rows)
    from_browser(explorer)
    assert (explorer.value, explorer.value.rows) == (first, first.rows)


def test_parameters_can_be_set_one_at_a_time_or_in_the_old_dict():
    explorer = explorers.follow_up()
    first = dict(explorer.value)
    explorer.value = {"years": 3}
    assert explorer.data == first | {"years": 3}
    same = explorer.value
    same["years"] = 4
    explorer.value = same
    assert explorer.data == first | {"years": 4}


@pytest.mark.parametrize("data", [SUPPER, WARDS, Pairs(3, 12, 4, 20), Rates(41, 2801.5, 15, 1901)])
def test_the_calculator_takes_any_of_its_kinds(data):
    calculator = explorers.calculator()
    calculator.value = data
    assert str(calculator.data) == str(data)


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("table", (1, 2, 3, 4), "must be a Table"),
        ("table", {"a": 1}, "must be a Table"),
        ("table", None, "must be a Table"),
        ("mcnemar", SUPPER, "Pairs"),
        ("pooling", Strata([SUPPER] * 7), "as many strata"),
        ("dose_response", Levels([1, 2], [3, 4]), "as many strata or levels"),
        ("exact", Table(3, 1, 1, 5), "must add up to 10"),
        ("follow_up", {"yaers": 3}, "a dict of some of .*years"),
        ("follow_up", {"years": -1}, "years must be a number from"),
        ("follow_up", SUPPER, "a dict"),
        ("standard_population", {"young": 1}, "a weight to each"),
        ("calculator", Table(1.5, 2, 3, 4), "whole counts"),
    ],
)
def test_a_value_that_the_controls_cannot_hold_changes_nothing(name, value, cause):
    explorer = getattr(explorers, name)()
    first = explorer.value
    with pytest.raises(ValueError, match=cause):
        explorer.value = value
    assert explorer.value == explorer.data == first


@pytest.mark.parametrize("name", ["table", "calculator"])
def test_the_still_is_an_output_of_its_own_and_shows_the_present_value(name, monkeypatch):
    outputs = []
    monkeypatch.delenv("EPITOOLS_BOOK", raising=False)
    monkeypatch.setattr("epitools.explorers._widget.display", lambda x, raw: outputs.append(x))
    explorer = getattr(explorers, name)()
    explorer.value = SUPPER
    explorer._ipython_display_()
    widget, still = outputs
    assert "application/vnd.jupyter.widget-view+json" in widget
    page = BeautifulSoup(still["text/html"], "html.parser")
    assert "5.57" in page.select_one(".explorer-still").text
    assert not page.select("script, input")


@pytest.mark.parametrize("compare", [lambda x: x == 0, lambda x: x != 0, lambda x: x in (0, 1)])
def test_comparing_a_term_is_refused(compare):
    with pytest.raises(TypeError, match=r"x\.equals\(y\)"):
        compare(_terms.signal("a"))


@pytest.mark.parametrize(
    "use",
    [np.sqrt, np.asarray, np.mean, lambda x: np.minimum(x, 1), lambda x: np.where(x > 0, x, 0)],
)
def test_numpy_is_refused_a_term(use):
    with pytest.raises(TypeError, match="NumPy cannot work on a term"):
        use(_terms.signal("a"))


def test_a_numpy_scalar_is_a_number_like_any_other():
    assert _terms.Signals().code(np.float64(2) / _terms.signal("a")) == "(2.0/a)"
