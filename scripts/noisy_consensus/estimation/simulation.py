"""A seeded simulation of x(t+1) = P(t)x(t) + n(t). It shares no mathematics with the solvers."""

from array import array
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.sparse import csr_array
from scipy.special import stdtrit

from noisy_consensus.estimation import rare_events
from noisy_consensus.estimation.rare_events import ENOUGH, Outages
from noisy_consensus.graphs.network import Floats, Mask, Network
from noisy_consensus.models.base import Model
from noisy_consensus.models.persistent import Persistent
from noisy_consensus.support import memory, progress

NOISES: dict[str, Callable[[Generator, tuple[int, ...]], Floats]] = {
    "gaussian": lambda rng, shape: rng.standard_normal(shape),
    "uniform": lambda rng, shape: rng.uniform(-np.sqrt(3), np.sqrt(3), shape),
    "sign": lambda rng, shape: np.copysign(1.0, rng.random(shape) - 0.5),
}
"""Laws with zero mean and unit variance."""

FORGOTTEN = 1e-4
"""The burn-in ends once the slowest mode has lost all but this share of its energy."""
WORK = 4e9
"""Unless the steps are given, the burn-in and the average each update at most this many values."""


@dataclass(frozen=True, eq=False)
class Run:
    """What a simulation found."""

    estimate: float
    interval: tuple[float, float]
    settled: bool
    """Whether the start was forgotten, the rare events were met often enough, and the replicas agree."""
    burn_in: int
    steps: int
    trajectory: Floats
    """The mean square error after each step, averaged over the replicas."""
    events: float
    """How often the average met the scarcest kind of event that matters."""


class _Outages:
    """The outages that are too rare for the burn-in to show: expected if the model says, and else as seen."""

    def __init__(self, network: Network, model: Model) -> None:
        self.network, self.model = network, model
        self.expected: list[Outages] = []
        if isinstance(model, Persistent):
            self.expected = [rare_events.of_nodes(network, model), rare_events.of_cuts(network, model)]
            if model.link_persistence:
                self.expected.append(Outages.of(model.links(network), np.ones(network.edges)))
        self.last: Mask | None = None
        self.begun = self.idle = np.zeros(1)
        self.watched = 0

    def watch(self, on: Mask) -> None:
        """Count the links that are off at this step, and those that have just gone off."""
        if self.expected:
            return
        if self.last is None:
            self.recent = np.zeros((2, *on.shape), dtype=np.uint8)  # summing across replicas is slower
        else:
            self.recent[0] += (self.last > on).view(np.uint8)
        self.recent[1] += np.logical_not(on).view(np.uint8)
        self.last, self.watched = on.copy(), self.watched + 1
        if self.watched % 255 == 0:
            self._flush()

    def _flush(self) -> None:
        begun, idle = self.recent.sum(axis=2)
        self.begun, self.idle = self.begun + begun, self.idle + idle
        self.recent[:] = 0

    def _seen(self, samples: int) -> Outages:
        self._flush()
        length = self.idle / np.maximum(self.begun, 1)
        # One link's outage may be a hub's, so it gets the larger reach of its two ends.
        network = self.network
        reach = np.maximum(network.sparse(network.weight) @ (1 / network.degrees(network.weight)), 1)
        reach = np.resize(np.maximum(reach[network.source], reach[network.target]), len(length))
        return Outages(self.idle / np.maximum(length, 1) / samples, length, reach)

    def scarcest(self, steps: int, replicas: int, lifetime: float, error: float) -> tuple[float, float]:
        """The least count that matters beside this standard error, and the effect of the scarcer outages."""
        samples = steps * replicas
        kinds = self.expected or [self._seen(samples)]
        if not self.expected and self.model.correlation_time and not self.idle.any():
            return 0.0, 0.0  # the model has memory, and nothing has happened yet
        counts, effects = [], []
        for kind in kinds:
            rare = kind[(kind.rate > 0) & (kind.rate * kind.length < 0.5)]
            cost = rare.reach * rare.length * (rare.length + lifetime) / self.network.nodes
            # An outage that moves the mean by far less than its standard error is one of a crowd.
            crowd = (error * samples / cost) ** 2 / rare_events.SQUARE
            counts.append(np.maximum(rare.rate * samples, crowd))
            if not self.expected:  # the burn-in knew nothing of these, so the average must outlast them
                counts[-1][(rare.length > 3) & (steps < 10 * rare.length)] = 1
            effects.append(rare.rate * cost)
        return rare_events.scarcest(np.concatenate(counts), np.concatenate(effects), error / 2)


