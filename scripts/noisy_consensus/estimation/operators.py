"""The matrices whose pseudoinverses have the traces that we want, as products with sparse factors."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.csgraph import breadth_first_order
from scipy.sparse.linalg import LinearOperator, cg

from noisy_consensus.estimation import multigrid
from noisy_consensus.graphs.network import Floats, Network
from noisy_consensus.models.moments import Moments
from noisy_consensus.support.errors import ConvergenceError

MAX_ITERATIONS = 5_000


@dataclass(frozen=True)
class Operator:
    """A symmetric matrix A, taken on the vectors that sum to zero, where it is positive definite."""

    nodes: int
    apply: Callable[[Floats], Floats]
    precondition: Callable[[Floats], Floats]
    """An approximation to A⁺, up to a factor."""
    magnitude: Floats
    """For each row, the size times the number of the terms that ``apply`` adds up: it bounds rounding."""

    def solve(self, right: Floats, start: Floats, *, tolerance: float) -> Floats:
        """x with ‖right − Ax‖₂ ≤ tolerance, rounding aside, by conjugate gradients from ``start``."""
        shape = (self.nodes, self.nodes)
        matrix, inverse = (LinearOperator(shape, f, dtype=float) for f in (self.apply, self.precondition))
        try:
            with np.errstate(divide="raise", invalid="raise", over="raise"):  # cg would go on with NaN
                x, failed = cg(
                    matrix, right, start, rtol=0, atol=tolerance, maxiter=MAX_ITERATIONS, M=inverse
                )
        except FloatingPointError:
            failed = True
        if failed:
            raise ConvergenceError(
                "a sparse solve did not converge: narrow the range of the weights, or lower the gain"
            )
        return x - x.mean()


class Operators:
    """Makes the operators of one network, renumbered so that neighbours are close in memory."""

    def __init__(self, network: Network) -> None:
        self.network = network
        adjacency = network.sparse(network.weight)
        outermost = breadth_first_order(adjacency, 0, return_predecessors=False)[-1]
        self.order = breadth_first_order(adjacency, outermost, return_predecessors=False)

    def laplacian(self, weight: Floats) -> Operator:
        """The Laplacian with these edge weights."""
        matrix = self._laplacian(weight)
        inverse = multigrid.approximate_inverse(matrix)
        return Operator(self.network.nodes, matrix.dot, inverse, matrix.diagonal() * np.diff(matrix.indptr))

    def complement(self, mean: Operator, factor: float) -> Operator:
        """I − factor·M."""
        return Operator(
            mean.nodes, lambda x: x - factor * mean.apply(x), lambda x: x, 1 + factor * mean.magnitude
        )

    def contraction(self, mean: Operator, moments: Moments, step: float) -> Operator:
        """I − E[P²] = 2εM − ε²E[L²], with E[L²] as in `Moments.square_edge_weights`.

        It lies between 2ε(1 − k)M and 2εM at the gain k, so M's preconditioner serves.
        """
        weight = 2 * step * moments.mean - step**2 * moments.square_edge_weights()
        if not (moments.kappa or moments.star.any()):  # as in gossip: a Laplacian, best solved as one
            return self.laplacian(weight)
        c = self._adjacency(moments.forward, moments.backward)
        weighted_transpose = csr_array(c.T @ diags_array(step**2 * moments.star[self.order]))
        local = self._laplacian(weight) + diags_array(weighted_transpose @ c.sum(axis=1))

        def apply(x: Floats) -> Floats:
            square = step**2 * moments.kappa * mean.apply(mean.apply(x))
            return local @ x - square - weighted_transpose @ (c @ x)

        return Operator(mean.nodes, apply, mean.precondition, 4 * step * mean.magnitude)

    def _adjacency(self, forward: Floats, backward: Floats | None = None) -> csr_array:
        return self.network.sparse(forward, backward)[self.order][:, self.order].sorted_indices()

    def _laplacian(self, weight: Floats) -> csr_array:
        adjacency = self._adjacency(weight)
        return csr_array(diags_array(adjacency.sum(axis=1)) - adjacency)
