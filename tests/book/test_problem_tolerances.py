"""The graded problems' tolerances, against work on a calculator and against the usual mistakes.

``python -m tests.book.test_problem_tolerances`` counts what passes in many more variants.
"""

from collections import Counter
from decimal import Decimal
from itertools import islice

import pytest

from epitools.book.problems import PROBLEMS, versions
from epitools.book.problems._answers import PLAIN, RATIO, Figure
from tests.book.calculator import worked

VARIANTS = 60


def accepts(figure, typed):
    return abs(Decimal(str(typed)) - figure.right) <= figure.tolerance


def null(figure):
    return 1 if figure.unit == RATIO else 0


@pytest.mark.parametrize("chapter", sorted(PROBLEMS))
def test_rounded_work_passes_and_mistakes_do_not(chapter):
    passed = Counter()
    for problem in islice(versions(chapter, 3), VARIANTS):
        for label, figure, honest, mistakes in worked(chapter, problem):
            assert [x for x in honest if not accepts(figure, x)] == [], (label, figure)
            passed.update((label, k) for k, x in enumerate(mistakes) if accepts(figure, x))
            assert not accepts(figure, null(figure)) or abs(figure.value - null(figure)) < 0.02
    # On some counts a mistake happens to give nearly the right number. It must not as a rule.
    assert max(passed.values(), default=0) < VARIANTS * 0.4, passed


def test_a_tolerance_stops_short_of_no_effect_unless_rounding_could_reach_it():
    near, nearer = Figure("", 1.014, RATIO), Figure("", 1.004, RATIO)
    assert [accepts(near, x) for x in (1, 1.01, 1.02)] == [False, True, True]
    assert accepts(nearer, 1)
    assert not accepts(Figure("", -0.05, PLAIN, slack=0.06), 0)


def census(seed, variants):
    tried, passed = Counter(), Counter()
    for chapter in PROBLEMS:
        for problem in islice(versions(chapter, seed), variants):
            for _, figure, honest, mistakes in worked(chapter, problem):
                other = [x for x in [null(figure)] if abs(x - figure.value) > 1e-9]
                for kind, xs in {"honest": honest, "mistaken": mistakes, "null": other}.items():
                    tried[kind] += len(xs)
                    passed[kind] += sum(accepts(figure, x) for x in xs)
    for kind, count in tried.items():
        print(f"{kind}: {passed[kind]:,} of {count:,} accepted")


if __name__ == "__main__":
    census(seed=11, variants=500)
