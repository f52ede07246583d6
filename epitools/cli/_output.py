"""Results as JSON, and text that any console can show. Labels stay text in each."""

import json
import math
from collections.abc import Mapping
from typing import Any, TextIO

from epitools._base.display import legible


def show(text: str, stream: TextIO) -> None:
    """Write a line, spelling out whatever the stream's encoding lacks."""
    stream.write(legible(text, stream.encoding or "utf-8") + "\n")
    stream.flush()


def save(text: str, stream: TextIO) -> None:
    """Write a file's contents: in UTF-8 whatever the locale, unless they go to a console."""
    if stream.isatty() or not hasattr(stream, "buffer"):
        show(text, stream)
        return
    stream.flush()
    stream.buffer.write(f"{text}\n".encode(errors="backslashreplace"))
    stream.buffer.flush()


def _strict(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _strict(x) for key, x in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(x) for x in value]
    if isinstance(value, float) and not math.isfinite(value):
        return "NaN" if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
    return value


def as_json(document: Mapping[str, Any]) -> str:
    """Strict JSON, in ASCII. Numbers that it lacks are strings that any language can convert."""
    text = json.dumps(_strict(document), indent=2, allow_nan=False, default=str)
    return text.replace("<", r"\u003c")
