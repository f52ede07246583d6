"""Telling the rows and columns that total the others from those that are data."""

import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from epitools.data._values import Key, key, quoted
from epitools.data._words import names_a_total


def adds_up(total: Any, parts: Any) -> bool:
    """Whether totals are the sums of their parts, to within rounding."""
    slack = np.where((np.mod(total, 1) != 0) | (np.mod(parts, 1) != 0), 0.5, 0)
    return bool(np.all(np.abs(total - parts) <= np.maximum(slack, 0.01 * np.abs(parts))))


def find_totals(
    name: str,
    sums: Mapping[str, Any],
    rows: Mapping[str, int],
    codes: Collection[Key | None],
) -> list[str]:
    """The words in a column whose rows are totals, and must be left out. Doubt is refused.

    ``sums`` and ``rows`` are what would be counted under each word that may name a total, and under
    "other" for all the rest. ``codes`` are those listed as missing. In a column that holds
    nothing else, as a column of notes may, the sums need not agree.
    """
    words = sorted(sums.keys() - {"other"})
    found = [x for x in words if x and key(x) in codes]
    plain = [x for x in words if x not in found and names_a_total(x)]
    vague = [x for x in words if x not in ("", *found, *plain)]
    for suspects in (plain, vague, [""] if "" in sums else []):
        others = [x for x in sums if x not in found and x not in suspects]
        marked, rest = (np.sum([sums[x] for x in group], axis=0) for group in (suspects, others))
        if not (np.any(marked) and np.any(rest)):
            continue
        # A subtotal and a grand total count everyone twice.
        ratio = marked.sum() / rest.sum()
        repeats = adds_up(marked, max(round(ratio), 1) * rest)
        share = sum(rows[x] for x in suspects) / sum(rows[x] for x in others)
        larger = ratio > 1.5 * share
        if suspects is plain and (repeats or (larger and "other" not in sums)):
            found += plain
        elif (
            (repeats and (larger or suspects is vague))
            or (larger and suspects is plain)
            or (larger and suspects is vague and math.isclose(ratio, 1, rel_tol=0.2))
        ):
            raise _doubtful(name, suspects, repeats)
    return found


def _doubtful(name: str, words: list[str], repeats: bool) -> ValueError:
    which = f"marked {quoted(words[0])}" if words[0] else "left blank"
    fit = "add up the other rows" if repeats else "look like totals, though the sums differ"
    listed = f"list them in missing={{{name!r}: {words}}}" if words[0] else "remove them"
    return ValueError(
        f"The rows {which} in column {name!r} {fit}, so people may be counted more than once. If "
        f"they are totals, {listed}; if not, say so with missing={{{name!r}: []}}."
    )
