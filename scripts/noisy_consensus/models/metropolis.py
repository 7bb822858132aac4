"""Metropolis weights, which the nodes work out anew at each step from the links that are on."""

import numpy as np

from noisy_consensus.graphs.network import Floats, Mask, Network, incidence
from noisy_consensus.models.law import Law
from noisy_consensus.models.patterns import link_patterns


def metropolis_weights(network: Network, on: Mask) -> Floats:
    """Return 1/(1 + max(d_i, d_j)) for each link {i, j} that is on, and 0 for the others.

    d_i counts the links of node i that are on. ``on`` has a row for each edge and a column for each step.
    """
    degrees = abs(incidence(network)).T @ on.astype(float)
    return np.asarray(on / (1 + np.maximum(degrees[network.source], degrees[network.target])))


def metropolis_law(
    network: Network, activation: float | Floats, link_probability: float | Floats
) -> Law | None:
    """Return the weights of every pattern of failures, or None if there are too many patterns."""
    patterns = link_patterns(
        network, np.broadcast_to(activation, network.nodes), np.broadcast_to(link_probability, network.edges)
    )
    if patterns is None:
        return None
    on, chances = patterns
    return Law.of(network, metropolis_weights(network, on).T, chances)
