"""The fields of a result that several methods fill alike."""

from __future__ import annotations

from typing import Any

from noisy_consensus.engine.problem import Problem
from noisy_consensus.exact.solver import TOLERANCE, Bracket
from noisy_consensus.graphs.network import Floats
from noisy_consensus.support.errors import notify

DENSE_BOUNDS_NODES = 2000
"""Up to this size the bounds are computed exactly even where the exact index is not wanted."""
Fields = dict[str, Any]


def identity(problem: Problem) -> Fields:
    graph = problem.graph
    return {"nodes": graph.nodes, "edges": graph.edges, "step": problem.step / problem.weight_unit}


def exact_fields(problem: Problem, bracket: Bracket, errors: Floats | None) -> Fields:
    if bracket.rounding > max(bracket.high - bracket.low, TOLERANCE * bracket.value):
        notify(
            "the network mixes slowly, so rounding and not the solver limits the accuracy: J is good to a "
            f"relative {bracket.rounding / bracket.value:.0e}, which its interval allows for"
        )
    per_node = None if errors is None else dict(zip(problem.network.names, errors.tolist(), strict=True))
    return {"exact": bracket.value, "exact_interval": bracket.interval, "per_node": per_node}
