"""The J of a long log that is drawn from a model approaches that model's J.

One-way loss, Metropolis weights and given matrices are left out: a log holds links that are on or off in both
directions, each with one weight.
"""

from itertools import islice

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import noisy_consensus as nc
from noisy_consensus.engine.options import ModelOptions
from noisy_consensus.engine.posing import pose

KITE = nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3)])
MODELS = {
    "the paper's": {"activation": 0.7},
    "unequal nodes and failing links": {
        "activation": dict(enumerate([0.9, 0.6, 0.8, 0.7])),
        "link_probability": 0.7,
    },
    "a fixed number active": {"active_nodes": 3},
    "gossip": {"gossip": True},
    "nodes with memory": {"activation": 0.7, "persistence": 0.5},
    "links with memory": {"activation": 1, "link_probability": 0.6, "link_persistence": 0.6},
}
LOGS, TICKS = 5, 2000


@pytest.mark.parametrize("options", MODELS.values(), ids=MODELS)
def test_long_logs_give_the_models_j(options):
    problem, model = pose(KITE, ModelOptions(options)), nc.noise_index(KITE, **options)
    network = problem.network
    steps = problem.model.steps(network, np.random.default_rng(0), LOGS)
    found = []
    for on in np.transpose(list(islice(steps, TICKS)), (2, 0, 1)):
        time, link = np.nonzero(on)
        log = pd.DataFrame({"time": time, "source": network.source[link], "target": network.target[link]})
        found.append(nc.replay(log, tick=1, step=model.step))
    exact, shuffled = ([getattr(result, key) for result in found] for key in ("exact", "shuffled"))
    error = np.std(exact, ddof=1) / np.sqrt(LOGS)
    assert abs(np.mean(exact) - model.exact) < 4 * error < 0.1 * model.exact
    # The comparison tells the models with memory from those without.
    has_memory = any("persistence" in name for name in options)
    assert (np.mean(exact) - np.mean(shuffled) > 4 * error) == has_memory
