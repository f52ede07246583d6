"""The calculator, beside `summarize`, and in a reader's hands."""

import contextlib
import io
import json
import math
import re
from urllib.parse import urlencode

import numpy as np
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from epitools import Pairs, Rates, Strata, Table, summarize
from epitools.explorers._calculator.rows import _SECTIONS
from tests.explorers.readouts import agrees

from .drivers import PHONE, READY

SHOW = """async hash => {
    const seen = new Promise(resolve => addEventListener('hashchange', resolve, {once: true}));
    location.hash = hash;
    await seen;
    return {
        kind: document.querySelector('.calculator-verdict').dataset.kind,
        verdict: document.querySelector('.calculator-verdict').textContent,
        cautions: [...document.querySelectorAll('[data-caution]')].map(
            x => [x.dataset.caution, x.textContent]
        ),
        rows: [...document.querySelectorAll('[data-figure]')].map(row => [
            row.dataset.figure, row.querySelector('a').textContent,
            row.querySelector('small').textContent, row.cells[1].textContent,
            row.cells[2].textContent,
        ]),
    };
}"""


@pytest.fixture
def page(visit):
    return visit("calculator.html", permissions=["clipboard-read"])


def link(**fields):
    return "#" + urlencode({"v": 1} | {f"calculator.{k}": x for k, x in fields.items()})


def studies(kind, most, size):
    """Seeded counts from single figures to hundreds of thousands, with zeros in a third."""
    random = np.random.default_rng([len(kind), most])
    for _ in range(size):
        shape = random.integers(min(most, 2), most + 1), 4
        top = random.choice([0.5, 1, 1.5, 2, 3, 5])
        cells = np.floor(10 ** (top * random.uniform(0.3, 1, 4) + random.normal(0, 0.2, shape)))
        cells *= random.random(shape) > random.choice([0, 0, 0.3])
        design = random.choice(["cohort", "case-control", "cross-sectional"])
        if kind == "rates":
            cells[:, 1::2] = 10.5 * cells[:, 1::2] + cells[:, ::2]
            design = "cohort"
        yield cells.tolist(), str(design), float(random.choice([95, 95, 90, 99]))


def data_of(kind, cells):
    made = [{"table": Table, "pairs": Pairs, "rates": Rates}[kind](*row) for row in cells]
    return Strata({f"Stratum {k}": x for k, x in enumerate(made, 1)}) if made[1:] else made[0]


def written(cells):
    return "_".join(f"{x:.12g}" for row in cells for x in row)


def without_figures(text):
    return re.sub(r"[=<] ?[\d.]+(e-\d+)?|[\d.]+(e-\d+)?(?=, below)", "", text)


def cautions_apart(shown, found):
    """The report's cautions must all be there. Three of them name the counts in other words."""
    wanted = [(x.key, x.text) for x in found.cautions if x.said != "page"]
    if [key for key, _ in shown] != [key for key, _ in wanted]:
        yield f"cautions {[key for key, _ in shown]}, not {[key or x for key, x in wanted]}"
        return
    for (key, ours), (_, theirs) in zip(shown, wanted, strict=True):
        reworded = key in ("zero", "missing", "left out")
        if not reworded and without_figures(ours) != without_figures(theirs):
            yield f"says {ours!r}, not {theirs!r}"


def differences(shown, found):
    """Every way in which the calculator's report is not the library's."""
    if shown["kind"] != found.verdict.kind:
        yield f"verdict {shown['kind']}, not {found.verdict.kind}"
    elif shown["kind"] not in ("varies", "undefined"):
        reading = re.sub(r" \(.*\)", "", found.verdict.text)  # less the test that it quotes
        if not shown["verdict"].endswith(reading):
            yield f"concludes {shown['verdict']!r}, not {reading!r}"
    yield from cautions_apart(shown["cautions"], found)
    wanted = {(f.scope, f.measure, f.stratum): f for f in found.rows if f.section}
    for about, label, method, first, second in shown["rows"]:
        scope, key, scale, *numbers = json.loads(about)
        f = wanted.pop((scope, key, label if scope == "stratum" else None), None)
        if f is None:
            yield f"{scope} {key} is extra"
            continue
        if f.p_value is not None:
            theirs = [f.value, f.df, f.p_value] if f.df is not None else [math.nan, 0, f.p_value]
            texts = [(second, f.p_value)] if second != "< 0.001" else []
        else:
            theirs = [math.nan if x is None else x for x in (f.value, f.lower, f.upper)]
            ends = second.removeprefix("up").split(" to ") if second else ["", ""]
            texts = [(x, y * f.scale) for x, y in zip([first, *ends], theirs, strict=True) if x]
        ours = [float(x) for x in numbers]
        if not np.allclose(ours, theirs, rtol=1e-6, atol=1e-9, equal_nan=True):
            yield f"{scope} {key} {label}: {ours}, not {theirs}"
        elif scale != f.scale or not all(agrees(*pair) for pair in texts):
            yield f"{scope} {key} {label}: prints {texts}"
        elif method not in ("", f.method) or (second and not method):
            yield f"{scope} {key} {label}: method {method!r}, not {f.method}"
    yield from (f"{key} is missing" for key in wanted)


