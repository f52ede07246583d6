"""The book's own chapters, which are held to its quotas. A lecturer's chapter is not listed."""

import re

from epitools.book import content

_NAMES = """
01-two-by-two 02-odds-ratio 03-bayes 04-delta-method 05-effect 06-exact 07-berkson 08-matched-pairs
09-pooling 10-collapsibility 11-confounding 12-your-data 13-rates 14-standardization 15-dose
16-interaction 17-diagrams 18-measurement 19-bias 20-planning 21-trials
22-survival 23-models 24-meta-analysis
"""
CHAPTERS = [content.ROOT / "chapters" / f"{name}.md" for name in _NAMES.split()]
PRIMER = content.ROOT / "chapters" / "00-primer.md"
LAST_OF_PARTS = [CHAPTERS[number - 1] for number in (6, 8, 12, 16, 20, 24)]


def exercises(chapter):
    """The source of each exercise with its solution, by number."""
    texts = re.split(r"```\{exercise(?:-start)?\}", chapter.read_text("utf-8"))[1:]
    return {f"{int(chapter.name[:2])}.{k}": text for k, text in enumerate(texts, 1)}
