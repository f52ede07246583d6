"""The seeds that a folder's key and banks record, and what their owner should be told of them."""

import re
import zipfile
import zlib
from pathlib import Path

KEY = "key.html"
_HOLDERS = {KEY: "the sheets", "moodle.xml": "moodle.xml", "qti.zip": "qti.zip"}
"""Each file that records a seed, and what has that seed's counts."""


def _read(path: Path) -> bytes:
    if path.suffix != ".zip":
        return path.read_bytes()
    with zipfile.ZipFile(path) as archive:
        return archive.read("imsmanifest.xml")


def of(path: Path) -> int | None:
    """The seed in a key or a bank. A file that is missing, damaged or not ours has none."""
    try:
        contents = _read(path) if path.is_file() else b""
    except (OSError, KeyError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return None
    found = re.search(rb"The seed was (-?\d+)[.;]", contents)
    return int(found[1]) if found else None


def recorded(directory: Path) -> dict[str, int]:
    """A folder's seeds, by the names of the files that hold them."""
    return {name: seed for name in _HOLDERS if (seed := of(directory / name)) is not None}


def advice(path: Path, what: str) -> str:
    """What to do when this key or bank is in the way. ``what`` is all that would be replaced."""
    if (seed := of(path)) is None:
        return f"Name another folder, or add --overwrite to replace {what}."
    return (
        f"The seed in {path.name} is {seed}. To keep the counts, as when you add copies, add "
        f"--seed {seed} --overwrite. For new counts, name another folder, or add --overwrite "
        f"alone to replace {what}."
    )


def _mismatch(written: str, name: str, seed: int) -> str:
    note = f"The counts in {_HOLDERS[written]} are not those in {_HOLDERS[name]}, of seed {seed}."
    if KEY in (name, written):
        note += f" So key.html and key.csv are not the key to {written if name == KEY else name}."
    return note


def changes(before: dict[str, int], written: str, seed: int) -> list[str]:
    """How the key or bank that was ``written`` differs from what its folder recorded ``before``."""
    notes = []
    for name, other in before.items():
        if other == seed:
            continue
        again = f"run this again with --seed {other} --overwrite"
        if name == written:
            notes.append(
                f"The counts in {_HOLDERS[name]} have changed: the old seed was {other}. "
                f"To get the old counts back, {again}."
            )
        elif written in before:  # Students may have its counts, so do not advise changing them.
            notes.append(_mismatch(written, name, other))
        else:
            notes.append(f"{_mismatch(written, name, other)} For the same counts, {again}.")
    return notes
