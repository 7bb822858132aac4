"""tr A⁺ by Hutchinson's estimator, with the slow modes taken out first."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from noisy_consensus.estimation.intervals import FEWEST_SAMPLES, Estimate, half_width
from noisy_consensus.estimation.large.deflation import Deflation
from noisy_consensus.estimation.large.factor import EPSILON, SWAMPED
from noisy_consensus.estimation.large.solving import Operator, centred, dots, signs
from noisy_consensus.graphs.network import Floats
from noisy_consensus.support import progress
from noisy_consensus.support.errors import ConvergenceError

BATCH = 8
"""The probes that are drawn between one decision and the next."""
ROUGH = 0.003
"""The relative residual of the solves that only search for modes."""


def most_modes(nodes: int) -> int:
    """How many modes may be taken out. From 250,000 nodes on, they fill 1 GB."""
    return min(nodes // 2, 512, 128_000_000 // nodes)


def most_probes(nodes: int) -> int:
    """After how many probes sampling gives up."""
    return min(4_000, max(200, 500_000_000 // nodes))


@dataclass(frozen=True)
class Probes:
    """What a batch of vectors z of random signs showed. x is the computed A⁺z, and W holds the modes."""

    samples: Floats
    """2zᵀx − xᵀAx − ‖Wz‖² + tr WᵀW, whose mean is tr A⁺ for any W if the solves are exact."""
    residuals: Floats
    """‖r‖², where r = z − Ax. A sample falls short by rᵀA⁺r, which is at most ‖r‖²·tr A⁺."""
    roundings: Floats
    """How far rounding, in the entries of A and in the product Ax, can have moved xᵀAx."""
    remainders: Floats
    """x − WᵀWz, as columns. The slowest modes that W lacks stand out in them."""


def estimate_trace(
    name: str, operator: Operator, modes: Floats | None, accuracy: float, rng: Generator
) -> tuple[Estimate, Floats]:
    """tr A⁺ to a relative ``accuracy``, if the limits on work allow, and the slow modes that were found.

    ``modes`` are those of a similar operator, to start from.
    """
    deflation = Deflation(operator)
    if modes is not None:
        for start in range(0, len(modes), 3 * BATCH):  # all at once would take several copies of them
            deflation.extend(modes[start : start + 3 * BATCH])
    with progress.bar(name, unit="solve") as advance:
        sampler = Sampler(deflation, accuracy, rng, advance)
        sampler.find_slow_modes()
        return sampler.estimate(), deflation.modes


@dataclass(frozen=True)
class Sampler:
    """The two stages of an estimate. They share no probe, so the first's choices cannot bias the second."""

    deflation: Deflation
    accuracy: float
    rng: Generator
    advance: progress.Advance

    def find_slow_modes(self) -> None:
        """Add modes for as long as they cost fewer solves than they save."""
        deflation = self.deflation
        while (rank := len(deflation.modes)) + 3 * BATCH <= most_modes(deflation.operator.nodes):
            pilot = self._probe(ROUGH * np.sqrt(deflation.operator.nodes))
            if half_width(pilot.samples, 4 * BATCH + rank // 2) <= self.accuracy * pilot.samples.mean():
                return
            block = pilot.remainders
            deflation.extend(block.T)
            for _ in range(2):  # block inverse iteration
                block = self._solve(np.linalg.qr(block)[0], ROUGH)[1]
                deflation.extend(block.T)
            if len(deflation.modes) == rank:
                return

    def estimate(self) -> Estimate:
        """Sample until the interval is narrow enough, or more samples would not help, or are not allowed."""
        samples: list[float] = []
        residuals: list[float] = []
        roundings: list[float] = []
        while True:
            probes = self._probe(np.sqrt(self.accuracy / 50))  # the residual takes 2% of the interval
            samples.extend(probes.samples)
            residuals.extend(probes.residuals)
            roundings.extend(probes.roundings)
            value, sampling = float(np.mean(samples)), half_width(samples)
            bias = float(np.mean(residuals) + np.mean(roundings) / value)  # as a share of the trace
            if not (value > 0 and bias < 0.5):
                raise ConvergenceError(SWAMPED)
            error = (sampling + bias * value) / (1 - bias)
            self.advance(0, f"±{100 * error / value:.2g}%")
            if len(samples) >= FEWEST_SAMPLES and (
                error <= self.accuracy * value
                or (bias >= self.accuracy and sampling <= bias * value)
                or len(samples) >= most_probes(self.deflation.operator.nodes)
            ):
                return Estimate(value, error, sampling)

    def _probe(self, tolerance: float) -> Probes:
        operator = self.deflation.operator
        z = centred(signs(self.rng, operator.nodes, BATCH).astype(float))
        x, remainders = self._solve(z, tolerance)
        x += remainders
        r = z - operator.apply(x)
        samples = dots(z, remainders) + dots(r, x) + self.deflation.trace
        return Probes(samples, dots(r, r), 2 * EPSILON * (operator.magnitude @ x**2), remainders)

    def _solve(self, right: Floats, tolerance: float) -> tuple[Floats, Floats]:
        """A⁺b in two parts: WᵀWb and the rest."""
        operator, modes = self.deflation.operator, self.deflation.modes
        known = modes.T @ (modes @ right)
        rest = operator.solve(right - operator.apply(known), tolerance=tolerance)
        self.advance(right.shape[1])
        return known, rest
