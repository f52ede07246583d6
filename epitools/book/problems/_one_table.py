"""Problems for Chapters 1 to 8."""

import epitools as epi
from epitools import Pairs, Table
from epitools import formulas as f
from epitools.book.problems._answers import (
    PLAIN,
    PROPORTION,
    RATIO,
    Figure,
    Words,
    whether,
)
from epitools.book.problems._parts import (
    Dice,
    Part,
    Problem,
    fourfold,
    in_words,
    limits,
    percentages,
    require,
)


def risks(dice: Dice) -> Problem:
    t = dice.cohort(80, (45, 75), (12, 30))
    return Problem(
        "The wedding buffet",
        "Every guest at a wedding was asked about the prawns, and about the next two days.",
        [fourfold(t, ("Ate prawns", "Did not"), ("Ill", "Well"))],
        [
            Part(
                "Find the risk in those who ate prawns, and in those who did not.",
                "a/(a + b); c/(c + d).",
                [
                    Figure("The risk in those who ate prawns", f.risk(t.a, t.b), PROPORTION),
                    Figure(
                        "The risk in those who did not eat prawns", f.risk(t.c, t.d), PROPORTION
                    ),
                ],
            ),
            Part(
                "Find the risk ratio and the odds ratio.",
                "The first risk over the second; ad/bc.",
                [
                    Figure("The risk ratio for eating prawns", epi.risk_ratio(t).value, RATIO),
                    Figure("The odds ratio for eating prawns", epi.odds_ratio(t).value, RATIO),
                ],
            ),
            in_words(
                "A newspaper wants to know how many times as likely the prawn eaters were to fall "
                "ill. Do you give it the risk ratio or the odds ratio, and why is the other so "
                "different?",
                "The risk ratio. The odds ratio is near it only if illness is rare in both groups.",
            ),
        ],
    )


def odds_ratio(dice: Dice) -> Problem:
    t = dice.cohort(130, (28, 55), (20, 35)).transpose()
    ratio = epi.odds_ratio(t)
    return Problem(
        "Hot tubs",
        "People with legionnaires' disease, and controls from the same towns, were asked whether "
        "they had lately used a hot tub.",
        [fourfold(t, ("Hot tub", "None"), ("Cases", "Controls"))],
        [
            Part(
                "Find the odds ratio, and the standard error of its logarithm.",
                "ad/bc; √(1/a + 1/b + 1/c + 1/d).",
                [
                    Figure("The odds ratio for using a hot tub", ratio.value, RATIO),
                    Figure(
                        "The standard error of the odds ratio's natural logarithm",
                        f.log_odds_ratio_variance(*t.cells) ** 0.5,
                        PLAIN,
                    ),
                ],
            ),
            Part(
                "Find Woolf's 95% limits.",
                "exp(ln OR ± 1.96 SE).",
                limits(ratio, "Woolf's 95% interval for the odds ratio"),
            ),
            Part(
                "Is an odds ratio of 1 within the interval? Say what follows, and what does not.",
                "See whether 1 lies between the limits.",
                [
                    whether(
                        "Is an odds ratio of 1 within Woolf's 95% interval?",
                        ratio.lower < 1 < ratio.upper,
                    ),
                    Words(
                        "Say what follows, and what does not, from whether an odds ratio of 1 is "
                        "within this study's 95% interval.",
                        "If it is, the data are compatible with no association, which does not "
                        "show that there is none. If it is not, bias and confounding are still to "
                        "be ruled out.",
                    ),
                ],
            ),
        ],
    )


def bayes(dice: Dice) -> Problem:
    t, before = dice.cohort(160, (45, 70), (12, 28)).transpose(), dice.share(4, 15)
    ratio = epi.informational_odds_ratio(t).value
    after = f.probability(f.odds(before) * ratio)
    return Problem(
        "News of an exposure",
        "A case-control study of asthma in bakers asked who worked in the mixing room. A survey "
        "has given the share of all bakers who have asthma.",
        [
            fourfold(t, ("Mixing room", "Elsewhere"), ("Cases", "Controls")),
            percentages("With asthma", {"All bakers": before}),
        ],
        [
            Part(
                "Find the informational odds ratio.",
                "[a/(a + c)] / [b/(b + d)].",
                [Figure("The informational odds ratio for the mixing room", ratio, RATIO)],
            ),
            Part(
                "You learn that a baker works in the mixing room. What is now the probability "
                "that she has asthma?",
                "Turn the survey's share into odds, multiply by the IOR, and turn back. The share "
                "of cases in the table's first row is the investigators' doing, and is wrong.",
                [
                    Figure(
                        "The probability that a baker in the mixing room has asthma",
                        after,
                        PROPORTION,
                        slack=0.015 * after,
                    )
                ],
            ),
        ],
    )


