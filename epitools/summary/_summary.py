"""One call for everything that a design can estimate."""

import os
import reprlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from epitools._base import checks, display
from epitools.summary import _choose_fitted as fitted
from epitools.summary import _save
from epitools.summary._choose import for_design, plan, unit_of_time
from epitools.summary._find import find
from epitools.summary._findings import Findings
from epitools.summary._labels import Given, Labels, counts_of, names_in, settled
from epitools.summary._save.document import Document
from epitools.summary._save.report import document
from epitools.summary._say import frame, page, plot, sentences
from epitools.tables import FollowUp, Levels, Pairs, RateLevels, Rates, Strata, Table
from epitools.tables._counts import reading_cautions

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Summary(display.Printable):
    """What `summarize` returns. It prints as a report, in a terminal and in Jupyter.

    Attributes
    ----------
    data
        What was summarized.
    design, level, per, outcome
        The arguments of `summarize`, as they were settled.
    notes
        Anything that its reader should know, in sentences.
    """

    data: Table | Strata[Any] | Pairs | Rates | Levels | RateLevels | fitted.Fitted
    design: str
    level: float
    per: float
    outcome: str
    notes: tuple[str, ...] = field(repr=False)
    _found: Findings = field(repr=False, compare=False)
    _labels: Labels = field(default=Labels({}, {}), repr=False, compare=False)
    _e_value: bool = field(default=False, repr=False, compare=False)
    _with_flags: Callable[[str], str] | None = field(default=None, repr=False, compare=False)

    @property
    def _flags(self) -> bool:
        return self._with_flags is not None

    @cached_property
    def _exported(self) -> Findings:
        """The findings under the data's own names, which labels do not change."""
        return find(self._found.plan, self.data, self._e_value) if self._labels else self._found

    def __str__(self) -> str:
        return page.page(self._found, self._flags).text()

    def _repr_html_(self) -> str:
        return page.page(self._found, self._flags).html()

    def _records(self) -> list[dict[str, Any]]:
        return frame.records(self._exported)

    def _for_command_line(self, with_flags: Callable[[str], str] = str) -> "Summary":
        """The report with notes that name flags. ``with_flags`` rewords a result's own notes."""
        found = self._flagged(self._found, with_flags)
        notes = tuple(x.worded(True) for x in found.cautions)
        return replace(self, notes=notes, _found=found, _with_flags=with_flags)

    def _flagged(self, found: Findings, with_flags: Callable[[str], str]) -> Findings:
        own = (*getattr(self.data, "notes", ()), *reading_cautions(counts_of(self.data)))

        def reworded(said: Any) -> Any:
            return said._replace(text=with_flags(said.text)) if said.text in own else said

        cautions = [*map(reworded, found.cautions)]
        return replace(found, cautions=cautions, verdict=reworded(found.verdict))

    def to_frame(self) -> "pd.DataFrame":
        """Every figure as a row of a pandas data frame. Proportions stay proportions.

        Returns
        -------
        pandas.DataFrame
            ``scope`` is ``"crude"`` for a table and ``"matched"`` for pairs; strata add
            ``"adjusted"``, ``"crude/adjusted"``, ``"homogeneity"``, ``"decomposition"`` and
            ``"stratum"``, whose label is in ``stratum``. ``measure`` is a key that is the same
            in every design, and ``label`` follows the design. ``value`` is a count, an estimate
            or a test's statistic; ``lower``, ``upper``, ``level``, ``df``, ``p_value`` and
            ``method`` are missing where they do not apply. `Levels` add ``exposure_level``.
            Matched sets that are split by a variable add the scope ``"level"``. Follow-up adds
            the column ``time``, and a meta-analysis the scopes ``"common"``, ``"random"`` and
            ``"prediction"``.

        Examples
        --------
        >>> frame = summarize(Table(30, 44, 29, 86)).to_frame().set_index("measure")
        >>> print(frame.loc["risk_difference", "value"].round(4))
        0.1532
        """
        return frame.frame(self._exported)

    def interpret(self) -> str:
        """The findings in plain sentences, with a blank line between paragraphs.

        Examples
        --------
        >>> text = summarize(Table(30, 44, 29, 86), "cohort").interpret()
        >>> print(text.splitlines()[0].split(". ")[1])
        The risk was 1.61 times as high in the exposed as in the unexposed (95% CI 1.06 to 2.44).
        """
        return sentences.sentences(self._found, self._flags)

    def plot(self) -> "Figure":
        """A forest plot of the main ratios, with the first 20 strata; or the survival curves."""
        return plot.plot(self._found, self._labels.reworded(self.data))

    def _document(self) -> Document:
        worded = replace(self._labels, in_words=True).reworded(self.data)
        found = self._flagged(
            find(self._found.plan, worded, self._e_value), self._with_flags or str
        )
        return document(found, worded, self.data)

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write the report as a Word document, or as a web page that needs no other file.

        It has the sentences, tables with a column for each figure, the plot, the notes, and
        paragraphs on the methods and on any rows that were left out.

        Parameters
        ----------
        path
            The file, whose name ends in ``.docx`` or ``.html``. The first needs python-docx, which
            is in the extra ``word``.
        overwrite
            Whether to replace a file that is already there. Otherwise that is an error.
        """
        _save.save(path, overwrite, self._document)


def summarize(
    x: Table | Strata[Any] | Pairs | Rates | Levels | RateLevels | fitted.Fitted,
    design: str | None = None,
    *,
    level: float | None = None,
    per: float | None = None,
    outcome: str = "bad",
    method: str | None = None,
    e_value: bool = False,
    at: float | Sequence[float] | None = None,
    labels: Given | None = None,
) -> Summary:
    """Every measure and test that a study's design allows, and one verdict.

    The report names each method, and explains in its notes instead of warning.
    :doc:`/docs/reports` has the rules that it follows.

    Parameters
    ----------
    x
        A `Table`, `Pairs`, `Rates`, `Levels` or `RateLevels`; or `Strata`, for each stratum's
        measures beside the crude and the adjusted ones. Matched sets get a shorter report of their
        own. So do a `FollowUp`, and the results of `adjust` and `meta_analysis`.
    design
        ``"cohort"``, ``"cross-sectional"`` (risks are called prevalences) or ``"case-control"``
        (what needs risks is left out). By default, matched sets and data whose labels name
        controls are a case-control study. Any others are assumed to be a cohort. The report says
        which.
    level
        The confidence level: 0.95, or that of a model or a meta-analysis.
    per
        Risks and their differences are shown per this many subjects: 100 by default. Rates are
        shown per this much time: by default, a power of ten that suits them.
    outcome
        Whether being a case is ``"bad"`` (death) or ``"good"`` (recovery), which decides what is
        called harm and what benefit.
    method
        ``"wald"``, ``"score"`` or ``"exact"`` limits. By default they are Wald's, unless a count
        is in single figures; then a table has score limits, and pairs and rates exact ones.
    e_value
        Whether to add the main ratio's E-value.
    at
        For a `FollowUp`, the times at which to give survival, which are years if they came from
        dates. By default they are two to four round times, while each group has five at risk.
    labels
        What to call the columns, in place of their names or of the labels in a Stata, SPSS, SAS or
        R file. Each has a text, a dict of texts for its values, or a pair of the two, as in
        ``{"low": "Low birth weight", "smoke": ("Smoking", {1: "Smoker", 0: "Non-smoker"})}``.
        They change only words: no figure, and nothing in `Summary.to_frame`.

    Elsewhere
    ---------
    epiR: ``epi.2by2``. Stata: ``cs``, ``cc``, ``ir`` and ``mcc``.

    Examples
    --------
    >>> report = summarize(Table(30, 44, 29, 86), "cross-sectional", per=1000)
    >>> print(report)  # doctest: +ELLIPSIS, +NORMALIZE_WHITESPACE
    Cross-sectional study
    ...
    Prevalence ratio    1.61  1.06 to 2.44  wald
    Odds ratio          2.02  1.08 to 3.78  wald
    ...
    """
    checks.flag("e_value", e_value)
    if at is not None and not isinstance(x, FollowUp):
        raise ValueError("at=... gives the times for survival, so it needs follow-up.")
    if isinstance(x, fitted.Fitted):
        p = fitted.plan(x, design, level, per, outcome, method, at)
    else:
        _check_counts(x)
        p = plan(x, design, 0.95 if level is None else level, per, outcome, method)
        x = for_design(p, x)
    chosen = settled(labels, names_in(x))
    worded = chosen.reworded(x)
    if p.time:  # which a label may have named
        p = replace(p, time=unit_of_time(counts_of(worded)))
    found = find(p, worded, e_value)
    notes = tuple(caution.worded(False) for caution in found.cautions)
    return Summary(x, p.design, p.level, p.per, outcome, notes, found, chosen, e_value)


def _check_counts(x: object) -> None:
    if not isinstance(x, Table | Strata | Pairs | Rates | Levels | RateLevels):
        raise ValueError(
            "x must be a Table, Strata or Pairs, or Rates, Levels or FollowUp, or what adjust or "
            f"meta_analysis returns; got the {type(x).__name__} {reprlib.repr(x)}. tabulate makes "
            "a table from a file or a data frame."
        )
    if isinstance(x, Strata) and x._counted != Strata._counted:
        raise ValueError(
            "Risk sets count each person many times, so their totals give no risks. Summarize the "
            "follow-up itself, as in summarize(f); or give these tables to mantel_haenszel."
        )
    if not isinstance(x, Strata) and x._many:
        hint = "" if isinstance(x, Pairs) else " Strata(x) takes them as strata."
        raise ValueError(f"x must hold the counts of one study; got arrays of them.{hint}")
