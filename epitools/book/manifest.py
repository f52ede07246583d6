"""The record that a build leaves in its folder: the name and SHA-256 of each file that it wrote."""

import hashlib
import json
import re
from collections.abc import Mapping
from pathlib import Path

NAME = ".epitools-site.json"
_VERSION = 1


def digest(contents: bytes) -> str:
    return hashlib.sha256(contents).hexdigest()


def matches(contents: bytes, recorded: str) -> bool:
    """Whether a file is as it was written, apart from Git's line ends on Windows."""
    return recorded in (digest(contents), digest(contents.replace(b"\r\n", b"\n")))


def text(files: Mapping[str, bytes]) -> str:
    digests = {name: digest(files[name]) for name in sorted(files)}
    return json.dumps({"version": _VERSION, "files": digests}, indent=1) + "\n"


def read(directory: Path) -> dict[str, str] | None:
    """Each file's digest, or None if there is no record. Anyone may have edited it."""
    path = directory / NAME
    if not (path.exists() or path.is_symlink()):
        return None
    damaged = ValueError(f"{path} is damaged; delete it, or name another folder for the book.")
    if path.is_symlink() or not path.is_file():
        raise damaged
    try:
        record = json.loads(path.read_bytes())
    except (ValueError, RecursionError):
        raise damaged from None
    if not isinstance(record, dict) or not isinstance(record.get("version"), int):
        raise damaged
    if record["version"] > _VERSION:
        raise ValueError(f"{path} is from a newer epitools; upgrade, or name another folder.")
    files = record.get("files")
    if record["version"] != _VERSION or not isinstance(files, dict):
        raise damaged
    if not all(is_inside(name) and isinstance(value, str) for name, value in files.items()):
        raise damaged
    return files


def is_inside(name: str) -> bool:
    """Whether this is a plain relative path that stays in the folder, and out of Git's files."""
    path = Path(name)
    if path.anchor or path.as_posix() != name or re.search(r"[\x00-\x1f]", name):
        return False
    # Windows ignores the dots and spaces that end a name, and macOS ignores its case too.
    return all(part.rstrip(". ").lower() not in ("", ".git", NAME) for part in name.split("/"))
