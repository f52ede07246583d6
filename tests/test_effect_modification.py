"""Measures of interaction, against epiR, statsmodels and their defining equations."""

from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given

import epitools as epi
from epitools import Levels, Rates, SparseDataWarning, Strata, Table, interaction
from epitools._base.display import label
from tests.strategies import close, full_tables, numbers, tables, zeros_allowed

ORAL = Strata([Table(225, 166, 8, 18), Table(6, 12, 3, 20)])
COHORT = Strata([Table(41, 59, 18, 95), Table(33, 140, 12, 170)])
RATES = Strata([Rates(41, 590, 18, 950), Rates(33, 1400, 12, 1700)])


def of_risks(both, first, second, neither):
    """Strata of a thousand in each group, with these numbers of cases."""
    return Strata([Table(x, 1000 - x, y, 1000 - y) for x, y in [(both, second), (first, neither)]])


def additive(x):
    return x.reri, x.attributable_proportion, x.synergy_index


# epi.interaction(conf.level = 0.9) in epiR 2.0.57, on logistic, log-binomial and Poisson models.
EPIR = [
    (ORAL, "case-control", 0, (3.73984828, -0.94012103, 8.41981760)),
    (ORAL, "case-control", 1, (0.41387654, 0.00522378590, 0.82252930)),
    (ORAL, "case-control", 2, (1.87048193, 0.76645963, 4.56475787)),
    (COHORT, "cohort", 0, (1.90934055, 0.18525298, 3.63342811)),
    (COHORT, "cohort", 1, (0.30705021, 0.06709856, 0.54700186)),
    (COHORT, "cross-sectional", 2, (1.57701563, 0.99810333, 2.49170423)),
    (RATES, "cohort", 0, (4.82113653, 1.40286228, 8.23941077)),
    (RATES, "cohort", 1, (0.48972233, 0.28943277, 0.69001190)),
    (RATES, "cohort", 2, (2.19824557, 1.34908278, 3.58190294)),
]


@pytest.mark.parametrize(("s", "design", "measure", "from_r"), EPIR)
def test_the_additive_measures_are_epirs(s, design, measure, from_r):
    assert numbers(additive(interaction(s, design, level=0.9))[measure]) == close(from_r, 1e-5)


@pytest.mark.filterwarnings("ignore:.*(link function|Perfect separation|divide by zero)")
@pytest.mark.parametrize(
    ("design", "link", "measure", "back"),
    [
        ("case-control", "Logit", "multiplicative", np.exp),
        ("cohort", "Log", "multiplicative", np.exp),
        ("cohort", "Identity", "contrast", np.array),
    ],
)
def test_a_regressions_product_term_is_the_same(design, link, measure, back):
    x = [[1, 1, 1, 1], [1, 0, 1, 0], [1, 1, 0, 0], [1, 0, 0, 0]]
    family = sm.families.Binomial(getattr(sm.families.links, link)())
    fit = sm.GLM(np.reshape([t.cells for t in COHORT], (4, 2)), x, family).fit(tol=1e-13)
    wanted = back([fit.params[3], *fit.conf_int()[3]])
    assert numbers(getattr(interaction(COHORT, design), measure)) == close(wanted, 1e-6)


def test_the_recovered_limits_are_zous():
    found = interaction(ORAL, "case-control", method="mover")
    assert numbers(found.reri) == pytest.approx((3.74, -11.43, 21.87), abs=0.005)
    assert (found.reri.method, found.synergy_index.method) == ("mover", "delta")
    # interactionR's limits.
    share = found.attributable_proportion
    assert (share.lower, share.upper, share.method) == (
        close(-0.3775073, 1e-4),
        close(0.8113231, 1e-4),
        "mover",
    )


def test_an_attributable_proportion_whose_limit_passes_one_says_what_that_would_mean():
    assert "above 1" in interaction(ORAL, "case-control", level=0.99).notes[-1]
    assert "above 1" not in str(interaction(ORAL, "case-control", method="mover"))


def test_zous_limits_are_noted_where_the_reference_group_alone_would_pass_them():
    s = Strata([Table(150, 150, 24, 276), Table(24, 276, 15, 285)])
    found = interaction(s, method="mover")
    highest = epi.proportion(15, 300).upper
    assert (0.5 - 0.08 - 0.08 + highest) / highest < found.reri.lower
    assert "may be too narrow" in found.reri.notes[0]
    assert found.reri.notes[0] in found.notes


