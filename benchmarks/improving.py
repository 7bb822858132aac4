"""The best weights against a general solver, and the weights and the best link against one exact J."""

import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
import numpy as np

import noisy_consensus as nc
from benchmarks import baselines, timing
from noisy_consensus.graphs.network import Network
from noisy_consensus.improving.weights import GAP
from noisy_consensus.reading.load import load_network
from noisy_consensus.reading.options import ReadOptions

NODES = 1000


def _unweighted(graph: nx.Graph) -> Network:
    return load_network(graph, ReadOptions(weights="ignore", largest_component=True))


def _sparse() -> Iterator[tuple[str, Network]]:
    yield "preferential attachment", _unweighted(nx.barabasi_albert_graph(NODES, 3, seed=0))
    yield "geometric", _unweighted(nx.random_geometric_graph(NODES, 1.8 / NODES**0.5, seed=0))


def _best_weights(network: Network, activation: float) -> float:
    found = nc.improve(network, only="weights", activation=activation)
    assert found.best_weights_exact is not None
    assert found.best_weights_gap is not None
    if not found.best_weights_gap <= GAP:
        sys.exit(f"the search for the best weights stopped at a gap of {found.best_weights_gap}")
    return found.best_weights_exact


def _by_cvxpy(network: Network, tolerance: float) -> float:
    """J at p = 1 with the weights that SCS finds, scaled back at each node that passes its limit."""
    import cvxpy as cp

    n, edges = network.nodes, np.arange(network.edges)
    b = np.zeros((n, network.edges))
    b[network.source, edges], b[network.target, edges] = 1, -1
    a, one = cp.Variable(network.edges, nonneg=True), np.eye(n)
    shifted = b @ cp.diag(a) @ b.T + 1 / n
    total = cp.matrix_frac(one, shifted) + cp.matrix_frac(one, 2 * one - shifted)  # cp.tr_inv is far slower
    cp.Problem(cp.Minimize(total / 2), [np.abs(b) @ a <= 0.999]).solve(solver="SCS", eps=tolerance)
    weights = np.maximum(np.asarray(a.value), 0)
    excess = np.maximum(1, network.degrees(weights) / 0.999)
    weights /= np.maximum(excess[network.source], excess[network.target])
    spectrum = np.linalg.eigvalsh(network.laplacian(weights))[1:]
    return float(np.sum(1 / (spectrum * (2 - spectrum))) / n)


def against_cvxpy() -> None:
    """The best weights at p = 1, against cvxpy with SCS at the loosest tolerance that comes within 0.1%."""
    network = _unweighted(nx.les_miserables_graph())
    best = _best_weights(network, 1)
    for tolerance in (1e-3, 3e-4, 1e-4, 1e-5):
        if abs(_by_cvxpy(network, tolerance) / best - 1) <= GAP:
            break
    else:
        sys.exit(f"cvxpy does not come within 0.1% of {best}")
    ours, baseline = timing.in_turns(
        timing.timer(_best_weights, network, 1, runs=11), timing.timer(_by_cvxpy, network, tolerance)
    )
    work = f"Les Misérables, 77 nodes; SCS at {tolerance:g}"
    timing.row(work, timing.versus(ours, baseline), baseline / ours, "× faster", ("≥", 30))


def best_weights() -> None:
    """The best weights to 0.1% at p = 0.9, against one exact J: in time, and in memory less the start-up."""
    for name, network in _sparse():
        one = timing.timer(baselines.exact, network, runs=5)
        before, started = one(), time.perf_counter()
        _best_weights(network, 0.9)
        ours = time.perf_counter() - started
        baseline = (before + one()) / 2
        work = f"{name} ({network.nodes:,} nodes)"
        timing.row(work, timing.versus(ours, baseline), ours / baseline, "× one J", ("≤", 150))
        ours, baseline = (
            _megabytes(network, *words) for words in (["improve", "--only", "weights"], ["index"])
        )
        timing.row(
            f"{name}, memory", f"{ours:.0f} against {baseline:.0f} MB", ours / baseline, "× one J", ("≤", 2)
        )


def _megabytes(network: Network, command: str, *flags: str) -> float:
    """A command's peak on this network, less its peak on a path just long enough to load the same code."""
    with tempfile.TemporaryDirectory() as folder:
        peaks, file = [], Path(folder, "edges.txt")
        for ends in ((network.source, network.target), (np.arange(200), np.arange(1, 201))):
            np.savetxt(file, np.column_stack(ends), fmt="%d")
            peaks.append(timing.of_command([*timing.CLI, command, str(file), *flags]).gigabytes)
    return 1000 * (peaks[0] - peaks[1])


def best_link() -> None:
    """The best of all new links, with its exact J, against one exact J."""
    for name, network in _sparse():
        ours, baseline = timing.in_turns(
            timing.timer(nc.improve, network, only="links", add_links=1),
            timing.timer(baselines.exact, network, runs=3),
        )
        work = f"{name} ({network.nodes:,} nodes)"
        timing.row(work, timing.versus(ours, baseline), ours / baseline, "× one J", ("≤", 10))
