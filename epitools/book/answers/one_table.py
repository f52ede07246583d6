"""Chapters 1 to 7."""

from functools import partial
from statistics import NormalDist

import numpy as np

import epitools as epi
from epitools import Table
from epitools import formulas as f
from epitools.book.answers._entries import Entry, number, proportion, size
from epitools.book.answers._hints import Answer, answer, limit, of_table
from epitools.sources import classics, lecture, vignette

_VANILLA, _BIRTHS = classics.oswego["Vanilla ice cream"], vignette.birth_weight


def _standard_error() -> Answer:
    variance = f.log_odds_ratio_variance(*_BIRTHS.cells)
    return variance**0.5, {"That is the variance. Take its square root.": variance}


def _multiplier() -> Answer:
    cakes = classics.oswego["Cakes"].cells
    z = np.log(f.odds_ratio(*cakes)) / f.log_odds_ratio_variance(*cakes) ** 0.5
    return np.ceil((NormalDist().inv_cdf(0.975) / z) ** 2), {}


def _town_fraction() -> Answer:
    a, b, c, d = _BIRTHS.cells
    scale = (c + d) / (a + b) / 9
    return of_table(f.population_attributable_fraction, Table(a * scale, b * scale, c, d))


def _wald_coverage() -> Answer:
    plan = partial(epi.coverage, epi.risk_difference, (15, 15), (0.95, 0.8))
    return answer(plan().probability, {"the score interval's": plan(method="score").probability})


ANSWERS: dict[str, Entry] = {
    "1.1": number("the risk ratio", 2, lambda: of_table(f.risk_ratio, _VANILLA)),
    "1.2": number("the odds ratio", 1, lambda: of_table(f.odds_ratio, _VANILLA)),
    "1.4": number(
        "the risk ratio", 3, lambda: of_table(f.risk_ratio, Table(*f.stratum_cells(1, 1, 0.3, 3)))
    ),
    "1.5": proportion(
        "the largest risk in the unexposed",
        3,
        lambda: answer((1.1 - 1) / (2 * 1.1 - 1), {"the risk in the exposed": 0.2 / 1.2}),
    ),
    "2.1": number("the standard error", 2, _standard_error),
    "2.2": number(
        "the lower 99% limit",
        2,
        lambda: limit(
            "lower", epi.odds_ratio(_BIRTHS, level=0.99), {"95%": epi.odds_ratio(_BIRTHS)}
        ),
    ),
    "2.4": size("the smallest multiplier", _multiplier),
    "3.1": number("the IOR", 2, lambda: of_table(f.informational_odds_ratio, _VANILLA)),
    "3.2": proportion(
        "the probability that she fell ill",
        3,
        lambda: answer(
            f.risk(_VANILLA.c, _VANILLA.d),
            {"the odds; turn them into a probability": _VANILLA.c / _VANILLA.d},
        ),
    ),
    "3.4": number(
        "the IOR in the second town",
        2,
        lambda: of_table(f.informational_odds_ratio, Table(200, 800, 450, 8550)),
    ),
    "4.1": number(
        "the variance of the log IOR",
        3,
        lambda: of_table(f.log_informational_odds_ratio_variance, _VANILLA),
    ),
    "4.2": number(
        "the variance of the log risk ratio",
        2,
        lambda: of_table(f.log_risk_ratio_variance, _VANILLA),
    ),
    "4.4": number(
        "the variance for a sample of 100",
        4,
        lambda: answer(1 / (4 * 100), {"the standard error": (4 * 100) ** -0.5}),
    ),
    "5.1": proportion("the attributable risk", 2, lambda: of_table(f.risk_difference, _VANILLA)),
    "5.2": proportion(
        "the population attributable fraction",
        2,
        lambda: of_table(f.population_attributable_fraction, _VANILLA),
    ),
    "5.4": number(
        "the number needed to treat",
        0,
        lambda: of_table(
            lambda *cells: f.number_needed_to_treat(f.risk_difference(*cells)),
            lecture.chemotherapy.unpaired,
        ),
    ),
    "5.5": proportion("the PAF", 3, _town_fraction),
    "6.1": proportion(
        "the upper limit of the risk",
        3,
        lambda: answer(1 - 0.025 ** (1 / 20), {"the limit for a tail of 5%": 1 - 0.05 ** (1 / 20)}),
    ),
    "6.2": number(
        "the exact upper limit",
        1,
        lambda: limit(
            "upper",
            epi.odds_ratio(classics.oswego["Milk"], "exact"),
            {
                method: epi.odds_ratio(classics.oswego["Milk"], method)
                for method in ("wald", "mid-p")
            },
        ),
    ),
    "6.4": proportion("the coverage of the Wald interval", 2, _wald_coverage),
    "7.1": number(
        "the selection factor", 2, lambda: of_table(f.odds_ratio, Table(0.8, 0.4, 0.6, 0.4))
    ),
    "7.2": number(
        "the odds ratio",
        2,
        lambda: of_table(
            f.odds_ratio, Table(*np.subtract(lecture.population.cells, lecture.hospital.cells))
        ),
    ),
    "7.4": number(
        "the odds ratio in hospital",
        2,
        lambda: of_table(
            f.odds_ratio, epi.admit(lecture.population, exposure=0.2, outcome=0.2, other=0.08)
        ),
    ),
}
