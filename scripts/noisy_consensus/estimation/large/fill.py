"""Whether a sparse matrix is cheap to factorise, decided from its pattern before any number is touched."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csr_array, tril
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from noisy_consensus.graphs.network import Floats, Indices
from noisy_consensus.support import ram
from noisy_consensus.support.packages import needed_for

WORK_PER_ROW = 60_000
"""The multiplications that a factorisation may take for each row. Beyond this, probes are quicker."""
LEAST_WORK = 2e9
"""What it may take at any size: a second or two."""
MOST_BYTES = 6.2e9
"""What all factors together may take, so that a million nodes stay within 8 GB."""
SCREENED_ROWS = 2_000
"""The smallest part of a graph that is tried before the whole."""


@dataclass(frozen=True)
class Plan:
    """An order of elimination, and the peak memory of a factorisation in that order."""

    order: Indices
    peak_bytes: float


def plan(matrix: csr_array) -> Plan | None:
    """How to factorise a symmetric matrix with a connected pattern, or None if that would not be cheap.

    Ordering a graph without small separators takes long, and in vain. So a sixteenth and a quarter of it are
    tried first, against limits that shrink as a planar graph's work does, with the power 3/2 of its size.
    """
    rows = matrix.shape[0]
    allowed = _allowed_work(rows)
    if is_too_dense(rows, matrix.nnz / 2):
        return None
    nearest = breadth_first_order(matrix, rows // 2, return_predecessors=False)
    for share in (16, 4):
        if rows // share >= SCREENED_ROWS:
            part = np.sort(nearest[: rows // share])
            counts = column_counts(matrix[part][:, part])[1]
            if counts @ counts > max(LEAST_WORK, 2 * allowed / share**1.5):
                return None
    order, counts = column_counts(matrix)
    # Both triangles, complex, with their indices, and a copy from which the pivots are read.
    found = Plan(order, 80 * float(counts.sum()) + 100 * rows)
    # Half as much again is for a finished factor that is still in use.
    return found if counts @ counts <= allowed and fits(1.5 * found.peak_bytes) else None


def is_too_dense(rows: int, links: float) -> bool:
    """Whether a factorisation would cost too much even if nothing filled in."""
    return links**2 / rows > _allowed_work(rows) or not fits(120 * links)


def _allowed_work(rows: int) -> float:
    return max(LEAST_WORK, WORK_PER_ROW * rows)


def fits(needed: float) -> bool:
    """Whether so many bytes can be taken, with room left for the rest of the work."""
    return needed <= ram.ALWAYS_FITS or needed <= min(MOST_BYTES, 0.7 * ram.available())


def column_counts(matrix: csr_array) -> tuple[Indices, Floats]:
    """METIS's nested dissection, and the entries below the diagonal in each column of its Cholesky factor.

    Row i of the factor is the union of the paths, in the elimination tree, from i's earlier neighbours up to
    i. Mark each neighbour +1, and mark −1 where two successive paths meet and at i: a column's count is then
    the sum of the marks in its subtree (Gilbert, Ng and Peyton, 1994).
    """
    with needed_for("factorising a large graph"):
        import pymetis

    rows = matrix.shape[0]
    links = tril(matrix, -1, format="coo")
    graph = _lower(links.row, links.col, rows)
    graph = graph + graph.T
    order = np.asarray(pymetis.nested_dissection(pymetis.CSRAdjacency(graph.indptr, graph.indices))[0])
    position = np.argsort(order)
    parent, size, label = _elimination_tree(_lower(position[links.row], position[links.col], rows))
    position = label[position]

    earlier = _lower(position[links.row], position[links.col], rows)
    neighbours, starts = earlier.indices, earlier.indptr
    follows = np.ones(len(neighbours) + 1, dtype=bool)
    follows[starts] = False
    later = np.flatnonzero(follows)
    meetings = _range_maxima(parent, neighbours[later - 1], neighbours[later])
    marks = np.bincount(neighbours, minlength=rows) - np.bincount(meetings, minlength=rows)
    totals = np.append(0, np.cumsum(marks - (np.diff(starts) > 0)))
    return np.argsort(position), (totals[1:] - totals[np.arange(1, rows + 1) - size]).astype(float)


def _lower(first: Indices, second: Indices, rows: int) -> csr_array:
    """The links as a lower triangle with sorted rows. Each holds the number of its row."""
    high, low = np.maximum(first, second).astype(np.int32), np.minimum(first, second).astype(np.int32)
    return coo_array((high.astype(float), (high, low)), shape=(rows, rows)).tocsr()


def _elimination_tree(lower: csr_array) -> tuple[Indices, Indices, Indices]:
    """Each node's parent and subtree size, numbered in postorder, and each row's place in that order."""
    rows = lower.shape[0]
    spanning = minimum_spanning_tree(lower).tocoo()  # it joins the same parts at the same rows
    high, low = np.maximum(spanning.row, spanning.col), np.minimum(spanning.row, spanning.col)
    by_row = np.argsort(high, kind="stable")
    parent, root, size, offset = list(range(rows)), list(range(rows)), [1] * rows, [0] * rows
    for row, node in zip(high[by_row].tolist(), low[by_row].tolist(), strict=True):
        while (above := root[node]) != node:
            root[node], node = row, above
        parent[node] = root[node] = row
        offset[node] = size[row] - 1
        size[row] += size[node]
    for node in range(rows - 2, -1, -1):
        offset[node] += offset[parent[node]]
    label = np.add(offset, size) - 1
    order = np.argsort(label)
    return label[np.array(parent)[order]], np.array(size)[order], label


def _range_maxima(values: Indices, starts: Indices, stops: Indices) -> Indices:
    """max(values[start:stop]) for each range. Of parents in postorder, it is the ends' common ancestor."""
    found = np.empty(len(starts), dtype=values.dtype)
    levels = np.frexp(stops - starts)[1] - 1
    for level in range(levels.max(initial=-1) + 1):
        width, chosen = 1 << level, np.flatnonzero(levels == level)
        found[chosen] = np.maximum(values[starts[chosen]], values[stops[chosen] - width])
        values = np.maximum(values[:-width], values[width:])
    return found
