"""The figure of a user's network in the workflow."""

from pathlib import Path

from noisy_consensus.plots import style
from noisy_consensus.plots.style import Rows
from noisy_consensus.plots.sweeps import index_and_bounds, relative_errors


def network_sweep(rows: Rows, name: str, paths: list[Path]) -> None:
    """One network: (a) J and both bounds, and (b) their relative errors, against p."""
    with style.figure(paths, height=1.08) as figure:
        values, errors = figure.subplots(1, 2)
        values.set_yscale("log")
        index_and_bounds(values, rows, "activation")
        style.plain_log_ticks(values.yaxis)
        style.title(values, 0, "The index and its bounds")
        values.legend()
        relative_errors(errors, rows, "activation")
        values.set_xlabel(style.ACTIVATION)
        errors.set_xlabel(style.ACTIVATION)
        first = rows[0]
        figure.suptitle(f"{name}: {first['nodes']:,} nodes, {first['edges']:,} edges", parse_math=False)
