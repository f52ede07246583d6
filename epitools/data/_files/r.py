"""R's rds and RData files."""

import io
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from rdata import conversion, parser
from rdata.parser import RObject, RObjectInfo, RObjectType
from rdata.parser._xdr import ParserXDR

from epitools.data._files.labelled import with_labels
from epitools.data._files.packed import check_size
from epitools.data._files.request import Request, note_columns
from epitools.data._values import fold, listing, quoted


def read(content: bytes, name: str, request: Request) -> pd.DataFrame:
    """The data frame in a file; or the counts of a table, with a row for each cell."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of each class that is read as plain values
            frames = dict(_File(content, name, request.encoding).frames())
    except Exception as error:  # rdata has no error of its own
        if str(error).startswith(name):
            raise
        raise ValueError(
            f"{name} cannot be read as a file of R ({error}). It may be damaged, or hold objects "
            "other than data."
        ) from error
    if not frames:
        raise ValueError(f"{name} holds no data frame.")
    if (sheet := request.sheet) is None:
        fitting = [x for x in frames if request.is_in([*frames[x].columns])] or [*frames]
    else:
        fitting = [x for k, x in enumerate(frames) if k == sheet or fold(x) == fold(sheet)]
        fitting = fitting or [x for x in frames if fold(x).endswith(f"${fold(sheet)}")]
    if len(fitting) != 1:
        held = listing(map(quoted, frames), len(frames))
        raise ValueError(f"{name} holds {held}. Choose one with sheet=...")
    return frames[fitting[0]]


class _File:
    """A parsed file. Only its data are converted, since models and functions often cannot be."""

    def __init__(self, content: bytes, name: str, encoding: str | None) -> None:
        def limited(expand: Any) -> Any:
            def checked(state: Any) -> Any:  # R stores 1:n as its length, its start and its step
                check_size(8 * state.value[0], name)
                return expand(state)

            return checked

        sequences = {
            kind: limited(expand) if kind.startswith(b"compact") else expand
            for kind, expand in parser.DEFAULT_ALTREP_MAP.items()
        }
        extension = ".rda" if content.startswith(b"RD") else ".rds"
        try:
            parsed = parser.parse_data(
                content, altrep_constructor_dict=sequences, extension=extension
            )
        except ValueError as error:
            if "RObjectType" not in str(error):
                raise
            parsed = _with_models(content, sequences)
        self.root = parsed.object
        self.convert = conversion.SimpleConverter(
            {**conversion.DEFAULT_CLASS_MAP, **_CLASSES},
            default_encoding=encoding or parsed.extra.encoding or "utf-8",
            force_default_encoding=encoding is not None,
        ).convert

    def frames(self, x: Any = None, title: str = "") -> Iterator[tuple[str, pd.DataFrame]]:
        """The frames and tables in an object, under names such as "study$records"."""
        x = self.root if x is None else x
        about, kind = self._tagged(x.attributes), x.info.type.name
        classes = self.convert(about["class"]) if "class" in about else ()
        members = self._tagged(x)
        if "anova" in classes:  # a data frame, but a model's
            return
        if "data.frame" in classes:
            frame = self.convert(x).rename(columns=str).reset_index(drop=True)
            yield title, note_columns(frame, (), self._labels(x, about))
        elif kind in ("INT", "REAL") and "dimnames" in about:
            yield title, self.convert(x).to_dataframe("Freq").reset_index().rename(columns=str)
        elif kind == "VEC" and (x is self.root or "class" not in about):
            names = self.convert(about["names"]) if "names" in about else [""] * len(x.value)
            pairs = enumerate(zip(names, x.value, strict=True), 1)
            members = {str(name or f"[[{k}]]"): member for k, (name, member) in pairs}
        for name, member in members.items():
            yield from self.frames(member, f"{title}${name}" if title else name)

    def _labels(self, frame: Any, about: Mapping[str, Any]) -> dict[str, str]:
        """The columns' labels. haven and Hmisc put one on each, and foreign all on the frame."""
        names = [*map(str, self.convert(about["names"]))] if "names" in about else []
        labels: dict[str, str] = {}
        for attribute in about.keys() & {"var.labels", "variable.labels"}:
            if len(texts := self._texts(about[attribute])) == len(names):
                labels |= zip(names, texts, strict=True)
        for name, column in zip(names, frame.value, strict=False):
            if len(texts := self._texts(self._tagged(column.attributes).get("label"))) == 1:
                labels[name] = texts[0]
        return labels

    def _texts(self, x: Any) -> list[str]:
        if x is None or x.info.type.name != "STR":
            return []
        return [self.convert(text) or "" for text in x.value]

    def _tagged(self, pairs: Any) -> dict[str, Any]:
        """The members of a pairlist, in which R keeps a workspace or an object's attributes."""
        found = {}
        while pairs is not None and pairs.info.type.name == "LIST" and pairs.tag is not None:
            found[str(self.convert(pairs.tag))], pairs = pairs.value[0], pairs.value[1]
        return found


