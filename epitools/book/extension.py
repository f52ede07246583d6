"""The Sphinx extension that `_config.yml` names. It loads the rest, and says what fails a build."""

import logging
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util.logging import is_suppressed_warning

from epitools.book import content, pages

_PARTS = (
    "accessible",
    "assets",
    "boxes",
    "citations",
    "downloads",
    "execution",
    "glossary",
    "progress",
    "quiz",
    "search",
)


class _Faults(logging.Handler):
    """Code that fails is a fault in any page. So is every warning, but for a lecturer's chapter.

    A page at fault is listed in a file, so that the next build reads it again and it cannot pass.
    """

    def __init__(self, app: Sphinx) -> None:
        super().__init__(logging.WARNING)
        self.app, self.file = app, Path(app.doctreedir, "faults.txt")
        self.pages: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        kind, detail = getattr(record, "type", ""), getattr(record, "subtype", "")
        page, config = self.app.env.temp_data.get("docname"), self.app.config
        if not page or is_suppressed_warning(kind, detail, config.suppress_warnings):
            return
        # A lecturer may define one of the book's terms again, whichever page is read first.
        if record.getMessage().startswith("duplicate term description"):
            return
        text = Path(self.app.env.doc2path(page)).read_text("utf-8")
        strict = not content.is_chapter(page) or pages.STRICT in text
        # A label that is used twice would send another page's references to this one.
        always = detail == "exec" or "duplicate label" in record.getMessage()
        if always or (strict and config.nb_execution_mode != "off"):
            self.pages.add(page)
            self.file.parent.mkdir(parents=True, exist_ok=True)
            self.file.write_text("\n".join(self.pages | self.earlier()), "utf-8")
            self.app.statuscode = 1

    def earlier(self, *_: object) -> set[str]:
        listed = self.file.read_text("utf-8").splitlines() if self.file.exists() else []
        return self.app.env.found_docs.intersection(listed)

    def finish(self, app: Sphinx, error: Exception | None) -> None:
        logging.getLogger("sphinx").removeHandler(self)
        if not error:
            self.file.write_text("\n".join(self.pages), "utf-8")


def _forget(app: Sphinx, env: BuildEnvironment, names: list[str]) -> None:
    """Forget all these pages before any is read, or a label just mended would clash once more."""
    for name in names:
        env.clear_doc(name)


def setup(app: Sphinx) -> dict[str, Any]:
    for part in _PARTS:
        app.setup_extension(f"epitools.book.{part}")
    faults = _Faults(app)
    app.connect("builder-inited", lambda _: logging.getLogger("sphinx").addHandler(faults))
    app.connect("env-get-outdated", faults.earlier)
    app.connect("env-before-read-docs", _forget)
    app.connect("build-finished", faults.finish)
    return {"parallel_read_safe": False}
