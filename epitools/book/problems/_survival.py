"""The problem for Chapter 22."""

import epitools as epi
from epitools import formulas as f
from epitools.book.problems._answers import (
    PEOPLE,
    PLAIN,
    PROPORTION,
    Figure,
    whether,
)
from epitools.book.problems._parts import Dice, Part, Problem, grid, require

_SIZE, _MONTH = 6, 12


def _arm(dice: Dice, longest: int, deaths: int) -> list[tuple[int, bool]]:
    """Each patient's months, and whether they ended in death, as ``deaths`` in 100 do."""
    patients = [(dice.between(1, longest), dice.between(1, 100) <= deaths) for _ in range(_SIZE)]
    require(any(died and months <= _MONTH for months, died in patients))
    require(max(patients)[0] > _MONTH)
    return sorted(patients, key=lambda patient: (patient[0], not patient[1]))


def survival(dice: Dice) -> Problem:
    arms = {"New drug": _arm(dice, 30, 45), "Usual care": _arm(dice, 16, 75)}
    require(any(months < _MONTH and not died for months, died in arms["New drug"]))
    times, events = zip(*arms["New drug"], *arms["Usual care"], strict=True)
    trial = epi.FollowUp(times, events, [True] * _SIZE + [False] * _SIZE)
    tables, curves, test = epi.risk_sets(trial), epi.kaplan_meier(trial), epi.log_rank(trial)
    a, b, c, d = tables.stacked.cells
    # Few enough tables to work by hand, and a χ² that rounding on the way cannot upset.
    require(4 <= len(tables) <= 6 and min(a + b + c + d) > 1)
    require(test.statistic > 0.5 and abs(test.statistic - 3.84) > 0.3)
    written = {
        name: [f"{months}{'' if died else '+'}" for months, died in arm]
        for name, arm in arms.items()
    }
    return Problem(
        "A pilot trial",
        "A pilot trial followed six patients in each arm. The table gives each patient's months of "
        "follow-up. A plain number is a death, and a + marks a censored time.",
        [grid([f"Patient {k + 1}" for k in range(_SIZE)], written)],
        [
            Part(
                f"Find each arm's Kaplan–Meier estimate of survival beyond month {_MONTH}.",
                "Multiply the shares who get through each month with a death. A patient who is "
                "censored in that month is still at risk in it.",
                [
                    Figure(
                        f"The Kaplan–Meier estimate of survival beyond month {_MONTH} on {arm}",
                        curve.at(_MONTH).value,
                        PROPORTION,
                    )
                    for arm, curve in (
                        ("the new drug", curves.exposed),
                        ("usual care", curves.unexposed),
                    )
                ],
            ),
            Part(
                "Make a table for each month with a death. How many deaths were observed on the "
                "new drug, and how many would be expected if it were no different from usual care?",
                "Σa; Σ(a + b)(a + c)/n.",
                [
                    Figure(
                        "The deaths observed on the new drug", a.sum(), PEOPLE, slack=0, whole=True
                    ),
                    Figure(
                        "The deaths expected on the new drug, if it were no different from "
                        "usual care",
                        f.expected_count(a, b, c, d).sum(),
                        PEOPLE,
                    ),
                ],
            ),
            Part(
                "Find the log-rank χ². Is it significant at the 5% level?",
                "(O − E)²/ΣV, where V = (a + b)(c + d)(a + c)(b + d)/[n²(n − 1)]. Compare with "
                "3.84, which is only a rough guide with so few deaths.",
                [
                    Figure(
                        "The log-rank χ²",
                        test.statistic,
                        PLAIN,
                        slack=0.025 * test.statistic,
                    ),
                    whether(
                        "Is the log-rank test significant at the 5% level?", test.p_value < 0.05
                    ),
                ],
            ),
        ],
    )


PROBLEMS = {22: survival}
