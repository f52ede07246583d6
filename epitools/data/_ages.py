"""Splitting each person's follow-up between the bands of age that it passes through."""

import copy
import math
from collections.abc import Hashable
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from epitools._base import checks
from epitools.data._calendar import YEAR
from epitools.data._frame import Source
from epitools.data._levels.column import Fixed
from epitools.data._levels.ordered import band_names, check_strata
from epitools.data._tally import Tally, tally
from epitools.data._values import several
from epitools.tables._names import joined

AGE = "Current age"
MAX_AGES = 125


def age_edges(time: dict[str, Any], born: object, ages: object) -> list[float]:
    """The ages at which new bands begin, if any. ``time`` has the roles that time=... names."""
    if born is None and ages is None:
        return []
    if born is None:
        raise ValueError(
            "ages=... needs born=..., the column of birth dates. To make bands of a column of "
            "ages, use by=... and cut=..."
        )
    if "entry" not in time:
        raise ValueError(
            "born=... needs the dates of follow-up, as in time=('entry', 'exit'): a length of time "
            "does not say at what ages it was lived."
        )
    if ages is None:
        raise ValueError("born=... needs the ages at which new bands begin, as in ages=[55, 65].")
    edges = several(ages)
    if not (
        all(checks.is_number(x) and x >= 0 for x in edges)
        and any(map(math.isfinite, edges))
        and all(low < high for low, high in pairwise(edges))
    ):
        raise ValueError(f"ages must be years that rise, such as [55, 65]; got {ages!r}.")
    if len(edges) > MAX_AGES:
        raise ValueError(f"ages=... has {len(edges):,} ages, and the limit is {MAX_AGES}.")
    return [float(x) for x in edges if math.isfinite(x)]


def split_by_age(source: Source, whole: Tally, edges: list[float], *weight: str) -> Tally:
    """A tally of rows and time, with its strata split by age. Those with no time are left out.

    A row is counted in the band where its follow-up ends. To end exactly at an edge is to end in
    the band below, where the last of the time was lived.
    """
    ages = source.frame.select("age at entry", "age at exit").collect()
    start, end = (column.to_numpy() for column in ages.iter_columns())
    cuts = YEAR * np.array(edges)
    last = np.maximum(np.searchsorted(cuts, end, "left"), np.searchsorted(cuts, start, "right"))
    coders = {role: Fixed(coding) for role, coding in whole.codings.items()}
    bands = []
    for k, (low, high) in enumerate(pairwise([-np.inf, *cuts, np.inf])):
        part = copy.copy(source)
        part.names, part.missing = source.names | {"ends": AGE}, source.missing | {"ends": set()}
        time = (end.clip(low, high) - start.clip(low, high)) / YEAR
        part.add({"time": time, "ends": (last == k).astype(float)})
        bands.append(tally(part, coders, ["ends", "time"], *weight).cells)

    cells = np.stack(bands, axis=1).reshape(-1, *whole.cells.shape[1:])
    names = band_names(edges, all(edge % 1 == 0 for edge in edges))
    labels: list[Hashable] = [*names]
    by = AGE
    if whole.by is not None:
        outer = [x if isinstance(x, tuple) else (x,) for x in whole.labels]
        labels, by = [(*x, name) for x in outer for name in names], joined([whole.by, AGE])
    used = [k for k, stratum in enumerate(cells) if stratum.any()] or [0]
    check_strata(len(used), by)
    return replace(whole, cells=cells[used], labels=[labels[k] for k in used], by=by)
