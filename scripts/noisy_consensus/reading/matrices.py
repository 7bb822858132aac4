"""The entries of an adjacency matrix as edges, wherever the matrix came from."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array

from noisy_consensus.graphs.network import Floats, Indices
from noisy_consensus.reading import limits
from noisy_consensus.reading.edges import Edges, compact
from noisy_consensus.reading.messages import quoted
from noisy_consensus.reading.pairs import AGREEMENT
from noisy_consensus.support.errors import InputError


def matrix_edges(
    origin: str,
    names: Sequence[Hashable],
    rows: Indices,
    columns: Indices,
    values: Floats,
    lines: Indices | None = None,
    *,
    triangle: bool = False,
) -> Edges:
    """Edges from the entries of a square matrix, or of one ``triangle`` of a symmetric one.

    The entries say where the edges are, so they must be sound even when weights are ignored.
    """
    limits.check(origin, len(names), limits.NODES, "nodes")
    limits.check(origin, len(values), 2 * limits.EDGES, "entries")
    kept, rows, columns = compact(len(names), rows, columns)
    isolated = len(names) - len(kept)
    names = [names[node] for node in kept] if isolated else names
    edges = Edges(origin, names, rows, columns, {"weight": values}, lines, isolated=isolated)
    unsound = ~np.isfinite(values) | (values < 0)
    if unsound.any():
        entry = int(unsound.argmax())
        fault = "is not a finite number; write 0 where there is no edge"
        if np.isfinite(values[entry]):
            fault = "is negative; give the adjacency matrix, not a Laplacian or signed correlations"
        raise InputError(f"{_entry(edges, entry)}, {values[entry]:g}, {fault}")
    edges = edges.select(np.flatnonzero(values))
    if triangle or not len(edges.source):
        return edges
    lopsided = _lopsided_entry(edges)
    if lopsided is not None:
        return replace(
            edges,
            directed=f"{_entry(edges, lopsided)} differs from its mirror image: the matrix is not symmetric",
        )
    return edges.select(np.flatnonzero(edges.source <= edges.target))


def _entry(edges: Edges, entry: int) -> str:
    place = edges.origin if edges.lines is None else edges.place(entry)
    row, column = edges.names[edges.source[entry]], edges.names[edges.target[entry]]
    return f"{place}: the entry from node {quoted(row)} to node {quoted(column)}"


def _lopsided_entry(edges: Edges) -> int | None:
    nodes = len(edges.names)
    matrix = coo_array(
        (edges.attributes["weight"], (edges.source, edges.target)), shape=(nodes, nodes)
    ).tocsr()
    excess = (matrix * (1 - AGREEMENT) - matrix.T).tocoo()
    found = np.flatnonzero(excess.data > 0)
    if not len(found):
        return None
    return int(((edges.source == excess.row[found[0]]) & (edges.target == excess.col[found[0]])).argmax())
