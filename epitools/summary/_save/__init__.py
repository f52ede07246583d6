"""A report as a file for Word or for a browser.

``report`` and ``attack`` describe it once, as the blocks of ``document``, with the help of
``tables``, ``methods`` and ``picture``. ``word`` and ``web`` then write those blocks.
"""

import os
import reprlib
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from epitools._base import checks, saving
from epitools.summary._save.document import Document

_WRITERS = {".docx": "word", ".html": "web", ".htm": "web"}


def checked(path: str | os.PathLike[str], overwrite: bool) -> Path:
    """The file to write. Whatever would stop that is raised now, before any work is done."""
    checks.flag("overwrite", overwrite)
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be the path of a file; got {reprlib.repr(path)}.")
    file = Path(os.path.expanduser(path))  # noqa: PTH111 (Path.expanduser raises on "~$a.docx")
    if file.suffix.lower() not in _WRITERS:
        raise ValueError(
            f"A report is saved as .docx or .html, so its name must end in one; got {str(path)!r}."
        )
    if os.path.lexists(file) and not file.is_dir() and not overwrite:
        raise ValueError(f"{str(path)!r} already exists. To replace it, use overwrite=True.")
    if file.suffix.lower() == ".docx" and not find_spec("docx"):
        raise ModuleNotFoundError(
            "Saving a .docx file needs python-docx, which is in the extra 'word'. Run: pip install "
            "python-docx. Or save the report as .html, which needs nothing more.",
            name="docx",
        )
    saving.check([file])
    return file


def save(path: str | os.PathLike[str], overwrite: bool, describe: Callable[[], Document]) -> None:
    file = checked(path, overwrite)
    writer = import_module(f"{__name__}.{_WRITERS[file.suffix.lower()]}")
    contents = writer.written(describe())
    saving.write(checked(path, overwrite), contents)  # A file may have come there meanwhile.
