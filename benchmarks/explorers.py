"""How soon an explorer is usable, and how soon it answers, in Chromium."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.harness import Row
from epitools.book.site import build
from tests.browser import drivers
from tests.chapters import CHAPTERS

_WIDE = {"width": 1400, "height": 1000}

# Each time runs from a key or input event until the picture has changed and a frame is painted.
_TIMES = """async (root, kind) => {
    const painted = () => new Promise(done => requestAnimationFrame(() => setTimeout(done)));
    const picture = () => root.querySelector(kind === 'explorer' ? 'svg' : 'img')?.outerHTML;
    const times = [];
    root.scrollIntoView();
    for (let k = 0; k < 23; k++) {
        await new Promise(done => setTimeout(done, 100));
        const before = picture(), start = performance.now();
        if (kind === 'explorer') {
            const slider = root.querySelector('[type=range]');
            const step = Math.max(slider.step, slider.max / 50);
            slider.value = Number(slider.value) + (k % 2 ? -step : step);
            slider.dispatchEvent(new Event('input', {bubbles: true}));
        } else {
            const key = k % 2 ? 'ArrowLeft' : 'ArrowRight';
            root.querySelector('.noUi-handle').dispatchEvent(new KeyboardEvent('keydown', {key}));
        }
        do {
            await painted();
            if (performance.now() - start > 20000) throw new Error('The picture did not change.');
        } while (!picture() || picture() === before);
        times.push(performance.now() - start);
    }
    return times.slice(3);
}"""
_MARK_READY = """new MutationObserver(() => {
    if (document.querySelector('.explorer') && %s) {
        requestAnimationFrame(() => setTimeout(() => window.usableAt ??= performance.now()));
    }
}).observe(document, {subtree: true, attributeFilter: ['class']});"""

_INTERACT = """
import matplotlib.pyplot as plt
from ipywidgets import interact
from epitools import formulas

@interact(a=(1, 200), b=(1, 200), c=(1, 200), d=(1, 400))
def mosaic(a=30, b=44, c=29, d=86):
    _, (top, bottom) = plt.subplots(2, figsize=(4, 3.7), height_ratios=(3, 1))
    for y, cases, others, colour in [(c + d, a, b, "#D55E00"), (0, c, d, "#0072B2")]:
        risk, size = formulas.risk(cases, others), cases + others
        top.barh(y, 1, size, align="edge", color=colour, alpha=0.25)
        top.barh(y, risk, size, align="edge", color=colour)
        top.text(risk / 2, y + size / 2, cases)
        top.text((1 + risk) / 2, y + size / 2, others)
    top.axis("off")
    bottom.semilogx([formulas.risk_ratio(a, b, c, d), formulas.odds_ratio(a, b, c, d)], [1, 0], "o")
    bottom.set_xlim(0.5, 8)
    plt.show()
"""


def _in_book(browser: Any, site: Path) -> Iterator[Row]:
    loads, redraws = [], []
    for chapter in CHAPTERS:
        page = browser.new_page(viewport=_WIDE)
        page.add_init_script(_MARK_READY % drivers.READY)
        page.goto((site / "chapters" / f"{chapter.stem}.html").as_uri())
        loads.append(page.wait_for_function("window.usableAt").json_value() / 1000)
        page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        for live in page.locator(".explorer-live").all():
            redraws.append(median(live.evaluate(_TIMES, "explorer")))
        page.close()
    yield Row(
        f"Input to redraw in the book, median for each of {len(redraws)} explorers",
        "the clock",
        f"{min(redraws):.0f} to {max(redraws):.0f} ms",
        "under 50 ms",
        max(redraws) < 50,
    )
    yield Row(
        f"Page load to a usable explorer, for each of {len(loads)} chapters, nothing cached",
        "the clock",
        f"median {median(loads):.2f} s, slowest {max(loads):.2f} s",
        "1.5 s",
        max(loads) <= 1.5,
    )


def _in_jupyterlab(browser: Any) -> Row:
    with tempfile.TemporaryDirectory() as folder, drivers.jupyterlab(folder) as lab:
        page = browser.new_page(viewport=_WIDE)
        lab.open(page, "from epitools import explorers\nexplorers.table()", _INTERACT)
        output = lab.run(page, 0)
        output.locator(".explorer-ready").wait_for()
        ours = median(output.locator(".explorer-live").evaluate(_TIMES, "explorer"))
        output = lab.run(page, 1)
        output.locator("img").wait_for()
        theirs = median(output.first.evaluate(_TIMES, "interact"))
        page.close()
    return Row(
        "Input to redraw in JupyterLab, the mosaic",
        "`ipywidgets.interact` with a like Matplotlib figure",
        f"{theirs / ours:.1f}× faster ({ours:.0f} ms against {theirs:.0f} ms)",
        "5× faster",
        theirs / ours >= 5,
    )


def rows(site: Path | None = None) -> Iterator[Row]:
    """Measure a rendered book, or else render one first."""
    with tempfile.TemporaryDirectory() as folder:
        site = site or build(Path(folder)).parent
        with drivers.chromium() as browser:
            yield from _in_book(browser, site)
            yield _in_jupyterlab(browser)
