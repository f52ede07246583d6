"""From a path to a frame: open the file, unpack it, and hand it to the reader for its format."""

import os
import re
import reprlib
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from epitools.data._files.packed import check_size, unpack
from epitools.data._files.request import Request

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Request", "read", "read_data"]

_STARTS = {
    "workbook": rb"PK\x03\x04|\xd0\xcf\x11\xe0",
    "sav": rb"\$FL[23]",
    "dta": rb"<stata_dta>|[f-s][\0-\2]\x01",
    "sas7bdat": rb"\0{12}\xc2\xea\x81\x60",
    "xport": rb"HEADER RECORD\*{7}LIB",
    "parquet": rb"PAR1[\0-\x08\x0e-\x1f]",
    "r": rb"RD[XA][23]\n|X\n\0\0\0[\2\3]|A\n[23]\n\d{6}\n",
}
"""How each kind of file begins. Any other is taken for text."""
_MODULES = {"text": "delimited", "workbook": "workbooks"}


def read_data(
    path: str | os.PathLike[str],
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> "pd.DataFrame":
    """Read a text, Excel, OpenDocument, Stata, SPSS, SAS, R or Parquet file as people save them.

    The format, the separator, the line ends and the header row are found from the contents.
    Titles above the header, units or questions below it, empty rows, repeats of the header, a last
    row that totals the others and footnotes such as "Source: ..." are not data. A row with too many
    or too few fields is refused, and so are formulas that were never calculated.

    Parameters
    ----------
    path
        A file on this computer, of at most 500 MB when unpacked. It may be compressed with gzip,
        bzip2 or xz. R's files need the package rdata. Larger data can be given to `tabulate` as a
        Polars, DuckDB or Dask frame.
    sheet
        A workbook's sheet, or a data frame in an RData file, by name or by position from 0. By
        default it is the first sheet that holds a table, unless another has the same columns.
    encoding
        The encoding of a text, Stata, SPSS, SAS or R file, such as ``"cp1250"``. Unicode is
        recognized. Other text is read as Western European, with a warning if it does not look so.
    decimal
        The decimal mark, ``"."`` or ``","``, for a column in which "1.200" could be 1.2 or 1200.

    Returns
    -------
    pandas.DataFrame
        Columns of numbers are numeric, whether written with decimal points or commas. Those with
        leading zeros, or where "1.000" could be 1 or 1000, stay text. A labelled Stata or SPSS
        value keeps its code and its label, as in ``"[1] yes"``, and the codes that those files
        declare missing are missing. Variable labels are kept in the frame's ``attrs``, for reports.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "canteen.csv")
    ...     _ = path.write_text("Canteen;\\n;\\nKäse;Fever\\nja;38,5\\nnein;36,8\\n", "cp1252")
    ...     read_data(path)
       Käse  Fever
    0    ja   38.5
    1  nein   36.8
    """
    return read(path, Request(sheet, encoding, decimal))


def read(path: str | os.PathLike[str], request: Request) -> "pd.DataFrame":
    """`read_data`, told what the caller is looking for."""
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be the path of a file; got {reprlib.repr(path)}.")
    if re.match(r"[a-zA-Z][\w+.-]+://", str(path)):
        raise ValueError(f"Only files on this computer are read; download {str(path)!r} first.")
    file = Path(os.path.expanduser(path))  # noqa: PTH111 (Path.expanduser raises on "~$book.xlsx")
    name = repr(str(path))
    try:
        if not file.is_file():
            raise ValueError(
                f"{name} is not a file." if file.exists() else f"There is no file {name}."
            )
        check_size(file.stat().st_size, name, unpacked=False)
        content = file.read_bytes()
    except OSError as error:
        raise ValueError(f"{name} cannot be read: {error.strerror}.") from error
    if (encoding := request.encoding) is not None:
        try:
            "a".encode(encoding)
        except (LookupError, TypeError):
            raise ValueError(f"encoding={encoding!r} is not known; 'cp1252' is one.") from None
    content = unpack(content, name)
    kind = next((kind for kind, start in _STARTS.items() if re.match(start, content)), "text")
    if encoding is not None and kind in ("workbook", "parquet"):
        raise ValueError(f"encoding=... does not apply to {name}, which is a {kind} file.")
    if request.sheet is not None and kind not in ("workbook", "r"):
        raise ValueError(f"sheet=... does not apply to {name}, which is not a workbook.")
    if kind == "r" and not find_spec("rdata"):
        raise ModuleNotFoundError(
            f"Reading {name} needs the package rdata. Run: pip install rdata", name="rdata"
        )
    # A reader is imported when it is needed, since its library takes time to load.
    if kind in ("dta", "sav", "sas7bdat", "xport"):
        return import_module(f"{__name__}.labelled").read(content, name, request, kind)
    return import_module(f"{__name__}.{_MODULES.get(kind, kind)}").read(content, name, request)
