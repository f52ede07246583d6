"""The calculator reads a pasted block rightly, or says why it will not."""

import itertools

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from .drivers import PHONE
from .pastes import READ, REFUSED, cells
from .test_calculator import SHOW, copied, counts, link

PASTE = """(box, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', text);
    const options = {clipboardData, bubbles: true, cancelable: true};
    box.dispatchEvent(new ClipboardEvent('paste', options));
}"""
TRY = f"""cases => cases.map(([kind, text]) => {{
    const one = selector => document.querySelector(selector);
    one('[name=kind]').value = kind;
    one('[name=kind]').dispatchEvent(new Event('input'));
    const counts = () => [...document.querySelectorAll('[data-cell]')].map(x => Number(x.value));
    const before = counts();
    ({PASTE})(one('[data-cell]'), text);
    const {{role, firstChild: {{textContent: said}}}} = one('.calculator-message');
    const after = counts();
    if (role === 'status') one('[data-action=undo]').click();
    return {{role, said, before, after, undone: counts()}};
}})"""


@pytest.fixture
def page(visit):
    return visit("calculator.html", permissions=["clipboard-read", "clipboard-write"])


def misread(page, cases):
    results = page.evaluate(TRY, [[kind, text] for kind, text, _ in cases])
    return [
        f"{text!r}: {x['after']} {x['said']}"
        for (_, text, wanted), x in zip(cases, results, strict=True)
        if x["after"] != np.ravel(wanted).tolist() or x["undone"] != x["before"]
    ]


def paste(page, block, stratum=0, cell=0):
    page.locator(f"[data-cell='[{stratum},{cell}]']").evaluate(PASTE, cells(block))
    return page.locator(".calculator-message")


def labels(page):
    boxes = (page.locator(f"[data-own='{k}']").first for k in range(6))
    return [box.input_value() for box in boxes]


def test_each_layout_gives_its_counts_and_can_be_undone(page):
    assert not misread(page, READ)


def test_a_doubtful_block_changes_nothing_and_the_reason_is_given(page):
    results = page.evaluate(TRY, [[kind, cells(block)] for kind, block, _ in REFUSED])
    for (_, block, reason), x in zip(REFUSED, results, strict=True):
        assert (x["role"], x["after"]) == ("alert", x["before"]), block
        assert reason in x["said"], block


def test_any_cross_tabulation_by_pandas_is_read(page):
    random, cases = np.random.default_rng(5), []
    codings = [(1, 0), ("yes", "no"), (True, False), ("Positive", "Negative")]
    for size, coding, margins, by_column in itertools.product(
        [1, 2, 3, 8], codings, [False, True], [False, True]
    ):
        wanted = random.integers(3, 400, (size, 2, 2))
        people = pd.DataFrame(
            [(f"Site {j}", coding[x], coding[y], n) for (j, x, y), n in np.ndenumerate(wanted)],
            columns=["site", "ate", "ill", "n"],
        )
        sites = ["site"] if size > 1 else []
        index, columns = (["ate"], [*sites, "ill"]) if by_column else ([*sites, "ate"], ["ill"])
        table = people.pivot_table("n", index, columns, "sum", margins=margins)
        cases.append(("table", table.to_csv(sep="\t"), wanted))
    assert not misread(page, cases)


def test_a_real_paste_applies_at_once_and_says_how_it_was_read(page):
    block = cells("Ate|Well|Ill|Total / 0|18|3|21 / 1|11|43|54")
    page.evaluate("text => navigator.clipboard.writeText(text)", block)
    page.locator("[data-cell]").last.press("Control+v")
    expect(page.locator(".calculator-verdict")).to_contain_text("5.57")
    said = page.locator(".calculator-message")
    for words in ("“Ate: 1” against “0”", "“Ill” as the outcome", "put in that order", "totals"):
        expect(said).to_contain_text(words)
    assert labels(page) == ["Ate", "Outcome", "1", "0", "Ill", "Well"]


def test_a_refusal_is_in_view_of_its_cell(visit):
    page = visit("calculator.html", **PHONE)
    page.evaluate(SHOW, link(counts="_".join(["5"] * 24)))
    box = page.locator("[data-cell='[3,0]']")
    box.tap()
    said = paste(page, "1|2|4 / 3|4|7", 3)
    expect(said).to_be_in_viewport(ratio=1)
    expect(box).to_be_in_viewport(ratio=1)
    expect(box).to_have_accessible_description(said.inner_text())


@pytest.mark.parametrize(
    ("block", "choice", "wanted"),
    [
        ("12.000|34.000 / 560|78.000", "12.000 is 12000", "12000 34000 560 78000"),
        ("12.000|34.000 / 560|78.000", "12.000 is 12", "12 34 560 78"),
        ("12,000|34,000 / 56,000|78,000", "12,000 is 12", "12 34 56 78"),
        (
            "10|90|20|380 / 30|12|25|22",
            "Each row is a stratum: a, b, c, d",
            "10 90 20 380 30 12 25 22",
        ),
        ("|No|Yes / No|18|3 / Yes|11|43 / Unknown|2|5", "Leave out “Unknown”", "43 11 3 18"),
        ("|Deaths|Cases / A|43|54 / B|3|21", "“Cases” includes “Deaths”", "43 11 3 18"),
        ("|Ill|Well / A|1|2 / B|3|4 / C|4|6", "“C” is their total", "1 2 3 4"),
        ("|Person-years|Cases / Yes|280|41 / No|190|15", "Paste it as rates", "41 280 15 190"),
    ],
)
def test_the_reader_can_settle_a_doubt(page, block, choice, wanted):
    paste(page, block).get_by_role("button", name=choice, exact=True).click()
    assert counts(page) == wanted.split()
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()


