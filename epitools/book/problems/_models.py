"""The problem for Chapter 23."""

import math

from epitools import formulas as f
from epitools.book.problems._answers import (
    PLAIN,
    PROPORTION,
    RATIO,
    Figure,
)
from epitools.book.problems._parts import Dice, Part, Problem, grid


def model(dice: Dice) -> Problem:
    intercept, shifts, older = -dice.share(150, 230), dice.share(60, 130), dice.share(120, 200)
    workers = dice.between(120, 260), dice.between(280, 420)
    ratio = math.exp(shifts)
    by_day = [f.probability(math.exp(x)) for x in (intercept, intercept + older)]
    by_night = [f.risk_at_odds_ratio(p, ratio) for p in by_day]
    exposed, unexposed = f.weighted_mean(by_night, workers), f.weighted_mean(by_day, workers)
    standardized = f.odds(exposed) / f.odds(unexposed)
    people = ("a younger night", "an older night", "a younger day", "an older day")
    coefficients = {"Intercept": intercept, "Night work": shifts, "Aged 45 or over": older}
    return Problem(
        "Reading a model",
        "A cohort study of night work and high blood pressure fitted a logistic model, with age "
        "in two bands. The second table counts the night workers.",
        [
            grid(
                ["Coefficient"],
                {k: [f"{x:.2f}".replace("-", "−")] for k, x in coefficients.items()},
            ),
            grid(["Night workers"], {"Under 45": [workers[0]], "45 or over": [workers[1]]}),
        ],
        [
            Part(
                "Find the adjusted odds ratio for night work.",
                "The exponential of its coefficient.",
                [Figure("The adjusted odds ratio for night work", ratio, RATIO)],
            ),
            Part(
                "Find the fitted risks of a younger and an older night worker, and then of a "
                "younger and an older day worker.",
                "Add the intercept and the coefficients that apply. The exponential of the sum is "
                "the odds, and the risk is odds/(1 + odds).",
                [
                    Figure(f"The fitted risk of {who} worker", risk, PROPORTION)
                    for who, risk in zip(people, (*by_night, *by_day), strict=True)
                ],
            ),
            Part(
                "Find the odds ratio standardized to the night workers, and NC.",
                "Average each pair of risks with the night workers' numbers as weights, and take "
                "the odds ratio of the two averages. NC is that less the adjusted odds ratio.",
                [
                    Figure(
                        "The odds ratio for night work, standardized to the night workers",
                        standardized,
                        RATIO,
                        slack=0.02 * standardized,
                    ),
                    Figure(
                        "Noncollapsibility, NC, as a difference of odds ratios, standardizing to "
                        "the night workers",
                        standardized - ratio,
                        PLAIN,
                        slack=0.02 * standardized,
                    ),
                ],
            ),
        ],
    )


PROBLEMS = {23: model}
