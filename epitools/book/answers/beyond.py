"""Chapters 13 to 16."""

import math

import epitools as epi
from epitools import Levels, Rates, Strata, Table
from epitools import formulas as f
from epitools.book.answers._entries import Entry, number, proportion, rate
from epitools.book.answers._hints import Answer, answer, limit, of_table
from epitools.sources import levels, rates


def _ten_years() -> Answer:
    yearly = f.rate(*rates.doctors["65–74"].cells[:2])
    risk = f.risk_from_rate(yearly, 10, math.exp)
    others = {"the rate times the time": 10 * yearly, "the rate": yearly}
    return answer(risk, others | {"the chance of surviving": 1 - risk})


def _least_efficacy() -> Answer:
    upper = epi.rate_ratio(Rates(0, 1, 12, 1), "exact").upper
    others = {
        "the upper limit of the rate ratio": upper,
        "one minus the limit for the coin; turn that into a rate ratio first": 1 / (1 + upper),
    }
    return answer(1 - upper, others)


def _waiting_list() -> Answer:
    return f.rate_ratio(30, 150, 30, 150), {
        "That is the report's ratio. Whose time was the waiting?": f.rate_ratio(30, 200, 30, 100),
        "The years of waiting were at risk too: move them, and do not drop them.": (
            f.rate_ratio(30, 150, 30, 100)
        ),
    }


def _town() -> Answer:
    direct = epi.standardized_rate([20, 400], [10, 10], [80, 20]).value
    return answer(direct, {"the crude rate": 420 / 20, "the rate per person-year": direct / 1000})


def _town_smr() -> Answer:
    nation = f.weighted_mean([1, 50], [80, 20])
    others = {"the direct ratio": _town()[0] / nation, "the crude ratio": 420 / 20 / nation}
    return answer(epi.standardized_mortality_ratio(420, 510).value, others)


def _tolbutamide() -> Answer:
    s = rates.tolbutamide
    others = {
        "the crude difference": epi.risk_difference(s.crude).value,
        "the risk ratio": epi.standardize(s, to="everyone").value,
    }
    return answer(epi.standardize(s, "risk_difference", "everyone").value, others)


def _doctors_fraction() -> Answer:
    s = rates.doctors
    a, t1, c, t0 = s.crude.cells
    ratio = epi.mantel_haenszel(s).value
    others = {
        "the crude fraction": f.adjusted_attributable_fraction(a, c, f.rate_ratio(a, t1, c, t0)),
        "the fraction among the smokers": f.attributable_fraction(ratio),
    }
    return answer(epi.population_attributable_fraction(s).value, others)


def _age_by_order() -> Answer:
    cases, births = rates.down_syndrome()
    old, young = ((cases.loc[age], births.loc[age]) for age in ("40+", "20–24"))
    s = Strata(Rates(*(column.to_numpy() for column in (*old, *young))))
    ratio = epi.standardize(s, to=births.sum().tolist()).value
    return answer(ratio, {"the crude ratio": epi.rate_ratio(s.crude).value})


def _heavy_against_light() -> Answer:
    men = levels.smoking_by_sex["Men"]
    others = {"non-smoking reference's": epi.odds_ratio(men.table("25–49"))}
    return limit("lower", epi.odds_ratio(men.table("25–49", "1–4")), others)


def _trend(x: Levels) -> Answer:
    test = epi.trend(x)
    others = {"the square root of the statistic": test.z, "the p-value": test.p_value}
    return answer(test.statistic, others | {"the test of any difference": test.overall.statistic})


def _one_baby() -> Answer:
    cases, others = levels.malformations.cells
    moved, drinks = [0, 0, 0, 0, 1], [0, 0.5, 1.5, 4, 7]
    test = epi.trend(Levels(cases - moved, others + moved, drinks))
    slips = {
        "the statistic": test.statistic,
        "the p-value with that baby as a case": epi.trend(Levels(cases, others, drinks)).p_value,
        "the p-value for scores of 0 to 4": epi.trend(
            Levels(cases - moved, others + moved)
        ).p_value,
    }
    return answer(test.p_value, slips)


def _one_cut() -> Answer:
    cells = levels.alcohol_by_age.crude.cells
    return of_table(
        f.odds_ratio, Table(*(x[2:].sum() for x in cells), *(x[:2].sum() for x in cells))
    )


def _three_ratios() -> Answer:
    ratios = 8, 2, 5, 1
    right, others = answer(
        f.reri(*ratios),
        {
            "the attributable proportion": f.attributable_proportion(*ratios),
            "the synergy index": f.synergy_index(*ratios),
            "the ratio of ratios": f.ratio_of_ratios(*ratios),
        },
    )
    return right, {**others, "The background has been taken away twice. Add 1.": right - 1}


def _two_fractions() -> Answer:
    both, asbestos, smoking, _ = levels.asbestos.values()
    parts = [f.attributable_fraction(both / alone) for alone in (asbestos, smoking)]
    names = ("the fraction for smoking alone", "the fraction for asbestos alone")
    return answer(sum(parts), dict(zip(names, parts, strict=True)))


def _brittany() -> Answer:
    s = Strata([Table(61, 59, 61, 269), Table(35, 50, 43, 397)])
    mover, delta = (epi.interaction(s, "case-control", method=x).reri for x in ("mover", "delta"))
    return limit("lower", mover, {"delta method's": delta})


def _doctors_contrast() -> Answer:
    old, young = (epi.rate_difference(rates.doctors[age]).value for age in ("65–74", "35–44"))
    others = {"the contrast per person-year": old - young, "the difference in the old": 1e4 * old}
    return answer(1e4 * (old - young), others)


ANSWERS: dict[str, Entry] = {
    "13.1": number(
        "the lower 95% limit",
        2,
        lambda: limit(
            "lower",
            epi.rate_ratio(rates.fluoroscopy),
            {"exact method's": epi.rate_ratio(rates.fluoroscopy, "exact")},
        ),
    ),
    "13.2": proportion("the ten-year risk", 3, _ten_years),
    "13.3": proportion("the lowest efficacy", 2, _least_efficacy),
    "13.4": number("the corrected rate ratio", 2, _waiting_list),
    "14.1": rate("the standardized rate", 1, _town, per=1000),
    "14.2": number("the SMR, as a ratio", 2, _town_smr),
    "14.3": proportion("the standardized risk difference", 3, _tolbutamide),
    "14.4": proportion("the share of all the deaths", 2, _doctors_fraction),
    "14.5": number("the ratio of the older mothers' rate to the younger's", 1, _age_by_order),
    "15.1": number("the lower 95% limit", 2, _heavy_against_light),
    "15.2": number("the χ² for trend", 1, lambda: _trend(Levels([10, 20, 30], [90, 80, 70]))),
    "15.3": number("the p-value", 2, _one_baby),
    "15.4": number("the odds ratio", 2, _one_cut),
    "15.5": number("the χ² for trend", 1, lambda: _trend(levels.smoking_by_sex["Women"])),
    "16.1": number("the RERI", 1, _three_ratios),
    "16.2": proportion("the sum of the two fractions", 2, _two_fractions),
    "16.3": number("the lower 95% limit by MOVER", 2, _brittany),
    "16.4": rate("the interaction contrast", 1, _doctors_contrast, per=10_000),
}
