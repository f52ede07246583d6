"""What a chart shows: labels that can be read, signs for what is off its scale, and steady axes."""

import pytest

from epitools import Levels, Table, explorers, risk_ratio
from epitools._base.palette import EXPOSED, ORANGE, POOLED, PURPLE
from epitools.explorers import _assets
from epitools.sources import biases
from tests.chapters import CHAPTERS

from . import charts
from .drivers import READY
from .explorers import Explorer, of

NARROW = {"viewport": {"width": 320, "height": 640}}
UP, RIGHT, DOWN, LEFT = 0, 90, 180, 270


@pytest.fixture
def alone(watched, tmp_path):
    """Shows an explorer that no chapter has, on a narrow page of its own."""

    def show(explorer):
        file = tmp_path / "explorer.html"
        file.write_text(
            f'<!doctype html><meta charset="utf-8"><style>{_assets.styles()}</style>'
            f"{explorer._drawing.html(explorer._name)}"
            f"<script>{_assets.vega()}</script><script>{_assets.script('page.js')}</script>",
            "utf-8",
        )
        page = watched(file.as_uri(), **NARROW)
        page.goto(file.as_uri())
        page.wait_for_function(READY)
        return Explorer(page)

    return show


def load(explorer, preset):
    charts.live(explorer).get_by_role("button", name=preset, exact=True).click()


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)
def test_labels_can_be_read_at_every_preset_and_both_ends_of_every_slider(chapter, visit):
    page = visit(f"chapters/{chapter.stem}.html", **NARROW)
    for explorer in of(page, chapter):
        faults = [(at, x) for at in charts.states(explorer) for x in charts.label_faults(explorer)]
        assert faults == []


@pytest.mark.parametrize(
    ("preset", "scores"), [("Reset", (0, 1, 2, 30)), ("Top only", (0, 0, 0, 1))]
)
def test_the_levels_keep_their_names_apart_at_the_chapters_own_answers(visit, preset, scores):
    explorer = Explorer(visit("chapters/15-dose.html", **NARROW))
    load(explorer, preset)
    explorer.enter(**{f"score{k}": x for k, x in enumerate(scores)})
    assert charts.label_faults(explorer) == []


@pytest.mark.parametrize(
    ("chapter", "at", "entries"),
    [
        ("02-odds-ratio", 1, {"a": 1, "b": 676, "c": 587, "d": 6, "level": 60}),
        ("05-effect", 0, {"a": 1, "b": 45_000, "c": 0, "d": 9}),
        ("10-collapsibility", 0, {"a1": 12_395, "b1": 220, "c1": 30, "d1": 950}),
        ("11-confounding", 1, {"a0": 1945, "b0": 1, "c0": 1, "d0": 1, "a1": 1, "c1": 0}),
    ],
)
def test_very_large_and_very_small_results_fit(visit, chapter, at, entries):
    explorer = Explorer(visit(f"chapters/{chapter}.html", **NARROW), at)
    explorer.enter(**entries)
    assert charts.label_faults(explorer) == []


def test_eight_levels_at_one_place_all_have_their_names(alone):
    names = [f"Level {k}" for k in range(8)]
    explorer = alone(explorers.dose_response(Levels([1] * 8, [9] * 8, rows=names)))
    explorer.enter(**{f"score{k}": 0 for k in range(7)})
    assert set(names) <= {x["text"] for x in charts.measure(explorer)["labels"]}
    assert charts.label_faults(explorer) == []


