"""The modes of the mean dynamics x ← (I − εM)x that hold their energy longest.

The energy of a mode v is (vᵀx)². Most of the spread between replicas comes from these few modes.
"""

from __future__ import annotations

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.sparse import diags_array

from noisy_consensus.estimation.rare_events import NEVER
from noisy_consensus.graphs.network import Floats, Network

COUNT = 32
"""How many modes are followed. Each adds two products with the state to every step."""
DENSE_NODES = 1500
"""Up to this size all modes are found at once, which takes under a second."""
SEARCH_STEPS = 12
"""Beyond that size the search stops after so many steps. A rough mode costs time, but not correctness."""
SEARCH_TOLERANCE = 1e-12
"""So small that SEARCH_STEPS decides. SciPy's default would accept any vector on a slowly mixing graph."""
LEAST_RATE = 1e-15
"""A rate below this share of the largest weight is rounding, and may even have come out negative."""


@dataclass(frozen=True, eq=False)
class Modes:
    """Orthonormal vectors v, each with its rate vᵀ(εM)v. They need not be accurate eigenvectors."""

    vectors: Floats
    """One in each row, the longest lived first."""
    rates: Floats
    """A mode is multiplied by 1 − rate at each step. Above the rate 1 it alternates in sign."""

    @property
    def lifetimes(self) -> Floats:
        """For how many steps each mode holds its energy. That is also its mean energy under unit noise."""
        return _lifetimes(self.rates)

    @classmethod
    def of(cls, network: Network, weight: Floats, rng: Generator) -> Modes:
        """Find the modes of εM, which is the Laplacian with these edge weights."""
        if network.nodes <= DENSE_NODES:
            rates, vectors = np.linalg.eigh(network.laplacian(weight))
            rates, vectors = rates[1:], vectors[:, 1:]
        else:
            rates, vectors = _search_for_slowest(network, weight, rng)
        rates = np.maximum(rates, LEAST_RATE * weight.max())
        chosen = np.argsort(-_lifetimes(rates), kind="stable")[:COUNT]
        rows = vectors[:, chosen].T
        return cls(rows - rows.mean(axis=1, keepdims=True), rates[chosen])


def _lifetimes(rates: Floats) -> Floats:
    """Return Σ_t μ^(2t) = 1/(1 − μ²), where μ = 1 − rate."""
    return 1 / np.maximum(rates * (2 - rates), NEVER)


def _search_for_slowest(network: Network, weight: Floats, rng: Generator) -> tuple[Floats, Floats]:
    """Return about the COUNT least eigenvalues and their vectors, by LOBPCG with multigrid."""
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
            Y=np.ones((network.nodes, 1)),  # the search stays orthogonal to the consensus mode
            tol=SEARCH_TOLERANCE,
            maxiter=SEARCH_STEPS,
            largest=False,
        )
    return rates, vectors
