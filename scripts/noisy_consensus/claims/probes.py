"""Small computations for the claims that the figures' tables do not reach."""

from collections.abc import Callable, Iterator
from functools import partial, reduce
from typing import Any

import numpy as np

from noisy_consensus.exact import bounds
from noisy_consensus.graphs import families
from noisy_consensus.graphs.network import Floats
from noisy_consensus.verification import enumeration
from noisy_consensus.verification.enumeration import Updates

Row = dict[str, Any]


def _grid(side: int, k: int) -> Floats:
    cosines = np.cos(np.pi / side * np.arange(side))
    return 2 * k - 2 * reduce(np.add.outer, [cosines] * k).ravel()


# Each family's spectrum and largest degree as Section IV prints them, and the sizes to try.
_PRINTED: dict[str, tuple[Callable[[int], Any], Callable[[int], int], range]] = {
    "star": (lambda n: [0, *[1] * (n - 2), n], lambda n: n - 1, range(3, 101)),
    "path": (lambda n: 2 - 2 * np.cos(np.pi * np.arange(n) / n), lambda n: 2, range(3, 101)),
    "complete": (lambda n: [0, *[n] * (n - 1)], lambda n: n - 1, range(3, 101)),
    "grid2d": (partial(_grid, k=2), lambda side: 4, range(3, 16)),
    "grid3d": (partial(_grid, k=3), lambda side: 6, range(3, 8)),
}


def spectra() -> Iterator[Row]:
    """How far each printed spectrum and d_max lie from those of the graph itself."""
    for family, (spectrum, max_degree, sizes) in _PRINTED.items():
        for size in sizes:
            network = families.build(family, size).network()
            error = np.abs(np.sort(spectrum(size)) - np.linalg.eigvalsh(network.laplacian())).max()
            error = max(error, abs(max_degree(size) - network.max_degree))
            yield {"family": family, "nodes": network.nodes, "error": float(error)}


def limits(activation: float, gain: float) -> Iterator[Row]:
    """Both bounds far beyond the figures' sizes, for unit noise variance."""
    for family in ("star", "path", "complete"):
        for nodes in (10**3, 10**4, 10**5, 10**6):
            graph = families.build(family, nodes)
            assert graph.spectrum is not None
            lower, upper = bounds.proposition_1(graph.spectrum(), activation, gain / graph.max_degree)
            yield {"family": family, "nodes": nodes, "activation": activation, "gain": gain} | {
                "lower": lower,
                "upper": upper,
            }


def examples() -> Iterator[Row]:
    """Three models on a path of six nodes, by enumeration. The first two have the same E[P]."""
    network = families.path(6).network()
    one_edge = [(1 / network.edges, on) for on in np.eye(network.edges, dtype=bool)]
    cases = {
        "RIDL at p = 0.5, ε = 0.4": Updates.of(network, enumeration.activation_outcomes(network, 0.5), 0.4),
        "RIDL at p = 1, ε = 0.1": Updates.of(network, enumeration.activation_outcomes(network, 1.0), 0.1),
        "gossip": Updates.of(network, one_edge, 0.5),
    }
    for name, updates in cases.items():
        norms = np.linalg.norm(updates.matrices @ updates.projector, 2, axis=(1, 2))
        yield {
            "model": name,
            "exact": updates.theorem_1(),
            "mean": updates.expect(updates.matrices).ravel().tolist(),
            "expected_norm": float(updates.expect(norms**2)),
            "k_norm": float(np.linalg.norm(updates.k_matrix(), 2)),
        }


def commutators() -> Iterator[Row]:
    """The largest entry of ΩP − PΩ, for a stochastic P that is symmetric and for one that is not."""
    projector = np.eye(2) - 1 / 2
    for p in (np.array([[0.75, 0.25], [0.25, 0.75]]), np.array([[1, 0], [0.5, 0.5]])):
        error = float(np.abs(projector @ p - p @ projector).max())
        yield {"matrix": str(p.tolist()), "symmetric": bool((p == p.T).all()), "error": error}
