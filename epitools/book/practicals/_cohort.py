"""An invented cohort of quarry workers. Dust raises the death rate, and the exposed are younger."""

from datetime import date, timedelta

from epitools.book.practicals._rows import Row, chance
from epitools.book.problems._parts import Dice

WORKERS = 1500
CLOSE = date(2019, 12, 31)
RATE_RATIO = 1.8
"""For dust, at any age."""

_YEAR = 365  # days
_DEATHS_IN_A_YEAR = {0: 0.004, 55: 0.012, 65: 0.03, 75: 0.07}  # from each age, with no dust
_MOVES_IN_A_YEAR = 0.01


def _followed(dice: Dice, born: date, entry: date, dusty: bool) -> tuple[date, str]:
    """How follow-up ends, found by trying one month after another."""
    day = entry
    while (day := day + timedelta(30)) <= CLOSE:
        age = (day - born).days / _YEAR
        rate = max(x for start, x in _DEATHS_IN_A_YEAR.items() if age >= start)
        if chance(dice, rate * (RATE_RATIO if dusty else 1) * 30 / _YEAR):
            return day - timedelta(dice.between(0, 29)), "died"
        if chance(dice, _MOVES_IN_A_YEAR * 30 / _YEAR):
            return day - timedelta(dice.between(0, 29)), "moved"
    return CLOSE, "alive"


def people() -> list[Row]:
    """Everyone as they truly were."""
    dice, found = Dice("cohort"), list[Row]()
    for number in range(1, WORKERS + 1):
        entry = date(2000, 1, 1) + timedelta(dice.between(0, 5 * _YEAR))
        age = dice.between(35, 63)
        born = entry - timedelta(age * _YEAR + dice.between(20, _YEAR))
        dusty = chance(dice, 0.7 if age < 45 else 0.45 if age < 55 else 0.2)
        last, status = _followed(dice, born, entry, dusty)
        person: Row = {"id": f"W{number:04}", "dust": "yes" if dusty else "no"}
        found.append(person | {"born": born, "entry": entry, "exit": last, "status": status})
    return found


def rows() -> list[Row]:
    """The register, as it was typed in."""
    found = people()
    dead = [x for x in found if x["status"] == "died"]
    for worker in found:
        if worker["status"] == "alive":
            worker["exit"] = ""
    for worker in dead[3::9]:
        worker["status"] = "dead"
    dead[40].update(entry=dead[40]["exit"], exit=dead[40]["entry"])
    for position in (212, 655, 1190):
        found[position]["born"] = date(1900, 1, 1)
    return [
        {k: f"{x:%d/%m/%Y}" if isinstance(x, date) else x for k, x in worker.items()}
        for worker in found
    ]
