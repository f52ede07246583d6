import csv
import gzip
import io
import random
from itertools import pairwise

import pytest

import epitools as epi
from epitools import Levels, Pairs, Rates, Strata, Table, read_data, tabulate, tabulate_pairs

CODINGS = [
    "oui non",
    "ja nein",
    "positive negative",
    "T F",
    "+ -",
    "ill well",
    "1 0",
    "1.0 0.0",
    "true false",
    "yes no",
    "y n",
    "case control",
    "exposed unexposed",
]
NOTES = ["", "fine", "a, b", "a; b", "a\tb", "a|b", 'the "big" one', '"', "two\nlines", "Zoë", "#1"]
TITLES = ["Outbreak", "Oswego, New York; April", "Exported 2024-01-31", "Fête | day 2"]
TOWNS = ["Genève", "Oswego, NY", "Zürich"]


def written(rng, path, header, rows):
    """Save rows in a random dialect, with a column of free text and in any order."""
    separator = rng.choice(",;\t|")
    notes = rng.sample(NOTES, 3)
    rows = [[*row, rng.choice(notes)] for row in rng.sample(rows, len(rows))]
    if separator != "," and rng.random() < 0.5:
        rows = [[str(x).replace(".", ",") for x in row] for row in rows]
    rows.insert(0, [untidy(rng, name) for name in [*header, "note"]])
    order = rng.sample(range(len(rows[0])), len(rows[0]))
    spare = [""] * rng.choice([0, 0, 2])
    rows = [[row[k] for k in order] + spare for row in rows]
    if rng.random() < 0.3:
        rows.insert(1, [f"({k} units)" for k in order] + spare)
    padding = rng.choice([[], [""] * (len(rows[0]) - 1)])
    rows[:0] = [[title, *padding] for title in rng.sample(TITLES, rng.randrange(3))]
    for _ in range(rng.randrange(4)):
        rows.insert(rng.randint(0, len(rows)), rng.choice([[], ["", *padding]]))
    out = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC])
    csv.writer(out, delimiter=separator, quoting=quoting, lineterminator="\n").writerows(rows)
    text = out.getvalue().removesuffix(rng.choice(["", "\n"]))
    text = text.replace("\n", rng.choice(["\n", "\r\n", "\r"]))
    content = text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    path.write_bytes(rng.choice([bytes, gzip.compress])(content))
    return path


def untidy(rng, word):
    word = rng.choice([str.lower, str.upper, str.title])(word)
    return rng.choice(["", " "]) + word + rng.choice(["", " ", "\u00a0"])


@pytest.fixture(params=range(60))
def rng(request):
    return random.Random(request.param)


