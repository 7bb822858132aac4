"""J of a log that is too large for dense matrices, from replicas of the dynamics.

The periodic state is a sum of independent parts: the noise of this pass of the log, that of the pass before,
and so on. So a replica runs one pass with noise, from agreement, and then further passes without noise until
nothing is left. Its mean errors in all the passes add up to an unbiased sample of J. Given the log, the
replicas are independent, and each sample is a quadratic form in Gaussian noise.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from noisy_consensus.estimation.intervals import Estimate, half_width
from noisy_consensus.graphs.network import Floats, Indices
from noisy_consensus.graphs.timeline import Timeline
from noisy_consensus.models.recorded import Recording, Spell
from noisy_consensus.support import progress, small
from noisy_consensus.support.errors import ConvergenceError

FEWEST_REPLICAS = 32
MOST_REPLICAS = 2**17
BATCH_VALUES = 2**21
"""A batch has at most this many values, nodes times replicas, unless it has the fewest replicas."""
MOST_PASSES = 10_000
TAIL_SHARE = 0.01
"""The passes that are not run may hold this share of the half-width that is asked for."""
FORGOTTEN = 1e-9
"""A pass without noise ends early when its remaining ticks could add no more than this share of J."""


@dataclass(frozen=True, eq=False)
class Sampled:
    """The estimated errors of a log in its periodic state."""

    index: Estimate
    from_agreement: float
    ticks: Indices
    errors: Floats
    """The replicas' mean error just after each of ``ticks``."""


