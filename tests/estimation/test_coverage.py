"""How often the printed intervals hold the exact values, in the corners where intervals usually fail.

COVERAGE_SEEDS=300 makes it a thorough count, and `pytest -s` shows the counts.
"""

import os
from dataclasses import dataclass

import networkx as nx
import numpy as np
import pytest
from scipy.stats import binom

import noisy_consensus as nc
from noisy_consensus.engine import large
from noisy_consensus.estimation import fill, multigrid
from noisy_consensus.models.exchangeable import exchangeable_moments

SEEDS = int(os.environ.get("COVERAGE_SEEDS", 12))
pytestmark = pytest.mark.filterwarnings("ignore::noisy_consensus.Notice")


@dataclass(frozen=True)
class Blackouts(nc.MemorylessModel):
    """A user's own model, in which all links are on together or off together."""

    chance: float

    def moments(self, network):
        return exchangeable_moments(network, self.chance, self.chance, self.chance)

    def draw(self, network, rng, replicas):
        return np.tile(rng.random(replicas) < self.chance, (network.edges, 1))


def weighted(graph, weights):
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    return {"graph": graph, "weights": "conductance"}


def weak_cut():
    """Two rings, joined node by node so weakly that one mode carries J."""
    graph = nx.circular_ladder_graph(12)
    return weighted(graph, [1e-5 if abs(u - v) == 12 else 1 for u, v in graph.edges])


RNG = np.random.default_rng(0)
HUBS = nx.barabasi_albert_graph(60, 2, seed=1)
CORNERS = {
    "a grid": {"graph": "grid2d:8", "accuracy": 0.003},
    "two nodes": {"graph": "path:2", "activation": 0.5, "accuracy": 0.1},
    "three nodes at a gain near 1": {"graph": "path:3", "gain": 0.999, "accuracy": 0.02},
    "low p": {"graph": "cycle:12", "activation": 0.1, "accuracy": 0.1},
    "low p, dense": {"graph": "complete:12", "activation": 0.1, "accuracy": 0.02},
    "rare failures": {"graph": "complete:6", "activation": 0.9999, "accuracy": 2e-5},
    "rare failures at a gain near 1": {
        "graph": "cycle:6",
        "activation": 0.998,
        "gain": 0.998,
        "accuracy": 0.1,
    },
    "a gain near 1": {"graph": "grid2d:5", "gain": 0.999},
    "a weak bridge": weighted(nx.path_graph(12), [1] * 5 + [1e-4] + [1] * 5) | {"accuracy": 2e-5},
    "a weak cut of many links": weak_cut() | {"activation": 0.5, "accuracy": 1e-4},
    "weights over four decades": weighted(nx.grid_2d_graph(6, 6), 10 ** RNG.uniform(-2, 2, 60))
    | {"accuracy": 0.001},
    "a star": {"graph": "star:30", "activation": 0.5, "accuracy": 0.005},
    "hubs": {"graph": HUBS, "activation": 0.6, "accuracy": 0.005},
    "failing links": {"graph": "cycle:20", "activation": 1, "link_probability": 0.4, "accuracy": 0.03},
    "a node table with one rare node": {
        "graph": nx.path_graph(9),
        "activation": dict.fromkeys(range(9), 0.95) | {4: 0.02},
        "accuracy": 0.15,
    },
    "a node table on hubs": {"graph": HUBS, "activation": dict(enumerate(RNG.uniform(0.2, 1, 60)))},
    "two active nodes": {"graph": "complete:8", "active_nodes": 2},
    "all but one active": {"graph": "grid2d:4", "active_nodes": 15, "accuracy": 0.005},
    "frequent blackouts": {"graph": "grid2d:5", "model": Blackouts(0.3), "accuracy": 0.03},
    "rare blackouts at a gain near 1": {
        "graph": "cycle:8",
        "model": Blackouts(0.999),
        "gain": 0.99,
        "accuracy": 0.02,
    },
}
BOUNDS = ("lower", "upper", "average_resistance")


def misses(case, names, seeds, **request):
    """For each name, how many of the seeds give an interval without the exact value."""
    exact = nc.noise_index(**{key: value for key, value in case.items() if key != "accuracy"})
    counts = dict.fromkeys(names, 0)
    for seed in range(seeds):
        found = nc.noise_index(**case | request, seed=seed)
        assert found.accuracy_reached
        assert found.settled is not False
        for name in names:
            low, high = getattr(found, f"{name}_interval")
            counts[name] += not low <= getattr(exact, "exact" if name == "estimate" else name) <= high
    print(counts, "of", seeds)
    return counts


@pytest.fixture
def sampled(monkeypatch):
    """Small graphs take the route of large ones."""
    monkeypatch.setattr(large, "SOLVED_NODES", 0)
    monkeypatch.setattr(large, "_spectral_values", lambda problem: None)


@pytest.fixture
def probed(sampled, monkeypatch):
    """They take the route of large graphs with heavy fill."""
    monkeypatch.setattr(fill, "plan", lambda matrix: None)


@pytest.mark.parametrize("corner", CORNERS)
def test_the_estimate_covers_j_and_factorised_bounds_are_within_their_rounding(corner, sampled):
    counts = misses(CORNERS[corner], ("estimate", *BOUNDS), SEEDS, estimate=True)
    assert counts.pop("estimate") <= binom.ppf(0.99, SEEDS, 0.01)
    assert not any(counts.values())


@pytest.mark.parametrize("corner", CORNERS)
def test_probed_bounds_cover_their_exact_values(corner, probed):
    counts = misses(CORNERS[corner], BOUNDS, SEEDS // 2, bounds_only=True, accuracy=0.25)
    assert max(counts.values()) <= binom.ppf(0.999, SEEDS // 2, 0.01)


@pytest.mark.parametrize("corner", ["a grid", "a node table on hubs", "frequent blackouts"])
def test_the_estimate_covers_j_when_the_solves_are_iterative_too(corner, probed, monkeypatch):
    monkeypatch.setattr(multigrid, "COARSEST", 20)
    counts = misses(CORNERS[corner], ("estimate", *BOUNDS), SEEDS // 6, estimate=True, accuracy=0.04)
    assert max(counts.values()) <= binom.ppf(0.999, SEEDS // 6, 0.01)
