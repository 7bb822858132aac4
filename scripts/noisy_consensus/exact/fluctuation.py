"""The operator 𝒮(X) = Σ_v s_v·L_v X L_v + Σ_e t_e·L_e X L_e, in two forms that give the same result.

It is the part of E[LXL] that is not diagonal in the eigenvectors of M. The factor ε² is left to the solver.
"""

from __future__ import annotations

import copy
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from noisy_consensus.graphs.network import Floats, Network, neighbour_counts
from noisy_consensus.models.moments import Moments
from noisy_consensus.support import small

BLOCK = 256  # rows at a time: enough for fast products, and few enough to skip most of what is not needed


def prefers_sparse_form(network: Network) -> bool:
    """Whether the graph is large, and few of its pairs of edges meet."""
    if network.nodes <= small.NODES:
        return False
    degrees = neighbour_counts(network)
    return bool(degrees @ degrees < network.nodes**2 / 16)


def is_dense(network: Network) -> bool:
    """Whether products with the adjacency matrix are faster when it is stored dense."""
    return network.nodes <= small.NODES or network.edges > network.nodes**2 / 100


def form_for(moments: Moments) -> SparseForm | MatrixForm:
    """The form that suits the graph."""
    return SparseForm(moments) if prefers_sparse_form(moments.network) else MatrixForm(moments)


def symmetric_product(left: Floats, right: Floats) -> Floats:
    """left @ right, known to be symmetric: the blocks below the diagonal are copied from those above."""
    size = len(left)
    if size <= 2 * BLOCK:
        return left @ right
    product = np.empty((size, size), dtype=left.dtype)
    for start in range(0, size, BLOCK):
        stop = start + BLOCK
        np.matmul(left[start:stop], right[:, start:], out=product[start:stop, start:])
        product[stop:, start:stop] = product[start:stop, stop:].T
    return product


def _times(vectors: Floats, z: Floats) -> Floats:
    z = z.astype(vectors.dtype, copy=False)
    return vectors * z if z.ndim == 1 else vectors @ z


def _as_array(matrix: Any) -> Floats:
    return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()


class MatrixForm:
    """𝒮 by products of N×N matrices, for small graphs, dense graphs and graphs with hubs.

    With x = diag X, d = c1, H = c ∘ X, r = H1 and S = diag s, 𝒮(X) is G + Gᵀ off the diagonal, where

        G = ½(cᵀSc) ∘ X + cᵀS(½diag(x)c − H) − R − E,
        R_vu = s_v c_vu (d_v x_v − r_v − d_v X_vu + (cX)_vu),      E_vu = t_vu (x_v − X_vu),

    and its rows sum to zero. The same lines serve whether c and t are stored dense or sparse.
    """

    def __init__(self, moments: Moments) -> None:
        network = moments.network
        matrix: Callable[..., Any] = network.dense if is_dense(network) else network.sparse
        self.c, self.t = matrix(moments.forward, moments.backward), matrix(moments.edge)
        self.d = self.c @ np.ones(network.nodes)
        self.sc = self.c * moments.star[:, None]
        self.half_reach = self.sc.T @ _as_array(self.c / 2)
        self.on_edges = self.sc * self.d[:, None] + self.t

    def __call__(self, matrix: Floats) -> Floats:
        """𝒮(X), for a symmetric X, which is overwritten."""
        x, ones = matrix.diagonal(), np.ones_like(self.d)
        h = self.c * matrix
        local = self.c @ matrix
        local += (self.d * x - h @ ones)[:, None]
        local = self.on_edges * matrix - self.sc * local - self.t * x[:, None]
        g = self.sc.T @ _as_array(self.c * (x[:, None] / 2) - h)
        g += _as_array(local)
        matrix *= self.half_reach
        g += matrix
        np.add(g, g.T, out=matrix)
        diagonal = np.einsum("ii->i", matrix)
        diagonal[:] = 0
        diagonal -= matrix @ ones
        return matrix

    def in_basis(self, vectors: Floats, precision: DTypeLike) -> Callable[[Floats], Floats]:
        """The map Z ↦ Vᵀ 𝒮(V Z Vᵀ) V, in this precision. A vector Z stands for diag(Z)."""
        v, form = vectors.astype(precision, copy=False), copy.copy(self)
        vars(form).update({name: part.astype(precision, copy=False) for name, part in vars(self).items()})
        return lambda z: symmetric_product(v.T, form(symmetric_product(_times(v, z), v.T)) @ v)


