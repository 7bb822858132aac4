"""Which outages carry J, and how often they come, worked out before the run starts.

`rare_events` says what an outage is, and why it must be met often. Here the modes are known, and so each node
and link can be weighed by what its outage costs. The costs are rough. They decide when a run has settled, how
far its interval is widened, and the weights within one control, but they cannot bias the estimate.

While a node or link is off, the modes that depend on it are no longer pulled back, and gather noise: they are
"adrift". An outage of D steps adds, summed over time, about

    (reach·D² + delay·D + damping) / N

to the mean square error. ``reach`` is the number of modes that it sets adrift, and the first term is their
random walk. The second is the noise that they gathered, for as long as they take to lose it afterwards. The
third matters only at a gain near 1, where an outage calms the modes that change sign at each step.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from noisy_consensus.estimation import rare_events
from noisy_consensus.estimation.memory.modes import Modes
from noisy_consensus.estimation.rare_events import NEVER, Outages, Scarcest
from noisy_consensus.graphs.network import Floats, Network
from noisy_consensus.models.chains import ChainModel

DOUBLINGS_PER_GROUP = 2
"""Outages of one kind are pooled if their rates agree within 2 to this power."""
ADRIFT = 0.5
"""An outage with at least this reach counts as setting a mode adrift."""


class _Group(NamedTuple):
    """Outages of one kind that are about equally rare."""

    rate: float
    """The rate of equally costly events whose sum would have the same skewness."""
    effect: float
    """Roughly what they add to J at unit noise."""
    length: float
    """The longest mean length among those that set a mode adrift."""


class _Bearing(NamedTuple):
    """How each link's outage bears on the modes."""

    reach: Floats
    """About how many modes it sets adrift, which is at most one."""
    delay: Floats
    """The energy that each step of it adds by holding up slow modes."""
    damping: Floats
    """The energy that it takes from modes that alternate, as they do at a gain near 1."""


@dataclass(frozen=True, eq=False)
class OutageGroups:
    """All the outages of a model on a network, in groups."""

    groups: list[_Group]
    absence_costs: Floats
    """For each node, roughly what one step of its absence adds to the mean square error."""

    @classmethod
    def of(cls, network: Network, model: ChainModel, weight: Floats, modes: Modes) -> OutageGroups:
        """Weigh and pool the outages. ``weight`` holds the edge weights of εM."""
        bearing = _bearing_of_links(network, weight, modes)

        def cost(kind: Outages, delay: Floats | float, damping: Floats | float) -> Floats:
            """Return what one outage adds to the mean square error, summed over time."""
            return (kind.length * (kind.reach * kind.length + delay) + damping) / network.nodes

        absences = rare_events.of_nodes(network, model)
        # A node's own value need not be among the modes. It holds its energy for 1/(2·degree) steps.
        own_delay = absences.reach / 2 / network.degrees(weight)
        node_delay = np.maximum(network.degrees(bearing.delay), own_delay)
        absence_cost = cost(absences, node_delay, network.degrees(bearing.damping))

        failures = Outages.of(model.links(network), bearing.reach)
        disuse = _spells_of_disuse(network, model, bearing.reach)
        cuts = rare_events.of_cuts(network, model)
        groups = [
            *_pooled(absences, absence_cost),
            *_pooled(failures, cost(failures, bearing.delay, bearing.damping)),
            *_pooled(disuse, cost(disuse, bearing.delay, bearing.damping)),
            *_pooled(cuts, cost(cuts, delay=0.0, damping=0.0)),
        ]
        return cls(groups, absence_cost / absences.length)

    def scarcest(self, samples: float, tolerance: float) -> Scarcest:
        """Return `rare_events.scarcest` for the counts that are expected in so many steps of all replicas."""
        counts = np.array([group.rate * samples for group in self.groups])
        effects = np.array([group.effect for group in self.groups])
        return rare_events.scarcest(counts, effects, tolerance)

    def longest(self, tolerance: float) -> float:
        """Return the mean length of the longest outages that add more than ``tolerance`` to J."""
        return max((group.length for group in self.groups if group.effect > tolerance), default=0.0)


def _bearing_of_links(network: Network, weight: Floats, modes: Modes) -> _Bearing:
    """Sum over the modes. A link matters to a mode v by its share w_e(v_i − v_j)² of the mode's rate."""
    freed, delay, damping = np.zeros((3, network.edges))
    for vector, rate, lifetime in zip(modes.vectors, modes.rates, modes.lifetimes, strict=True):
        share = weight * (vector[network.source] - vector[network.target]) ** 2 / rate
        if rate > 1:
            damping += share * lifetime**2
        else:
            freed += share * (1 - rate)
            delay += share * lifetime
    # Whatever the modes, a link frees its weaker end by its share of that end's degree.
    degree = network.degrees(weight)
    share_of_end = weight / np.minimum(degree[network.source], degree[network.target])
    return _Bearing(np.minimum(np.maximum(freed, share_of_end), 1), delay, damping)


def _spells_of_disuse(network: Network, model: ChainModel, reach: Floats) -> Outages:
    """Return the spells in which a link is not used, whichever of its three chains is off."""
    node_stays = 1 - model.nodes(network).leave
    link_stays = 1 - model.links(network).leave
    usage = model.usage(network)
    rate = usage * (1 - node_stays[network.source] * node_stays[network.target] * link_stays)
    return Outages(rate, length=np.maximum(1 - usage, 0) / np.maximum(rate, NEVER), reach=reach)


def _pooled(kind: Outages, cost: Floats) -> list[_Group]:
    """Pool the outages of one kind whose rates are close.

    A sum of events with the rates r and the costs c has the skewness Σrc³/(Σrc²)^1.5. Events of one cost
    would have that skewness at the rate (Σrc²)³/(Σrc³)², which is therefore the group's.
    """
    possible = (kind.rate > 0) & (cost > 0)
    kind, cost = kind[possible], cost[possible]
    classes = np.floor(np.log2(kind.rate) / DOUBLINGS_PER_GROUP)
    groups = []
    for one_class in np.unique(classes):
        members, costs = kind[classes == one_class], cost[classes == one_class]
        relative = costs / costs.max()  # the cubes themselves could overflow
        squares, cubes = float(members.rate @ relative**2), float(members.rate @ relative**3)
        groups.append(
            _Group(
                rate=squares * (squares / cubes) ** 2,
                effect=float(members.rate @ costs),
                length=float(members.length[members.reach >= ADRIFT].max(initial=0)),
            )
        )
    return groups