@pytest.mark.parametrize(
    "block",
    [
        "30|120 / 25|225",
        "|well|ill / did not eat|225|25 / ate|120|30",
        "|Ate|Did not eat / Ill|30|25 / Well|120|225",
        "|0|1 / 0|225|25 / 1|120|30",
    ],
)
@pytest.mark.parametrize("swapped", [False, True])
def test_a_later_stratum_is_matched_to_the_labels_and_leaves_them(page, block, swapped):
    paste(page, "Cake|Ill|Well / Ate|10|90 / Did not eat|20|380")
    page.get_by_role("button", name="Add a stratum").click()
    swap = page.get_by_role("button", name="Swap rows")
    swapped &= block.startswith("|")
    if swapped:
        swap.click()
    before = labels(page)
    paste(page, block, 1)
    assert labels(page) == before
    if swapped:
        swap.click()
    assert counts(page) == ["10", "90", "20", "380", "30", "120", "25", "225"]


def test_labels_that_match_nothing_are_asked_about(page):
    paste(page, "|Ill|Well / Ate|10|90 / Did not eat|20|380")
    page.get_by_role("button", name="Add a stratum").click()
    said = paste(page, "|Ill|Well / B|25|225 / A|30|120", 1)
    assert counts(page)[4:] == [""] * 4
    said.get_by_role("button", name="“B” is “Did not eat”").click()
    assert counts(page)[4:] == ["30", "120", "25", "225"]
    assert labels(page)[2:4] == ["Ate", "Did not eat"]


def test_a_later_stratum_is_turned_by_its_titles(page):
    paste(page, "|Cough| / Milk|Yes|No / Yes|43|11 / No|3|18")
    page.get_by_role("button", name="Add a stratum").click()
    said = paste(page, "|Rash| / Eggs|Yes|No / Yes|9|1 / No|2|8", 1)
    expect(said).to_contain_text("it is about “Eggs” and “Rash”")
    paste(page, "|Milk| / Cough|Yes|No / Yes|9|1 / No|2|8", 1)
    assert counts(page)[4:] == ["9", "2", "1", "8"]


def test_a_blank_title_turns_no_later_stratum(page):
    paste(page, "10|90 / 20|380")
    page.get_by_label("Outcome's label").fill("")
    page.get_by_role("button", name="Add a stratum").click()
    paste(page, "30|120 / 25|225", 1)
    assert counts(page)[4:] == ["30", "120", "25", "225"]


def test_one_cell_replaces_the_whole_count(page):
    page.evaluate("navigator.clipboard.writeText('43\\r\\n')")
    page.locator("[data-cell]").first.click()
    page.keyboard.press("Control+v")
    assert counts(page)[0] == "43"


def test_a_copied_table_can_be_pasted_back(page):
    paste(page, "Age|a|b|c|d / 5-14|10|90|20|380 / 15+|30|120|25|225")
    before, text = counts(page), copied(page, "table")
    page.get_by_role("button", name="Undo").click()
    page.locator("[data-cell]").first.evaluate(PASTE, text)
    assert counts(page) == before
    expect(page.get_by_label("Stratum 1's label")).to_have_value("5-14")


def test_a_paste_drops_the_examples_titles_and_keeps_the_readers(page):
    page.get_by_label("Outcome's label").fill("Vomiting")
    paste(page, "43|11 / 3|18")
    assert labels(page) == ["Exposure", "Vomiting", "Exposed", "Unexposed", "Case", "Non-case"]


def test_fewer_strata_leave_none_of_the_old_behind(page):
    page.evaluate(SHOW, link(counts="_".join(["5"] * 16)))
    expect(paste(page, "3|9 / 4|8 / 5|7 / 6|2")).to_contain_text("replaced all 4 strata")
    assert counts(page) == ["3", "9", "4", "8", "5", "7", "6", "2"]


def test_a_row_or_a_column_goes_where_it_is_pasted(page):
    paste(page, "43|11 / 3|18")
    paste(page, "7|8|15", cell=3)
    paste(page, "5 / 6", cell=1)
    assert counts(page) == ["43", "5", "7", "6"]


def test_controls_prompt_a_question_about_the_design(page):
    said = paste(page, "|Smoker|Non-smoker / Cases|43|3 / Controls|11|18")
    said.get_by_role("button", name="It is a case-control study").click()
    expect(page.locator(".calculator-verdict")).to_contain_text("odds ratio is 23.45")


def test_pasted_labels_stay_text(page):
    said = paste(page, "|<img src=x>|Well / <b>Ate</b>|43|11 / Other|3|18")
    expect(said).to_contain_text("<b>Ate</b>")
    assert page.locator(".calculator :is(img, b)").count() == 0