@pytest.mark.parametrize(
    ("kind", "most", "size"),
    [("table", 1, 200), ("table", 8, 80), ("pairs", 1, 60), ("rates", 1, 60), ("rates", 8, 40)],
)
def test_every_figure_is_the_librarys(page, kind, most, size):
    faults = []
    for n, (cells, design, level) in enumerate(studies(kind, most, size)):
        address = link(kind=kind, design=design, level=level, counts=written(cells), label0=n)
        found = summarize(data_of(kind, cells), design, level=level / 100)._found
        faults += [
            f"{cells} {design} {level}: {x}"
            for x in differences(page.evaluate(SHOW, address), found)
        ]
    assert not faults, "\n".join([f"{len(faults)} faults", *faults[:40]])


def test_each_link_reaches_a_section(site):
    for target in set(_SECTIONS.values()):
        name, anchor = target.split("#")
        assert f'<section id="{anchor}"' in (site / "chapters" / name).read_text("utf-8"), target


def counts(page):
    return [x.input_value() for x in page.locator("[data-cell]").all()]


def copied(page, what):
    page.get_by_role("button", name=f"Copy {what}").click()
    return page.evaluate("navigator.clipboard.readText()")


def test_strata_come_and_go_and_rows_and_columns_swap(page):
    a, b, c, d = counts(page)
    page.get_by_role("button", name="Swap rows").click()
    page.get_by_role("button", name="Swap columns").click()
    assert counts(page) == [d, c, b, a]
    expect(page.locator(".calculator")).to_contain_text("Risk of “Delivery: No C-section”")
    for _ in range(7):
        page.get_by_role("button", name="Add a stratum").click()
    expect(page.get_by_role("button", name="Add a stratum")).to_be_hidden()
    expect(page.locator(".calculator-verdict")).to_contain_text("“Stratum 2: ")
    for _ in range(7):
        page.get_by_role("button", name="Remove stratum 2").click()
    page.wait_for_timeout(400)
    page.reload()
    expect(page.locator("[data-cell]").first).to_have_value(d)
    assert counts(page) == [d, c, b, a]


def test_labels_stay_text_wherever_they_are_copied(page):
    label = '=1+"<img src=x>\\'
    page.evaluate(SHOW, link(counts="5_9_2_14_20_6_11_9", stratum0=label, label2=label))
    assert page.locator(".calculator img").count() == 0
    lines = copied(page, "table").split("\n")
    assert sum(line.startswith("\"'=1+") for line in lines) == 7
    assert not any(line.lstrip('"').startswith("=") for line in lines)
    names = {}
    with contextlib.redirect_stdout(io.StringIO()):
        exec(copied(page, "Python"), names)
    assert names["data"] == Strata([Table(5, 9, 2, 14), Table(20, 6, 11, 9)])
    assert (names["data"].labels[0], names["data"].crude.rows[0]) == (label, label)
    page.goto(copied(page, "link"))
    page.reload()
    expect(page.get_by_label("Stratum 1's label")).to_have_value(label)


@pytest.mark.parametrize(
    "fields",
    [
        {"kind": "constructor"},
        {"counts": "1_2_3"},
        {"counts": "1_2_3_-4"},
        {"level": 100},
        {"x": 1},
    ],
)
def test_a_bad_link_is_refused(page, fields):
    before = counts(page)
    page.evaluate(SHOW, link(**fields))
    expect(page.get_by_role("alert")).to_contain_text("could not be used")
    assert counts(page) == before


def test_the_welcome_page_and_the_sidebar_lead_here(site):
    welcome = BeautifulSoup((site / "index.html").read_text("utf-8"), "html.parser")
    assert welcome.select("article a[href='calculator.html']")
    assert welcome.select(".bd-sidebar-primary a[href='calculator.html']")


def test_links_lead_to_the_explorers_for_other_work(site):
    article = BeautifulSoup((site / "calculator.html").read_text("utf-8"), "html.parser").article
    names = set()
    for address in (x["href"] for x in article.select("li a[href*='#']")):
        path, anchor = address.split("#")
        chapter = BeautifulSoup((site / path).read_text("utf-8"), "html.parser")
        section = chapter.find(id=anchor)
        section = section if section.name == "section" else section.parent
        names |= {x["data-name"] for x in section.select(".explorer")}
    assert names >= {"power", "dose_response", "unmeasured_confounder", "misclassification"}


