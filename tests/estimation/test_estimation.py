"""The probed bounds, against closed-form spectra and against Theorem 2 written out densely."""

import tracemalloc
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

from interval_counts import count, require_coverage, seeds
from noisy_consensus.estimation.large import fill, multigrid, operators, solving
from noisy_consensus.estimation.large.bounds import SparseBounds
from noisy_consensus.estimation.large.deflation import Deflation
from noisy_consensus.graphs import families
from noisy_consensus.graphs.network import Network
from noisy_consensus.models.failures import IndependentFailures
from noisy_consensus.models.fixed_active import FixedActive
from noisy_consensus.models.gossip import Gossip
from noisy_consensus.models.ridl import Ridl
from noisy_consensus.support.errors import ConvergenceError

QUANTITIES = ("lower", "upper", "average_resistance")


@pytest.fixture(autouse=True)
def heavy_fill(monkeypatch):
    monkeypatch.setattr(fill, "plan", lambda matrix: None)


def estimate(network, model, gain=0.8, accuracy=0.01, seed=0):
    step, rng = gain * model.step_limit(network), np.random.default_rng(seed)
    bounds = SparseBounds(model.moments(network), step, accuracy, rng)
    found = {name: getattr(bounds, name) for name in QUANTITIES}
    return SimpleNamespace(
        accuracy_reached=all(value.share <= accuracy for value in found.values()),
        **{name: value.value for name, value in found.items()},
        **{f"{name}_interval": value.interval for name, value in found.items()},
    )


def covered(result, truths):
    ends = [getattr(result, f"{name}_interval") for name in QUANTITIES]
    return [low <= truth <= high for (low, high), truth in zip(ends, truths, strict=True)]


def closed_form(graph, p, gain=0.8):
    """Proposition 1 as the paper prints it, and R_ave."""
    lam, eps, n = graph.spectrum(), gain / graph.max_degree, graph.nodes
    lower = np.sum(1 / (2 * lam - eps * p**2 * lam**2)) / (eps * p**2 * n)
    upper = np.sum(1 / (2 * (1 + eps * p - eps) * lam - eps * p * lam**2)) / (eps * p**2 * n)
    return lower, upper, np.sum(1 / lam) / n


def both_on(network, model):
    """For each pair of edges, the chance that both are on, from the model's definition."""
    ends = np.zeros((network.edges, network.nodes))
    ends[np.arange(network.edges), network.source] = ends[np.arange(network.edges), network.target] = 1
    same = np.eye(network.edges)
    if isinstance(model, Gossip):
        return same / network.edges
    if isinstance(model, FixedActive):
        all_active = np.cumprod([(model.active_nodes - i) / (network.nodes - i) for i in range(4)])
        return all_active[3 - (ends @ ends.T).astype(int)]
    logs = ends * np.log(model.activation)
    nodes_up = np.exp(logs.sum(axis=1)[:, None] + logs.sum(axis=1) - logs @ ends.T)
    return nodes_up * getattr(model, "link_probability", 1.0) ** (2 - same)


def dense_theorem_2(network, model, gain):
    """With L = Σ_e on_e·w_e·b_e b_eᵀ, the mean and the mean square follow from `both_on`."""
    n, w, eps = network.nodes, network.weight, gain * model.step_limit(network)
    b = np.eye(n)[network.source] - np.eye(n)[network.target]
    chance = both_on(network, model)
    mean = b.T * (chance.diagonal() * w) @ b
    square = b.T @ (chance * np.outer(w, w) * (b @ b.T)) @ b
    matrices = (2 * eps * mean - eps**2 * mean @ mean, 2 * eps * mean - eps**2 * square, b.T * w @ b)
    return [np.sum(1 / np.linalg.eigvalsh(matrix)[1:]) / n for matrix in matrices]


