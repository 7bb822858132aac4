import itertools
import pickle
import tracemalloc
from dataclasses import replace
from threading import Event

import networkx as nx
import numpy as np
import pytest

import noisy_consensus as nc
from cases import random_network
from noisy_consensus.engine.improving import advice, links, scores, weights
from noisy_consensus.engine.improving.design import Design
from noisy_consensus.models.failures import IndependentFailures
from noisy_consensus.models.ridl import Ridl
from noisy_consensus.support import memory

pytestmark = pytest.mark.filterwarnings("ignore::noisy_consensus.Notice")
KARATE = nx.Graph(nx.karate_club_graph().edges)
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


def test_the_karate_club_has_the_values_of_a_separate_implementation():
    found = nc.improve(KARATE, only="weights")
    values = found.exact, found.best_step_exact, found.metropolis_exact, found.best_weights_exact
    assert values == pytest.approx((5.6556, 4.6059, 3.2831, 2.6355), rel=1e-4)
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
    assert 1e-3 < found.best_weights_exact / 2.6355 - 1 < found.best_weights_gap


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


def by_brute_force(graph, **model):
    """The least J that one more link gives, or None if no link is allowed."""
    values = []
    for i, j in nx.non_edges(graph):
        more = graph.copy()
        usual = {key: np.median([e.get(key, 1) for e in graph.edges.values()]) for key in ("weight", "up")}
        more.add_edge(i, j, **usual)
        if model.get("step", 0) * max(d for _, d in more.degree(weight="weight")) < 1:
            values.append(nc.noise_index(more, weights="conductance", **model).exact)
    return min(values, default=None)


@pytest.mark.parametrize("every", [True, False], ids=["all solved", "ranked first"])
@pytest.mark.parametrize(
    ("graph", "model"),
    [
        (KITE, {"gain": 0.5}),
        (KITE, {"gain": 0.999, "activation": SPREAD, "noise_variance": SPREAD}),
        (KITE, {"step": 0.16}),
        (KITE, {"active_nodes": 4}),
        (KITE, {"gossip": True}),
        (nx.path_graph(9), {"gain": 0.999, "activation": 1}),
        (nx.path_graph(9), {"step": 0.4}),
        (nx.cycle_graph(10), {"gain": 0.999}),
        (nx.grid_2d_graph(3, 3), {"gain": 0.99, "link_probability": 0.6}),
        (weighted(KITE), {"gain": 0.95, "link_probability_column": "up"}),
        (weighted(KITE, unit=1e-9), {"step": 5e7}),
    ],
)
def test_each_link_is_the_best_by_brute_force_and_has_the_j_of_index(graph, model, every, monkeypatch):
    if not every:
        monkeypatch.setattr(links, "affordable_solves", lambda nodes: links.LEAST_SOLVED)
    graph = graph.copy()
    for edge in graph.edges.values():
        edge.setdefault("weight", 1.0)
    found = nc.improve(graph, weights="conductance", only="links", add_links=2, **model)
    before = found.exact
    for link in found.links:
        assert before > link["exact"] == pytest.approx(by_brute_force(graph, **model), rel=1e-9)
        graph.add_edge(link["source"], link["target"], weight=link["weight"], up=link["probability"])
        before = nc.noise_index(graph, weights="conductance", **model).exact
        assert link["exact"] == pytest.approx(before, rel=1e-9)
    if len(found.links) < 2:
        assert (by_brute_force(graph, **model) or np.inf) >= before * (1 - 1e-9)
    assert found.links_exhaustive == (every or model.get("step") == 0.4)


def test_without_failures_the_estimates_are_exact():
    network = replace(base := random_network(np.random.default_rng(0), 9), weight=np.ones(base.edges))
    design = Design(network, Ridl(1.0), 0.95 / network.max_degree, 2.0, 0.95)
    pool = scores.Pool.of(design)
    chosen = np.flatnonzero(network.dense(network.weight)[pool.source, pool.target] == 0)
    exact = [design.with_link(*pool.link(i)).equation().index(2.0).value for i in chosen]
    assert scores.estimates(design, design.equation().basis, pool, chosen) == pytest.approx(exact, rel=1e-9)


def test_a_candidate_that_raises_j_or_passes_the_step_limit_is_never_suggested():
    hub = nx.star_graph(5)
    nx.add_path(hub, [1, 6, 2])
    assert nc.noise_index(nx.Graph([*hub.edges, (0, 6)])).exact > nc.noise_index(hub).exact
    assert nc.improve(hub, candidates=[(0, 6)], only="links").links == []
    assert nc.improve(hub, candidates=[(0, 6)], only="links", step=1 / 6).links == []
    assert len(nc.improve(hub, candidates=[(0, 6)], only="links", step=0.16).links) == 1