def estimate(
    timeline: Timeline, step: float, noise: Floats, rng: Generator, accuracy: float, stride: int = 1
) -> Sampled:
    """J with a 99% interval of the relative half-width ``accuracy``, unless that takes too many replicas.

    The error is recorded at every ``stride``-th tick.
    """
    recording, ticks = Recording(timeline, step), np.arange(0, timeline.ticks, stride)
    largest_batch = max(FEWEST_REPLICAS, BATCH_VALUES // len(noise))
    samples, curve, first_passes, tails = np.empty(0), np.zeros(len(ticks)), 0.0, 0.0
    count, so_far = FEWEST_REPLICAS, ""
    with small.threads(len(noise)):
        while True:
            batch = _Replicas(recording, noise, count, curve, stride)
            with progress.bar(f"Replaying {count:,} replicas{so_far}", timeline.ticks, "tick") as advance:
                first = batch.run_pass(rng, advance)
            with progress.bar("Letting their errors die away", unit="tick") as advance:
                later, tail = batch.run_out(TAIL_SHARE * accuracy, float(first.mean()), advance)
            samples = np.concatenate([samples, first + later])
            first_passes, tails = first_passes + first.sum(), tails + tail * count
            chance, tail = half_width(samples), tails / len(samples)
            found = Estimate(float(samples.mean()) + tail, chance + tail, chance)
            if found.error <= accuracy * found.value or len(samples) >= MOST_REPLICAS:
                return Sampled(found, float(first_passes) / len(samples), ticks, curve / len(samples))
            so_far = f" (±{found.share:.1%} so far)"
            # The half-width falls a little faster than 1/√n, so this many in all should be enough.
            needed = min(len(samples) * (found.share / accuracy) ** 2, 4 * len(samples), MOST_REPLICAS)
            count = int(np.clip(needed - len(samples), FEWEST_REPLICAS, largest_batch))


class _Replicas:
    """Independent runs along a log: a row of ``values`` for each node, and a column for each replica.

    A node's noise is drawn only when one of its links comes on. Until then it counts by its variance, which
    is known. So a tick costs only as much as the links that are on.
    """

    def __init__(self, recording: Recording, noise: Floats, count: int, curve: Floats, stride: int) -> None:
        self.recording, self.noise = recording, noise
        self.curve, self.stride = curve, stride
        """Every pass adds to ``curve`` the replicas' errors at each ``stride``-th tick."""
        self.nodes, self.ticks = len(noise), recording.timeline.ticks
        self.values = np.zeros((self.nodes, count))

    def run_pass(self, rng: Generator | None, advance: progress.Advance, negligible: float = 0.0) -> Floats:
        """Each replica's mean error over one pass. Without ``rng`` there is no noise.

        Such a pass ends early once the error, which can then only fall, is ``negligible``.
        """
        self.values -= self.values.mean(axis=0)
        self.sums, self.squares = _sums_and_squares(self.values)
        self.drawn_until = np.zeros(self.nodes, dtype=np.intp)
        self.undrawn = 0.0  # the variance of all the noise that is still to be drawn
        self.noise_per_tick = float(self.noise.sum()) if rng else 0.0
        total = np.zeros(self.values.shape[1])
        for spell in self.recording.spells():
            if spell.update.size:
                total += self._run(spell, rng, advance)
            else:
                total += self._wait(spell)
                advance(spell.length)
            if rng is None and self._errors().mean() <= negligible:
                self.values[:] = 0
                break
        if rng:
            self._catch_up(slice(None), self.ticks, rng)
        return total / self.ticks

    def run_out(self, share: float, first_pass: float, advance: progress.Advance) -> tuple[Floats, float]:
        """Each replica's errors in passes without noise, and a forecast of what further passes would add.

        The forecast takes the error to go on falling by the same factor, and it must be below a ``share`` of
        J. A slower mode cannot hide behind faster ones: a mode that survives a pass of T ticks has collected
        a variance of about Tσ², and the passes go on until much less than that is left in all.
        """
        total = np.zeros(self.values.shape[1])
        one_slow_mode = self.ticks * float(self.noise.mean()) / self.nodes
        before = float(self.values.var(axis=0).mean())
        for _ in range(MOST_PASSES):
            total += self.run_pass(None, advance, FORGOTTEN * first_pass)
            left = float(self.values.var(axis=0).mean())
            if left == 0:
                return total, 0.0
            forecast = left / (1 - left / before) if left < before else np.inf
            if forecast <= share * (first_pass + total.mean()) and left <= share * one_slow_mode:
                return total, forecast
            before = left
        raise ConvergenceError(
            f"the log mixes so slowly that {MOST_PASSES:,} passes of it did not reach the steady state"
        )

    def _errors(self) -> Floats:
        """Each replica's ‖Ωx‖²/N, averaged over the noise that is still to be drawn."""
        drawn = self.squares - self.sums**2 / self.nodes
        return (drawn + self.undrawn * (1 - 1 / self.nodes)) / self.nodes

    def _catch_up(self, nodes: Indices | slice, tick: int, rng: Generator) -> None:
        """Draw the noise that these nodes have had before a tick."""
        variance = (tick - self.drawn_until[nodes]) * self.noise[nodes]
        draws = rng.standard_normal((len(variance), self.values.shape[1]))
        self.values[nodes] += np.sqrt(variance)[:, None] * draws
        self.undrawn -= float(variance.sum())
        self.drawn_until[nodes] = tick

    def _run(self, spell: Spell, rng: Generator | None, advance: progress.Advance) -> Floats:
        """The sum of the errors in a spell in which some link is on."""
        nodes, total = spell.update.nodes, np.zeros_like(self.sums)
        sums, squares = _sums_and_squares(self.values[nodes])
        other_sums, other_squares = self.sums - sums, self.squares - squares
        for tick in range(spell.start, spell.start + spell.length):
            if rng:
                self._catch_up(nodes, tick, rng)
            self.values[nodes] = updated = spell.update.matrix @ self.values[nodes]
            sums, squares = _sums_and_squares(updated)
            self.sums, self.squares = other_sums + sums, other_squares + squares
            self.undrawn += self.noise_per_tick
            errors = self._errors()
            total += errors
            if tick % self.stride == 0:
                self.curve[tick // self.stride] += errors.sum()
            advance(1)
        return total

    def _wait(self, spell: Spell) -> Floats:
        """The sum of the errors in a spell in which none is on, and the error follows a straight line."""
        start, length, _ = spell
        before, slope = self._errors(), self.noise_per_tick * (self.nodes - 1) / self.nodes**2
        recorded = np.arange(start + -start % self.stride, start + length, self.stride)
        self.curve[recorded // self.stride] += before.sum() + len(before) * slope * (recorded - start + 1)
        self.undrawn += length * self.noise_per_tick
        return length * before + slope * length * (length + 1) / 2


def _sums_and_squares(values: Floats) -> tuple[Floats, Floats]:
    return values.sum(axis=0), np.einsum("ij,ij->j", values, values)
