"""Claims that stop a chapter when they are false."""

from contextlib import suppress
from typing import Any

import numpy as np

from epitools._base.display import number
from epitools.book.exercises import Verdict
from epitools.results import Estimate
from epitools.sources import ReproductionError, _checking
from epitools.tables._counts import Counts


def _numbers(x: Any) -> Any:
    if isinstance(x, Estimate):
        x = x.value, x.lower, x.upper
    return np.asarray(x.cells if isinstance(x, Counts) else x, float)


def agree(first: Any, second: Any, within: float = 1e-4) -> None:
    """Raise an error unless two routes to a result end in the same place. Nothing is printed.

    If `checking` is gentle, a difference is only remarked on.

    Parameters
    ----------
    first, second
        Numbers, sequences or arrays of them, or tables. An estimate counts as its value and its
        two limits.
    within
        The largest difference allowed, as a share of the second. The default lets 1.96 pass for
        the normal quantile.

    Examples
    --------
    >>> from epitools import Table, odds_ratio
    >>> agree(30 * 86 / (44 * 29), odds_ratio(Table(30, 44, 29, 86)).value)
    """
    x, y = _numbers(first), _numbers(second)
    with suppress(ValueError):  # They are of different lengths.
        x, y = np.broadcast_arrays(x, y)
        apart = ~np.isclose(x, y, rtol=within, atol=1e-12)
        if x.size and not apart.any():
            return
        x, y = x[apart][:3], y[apart][:3]
    found = " against ".join(", ".join(number(n, ".6g") for n in z.flat) for z in (x, y))
    if _checking.mode != "gentle":
        raise ReproductionError(f"These should agree, and do not: {found}.")
    print(f"Two results that agree in the book now differ, as in {found}.")
    print("That is to be expected if you have changed a number. Nothing is broken.")


def prove(first: Any, second: Any) -> Verdict:
    """Show that two SymPy expressions are equal for all values of their symbols, or raise an error.

    Examples
    --------
    >>> import sympy as sp
    >>> from epitools import formulas
    >>> p = sp.Symbol("p")
    >>> print(prove(formulas.probability(formulas.odds(p)), p))
    ✓ Proved: the two sides are equal.
    """
    import sympy as sp

    # The formulas write a square root as ** 0.5, which SymPy keeps as an inexact number.
    gap = sp.nsimplify(first - second, rational=True)
    if sp.expand(sp.numer(sp.together(gap))) != 0 and (rest := sp.simplify(gap)) != 0:
        finding = f"The two sides could not be shown equal: they differ by {rest}."
        if _checking.mode != "gentle":
            raise ReproductionError(finding)
        return Verdict(False, f"{finding} They are equal as the book wrote them.")
    return Verdict(True, "Proved: the two sides are equal.")
