"""Models with memory."""

from __future__ import annotations

import copy

from noisy_consensus.engine import memoryless
from noisy_consensus.engine.fields import DENSE_BOUNDS_NODES, Fields, exact_fields
from noisy_consensus.engine.options import Request
from noisy_consensus.engine.problem import Problem
from noisy_consensus.models.persistent import Persistent
from noisy_consensus.support.errors import InputError, notify


def index(problem: Problem, model: Persistent, request: Request) -> Fields:
    """An estimate if one is asked for, and else the exact index, if the graph is small enough."""
    if request.bounds_only:
        raise InputError(
            "--bounds-only needs a model without memory: with --persistence or --link-persistence, "
            "--estimate gives J and the bounds that are proven"
        )
    if model.link_persistence and not model.links_fail:
        notify("--link-persistence has no effect, as no link ever fails: give a --link-probability below 1")
    if request.estimate:
        return _estimate(problem, model, request)
    return _exact(problem, model, request)


def _without_memory(problem: Problem, model: Persistent) -> Problem:
    plain = copy.copy(problem)
    plain.model = model.without_memory(problem.graph.nodes)
    return plain


def _exact(problem: Problem, model: Persistent, request: Request) -> Fields:
    from noisy_consensus.exact import markov

    nodes, fields = problem.graph.nodes, {}
    if nodes > markov.MAX_CHAINS and nodes <= DENSE_BOUNDS_NODES and not any(model.correlations):
        return memoryless.index(_without_memory(problem, model), request) | {"lower": None, "upper": None}
    excess = None
    if nodes > markov.MAX_NODES:
        excess = f"this graph has {nodes:,} nodes"
    elif (chains := markov.chains(problem.network, model)) > markov.MAX_CHAINS:
        excess = f"here {chains} have memory"
    if excess and (request.per_node or not request.simulate):
        raise InputError(
            f"the exact index is limited to {markov.MAX_CHAINS} nodes and links with memory, among at most "
            f"{markov.MAX_NODES} nodes, and {excess}: use --estimate"
            + (" in place of --simulate" if request.simulate else "")
            + ("" if request.per_node else ", or --simulate for a plain simulation")
        )
    if nodes <= DENSE_BOUNDS_NODES or problem.has_closed_form:
        fields["average_resistance"] = problem.resistance(problem.spectrum())
    if not excess:
        bracket, errors = markov.solve(problem.network, model, problem.step, problem.noise_variance)
        fields |= exact_fields(problem, bracket, errors if request.per_node else None)
    return fields


def _estimate(problem: Problem, model: Persistent, request: Request) -> Fields:
    raise InputError("--estimate is not available for this model: use --simulate")
