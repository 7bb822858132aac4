"""Which outages carry J, and how often they come, known before the run starts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from noisy_consensus.estimation import rare_events
from noisy_consensus.estimation.memory.modes import Modes
from noisy_consensus.estimation.rare_events import Outages
from noisy_consensus.graphs.network import Floats, Network
from noisy_consensus.models.persistent import Persistent


@dataclass(frozen=True, eq=False)
class Events:
    """The outages, in groups of one kind that are about equally rare."""

    rates: Floats
    """For each group, the rate of equally costly events that would leave the same skewness."""
    effects: Floats
    """For each group, roughly what it adds to J at unit noise."""
    lengths: Floats
    """For each group, the longest mean outage that sets a mode adrift."""
    node_costs: Floats
    """For each node, roughly what a step of its absence costs."""

    @classmethod
    def of(cls, network: Network, model: Persistent, weight: Floats, modes: Modes) -> Events:
        """``weight`` holds the edge weights of εM."""
        # A link matters to a mode by its share of what the mode loses. Its outage delays the mode, or, where
        # the mode alternates at a gain near 1, damps it.
        freed, delayed, damped = np.zeros((3, network.edges))
        for vector, rate, energy in zip(modes.vectors, modes.rates, modes.energies, strict=True):
            share = weight * (vector[network.source] - vector[network.target]) ** 2 / rate
            if rate > 1:
                damped += share * energy**2
            else:
                freed += share * (1 - rate)
                delayed += share * energy
        degree = network.degrees(weight)
        alone = weight / np.minimum(degree[network.source], degree[network.target])
        reach = np.minimum(np.maximum(freed, alone), 1)

        def cost(kind: Outages, delayed: Floats | float, damped: Floats | float) -> Floats:
            return (kind.length * (kind.reach * kind.length + delayed) + damped) / network.nodes

        nodes, links = rare_events.of_nodes(network, model), model.links(network)
        node_cost = cost(
            nodes, np.maximum(network.degrees(delayed), nodes.reach / 2 / degree), network.degrees(damped)
        )
        own, used = Outages.of(links, reach), _unused(network, model, reach)
        cuts = rare_events.of_cuts(network, model)
        groups = [
            *_groups(nodes, node_cost),
            *_groups(own, cost(own, delayed, damped)),
            *_groups(used, cost(used, delayed, damped)),
            *_groups(cuts, cost(cuts, 0.0, 0.0)),
        ]
        rates, effects, lengths = np.reshape(groups, (-1, 3)).T
        return cls(rates, effects, lengths, node_cost / nodes.length)

    def scarcest(self, samples: float, tolerance: float) -> tuple[float, float]:
        """In this many steps of all replicas: the least count that matters, and the effect of the scarcer."""
        return rare_events.scarcest(self.rates * samples, self.effects, tolerance)

    def longest(self, tolerance: float) -> float:
        """The mean length of the longest outages that add more than ``tolerance`` to J."""
        return float(self.lengths[self.effects > tolerance].max(initial=0))


def _unused(network: Network, model: Persistent, reach: Floats) -> Outages:
    """The spells in which a link is not used, whichever of its three chains is off."""
    stay, usage = 1 - model.nodes(network).leave, model.usage(network)
    rate = usage * (1 - stay[network.source] * stay[network.target] * (1 - model.links(network).leave))
    return Outages(rate, np.maximum(1 - usage, 0) / np.maximum(rate, 1e-300), reach)


def _groups(kind: Outages, cost: Floats) -> list[tuple[float, float, float]]:
    """Pool the outages whose rates agree within a factor of 4: (Σrc²)³/(Σrc³)² is their joint rate."""
    real = (kind.rate > 0) & (cost > 0)
    kind, cost, groups = kind[real], cost[real], []
    classes = np.floor(np.log2(kind.rate) / 2)
    for value in np.unique(classes):
        group, own = kind[classes == value], cost[classes == value]
        square, cube = (float(group.rate @ (own / own.max()) ** power) for power in (2, 3))
        longest = group.length[group.reach >= 0.5].max(initial=0)
        groups.append((square * (square / cube) ** 2, float(group.rate @ own), float(longest)))
    return groups
