"""Networks that have a place in the plane, for the figures that draw one."""

from typing import Any

import numpy as np
from numpy.random import Generator

from noisy_consensus.graphs.network import Floats, Network

CANDIDATES = 30
"""A new point is the one that lies farthest from all others, among so many random ones."""
SPRING_NODES = 400
"""Up to this size Kamada and Kawai's layout is quick enough. Beyond it, networkx's layouts take minutes."""
PIVOTS = 50
"""A larger graph is laid out by its distances to so many of its nodes."""
JITTER = 0.004
"""Nodes with the same neighbours would coincide, so each is moved by about this share of the picture."""


def planar_network(nodes: int, rng: Generator) -> tuple[Network, Floats]:
    """Return the Gabriel graph of well-spread random points in the unit square, and those points.

    That graph is always connected, and no two of its edges cross.
    """
    points = rng.random((1, 2))
    while len(points) < nodes:
        candidates = rng.random((CANDIDATES, 2))
        clearance = np.linalg.norm(candidates[:, None] - points, axis=2).min(axis=1)
        points = np.vstack([points, candidates[clearance.argmax()]])
    squared = ((points[:, None] - points) ** 2).sum(axis=2)
    # Two points are joined if no third lies inside the circle that has them as its diameter.
    blocked = (squared[:, None, :] + squared[None, :, :] < squared[:, :, None]).any(axis=2)
    source, target = np.nonzero(np.triu(~blocked, 1))
    return Network.from_edges(nodes, source, target), points


def spread(network: Network) -> Floats:
    """Return positions for any network, with a row for each node. They are the same at every call."""
    import networkx as nx

    graph = nx.empty_graph(network.nodes)
    graph.add_edges_from(zip(network.source.tolist(), network.target.tolist(), strict=True))
    if network.nodes <= SPRING_NODES:
        places = nx.kamada_kawai_layout(graph)
        return np.array([places[node] for node in range(network.nodes)])
    return _pivot_scaling(network)


def _pivot_scaling(network: Network) -> Floats:
    """Return positions by classical multidimensional scaling of the hop counts to a few pivots."""
    from scipy.sparse.csgraph import shortest_path

    rng = np.random.default_rng(0)
    chosen = rng.choice(network.nodes, PIVOTS, replace=False)
    squared = shortest_path(network.sparse(network.weight), unweighted=True, indices=chosen) ** 2
    squared -= squared.mean(axis=0)
    squared -= squared.mean(axis=1, keepdims=True)
    _, sizes, directions = np.linalg.svd(squared, full_matrices=False)
    points = directions[:2].T * np.sqrt(sizes[:2])
    return points + rng.normal(scale=JITTER * np.ptp(points), size=points.shape)


def columns(network: Network, positions: Floats | None) -> dict[str, Any]:
    """Return what a plot needs to draw the network, as the cells of one table row.

    A network that has no ``positions`` gets those of `spread`.
    """
    if positions is None:
        positions = spread(network)
    x, y = positions.T.tolist()
    return {"x": x, "y": y, "source": network.source.tolist(), "target": network.target.tolist()}
