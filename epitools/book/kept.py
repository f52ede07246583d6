"""What a command says of the files that it did not replace."""

from collections.abc import Sequence

from epitools._base import display

_MOST = 5


def note(names: Sequence[str]) -> str:
    """It names them all if they are few, and otherwise the first few."""
    if len(names) == 1:
        return f"Kept {names[0]}, which was already there. Add --overwrite to replace it."
    if len(names) > _MOST:
        names = [*names[: _MOST - 1], f"{len(names) - _MOST + 1} other files"]
    return (
        f"Kept {display.series(names)}, which were already there. Add --overwrite to replace them."
    )
