"""What each explorer should show, by the library's public functions, in Chapters 1 to 12."""

import math

import numpy as np

import epitools as epi

IOR = "informational_odds_ratio"


def _table(v, stratum=""):
    return epi.Table(*(v[f"{x}{stratum}"] for x in "abcd"))


def _strata(v):
    return epi.Strata([_table(v, k) for k in range(len(v) // 4)])


def _wald(estimate):
    """Where the library gives limits of 0 and infinity, an explorer says that there are none."""
    if not estimate.lower > 0:
        return estimate.value, math.nan
    return estimate.value, estimate.lower, estimate.upper


def chance(v):
    """The exact coverage. The controls tell which of the book's three designs this is."""
    risks = v["risk1"], v["risk0"]
    if "method" in v:
        method = ["wald", "score", "chan-zhang"][int(v["method"])]
        found = epi.coverage(epi.risk_ratio, (10, 10), risks, method=method)
    else:
        estimator = epi.informational_odds_ratio if v.get("cases") else epi.odds_ratio
        found = epi.coverage(estimator, (v["size1"], v["size0"]), risks, level=v["level"] / 100)
    return {"Long-run coverage": [found.probability]}


def table(v):
    t = _table(v)
    return {"Risk ratio": [epi.risk_ratio(t).value], "Odds ratio": [epi.odds_ratio(t).value]}


def odds_ratio(v):
    t = _table(v)
    test = epi.chi_square(t)
    return {
        "Odds ratio": _wald(epi.odds_ratio(t, level=v.get("level", 95) / 100)),
        "Chi-square": [test.statistic],
        "p-value": [test.p_value],
    }


def bayes(v):
    t = _table(v)
    a, b, c, d = t.cells
    return {
        "Prior odds": [(a + c) / (b + d)],
        "× Informational odds ratio": [epi.informational_odds_ratio(t).value],
        "= Posterior odds": [a / b],
        "LR⁻": [epi.negative_likelihood_ratio(t).value],
        "Odds ratio": [epi.odds_ratio(t).value],
    }


def delta_method(v):
    t = _table(v)
    a, b, c, d = t.cells
    return {
        "Share of cases exposed, p": [a / (a + c)],
        "Standard error of ln p": [np.sqrt(1 / a - 1 / (a + c))],
        "Variance of the log IOR": [1 / a - 1 / (a + c) + (1 / b - 1 / (b + d))],
        "Informational odds ratio": _wald(epi.informational_odds_ratio(t)),
    }


def effect(v):
    t = _table(v)
    return {
        "Attributable risk": [epi.risk_difference(t).value],
        "Attributable fraction": [epi.attributable_fraction(t).value],
        "Population attributable risk": [epi.population_attributable_risk(t).value],
        "Population attributable fraction": [epi.population_attributable_fraction(t).value],
        "Number needed to treat": [epi.number_needed_to_treat(t).value],
    }


def exact(v):
    t = _table(v)
    methods = {"Score": "score", "Chan–Zhang": "chan-zhang", "Santner–Snell": "santner-snell"}
    found = {name: epi.risk_ratio(t, method) for name, method in methods.items()}
    value, *limits = _wald(epi.risk_ratio(t))
    return {"Risk ratio": [value], "Wald": limits} | {
        name: [x.lower, x.upper] for name, x in found.items()
    }


def berkson(v):
    chances = {"exposure": 0.3, "outcome": 0.3, "other": 0.05}
    hospital = epi.admit(_table(v), **{name: v.get(name, p) for name, p in chances.items()})
    return {
        "Odds ratio in the population": [epi.odds_ratio(_table(v)).value],
        "= Odds ratio in hospital": [epi.odds_ratio(hospital).value],
    }


def mcnemar(v):
    pairs = epi.Pairs(*_table(v).cells)
    return {
        "McNemar's p-value": [epi.mcnemar(pairs).p_value],
        "Unpaired p-value": [epi.chi_square(pairs.unpaired, yates=True).p_value],
        "Matched odds ratio": _wald(epi.matched_odds_ratio(pairs)),
    }


def pooling(v):
    s = _strata(v)
    return {
        "Woolf": _wald(epi.woolf(s)),
        "Mantel–Haenszel": _wald(epi.mantel_haenszel(s)),
        "Crude": _wald(epi.odds_ratio(s.crude)),
        "Homogeneity p-value": [epi.homogeneity(s).p_value],
    }


def collapsibility(v):
    s = _strata(v)
    return {
        "Adjusted odds ratio": [epi.mantel_haenszel(s).value],
        "Crude odds ratio": [epi.odds_ratio(s.crude).value],
        "Adjusted IOR": [epi.mantel_haenszel(s, IOR).value],
        "Crude IOR": [epi.informational_odds_ratio(s.crude).value],
    }


def _parts(s):
    parts = epi.decompose(s)
    return {
        "Common odds ratio": [parts.common],
        "+ Noncollapsibility (NC)": [parts.noncollapsibility],
        "= Standardized odds ratio": [parts.standardized],
        "+ Confounding (CC)": [parts.confounding],
        "= Crude odds ratio": [parts.crude],
    }


def decomposition(v):
    return _parts(_strata(v))


def decomposition_from_risks(v):
    risks = np.array([v["risk0"], v["risk1"]], float)
    exposed, unexposed = (np.array([v[x], 1 - v[x]]) for x in ("exposed", "unexposed"))
    raised = 1 / (1 + (1 - risks) / (v["ratio"] * risks))

    def crude(shares):
        p1, p0 = exposed @ raised, shares @ risks
        return epi.odds_ratio(epi.Table(p1, 1 - p1, p0, 1 - p0)).value

    return {
        "Common odds ratio": [v["ratio"]],
        "+ Noncollapsibility (NC)": [crude(exposed) - v["ratio"]],
        "= Standardized odds ratio": [crude(exposed)],
        "+ Confounding (CC)": [crude(unexposed) - crude(exposed)],
        "= Crude odds ratio": [crude(unexposed)],
    }