@pytest.mark.parametrize("method", ["delta", "mover"])
def test_a_risk_with_few_non_cases_comes_with_a_caution(method):
    s = Strata([Table(18, 2, 60, 140), Table(60, 140, 40, 160)])
    assert "only 2" in interaction(s, method=method).reri.notes[0]


def test_a_ratio_of_two_risks_of_one_says_that_its_interval_is_of_no_use():
    found = interaction(Strata([Table(5, 0, 6, 2), Table(7, 3, 8, 0)]))
    (note,) = found.ratios["both"].notes
    assert "no usable interval" in note
    assert note in found.notes
    assert found.ratios["first_only"].notes == ()


def test_the_two_methods_agree_in_a_large_study():
    large = Strata([t.with_cells(*(1e8 * x for x in t.cells)) for t in COHORT])
    margins = [np.diff(numbers(interaction(large, method=m).reri)) for m in ("delta", "mover")]
    assert margins[0] == close(margins[1], 1e-3)


def test_each_ratio_is_that_of_its_group_against_neither():
    ratios = interaction(COHORT).ratios
    for key, group in {"both": (41, 59), "first_only": (33, 140), "second_only": (18, 95)}.items():
        assert numbers(ratios[key]) == close(numbers(epi.risk_ratio(Table(*group, 12, 170))))


@given(full_tables, full_tables)
def test_it_does_not_matter_which_exposure_is_in_the_rows(x, y):
    turned = Strata([Table(x.a, x.b, y.a, y.b), Table(x.c, x.d, y.c, y.d)])
    one, other = interaction(Strata([x, y]), method="mover"), interaction(turned, method="mover")
    for first, second in zip(additive(one)[:2], additive(other), strict=False):
        assert numbers(first) == close(numbers(second), abs=1e-9)


def test_risks_that_add_and_risks_that_multiply():
    adding = interaction(of_risks(70, 30, 50, 10))
    assert [x.value for x in additive(adding)] == close([0, 0, 1], abs=1e-12)
    assert adding.reri.notes == ()
    assert interaction(of_risks(150, 30, 50, 10)).multiplicative.value == close(1)


def test_odds_ratios_come_with_a_caution_and_no_contrast():
    found = interaction(COHORT, "case-control")
    assert found.contrast is None
    assert all("rare in all four groups" in str(x) for x in (found, *additive(found)))
    assert found.multiplicative.notes == ()


def test_small_counts_come_with_a_caution():
    assert "only 3" in str(interaction(ORAL, "case-control").reri)
    assert "only 3" not in str(interaction(ORAL, "case-control", method="mover").reri)


def test_a_protective_exposure_is_noted_with_the_group_to_use_as_reference():
    (note,) = interaction(of_risks(90, 20, 80, 40)).reri.notes
    assert "One exposure looks protective" in note
    assert "“Exposure: Exposed; Stratum: 2”" in note


@pytest.mark.parametrize(
    ("risks", "value", "reason"),
    [
        ((300, 100, 100, 100), np.nan, "undefined"),
        ((500, 100, 300, 200), np.nan, "undefined"),
        ((50, 200, 300, 100), -1 / 6, "not positive"),
        ((100, 200, 300, 100), 0, "not positive"),
    ],
)
def test_a_synergy_index_without_meaning_says_why_and_has_no_limits(risks, value, reason):
    found = interaction(of_risks(*risks))
    assert numbers(found.synergy_index) == close((value, np.nan, np.nan))
    assert f"synergy index is {reason}" in found.notes[-1]


def test_a_synergy_index_of_two_reductions_says_that_it_reads_backwards():
    found = interaction(of_risks(20, 80, 80, 100))
    assert found.reri.value < 0 < np.log(found.synergy_index.value)
    assert "two reductions" in found.synergy_index.notes[-1]


