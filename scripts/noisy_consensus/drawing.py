"""From a result to its plot, for the command line and for Python."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from noisy_consensus.engine import tuning
from noisy_consensus.engine.problem import Problem
from noisy_consensus.engine.results import NoiseIndex, Tuning
from noisy_consensus.graphs import layouts
from noisy_consensus.support import progress

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SUFFIXES = (".png", ".pdf", ".svg")


def node_errors(problem: Problem, result: NoiseIndex, paths: list[Path]) -> Figure:
    """The network, coloured by each node's error."""
    from noisy_consensus.plots import networks

    assert result.per_node is not None
    row = layouts.drawn(problem.network, problem.positions)
    return networks.node_errors(row, list(result.per_node.values()), list(map(str, result.per_node)), paths)


def gain_curve(curve: tuning.GainCurve, found: Tuning, paths: list[Path]) -> Figure:
    """J against the gain."""
    from noisy_consensus.plots import tuning as plots

    gains, rows = sorted({*tuning.PLOTTED_GAINS, found.gain, found.default_gain}), []
    with progress.bar("Tracing the curve", len(gains), unit="gain") as advance:
        for gain in gains:
            rows.append({"gain": gain, "exact": curve(gain)})
            advance(1)
    return plots.gain_curve(rows, found, paths)


def of_result(problem: Problem, result: Any, paths: list[Path]) -> Figure:
    """The plot that `--plot` gives for this kind of result."""
    if isinstance(result, NoiseIndex):
        return node_errors(problem, result, paths)
    if isinstance(result, Tuning):
        curve = tuning.GainCurve(problem.moments, problem.step_limit, problem.noise_variance)
        return gain_curve(curve, result, paths)
    from noisy_consensus.improving.drawing import drawing
    from noisy_consensus.plots.improvement import before_and_after

    return before_and_after(drawing(problem, result), paths)
