"""Choose the method for a problem, and gather its numbers into a result."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from noisy_consensus.engine.problem import Problem
from noisy_consensus.engine.results import NoiseIndex, Simulation, Tuning
from noisy_consensus.engine.tuning import GAIN_CAP, GainCurve
from noisy_consensus.exact import basis, bounds
from noisy_consensus.exact.solver import DOUBLE_ROUNDING, TOLERANCE, Bracket, Equation
from noisy_consensus.graphs import families
from noisy_consensus.graphs.network import Floats
from noisy_consensus.models.moments import proportion
from noisy_consensus.models.persistent import Persistent
from noisy_consensus.models.ridl import Ridl
from noisy_consensus.support import checking, memory
from noisy_consensus.support.errors import InputError, notify

DENSE_BOUNDS_NODES = 2000
"""Up to this size the bounds are computed exactly even where the exact index is not wanted."""
Fields = dict[str, Any]


@dataclass(frozen=True)
class Request:
    """The keywords of `noise_index` that say what to compute."""

    per_node: bool = False
    bounds_only: bool = False
    accuracy: float | None = None
    simulate: bool = False
    replicas: int | None = None
    steps: int | None = None

    def __post_init__(self) -> None:
        for name in ("per_node", "bounds_only", "simulate"):
            checking.switch(name, getattr(self, name))
        if self.bounds_only and self.per_node:
            raise InputError("--bounds-only does not combine with --per-node or --plot")
        if self.accuracy is not None:
            checking.number("accuracy", self.accuracy, lambda a: 0 < a < 1, "in (0, 1), such as 0.01 for ±1%")
            if not self.bounds_only:
                raise InputError("--accuracy applies only with --bounds-only")
        for name, least in (("replicas", 8), ("steps", 1)):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, checking.integer(name, getattr(self, name), least))
                if not self.simulate:
                    raise InputError(f"--{name} applies only with --simulate")


def evaluate(problem: Problem, request: Request) -> NoiseIndex:
    """Compute what was asked for."""
    if request.bounds_only:
        fields = _bounds_only(problem, request.accuracy or 0.01)
    elif isinstance(problem.model, Persistent):
        fields = _with_memory(problem, problem.model, request)
    else:
        fields = _memoryless(problem, request)
    if request.simulate:
        fields |= vars(simulate(problem, request))
    return NoiseIndex(**_identity(problem) | fields)


def simulate(problem: Problem, request: Request) -> Simulation:
    """Estimate J, with a notice if the run has not settled."""
    from noisy_consensus.estimation import simulation

    run = simulation.run(
        problem.network,
        problem.model,
        problem.step,
        problem.noise_variance,
        np.random.default_rng(problem.seed),
        replicas=request.replicas,
        steps=request.steps,
    )
    if not run.settled:
        notify(
            f"the simulation has not settled in {run.burn_in + run.steps:,} steps, so its estimate may be "
            f"far too low and its interval cannot be trusted; try --steps {10 * run.steps}"
        )
    return Simulation(
        **_identity(problem), estimate=run.estimate, estimate_interval=run.interval, settled=run.settled
    )


def tune(problem: Problem) -> tuple[Tuning, GainCurve]:
    """The best step beside the model's default, and J as a function of the gain."""
    _require_memory(problem, per_node=False)
    curve = GainCurve(problem.moments, problem.step_limit, problem.noise_variance)
    gain, default = curve.best_gain(), problem.model.default_gain
    gain = default if curve(default) < curve(gain) else gain
    limit = problem.step_limit / problem.weight_unit
    found = Tuning(
        nodes=problem.graph.nodes,
        edges=problem.graph.edges,
        step=gain * limit,
        gain=gain,
        exact=curve(gain),
        at_cap=gain == GAIN_CAP,
        default_step=default * limit,
        default_gain=default,
        default_exact=curve(default),
        improvement=1 - curve(gain) / curve(default) if curve(default) else 0.0,
    )
    return found, curve


def _identity(problem: Problem) -> Fields:
    graph = problem.graph
    return {"nodes": graph.nodes, "edges": graph.edges, "step": problem.step / problem.weight_unit}


def _require_memory(problem: Problem, per_node: bool) -> None:
    more = per_node or np.ndim(problem.noise_variance) > 0
    memory.require_exact_index(problem.graph.nodes, problem.graph.edges, more=more)


def _memoryless(problem: Problem, request: Request) -> Fields:
    _require_memory(problem, request.per_node)
    equation = Equation(problem.moments, problem.step, problem.step_limit)
    bracket, mean_spectrum = equation.index(problem.noise_variance), equation.eigenvalues
    errors = equation.node_errors(problem.noise_variance) if request.per_node else None
    del equation
    least, most = _noise_range(problem)
    lower, upper = bounds.theorem_2(problem.moments, problem.step, mean_spectrum)
    lower, upper = least * lower, most * max(lower, upper)
    fields = _exact_fields(problem, bracket, errors)
    # Where a bound is attained, as on a complete graph, rounding must not put J on the wrong side of it.
    within = min(max(bracket.value, lower), upper)
    if bracket.interval[0] <= within <= bracket.interval[1]:
        fields["exact"] = within
    spectrum = _spectrum_beside(problem, mean_spectrum)
    return fields | {"lower": lower, "upper": upper, "average_resistance": _resistance(problem, spectrum)}


