"""The rings by which a chart's points are dragged."""

import pytest

from .drivers import PHONE, swipe
from .explorers import Explorer


def test_the_points_of_the_chord_move_by_finger_and_by_keyboard(visit):
    page = visit("chapters/11-confounding.html", **PHONE)
    at = page.evaluate(
        "[...document.querySelectorAll('.explorer')]"
        ".findIndex(x => x.querySelector('[data-handle]'))"
    )
    explorer, point = Explorer(page, at), page.locator("[data-handle=risk0]")
    start = explorer.read()["values"]
    point.press("ArrowRight")
    assert explorer.compare()["values"] == start | {"risk0": pytest.approx(start["risk0"] + 0.01)}
    page.wait_for_timeout(600)  # for the scrolling to end
    box = point.bounding_box()
    swipe(page, box["x"] + 20, box["y"] + 20, 50, -20)
    assert explorer.compare()["values"]["risk0"] > start["risk0"] + 0.1
