"""The exact index of a memoryless model, with its bounds."""

from __future__ import annotations

import numpy as np

from noisy_consensus.engine.fields import Fields, exact_fields
from noisy_consensus.engine.options import Request
from noisy_consensus.engine.problem import Problem
from noisy_consensus.exact import bounds
from noisy_consensus.exact.solver import Equation
from noisy_consensus.support import memory


def require_memory(problem: Problem, per_node: bool) -> None:
    more = per_node or np.ndim(problem.noise_variance) > 0
    memory.require_exact_index(problem.graph.nodes, problem.graph.edges, more=more)


def index(problem: Problem, request: Request) -> Fields:
    require_memory(problem, request.per_node)
    equation = Equation(problem.moments, problem.step, problem.step_limit)
    bracket, mean_spectrum = equation.index(problem.noise_variance), equation.eigenvalues
    errors = equation.node_errors(problem.noise_variance) if request.per_node else None
    del equation
    least, most = problem.noise_range()
    lower, upper = bounds.theorem_2(problem.moments, problem.step, mean_spectrum)
    lower, upper = least * lower, most * max(lower, upper)
    fields = exact_fields(problem, bracket, errors)
    # Where a bound is attained, as on a complete graph, rounding must not put J on the wrong side of it.
    within = min(max(bracket.value, lower), upper)
    if bracket.interval[0] <= within <= bracket.interval[1]:
        fields["exact"] = within
    spectrum = problem.spectrum(mean_spectrum)
    return fields | {"lower": lower, "upper": upper, "average_resistance": problem.resistance(spectrum)}
