"""The solver, and the paper's formulas for expectations, against sums over every activation pattern."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from noisy_consensus.exact import basis, bounds
from noisy_consensus.exact.solver import Equation
from noisy_consensus.graphs import families
from noisy_consensus.graphs.network import Floats, Network
from noisy_consensus.models.ridl import Ridl
from noisy_consensus.verification import enumeration
from noisy_consensus.verification.enumeration import Updates
from noisy_consensus.verification.outcome import outcome

TOLERANCE = 1e-10
GAIN = 0.8
ACTIVATIONS = (0.3, 0.9, 1.0)
SIZES = {name: range(3, 11) for name in ("star", "path", "complete", "erdos_renyi")} | {
    "grid2d": range(2, 4),
    "grid3d": range(2, 3),
}


def rows(seed: int) -> Iterator[dict[str, Any]]:
    """One row for each family's members of up to 10 nodes, at each p."""
    for family, sizes in SIZES.items():
        for size in sizes:
            for p in ACTIVATIONS:
                yield _row(family, families.build(family, size, seed=seed).network(), p)


def _row(family: str, network: Network, p: float) -> dict[str, Any]:
    model = Ridl(p)
    step = GAIN * model.step_limit(network)
    updates = Updates.of(network, enumeration.activation_outcomes(network, p), step)
    exact = Equation(model.moments(network), step, model.step_limit(network)).index().value
    spectrum = basis.spectrum(network)
    row: dict[str, Any] = {
        "family": family,
        "nodes": network.nodes,
        "activation": p,
        "step": step,
        "exact": exact,
    }
    row |= {f"theorem_1_{form}": updates.theorem_1(form) for form in enumeration.FORMS}
    row["theorem_2_lower"], row["theorem_2_upper"] = updates.theorem_2()
    row["proposition_1_lower"], row["proposition_1_upper"] = bounds.proposition_1(spectrum, p, step)
    row |= _formula_errors(network, updates, p) | _matrix_facts(updates)
    row["resistance_error"] = abs(bounds.average_resistance(spectrum) / _mean_resistance(network) - 1)
    difference = abs(exact / row["theorem_1_left"] - 1)
    case = f"{family}, N = {network.nodes}, p = {p:g}"
    return (
        outcome(case, difference <= TOLERANCE, f"the solver differs from Theorem 1 by {difference:.1e}") | row
    )


def _distance(*pairs: tuple[Floats, Floats]) -> float:
    return float(max(np.abs(one - other).max() for one, other in pairs))


def _formula_errors(network: Network, updates: Updates, p: float) -> dict[str, float]:
    """The largest entry of each expectation minus its formula, as Section III prints it."""
    expect, kronecker, e, eye = updates.expect, updates.expect_kronecker, updates.step, updates.identity
    a_t, d_t, p_t = updates.adjacency, updates.degree, updates.matrices
    a = network.dense(network.weight)
    d = np.diag(a.sum(axis=1))
    lap = d - a
    second = kronecker(p_t, p_t)
    expanded = np.kron(eye, eye) - e * p**2 * (np.kron(eye, lap) + np.kron(lap, eye))
    return {
        "mean_error": _distance((expect(p_t), eye - e * p**2 * lap)),
        "square_error": _distance(
            (expect(p_t @ p_t), eye + 2 * e * p**2 * (e - e * p - 1) * lap + e**2 * p**3 * lap @ lap)
        ),
        "products_error": _distance(
            (expect(d_t @ d_t), (p**2 - p**3) * d + p**3 * d @ d),
            (expect(d_t @ a_t), p**3 * d @ a + (p**2 - p**3) * a),
            (expect(a_t @ d_t), p**3 * a @ d + (p**2 - p**3) * a),
            (expect(a_t @ a_t), (p**2 - p**3) * d + p**3 * a @ a),
        ),
        "k_error": _distance(
            (updates.k_matrix(), second - np.kron(eye - updates.projector, expect(p_t))),
            (second, expanded + e**2 * kronecker(d_t - a_t, d_t - a_t)),
        ),
    }


def _matrix_facts(updates: Updates) -> dict[str, float]:
    p_t, k = updates.matrices, updates.k_matrix()
    return {
        "stochastic_error": float(max(np.abs(p_t.sum(axis=axis) - 1).max() for axis in (1, 2))),
        "least_entry": float(p_t.min()),
        "least_diagonal": float(p_t.diagonal(axis1=1, axis2=2).min()),
        "k_asymmetry": _distance((k, k.T)),
        "k_norm": float(np.linalg.norm(k, 2)),
    }


def _mean_resistance(network: Network) -> float:
    """Σ_{i<j} R_ij / N², from the voltages with the last node grounded."""
    voltages = np.pad(np.linalg.inv(network.laplacian()[:-1, :-1]), (0, 1))
    own = voltages.diagonal()
    return float((own[:, None] + own - 2 * voltages).mean() / 2)
