"""Strata of tables or of rates: from their figures to rows, a verdict and cautions."""

from collections.abc import Iterator

from epitools._engine.measures import POOLED
from epitools.explorers import _terms as t
from epitools.explorers._calculator import estimates, pooling, rows, said, split, table
from epitools.explorers._calculator.pooling import CELLS, EVERY, K, Kept
from epitools.explorers._calculator.rows import CASE_CONTROL, LEVEL, STRATA, Figure, Test, row
from epitools.explorers._program import Function
from epitools.explorers._terms import Term, Value
from epitools.summary import _cautions as cautions
from epitools.summary import _readings as readings
from epitools.summary import _rules as rules


def report(rates: bool) -> Term:
    measures = estimates.measures(rates)
    used = pooling.used("rate_ratio" if rates else "odds_ratio")
    adjusted = {key: pooling.adjusted(key) for key in measures}
    same = {key: pooling.homogeneity(key)._replace(when=when) for key, when in measures.items()}
    crude = {key: estimates.measure(key, EVERY.cells) for key in measures}
    main, (tested_name, p) = _main(adjusted), _agreement(same)
    tests, tested = pooling.association(used), ~used.sparse & ~t.undefined(p)
    compared, varies = used.size > 0, tested & rules.rejects(p, LEVEL)

    lines = [*table.frequencies(EVERY.cells, rates)]
    for key, when in measures.items():
        lines += _measure(key, crude[key], adjusted[key], when, rates)
    lines += [x.row("adjusted") for x in tests]
    lines += [x._replace(when=x.when & tested).row("homogeneity") for x in same.values()]

    scales = {key: test for key, test in same.items() if key != estimates.IOR}
    listed = cautions.of_pooling(
        pooled=compared & ~varies,
        reverses=rules.reverses(_main(crude).value, main.value),
        single=used.size.equals(1),
        tested=tested,
        other_scales=t.some(*(x.rejects for x in scales.values())),
        informational=not rates and same[estimates.IOR].rejects,
    )
    name = estimates.main_name(rates)
    notes = said.dissents(main, name, tests, compared & ~varies)
    notes += said.issued(
        listed, measure=name, tested=tested_name, p=said.p_is(p), scales=_scales(scales)
    )
    notes += _on_strata(used, adjusted, tested)
    if not rates:
        parts, on_parts = split.report(same["odds_ratio"])
        lines, notes = lines + parts, notes + on_parts

    test = t.text("homogeneity of the ", tested_name)
    differs = said.filled(readings.VARIES, third="the stratum", test=test, p=said.p_is(p))
    average = ["varies", t.text(differs, " The adjusted one is only an average.")]
    verdict = t.where(varies, average, said.verdict(main, tests, compared))
    return t.term([lines, verdict, notes + said.on_design(), [*main]])


def _main(figures: dict[str, Figure]) -> Figure:
    if "rate_ratio" in figures:
        return figures["rate_ratio"]
    return rows.either(CASE_CONTROL, figures["odds_ratio"], figures["risk_ratio"])


def _agreement(same: dict[str, Test]) -> tuple[Value, Term]:
    """The ratio whose test decides if the strata differ, and that test's p-value."""
    if "rate_ratio" in same:
        return "rate ratio", same["rate_ratio"].p
    by_odds = CASE_CONTROL | t.undefined(same["risk_ratio"].p)
    name = t.where(by_odds, "odds ratio", estimates.main_name(rates=False))
    return name, t.where(by_odds, same["odds_ratio"].p, same["risk_ratio"].p)


def _scales(same: dict[str, Test]) -> Term:
    """The measures that are seen to differ between the strata, as a series."""
    series, count = t.term(""), t.term(0)
    for key, test in reversed(same.items()):
        joint = rows.chosen([(count.equals(0), ""), (count.equals(1), " and "), (True, ", ")])
        name = rows.by_design(lambda p: f"the {p.name(key)}")  # noqa: B023
        series = t.where(test.rejects, t.text(name, joint, series), series)
        count = t.where(test.rejects, count + 1, count)
    return series


def _on_strata(used: Kept, adjusted: dict[str, Figure], tested: Term) -> list[Term]:
    rates, out = used.rates, Kept(~used.kept)
    small = used.sum(rules.small(estimates.smallest_expected(CELLS, rates)))
    shown = estimates.measures(rates)
    listed = cautions.of_strata(
        left_out=out.size > 0,
        few=Kept(rules.few(estimates.smallest(CELLS, rates))).size > 0,
        conditional=t.some(*(x.has_method("exact") & x.defined for x in adjusted.values())),
        uneven=t.some(*(when & adjusted[key].has_method("mover") for key, when in shown.items())),
        rough=tested & (small > 0),
    )
    a, b, c, d = out.cells
    held = (
        [t.count(b + d), " of the person-time"]
        if rates
        else [t.count(a + b + c + d), " of the people"]
    )
    ratio = "rate ratio" if rates else "odds ratio"
    lost = t.text(out.size, " of the strata, with ", *held, f", from the adjusted {ratio}")
    strata = t.text(used.size, t.where(out.size > 0, " informative strata", " strata"))
    return said.issued(listed, lost=lost, small=small, strata=strata)


def _measure(key: str, crude: Figure, adjusted: Figure, when: Value, rates: bool) -> Iterator[Term]:
    per, words = estimates.unit(EVERY.cells, rates)
    section, shown = rows.name(key), {}
    if not POOLED[key].ratio:
        section, shown = t.text(section, words), {"scale": per, "style": "amount"}
    name, figure = t.item(t.signal("strata"), K), estimates.measure(key, CELLS)
    own = row(section, name, "stratum", key, figure, when, **shown)
    yield t.call("each", STRATA, Function(K, own))
    yield row(section, "Crude", "crude", key, crude, when, **shown)
    yield row(section, "Adjusted", "adjusted", key, adjusted, when, **shown)
    change = crude.value / adjusted.value
    when = when & t.finite(t.log(change))
    yield row(section, "Crude / adjusted", "crude/adjusted", key, Figure(change), when)
