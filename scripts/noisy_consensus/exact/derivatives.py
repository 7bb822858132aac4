"""Every derivative of J from one solve. docs/how-to/improve.md derives them.

𝒜 is symmetric, so N·∂J/∂θ = −⟨X, (∂𝒜/∂θ)X⟩. With a_e = εw_e, b_e the difference of its ends' unit vectors,
π_e the probability that e is on, and π_ef that e and f both are,

    ⟨X, 𝒜X⟩ = Σ_e (benefit_e − cost_e/2),
    benefit_e = 2π_e a_e ‖Xb_e‖²,      cost_e = 2a_e Σ_f π_ef a_f (b_eᵀXb_f)².
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from noisy_consensus.exact import fluctuation
from noisy_consensus.exact.solver import Equation, Solution
from noisy_consensus.graphs.network import Floats, Indices, Network


@dataclass(frozen=True, eq=False)
class Slopes:
    """J, and how it moves with each edge: w_e·∂J/∂w_e = cost_e − benefit_e. Neither is negative."""

    index: float
    energy: float
    """⟨X, 𝒜X⟩/N, which is J again if X is solved for exactly."""
    benefit: Floats
    cost: Floats


def across(matrix: Floats, source: Indices, target: Indices) -> Floats:
    """bᵀAb for each pair of nodes, where A is symmetric."""
    diagonal = matrix.diagonal()
    return diagonal[source] + diagonal[target] - 2 * matrix[source, target]


def of_weights(equation: Equation, solutions: Iterable[Solution]) -> Slopes:
    """The slopes, for any model in which the links that are on do not depend on the weights."""
    index, energy, sides = 0.0, 0.0, np.zeros((2, equation.moments.network.edges))
    for solution in solutions:
        terms = _Terms(equation, solution)
        index += solution.factor * solution.value
        energy += solution.factor * float(np.sum(terms.benefit - terms.cost / 2))
        pair = np.maximum([terms.benefit, terms.cost], 0)  # the maximum only undoes rounding
        sides += abs(solution.factor) * (pair if solution.factor > 0 else pair[::-1])
    return Slopes(index, energy, *sides)


def of_activation(
    equation: Equation, solutions: Iterable[Solution], activation: Floats, link_probability: float | Floats
) -> Floats:
    """∂J/∂p_v for each node, where nodes and links fail independently.

    π_ef has the factor p_v once if either edge is at v. Summing cost_e over the edges at v counts a pair
    with both edges at v twice, so those pairs are taken off once.
    """
    network, p = equation.moments.network, activation
    source, target = network.source, network.target
    a, on = equation.step * network.weight, p[source] * p[target] * link_probability
    forward, backward = a * on / p[source], a * on / p[target]
    total = np.zeros(network.nodes)
    for solution in solutions:
        terms = _Terms(equation, solution)
        stars = _stars(network, forward, backward, terms.matrix)
        pairs = np.zeros(network.nodes)
        for end, c, star in zip((source, target), (forward, backward), stars, strict=True):
            both = p[end] * c * (star + (a - c) * terms.own**2)  # with itself an edge has π_ee = π_e
            pairs += np.bincount(end, both, network.nodes)
        total += solution.factor * (network.degrees(terms.cost - terms.benefit) - pairs)
    return total / p


class _Terms:
    """benefit_e and cost_e for one solution X, from the model's moments."""

    def __init__(self, equation: Equation, solution: Solution) -> None:
        moments, step, rows = equation.moments, equation.step, solution.rows
        network = moments.network
        ends = source, target = network.source, network.target
        self.benefit = 2 * step * moments.mean * across(rows @ rows.T, *ends)
        scaled = rows * np.sqrt(equation.eigenvalues)
        cost = moments.kappa * moments.mean * across(scaled @ scaled.T, *ends)
        del scaled
        self.matrix = fluctuation.symmetric_product(rows, equation.basis.vectors.T)
        self.own = across(self.matrix, *ends)
        cost += moments.edge * self.own**2
        if moments.star.any():
            forward, backward = _stars(network, moments.forward, moments.backward, self.matrix)
            cost += moments.star[source] * moments.forward * forward
            cost += moments.star[target] * moments.backward * backward
        self.cost = 2 * step**2 * cost


def _stars(network: Network, forward: Floats, backward: Floats, x: Floats) -> tuple[Floats, Floats]:
    """Σ_w c_vw (b_vuᵀXb_vw)² for each edge: with v its source, and with v its target.

    b_vuᵀXb_vw = (X_vv − X_vu) + (X_uw − X_vw), and the square of that sum needs three products with c.
    """
    source, target = network.source, network.target
    matrix: Callable[..., Any] = network.dense if fluctuation.is_dense(network) else network.sparse
    on_edges = x[source, target]
    c, h = matrix(forward, backward), matrix(forward * on_edges, backward * on_edges)
    v, u = np.concatenate([source, target]), np.concatenate([target, source])
    weight, x_vu = np.concatenate([forward, backward]), np.tile(on_edges, 2)
    degree, first, second = (np.bincount(v, weight * x_vu**power, network.nodes)[v] for power in range(3))
    near = x.diagonal()[v] - x_vu
    total = near * (near * degree + 2 * ((c @ x)[v, u] - first)) + second
    total += (c @ np.square(x))[v, u]
    total -= 2 * (h @ x)[v, u]
    return total[: network.edges], total[network.edges :]