def run(
    network: Network,
    model: Model,
    step: float,
    noise_variance: float | Floats,
    rng: Generator,
    *,
    replicas: int | None = None,
    steps: int | None = None,
    noise: str = "gaussian",
    level: float = 0.99,
) -> Run:
    """Estimate J, with Student's interval at ``level`` from the time averages of independent replicas.

    The replicas start in agreement. Beside them runs a copy without noise, which starts with unit energy in
    every mode: when its total has fallen to FORGOTTEN, so has the slowest mode's, and with it the bias that
    the start leaves in J. ``steps`` is the length of the average, and the most that the burn-in may take.
    The upper end of the interval is raised for the skewness that rare events leave: see `rare_events`.
    """
    n, m = network.nodes, network.edges
    replicas = replicas or int(np.clip(500_000 // (n + m), 16, 64))
    memory.require(40.0 * (n + m) * replicas, f"a simulation of {replicas:,} replicas", "lower --replicas")
    cost = (n + m) * replicas + 10_000
    most = steps or max(int(WORK / cost), 50)

    ends = np.column_stack([network.source, network.target]).ravel()
    difference = csr_array((np.tile([1.0, -1.0], m), ends, 2 * np.arange(m + 1)), shape=(m, n))
    gather = csr_array(difference.T * (step * network.weight))
    unit = float(np.max(noise_variance)) or 1.0  # squares of the user's own scale could overflow
    towards_source, towards_target = gather.maximum(0), gather.minimum(0)
    deviation = np.sqrt(np.reshape(noise_variance, (-1, 1)) / unit)
    links = model.steps(network, rng, replicas)
    state = np.zeros((n, replicas))
    trajectory = array("d")

    def average(x: Floats, on: Mask) -> Floats:
        flow = difference @ x
        if len(on) == m:
            flow *= on
            x -= gather @ flow
        else:  # one-way loss: first whether each source hears its target, then the reverse
            x -= towards_source @ (flow * on[:m]) + towards_target @ (flow * on[m:])
            x -= x.mean(axis=0)  # the average drifts, and is no part of the disagreement
        return x

    def advance(on: Mask) -> Floats:
        np.add(average(state, on), deviation * NOISES[noise](rng, state.shape), out=state)
        disagreement = state - np.einsum("ir->r", state) / n
        error = np.einsum("ir,ir->r", disagreement, disagreement) / n
        trajectory.append(error.sum() / replicas)
        return error

    probe = rng.standard_normal(state.shape)
    probe -= probe.mean(axis=0)
    forgotten, lifetime = False, 1.0
    with progress.bar("Burn-in") as tick:
        while not forgotten and len(trajectory) < most:
            on = next(links)
            advance(on)
            energy = np.vdot(average(probe, on), probe) / replicas
            lifetime += energy * (energy <= 1)  # the area under the tail is the slowest mode's lifetime
            forgotten = bool(energy <= FORGOTTEN and len(trajectory) >= 10 * model.correlation_time)
            tick(1)
    burn_in = len(trajectory)

    goal = steps or min(most, max(4 * burn_in, int(WORK / 20 / cost), 50))
    quantile = float(stdtrit(replicas - 1, (1 + level) / 2))
    outages, totals, done = _Outages(network, model), np.zeros(replicas), 0
    while done < goal:
        with progress.bar("Simulating", goal - done, delay=0) as tick:
            for _ in range(goal - done):
                on = next(links)
                outages.watch(on)
                totals += advance(on)
                tick(1)
        done, means = goal, totals / goal
        mean, error = float(means.mean()), float(means.std(ddof=1) / np.sqrt(replicas))
        events, unseen = outages.scarcest(done, replicas, lifetime, error) if mean else (np.inf, 0.0)
        # A link that is seldom on wakes at least once in each lifetime of the mode that waits for it.
        events = min(events, done * replicas / float(lifetime))
        if forgotten and done * ENOUGH / most <= events < ENOUGH:
            goal = min(most, int(2 * done * ENOUGH / events))

    above = rare_events.widened(quantile, events) * error
    interval = unit * max(mean - quantile * error, 0.0), unit * (mean + above + unseen)
    settled = forgotten and events >= ENOUGH and quantile * error <= mean / 4
    return Run(unit * mean, interval, settled, burn_in, done, unit * np.array(trajectory), events)
