"""Text in any encoding, as UTF-8 with one kind of line end."""

import codecs
import re
from collections.abc import Sequence

import pandas as pd

from epitools.data._files.request import Request
from epitools.data._values import fold, quoted, warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = (
    *(f"cp{n}" for n in (1252, 1250, 1251, *range(1253, 1259), 874, 932, 936, 949, 950)),
    *("mac_roman", "cp850"),
)
_ACCENT_IN_UTF8 = re.compile(rb"\xc3[\x80-\xbf]|\xe2\x80[\x80-\xbf]")
# Western words have few accents in a row, and no symbols or accented capitals inside them.
_NOT_WESTERN = re.compile(
    r"[^\0-\x7f]{4}|\b[À-ÿ]{3}\b|[a-zA-Z][¡-¬¯³¶¸-¿†‡ˆ‰‚„ƒ][a-z]|[a-z][ŠŒŽŸÀ-ÖØ-Þ][a-z]|[£¥¯][a-zó]"
)
_ADVICE = "encoding=... (such as 'cp1250' for Central European or 'cp1251' for Cyrillic)"


def as_utf8(
    content: bytes, name: str, encoding: str | None, clues: Sequence[str]
) -> tuple[bytes, bool]:
    """The text, and whether its encoding had to be assumed. ``clues`` are words to expect."""
    encoding = _marked(content) or encoding or _unmarked_utf16(content[:4096])
    assumed = False
    if encoding is not None:
        content = _decode(content, name, encoding).encode()
    elif re.search(rb"[\x01-\x08\x0e-\x19]", content[:4096]):
        raise ValueError(f"{name} is not a text, Excel, Stata, SPSS, SAS, R or Parquet file.")
    elif not content.isascii():
        try:
            content.decode()
        except UnicodeDecodeError:
            text, assumed = _code_page(content, name, clues)
            content = text.encode()
    content = content.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content.replace(b"\0", b""), assumed


def _marked(content: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) / 10, 10 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _line(content: bytes, position: int) -> int:
    return max(content.count(end, 0, position) for end in (b"\n", b"\r")) + 1


def _decode(content: bytes, name: str, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        raise ValueError(
            f"Line {_line(content, error.start):,} of {name} is not {encoding} text. Save the file "
            f"as UTF-8, or give its {_ADVICE}."
        ) from None


def _code_page(content: bytes, name: str, clues: Sequence[str]) -> tuple[str, bool]:
    """Text that is not Unicode, and whether nothing confirms the code page that it is read in."""
    head = content[:1_000_000]
    if words := [clue for clue in clues if not clue.isascii()]:
        for encoding in _CODE_PAGES:
            text = fold(head[:100_000].decode(encoding, "replace"))
            if all(word in text for word in words):
                return _decode(content, name, encoding), False
    return content.decode("utf-8" if _ACCENT_IN_UTF8.search(head) else "cp1252", "replace"), True


def check_letters(frame: pd.DataFrame, name: str, request: Request) -> None:
    """Refuse, or warn of, letters that an assumed encoding garbled in the columns that are used."""
    used = frame.iloc[:, request.used([*frame.columns])]
    columns = (cells.dropna().unique() for _, cells in used.select_dtypes(None, "number").items())
    texts = [x for values in (used.columns, *columns) for x in values if not str(x).isascii()]
    if lost := next((text for text in texts if "\ufffd" in text), None):
        raise ValueError(
            f"{quoted(lost)} in {name} is neither UTF-8 nor Western European text, or the file "
            f"mixes the two. Save it as UTF-8, or give its {_ADVICE}."
        )
    if odd := next(filter(_NOT_WESTERN.search, texts), None):
        warn(
            f"The encoding of {name} was guessed, and {quoted(odd)} looks wrong. "
            f"Give its {_ADVICE}.",
            UnicodeWarning,
        )
    frame.attrs["epitools_hint"] = f"If letters look wrong, give the file's {_ADVICE}."
