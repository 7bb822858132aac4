"""`noisy-consensus index`."""

import json
from argparse import Namespace
from collections.abc import Hashable, Mapping
from pathlib import Path

from noisy_consensus import drawing
from noisy_consensus.cli import inputs, summary
from noisy_consensus.engine import evaluation
from noisy_consensus.engine.request import Request
from noisy_consensus.engine.results import Inputs
from noisy_consensus.support import files
from noisy_consensus.support.options import pick

ALWAYS = (*Inputs.__annotations__, "exact", "exact_interval", "lower", "upper", "average_resistance")
"""The JSON keys that are there even when null."""


def run(arguments: Namespace) -> int:
    """Compute the index, write the files that were asked for, and print the result."""
    inputs.check_output(arguments, "per_node", (".csv", ".parquet"))
    inputs.check_output(arguments, "plot", inputs.PLOT_SUFFIXES)
    request = pick(Request, vars(arguments) | {"per_node": bool(arguments.per_node or arguments.plot)})
    problem = inputs.problem(arguments)
    result = evaluation.evaluate(problem, request)
    if result.per_node and arguments.per_node:
        _write_table(arguments.per_node, result.per_node)
    if result.per_node and arguments.plot:
        drawing.NodeErrorsDrawing.of(problem).draw(result, [arguments.plot])
    if arguments.json:
        fields = vars(result) | {"per_node": None}
        print(json.dumps({key: value for key, value in fields.items() if key in ALWAYS or value is not None}))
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
