"""Radio links, which lose each direction by itself."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from noisy_consensus.graphs.network import Floats, Mask, Network
from noisy_consensus.models.base import MemorylessModel, induced, span
from noisy_consensus.models.failures import IndependentFailures
from noisy_consensus.models.moments import Moments


@dataclass(frozen=True, eq=False)
class OneWayMoments(Moments):
    """For an L that is not symmetric. E[L X Lᵀ] has one term more:

    Σ_e u_e (bᵀXb) (e_i e_iᵀ + e_j e_jᵀ),      where e = {i, j} and b = e_i − e_j.
    """

    lopsided: Floats
    """u_e."""


@dataclass(frozen=True, eq=False)
class OneWayLoss(MemorylessModel):
    """Between active nodes each direction is up with probability q. A node moves towards those it hears."""

    activation: Floats
    link_probability: float | Floats

    def __str__(self) -> str:
        p, q = span(self.activation), span(self.link_probability)
        return f"each node active with p = {p}, each direction of a link up with q = {q}"

    def moments(self, network: Network) -> OneWayMoments:
        p, q, w = self.activation, self.link_probability, network.weight
        p_i, p_j = p[network.source], p[network.target]
        two_way = IndependentFailures(p, q).moments(network)
        return OneWayMoments(
            network,
            two_way.mean,
            two_way.kappa,
            two_way.forward,
            two_way.backward,
            two_way.star,
            edge=p_i * p_j * q**2 * (1 - p_i) * (1 - p_j) * w**2,
            lopsided=p_i * p_j * q * (1 - q) * w**2,
        )

    def draw(self, network: Network, rng: Generator, replicas: int) -> Mask:
        """Two rows for each edge: first whether each source hears its target, and then the reverse."""
        able = induced(network, rng.random((network.nodes, replicas)) < self.activation[:, None])
        heard = rng.random((2, *able.shape)) < np.reshape(self.link_probability, (-1, 1))
        return (able & heard).reshape(-1, replicas)
