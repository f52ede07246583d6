"""Confidence intervals, drawn one above another."""

import math
import textwrap
from collections.abc import Mapping

from matplotlib.figure import Figure

from epitools._base.display import alike, plain
from epitools._base.palette import EXPOSED, POOLED, UNEXPOSED
from epitools.plots._style import GREY, INK, canvas, log_ticks
from epitools.results import Estimate, percent


def forest(
    estimates: Mapping[str, Estimate],
    *,
    pooled: Mapping[str, Estimate] | None = None,
    xlabel: str = "Odds ratio",
    weights: Mapping[str, float] | None = None,
) -> Figure:
    """Ratios and their intervals on a logarithmic axis, by label.

    The area of each square follows its weight: as given by label in ``weights`` or, by default,
    one over the squared width of its interval, which for Wald limits is the inverse variance. The
    ``pooled`` ones follow as diamonds that span their intervals. An arrow marks a limit of 0 or
    infinity.
    """
    rows = [(label, x, UNEXPOSED, "s") for label, x in estimates.items()]
    rows += [(label, x, POOLED, "D") for label, x in (pooled or {}).items()]
    if not rows:
        raise ValueError("estimates must hold at least one Estimate; got none.")
    numbers = [v for _, x, _, _ in rows for v in (x.value, x.lower, x.upper)]
    if any(v < 0 for v in numbers):
        raise ValueError(f"estimates must be ratios, for a log axis; got {min(numbers):.3g}.")
    sides = _sides(estimates, weights)
    finite = [1.0, *(v for v in numbers if 0 < v < math.inf)]
    margin = max(max(finite) / min(finite), 2) ** 0.09
    left, right = min(finite) / margin, max(finite) * margin
    labels = [
        textwrap.fill(plain(label), 20, max_lines=2, placeholder="…") for label, _, _, _ in rows
    ]
    pitch = 0.42 if any("\n" in label for label in labels) else 0.33

    with canvas(0.85 + pitch * len(rows)) as (figure, ax):
        ax.axvline(1, color=GREY, linewidth=1, linestyle=":")
        for y, (label, x, colour, marker) in enumerate(rows):
            low, high = max(x.lower, left), min(x.upper, right)
            if marker == "D" and 0 < x.value < math.inf and low < high:
                corners = [low, x.value, high, x.value], [y, y - 0.3, y, y + 0.3]
                ax.fill(*corners, color=colour, linewidth=0.5)
            else:
                ax.plot([low, high], [y, y], color=colour, linewidth=1.4)
                if 0 < x.value < math.inf:
                    side = sides[label] if marker == "s" else 7
                    ax.plot(x.value, y, marker, color=colour, markersize=side, markeredgewidth=0)
            for is_open, edge, arrow in ((x.lower == 0, left, "<"), (x.upper > right, right, ">")):
                if is_open:
                    ax.plot(edge, y, arrow, color=colour, clip_on=False)
            text = "{} ({}, {})".format(*alike(x.value, x.lower, x.upper, figures=2))
            if math.isnan(x.value) or math.isnan(x.lower):  # as in a corrected table
                text = text.partition(" ")[0]
            ax.text(1.04, y, text, transform=ax.get_yaxis_transform(), va="center", size=10)
        levels = " or ".join(sorted({percent(x.level) for _, x, _, _ in rows}))
        ax.set(xscale="log", xlim=(left, right), ylim=(len(rows) - 0.4, -0.6))
        ax.set_xlabel(f"{xlabel} and {levels} interval")
        ax.set_yticks(range(len(rows)), labels)
        ax.tick_params(axis="y", length=0)
        ax.spines["left"].set_visible(False)
        log_ticks(ax.xaxis)
    return figure


def repeats(estimates: Estimate, *, truth: float) -> Figure:
    """The ratios from an array of tables, with the intervals that miss the ``truth`` picked out."""
    with canvas(3.7) as (figure, ax):
        ax.axvline(1, color=GREY, linewidth=1, linestyle=":")
        ax.axvline(truth, color=INK, linewidth=1)
        rows = zip(estimates.value, estimates.lower, estimates.upper, strict=True)
        for y, (value, lower, upper) in enumerate(rows):
            hit = lower <= truth <= upper
            colour = UNEXPOSED if hit else EXPOSED
            ax.plot([lower, upper], [y, y], "-" if hit else "--", color=colour, linewidth=1.5)
            ax.plot(value, y, "o", color=colour, mfc=colour if hit else "white", markersize=5)
        ax.set(xscale="log", yticks=[])
        ax.set_xlabel(f"{estimates.name} and {percent(estimates.level)} interval")
        ax.spines["left"].set_visible(False)
        log_ticks(ax.xaxis)
    return figure


def _sides(
    estimates: Mapping[str, Estimate], weights: Mapping[str, float] | None
) -> dict[str, float]:
    """The side of each square, in points. Even one with no weight can be seen."""
    if weights is None:
        weights = {
            label: math.log(x.upper / x.lower) ** -2 if 0 < x.lower < x.upper else 0
            for label, x in estimates.items()
        }
    if weights.keys() != estimates.keys() or not all(0 <= w < math.inf for w in weights.values()):
        raise ValueError(
            f"weights must give a number, 0 or more, for each of {[*estimates]}; got {weights}."
        )
    most = max(weights.values(), default=0) or 1
    return {label: max(3.5, 13 * math.sqrt(w / most)) for label, w in weights.items()}
