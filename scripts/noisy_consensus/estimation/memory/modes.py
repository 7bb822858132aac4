"""The modes of the mean dynamics that hold their energy longest."""

from __future__ import annotations

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.sparse import diags_array

from noisy_consensus.graphs.network import Floats, Network

COUNT = 32
DENSE_NODES = 1500


@dataclass(frozen=True, eq=False)
class Modes:
    """Orthonormal vectors v, each with its rate vᵀ(εM)v. They need not be accurate eigenvectors."""

    vectors: Floats
    """One in each row, the longest lived first."""
    rates: Floats

    @property
    def energies(self) -> Floats:
        """1/(1 − μ²) with μ = 1 − rate: each mode's variance without randomness, and its lifetime."""
        return _energies(self.rates)

    @classmethod
    def of(cls, network: Network, weight: Floats, rng: Generator) -> Modes:
        """The modes of εM, the Laplacian with these weights."""
        if network.nodes <= DENSE_NODES:
            rates, vectors = np.linalg.eigh(network.laplacian(weight))
            rates, vectors = rates[1:], vectors[:, 1:]
        else:
            rates, vectors = _slowest(network, weight, rng)
        rates = np.maximum(rates, 1e-15 * weight.max())
        chosen = np.argsort(-_energies(rates), kind="stable")[:COUNT]
        vectors = vectors[:, chosen].T
        return cls(vectors - vectors.mean(axis=1, keepdims=True), rates[chosen])


def _energies(rates: Floats) -> Floats:
    return 1 / np.maximum(rates * (2 - rates), 1e-300)


def _slowest(network: Network, weight: Floats, rng: Generator) -> tuple[Floats, Floats]:
    from scipy.sparse.linalg import lobpcg

    from noisy_consensus.estimation.large.multigrid import approximate_inverse

    laplacian = (diags_array(network.degrees(weight)) - network.sparse(weight)).tocsr()
    inverse = approximate_inverse(laplacian)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it is stopped early on purpose
        rates, vectors = lobpcg(
            laplacian,
            rng.standard_normal((network.nodes, COUNT)),
            M=lambda block: np.column_stack([inverse(column) for column in block.T]),
            Y=np.ones((network.nodes, 1)),
            tol=1e-12,
            maxiter=12,
            largest=False,
        )
    return rates, vectors