def _with_models(content: bytes, sequences: Any) -> Any:
    """Parse a file with the two constants that a glm's functions hold, and rdata does not know."""
    base_namespace, unbound_value = 250, 252
    byte_code = (2, 6, 21, 239, 240, 243, 244)  # whose types have been read already

    class Parser(ParserXDR):
        def parse_R_object(
            self, seen: Any = None, repeats: Any = None, info_int: Any = None
        ) -> Any:
            if info_int not in byte_code:
                if self.parse_int() in (base_namespace, unbound_value):
                    null = RObjectInfo(RObjectType.NILVALUE, False, False, False, 0, 0)
                    return RObject(null, None, None)
                self.file.seek(-4, io.SEEK_CUR)
            return super().parse_R_object(seen, repeats, info_int)

    body = memoryview(content.partition(b"X\n")[2])
    return Parser(body, expand_altrep=True, altrep_constructor_dict=sequences).parse_all()


def _data_frame(columns: Mapping[str, Any], attributes: Mapping[str, Any]) -> pd.DataFrame:
    """A frame whose columns may be matrices, as those from scale() and Surv() are."""
    flat = {}
    for name, x in columns.items():
        if getattr(x, "ndim", 1) == 1:
            flat[name] = x
        elif x.shape[1] == 1:
            flat[name] = np.asarray(x).ravel()
        else:
            flat |= {f"{name}.{k}": part for k, part in enumerate(np.asarray(x).T, 1)}
    return conversion.dataframe_constructor(flat, attributes)


def _factor(codes: Any, attributes: Mapping[str, Any]) -> Any:
    levels = [None, *attributes["levels"]]  # after addNA, one of the others is None too
    # Codes that have names come as floats, with NaN for NA.
    values = [levels[int(k)] for k in np.nan_to_num(np.ma.filled(codes, 0))]
    return pd.Categorical(
        values, [x for x in levels if x is not None], "ordered" in attributes["class"]
    )


def _labelled(values: Any, attributes: Mapping[str, Any]) -> Any:
    column = pd.Series(values)
    column = column.mask(column.isin(attributes.get("na_values", [])))
    if (span := attributes.get("na_range")) is not None:
        column = column.mask(column.between(*span))
    codes = attributes.get("labels")
    labels = {} if codes is None else codes.to_series().items()
    return with_labels(column, {code: label for label, code in labels}).to_numpy()


def _dates(since_1970: Any, attributes: Mapping[str, Any]) -> Any:
    unit = "D" if "Date" in attributes["class"] else "s"
    return pd.to_datetime(
        np.ma.filled(since_1970.astype(float), np.nan), unit=unit, errors="coerce"
    )


_CLASSES: dict[Any, Any] = {
    "data.frame": _data_frame,
    "factor": _factor,
    "ordered": _factor,
    "haven_labelled": _labelled,
    "Date": _dates,
    "POSIXct": _dates,
}
