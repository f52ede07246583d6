"""Measuring a chart as the browser has drawn it, in all the states that a reader soon reaches."""

import itertools
from collections.abc import Iterator
from typing import Any

from playwright.sync_api import Locator

from .explorers import Explorer

# A label's box is that of its letters, which is lower than its line.
_MEASURE = """async live => {
    await new Promise(resolve => setTimeout(resolve));
    const svg = live.querySelector('.explorer-picture svg'), frame = svg.getBoundingClientRect();
    const zoom = svg.viewBox.baseVal.width / frame.width;
    const drawn = selector => [...svg.querySelectorAll(selector)]
        .filter(x => x.getAttribute('opacity') !== '0');
    function box(element, trim = 0) {
        const {left, right, top, bottom, width, height} = element.getBoundingClientRect();
        const [x, y] = /rotate/.test(element.getAttribute('transform'))
            ? [trim * width, 0] : [0, trim * height];
        return {
            left: (left + x - frame.left) * zoom, right: (right - x - frame.left) * zoom,
            top: (top + y - frame.top) * zoom, bottom: (bottom - y - frame.top) * zoom,
        };
    }
    return {
        width: frame.width * zoom,
        height: frame.height * zoom,
        labels: drawn('text').filter(x => x.textContent)
            .map(x => ({text: x.textContent, ...box(x, 0.15)})),
        symbols: drawn('.mark-symbol > path').map(x => ({
            fill: x.getAttribute('fill'),
            corners: x.getAttribute('d').split('L').length,
            angle: Number(x.getAttribute('transform').match(/rotate\\((.*)\\)/)?.[1] ?? 0),
            ...box(x),
        })),
        legend: [...live.querySelectorAll('.explorer-legend li')].map(x => x.textContent),
    };
}"""
_PRESS = "(live, [selector, k]) => live.querySelectorAll(selector)[k].click()"
_ENDS = """live => [...live.querySelectorAll('input[type=range]')]
    .flatMap(x => [[x.name, Number(x.min)], [x.name, Number(x.max)]])"""

Box = dict[str, Any]


def live(explorer: Explorer) -> Locator:
    return explorer.page.locator(".explorer-live").nth(explorer.at)


def measure(explorer: Explorer) -> dict[str, Any]:
    """The chart's size, labels, symbols and legend, in the chart's own pixels."""
    return live(explorer).evaluate(_MEASURE)


def overlap(one: Box, other: Box, by: float = 0.5) -> bool:
    across = min(one["right"], other["right"]) - max(one["left"], other["left"])
    down = min(one["bottom"], other["bottom"]) - max(one["top"], other["top"])
    return across > by and down > by


def label_faults(explorer: Explorer) -> list[str]:
    """The labels that are on another or on a symbol, outside the chart, or cut short."""
    chart = measure(explorer)
    labels, faults = chart["labels"], []
    assert labels
    for one, other in itertools.combinations(labels, 2):
        if overlap(one, other):
            faults.append(f"{one['text']} is on {other['text']}")
    for x in labels:
        if any(overlap(x, symbol, by=2) for symbol in chart["symbols"]):
            faults.append(f"{x['text']} is on a symbol")
        margins = x["left"], x["top"], chart["width"] - x["right"], chart["height"] - x["bottom"]
        if min(margins) < -2:  # A letter such as Y overhangs a little.
            faults.append(f"{x['text']} is outside")
        if x["text"].endswith("…"):
            faults.append(f"{x['text']} is cut short")
    return faults


def states(explorer: Explorer) -> Iterator[str]:
    """Visits each preset and, from it, each choice and both ends of each slider."""
    root = live(explorer)
    choices = root.locator("[data-choice] label").all_text_contents()
    for k, preset in enumerate(root.locator("[data-preset]").all_text_contents()):
        for option, choice in [(None, ""), *enumerate(choices)]:
            root.evaluate(_PRESS, ["[data-preset]", k])
            if option is not None:
                root.evaluate(_PRESS, ["[data-choice] input", option])
            yield f"{preset} {choice}"
            if preset != "Reset" and option is not None:
                continue
            start = explorer.read()["values"]
            for name, end in root.evaluate(_ENDS):
                explorer.enter(**{name: end})
                yield f"{preset} {choice}, {name} = {end}"
                explorer.enter(**{name: start[name]})
