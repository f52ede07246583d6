"""Completes the tags that Chromium gives a PDF, by which a screen reader reads it."""

import re
from collections.abc import Iterator, Mapping
from html import escape
from typing import Any

from pypdf import PdfWriter
from pypdf.generic import ArrayObject, DictionaryObject, NameObject, StreamObject, TextStringObject

FORMULA = "Formula: "
"""Chromium has no tag for a formula, so each is printed as a figure whose name starts with this."""

# Chromium uses these tags of PDF 2.0 in a file of an earlier version.
_ROLES = {"/Em": "/Span", "/Strong": "/Span", "/Aside": "/Div"}
_METADATA = """<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:dc="http://purl.org/dc/elements/1.1/">
<dc:title><rdf:Alt><rdf:li xml:lang="x-default">{title}</rdf:li></rdf:Alt></dc:title>
<dc:creator><rdf:Seq><rdf:li>{author}</rdf:li></rdf:Seq></dc:creator>
</rdf:Description>
</rdf:RDF>
</x:xmpmeta>
<?xpacket end="w"?>"""


def contents(element: Any) -> list[Any]:
    """What an element of the structure tree holds: other elements, and marks on the pages."""
    held = element.get("/K", ArrayObject())
    return list(held.get_object()) if isinstance(held.get_object(), list) else [held]


def tag(item: Any) -> str:
    """Such as "/P", or "" for what is not an element."""
    found = item.get_object()
    return found.get("/S", "") if isinstance(found, dict) else ""


def elements(parent: Any) -> Iterator[Any]:
    """All the elements below this one, in the order of reading."""
    for item in filter(tag, contents(parent)):
        yield item.get_object()
        yield from elements(item.get_object())


def _set(target: Any, **entries: Any) -> None:
    target.update({NameObject(f"/{key}"): value for key, value in entries.items()})


def _mend_figure(figure: Any) -> None:
    alternative = figure.get("/Alt", "")
    if alternative.startswith(FORMULA):
        words = TextStringObject(alternative.removeprefix(FORMULA))
        _set(figure, S=NameObject("/Formula"), Alt=words)
    elif not alternative:  # It only holds a picture and its caption together.
        _set(figure, S=NameObject("/Div"))


def _give_bodies(writer: PdfWriter, items: Any) -> None:
    """An item of a list may hold only a label and a body. Chromium's becomes the body."""
    mended = ArrayObject()
    for held in contents(items):
        if tag(held) != "/LI":
            mended.append(held)
            continue
        body, item = held.get_object(), DictionaryObject()
        labels = [x for x in contents(body) if tag(x) == "/Lbl"]
        rest = [x for x in contents(body) if tag(x) != "/Lbl"]
        reference = writer._add_object(item)
        _set(item, S=NameObject("/LI"), P=items.indirect_reference, K=ArrayObject([*labels, held]))
        _set(body, S=NameObject("/LBody"), P=reference, K=ArrayObject(rest))
        for label in labels:
            _set(label.get_object(), P=reference)
        mended.append(reference)
    _set(items, K=mended)


def _mark_artifacts(stream: Any, resources: Any) -> None:
    """Mark as decoration what has no tag: running heads, page numbers, rules and shading.

    Chromium writes one operator on each line. What is translucent is drawn in a form of its own,
    which has its own tags.
    """
    lines: list[bytes] = []
    untagged: list[bytes] = []
    depth = 0

    def close_artifact() -> None:
        if untagged:
            lines.extend([b"/Artifact BMC", *untagged, b"EMC"])
            untagged.clear()

    for line in stream.get_data().splitlines():
        if depth:
            depth += line.endswith((b"BDC", b"BMC")) - (line == b"EMC")
        elif re.match(rb"/\w+ <</MCID |/Artifact\b", line):
            close_artifact()
            depth = 1
        elif form := _form_drawn_by(line, resources):
            close_artifact()
            _mark_artifacts(form, form["/Resources"])
        else:
            untagged.append(line)
            continue
        lines.append(line)
    close_artifact()
    stream.set_data(b"\n".join(lines))


def _form_drawn_by(line: bytes, resources: Any) -> Any:
    if not line.endswith(b" Do"):
        return None
    drawn = resources["/XObject"][line.split()[0].decode()]
    return drawn if drawn["/Subtype"] == "/Form" else None


def _describe_links(page: Any, descriptions: Mapping[str, str]) -> None:
    for link in (x.get_object() for x in page.annotations or []):
        if "/Dest" in link:
            words = descriptions.get(link["/Dest"].removeprefix("/"), "")
        else:
            words = link["/A"]["/URI"]
        _set(link, Contents=TextStringObject(words))


def complete(writer: PdfWriter, title: str, author: str, links: Mapping[str, str]) -> None:
    """``links`` says in words where each anchor is."""
    tree: Any = writer.root_object["/StructTreeRoot"]
    roles = {NameObject(new): NameObject(old) for new, old in _ROLES.items()}
    _set(tree, RoleMap=DictionaryObject(roles))
    for element in list(elements(tree)):
        if tag(element) == "/Figure":
            _mend_figure(element)
        elif tag(element) == "/L":
            _give_bodies(writer, element)
    for page in writer.pages:
        _mark_artifacts(page["/Contents"], page["/Resources"])
        _describe_links(page, links)
    metadata = StreamObject()
    metadata.set_data(_METADATA.format(title=escape(title), author=escape(author)).encode())
    _set(metadata, Type=NameObject("/Metadata"), Subtype=NameObject("/XML"))
    _set(writer.root_object, Metadata=writer._add_object(metadata))
