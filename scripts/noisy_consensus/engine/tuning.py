"""The step with the least J. A search in one dimension finds it, as J is convex in the step."""

from noisy_consensus.exact.basis import Basis
from noisy_consensus.exact.one_way import equation_for
from noisy_consensus.graphs.network import Floats
from noisy_consensus.models.moments import Moments
from noisy_consensus.models.one_way import OneWayMoments
from noisy_consensus.support.errors import notify

GAIN_CAP = 0.999
GAIN_RESOLUTION = 1e-6
PLOTTED_GAINS = (*(step / 100 for step in [*range(10, 90, 4), *range(90, 100)]), 0.995, GAIN_CAP)


class GainCurve:
    """J as a function of the gain. The graph is decomposed once, and no gain is solved twice."""

    def __init__(
        self, moments: Moments, step_limit: float, noise_variance: float | Floats, basis: Basis | None = None
    ) -> None:
        self._moments, self._limit, self._noise = moments, step_limit, noise_variance
        self.basis = basis
        self._known: dict[float, float] = {}

    def __call__(self, gain: float) -> float:
        """J at this gain."""
        if gain not in self._known:
            equation = equation_for(self._moments, gain * self._limit, self._limit, self.basis)
            self.basis, self._known[gain] = equation.basis, equation.index(self._noise).value
        return self._known[gain]

    def best_gain(self) -> float:
        """The gain in (0, GAIN_CAP] with the least J."""
        # Up to gain 1/2 every εL(t) is at most I, and there a larger step only helps.
        low, high = 0.25, GAIN_CAP
        if isinstance(self._moments, OneWayMoments):
            notify("with one-way loss J is not known to be convex, so the step is the best that a scan found")
            gains = (0.01, *PLOTTED_GAINS)
            best = min(range(len(gains)), key=lambda index: self(gains[index]))
            low, high = gains[max(best - 1, 0)], gains[min(best + 1, len(gains) - 1)]
        if high == GAIN_CAP and self(high) <= self(high - 10 * GAIN_RESOLUTION):  # J still falls at the cap
            return GAIN_CAP
        from scipy.optimize import minimize_scalar

        return float(minimize_scalar(self, bounds=(low, high), options={"xatol": GAIN_RESOLUTION}).x)
