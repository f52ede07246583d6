"""An invented study of sleeping pills and hip fracture, with controls matched on age and sex."""

from epitools.book.practicals._rows import Row, chance, pick
from epitools.book.problems._parts import Dice

SETS = 240
ODDS_RATIO = 2
"""For the pills, among people who are alike in age and in dementia."""

_DEMENTIA_ODDS_RATIO = 4


def _person(dice: Dice, age: int, case: bool) -> Row:
    """Use of pills rises with age and with dementia. A case is drawn in proportion to the odds."""
    while True:
        dementia = chance(dice, 0.15 + 0.005 * (age - 65))
        odds = (0.05 if age < 75 else 0.25 if age < 85 else 1.2) * (5 if dementia else 1)
        pills = chance(dice, odds / (1 + odds))
        relative = (ODDS_RATIO if pills else 1) * (_DEMENTIA_ODDS_RATIO if dementia else 1)
        if not case or chance(dice, relative / (ODDS_RATIO * _DEMENTIA_ODDS_RATIO)):
            return {"pills": 1 if pills else 2, "dementia": 1 if dementia else 2}


def people() -> list[Row]:
    """Everyone as they truly were. Each set starts with its case."""
    dice, found = Dice("matched"), list[Row]()
    for number in range(1, SETS + 1):
        age, sex = dice.between(67, 94), pick(dice, ["F", "F", "F", "M"])
        for case in [True, *[False] * pick(dice, [1, 2, 2, 3, 3, 3, 4, 4])]:
            own_age = age if case else age + dice.between(-2, 2)
            person: Row = {"id": 1001 + len(found), "set": f"S{number:03}"}
            person |= {"status": "case" if case else "control", "sex": sex, "age": own_age}
            found.append(person | {"xray": 1 if case else ""} | _person(dice, age, case))
    return found


def rows() -> list[Row]:
    """The records, as they were typed in."""
    found = people()
    cases = [x for x in found if x["status"] == "case"]
    controls = [x for x in found if x["status"] == "control"]
    cases[16]["xray"] = 2  # The X-ray showed no fracture.
    cases[57]["pills"] = 9
    for control in controls[30::70]:
        control["pills"] = 9
    for control in controls[5::90]:
        control["set"] = str(control["set"]).lower()
    for control in controls[11::130]:
        control["set"] = f"{control['set']} "
    found.insert(found.index(cases[101]), cases[101])
    return found