class SparseForm:
    """𝒮(X) = B (C ∘ BᵀXB) Bᵀ, with B the incidence matrix, for large sparse graphs.

    C_ef is zero unless the edges e and f meet, so 𝒮 reads and writes only pairs of nodes at distance two or
    less. The nodes are renumbered to bring those pairs near the diagonal, and only that band is computed.
    """

    def __init__(self, moments: Moments) -> None:
        from scipy import sparse
        from scipy.sparse.csgraph import reverse_cuthill_mckee

        network = moments.network
        n, m = network.nodes, network.edges
        self.order = reverse_cuthill_mckee(network.sparse(network.weight), symmetric_mode=True)
        ends = np.argsort(self.order)[np.stack([network.source, network.target])]

        at_node = np.concatenate([network.source, network.target]), np.tile(np.arange(m), 2)
        c = sparse.csr_array((np.concatenate([moments.forward, moments.backward]), at_node), shape=(n, m))
        meeting = c.T @ sparse.diags_array(moments.star) @ c + sparse.diags_array(moments.edge)
        meeting = sparse.triu(meeting, format="coo")
        self.coefficient = meeting.data * np.where(meeting.row == meeting.col, 1, 2)

        # (BᵀXB)_ef is a signed sum of four entries of X, one for each end of e with each end of f.
        first, second = ends[[0, 0, 1, 1]][:, meeting.row], ends[[0, 1, 0, 1]][:, meeting.col]
        keys = np.minimum(first, second) * n + np.maximum(first, second)
        pairs, index = np.unique(keys.T.ravel(), return_inverse=True)
        self.rows, self.columns = np.divmod(pairs, n)
        signs, starts = np.tile([1.0, -1.0, -1.0, 1.0], meeting.nnz), 4 * np.arange(meeting.nnz + 1)
        self.difference = sparse.csr_array((signs, index, starts), shape=(meeting.nnz, len(pairs)))

    def _from_pairs(self, entries: Floats, rows: Any, columns: Any) -> Any:
        """𝒮(X) as a sparse matrix, from the entries of X at the pairs."""
        from scipy import sparse

        values = self.difference.T @ (self.coefficient * (self.difference @ entries)) / 2
        half = sparse.csr_array((values, (rows, columns)), shape=(len(self.order),) * 2)
        return half + half.T

    def __call__(self, matrix: Floats) -> Any:
        """𝒮(X), as a sparse matrix, for a symmetric X."""
        rows, columns = self.order[self.rows], self.order[self.columns]
        return self._from_pairs(matrix[rows, columns], rows, columns)

    def _sample(self, left: Floats, right: Floats) -> Floats:
        """The entries of left @ right.T at the pairs."""
        entries = np.empty(len(self.rows))
        for start in range(0, len(left), BLOCK // 2):
            stop = start + BLOCK // 2
            here = slice(*np.searchsorted(self.rows, [start, stop]))
            band = left[start:stop] @ right[start : self.columns[here].max(initial=start) + 1].T
            entries[here] = band[self.rows[here] - start, self.columns[here] - start]
        return entries

    def in_basis(self, vectors: Floats, precision: DTypeLike) -> Callable[[Floats], Floats]:
        """The map Z ↦ Vᵀ 𝒮(V Z Vᵀ) V, in this precision. A vector Z stands for diag(Z)."""
        v = vectors.astype(precision, copy=False)[self.order]

        def apply(z: Floats) -> Floats:
            result = self._from_pairs(self._sample(_times(v, z), v), self.rows, self.columns)
            return symmetric_product(v.T, result.astype(precision) @ v)

        return apply
