"""The explorer of intervals for the risk ratio in a small study."""

import math
from functools import partial

from epitools import formulas as f
from epitools._base.palette import EXPOSED, ORANGE, POOLED, PURPLE, UNEXPOSED
from epitools.association import risk_ratio
from epitools.explorers import _terms as t
from epitools.explorers._chart import GREY, PALE, Chart
from epitools.explorers._controls import COLUMNS, ROWS, Control, Grid, check, grid
from epitools.explorers._limits import LARGEST_GROUP, looked_up
from epitools.explorers._scales import WIDTH, Scale
from epitools.explorers._view import Readout, View, wald
from epitools.explorers._widget import Explorer
from epitools.tables import Table

_SEVEN = Table(7, 3, 2, 8)


def exact(data: Table = _SEVEN) -> Explorer:
    """Wald, score, Chan–Zhang and Santner–Snell intervals for the risk ratio.

    The two groups keep their sizes, which may be from 1 to 20. The limits of every table with
    those sizes are computed when the explorer is first shown, which takes some seconds.
    """
    check("data", data, Table)
    a, b, c, d = data._whole("exact")
    sizes = a + b, c + d
    if not all(1 <= size <= LARGEST_GROUP for size in sizes):
        raise ValueError(
            f"data must have from 1 to {LARGEST_GROUP} people in each row; got {sizes[0]:,} and "
            f"{sizes[1]:,}. For a larger table, call risk_ratio(data, method='chan-zhang')."
        )
    presets = {"Seven against two": _SEVEN, "No unexposed cases": Table(4, 6, 0, 10)}
    return Explorer(
        partial(_view, *sizes), data, presets if sizes == (10, 10) else {}, name="exact"
    )


def _view(n1: int, n0: int) -> View:
    free = grid()
    entries = [
        Control(name, x.label, high=size, partner=partner)
        for x, name, partner, size in zip(
            free.controls, "abcd", "badc", (n1, n1, n0, n0), strict=True
        )
    ]
    counts = Grid(t.text("Groups of ", n1, " and ", n0), free.rows, free.columns, entries)
    a, b, c, d = cells = counts.cells
    ratio = f.risk_ratio(*cells)

    def computed(name: str, method: str, colour: str) -> Readout:
        ends = looked_up(risk_ratio, n1, n0, method, a, c)
        lower, upper = (t.where(t.finite(a + b + c + d), end, math.nan) for end in ends)
        return Readout(name, None, limits=(lower, upper), colour=colour)

    variance = f.log_risk_ratio_variance(*cells)
    methods = [
        Readout("Wald", None, limits=wald("", ratio, variance).limits, colour=ORANGE),
        computed("Score", "score", PURPLE),
        computed("Chan–Zhang", "chan-zhang", POOLED),
        computed("Santner–Snell", "santner-snell", UNEXPOSED),
    ]

    chart = Chart(372, "The people in each group, and four intervals for the risk ratio.")
    pitch = t.least(24, WIDTH / max(n1, n0))
    for name, cases, size, y, colour in [
        (ROWS[0], a, n1, 8, EXPOSED),
        (ROWS[1], c, n0, 54, UNEXPOSED),
    ]:
        chart.label(0, y, t.text(name, ": ", t.count(cases), " of ", size), limit=WIDTH)
        style = {"opacity": t.where(cases > t.INDEX, 1, PALE), "size": (0.78 * pitch) ** 2}
        chart.dot(pitch * (t.INDEX + 0.5), y + 21, colour, repeat=size, strokeWidth=0, **style)
    chart.heading(114, "Four 95% intervals for one risk ratio")
    x = Scale("log", 0.01, 1000, 8, WIDTH - 8)
    chart.guide(x(1), x(1), 130, 330)
    for k, method in enumerate(methods):
        y, (lower, upper) = 162 + 48 * k, method.bounds
        chart.note(0, y - 18, method.name)
        chart.note(WIDTH, y - 18, method.shown, "right")
        chart.interval(x, y, lower, upper, method.colour)
        chart.dot(x(ratio), y, method.colour)
    chart.axis(x, 330, "Risk ratio (log scale)")
    for row, colour in zip(ROWS, (EXPOSED, UNEXPOSED), strict=True):
        chart.key("dot", colour, t.text(row, " / ", COLUMNS[0]))
    chart.key("pale", GREY, t.text("Paler: ", COLUMNS[1]))
    chart.key("line", GREY, "An interval, with a dot at the estimate")
    chart.key("dashed", GREY, "No association")
    return View([counts], chart, [Readout("Risk ratio", ratio), *methods])