def test_strata_come_back_from_any_dialect(rng, tmp_path):
    xs, ys = (rng.choice(CODINGS).split() for _ in range(2))
    counts = {town: [rng.randint(k == 0, 6) for k in range(4)] for town in TOWNS}
    count = rng.choice([None, "n"])
    rows = [
        [untidy(rng, xs[k // 2]), untidy(rng, ys[k % 2]), town, n]
        for town, cells in counts.items()
        for k, n in enumerate(cells)
        for _ in range(1 if count else n)
    ]
    unknown = rng.randrange(3)
    rows += [[rng.choice(["", "NA", "n/a", "#VALUE!"]), ys[0], TOWNS[0], 1] for _ in range(unknown)]
    path = written(rng, tmp_path / "data.txt", ["Käse", "ill", "home town", "n"], rows)
    for data in (path, read_data(path)):
        s = tabulate(data, "Käse", "ill", by="home town", count=count or False)
        assert s == Strata([Table(*cells) for cells in counts.values()])
        assert (list(s.labels), s.dropped) == (TOWNS, unknown)


def test_pairs_come_back_from_any_dialect(rng, tmp_path):
    xs, ys = (rng.choice(CODINGS).split() for _ in range(2))
    counts = [rng.randint(k == 0, 6) for k in range(4)]
    kinds = [k for k, n in enumerate(counts) for _ in range(n)]
    prefix = rng.choice(["", "P", "00"])
    rows = [
        [f"{prefix}{pair}", untidy(rng, xs[side]), untidy(rng, ys[member])]
        for pair, k in enumerate(kinds)
        for member, side in enumerate(divmod(k, 2))
    ]
    rows.append([f"{prefix}99", xs[0], ys[0]])
    p = tabulate_pairs(written(rng, tmp_path / "data.txt", ["pair", "x", "ill"], rows), "x", "ill")
    assert (p, p.dropped) == (Pairs(*counts), 1)


def test_counted_forms_come_back_from_any_dialect(rng, tmp_path):
    xs = rng.choice(CODINGS).split()
    a, b, c, d = cells = [rng.randint(1, 999) for _ in range(4)]
    rows = [[untidy(rng, xs[0]), a, b], [untidy(rng, xs[1]), c, d]]
    path = written(rng, tmp_path / "data.txt", ["x", "cases", "controls"], rows)
    assert tabulate(path, "x", count=("cases", "controls")) == Table(*cells)
    rows = [[untidy(rng, xs[k // 2]), untidy(rng, xs[k % 2]), n] for k, n in enumerate(cells)]
    path = written(rng, tmp_path / "data.txt", ["before", "after", "n"], rows)
    assert tabulate_pairs(path, first="before", second="after", count="n") == Pairs(*cells)


def test_rates_come_back_from_any_dialect_and_layout(rng, tmp_path):
    xs, ys = (rng.choice(CODINGS).split() for _ in range(2))
    kinds = [
        (town, side, died, rng.randint(1, 80) / 4, rng.randint(1, 5))
        for town in TOWNS
        for side in (0, 1)
        for died in (0, 1)
    ]

    def sums(side, towns):
        own = [x for x in kinds if x[0] in towns and x[1] == side]
        return sum(n * died for *_, died, _, n in own), sum(n * t for *_, t, n in own)

    layout = rng.choice(["people", "frequencies", "groups"])
    header, options, totals = ["town", "x", "deaths", "years"], {}, 0
    if layout == "groups":
        rows = [[town, xs[side], *sums(side, [town])] for town in TOWNS for side in (0, 1)]
        word, totals = rng.choice(["Total", "All areas", "Overall", "Gesamt"]), 2
        rows += [[word, xs[k], sums(k, TOWNS)[0], round(sums(k, TOWNS)[1])] for k in (0, 1)]
    else:
        rows = [[town, untidy(rng, xs[x]), ys[1 - y], t, n] for town, x, y, t, n in kinds]
        if layout == "people":
            rows, options = [row[:-1] for row in rows for _ in range(row[-1])], {"count": False}
        else:
            header, options = [*header, "Freq"], {"count": "Freq"}
    path = written(rng, tmp_path / "data.txt", header, rows)
    s = epi.tabulate_rates(path, "x", "deaths", "years", by="town", **options)
    assert s == Strata([Rates(*sums(0, [town]), *sums(1, [town])) for town in TOWNS])
    assert s.dropped == totals


def test_levels_come_back_in_order_from_any_dialect(rng, tmp_path):
    edges = sorted(rng.sample(range(2, 3000, 7), rng.randint(2, 5)))
    group, dash, unit = (
        rng.choice(["", " ", ","]),
        rng.choice(["-", "–", " to "]),
        rng.choice(["", " g", "mg/day"]),
    )

    def shown(number):
        return f"{number:,}".replace(",", group)

    bands = [f"{shown(low)}{dash}{shown(high - 1)}" for low, high in pairwise(edges)]
    bands = [rng.choice(["<", "under "]) + shown(edges[0]), *bands, f">={shown(edges[-1])}"]
    names = rng.choice([[], ["never"]]) + [band + unit for band in bands]
    cases, others = ([rng.randint(1, 6) for _ in names] for _ in range(2))
    rows = [
        [untidy(rng, name), ill]
        for ill, counts in ((1, cases), (0, others))
        for name, n in zip(names, counts, strict=True)
        for _ in range(n)
    ]
    path = written(rng, tmp_path / "data.txt", ["dose", "ill"], rows)
    assert epi.tabulate_levels(path, "dose", "ill", count=False) == Levels(cases, others)


def test_sets_come_back_from_any_dialect(rng, tmp_path):
    xs, ys = (rng.choice(CODINGS).split() for _ in range(2))
    name = rng.choice(["{}", "00{}", "S-{}", "1.{}", "1234567890123456789{}"]).format
    sets = [
        (a := rng.randint(0, 1), rng.randint(0, 2), 1 - a, rng.randint(1, 2)) for _ in range(12)
    ]
    rows = [
        [name(k + 1), untidy(rng, xs[cell // 2]), untidy(rng, ys[cell % 2])]
        for k, cells in enumerate(sets)
        for cell, n in enumerate(cells)
        for _ in range(n)
    ]
    path = written(rng, tmp_path / "data.txt", ["set", "x", "ill"], [*rows, ["", xs[0], ys[0]]])
    s = epi.tabulate_sets(path, "x", "ill")
    assert (sorted(tuple(t.cells) for t in s), s.dropped) == (sorted(sets), 1)
