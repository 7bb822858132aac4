"""The step with the least J. J is convex in the step, so this is a search in one dimension."""

from noisy_consensus.exact.basis import Basis
from noisy_consensus.exact.solver import Equation
from noisy_consensus.graphs.network import Floats
from noisy_consensus.models.moments import Moments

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
            equation = Equation(self._moments, gain * self._limit, self._limit, self.basis)
            self.basis, self._known[gain] = equation.basis, equation.index(self._noise).value
        return self._known[gain]

    def best_gain(self) -> float:
        """The gain in (0, GAIN_CAP] with the least J."""
        if self(GAIN_CAP) <= self(GAIN_CAP - 10 * GAIN_RESOLUTION):  # a convex J that still falls at the cap
            return GAIN_CAP
        from scipy.optimize import minimize_scalar

        # Up to gain 1/2 every εL(t) is at most I, and there a larger step only helps.
        found = minimize_scalar(self, bounds=(0.25, GAIN_CAP), options={"xatol": GAIN_RESOLUTION})
        return float(found.x)
