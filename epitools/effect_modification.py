"""Two exposures, and whether their effects add or multiply."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from epitools import formulas as f
from epitools._base import checks, display
from epitools._engine import sparse
from epitools.data._words import which_is_present
from epitools.results import Estimate, Result, cautious, percent, warn
from epitools.tables import Numeric, Rates, Strata, Table
from epitools.tables._counts import corrected_notes
from epitools.tables._strata import strata_of

__all__ = ["Interaction", "interaction"]

_GROUPS = ("both", "first_only", "second_only", "neither")
_FEW = 10
"""With fewer people than this in a cell, the delta method's limits come with a caution."""


@dataclass(frozen=True)
class Interaction(Result):
    """How the effect of two exposures together compares with their effects apart.

    Attributes
    ----------
    reri
        The relative excess risk due to interaction: 0 if the excess risks add.
    attributable_proportion
        The share of the risk with both exposures that is beyond that sum: 0 if they add.
    synergy_index
        The excess risk with both, over the sum of the two alone: 1 if they add.
    multiplicative
        The ratio with both, over the product of the two alone: 1 if the ratios multiply.
    contrast
        The risk, or rate, beyond the sum. A case-control study has none, and gives ``None``.
    ratios
        The ratios of ``"both"``, ``"first_only"`` and ``"second_only"`` to those with neither.
    groups
        A description of each of those three groups and of ``"neither"``, from the data's labels.
    present
        The label of the stratum in which the second exposure was taken to be present.
    """

    reri: Estimate
    attributable_proportion: Estimate
    synergy_index: Estimate
    multiplicative: Estimate
    contrast: Estimate | None
    ratios: Mapping[str, Estimate] = field(hash=False)
    groups: Mapping[str, str] = field(hash=False)
    present: Hashable = field(default=None, kw_only=True)

    def _grids(self) -> tuple[display.Grid, display.Grid]:
        def row(name: str, x: Estimate) -> list[str]:
            value, lower, upper = display.alike(x.value, x.lower, x.upper)
            return [name, value, "" if np.isnan(x.lower) else f"{lower} to {upper}"]

        limits = f"{percent(self.reri.level)} CI"
        groups = [["Group", self.ratios["both"].name, limits]]
        groups += [row(self.groups[key], x) for key, x in self.ratios.items()]
        groups += [[self.groups["neither"], "1", "reference"]]
        measures = [self.contrast, self.reri, self.attributable_proportion, self.synergy_index]
        rows = [row(x.name, x) for x in (*measures, self.multiplicative) if x]
        return groups, [["Interaction", "Value", limits], *rows]

    def __str__(self) -> str:
        return display.text_block("\n\n".join(map(display.text_grid, self._grids())), self.notes)

    def _repr_html_(self) -> str:
        return display.html_block("".join(map(display.html_grid, self._grids())), self.notes)


