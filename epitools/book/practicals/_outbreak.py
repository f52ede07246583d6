"""An invented outbreak after a lunch. The sauce is guilty, and confounds the cheesecake."""

from epitools.book.practicals._rows import Row, answer, pick, shuffled
from epitools.book.problems._parts import Dice

PLANTED = {
    ("yes", "yes"): (37, 23),
    ("yes", "no"): (11, 7),
    ("no", "yes"): (3, 22),
    ("no", "no"): (6, 45),
    ("dk", "yes"): (1, 2),
}
"""The cases and the non-cases, by whether they ate the sauce and the cheesecake."""

_OTHER_FOODS = {"chicken": 0.6, "salmon": 0.4, "rice": 0.7, "salad": 0.5}
_SYMPTOMS = [("yes", "yes"), ("yes", "yes"), ("yes", "no"), ("no", "yes")]


def _guest(dice: Dice, sauce: str, cheesecake: str, onset: int | None) -> Row:
    diarrhoea, vomiting = ("no", "no") if onset is None else pick(dice, _SYMPTOMS)
    return {
        "age": dice.between(19, 66),
        "diarrhoea": diarrhoea,
        "vomiting": vomiting,
        "onset": "" if onset is None else onset,
        **{food: answer(dice, share) for food, share in _OTHER_FOODS.items()},
        "cheesecake": cheesecake,
        "sauce": sauce,
    }


def rows() -> list[Row]:
    """The questionnaires, as they were typed in."""
    dice, guests = Dice("outbreak"), []
    for foods, (cases, others) in PLANTED.items():
        onsets = [12 + sum(dice.between(0, 14) for _ in range(3)) for _ in range(cases)]
        guests += [_guest(dice, *foods, onset) for onset in [*onsets, *[None] * others]]
    late = next(x for x in guests if x["sauce"] == "no" and x["onset"] == "")
    late.update(diarrhoea="yes", onset=110)  # Too late to be a case.
    guests += [_guest(dice, "no", "no", -20), _guest(dice, "yes", "yes", -7)]  # Already ill.
    guests = [{"id": 101 + i, **x} for i, x in enumerate(shuffled(dice, guests))]

    spellings = {
        "yes": [*["yes"] * 6, "Yes", "YES", "y", "yes "],
        "no": [*["no"] * 6, "No", "NO", "n", " no"],
    }
    for guest in guests:
        guest.update({k: pick(dice, spellings[x]) for k, x in guest.items() if x in spellings})
    for position in (8, 47, 90, 133):
        guests[position]["age"] = 99
    guests[61]["age"] = 340
    return [*guests, guests[22], guests[75]]
