"""The rings by which a chart's points are dragged."""

import pytest

from .drivers import PHONE, swipe
from .explorers import Explorer

CHORD = "chapters/11-confounding.html"
RINGS = ("risk0", "risk1", "exposed", "unexposed")


def centre(page, name):
    """Brings a ring to the middle of the screen, and gives its place."""
    ring = page.locator(f"[data-handle={name}]")
    page.locator(".explorer").first.evaluate(
        "x => scrollBy({top: x.getBoundingClientRect().top - 100, behavior: 'instant'})"
    )
    box = ring.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def top(page):
    """Where the explorer is on the screen.

    ``scrollY`` will not do: it changes while nothing moves, as the formulas above are typeset.
    """
    return page.locator(".explorer").first.bounding_box()["y"]


def changed(explorer, start):
    return {name for name, x in explorer.compare()["values"].items() if x != start[name]}


@pytest.mark.parametrize(("across", "down"), [(0, -120), (40, -120), (-25, 120)])
def test_a_swipe_that_starts_on_a_ring_scrolls_and_changes_nothing(visit, across, down):
    page = visit(CHORD, **PHONE)
    explorer = Explorer(page)
    start = explorer.read()["values"]
    for name in RINGS:
        x, y = centre(page, name)
        before = top(page)
        swipe(page, x, y, across, down)
        assert not changed(explorer, start)
        assert abs(top(page) - before) > 50
    assert "#" not in page.url


@pytest.mark.parametrize("name", RINGS)
def test_a_finger_drags_a_ring_sideways_and_the_page_stays(visit, name):
    page = visit(CHORD, **PHONE)
    explorer = Explorer(page)
    start = explorer.read()["values"]
    x, y = centre(page, name)
    before = top(page)
    swipe(page, x, y, -30, 20)
    assert changed(explorer, start) == {name}
    assert top(page) == pytest.approx(before, abs=1)
    assert centre(page, name)[0] < x - 15


def test_a_mouse_drags_a_ring_in_any_direction(visit):
    page = visit(CHORD)
    explorer = Explorer(page)
    start = explorer.read()["values"]
    x, y = centre(page, "risk1")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, y - 60, steps=4)
    page.mouse.up()
    page.mouse.move(x, y + 60)
    assert changed(explorer, start) == {"risk1"}
    assert explorer.read()["values"]["risk1"] > start["risk1"]


def test_the_keyboard_moves_a_ring(visit):
    page = visit(CHORD)
    explorer = Explorer(page)
    start = explorer.read()["values"]
    page.locator("[data-handle=risk0]").press("ArrowRight")
    assert explorer.compare()["values"] == start | {"risk0": pytest.approx(start["risk0"] + 0.01)}
