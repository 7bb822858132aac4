"""Replicas of the dynamics, with their controls: quantities whose mean in the steady state is zero."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy.sparse import csr_array

from noisy_consensus.estimation.memory.modes import Modes
from noisy_consensus.graphs.network import Floats, Network
from noisy_consensus.models.persistent import Chains, Persistent

BANDS = (0, 2, 8)
"""The modes from each of these ranks to the next make one control."""
BLOCK = 64
"""Steps are taken this many at a time, and their sums then go into double precision."""


class _Switches:
    """Chains as an array of zeros and ones. A long spell is drawn whole, as its geometric length."""

    def __init__(self, chains: Chains, columns: int, rng: Generator, dtype: type) -> None:
        self.rng, self.time, self.columns, self.chains = rng, 0, columns, chains
        self.on: Floats = (rng.random((len(chains.chance), columns)) < chains.chance[:, None]).astype(dtype)
        self.by_spells = np.mean(chains.chance * chains.leave) < 0.04
        if self.by_spells:
            with np.errstate(divide="ignore"):
                self.scales = -1 / np.log1p(-np.column_stack([chains.wake, chains.leave]))
            self.ends = self._ends(np.arange(self.on.size))

    def _ends(self, places: np.ndarray) -> np.ndarray:
        scale = self.scales[places // self.columns, self.on.ravel()[places].astype(np.intp)]
        lengths = np.fmin(np.abs(scale) * self.rng.standard_exponential(len(places)), 1e9)
        return (lengths + (self.time + 1)).astype(np.int32)

    def advance(self) -> None:
        """Take one step."""
        self.time += 1
        if self.by_spells:
            places, flat = np.flatnonzero(self.ends == self.time), self.on.ravel()
            flat[places] = 1 - flat[places]
            self.ends[places] = self._ends(places)
        else:
            draw = self.rng.random(self.on.shape)
            draw -= self.chains.persistence * self.on if self.chains.persistence else 0
            np.less(draw, self.chains.wake[:, None], out=self.on, casting="unsafe")


def _flow(network: Network, step: float, links_fail: bool, dtype: type) -> Callable[..., Floats]:
    """The function that gives εL(t)x, from x and the states of the nodes and of the links."""
    n, m = network.nodes, network.edges
    if links_fail:
        ends = np.column_stack([network.source, network.target]).ravel()
        difference = csr_array((np.tile([1, -1], m), ends, 2 * np.arange(m + 1)), shape=(m, n), dtype=dtype)
        gather = csr_array(difference.T * (step * network.weight), dtype=dtype)

        def by_links(x: Floats, active: Floats, up: Floats) -> Floats:
            flow = difference @ x
            flow *= up
            flow *= active[network.source]
            flow *= active[network.target]
            return np.asarray(gather @ flow)

        return by_links
    weight: Floats = (step * network.weight).astype(dtype)
    adjacency = network.dense(weight) if 30 * m > n * n else network.sparse(weight)

    def by_nodes(x: Floats, active: Floats, _: None) -> Floats:
        flow = adjacency @ active
        flow *= x
        flow -= adjacency @ (active * x)
        flow *= active
        return np.asarray(flow)

    return by_nodes


def twin_variances(chains: Chains, pull: Floats) -> tuple[Floats, Floats]:
    """The variance of s ← (1 − pull·a)s + n at unit noise, given that the coming state a is off, and on.

    They solve S_h = Σ_g T_hg (1 − pull·g)² S_g + 1.
    """
    wake, leave, loss = chains.wake, chains.leave, pull * (2 - pull)
    on = (1 + leave / wake) / loss
    return (1 - loss) * on + 1 / wake, on


class Replicas:
    """The state of every replica, and of a few probes that start as they do and get no noise.

    Each node has a twin, s ← (1 − pull·a)s + n, with the node's own state a and noise n, and the mean pull of
    its neighbours. The twin feels the node's absences, and its variance is known.
    """

    def __init__(
        self,
        network: Network,
        model: Persistent,
        step: float,
        variance: Floats,
        modes: Modes,
        count: int,
        rng: Generator,
        dtype: type,
    ) -> None:
        self.count, self.rng, self.nodes = count, rng, network.nodes
        columns = count + max(8, count // 8)
        nodes = model.nodes(network)
        self.active = _Switches(nodes, columns, rng, dtype)
        self.up = _Switches(model.links(network), columns, rng, dtype) if model.links_fail else None
        self.flow = _flow(network, step, model.links_fail, dtype)
        self.deviation: Floats = (np.sqrt(variance)[:, None] * (np.arange(columns) < count)).astype(dtype)
        self.vectors: Floats = modes.vectors.astype(dtype)
        self.mode_noise = modes.vectors**2 @ variance
        self.mode_weights = modes.energies

        pull = network.degrees(step * network.weight * model.usage(network)) / nodes.chance
        off, on = (variance * part for part in twin_variances(nodes, pull))
        self.pull: Floats = np.repeat(pull[:, None], columns, axis=1).astype(dtype)
        self.twin_means = (1 - nodes.chance) * off + nodes.chance * on
        self.chances = nodes.chance
        self.twins: Floats = self._signs(columns, dtype)
        self.twins *= np.sqrt(np.where(self.active.on, on[:, None], off[:, None]))

        # The start is the twins' steady state, with what the slow modes need on top of it.
        lacking = np.maximum(modes.energies * self.mode_noise - modes.vectors**2 @ self.twin_means, 0)
        slow = np.sqrt(lacking)[:, None] * rng.choice([-1.0, 1.0], (len(lacking), columns))
        self.x: Floats = (self.twins + modes.vectors.T @ slow).astype(dtype)
        self.x -= self.x.mean(axis=0)
        self.start = float(self.twin_means.mean() * (1 - 1 / self.nodes) + lacking.sum() / self.nodes)
        """The mean square error that the replicas start with."""
        self.probe_start = self.probe_energy()
        self.reset()

    def reset(self) -> None:
        """Begin the averages afresh."""
        self.steps, self.sums = 0, np.zeros((3, *self.x.shape))
        self.mode_sums = np.zeros((len(self.vectors), self.x.shape[1]))

    def _signs(self, columns: int, dtype: type) -> Floats:
        """Noise of ±1: J depends only on its variance, and no law of that variance is steadier or cheaper."""
        size = self.nodes * columns
        bits = np.unpackbits(self.rng.bit_generator.random_raw(size // 64 + 1).view(np.uint8), count=size)
        bits += bits
        bits -= 1
        return bits.view(np.int8).astype(dtype).reshape(-1, columns)

    def advance(self) -> None:
        """Take BLOCK steps."""
        x, twins, active = self.x, self.twins, self.active.on
        errors, twin_errors, presence = sums = np.zeros((3, *x.shape), x.dtype)
        spare, gained = np.empty_like(x), np.zeros(self.mode_sums.shape, x.dtype)
        average = np.full(self.nodes, 1 / self.nodes, x.dtype)
        for _ in range(BLOCK):
            errors += np.square(x, out=spare)
            twin_errors += np.square(twins, out=spare)
            presence += active
            flow = self.flow(x, active, self.up and self.up.on)
            lost = self.vectors @ flow
            gained += lost * (lost - 2 * (self.vectors @ x))
            noise = self._signs(x.shape[1], x.dtype.type)
            noise *= self.deviation
            x -= flow
            x += noise
            x -= average @ x
            np.multiply(self.pull, active, out=spare)
            spare *= twins
            twins -= spare
            twins += noise
            self.active.advance()
            if self.up:
                self.up.advance()
        for probe in (x[:, self.count :], twins[:, self.count :]):
            probe += 1e-15 * self._signs(probe.shape[1], x.dtype.type)  # subnormal numbers are very slow
        self.sums += sums
        self.mode_sums += gained
        self.steps += BLOCK

    def probe_energy(self) -> float:
        """The probes' mean square error now."""
        return float(np.square(self.x[:, self.count :], dtype=float).mean())

    @property
    def remembered(self) -> float:
        """The share of their energy that the probes have kept, on average over the steps since `reset`."""
        return float(self.sums[0, :, self.count :].mean() / self.steps / self.probe_start)

    def averages(self) -> tuple[Floats, Floats, Floats, Floats]:
        """For each replica, in columns: each node's error, and three kinds of control.

        Those are each twin's error less its mean; each node's presence less p; and for each band of modes the
        energy that the noise has added less what the links have taken, weighted by the modes' lifetimes.
        """
        errors, twins, presence = self.sums[:, :, : self.count] / self.steps
        balance = self.mode_sums[:, : self.count] / self.steps + self.mode_noise[:, None]
        bands = np.add.reduceat(self.mode_weights[:, None] * balance, [b for b in BANDS if b < len(balance)])
        return errors, twins - self.twin_means[:, None], presence - self.chances[:, None], bands
