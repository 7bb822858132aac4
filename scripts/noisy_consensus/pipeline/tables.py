"""The cached tables: parquet files, read and written as lists of rows."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from noisy_consensus.support import files
from noisy_consensus.support.errors import InputError

Row = dict[str, Any]


def open_parquet(path: Path) -> pq.ParquetFile:
    """Open a cached file, or say how to replace it if it is damaged."""
    try:
        return pq.ParquetFile(path)
    except (OSError, pa.ArrowException):
        raise InputError(f"{path} is damaged: delete it, and the next run makes it again") from None


def read(*paths: Path) -> list[Row]:
    """The rows of one or more tables."""
    return [row for path in paths for row in open_parquet(path).read(use_threads=False).to_pylist()]


def write(paths: Path | Iterable[Path], rows: Sequence[Row]) -> None:
    """Write the same rows to each path, as CSV or parquet by its suffix. An empty column holds numbers."""
    for path in [paths] if isinstance(paths, Path) else paths:
        if path.suffix == ".csv":
            files.write_csv(path, rows)
            continue
        table = pa.Table.from_pylist(rows)
        for index, field in enumerate(table.schema):
            if field.type == pa.null():
                table = table.set_column(index, field.name, pa.nulls(len(rows), pa.float64()))
        with files.whole(path) as partial, partial.open("wb") as file:
            pq.write_table(table, file)
