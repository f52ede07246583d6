"""Parquet files."""

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from epitools.data._files.packed import check_size
from epitools.data._files.request import Request, note_columns


def read(content: bytes, name: str, request: Request) -> pd.DataFrame:
    """The columns that are asked for, with text as categories, which take little room."""
    try:
        about = pq.read_metadata(pa.BufferReader(content))
        schema = about.schema.to_arrow_schema()
        columns = [schema.names[k] for k in request.find(schema.names, about.num_rows)]
        groups = map(about.row_group, range(about.num_row_groups))
        parts = (group.column(k) for group in groups for k in range(about.num_columns))
        # The size that is recorded counts a run of equal values once.
        sizes = (
            max(x.total_uncompressed_size, 8 * x.num_values)
            for x in parts
            if x.path_in_schema in columns or x.path_in_schema.split(".")[0] in columns
        )
        check_size(sum(sizes), name)
        # Asking for categories would lose the order of a column that has them already.
        text = [x.name for x in schema if x.type in (pa.string(), pa.large_string())]
        file = pq.ParquetFile(pa.BufferReader(content), read_dictionary=text)
        table = file.read(columns)
        frame: pd.DataFrame = table.to_pandas()
    except (pa.ArrowException, OSError) as error:
        raise ValueError(
            f"{name} cannot be read as Parquet; it may be damaged ({error})."
        ) from error
    for title in frame.select_dtypes("float"):
        # Beside a blank, long whole numbers would be rounded.
        if pa.types.is_integer(table[title].type) and frame[title].abs().max() >= 2**53:
            frame[title] = pd.array(table[title].to_pylist())
    return note_columns(frame, [x for x in schema.names if x not in columns])
