"""Finding the columns whose labels could mark some rows of counts as totals."""

from collections import Counter
from typing import Any

from epitools._base.checks import is_number
from epitools.data._frame import LOOKED_AT, Source, folded, is_text
from epitools.data._totals import OTHER
from epitools.data._words import ANY_TOTAL


def mark_totals(source: Source, amount: str) -> list[str]:
    """Mark each row with its labels in lower case, and say which columns they come from.

    In long data, only blanks and the words that may name a total are told apart. Columns whose
    totals the caller has listed come first, and then words, which say more than numbers do.
    """
    import narwhals as nw

    schema = source.frame.collect_schema()
    is_short = len(source.frame.head(LOOKED_AT + 1).collect()) <= LOOKED_AT
    marks = {}
    for role, dtype in schema.items():
        can_label = is_text(dtype) or dtype.is_numeric() or dtype == nw.Boolean
        if not (role.startswith(("by_", "other_")) and can_label) or role in source.without_codes:
            continue
        if is_short:
            if is_text(dtype) or _has_heavy_value(source.top[role], source.top[amount]):
                marks[role] = folded(role)
            continue
        blank, named = nw.col(role).is_null(), None
        if is_text(dtype):
            label = nw.col(role).cast(nw.String)
            blank |= label.str.contains("^ *$")
            named = ~blank & label.str.contains(f"(?i){ANY_TOTAL}")
        if (named is not None and source.has(named)) or _are_heavy(source, blank, amount):
            suspect = blank if named is None else blank | named
            marks[role] = nw.when(suspect).then(folded(role)).otherwise(nw.lit(OTHER))
    if marks:
        source.frame = source.frame.with_columns(**{f"mark {x}": marks[x] for x in marks})
    return sorted(marks, key=lambda x: (not source.missing[x], not is_text(schema[x])))


def _is_heavy(share_of_amount: float, share_of_rows: float) -> bool:
    """Whether rows could be totals, which hold about half of all that is counted in fewer rows."""
    return share_of_amount > max(0.4, 1.15 * share_of_rows)


def _has_heavy_value(labels: list[Any], amounts: list[Any]) -> bool:
    rows = Counter(labels)
    sums: Counter[Any] = Counter()
    for label, amount in zip(labels, amounts, strict=True):
        sums[label] += amount if is_number(amount) else 0
    total = sum(sums.values())
    return total > 0 and any(_is_heavy(sums[x] / total, rows[x] / len(labels)) for x in rows)


def _are_heavy(source: Source, test: Any, amount: str) -> bool:
    import narwhals as nw

    if not source.has(test):
        return False
    if not source.dtype(amount).is_numeric():
        return True  # since the engine cannot add up text to tell
    chosen, size = test.cast(nw.Float64), nw.col(amount).cast(nw.Float64)
    sums = source.frame.select(part=(chosen * size).sum(), whole=size.sum(), rows=chosen.mean())
    part, whole, rows = sums.collect().rows()[0]
    return bool(whole and part) and _is_heavy(part / whole, rows)
