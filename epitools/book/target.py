"""Puts a rendered site in the user's folder, replacing only what an earlier build wrote there."""

import io
import os
import zipfile
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from epitools._base import saving
from epitools.book import manifest, unrecorded

_DROPPINGS = (".ds_store", "thumbs.db", "desktop.ini")
# What a folder may hold before the first build, if it has been made ready for publishing.
_HOSTING = (".git", ".gitattributes", ".gitignore", ".nojekyll", "CNAME")
_REMEDY = "move it away, or name another folder for the book."


class Earlier(NamedTuple):
    """The files of an earlier build, and whether a manifest shows that none has been edited."""

    names: set[str]
    recorded: bool


def check(directory: Path, coming: Collection[str]) -> Earlier:
    """Raise an error unless files of these names can go in the folder with no harm to a user's."""
    saving.check_folder(directory, "book")
    earlier = _earlier(directory, coming)
    for name in sorted(coming):
        if link := _link(directory, name):
            raise ValueError(f"{link} is a link, where the book needs to write; {_REMEDY}")
        if name not in earlier.names and (directory / name).exists():
            raise ValueError(
                f"{directory / name} is in the way, and epitools did not write it; {_REMEDY}"
            )
    saving.check(directory / name for name in sorted({manifest.NAME, *coming, *earlier.names}))
    return earlier


def install(rendering: Path, directory: Path) -> list[str]:
    """Replace the site in the folder whole, or not at all. Return what the user should be told."""
    site = {x.relative_to(rendering).as_posix(): x.read_bytes() for x in _files(rendering)}
    earlier = check(directory, site)
    changed = {name for name in earlier.names if (directory / name).read_bytes() != site.get(name)}
    # The manifest is first, so that no new file is ever there without it.
    files: dict[Path, str | bytes] = {directory / manifest.NAME: manifest.text(site)}
    notes = []
    if changed and not earlier.recorded:
        archive = _free_archive(directory)
        files[archive] = _zipped(directory, changed)
        notes.append(
            f"The earlier site has no record that would show your edits, so the files that were "
            f"replaced or removed are saved in {archive}. Take what you need from it, and delete "
            "it before you publish the folder."
        )
    for name in sorted(site):
        # The index's date is taken for the build's, if the manifest is ever lost.
        if name in changed or name not in earlier.names or name == unrecorded.INDEX:
            files[directory / name] = site[name]
    stale = sorted(earlier.names - site.keys())
    saving.write_together(files, remove=[directory / name for name in stale])
    for name in stale:
        with suppress(OSError):  # It stops at a folder that is not empty.
            for folder in Path(name).parents[:-1]:
                (directory / folder).rmdir()
    return notes


def _earlier(directory: Path, coming: Collection[str]) -> Earlier:
    if (digests := manifest.read(directory)) is not None:
        names = {x for x in digests if not _link(directory, x) and (directory / x).is_file()}
        edited = [
            x for x in names if not manifest.matches((directory / x).read_bytes(), digests[x])
        ]
    elif (found := unrecorded.files(directory, coming)) is not None:
        names = {x for x in found if not _link(directory, x)}
        edited = [x for x in names if unrecorded.is_later(directory, x)]
    else:
        names, edited = set(), []
        _check_unused(directory)
    if edited:
        first, *rest = sorted(edited)
        more = f" and {len(rest) - 10} more" if len(rest) > 10 else ""
        others = f" (so have {', '.join(rest[:10])}{more})" if rest else ""
        raise ValueError(f"{directory / first} has changed since it was built{others}; {_REMEDY}")
    return Earlier(names, recorded=digests is not None)


def _check_unused(directory: Path) -> None:
    if directory.exists() and (other := next(_files(directory, _HOSTING), None)):
        raise ValueError(
            f"{directory} holds other files, such as {other.relative_to(directory)}; "
            "name a new or empty folder for the book."
        )


def _files(folder: Path, skip: Collection[str] = ()) -> Iterator[Path]:
    """The files in and under a folder, without those that nobody meant to leave there."""
    for path in sorted(folder.iterdir()):
        dropping = path.name.lower() in _DROPPINGS or path.name.startswith("._")
        if dropping or saving.is_leftover(path.name) or path.name in skip:
            continue
        if path.is_dir() and not path.is_symlink():
            yield from _files(path)
        else:
            yield path


def _link(directory: Path, name: str) -> Path | None:
    """A link on the way to this file. A build makes none, and it could lead out of the folder."""
    steps = [directory / step for step in (Path(name), *Path(name).parents[:-1])]
    return next((step for step in steps if step.is_symlink()), None)


def _free_archive(directory: Path) -> Path:
    paths = (directory / f"earlier-site-{number}.zip" for number in count(1))
    return next(path for path in paths if not os.path.lexists(path))


def _zipped(directory: Path, names: Collection[str]) -> bytes:
    contents = io.BytesIO()
    with zipfile.ZipFile(contents, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for name in sorted(names):
            archive.write(directory / name, name)
    return contents.getvalue()