def network_of(graph, decades=0):
    source, target = np.array(nx.convert_node_labels_to_integers(graph).edges).T
    weight = 10 ** (decades * np.random.default_rng(1).uniform(-0.5, 0.5, len(source)))
    return Network.from_edges(len(graph), source, target, weight)


def hubs_with_tails(core, tails, length):
    graph = nx.barabasi_albert_graph(core, 3, seed=1)
    for tail in range(tails):
        nx.add_path(graph, [tail, *range(len(graph), len(graph) + length)])
    return graph


def test_probed_intervals_hold_the_closed_forms_where_half_of_them_would_not():
    cases = {
        "a grid": (families.grid(12, 2), 0.1, 100),
        "a cycle": (families.cycle(100), 0.05, 100),
        "a path whose slowest mode is often left in": (families.path(100), 0.7, 100),
        "a cycle too small to take modes out of, with hundreds of probes": (families.cycle(30), 0.1, 150),
    }
    counts = {quantity: {} for quantity in QUANTITIES}
    for name, (graph, accuracy, runs) in cases.items():
        network = graph.network()
        results = [estimate(network, Ridl(0.7), accuracy=accuracy, seed=seed) for seed in seeds(runs)]
        assert all(result.accuracy_reached for result in results)
        for quantity, value in zip(QUANTITIES, closed_form(graph, 0.7), strict=True):
            counts[quantity][name] = count([getattr(run, f"{quantity}_interval") for run in results], value)
    for quantity in QUANTITIES:
        require_coverage(counts[quantity])


@pytest.mark.parametrize(
    "graph", [families.star(100_000), families.complete(150), families.path(5_000), families.grid(14, 3)]
)
def test_default_intervals_hold_the_closed_form_within_one_percent(graph):
    result = estimate(graph.network(), Ridl(0.9))
    assert all(covered(result, closed_form(graph, 0.9)))
    for name in QUANTITIES:
        value, (low, high) = getattr(result, name), getattr(result, f"{name}_interval")
        assert 0.99 * value <= low < value < high <= 1.01 * value


@pytest.mark.parametrize("gain", [0.5, 0.999])
@pytest.mark.parametrize("decades", [0, 4])
@pytest.mark.parametrize(
    "model",
    [
        Ridl(0.9),
        IndependentFailures(np.random.default_rng(2).uniform(0.2, 1, 120), 0.7),
        FixedActive(40),
        Gossip(),
    ],
    ids=lambda model: type(model).__name__,
)
def test_every_model_agrees_with_dense_theorem_2(model, decades, gain):
    network = network_of(hubs_with_tails(80, 4, 10), decades)
    result = estimate(network, model, gain)
    assert result.accuracy_reached
    assert all(covered(result, dense_theorem_2(network, model, gain)))


@pytest.mark.parametrize(
    "graph", [nx.grid_2d_graph(25, 25), hubs_with_tails(500, 4, 50)], ids=["mesh", "hubs with tails"]
)
def test_weighted_graphs_large_enough_for_multigrid_agree_with_dense_theorem_2(graph):
    network = network_of(graph, decades=5)
    assert network.nodes > multigrid.COARSEST
    result = estimate(network, Ridl(0.8), accuracy=0.02)
    assert all(covered(result, dense_theorem_2(network, Ridl(0.8), 0.8)))


def test_a_star_with_unequal_activation_needs_no_pairs_at_distance_two():
    graph = families.star(20_000)
    activation = np.full(graph.nodes, 0.6)
    activation[0] = 0.9
    tracemalloc.start()
    result = estimate(graph.network(), IndependentFailures(activation))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    # The leaves' differences are eigenvectors: of M with m = 0.9·0.6, and of E[L²] with 2m − 0.9·0.6².
    n, eps, m = graph.nodes, 0.8 / graph.max_degree, 0.54
    hub_square = n * (0.9 * 0.6 * 2 + 0.9 * 0.6**2 * (n - 2))
    lower = (n - 2) / (2 * eps * m - (eps * m) ** 2) + 1 / (2 * eps * m * n - (eps * m * n) ** 2)
    upper = (n - 2) / (2 * eps * m - eps**2 * (2 * m - 0.9 * 0.6**2)) + 1 / (
        2 * eps * m * n - eps**2 * hub_square
    )
    assert all(covered(result, (lower / n, upper / n, (n - 2 + 1 / n) / n)))
    assert peak < 2_000 * n


