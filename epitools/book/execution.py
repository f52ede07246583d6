"""A Sphinx extension that inserts numbers from a page's kernel, and says when to run it again."""

import hashlib
import importlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import logging
from sphinx.util.docutils import SphinxRole

import epitools
from epitools.book import inserted, pages

_LOG = logging.getLogger(__name__)


class Inserted(SphinxRole):
    """The first in a page runs the rest of it, hidden cells too, and finds all of its numbers."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        if "inserted" not in self.env.temp_data:
            found = self.env.temp_data["inserted"] = list(self._numbers())
            self.env.metadata[self.env.docname]["inserted"] = [value for _, value in found]
        waiting = self.env.temp_data["inserted"]
        for position, (field, _) in enumerate(waiting):
            if field.split() == self.text.split():
                return [nodes.Text(waiting.pop(position)[1])], []
        return [nodes.Text(inserted.UNKNOWN)], []

    def _numbers(self) -> Iterator[tuple[str, str]]:
        field = self.text
        try:
            if "nb_renderer" not in self.inliner.document:
                raise ValueError("The page is not a notebook.")
            client = self.inliner.document["nb_renderer"].renderer.nb_client
            for index, cell in enumerate(client.notebook.cells):
                client.code_cell_outputs(index)
                for field in inserted.fields(cell):
                    yield field, inserted.value(client.eval_variable(inserted.expression(field)))
        except NotImplementedError:  # The settings say not to run this page.
            return
        except ValueError as error:
            message = f"{{n}}`{field}` has no value. {error}"
            _LOG.warning(message, location=self.env.docname, type="epitools", subtype="exec")


def _choose_mode(app: Sphinx, page: str, source: list[str]) -> None:
    """Only in MyST-NB's inline mode can the prose ask the kernel for a number."""
    settings = {"execution_mode": app.config.nb_execution_mode}
    if settings["execution_mode"] != "off" and inserted.ROLE.search(source[0]):
        settings = {"execution_mode": "inline", "eval_name_regex": ".*"}
    app.env.mystnb_config = app.env.mystnb_config.copy(**settings)  # type: ignore[attr-defined]


def _finish_page(app: Sphinx, tree: nodes.document) -> None:
    for field, _ in app.env.temp_data.get("inserted", []):
        _LOG.warning(f"{{n}}`{field}` has no effect in code or mathematics.", location=tree)
    if "kernelspec" in app.env.metadata[app.env.docname]:
        path = Path(app.env.doc2path(app.env.docname))
        for file in pages.files(path, pages.read(path).cells):
            app.env.note_dependency(str(path.parent / file))


def _configure(app: Sphinx, config: Config) -> None:
    # The kernel must be this interpreter, whatever "python3" kernel the user has registered.
    os.environ.update(EPITOOLS_BOOK="1", JUPYTER_PREFER_ENV_PATH="1")
    # List the fonts now, or Matplotlib's notice that it is slow would be in the first page.
    importlib.import_module("matplotlib.font_manager")
    # Every change to the library must reach every page.
    digest = hashlib.sha256()
    for path in sorted(Path(epitools.__file__).parent.rglob("*")):
        if path.is_file() and {"__pycache__", "_content"}.isdisjoint(path.parts):
            digest.update(path.name.encode() + path.read_bytes())
    config.epitools_fingerprint = digest.hexdigest()


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_role("n", Inserted())
    app.add_config_value("epitools_fingerprint", "", "env")
    app.connect("config-inited", _configure)
    app.connect("source-read", _choose_mode)
    app.connect("doctree-read", _finish_page)
    return {"parallel_read_safe": False}
