"""The graphs and helpers that the tests of `improve` share."""

import networkx as nx
import numpy as np

import noisy_consensus as nc

KITE = nx.krackhardt_kite_graph()
SPREAD = {node: 0.3 + 0.07 * node for node in KITE}


def weighted(graph, seed=0, unit=1.0):
    rng, graph = np.random.default_rng(seed), graph.copy()
    for edge in graph.edges.values():
        edge.update(weight=unit * rng.uniform(0.3, 3), up=rng.uniform(0.3, 1))
    return graph


def index_with(graph, values, **model):
    graph = graph.copy()
    nx.set_edge_attributes(graph, values, "weight")
    return nc.noise_index(graph, **model | {"weights": "conductance", "step": 1}).exact
