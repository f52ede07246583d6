"""The problem for Chapter 24."""

import math

import epitools as epi
from epitools import Strata
from epitools import formulas as f
from epitools.book.problems._answers import (
    PLAIN,
    PROPORTION,
    RATIO,
    Figure,
    Words,
)
from epitools.book.problems._parts import Dice, Part, Problem, grid, require, stratified


def review(dice: Dice) -> Problem:
    tables = {
        "Trial A": dice.cohort(100, (8, 14), (24, 32)),
        "Trial B": dice.cohort(250, (12, 18), (22, 28)),
        "Trial C": dice.cohort(2000, (20, 24), (22, 26)),
    }
    m = epi.meta_analysis(Strata(tables), "risk_ratio")
    tau2 = round(m.tau2, 2)
    require(tau2 >= 0.03)
    logs = [math.log(x.value) for x in m.studies.values()]
    weights = [f.study_weight(v, tau2) for v in m.variances.values()]
    return Problem(
        "Three trials of one treatment",
        "A review found three trials of a treatment to prevent relapse. A computer has estimated "
        "the variance between their log risk ratios.",
        [
            stratified(tables, ("treated", "control"), ("Relapsed", "Did not")),
            grid(["Estimate"], {"τ²": [f"{tau2:.2f}"]}),
        ],
        [
            Part(
                "Find each trial's risk ratio, and the variance of its logarithm.",
                "v = 1/a − 1/(a + b) + 1/c − 1/(c + d). The ratios come first.",
                [
                    *(
                        Figure(f"The risk ratio in {k}", x.value, RATIO)
                        for k, x in m.studies.items()
                    ),
                    *(
                        Figure(f"The variance of the log risk ratio in {k}", v, PLAIN)
                        for k, v in m.variances.items()
                    ),
                ],
            ),
            Part(
                "Find the common-effect risk ratio, and Trial C's share of the weight.",
                "exp[Σ(w ln RR)/Σw], with w = 1/v.",
                [
                    Figure(
                        "The common-effect risk ratio, by inverse variance", m.common.value, RATIO
                    ),
                    Figure(
                        "Trial C's share of the weight under a common effect",
                        m.common_weights["Trial C"],
                        PROPORTION,
                    ),
                ],
            ),
            Part(
                "Find the same two numbers under random effects. Why do the two ratios differ?",
                "Now w = 1/(v + τ²).",
                [
                    Figure(
                        "The random-effects risk ratio",
                        math.exp(f.weighted_mean(logs, weights)),
                        RATIO,
                    ),
                    Figure(
                        "Trial C's share of the weight under random effects",
                        weights[-1] / sum(weights),
                        PROPORTION,
                    ),
                    Words(
                        "Why do the common-effect and the random-effects risk ratios differ?",
                        "Under random effects the weights are more equal, so the small trials, "
                        "which show more benefit, count for more.",
                    ),
                ],
            ),
        ],
    )


PROBLEMS = {24: review}
