"""Networks that have a place in the plane, for the figures that draw one."""

from typing import Any

import numpy as np
from numpy.random import Generator

from noisy_consensus.graphs.network import Floats, Network


def planar_network(nodes: int, rng: Generator) -> tuple[Network, Floats]:
    """Well-spread random points in the unit square, joined as their Gabriel graph.

    That graph is always connected, and no two of its edges cross.
    """
    points = rng.random((1, 2))
    while len(points) < nodes:
        candidates = rng.random((30, 2))
        clearance = np.linalg.norm(candidates[:, None] - points, axis=2).min(axis=1)
        points = np.vstack([points, candidates[clearance.argmax()]])
    squared = ((points[:, None] - points) ** 2).sum(axis=2)
    # Two points are joined if no third lies inside the circle that has them as its diameter.
    blocked = (squared[:, None, :] + squared[None, :, :] < squared[:, :, None]).any(axis=2)
    source, target = np.nonzero(np.triu(~blocked, 1))
    return Network.from_edges(nodes, source, target), points


def spread(network: Network) -> Floats:
    """Positions for any network, the same at every call."""
    import networkx as nx

    graph = nx.empty_graph(network.nodes)
    graph.add_edges_from(zip(network.source.tolist(), network.target.tolist(), strict=True))
    if network.nodes <= 400:
        places = nx.kamada_kawai_layout(graph)
        return np.array([places[node] for node in range(network.nodes)])
    return _pivot_scaling(network)


def _pivot_scaling(network: Network, pivots: int = 50) -> Floats:
    """Classical scaling of the hop counts to a few pivots. networkx's layouts take minutes at this size."""
    from scipy.sparse.csgraph import shortest_path

    rng = np.random.default_rng(0)
    chosen = rng.choice(network.nodes, pivots, replace=False)
    squared = shortest_path(network.sparse(network.weight), unweighted=True, indices=chosen) ** 2
    squared -= squared.mean(axis=0)
    squared -= squared.mean(axis=1, keepdims=True)
    _, sizes, directions = np.linalg.svd(squared, full_matrices=False)
    points = directions[:2].T * np.sqrt(sizes[:2])
    return points + rng.normal(scale=0.004 * np.ptp(points), size=points.shape)  # twins would coincide


def columns(network: Network, positions: Floats) -> dict[str, Any]:
    """What a plot needs to draw the network, as the cells of one table row."""
    x, y = positions.T.tolist()
    return {"x": x, "y": y, "source": network.source.tolist(), "target": network.target.tolist()}


def drawn(network: Network, positions: Floats | None) -> dict[str, Any]:
    """`columns`, at the network's own positions if it has them."""
    return columns(network, spread(network) if positions is None else positions)
