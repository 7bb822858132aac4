"""`noisy-consensus replay`."""

from __future__ import annotations

import json
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from noisy_consensus import drawing
from noisy_consensus.cli import inputs, replay_summary
from noisy_consensus.engine.options import Defaults
from noisy_consensus.pipeline import tables
from noisy_consensus.reading.logs.options import LogOptions
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.replaying import evaluation, opening
from noisy_consensus.replaying.options import ReplayOptions
from noisy_consensus.support import files
from noisy_consensus.support.errors import InputError
from noisy_consensus.support.options import pick

if TYPE_CHECKING:
    import pandas as pd

TABLE_SUFFIXES = (".csv", ".parquet")


def run(arguments: Namespace) -> int:
    """Replay the log, write the files that were asked for, and print the result."""
    inputs.check_output(arguments, "per_node", TABLE_SUFFIXES)
    inputs.check_output(arguments, "series", TABLE_SUFFIXES)
    inputs.check_output(arguments, "plot", inputs.PLOT_SUFFIXES)
    if arguments.series and arguments.per_node and arguments.series.resolve() == arguments.per_node.resolve():
        raise InputError("--series and --per-node name the same file", advice="give each its own")
    flags = vars(arguments) | {"per_node": bool(arguments.per_node), "series": bool(arguments.series)}
    options = pick(ReplayOptions, flags)
    problem = opening.pose(
        arguments.log, options, pick(LogOptions, flags), pick(ReadOptions, flags), Defaults()
    )
    result, history = evaluation.evaluate(problem, options)
    if result.per_node is not None:
        tables.write(
            arguments.per_node, [{"node": str(node), "error": e} for node, e in result.per_node.items()]
        )
    if result.series is not None:
        _write_series(arguments.series, result.series)
    if arguments.plot:
        drawing.ReplayDrawing(history).draw(result, [arguments.plot])
    if arguments.json:
        print(
            json.dumps(
                {key: value for key, value in vars(result).items() if key not in ("per_node", "series")}
            )
        )
    else:
        print(replay_summary.of_replay(arguments.log, problem, result))
    return 0


def _write_series(path: Path, series: pd.DataFrame) -> None:
    """Arrow writes it, since it may have millions of rows."""
    import pyarrow as pa
    from pyarrow import csv, parquet

    table = pa.Table.from_pandas(series, preserve_index=False)
    with files.whole(path) as partial, partial.open("wb") as file:
        if path.suffix.lower() == ".csv":
            file.write((",".join(table.column_names) + "\n").encode())
            csv.write_csv(table, file, csv.WriteOptions(include_header=False))
        else:
            parquet.write_table(table, file)
