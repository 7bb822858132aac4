"""An approximate inverse of a sparse Laplacian: one V-cycle of algebraic multigrid, on many vectors at once.

pyamg chooses the coarse nodes. Its ready-made hierarchies fill in on graphs with hubs and take one vector at
a time, so the levels are put together here, with a limit on their size. No step draws a random number.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array
from scipy.sparse.linalg import splu

from noisy_consensus.graphs.network import Floats, Indices
from noisy_consensus.support.errors import ConvergenceError
from noisy_consensus.support.packages import needed_for

COARSEST = 500
"""A level with at most this many nodes is factorised."""
PARENTS = 6
"""The most coarse nodes that a node is interpolated from."""
GROWTH = 1.6
"""How many times the entries of the level above it a level may have."""
DAMPING = 1.6
"""Of Jacobi's smoothing, with each row's absolute sum for its diagonal. Any value below 2 is stable."""


def approximate_inverse(laplacian: csr_array) -> Callable[[Floats], Floats]:
    """A symmetric map close to L⁺, positive definite on the vectors that sum to zero, for each column."""
    if laplacian.shape[0] <= COARSEST:
        return _factorise(laplacian)
    interpolation, coarse = _coarsen(laplacian)
    if coarse.shape == laplacian.shape:  # no link is left, which only rounding can cause
        raise ConvergenceError("rounding has cut the graph apart: narrow the range of the weights")
    below = approximate_inverse(coarse)
    jacobi = diags_array(DAMPING / abs(laplacian).sum(axis=1), format="csr")
    smoothing = csr_array(eye_array(laplacian.shape[0]) - jacobi @ laplacian).sorted_indices()
    residual, restriction = smoothing.T.tocsr(), interpolation.T.tocsr()

    def cycle(right: Floats) -> Floats:
        first = jacobi @ right
        x = interpolation @ below(restriction @ (residual @ right))
        x += first
        x = smoothing @ x
        x += first
        return x

    return cycle


def _factorise(laplacian: csr_array) -> Callable[[Floats], Floats]:
    """Solve Lx = b for b ⊥ 1. Tying a node to the ground makes L regular, and only adds a constant to x."""
    if laplacian.shape[0] == 1:
        return np.zeros_like
    degree = laplacian.diagonal()
    ground = 4 * np.finfo(float).eps * degree  # rounding must not cut off a weakly attached part
    ground[degree.argmax()] = degree.max()
    factors = splu((laplacian + diags_array(ground)).tocsc(), permc_spec="MMD_AT_PLUS_A")

    def solve(right: Floats) -> Floats:
        x = factors.solve(right - right.mean(axis=0))
        return np.ascontiguousarray(x - x.mean(axis=0))

    return solve


def _coarsen(laplacian: csr_array) -> tuple[csr_array, csr_array]:
    """The interpolation P, whose rows sum to 1, and the coarse Laplacian PᵀLP."""
    weights = _interpolation_weights(laplacian)
    interpolation = _largest(weights, np.full(laplacian.shape[0], PARENTS))
    coarse = _project(laplacian, interpolation)
    if coarse.nnz > GROWTH * laplacian.nnz:
        # A node with one parent is merged into it, which adds no edge. Chains keep their two parents.
        in_chain = np.diff(laplacian.indptr) <= 3
        interpolation = _largest(weights, np.where(in_chain, 2, 1))
        coarse = _project(laplacian, interpolation)
    return interpolation, coarse


def _interpolation_weights(laplacian: csr_array) -> csr_array:
    """How much each node follows each coarse node of the Ruge–Stüben splitting, up to two links away."""
    with needed_for("multigrid on a large graph"):
        from pyamg.classical.split import RS
        from pyamg.strength import classical_strength_of_connection

    nodes = laplacian.shape[0]
    strength = classical_strength_of_connection(laplacian, theta=0.25, norm="min")
    is_coarse = RS(strength).astype(bool)
    strong = csr_array(-laplacian * (strength != 0)).maximum(0)
    is_coarse |= strong @ is_coarse == 0
    kept = diags_array(is_coarse.astype(float), format="csr")[:, is_coarse]
    fine_rows = diags_array((~is_coarse).astype(float)) @ strong
    direct = _largest(kept + fine_rows @ kept, np.full(nodes, PARENTS))
    return kept + fine_rows @ direct


def _largest(weights: csr_array, counts: Indices) -> csr_array:
    """The ``counts[i]`` largest entries of each row i, scaled to sum to 1."""
    rows = np.repeat(np.arange(weights.shape[0], dtype=np.int32), np.diff(weights.indptr))
    order = np.lexsort((-weights.data, rows))
    chosen = order[np.arange(weights.nnz) - weights.indptr[rows] < counts[rows]]
    rows, columns, values = rows[chosen], weights.indices[chosen].astype(np.int32), weights.data[chosen]
    return csr_array((values / np.bincount(rows, values)[rows], (rows, columns)), shape=weights.shape)


def _project(laplacian: csr_array, interpolation: csr_array) -> csr_array:
    """PᵀLP. Its diagonal is summed afresh from the links, as the product's own is prone to cancellation."""
    product = interpolation.T.tocsr() @ (laplacian @ interpolation)
    links = product - diags_array(product.diagonal())
    links = (links + links.T) / 2
    return csr_array(links - diags_array(links.sum(axis=1)))
