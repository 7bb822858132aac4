"""The predicted fill, and the exact traces that a factorisation gives."""

import networkx as nx
import numpy as np
import pytest

import noisy_consensus as nc
from cases import MEMORYLESS, random_model, random_network
from noisy_consensus.estimation.large import elimination, factor, fill
from noisy_consensus.estimation.large.bounds import SparseBounds
from noisy_consensus.exact import bounds
from noisy_consensus.graphs import families
from noisy_consensus.graphs.network import Network
from noisy_consensus.models.ridl import Ridl
from noisy_consensus.support import ram


def pattern(graph):
    return nx.to_scipy_sparse_array(graph, dtype=float)


@pytest.mark.parametrize("seed", range(6))
def test_the_predicted_fill_is_that_of_an_elimination(seed):
    network = random_network(np.random.default_rng(seed), 30 + 20 * seed, extra=0.01 * seed)
    order, counts = elimination.column_counts(network.sparse(network.weight))
    joined = network.dense(network.weight)[np.ix_(order, order)] > 0
    for node in range(network.nodes):
        later = node + 1 + np.flatnonzero(joined[node, node + 1 :])
        joined[np.ix_(later, later)] = True
    assert counts.tolist() == np.triu(joined, 1).sum(axis=1).tolist()


def test_a_graph_without_small_separators_is_not_factorised_and_a_mesh_is():
    assert fill.plan(pattern(nx.grid_2d_graph(110, 110)))
    assert fill.plan(pattern(nx.random_regular_graph(6, 12_000, seed=0))) is None


def test_factors_that_would_not_fit_give_way_to_probes(monkeypatch):
    monkeypatch.setattr(ram, "ALWAYS_FITS", 0)
    monkeypatch.setattr(ram, "available", lambda: 5e6)
    monkeypatch.setattr(factor, "splu", None)
    found = nc.noise_index(pattern(nx.grid_2d_graph(50, 50)), bounds_only=True)
    assert found.bounds_estimated
    assert (
        found.lower_interval[0]
        < nc.noise_index("grid2d:50", bounds_only=True).lower
        < found.lower_interval[1]
    )


@pytest.mark.parametrize("kind", MEMORYLESS)
@pytest.mark.parametrize(("decades", "hub"), [(0, False), (3, False), (1, True)])
def test_the_factorised_bounds_are_the_dense_ones(kind, decades, hub):
    rng = np.random.default_rng(0)
    network = random_network(rng, 120, extra=0.01, decades=decades)
    if hub:
        ends = np.r_[network.source, np.arange(60)], np.r_[network.target, np.full(60, 120)]
        network = Network.from_edges(121, *ends, np.r_[network.weight, np.ones(60)])
    model = random_model(kind, network, rng)
    moments, step = model.moments(network), 0.95 * model.step_limit(network)
    found = SparseBounds(moments, step, 0.01, rng)
    spectra = [np.linalg.eigvalsh(network.laplacian(weight))[1:] for weight in (moments.mean, network.weight)]
    dense = [*bounds.theorem_2(moments, step, spectra[0]), np.sum(1 / spectra[1]) / network.nodes]
    assert [found.lower.value, found.upper.value, found.average_resistance.value] == pytest.approx(
        dense, 1e-9
    )
    assert not found.probed


@pytest.mark.parametrize("weakest", [1, 1e-6, 1e-10])
def test_the_interval_of_an_exact_trace_allows_for_rounding(weakest):
    """On a path the Kirchhoff index is Σ i(N − i)/w_i."""
    n, rng = 3000, np.random.default_rng(0)
    path, weight = families.path(n).network(), rng.uniform(0.5, 1, n - 1)
    weight[n // 3] *= weakest
    network = Network.from_edges(n, path.source, path.target, weight)
    low, high = SparseBounds(Ridl(0.9).moments(network), 0.4, 0.01, rng).average_resistance.interval
    assert low <= np.sum(path.target * (n - path.target) / weight) / n**2 <= high
    # The reach of rounding is greatest with an end as the ground. A row has three entries.
    resistance, magnitude = np.r_[0, np.cumsum(1 / weight)], 3 * network.degrees(weight)
    share = 2 * np.finfo(float).eps * max(magnitude @ resistance, magnitude @ (resistance[-1] - resistance))
    assert share / 5 < (high - low) / (high + low) < share / (1 - 2 * share)  # the reach is rounded too


def test_a_large_tree_gets_exact_bounds_without_being_asked():
    found = nc.noise_index(pattern(nx.path_graph(5000)), bounds_only=True)
    closed_form = nc.noise_index("path:5000", bounds_only=True)
    assert not found.bounds_estimated
    assert (found.lower, found.upper) == pytest.approx((closed_form.lower, closed_form.upper), rel=1e-9)