def test_modes_stay_orthonormal_when_offered_little_that_is_new():
    network, rng = families.star(200).network(), np.random.default_rng(0)
    deflation = Deflation(operators.Operators(network).laplacian(network.weight))
    deflation.extend(rng.standard_normal((8, 200)))
    for _ in range(6):
        deflation.extend(deflation.modes[-8:] + 1e-4 * rng.standard_normal((8, 200)) + 0.01)
    modes = deflation.modes
    images = np.array([deflation.operator.apply(mode) for mode in modes])
    np.testing.assert_allclose(modes @ images.T, np.eye(56), atol=1e-9)
    np.testing.assert_allclose(modes.sum(axis=1), 0, atol=1e-9)


def test_a_star_with_weights_over_six_decades_reaches_the_accuracy():
    network = network_of(nx.star_graph(50_000), decades=6)
    result = estimate(network, Ridl(0.9))
    low, high = result.average_resistance_interval
    # In a tree, an edge adds its resistance once for each pair of nodes that it separates.
    assert low <= np.sum(1 / network.weight) * (network.nodes - 1) / network.nodes**2 <= high
    assert result.accuracy_reached


def test_lower_stays_below_upper_where_the_two_bounds_coincide():
    network = network_of(nx.grid_2d_graph(10, 10), decades=1)
    for seed in range(8):
        result = estimate(network, Ridl(1.0), accuracy=0.1, seed=seed)
        assert result.lower <= result.upper
        assert result.upper_interval[0] < result.upper < result.upper_interval[1]


@pytest.mark.parametrize("unit", [1e-20, 1e20])
def test_the_unit_of_the_weights_scales_only_the_resistance(unit):
    graph = families.grid(25, 2)
    network = Network.from_edges(graph.nodes, *graph.list_edges(), np.full(graph.edges, unit))
    lower, upper, resistance = closed_form(graph, 0.9)
    assert all(covered(estimate(network, Ridl(0.9), accuracy=0.05), (lower, upper, resistance / unit)))


def test_the_seed_alone_fixes_the_result_and_the_global_generator_is_untouched():
    network, results = families.grid(25, 2).network(), []
    for global_seed, seed in [(1, 5), (2, 5), (2, 6)]:
        np.random.seed(global_seed)  # noqa: NPY002
        results.append(estimate(network, Ridl(0.9), accuracy=0.05, seed=seed))
        assert np.random.random() == np.random.RandomState(global_seed).random()  # noqa: NPY002
    assert results[0] == results[1] != results[2]


def test_an_accuracy_out_of_reach_gives_intervals_that_still_hold():
    graph = families.grid(10, 2)
    result = estimate(graph.network(), Gossip(), 0.5, accuracy=1e-5)
    assert not result.accuracy_reached
    assert result.lower_interval[1] > (1 + 1e-5) * result.lower
    assert all(covered(result, dense_theorem_2(graph.network(), Gossip(), 0.5)))


def test_a_solve_that_does_not_converge_gives_no_number(monkeypatch):
    monkeypatch.setattr(solving, "MAX_ITERATIONS", 1)
    with pytest.raises(ConvergenceError, match="did not converge"):
        estimate(families.grid(30, 2).network(), Ridl(0.9))


def test_a_link_lost_in_rounding_gives_no_number():
    weight = np.ones(199)
    weight[100] = 1e-18
    with pytest.raises(ConvergenceError, match="range of the weights"):
        estimate(Network.from_edges(200, *families.path(200).list_edges(), weight), Ridl(0.9))
