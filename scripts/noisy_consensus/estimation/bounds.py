"""Theorem 2's bounds and R_ave, each from the traces of one or two sparse pseudoinverses."""

from dataclasses import dataclass

import numpy as np

from noisy_consensus.estimation.intervals import Estimate
from noisy_consensus.estimation.operators import Operators
from noisy_consensus.estimation.trace import estimate_trace
from noisy_consensus.models.moments import Moments, proportion
from noisy_consensus.support import checking, progress
from noisy_consensus.support.errors import notify


@dataclass(frozen=True)
class EstimatedBounds:
    """J_LB and J_UB for unit noise variance, and R_ave = tr L⁺ / N, each with a 99% interval."""

    lower: float
    upper: float
    average_resistance: float
    lower_interval: tuple[float, float]
    upper_interval: tuple[float, float]
    average_resistance_interval: tuple[float, float]
    accuracy_reached: bool
    """Whether every interval lies within the accuracy that was asked for, on either side of its estimate."""


def estimate_bounds(
    moments: Moments, step: float, *, accuracy: float = 0.01, seed: int = 0
) -> EstimatedBounds:
    """Estimate J_LB = tr (2εM − ε²M²)⁺ / N, J_UB = tr (2εM − ε²E[L²])⁺ / N and R_ave, with no dense matrix.

    ``accuracy`` is the relative half-width to aim for. If it is out of reach, the intervals are wider and a
    notice says so. A linear solve that fails raises ConvergenceError. The same seed gives the same result.
    """
    checking.number("accuracy", accuracy, lambda accuracy: 0 < accuracy < 1, "in (0, 1)")
    traces = _traces(moments, step, accuracy, np.random.default_rng(seed))
    lower, upper, resistance = (trace * (1 / moments.network.nodes) for trace in traces)
    if upper.value < lower.value:  # only by chance; the new interval reaches as far as either did
        upper = Estimate(lower.value, max(lower.error, upper.error))
    achieved = max(estimate.error / estimate.value for estimate in (lower, upper, resistance))
    if achieved > accuracy:
        notify(
            f"the accuracy of ±{100 * accuracy:.3g}% was not reached: "
            f"the 99% intervals are as wide as ±{100 * achieved:.3g}%"
        )
    return EstimatedBounds(
        lower.value,
        upper.value,
        resistance.value,
        lower.interval,
        upper.interval,
        resistance.interval,
        accuracy_reached=achieved <= accuracy,
    )


def _traces(
    moments: Moments, step: float, accuracy: float, rng: np.random.Generator
) -> tuple[Estimate, Estimate, Estimate]:
    """N times J_LB, J_UB and R_ave."""
    network = moments.network
    progress.announce(f"Preparing the sparse solver for {network.nodes:,} nodes")
    operators = Operators(network)
    mean = operators.laplacian(moments.mean)
    mean_trace, modes = estimate_trace("Slow modes", mean, None, accuracy, rng)

    def spectral_bound(name: str, a: float, b: float) -> Estimate:
        """tr (2εM − ε²(aM + bM²))⁺, by 1/(αλ − αγλ²) = (1/λ + γ/(1 − γλ))/α."""
        alpha = step * (2 - step * a)
        gamma = step**2 * b / alpha
        if gamma == 0:
            return mean_trace * (1 / alpha)
        fast_trace, _ = estimate_trace(name, operators.complement(mean, gamma), None, accuracy, rng)
        return (mean_trace + fast_trace * gamma) * (1 / alpha)

    lower = spectral_bound("Lower bound", 0, 1)
    if moments.square_polynomial:
        upper = spectral_bound("Upper bound", *moments.square_polynomial)
    else:
        upper = estimate_trace(
            "Upper bound", operators.contraction(mean, moments, step), modes, accuracy, rng
        )[0]
    if factor := proportion(moments.mean, network.weight):
        return lower, upper, mean_trace * factor
    return lower, upper, estimate_trace("R_ave", operators.laplacian(network.weight), modes, accuracy, rng)[0]
