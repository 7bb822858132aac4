"""Estimate tr A⁺ by Hutchinson's method, with the slow modes taken out first.

A probe is a vector z of random signs. The mean of zᵀA⁺z is tr A⁺, but on meshes and chains a few slow modes
cause nearly all its variance. With those as the rows W of a `Deflation`,

    tr A⁺ = tr WᵀW + E[zᵀ(A⁺ − WᵀW)z],

and only the second term is sampled. See "By probing" in docs/mathematics/large-graphs.md.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from noisy_consensus.estimation.intervals import FEWEST_SAMPLES, Estimate, half_width
from noisy_consensus.estimation.large.deflation import Deflation
from noisy_consensus.estimation.large.factor import EPSILON, LARGEST_BIAS, SWAMPED
from noisy_consensus.estimation.large.solving import Operator, centred, dots, signs
from noisy_consensus.graphs.network import Floats
from noisy_consensus.support import progress
from noisy_consensus.support.errors import ConvergenceError

BATCH = 8
"""The probes that are drawn between one decision and the next."""
SOLVE_PARTS = 50
"""The residuals of the probes' solves may take the accuracy divided by this."""

INVERSE_ITERATIONS = 2
"""How often A⁺ is applied again to a batch of probes, to bring out the slow modes in it."""
MODES_PER_ROUND = (1 + INVERSE_ITERATIONS) * BATCH
"""Each of those solves gives a mode."""
ROUGH = 0.003
"""The relative residual of the solves that only search for modes."""
MAX_MODES = 512
"""Beyond this, keeping the modes orthogonal costs more than the solves do."""
MAX_MODE_VALUES = 128_000_000
"""All modes together hold at most so many doubles, which is 1 GB."""

MAX_PROBES = 4_000
"""Sampling gives up after so many probes."""
MAX_PROBE_VALUES = 500_000_000
"""On a large graph it gives up sooner, when the probes have had so many values together."""
FEWEST_ALLOWED_PROBES = 200
"""But however large the graph, it may take so many."""


def most_modes(nodes: int) -> int:
    """Return how many modes may be taken out."""
    return min(nodes // 2, MAX_MODES, MAX_MODE_VALUES // nodes)


def most_probes(nodes: int) -> int:
    """Return after how many probes sampling gives up."""
    return min(MAX_PROBES, max(FEWEST_ALLOWED_PROBES, MAX_PROBE_VALUES // nodes))


def estimate_trace(
    title: str, operator: Operator, modes: Floats | None, accuracy: float, rng: Generator
) -> tuple[Estimate, Floats]:
    """Return tr A⁺ to a relative ``accuracy``, if the limits on work allow, and the slow modes of A.

    ``modes`` are those of a similar operator, to start from. The ``title`` is shown with the progress.
    Raises ConvergenceError if a solve fails, or if rounding swamps the result.
    """
    deflation = Deflation(operator)
    if modes is not None:
        for start in range(0, len(modes), MODES_PER_ROUND):  # all at once would take several copies of them
            deflation.extend(modes[start : start + MODES_PER_ROUND])
    with progress.bar(title, unit="solve") as advance_bar:
        prober = _Prober(deflation, accuracy, rng, advance_bar)
        prober.find_slow_modes()
        return prober.estimate(), deflation.modes


@dataclass(frozen=True)
class _Probes:
    """What a batch of probes z showed. x is the computed A⁺z, and r = z − Ax its residual."""

    samples: Floats
    """2zᵀx − xᵀAx − ‖Wz‖² + tr WᵀW, whose mean is tr A⁺ for any W if the solves are exact."""
    residuals: Floats
    """‖r‖². A sample falls short by rᵀA⁺r, which is at most ‖r‖²·tr A⁺."""
    roundings: Floats
    """How far rounding, in the entries of A and in the product Ax, can have moved xᵀAx."""
    remainders: Floats
    """x − WᵀWz, as columns. The slowest modes that W lacks stand out in them."""


@dataclass(frozen=True)
class _Prober:
    """The two stages of an estimate. They share no probe, so the first's choices cannot bias the second."""

    deflation: Deflation
    accuracy: float
    rng: Generator
    advance_bar: progress.Advance

    def find_slow_modes(self) -> None:
        """Add modes, by block inverse iteration, for as long as they cost fewer solves than they save."""
        deflation = self.deflation
        nodes = deflation.operator.nodes
        while len(deflation.modes) + MODES_PER_ROUND <= most_modes(nodes):
            known = len(deflation.modes)
            pilot = self._probe(ROUGH * np.sqrt(nodes))
            # Another round and its pilot would take so many solves, and it saves less the more modes are out.
            affordable_probes = MODES_PER_ROUND + BATCH + known // 2
            if half_width(pilot.samples, affordable_probes) <= self.accuracy * pilot.samples.mean():
                return
            block = pilot.remainders
            deflation.extend(block.T)
            for _ in range(INVERSE_ITERATIONS):
                orthonormal, _ = np.linalg.qr(block)
                _, block = self._solve(orthonormal, ROUGH)
                deflation.extend(block.T)
            if len(deflation.modes) == known:
                return

    def estimate(self) -> Estimate:
        """Sample until the interval is narrow enough, or more samples would not help, or are not allowed."""
        samples: list[float] = []
        residuals: list[float] = []
        roundings: list[float] = []
        while True:
            probes = self._probe(np.sqrt(self.accuracy / SOLVE_PARTS))
            samples.extend(probes.samples)
            residuals.extend(probes.residuals)
            roundings.extend(probes.roundings)

            value, sampling_error = float(np.mean(samples)), half_width(samples)
            bias = float(np.mean(residuals) + np.mean(roundings) / value)  # as a share of the trace
            if not (value > 0 and bias < LARGEST_BIAS):
                raise ConvergenceError(SWAMPED)
            error = (sampling_error + bias * value) / (1 - bias)
            self.advance_bar(0, f"±{100 * error / value:.2g}%")

            is_narrow = error <= self.accuracy * value
            bias_dominates = bias >= self.accuracy and sampling_error <= bias * value
            is_out_of_work = len(samples) >= most_probes(self.deflation.operator.nodes)
            if len(samples) >= FEWEST_SAMPLES and (is_narrow or bias_dominates or is_out_of_work):
                return Estimate(value, error, sampling_error)

    def _probe(self, tolerance: float) -> _Probes:
        operator = self.deflation.operator
        z = centred(signs(self.rng, operator.nodes, BATCH).astype(float))
        x, remainders = self._solve(z, tolerance)
        x += remainders
        r = z - operator.apply(x)
        return _Probes(
            samples=dots(z, remainders) + dots(r, x) + self.deflation.trace,  # the same, without cancellation
            residuals=dots(r, r),
            roundings=2 * EPSILON * (operator.magnitude @ x**2),
            remainders=remainders,
        )

    def _solve(self, right: Floats, tolerance: float) -> tuple[Floats, Floats]:
        """Return A⁺b in two parts: WᵀWb and the rest."""
        operator, modes = self.deflation.operator, self.deflation.modes
        known = modes.T @ (modes @ right)
        rest = operator.solve(right - operator.apply(known), tolerance=tolerance)
        self.advance_bar(right.shape[1])
        return known, rest
