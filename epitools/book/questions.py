"""Multiple-choice questions: a stem, then a list of choices with a reason under each.

:::{question}
A risk ratio is 2. What follows?

- [ ] The odds ratio is 2.
  - Only nearly, and only if the outcome is rare.
- [x] The exposed have twice the risk.
  - That is the definition.
:::
"""

import re
import textwrap
from typing import NamedTuple

_MARK = re.compile(r"^- \[([ x])\] ", re.MULTILINE)
_REASON = re.compile(r"^ +- ", re.MULTILINE)


class Choice(NamedTuple):
    text: str
    reason: str
    right: bool

    @property
    def verdict(self) -> str:
        return "✓ Correct." if self.right else "✗ Not quite."


def _joined(text: str) -> str:
    return " ".join(text.split())


def split(body: str) -> tuple[str, list[Choice]]:
    """A stem and the choices that follow it, however many, in Markdown."""
    stem, *rest = _MARK.split(textwrap.dedent(body))
    choices = []
    for mark, item in zip(rest[::2], rest[1::2], strict=True):
        parts = [_joined(part) for part in _REASON.split(item)]
        if len(parts) != 2 or not all(parts):
            raise ValueError(f"The choice {parts[0]!r} needs one reason, in a list beneath it.")
        choices.append(Choice(parts[0], parts[1], mark == "x"))
    return stem.strip(), choices


def parse(body: str) -> tuple[str, list[Choice]]:
    """A question's stem and its choices, in Markdown."""
    stem, choices = split(body)
    if not stem or len(choices) < 2 or sum(choice.right for choice in choices) != 1:
        raise ValueError("A question needs a stem, and two or more choices with one marked [x].")
    return stem, choices


def plain(body: str, number: int) -> str:
    """A question for a notebook. Each choice unfolds, which needs neither a kernel nor trust."""
    stem, choices = parse(body)
    # Markdown is not read inside <summary>, so a choice stands above its fold.
    folds = (
        f"**{letter}.** {choice.text}\n\n<details><summary>Choose {letter}</summary>\n\n"
        f"> **{choice.verdict}** {choice.reason}\n\n</details><br>"
        for letter, choice in zip("ABCDEFGH", choices, strict=False)
    )
    return "\n\n".join([f"**Question {number}.** {stem}", *folds])
