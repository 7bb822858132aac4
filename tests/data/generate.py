"""Compute the reference values in this folder: `python tests/data/generate.py` rewrites its tables.

Nothing here is imported from the package, and each value comes by another route than the package takes.
Throughout, σ² = 1, and ε = 0.8/d_max where there is a step.
"""

import csv
import itertools
from functools import reduce
from pathlib import Path

import networkx as nx
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, minimize, minimize_scalar
from scipy.sparse.linalg import LinearOperator, cg
from scipy.stats import binom

GAIN = 0.8
FAMILIES = {
    "star": lambda nodes: nx.star_graph(nodes - 1),
    "path": nx.path_graph,
    "complete": nx.complete_graph,
    "grid2d": lambda nodes: nx.grid_graph([round(nodes ** (1 / 2))] * 2),
    "grid3d": lambda nodes: nx.grid_graph([round(nodes ** (1 / 3))] * 3),
}


def step_for(graph):
    return GAIN / max(degree for _, degree in graph.degree(weight="weight"))


class EdgePairs:
    """The paper's model, by a sum over every pair of edges. ``a`` holds each edge's weight times the step.

    With B the incidence matrix, P = I − B diag(a·on) Bᵀ. The edges e and f are both on with the probability
    Π_ef, which is p to the power of the number of nodes that they touch. So with M = p²B diag(a) Bᵀ,

        X − E[PXP] = MX + XM − B (aaᵀ ∘ Π ∘ BᵀXB) Bᵀ.
    """

    def __init__(self, graph, p):
        self.nodes, self.p = len(graph), p
        self.b = nx.incidence_matrix(graph, oriented=True, weight=None)
        self.shared_nodes = (abs(self.b).T @ abs(self.b)).astype(np.int8).toarray()

    def both_on(self, edges=slice(None)):
        return np.array([self.p**4, self.p**3, self.p**2])[self.shared_nodes[:, edges]]

    def mean(self, a):
        return self.p**2 * ((self.b * a) @ self.b.T).toarray()

    def loss(self, a, x):
        """Return X − E[PXP]."""
        mean, weighted = self.mean(a), (self.b * a).tocsc()
        result, xb = mean @ x + x @ mean, x @ weighted
        for start in range(0, len(a), 500):  # a complete graph has too many pairs to hold at once
            some = slice(start, start + 500)
            result -= self.b @ (self.both_on(some) * (weighted.T @ xb[:, some])) @ self.b[:, some].T
        return result

    def covariance(self, a):
        n = self.nodes
        system = LinearOperator((n * n, n * n), lambda x: self.loss(a, x.reshape(n, n)).ravel(), dtype=float)
        x, failed = cg(system, (np.eye(n) - 1 / n).ravel(), rtol=1e-11)
        assert not failed
        return x.reshape(n, n)

    def index(self, a):
        return self.covariance(a).trace() / self.nodes

    def index_and_gradient(self, a):
        x = self.covariance(a)
        xb = x @ self.b
        gradient = 2 * (self.both_on() * (self.b.T @ xb) ** 2) @ a - 2 * self.p**2 * np.sum(xb**2, axis=0)
        return x.trace() / self.nodes, gradient / self.nodes


def without_memory(graph, p):
    """Return J, J_LB and J_UB for the paper's model, on a graph that may have weights."""
    model, identity = EdgePairs(graph, p), np.eye(len(graph))
    a = step_for(graph) * np.array([weight for *_, weight in graph.edges(data="weight", default=1)])
    # Theorem 2 sums over the eigenvalues of I − E[P]² and of I − E[P²], without that of consensus.
    mean_update = identity - model.mean(a)
    lower, upper = (
        np.sum(1 / np.linalg.eigvalsh(matrix)[1:]) / len(graph)
        for matrix in (identity - mean_update @ mean_update, model.loss(a, identity))
    )
    return model.index(a), lower, upper


def improved(graph, p):
    """Return J at the best step, with Metropolis weights, and with the best weights.

    The weights at a node may add up to 0.999. SciPy's general optimisers find the best within that limit.
    """
    model, limit = EdgePairs(graph, p), 0.999
    by_degree = np.array([limit / max(graph.degree[i], graph.degree[j]) for i, j in graph.edges])
    largest_step = by_degree.min()
    best_step = minimize_scalar(
        lambda step: model.index(np.full_like(by_degree, step)),
        bounds=(largest_step / 10, largest_step),
        options={"xatol": 1e-10},
    )

    def scaled(a):
        """SLSQP's first move is the gradient itself, which at full size would cut the graph apart."""
        index, gradient = model.index_and_gradient(a)
        return index / 30, gradient / 30

    best_weights = minimize(
        scaled,
        by_degree,
        jac=True,
        method="SLSQP",
        bounds=Bounds(0, limit),
        constraints=LinearConstraint(abs(model.b).toarray(), ub=limit),
        options={"ftol": 1e-10, "maxiter": 500},
    )
    assert best_step.success
    assert best_weights.success
    return best_step.fun, model.index(by_degree), model.index(best_weights.x)


