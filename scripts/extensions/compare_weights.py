"""Compute J against N with the uniform step, Metropolis weights and the best weights."""

from pathlib import Path

import networkx as nx
import numpy as np

from noisy_consensus.engine.options import ModelOptions
from noisy_consensus.engine.posing import pose
from noisy_consensus.graphs.network import Network
from noisy_consensus.improving.advice import advise
from noisy_consensus.improving.options import ImproveOptions
from noisy_consensus.pipeline import tables

SIZES, DRAWS = 6, 5
COLUMNS = (
    "edges",
    "step",
    "exact",
    "best_step_exact",
    "metropolis_exact",
    "best_weights_exact",
    "best_weights_gap",
)


def with_hubs(nodes: int, rng: np.random.Generator) -> nx.Graph:
    """Preferential attachment: each new node joins two others, and prefers those with many links."""
    return nx.barabasi_albert_graph(nodes, 2, seed=rng)


def geometric(nodes: int, rng: np.random.Generator) -> nx.Graph:
    """Random points in the unit square, joined within √(2 ln N / πN), and drawn again until connected."""
    while True:
        points = rng.random((nodes, 2))
        near = ((points[:, None] - points) ** 2).sum(axis=2) <= 2 * np.log(nodes) / (np.pi * nodes)
        if nx.is_connected(graph := nx.from_numpy_array(np.triu(near, 1))):
            return graph


def main(
    output: list[Path], max_nodes: int, activation: float, gain: float, noise_variance: float, seed: int
) -> None:
    model = ModelOptions.of(activation=activation, gain=gain, noise_variance=noise_variance)
    largest = min(2 * max_nodes, 500)
    sizes = sorted({round(size) for size in np.geomspace(min(10, max_nodes), largest, SIZES)})
    rows = []
    for family, generate in (("hubs", with_hubs), ("geometric", geometric)):
        for nodes in sizes:
            for draw in range(DRAWS):
                edges = np.array(generate(nodes, np.random.default_rng([seed, nodes, draw])).edges)
                problem = pose(Network.from_edges(nodes, *edges.T), model)
                found = advise(problem, ImproveOptions("weights"))
                case = {
                    "family": family,
                    "nodes": nodes,
                    "draw": draw,
                    "activation": activation,
                    "gain": gain,
                }
                case["noise_variance"] = noise_variance
                rows.append(case | {name: getattr(found, name) for name in COLUMNS})
    tables.write(output, rows)