def delta_method(dice: Dice) -> Problem:
    t = dice.cohort(240, (16, 32), (8, 16))
    return Problem(
        "Novice runners",
        "New runners were followed for a season. Some had built up their distance quickly.",
        [fourfold(t, ("Quickly", "Slowly"), ("Injured", "Not injured"))],
        [
            Part(
                "Use the delta method to find the variance of the logarithm of each group's risk.",
                "The slope of ln p is 1/p, so the variance is (1 − p)/(np).",
                [
                    Figure(
                        f"The variance of the log risk in those who built up {pace}",
                        f.log_risk_variance(*cells),
                        PLAIN,
                    )
                    for pace, cells in (("quickly", t.cells[:2]), ("slowly", t.cells[2:]))
                ],
            ),
            Part(
                "Find the risk ratio and its 95% limits.",
                "Add the two variances; then exp(ln RR ± 1.96 SE).",
                [
                    Figure(
                        "The risk ratio for building up quickly", epi.risk_ratio(t).value, RATIO
                    ),
                    *limits(
                        epi.risk_ratio(t), "the risk ratio's 95% interval, by the delta method"
                    ),
                ],
            ),
        ],
    )


def effect(dice: Dice) -> Problem:
    t = Table(
        *dice.split(dice.between(200, 400), 20, 35), *dice.split(dice.between(600, 1200), 6, 12)
    )
    return Problem(
        "Damp houses",
        "All the infants born in a town in one year were followed until they were two. Suppose "
        "that nothing confounds the comparison.",
        [fourfold(t, ("Damp house", "Dry house"), ("Wheeze", "None"))],
        [
            Part(
                "Find the risk difference.",
                "p₁ − p₀.",
                [
                    Figure(
                        "The risk difference, damp less dry",
                        epi.risk_difference(t).value,
                        PROPORTION,
                    )
                ],
            ),
            Part(
                "What fraction of the cases in damp houses is attributable to the damp?",
                "(p₁ − p₀)/p₁.",
                [
                    Figure(
                        "The fraction of the cases in damp houses that is attributable to the damp",
                        epi.attributable_fraction(t).value,
                        PROPORTION,
                    )
                ],
            ),
            Part(
                "What fraction of all the town's cases is?",
                "(p − p₀)/p, where p is the risk in all the infants.",
                [
                    Figure(
                        "The fraction of all the town's cases that is attributable to the damp",
                        epi.population_attributable_fraction(t).value,
                        PROPORTION,
                        slack=0.008,
                    )
                ],
            ),
        ],
    )


def exact(dice: Dice) -> Problem:
    cases, treated = dice.between(3, 7), dice.between(12, 45)
    t = Table(cases, treated - cases, 0, dice.between(12, 60))
    upper = epi.proportion(0, t.d, "exact").upper
    chance = epi.fisher_exact(t, "greater").p_value
    how = (
        "With m patients on the drug, out of n in all, multiply m/n by (m − 1)/(n − 1), and so on, "
        "with one fraction for each rash."
    )
    return Problem(
        "A drug and a rash",
        "A small trial of a new drug counted the patients who came out in a rash.",
        [fourfold(t, ("Drug", "Placebo"), ("Rash", "None"))],
        [
            Part(
                "Find the upper limit of the exact two-sided 95% interval for the risk on placebo.",
                "Solve (1 − p)ⁿ = 0.025, where n is the number on placebo.",
                [
                    Figure(
                        "The upper limit of the exact two-sided 95% interval for the placebo risk",
                        upper,
                        PROPORTION,
                        slack=0.0005 + 0.005 * upper,
                    )
                ],
            ),
            Part(
                "Hold the margins fixed. If the drug does nothing, what is the probability that "
                "every rash falls in its group? The patients with a rash are then like names drawn "
                f"from a hat, and not put back. {how}",
                "The product, with m = a + b, equals C(a + b, a)/C(n, a), which is Fisher's "
                "one-sided p-value.",
                [
                    Figure(
                        "The probability that every rash falls in the drug's group, if the drug "
                        f"does nothing and the margins are fixed. {how}",
                        chance,
                        PROPORTION,
                        slack=0.015 * chance,
                    )
                ],
            ),
            in_words(
                "Why can Woolf's interval not be used here?",
                "It needs the logarithm of ad/bc, and 1/c; and c is 0.",
            ),
        ],
    )