def metropolis(graph, p):
    """Return J, and the factor by which the disagreement falls, for Metropolis weights set at each step.

    Theorem 1's matrix K = E[PΩ ⊗ PΩ] is summed over every set of active nodes.
    """
    nodes = len(graph)
    adjacency, omega = nx.to_numpy_array(graph), np.eye(nodes) - 1 / nodes
    k = np.zeros((nodes**2, nodes**2))
    for active in itertools.product([0, 1], repeat=nodes):
        on = adjacency * np.outer(active, active)
        weights = on / (1 + np.maximum.outer(on.sum(axis=1), on.sum(axis=1)))
        update = omega - np.diag(weights.sum(axis=1)) + weights
        k += p ** sum(active) * (1 - p) ** (nodes - sum(active)) * np.kron(update, update)
    x = np.linalg.solve(np.eye(nodes**2) - k, omega.ravel())
    return x.reshape(nodes, nodes).trace() / nodes, np.linalg.eigvalsh(k)[-1]


def transition(p, rho):
    """Return one node's transition matrix between off and on. It is its own time reversal."""
    return rho * np.eye(2) + (1 - rho) * np.array([[1 - p, p], [1 - p, p]])


def with_memory(graph, p, rho):
    """Return J for nodes with the persistence ρ, by one dense solve of X_h = Σ_g T_hg P_g X_g P_g + Ω."""
    nodes, step = len(graph), step_for(graph)
    adjacency, omega = nx.to_numpy_array(graph), np.eye(nodes) - 1 / nodes
    updates = []
    for active in itertools.product([0, 1], repeat=nodes):
        on = adjacency * np.outer(active, active)
        update = omega - step * (np.diag(on.sum(axis=1)) - on)
        updates.append(np.kron(update, update))
    t = reduce(np.kron, [transition(p, rho)] * nodes)
    one_step = np.block([[chance * update for chance, update in zip(row, updates, strict=True)] for row in t])
    x = np.linalg.solve(np.eye(len(one_step)) - one_step, np.tile(omega.ravel(), len(t)))
    law = reduce(np.kron, [np.array([1 - p, p])] * nodes)
    return law @ x.reshape(-1, nodes, nodes).trace(axis1=1, axis2=2) / nodes


def torus(side, p):
    """Return J for the paper's model on a square torus of at least five nodes a side.

    X_ij depends only on the offset from i to j, so X is diagonal in the Fourier modes. E[LXL] is MXM plus a
    sum over the pairs of edges that meet, which needs X only at small offsets. That sum is iterated.
    """
    step = GAIN / 4
    waves = np.stack(np.meshgrid(*[2 * np.pi * np.arange(side) / side] * 2, indexing="ij"), axis=-1)
    mu = step * p**2 * (4 - 2 * np.cos(waves).sum(axis=-1))
    loss = mu * (2 - mu)
    loss[0, 0] = np.inf  # the consensus mode is no part of the disagreement

    def edges_from(nodes):
        return [((i, j), (i + di, j + dj)) for i, j in nodes for di, dj in [(1, 0), (0, 1)]]

    # Up to a shift, each term of the sum is an edge from the origin and an edge that meets it.
    nearby = edges_from(itertools.product([-1, 0, 1], repeat=2))
    terms = []
    for e, f in itertools.product(edges_from([(0, 0)]), nearby):
        covariance = p ** len({*e, *f}) - p**4
        if covariance:
            offsets = np.array([np.subtract(u, v) for u in e for v in f])
            terms.append((covariance, offsets))
    signs = np.array([1, -1, -1, 1])

    x = 1 / loss
    for _ in range(100):
        by_offset = np.fft.ifft2(x).real
        source = sum(
            covariance * (by_offset[*offsets.T] @ signs) * (np.cos(waves @ offsets.T) @ signs)
            for covariance, offsets in terms
        )
        previous, x = x, (1 + step**2 * source) / loss
        if np.allclose(x, previous, rtol=1e-13, atol=0):
            return x.mean()
    raise AssertionError("the iteration did not converge")


