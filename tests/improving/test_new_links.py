from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import noisy_consensus as nc
from cases import random_network
from improving_cases import KITE, SPREAD, weighted
from noisy_consensus.improving import links, scores
from noisy_consensus.improving.candidates import Pool
from noisy_consensus.improving.design import Design
from noisy_consensus.models.ridl import Ridl

pytestmark = pytest.mark.filterwarnings("ignore::noisy_consensus.Notice")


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
    pool = Pool.of(design)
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
