"""Run the replicas until the interval on J is narrow enough. See docs/mathematics/memory.md."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.special import stdtrit

from noisy_consensus.estimation import rare_events
from noisy_consensus.estimation.memory.events import Events
from noisy_consensus.estimation.memory.modes import Modes
from noisy_consensus.estimation.memory.regression import corrected_mean
from noisy_consensus.estimation.memory.replicas import BLOCK, Replicas
from noisy_consensus.graphs.network import Floats, Network
from noisy_consensus.models.persistent import Persistent
from noisy_consensus.support import progress, ram

WORK = 3e10
"""A run updates at most this many values, which takes a few minutes."""
HOPELESS = 0.01
"""A run that is known beforehand not to settle gets this share of that."""
LEVEL = 0.993
"""A little above 99%, since a run is more likely to stop when its spread happens to be low."""
NODE_SLACK = 5
"""Each node's error is estimated to within this many times the accuracy of J."""


@dataclass(frozen=True, eq=False)
class Estimated:
    """J with a 99% interval."""

    value: float
    half_width: float
    doubt: str | None
    """Why the run has not settled, or None if it has."""
    errors: Floats
    """Each node's mean square error. Their mean is ``value``."""
    node_accuracy: float
    """The largest relative half-width among those."""

    @property
    def interval(self) -> tuple[float, float]:
        """The two ends."""
        return max(self.value - self.half_width, 0.0), self.value + self.half_width

    @property
    def accuracy(self) -> float:
        """The relative half-width."""
        return self.half_width / self.value if self.value else 0.0


def estimate(
    network: Network,
    model: Persistent,
    step: float,
    noise_variance: float | Floats,
    rng: Generator,
    *,
    accuracy: float = 0.01,
    per_node: bool = False,
) -> Estimated:
    """Estimate J to the relative half-width ``accuracy``, or as well as WORK allows."""
    n, unit = network.nodes, float(np.max(noise_variance))
    if unit == 0:
        return Estimated(0.0, 0.0, None, np.zeros(n), 0.0)
    run = _Run(network, model, step, np.full(n, noise_variance) / unit, rng, min(accuracy, 0.02))
    run.burn_in()
    found = run.average(accuracy, NODE_SLACK * accuracy if per_node else np.inf)
    return Estimated(
        unit * found.value, unit * found.half_width, found.doubt, unit * found.errors, found.node_accuracy
    )


