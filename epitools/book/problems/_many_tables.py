"""Problems for Chapters 9 to 16."""

import epitools as epi
from epitools import Levels, Rates, Strata, Table
from epitools import formulas as f
from epitools.book.problems._answers import (
    PEOPLE,
    PLAIN,
    PROPORTION,
    RATE,
    RATIO,
    Figure,
    Pick,
)
from epitools.book.problems._parts import (
    Dice,
    Part,
    Problem,
    grid,
    in_words,
    limits,
    require,
    stratified,
)


def pooling(dice: Dice) -> Problem:
    young = dice.split(dice.between(50, 90), 12, 20), dice.split(dice.between(220, 320), 7, 11)
    old = dice.split(dice.between(200, 300), 42, 54), dice.split(dice.between(60, 100), 28, 38)
    tables = {"Under 50": Table(*young[0], *young[1]), "50 or over": Table(*old[0], *old[1])}
    s = Strata(tables)
    older = [f.risk(sum(x), sum(y)) for x, y in zip(old, young, strict=True)]
    return Problem(
        "Night shifts",
        "A factory's workers were followed for ten years, to see who developed hypertension.",
        [stratified(tables, ("nights", "days"), ("Cases", "Non-cases"))],
        [
            Part(
                "Find the odds ratio for night work in each age group.",
                "ad/bc in each.",
                [
                    Figure(
                        f"The odds ratio for night work at ages {age.lower()}",
                        epi.odds_ratio(t).value,
                        RATIO,
                    )
                    for age, t in tables.items()
                ],
            ),
            Part(
                "Find the crude and the Mantel–Haenszel odds ratios.",
                "ad/bc of the summed table; Σ(ad/n)/Σ(bc/n).",
                [
                    Figure(
                        "The crude odds ratio for night work", epi.odds_ratio(s.crude).value, RATIO
                    ),
                    Figure(
                        "The Mantel–Haenszel odds ratio for night work",
                        epi.mantel_haenszel(s, "odds_ratio").value,
                        RATIO,
                    ),
                ],
            ),
            in_words(
                "Show from the table why the crude and the Mantel–Haenszel odds ratios differ.",
                "The night workers are mostly older, and the day workers are not (one mark, with "
                "figures). Older workers have the higher risk even on days (one mark, with "
                "figures). So age confounds the crude comparison.",
                f"The share aged 50 or over is {older[0]:.2f} on nights and {older[1]:.2f} on "
                f"days. On days, the risk is {f.risk(*old[1]):.2f} at 50 or over and "
                f"{f.risk(*young[1]):.2f} under 50.",
            ),
        ],
    )


def _mirrored(dice: Dice, more: tuple[int, int] = (1, 1)) -> dict[str, Table]:
    """Two strata with exactly one odds ratio. ``more`` multiplies one group in each."""
    size = dice.between(80, 220)
    (a, b), (c, d) = dice.split(size, 87, 94), dice.split(size, 66, 76)
    return {
        "Mild": Table(more[0] * a, more[0] * b, c, d),
        "Severe": Table(d, c, more[1] * b, more[1] * a),
    }


def collapsibility(dice: Dice) -> Problem:
    tables = _mirrored(dice)
    groups = {
        "the mild": tables["Mild"],
        "the severe": tables["Severe"],
        "all": Strata(tables).crude,
    }
    return Problem(
        "A perfect trial",
        "A trial randomized its mild and its severe patients separately, half to each arm.",
        [stratified(tables, ("drug", "placebo"), ("Recovered", "Did not"))],
        [
            Part(
                "Find the odds ratio for recovery in the mild, in the severe and in all together.",
                "ad/bc in each stratum, and in the summed table.",
                [
                    Figure(
                        f"The odds ratio for recovery in {name} patients",
                        epi.odds_ratio(t).value,
                        RATIO,
                    )
                    for name, t in groups.items()
                ],
            ),
            Part(
                "Do the same for the risk difference.",
                "p₁ − p₀, three times.",
                [
                    Figure(
                        f"The risk difference for recovery, drug less placebo, in {name} patients",
                        epi.risk_difference(t).value,
                        PROPORTION,
                    )
                    for name, t in groups.items()
                ],
            ),
            in_words(
                "A referee says that severity has confounded the crude odds ratio. Reply.",
                "It cannot have, for the arms have the same mix of patients. The odds ratio is "
                "noncollapsible; the risk difference collapses.",
            ),
        ],
    )


