"""A seeded simulation of x(t+1) = P(t)x(t) + n(t). It shares no mathematics with the solvers."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.sparse import csr_array
from scipy.special import stdtrit

from noisy_consensus.graphs.network import Floats, Mask, Network
from noisy_consensus.models.base import Model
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
    """Whether the start was forgotten, and the replicas agree well enough for the interval to be trusted."""
    burn_in: int
    steps: int
    trajectory: Floats
    """The mean square error after each step, averaged over the replicas."""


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
    trajectory = []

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
    forgotten = False
    with progress.bar("Burn-in") as tick:
        while not forgotten and len(trajectory) < most:
            on = next(links)
            advance(on)
            energy = np.vdot(average(probe, on), probe) / replicas
            forgotten = bool(energy <= FORGOTTEN and len(trajectory) >= 10 * model.correlation_time)
            tick(1)
    burn_in = len(trajectory)

    steps = steps or min(most, max(4 * burn_in, int(WORK / 20 / cost), 50))
    totals = np.zeros(replicas)
    with progress.bar("Simulating", steps, delay=0) as tick:
        for _ in range(steps):
            totals += advance(next(links))
            tick(1)

    means = totals / steps
    mean = float(means.mean())
    half = float(stdtrit(replicas - 1, (1 + level) / 2) * means.std(ddof=1) / np.sqrt(replicas))
    interval = unit * max(mean - half, 0.0), unit * (mean + half)
    settled = forgotten and half <= mean / 4
    return Run(unit * mean, interval, settled, burn_in, steps, unit * np.array(trajectory))