def berkson(dice: Dice) -> Problem:
    first, second = dice.between(8, 20), dice.between(5, 15)
    scale = dice.between(2, 9)
    town = Table(*(scale * x * y for x in (first, 100 - first) for y in (second, 100 - second)))
    rates = dice.share(15, 40), dice.share(15, 40), dice.share(2, 6)
    ward = epi.admit(town, exposure=rates[0], outcome=rates[1], other=rates[2])
    among_patients = epi.odds_ratio(ward).value
    reasons = ("For diabetes", "For gallstones", "For anything else")
    return Problem(
        "The hospital door",
        "Here is a whole town. Each condition that a person has may take them to hospital, and "
        "anyone may go for another reason. The three routes act independently.",
        [
            fourfold(town, ("Diabetes", "No diabetes"), ("Gallstones", "None")),
            percentages("Chance of admission", dict(zip(reasons, rates, strict=True))),
        ],
        [
            Part(
                "Find the odds ratio in the town.",
                "ad/bc.",
                [Figure("The odds ratio in the town", epi.odds_ratio(town).value, RATIO)],
            ),
            Part(
                "Find the chance of admission for a person with both conditions.",
                "One less the product of the three chances of not being admitted.",
                [
                    Figure(
                        "The chance of admission for a person with both conditions",
                        ward.a / town.a,
                        PROPORTION,
                    )
                ],
            ),
            Part(
                "What odds ratio would you expect among the hospital's patients? Explain it.",
                "Multiply each cell by its chance of admission.",
                [
                    Figure(
                        "The odds ratio to be expected among the hospital's patients",
                        among_patients,
                        RATIO,
                        slack=0.015 * among_patients,
                    ),
                    Words(
                        "Explain why the odds ratio in the hospital is not that in the town.",
                        "A patient without one condition must be there for some reason, which is "
                        "often the other.",
                    ),
                ],
            ),
        ],
    )


def pairs(dice: Dice) -> Problem:
    p = Pairs(dice.between(8, 30), dice.between(22, 48), dice.between(9, 21), dice.between(40, 95))
    statistic = epi.mcnemar(p).statistic
    require(abs(statistic - 3.84) > 0.2 and statistic > 0)
    rows = ("Case took them", "Case did not")
    return Problem(
        "Sleeping pills",
        "Each person who broke a hip was matched with a neighbour who had not, and both were "
        "asked about sleeping pills. The table counts pairs.",
        [fourfold(Table(*p.cells), rows, ("Control took them", "Control did not"))],
        [
            Part(
                "Find the matched odds ratio.",
                "r/s, of the discordant pairs: top right over bottom left.",
                [Figure("The matched odds ratio", epi.matched_odds_ratio(p).value, RATIO)],
            ),
            Part(
                "Find McNemar's χ², with the continuity correction. Is p below 0.05?",
                "(|r − s| − 1)²/(r + s), against 3.84.",
                [
                    Figure("McNemar's χ², with the continuity correction", statistic, PLAIN),
                    whether(
                        "Is McNemar's p, with the continuity correction, below 0.05?",
                        statistic > 3.84,
                    ),
                ],
            ),
        ],
    )


PROBLEMS = {
    1: risks,
    2: odds_ratio,
    3: bayes,
    4: delta_method,
    5: effect,
    6: exact,
    7: berkson,
    8: pairs,
}