def confounding(dice: Dice) -> Problem:
    tables = _mirrored(dice, (dice.between(2, 4), dice.between(2, 4)))
    parts = epi.decompose(Strata(tables))
    return Problem(
        "The doctors' choice",
        "Outside a trial, doctors chose who got a drug. Its odds ratio is the same in both strata.",
        [stratified(tables, ("drug", "no drug"), ("Recovered", "Did not"))],
        [
            Part(
                "Find the common and the crude odds ratios.",
                "ad/bc in either stratum, and in the summed table.",
                [
                    Figure("The common odds ratio for recovery", parts.common, RATIO),
                    Figure("The crude odds ratio for recovery", parts.crude, RATIO),
                ],
            ),
            Part(
                "Find the odds ratio with the untreated standardized to the treated.",
                "Average the untreated risks with the treated group's shares of the strata, and "
                "set the odds of that against the treated group's crude odds.",
                [
                    Figure(
                        "The odds ratio for recovery, standardizing the untreated to the treated",
                        parts.standardized,
                        RATIO,
                        slack=0.015 * parts.standardized,
                    )
                ],
            ),
            Part(
                "Split the gap between crude and common into noncollapsibility and confounding.",
                "NC is standardized less common; CC is crude less standardized.",
                [
                    Figure(
                        "Noncollapsibility, NC, as a difference of odds ratios for recovery, "
                        "standardizing to the treated",
                        parts.noncollapsibility,
                        PLAIN,
                        slack=0.02 * parts.standardized,
                    ),
                    Figure(
                        "Confounding, CC, as a difference of odds ratios for recovery, "
                        "standardizing to the treated",
                        parts.confounding,
                        PLAIN,
                        slack=0.015 * parts.crude,
                    ),
                ],
            ),
        ],
    )


def outbreak(dice: Dice) -> Problem:
    ill, well, guilty = dice.between(40, 70), dice.between(50, 90), dice.between(0, 2)
    tables = {}
    for position, dish in enumerate(("Chicken", "Rice salad", "Trifle")):
        shares = ((80, 92), (20, 35)) if position == guilty else ((45, 65), (42, 60))
        tables[dish] = Table(
            *dice.split(ill, *shares[0]), *dice.split(well, *shares[1])
        ).transpose()
    ratios = {dish: epi.risk_ratio(t).value for dish, t in tables.items()}
    dish = max(ratios, key=ratios.__getitem__)
    headings = ("Ate, ill", "Ate, well", "Did not eat, ill", "Did not eat, well")
    return Problem(
        "The staff picnic",
        "Everyone at a picnic filled in a form about three dishes.",
        [grid(headings, {name: t.cells for name, t in tables.items()})],
        [
            Part(
                "Find the risk ratio for each dish.",
                "The attack rate in those who ate it, over that in those who did not.",
                [
                    Figure(f"The risk ratio for the {name.lower()}", ratio, RATIO)
                    for name, ratio in ratios.items()
                ],
            ),
            Part(
                "Which dish do you suspect, and what share of the ill had eaten it?",
                "The one with a high ratio, which most of the ill had eaten.",
                [
                    Pick("Which dish do you suspect?", dish, tuple(tables)),
                    Figure(
                        "The share of the ill who had eaten the dish that is most suspect",
                        f.risk(tables[dish].a, tables[dish].c),
                        PROPORTION,
                    ),
                ],
            ),
        ],
    )


def rates(dice: Dice) -> Problem:
    r = Rates(
        dice.between(35, 80),
        dice.between(2500, 4500),
        dice.between(30, 70),
        dice.between(5000, 9000),
    )
    ratio = epi.rate_ratio(r)
    return Problem(
        "Welders",
        "A shipyard's workers were followed from their hiring until a first pneumonia, or until "
        "they left.",
        [grid(("Cases", "Person-years"), {"Welders": r.cells[:2], "Others": r.cells[2:]})],
        [
            Part(
                "Find each group's rate, per 1,000 person-years.",
                "1,000 × cases/time.",
                [
                    Figure("The welders' rate", 1000 * f.rate(*r.cells[:2]), RATE),
                    Figure("The other workers' rate", 1000 * f.rate(*r.cells[2:]), RATE),
                ],
            ),
            Part(
                "Find the rate ratio and its 95% Wald limits.",
                "The variance of its logarithm is 1/a + 1/c, where a and c are the cases.",
                [
                    Figure("The rate ratio for welding", ratio.value, RATIO),
                    *limits(ratio, "the rate ratio's 95% Wald interval"),
                ],
            ),
        ],
    )


