"""Which of the zeros that a reader has entered are to blame for results that have no value."""

from collections.abc import Sequence

from epitools.explorers import _terms as t
from epitools.explorers._controls import Control
from epitools.explorers._terms import Term


def zeros_to_blame(controls: Sequence[Control], lost: Sequence[Term]) -> list[tuple[Control, Term]]:
    """Each control that can be zero, and whether it is a zero that loses a result.

    ``lost`` says of each result whether it is infinite or undefined. Many zeros are harmless, such
    as a score of 0, so each is put on trial: the results are worked out again with some of the
    zeros raised by a step. A zero is to blame if raising it alone brings a result back, or if
    raising all the others leaves one lost that raising them all does not.
    """
    losses = _count(lost)
    # A choice among buttons is held as a number, but its first button is no zero to the reader.
    suspects = [x for x in controls if x.low <= 0 and not x.options and x.name in losses.inputs]
    # The trials raise each suspect alone, then all but each suspect, and last of all every one.
    size = len(suspects)
    raised = {}
    for k, x in enumerate(suspects):
        chosen = t.where(size > t.INDEX, t.INDEX.equals(k), ~t.INDEX.equals(size + k))
        raised[x.name] = t.where(x.value.equals(0) & chosen, x.step, x.value)
    still_lost = _count([x & t.substituted(x, raised) for x in lost])
    trials = t.Column(t.where(losses > 0, 2 * size + 1, 0), still_lost)

    def guilty(k: int) -> Term:
        needed = t.item(trials, k) < losses
        enough = t.item(trials, size + k) > t.item(trials, 2 * size)
        return needed | enough

    return [(x, x.value.equals(0) & guilty(k)) for k, x in enumerate(suspects)]


def _count(conditions: Sequence[Term]) -> Term:
    return sum((t.where(x, 1, 0) for x in conditions), t.term(0))
