"""`noisy-consensus index`."""

import json
from argparse import Namespace
from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from noisy_consensus import drawing
from noisy_consensus.cli import inputs, summary
from noisy_consensus.engine import evaluation
from noisy_consensus.engine.request import Request
from noisy_consensus.engine.results import printed_keys
from noisy_consensus.support import files
from noisy_consensus.support.options import pick

if TYPE_CHECKING:
    from pandas import DataFrame


def run(arguments: Namespace) -> int:
    """Compute the index, write the files that were asked for, and print the result."""
    inputs.check_output(arguments, "per_node", (".csv", ".parquet"))
    inputs.check_output(arguments, "plot", inputs.PLOT_SUFFIXES)
    inputs.check_output(arguments, "covariance", (".npy", ".csv", ".parquet"))
    wanted = {
        "per_node": bool(arguments.per_node or arguments.plot),
        "covariance": bool(arguments.covariance),
    }
    request = pick(Request, vars(arguments) | wanted)
    problem = inputs.problem(arguments)
    result = evaluation.evaluate(problem, request)
    if result.per_node and arguments.per_node:
        _write_table(arguments.per_node, result.per_node)
    if result.per_node and arguments.plot:
        drawing.NodeErrorsDrawing.of(problem).draw(result, [arguments.plot])
    if result.covariance is not None:
        _write_covariance(arguments.covariance, result.covariance)
    if arguments.json:
        print(json.dumps(printed_keys(result)))
    else:
        print(summary.of_index(arguments.graph, problem, result, request.simulate))
    return 0


def _write_table(path: Path, errors: Mapping[Hashable, float]) -> None:
    rows = [{"node": str(node), "error": error} for node, error in errors.items()]
    if path.suffix.lower() == ".csv":
        files.write_csv(path, rows)
    else:
        from noisy_consensus.pipeline import tables

        tables.write(path, rows)


def _write_covariance(path: Path, covariance: "DataFrame") -> None:
    """Write the bare matrix to an .npy file, and to a table with the nodes' names beside and above it."""
    if path.suffix.lower() == ".npy":
        with files.whole(path) as partial, partial.open("wb") as file:
            np.save(file, covariance.to_numpy())
        return
    names, corner = [str(node) for node in covariance.index], "node"
    while corner in names:
        corner += "_"
    if path.suffix.lower() == ".csv":
        rows = zip(names, covariance.to_numpy(), strict=True)
        files.write_csv(
            path, ({corner: name} | dict(zip(names, row.tolist(), strict=True)) for name, row in rows)
        )
    else:
        import pyarrow.parquet

        table = pyarrow.table([names, *covariance.to_numpy()], names=[corner, *names])
        with files.whole(path) as partial, partial.open("wb") as file:
            pyarrow.parquet.write_table(table, file)