@pytest.mark.parametrize("method", ["delta", "mover"])
@pytest.mark.parametrize(
    ("without", "design", "cause", "reri"),
    [
        (Table(0, 10, 1, 9), "cohort", "no cases", 3),
        (Table(1, 9, 0, 10), "cohort", "no cases", np.inf),
        (Table(0, 0, 1, 9), "cohort", "nobody in it", np.nan),
        (Table(2, 0, 1, 9), "case-control", "no controls", -np.inf),
    ],
)
def test_a_zero_gives_one_warning_that_names_the_group(without, design, cause, reri, method):
    with pytest.warns(SparseDataWarning, match=f"Stratum: 2” has {cause}") as warned:
        found = interaction(Strata([Table(5, 5, 3, 7), without]), design, method=method)
    assert [w.filename for w in warned] == [__file__]
    assert numbers(found.reri) == close((reri, -np.inf, np.inf))


@zeros_allowed
@given(tables, tables)
def test_any_counts_give_ordered_limits_and_print(x, y):
    for design in ("cohort", "case-control"):
        found = interaction(Strata([x, y]), design, method="mover")
        assert "nan" not in str(found)
        for estimate in (found.reri, found.attributable_proportion, found.multiplicative):
            if x.b + x.d + y.b + y.d:
                assert estimate.lower < estimate.upper
            else:
                assert estimate.lower <= estimate.upper
                assert "no usable intervals" in str(estimate)


def test_a_correction_is_made_only_when_asked_for_and_is_noted():
    found = interaction(Strata([Table(5, 5, 3, 7), Table(2, 8, 0, 10)]), correction=0.5)
    wanted = interaction(Strata([Table(5.5, 5.5, 3.5, 7.5), Table(2.5, 8.5, 0.5, 10.5)]))
    assert numbers(found.reri) == numbers(wanted.reri)
    assert "0.5 was added to every cell." in found.reri.notes


def test_corrected_tables_are_noted_once_in_every_part():
    found = interaction(Strata([replace(t, corrected="selection") for t in COHORT]))
    for part in (found, found.multiplicative, found.ratios["both"]):
        assert str(part).count("corrected for selection") == 1


@pytest.mark.parametrize(
    ("absent", "present"),
    [
        (0, 1), (0.0, 1.0), ("0", "1"), (False, True), (np.False_, np.True_), (" NO", "yes"),
        ("absent", "present"), ("Unexposed", "Exposed"), ("nein", "ja"), ("-", "+"),
        ("Never", "Ever"), ("Non-smoker", "Smoker"), ("[2] no", "[1] yes"), (0, "10+"),
    ],
)  # fmt: skip
def test_labels_with_a_plain_meaning_decide_in_either_order(absent, present):
    tables = [(absent, COHORT[2]), (present, COHORT[1])]
    for s in Strata(dict(tables)), Strata(dict(tables[::-1])):
        found = interaction(s)
        assert (found.reri, found.present) == (interaction(COHORT).reri, present)
        assert found.notes == (
            f"The second exposure is taken as present where Stratum is {label(present)}.",
        )


@pytest.mark.parametrize(
    "labels", [(1, 2), (2, 1), ("F", "M"), ("N", "S"), ("not known", "old"), ("no", "never")]
)
def test_other_labels_leave_the_first_as_present_and_say_how_to_turn_them(labels):
    found = interaction(Strata(dict(zip(labels, COHORT, strict=True))))
    assert (found.reri, found.present) == (interaction(COHORT).reri, labels[0])
    assert f"present={labels[1]!r}" in found.notes[0]


def test_the_caller_can_overrule_the_labels():
    s = Strata({"Yes": COHORT[2], "No": COHORT[1]}, by="<b>Vaccinated")
    found = interaction(s, present="No")
    assert found.reri == interaction(COHORT).reri
    assert found.groups["second_only"] == "Exposure: Unexposed; <b>Vaccinated: No"
    assert "<b>" not in found._repr_html_()


@pytest.mark.parametrize(
    ("s", "options", "message"),
    [
        (COHORT[1], {}, "must be a Strata"),
        (Strata([*COHORT, COHORT[1]]), {}, "two strata.*got 3"),
        (Strata([Levels([1, 2], [3, 4])] * 2), {}, "got strata of Levels"),
        (COHORT, {"design": "case control"}, "Did you mean 'case-control'"),
        (COHORT, {"method": "wald"}, "method must be"),
        (COHORT, {"present": "Yes"}, r"present must be one of \(1, 2\)"),
        (COHORT, {"level": 95}, "level must be"),
        (RATES, {"design": "case-control"}, "need design='cohort'"),
    ],
)
def test_bad_arguments_are_named(s, options, message):
    with pytest.raises(ValueError, match=message):
        interaction(s, **options)
