"""Problems for Chapters 17 to 20."""

import math

import epitools as epi
from epitools import Strata, Table
from epitools import formulas as f
from epitools.book.problems._answers import (
    PEOPLE,
    PROPORTION,
    RATIO,
    Figure,
    Pick,
)
from epitools.book.problems._parts import (
    Dice,
    Part,
    Problem,
    fourfold,
    grid,
    percentages,
    require,
    stratified,
)

_ARROWS = {
    "confounder": "E → D, Z → E, Z → D",
    "mediator": "E → D, E → Z, Z → D",
    "collider": "E → D, E → Z, D → Z",
}


def diagram(dice: Dice) -> Problem:
    role = [*_ARROWS][dice.between(0, 2)]
    high = dice.split(dice.between(240, 340), 40, 50), dice.split(dice.between(70, 110), 26, 34)
    low = dice.split(dice.between(80, 120), 13, 19), dice.split(dice.between(260, 380), 8, 12)
    tables = {"With Z": Table(*high[0], *high[1]), "Without Z": Table(*low[0], *low[1])}
    s = Strata(tables)
    crude, adjusted = epi.risk_ratio(s.crude).value, epi.mantel_haenszel(s, "risk_ratio").value
    return Problem(
        "To adjust or not",
        "A cohort study recorded an exposure E, a disease D and a third variable Z. The causal "
        "diagram has these arrows and no others.",
        [
            stratified(tables, ("exposed", "unexposed"), ("Cases", "Non-cases")),
            grid(["Arrows"], {"Diagram": [_ARROWS[role]]}),
        ],
        [
            Part(
                "Find the crude and the Mantel–Haenszel risk ratios.",
                "From the summed table; Σ[a(c + d)/n]/Σ[c(a + b)/n].",
                [
                    Figure("The crude risk ratio", crude, RATIO),
                    Figure("The Mantel–Haenszel risk ratio", adjusted, RATIO),
                ],
            ),
            Part(
                "Draw the diagram. What is Z, and which ratio estimates the total effect of E?",
                "Adjust for a confounder, and not for a mediator or a collider. The counts alone "
                "cannot tell which Z is.",
                [
                    Pick("What is Z?", role, tuple(_ARROWS)),
                    Pick(
                        "Which risk ratio estimates the total effect of E?",
                        "adjusted" if role == "confounder" else "crude",
                        ("crude", "adjusted"),
                    ),
                ],
            ),
        ],
    )


def measurement(dice: Dice) -> Problem:
    t, prevalence = dice.cohort(200, (78, 94), (4, 12)).transpose(), dice.share(1, 6)
    found = epi.accuracy(t)
    sensitivity, specificity = found.sensitivity.value, found.specificity.value
    predictive = f.probability(f.odds(prevalence) * sensitivity / (1 - specificity))
    return Problem(
        "A rapid test",
        "A rapid test was tried on people whose true state was known. It is now to be used for "
        "screening, where the infection is much rarer.",
        [
            fourfold(t, ("Test positive", "Test negative"), ("Infected", "Not infected")),
            percentages("Prevalence", {"People to be screened": prevalence}),
        ],
        [
            Part(
                "Find the sensitivity and the specificity.",
                "a/(a + c); d/(b + d).",
                [
                    Figure("The sensitivity", sensitivity, PROPORTION),
                    Figure("The specificity", specificity, PROPORTION),
                ],
            ),
            Part(
                "In screening, what share of those who test positive will be infected?",
                "Se × P/[Se × P + (1 − Sp)(1 − P)]. The table's own a/(a + b) is wrong here.",
                [
                    Figure(
                        "The share of those who test positive in screening who will be infected",
                        predictive,
                        PROPORTION,
                        slack=0.02 * predictive,
                    )
                ],
            ),
        ],
    )


def bias(dice: Dice) -> Problem:
    t = dice.cohort(600, (18, 26), (9, 13))
    sensitivity, specificity = dice.share(75, 92), dice.share(95, 98)
    ratio = epi.risk_ratio(t).value
    require(ratio > 1.2)
    corrected = epi.correct_misclassification(t, sensitivity, specificity, of="outcome")
    e_value, true_ratio = epi.e_value(ratio).value, f.risk_ratio(*corrected.cells)
    return Problem(
        "Asking about migraine",
        "A cohort study found its cases of migraine by a questionnaire, which errs alike in both "
        "groups.",
        [
            fourfold(t, ("Shift work", "Day work"), ("Reported migraine", "Did not")),
            percentages("Questionnaire", {"Sensitivity": sensitivity, "Specificity": specificity}),
        ],
        [
            Part(
                "Find the risk ratio as observed, and its E-value.",
                "RR + √[RR(RR − 1)].",
                [
                    Figure("The risk ratio for shift work, as observed", ratio, RATIO),
                    Figure(
                        "The E-value of the observed risk ratio",
                        e_value,
                        RATIO,
                        slack=0.015 * e_value,
                    ),
                ],
            ),
            Part(
                "Correct each group's number of cases for the questionnaire's errors, and find "
                "the corrected risk ratio.",
                "[reported − (1 − Sp) × group's size]/(Se + Sp − 1), in each group.",
                [
                    Figure("The corrected number of cases in shift workers", corrected.a, PEOPLE),
                    Figure("The corrected number of cases in day workers", corrected.c, PEOPLE),
                    Figure(
                        "The corrected risk ratio for shift work",
                        true_ratio,
                        RATIO,
                        slack=0.015 * true_ratio,
                    ),
                ],
            ),
        ],
    )


def planning(dice: Dice) -> Problem:
    usual, lost = dice.share(20, 50), dice.share(5, 25)
    hoped = round(usual - dice.share(6, 14), 2)
    size = int(epi.sample_size((hoped, usual)).exposed)
    recruits = math.ceil(round(size / (1 - lost), 6))
    # Adding the share lost may fall short by very little. Rounded deviates must pass all the same.
    shortfall = recruits - math.ceil(size * (1 + lost))
    slack = max(1 + 0.002 * recruits, min(0.013 * recruits, shortfall - 2))
    design = (
        "for 80% power in a two-sided test at 5%, by Fleiss's formula with no continuity "
        "correction and no rounding until the end"
    )
    shares = {"Relapse with usual care": usual, "Relapse with the programme": hoped, "Lost": lost}
    return Problem(
        "Planning a trial",
        "A trial will compare a programme with usual care, in two arms of equal size. Some "
        "patients will be lost to follow-up.",
        [percentages("Expected", shares)],
        [
            Part(
                "How many must finish in each arm, for 80% power in a two-sided test at 5%? Use "
                "Fleiss's formula, without the continuity correction. Do not round until the end.",
                "[1.96 √(2pq) + 0.842 √(p₁q₁ + p₀q₀)]²/(p₁ − p₀)², rounded up, where p is the mean "
                "of the two risks and each q is 1 − p. Rounded deviates may add one or two.",
                [
                    Figure(
                        f"The number who must finish in each arm, {design}",
                        size,
                        PEOPLE,
                        whole=True,
                    )
                ],
            ),
            Part(
                "How many must be recruited to each arm?",
                "Divide by the share who finish, and round up. Adding the share lost falls short.",
                [
                    Figure(
                        f"The number to recruit to each arm, {design}",
                        recruits,
                        PEOPLE,
                        slack=slack,
                        whole=True,
                    )
                ],
            ),
        ],
    )


PROBLEMS = {17: diagram, 18: measurement, 19: bias, 20: planning}