def test_candidates_bring_their_own_weights_and_probabilities():
    graph = weighted(KITE, unit=1e9)
    given = [(0, 9, {"weight": 2e9, "probability": 0.5}), (2, 9, {"weight": 1e30, "probability": 1})]
    (link,) = nc.improve(graph, weights="conductance", candidates=given, only="links").links
    nx.set_edge_attributes(graph, 1.0, "up")
    graph.add_edge(0, 9, weight=2e9, up=0.5)
    exact = nc.noise_index(graph, weights="conductance", link_probability_column="up").exact
    assert link == {
        "source": 0,
        "target": 9,
        "exact": pytest.approx(exact),
        "weight": 2e9,
        "probability": 0.5,
    }


@pytest.mark.parametrize("p", [1.0, 0.6])
def test_reliability_is_the_slope_of_index_with_the_most_useful_first(p):
    found, h = nc.improve(KITE, activation=p, only="nodes"), 1e-5
    for entry in found.reliability:
        lower = nc.noise_index(KITE, activation=dict.fromkeys(KITE, p) | {entry["node"]: p - h}).exact
        assert entry["derivative"] == pytest.approx((found.exact - lower) / h, rel=1e-3, abs=1e-4)
    slopes = [entry["derivative"] for entry in found.reliability]
    assert (len(slopes), slopes) == (10, pytest.approx(sorted(slopes)))


@pytest.mark.parametrize("p", [1, 0.9])
@pytest.mark.parametrize("nodes", [2, 6])
def test_a_complete_graph_gets_no_links_and_its_best_step_is_best(nodes, p):
    found = nc.improve(f"complete:{nodes}", activation=p)
    assert (found.links, found.links_exhaustive) == ([], True)
    assert found.best_weights_exact == pytest.approx(found.best_step_exact, rel=1e-8)
    assert found.best_weights_gap <= 1e-3
    assert pickle.loads(pickle.dumps(found)) == found


class Own(Ridl):
    pass


SEARCHED = {"best_weights_exact", "best_weights_gap", "links", "reliability"}


@pytest.mark.parametrize(
    ("model", "missing"),
    [
        ({}, set()),
        ({"noise_variance": 0}, set()),
        ({"active_nodes": 3}, {"reliability"}),
        ({"gossip": True}, SEARCHED - {"links"} | {"metropolis_exact"}),
        ({"one_way": True, "link_probability": 0.5}, SEARCHED),
        ({"persistence": 0.5}, SEARCHED | {"best_step_exact"}),
        ({"model": Own(0.7)}, SEARCHED | {"metropolis_exact"}),
    ],
)
def test_what_cannot_be_given_is_left_out_with_a_reason(model, missing):
    graph = nx.lollipop_graph(3, 2)
    found = nc.improve(graph, **model)
    absent = {
        name for name in SEARCHED | {"metropolis_exact", "best_step_exact"} if vars(found)[name] is None
    }
    assert absent == missing == found.left_out.keys()
    assert found.exact == pytest.approx(nc.noise_index(graph, **model).exact, rel=1e-9)
    if found.metropolis_exact is not None:
        rule = {(i, j): 0.999 / max(graph.degree[i], graph.degree[j]) for i, j in graph.edges}
        assert found.metropolis_exact == pytest.approx(index_with(graph, rule, **model), rel=1e-8)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"only": "weight"}, "did you mean 'weights'"),
        ({"only": []}, "one or more of"),
        ({"only": 3}, "one or more of"),
        ({"add_links": -1}, "--add-links must be a whole number"),
        ({"add_links": 2, "only": "nodes"}, "--add-links needs the links"),
        ({"candidates": [(0, 2)], "persistence": 0.5}, "--candidates cannot be used"),
        ({"candidates": [(0, 2, {"probability": 0.5})], "gossip": True}, "no probability of its own"),
    ],
)
def test_bad_options_are_refused(keywords, message):
    with pytest.raises(nc.InputError, match=message):
        nc.improve(nx.path_graph(4), **keywords)


def test_work_too_large_for_memory_is_refused_before_it_starts(monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: memory.exact_index_bytes(10_000, 19_800) * 1.1)
    monkeypatch.setattr(Design, "of", None)
    with pytest.raises(nc.InputError, match="improving 10,000 nodes needs about"):
        nc.improve("grid2d:100")


@pytest.mark.parametrize("unequal", [False, True])
@pytest.mark.parametrize(
    "graph", [nx.barabasi_albert_graph(320, 2, seed=0), nx.gnp_random_graph(150, 0.8, seed=0)]
)
def test_the_memory_that_is_foreseen_is_enough(graph, unequal, monkeypatch):
    monkeypatch.setattr(weights, "GAP", 0.5)
    monkeypatch.setattr(scores, "CHUNK", 1000)
    noise = {node: 1 + unequal * (node % 2) for node in graph}
    nc.improve(KITE, only="weights")  # the imports
    tracemalloc.start()
    nc.improve(graph, noise_variance=noise, add_links=1, activation=0.7)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < advice.needed_bytes(len(graph), graph.size(), unequal_noise=unequal, links=True)
