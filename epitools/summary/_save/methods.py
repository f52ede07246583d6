"""The paragraphs on methods and on rows left out. They name only what the report used."""

import math
import platform
from collections.abc import Iterable, Iterator, Sequence
from importlib import metadata
from typing import Any

from epitools._base import display
from epitools.adjustment import Adjusted
from epitools.data._ages import AGE
from epitools.data._dates import YEARS
from epitools.meta import MetaAnalysis
from epitools.results import percent
from epitools.summary import _phrases as words
from epitools.summary._choose import Plan, are_sets
from epitools.summary._findings import Finding, Findings
from epitools.summary._labels import counts_of
from epitools.tables import FollowUp, Levels, Pairs, RateLevels, Rates, Strata, Table
from epitools.tables._counts import Dropped, corrected_for, dropped_notes
from epitools.tables._names import case_of, codebook_of, columns_of

_AS_LIMITS = {
    **dict.fromkeys(["logistic", "conditional logistic", "poisson", "inverse variance"], "Wald"),
    "poisson, HC0": "robust (HC0) Wald",
    "REML, Hartung–Knapp": "Hartung–Knapp",
    "mover": "MOVER (method of variance estimates recovery)",
}
_MODELS = {
    "logistic": "logistic regression",
    "conditional logistic": "conditional logistic regression",
    "poisson": "Poisson regression",
    "poisson, HC0": "Poisson regression with a robust variance",
}
_FIGURES = {
    "exposure_proportion": "share exposed",
    "proportion": "share of members",
    "survival": "survival",
    "median": "median time",
    "number_needed": "number needed to treat",
    "noncollapsibility": "noncollapsibility",
    "confounding": "confounding",
}
"""What a sentence calls the figures whose keys start so."""


def design(p: Plan) -> str:
    study = f"The data were analysed as a {p.design} study"
    return {
        "given": f"{study}.",
        "labelled": f"{study}, because their labels name controls.",
        "matched": f"{study}, because they are matched sets.",
        "assumed": f"{study}. That design was assumed: if the subjects were chosen as cases and "
        "controls, the risks here mean nothing.",
        "unneeded": "No design was stated, and an odds ratio needs none.",
    }[p.basis]


def coding(x: Any) -> Iterator[str]:
    """Which values of a file's columns were compared. ``x`` has the data's own names."""
    x = counts_of(x)
    t = x.stacked if isinstance(x, Strata) else x
    if isinstance(t, Table | Rates | FollowUp) and codebook_of(t.exposure):
        first, second = map(_value, t.rows)
        yield f"In the column “{t.exposure}”, {first} was compared with {second}."
    if not isinstance(t, Pairs):
        yield from cases(t)
    if isinstance(t, Rates | RateLevels):
        yield from _person_time(t, x.by if isinstance(x, Strata) else "")


def _person_time(t: Rates | RateLevels, by: str) -> Iterator[str]:
    """How the time and the ages were found, if they were no columns of the file."""
    in_file = codebook_of(t.exposure)
    if in_file and t.columns[1] == YEARS and YEARS not in in_file:
        yield "Time at risk ran from the date of entry to that of exit, in years of 365.25 days."
        if AGE in columns_of(by) and AGE not in in_file:
            yield (
                "Each person's time was split between the bands of age that it passed through, and "
                "a case was counted in the band where follow-up ended."
            )


def _value(level: str) -> str:
    """A level as the file has it, except that true and false are a yes and a no."""
    return {"true": "a yes", "false": "a no"}.get(level.casefold(), f"the value “{level}”")


def cases(t: Any) -> Iterator[str]:
    if level := case_of(t.outcome):
        yield f"A case had {_value(level)} in the column “{columns_of(t.outcome)[0]}”."
    elif isinstance(t, Table | Levels) and codebook_of(t.outcome):
        yield f"A case had {_value(t.columns[0])} in the column “{t.outcome}”."


