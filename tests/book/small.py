"""A small book with the real configuration, and a kernel to run notebooks in."""

import os
import shutil
import subprocess
import sys

import nbformat
from nbclient import NotebookClient

from epitools.book import content
from tests.chapters import CHAPTERS

HEAD = CHAPTERS[0].read_text("utf-8").partition("\n# ")[0] + "\n# One\n\n"
_OFFLINE = """import sys
def _refuse(event, _):
    if event in ("socket.connect", "socket.getaddrinfo"):
        raise OSError("The book must not use the network.")
sys.addaudithook(_refuse)"""


def cell(code, *tags):
    options = f":tags: [{', '.join(tags)}]\n" if tags else ""
    return f"```{{code-cell}} ipython3\n{options}{code}\n```\n\n"


STRICT = cell('from epitools.book import checking\nchecking("strict")', "remove-cell")


def run(notebook, folder, **environment):
    """Run a notebook in a real kernel with no network, and return all its outputs."""
    notebook.cells.insert(0, nbformat.v4.new_code_cell(_OFFLINE))
    client = NotebookClient(notebook, timeout=300, resources={"metadata": {"path": folder}})
    client.execute(env=os.environ | environment)
    return [output for x in notebook.cells for output in x.get("outputs", [])]


class Book:
    def __init__(self, folder):
        self.folder, self.names = folder, []
        (folder / "chapters").mkdir(parents=True)
        (folder / "appendices").mkdir()
        shutil.copy(content.ROOT / "_config.yml", folder)
        shutil.copy(content.ROOT / "appendices/references.bib", folder / "appendices")
        (folder / "index.md").write_text("# Front\n")

    def write(self, text, name="01-one.md"):
        """Write a chapter, and list it if it is new."""
        path = self.folder / "chapters" / name
        path.write_text(text, "utf-8")
        if path.stem not in self.names:
            self.names.append(path.stem)
            toc = "format: jb-book\nroot: index\nparts:\n- numbered: true\n  chapters:\n"
            listed = "".join(f"  - file: chapters/{x}\n" for x in self.names)
            (self.folder / "_toc.yml").write_text(toc + listed)
        return path

    def set(self, old, new):
        config = self.folder / "_config.yml"
        assert old in config.read_text("utf-8")
        config.write_text(config.read_text("utf-8").replace(old, new), "utf-8")

    def build(self, text=None, **environment):
        if text is not None:
            self.write(HEAD + text)
        program = "from jupyter_book.cli.main import main; main()"
        return subprocess.run(
            [sys.executable, "-c", program, "build", "."],
            cwd=self.folder,
            env=os.environ | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )

    def page(self, name="01-one"):
        return (self.folder / f"_build/html/chapters/{name}.html").read_text("utf-8")
