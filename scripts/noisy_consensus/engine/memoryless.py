"""The exact index of a memoryless model, with its bounds."""

from __future__ import annotations

import numpy as np

from noisy_consensus.engine.fields import Fields, exact_fields
from noisy_consensus.engine.options import Request
from noisy_consensus.engine.problem import Problem
from noisy_consensus.exact import bounds, one_way
from noisy_consensus.support import memory


def require_memory(problem: Problem, per_node: bool) -> None:
    """Refuse an exact index that will not fit."""
    more = per_node or np.ndim(problem.noise_variance) > 0
    extra = memory.ONE_WAY_MATRICES if problem.options.one_way else 3 * more
    estimable = not (problem.options.one_way or problem.options.gossip)
    memory.require_exact_index(problem.graph.nodes, problem.graph.edges, extra=extra, estimable=estimable)


def index(problem: Problem, request: Request) -> Fields:
    """J, each node's error if asked for, Theorem 2's bounds and R_ave."""
    require_memory(problem, request.per_node)
    known = problem.decompositions
    equation = one_way.equation_for(problem.moments, problem.step, problem.step_limit, known.mean)
    bracket, mean_spectrum = equation.index(problem.noise_variance), equation.eigenvalues
    errors = equation.node_errors(problem.noise_variance) if request.per_node else None
    known.mean = equation.basis
    del equation
    least, most = problem.noise_range()
    if problem.options.one_way:  # the upper bound needs a symmetric P
        lower, upper = least * bounds.spectral_bound(mean_spectrum, problem.step), None
    else:
        lower, upper = bounds.theorem_2(problem.moments, problem.step, mean_spectrum)
        lower, upper = least * lower, most * max(lower, upper)
    fields = exact_fields(problem, bracket, errors)
    # Where a bound is attained, as on a complete graph, rounding must not put J on the wrong side of it.
    within = min(max(bracket.value, lower), np.inf if upper is None else upper)
    if bracket.interval[0] <= within <= bracket.interval[1]:
        fields["exact"] = within
    resistance = problem.resistance(problem.spectrum(mean_spectrum))
    return fields | {"lower": lower, "upper": upper, "average_resistance": resistance}
