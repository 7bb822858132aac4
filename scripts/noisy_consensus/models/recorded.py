"""Updates that are not drawn at random, but fixed by a log."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from noisy_consensus.graphs.network import Floats, Indices, Network
from noisy_consensus.graphs.timeline import Timeline

if TYPE_CHECKING:
    from scipy.sparse import csr_array

SMALL = 100
"""Up to this many nodes, an update is dense and is decomposed whole: anything else costs more to set up."""
SPARSE_SHARE = 0.04
"""A sparse product beats a dense one while the matrix has less than this share of its entries."""
KEPT_BYTES = 2**28
"""How much memory may go to the updates of patterns that may return."""


class Update:
    """P = I − εL for one pattern, on the nodes that it touches. On the others it is the identity."""

    def __init__(self, network: Network, links: Indices, step: float) -> None:
        source, target = network.source[links], network.target[links]
        touched = np.zeros(network.nodes, dtype=bool)
        touched[source] = touched[target] = True
        nodes = touched.nonzero()[0]
        self.nodes: Indices | slice = nodes
        self.size = len(nodes)
        if 2 * self.size > network.nodes:  # then picking the nodes out would cost more than it saves
            self.nodes, self.size = slice(0, network.nodes), network.nodes
        else:
            source, target = nodes.searchsorted(source), nodes.searchsorted(target)
        self._edges = source, target, step * network.weight[links]
        self.is_sparse = self.size > SMALL and 2 * len(links) + self.size < SPARSE_SHARE * self.size**2

    @cached_property
    def matrix(self) -> Floats | csr_array:
        """P."""
        if self.is_sparse:
            from scipy.sparse import eye_array

            return eye_array(self.size, format="csr") - self._sparse_laplacian()
        return np.eye(self.size) - self._dense_laplacian()

    @cached_property
    def modes(self) -> tuple[Floats, Floats]:
        """The eigenvalues of εL, with an exact 0 for each connected part, and its eigenvectors as columns."""
        laplacian = self._dense_laplacian()
        if self.size <= SMALL:
            return _decomposed(laplacian)
        values, vectors = np.zeros(self.size), np.eye(self.size)
        from scipy.sparse.csgraph import connected_components

        _, labels = connected_components(self._sparse_laplacian(), directed=False)
        for label in np.flatnonzero(np.bincount(labels) > 1):
            part = np.flatnonzero(labels == label)
            values[part], vectors[np.ix_(part, part)] = _decomposed(laplacian[np.ix_(part, part)])
        return values, vectors

    @property
    def bytes(self) -> int:
        """About how much memory it holds, with what has been computed so far."""
        overhead = 1000  # of the Python objects
        dense = int("modes" in vars(self)) + int(not self.is_sparse)
        return overhead + 8 * dense * self.size**2 + 48 * len(self._edges[0]) + 24 * self.size

    def _dense_laplacian(self) -> Floats:
        source, target, weight = self._edges
        laplacian = np.zeros((self.size, self.size))
        laplacian[source, target] = laplacian[target, source] = -weight
        laplacian.flat[:: self.size + 1] = -laplacian.sum(axis=1)
        return laplacian

    def _sparse_laplacian(self) -> csr_array:
        source, target, weight = self._edges
        rows = np.concatenate([source, target, source, target])
        columns = np.concatenate([target, source, source, target])
        values = np.concatenate([-weight, -weight, weight, weight])
        from scipy.sparse import csr_array

        return csr_array((values, (rows, columns)), shape=(self.size, self.size))


def _decomposed(laplacian: Floats) -> tuple[Floats, Floats]:
    values, vectors = np.linalg.eigh(laplacian)
    # Over a long spell, a zero that rounding has moved would make the mean of a part decay or grow.
    values[values < 4 * len(values) * np.finfo(float).eps * values[-1]] = 0
    return values, vectors


class Spell(NamedTuple):
    """A run of ticks with one update."""

    start: int
    length: int
    update: Update


class Recording:
    """The updates of a log at one step ε. Those of the patterns that were last used are kept."""

    def __init__(self, timeline: Timeline, step: float) -> None:
        self.timeline, self.step = timeline, step
        self._kept: OrderedDict[int, tuple[Update, int]] = OrderedDict()
        self._kept_bytes = 0

    def spells(self) -> Iterator[Spell]:
        """The whole log, in order."""
        timeline = self.timeline
        columns = timeline.starts.tolist(), timeline.lengths.tolist(), timeline.patterns.tolist()
        for start, length, pattern, on in zip(*columns, timeline.states(), strict=True):
            if pattern in self._kept:
                update, size = self._kept.pop(pattern)
                self._kept_bytes -= size
            else:
                update = Update(timeline.network, timeline.links(on), self.step)
            yield Spell(start, length, update)
            self._keep(pattern, update)

    def _keep(self, pattern: int, update: Update) -> None:
        size = update.bytes
        self._kept[pattern] = update, size
        self._kept_bytes += size
        while self._kept_bytes > KEPT_BYTES:
            _, (_, freed) = self._kept.popitem(last=False)
            self._kept_bytes -= freed