@cautious
@np.errstate(all="ignore")
def interaction(
    s: "Strata[Table] | Strata[Rates]",
    design: str = "cohort",
    *,
    method: str = "delta",
    present: Hashable = None,
    level: float = 0.95,
    correction: float = 0,
) -> Interaction:
    """Measures of interaction between two exposures, on the additive and multiplicative scales.

    Parameters
    ----------
    s
        Two strata of tables or of rates. The first exposure is in their rows; the second is
        present in one stratum, and absent in the other.
    design
        ``"cohort"`` and ``"cross-sectional"`` compare risks (or rates), and ``"case-control"``
        odds. The controls must not have been matched on either exposure.
    method
        ``"delta"`` finds all limits by the delta method. ``"mover"`` recovers those of the RERI and
        the attributable proportion from the limits of three ratios, as Zou does, and is usually the
        better choice. A note says where either method's limits are in doubt.
    present
        The label of the stratum in which the second exposure is present. By default, labels with
        a plain meaning decide (1 and 0, yes and no, smoker and non-smoker), and otherwise it is
        the first. A note says which was taken.
    level
        The confidence level.
    correction
        Added to all eight cells of strata of tables.

    Warns
    -----
    SparseDataWarning
        If a group has no cases, or in a case-control study no controls.

    Notes
    -----
    The additive measures are made for exposures that raise the risk. If one lowers it, they are
    still computed, and the notes say which group would be a better reference. A synergy index that
    is not positive and finite has no limits.

    Elsewhere
    ---------
    epiR: ``epi.interaction``, given a logistic or log-binomial model. Its limits for the
    multiplicative measure are from the profile likelihood. interactionR: ``ci.type="mover"``.

    References
    ----------
    :cite:t:`hosmer1992`; :cite:t:`zou2008`; :cite:t:`knol2011`.

    Examples
    --------
    >>> both = interaction(Strata([Table(60, 140, 25, 175), Table(20, 180, 10, 190)]))
    >>> print(both.reri)
    RERI: 2.50 (95% CI 0.51 to 4.49) [delta]
    >>> print(both.multiplicative)
    Ratio of risk ratios: 1.20 (95% CI 0.51 to 2.80) [delta]
    """
    strata_of(s, Table, Rates)
    if len(s) != 2:
        raise ValueError(
            f"s must have two strata, with and without the second exposure; got {len(s)}."
        )
    checks.choice("design", design, checks.DESIGNS)
    checks.choice("method", method, ("delta", "mover"))
    checks.correction(correction)
    z = checks.critical_value(level)
    first, taken = _present(s, present)
    order = [first, 1 - first]
    labels = [display.label(s.labels[k]) for k in order]
    t = s.stacked
    names = [f"{t.exposure}: {row}; {s.by}: {label}" for row in t.rows for label in labels]
    a, b, c, d = (cell[order] + correction for cell in t.cells)
    cases, others = np.append(a, c), np.append(b, d)
    scale, r, v = _risks(t, cases, others, design, correction)

    shared = sparse.corrected(correction) + corrected_notes(s)
    usable = bool(np.isfinite(v).all() and v.sum() > 0)
    if not usable:
        shared += _zeros(names, cases, others, v, scale)
    additive = _additive_notes(names, r, scale)
    rough: tuple[str, ...] = ()
    fewest = cases.min() if scale == "rate" else min(cases.min(), others.min())
    # MOVER mends the skew that comes of few cases. It cannot mend a risk's own Wald limits, which
    # fail when there are few non-cases.
    beyond_mover = scale in ("risk", "prevalence") and others.min() < _FEW
    if usable and fewest < _FEW:
        limits = "the limits" if beyond_mover or method == "mover" else "the delta method's limits"
        remedy = "" if beyond_mover or method == "mover" else "; method='mover' gives better ones"
        rough = (
            f"One cell holds only {display.count(fewest)}, so {limits} for the additive measures "
            f"are rough{remedy}.",
        )

    def difference(name: str, value: float, variance: float, *notes: str) -> Estimate:
        lower, upper = f.wald_limits(value, variance, z) if usable else (-np.inf, np.inf)
        return Estimate(value, lower, upper, level, "delta", name, notes=shared + notes)

    def ratio(name: str, value: float, variance: float, how: str, *notes: str) -> Estimate:
        lower, upper, _ = sparse.ratio_limits(value, variance, z)
        return Estimate(value, lower, upper, level, how, name, notes=shared + notes)

    measure = f"{scale} ratio"
    # A risk of 100% has no variance, so the ratio of two such risks gets limits of 1 and 1.
    no_width = {
        k: (
            f"Everyone is a case in “{names[k]}” and in the reference group, so their {measure} "
            "has no usable interval. Use correction=0.5.",
        )
        for k in range(3)
        if usable and v[k] + v[3] == 0
    }
    ratios = {
        key: ratio(measure.capitalize(), r[k] / r[3], v[k] + v[3], "wald", *no_width.get(k, ()))
        for k, key in enumerate(_GROUPS[:3])
    }

    def excess(name: str, value: float, variance: float, groups: list[int]) -> Estimate:
        """The contrast over the risk in the last of the groups."""
        if method == "delta":
            return difference(name, value, variance, *additive, *rough)
        below, above = _recovered_margins(r[groups], v[groups], z)
        lower, upper = (value - below, value + above) if usable else (-np.inf, np.inf)
        notes = shared + additive + (rough if beyond_mover else ())
        if usable and _too_narrow(r[groups], v[groups[3]], z, lower, upper):
            notes += (
                f"{name}: Zou's limits may be too narrow, since chance in the group "
                f"“{names[groups[3]]}” could alone carry the value past them.",
            )
        return Estimate(value, lower, upper, level, method, name, notes=notes)

    reri = excess("RERI", f.reri(*r), f.reri_variance(*r, *v), [0, 1, 2, 3])
    # The attributable proportion is the RERI with both and neither exchanged.
    share = f.attributable_proportion(*r), f.attributable_proportion_variance(*r, *v)
    proportion = excess("Attributable proportion", *share, [3, 1, 2, 0])
    if 1 < proportion.upper < np.inf:
        past_one = (
            "The attributable proportion's upper limit is above 1. The proportion itself can be "
            "so only if each exposure is protective on its own."
        )
        proportion = replace(proportion, notes=(*proportion.notes, past_one))
    index, doubt = _synergy(r, scale)
    variance = f.log_synergy_index_variance(*r, *v)
    synergy = ratio("Synergy index", index, variance, "delta", *additive, *rough, *doubt)
    if doubt and not 0 < index < np.inf:
        synergy = Estimate(index, np.nan, np.nan, level, "delta", synergy.name, notes=synergy.notes)
    contrast = f.interaction_contrast(*r), f.interaction_contrast_variance(*r, *v)
    notes = [taken, *reri.notes, *proportion.notes, *rough, *doubt]
    notes += [note for x in ratios.values() for note in x.notes]
    return Interaction(
        reri,
        proportion,
        synergy,
        ratio(f"Ratio of {measure}s", f.ratio_of_ratios(*r), v.sum(), "delta"),
        None if scale == "odds" else difference("Interaction contrast", *contrast, *rough),
        ratios,
        dict(zip(_GROUPS, names, strict=True)),
        present=s.labels[first],
        notes=tuple(dict.fromkeys(notes)),
    )


