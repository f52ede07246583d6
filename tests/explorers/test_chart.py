"""Each kind of mark when it is given a place beyond its scale, as Vega draws it in a still."""

import re

import pytest
from bs4 import BeautifulSoup

from epitools.explorers import _terms as t
from epitools.explorers._chart import Chart
from epitools.explorers._controls import Control, Group
from epitools.explorers._scales import Scale
from epitools.explorers._view import View

X, Y = Scale("linear", 0, 10, 100, 200), Scale("log", 1, 100, 80, 20)
VALUE = t.signal("value")
RED = "#ff0000"


def still(draw, value):
    chart = Chart(100, "A mark.")
    draw(chart)
    view = View([Group("", [Control("value", "Value", -1000, 1000)])], chart, [])
    return BeautifulSoup(view.draw({"value": value}, {}).still, "html.parser")


def shown(markup, selector):
    return [x for x in markup.select(selector) if x.get("opacity") != "0"]


def arrowheads(markup):
    """Each one's x, y and angle, clockwise from upward."""
    found = []
    for path in shown(markup, ".mark-symbol path"):
        if path["d"].count("L") == 2:
            x, y, angle, *_ = map(float, [*re.findall(r"-?[\d.]+", path["transform"]), 0])
            found.append((round(x), round(y), round(angle) % 360))
    return found


@pytest.mark.parametrize(
    ("draw", "beyond", "expected"),
    [
        (lambda chart: chart.dot(X(VALUE), 50, RED), 11, (200, 50, 90)),
        (lambda chart: chart.dot(X(VALUE), 50, RED, shape="square"), -1, (100, 50, 270)),
        (lambda chart: chart.dot(150, Y(VALUE), RED), 101, (150, 20, 0)),
        (lambda chart: chart.dot(150, Y(VALUE), RED), 0, (150, 80, 180)),
        (lambda chart: chart.dot(X(VALUE), Y(VALUE), RED), 500, (200, 20, 45)),
        (lambda chart: chart.dot(X(VALUE * t.INDEX), 50, RED, repeat=2), 11, (200, 50, 90)),
        (lambda chart: chart.rule(X(2), X(VALUE), 50, 50), 11, (200, 50, 90)),
        (lambda chart: chart.box(X(2), X(VALUE), 40, 60, RED), 11, (200, 50, 90)),
        (lambda chart: chart.box(140, 160, Y(1), Y(VALUE), RED), 101, (150, 20, 0)),
        (lambda chart: chart.interval(X, 50, VALUE, VALUE + 8, RED), -1, (100, 50, 270)),
        (lambda chart: chart.diamond(X, 50, VALUE + 4, VALUE, VALUE + 8, RED), -1, (100, 50, 270)),
    ],
)
def test_a_mark_has_a_sign_and_a_key_only_when_it_is_off_the_scale(draw, beyond, expected):
    off, on = still(draw, beyond), still(draw, 2)
    assert (arrowheads(off), arrowheads(on)) == ([expected], [])
    assert "Off the scale" in off.select_one(".explorer-legend").text
    assert "Off the scale" not in on.select_one(".explorer-legend").text


def test_rounding_does_not_take_a_mark_off_the_scale():
    assert arrowheads(still(lambda chart: chart.dot(X(VALUE), 50, RED), 10 + 1e-14)) == []


def test_a_guide_beyond_the_scale_is_not_drawn_at_its_end():
    def draw(chart):
        chart.guide(X(VALUE), X(VALUE), 0, 100)

    assert [len(shown(still(draw, x), ".mark-rule line")) for x in (10, 11)] == [1, 0]


def test_a_curve_does_not_run_along_the_edge():
    def draw(chart):
        chart.mark("line", x=X(t.INDEX), y=Y(VALUE**t.INDEX), repeat=5, stroke=RED)

    assert still(draw, 10).select_one(".mark-line path")["d"] == "M100,80L110,50L120,20"
