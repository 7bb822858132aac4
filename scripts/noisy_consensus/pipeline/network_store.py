"""A user's network in the cache: a row of `graph_store`, and beside it what else its file said."""

import json
from pathlib import Path

import numpy as np

from noisy_consensus.graphs.network import Network
from noisy_consensus.pipeline import graph_store, tables
from noisy_consensus.reading.loaded import Loaded


def write(graph: Path, details: Path, loaded: Loaded) -> None:
    """Store it. The names go as JSON, which keeps a number apart from its text."""
    network, positions = loaded.network, loaded.positions
    sizes = network.nodes, network.nodes, network.edges, network.max_degree
    graph_store.write(graph, [graph_store.StoredGraph("network", *sizes, network)])
    row = {
        "names": json.dumps([name if isinstance(name, int | float) else str(name) for name in network.names]),
        "reading": json.dumps(loaded.reading),
        "positions": None if positions is None else positions.ravel(),
        "link_probability": loaded.link_probability,
    }
    if (updates := loaded.updates) is not None:
        row |= {
            "update_weights": updates.data,
            "update_edges": updates.indices,
            "update_starts": updates.indptr,
        }
    tables.write(details, [row])


def read(graph: Path, details: Path) -> Loaded:
    """What `write` stored."""
    (stored,), (row,) = graph_store.read(graph), tables.read(details)
    edges = stored.network
    assert edges is not None
    updates = None
    if "update_weights" in row:
        from scipy.sparse import csr_array

        parts = row["update_weights"], row["update_edges"], row["update_starts"]
        updates = csr_array(parts, shape=(len(row["update_starts"]) - 1, edges.edges))
    return Loaded(
        Network(edges.nodes, edges.source, edges.target, edges.weight, json.loads(row["names"])),
        json.loads(row["reading"]),
        None if row["positions"] is None else np.reshape(row["positions"], (-1, 2)),
        None if row["link_probability"] is None else np.array(row["link_probability"]),
        updates,
    )