def _present(s: "Strata[Table] | Strata[Rates]", present: Hashable) -> tuple[int, str]:
    """The position of the stratum that has the second exposure, and the note that says so."""
    if present is None:
        plain = which_is_present(*s.labels)
    elif present in s.labels:
        plain = s.labels.index(present)
    else:
        raise ValueError(f"present must be one of {tuple(s.labels)}; got {present!r}.")
    first = 0 if plain is None else plain
    label = display.label(s.labels[first])
    note = f"The second exposure is taken as present where {s.by} is {label}"
    if plain is None:
        return (
            first,
            f"{note}, which comes first. If that is backwards, use present={s.labels[1]!r}.",
        )
    return first, f"{note}."


def _risks(
    t: Table | Rates, cases: Numeric, others: Numeric, design: str, correction: float
) -> tuple[str, Numeric, Numeric]:
    """What is compared, its value in each group, and the variances of their logarithms."""
    if isinstance(t, Rates):
        if design != "cohort" or correction:
            raise ValueError(
                "Strata of rates need design='cohort' and correction=0; got "
                f"design={design!r} and correction={correction!r}."
            )
        return "rate", cases / others, 1 / cases
    if design == "case-control":
        return "odds", cases / others, 1 / cases + 1 / others
    scale = "risk" if design == "cohort" else "prevalence"
    return scale, f.risk(cases, others), f.log_risk_variance(cases, others)


def _recovered_margins(r: Numeric, v: Numeric, z: float) -> Sequence[float]:
    """How far Zou's limits lie below and above the RERI.

    The RERI is lowest when the ratio with both is at its lower limit and the others at their upper
    ones. Each ratio's distance from that limit stands in for its delta-method margin of error.
    """
    ratios, variances = r[:3] / r[3], v[:3] + v[3]
    lower, upper = f.ratio_limits(ratios, variances, z, np.exp)
    down, up = (ratios - lower) / variances**0.5, (upper - ratios) / variances**0.5
    down, up = np.nan_to_num(down), np.nan_to_num(up)  # A ratio of two risks of 100% has no error.
    return [f.reri_variance(x[0], y[1], y[2], 1, *v) ** 0.5 for x, y in ((down, up), (up, down))]


def _too_narrow(r: Numeric, v00: float, z: float, lower: float, upper: float) -> bool:
    """Whether the reference group's own limits, with the others held still, pass the RERI's.

    Zou's margins can cancel when the three ratios owe most of their error to that one group.
    """
    reached = [f.reri(r[0], r[1], r[2], x) for x in f.ratio_limits(r[3], v00, z, np.exp)]
    slack = 1e-9 * (1 + upper - lower)
    return bool(min(reached) < lower - slack or max(reached) > upper + slack)


def _zeros(names: list[str], cases: Numeric, others: Numeric, v: Numeric, scale: str) -> tuple[str]:
    """Warn of the groups that defeat the delta method."""
    lacks = [
        f"the group “{name}” has {'no controls' if x else 'no cases' if y else 'nobody in it'}"
        for name, x, y, variance in zip(names, cases, others, v, strict=True)
        if not np.isfinite(variance)
    ]
    cause = " and ".join(lacks) or "everyone is a case"
    remedy = " Use correction=0.5." if scale != "rate" and (cases + others).all() else ""
    return warn(f"The measures of interaction have no usable intervals, as {cause}.{remedy}")


def _additive_notes(names: list[str], r: Numeric, scale: str) -> tuple[str, ...]:
    """What must be known to read the three additive measures."""
    notes = []
    if scale == "odds":
        notes.append(
            "The RERI, attributable proportion and synergy index are made from odds ratios. They "
            "describe risks only if the outcome is rare in all four groups, and are wrong if "
            "controls were matched on either exposure."
        )
    if not np.isnan(r).any() and min(r[1:3]) < r[3] * (1 - 1e-12):
        which = "Each exposure" if max(r[1:3]) < r[3] else "One exposure"
        notes.append(
            f"{which} looks protective on its own, and the RERI, attributable proportion and "
            "synergy index are made for harmful ones. Recode the exposures so that the reference "
            f"is the group with the lowest {scale}, “{names[np.argmin(r)]}”."
        )
    return tuple(notes)


def _synergy(r: Numeric, scale: str) -> tuple[float, tuple[str, ...]]:
    """The synergy index, and the reason if it cannot be read in the usual way."""
    index = f.synergy_index(*r)
    if not np.isfinite(r).all():
        return index, ()
    if np.isclose(r[1] + r[2], 2 * r[3], rtol=1e-12, atol=0):
        return np.nan, (
            f"The synergy index is undefined: it divides by the two exposures' excess {scale} "
            "when each acts alone, and in all there is none.",
        )
    if index <= 0:
        return index, (
            "The synergy index is not positive, so it has no limits and no useful meaning: the "
            f"exposures do not raise the {scale} both together and apart.",
        )
    if r[0] < r[3]:
        return index, (
            f"The synergy index is a ratio of two reductions, so above 1 means less {scale} than "
            "their sum predicts, and not more.",
        )
    return index, ()
