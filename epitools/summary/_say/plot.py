"""The report as a forest plot, or as survival curves."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from epitools.meta import MetaAnalysis
from epitools.summary._findings import Finding, Findings
from epitools.tables import FollowUp
from epitools.tables._strata import SHOWN

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(found: Findings, data: Any) -> "Figure":
    from epitools import plots

    if isinstance(data, FollowUp):
        people, events, _, _ = data._totals().sum(axis=(0, 1))
        return plots.survival(data, level=found.plan.level, cumulative=bool(events < people / 10))
    if isinstance(data, MetaAnalysis):
        printed = any(f.section for f in found.rows if f.scope == "prediction")
        return plots.meta_forest(data, prediction=printed)
    return ratios(found)


def drawn(found: Findings) -> tuple[list[Finding], list[Finding]]:
    """The ratios that are drawn as squares, and any pooled ones that are drawn as diamonds."""
    [first, *_] = main = found.of("main", "ratio") or found.of("part")
    parts = _parts(found, first)
    if not any(f.section for f in parts):
        return main if parts else [*found.of("crude"), *main], []
    return parts[:SHOWN], found.of("crude", "main")


def _parts(found: Findings, like: Finding) -> list[Finding]:
    scope = "level" if any(f.scope == "level" for f in found.rows) else "stratum"
    return [f for f in found.rows if f.scope == scope and f.measure == like.measure]


def ratios(found: Findings, name: Callable[[str], str] = str) -> "Figure":
    """``name`` gives what is written beside each ratio."""
    from epitools.plots import forest

    squares, diamonds = drawn(found)
    xlabel = squares[0].label if len({f.label for f in squares}) == 1 else "Ratio"
    if diamonds and (strata := len(_parts(found, squares[0]))) > SHOWN:
        xlabel += f" (the first {SHOWN} of {strata:,} strata)"
    return forest(
        {name(f.name): f.estimate() for f in squares},
        pooled={name(f.name): f.estimate() for f in diamonds},
        weights={name(f.name): f.weight if diamonds else 1.0 for f in squares},
        xlabel=xlabel,
    )
