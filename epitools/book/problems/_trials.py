"""The problem for Chapter 21."""

from epitools import formulas as f
from epitools.book.problems._answers import (
    PEOPLE,
    RATIO,
    Figure,
)
from epitools.book.problems._parts import Dice, Part, Problem, grid, in_words, require


def invitation(dice: Dice) -> Problem:
    attended, stayed_away = dice.split(dice.between(1800, 2400), 60, 75)
    took, missed = dice.split(attended, 3, 5), dice.split(stayed_away, 14, 20)
    controls = dice.split(dice.between(1800, 2400), 9, 12)
    intention = f.risk_ratio(*f.intention_to_treat_cells(took, missed, controls))
    compliers = f.complier_cells(took, missed, controls)
    require(intention < 0.9 and compliers[2] > 0)
    untreated, ratio = compliers[2], f.risk_ratio(*compliers)
    # The falls without classes are what is left of a larger number, whose rounding they inherit.
    leeway = 0.009 * (untreated + missed[0]) / untreated
    rows = {"Invited, attended": took, "Invited, stayed away": missed, "Not invited": controls}
    return Problem(
        "Classes against falls",
        "Older people were randomized to be invited to balance classes, or not. Nobody could "
        "attend without an invitation. All were followed for a year.",
        [grid(("Fell", "Did not fall"), rows)],
        [
            Part(
                "Find the risk ratio by intention to treat, per protocol and as treated.",
                "All the invited against the uninvited; attenders against the uninvited; "
                "attenders against everyone else.",
                [
                    Figure("The risk ratio by intention to treat", intention, RATIO),
                    Figure("The risk ratio per protocol", f.risk_ratio(*took, *controls), RATIO),
                    Figure(
                        "The risk ratio as treated",
                        f.risk_ratio(*f.as_treated_cells(took, missed, controls)),
                        RATIO,
                    ),
                ],
            ),
            Part(
                "How many of the attenders would have fallen without the classes? Find the risk "
                "ratio in compliers.",
                "Scale the control arm's falls to the size of the invited arm, and subtract the "
                "falls of those who stayed away. Divide the attenders' falls by the result.",
                [
                    Figure(
                        "The number of attenders who would have fallen without the classes",
                        untreated,
                        PEOPLE,
                        slack=leeway * untreated,
                    ),
                    Figure("The risk ratio in compliers", ratio, RATIO, slack=leeway * ratio),
                ],
            ),
            in_words(
                "What does the risk ratio in compliers assume about those who stayed away?",
                "That the invitation alone did not change their risk: the exclusion restriction.",
            ),
        ],
    )


PROBLEMS = {21: invitation}
