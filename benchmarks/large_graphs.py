"""The large graphs on which ``index --estimate`` is timed."""

from pathlib import Path

import numpy as np
from numpy.random import Generator
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from noisy_consensus.graphs import families
from noisy_consensus.graphs.network import Indices


def write(kind: str, nodes: int, folder: Path) -> Path:
    """Write a connected graph of about so many nodes as an edge list, its numbers and its lines shuffled."""
    rng = np.random.default_rng(0)
    if kind == "geometric":
        edges = _geometric(nodes, 12, rng)
    elif kind == "hubs":
        edges = _barabasi_albert(nodes, 3, rng)
    else:
        dimensions = {"2-D mesh": 2, "3-D mesh": 3}[kind]
        edges = np.column_stack(families.grid(round(nodes ** (1 / dimensions)), dimensions).list_edges())
    shuffled = rng.permutation(edges.max() + 1)[edges[rng.permutation(len(edges))]]
    path = folder / f"{kind}-{nodes}.edges"
    path.write_text("%d %d\n" * len(edges) % tuple(shuffled.ravel().tolist()))
    return path


def _geometric(nodes: int, mean_degree: float, rng: Generator) -> Indices:
    """Random points in a square, joined when close. One more edge ties each stray component to the rest."""
    points = rng.random((nodes, 2))
    edges = KDTree(points).query_pairs(np.sqrt(mean_degree / (np.pi * nodes)), output_type="ndarray")
    _, component = connected_components(coo_array((np.ones(len(edges)), edges.T), shape=(nodes, nodes)))
    main = np.flatnonzero(component == np.bincount(component).argmax())
    strays = np.setdiff1d(np.unique(component, return_index=True)[1], main)
    nearest = main[KDTree(points[main]).query(points[strays])[1]]
    return np.concatenate([edges, np.column_stack([strays, nearest])])


def _barabasi_albert(nodes: int, links: int, rng: Generator) -> Indices:
    """From a star, each new node joins ``links`` others, chosen in proportion to their degrees."""
    ends = [end for leaf in range(1, links + 1) for end in (0, leaf)]
    for node in range(links + 1, nodes):
        chosen: set[int] = set()
        while len(chosen) < links:
            chosen.add(ends[int(rng.random() * len(ends))])
        ends.extend(end for other in sorted(chosen) for end in (other, node))
    return np.array(ends).reshape(-1, 2)
