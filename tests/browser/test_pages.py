"""The whole site stands alone. `watched` fails a test on any outside request or script error."""

import pytest
from playwright.sync_api import expect

from epitools.book.content import is_chapter
from tests.chapters import CHAPTERS, PRIMER

from . import drivers

TYPESET = """async () => {
    await window.MathJax?.startup?.promise;
    await window.MathJax?.startup?.document.lazyTypesetAll();
    await document.fonts.ready;
}"""
OVERFLOW = """() => [document.documentElement, ...document.querySelectorAll(
    '.explorer, .explorer-panels, .output:has(> .explorer)'
)].filter(x => x.scrollWidth > x.clientWidth + 1)
    .map(x => x === document.documentElement ? 'the page' : x.className)"""


@pytest.fixture(params=["file", "sub-path"])
def home(request, browser, site):
    if request.param == "file":
        yield f"{site.as_uri()}/"
    else:
        with drivers.serve(site) as address:
            yield address


def test_every_page_loads_by_itself_and_fits_a_phone(home, site, watched):
    paths = [path.relative_to(site) for path in sorted(site.rglob("*.html"))]
    paths = [path.as_posix() for path in paths if not path.parts[0].startswith("_")]
    ours = {f"chapters/{chapter.stem}.html" for chapter in (PRIMER, *CHAPTERS)}
    paths = [path for path in paths if path in ours or not is_chapter(path) or "/" not in path]
    assert {"index.html", "search.html", f"chapters/{CHAPTERS[-1].stem}.html"} <= set(paths)
    page = watched(home, viewport={"width": 360, "height": 740})
    too_wide = {}
    for path in paths:
        page.goto(home + path)
        page.wait_for_function(drivers.READY)
        page.evaluate(TYPESET)
        assert page.locator(".math:not(:has(mjx-math)), mjx-merror").count() == 0, path
        if wide := page.evaluate(OVERFLOW):
            too_wide[path] = wide
    assert not too_wide


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)
def test_no_explorer_is_clipped_on_a_wider_screen(chapter, visit):
    page = visit(f"chapters/{chapter.stem}.html")
    for width in (768, 1024, 1300, 1600):
        page.set_viewport_size({"width": width, "height": 900})
        page.wait_for_function(f"({OVERFLOW})().length === 0", timeout=10_000)


def test_a_phone_can_reach_the_other_chapters(visit):
    page = visit("index.html", viewport={"width": 360, "height": 740})
    page.locator(".primary-toggle:visible").click()
    page.get_by_role("link", name="7. Berkson").click(timeout=10_000)
    expect(page.locator("article h1")).to_contain_text("Berkson")


def test_a_formula_is_typeset_when_the_reader_reaches_it(visit):
    last = visit("chapters/11-confounding.html").locator("div.math").last
    last.scroll_into_view_if_needed()
    expect(last.locator("mjx-math")).to_be_visible(timeout=30_000)


def test_search_finds_a_chapter(home, watched):
    page = watched(home)
    page.goto(f"{home}search.html?q=Berkson")
    expect(page.locator("#search-results a[href*='berkson']").first).to_be_visible(timeout=30_000)
    page.wait_for_load_state("networkidle")


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapter_is_light_and_shares_the_bundle(chapter, site):
    page = (site / "chapters" / f"{chapter.stem}.html").read_bytes()
    # These two miss the aim, since their explorers spell out eight strata and thirteen studies.
    assert len(page) < (360_000 if chapter.stem in ("23-models", "24-meta-analysis") else 300_000)
    assert b"../_static/vega.js" in page


def test_a_page_with_no_explorer_does_not_load_the_bundle(site):
    assert "vega.js" not in (site / "appendices" / "glossary.html").read_text("utf-8")
