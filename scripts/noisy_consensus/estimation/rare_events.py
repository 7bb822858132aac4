"""How many of the rare events that carry J a run has met, and what that does to its interval.

An outage of D steps sets modes adrift, and adds about D²/2 to the summed error of each. A run that has met
few outages has too low a mean and too low a spread, so its own samples cannot warn of it. Nothing here enters
an estimate: it only widens an interval, or withholds the word "settled".
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from noisy_consensus.graphs.network import Floats, Mask, Network, neighbour_counts
from noisy_consensus.models.persistent import Chains, Persistent

ENOUGH = 100
"""No run has settled with fewer events than this, of the scarcest kind that matters."""
SQUARE, SKEWNESS = 14.0, 16.0
"""E[c²]/E[c]² and E[c³]/E[c²]^1.5 for an outage's cost c: a squared random walk, of geometric length."""
CUT_WORK = 3e5
"""The likeliest cut is searched for while nodes times edges stay below this."""


@dataclass(frozen=True, eq=False)
class Outages:
    """For each of several things that can be out: how often, for how long, and with what consequence."""

    rate: Floats
    """How many outages begin in one step of one replica."""
    length: Floats
    """Their mean length."""
    reach: Floats
    """About how many modes one sets adrift."""

    @classmethod
    def of(cls, chains: Chains, reach: Floats) -> Outages:
        """The spells that the chains spend off."""
        return cls(chains.chance * chains.leave, 1 / chains.wake, reach)

    def __getitem__(self, chosen: Mask) -> Outages:
        return Outages(self.rate[chosen], self.length[chosen], self.reach[chosen])


def of_nodes(network: Network, model: Persistent) -> Outages:
    """A node's absence frees its own value, and those of the neighbours that depend on it, as a hub's do."""
    weight = network.weight * model.usage(network)
    dependence = network.sparse(weight) @ (1 / network.degrees(weight))
    return Outages.of(model.nodes(network), np.maximum(dependence, 1))


def of_cuts(network: Network, model: Persistent) -> Outages:
    """Several links out together: all those of one node, or those of the likeliest cut of the graph."""
    links, n = model.links(network), network.nodes
    node_rho, link_rho = model.correlations
    chances: list[Floats] = [np.zeros(0)]
    exits: list[Floats] = [np.zeros(0)]
    if node_rho < -0.5:  # nodes that alternate meet only in phase, and a node can be out of phase with all
        degree = neighbour_counts(network)
        chances.append(0.5**degree)
        exits.append(degree * (1 + node_rho) / 2)
    if link_rho > 0:
        safety = -np.log(np.maximum(1 - links.chance, 1e-300))
        chances.append(np.exp(-network.degrees(safety)))
        exits.append(network.degrees(links.wake))
        if n * network.edges <= CUT_WORK:
            cut = _least_cut(network, safety)
            chances.append(np.exp([-safety[cut].sum()]))
            exits.append(links.wake[cut].sum(keepdims=True))
    leave = -np.expm1(-np.concatenate(exits))
    return Outages(np.concatenate(chances) * leave, 1 / leave, np.ones(len(leave)))


def _least_cut(network: Network, weight: Floats) -> Mask:
    import networkx as nx

    graph = nx.Graph()
    graph.add_weighted_edges_from(zip(network.source.tolist(), network.target.tolist(), weight, strict=True))
    inside = np.isin(np.arange(network.nodes), nx.stoer_wagner(graph)[1][0])
    return np.asarray(inside[network.source] != inside[network.target])


def scarcest(counts: Floats, effects: Floats, tolerance: float) -> tuple[float, float]:
    """The least count that matters, and the summed effect on J of the scarcer ones, within ``tolerance``."""
    order = np.argsort(counts)
    excused = int(np.searchsorted(np.cumsum(effects[order]), tolerance, side="right"))
    return float(counts[order[excused:]].min(initial=np.inf)), float(effects[order[:excused]].sum())


def too_few(events: float) -> str:
    """Why a run with this count has not settled."""
    return f"it has met the rare events that carry J about {events:.2g} times, and needs {ENOUGH}"


def widened(quantile: float, events: float) -> float:
    """Student's quantile t, plus Cornish and Fisher's γ(2t² + 1)/6 for the skewness γ of a sum of events."""
    return quantile + SKEWNESS / max(events, ENOUGH) ** 0.5 * (2 * quantile**2 + 1) / 6
