"""A document as one HTML file, which needs no other and runs no script."""

import base64
from collections import Counter
from html import escape

from epitools.summary._save.document import (
    Bullets,
    Document,
    Heading,
    Paragraph,
    Picture,
    Tabular,
)
from epitools.summary._save.text import fit, stretches

_STYLE = """
body { max-width: 52rem; margin: 2rem auto; padding: 0 1rem; color: #222; background: #fff;
  font: 1rem/1.5 Calibri, Carlito, system-ui, sans-serif; overflow-wrap: break-word }
h1 { margin-bottom: .3em; line-height: 1.2 }
.subtitle { margin: 0; color: #555 }
.table { margin: 1.5rem 0; overflow-x: auto }
table { min-width: 70%; border-collapse: collapse; border-block: 2px solid; font-size: .92rem }
caption, figcaption { padding: .3rem 0; text-align: left }
th, td { padding: .2rem .5rem; text-align: left; vertical-align: top }
thead { border-bottom: 1px solid }
thead th { vertical-align: bottom }
tbody th { font-weight: normal }
th[colspan] { border-bottom: 1px solid #999; text-align: center }
.figure { text-align: right; font-variant-numeric: tabular-nums }
td.figure { white-space: nowrap }
figure { margin: 1.5rem 0 }
img { max-width: 100%; height: auto }
@media print { tr, figure { break-inside: avoid } h2, caption { break-after: avoid } }
"""


def written(document: Document) -> str:
    body = [f"<h1>{_text(document.title)}</h1>"]
    body += [f'<p class="subtitle">{_text(x)}</p>' for x in document.subtitles]
    seen: Counter[type] = Counter()
    for block in document.blocks:
        seen[type(block)] += 1
        match block:
            case Heading(text):
                body.append(f"<h2>{_text(text)}</h2>")
            case Paragraph(text):
                body.append(f"<p>{_text(text)}</p>")
            case Bullets(items):
                body += ["<ul>", *(f"<li>{_text(x)}</li>" for x in items), "</ul>"]
            case Tabular():
                body.append(_table(block, seen[Tabular]))
            case Picture():
                body.append(_figure(block, seen[Picture]))
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(fit(document.title))}</title>\n<style>{_STYLE}</style>\n</head>",
        '<body>\n<main class="tex2jax_ignore mathjax_ignore">',
        *body,
        "</main>\n</body>\n</html>\n",
    ]
    return "\n".join(lines)


def _text(text: str) -> str:
    parts = ((escape(part, quote=False), turned) for part, turned in stretches(text))
    return "".join(f"<bdi>{part}</bdi>" if turned else part for part, turned in parts)


def _table(t: Tabular, number: int) -> str:
    def cell(text: str, column: int, scope: str = "") -> str:
        kind = ' class="figure"' if t.is_figure(column) else ""
        if scope and text:
            return f'<th scope="{scope}"{kind}>{_text(text)}</th>'
        return f"<td{kind}>{_text(text)}</td>"

    def row(cells: list[str]) -> str:
        return f"<tr>{''.join(cells)}</tr>\n"

    spans = [
        f'<th scope="col" colspan="{n}">{_text(text)}</th>' if text else "<td></td>" * n
        for text, n in t.spans
    ]
    head = (row(spans) if spans else "") + row([cell(x, k, "col") for k, x in enumerate(t.heads)])
    body = "".join(
        row([cell(x, k, "row" if k < t.labels else "") for k, x in enumerate(cells)])
        for cells in t.rows
    )
    return (
        f'<div class="table" role="group" aria-label="Table {number}" tabindex="0"><table>\n'
        f"<caption><b>Table {number}.</b> {_text(t.caption)}</caption>\n"
        f"<thead>\n{head}</thead>\n<tbody>\n{body}</tbody>\n</table></div>"
    )


def _figure(x: Picture, number: int) -> str:
    source = f"data:image/png;base64,{base64.b64encode(x.png).decode()}"
    size = f'width="{110 * x.width:.0f}" height="{110 * x.height:.0f}"'
    return (
        f'<figure><img alt="{escape(fit(x.alt))}" {size} src="{source}">\n'
        f"<figcaption><b>Figure {number}.</b> {_text(x.caption)}</figcaption></figure>"
    )
