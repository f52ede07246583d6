"""The explorers once more, in Firefox."""

from contextlib import ExitStack

import pytest

from epitools import Table, summarize
from tests.chapters import CHAPTERS

from . import drivers, explorers, test_calculator

CENTRE = """selector => {
    const x = document.querySelector(selector);
    x.scrollIntoView({block: 'center', behavior: 'instant'});
    const box = x.getBoundingClientRect();
    return {x: Math.round(box.x + box.width / 2), y: Math.round(box.y + box.height / 2)};
}"""


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    with ExitStack() as stack:
        try:
            yield stack.enter_context(drivers.firefox(tmp_path_factory.mktemp("firefox")))
        except drivers.NoBrowser as reason:
            pytest.skip(str(reason))


@pytest.fixture
def tab(firefox, site):
    def open_page(path):
        firefox.faults.clear()
        firefox.goto((site / path).as_uri())
        return firefox

    yield open_page
    assert not firefox.faults


def test_the_numbers_are_the_librarys(tab):
    for chapter in CHAPTERS:
        for explorer in explorers.of(tab(f"chapters/{chapter.stem}.html"), chapter):
            explorer.check_everywhere()


def test_typing_and_dragging(tab):
    page = tab(f"chapters/{CHAPTERS[0].stem}.html")
    explorer = explorers.Explorer(page)
    for text, number in {"1,200": 1200, "2,5": 2.5}.items():
        page.evaluate(
            "() => { let x = document.querySelector('[role=spinbutton]'); x.focus(); x.select(); }"
        )
        page.act("key", [{"type": kind, "value": x} for x in text for kind in ("keyDown", "keyUp")])
        assert explorer.compare()["values"]["a"] == number
    at = page.evaluate(CENTRE, ".explorer-slider")
    moves = [{"type": "pointerMove", **at, "x": at["x"] + k} for k in (0, 30)]
    down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
    page.act("pointer", [moves[0], down, moves[1], up])
    assert explorer.compare()["values"]["a"] > 10


def test_the_calculator(tab):
    page = tab("calculator.html")
    for [cells], design, _ in test_calculator.studies("table", 1, 20):
        address = test_calculator.link(design=design, counts="_".join(map(str, cells)))
        shown = page.evaluate(test_calculator.SHOW, address)
        assert not [*test_calculator.differences(shown, summarize(Table(*cells), design)._found)]
