import itertools
from threading import Event

import networkx as nx
import numpy as np
import pytest

import noisy_consensus as nc
from cases import random_network, reference_index
from improving_cases import KITE, SPREAD, index_with, weighted
from noisy_consensus.improving import weights
from noisy_consensus.improving.design import Design
from noisy_consensus.models.failures import IndependentFailures

pytestmark = pytest.mark.filterwarnings("ignore::noisy_consensus.Notice")
KARATE = nx.Graph(nx.karate_club_graph().edges)


def test_the_karate_club_has_the_reference_values():
    found = nc.improve(KARATE, only="weights")
    values = found.exact, found.best_step_exact, found.metropolis_exact, found.best_weights_exact
    cases = "karate", "karate with best step", "karate with Metropolis", "karate with best weights"
    assert values == pytest.approx([reference_index(case) for case in cases], rel=1e-4)
    assert 0 <= found.best_weights_gap <= 1e-3
    assert (found.links, found.reliability, found.left_out) == (None, None, {})


@pytest.mark.parametrize("graph", [KITE, nx.path_graph(7), nx.cycle_graph(6), nx.star_graph(5)])
def test_without_failures_the_optimum_of_cvxpy_lies_within_the_gap(graph):
    import cvxpy as cp

    n, b = len(graph), nx.incidence_matrix(graph, oriented=True).toarray()
    a, one, mean = cp.Variable(b.shape[1], nonneg=True), np.eye(n), np.full((n, n), 1 / n)
    shifted = b @ cp.diag(a) @ b.T + mean
    total = (cp.matrix_frac(one, shifted) + cp.matrix_frac(one, 2 * one - shifted)) / 2 - 1
    least = cp.Problem(cp.Minimize(total / n), [abs(b) @ a <= 0.999]).solve(solver="CLARABEL")
    found = nc.improve(graph, activation=1, only="weights")
    assert found.best_weights_gap <= 1e-3
    assert least * (1 - 1e-6) <= found.best_weights_exact <= least * (1 + found.best_weights_gap + 1e-6)


@pytest.mark.parametrize("roughness", [1e-8, 0.1])
def test_no_weights_beat_the_proven_bound_however_early_and_rough_the_search(roughness, monkeypatch):
    from scipy.optimize import LinearConstraint, minimize

    rng = np.random.default_rng(1)
    network = random_network(rng, 6, extra=0.4)
    design = Design(network, IndependentFailures(rng.uniform(0.3, 1, 6), 0.7), 1.0, 1.0)
    start = weights.metropolis(network)
    sums = LinearConstraint(np.transpose([network.degrees(row) for row in np.eye(network.edges)]), 0, 0.999)

    def index(a):
        return design.with_weights(a).equation().index(tolerance=1e-13).value

    least = minimize(index, start / 2, bounds=[(1e-6, 0.9)] * len(start), constraints=sums, tol=1e-10).fun
    monkeypatch.setattr(weights, "TOLERANCE", roughness)
    for solves in (1, 2, 4, 100):
        monkeypatch.setattr(weights, "MAX_SOLVES", solves)
        search = weights.WeightSearch(design, start)
        search.run(Event())
        value, gap = search.outcome()
        assert value / (1 + gap) <= least <= value * (1 + 1e-6)
    assert gap <= 1e-3 or roughness > 1e-3


@pytest.mark.parametrize(
    "model",
    [
        {"activation": 1},
        {"activation": SPREAD, "noise_variance": 3},
        {"link_probability_column": "up"},
        {"active_nodes": 6},
        {"noise_variance": SPREAD},
    ],
)
def test_each_value_is_that_of_its_weights_and_none_beats_the_best(model):
    graph = weighted(KITE, unit=1e9)
    found = nc.improve(graph, weights="conductance", only="weights", **model)
    rule = {(i, j): 0.999 / max(graph.degree[i], graph.degree[j]) for i, j in graph.edges}
    at_best_step = nc.noise_index(graph, weights="conductance", step=found.best_step, **model).exact
    assert found.best_step_exact == pytest.approx(at_best_step, rel=1e-9)
    assert found.metropolis_exact == pytest.approx(index_with(graph, rule, **model), rel=1e-9)
    assert found.best_weights_exact == pytest.approx(index_with(graph, found.best_weights, **model), rel=1e-9)
    assert found.best_weights_exact < min(found.exact, found.best_step_exact, found.metropolis_exact)
    assert all(sum(a for edge, a in found.best_weights.items() if node in edge) <= 0.999 for node in graph)
    assert (found.best_weights_gap is None) == (model.get("noise_variance") is SPREAD)


def test_weights_for_unequal_noise_beat_those_for_equal_noise():
    noise = {node: 100.0 if node == 9 else 1.0 for node in KITE}
    blind = nc.improve(KITE, only="weights").best_weights
    found = nc.improve(KITE, only="weights", noise_variance=noise)
    assert found.best_weights_exact < 0.99 * index_with(KITE, blind, noise_variance=noise)
    assert "convex" in found.left_out["best_weights_gap"]


def test_a_gain_beyond_the_cap_is_not_called_improvable_by_something_worse():
    found = nc.improve("star:8", gain=0.99999, only="weights")
    assert max(found.best_step_exact, found.best_weights_exact) <= found.exact * (1 + 1e-9)


def test_a_search_that_stops_short_says_by_how_much(monkeypatch):
    monkeypatch.setattr(weights, "MAX_SOLVES", 3)
    with pytest.warns(nc.Notice, match=r"stopped short: J may be about \d.*% above"):
        found = nc.improve(KARATE, only="weights")
    least = reference_index("karate with best weights")
    assert 1e-3 < found.best_weights_exact / least - 1 < found.best_weights_gap


def test_ctrl_c_in_python_keeps_the_best_weights_so_far(monkeypatch):
    real, calls = weights.least_index, itertools.count()

    def interrupted(*arguments):
        if next(calls) == 4:
            raise KeyboardInterrupt
        return real(*arguments)

    monkeypatch.setattr(weights, "least_index", interrupted)
    with pytest.warns(nc.Notice, match="stopped short"):
        found = nc.improve(KARATE)
    assert (found.interrupted, found.links, list(found.left_out)) == (True, None, ["links"])
    assert (
        found.metropolis_exact
        > found.best_weights_exact
        == pytest.approx(index_with(KARATE, found.best_weights))
    )


def test_ctrl_c_in_python_before_there_is_anything_to_keep_is_passed_on(monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Design, "equation", interrupted)
    with pytest.raises(KeyboardInterrupt):
        nc.improve(KITE)
