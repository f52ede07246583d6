"""The words by which the library reads files, in the form that a paste is read by."""

from typing import Any

from epitools.data import _words


def vocabulary() -> dict[str, Any]:
    """What ``static/paste/labels.js`` takes."""
    opposites = {str(word): _words.opposite(str(word)) for word in _words.SENSE}
    return {
        "sense": {str(word): meaning for word, meaning in _words.SENSE.items()},
        "opposites": {x: other for x, other in opposites.items() if other != f"not {x}"},
        "noAnswer": sorted(word for word in _words.NO_ANSWER if isinstance(word, str)),
        "total": _words.TOTAL.pattern,
        "maybeTotal": _words.ANY_TOTAL,
        "everyone": _words.EVERYONE.pattern,
        "personTime": _words.PERSON_TIME.pattern,
    }
