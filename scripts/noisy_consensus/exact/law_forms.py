"""The map X ↦ E[LXL] for a finite law of Laplacians L = B diag(a) Bᵀ, in three forms with the same result.

With Π = E[aaᵀ], it is B (Π ∘ BᵀXB) Bᵀ. That costs the same however many outcomes there are, and Π is sparse
if few edges are on together. For a few outcomes with many edges it is cheaper to sum the LXL themselves.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse

from noisy_consensus.graphs.network import Floats, Network, incidence
from noisy_consensus.models.law import Law
from noisy_consensus.support import ram

Form = Callable[[Floats], Floats]

BLOCK_ENTRIES = 2**18
"""Work is done in blocks of about this many numbers, so that temporary arrays stay small."""
LEAST_ROWS = 1000
"""A block that meets a dense matrix has at least this many rows, so that the product runs at full speed."""
PAIR_COLUMNS = 64
"""BᵀXB is formed so many columns at a time. They stay in the cache, and their memory is used again."""

# Rough costs in nanoseconds. They only choose among forms that give the same result.
SPARSE_ENTRY_COST = 40.0
DENSE_ENTRY_COST = 6.0
SPARSE_PRODUCT_COST = 0.7
DENSE_PRODUCT_COST = 0.07


def form_for(law: Law) -> Form:
    """The form that is expected to be fastest."""
    outcomes, edges = law.weights.shape
    edges_on = np.diff(law.weights.indptr).astype(float)
    nodes = law.network.nodes
    per_outcome = DENSE_ENTRY_COST * nodes**2 + 2 * min(_product_costs(law))
    costs: dict[Callable[[Law], Form], float] = {
        SparsePairs: SPARSE_ENTRY_COST * min(edges_on @ edges_on, edges**2) / 2,
        DensePairs: DENSE_ENTRY_COST * edges**2,
        SumOfOutcomes: outcomes * per_outcome,
    }
    return min(costs, key=costs.__getitem__)(law)


def _product_costs(law: Law) -> tuple[float, float]:
    """The cost of one product LX, with L stored sparse and with L stored dense."""
    nodes = law.network.nodes
    entries = nodes + 2 * law.weights.nnz / law.weights.shape[0]
    return SPARSE_PRODUCT_COST * entries * nodes, DENSE_PRODUCT_COST * nodes**3


def blocks(count: int, width: int, entries: int = BLOCK_ENTRIES) -> Iterator[slice]:
    """Split ``count`` rows of ``width`` numbers into blocks of about so many entries."""
    rows = max(entries // width, 1)
    for start in range(0, count, rows):
        yield slice(start, min(start + rows, count))


def _scaled_weights(law: Law) -> sparse.csr_array:
    """The outcomes' weights times the roots of their chances: the W with Π = WᵀW."""
    weights = law.weights
    roots = np.repeat(np.sqrt(law.chances), np.diff(weights.indptr))
    return sparse.csr_array((weights.data * roots, weights.indices, weights.indptr), shape=weights.shape)


def _require_memory(needed: float, law: Law) -> None:
    work = f"a law of {law.weights.shape[0]:,} matrices on {law.network.edges:,} links"
    ram.require(needed, work, "")


class SparsePairs:
    """B (Π ∘ BᵀXB) Bᵀ, where BᵀXB is formed only for the pairs of edges that are ever on together."""

    def __init__(self, law: Law) -> None:
        edges_on = np.diff(law.weights.indptr).astype(float)
        _require_memory(40 * min(edges_on @ edges_on, law.network.edges**2), law)
        scaled = _scaled_weights(law)
        self.network, self.incidence = law.network, incidence(law.network)
        # Π is symmetric, so only the half above its diagonal is kept, with half of the diagonal.
        self.half = sparse.triu(scaled.T @ scaled, format="csr")
        self.first = np.repeat(np.arange(law.network.edges), np.diff(self.half.indptr))
        self.half.data[self.first == self.half.indices] /= 2

    def __call__(self, matrix: Floats) -> Floats:
        source, target, half = self.network.source, self.network.target, self.half
        values = np.empty(half.nnz)
        for block in blocks(half.nnz, 1):
            e, f = self.first[block], half.indices[block]
            i, j, u, v = source[e], target[e], source[f], target[f]
            values[block] = matrix[i, u] - matrix[i, v] - matrix[j, u] + matrix[j, v]
        products = sparse.csr_array((values * half.data, half.indices, half.indptr), shape=half.shape)
        result = (self.incidence.T @ (products @ self.incidence)).toarray()
        return result + result.T