def _with_memory(problem: Problem, model: Persistent, request: Request) -> Fields:
    from noisy_consensus.exact import markov

    nodes = problem.graph.nodes
    if nodes > markov.MAX_NODES and (request.per_node or not request.simulate):
        raise InputError(
            f"with --persistence the exact index is limited to {markov.MAX_NODES} nodes, and this graph has "
            f"{nodes:,}: use --simulate for an estimate" + ", without --per-node or --plot" * request.per_node
        )
    fields = {}
    if nodes <= DENSE_BOUNDS_NODES or _has_closed_form(problem):
        fields["average_resistance"] = _resistance(problem, _spectrum(problem))
    if nodes <= markov.MAX_NODES:
        bracket, errors = markov.solve(problem.network, model, problem.step)
        noise = float(problem.noise_variance)
        fields |= _exact_fields(problem, bracket * noise, errors * noise if request.per_node else None)
    return fields


def _exact_fields(problem: Problem, bracket: Bracket, errors: Floats | None) -> Fields:
    if bracket.rounding > max(bracket.high - bracket.low, TOLERANCE * bracket.value):
        notify(
            "the network mixes slowly, so rounding and not the solver limits the accuracy: J is good to a "
            f"relative {bracket.rounding / bracket.value:.0e}, which its interval allows for"
        )
    per_node = None if errors is None else dict(zip(problem.network.names, errors.tolist(), strict=True))
    return {"exact": bracket.value, "exact_interval": bracket.interval, "per_node": per_node}


def _bounds_only(problem: Problem, accuracy: float) -> Fields:
    least, most = _noise_range(problem)
    units = {"lower": least, "upper": most, "average_resistance": 1 / problem.weight_unit}
    if exact := _exact_bounds(problem):
        values, rounding = exact
        intervals = [(value * (1 - rounding), value * (1 + rounding)) for value in values]
        fields: Fields = {"bounds_estimated": False, "accuracy_reached": True}
    else:
        from noisy_consensus.estimation.bounds import estimate_bounds

        found = estimate_bounds(problem.moments, problem.step, accuracy=accuracy, seed=problem.seed)
        values = [getattr(found, name) for name in units]
        intervals = [getattr(found, f"{name}_interval") for name in units]
        fields = {"bounds_estimated": True, "accuracy_reached": found.accuracy_reached}
    for (name, unit), value, (low, high) in zip(units.items(), values, intervals, strict=True):
        fields |= {name: unit * value, f"{name}_interval": (unit * low, unit * high)}
    return fields


def _exact_bounds(problem: Problem) -> tuple[Iterable[float], float] | None:
    """J_LB, J_UB and R_ave with their relative rounding, if the graph is small or its spectrum known."""
    known, model = _has_closed_form(problem), problem.model
    if known and isinstance(model, Ridl):  # this needs no edges, however many there are
        spectrum = _spectrum(problem)
        pair, condition = bounds.proposition_1(spectrum, model.activation, problem.step), 1.0
    elif problem.moments.square_polynomial and known:
        spectrum = _spectrum(problem)
        pair, condition = (
            bounds.theorem_2(problem.moments, problem.step, problem.moments.mean[0] * spectrum),
            1,
        )
    elif problem.graph.nodes <= DENSE_BOUNDS_NODES:
        mean_spectrum = basis.spectrum(problem.network, problem.moments.mean)
        spectrum = _spectrum_beside(problem, mean_spectrum)
        pair = bounds.theorem_2(problem.moments, problem.step, mean_spectrum)
        condition = float(max(values.max() / values.min() for values in (spectrum, mean_spectrum)))
    else:
        return None
    rounding = DOUBLE_ROUNDING * (condition + 1 / (1 - problem.gain))
    return (pair[0], max(pair), bounds.average_resistance(spectrum)), rounding


def _noise_range(problem: Problem) -> tuple[float, float]:
    """J grows with each node's noise, so Theorem 2 at the least and the most variance still bounds it."""
    least, most = float(np.min(problem.noise_variance)), float(np.max(problem.noise_variance))
    if least < most:
        notify("the noise is unequal: the bounds are Theorem 2's at the least and at the largest variance")
    return least, most


def _has_closed_form(problem: Problem) -> bool:
    return isinstance(problem.graph, families.Graph) and problem.graph.spectrum is not None


def _spectrum(problem: Problem) -> Floats:
    if isinstance(problem.graph, families.Graph) and problem.graph.spectrum is not None:
        return problem.graph.spectrum()
    return basis.spectrum(problem.network)


def _spectrum_beside(problem: Problem, mean_spectrum: Floats) -> Floats:
    """The graph's own spectrum. Where M is a multiple of its Laplacian, it follows from M's."""
    factor = proportion(problem.moments.mean, problem.network.weight)
    return mean_spectrum / factor if factor else _spectrum(problem)


def _resistance(problem: Problem, spectrum: Floats) -> float:
    return bounds.average_resistance(spectrum) / problem.weight_unit
