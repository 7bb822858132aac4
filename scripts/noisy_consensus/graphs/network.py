"""The undirected, weighted graph that every computation starts from."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from noisy_consensus.support.errors import InputError

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Floats = NDArray[np.floating]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Network:
    """A connected graph on the nodes 0 … nodes − 1.

    Edge e joins ``source[e] < target[e]``, appears once, and has the conductance ``weight[e] > 0``.
    ``names[i]`` is what the user calls node i. Whoever makes a network sees to it that it is connected
    and has no repeated edge: the families by construction, the readers by checking.
    """

    nodes: int
    source: Indices
    target: Indices
    weight: Floats
    names: Sequence[Hashable]

    def __post_init__(self) -> None:
        if self.nodes < 2:
            raise InputError(f"consensus needs at least two nodes, and this graph has {self.nodes}")
        if not (np.all(self.source < self.target) and np.all((self.weight > 0) & np.isfinite(self.weight))):
            raise InputError("every edge needs source < target and a positive, finite weight")

    @classmethod
    def from_edges(
        cls,
        nodes: int,
        source: ArrayLike,
        target: ArrayLike,
        weight: ArrayLike | None = None,
        names: Sequence[Hashable] | None = None,
    ) -> Network:
        """Build from edges whose ends come in any order. Weights default to 1, names to the numbers."""
        first, second = np.asarray(source, dtype=np.intp), np.asarray(target, dtype=np.intp)
        return cls(
            nodes,
            np.minimum(first, second),
            np.maximum(first, second),
            np.ones(len(first)) if weight is None else np.asarray(weight, dtype=float),
            range(nodes) if names is None else names,
        )

    @property
    def edges(self) -> int:
        """The number of edges."""
        return len(self.source)

    @cached_property
    def max_degree(self) -> float:
        """d_max, the largest weighted degree."""
        return float(self.degrees(self.weight).max())

    def degrees(self, weight: Floats) -> Floats:
        """For each node, the sum of a per-edge value over its edges."""
        total = np.bincount(self.source, weight, self.nodes) + np.bincount(self.target, weight, self.nodes)
        return np.asarray(total, dtype=float)

    def dense(self, forward: Floats, backward: Floats | None = None) -> Floats:
        """The matrix with ``forward`` at (source, target) and ``backward``, or the same, opposite."""
        matrix = np.zeros(self.nodes**2, dtype=forward.dtype)
        matrix[self.source * self.nodes + self.target] = forward
        matrix[self.target * self.nodes + self.source] = forward if backward is None else backward
        return matrix.reshape(self.nodes, self.nodes)

    def sparse(self, forward: Floats, backward: Floats | None = None) -> csr_array:
        """The same matrix as `dense`, stored sparse."""
        from scipy.sparse import csr_array  # most workflow jobs would spend more on this import than on work

        values = np.concatenate([forward, forward if backward is None else backward])
        rows = np.concatenate([self.source, self.target]).astype(np.int32)
        columns = np.concatenate([self.target, self.source]).astype(np.int32)
        return csr_array((values, (rows, columns)), shape=(self.nodes, self.nodes))

    def laplacian(self, weight: Floats | None = None) -> Floats:
        """L = D − A, dense, with the graph's own weights or with others."""
        matrix = self.dense(-(self.weight if weight is None else weight))
        np.fill_diagonal(matrix, -matrix.sum(axis=1))
        return matrix


def neighbour_counts(network: Network) -> Floats:
    """Each node's number of neighbours, whatever the weights."""
    return network.degrees(np.ones(network.edges))
