"""QTI 1.2 as Canvas exports it: a zip with a practice quiz and a graded one.

A numerical question in Canvas has one box, and each group draws its question apart from the other
groups. So every answer of a problem has a group, whose variants each repeat the story and tables.
"""

import base64
import hashlib
import io
import mimetypes
import re
import zipfile
from decimal import Decimal

from epitools.book.banks._bank import Bank, Margin, render
from epitools.book.problems._answers import Answer
from epitools.book.problems._parts import Part, Problem

_IMAGE = re.compile(rb"data:(image/[\w+.-]+);base64,([A-Za-z0-9+/=]+)")
_DECIMALS = Decimal("0.0001")
"""Canvas rounds what a student types to this, before it marks."""


def _widened(value: Decimal, tolerance: Decimal) -> Margin:
    """A margin that still holds each of its numbers when Canvas has rounded them."""
    ends = (value - tolerance, value + tolerance)
    return Margin(value, max(tolerance, *(abs(x.quantize(_DECIMALS) - value) for x in ends)))


def _groups(variants: list[Problem]) -> dict[str, list[tuple[Problem, Part, Answer]]]:
    """Every variant of each answer, under the answer's label."""
    groups: dict[str, list[tuple[Problem, Part, Answer]]] = {}
    for problem in variants:
        for label, part, answer in problem.labelled():
            groups.setdefault(label, []).append((problem, part, answer))
    return groups


def _digest(contents: bytes) -> str:
    return hashlib.sha256(contents).hexdigest()[:16]


def _take_images(quiz: bytes) -> tuple[bytes, dict[str, bytes]]:
    """A quiz with links in place of its pictures, and their files."""
    files = {}

    def link(found: re.Match[bytes]) -> bytes:
        suffix = mimetypes.guess_extension(found[1].decode()) or ""
        name = f"images/{_digest(found[2])}{suffix}"
        files[name] = base64.b64decode(found[2])
        return f"%24IMS-CC-FILEBASE%24/{name}".encode()

    return _IMAGE.sub(link, quiz), files


def package(bank: Bank) -> bytes:
    files: dict[str, bytes] = {}
    idents, images = [], dict[str, bytes]()
    marks = {
        "practice": sum(len(chapter.questions) + len(chapter.drills) for chapter in bank.practice),
        "graded": sum(variants[0].marks for variants in bank.graded.values()),
    }
    for kind, held in (("practice", bank.practice), ("graded", bank.graded)):
        if not held:
            continue
        title = f"{bank.book}, {kind}: {bank.chapters}"
        # An import replaces whatever has the same identifier, so other contents must get another.
        ident = f"{kind}_{_digest(repr((title, held)).encode())}"
        values = {"bank": bank, "kind": kind, "title": title, "ident": ident, "marks": marks[kind]}
        quiz, pictures = _take_images(render("qti.xml", **values, groups=_groups, margin=_widened))
        files[f"{ident}/{ident}.xml"] = quiz
        files[f"{ident}/assessment_meta.xml"] = render("assessment_meta.xml", **values)
        idents.append(ident)
        images |= pictures
    manifest = render("imsmanifest.xml", bank=bank, idents=idents, images=images)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, contents in {"imsmanifest.xml": manifest, **files, **images}.items():
            entry = zipfile.ZipInfo(name)  # It has no date, so one seed always gives one file.
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, contents, zipfile.ZIP_DEFLATED)
    return packed.getvalue()
