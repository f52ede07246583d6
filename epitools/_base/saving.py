"""Writes files whole or not at all.

New contents go to a hidden file beside their place, and are renamed once they are on the disk.
A new file gets the usual permissions, and one that is replaced keeps its own. A symbolic link stays
a link, and the file that it leads to is written. Every failure is an ``OSError`` that names the
caller's path, never a temporary one.
"""

import errno
import os
import re
import secrets
import signal
import stat
import tempfile
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

_STOPS = [getattr(signal, x) for x in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, x)]


class _Move(NamedTuple):
    source: Path
    destination: Path
    shown: Path


def write(path: Path, contents: str | bytes) -> None:
    """Write one file, and any folders that it needs. Text is written as UTF-8."""
    check([path])
    with _uninterrupted(), ExitStack() as undo, _naming(path):
        _draft(_real(path), contents, undo).replace(_real(path))
        undo.pop_all()


def write_together(files: Mapping[Path, str | bytes], *, remove: Iterable[Path] = ()) -> None:
    """Write all these files and remove those, or else leave everything as it was.

    All the old files leave before a new one arrives, so even a process that is killed leaves no
    mixture. The first of ``files`` is the last to leave and the first to arrive: put there the one
    that the others must not be without. To remove a link is to remove only the link.
    """
    check(files)
    places = {path: _real(path) for path in files}
    old = {place: path for path, place in places.items() if place.exists()}
    old |= {_real(path.parent) / path.name: path for path in remove}
    leaving = [_Move(place, _beside(place, "old"), old[place]) for place in reversed(old)]
    with _uninterrupted() as stops:
        with ExitStack() as undo:
            arriving = []
            for path, place in places.items():
                with _naming(path):
                    arriving.append(_Move(_draft(place, files[path], undo), place, path))
                if stops:  # No file has been replaced yet, so it is not too late to stop.
                    raise InterruptedError(errno.EINTR, os.strerror(errno.EINTR), str(path))
            _move_all(leaving + arriving)
            undo.pop_all()
        for move in leaving:
            _discard(move.destination)
    for folder in {place.parent for place in places.values()}:
        for draft in folder.glob(".*.new"):  # which a killed process has left
            if is_leftover(draft.name):
                _discard(draft)


def check_folder(folder: Path, contents: str) -> None:
    """Refuse a file that was named in place of a folder for these contents, such as "slides"."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file; name a folder for the {contents}.")


def check(paths: Iterable[Path]) -> None:
    """Raise the error that writing these files would, as far as it can be foreseen."""
    places: dict[Path, Path] = {}
    folders: dict[Path, Path] = {}
    for path in paths:
        place = _real(path)
        if places.setdefault(place, path) != path:
            raise OSError(errno.EINVAL, f"Is the same file as {places[place]}", str(path))
        with _naming(path):
            _check_replaceable(path)
        folders.setdefault(next(x for x in place.parents if x.exists()), path.parent)
    for folder, shown in folders.items():
        # Only trying can tell: permissions say nothing of network drives, for one.
        with _naming(shown), tempfile.TemporaryFile(dir=folder):
            pass


def is_leftover(name: str) -> bool:
    """Whether this is a temporary file of ours, which only a killed process leaves behind."""
    return re.fullmatch(r"\..*\.epitools-[0-9a-f]{12}\.(new|old)", name) is not None


def _check_replaceable(path: Path) -> None:
    try:
        mode = path.stat().st_mode
    except FileNotFoundError:
        return
    if stat.S_ISDIR(mode):
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
    if not stat.S_ISREG(mode):
        raise OSError(errno.EINVAL, "Is not an ordinary file")
    # A rename would replace a read-only file, which its owner has asked us not to change.
    if not os.access(path, os.W_OK):
        raise OSError(errno.EACCES, "Is read-only")


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))  # Path.resolve would raise RuntimeError for a loop.


def _beside(place: Path, kind: str) -> Path:
    return place.with_name(f".{place.name[:50]}.epitools-{secrets.token_hex(6)}.{kind}")


def _draft(place: Path, contents: str | bytes, undo: ExitStack) -> Path:
    """Write a hidden file that is ready to take this place, and tell ``undo`` what was made."""
    for folder in reversed([x for x in place.parents if not x.exists()]):
        folder.mkdir(exist_ok=True)
        undo.callback(_discard_folder, folder)
    draft = _beside(place, "new")
    with draft.open("xb") as file:
        undo.callback(_discard, draft)
        if place.exists():
            _copy_permissions(place.stat(), draft)
        file.write(contents.encode() if isinstance(contents, str) else contents)
        file.flush()
        os.fsync(file.fileno())
    return draft


def _copy_permissions(old: os.stat_result, draft: Path) -> None:
    if hasattr(os, "chown"):
        with suppress(OSError):  # Only a member may give a file to a group, and root to a user.
            os.chown(draft, -1, old.st_gid)
            os.chown(draft, old.st_uid, -1)
    if draft.stat().st_mode != old.st_mode:  # A disk that has no modes may refuse to set one.
        draft.chmod(stat.S_IMODE(old.st_mode))


def _move_all(moves: list[_Move]) -> None:
    done: list[_Move] = []
    try:
        for move in moves:
            with _naming(move.shown):
                move.source.replace(move.destination)
            done.append(move)
    except BaseException:
        # Stop at the first that cannot go back, since going on would mix old files with new.
        for move in reversed(done):
            try:
                move.destination.replace(move.source)
            except OSError as error:
                where = "Earlier files that are missing are in hidden files that end in .old"
                cause = f"{error.strerror}, and the change could not be undone. {where}"
                raise OSError(error.errno, cause, str(move.shown)) from error
        raise


def _discard(file: Path) -> None:
    with suppress(OSError):
        file.unlink()


def _discard_folder(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error


@contextmanager
def _uninterrupted() -> Iterator[list[int]]:
    """Hold back Ctrl-C and other requests to stop until the files are in order. Yield them."""
    held: list[int] = []
    try:
        with ExitStack() as restore:
            # Python lets only the main thread set handlers, and can restore only its own.
            if threading.current_thread() is threading.main_thread():
                heeded = [x for x in _STOPS if signal.getsignal(x) not in (None, signal.SIG_IGN)]
                for stop in heeded:
                    handler = signal.signal(stop, lambda number, _: held.append(number))
                    restore.callback(signal.signal, stop, handler)
            yield held
    finally:
        for number in held:
            signal.raise_signal(number)