@pytest.mark.parametrize(
    ("chapter", "entries", "colour", "way"),
    [
        ("01-two-by-two", {"b": 0}, PURPLE, RIGHT),
        ("04-delta-method", {"a": 1}, PURPLE, UP),
        ("13-rates", {"exposed": 50, "years": 20}, PURPLE, UP),
        ("13-rates", {"unexposed": 50, "exposed": 1, "years": 20}, PURPLE, DOWN),
        ("15-dose", {"cases0": 0, "cases1": 0, "cases2": 0}, ORANGE, DOWN),
        ("19-bias", {"share0": 0}, PURPLE, RIGHT),
        ("19-bias", {"share0": 0.9}, PURPLE, LEFT),
        ("19-bias", {"c": 0}, EXPOSED, 45),
    ],
)
def test_a_mark_beyond_its_scale_points_the_way_and_is_in_the_legend(
    visit, chapter, entries, colour, way
):
    explorer = Explorer(visit(f"chapters/{chapter}.html"))

    def signs():
        chart = charts.measure(explorer)
        heads = [x for x in chart["symbols"] if x["corners"] == 3 and x["fill"] == colour]
        return {round(x["angle"]) % 360 for x in heads}, "Off the scale" in chart["legend"]

    assert signs() == (set(), False)
    explorer.enter(**entries)
    assert signs() == ({way}, True)
    load(explorer, "Reset")
    assert signs() == (set(), False)


def test_the_legend_follows_the_intervals_in_a_pile(visit):
    explorer = Explorer(visit("chapters/02-odds-ratio.html"))
    explorer.enter(size1=2, size0=2)
    assert "Off the scale" not in charts.measure(explorer)["legend"]
    load(explorer, "Draw 100")  # Nearly all have a zero cell, and so run from 0 to infinity.
    assert "Off the scale" in charts.measure(explorer)["legend"]
    load(explorer, "Start again")
    assert "Off the scale" not in charts.measure(explorer)["legend"]


@pytest.mark.parametrize(("share", "explains"), [(0.09, True), (0.1, False)])
def test_the_strongest_confounder_is_in_the_shading_when_the_notice_says_so(visit, share, explains):
    assert (share < 1 / risk_ratio(biases.smoking).value) == explains
    explorer = Explorer(visit("chapters/19-bias.html"))
    explorer.enter(strength=1000, share1=1, share0=share)
    assert ("would explain" in explorer.compare()["notices"]) == explains
    assert "Off the scale" not in charts.measure(explorer)["legend"]
    shaded = charts.live(explorer).evaluate(
        """(live, colour) => {
            const diamond = live.querySelector(`.mark-symbol [fill='${colour}']`);
            const {e, f} = diamond.transform.baseVal.consolidate().matrix;
            return live.querySelector('.mark-area path').isPointInFill(new DOMPoint(e, f));
        }""",
        PURPLE,
    )
    assert shaded == explains


def test_an_interval_that_narrows_is_drawn_narrower_on_the_same_axis(visit):
    explorer = Explorer(visit("chapters/02-odds-ratio.html"), 1)

    def drawn():
        explorer.read()
        live = charts.live(explorer)
        interval = live.locator(f".mark-rule [stroke='{POOLED}'][stroke-linecap]")
        return live.locator(".role-axis").inner_html(), float(interval.get_attribute("x2"))

    load(explorer, "Cats")
    axis, length = drawn()
    explorer.enter(a=26, c=10)
    assert drawn()[0] == axis
    assert drawn()[1] < 0.75 * length


def test_a_larger_study_has_shorter_intervals_on_the_same_axis(visit):
    explorer = Explorer(visit("chapters/02-odds-ratio.html"))
    live = charts.live(explorer)

    def drawn():
        load(explorer, "Draw 100")
        explorer.read()
        lengths = live.locator(f".mark-rule [stroke='{POOLED}']").evaluate_all(
            "lines => lines.map(x => Number(x.getAttribute('x2')))"
        )
        return live.locator(".role-axis").inner_html(), sum(lengths) / len(lengths)

    axis, length = drawn()
    load(explorer, "Three times the size")
    later_axis, later_length = drawn()
    assert later_axis == axis
    assert later_length / length == pytest.approx(3**-0.5, abs=0.05)


def test_the_tally_of_a_full_pile_keeps_clear_of_the_exact_figure(visit):
    page = visit("chapters/02-odds-ratio.html", **NARROW)
    page.goto(f"{page.url}#v=1&chance.drawn=10000&chance.seed=7")
    page.get_by_text("The pile is full").wait_for()
    assert charts.label_faults(Explorer(page)) == []


def test_the_axis_holds_the_interval_of_a_readers_own_small_table(alone):
    explorer = alone(explorers.odds_ratio(Table(4, 2, 1, 5)))
    assert "Off the scale" not in charts.measure(explorer)["legend"]
