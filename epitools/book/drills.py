"""Drills: short sums in the text, each with a box that marks it.

A drill has the form of a question whose choices are numbers. The reader sees only the stem. The
right number is given to the decimal places that are asked for, and an answer must round to it. Its
reason is the working. Any others are usual mistakes, and their reasons are hints.

:::{drill}
Of 40 guests who ate a salad, 12 fell ill. What was their risk, as a proportion?

- [x] {n}`12 / 40:.2f`
  - Divide the 12 who fell ill by all 40 who ate it.
- [ ] {n}`12 / 28:.2f`
  - That is the odds.
:::
"""

import re
from dataclasses import dataclass

from epitools.book import exercises, questions
from epitools.book.answers._precision import StrictDecimals

_NUMBER = re.compile(r"[-−+]?(\d{1,3}(,\d{3})+|\d+)(\.\d+)?")


@dataclass(frozen=True)
class Drill:
    """Its ``stem`` and ``working`` are Markdown. ``mistakes`` holds the number for each hint."""

    stem: str
    right: float
    places: int
    working: str
    mistakes: dict[str, float]

    @property
    def precision(self) -> StrictDecimals:
        return StrictDecimals(self.places)

    @property
    def answer(self) -> str:
        return self.precision.shown(self.right).replace("-", "−")

    @property
    def per(self) -> int:
        """What the stem's last sentence wants the answer out of, so that "30%" can be typed."""
        request = re.split(r"[.?]\s+", self.stem)[-1]
        if rate := re.search(r"\bper\s+(1[0,]*0)\b", request):
            return int(rate[1].replace(",", ""))
        return 100 if "percent" in request else 1

    def rules(self) -> list[exercises.Rule]:
        return exercises.marking(self.right, self.mistakes, self.precision)


def _number(text: str) -> float:
    if not _NUMBER.fullmatch(text):
        raise ValueError(f"A drill's choices must be bare numbers, such as 0.25; got {text!r}.")
    return float(text.replace("−", "-").replace(",", ""))


def split(body: str) -> tuple[str, list[questions.Choice]]:
    """A drill's stem and its choices, which may still hold roles in place of numbers."""
    stem, choices = questions.split(body)
    if not stem or sum(choice.right for choice in choices) != 1:
        raise ValueError("A drill needs a stem, and one number marked [x].")
    return stem, choices


def assemble(stem: str, choices: list[questions.Choice]) -> Drill:
    """The drill that these make, once every choice is a number."""
    right = next(choice for choice in choices if choice.right)
    mistakes = {choice.reason: _number(choice.text) for choice in choices if not choice.right}
    if _number(right.text) in mistakes.values():
        raise ValueError(f"The drill's answer, {right.text}, is also listed as a mistake.")
    places = len(right.text.partition(".")[2])
    return Drill(stem, _number(right.text), places, right.reason, mistakes)


def parse(body: str) -> Drill:
    """A drill whose numbers have been filled in."""
    return assemble(*split(body))


def plain(body: str, number: int) -> str:
    """A drill for a notebook, with its answer folded."""
    stem, choices = split(body)
    right = next(choice for choice in choices if choice.right)
    answer = f"> **{right.text}.** {right.reason}"
    fold = f"<details><summary>Answer</summary>\n\n{answer}\n\n</details><br>"
    return f"**Drill {number}.** {stem}\n\n{fold}"
