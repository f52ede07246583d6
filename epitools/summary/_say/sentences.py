"""The report in sentences."""

import math
from collections.abc import Iterator
from html import escape
from typing import Any

from epitools._base import display
from epitools.summary import _phrases as words
from epitools.summary._findings import IMPACT, Finding, Findings
from epitools.summary._phrases import estimate, interval, sentence


class Paragraphs(str):
    """Text that shows as paragraphs in Jupyter, and prints on any console."""

    def __str__(self) -> str:
        return display.legible(super().__str__())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text("\n\n".join(map(display.fill, self.split("\n\n"))))

    def _repr_html_(self) -> str:
        return display.html_block("".join(f"<p>{escape(p)}</p>" for p in self.split("\n\n")))


def sentences(found: Findings, flags: bool) -> Paragraphs:
    def said(place: str) -> list[str]:
        return [x.worded(flags) for x in found.cautions if x.said == place]

    verdict = found.verdict
    if verdict.kind == "undefined":
        body = [[verdict.text, *_room(found)], said("first")]
    elif verdict.kind == "corrected":
        return _paragraphs([said("first"), [verdict.text], [*_e_value(found)], said("last")])
    elif verdict.then:
        body = [[verdict.text, *_parts(found)], [verdict.then, *_crude(found)], said("first")]
    else:
        body = [said("first"), [*_groups(found), *_main(found), *_parts(found)]]
        body += [[verdict.text, *said("verdict")], [*_crude(found), *said("crude")]]
    body += [[*_split(found)], [*_impact(found)], [*_e_value(found)], said("last")]
    return _paragraphs(body)


def _paragraphs(body: list[list[str]]) -> Paragraphs:
    return Paragraphs("\n\n".join(display.plain(" ".join(part)) for part in body if part))


def _groups(found: Findings) -> Iterator[str]:
    if found.terms.frequency and not found.of("crude"):
        groups = display.series([f"{words.quantity(f)} {f.where}" for f in found.of("group")])
        yield sentence(f"{found.terms.frequency} {groups}".strip())
        if found.terms.aside:
            yield found.terms.aside


def _main(found: Findings) -> Iterator[str]:
    subject, first, second, *_ = found.terms
    for f in found.of("main"):
        opening = f"{f.where}, {subject}" if f.where else subject
        if f.measure.endswith("difference"):
            size, word = words.quantity(f).lstrip("−"), "higher" if f.value > 0 else "lower"
            signed = f"a difference of {words.figures(f, brief=True)[0]}, {interval(f)}"
            yield sentence(f"{opening} {size} {word} {first} than {second} ({signed})")
        elif f.value in (0, math.inf):
            word, size = ("higher", "infinite") if f.value else ("lower", "0")
            yield sentence(f"{opening} {word} {first} than {second}")
            yield f"A count of zero makes the ratio {size}, so go by its interval ({interval(f)})."
        elif math.isclose(f.value, 1) and not f.where:
            yield sentence(f"{opening} the same {first} as {second} (a ratio of 1, {interval(f)})")
        else:
            times = f"{words.quantity(f)} times as high"
            yield sentence(f"{opening} {times} {first} as {second} ({interval(f)})")
    for f in found.of("risk ratio"):
        if not math.isnan(f.value):
            yield f"Over all pairs, the {found.plan.frequency} ratio was {estimate(f)}."


def _parts(found: Findings) -> Iterator[str]:
    if parts := [f for f in found.of("part") if not f.undefined]:
        yield sentence(
            f"{found.terms.parts} {display.series([f'{estimate(f)} {f.where}' for f in parts])}"
        )


def _crude(found: Findings) -> Iterator[str]:
    for f in found.of("crude"):
        yield f"Without the adjustment, the {f.label.lower()} is {estimate(f)}."


def _room(found: Findings) -> Iterator[str]:
    for f in found.of("difference"):
        if not math.isnan(f.value):
            yield f"They do limit the {f.label.lower()}{f.unit} ({interval(f)})."


def _split(found: Findings) -> Iterator[str]:
    if parts := found.of("noncollapsibility", "confounding"):
        nc, cc = parts
        crude, adjusted = (
            words.quantity(f)
            for f in found.rows
            if f.measure == "odds_ratio" and f.row in ("Crude", "Adjusted")
        )
        also = "together with any difference between the strata's odds ratios, "
        if found.of("main")[0].method == "logistic":  # a model's strata cannot differ
            also = ""
        yield (
            f"The odds ratio is {adjusted} adjusted and {crude} crude. Confounding by {cc.where} "
            f"contributes {estimate(cc)} to that gap. Noncollapsibility, which can move an odds "
            f"ratio even without confounding, {also}contributes {estimate(nc)}."
        )


def _impact(found: Findings) -> Iterator[str]:
    """What follows if the association is causal, when the evidence for one is firm."""
    if not (found.verdict.firm and (shares := found.of("fraction", "population"))):
        return
    p, more = found.plan, found.verdict.kind == "higher"
    (exposed, everyone), group = shares, found.terms.exposed
    cases = "cases" if p.outcome == "bad" else "good outcomes"
    condition = f"{IMPACT} and the outcome is rare" if p.case_control else IMPACT

    def share(f: Finding, of: str) -> str:
        return f"{words.quantity(f)} of {of} ({interval(f)})"

    if more:
        yield (
            f"{condition}, the exposure accounts for {share(exposed, f'the {cases} in {group}')}, "
            f"and for {share(everyone, f'all {cases} in a population like this one')}."
        )
    else:
        otherwise = f"the {cases} that would otherwise occur in {group}"
        yield f"{condition}, the exposure prevents {share(exposed, otherwise)}."
    for gap in found.of("gap"):
        text = f"{'raises' if more else 'lowers'} the {p.frequency} in {group} by {estimate(gap)}"
        for n in found.of("harm", "benefit"):
            text += f": one more person is {'harmed' if n.role == 'harm' else 'helped'} for every "
            text += share(n, "them").replace(" of them", " exposed")
        yield f"On the same condition, it {text}."


def _e_value(found: Findings) -> Iterator[str]:
    if not (rows := found.of("e_value", "e_value_limit")):
        return
    need = (
        "an unmeasured confounder would need a risk ratio of at least {} (the E-value) with the "
        "exposure or with the outcome, beyond anything adjusted for; that much with both could "
        "suffice."
    )
    for f, aim in zip(rows, ("explain the estimate away", "bring the interval to 1"), strict=True):
        if 1 < f.value < math.inf:
            yield f"To {aim}, {need.format(words.quantity(f))}"
            need = "it would need {}."
    if rows[1].value == 1:
        yield "The interval includes 1 without any unmeasured confounding, so its E-value is 1."
