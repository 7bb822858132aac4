"""Models with memory."""

from __future__ import annotations

import copy

import numpy as np

from noisy_consensus.engine import large, memoryless
from noisy_consensus.engine.fields import DENSE_BOUNDS_NODES, Fields, exact_fields
from noisy_consensus.engine.options import DEFAULT_ACCURACY, Request
from noisy_consensus.engine.problem import Problem
from noisy_consensus.exact.memory_bound import upper_bound
from noisy_consensus.models.persistent import Persistent
from noisy_consensus.models.ridl import Ridl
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
    from noisy_consensus.estimation.memory import estimator

    fields, accuracy = _bounds(problem, model, max(request.aim, DEFAULT_ACCURACY)), request.half_width
    found = estimator.estimate(
        problem.network,
        model,
        problem.step,
        problem.noise_variance,
        np.random.default_rng(problem.seed),
        accuracy=request.aim,
        per_node=request.per_node,
    )
    if found.doubt:
        notify(
            f"the estimate has not settled: {found.doubt}. It may be far too low, and its interval too narrow"
        )
    elif found.accuracy > accuracy:
        notify(request.shortfall(found.accuracy))
    elif request.per_node and found.node_accuracy > estimator.NODE_SLACK * accuracy:
        notify(f"some nodes' own errors are known only to ±{100 * found.node_accuracy:.2g}%")

    # Chance must not put the estimate beyond a proven bound. The interval then reaches as far around that.
    least = fields.get("lower_interval", [fields.get("lower", 0.0)])[0]
    most = fields.get("upper_interval", [fields.get("upper", np.inf)])[-1]
    value, (low, high) = min(max(found.value, least), most), found.interval
    if value != found.value:
        low, high = min(low, value - found.half_width), max(high, value + found.half_width)
    if request.per_node:
        errors = found.errors * (value / found.value if value else 1.0)
        fields["per_node"] = dict(zip(problem.network.names, errors.tolist(), strict=True))
    return fields | {
        "estimate": value,
        "estimate_interval": (max(low, 0.0), high),
        "settled": not found.doubt,
        "accuracy_reached": not found.doubt and found.accuracy <= accuracy,
    }


def _bounds(problem: Problem, model: Persistent, accuracy: float) -> Fields:
    """R_ave, and the bounds that docs/mathematics/memory.md proves, with intervals if estimated."""
    plain, noise = _without_memory(problem, model), float(np.max(problem.noise_variance))
    plain.noise_variance = noise
    known = large.index(plain, Request(bounds_only=True, accuracy=accuracy))
    names = ["average_resistance"]
    if min(model.correlations) >= 0 and np.ptp(problem.noise_variance) == 0:
        names.append("lower")
        if isinstance(plain.model, Ridl) and not problem.is_weighted:
            names.append("upper")
            setting = plain.model.activation, model.correlations[0], problem.step, problem.gain
            value, low, high = (
                noise * upper_bound(problem.graph.nodes, resistance, *setting)
                for resistance in (known["average_resistance"], *known["average_resistance_interval"])
            )
            known |= {"upper": value, "upper_interval": (low, high)}
    if known["bounds_estimated"]:
        names += ["bounds_estimated", *(f"{name}_interval" for name in names)]
    return {name: known[name] for name in names}
