"""Chapters 8 to 12."""

import numpy as np

import epitools as epi
from epitools import Pairs, Strata, Table
from epitools import formulas as f
from epitools.book.answers._entries import Entry, number
from epitools.book.answers._hints import Answer, answer, limit, of_table, pooled
from epitools.sources import classics, efird, lecture, vignette

_EQUAL_ARMS = Strata([Table(90, 10, 50, 50), Table(50, 50, 10, 90)])
_UNEQUAL_ARMS = Strata([Table(50, 50, 16, 144), Table(90, 10, 20, 20)])


def _part(name: str, s: Strata) -> Answer:
    parts = epi.decompose(s)
    others = {f"the {x} odds ratio": getattr(parts, x) for x in ("crude", "standardized", "common")}
    others |= {"NC": parts.noncollapsibility, "CC": parts.confounding}
    return answer(getattr(parts, name), others | {"the whole gap": parts.crude - parts.common})


def _two_studies() -> Answer:
    logs, errors = np.log([2, 4]), np.array([0.2, 0.4])
    return np.exp(np.average(logs, weights=errors**-2)), {
        "Square the standard errors first.": np.exp(np.average(logs, weights=1 / errors)),
        "Average the logarithms, not the ratios.": np.average(np.exp(logs), weights=errors**-2),
    }


def _black_against_white() -> Answer:
    black, white = vignette.by_race["Black"], vignette.by_race["White"]
    tables = Table(black.a, black.b, white.a, white.b), Table(black.c, black.d, white.c, white.d)
    return pooled("risk_ratio", Strata(tables))


ANSWERS: dict[str, Entry] = {
    "8.1": number(
        "McNemar's statistic",
        2,
        lambda: answer(
            epi.mcnemar(Pairs(60, 18, 7, 115)).statistic,
            {
                "the statistic without the correction": f.mcnemar(18, 7),
                "an ordinary chi-square; use only the discordant pairs": f.chi_square(
                    60, 18, 7, 115
                ),
            },
        ),
    ),
    "8.2": number(
        "the lower 95% limit",
        2,
        lambda: limit(
            "lower",
            epi.matched_odds_ratio(lecture.chemotherapy),
            {"unpaired": epi.odds_ratio(lecture.chemotherapy.unpaired)},
        ),
    ),
    "8.4": number(
        "the Mantel–Haenszel odds ratio",
        2,
        lambda: answer(
            epi.matched_odds_ratio(lecture.navajo).value,
            {
                "the crude value, which ignores the pairs": f.odds_ratio(
                    *lecture.navajo.unpaired.cells
                )
            },
        ),
    ),
    "9.1": number(
        "the Mantel–Haenszel odds ratio",
        2,
        lambda: pooled("odds_ratio", Strata([Table(24, 6, 19, 5), Table(3, 7, 0, 11)])),
    ),
    "9.2": number("the pooled odds ratio", 2, _two_studies),
    "9.4": number(
        "the Mantel–Haenszel risk ratio", 2, lambda: pooled("risk_ratio", classics.whickham)
    ),
    "10.1": number("the crude odds ratio", 2, lambda: of_table(f.odds_ratio, _EQUAL_ARMS.crude)),
    "10.2": number("the Mantel–Haenszel risk ratio", 2, lambda: pooled("risk_ratio", _EQUAL_ARMS)),
    "10.4": number("the Mantel–Haenszel risk ratio", 2, lambda: pooled("risk_ratio", efird.by_sex)),
    "11.1": number("the standardized odds ratio", 2, lambda: _part("standardized", _UNEQUAL_ARMS)),
    "11.2": number("CC", 2, lambda: _part("confounding", _UNEQUAL_ARMS)),
    "11.4": number(
        "NC, with its sign",
        2,
        lambda: _part(
            "noncollapsibility", Strata(Table(*f.stratum_cells(100, 100, np.arange(1, 10) / 10, 4)))
        ),
    ),
    "12.1": number(
        "the risk ratio", 2, lambda: of_table(f.risk_ratio, classics.oswego["Chocolate ice cream"])
    ),
    "12.2": number(
        "the Mantel–Haenszel risk ratio",
        2,
        lambda: pooled("risk_ratio", Strata([Table(22, 6, 20, 5), Table(3, 16, 0, 2)])),
    ),
    "12.4": number("the Mantel–Haenszel risk ratio", 2, _black_against_white),
}
