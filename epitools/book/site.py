"""Render the book into a folder of the user's choice."""

import errno
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from epitools.book import content, target

_PROGRAM = "from jupyter_book.cli.main import main; main()"
# The kernels' notices as they start and stop, and Jupyter Book's traceback after Sphinx's error.
_NOISE = r'(?m)^\[IPKernelApp\].*\n|^Traceback.*\n  File "<string>"(?s:.*)'
_STAGES = {
    r"reading sources\.\.\. \[ *\d+%\] (chapters/\S+)": r"Running \1",
    r"preparing documents\.\.\.": "Writing the pages",
    r"dumping object inventory\.\.\.": "Printing the PDF",
}


def _render(output: Path, pdf: bool, progress: Callable[[str], object]) -> None:
    command = [sys.executable, "-u", "-c", _PROGRAM, "build", str(content.ROOT), "--path-output"]
    environment = os.environ | {"EPITOOLS_PDF": "1" if pdf else "", "PYTHONIOENCODING": "utf-8"}
    with (
        tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as problems,
        subprocess.Popen(
            [*command, str(output)],
            env=environment | {"NO_COLOR": "1"},
            stdout=subprocess.PIPE,
            stderr=problems,
            encoding="utf-8",
            errors="replace",
        ) as sphinx,
    ):
        for line in sphinx.stdout or ():
            for pattern, stage in _STAGES.items():
                if (found := re.search(pattern, _uncoloured(line))) and (pdf or "PDF" not in stage):
                    progress(found.expand(stage))
        status = sphinx.wait()
        problems.seek(0)
        said = re.sub(_NOISE, "", _uncoloured(problems.read())).strip()
        if status:
            for code in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                if f"[Errno {code}]" in said:  # The fault is not in the book.
                    raise OSError(code, os.strerror(code), str(output.parent))
            raise ValueError(f"The book did not build.\n{said or f'Its status was {status}.'}")
        if said:
            progress(said)


def _uncoloured(text: str) -> str:
    return re.sub(r"\x1b\[[\d;]*\w", "", text)


def _foreseen(pdf: bool) -> list[str]:
    """The files of the site that are known before it is rendered."""
    pages = ["index", "genindex", "search", *content.Book(content.ROOT).pages()]
    return [f"{page}.html" for page in pages] + ([content.PDF] if pdf else [])


def build(
    directory: Path, *, pdf: bool = False, progress: Callable[[str], object] = lambda stage: None
) -> Path:
    """Render the book, and return its front page, ``directory / "index.html"``.

    The directory must be new, empty or an earlier rendering, and is not touched if the build fails.
    Only files that a build wrote, and that nobody has edited, are replaced or removed. With
    ``pdf``, it also gets the whole book as one file. ``progress`` is told of each stage, and of
    any warning.
    """
    target.check(directory, _foreseen(pdf))
    if pdf:
        from epitools.book.pdf import chromium

        with chromium():  # If there is none, say so before the long part.
            pass
    with tempfile.TemporaryDirectory() as scratch:
        _render(Path(scratch), pdf, progress)
        for note in target.install(Path(scratch, "_build", "html"), directory):
            progress(note)
    return directory / "index.html"