class DensePairs:
    """B (Π ∘ BᵀXB) Bᵀ with a dense Π, for many outcomes in which most edges are on."""

    def __init__(self, law: Law) -> None:
        outcomes, edges = law.weights.shape
        _require_memory(16 * edges * (edges + law.network.nodes), law)
        scaled = _scaled_weights(law)
        self.incidence = incidence(law.network)
        self.pairs = np.zeros((edges, edges))
        for block in blocks(outcomes, edges, max(LEAST_ROWS * edges, BLOCK_ENTRIES)):
            rows = scaled[block].toarray()
            self.pairs += rows.T @ rows

    def __call__(self, matrix: Floats) -> Floats:
        edges, nodes = self.incidence.shape
        across_edges = self.incidence @ matrix  # BᵀX
        gathered = np.empty((edges, nodes))  # (Π ∘ BᵀXB) Bᵀ
        for block in blocks(edges, edges, PAIR_COLUMNS * edges):
            products = self.incidence @ across_edges[block].T
            products *= self.pairs[:, block]
            gathered[block] = (self.incidence.T @ products).T
        return self.incidence.T @ gathered


class SumOfOutcomes:
    """Σ π_k L_k X L_k, a few outcomes at a time, for their Laplacians stacked one above another."""

    def __init__(self, law: Law) -> None:
        outcomes, nodes = law.weights.shape[0], law.network.nodes
        sparse_cost, dense_cost = _product_costs(law)
        dense = dense_cost < sparse_cost
        _require_memory(8 * outcomes * nodes**2 if dense else 100 * law.weights.nnz, law)
        scaled = _scaled_weights(law)
        stacks = (stacked_laplacians(law.network, scaled[block]) for block in blocks(outcomes, nodes**2))
        self.stacks = [stack.toarray() if dense else stack for stack in stacks]

    def __call__(self, matrix: Floats) -> Floats:
        nodes = len(matrix)
        result = np.zeros_like(matrix)
        for stack in self.stacks:
            left = (stack @ matrix).reshape(-1, nodes, nodes)  # each LX, whose transpose is XL
            result += stack.T @ left.transpose(0, 2, 1).reshape(-1, nodes)
        return result


def stacked_laplacians(network: Network, weights: sparse.csr_array) -> sparse.csr_array:
    """The Laplacian for each row of edge weights, one above another."""
    outcomes, nodes = weights.shape[0], network.nodes
    top = nodes * np.repeat(np.arange(outcomes), np.diff(weights.indptr))
    i, j, a = network.source[weights.indices], network.target[weights.indices], weights.data
    rows, columns = np.concatenate([top + i, top + j, top + i, top + j]), np.concatenate([i, j, j, i])
    values = np.concatenate([a, a, -a, -a])
    return sparse.csr_array((values, (rows, columns)), shape=(outcomes * nodes, nodes))


def squared_traces(law: Law, matrix: Floats) -> Floats:
    """Return tr XLXL for each outcome's L.

    It equals aᵀHa, where H holds the squares of the entries of BᵀXB. That is the cheaper way unless the graph
    has far more edges than nodes.
    """
    outcomes, edges = law.weights.shape
    nodes, traces = law.network.nodes, np.zeros(outcomes)
    by_pairs = (DENSE_ENTRY_COST / outcomes + DENSE_PRODUCT_COST) * edges**2
    if by_pairs < DENSE_ENTRY_COST * nodes**2 + _product_costs(law)[0]:
        _require_memory(8 * edges * (edges + nodes), law)
        difference = incidence(law.network)
        squares = difference @ (difference @ matrix).T
        squares **= 2
        for block in blocks(outcomes, edges, max(LEAST_ROWS * edges, BLOCK_ENTRIES)):
            rows = law.weights[block].toarray()
            traces[block] = np.einsum("ke,ke->k", rows @ squares, rows)
    else:
        for block in blocks(outcomes, nodes**2):
            laplacians = stacked_laplacians(law.network, law.weights[block])
            products = (laplacians @ matrix).reshape(-1, nodes, nodes)
            traces[block] = np.einsum("kij,kji->k", products, products)
    return traces
