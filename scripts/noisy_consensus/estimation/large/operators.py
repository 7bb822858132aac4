"""The matrices whose pseudoinverses have the traces that we want, factorised where that is cheap."""

from functools import cached_property

import numpy as np
from scipy.sparse import block_array, csr_array, diags_array, eye_array, vstack
from scipy.sparse.csgraph import breadth_first_order

from noisy_consensus.estimation.intervals import Estimate
from noisy_consensus.estimation.large import fill, multigrid
from noisy_consensus.estimation.large.factor import EPSILON, Factor, Pseudoinverse
from noisy_consensus.estimation.large.solving import Operator
from noisy_consensus.graphs.network import Floats, Network
from noisy_consensus.models.moments import Moments
from noisy_consensus.support import progress, ram

HUB_LINKS = 32
"""The pairs of a node's neighbours are listed only if it has no more than this."""
PLAIN_STEPS = 40
"""A Laplacian that its own diagonal preconditions this well needs no multigrid."""
SLOW_EDGES = 100_000
"""From this size on, a step whose progress cannot be counted is announced."""


class Operators:
    """Makes the operators of one network, renumbered so that neighbours are close in memory."""

    def __init__(self, network: Network) -> None:
        needed = 250.0 * network.edges + 1500.0 * network.nodes
        ram.require(needed, f"the sparse solver for {network.edges:,} edges", "")
        self.network = network
        self.announce(f"Preparing the sparse solver for {network.nodes:,} nodes")
        adjacency = network.sparse(network.weight)
        outermost = breadth_first_order(adjacency, 0, return_predecessors=False)[-1]
        self.order = breadth_first_order(adjacency, outermost, return_predecessors=False)

    def announce(self, message: str) -> None:
        """Say what comes next, if the graph is large enough for it to take a while."""
        if self.network.edges >= SLOW_EDGES:
            progress.announce(message)

    @cached_property
    def plan(self) -> fill.Plan | None:
        """How to factorise a matrix with the graph's pattern, if that is cheap."""
        if fill.is_too_dense(self.network.nodes, self.network.edges):
            return None
        self.announce("Predicting the fill of a factorisation")
        return fill.plan(self.adjacency(self.network.weight))

    def laplacian(self, weight: Floats) -> Operator:
        """The Laplacian with these edge weights."""
        matrix = self._laplacian(weight)
        magnitude = matrix.diagonal() * np.diff(matrix.indptr)
        if self.plan:
            self.announce("Factorising")
            inverse = Pseudoinverse(matrix, self.plan, magnitude)
            return Operator(self.network.nodes, matrix.dot, inverse.solve, magnitude, inverse)
        self.announce("Too much fill to factorise: preparing an iterative solver")
        jacobi = diags_array(1 / matrix.diagonal(), format="csr")
        plain = Operator(self.network.nodes, matrix.dot, jacobi.dot, magnitude)
        if plain.converges_within(PLAIN_STEPS):  # as on graphs with hubs, whose coarse levels are costly
            return plain
        return Operator(self.network.nodes, matrix.dot, multigrid.approximate_inverse(matrix), magnitude)

    def complement(self, weight: Floats) -> Operator:
        """I minus the Laplacian with these edge weights, whose eigenvalues must lie below 1."""
        matrix = self._complement(weight)
        magnitude = 1 + (1 - matrix.diagonal()) * np.diff(matrix.indptr)
        return Operator(self.network.nodes, matrix.dot, lambda x: x, magnitude)

    def complement_trace(self, weight: Floats) -> Estimate:
        """The trace of that operator's inverse, by a factorisation of its own. It needs a `plan`."""
        assert self.plan
        matrix = self._complement(weight)
        whole = Factor(matrix, self.plan).trace()
        least = max(2 * matrix.diagonal().min() - 1, 1 / whole)  # Gershgorin's bound on the least eigenvalue
        terms = np.diff(matrix.indptr).max()
        return Estimate(whole - 1, float(whole * EPSILON * (16 + terms) / least))

    def contraction(self, mean: Operator, moments: Moments, step: float) -> Operator:
        """I − E[P²] = 2εM − ε²E[L²], with E[L²] as in `Moments.square_edge_weights`.

        It is a Laplacian and a diagonal, less FᵀF, where F has two rows for each node. It lies between
        2ε(1 − k)M and 2εM at the gain k, so M's preconditioner serves.
        """
        weight = 2 * step * moments.mean - step**2 * moments.square_edge_weights()
        if not (moments.kappa or moments.star.any()):  # as in gossip: a Laplacian, best solved as one
            return self.laplacian(weight)
        stars = diags_array(np.sqrt(moments.star[self.order])) @ self.adjacency(
            moments.forward, moments.backward
        )
        rows = csr_array(step * vstack([np.sqrt(moments.kappa) * self._laplacian(moments.mean), stars]))
        local = csr_array(self._laplacian(weight) + diags_array(step**2 * (stars.T @ stars.sum(axis=1))))
        magnitude = 4 * step * mean.magnitude
        inverse = self._factorise_difference(local, rows, magnitude) if self.plan else None
        return Operator(
            mean.nodes, lambda x: local @ x - rows.T @ (rows @ x), mean.precondition, magnitude, inverse
        )

    def _factorise_difference(
        self, local: csr_array, rows: csr_array, magnitude: Floats
    ) -> Pseudoinverse | None:
        """(A − FᵀF)⁺, if it is cheap. A hub's row of F stays apart, as in the matrix [[A, Fᵀ], [F, I]]."""
        lengths = np.diff(rows.indptr)
        short, hubs = rows[lengths <= HUB_LINKS], rows[lengths > HUB_LINKS]
        if not fill.fits(100 * np.sum(np.diff(short.indptr) ** 2.0)):
            return None
        matrix = csr_array(local - short.T @ short)
        if hubs.shape[0]:
            matrix = csr_array(block_array([[matrix, hubs.T], [hubs, eye_array(hubs.shape[0])]]))
        self.announce("Predicting the fill for the upper bound")
        if not (plan := fill.plan(matrix)):
            return None
        self.announce("Factorising")
        return Pseudoinverse(matrix, plan, magnitude)

    def adjacency(self, forward: Floats, backward: Floats | None = None) -> csr_array:
        """`Network.sparse`, renumbered."""
        return self.network.sparse(forward, backward)[self.order][:, self.order].sorted_indices()

    def _laplacian(self, weight: Floats) -> csr_array:
        adjacency = self.adjacency(weight)
        return csr_array(diags_array(adjacency.sum(axis=1)) - adjacency)

    def _complement(self, weight: Floats) -> csr_array:
        return csr_array(eye_array(self.network.nodes) - self._laplacian(weight))
