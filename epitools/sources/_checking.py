"""How the book's checks behave when they fail, for the whole of a notebook or program."""

from epitools._base import checks

mode = "usual"


def checking(how: str) -> None:
    """Choose, from here on, what a check does when it fails.

    Parameters
    ----------
    how
        With ``"usual"``, as at the start, `agree`, `prove` and a comparison with printed results
        raise an error, and `check` gives a hint. With ``"strict"``, as in the book's chapters, a
        wrong answer to `check` is an error too. With ``"gentle"``, as in the students' notebooks,
        each says what it found, and none raises.
    """
    global mode
    checks.choice("how", how, ("usual", "strict", "gentle"))
    mode = how
