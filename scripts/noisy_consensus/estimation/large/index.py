"""J of a memoryless model with equal noise, with no dense matrix.

    J = J_LB + E[yᵀX₀y]/N,      y = ε(L(t) − M)x,      x in the steady state.

Replicas start from the covariance X₀ and run for a few steps, which errs low. A copy of each that gets no
noise bounds by how much. docs/mathematics/large-graphs.md derives both.
"""

from dataclasses import dataclass, field

import numpy as np

from noisy_consensus.estimation.intervals import FEWEST_SAMPLES, Estimate, product_half_width
from noisy_consensus.estimation.large.bounds import SparseBounds
from noisy_consensus.estimation.large.replicas import Replicas, feedback
from noisy_consensus.graphs.network import Floats
from noisy_consensus.models.base import MemorylessModel
from noisy_consensus.support import progress

FEWEST_EVENTS = 30
"""How many steps, in effect, must have shown the events that carry J."""
SEEN_SHARE = 0.8
"""The share of their expected size that those events must add up to."""
SOLVES = 20
"""What a replica's solves cost, in steps."""
SOLVE_SHARE = 1 / 50
"""The share of the accuracy that is left to the solves."""


def most_steps(size: int) -> int:
    """After how many steps, of all replicas together, sampling gives up on so many nodes and edges."""
    return max(50_000, 4_000_000_000 // (size + 200))


@dataclass(frozen=True)
class EstimatedIndex:
    """J for unit noise variance."""

    index: Estimate
    settled: bool
    """False if the events that carry J were seen too seldom. The interval is then the proven bracket."""


def estimate_index(
    model: MemorylessModel, bounds: SparseBounds, lower: Estimate, upper: Estimate | None, accuracy: float
) -> EstimatedIndex:
    """J to a relative ``accuracy``, if the limits on work allow. It needs ε·d_max < 1.

    ``lower`` is J_LB, and ``upper`` is J_UB if that is known. ``bounds`` lends its solver and its generator.
    """
    theta = feedback(bounds.moments, bounds.step)
    floor, top = lower.interval
    ceiling = min(top / (1 - theta), upper.interval[1] if upper else np.inf)
    proven = Estimate.between(floor, max(ceiling, top))
    if ceiling - top <= accuracy * lower.value / 4 and (proven.share <= accuracy or lower.share > accuracy):
        return EstimatedIndex(proven, settled=True)
    with progress.bar("Estimating J") as advance:
        return _Sampler(model, bounds, lower, proven, theta / (1 - theta), accuracy, advance).run()


@dataclass
class _Samples:
    """What the replicas that ran for the same number of steps showed."""

    steps: int
    values: Floats = field(default_factory=lambda: np.empty(0))
    """Their mean is at most J − J_LB."""
    missing: Floats = field(default_factory=lambda: np.empty(0))
    """Their mean is at least what the values lack."""
    events: float = 0.0
    """Σg over the steps of all replicas, with g as in `Replicas.surprise` and scaled to the mean 1."""
    squared_events: float = 0.0

    @property
    def settled(self) -> bool:
        """Whether the steps showed enough of the events that carry J. With no step, none is needed."""
        return (
            self.events >= SEEN_SHARE * self.steps * len(self.values)
            and self.events**2 >= FEWEST_EVENTS * self.squared_events
        )


class _Sampler:
    def __init__(
        self,
        model: MemorylessModel,
        bounds: SparseBounds,
        lower: Estimate,
        proven: Estimate,
        gain: float,
        accuracy: float,
        advance: progress.Advance,
    ) -> None:
        """``gain`` is θ/(1 − θ), by which the copy's statistic is multiplied."""
        network = bounds.moments.network
        self.lower, self.proven, self.gain, self.advance = lower, proven, gain, advance
        self.accuracy, self.nodes = max(accuracy, 1.25 * lower.share), network.nodes
        # Each of the two states of a replica is drawn once, and measured with up to two energies.
        slack = SOLVE_SHARE * self.accuracy / (8 * (1 + gain))
        trace = lower.interval[1] * network.nodes
        self.replicas = Replicas(
            model, bounds.moments, bounds.step, bounds.operators, bounds.mean, trace, slack, bounds.rng
        )
        size = network.nodes + network.edges
        self.steps_left = most_steps(size)
        self.longest = self.steps_left // (3 * FEWEST_SAMPLES)
        self.batch = 8 * int(np.clip(20_000 // size, 1, 32)) if size < 6_000_000 else 2
        self.best = proven

    def run(self) -> EstimatedIndex:
        """Sample until the interval is narrow enough, or more samples would not help, or are not allowed."""
        samples = _Samples(self._pilot())
        while True:
            self._sample(samples)
            if len(samples.values) < FEWEST_SAMPLES:
                continue
            found, settled = self._interval(samples), samples.settled
            self.best = found if settled else self.proven
            if (settled and found.share <= self.accuracy) or self.steps_left <= 0:
                return EstimatedIndex(self.best, settled)
            # If the burn-in takes most of the interval, the pilot was too hopeful, or had to stop.
            if (missing := samples.missing.mean()) > 1.4 * self._room(found.value):
                longer = 2 * samples.steps + 1
                if 2 * FEWEST_SAMPLES * (longer + SOLVES) <= self.steps_left and missing > found.error:
                    samples = _Samples(longer)
                elif settled and missing > 1.6 * found.error:
                    return EstimatedIndex(found, settled)

    def _room(self, index: float) -> float:
        """The half-width that J_LB and the solves leave to the sampling and the burn-in."""
        return ((1 - SOLVE_SHARE) * self.accuracy - self.lower.share) * index

    def _pilot(self) -> int:
        """How many steps a replica needs, judged by a few copies without noise that serve nothing else."""
        replicas, steps = self.replicas, 0
        copy = replicas.start(max(2, self.batch // 4))
        self.surprise = replicas.surprise(copy)
        value = first = replicas.measure(copy).mean() / self.nodes
        enough = 0.7 * self._room(self.lower.value + first) / self.gain
        while value > enough and steps < self.longest:
            more = min(steps // 3 + 2, self.longest - steps)
            for _ in range(more):
                replicas.advance(copy, replicas.draw_links(copy.shape[1]), noise=False)
                self._show(copy.shape[1])
            steps += more
            value = replicas.measure(copy).mean() / self.nodes
        return steps

    def _sample(self, samples: _Samples) -> None:
        replicas, (slope, offset, expected) = self.replicas, self.surprise
        x = replicas.start(self.batch)
        copy = x.copy()
        for _ in range(samples.steps):
            on = replicas.draw_links(self.batch)
            replicas.advance(x, on, noise=True)
            replicas.advance(copy, on, noise=False)
            events = (slope @ on + offset) / expected
            samples.events += float(events.sum())
            samples.squared_events += float(events @ events)
            self._show(self.batch)
        values = replicas.measure(x) / self.nodes
        missing = self.gain * (replicas.measure(copy) / self.nodes if samples.steps else values)
        samples.values, samples.missing = (
            np.append(samples.values, values),
            np.append(samples.missing, missing),
        )
        self._show(self.batch * SOLVES)

    def _interval(self, samples: _Samples) -> Estimate:
        least, most = samples.values, samples.values + samples.missing
        lower = self.lower
        # J_LB's probes and the replicas are independent, so their sampling errors add as squares.
        low = lower.value + least.mean() - np.hypot(lower.chance, product_half_width(least))
        high = lower.value + most.mean() + np.hypot(lower.chance, product_half_width(most))
        share = (lower.error - lower.chance) / lower.value + SOLVE_SHARE * self.accuracy
        margin = share * (lower.value + most.mean())
        return Estimate.between(*np.clip([low - margin, high + margin], *self.proven.interval))

    def _show(self, steps: int) -> None:
        self.steps_left -= steps
        self.advance(steps, f"±{100 * self.best.share:.2g}%")
