"""The exact J of a memoryless model with known moments (Theorem 1), with its bounds (Theorem 2)."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from noisy_consensus.engine import solving
from noisy_consensus.engine.problem import Problem
from noisy_consensus.engine.request import Request
from noisy_consensus.engine.results import NoiseIndex
from noisy_consensus.exact import bounds, one_way
from noisy_consensus.graphs.network import Floats
from noisy_consensus.models.declaration import Capability
from noisy_consensus.support import ram

PER_NODE_MATRICES = 3
"""The further N×N matrices that each node's error takes, or a variance for each node."""


def require_ram(problem: Problem, per_node: bool, more_matrices: int = 0) -> None:
    """Refuse an exact J that will not fit in the computer's memory."""
    symmetric = problem.model.gives(Capability.SYMMETRIC_UPDATES)
    if not symmetric:
        extra = ram.ONE_WAY_MATRICES
    elif per_node or np.ndim(problem.noise_variance) > 0:
        extra = PER_NODE_MATRICES
    else:
        extra = 0
    extra += more_matrices
    estimable = symmetric and problem.model.gives(Capability.MANY_LINKS_AT_ONCE)
    ram.require_exact_index(problem.graph.nodes, problem.graph.edges, extra=extra, estimable=estimable)


def exact_index(problem: Problem, request: Request) -> NoiseIndex:
    """Return J, Theorem 2's bounds, R_ave, and whatever else the request asks for."""
    require_ram(problem, request.per_node, solving.extra_matrices(problem, request))
    cache = problem.topology.decompositions
    equation = one_way.equation_for(problem.moments, problem.step, problem.step_limit, cache.mean)
    result, mean_spectrum = solving.solve(problem, request, equation), equation.eigenvalues
    cache.mean = equation.basis
    del equation  # its matrices must go before the bounds make theirs

    result = solving.with_bounds(result, problem, *bounds_at_unit_noise(problem, mean_spectrum))
    resistance = problem.topology.average_resistance(problem.graph_spectrum(mean_spectrum))
    return replace(result, average_resistance=resistance)


def bounds_at_unit_noise(problem: Problem, mean_spectrum: Floats) -> tuple[float, float | None]:
    """Return Theorem 2's J_LB and J_UB for σ² = 1. The upper bound needs symmetric updates, or is None."""
    if not problem.model.gives(Capability.SYMMETRIC_UPDATES):
        return bounds.spectral_bound(mean_spectrum, problem.step), None
    lower, upper = bounds.theorem_2(problem.moments, problem.step, mean_spectrum)
    return lower, max(lower, upper)  # where they are equal, rounding may have swapped them