def test_a_double_tap_removes_one_stratum_and_each_step_can_be_undone(visit):
    page = visit("calculator.html", **PHONE)
    start = [str(x) for x in range(11, 27)]
    page.evaluate(SHOW, link(counts="_".join(start)))
    remove = page.get_by_role("button", name="Remove stratum 2")
    remove.scroll_into_view_if_needed()
    page.wait_for_timeout(600)  # for the scrolling to end
    box = remove.bounding_box()
    for _ in range(2):
        page.touchscreen.tap(box["x"] + 10, box["y"] + 10)
    assert counts(page) == start[:4] + start[8:]
    expect(page.locator(".calculator-message")).to_contain_text("Removed “Stratum 2”")
    page.wait_for_timeout(600)
    page.get_by_role("button", name="Remove stratum 1").dblclick()
    assert counts(page) == start[8:]
    page.get_by_role("button", name="Clear", exact=True).click()
    page.locator("[data-cell]").first.press_sequentially("77")
    for wanted in ([""] * 8, start[8:], start[:4] + start[8:], start):
        page.keyboard.press("Control+z")
        assert counts(page) == wanted


@pytest.mark.parametrize("kind", ["table", "pairs"])
def test_the_examples_titles_go_with_its_counts(page, kind):
    page.get_by_label("Data").select_option(kind)
    titles = re.compile("monitor|Delivery|C-section|diabetes", re.IGNORECASE)

    def is_titled():
        return any(titles.search(x.input_value()) for x in page.locator("[data-own]").all())

    page.get_by_role("button", name="Clear", exact=True).click()
    assert not is_titled()
    page.locator(".calculator-message").get_by_role("button", name="Undo").click()
    for box in page.locator("[data-cell]").all():
        assert is_titled()
        box.fill("500")
    assert not is_titled()
    expect(page.locator(".calculator-results")).not_to_contain_text(titles)


def test_a_reload_keeps_all_three_kinds_and_a_link_holds_one(page):
    typed = {"table": "701", "pairs": "702", "rates": "703"}
    for kind, text in typed.items():
        page.get_by_label("Data").select_option(kind)
        page.locator("[data-cell]").first.fill(text)
    page.wait_for_url(re.compile("703"))
    assert not re.search("701|702", copied(page, "link").partition("#")[2])
    for _ in range(2):
        page.wait_for_timeout(400)
        page.reload()
        page.wait_for_function(READY)
        for kind, text in typed.items():
            page.get_by_label("Data").select_option(kind)
            assert counts(page)[0] == text


def test_a_copied_table_has_the_counts_the_design_and_text_that_stays_text(page):
    names = {"stratum0": "5-14", "stratum1": "Mar 1", "label2": "1/2", "label3": "0-4 years"}
    page.evaluate(SHOW, link(design="case-control", counts="5_9_2_14_2000_6_11_9", **names))
    grid = [line.split("\t") for line in copied(page, "table").split("\n")]
    assert grid[0] == ["Design", "Case-control"]
    assert grid[4:8] == [
        ["'5-14", "'1/2", "5", "9"],
        ["'5-14", "0-4 years", "2", "14"],
        ["'Mar 1", "'1/2", "2000", "6"],
        ["'Mar 1", "0-4 years", "11", "9"],
    ]
    assert not {"5-14", "Mar 1", "1/2"} & {cell for row in grid for cell in row}
    html = page.evaluate(
        "navigator.clipboard.read().then(([x]) => x.getType('text/html')).then(x => x.text())"
    )
    cells = BeautifulSoup(html, "html.parser").find_all("td", string="5-14")
    assert {x.get("sdnum") for x in cells} == {"1033;0;@"}


@pytest.mark.parametrize(
    ("kind", "most"), [("table", 1), ("table", 8), ("pairs", 1), ("rates", 1), ("rates", 8)]
)
def test_copied_p_values_are_the_librarys_however_small(page, kind, most):
    smallest = 1
    for cells, design, level in studies(kind, most, 15):
        data = data_of(kind, cells)
        page.evaluate(SHOW, link(kind=kind, design=design, level=level, counts=written(cells)))
        rows = [x for x in summarize(data, design, level=level / 100)._found.rows if x.section]
        least = {"stratified_exact": 1e-20}
        exact = [(x.p_value, least.get(x.measure, 1e-300)) for x in rows if x.p_value is not None]
        wanted = [p if p >= floor else 0 for p, floor in exact]
        tests = [x for x in copied(page, "table").split("\n\n") if "\tp\t" in x]
        texts = [line.split("\t")[2] for part in tests for line in part.split("\n")[1:]]
        found = sorted(0 if x.startswith("< 1e-") else float(x) for x in texts)
        assert found == pytest.approx(sorted(wanted), rel=0.006, abs=1e-300), cells
        smallest = min([smallest, *filter(None, found)])
    assert smallest < 1e-12
