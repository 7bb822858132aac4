import itertools

import networkx as nx
import numpy as np
import pytest

from cases import random_network, reference
from law_cases import Literal, metropolis_outcomes
from noisy_consensus.exact import rate
from noisy_consensus.exact.any_law import LawEquation
from noisy_consensus.graphs import families
from noisy_consensus.graphs.network import Network
from noisy_consensus.models.metropolis import metropolis_law


@pytest.mark.parametrize(("seed", "links_fail"), list(itertools.product(range(4), [False, True])))
def test_the_law_gives_the_literal_index(seed, links_fail):
    rng = np.random.default_rng(seed)
    network = random_network(rng, 5)
    p = np.where(np.arange(5) == seed, 1.0, rng.uniform(0.2, 1, 5))
    q = rng.uniform(0.2, 1, network.edges) if links_fail else np.ones(network.edges)
    expected = Literal(*metropolis_outcomes(network, p, q)).index()
    assert LawEquation(metropolis_law(network, p, q)).index().value == pytest.approx(expected, rel=1e-10)


GRAPHS = {
    "path:12": nx.path_graph(12),
    "star:12": nx.star_graph(11),
    "Petersen": nx.petersen_graph(),
    "barbell": nx.barbell_graph(5, 2),
}


@pytest.mark.parametrize("row", reference("metropolis.csv"), ids=lambda row: row["case"])
def test_the_index_and_the_rate_equal_the_reference_values(row):
    graph = GRAPHS[row["case"]]
    p, index, factor = (float(row[name]) for name in ("activation", "exact", "convergence_factor"))
    network = Network.from_edges(len(graph), *np.array(graph.edges).T)
    equation = LawEquation(metropolis_law(network, p, 1.0))
    assert equation.index().value == pytest.approx(index, rel=2e-10)
    assert 1 - rate.slowest_mode(equation)[0] == pytest.approx(factor, abs=1e-10)


def test_patterns_are_listed_up_to_two_to_the_sixteenth():
    def law(name, p, q):
        return metropolis_law(families.parse(name).network(), p, q)

    assert len(law("path:17", 1.0, 0.5).chances) == 2**16
    assert law("path:18", 1.0, 0.5) is None
    assert len(law("complete:16", 0.5, 1.0).chances) == 2**16 - 16  # a node alone has no link on
    assert law("complete:17", 0.5, 1.0) is None
    assert len(law("path:1000", 1.0, 1.0).chances) == 1