def analysis(found: Findings, x: Any) -> Iterator[str]:
    """How the estimates were found, where there is more to say than their names."""
    if isinstance(x, Adjusted):
        model = _MODELS.get(x.adjusted.method, x.adjusted.method)
        terms = display.series([f"“{name}”" for name in x.covariates]) or "nothing else"
        yield (
            f"The {found.plan.name(x.measure)} was estimated by {model}, with terms for the "
            f"exposure and for {terms}. The ratio without them is from the same rows."
        )
    elif isinstance(x, MetaAnalysis):
        yield (
            "The studies were pooled by inverse-variance weights, for a common effect and for "
            "random effects. The variance between studies, τ², was estimated by restricted maximum "
            "likelihood (REML)."
        )
        if x.correction:
            yield f"Where a study had a zero, {x.correction:g} was added to its counts."
    elif isinstance(x, FollowUp):
        within = f", stratified by {words.third(x)}" if x.labels else ""
        yield (
            "Survival was estimated by the Kaplan–Meier method, and the hazard ratio by Cox "
            f"regression with Efron's rule for ties{within}."
        )
    elif isinstance(x, Pairs):
        yield "The analysis kept the pairs, and the odds ratio rests on those that were discordant."
    elif isinstance(x, Strata):
        yield f"People were compared {words.within_sets(x) if are_sets(x) else _strata(x)}."
    elif isinstance(x, Levels | RateLevels):
        yield "Each level was compared with the first."
    if not isinstance(x, Adjusted | FollowUp):
        yield from pooling([f for f in found.rows if f.section and f.scope == "adjusted"])
    if cause := corrected_for(x):
        yield f"The counts were corrected for {cause}."


def _strata(s: Strata[Any]) -> str:
    return "within strata" if s.by == "Stratum" else f"within strata of “{s.by}”"


def pooling(adjusted: Sequence[Finding]) -> Iterator[str]:
    pooled = [f for f in adjusted if f.p_value is None and f.measure != "rate_ratio_per_unit"]
    exact = [f.method == "exact" for f in pooled]
    if any(exact):
        rest = "" if all(exact) else " Other pooled values are Mantel–Haenszel estimates."
        yield (
            "A pooled odds ratio with exact limits is the conditional maximum-likelihood "
            f"estimate.{rest}"
        )
    elif pooled:
        yield "Pooled values are Mantel–Haenszel estimates."


def _figure(f: Finding) -> str:
    for start, name in _FIGURES.items():
        if f.measure.startswith(start):
            return name
    name = f.label.partition(",")[0]
    name = name[:1].lower() + name[1:]
    if f.scope in ("common", "random"):
        return f"{'common' if f.scope == 'common' else 'mean'} {name}"
    return f"adjusted {name}" if f.scope == "adjusted" and "conditional" not in name else name


def limits(shown: Iterable[Finding], level: float) -> Iterator[str]:
    """The level, and each method of limits with the figures that have it."""
    methods: dict[str, dict[str, None]] = {}
    for f in shown:
        has_limits = f.lower is not None and not math.isnan(f.lower)
        if f.method and has_limits and f.scope != "prediction":
            method = _AS_LIMITS.get(f.method) or words.method(f.method)
            methods.setdefault(_figure(f), {})[method] = None
    figures: dict[str, list[str]] = {}
    for figure, own in methods.items():
        figures.setdefault(" or ".join(sorted(own, key=str.casefold)), []).append(figure)
    if uses := [f"{x} limits for the {display.series(names)}" for x, names in figures.items()]:
        yield f"Confidence intervals are two-sided, at {percent(level)}: {'; '.join(uses)}."
    if any(len(own) > 1 for own in methods.values()):
        yield "Where a measure has more than one method, the choice followed each table's counts."


def tests(shown: Iterable[Finding]) -> Iterator[str]:
    names: dict[str, None] = {}
    for f in shown:
        if f.p_value is not None and not f.undefined:
            name = words.test_name(f.label, f.exact)
            if name.startswith("the ") and "test" not in name:
                name = f"the test of {name.removeprefix('the ')}"
            method = words.method(f.method)
            names[name if method.casefold() in name.casefold() else f"{name} ({method})"] = None
    if names:
        yield f"P-values are two-sided, and come from {display.series([*names])}."


def software(with_statsmodels: bool = False) -> str:
    libraries = ["SciPy", "statsmodels"] if with_statsmodels else ["SciPy"]
    under = [f"Python {platform.python_version()}", *(f"{x}{_version(x)}" for x in libraries)]
    return f"The software was epitools{_version('epitools-book')}, on {display.series(under)}."


def _version(package: str) -> str:
    try:
        return f" {metadata.version(package)}"
    except metadata.PackageNotFoundError:  # run from a clone
        return ""


def left_out(dropped: int) -> str:
    if not dropped:
        return (
            "No rows were left out."
            if isinstance(dropped, Dropped)
            else "The data came as counts, with no record of any rows that were left out."
        )
    [note] = dropped_notes(dropped)
    if getattr(dropped, "reasons", None):
        return f"{note} Nothing was imputed."
    return f"{note} The cause was not recorded."
