"""A cold build of the book, against that of a release which ran its pages without kernels."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Row, best_time
from epitools.book import content
from tests.chapters import CHAPTERS

RELEASE = "e61c54e"


def _time(checkout: Path, *arguments: str) -> float:
    """How long Python takes over a command, with the checkout's own library."""
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    command = [sys.executable, "-m", *arguments]
    return best_time(
        lambda: subprocess.run(
            command, cwd=checkout, env=environment, check=True, capture_output=True
        ),
        repeats=1,
    )


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        release, archive = Path(scratch, "release"), Path(scratch, "release.zip")
        subprocess.run(["git", "archive", "-o", archive, RELEASE], cwd=content.ROOT, check=True)
        shutil.unpack_archive(archive, release)
        ours = _time(content.ROOT, "epitools", "build", f"{scratch}/ours")
        theirs = _time(release, "epitools", "build", f"{scratch}/theirs")
    yield Row(
        f"Cold build of the book, {len(CHAPTERS)} chapters",
        f"commit {RELEASE}, which ran 20 side by side, with no kernels",
        f"{ours / theirs:.2f}× the time ({ours:.0f} s, {theirs:.0f} s)",
        "within 3×",
        ours <= 3 * theirs,
    )
