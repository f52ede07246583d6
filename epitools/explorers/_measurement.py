"""The explorer of misclassification."""

from epitools import formulas as f
from epitools._base import checks
from epitools._base.palette import EXPOSED, POOLED, PURPLE, UNEXPOSED
from epitools.explorers import _terms as t
from epitools.explorers._chart import GREY, INK, Chart
from epitools.explorers._controls import COLUMNS, ROWS, Control, Grid, Group, check, choice, grid
from epitools.explorers._scales import WIDTH, Scale, ratio_scale
from epitools.explorers._view import Readout, View
from epitools.explorers._widget import Explorer, Setting
from epitools.measurement._misclassification import VARIABLES, as_cells, as_groups
from epitools.tables import Table

__all__ = ["misclassification"]

_TRUE = Table(300, 100, 200, 400, columns=("Cases", "Non-cases"))
_ERRORS = {"se1": 0.8, "se0": 0.8, "sp1": 0.9, "sp0": 0.9}


def misclassification(data: Table = _TRUE, *, of: str = "exposure") -> Explorer:
    """A true table, errors in its ``"exposure"`` or ``"outcome"``, and the table that is seen.

    The explorer's ``data`` is the true table.
    """
    check("data", data, Table)
    checks.choice("of", of, VARIABLES)

    def preset(cells: tuple[int, ...], wrong: int, *errors: float) -> Setting:
        return Setting(_TRUE.with_cells(*cells), dict(zip(_ERRORS, errors, strict=True), of=wrong))

    presets = {
        "Rare exposure": preset((60, 10, 940, 990), 0, 1, 1, 1, 1),
        "Recall bias": preset((150, 150, 350, 350), 0, 0.9, 0.6, 1, 1),
        "Missed cases": preset((200, 800, 100, 900), 1, 0.5, 0.5, 1, 1),
    }
    return Explorer(
        _view, data, presets, name="misclassification", more=_ERRORS | {"of": VARIABLES.index(of)}
    )


def _view() -> View:
    true = grid("The truth")
    of = choice("of", "The errors are in the", ["Exposure", "Outcome"])
    in_rows = of.value.equals(0)
    groups = [t.where(in_rows, column, row) for column, row in zip(COLUMNS, ROWS, strict=True)]
    se, sp = (
        [
            Control(f"{name}{k}", t.text(word, " in “", group, "”"), 0, 1, 0.01, short=group)
            for k, group in zip((1, 0), groups, strict=True)
        ]
        for name, word in (("se", "Sensitivity"), ("sp", "Specificity"))
    )
    tests = [(x.value, y.value) for x, y in zip(se, sp, strict=True)]
    a, b, c, d = true.cells
    counts = as_groups((a, t.where(in_rows, b, c), t.where(in_rows, c, b), d), "exposure")
    recorded = [f.misclassified_counts(*n, *test) for n, test in zip(counts, tests, strict=True)]
    either = (as_cells(recorded, variable) for variable in VARIABLES)
    seen = [t.where(in_rows, x, y) for x, y in zip(*either, strict=True)]
    truth, found = f.odds_ratio(*true.cells), f.odds_ratio(*seen)

    chart = Chart(372, "The recorded shares against the true ones, and the two odds ratios.")
    word = t.where(in_rows, "exposed", "cases")
    chart.heading(8, t.text("Share recorded as ", word))
    x, y = Scale("linear", 0, 1, 44, WIDTH - 14), Scale("linear", 0, 1, 222, 28)
    chart.guide(x(0), x(1), y(0), y(1))
    colours = t.where(in_rows, PURPLE, EXPOSED), t.where(in_rows, POOLED, UNEXPOSED)
    for k, (sensitivity, specificity) in enumerate(tests):
        across, up = x(f.risk(*counts[k])), y(f.risk(*recorded[k]))
        style: dict[str, t.Value] = {"strokeWidth": 2.5, "strokeDash": [7, 7 * k]}
        chart.rule(x(0), x(1), y(1 - specificity), y(sensitivity), colours[k], **style)
        chart.rule(across, across, y(0), up, colours[k])
        chart.rule(x(0), across, up, up, colours[k])
        chart.dot(across, up, colours[k], shape=("circle", "diamond")[k], size=190)
    chart.upright_axis(y, 44, format="~%")
    chart.axis(x, 222, t.text("Share truly ", word), format="~%", tickCount=5)
    scale = ratio_scale([truth, found], 0.5, 8)
    chart.guide(scale(1), scale(1), 276, 332)
    chart.arrow(scale(truth), scale(found), 300, GREY, gap=7)
    for name, ratio, height, colour in [("True ", truth, 281, INK), ("Seen ", found, 319, GREY)]:
        chart.dot(scale(ratio), 300, colour)
        chart.tag(scale(ratio), height, t.text(name, t.number(ratio)), halo=True, fontWeight=600)
    chart.axis(scale, 332, "Odds ratio (log scale)")
    for shape, colour, shown, group in [
        ("dot", PURPLE, in_rows, 0),
        ("diamond", POOLED, in_rows, 1),
        ("dot", EXPOSED, ~in_rows, 0),
        ("diamond", UNEXPOSED, ~in_rows, 1),
    ]:
        chart.key(shape, colour, t.where(shown, t.text(groups[group], ", on their line"), ""))  # type: ignore[arg-type]
    chart.key("dashed", GREY, "No errors; no association")
    chart.key("arrow", GREY, "The bias")

    panels: list[Grid | Group] = [
        true,
        Group("", [of]),
        Group("Sensitivity", se),
        Group("Specificity", sp),
        Grid("What is seen", ROWS, COLUMNS, seen),
    ]
    readouts = [
        Readout("True odds ratio", truth),
        Readout("Odds ratio seen", found),
        Readout("True risk ratio", f.risk_ratio(*true.cells), detail="if this is a cohort"),
        Readout("Risk ratio seen", f.risk_ratio(*seen)),
    ]
    differ = t.some(*(abs(x - y) > 0 for x, y in zip(*tests, strict=True)))
    useless = t.some(*(x + y <= 1 + 1e-12 for x, y in tests))
    remarks = [
        (differ, "The errors differ between the groups, so the bias can go either way."),
        (useless, "A sensitivity and specificity add up to 1 or less: no better than a coin."),
    ]
    return View(panels, chart, readouts, remarks)
