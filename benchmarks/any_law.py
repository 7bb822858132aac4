"""Own matrices, Metropolis weights and the rate, each through the function that users call."""

import sys
import time
from functools import partial

import networkx as nx
import numpy as np
from scipy import linalg, sparse

import noisy_consensus as nc
from benchmarks import timing

NODES, MATRICES = 100, 10


def any_law() -> None:
    """Own matrices against Theorem 1 by dense LU; Metropolis weights and the rate against the paper's J."""
    _own_matrices()
    for name, graph in (
        ("2-D grid", nx.grid_2d_graph(25, 40)),
        ("preferential attachment", nx.barabasi_albert_graph(1000, 2, seed=0)),
    ):
        _metropolis(name, graph)
    ours, baseline = timing.in_turns(
        timing.timer(nc.noise_index, "grid2d:45", rate=True), timing.timer(nc.noise_index, "grid2d:45")
    )
    timing.row("--rate, grid2d:45", timing.versus(ours, baseline), ours / baseline, "× exact J", ("≤", 10))


def _own_matrices() -> None:
    """Each matrix has a random half of the links of a 10×10 grid, with random weights."""
    rng = np.random.default_rng(0)
    incidence = nx.incidence_matrix(nx.grid_2d_graph(10, 10), oriented=True)
    shape = MATRICES, incidence.shape[1]
    matrices = [
        sparse.csr_array(sparse.eye_array(NODES) - (incidence * weights) @ incidence.T)
        for weights in (rng.random(shape) < 0.5) * rng.uniform(0.05, 0.25, shape)
    ]
    ours, baseline = timing.in_turns(
        timing.timer(nc.noise_index, matrices, matrices=True, runs=51), partial(_dense_lu_seconds, matrices)
    )
    work = f"{MATRICES} sparse matrices, N = {NODES}"
    timing.row(work, timing.versus(ours, baseline), baseline / ours, "× faster", ("≥", 1000))


def _dense_lu_seconds(matrices: list[sparse.csr_array]) -> float:
    """The solve alone, in place, with K = E[P ⊗ P] − 11ᵀ/N ⊗ E[P] built beforehand."""
    mean = np.mean([matrix.toarray() for matrix in matrices], axis=0)
    system = np.kron(np.full((NODES, NODES), 1 / NODES), mean)
    system[np.diag_indices(NODES**2)] += 1
    for matrix in matrices:
        term = sparse.kron(matrix, matrix, format="coo")
        system[term.row, term.col] -= term.data / MATRICES
    vec = np.eye(NODES).ravel()
    started = time.perf_counter()
    factors = linalg.lu_factor(system.T, overwrite_a=True, check_finite=False)  # it is symmetric
    solved = linalg.lu_solve(factors, vec, check_finite=False)
    seconds = time.perf_counter() - started
    exact = nc.noise_index(matrices, matrices=True).exact
    assert exact is not None
    timing.require_same(exact, (vec @ solved - 1) / NODES, "dense LU")
    return seconds


def _metropolis(name: str, graph: nx.Graph) -> None:
    def estimate() -> None:
        if not nc.noise_index(graph, metropolis=True, estimate=True, accuracy=0.01).accuracy_reached:
            sys.exit(f"{name}: the estimate is not within ±1%")

    ours, baseline = timing.in_turns(timing.timer(estimate), timing.timer(nc.noise_index, graph, runs=3))
    work = f"Metropolis to ±1%, {name}"
    timing.row(work, timing.versus(ours, baseline), ours / baseline, "× exact J", ("≤", 40))