def complete_with_memory(nodes, p, rho):
    """Return J for nodes with the persistence ρ on a complete graph.

    By symmetry an entry of X_h depends only on how many nodes are active, and on the states of its own one
    or two nodes. That leaves five unknowns for each number of active nodes.
    """
    step, t = GAIN / (nodes - 1), transition(p, rho)
    kinds = [(1,), (0,), (1, 1), (1, 0), (0, 0)]  # on the diagonal, and off it
    size = (nodes + 1) * len(kinds)

    def place(states, others_active):
        return (others_active + sum(states)) * len(kinds) + kinds.index(tuple(sorted(states, reverse=True)))

    # One update, read off a pattern in which the first nodes are the active ones.
    update = np.zeros((size, size))
    on_diagonal = np.eye(nodes, dtype=bool)
    for count in range(nodes + 1):
        active = (np.arange(nodes) < count).astype(int)
        laplacian = count * np.diag(active) - np.outer(active, active)
        projected = np.eye(nodes) - 1 / nodes - step * laplacian
        both = active[:, None] + active
        entries = [on_diagonal & (both == 2), on_diagonal & (both == 0)]
        entries += [~on_diagonal & (both == total) for total in (2, 1, 0)]
        for column, source in enumerate(entries):
            image = projected @ source @ projected
            for row, target in enumerate(entries):
                if target.any():
                    update[count * len(kinds) + row, count * len(kinds) + column] = image[target].mean()

    # The law of the pattern one step earlier, and Ω.
    earlier, omega = np.zeros((size, size)), np.zeros(size)
    for states in kinds:
        others = nodes - len(states)
        for active in range(others + 1):
            row = place(states, active)
            omega[row] = (1 if len(states) == 1 else 0) - 1 / nodes
            were_active = np.convolve(
                binom.pmf(np.arange(active + 1), active, t[1, 1]),
                binom.pmf(np.arange(others - active + 1), others - active, t[0, 1]),
            )
            for before in itertools.product([0, 1], repeat=len(states)):
                earlier[row, place(before, np.arange(others + 1))] += t[states, before].prod() * were_active

    x = np.linalg.solve(np.eye(size) - earlier @ update, omega)
    others_active = np.arange(nodes)
    by_others = p * x[place((1,), others_active)] + (1 - p) * x[place((0,), others_active)]
    return binom.pmf(others_active, nodes - 1, p) @ by_others


def paper_rows():
    cases = [(family, n, 0.9) for family in ("star", "path", "complete") for n in (3, 10, 50, 100)]
    cases += [("grid2d", 9, 0.9), ("grid2d", 100, 0.9), ("grid3d", 27, 0.9), ("grid3d", 125, 0.9)]
    cases += [(family, 100, 0.1) for family in ("star", "path", "complete")]
    yield "family", "nodes", "activation", "exact", "lower", "upper"
    for family, nodes, p in cases:
        yield family, nodes, p, *(f"{value:.10g}" for value in without_memory(FAMILIES[family](nodes), p))


def markov_rows():
    yield "family", "nodes", "activation", "persistence", "exact"
    for family, rho in itertools.product(["star", "path", "complete"], [-0.5, 0, 0.5, 0.9]):
        yield family, 6, 0.6, rho, f"{with_memory(FAMILIES[family](6), 0.6, rho):.9g}"


def other_rows():
    karate = nx.Graph(nx.karate_club_graph().edges)  # without its weights
    yield "case", "activation", "exact"
    yield "karate", 0.9, f"{without_memory(karate, 0.9)[0]:.10g}"
    for change, value in zip(["best step", "Metropolis", "best weights"], improved(karate, 0.9), strict=True):
        yield f"karate with {change}", 0.9, f"{value:.5g}"
    yield "torus:100", 0.9, f"{torus(100, 0.9):.10g}"
    yield "complete:100 with persistence 0.95", 0.9, f"{complete_with_memory(100, 0.9, 0.95):.10g}"


def metropolis_rows():
    cases = [
        ("path:12", nx.path_graph(12), 0.5),
        ("star:12", nx.star_graph(11), 0.3),
        ("Petersen", nx.petersen_graph(), 0.9),
        ("barbell", nx.barbell_graph(5, 2), 0.2),
    ]
    yield "case", "activation", "exact", "convergence_factor"
    for name, graph, p in cases:
        yield name, p, *(f"{value:.10f}" for value in metropolis(graph, p))


TABLES = {
    "paper.csv": paper_rows,
    "markov.csv": markov_rows,
    "metropolis.csv": metropolis_rows,
    "others.csv": other_rows,
}

if __name__ == "__main__":
    for name, rows in TABLES.items():
        table = list(rows())
        with Path(__file__).with_name(name).open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(table)
