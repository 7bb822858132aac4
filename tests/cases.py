"""Graphs, reference values and each model's outcomes, written out from its definition."""

import csv
import itertools
import math
from pathlib import Path

import numpy as np

from noisy_consensus.exact.solver import Equation
from noisy_consensus.graphs.network import Network
from noisy_consensus.models.failures import IndependentFailures
from noisy_consensus.models.fixed_active import FixedActive
from noisy_consensus.models.gossip import Gossip
from noisy_consensus.models.ridl import Ridl
from noisy_consensus.reproduction.verification.enumeration import activation_outcomes

ROOT = Path(__file__).parents[1]
MEMORYLESS = ("ridl", "links", "unequal", "fixed", "gossip")


def reference(name):
    with (ROOT / "tests/data" / name).open() as file:
        return list(csv.DictReader(file))


def reference_index(case):
    """The J of one of the cases in others.csv."""
    return next(float(row["exact"]) for row in reference("others.csv") if row["case"] == case)


def random_network(rng, nodes, extra=0.3, decades=0.0):
    """A random tree and a share of the other pairs, with weights spread over some decades."""
    pairs = {(int(rng.integers(node)), node) for node in range(1, nodes)}
    pairs |= set(map(tuple, np.argwhere(np.triu(rng.random((nodes, nodes)) < extra, 1)).tolist()))
    source, target = rng.permutation(nodes)[np.array(sorted(pairs)).T]
    return Network.from_edges(nodes, source, target, 10 ** (decades * rng.uniform(-0.5, 0.5, len(pairs))))


def random_model(kind, network, rng):
    return {
        "ridl": lambda: Ridl(rng.uniform(0.2, 1)),
        "links": lambda: IndependentFailures(np.full(network.nodes, 0.8), rng.uniform(0.2, 1)),
        "unequal": lambda: IndependentFailures(rng.uniform(0.2, 1, network.nodes), 0.7),
        "fixed": lambda: FixedActive(int(rng.integers(2, network.nodes + 1))),
        "gossip": Gossip,
    }[kind]()


def outcomes(model, network):
    ends = list(zip(network.source, network.target, strict=True))
    if isinstance(model, Ridl):
        yield from activation_outcomes(network, model.activation)
    elif isinstance(model, Gossip):
        yield from ((1 / len(ends), on) for on in np.eye(len(ends), dtype=bool))
    elif isinstance(model, FixedActive):
        for chosen in itertools.combinations(range(network.nodes), model.active_nodes):
            on = np.array([i in chosen and j in chosen for i, j in ends])
            yield 1 / math.comb(network.nodes, model.active_nodes), on
    else:
        p, q = model.activation, model.link_probability
        for active in itertools.product([False, True], repeat=network.nodes):
            able = np.flatnonzero([active[i] and active[j] for i, j in ends])
            for up in itertools.product([False, True], repeat=len(able)):
                on = np.zeros(len(ends), dtype=bool)
                on[able] = up
                yield np.where(active, p, 1 - p).prod() * np.where(up, q, 1 - q).prod(), on


def equation(network, model, gain=0.8):
    limit = model.step_limit(network)
    return Equation(model.moments(network), gain * limit, limit)


def covariance(updates, variances):
    """The steady state of the disagreement, from the N²×N² equation."""
    omega = updates.projector
    system = np.eye(omega.size) - updates.k_matrix("both")
    return np.linalg.solve(system, (omega @ np.diag(variances) @ omega).ravel()).reshape(omega.shape)
