"""What is said of files that were already there."""

import pytest

from epitools.book import kept


@pytest.mark.parametrize(
    ("names", "start", "end"),
    [
        ("a", "Kept a, which was", "it."),
        ("ab", "Kept a and b, which were", "them."),
        ("abcde", "Kept a, b, c, d and e, which were", "them."),
        ("abcdef", "Kept a, b, c, d and 2 other files, which were", "them."),
    ],
)
def test_the_files_and_the_flag_are_named(names, start, end):
    assert kept.note([*names]) == f"{start} already there. Add --overwrite to replace {end}"