def standardization(dice: Dice) -> Problem:
    deaths = [dice.between(8, 20), dice.between(50, 95), dice.between(420, 700)]
    years = [100 * dice.between(*x) for x in ((80, 120), (90, 130), (100, 150))]
    shares, national = (50, 32, 18), (1, 6, 40)
    expected = sum(x * y / 1000 for x, y in zip(years, national, strict=True))
    columns = zip(deaths, years, (f"{x}%" for x in shares), national, strict=True)
    headings = ("Deaths", "Person-years", "Nation: share of people", "Nation: deaths per 1,000")
    return Problem(
        "A seaside town",
        "Many people retire to this town. Here are its deaths in one year, beside the nation's.",
        [grid(headings, dict(zip(("Under 40", "40 to 64", "65 or over"), columns, strict=True)))],
        [
            Part(
                "Find the town's crude death rate, and its rate directly standardized to the "
                "nation, both per 1,000 person-years.",
                "All deaths over all time; the bands' rates, weighted by the nation's shares.",
                [
                    Figure(
                        "The town's crude death rate", 1000 * f.rate(sum(deaths), sum(years)), RATE
                    ),
                    Figure(
                        "The town's death rate, directly standardized to the nation",
                        1000 * epi.standardized_rate(deaths, years, shares).value,
                        RATE,
                    ),
                ],
            ),
            Part(
                "Find the deaths expected at the nation's rates, and the SMR.",
                "Σ(person-years × national rate); observed over expected.",
                [
                    Figure(
                        "The deaths expected in the town at the nation's rates", expected, PEOPLE
                    ),
                    Figure(
                        "The town's SMR, not multiplied by 100",
                        epi.standardized_mortality_ratio(sum(deaths), expected).value,
                        RATIO,
                        slack=0.005,
                    ),
                ],
            ),
        ],
    )


def dose(dice: Dice) -> Problem:
    cases = [dice.between(*x) for x in ((25, 45), (35, 55), (35, 60))]
    controls = [dice.between(*x) for x in ((110, 150), (80, 110), (45, 75))]
    statistic = epi.trend(Levels(cases, controls)).statistic
    names = ("None (score 0)", "Some (score 1)", "Much (score 2)")
    tables = [Table(cases[k], controls[k], cases[0], controls[0]) for k in (1, 2)]
    return Problem(
        "Loud work",
        "A case-control study of tinnitus graded each person's exposure to noise at work.",
        [grid(("Cases", "Controls"), {x: (cases[k], controls[k]) for k, x in enumerate(names)})],
        [
            Part(
                "Find the odds ratios for some noise and for much, each against none.",
                "Each row's odds over the first row's.",
                [
                    Figure(
                        f"The odds ratio for {level} noise, against none",
                        epi.odds_ratio(t).value,
                        RATIO,
                    )
                    for level, t in zip(("some", "much"), tables, strict=True)
                ],
            ),
            Part(
                "Find Mantel's χ² for trend, with these scores.",
                "(N − 1)r², where r is the correlation of the score with being a case.",
                [
                    Figure(
                        "Mantel's χ² for trend, with these scores",
                        statistic,
                        PLAIN,
                        slack=0.2 * statistic**0.5,
                    )
                ],
            ),
            in_words(
                "Would a small p-value for trend show that the odds rise at every step?",
                "No. One level that stands out at either end can give it.",
            ),
        ],
    )


def interaction(dice: Dice) -> Problem:
    tables = {
        "Smoker": dice.cohort(500, (24, 42), (10, 14)),
        "Non-smoker": dice.cohort(700, (8, 12), (4, 5)),
    }
    found = epi.interaction(Strata(tables))
    reri, ratio = found.reri.value, found.multiplicative.value
    require(reri > 0.5 and abs(ratio - 1) > 0.1)
    smoker, other = tables.values()
    groups = {
        "both exposures": smoker.cells[:2],
        "smoking alone": smoker.cells[2:],
        "dust alone": other.cells[:2],
    }
    joint = f.risk_ratio(smoker.a, smoker.b, other.c, other.d)
    return Problem(
        "Dust and smoke",
        "Quarry workers were followed for twenty years, to see who developed chronic bronchitis.",
        [stratified(tables, ("dusty job", "clean job"), ("Cases", "Non-cases"))],
        [
            Part(
                "Against non-smokers in clean jobs, find the risk ratios for both exposures "
                "together, for smoking alone and for dust alone.",
                "Each of the first three rows' risks over the last row's.",
                [
                    Figure(
                        f"The risk ratio for {name}, against non-smokers in clean jobs",
                        f.risk_ratio(a, b, other.c, other.d),
                        RATIO,
                    )
                    for name, (a, b) in groups.items()
                ],
            ),
            Part(
                "Find the RERI.",
                "RR₁₁ − RR₁₀ − RR₀₁ + 1.",
                [Figure("The RERI", reri, PLAIN, slack=0.01 * joint)],
            ),
            Part(
                "Divide the joint risk ratio by the product of the other two. Is the joint effect "
                "more or less than multiplicative?",
                "RR₁₁/(RR₁₀ × RR₀₁), against 1. It is more than additive on every sheet.",
                [
                    Figure(
                        "The joint risk ratio over the product of the two separate ones",
                        ratio,
                        RATIO,
                        slack=0.015 * ratio,
                    ),
                    Pick(
                        "Is the joint effect more or less than multiplicative?",
                        "more" if ratio > 1 else "less",
                        ("more", "less"),
                    ),
                ],
            ),
        ],
    )


PROBLEMS = {
    9: pooling,
    10: collapsibility,
    11: confounding,
    12: outbreak,
    13: rates,
    14: standardization,
    15: dose,
    16: interaction,
}
