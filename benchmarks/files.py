"""The speed of `tabulate` and `read_data` on a CSV file, beside pandas in the same run."""

import csv
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import epitools as epi
from benchmarks.harness import Row, best_time

MILLION = 10**6


def _line_list(words: bool) -> pd.DataFrame:
    rng = np.random.default_rng(1940)
    levels = ["no", "yes"] if words else [0, 1]
    frame = pd.DataFrame(
        {
            "id": np.arange(MILLION),
            "age": rng.integers(1, 90, MILLION),
            "salad": rng.choice(levels, MILLION),
            "ill": rng.choice(levels, MILLION),
        }
    )
    if words:
        frame["town"] = rng.choice(["Oswego, NY", "Zürich", "São Paulo"], MILLION)
    return frame


def _in_turn(first: Callable[[], object], second: Callable[[], object]) -> list[float]:
    """The best time of each, run alternately so that both meet the same load."""
    return np.min([(best_time(first, 1), best_time(second, 1)) for _ in range(5)], axis=0).tolist()


def _beside_pandas(work: str, path: Path, **dialect: str) -> Row:
    frame = pd.read_csv(path, **dialect)
    right = pd.crosstab(frame["salad"], frame["ill"]).to_numpy().ravel()[::-1]
    np.testing.assert_array_equal(epi.tabulate(path, "salad", "ill").cells, right)
    return _against(work, lambda: epi.tabulate(path, "salad", "ill"), path, **dialect)


def _whole_file(path: Path, what: str) -> Row:
    pd.testing.assert_frame_equal(epi.read_data(path), pd.read_csv(path))
    return _against(f"`read_data`, 10⁶ rows {what}", lambda: epi.read_data(path), path)


def _counted(path: Path) -> Row:
    def ours() -> epi.Table:
        return epi.tabulate(path, "salad", "ill", count="age")

    assert ours().total == pd.read_csv(path)["age"].sum()
    return _against("`tabulate` with `count=`, 10⁶ rows", ours, path)


def _rates(path: Path) -> Row:
    def ours() -> epi.Rates:
        return epi.tabulate_rates(path, "salad", "ill", "age")

    assert sum(ours().cells[1::2]) == pd.read_csv(path)["age"].sum()
    return _against("`tabulate_rates`, 10⁶ rows", ours, path)


def _against(work: str, ours: Callable[[], object], path: Path, **dialect: str) -> Row:
    mine, theirs = _in_turn(ours, lambda: pd.read_csv(path, **dialect))
    result = f"{mine / theirs:.1f}× the time ({mine:.2f} s, {theirs:.2f} s)"
    return Row(work, "`pandas.read_csv`", result, "within 6×", mine <= 6 * theirs)


def _ten_times(path: Path) -> Row:
    header, body = path.read_bytes().split(b"\n", 1)
    large = path.with_name("large.csv")
    large.write_bytes(header + b"\n" + body * 10)

    def count(file: Path) -> epi.Table:
        return epi.tabulate(file, "salad", "ill")

    np.testing.assert_array_equal(count(large).cells, np.multiply(count(path).cells, 10))
    short, long = _in_turn(lambda: count(path), lambda: count(large))
    result = f"{long / short:.1f}× the time ({long:.2f} s, {short:.2f} s)"
    return Row("`tabulate`, 10⁷ rows of CSV", "10⁶ rows", result, "within 12×", long <= 12 * short)


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        path = Path(folder, "people.csv")
        _line_list(words=False).to_csv(path, index=False)
        yield _beside_pandas("`tabulate`, 10⁶ rows of CSV, coded 1/0", path)
        yield _ten_times(path)
        yield _whole_file(path, "of numbers")
        yield _counted(path)
        yield _rates(path)

        frame = _line_list(words=True)
        weights = np.random.default_rng(0).normal(70, 10, MILLION).round(2)
        frame.assign(id="P" + frame["id"].astype(str), kg=weights).to_csv(path, index=False)
        yield _whole_file(path, "with text identifiers and decimals")

        frame.to_csv(path, index=False, quoting=csv.QUOTE_NONNUMERIC)
        yield _beside_pandas("10⁶ rows in quoted words, some with commas", path)

        frame.assign(town=frame["town"].str.replace(", ", "\n")).to_csv(path, index=False)
        yield _beside_pandas("10⁶ rows with line ends inside cells", path)

        dialect = {"sep": ";", "encoding": "cp1252"}
        frame.to_csv(path, index=False, lineterminator="\r\n", **dialect)
        with path.open("ab") as file:
            file.write(b";;;;\r\n")
        yield _beside_pandas(
            "10⁶ rows from Excel: cp1252, semicolons, an empty row", path, **dialect
        )
