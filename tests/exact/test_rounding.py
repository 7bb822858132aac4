"""The calibration of the allowances for rounding."""

import itertools

import mpmath
import numpy as np
import pytest

import noisy_consensus as nc
from cases import MEMORYLESS, equation, random_model, random_network
from noisy_consensus.exact import solver
from noisy_consensus.graphs import families
from noisy_consensus.graphs.network import Network
from noisy_consensus.models.ridl import Ridl


def index_to_50_digits(network, p, step):
    """X = E[PXP] + Ω over every pattern, with P projected so that the system is regular."""
    with mpmath.workdps(50):
        n, p = network.nodes, mpmath.mpf(p)
        eye = np.array(mpmath.eye(n).tolist())
        omega, k = eye - mpmath.mpf(1) / n, 0
        for active in itertools.product([0, 1], repeat=n):
            update = omega.copy()
            for i, j, w in zip(network.source, network.target, network.weight, strict=True):
                edge = (eye[i] - eye[j]) * active[i] * active[j]
                update -= np.outer(edge, edge) * (mpmath.mpf(step) * mpmath.mpf(w))
            k = k + np.kron(update, update) * (p ** sum(active) * (1 - p) ** (n - sum(active)))
        x = mpmath.lu_solve(mpmath.eye(n * n) - mpmath.matrix(k.tolist()), omega.ravel().tolist())
        return float(sum(x[i * n + i] for i in range(n)) / n)


def star_index_to_50_digits(n, p, step):
    """By symmetry X has two values: one on the hub's eigenvector, one on the differences of leaves."""
    with mpmath.workdps(50):
        p, step, leaves = mpmath.mpf(p), mpmath.mpf(step), n - 1
        k = (1 - p) * mpmath.eye(2)
        for active in range(n):
            chance = p * mpmath.binomial(leaves, active) * p**active * (1 - p) ** (leaves - active)
            pull = step * n * active / leaves
            kept, moved = (1 - pull) ** 2, pull * (step * (active + 1) - pull)
            rest = leaves - 4 * step * active + step**2 * active * (active + 3) - kept - 2 * moved
            k += chance * mpmath.matrix([[kept, moved], [moved / (n - 2), rest / (n - 2)]])
        hub, leaf = mpmath.lu_solve(mpmath.eye(2) - k, [1, 1])
        return float((hub + (n - 2) * leaf) / n)


@pytest.mark.parametrize("seed", range(12))
def test_the_interval_holds_the_index_where_rounding_dominates(seed):
    rng = np.random.default_rng(seed)
    tree = random_network(rng, 5, extra=0, decades=1)
    weak = np.where(np.arange(4) == seed % 4, 10.0 ** -rng.uniform(6, 11), tree.weight)
    network, p = Network.from_edges(5, tree.source, tree.target, weak), rng.uniform(0.2, 1)
    found = equation(network, Ridl(p), rng.uniform(0.3, 0.99))
    bracket, truth = found.index(), index_to_50_digits(network, p, found.step)
    assert abs(bracket.value - truth) <= (bracket.high - bracket.low) / 2 + bracket.rounding / 4


def test_the_user_is_told_when_rounding_is_the_larger_part():
    weights = np.diag([1, 1e-8, 1], 1)
    with pytest.warns(nc.Notice, match="rounding"):
        result = nc.noise_index(weights + weights.T, weights="conductance")
    truth = index_to_50_digits(Network.from_edges(4, [0, 1, 2], [1, 2, 3], [1, 1e-8, 1]), 0.9, result.step)
    assert result.exact_interval[0] < truth < result.exact_interval[1]


def test_a_graph_that_rounding_disconnects_is_refused():
    weights = np.diag([1, 1e-17, 1], 1)
    with pytest.raises(nc.InputError, match="to within rounding"):
        nc.noise_index(weights + weights.T, weights="conductance")


@pytest.mark.parametrize("graph", ["star", "path", "weighted", "dense"])
@pytest.mark.parametrize("kind", MEMORYLESS[::2])
def test_single_precision_corrections_keep_the_index_in_the_bracket(kind, graph, monkeypatch):
    rng = np.random.default_rng(1)
    if graph in families.FAMILIES:
        network = families.build(graph, 420).network()
    else:
        network = random_network(rng, 420, extra=0.3 if graph == "dense" else 0.002, decades=4)
    model = random_model(kind, network, rng)
    mixed = equation(network, model).index()
    monkeypatch.setattr(solver, "SINGLE_ROUNDING", 1e30)  # never worth it
    double = equation(network, model).index(tolerance=1e-14).value
    assert mixed.low * (1 - 1e-13) <= double <= mixed.high * (1 + 1e-13)


@pytest.mark.parametrize("nodes", [250, 330, 420, 510, 700])
def test_the_long_sums_at_a_hub_keep_the_index_in_the_bracket(nodes):
    network = families.build("star", nodes).network()
    for p, gain in itertools.product([0.3, 0.6, 0.9], [0.5, 0.8, 0.99]):
        found = equation(network, Ridl(p), gain)
        bracket, truth = found.index(), star_index_to_50_digits(nodes, p, found.step)
        assert bracket.low * (1 - 1e-13) <= truth <= bracket.high * (1 + 1e-13)
