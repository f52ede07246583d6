"""Problems for Chapters 1 to 8."""

import epitools as epi
from epitools import Pairs, Table
from epitools import formulas as f
from epitools.book.problems._parts import (
    Dice,
    Part,
    Problem,
    fourfold,
    limits,
    percentages,
    require,
    yes,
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
                (f.risk(t.a, t.b), f.risk(t.c, t.d)),
            ),
            Part(
                "Find the risk ratio and the odds ratio.",
                "The first risk over the second; ad/bc.",
                (epi.risk_ratio(t).value, epi.odds_ratio(t).value),
            ),
            Part(
                "A newspaper wants to know how many times as likely the prawn eaters were to fall "
                "ill. Which ratio do you give it, and why is the other so different?",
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
                (ratio.value, f.log_odds_ratio_variance(*t.cells) ** 0.5),
            ),
            Part("Find Woolf's 95% limits.", "exp(ln OR ± 1.96 SE).", limits(ratio)),
            Part(
                "Is an odds ratio of 1 within the interval? Say what follows, and what does not.",
                "If it is, the data are compatible with no association, which does not show that "
                "there is none. If it is not, bias and confounding are still to be ruled out.",
                yes(ratio.lower < 1 < ratio.upper),
            ),
        ],
    )


def bayes(dice: Dice) -> Problem:
    t, before = dice.cohort(160, (45, 70), (12, 28)).transpose(), dice.share(4, 15)
    ratio = epi.informational_odds_ratio(t).value
    return Problem(
        "News of an exposure",
        "A case-control study of asthma in bakers asked who worked in the mixing room. A survey "
        "has given the share of all bakers who have asthma.",
        [
            fourfold(t, ("Mixing room", "Elsewhere"), ("Cases", "Controls")),
            percentages("With asthma", {"All bakers": before}),
        ],
        [
            Part("Find the informational odds ratio.", "[a/(a + c)] / [b/(b + d)].", ratio),
            Part(
                "You learn that a baker works in the mixing room. What is now the probability "
                "that she has asthma?",
                "Turn the survey's share into odds, multiply by the IOR, and turn back. The share "
                "of cases in the table's first row is the investigators' doing, and is wrong.",
                f.probability(f.odds(before) * ratio),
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
                (f.log_risk_variance(t.a, t.b), f.log_risk_variance(t.c, t.d)),
            ),
            Part(
                "Find the risk ratio and its 95% limits.",
                "Add the two variances; then exp(ln RR ± 1.96 SE).",
                (epi.risk_ratio(t).value, *limits(epi.risk_ratio(t))),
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
            Part("Find the risk difference.", "p₁ − p₀.", epi.risk_difference(t).value),
            Part(
                "What fraction of the cases in damp houses is attributable to the damp?",
                "(p₁ − p₀)/p₁.",
                epi.attributable_fraction(t).value,
            ),
            Part(
                "What fraction of all the town's cases is?",
                "(p − p₀)/p, where p is the risk in all the infants.",
                epi.population_attributable_fraction(t).value,
            ),
        ],
    )


def exact(dice: Dice) -> Problem:
    cases, treated = dice.between(3, 7), dice.between(12, 45)
    t = Table(cases, treated - cases, 0, dice.between(12, 60))
    return Problem(
        "An empty cell",
        "A small trial of a new drug counted the patients who came out in a rash.",
        [fourfold(t, ("Drug", "Placebo"), ("Rash", "None"))],
        [
            Part(
                "Find the upper limit of the exact two-sided 95% interval for the risk on placebo.",
                "Solve (1 − p)ⁿ = 0.025, where n is the number on placebo.",
                epi.proportion(0, t.d, "exact").upper,
            ),
            Part(
                "Hold the margins fixed. If the drug does nothing, what is the probability that "
                "every rash falls in its group?",
                "C(a + b, a)/C(n, a), which is Fisher's one-sided p-value.",
                epi.fisher_exact(t, "greater").p_value,
            ),
            Part(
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
            Part("Find the odds ratio in the town.", "ad/bc.", epi.odds_ratio(town).value),
            Part(
                "Find the chance of admission for a person with both conditions.",
                "One less the product of the three chances of not being admitted.",
                ward.a / town.a,
            ),
            Part(
                "What odds ratio would you expect among the hospital's patients? Explain it.",
                "Multiply each cell by its chance of admission. A patient without one condition "
                "must be there for some reason, which is often the other.",
                epi.odds_ratio(ward).value,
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
                epi.matched_odds_ratio(p).value,
            ),
            Part(
                "Find McNemar's χ², with the continuity correction. Is p below 0.05?",
                "(|r − s| − 1)²/(r + s), against 3.84.",
                (statistic, yes(statistic > 3.84)),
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
