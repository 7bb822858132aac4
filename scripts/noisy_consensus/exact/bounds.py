"""The paper's bounds on J, and the average effective resistance. All are for unit noise variance."""

import numpy as np

from noisy_consensus.exact import fluctuation
from noisy_consensus.graphs.network import Floats
from noisy_consensus.models.moments import Moments


def average_resistance(spectrum: Floats) -> float:
    """R_ave = (1/N) Σ 1/λ_i over the Laplacian's λ_2 … λ_N. It is the Kirchhoff index divided by N²."""
    return float(np.sum(1 / spectrum) / (len(spectrum) + 1))


def spectral_bound(mean_spectrum: Floats, step: float, a: float = 0.0, b: float = 1.0) -> float:
    """tr (2εM − ε²(aM + bM²))⁺ / N, from λ_2 … λ_N of M.

    This is J_LB of Theorem 2 at (a, b) = (0, 1), and J_UB where E[L²] = aM + bM².
    """
    mu = step * mean_spectrum
    return average_resistance(mu * (2 - step * a - b * mu))


def theorem_2(moments: Moments, step: float, mean_spectrum: Floats) -> tuple[float, float]:
    """Theorem 2, for any memoryless model: J_LB = tr (I − E[P]²)⁺ / N and J_UB = tr (I − E[P²])⁺ / N."""
    lower = spectral_bound(mean_spectrum, step)
    if moments.square_polynomial:
        return lower, spectral_bound(mean_spectrum, step, *moments.square_polynomial)
    from scipy.linalg import cholesky, lapack

    nodes = moments.network.nodes
    contraction = expected_square(moments)
    contraction *= -(step**2)
    contraction += moments.network.laplacian(2 * step * moments.mean)
    shift = contraction.trace() / nodes  # the consensus mode gets this eigenvalue, and is taken out below
    contraction += shift / nodes
    factor = cholesky(contraction.T, overwrite_a=True, check_finite=False)
    inverse = lapack.dtrtri(factor, overwrite_c=True)[0]
    return lower, float((np.einsum("ij,ij", inverse, inverse) - 1 / shift) / nodes)


def expected_square(moments: Moments) -> Floats:
    """E[L²], dense."""
    network = moments.network
    matrix = network.dense if fluctuation.is_dense(network) else network.sparse
    c = matrix(moments.forward, moments.backward)
    mean = network.laplacian(moments.mean)
    square = (c.T * moments.star) @ network.dense(moments.forward, moments.backward)
    square += moments.kappa * (network.degrees(moments.mean)[:, None] * mean - matrix(moments.mean) @ mean)
    square -= network.dense(moments.square_edge_weights())
    np.fill_diagonal(square, 0)
    np.fill_diagonal(square, -square.sum(axis=1))
    return square


def proposition_1(spectrum: Floats, activation: float, step: float) -> tuple[float, float]:
    """Proposition 1, for the paper's model on an unweighted graph with the Laplacian's λ_2 … λ_N.

    J_LB = (1/εp²N) Σ 1/(2λ − εp²λ²) and J_UB = (1/εp²N) Σ 1/(2(1 + εp − ε)λ − εpλ²).
    """
    p, mean_spectrum = activation, activation**2 * spectrum
    return spectral_bound(mean_spectrum, step), spectral_bound(mean_spectrum, step, 2 * (1 - p), 1 / p)


def proposition_2(activation: float, gain: float) -> tuple[float, float]:
    """Proposition 2, for the paper's model on an unweighted graph: the limits of J / (d_max·R_ave).

    They are 1/(2p²k) and 1/(2p³k(1 − k)).
    """
    p, k = activation, gain
    return 1 / (2 * p**2 * k), 1 / (2 * p**3 * k * (1 - k))


def relative_error(bound: float, exact: float, interval: tuple[float, float]) -> float:
    """|bound − J| / J. It is zero if the bound cannot be told from J: rounding must not pass for it."""
    if interval[0] * (1 - 1e-13) <= bound <= interval[1] * (1 + 1e-13):  # the bound is rounded too
        return 0.0
    return abs(bound - exact) / exact
