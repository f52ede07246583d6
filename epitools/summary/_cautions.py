"""The cautions that a report and the calculator share: when each applies, and what it says.

Each function lists cautions beside their conditions, which may be terms: see `_rules`. A text's
``{fields}`` are filled in by whoever issues it.
"""

from collections.abc import Iterable
from typing import Any, TypeAlias

from epitools.summary import _rules as rules
from epitools.summary._findings import Caution
from epitools.summary._rules import Condition, negated
from epitools.tables import Numeric

Listed: TypeAlias = list[tuple[Condition, Caution]]

DISSENT = Caution(
    "{test} gives {p}, although the {measure}'s interval {relation} 1. {why}.", key="dissent"
)
REVERSAL = Caution("Adjusting moves the ratio to the other side of 1.", "crude", key="reversal")


def issued(listed: Iterable[tuple[Condition, Caution]], **fields: str) -> list[Caution]:
    """The cautions that apply, with their fields filled in."""
    return [x._replace(text=x.text.format(**fields)) for applies, x in listed if applies]


def of_design(*, case_control: Condition, survey: Condition) -> Listed:
    no_risks = (
        "A case-control study fixes the numbers of cases and controls, so it cannot estimate risks."
    )
    no_order = "A cross-sectional study cannot show which came first, exposure or outcome."
    return [
        (case_control, Caution(no_risks, "last", key="no risks")),
        (survey, Caution(no_order, "last", key="no order")),
    ]


def of_limits(smallest: Numeric, *, compared: Condition, method: str | None = None) -> Listed:
    """Why the limits of a table, of pairs or of rates are not Wald's, or should not be."""
    zero = (
        "{zeros}, so Wald limits fail. Others take their place, as named; nothing was added to "
        "the counts."
    )
    few = compared & (smallest > 0) & rules.few(smallest)
    unreliable = "A count is in single figures, where Wald limits are unreliable"
    replaced = f"{unreliable}, so others take their place, as named."
    return [
        (compared & (smallest <= 0), Caution(zero, key="zero")),
        (
            few & (method is None),
            Caution(replaced, "", ("To have Wald's anyway, use", "method", "wald"), "few"),
        ),
        (
            few & (method == "wald"),
            Caution(f"{unreliable}.", "last", ("For better ones, use", "method", "score"), "few"),
        ),
    ]


def of_table(
    *,
    compared: Condition,
    expected: Numeric,
    has_exact_test: Condition,
    main: Any,
    odds: Any,
) -> Listed:
    """``odds`` is the odds ratio or, where there is none, the ``main`` ratio again."""
    missing = "{reason}, so some measures do not exist, and are not shown."
    small = compared & rules.small(expected)
    mislead = (
        f"The smallest expected count is {{expected}}, below {rules.SMALL}, so the chi-square may "
        "mislead"
    )
    null = compared & rules.narrow(main) & negated(rules.excludes(main))
    common = (
        "The outcome is so common that the {measure} cannot stray far from 1. The odds ratio "
        "leaves room for a large change in escaping it."
    )
    return [
        (negated(compared), Caution(missing, key="missing")),
        (small & has_exact_test, Caution(f"{mislead}: quote the exact test.", key="small")),
        (small & negated(has_exact_test), Caution(f"{mislead}.", key="small")),
        (null & negated(rules.narrow(odds, 2)), Caution(common, "verdict", key="common")),
    ]


def of_impact(
    *, compared: Condition, case_control: Condition, rates: bool, open_below: Condition
) -> Listed:
    rare = (
        "The fractions take the odds ratio for the ratio of risks, and the controls for the "
        "population; both are sound when the outcome is rare."
    )
    sample = "The population measures take this sample for the population."
    if rates:
        sample += " Their limits take the share of person-time that was exposed as known."
    up_to = (
        "“Up to” gives only a fraction's upper limit, because its lower limit is below zero. "
        "Whether there is an association is better judged from the ratio's interval."
    )
    return [
        (compared & case_control, Caution(rare, key="rare")),
        (compared & negated(case_control), Caution(sample, key="sample")),
        (open_below, Caution(up_to, key="up to")),
    ]


def of_pairs(*, compared: Condition, case_control: Condition) -> Listed:
    concordant = "No pair is discordant, so there is no odds ratio."
    within = "The matched odds ratio compares odds within pairs, and is no {frequency} ratio."
    return [
        (negated(compared), Caution(concordant, key="concordant")),
        (negated(case_control), Caution(within, "last", key="within pairs")),
    ]


def of_pooling(
    *,
    pooled: Condition,
    reverses: Condition,
    single: Condition,
    tested: Condition,
    other_scales: Condition,
    informational: Condition,
) -> Listed:
    """What goes with an adjusted ratio that is ``pooled``, as the strata are not seen to differ.

    ``single`` says that just one stratum has information. ``informational`` says that the strata
    are seen to differ in the IOR. That is none of the ``other_scales``, since confounding alone
    can make it differ.
    """
    alone = "Only one stratum has information, so there is no other to compare it with."
    untested = "The data are too sparse to test whether every stratum has one {measure}."
    alike = (
        "The data are compatible with one {tested} in all strata ({p}), though the test often "
        "misses differences."
    )
    scale = "That depends on the scale: there is evidence that the strata differ in {scales}."
    commoner = (
        "The informational odds ratio depends on how common the exposure is in each stratum. So "
        "it can differ between strata in which the exposure has the same effect."
    )
    return [
        (pooled & reverses, REVERSAL),
        (pooled & negated(tested) & single, Caution(alone, "crude", key="single")),
        (pooled & negated(tested | single), Caution(untested, "crude", key="untested")),
        (pooled & tested, Caution(alike, "crude", key="alike")),
        (pooled & tested & other_scales, Caution(scale, "crude", key="scale")),
        (pooled & tested & informational, Caution(commoner, key="informational")),
    ]


def of_strata(
    *,
    left_out: Condition,
    few: Condition,
    conditional: Condition,
    uneven: Condition,
    rough: Condition,
) -> Listed:
    """``rough`` says that homogeneity is tested although some expected count is small."""
    replaced = (
        "Where a count is in single figures, other limits take the place of Wald's, as named; "
        "nothing was added to the counts."
    )
    exact = (
        "The adjusted odds ratio with exact limits is the conditional estimate, which suits small "
        "strata. It can differ a little from the Mantel–Haenszel one."
    )
    average = (
        "MOVER limits take an adjusted measure for an average of strata that may differ. The usual "
        "limits suppose one value in all strata, and could be too narrow here."
    )
    small = (
        f"An expected count is below {rules.SMALL} in {{small}} of {{strata}}. The adjusted "
        "measures allow for that, but the tests of homogeneity are rough."
    )
    return [
        (left_out, Caution("Left out for lack of information: {lost}.", key="left out")),
        (few, Caution(replaced, key="few")),
        (conditional, Caution(exact, key="conditional")),
        (uneven, Caution(average, key="uneven")),
        (rough, Caution(small, key="rough")),
    ]


def of_split(*, wanted: Condition, shown: Condition) -> Listed:
    withheld = "Noncollapsibility and confounding (NC and CC) are left out: {why}."
    absorbs = "NC also absorbs any difference between the strata's odds ratios."
    return [
        (wanted & negated(shown), Caution(withheld, key="not split")),
        (wanted & shown, Caution(absorbs, key="split")),
    ]