class _Run:
    """One estimate, at a largest noise variance of 1. ``fineness`` is the least share of J that counts."""

    def __init__(
        self,
        network: Network,
        model: Persistent,
        step: float,
        variance: Floats,
        rng: Generator,
        fineness: float,
    ) -> None:
        n, m = network.nodes, network.edges
        size = n + (m if model.links_fail else m / 20)
        count = int(np.clip(10_000 / size, 64 if size < 4000 else 32, 1024))
        ram.require(100.0 * count * size + 4000 * n + 200 * m, f"an estimate for {n:,} nodes with memory", "")
        weight = step * network.weight * model.usage(network)
        modes = Modes.of(network, weight, rng)
        self.events, self.fineness = Events.of(network, model, weight, modes), fineness

        # Rounding can leak a share of x at each step, and a mode adds that up over its lifetime.
        single = np.finfo(np.float32).eps * modes.energies[0] <= fineness / 20
        dtype = np.float32 if single else np.float64
        self.rounding = float(np.finfo(dtype).eps * (modes.energies[0] + BLOCK))
        self.replicas = replicas = Replicas(network, model, step, variance, modes, count, rng, dtype)

        # The probes are few, and can miss a slow mode or a long outage. These two floors cannot.
        shares = modes.energies * replicas.mode_noise / (n * replicas.start)
        relaxation = np.max(modes.energies * np.log(np.maximum(shares / fineness, 1)))
        if len(modes.rates) < n - 1 and (swing := 2 * network.degrees(weight).max() - 1) > 0:
            alternating = 1 / (1 - swing**2)  # the longest that such a mode can live
            relaxation = max(
                relaxation, alternating * np.log(max(alternating / (n * replicas.start * fineness), 1))
            )
        outage = self.events.longest(fineness * replicas.start / 100)
        self.least_burn_in = max(relaxation, outage * np.log(2 / fineness))

        self.budget = WORK / (count * size + 5000)
        events = self.events.scarcest(count * self.budget / 2, fineness * replicas.start / 5)[0]
        if 2 * self.least_burn_in > self.budget or events < rare_events.ENOUGH:
            self.budget *= HOPELESS
        self.forgotten, self.burnt = False, 0

    def burn_in(self) -> None:
        """Run until the probes have lost all but the share ``fineness`` of their energy."""
        replicas = self.replicas
        with progress.bar("Burn-in") as tick:
            while not self.forgotten and replicas.steps < self.budget / 2:
                replicas.advance()
                tick(BLOCK)
                faded = replicas.probe_energy() <= self.fineness * replicas.probe_start
                self.forgotten = bool(faded and replicas.steps >= self.least_burn_in)
        self.burnt = replicas.steps
        replicas.reset()

    def average(self, accuracy: float, node_accuracy: float) -> Estimated:
        """Average for as long as the burn-in took, and then for as long as the width asks."""
        replicas, goal, most = self.replicas, float(self.burnt), max(self.budget - self.burnt, BLOCK)
        with progress.bar("Estimating") as tick:
            while True:
                replicas.advance()
                if replicas.steps < min(goal, most):
                    tick(BLOCK)
                    continue
                found = self._result()
                tick(BLOCK, f"±{100 * found.accuracy:.2g}%, aiming for ±{100 * accuracy:.2g}%")
                excess = max(found.accuracy / accuracy, found.node_accuracy / node_accuracy)
                if replicas.steps >= most or (excess <= 1 and not found.doubt):
                    return found
                goal = replicas.steps * float(np.clip(excess, 1.15, 1.5))

    def _result(self) -> Estimated:
        replicas = self.replicas
        errors, twins, presence, bands = replicas.averages()
        samples, plain = replicas.steps * replicas.count, float(errors.mean())
        events, unseen = self.events.scarcest(samples, self.fineness * min(plain, replicas.start) / 5)
        # A control that has hardly varied cannot be told from the intercept.
        chains = replicas.active.chains
        varied = chains.chance * chains.leave * samples >= 10
        controls = np.vstack([twins.mean(axis=0), (self.events.node_costs * varied) @ presence, bands])
        if not self.forgotten or events < rare_events.ENOUGH:
            controls *= 0
        (value,), (error,), slopes = corrected_mean(errors.mean(axis=0, keepdims=True), controls)
        # A node's own twin serves it better than the mean of all twins, and leaves the same mean over nodes.
        by_node, node_errors, _ = corrected_mean(errors - slopes[0, 0] * (twins - controls[0]), controls)

        quantile = float(stdtrit(replicas.count - len(controls) - 1, (1 + LEVEL) / 2))
        start = abs(value - replicas.start) * replicas.remembered
        half = rare_events.widened(quantile, events) * error + start + unseen + self.rounding * value
        doubt = None
        if not self.forgotten:
            doubt = f"the network has not forgotten its start after {self.burnt:,} steps"
        elif events < rare_events.ENOUGH:
            doubt = rare_events.too_few(events)
        elif not half <= value / 4:
            doubt = "its replicas disagree too much"
        if by_node.min() <= 0:  # only far from the accuracy, where the plain averages are no worse
            value = value if value > 0 else plain
            by_node = errors.mean(axis=1) * (value / plain)
        worst = float(quantile * np.max(node_errors / np.maximum(by_node, 1e-300)))
        return Estimated(float(value), float(half), doubt, by_node, worst)
