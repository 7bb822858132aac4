"""The steady-state covariance of the disagreement, and J under noise that is correlated between nodes.

For noise with the covariance Q it is the Y with 𝒜(Y) = ΩQΩ, and J = tr Y / N. 𝒜⁻¹ keeps the semidefinite
order, so a residual of norm δ moves Y by at most δ·X, where X is the covariance at unit noise. None of this
needs symmetric updates.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from noisy_consensus.exact.basis import Basis
from noisy_consensus.exact.bracket import DOUBLE_ROUNDING, Bracket
from noisy_consensus.exact.solver import TOLERANCE
from noisy_consensus.graphs.network import Floats


class AnyEquation(Protocol):
    """What every solver of a memoryless model offers. Its matrices are in the eigenvectors of M."""

    basis: Basis
    diagonal: Floats
    """D, the part of 𝒜 that acts entry by entry."""
    rounding: float
    """The share of J by which rounding may move it."""

    def apply(self, z: Floats) -> Floats:
        """𝒜(Z)."""

    def solve(self, right: Floats, goal: float) -> tuple[Floats, float]:
        """The Z with 𝒜(Z) = ``right`` to a residual of about the norm ``goal``, and that residual's norm."""

    def index(self, noise_variance: float | Floats = 1.0) -> Bracket:
        """J, for one noise variance or one for each node."""

    def node_errors(self, noise_variance: float | Floats = 1.0) -> Floats:
        """Each node's mean square error."""


@dataclass(frozen=True, eq=False)
class SteadyState:
    """The covariance of the disagreement, with a row and a column for each node, and J."""

    covariance: Floats
    index: Bracket


def steady_state(equation: AnyEquation, noise: float | Floats) -> SteadyState:
    """Solve for ``noise``: a variance, one for each node, or a covariance matrix."""
    nodes = len(equation.basis.vectors)
    right, scale = noise_in_basis(equation, noise)
    if not right.any():
        return SteadyState(np.zeros((nodes, nodes)), Bracket(0.0, 0.0, 0.0))
    unit_index = equation.index().interval[1]
    # N·J is at least tr ΩQΩ, and a residual of norm δ moves J by at most δ times J at unit noise.
    goal = max(TOLERANCE / 4 * right.trace() / (nodes * unit_index), DOUBLE_ROUNDING)
    solution, residual = equation.solve(right, float(goal))
    index, reach = max(float(solution.trace()) / nodes, 0.0), residual * unit_index
    rounding = equation.rounding * index + DOUBLE_ROUNDING * unit_index
    bracket = Bracket(max(index - reach, 0.0), index + reach, min(rounding, max(index - reach, 0.0)))
    return SteadyState(scale * at_nodes(equation.basis, solution), bracket * scale)


def noise_in_basis(equation: AnyEquation, noise: float | Floats) -> tuple[Floats, float]:
    """VᵀQV divided by the largest entry of ΩQΩ, and that entry: the user's own scale could overflow."""
    vectors = equation.basis.vectors
    largest = float(np.max(noise)) or 1.0
    scaled = np.divide(noise, largest)
    matrix = scaled if np.ndim(noise) == 2 else np.diag(np.broadcast_to(scaled, len(vectors)))
    # What all nodes share moves only their mean. It is taken off first, so that it leaves no rounding.
    matrix = _centred(matrix)
    remaining = float(matrix.diagonal().max())
    if remaining <= DOUBLE_ROUNDING:
        return np.zeros_like(equation.diagonal), largest
    right = vectors.T @ (matrix / remaining) @ vectors
    return (right + right.T) / 2, largest * remaining


def at_nodes(basis: Basis, z: Floats) -> Floats:
    """VZVᵀ, exactly symmetric."""
    matrix = basis.vectors @ z @ basis.vectors.T
    return (matrix + matrix.T) / 2


def extreme_variances(noise: Floats) -> tuple[float, float]:
    """Return the least and the largest of vᵀQv, over the disagreements v of norm 1."""
    scale = float(noise.max())
    values = np.linalg.eigvalsh(_centred(noise / scale))  # the first is the zero that belongs to agreement
    least, most = np.maximum(values[[1, -1]], 0.0)
    return scale * float(least), scale * float(most)


def _centred(matrix: Floats) -> Floats:
    """ΩQΩ."""
    matrix = matrix - matrix.mean(axis=0)
    return matrix - matrix.mean(axis=1, keepdims=True)
