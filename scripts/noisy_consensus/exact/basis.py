"""The eigenvalues and eigenvectors of a Laplacian, without the consensus mode. The solver works in them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from noisy_consensus.graphs.network import Floats, Network
from noisy_consensus.models.moments import Moments, proportion
from noisy_consensus.support import progress, small
from noisy_consensus.support.errors import InputError

MAX_CONDITION = 1e13
"""The largest λ_N/λ_2. Rounding moves each eigenvalue by about 1e-16·λ_N, so λ_2 has three digits left."""
SLOW_NODES = 2500
"""From this size on a decomposition takes seconds, and is announced."""


@dataclass(frozen=True, eq=False)
class Basis:
    """The Laplacian with the edge weights ``weight`` is V diag(λ) Vᵀ. The consensus mode is left out."""

    weight: Floats
    values: Floats
    """λ_2 ≤ … ≤ λ_N."""
    vectors: Floats
    """V, with N rows and N − 1 columns."""

    @classmethod
    def of(cls, network: Network, weight: Floats) -> Basis:
        """Diagonalise the network's Laplacian under these weights."""
        if network.nodes >= SLOW_NODES:
            progress.announce(f"Diagonalising the Laplacian of {network.nodes:,} nodes")
        with small.threads(network.nodes):
            values, vectors = np.linalg.eigh(network.laplacian(weight))
        _require_connected(values[1:])
        return cls(weight, values[1:], vectors[:, 1:])

    def diagonal_at_nodes(self, z: Floats) -> Floats:
        """Return the diagonal of VZVᵀ. If Z is a covariance in the basis, that is each node's variance."""
        return np.einsum("ij,ij->i", self.vectors @ z, self.vectors)


def diagonalise_mean(moments: Moments, earlier: Basis | None = None) -> tuple[Basis, Floats]:
    """Return the eigenvectors of M = E[L], and its λ_2 … λ_N.

    An ``earlier`` basis of the same network is reused if M is a multiple of its Laplacian.
    """
    if earlier is not None:
        factor = proportion(moments.mean, earlier.weight)
        if factor is not None:
            return earlier, factor * earlier.values
    basis = Basis.of(moments.network, moments.mean)
    return basis, basis.values


def spectrum(network: Network, weight: Floats | None = None) -> Floats:
    """Return λ_2 ≤ … ≤ λ_N of the network's Laplacian, under its own weights or others."""
    values = np.linalg.eigvalsh(network.laplacian(weight))[1:]
    _require_connected(values)
    return values


def _require_connected(values: Floats) -> None:
    """Raise an InputError if λ_2 cannot be told from zero."""
    if not values[0] * MAX_CONDITION > values[-1]:
        raise InputError(
            f"the graph is disconnected to within rounding (λ_N/λ_2 exceeds {MAX_CONDITION:.0e}): its "
            "weakest links are too weak, or too rarely on, beside its strongest. Strengthen them, or remove "
            "them and use --largest-component"
        )
