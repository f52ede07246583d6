import math

import matplotlib as mpl
import numpy as np
import pytest

import epitools as epi
from epitools import plots
from epitools.sources import classics, efird, vignette


def texts(figure):
    (ax,) = figure.axes
    return [text.get_text() for text in ax.texts] + [ax.get_title("left")]


def estimate(value, lower, upper):
    return epi.Estimate(value, lower, upper, 0.95, "wald", "Odds ratio")


def test_a_forest_plot_keeps_every_row_whatever_its_limits():
    rows = {
        "plain": estimate(2, 1, 4),
        "open": estimate(math.inf, 1.5, math.inf),
        "empty": estimate(math.nan, 0, math.inf),
    }
    figure = plots.forest(rows)
    assert texts(figure)[:3] == ["2.00 (1.00, 4.00)", "∞ (1.50, ∞)", "undefined"]
    left, right = figure.axes[0].get_xlim()
    assert 0 < left < 1 < 4 < right < math.inf


def test_squares_have_the_area_of_their_weights_and_diamonds_span_their_intervals():
    rows = {"precise": estimate(2, 1, 4), "vague": estimate(2, 0.5, 8)}
    for weights, wanted in ((None, 4), ({"precise": 1, "vague": 2}, 0.5)):
        (ax,) = plots.forest(rows, pooled={"All": estimate(2, 1.2, 3)}, weights=weights).axes
        first, second = (x.get_markersize() for x in ax.lines if x.get_marker() == "s")
        assert (first / second) ** 2 == pytest.approx(wanted)
        assert list(ax.patches[0].get_xy()[:4, 0]) == [1.2, 2, 3, 2]
    with pytest.raises(ValueError, match="weights must"):
        plots.forest(rows, weights={"precise": 1})


@pytest.mark.parametrize(
    ("rows", "cause"), [({}, "at least one"), ({"RD": estimate(0.1, -0.1, 0.3)}, "must be ratios")]
)
def test_a_forest_plot_refuses_what_it_cannot_draw(rows, cause):
    with pytest.raises(ValueError, match=cause):
        plots.forest(rows)


def test_labels_stay_text_and_matplotlib_is_left_alone():
    before = dict(mpl.rcParams)
    svg = plots.forest({r"$\oops$ --><script>": estimate(2, 1, 4)})._repr_svg_()
    assert "<script>" not in svg
    assert dict(mpl.rcParams) == before


def test_repeats_dashes_only_the_intervals_that_miss():
    found = estimate(np.array([2, 5]), np.array([1, 3]), np.array([4, 8]))
    intervals = plots.repeats(found, truth=2).axes[0].lines[2::2]
    assert [line.get_linestyle() for line in intervals] == ["-", "--"]


@pytest.mark.parametrize(
    ("measure", "printed"),
    [("RR", "1.61"), ("AR", "15.3 per 100"), ("AF", "38%"), ("PAR", "6.0 per 100"), ("PAF", "19%")],
)
def test_risk_bars_arrive_at_the_vignettes_values(measure, printed):
    assert texts(plots.risk_bars(vignette.birth_weight, measure))[-1].endswith(f"= {printed}")


def test_risk_bars_take_a_protective_exposure():
    assert "−" in texts(plots.risk_bars(vignette.birth_weight.swap_rows(), "AR"))[-1]


def test_people_has_a_dot_for_each_person():
    groups = plots.people(vignette.birth_weight).axes[0].collections
    assert [len(dots.get_offsets()) for dots in groups] == [74, 115]
    with pytest.raises(ValueError, match="at most 400"):
        plots.people(efird.deaths)


def test_mixing_puts_a_balanced_trial_at_the_middle_of_its_chord():
    lines = {line.get_label(): line for line in plots.mixing(classics.trial).axes[0].lines}
    assert lines["Their mixture"].get_xydata()[0] == pytest.approx([0.4, 0.6])
    assert "Crude" not in lines


def test_the_waterfalls_bars_join_the_common_to_the_crude_odds_ratio():
    first, second = plots.waterfall(epi.decompose(efird.by_sex)).axes[0].patches
    assert first.get_x() == pytest.approx(2.79, abs=0.005)
    assert second.get_x() == pytest.approx(first.get_x() + first.get_width())
    assert second.get_x() + second.get_width() == pytest.approx(2352 / 912)
