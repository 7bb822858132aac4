"""The eigenvectors of a Laplacian, in which the solver works."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from noisy_consensus.graphs.network import Floats, Network
from noisy_consensus.support import progress, small
from noisy_consensus.support.errors import InputError

MAX_CONDITION = 1e13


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
        if network.nodes >= 2500:
            progress.announce(f"Diagonalising the Laplacian of {network.nodes:,} nodes")
        with small.threads(network.nodes):
            values, vectors = np.linalg.eigh(network.laplacian(weight))
        return cls(weight, _resolved(values[1:]), vectors[:, 1:])


def spectrum(network: Network, weight: Floats | None = None) -> Floats:
    """λ_2 ≤ … ≤ λ_N of the network's Laplacian, under its own weights or others."""
    return _resolved(np.linalg.eigvalsh(network.laplacian(weight))[1:])


def _resolved(values: Floats) -> Floats:
    if not values[0] * MAX_CONDITION > values[-1]:
        raise InputError(
            f"the graph is disconnected to within rounding (λ_N/λ_2 exceeds {MAX_CONDITION:.0e}): its "
            "weakest links are too weak, or too rarely on, beside its strongest. Strengthen them, or remove "
            "them and use --largest-component"
        )
    return values
