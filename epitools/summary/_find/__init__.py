"""Step 2: compute each figure once.

There is a module for each kind of data: ``table``, ``pairs``, ``strata``, ``sets``, ``levels``,
``attack``, ``follow_up``, ``model`` and ``studies``. The others hold what those share. A figure
that is undefined is exported, and not shown.
"""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from epitools import bias
from epitools.adjustment import Adjusted
from epitools.meta import MetaAnalysis
from epitools.results import SparseDataWarning
from epitools.summary import _naming as naming
from epitools.summary._choose import Plan, are_sets
from epitools.summary._find import (
    corrected,
    follow_up,
    levels,
    model,
    pairs,
    sets,
    strata,
    studies,
    table,
)
from epitools.summary._find.verdict import design_cautions
from epitools.summary._findings import Caution, Finding, Findings
from epitools.tables import FollowUp, Levels, Pairs, RateLevels, Strata
from epitools.tables._counts import corrected_for, dropped_notes, reading_cautions
from epitools.tables._names import columns_of, event_of


@contextmanager
def quietly() -> Iterator[None]:
    """A report explains its zeros once, in its notes, and not in a warning for each measure."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", SparseDataWarning)
        yield


@quietly()
def find(p: Plan, x: Any, e_value: bool = False) -> Findings:
    if isinstance(x, FollowUp):
        found = follow_up.find(p, x)
    elif isinstance(x, Adjusted):
        found = model.find(p, x)
    elif isinstance(x, MetaAnalysis):
        found, x = studies.find(p, x), x.data
    elif isinstance(x.stacked if isinstance(x, Strata) else x, Levels | RateLevels):
        if e_value:
            raise ValueError("An E-value is for one ratio, and several levels have one each.")
        found = levels.find(p, x)
    elif isinstance(x, Strata):
        found = sets.find(p, x) if are_sets(x) else strata.find(p, x)
    else:
        found = pairs.find(p, x) if isinstance(x, Pairs) else table.find(p, x)
    found = _with_event_in_words(found, x.table if isinstance(x, Adjusted) else x)
    if corrected_for(x):
        found = corrected.revised(found, x)
    if e_value:
        _add_e_value(found)
    doubts = reading_cautions(x)
    rest = [caution for caution in found.cautions if caution.text not in doubts]
    found = replace(found, cautions=[*(Caution(text, "first") for text in doubts), *rest])
    found.cautions.extend(_on_a_no(x.table if isinstance(x, Adjusted) else x))
    found.cautions.extend(design_cautions(p))
    found.cautions.extend(Caution(note, "last") for note in dropped_notes(x.dropped))
    return replace(found, rows=[f._replace(section="") if f.undefined else f for f in found.rows])


def _with_event_in_words(found: Findings, x: Any) -> Findings:
    """The data's own titles name an event as in "status = 2", which a report does not."""
    name = getattr(x.stacked if isinstance(x, Strata) else x, "outcome", "")
    if not (level := event_of(name)) or name in columns_of(name):
        return found
    event = naming.event(columns_of(name)[0], level)
    counts = [(title.replace(name, event, 1), grid, k) for title, grid, k in found.counts]
    return replace(found, counts=counts)


def _on_a_no(x: Any) -> Iterator[Caution]:
    """If the exposed are those who lack something, "harmful" could be read the wrong way round."""
    x = x.stacked if isinstance(x, Strata) else x
    if isinstance(x, Levels | RateLevels):
        return
    variable, levels = (x.variable, x.levels) if isinstance(x, Pairs) else (x.exposure, x.rows)
    if naming.answers(variable, levels).get(levels[0]) == "no":
        what = "What is counted here" if isinstance(x, Pairs) else "The exposure here"
        yield Caution(f"{what} is {naming.having(variable, levels[0], levels)}.", "verdict")


def _add_e_value(found: Findings) -> None:
    ratio = found.of("main", "risk ratio")[-1]
    if ratio.measure.endswith("difference"):
        raise ValueError("An E-value is for a ratio, and not for a difference.")
    if math.isnan(ratio.value):
        found.cautions.append(Caution("With no ratio, there is no E-value."))
        return
    e = bias.e_value(ratio.estimate())
    for key, of, x in (("e_value", "estimate", e.value), ("e_value_limit", "interval", e.limit)):
        label = f"E-value for the {of}"
        about: Any = {"method": e.method, "section": "Unmeasured confounding", "role": key}
        found.rows.append(Finding(ratio.scope, None, key, label, x, row=label, **about))
    found.cautions.extend(Caution(note, "last") for note in e.notes)
