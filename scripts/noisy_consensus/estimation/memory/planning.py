"""What is decided before a run starts: its replicas, its precision, its least burn-in and its most steps.

``resolution`` is the least share of J that counts. Each rule says how much of it one source of error may use.
"""

import numpy as np

from noisy_consensus.estimation import rare_events
from noisy_consensus.estimation.memory.modes import Modes
from noisy_consensus.estimation.memory.outage_groups import OutageGroups
from noisy_consensus.estimation.memory.replicas import BLOCK, Replicas
from noisy_consensus.graphs.network import Floats, Network
from noisy_consensus.support import ram

MAX_UPDATES = 3e10
"""A run updates at most this many values, which takes a few minutes."""
HOPELESS = 0.01
"""A run that is known beforehand not to settle gets this share of that."""
STEP_OVERHEAD = 5000
"""The calls of one step cost about as much as so many updates, however small the graph."""
EDGES_PER_UPDATE = 20
"""Where only nodes fail, edges enter only a matrix product, and so many cost as much as one node."""

VALUES_PER_STEP = 10_000
"""All replicas together have about this many values, which is enough to outweigh STEP_OVERHEAD."""
FEWEST_REPLICAS = 64
"""The regression needs far more replicas than its five controls."""
LARGE_REPLICA = 4000
"""From this many values on, a replica's error is a sum of so many terms that fewer replicas will do."""
FEWEST_LARGE_REPLICAS = 32
MOST_REPLICAS = 1024
"""Each replica must pay for a burn-in of its own."""

BYTES_PER_VALUE = 100.0
"""For each value of each replica: the state, the twin, their sums and the arrays of a step."""
BYTES_PER_NODE = 4000
"""The search for the modes holds about 500 vectors."""
BYTES_PER_EDGE = 200
"""The network, and the levels of multigrid."""

ROUNDING_PARTS = 20
"""Single precision is used if its rounding takes at most the resolution divided by this."""
UNSEEN_PARTS = 5
"""Outages need not be met if together they add at most the resolution divided by this."""
BURN_IN_PARTS = 100
"""The burn-in need not wait for outages that add at most the resolution divided by this."""


def replica_size(network: Network, links_fail: bool) -> float:
    """Return how many values one step updates in one replica, or what the step costs in such updates."""
    if links_fail:
        return network.nodes + network.edges
    return network.nodes + network.edges / EDGES_PER_UPDATE


def replica_count(size: float) -> int:
    """Return how many replicas of this `replica_size` to run.

    Examples
    --------
    >>> [replica_count(size) for size in (5, 100, 1000, 10_000)]
    [1024, 100, 64, 32]
    """
    fewest = FEWEST_REPLICAS if size < LARGE_REPLICA else FEWEST_LARGE_REPLICAS
    return min(max(int(VALUES_PER_STEP / size), fewest), MOST_REPLICAS)


def require_ram(network: Network, size: float, count: int) -> None:
    """Raise an InputError if ``count`` replicas of this `replica_size` will not fit."""
    needed = BYTES_PER_VALUE * count * size + BYTES_PER_NODE * network.nodes + BYTES_PER_EDGE * network.edges
    ram.require(needed, f"an estimate for {network.nodes:,} nodes with memory")


def precision(modes: Modes, resolution: float) -> type:
    """Return single precision, which is faster, unless its rounding would count.

    Rounding can leak a share of x at each step, and the slowest mode adds that up over its lifetime.
    """
    leak = np.finfo(np.float32).eps * modes.lifetimes[0]
    return np.float32 if leak <= resolution / ROUNDING_PARTS else np.float64


def rounding(modes: Modes, precision: type) -> float:
    """Return the share of J by which rounding may move it: in the slowest mode, and in a block's sums."""
    return float(np.finfo(precision).eps * (modes.lifetimes[0] + BLOCK))


def least_burn_in(
    network: Network,
    weight: Floats,
    modes: Modes,
    outages: OutageGroups,
    replicas: Replicas,
    resolution: float,
) -> float:
    """Return how many steps the slowest modes and the longest outages need. ``weight`` is that of εM.

    The copies without noise are few, and can miss either. A mode with the lifetime τ that carries the share s
    of J has fallen below the resolution after τ·log(s/resolution) steps.
    """
    total_energy = network.nodes * replicas.starting_error
    shares = modes.lifetimes * replicas.mode_noise / total_energy
    for_modes = np.max(modes.lifetimes * np.log(np.maximum(shares / resolution, 1)))

    # A mode that alternates need not be among those that were found. Its rate is at most twice the largest
    # degree, so at each step it is multiplied by a number of at most this size.
    overshoot = 2 * network.degrees(weight).max() - 1
    if len(modes.rates) < network.nodes - 1 and overshoot > 0:
        lifetime = 1 / (1 - overshoot**2)
        for_modes = max(for_modes, lifetime * np.log(max(lifetime / (total_energy * resolution), 1)))

    longest_outage = outages.longest(resolution * replicas.starting_error / BURN_IN_PARTS)
    return float(max(for_modes, longest_outage * np.log(2 / resolution)))


def most_steps(
    size: float, replicas: Replicas, outages: OutageGroups, least_burn_in: float, resolution: float
) -> float:
    """Return how many steps the run may take. The burn-in may have half of them."""
    steps = MAX_UPDATES / (replicas.count * size + STEP_OVERHEAD)
    tolerance = resolution * replicas.starting_error / UNSEEN_PARTS
    events = outages.scarcest(replicas.count * steps / 2, tolerance).events
    if 2 * least_burn_in > steps or events < rare_events.ENOUGH:
        return steps * HOPELESS
    return steps
