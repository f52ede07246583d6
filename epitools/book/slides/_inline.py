"""A paragraph of MyST as styled text, with its references and its formulas written out."""

import re
from typing import Any

from epitools.book.markup import Translator
from epitools.book.slides import _maths, _outputs
from epitools.book.slides._text import Span, Text, stripped, styled, written


def formula(latex: str, warnings: list[str]) -> Text:
    """A formula on one line. One that cannot be converted stays as it was written."""
    try:
        return _maths.line(latex)
    except ValueError as error:
        warnings.append(f"{error} It is left as LaTeX.")
        return written(" ".join(latex.split()), maths=True)


def text(source: str, translate: Translator, warnings: list[str]) -> Text:
    substitutions = translate.book.settings.get("parse", {}).get("myst_substitutions", {})
    spans: list[Span] = []
    opened: list[dict[str, Any]] = []
    for token in translate.parser.parseInline(translate(source))[0].children or ():
        style = {key: value for each in opened for key, value in each.items()}
        tag = re.match(r"<(/?)(\w+)", token.content) if token.type == "html_inline" else None
        if token.type == "link_open":
            address = str(token.attrGet("href"))
            opened.append({"link": address} if re.match("https?://|mailto:", address) else {})
        elif token.nesting == 1:
            opened.append(_outputs.STYLES.get(token.tag, {}))
        elif tag and tag[2] in _outputs.STYLES and not tag[1]:
            opened.append(_outputs.STYLES[tag[2]])
        elif token.nesting == -1 or (tag and tag[2] in _outputs.STYLES):
            opened = opened[:-1]
        elif token.type in ("softbreak", "hardbreak") or (tag and tag[2] == "br"):
            spans.append(Span(" ", **style))
        elif token.type.startswith("math_inline"):
            spans += formula(token.content, warnings)
        elif token.type == "code_inline":
            spans += styled(written(token.content, **style), code=True)
        elif token.type == "substitution_inline":
            spans.append(Span(str(substitutions.get(token.content, token.content)), **style))
        elif token.type in ("text", "text_special"):
            spans.append(Span(token.content, **style))
    return stripped(tuple(spans))
