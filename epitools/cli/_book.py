"""``epitools notebooks``, ``build``, ``problems`` and ``slides``, which need the book's extras."""

import argparse
import re
import secrets
import sys
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from epitools._base.display import plain
from epitools.cli._output import show

_FOR_SLIDES = ("myst_nb", "pptx", "latex2mathml", "ziamath", "vl_convert")


def _command(
    commands: Any, name: str, run: Callable[[argparse.Namespace], None], about: str, where: str
) -> argparse.ArgumentParser:
    """A command that writes into a folder."""
    parser = commands.add_parser(name, help=about, description=f"{about[0].upper()}{about[1:]}.")
    parser.set_defaults(run=run)
    parser.add_argument("directory", type=Path, metavar="DIR", help=where)
    return parser


def add_parsers(commands: Any) -> None:
    about = "write the chapters as Jupyter notebooks"
    add = _command(commands, "notebooks", _notebooks, about, "where to write them").add_argument
    add("--solutions", action="store_true", help="keep the exercises' solutions")
    add("--overwrite", action="store_true", help="replace notebooks that exist")

    about = "render the book as a web site"
    add = _command(commands, "build", _build, about, "where to put it").add_argument
    add("--pdf", action="store_true", help="also print it as a PDF, with Chromium")

    about = "write a problem sheet for each student and an answer key, or a question bank"
    add = _command(commands, "problems", _problems, about, "where to write them").add_argument
    add(
        "--format",
        choices=["html", "moodle", "qti"],
        default="html",
        help="sheets to print, or a bank for Moodle or for Canvas (default: html)",
    )
    add("--copies", type=int, default=1, metavar="N", help="sheets, or variants (default: 1)")
    add("--seed", type=int, metavar="S", help="the same seed gives the same sheets (default: new)")
    add("--chapters", type=_numbers, metavar="LIST", help="such as 1-4,9 (default: all)")
    add("--one-file", action="store_true", help="put all the sheets in one file, to print at once")
    add("--overwrite", action="store_true", help="replace the sheets and key, or the bank")

    about = "write a PowerPoint deck for each chapter"
    add = _command(commands, "slides", _slides, about, "where to write them").add_argument
    add(
        "--chapters",
        type=_numbers,
        metavar="LIST",
        help="such as 1-4,9; 0 is the primer (default: all)",
    )
    add("--site", metavar="URL", help="where the book is published, for links to its explorers")
    add("--overwrite", action="store_true", help="replace decks that exist")


def _numbers(text: str) -> list[int]:
    if text.endswith(","):  # The shell has split "6, 7" into two arguments.
        raise argparse.ArgumentTypeError(
            f"expected a list with no space after a comma, such as 1-4,9; got {text!r}"
        )
    numbers: list[int] = []
    for part in text.split(","):
        found = re.fullmatch(r"(\d{1,3})(?:[-–](\d{1,3}))?", part.strip())
        if not found or not (run := range(int(found[1]), int(found[2] or found[1]) + 1)):
            raise argparse.ArgumentTypeError(f"expected a list such as 1-4,9; got {text!r}")
        numbers += run
    return numbers


def _require(*modules: str) -> None:
    for module in modules:
        if find_spec(module) is None:
            raise ModuleNotFoundError(name=module)


def _list(written: list[Path], notes: list[str]) -> None:
    for path in written:
        show(plain(path), sys.stdout)
    for note in notes:
        show(plain(note), sys.stderr)


def _notebooks(args: argparse.Namespace) -> None:
    _require("myst_nb")
    from epitools.book import course

    written, notes = course.write(
        args.directory, solutions=args.solutions, overwrite=args.overwrite
    )
    _list(written, notes)


def _slides(args: argparse.Namespace) -> None:
    if missing := next((name for name in _FOR_SLIDES if find_spec(name) is None), None):
        raise ModuleNotFoundError(
            f"This command needs {missing}, which is not installed. In a clone of the project's "
            'repository, run: pip install ".[slides]"'
        )
    from epitools.book import slides

    written, notes = slides.write(
        args.directory, chapters=args.chapters, site=args.site, overwrite=args.overwrite
    )
    _list(written, notes)


def _build(args: argparse.Namespace) -> None:
    for_pdf = ["playwright", "pypdf"] if args.pdf else []
    _require("jupyter_book", *for_pdf)
    from epitools.book import content, site

    front = site.build(args.directory, pdf=args.pdf, progress=lambda x: show(x, sys.stderr))
    show(plain(front), sys.stdout)
    if args.pdf:
        show(plain(front.with_name(content.PDF)), sys.stdout)


def _problems(args: argparse.Namespace) -> None:
    seed = secrets.randbelow(10**12) if args.seed is None else args.seed
    if args.format == "html":
        _sheets(args, seed)
    else:
        _bank(args, seed)


def _sheets(args: argparse.Namespace, seed: int) -> None:
    _require("jinja2")
    from epitools.book import problems, seeds

    before = seeds.recorded(args.directory)
    options = {"chapters": args.chapters, "together": args.one_file, "overwrite": args.overwrite}
    for path in problems.write(args.directory, args.copies, seed, **options):
        show(plain(path), sys.stdout)
    show(f"The seed was {seed}. Keep it, key.html and key.csv from the students.", sys.stderr)
    _list([], seeds.changes(before, seeds.KEY, seed))


def _bank(args: argparse.Namespace, seed: int) -> None:
    if args.one_file:
        raise ValueError("--one-file is for sheets. A bank is always one file.")
    _require("myst_nb")
    from epitools.book import banks, seeds

    before = seeds.recorded(args.directory)
    path = banks.write(
        args.directory,
        args.format,
        args.copies,
        seed,
        chapters=args.chapters,
        overwrite=args.overwrite,
        progress=lambda message: show(plain(message), sys.stderr),
    )
    show(plain(path), sys.stdout)
    show(f"The seed was {seed}. Keep it, and {path.name}, from the students.", sys.stderr)
    _list([], seeds.changes(before, path.name, seed))
    if args.copies == 1:
        show("Each problem has one variant. For counts that differ, add --copies.", sys.stderr)
