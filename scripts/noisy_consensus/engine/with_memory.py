"""Models with memory."""

from __future__ import annotations

from noisy_consensus.engine.fields import DENSE_BOUNDS_NODES, Fields, exact_fields
from noisy_consensus.engine.options import Request
from noisy_consensus.engine.problem import Problem
from noisy_consensus.models.persistent import Persistent
from noisy_consensus.support.errors import InputError


def index(problem: Problem, model: Persistent, request: Request) -> Fields:
    """The exact index, if the graph is small enough."""
    from noisy_consensus.exact import markov

    if request.bounds_only or request.estimate:
        raise InputError("--persistence has memory, so only the exact index and --simulate apply to it")
    nodes = problem.graph.nodes
    if nodes > markov.MAX_NODES and (request.per_node or not request.simulate):
        raise InputError(
            f"with --persistence the exact index is limited to {markov.MAX_NODES} nodes, and this graph has "
            f"{nodes:,}: use --simulate for an estimate" + ", without --per-node or --plot" * request.per_node
        )
    fields = {}
    if nodes <= DENSE_BOUNDS_NODES or problem.has_closed_form:
        fields["average_resistance"] = problem.resistance(problem.spectrum())
    if nodes <= markov.MAX_NODES:
        bracket, errors = markov.solve(problem.network, model, problem.step)
        noise = float(problem.noise_variance)
        fields |= exact_fields(problem, bracket * noise, errors * noise if request.per_node else None)
    return fields
