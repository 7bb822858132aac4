"""How often the 99% intervals for a law that is only drawn from hold the literal values.

`COVERAGE_SEEDS=300 pytest -s tests/estimation/test_drawn_law.py` gives the counts in
docs/mathematics/any-law.md.
"""

import os

import numpy as np
import pytest
from scipy.stats import binom

from law_cases import Literal
from noisy_consensus.estimation import drawn_law
from noisy_consensus.graphs import families
from noisy_consensus.graphs.network import Network
from noisy_consensus.models.law import Law
from noisy_consensus.models.metropolis import metropolis_law
from noisy_consensus.support.errors import InputError

SEEDS = int(os.environ.get("COVERAGE_SEEDS", "4"))
TRIANGLES = Network.from_edges(6, [0, 0, 1, 2, 3, 3, 4], [1, 2, 2, 3, 4, 5, 5])
BRIDGE = np.arange(7) == 3


def graph(name):
    return families.parse(name).network()


def two_outcomes(network, usual, rare, chance):
    rows = [np.broadcast_to(weights, network.edges) for weights in (usual, rare)]
    return Law.of(network, np.array(rows), [1 - chance, chance])


ROOT = np.random.default_rng(0).standard_normal((8, 2))
# The law, the noise, and the relative half-width that is aimed at.
CASES = {
    "Metropolis on a path": (metropolis_law(graph("path:8"), 0.5, 1.0), 1.0, 0.03),
    "Metropolis on a star": (metropolis_law(graph("star:8"), 0.3, 1.0), 1.0, 0.1),
    "nodes that seldom fail": (metropolis_law(graph("cycle:6"), 0.9995, 1.0), 1.0, 0.01),
    "unequal noise": (metropolis_law(graph("path:8"), 0.8, 1.0), np.linspace(0, 3, 8), 0.05),
    "correlated noise": (metropolis_law(graph("path:8"), 0.8, 1.0), ROOT @ ROOT.T, 0.05),
    "a bridge that is on in 1 of 100 steps": (
        metropolis_law(TRIANGLES, 0.9, np.where(BRIDGE, 0.01, 1)),
        1.0,
        0.2,
    ),
    "a bridge that is on in 1 of 2,000 steps": (
        two_outcomes(TRIANGLES, 0.3 * ~BRIDGE, 0.3, 0.0005),
        1.0,
        0.5,
    ),
    "a rare strong link beside a weak one": (
        two_outcomes(graph("cycle:6"), [1e-4, 0.3, 0.3, 0, 0.3, 0.3], [1e-4] + [0.3] * 5, 0.0005),
        1.0,
        0.5,
    ),
    "all links in rare flashes": (two_outcomes(graph("complete:5"), 0.0, 0.2, 0.003), 1.0, 0.3),
}


def estimate(law, noise, aim, seed, **options):
    rng, weights = np.random.default_rng(seed), law.weights.toarray()

    def draw(count):
        return weights[rng.choice(len(weights), count, p=law.chances)].T

    return drawn_law.estimate(law.network, draw, weights.max(axis=0), noise, aim, **options)


def count_misses(name, estimates, value):
    misses = sum(not found.interval[0] <= value <= found.interval[1] for found in estimates)
    print(f"\n{name}: {misses} of {len(estimates)} missed")
    assert misses <= binom.ppf(0.999, len(estimates), 0.01)


@pytest.mark.parametrize("name", CASES)
def test_the_interval_holds_the_literal_index(name):
    law, noise, aim = CASES[name]
    matrix = noise if np.ndim(noise) == 2 else np.diag(np.broadcast_to(noise, law.network.nodes))
    runs = [estimate(law, noise, aim, seed).index for seed in range(SEEDS)]
    assert max(run.share for run in runs) <= aim
    count_misses(f"J, {name}", runs, Literal.of(law).index(matrix))


@pytest.mark.parametrize("name", [name for name, (_, noise, _) in CASES.items() if np.ndim(noise) == 0])
def test_the_interval_holds_the_literal_rate(name):
    law, noise, aim = CASES[name]
    runs = [estimate(law, noise, aim, seed, with_rate=True).decay for seed in range(SEEDS)]
    count_misses(f"rate, {name}", runs, 1 - Literal.of(law).factor())


def test_links_that_never_connect_the_graph_are_refused(monkeypatch):
    monkeypatch.setattr(drawn_law, "MOST_ENTRIES", 1e5)
    with pytest.raises(InputError, match="do not connect the graph"):
        estimate(Law.of(TRIANGLES, np.array([0.3 * ~BRIDGE])), 1.0, 0.01, seed=0)


def test_no_noise_gives_no_error():
    law, *_ = CASES["Metropolis on a path"]
    assert estimate(law, 0.0, 0.01, seed=0).index.interval == (0, 0)
