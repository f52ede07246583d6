"""Files are written whole or not at all, whatever goes wrong and whenever it does."""

import errno
import os
import signal
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from epitools._base import saving
from tests.failures import contents, fail, posix, size_limit

FULL = os.strerror(errno.ENOSPC)


@pytest.fixture
def old(tmp_path):
    for name in ("key", "sheet", "stale"):
        (tmp_path / name).write_text("old")
    return contents(tmp_path)


def replace(folder):
    files = {folder / name: "new" for name in ("key", "sheet", "more/deep/sheet")}
    saving.write_together(files, remove=[folder / "stale"])


def test_text_is_utf8_and_folders_are_made_even_from_a_thread(tmp_path):
    name = "n" * 255
    with ThreadPoolExecutor() as thread:
        thread.submit(saving.write, tmp_path / "a" / name, "2×2\n").result()
    assert contents(tmp_path) == {"a": None, f"a/{name}": "2×2\n".encode()}


@posix
@pytest.mark.parametrize("name", ["key", "new/folder/file"])
def test_a_file_that_does_not_fit_changes_nothing(tmp_path, old, name):
    with pytest.raises(OSError, match="too large") as caught, size_limit(1000):
        saving.write(tmp_path / name, "x" * 2000)
    assert caught.value.filename == str(tmp_path / name)
    assert contents(tmp_path) == old


@pytest.mark.parametrize("error", [OSError(errno.ENOSPC, FULL), KeyboardInterrupt()])
@pytest.mark.parametrize(
    ("step", "call"), [*(("fsync", n) for n in (1, 2, 3)), *(("replace", n) for n in range(1, 7))]
)
def test_a_failure_at_any_step_restores_the_whole_set(
    tmp_path, old, monkeypatch, step, call, error
):
    fail(monkeypatch, step, call, error)
    with pytest.raises(type(error)) as caught:
        replace(tmp_path)
    assert ".epitools-" not in str(caught.value)
    assert contents(tmp_path) == old


@pytest.mark.parametrize("call", range(2, 7))
def test_a_disk_that_stops_for_good_loses_nothing_and_mixes_nothing(
    tmp_path, old, monkeypatch, call
):
    fail(monkeypatch, "replace", call, OSError(errno.EIO, "Input/output error"), again=True)
    with pytest.raises(OSError, match=r"could not be undone.*\.old"):
        replace(tmp_path)
    left = contents(tmp_path)
    seen = {name: text for name, text in left.items() if not saving.is_leftover(name)}
    assert list(left.values()).count(b"old") == 3
    assert not seen or set(seen.values()) == {seen["key"]}


_STOPPED = """import os, signal, sys
from pathlib import Path
from epitools._base import saving
folder, replace = Path(sys.argv[1]), os.replace
def stopping(*paths):
    replace(*paths)
    signal.raise_signal(int(sys.argv[2]))
os.replace = stopping
saving.write_together({folder / "key": "new", folder / "sheet": "new"}, remove=[folder / "stale"])
"""


@posix
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_request_to_stop_waits_for_the_set(tmp_path, old, stop):
    command = [sys.executable, "-c", _STOPPED, tmp_path, str(int(stop))]
    assert subprocess.run(command, capture_output=True).returncode == -stop
    assert contents(tmp_path) == {"key": b"new", "sheet": b"new"}


@posix
def test_a_new_file_follows_the_umask_and_a_replaced_one_keeps_its_mode(tmp_path, old):
    (tmp_path / "key").chmod(0o600)
    usual = os.umask(0o027)
    try:
        replace(tmp_path)
    finally:
        os.umask(usual)
    modes = [stat.S_IMODE((tmp_path / x).stat().st_mode) for x in ("key", "more/deep/sheet")]
    assert modes == [0o600, 0o640]


@posix
def test_a_link_is_written_through_but_removed_alone(tmp_path, old):
    folder = tmp_path / "links"
    folder.mkdir()
    for name, goal in {"key": "../key", "sheet": "../absent", "stale": "../stale"}.items():
        (folder / name).symlink_to(goal)
    replace(folder)
    saving.write(folder / "key", "newer")
    assert sorted(x.name for x in folder.iterdir() if x.is_symlink()) == ["key", "sheet"]
    texts = [(tmp_path / name).read_text() for name in ("key", "absent", "stale")]
    assert texts == ["newer", "new", "old"]


@posix
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("folder", "Is a directory"),
        ("sheet/under", "Not a directory"),
        ("pipe", "not an ordinary file"),
        ("loop", "symbolic links"),
        ("twin", "same file"),
    ],
)
def test_what_cannot_be_replaced_is_refused(tmp_path, old, name, cause):
    (tmp_path / "folder").mkdir()
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "loop").symlink_to("loop")
    (tmp_path / "twin").symlink_to("key")
    before = contents(tmp_path)
    with pytest.raises(OSError, match=cause):
        saving.write_together({tmp_path / "key": "new", tmp_path / name: "new"})
    assert contents(tmp_path) == before


def test_a_read_only_file_is_kept(tmp_path, old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # A mode would not stop root.
    with pytest.raises(PermissionError, match="read-only"):
        saving.write(tmp_path / "key", "new")
    assert contents(tmp_path) == old


@posix
def test_ctrl_c_before_any_file_is_replaced_keeps_the_old_set(tmp_path, old, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        replace(tmp_path)
    assert contents(tmp_path) == old


def test_a_killed_processs_drafts_are_cleared_but_not_what_it_replaced(tmp_path):
    for name in (".key.epitools-0123456789ab.new", ".key.epitools-0123456789ab.old", ".mine.new"):
        (tmp_path / name).write_text("x")
    saving.write_together({tmp_path / "key": "new"})
    assert set(contents(tmp_path)) == {"key", ".key.epitools-0123456789ab.old", ".mine.new"}
