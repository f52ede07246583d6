"""What the second step of a report hands to the third."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from epitools._base.display import Grid
from epitools.results import Estimate, HypothesisTest
from epitools.summary._choose import Plan


class Finding(NamedTuple):
    """One figure. ``None`` is "does not apply", and ``nan`` is "undefined".

    The fields up to ``time`` are exported, if there is a ``scope``. ``section`` is the
    caption under which the page shows it, if it does, and ``row`` is its name there. It is shown
    times ``scale``, followed in a sentence by ``unit`` and ``where``. ``role`` is its part in the
    sentences and the plot. ``beside`` is the heading and the text of a further figure in its row.
    """

    scope: str
    stratum: Hashable
    measure: str
    label: str
    value: Any
    lower: Any = None
    upper: Any = None
    level: float | None = None
    df: int | None = None
    p_value: Any = None
    method: str | None = None
    exposure_level: str | None = None
    time: float | None = None
    section: str = ""
    row: str = ""
    scale: float = 1
    unit: str = ""
    where: str = ""
    role: str = ""
    weight: float = 0
    beside: tuple[str, str] | None = None

    @property
    def name(self) -> str:
        """Its row's name, with any figure that goes beside it."""
        return f"{self.row} ({self.beside[1]})" if self.beside else self.row or self.label

    @property
    def exact(self) -> bool:
        """Whether a test is exact, and so has no statistic."""
        return self.df is None

    @property
    def undefined(self) -> bool:
        """Whether there is nothing to print: no p-value, or neither a value nor a limit."""
        figures = [self.value, self.lower] if self.p_value is None else [self.p_value]
        return all(x is None or math.isnan(x) for x in figures)

    def estimate(self) -> Estimate:
        level, method = self.level or 0, self.method or ""
        return Estimate(self.value, self.lower, self.upper, level, method, self.label)


def finding(scope: str, measure: str, x: Estimate | HypothesisTest, **more: Any) -> Finding:
    """An estimate or a test as a finding. Tests have a section of their own."""
    if isinstance(x, HypothesisTest):
        fields = {"value": x.statistic, "df": x.df, "p_value": x.p_value, "section": TESTS}
    else:
        fields = {"value": x.value, "lower": x.lower, "upper": x.upper, "level": x.level}
    fields |= {"stratum": None, "label": x.name, "method": x.method}
    return Finding(scope=scope, measure=measure, **fields | more)


TESTS = "Tests, two-sided"
IMPACT = "If the association is causal"
SPLIT = "The crude odds ratio minus the adjusted, in two parts"


class Verdict(NamedTuple):
    """The conclusion, and its reason in words.

    ``kind`` is ``"higher"`` or ``"lower"`` for an association, ``"null"`` for a narrow interval
    around 1, ``"inconclusive"`` for a wide one, ``"varies"`` if no one figure will do,
    ``"corrected"`` if the cells are not counts, or ``"undefined"``. An association is ``firm`` if
    no exact test doubts it. Where strata differ, their own ratios come between ``text`` and
    ``then``.
    """

    kind: str
    text: str
    firm: bool = False
    then: str = ""


class Caution(NamedTuple):
    """A note, and where the sentences have it, if they do.

    It is ``said`` ``"first"``, after the ``"verdict"`` or the ``"crude"`` ratio, or ``"last"``.
    Those said first head the page too, as do those for the ``"page"`` alone. ``advice`` is the
    start of a further sentence, and the option and the value that end it, as a Python argument or
    as a flag. A ``hint`` is such a sentence, already whole. ``key`` names a caution that the
    calculator gives too, or that has a place of its own.
    """

    text: str
    said: str = ""
    advice: tuple[str, str, str] | None = None
    key: str = ""
    hint: str = ""

    def for_readers(self) -> "Caution":
        """The note without what only the analyst can act on."""
        return self._replace(advice=None, hint="")

    def worded(self, flags: bool) -> str:
        if not self.advice:
            return f"{self.text} {self.hint}" if self.hint else self.text
        start, option, value = self.advice
        setting = f"--{option} {value}" if flags else f"{option}={value!r}"
        return f"{self.text} {start} {setting}."


class Terms(NamedTuple):
    """The words for what is compared: "{subject} twice as high {first} as {second}".

    ``frequency`` opens the sentence that gives each group's own figure, and ``parts`` the one that
    gives the ratio in each stratum or level. ``exposed`` names the exposed group. ``aside`` is a
    whole sentence, to follow the groups' own figures.
    """

    subject: str
    first: str
    second: str
    frequency: str = ""
    parts: str = ""
    exposed: str = ""
    aside: str = ""


@dataclass(frozen=True)
class Findings:
    """All that a report says.

    ``title`` follows the design's name, unless a ``heading`` replaces both. ``counts`` are grids,
    each with its caption and its number of columns of labels.
    """

    plan: Plan
    title: str
    counts: Sequence[tuple[str, Grid, int]]
    rows: list[Finding]
    terms: Terms
    verdict: Verdict
    cautions: list[Caution]
    heading: str = ""

    def of(self, *roles: str) -> list[Finding]:
        return [row for row in self.rows if row.role in roles]
